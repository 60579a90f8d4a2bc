"""Sloping beams and roofs push their supports apart, and groundwater lifts rafts off their soil."""

import numpy as np
import pytest
from Pynite import FEModel3D
from pytest import approx

from detailing import detail
from detailing.model import Beam, Settings
from detailing.units import KN, KNM
from tests.analysis.solving import WEIGHTLESS, E, line, point, service, single, solved
from tests.buildings import building_of, column, slab, wall
from tests.safety.marked import unchecked

SECTION = {"shape": "rectangle", "width_mm": 300, "height_mm": 600}


def rafter(key, start, end, **more):
    return Beam(id=key, start_mm=start, end_mm=end, section=SECTION, **{"loads": [line(20)], **WEIGHTLESS, **more})


def test_a_sloping_beam_has_the_moment_of_its_plan_and_the_axial_part_of_its_reactions():
    """20 kN/m along 5 m, over a run of 4 m and a rise of 3 m."""
    forces = solved(rafter("B", (0, 0, 0), (4000, 0, 3000), supports=[{"at_mm": 0}, {"at_mm": 5000}]))["B"]
    assert service(forces.moment).max() == approx(100 * KN * 4000 / 8, rel=1e-3)
    assert service(forces.shear).max() == approx(50 * KN * 0.8, rel=1e-3)
    assert np.abs(service(forces.axial)).max() == approx(50 * KN * 0.6, rel=1e-2)


@pytest.mark.parametrize("rise", [500, 2000, 3500])
def test_a_pitched_portal_against_pynite(rise):
    rafters = [rafter(f"B{x}", (x, 0, 4000), (5000, 0, 4000 + rise)) for x in (0, 10_000)]
    result = solved(*rafters, *(column(f"C{x}", (x, 0), (0, 4000), (400, 400), **WEIGHTLESS) for x in (0, 10_000)))

    peer = FEModel3D()
    peer.add_material("concrete", E, E / 2.4, 0.2, 0)
    for number, (x, y) in enumerate([(0, 0), (0, 4000), (5000, 4000 + rise), (10_000, 4000), (10_000, 0)]):
        peer.add_node(f"N{number}", x, y, 0)
    for number, (b, h) in enumerate([(400, 400), (300, 600), (300, 600), (400, 400)]):
        peer.add_section(f"S{number}", b * h, h * b**3 / 12, b * h**3 / 12, 1e9)
        peer.add_member(f"M{number}", f"N{number}", f"N{number + 1}", "concrete", f"S{number}")
    for number in (1, 2):
        peer.add_member_dist_load(f"M{number}", "FY", -20, -20)
        peer.def_support(f"N{4 * number - 4}", *[True] * 6)
    peer.analyze_linear()

    post, beam, forces = peer.members["M0"], peer.members["M1"], result["B0"]
    ends = np.abs(np.interp([0, 4000], result.part("C0").lifts[0].z, service(result["C0"].lifts[0].actions)[:, 1]))
    assert ends == approx([abs(post.moment("Mz", z)) for z in (0, 4000)], rel=0.03)
    assert -service(forces.moment).min() == approx(ends[1], rel=0.03)
    assert service(forces.moment).max() == approx(-beam.min_moment("Mz"), abs=0.05 * ends[1])
    assert service(forces.axial).max() == approx(beam.max_axial(), rel=0.04)
    assert unchecked(result) == {"B0", "B10000"}, "no bars are made for the ridge"


PLANES = [
    slab(f"R{y}", (0, y, 6000, y + 2500), 3150, 150, rise=(0, rise), cannot_design="It slopes.", role="load")
    for y, rise in ((0, 0.5), (2500, -0.5))
]


@pytest.mark.parametrize("ridge_wall", [False, True])
def test_a_gable_roof_pushes_its_eaves_as_a_three_hinged_arch(ridge_wall):
    """Each plane weighs 56.25 kN, 1.2 m inside the outer half of a wall, which lies 1.225 m under the ridge."""
    walls = [wall("V", (0, 100), (6000, 100)), wall("W", (0, 4900), (6000, 4900))]
    result = solved(*walls, *PLANES, *[wall("X", (0, 2500), (6000, 2500), (0, 4250))] * ridge_wall)
    moment = result["V"].foot.total("permanent")[:, 1] @ np.diff(result["V"].edges)
    assert abs(moment) / KNM == approx(0 if ridge_wall else 56.25 * 1.2 / 1.225 * 3, rel=0.03, abs=3)
    assert not result.forces.unchecked


def test_a_hipped_roof_closes_in_itself():
    corners = [(0, 0), (6000, 0), (6000, 6000), (0, 6000)]
    sides = list(zip(corners, np.roll(corners, -1, axis=0).tolist(), strict=True))
    planes = [
        PLANES[0].model_copy(update={"id": f"R{a}", "outline_mm": (a, tuple(b), (3000, 3000)), "rise": rise})
        for (a, b), rise in zip(sides, [(0, 0.5), (-0.5, 0), (0, -0.5), (0.5, 0)], strict=True)
    ]
    result = solved(*(wall(f"W{k}", a, tuple(b)) for k, (a, b) in enumerate(sides)), *planes)
    assert abs(result["W0"].foot.total("permanent")[:, 1] @ np.diff(result["W0"].edges)) < 3 * KNM
    assert any("tie the eaves" in text for text in result.forces.assumptions)


def test_a_raft_spans_between_its_walls_where_the_water_lifts_it():
    """Against finite differences for a beam on springs that take no tension, under 0.8 G and 1.35 × 25 kN/m²."""
    walls = [wall(f"W{x}", (x, 0), (x, 2000), loads=[line(400)], material="masonry", **WEIGHTLESS) for x in (0, 6000)]
    raft = slab("R", (-1000, 0, 7000, 2000), 0, 300, finishes_kN_m2=0, imposed_kN_m2=0, on_ground=True)
    settings = {"soil": {"terrain_mm": 0, "water_mm": 2200, "bedding_kN_m3": 3e4}, "wind": {"apply": False}}
    result = solved(*walls, raft, settings=Settings.model_validate(settings))

    curvature, widths = np.diff(np.eye(81), 2, axis=0) / 100**2, np.convolve(np.full(80, 100), [0.5, 0.5])
    loads, rigidity, sinking = (0.8 * 7.5e-3 - 1.35 * 25e-3) * widths, E * 300**3 / 12, np.ones(81)
    loads[[10, 70]] += 0.8 * 400
    for _ in range(20):
        stiffness = 100 * rigidity * curvature.T @ curvature + np.diag(0.03 * widths * (sinking > 0))
        sinking = np.linalg.solve(stiffness, loads)
    assert sinking[40] < 0
    forces = result["R"]
    factors = [{"water": 1.35, "self_weight": 0.8, "permanent": 0.8}.get(n, 0) for n in forces.moments.cases.names]
    hogging = -np.tensordot(factors, forces.moments.values, 1)[:, :2].min()
    assert hogging == approx(rigidity * (curvature @ sinking).max(), rel=0.03)
    assert forces.soil.envelope()[0].min() > -1e-3
    assert result.forces.reactions == approx(result.forces.applied)


@pytest.mark.parametrize("load", [150, 1200])
def test_the_level_legs_of_the_stirrups_carry_sideways_shear(load):
    """At 45°, a lever of 184 mm and a web of 600 mm crush under 0.55 × 20 × 600 × 184 / 2 = 607 kN."""
    beam = single(3000, [0, 3000], point(load, 400, direction="y", factored=True), weight_kN_m3=25)
    checks = {check.name: check for check in detail(building_of(beam)).members[0].checks}
    assert checks["Web crushing with sideways shear"].utilisation == approx(load * 2600 / 3000 / 607, abs=0.04)
    if load == 150:
        assert checks["Closed stirrups for torsion"].holds and checks["Stirrup spacing for torsion"].demand <= 184
