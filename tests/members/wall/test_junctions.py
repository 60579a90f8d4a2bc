"""Where a wall meets others or stands in a slab, its bars are anchored and can be fixed."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from detailing.bars.cover import find_exposed
from detailing.members.common.corner_bars import with_corner_bars
from detailing.members.surface.parallel_bars import at_round_pitch
from tests.analysis.solving import line
from tests.buildings import rectangle, slab, wall
from tests.members.solo import Solo
from tests.members.wall.walls import HELD, loaded

CALM = {"wind": {"apply": False}}
TENSION = "Horizontal tension and bending"


def pushed(value):
    return [{"action": "imposed", "bottom_kN_m2": value}]


def without(solo, word):
    return replace(solo.cage, bars=tuple(bars for bars in solo.cage.bars if word not in bars.name))


@pytest.mark.parametrize(("nib", "thickness"), [(100, 250), (140, 200), (250, 200)])
def test_a_nib_beside_a_door_is_hooped_to_its_cross_wall(nib, thickness):
    door = [rectangle(3000 - nib, 0, 4000 - nib, 2200)]
    cross = wall("X", (4100, -2000), (4100, 2000), pressures=pushed(12))
    roof = slab("S", (0, -2000, 4200, 2000), 3200, 200)
    solo = Solo(wall("W", (0, 0), (4000, 0), thickness=thickness, openings_mm=door), cross, roof, **CALM)
    (hoops,) = (bars.to_model(solo.task.part.frame) for bars in solo.sets("tie"))
    assert hoops.bounds()[0, 0] == approx(4000 - nib + 25, abs=1) and hoops.bounds()[1, 0] > 4100
    assert not solo.failing() and solo.failing(without(solo, "hoops")) & {TENSION, "Shear in the wall's plane"}


def test_a_central_mesh_is_hooked_where_it_runs_through_a_corner():
    cross = wall("X", (2950, 50), (2950, 2500), (0, 2400), 100, options=HELD)
    solo = Solo(loaded(10, 3000, 2400, 100, pressures=pushed(5)), cross, **CALM)
    bars = solo.sets("horizontal")
    straight = [replace(b, points=b.points[b.points[:, 2] == b.points[:, 2].min()], mandrel=0) for b in bars]
    others = without(solo, "horizontal")
    assert not solo.failing() and TENSION in solo.failing(replace(others, bars=(*others.bars, *straight)))


@pytest.mark.parametrize("offset", [0, 50])
def test_dowels_reach_into_a_thinner_wall_in_line(offset):
    thin = wall("X", (4000, offset), (7000, offset), thickness=250, options=HELD)
    solo = Solo(loaded(thickness=350), thin, **CALM)
    (dowels,) = [bars for bars in solo.cage.bars if bars.name.startswith("dowels")]
    (_, near, _), (tip, far, _) = dowels.bounds()
    assert tip > 4400 and offset - 100 < near < far < offset + 100


def test_no_corner_bar_sticks_out_of_a_gable():
    outline, window = [(0, 0), (5000, 0), (5000, 2000), (2500, 4000), (0, 2000)], rectangle(900, 900, 2000, 2400)
    solo = Solo(wall("W", (0, 0), (5000, 0), (0, 4000), 300, outline_mm=outline, openings_mm=[window]), **CALM)
    cage = with_corner_bars(solo.task, solo.cage, ())
    assert not solo.failing() and not find_exposed(cage.bars, solo.task.concrete, solo.task.basis.cover)


def parapet(pressure, thickness):
    floor = slab("S", (-500, -1500, 4500, 1500), 0, thickness, on_ground=True)
    upright = wall("W", (0, 0), (4000, 0), (0, 1500), weight_kN_m3=0, pressures=pushed(pressure))
    return Solo(upright, floor, code="ec2", **CALM)


def test_short_starters_hold_the_foots_moment_against_breakout():
    """A cantilever's p·h²/2 on a lever of 0.9·d, against v_min of EN 1992-1-1 (6.3N) on both sides."""
    solo = parapet(4, 150)
    check, depth = solo.checks["Breakout of the starters"], -solo.sets("starter")[0].points[:, 2].min()
    assert check.demand == approx(1.5 * 4 * 1.5**2 / 2 / (0.9 * 0.163), rel=0.15)
    assert check.resistance == approx(2 * 0.035 * 2**1.5 * 30**0.5 * depth, rel=0.01)
    assert not solo.found.cannot_design and "Its starters pull" in parapet(9, 150).found.cannot_design


def test_starters_stand_on_the_bottom_mesh_of_a_thick_slab():
    solo = parapet(9, 700)
    (low, high), *_ = (bars.bounds()[:, 2] for bars in solo.sets("starter"))
    assert low < -600 and np.max(solo.sets("starter")[0].points[:, 2]) % 50 == 0 and high > 400
    assert "Breakout of the starters" not in solo.checks and not solo.found.cannot_design


@pytest.mark.parametrize("spacing", [150, 200, 250])
def test_a_row_is_set_out_with_a_tape(spacing):
    rows = [at_round_pitch((0, length), 60, spacing) for length in range(1500, 6000, 37)]
    assert all(row[0] == 60 and spacing / 2 - 6 <= np.diff(row).min() <= np.diff(row).max() <= spacing for row in rows)
    assert np.mean([(np.diff(row)[1:-1].round(1) % 10 == 0).all() for row in rows]) > 0.85


def test_a_sliver_beside_a_door_carries_nothing():
    """The lintel then hangs on the cross walls, and takes the whole of its line load as a span."""
    lintel = wall("W", (0, 0), (1200, 0), openings_mm=[rectangle(70, 0, 1130, 2100)], loads=[line(200)])
    cross = [wall(f"X{x}", (x, -1500), (x, 1500)) for x in (-100, 1300)]
    solo = Solo(lintel, *cross, slab("S", (-200, -1500, 1400, 1500), 3200, 200), **CALM)
    assert solo.task.part.elevation.bounds[1] == 2100 and not solo.failing()
    assert solo.values["V_d_span_kN"] > 0.8 * 1.35 * 200 * 0.6


def test_shear_across_passes_from_a_pulled_end_to_the_rest_of_the_wall():
    """The tension at its end leaves nothing of EN 1992-1-1 (6.2), but the section as a whole has none."""
    couple = [{"type": "point", "value_kN": force, "at_mm": x} for force, x in ((-900, 400), (1000, 2600))]
    solo = Solo(loaded(1, 3000, thickness=250, loads=couple, pressures=pushed(1)), code="ec2")
    assert solo.checks["Shear across the wall"].holds


def test_dowels_lie_inside_the_starters_of_a_wall_on_a_wall():
    storeys = [wall(f"W{k}", (0, 0), (4000, 0), (3000 * k, 3000 * k + 3000), 250, options=HELD) for k in (1, 0)]
    solo = Solo(*storeys, wall("X", (4000, 0), (7000, 0), (0, 6000), 250, options=HELD), **CALM)
    assert any(bars.name.startswith("dowels") for bars in solo.cage.bars) and not solo.faults()
