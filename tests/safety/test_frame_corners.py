"""Where a beam and its support end in each other, the force goes round the corner only through a lap."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from detailing import detail
from detailing.members.beam.corners import corners_of
from detailing.members.beam.demands.envelope import beam_demands
from detailing.model import Settings
from detailing.pipeline.tasks import prepare
from tests.buildings import beam, building_of, column, wall

LAP = "Lap at a frame corner"
# For C30/37 and B500B in tension, in diameters: 1.2 · 435 / (4 · 2.707), and 1.5 · 434.8 / (4 · 3.041).
LAPS = {"sia262": 48.2, "ec2": 53.6}


@cache
def portal(code, support="column", load=40, push=0):
    ends = (
        column(
            f"C{x}", (x, 0), loads=[{"type": "point", "value_kN": push, "direction": "x", "at_mm": 3000}] * bool(push)
        )
        if support == "column"
        else wall(f"C{x}", (x, -1500), (x, 1500), thickness=300)
        for x in (0, 7000)
    )
    girder = beam("B", (0, 0), (7000, 0), loads=[{"type": "line", "value_kN_m": load}])
    result = detail(building_of(*ends, girder, settings=Settings(code=code)))
    return result, {found.member: part for part in result.details for found in part.findings}


def in_beam_axes(parts, member):
    return parts[member].cage.to_model(parts[member].task.part.frame).to_local(parts["B"].task.part.frame).bars


def named(parts, name):
    return next(check for check in parts["B"].findings[0].checks if check.name == name)


@pytest.mark.parametrize(("code", "support"), [("sia262", "column"), ("ec2", "column"), ("sia262", "wall")])
def test_top_bars_lap_with_the_outer_bars_of_the_support(code, support):
    result, parts = portal(code, support)
    assert {member.status for member in result.members} == {"ok"} and not result.conflicts
    uprights = [bars for bars in in_beam_axes(parts, "C0") if bars.role in ("longitudinal", "vertical")]
    top = max(bars.bounds()[1, 2] for bars in uprights)
    legs = [bars for bars in parts["B"].cage.bars if bars.role == "top" and bars.points[0, 0] < 400]
    shares = [(min(top, b.points[1, 2]) - b.points[0, 2]) / (LAPS[code] * b.diameter) for b in legs]
    passed = sum(b.count * b.area * 435 * min(share, 1) for b, share in zip(legs, shares, strict=True))
    assert passed / 1e3 > named(parts, LAP).demand > 100


def test_legs_that_end_within_the_beam_fail_the_lap():
    _, parts = portal("sia262")
    corner = corners_of(beam_demands(parts["B"].task))[0]
    short = [replace(b, points=np.maximum(b.points, (-1e6, -1e6, -400))) for b in parts["B"].cage.bars]
    (found,) = corner.checks(short, in_beam_axes(parts, "C0"))
    assert found.demand == approx(named(parts, LAP).demand) and not found.holds


def test_the_force_round_a_corner_is_that_of_the_beams_chord():
    """Kleinlogel's clamped portal: M = q·l² / (6 · (2 + k)) at the axis, with k = I_b·h / (I_c·l)."""
    q, k = 1.35 * (40 + 4.5), 300 * 600**3 / 400**4 * 3 / 7
    at_face = q * 7**2 / (6 * (2 + k)) - q * 3.5 * 0.2
    _, parts = portal("sia262")
    corner = corners_of(beam_demands(parts["B"].task))[0]
    assert corner.pulls[1] / 1e3 == approx(at_face / (0.9 * 0.545), rel=0.1)
    # The column is thinner than the beam, and hands the lap its own, larger force.
    assert named(parts, LAP).demand == approx(corner.promised / 1e3) and corner.promised > corner.pulls[1]


def test_in_an_opening_corner_the_bottom_bars_must_reach_the_far_side():
    _, parts = portal("ec2", load=1, push=90)
    name, corner = "Bars that cross in an opening corner", corners_of(beam_demands(parts["B"].task))[0]
    assert named(parts, name).holds
    short = [replace(b, points=np.maximum(b.points, (corner.face - 150, -1e6, -1e6))) for b in parts["B"].cage.bars]
    assert not next(check for check in corner.checks(short, in_beam_axes(parts, "C0")) if check.name == name).holds


def test_a_beam_that_runs_on_along_a_wall_has_no_corner_at_the_column_before_it():
    supports = column("A", (0, 0)), column("C", (7000, 0)), wall("W", (7200, 0), (11000, 0), thickness=300)
    girder = beam("B", (0, 0), (11000, 0), loads=[{"type": "line", "value_kN_m": 40}])
    (task,) = (
        task for task in prepare(building_of(*supports, girder)).tasks.values() if task.part.members[0].id == "B"
    )
    (corner,) = corners_of(beam_demands(task))
    assert task.part.frame.to_model((corner.face, 0, 0))[0] == approx(200)
