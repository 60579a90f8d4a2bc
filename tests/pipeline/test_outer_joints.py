"""Heavy moments at outer columns: hinges below the roof, and laps in place of bent heads at it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import detailing
from detailing.bars.cages import upright_legs
from detailing.members.beam.demands.envelope import beam_demands
from detailing.pipeline.common_forces import for_all
from detailing.pipeline.corners import with_corner_checks
from detailing.pipeline.designers import Verified, verify_part
from detailing.pipeline.tasks import prepare
from tests.buildings import beam, building_of, column

SPAN, HEIGHT = 6000, 3500


def portal(loads, code="sia262", braced=True, **beams):
    """One bay of 300 × 400 beams between 500 × 400 columns, with a line load in kN/m on each floor."""
    elements = []
    for n, load in enumerate(loads, 1):
        z = ((n - 1) * HEIGHT, n * HEIGHT)
        elements += [column(f"C{n}-{x}", (x, 0), z, (500, 400)) for x in (0, SPAN)]
        line = {"type": "line", "value_kN_m": load, "action": "permanent"}
        elements.append(beam(f"B{n}", (0, 0), (SPAN, 0), z[1], (300, 400), loads=[line]))
    settings = {"code": code, "stability": {"braced": braced}, "beams": beams, "service": {"check_deflection": False}}
    return building_of(*elements, settings=settings)


@cache
def detailed():
    result = detailing.detail(portal([52, 42]))
    return result, {one.task.part.members[-1].id: one for one in result.details}


def demands_of(member, *arguments, **options):
    tasks = prepare(portal(*arguments, **options)).tasks.values()
    return beam_demands(next(task for task in tasks if task.part.members[0].id == member))


def test_what_an_end_sheds_the_span_takes():
    elastic, hinged = (demands_of("B1", [52, 42], end_redistribution_percent=most) for most in (0, 25))
    assert elastic.shed == (0, 0) and 0.03 < hinged.shed[0] <= 0.25
    assert hinged.moments[1, 0] == pytest.approx((1 - hinged.shed[0]) * elastic.moments[1, 0], rel=0.01)
    # Between the faces, the two moments add up to q · l² / 8 whatever is shed.
    free = 1.35 * (52 + 0.3 * 0.4 * 25) * (SPAN - 500) ** 2 / 8
    for demands in (elastic, hinged):
        moment = demands.at_stations(demands.moment_cases.total())
        assert moment.max() - moment[0] == pytest.approx(free, rel=0.02)
    assert hinged.beside_hinge.all() and not elastic.beside_hinge.any()


@pytest.mark.parametrize(
    ("member", "loads", "options"),
    [
        ("B1", [52, 42], {"braced": False}),
        ("B2", [52, 60], {}),
        ("B1", [20, 20], {}),
        ("B1", [70, 42], {"code": "ec2"}),
    ],
    ids=["sway frame", "knee", "light", "x/d falls with it"],
)
def test_no_moment_is_shed(member, loads, options):
    assert demands_of(member, loads, **options).shed == (0, 0)


def test_a_knee_has_straight_column_bars_and_short_l_bars():
    result, parts = detailed()
    assert result.conflicts == () and {member.status for member in result.members} == {"ok"}
    upright = [bars for bars in parts["C2-0"].cage.bars if bars.host == "C2-0" and bars.role == "longitudinal"]
    assert parts["C2-0"].task.knees and all(len(bars.points) == 2 for bars in upright)
    turned = [bars for bars in parts["B2"].cage.bars if bars.role == "top" and bars.points[:, 2].min() < -400]
    assert turned and all(np.ptp(bars.points[:, 0]) < 3500 for bars in turned)
    legs = upright_legs(turned)
    assert np.pi / 4 * (legs[legs[:, 0] < 1000, 4] ** 2).sum() * 435 >= parts["C2-0"].task.knees[0].force


def test_a_column_is_not_ok_without_the_lap_that_it_counts_on():
    _, parts = detailed()
    tasks = {one.task.part.id: one.task for one in parts.values()}
    cages = {one.task.part.id: one.cage for one in parts.values()}
    verdicts = {one.task.part.id: Verified(verify_part((one.task, one.cage)).findings, ()) for one in parts.values()}
    column, roof = parts["C2-0"], parts["B2"]
    short = tuple(replace(bars, points=np.maximum(bars.points, (-np.inf, -np.inf, -370))) for bars in roof.cage.bars)
    checked = with_corner_checks(tasks, cages | {roof.task.part.id: replace(roof.cage, bars=short)}, verdicts)
    assert checked[column.task.part.id].faults == {("C2-0", "")}
    assert verify_part((replace(column.task, knees=()), column.cage)).faults == {("C2-0", "Axial force with bending")}


def test_like_beams_are_designed_for_their_envelope():
    tasks = [task for task in prepare(portal([30, 29, 29])).tasks.values() if task.part.kind == "beam"]
    low, high = zip(*(task.forces.moment.envelope() for task in tasks), strict=True)
    least, greatest = for_all(tasks).forces.moment.envelope()
    assert least == pytest.approx(np.min(low, axis=0), abs=2e6)
    assert greatest == pytest.approx(np.max(high, axis=0), abs=2e6)
    assert np.abs([least - low[0], greatest - high[0]]).max() > 5e6
