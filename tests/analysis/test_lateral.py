"""Wind and earthquake on whole buildings, against hand formulas."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from detailing import detail
from detailing.analysis.combinations import SELF_WEIGHT, Case, effects_of
from detailing.analysis.lateral.modes import independent_parts
from detailing.codes import design_code
from detailing.errors import InputError
from detailing.model import Settings
from tests.analysis.solving import E, Solved, line, single, solved
from tests.buildings import beam, building_of, column, frame, moved, slab, wall

QUAKE = {"zone": "Z3b", "ground": "D", "q": 2}
PLATEAU = 2.5 * 1.6 * 1.7 / 2 / 9.81


def table(x0=0, x1=6000, z=(0, 3000), depth=6000, size=(400, 400)):
    """A slab on a column at each corner."""
    corners = [(x, y) for x in (x0 + 200, x1 - 200) for y in (200, depth - 200)]
    yield slab(f"S{x0}-{z[1]}", (x0, 0, x1, depth), z[1], 250)
    yield from (column(f"C{at}-{z[1]}", at, z, size) for at in corners)


def lateral_of(*elements, **settings):
    return solved(*elements, settings=Settings.model_validate(settings)).forces.lateral


def sia_pressure(z, reference=0.9):
    return 1.6 * ((max(z, 5) / 450) ** 0.23 + 0.375) ** 2 * reference


@cache
def two_storeys(method="response-spectrum", angle=0):
    settings = {"earthquake": QUAKE | {"method": method}, "wind": {"reference_kN_m2": 1.3, "terrain": "iii"}}
    elements = (*table(), *table(z=(3000, 6000)))
    return Solved(moved(building_of(*elements, settings=Settings.model_validate(settings)), angle, (500, 700)))


def test_wind_on_a_cube_reaches_the_columns_with_its_torsion():
    result = two_storeys()
    wind, force = result.forces.lateral.actions[0], 1.05 * sia_pressure(6, 1.3) * 36e3
    assert (wind.action, wind.direction, wind.base_shear) == ("wind", "x", approx(force))
    assert wind.shears == approx([0.75 * force, 0.25 * force])
    assert wind.torques == approx(600 * wind.shears)
    assert list(wind.shares[0].values()) == approx([0.75 * force / 4] * 4, rel=0.03)


@pytest.mark.parametrize(
    ("code", "pressure"),
    [("ec2", 0.85 * (0.7333 + 0.3667) * 0.39 * 1.640), ("ec2-de", (0.7333 + 0.3667) * 1.5 * 0.39)],
)
def test_the_eurocodes_load_both_faces(code, pressure):
    assert lateral_of(*table(), code=code).actions[0].base_shear == approx(pressure * 18e3, rel=2e-3)


def test_a_turned_building_gets_the_same():
    plain, turned = (two_storeys(angle=angle).forces.lateral for angle in (0, 30))
    for one, other in zip(plain.actions, turned.actions, strict=True):
        assert other.shears == approx(one.shears, rel=1e-3)
        assert other.drifts == approx(one.drifts, rel=0.01)


def test_a_setback_catches_less_wind_and_twists_the_storey_below():
    across = lateral_of(*table(0, 9000), *table(0, 4500, (3000, 6000))).actions[1]
    pressure = 1.05 * sia_pressure(6)
    assert across.direction == "y"
    assert across.base_shear == approx(pressure * (27 + 13.5) * 1e3)
    assert across.shears[1] == approx(pressure * 13.5e3 / 2)


def test_separate_blocks_each_get_their_own_wind():
    lateral = lateral_of(*table(), *table(20_000, 26_000))
    assert len({level.block for level in lateral.levels}) == 2
    assert lateral.actions[0].base_shear == approx(2 * (0.95 + 0.1 * 0.2 / 0.7) * sia_pressure(3) * 18e3)


def test_a_parapet_adds_its_area_and_the_terrain_takes_some_away():
    parapet = wall("P", (0, 100), (6000, 100), (3000, 4000), role="load")
    across = lateral_of(*table(), parapet, soil={"terrain_mm": 2000}).actions[1]
    assert across.base_shear == approx(sia_pressure(2) * 6e3 * (0.9548 + 1.5), rel=1e-3)


@pytest.mark.parametrize("length", [3000, 6000])
def test_a_hall_with_a_mezzanine_catches_wind_on_its_whole_face(length):
    posts = (column(f"M{y}", (length - 200, y)) for y in (200, 5800))
    lateral = lateral_of(*table(0, 9000, (0, 6000)), slab("M", (0, 0, length, 6000)), *posts)
    assert len(lateral.levels) == 2
    assert lateral.actions[1].base_shear == approx(1.05 * sia_pressure(6) * 54e3)


def test_a_landing_is_no_level():
    stair = wall("W", (1000, 3000), (3000, 3000)), slab("L", (1000, 2900, 3000, 4000), 1500)
    assert len(lateral_of(*table(), *stair).levels) == 1


def test_bare_frames_in_a_row_are_one_building_and_one_alone_is_none():
    def portal(y):
        return *(column(f"C{x}-{y}", (x, y)) for x in (0, 8000)), beam(f"B{y}", (0, y), (8000, y))

    alone, hall = lateral_of(*portal(0)), lateral_of(*portal(0), *portal(6000))
    assert not alone.actions and "Plane frames" in alone.not_checked[0]
    assert len(hall.levels) == 1 and len(hall.actions) == 2


def test_the_sway_of_a_steel_roof_fails_no_concrete():
    hall = frame(1, 1, thickness=None)
    steel = hall.with_elements(
        e.model_copy(update={"material": "steel"}) if e.kind == "beam" else e for e in hall.elements
    )
    forces = Solved(steel).forces
    assert len(forces.lateral.actions) == 2 and not forces.lateral.checks
    assert any("Drift is not checked" in text for text in forces.assumptions)


def test_single_members_get_none_and_wind_can_be_switched_off():
    assert solved(single(5000, (0, 5000), line(10))).forces.lateral is None
    off = lateral_of(*table(), wind={"apply": False})
    assert not off.actions and len(off.not_checked) == 2


def test_lateral_forces_are_the_plateau_times_the_weight():
    lateral = two_storeys("lateral-force").forces.lateral
    floor, columns = 36 * (6.25 + 1.5 + 0.3 * 3), 4 * 0.16 * 2.75 * 25
    weights = 1e3 * np.array([floor + columns, floor + columns / 2])
    quake = lateral.actions[2]
    assert [level.weight for level in lateral.levels] == approx(weights, rel=1e-3)
    assert quake.forces == approx(PLATEAU * weights.sum() * weights * [1, 2] / (weights @ [1, 2]), rel=1e-3)
    assert quake.torques == approx(300 * quake.shears, rel=0.05)


def test_the_modes_hold_all_the_mass_and_give_less_than_the_lateral_forces():
    modal, static = (two_storeys(method).forces.lateral for method in ("response-spectrum", "lateral-force"))
    assert sum(mode.mass_shares for mode in modal.modes) == approx([1, 1])
    assert 0.8 < modal.actions[2].base_shear / static.actions[2].base_shear < 0.95


def test_the_period_of_a_mass_on_pinned_cantilevers():
    floor, *columns = table()
    lateral = lateral_of(floor.model_copy(update={"precast": True}), *columns, earthquake=QUAKE | {"stiffness": 1})
    stiffness = 4 * 3 * E * 400**4 / 12 / 3000**3
    assert lateral.actions[2].period == approx(
        2 * np.pi * np.sqrt(lateral.levels[0].weight / 9810 / stiffness), rel=0.03
    )


def test_an_irregular_building_falls_back_on_the_spectrum():
    settings = {"earthquake": QUAKE | {"method": "lateral-force"}}
    forces = Solved(frame(2, 1, walls=("south", "west"), settings=settings)).forces
    assert any("too irregular" in text for text in forces.assumptions)
    assert forces.lateral.actions[3].base_shear >= 0.999 * PLATEAU * forces.lateral.levels[0].weight


def test_a_stiff_basement_is_left_out_of_the_mass():
    corners = [(100, 100), (5900, 100), (5900, 5900), (100, 5900)]
    box = [wall(f"W{k}", corners[k - 1], corners[k], (-3000, 0)) for k in range(4)]
    lateral = lateral_of(*box, slab("G", (0, 0, 6000, 6000), 0), *table(), earthquake=QUAKE, soil={"terrain_mm": 0})
    assert lateral.actions[2].forces == approx([0, PLATEAU * lateral.levels[1].weight], rel=0.01)


def test_the_parts_of_a_storey_bound_every_combined_peak():
    random = np.random.default_rng(1)
    effects, mixes = random.normal(size=(3, 6)), random.normal(size=(50, 3))
    parts, exact = independent_parts(effects, np.eye(6)), np.linalg.norm(mixes @ effects, axis=1)
    assert np.linalg.norm(mixes @ parts.T, axis=1) == approx(exact)
    assert parts[:, 0] == approx([np.linalg.norm(effects[0]), 0, 0], abs=1e-6)


def test_the_combinations_of_wind_and_earthquake():
    def extremes(loading):
        values = {SELF_WEIGHT: 100, Case("B", pattern="free"): 10} | loading
        return effects_of({case: np.array(value) for case, value in values.items()}, design_code("sia262")).envelope()

    wind = {Case("wind", pattern="±x"): 40, Case("wind", pattern="±x torsion"): -4, Case("wind", pattern="±y"): 30}
    assert extremes(wind) == approx((80 - 66, 135 + 66 + 7))
    assert extremes(wind | {Case("wind", name="given"): 50}) == approx((80 - 66, 135 + 75 + 7))
    quake = {Case("earthquake", pattern="±x"): 200, Case("earthquake", pattern="±y"): 100}
    assert extremes(wind | quake) == approx((100 - 230, 100 + 3 + 230))
    for twist in (50, 200, 900):
        peak = extremes(quake | {Case("earthquake", pattern="±x twist out of phase"): twist})[1] - 103 - 30
        assert 1 - 1e-9 <= peak / np.hypot(200, twist) < 1.09


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"earthquake": QUAKE | {"q": 3}}, "ductile design"),
        ({"earthquake": QUAKE, "materials": {"steel": "B500A"}}, "allows 1.5"),
        ({"earthquake": {"zone": "Z2"}}, "earthquake.ground"),
        ({"earthquake": QUAKE | {"ground": "F"}}, "one of A, B"),
        ({"earthquake": QUAKE, "code": "ec2"}, "no zones"),
        ({"wind": {"terrain": "0"}}, "one of II, IIa"),
    ],
)
def test_a_site_that_the_code_does_not_cover_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        lateral_of(*table(), **settings)


def test_too_much_drift_fails_the_columns_and_no_earthquake_is_said_on_them():
    building = frame(1, 1, span=(3000, 3000), thickness=None, beam_size=(300, 400), column_size=(300, 300))
    member = detail(
        building, Settings(code_parameters={"storey_drift_ratio": 2000}, wind={"reference_kN_m2": 9})
    ).member["C1-0-0"]
    drift = next(check for check in member.checks if check.name == "Storey drift under wind")
    assert (member.status, drift.resistance, drift.holds) == ("fails", 1.5, False)
    assert any("Earthquake is not checked" in note for note in member.notes)


def test_ring_beams_on_masonry_do_not_answer_for_the_drift_of_an_unmodelled_roof():
    corners = [(0, 0), (20_000, 0), (20_000, 8000), (0, 8000)]
    sides = list(zip(corners, corners[1:] + corners[:1], strict=True))
    walls = [wall(f"W{a}", a, b, (0, 3750), material="masonry") for a, b in sides]
    ring = [beam(f"B{a}", a, b, 4000, (200, 250)) for a, b in sides]
    assert not solved(*walls, *ring, column("C", (10_000, 0), (0, 3750), material="steel")).forces.lateral.checks
