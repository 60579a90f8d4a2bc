"""Which force crosses which perimeter: at wall ends, at groups of supports, and under what the slab carries."""

from itertools import product
from math import acos, atan, pi

import numpy as np
import pytest
from pytest import approx

from detailing.members.slab.context import context_of
from tests.buildings import column, rectangle, slab, wall
from tests.members.slab.floors import alone, detailed, on_lines, slab_task
from tests.verification import sources
from tests.verification.evidence import compare, example

BARE = {"imposed_kN_m2": 0, "finishes_kN_m2": 5}


def sites_in(side, *inner, thickness=260, code="ec2", **more):
    """A square slab on a ring of walls: its task, and its sites."""
    corners = rectangle(100, 100, side - 100, side - 100)
    ring = [wall(f"R{i}", corners[i - 1], corners[i]) for i in range(4)]
    task = slab_task(
        alone(slab("S", (0, 0, side, side), thickness=thickness, **BARE, **more), *ring, *inner, code=code)
    )
    return task, context_of(task).sites


def junction_of(site, d=200):
    layers = np.ones(site.slab.design_moments.shape)
    return site.junction(2 * layers, d * layers, 0)


def inner_reaction(task):
    inner = [contact.plan.area < 1e6 for contact in task.part.supports]
    return task.forces.reactions.mapped(lambda values: values[:, inner, 0].sum(axis=1)).envelope()[1]


@example("punching", "Force at the end of a wall", sources.SHELLS)
@pytest.mark.parametrize(("end", "thickness", "reaction"), [(5700, 260, 480), (6000, 260, 451), (6200, 300, 459)])
def test_the_force_at_a_wall_end_does_not_hang_on_the_mesh(end, thickness, reaction):
    """A slab of 12 × 12 m on a ring of walls, with 5 kN/m² of finishes. A wall of 200 mm runs from the middle of one
    side to near the centre. The product punches with the wall's reaction within 1.5 d of its end.

    In `tests/analysis/peers/wall_end.py` slab and walls are shells with shear strain, of under 80 mm at that end. The
    product's plate has none, so its reactions are spread along the wall as shear strain would spread them.
    """
    _, (site,) = sites_in(12_000, wall("M", (6000, 100), (6000, end)), thickness=thickness)
    label = f"V_Ed, wall to {end} mm, h = {thickness} mm"
    compare(label, "kN", site.actions[0, 0] / 1e3, reaction, (0, 0.12))


@example("punching", "Force at the corner of a core", sources.SHELLS)
@pytest.mark.parametrize(
    ("side", "core", "thickness", "is_open", "reaction"),
    [(12_000, 3000, 200, True, 150), (16_000, 5000, 160, True, 205), (8000, 2000, 200, False, 65)],
)
def test_the_force_at_a_wall_corner_is_that_of_fine_shells(side, core, thickness, is_open, reaction):
    """A square slab on a ring of walls and a central core of 200 mm walls, with 5 kN/m² of finishes. The force is the
    reaction within 1.5 d of a corner. The two lengths over which the product spreads it were chosen on such cases.
    """
    low, high = (side - core) / 2, (side + core) / 2
    corners, shaft = rectangle(low, low, high, high), rectangle(low + 100, low + 100, high - 100, high - 100)
    walls = [wall(f"K{i}", corners[i - 1], corners[i]) for i in range(4)]
    _, sites = sites_in(side, *walls, thickness=thickness, openings_mm=[shaft] * is_open)
    label = f"V_Ed, {'open' if is_open else 'closed'} core of {core} mm, h = {thickness} mm"
    compare(label, "kN", min(site.actions[0, 0] for site in sites) / 1e3, reaction, (0, 0.12))


def test_a_corner_is_the_same_however_its_walls_butt():
    """Its faces count for 1.5 d each from the outer corner, and the perimeter runs round them at 2 d."""
    notched = wall("A", (4000, 4000), (4000, 7900)), wall("B", (4000, 4000), (7900, 4000))
    butted = wall("A", (4000, 3900), (4000, 7900)), wall("B", (4100, 4000), (7900, 4000))
    (one,), (other,) = (sites_in(8000, *walls)[1] for walls in (notched, butted))
    assert junction_of(other, 220).u == approx(3 * 220 + pi * 220, rel=0.01)
    assert 0.95 < junction_of(one, 220).u / junction_of(other, 220).u < 1  # its outer corner is notched
    assert other.actions[0, 0] == approx(one.actions[0, 0], rel=0.15)


@pytest.mark.parametrize(
    "supports",
    [
        [column("A", (4800, 5000), size=(250, 250)), column("B", (5200, 5000), size=(250, 250))],
        [wall("A", (4700, 4800), (5300, 4800)), wall("B", (4800, 4900), (4800, 5400))],
        [wall("A", (4550, 5000), (5450, 5000)), wall("B", (5000, 4550), (5000, 5450))],
        [wall("A", (4500, 5000), (5500, 5000))],
    ],
    ids=["twins", "angle", "cross", "blade"],
)
def test_all_that_a_small_group_carries_crosses_one_perimeter(supports):
    task, (site,) = sites_in(10_000, *supports)
    assert site.actions[:, 0].max() == approx(inner_reaction(task), rel=0.04)


def test_columns_further_apart_share_the_slab_between_them():
    _, sites = sites_in(10_000, *(column(f"C{x}", (x, 5000), size=(300, 300)) for x in (4550, 5450)))
    # Midway, 300 from each face, the perimeter loses one side and two arcs.
    left = 4 * 300 + 2 * pi * 400 - 300 - 2 * 400 * acos(300 / 400)
    assert [junction_of(site).u for site in sites] == approx([left, left], rel=0.005)


def test_twin_columns_each_get_integrity_bars():
    twins = [column(f"T{x}", (x, 5200), size=(300, 300)) for x in (5000, 5400)]
    others = [column(f"C{at}", at) for at in product((200, 5200, 10_200), repeat=2) if at != (5200, 5200)]
    found = detailed(alone(slab("S", (0, 0, 10_400, 10_400), thickness=260), *twins, *others, code="ec2-de"))
    assert not found.failing and len(found.sets("integrity")) == 2 * 10


@pytest.mark.parametrize(("action", "factor"), [("permanent", 1.35), ("imposed", 1.5)])
def test_a_columns_force_and_moment_reach_the_punching_of_a_raft(action, factor):
    load = {"type": "point", "value_kN": 800, "at_mm": 2000, "eccentricity_mm": 150, "action": action}
    raft = slab("S", (0, 0, 8000, 8000), top=0, thickness=400, on_ground=True)
    (site,) = context_of(slab_task(alone(raft, column("C", (4000, 4000), (0, 2000), loads=[load]), code="ec2"))).sites
    # The column stands free, and its leaning adds to the 150 mm.
    assert 150 < abs(site.actions[:, 1:]).max() / (factor * 800e3) < 220
    assert site.actions[:, 0].max() == approx(factor * 800e3, rel=0.02)


def test_masonry_against_a_column_does_not_spare_a_raft_its_punching():
    raft = slab("S", (0, 0, 8000, 8000), top=0, thickness=400, on_ground=True)
    post = column("C", (4000, 4000), loads=[{"type": "point", "value_kN": 800, "at_mm": 3000}])
    masonry = wall("W", (4200, 4000), (7500, 4000), material="masonry", role="structural")
    (site,) = context_of(slab_task(alone(raft, post, masonry))).sites
    assert site.actions[:, 0].max() == approx(1.35 * 800e3, rel=0.02)


@example("punching", "Eccentric load on an oblong column", sources.closed_form("EN 1992-1-1 (6.39) and (6.41)"))
def test_beta_of_an_oblong_column_follows_its_own_perimeter():
    """A column of 600 × 300 mm, d = 200 mm, with e = 300 mm along its long side. k = 0.7."""
    _, (site,) = sites_in(10_000, column("C", (5000, 5000), size=(600, 300)))
    site.actions[:] = 500e3, 500e3 * 300, 0
    u, W = 1800 + 4 * pi * 200, 600**2 / 2 + 600 * 300 + 4 * 300 * 200 + 16 * 200**2 + 2 * pi * 200 * 600
    beta = site.slab.basis.code.punching.beta(junction_of(site))
    compare("β − 1", "", beta.value - 1, 0.7 * 300 * u / W, 0.01)


def test_a_load_near_a_wall_shears_the_slab_towards_it():
    """A load P at a from a hinged edge gives it P · a / (π · (a² + y²)). Here is the mean of that over 1 m."""
    load = {"type": "point", "value_kN": 200, "at_mm": (750, 3000)}
    plate = on_lines(rectangle(0, 0, 7000, 6000), 250, (1, 3), loads=[load])
    found = detailed(alone(plate, code="ec2-de", service={"check_deflection": False}))
    expected = 2 * 270 / pi * atan(500 / 650) + found.values["q_d_kN_m2"] * (3.4 - 0.32)
    assert max(c.demand for c in found.checks if c.name.startswith("Shear")) == approx(expected, rel=0.1)
