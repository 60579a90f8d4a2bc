"""Footings against closed forms, and seeded random ones against what must always hold."""

import random
from dataclasses import replace
from math import pi, sqrt

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

from detailing.codes import CODE_NAMES
from detailing.errors import CannotDesignError
from detailing.model import Footing
from tests.buildings import building_of, column, moved, pad, rectangle, wall
from tests.members.solo import Solo
from tests.verification import sources
from tests.verification.evidence import compare, example

WIDE = {"footings": {"loaded_width_mm": 400}}


def point(value, at=(0, 0), **more):
    return {"type": "point", "value_kN": value, "at_mm": at, **more}


def square(load=900, at=(0, 0), side=2400, thickness=600, **more):
    return pad("F", (0, 0), side, thickness=thickness, loads=[point(load, at)], options=WIDE, **more)


def strip(length, width, thickness, loads, **more):
    outline = rectangle(0, -width / 2, length, width / 2)
    return Footing(id="F", outline_mm=outline, thickness_mm=thickness, loads=loads, **more)


@example("footings", "Centred pad", sources.STATICS)
@pytest.mark.parametrize("code", CODE_NAMES)
def test_a_centred_pad(code):
    """2.4 × 2.4 × 0.6 m, with 900 kN on c = 400 mm: M = N (L − c) / 8."""
    solo = Solo(square(), code=code)
    assert not solo.failing() and not solo.faults()
    compare(f"soil pressure, `{code}`", "kN/m²", solo.checks["Soil pressure"].demand, 900 / 2.4**2 + 25 * 0.6, 2e-3)
    # Half the load acts at a quarter of the side, less a quarter of the column: N · (L − c) / 8 over the width.
    moment = solo.values["m_d_bottom_along_kNm_m"]
    compare(f"m_Ed, `{code}`", "kNm/m", moment, 1.35 * 900 * (2.4 - 0.4) / 8 / 2.4, 2e-3)
    assert not solo.sets("top")


def test_bending_resistance_of_given_bars():
    solo = Solo(square(bars={"bottom_along": "12Ø16", "bottom_across": "12Ø16"}), code="ec2")
    assert [(bars.count, bars.diameter, bars.given) for bars in solo.cage.bars] == [(12, 16, True)] * 2
    force, d = 12 * 201.06 * 434.8, 600 - 40 - 16 - 8
    assert solo.checks["Bending"].resistance == approx(force * (d - force / (2 * 20 * 2400)) / 2.4e6, rel=2e-3)


@example("footings", "Punching of a pad", sources.independent("EN 1992-1-1 (6.48) to (6.50), at 200 perimeters"))
def test_punching_is_the_worst_of_the_perimeters_near_the_column():
    """2.6 × 2.6 × 0.5 m with 13Ø16 each way, and 1000 kN on 400 × 400 mm. C30/37 and β = 1.15."""
    solo = Solo(
        square(1000, side=2600, thickness=500, bars={"bottom_along": "13Ø16", "bottom_across": "13Ø16"}), code="ec2"
    )
    d_x, d_y, a_s = 452, 436, 13 * 201.06 / 2600
    d = (d_x + d_y) / 2
    k = 1 + sqrt(200 / d)
    v_c = max(0.12 * k * (100 * a_s / sqrt(d_x * d_y) * 30) ** (1 / 3), 0.035 * k**1.5 * sqrt(30))
    a = np.linspace(50, 2 * d, 200)
    net = 1350e3 * (1 - (400**2 + 4 * 400 * a + pi * a**2) / 2600**2)
    used = 1.15 * net / (v_c * 2 * d / a * (1600 + 2 * pi * a) * d)  # EN 1992-1-1 (6.48) to (6.50)
    compare("utilisation", "", solo.checks["Punching"].utilisation, used.max(), 0.015)


@example("footings", "Eccentric load on a pad", sources.STATICS)
@pytest.mark.parametrize(("e", "peak"), [(200, 1 + 6 * 200 / 2400), (600, 4 / 3 / (1 - 2 * 600 / 2400))])
def test_pressure_under_an_eccentric_load(e, peak):
    """400 kN on a weightless pad of 2.4 × 2.4 m. Within the kern the pressure is a trapezium, and
    beyond it a triangle.
    """
    solo = Solo(square(400, (e, 0), weight_kN_m3=0.001))
    compare(f"soil pressure, e = {e} mm", "kN/m²", solo.checks["Soil pressure"].demand, 400 / 2.4**2 * peak, 0.01)


def test_a_load_near_the_edge_opens_the_base():
    solo = Solo(square(400, (1000, 0), weight_kN_m3=0.001))
    assert solo.checks["Base in contact with the soil"].resistance == approx(100 * 3 * 200 / 2400, abs=3)
    assert {"Soil pressure", "Base in contact with the soil"} <= solo.failing()
    assert "Centre" in solo.checks["Soil pressure"].advice


def test_uplift_fails():
    assert "Uplift" in Solo(square(-200)).failing()


def test_the_advised_area_is_enough():
    advice = Solo(square(1500)).checks["Soil pressure"].advice
    assert advice.fields["area"] == approx(1500 / (200 - 15), rel=0.01)


def test_a_thin_pad_fails_and_says_so():
    solo = Solo(square(1000, thickness=220))
    assert "Punching" in solo.failing() and "Thicken" in solo.checks["Punching"].advice


@example("footings", "Strip under a line load", sources.STATICS)
def test_a_strip_under_a_line_load_is_a_pair_of_cantilevers():
    """1.6 m wide and 400 mm thick, with 250 kN/m on 200 mm."""
    line = {"type": "line", "value_kN_m": 250, "from_mm": (0, 0), "to_mm": (8000, 0)}
    solo = Solo(strip(8000, 1600, 400, [line]), code="ec2")
    compare("m_Ed", "kNm/m", solo.values["m_d_bottom_across_kNm_m"], 1.35 * 250 * (1.6 - 0.2) / 8, 0.02)
    # At d from the face; the product takes a d that is a little small.
    compare("v_Ed, 325 mm from the face", "kN/m", solo.checks["Shear"].demand, 1.35 * 250 / 1.6 * (0.7 - 0.325), 0.03)
    assert not solo.failing() and not solo.faults()


def test_two_columns_bend_a_short_footing_upward():
    solo = Solo(strip(5000, 1600, 900, [point(600, (500, 0)), point(600, (4500, 0))]))
    assert solo.values["m_d_top_along_kNm_m"] == approx(1.35 * 600 * (2.0 - 1.25) / 1.6, rel=0.01)
    assert not solo.failing() and not solo.faults() and solo.cage.accessories
    bare = replace(solo.cage, bars=tuple(solo.sets("bottom")))
    assert "Top face without bars" in solo.failing(bare)


@example("footings", "Long strip on elastic bedding", sources.closed_form("Hetényi's infinite beam"))
def test_a_long_strip_is_a_beam_on_elastic_bedding():
    """150 kN in the middle of a strip of 30 × 1 × 0.4 m, on 20 000 kN/m³: M = P / (4 λ) and p = P λ / (2 b). Its own
    weight keeps it on the soil.
    """
    solo = Solo(
        strip(
            30_000,
            1000,
            400,
            [point(150, (15_000, 0)), point(0.001, (15_100, 0))],
            options={"footings": {"loaded_width_mm": 10}},
        ),
        code="ec2",
    )
    lam = (0.02 / (4 * solo.task.basis.concrete.E_cm * 400**3 / 12)) ** 0.25
    compare("m_Ed", "kNm/m", solo.values["m_d_bottom_along_kNm_m"], 1.35 * 150e3 / (4 * lam) / 1e6, 0.02)
    compare("soil pressure", "kN/m²", solo.checks["Soil pressure"].demand, 150e3 * lam / 2 + 10, 0.02)
    assert max(bars.length for bars in solo.cage.bars) <= 12_000 and not solo.failing() and not solo.faults()


def test_a_ring_of_strips_is_divided_into_arms():
    ring = Footing(
        id="F",
        outline_mm=rectangle(-500, -500, 8500, 6500),
        openings_mm=[rectangle(500, 500, 7500, 5500)],
        thickness_mm=400,
    )
    load = [{"type": "line", "value_kN_m": 100}]
    corners = (0, 0), (8000, 0), (8000, 6000), (0, 6000)
    solo = Solo(ring, *(wall(f"W{k}", corners[k - 1], corners[k], loads=load) for k in range(4)))
    assert any("4 strips" in note for note in solo.found.notes) and solo.sets("edge")
    assert 100 + 15 + 10 <= solo.checks["Soil pressure"].demand <= 1.45 * 125
    assert not solo.failing() and not solo.faults()


def test_a_raft_is_not_passed_as_a_pad():
    with pytest.raises(CannotDesignError, match="raft"):
        Solo(pad("F", (0, 0), 12_000, loads=[point(500, (x, y)) for x in (-4000, 4000) for y in (-4000, 4000)]))


def test_verify_sees_bars_that_are_missing_or_short():
    solo = Solo(square(1050, thickness=500))
    thinned = tuple(replace(bars, offsets=bars.offsets[::3]) for bars in solo.cage.bars)
    assert {"Bending", "Bar spacing"} <= solo.failing(replace(solo.cage, bars=thinned))
    short = tuple(
        replace(b, points=b.points[1:3] * np.where(np.ptp(b.points[1:3], axis=0) > 0, 0.55, 1)) for b in solo.cage.bars
    )
    assert "Anchorage" in solo.failing(replace(solo.cage, bars=short))
    assert "Bending" in solo.failing(replace(solo.cage, bars=()))


def test_bars_need_one_size():
    with pytest.raises(ValidationError, match="one size"):
        square(bars={"bottom_along": "4Ø16 + 4Ø12"})


def test_turning_the_model_changes_no_bar():
    elements = pad("F", (0, 0)), column("C", (0, 0), loads=[{"type": "point", "value_kN": 600, "at_mm": 3000}])
    turned = moved(building_of(*elements), 37, (5e6, 2e6))
    first, second = Solo(*elements), Solo(*turned.footings, *turned.columns)
    assert [(b.diameter, b.count, round(b.length)) for b in first.cage.bars] == [
        (b.diameter, b.count, round(b.length)) for b in second.cage.bars
    ]


@pytest.mark.parametrize("seed", range(24))
def test_footings_of_sound_proportions_hold_and_can_be_built(seed):
    pick = random.Random(seed)
    length, width = sorted((pick.randrange(1000, 4001, 100) for _ in range(2)), reverse=True)
    load = pick.uniform(40, 120) * length * width / 1e6
    at = length * pick.uniform(0.46, 0.54), width * pick.uniform(-0.02, 0.02)
    loads = [point(0.7 * load, at), point(0.3 * load, at, action="imposed")]
    solo = Solo(
        strip(length, width, max(300, 50 * round(length / 200)), loads, options=WIDE), code=CODE_NAMES[seed % 3]
    )
    assert not solo.failing() and not solo.faults()
    assert solo.found.required_kg < sum(bars.mass for bars in solo.cage.bars)


@example("footings", "Sliding of a retaining wall", sources.STATICS)
def test_a_retaining_wall_slides_on_a_light_footing():
    """A wall of 6 × 3 × 0.3 m on a base of 2.4 × 0.4 m. The earth pressure grows by 10 kN/m² a metre, down to the
    underside. The friction coefficient is 0.35.
    """
    earth = [{"bottom_kN_m2": 30, "top_kN_m2": 0}]
    solo = Solo(strip(6000, 2400, 400, []), wall("W", (0, 0), (6000, 0), thickness=300, pressures=earth), code="ec2")
    sliding = solo.checks["Sliding"]
    compare("H_Ed", "kN", sliding.demand, 1.35 * 10 * 3.4**2 / 2 * 6, 0.01)
    compare("H_Rd", "kN", sliding.resistance, 0.35 * 25 * 6 * (2.4 * 0.4 + 0.3 * 3), 0.01)
    assert "Sliding" in solo.failing()


def test_a_load_at_the_edge_is_eccentric_to_its_perimeter():
    """SIA 262 4.3.6.2: k_e falls with the distance from the perimeter's centroid to the force that crosses it."""
    centred, at_edge = (Solo(square(300, at, thickness=400)).checks["Punching"] for at in ((0, 0), (0, 1000)))
    assert centred.inputs["k_e"] == approx(1) and at_edge.inputs["k_e"] < 0.9


def eccentric_strip(*cross_walls):
    """20 m by 800 mm, with 40 kN/m at 250 mm off its middle."""
    line = {"type": "line", "value_kN_m": 40, "from_mm": (0, 250), "to_mm": (20_000, 250)}
    walls = [wall(f"W{x}", (x, -400), (x, 400), (0, 500)) for x in cross_walls]
    return Solo(strip(20_000, 800, 400, [line]), *walls)


def test_cross_walls_hold_a_strip_only_as_far_as_it_carries_torsion():
    # Free to tilt: with its own 8 kN/m, 48 kN/m at e = 208 mm bear on 3 · 192 mm, with a peak of 2 · 48 / 0.575 kN/m².
    assert eccentric_strip().checks["Soil pressure"].demand == approx(167, rel=0.02)
    # 13.5 kNm/m over 20 m is far past the 18 kNm or so that the section may take; over 1 m it is not.
    assert eccentric_strip(200).checks["Soil pressure"].demand > 0.85 * 167
    assert eccentric_strip(*range(1000, 20_000, 2000)).checks["Soil pressure"].demand == approx(61, rel=0.05)


def test_twin_columns_punch_together():
    """As one column of 700 × 300 does, but for the 100 mm of its long sides that do not count."""

    def used(*columns):
        loads = [{"type": "point", "value_kN": 1700 / len(columns), "at_mm": 3000}]
        posts = [column(f"C{x}", (x, 0), size=(side, 300), loads=loads) for x, side in columns]
        bars = {"bottom_along": "Ø20@150", "bottom_across": "Ø20@150"}
        return Solo(pad("F", (0, 0), 3200, thickness=550, bars=bars), *posts, code="ec2").checks["Punching"].utilisation

    assert used((-200, 300), (200, 300)) == approx(used((0, 700)), rel=0.05)


def test_a_wall_longer_than_its_strip_is_wide_only_shears_it():
    strip = Footing(id="F", outline_mm=rectangle(-6000, -750, 6000, 750), thickness_mm=300)
    solo = Solo(strip, wall("W", (-2000, 0), (2000, 0), loads=[{"type": "line", "value_kN_m": 100}]))
    assert "Punching" not in solo.checks and "Shear" in solo.checks


def test_a_short_wall_punches_a_wide_pad():
    """Its perimeter at 2·d takes more per metre than a straight cut across the pad does."""
    stub = wall("W", (-850, 0), (850, 0), loads=[{"type": "line", "value_kN_m": 800}])
    check = Solo(pad("F", (0, 0), 5000, thickness=400), stub, code="ec2").checks["Punching"]
    a, force = check.inputs["a"], 1.35 * 1.7 * (800 + 25 * 0.2 * 3)
    assert check.inputs["u"] == approx(3800 + 2 * pi * a, rel=0.01)
    # The pad bends, so the soil presses a little more near the wall.
    assert check.demand == approx(force * (1 - (1700 * 200 + 3800 * a + pi * a**2) / 5000**2), rel=0.03)


@pytest.mark.parametrize(("thickness", "corners"), [(450, 4), (280, 6)])
def test_top_bars_are_bent_down_or_back_where_the_footing_hogs_near_its_end(thickness, corners):
    """A moment at each end hogs a strip from there on."""
    moment = thickness**2 / 2500
    loads = [point(40, (150, 0), moment_kNm=(0, -moment)), point(40, (2850, 0), moment_kNm=(0, moment))]
    solo = Solo(strip(3000, 1200, thickness, loads, options={"footings": {"loaded_width_mm": 200}}))
    assert "Anchorage" not in solo.failing() and not solo.faults()
    [bent] = (bars for bars in solo.sets("top") if len(bars.points) > 2)
    assert len(bent.points) == corners
    cut = replace(bent, points=bent.points[corners // 2 - 1 :][:2], mandrel=0)
    assert "Anchorage" in solo.failing(replace(solo.cage, bars=tuple(cut if b is bent else b for b in solo.cage.bars)))
