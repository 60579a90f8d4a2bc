"""Where a linear model of the whole would cancel a load, or lean on something that cannot hold."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from detailing.model import Footing, Settings
from detailing.units import KNM
from tests.analysis.solving import BARE, WEIGHTLESS, E, line, point, service, solved
from tests.buildings import beam, column, rectangle, slab, wall

IMPOSED = {**BARE, "imposed_kN_m2": 5}


def test_balconies_on_opposite_sides_of_a_wall_are_loaded_independently():
    walls = [wall(f"W{n}", (0, 0), (0, 4000), (3000 * n, 3000 * n + 3000), 400, **WEIGHTLESS) for n in range(3)]
    left, right = slab("A", (-2000, 0, 200, 4000), 3000, **IMPOSED), slab("C", (-200, 0, 2000, 4000), 9000, **IMPOSED)
    forces = solved(*walls, left, slab("B", (-200, 0, 200, 4000), 6000, **BARE), right)["W0"]
    moments = forces.foot.values[["bay" in name for name in forces.foot.cases.names], :, 1] @ np.diff(forces.edges)
    assert [moments.clip(max=0).sum() / KNM, moments.clip(0).sum() / KNM] == approx([-39.6, 39.6], rel=0.01)


def test_slabs_that_meet_on_a_wall_are_loaded_independently():
    walls = [wall(f"W{x}", (x, 0), (x, 4000), (0, 2780), 300, **WEIGHTLESS) for x in (-5000, 0, 5000)]
    slabs = [slab(f"S{x}", (x, 0, x + 5140, 4000), precast=True, **IMPOSED) for x in (-5150, 10)]
    forces = solved(*walls, *slabs)["W0"]
    moments = forces.head.values[["bay" in name for name in forces.head.cases.names], :, 1] @ np.diff(forces.edges)
    assert sorted(moments / KNM) == approx([-50 * 0.08, 50 * 0.08], rel=0.1)


@pytest.mark.parametrize(("apart", "braced"), [(0, False), (7000, True)])
def test_walls_that_cross_at_the_centre_do_not_brace_against_twist(apart, braced):
    walls = [wall(f"X{y}", (-2000, y), (2000, y), (0, 3700)) for y in {apart, -apart}]
    places = list(product((-9000, -4000, 4000, 9000), repeat=2))
    columns = [column(f"C{at}", at, (0, 3700), (250, 250), foot="pinned", precast=True) for at in places]
    floor = slab("S", (-9200, -9200, 9200, 9200), 4000, 300)
    result = solved(*walls, wall("Y", (0, -2000), (0, 2000), (0, 3700)), *columns, floor)
    assert (result.part(columns[0].id).id not in result.forces.unchecked) == braced


@pytest.mark.parametrize(("imposed", "hangs"), [(10, True), (0, False)])
def test_a_floor_does_not_hang_from_the_masonry_on_it(imposed, hangs):
    storeys, bare = ((0, 3000), (3000, 6000)), {"finishes_kN_m2": 0, "thickness": 260}
    walls = [wall(f"W{z}{x}", (x, 0), (x, 5000), z, material="masonry") for z, x in product(storeys, (0, 6000))]
    floors = [slab(f"S{z}", (-100, 0, 6100, 5000), z, imposed_kN_m2=q, **bare) for z, q in ((3000, imposed), (6000, 0))]
    result = solved(*walls, *floors, wall("M", (3000, 0), (3000, 5000), (3000, 5740), 150, material="masonry"))
    assert ("hang from" in result.forces.unchecked.get(result.part("S3000").id, "")) == hangs


def test_a_stub_with_no_foundation_settles_with_the_raft_beside_it():
    """A stiff wall on even springs passes an even load straight down. A rigid foot would draw half of it."""
    raft = slab("S", (0, -500, 5000, 500), top=0, thickness=400, on_ground=True, **BARE)
    ends = ("W", 0, 5000), ("V", 5000, 5500)
    stub = solved(raft, *(wall(key, (a, 0), (b, 0), loads=[line(100)], **WEIGHTLESS) for key, a, b in ends))["V"]
    assert service(stub.foot)[:, 0] @ np.diff(stub.edges) == approx(100 * 500, rel=0.15)


def test_a_long_strip_that_settles_bends_under_its_loads():
    """Hetényi: under a point load P, a long beam on springs k·b sinks by P·λ / (2·k·b)."""
    strip = Footing(id="F", outline_mm=rectangle(-20_000, -500, 20_000, 500), thickness_mm=400, **WEIGHTLESS)
    posts = [column(f"C{x}", (x, 0), loads=[point(load, 3000)], **WEIGHTLESS) for x, load in ((0, 500), (-19_000, 1))]
    result = solved(strip, *posts, settings=Settings.model_validate({"soil": {"bedding_kN_m3": 20_000}}))
    shape, decay = result.forces.model, (20 / (4 * E * 1000 * 400**3 / 12)) ** 0.25
    foot = shape.displacements["gravity"][shape.parts.index(result.part("C0").id), 0]
    assert -foot[2] == approx(500e3 * decay / 40, rel=0.03)


def test_a_slab_does_not_clamp_a_beam_that_is_hinged_on_a_thin_wall():
    piers = [wall(f"W{x}", (x, -600), (x, 600), (0, 6000), 180, **WEIGHTLESS) for x in (0, 6000)]
    girder = beam("B", (-90, 0), (6090, 0), 3000, (300, 600), loads=[line(40)], hinges=(True, True), **WEIGHTLESS)
    result = solved(*piers, girder, slab("S", (-90, -600, 6090, 600), 3000, **BARE))
    assert service(result["B"].moment).max() == approx(40 * 6**2 / 8 * KNM, rel=0.04)
