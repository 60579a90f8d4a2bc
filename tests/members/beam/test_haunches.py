"""Beams whose depth or level changes within a span."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pydantic import ValidationError

from detailing.bars.clashes import find_clashes
from detailing.model import Settings
from detailing.pipeline.designers import design_part, verify_part
from tests.buildings import beam, building_of, column
from tests.members.beam.beams import Designed, line, task_of


def haunch(start, end, *depths, face="bottom"):
    return {"from_mm": start, "to_mm": end, "depths_mm": depths, "face": face}


def on_seats(length, height, load, *haunches, types=("pinned", "pinned"), seat=300):
    places = (seat / 2 + 50, length - seat / 2 - 50)
    seats = [{"at_mm": at, "length_mm": seat, "type": kind} for at, kind in zip(places, types, strict=False)]
    return [beam("B", (0, 0), (length, 0), size=(300, height), loads=[line(load)], haunches=haunches, supports=seats)]


MODELS = {
    "clamped": on_seats(
        8900,
        400,
        45,
        haunch(0, 850, 400, 400),
        haunch(850, 2450, 400, 0),
        haunch(6450, 8050, 0, 400),
        haunch(8050, 8900, 400, 400),
        types=("fixed", "fixed"),
        seat=800,
    ),
    "cantilever": on_seats(
        3900, 250, 35, haunch(0, 900, 450, 450), haunch(900, 3900, 450, 0), types=("fixed",), seat=850
    ),
    "notched": on_seats(7400, 450, 25, haunch(900, 6500, 300, 300)),
    "bellied": on_seats(
        7400, 400, 22, haunch(400, 1600, 0, 350), haunch(1600, 5800, 350, 350), haunch(5800, 7000, 350, 0)
    ),
    "pitched": on_seats(10_400, 550, 18, haunch(0, 5200, 0, 500, face="top"), haunch(5200, 10_400, 500, 0, face="top")),
    "cranked": [
        beam("high", (0, 0), (2500, 0), 4000, (300, 650), loads=[line(25)]),
        beam("low", (2500, 0), (7000, 0), 3800, (300, 650), loads=[line(25)]),
        column("C", (0, 0), (0, 4000)),
        column("D", (7000, 0), (0, 3800)),
    ],
}


@cache
def designed(name, code="sia262"):
    task = task_of(building_of(*MODELS[name], settings=Settings(code=code, stability={"braced": True})))
    cage = design_part((task, ()))
    verified = verify_part((task, cage))
    assert not verified.exposed
    return Designed(task, cage, verified.findings)


@pytest.mark.parametrize(
    ("name", "code"), [*((name, "sia262") for name in MODELS), ("clamped", "ec2"), ("notched", "ec2-de")]
)
def test_it_holds_with_a_cage_that_follows_its_faces(name, code):
    result = designed(name, code)
    assert result.failing == []
    assert not find_clashes(result.cage.bars)
    stirrups = np.array([bars.bounds()[:, 2] for bars in result.bars("stirrup")])
    deepest = max(np.ptp(piece.outline.bounds[1::2]) for piece in result.task.part.pieces)
    assert np.ptp(stirrups, axis=1).max() > deepest - 2 * result.task.basis.cover - 60


def test_a_tapered_cantilever_has_the_moment_and_the_resistance_of_its_true_depth():
    result = designed("cantilever")
    # 3 m of 35 kN/m, of the core, and of a wedge whose centroid lies at 1 m.
    moment = 1.35 * ((35 + 25 * 0.3 * 0.25) * 3**2 / 2 + 25 * 0.3 * 0.45 * 3 / 2)
    assert result.values["M_Ed_top_kNm"] == pytest.approx(moment, rel=0.005)
    force, d = result.values["A_s_top_mm2"] * 435, result.values["d_top_mm"]
    assert 700 - 100 < d < 700 - 35
    assert result.values["M_Rd_top_kNm"] == pytest.approx(force * (d - force / (2 * 300 * 20)) / 1e6, rel=0.01)


def test_haunches_draw_moment_to_the_supports():
    """The clamping moment leaves no rotation: ∫ M / I dx = 0."""
    forces = designed("clamped").task.forces
    x = np.linspace(450, 8450, 1601)
    depth = 400 + np.interp(x, (850, 2450, 6450, 8050), (400, 0, 0, 400))
    shear = np.cumsum(45 + 25e-6 * 300 * depth) * 5
    free = np.cumsum(shear[-1] / 2 - shear) * 5
    clamping = (free / depth**3).sum() / (1 / depth**3).sum()
    assert np.interp(4450, forces.x, forces.moment.total("permanent")) == pytest.approx(free[800] - clamping, rel=0.02)


def test_sloping_bars_run_straight_on_past_a_re_entrant_kink():
    first = min(designed("clamped").bars("edge"), key=lambda bars: bars.points[:, 0].min())
    x, _, z = first.points[first.points[:, 0].argmax()]
    assert x > 2450 + 25 * first.diameter
    assert z > -400 + 100


def test_stirrups_that_stay_in_the_core_fail():
    result = designed("clamped")
    cut = [
        replace(bars, points=np.maximum(bars.points, (-1e9, -1e9, -370))) if bars.role == "stirrup" else bars
        for bars in result.cage.bars
    ]
    assert "Stirrups in a haunch" in result.verified(cut).failing


def test_the_bars_of_a_deeper_stretch_count_only_as_far_as_they_are_placed():
    result = designed("notched")
    without = result.verified(bars for bars in result.cage.bars if "haunch" not in bars.name)
    assert without.values["d_mm"] < 450 - 30 < result.values["d_mm"]
    assert without.values["M_Rd_kNm"] < 0.8 * result.values["M_Rd_kNm"]


def test_the_stirrups_at_a_ridge_tie_the_compression_chord_down():
    """2 · F · tan δ, within a depth to each side."""
    result = designed("pitched")
    near = [
        bars.area * 2
        for bars in result.bars("stirrup")
        for x in bars.points[0, 0] + bars.offsets[:, 0]
        if abs(x - 5200) < 550
    ]
    assert sum(near) * 435 > 2 * result.values["F_chord_kN"] * 1e3 * 500 / 5200


@pytest.mark.parametrize(
    "haunches",
    [
        [haunch(0, 9000, 100, 0)],
        [haunch(900, 100, 100, 0)],
        [haunch(0, 900, 0, 0)],
        [haunch(0, 900, 9, 9), haunch(800, 990, 9, 0)],
    ],
)
def test_haunches_that_do_not_fit_are_refused(haunches):
    with pytest.raises(ValidationError, match="haunch"):
        on_seats(5000, 400, 1, *haunches)
