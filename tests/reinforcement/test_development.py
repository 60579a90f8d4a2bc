"""The same Ø16 bar, straight, hooked and lapped, in every kind of member, against EN 1992-1-1 in closed form."""

import json
from math import ceil, pi

import numpy as np
import pytest
from pytest import approx

from adapters import run
from detailing.bars.sets import BarSet
from detailing.members.beam.checks.longitudinal_bars import LongitudinalBars
from detailing.members.beam.demands.envelope import beam_demands
from detailing.members.column import provided_steel as columns
from detailing.members.footing.provided_steel import placed_layers
from detailing.members.footing.segments import segments_of
from detailing.members.footing.statics import Statics
from detailing.members.slab.context import context_of
from detailing.members.slab.provided_steel import placed_steel
from detailing.members.wall import provided_steel as walls
from detailing.members.wall.actions import PierForces
from detailing.members.wall.refusals import panel_of
from detailing.model import Footing, Settings
from detailing.pipeline.tasks import prepare
from detailing.reinforcement.laps import equal_pieces, stock_pieces
from tests.buildings import building_of, rectangle
from tests.members import cross_sections
from tests.members.beam.beams import line, on_bearings
from tests.members.slab.floors import on_lines
from tests.members.wall.walls import base, loaded

D, AREA, F_YD, MANDREL, LEG = 16, pi * 64, 500 / 1.15, 64, 200
ANCHORAGE = D / 4 * F_YD / (2.25 * 0.7 * 0.3 * 30 ** (2 / 3) / 1.5)  # (8.2) and (8.3): C30/37, good bond
LAP = 1.5 * ANCHORAGE
# (8.1) gives the mandrel for the yield force, with 21 mm between bars. A smaller one passes its share of it.
PAST_BEND = ANCHORAGE * MANDREL / (D * ceil(AREA * F_YD * (2 / (D + 21) + 1 / (2 * D)) / 20 / D))
OVERLAP = 500
SETTINGS = Settings(code="ec2")
# Each case: the bars as (along, square to the mesh), and what they develop at a distance from 0.
CASES = {
    "straight": ([[(0, 0), (3000, 0)]], lambda s: np.minimum(s / ANCHORAGE, 1) * (s >= 10 * D)),
    "hooked": (
        [[(0, LEG), (0, 0), (3000, 0)]],
        lambda s: np.minimum((s - (MANDREL + D) / 2 + PAST_BEND) / ANCHORAGE, 1),
    ),
    "lapped": ([[(0, 0), (3000, 0)], [(-900, 0), (OVERLAP, 0)]], lambda s: OVERLAP / LAP + 0 * s),
}


def task_of(*elements):
    tasks = prepare(building_of(*elements, settings=SETTINGS)).tasks.values()
    return next(task for task in tasks if task.part.members[0].id == elements[0].id)


def level(lines, x, ys, z):
    offsets = np.outer(ys, [0, 1.0, 0])
    return [
        BarSet(
            "", "", "bottom", D, np.array([(x + u, D * k, z + w) for u, w in bar], float), MANDREL, offsets, spacing=200
        )
        for k, bar in enumerate(lines)
    ]


def upright(lines, roles, z, offsets):
    return [
        BarSet("", "", role, D, np.array([(D * k, w, z + u) for u, w in bar], float), MANDREL, np.array(offsets, float))
        for k, (bar, role) in enumerate(zip(lines, roles, strict=False))
    ]


def in_beam(lines):
    demands = beam_demands(task_of(on_bearings([7000], cross_sections.rectangle(300, 600), line(10))))
    s = np.arange(55.0, 800, 50)
    bars = LongitudinalBars(demands, level(lines, 2000, [0], demands.spans[0].profile.shape.bottom + 50))
    return s, bars.anchored(2000 + s).sum(axis=1)


def in_slab(lines):
    grid = context_of(task_of(on_lines(rectangle(0, 0, 7000, 4000), 300))).slab
    x, y = grid.grid.lines
    bars = level(lines, x[0] + 2005, y[0] + np.arange(200, 3800, 200), grid.z[0].min() + 50)
    return x - x[0] - 2005, placed_steel(grid, bars).unspread[0, 0, :, len(y) // 2] * 200 / AREA


def in_footing(lines):
    load = {"type": "point", "value_kN": 900, "at_mm": (0, 0)}
    (arm,) = segments_of(
        task_of(Footing(id="F", outline_mm=rectangle(-2500, -2000, 2500, 2000), thickness_mm=900, loads=[load]))
    )
    statics = Statics(arm)
    bars = [bars.to_model(arm.frame) for bars in level(lines, -1205, [0], arm.task.part.z[0] + 60)]
    return statics.cuts[0] + 1205, placed_layers(statics, bars)[0, 0].anchored * statics.widths[0] / AREA


def in_wall(lines):
    """At the foot of bars that reach into the footing, or that lap with starters."""
    actions, found = PierForces(panel_of(task_of(loaded(), base(thickness=1200)))), []
    offsets = [(actions.panel.x[0] + x, y, 0) for x in range(100, 4000, 200) for y in (-60, 60)]
    distances = np.array([0.0] if len(lines) > 1 else [200, 350, 700])
    for s in distances:
        bars = upright(lines, ("vertical", "starter"), actions.panel.z[0] - s, offsets)
        steel = walls.WallSteel(actions, bars).uprights
        found.append((steel.anchored[0] / steel.present).mean())
    return distances + 200 * (len(lines) > 1), np.array(found)


def in_column(lines):
    basis, s = task_of(loaded(), base()).basis, np.arange(55.0, 800, 50)
    (bar,) = columns.ProvidedSteel(upright(lines, ["longitudinal"], 0, [(0, 0, 0)]), 4).uprights
    return s, np.array([bar.anchored(basis, z, upward=False) for z in s])


@pytest.mark.parametrize(
    ("member", "case"),
    [(member, case) for member in (in_beam, in_slab, in_footing, in_wall) for case in CASES]
    + [(in_column, "straight"), (in_column, "hooked")],
)
def test_a_bar_develops_the_same_force_in_every_member(member, case):
    lines, expected = CASES[case]
    s, share = member(lines)
    compared = (s > 50) & (s < (OVERLAP if case == "lapped" else 900))
    assert share[compared].min() < 0.8
    if case == "lapped":  # near a lap's ends, a beam counts one bar alone if that gives more
        compared &= share <= share[compared].min() + 1e-6 if member is in_beam else True
    assert share[compared] == approx(expected(s[compared]), abs=0.005)


@pytest.mark.parametrize("member", [in_slab, in_footing, in_wall])
def test_a_lap_under_the_minimum_length_passes_nothing(member):
    s, share = member([[(0, 0), (3000, 0)], [(-900, 0), (15 * D - 10, 0)]])
    assert share[(s > 0) & (s < 15 * D - 10)].max() == 0


@pytest.mark.parametrize("cut", [equal_pieces, stock_pieces])
@pytest.mark.parametrize(("length", "stock", "lap"), [(12_001, 12_000, 600), (30_000, 6000, 900), (9000, 3000, 1400)])
def test_pieces_keep_to_the_stock_and_the_lap(cut, length, stock, lap):
    pieces = np.array(cut((0, length), stock, lap, 50))
    assert (pieces[0, 0], pieces[-1, 1]) == approx((0, length), abs=0.2)
    assert np.diff(pieces).max() <= stock
    assert (pieces[:-1, 1] - pieces[1:, 0]).min() >= lap - 0.2


def test_the_results_give_the_lengths_of_each_diameter(tmp_path):
    beam = on_bearings([4000], cross_sections.rectangle(300, 500), line(10), bars={"bottom": "3Ø16"})
    run(building_of(beam, settings=SETTINGS), tmp_path, only=["csv"])
    (member,) = json.loads((tmp_path / "results.json").read_text())["members"]
    names = ("anchorage", "anchorage_poor_bond", "lap", "lap_poor_bond")
    lengths = [member["values"][f"diameter_16_{name}_mm"] for name in names]
    assert lengths == approx([ANCHORAGE, ANCHORAGE / 0.7, LAP, LAP / 0.7], abs=1)
