"""Beam cages among the bars of columns and of other beams, before anything is nudged."""

from dataclasses import replace

import numpy as np
import pytest

from detailing.analysis.envelopes import Cases, Effects
from detailing.bars.clashes import find_clashes
from detailing.bars.cover import find_exposed
from detailing.bars.sets import BarSet
from detailing.codes import CODE_NAMES
from detailing.members import beam
from detailing.members.beam.demands.envelope import beam_demands
from detailing.members.beam.layout.means import Means
from detailing.members.beam.layout.required_steel import guessed_truss
from detailing.members.beam.layout.site import Site, box_of
from detailing.members.beam.layout.trial import best_trial
from detailing.members.common.obstacles import Obstacles, distances, shadows
from detailing.model import Settings
from detailing.pipeline.tasks import prepare
from tests.buildings import beam as member
from tests.buildings import building_of, column, frame, wall
from tests.members.beam.beams import Designed, designed_in, line, point, task_of


def column_bars(x, y):
    offsets = np.array([(dx, dy, 0.0) for dx in (-150, 0, 150) for dy in (-150, 0, 150) if dx or dy])
    return BarSet("column", "bars", "longitudinal", 20, np.array([(x, y, 0.0), (x, y, 4000.0)]), offsets=offsets)


@pytest.mark.parametrize("code", CODE_NAMES)
def test_beams_pass_between_column_bars_and_each_other(code):
    building = frame(2, 1, span=(7000, 6000))
    placed = [column_bars(*column.base_mm[:2]) for column in building.columns]
    tasks = [
        task for task in prepare(building, Settings(code=code)).tasks.values() if task.part.members[0].kind == "beam"
    ]
    for task in sorted(tasks, key=lambda task: task.layers.rank):
        cage = beam.design(task, tuple(bars.to_local(task.part.frame) for bars in placed))
        assert all(check.holds for found in beam.verify(task, cage) for check in found.checks)
        tops = [bars.bounds()[1, 2] for bars in cage.bars if bars.role == "stirrup"]
        assert max(tops) <= 0.1 - task.basis.cover - task.layers.under_slab
        placed += cage.to_model(task.part.frame).bars
    assert find_clashes(placed) == []


def test_a_shadow_is_where_a_segment_is_near():
    segments = np.random.default_rng(1).uniform(-60, 60, (40, 2, 2))
    segments[:5, 1, 1], segments[5:10, 1] = segments[:5, 0, 1], segments[5:10, 0]
    low, high = shadows(segments, np.full(40, 25.0), 7.0)
    y = np.linspace(-100, 100, 401)[:, None]
    near = distances(np.column_stack([y, np.full_like(y, 7)]), segments) < 25
    assert np.array_equal(near, (y > low) & (y < high))


def placed(building, member):
    """Designed and verified with the concrete as modelled."""
    result = designed_in(building, member)
    assert find_exposed(result.cage.bars, result.task.concrete, result.task.basis.cover) == []
    return result


def test_bars_rise_to_pass_through_a_shallower_carrier():
    columns = [column(f"C{x}{y}", (x, y)) for x in (0, 5000) for y in (0, 4000)]
    carriers = [member(f"M{y}", (0, y), (5000, y), size=(300, 450)) for y in (0, 4000)]
    deeper = member("S", (2500, 150), (2500, 3850), size=(300, 500), loads=[line(15)])
    result = placed(building_of(*columns, *carriers, deeper), "S")
    assert result.failing == []
    assert min(bars.bounds()[0, 2] for bars in result.bars("bottom")) >= -450 + result.task.basis.cover


def test_top_bars_stop_at_a_carrier_that_ends_below_them():
    columns = [column(f"C{x}{y}", (x, y), z=(0, 2800)) for x in (0, 5000) for y in (0, 5000)]
    carriers = [member(f"M{y}", (0, y), (5000, y), top=2800, size=(400, 700)) for y in (0, 5000)]
    higher = member("S", (2500, 200), (2500, 4800), size=(300, 700), loads=[line(20)])
    assert placed(building_of(*columns, *carriers, higher), "S").failing == []


def test_a_light_lintel_is_anchored_in_thin_walls():
    walls = [wall(f"W{x}", (x, -1000), (x, 1000), thickness=100) for x in (0, 3300)]
    result = placed(building_of(*walls, member("B", (0, 0), (3300, 0), size=(150, 250), loads=[line(2)])), "B")
    assert result.failing == []
    assert max(bars.diameter for bars in result.bars("bottom")) < 12


@pytest.mark.parametrize(("hogging", "hinged"), [(8e6, True), (60e6, False)])
def test_an_end_whose_top_is_not_held_sheds_a_moment_too_small_to_crack_it(hogging, hinged):
    columns = [column(f"C{x}{y}", (x, y), z=(0, 2800)) for x in (0, 5000) for y in (0, 5000)]
    carriers = [member(f"M{y}", (0, y), (5000, y), top=2800, size=(400, 700)) for y in (0, 5000)]
    task = task_of(building_of(*columns, *carriers, member("S", (2500, 200), (2500, 4800), size=(300, 700))), "S")
    start, end = (support.axis for support in task.part.supports)
    away = task.forces.x - start
    free = 30 * away * (end - start - away) / 2
    # Clamped at its start by so much that the face has this moment.
    clamping = (hogging + 30 * 200 * (end - start - 200) / 2) / (1 - 200 / (end - start))
    moment = (free - clamping * (1 - away / (end - start))) * (away >= 0)
    cases = Cases(("all",), {"ultimate": np.ones((1, 2, 1))})
    effects = {"moment": Effects(cases, moment[None]), "shear": Effects(cases, 0 * moment[None])}
    demands = beam_demands(replace(task, forces=replace(task.forces, **effects)))
    sagging, top = demands.moments.max(axis=1)
    assert (top <= 0, sagging == pytest.approx(free.max(), rel=0.01)) == (hinged, hinged)


def test_long_legs_of_top_bars_pass_between_the_bottom_bars():
    columns = [column(f"C{x}", (x, 0), (0, 6000), (350, 350)) for x in (0, 7000)]
    task = task_of(building_of(*columns, member("B", (0, 0), (7000, 0), size=(300, 450), loads=[line(35)])))
    guess = guessed_truss(beam_demands(task), 3.0)
    trial = best_trial(Site(guess, Obstacles.of((), box_of(guess))), Means(wide_bends=True, long_legs=True))
    assert min(bars.bounds()[0, 2] for bars in trial.bars if bars.role == "top") < -450
    assert find_clashes(trial.bars) == []


def test_no_leg_reaches_down_beside_a_column_that_stands_askew():
    columns = [column(f"C{x}", (x, 0), size=(400, 400), rotation_deg=20) for x in (0, 7000)]
    task = task_of(building_of(*columns, member("B", (-260, 0), (7260, 0), size=(300, 450), loads=[line(35)])))
    guess = guessed_truss(beam_demands(task), 3.0)
    trial = best_trial(Site(guess, Obstacles.of((), box_of(guess))), Means(wide_bends=True, long_legs=True))
    assert find_exposed(trial.bars, task.concrete, task.basis.cover) == []


@pytest.mark.parametrize("load", [700, 1100])
def test_a_transfer_beam_on_narrow_columns_gets_the_bars_that_its_span_needs(load):
    columns = [column(f"C{x}", (x, 0), size=(600, 260)) for x in (0, 11000)]
    girder = member("T", (0, 0), (11000, 0), size=(500, 1300), loads=[point(load, 5800)])
    task = task_of(building_of(*columns, girder, settings=Settings(code="ec2", beams={"held_sideways": True})))
    narrow = [replace(column_bars(x, 0), offsets=np.array([(0.0, y, 0.0) for y in (-85, 85)])) for x in (0, 11000)]
    cage = beam.design(task, tuple(bars.to_local(task.part.frame) for bars in narrow))
    result = Designed(task, cage, beam.verify(task, cage))
    assert result.values["M_Rd_kNm"] > 0.8 * 1.35 * load * 11 / 4
    assert load > 1000 or result.failing == []
