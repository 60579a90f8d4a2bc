"""Robustness ties, to EN 1992-1-1 9.10. Forces are worked out here from the spans."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from pytest import approx

from detailing import detail
from detailing.bars.clashes import find_clashes
from detailing.bars.cover import find_exposed
from detailing.bars.sets import BarSet, Cage
from detailing.members.robustness.tie_bars import with_tie_bars
from detailing.members.robustness.tie_force import LevelLegs, compared
from detailing.model import Building, Settings, Slab
from detailing.pipeline.designers import verify_part
from detailing.pipeline.tasks import prepare
from detailing.pipeline.tie_plan import with_ties
from tests.buildings import building_of, flat_slab, frame, moved, slab, wall
from tests.commands import beam_model

LIGHT = {"stability": {"braced": True}, "service": {"check_deflection": False}, "code": "ec2"}


def forces(building, **settings):
    """In kN, by title."""
    prepared, found = prepare(building, Settings.model_validate(settings)), {}
    for task in with_ties(prepared).tasks.values():
        for tie in task.ties:
            found.setdefault(tie.title, []).append(round(np.max(tie.force.value) / 1000))
    return {title: sorted(each) for title, each in found.items()}


@cache
def floor():
    return detail(flat_slab([4000], [3000], thickness=220, column_size=(300, 300), settings=LIGHT))


@pytest.mark.parametrize("angle", [0, 33])
@pytest.mark.parametrize(("code", "per_metre"), [("sia262", 20), ("ec2", 20), ("ec2-de", 10)])
def test_the_forces_of_a_bare_frame(code, per_metre, angle):
    """Bays of 2 × 9 m by 2 × 5 m. A corner column has half a bay and half its own width of facade."""
    found = forces(moved(frame(2, 2, thickness=None, span=(9000, 5000)), angle), code=code)
    assert found["Peripheral tie"] == [70, 70, 90, 90] and found["Internal tie"] == [100, 180]
    facades = [2.7] * 4 + [4.7] * 4 + [5] * 2 + [9] * 2
    assert found["Tie to an edge column"] == approx([min(per_metre * metres, 150) for metres in facades], abs=2.5)


def test_only_edge_walls_are_tied_and_single_members_have_no_ties():
    walls = [wall(f"W{y}", (0, y), (5000, y)) for y in (0, 4000, 8000)]
    box = building_of(slab("S", (0, -100, 5000, 8100)), *walls)
    assert forces(box)["Tie to an edge wall"] == [100, 100] and forces(box)["Internal tie"] == [100, 164]
    assert forces(box, robustness={"ties": False}) == forces(Building.model_validate(beam_model())) == {}


def test_bars_count_only_as_far_as_they_are_continuous():
    """Two Ø10 in line. Butted they tie nothing, and lapped by a metre they give one bar's 78.5 mm²."""
    task = next(detailed.task for detailed in floor().details if detailed.task.ties)

    def least(overlap):
        lines = (((0, 0, 2820), (3000 + overlap, 0, 2820)), ((3000, 10, 2820), (6000, 10, 2820)))
        legs = LevelLegs([BarSet("S1", "", "bottom", 10, np.array(line, float)) for line in lines], task)
        return legs.areas(np.zeros(2), np.array([1.0, 0]), np.arange(1005, 5000, 10.0), (-50, 50)).min()

    assert least(0) == 0 and least(200) < 40 and least(1000) == approx(78.5, abs=0.1)


def test_a_slab_needs_no_more_bars_and_gets_those_that_are_taken_from_it():
    [detailed] = (detailed for detailed in floor().details if detailed.task.ties)
    task, cage = detailed.task, detailed.cage
    assert floor().ok and not any(bars.role == "robustness" for bars in cage.bars)
    columns = [bars.to_local(task.part.frame) for d in floor().details if d is not detailed for bars in d.placed.bars]
    bare = replace(cage, bars=tuple(replace(b, offsets=b.offsets[:1]) for b in cage.bars[:1]))
    added = with_tie_bars(task, bare, columns).bars[1:]
    assert sorted({len(bars.points) for bars in added}) == [2, 4]
    assert sum(bars.area for bars in added if len(bars.points) == 2) * 500 >= 2 * 70_000
    assert not find_exposed(added, task.concrete, task.basis.cover)
    assert not [clash for clash in find_clashes([*added, *columns]) if min(clash.sets) < len(added)]


@pytest.mark.parametrize("thickness", [100, 200])
def test_a_long_wall_gets_a_row_of_hairpins(thickness):
    """20 kN/m over 30 m, with the U-bars taken away."""
    walls = [wall(f"W{y}", (0, y), (30_000, y), thickness=thickness) for y in (0, 2000)]
    floor = slab("S", (0, -thickness / 2, 30_000, 2000 + thickness / 2), thickness=200)
    task = next(t for t in with_ties(prepare(building_of(floor, *walls))).tasks.values() if t.part.kind == "slab")
    task = replace(task, ties=tuple(tie for tie in task.ties if tie.seat))
    lone = BarSet("S", "lone", "bottom", 8, np.array([(100.0, 1000, 2840), (900, 1000, 2840)]))
    cage = with_tie_bars(task, Cage((lone,)), ())
    assert len(cage.bars) == 3 and not find_exposed(cage.bars, task.concrete, task.basis.cover)
    assert all(compared(tie, LevelLegs(cage.bars, task), task).resistance > 600e3 for tie in task.ties)


def test_a_light_frame_gets_more_bars_and_is_not_ok_without_them():
    """The middle cross beam gathers 20 kN/m · 13 m, which is more than four Ø12 carry."""
    building = frame([13_000] * 2, [3000] * 2, thickness=None, beam_size=(300, 700), column_size=(300, 300))
    result = detail(building, Settings.model_validate(LIGHT | {"beams": {"held_sideways": True}}))
    tied = [d for d in result.details if any(bars.role == "robustness" for bars in d.cage.bars)]
    assert (
        tied
        and not result.conflicts
        and all(member.status == "ok" for member in result.members if member.kind == "beam")
    )
    for detailed in tied:
        kept = tuple(bars for bars in detailed.cage.bars if bars.role != "robustness")
        found = verify_part((detailed.task, replace(detailed.cage, bars=kept))).findings
        assert any("Detail that tie" in one.cannot_design for one in found)


def test_a_peripheral_tie_goes_round_a_slot_that_cuts_its_band():
    outline = [(0, 0), (2900, 0), (2900, 1300), (3140, 1300), (3140, 0), (6000, 0), (6000, 4000), (0, 4000)]
    walls = [wall(f"W{x}", (x, 0), (x, 4000)) for x in (100, 5900)]
    model = building_of(Slab(id="S", outline_mm=outline, top_mm=3000, thickness_mm=220), *walls)
    task = with_ties(prepare(model)).tasks["S"]
    ties = [tie for tie in task.ties if tie.title == "Peripheral tie"]
    middles = [t.origin + np.outer(t.stations, t.along) + 600 * np.array([-t.along[1], t.along[0]]) for t in ties]
    assert len(ties) > 3 and shapely.contains_xy(task.part.panels[0].plan, np.concatenate(middles)).all()
