"""Slabs against published tables, series and statics."""

import numpy as np
import pytest
import shapely
from pytest import approx

from detailing.analysis.floors import load_patterns, mesh
from detailing.analysis.floors.model import Place, Plate
from detailing.model import Slab
from tests.analysis.solving import BARE, E, Solved, across, area, in_model, line, point, service, solved, with_poisson
from tests.buildings import building_of, column, flat_slab, rectangle, slab, wall
from tests.verification import sources
from tests.verification.evidence import compare, example

Q = 0.01
RIGIDITY = E * 200**3 / 12


def on_four_sides(a, b, *loads, kind="pinned"):
    corners = rectangle(0, 0, a, b)
    supports = [{"at_mm": corners[k - 1], "to_mm": corners[k], "type": kind} for k in range(4)]
    plate = slab("S", (0, 0, a, b), thickness=200, loads=loads, supports=supports, **BARE)
    return with_poisson(building_of(plate), 0.3)


def nearest(nodes, x, y):
    return np.hypot(*(nodes - (x, y)).T).argmin()


@example("analysis", "Simply supported plate", sources.TIMOSHENKO)
@pytest.mark.parametrize(
    ("ratio", "deflection", "short", "long"),
    [(1, 0.00406, 0.0479, 0.0479), (1.5, 0.00772, 0.0812, 0.0498), (2, 0.01013, 0.1017, 0.0464)],
)
def test_simply_supported_plate(ratio, deflection, short, long):
    """Even load, ν = 0.3, corners held down, and a short side a of 6 m. The mesh is the usual one."""
    result = on_four_sides(6000, 6000 * ratio, area(10))
    nodes, moments = in_model(result, "S")
    found = moments[nearest(nodes, 3000, 3000 * ratio), :2] / (Q * 6000**2)
    compare([f"m_{way}, b/a = {ratio}" for way in "xy"], "q a²", found, [short, long], 0.015)
    found = service(result["S"].deflection).max() * RIGIDITY / 0.91 / (Q * 6000**4)
    compare(f"w, b/a = {ratio}", "q a⁴/D", found, deflection, 0.015)


@example("analysis", "Patch load on a plate", sources.closed_form("Navier's double series"))
def test_patch_load_against_navier_everywhere():
    """A simply supported plate of 6 × 8 m, with 10 kN/m² on 3.2 × 3.6 m off its centre. ν = 0.3."""
    a, b, (x0, y0, x1, y1) = 6000, 8000, (1100, 1300, 4300, 4900)
    nodes, moments = in_model(on_four_sides(a, b, area(10, outline_mm=rectangle(x0, y0, x1, y1))), "S")
    m, n = (np.arange(1, 60) * np.pi / a)[:, None, None], (np.arange(1, 60) * np.pi / b)[None, :, None]
    load = 4 * Q / (a * b * m * n) * (np.cos(m * x0) - np.cos(m * x1)) * (np.cos(n * y0) - np.cos(n * y1))
    w, (x, y) = load / (m**2 + n**2) ** 2, nodes.T
    waves, twists = w * np.sin(m * x) * np.sin(n * y), -0.7 * w * m * n * np.cos(m * x) * np.cos(n * y)
    exact = np.array([(m**2 + 0.3 * n**2) * waves, (n**2 + 0.3 * m**2) * waves, twists]).sum(axis=(1, 2)).T
    error = np.sqrt(((moments - exact) ** 2).mean())
    compare("root mean square error over all nodes", "kNm/m", error / 1e3, 0, 0.02, of=exact.max() / 1e3)
    compare(["greatest m_x", "greatest m_y"], "kNm/m", moments.max(0)[:2] / 1e3, exact.max(0)[:2] / 1e3, 0.02)


@example("analysis", "Plate over two spans", sources.STATICS)
@pytest.mark.parametrize("overhang", [0, 60, 100, 400])
def test_two_spans_in_cylindrical_bending(overhang):
    """Two spans of 6 m under 10 kN/m², with ν = 0. The plate passes its outer supports by 0 to 400 mm, which changes
    the mesh; the expected figures leave that overhang out.
    """
    supports = [{"at_mm": (x, 0), "to_mm": (x, 7000)} for x in (0, 6000, 12_000)]
    plate = slab("S", (-overhang, 0, 12_000 + overhang, 7000), loads=[area(10)], supports=supports, **BARE)
    result = with_poisson(building_of(plate), 0)
    nodes, moments = in_model(result, "S")
    compare("m over the support", "kNm/m", moments[:, 0].min() / 1e3, -10 * 6**2 / 8, 0.03)
    compare("m in the span", "kNm/m", moments[:, 0].max() / 1e3, 9 / 128 * 10 * 6**2, 0.03)
    x = nodes[result["S"].triangles, 0].mean(axis=1)
    beside = (x > 5500) & (x < 6000)
    shear = np.hypot(*service(result["S"].shears)[beside].T)
    compare("mean v within 500 mm of the support", "kN/m", shear.mean(), (Q * x[beside] - 22.5).mean(), 0.04)


def test_flat_slab_carries_the_static_moment_across_each_cut():
    result = Solved(flat_slab(3, 2))
    forces, field = result["S1"], result.part("S1")
    places = np.array([field.frame.plan_to_model(c.plan).centroid.x for c in field.supports])
    reactions, pressure = service(forces.reactions), service(forces.pressure).mean()
    for x in (2900.5, 9100.5):
        left = places < x
        held = reactions[left, 0] @ (x - places[left]) - (reactions[left, 1:] @ field.frame.axes[:2, 0]).sum()
        assert across(result, "S1", x) == approx(held - pressure * 12_400 * (x + 200) ** 2 / 2, rel=0.025)
    assert service(forces.bearing).sum() == approx(reactions[:, 0].sum())


def test_sharing_patterns_between_far_bays_loses_little(monkeypatch):
    building = flat_slab(6, 5, span=(5000, 5000))
    shared = Solved(building)["S1"].moments
    monkeypatch.setattr(load_patterns, "MOST_PATTERNS", 99)
    every = Solved(building)["S1"].moments
    assert [sum("bay" in name for name in one.cases.names) for one in (shared, every)] == [16, 30]
    assert np.abs(np.subtract(shared.envelope(), every.envelope())).max() < 0.03 * every.envelope()[1].max()


def test_strip_with_a_wall_on_it_is_exact():
    strip = {"length_mm": 5000, "supports": [{"at_mm": 0}, {"at_mm": 5000}]}
    load = line(50, from_mm=1500, factored=True)
    forces = solved(Slab(id="S", thickness_mm=240, finishes_kN_m2=0.66, imposed_kN_m2=2, strip=strip, loads=[load]))[
        "S"
    ]
    q = 1.35 * 6.66 + 1.5 * 2
    left = 2500 * q + 35_000
    assert forces.reactions.total()[:, 0] == approx([left, 2500 * q + 15_000])
    assert forces.moments.total().max(axis=0) == approx([left * 1.5 - q * 1125, 0, 0])
    assert forces.shears.magnitude().max() == approx(left / 1000)


@example("analysis", "Point load on a ground slab", sources.closed_form("Hertz's floating plate"))
def test_point_load_on_a_ground_slab_sinks_as_hertz_found():
    """100 kN in the middle of a slab of 12 × 12 m and 200 mm, on k = 20 000 kN/m³: w = P / (8 √(k D))."""
    plate = slab("S", (0, 0, 12_000, 12_000), 0, 200, on_ground=True, loads=[point(100, (6000, 6000))], **BARE)
    result = solved(plate)
    expected = 100e3 / (8 * np.sqrt(0.02 * RIGIDITY / 0.96))
    compare("soil pressure", "kN/m²", 1e3 * service(result["S"].soil).max(), 1e3 * 0.02 * expected, 0.05)
    assert result.forces.reactions == approx(135e3)


def test_corners_lift_off_masonry_that_nothing_weighs_down():
    corners = rectangle(0, 0, 6000, 6000)
    walls = [wall(f"W{k}", corners[k - 1], corners[k], (0, 2800), material="masonry") for k in range(4)]
    result = solved(slab("S", (-100, -100, 6100, 6100), thickness=200, loads=[area(10)], **BARE), *walls)
    assert service(result["S"].bearing).min() > -0.005 * Q * 6000**2
    # Held down, the moment would be 0.0442 q a²; with no twisting at all, 0.077.
    assert 1.04 * 0.0442 < service(result["S"].moments)[:, 0].max() / (Q * 6000**2) < 0.06


def test_slab_balanced_on_one_line_is_a_mechanism_and_still_weighs():
    rocking = slab("R", (0, 0, 4000, 4000), supports=[{"at_mm": (2000, 0), "to_mm": (2000, 4000)}])
    sound = slab("S", (9000, 0, 13_000, 4000), supports=[{"at_mm": (x, 0), "to_mm": (x, 4000)} for x in (9100, 12_900)])
    result = solved(rocking, sound)
    assert "mechanism" in {**result.structure.skipped, **result.forces.unsolved}.get(result.part("R").id)
    assert list(result.forces.parts) == [result.part("S").id]
    assert result.forces.reactions == approx(result.forces.applied, rel=1e-5)


def test_slab_too_large_for_a_fine_mesh_is_unsolved_and_still_weighs(monkeypatch):
    monkeypatch.setattr(mesh, "MOST_NODES", 150)
    result = Solved(flat_slab(2, 2))
    assert "too large" in result.forces.unsolved[result.part("S1").id]
    assert result.forces.reactions == approx(result.forces.applied)


@pytest.mark.parametrize("seed", range(12))
def test_mesh_survives_slivers_and_lines_that_nearly_coincide(seed):
    pick = np.random.default_rng(seed)

    def near(value):
        return value + pick.choice([0, 0.001, 0.4, 3, 17, 45, 90]) * pick.choice([-1, 1])

    left = shapely.Polygon([(0, 0), (near(5000), near(0)), (near(5000), 7000), (near(0), near(7000))])
    right = shapely.box(5000, near(0), 9000, near(7000)).difference(left)
    hole = shapely.Point(near(1000), near(1000)).buffer(1000)
    places = (0, 100, 5000, 5000, 9000)
    lines = [shapely.LineString([(near(x), near(0)), (near(x), near(7000))]) for x in places]
    lines += [shapely.LineString([(near(0), near(y)), (near(9000), near(y + 200))]) for y in (0, 3500, 3500)]
    posts = (shapely.Point(near(5000), near(3500)).buffer(200), shapely.box(8700, 6700, near(9000), 7000))
    plate = Plate(Place(), (left.difference(hole), right), (1, 2), tuple(lines), posts, 400)
    meshed = mesh.mesh_plate(plate)
    triangles = shapely.polygons(meshed.nodes[meshed.triangles])
    assert shapely.area(triangles).sum() == approx(shapely.union_all(plate.panels).area, rel=0.005)
    assert shapely.is_ccw(shapely.get_exterior_ring(triangles)).all()
    assert (4 * shapely.area(triangles) / shapely.length(triangles)).min() > 2


def test_slab_on_a_single_column_bends_it():
    result = solved(slab("S", (-1000, -1500, 3000, 1500), loads=[area(10)], **BARE), column("C", (0, 0)))
    force, *moments = service(result["C"].lifts[0].actions)[1]
    assert (force, np.hypot(*moments)) == approx((120e3, 120e6), rel=1e-4)
