"""Wind, earthquake and earth pressure against published examples and an independent model."""

import numpy as np
import pytest

from detailing.analysis.lateral.earthquake import lateral_forces
from detailing.analysis.lateral.modes import independent_parts, modes_of
from detailing.codes import design_code
from detailing.model import Footing, Settings
from tests.analysis.solving import Solved
from tests.buildings import building_of, rectangle, slab, wall
from tests.verification import sources
from tests.verification.evidence import compare, example
from tests.verification.models import vibration

EN = design_code("ec2")
_SUITE = "Read second-hand, as quoted in a public test suite."
GOLLOB = sources.Source(
    "published",
    "S. Gollob and P. Gitz, Beispielsammlung Baudynamik (2023), github.com/PascalGitz/Beispielsammlung",
    "Read from a summary of its stored output.",
)


def published(text):
    return sources.Source("published", text, _SUITE)


@example("actions", "Peak pressure of the wind", published("JRC, Actions on a six storey building (2008), p. 8"))
@pytest.mark.parametrize(("terrain", "direction", "expected"), [("III", 1.0, 0.81), ("I", 0.8, 0.939)])
def test_the_peak_pressure_at_the_top_of_a_building(terrain, direction, expected):
    """At 22 m, with a basic velocity of 24 m/s. Towards the lake, c_dir² = 0.8."""
    site = EN.wind.site(direction * 1.25 * 24**2 / 2e3, terrain)
    compare(f"q_p, terrain {terrain}", "kN/m²", 1e3 * EN.wind.peak_pressure(site, 22_000), expected, 0.005)


@example("actions", "Lateral force method", published("JRC report EUR 25204 (2012), pp. 29 and 49"))
@pytest.mark.parametrize(
    ("period", "base", "forces"),
    [(0.92, 2676, (162, 276, 394, 512, 630, 703)), (0.68, 3621, (220, 373, 533, 692, 852, 951))],
)
def test_the_storey_forces_of_a_building_of_six_storeys(period, base, forces):
    """2362 t on ground B, with a_g = 0.25·g. The settings refuse its q of 3, so it is put into the spectrum."""
    spectrum = EN.earthquake.spectrum(0.25 * 9.81, "B", None, 1.5, "B")._replace(q=3)
    weights, heights = 9810 * np.array([408, 396, 396, 396, 396, 372]), np.arange(4, 20, 3)
    found = lateral_forces(spectrum, period, weights, heights) * EN.earthquake.correction(spectrum, period, 6) / 1e3
    compare(f"F_b, T = {period} s", "kN", found.sum(), base, 0.006)
    compare(f"F_i, T = {period} s", "kN", found, forces, 0.006)


@example("actions", "Ordinates of the spectrum", published("Notebook to the streng library"))
@pytest.mark.parametrize(("q", "expected"), [(1, 0.72), (3.9, 0.185)])
def test_the_end_of_the_plateau(q, expected):
    """Type 1, ground B, a_g = 0.24·g and T = 0.5 s."""
    spectrum = EN.earthquake.spectrum(0.24 * 9.81, "B", None, 1.5, "B")._replace(q=q)
    compare(f"S_d / g, q = {q}", "", spectrum.at(0.5) / 9810, expected, 0.005)


@example("actions", "Periods of a wall building", GOLLOB.at("ekv_03"))
@pytest.mark.parametrize(("inertia", "expected"), [(28.27, 0.97), (14.89, 1.34)])
def test_the_first_period_of_a_cantilever_with_six_masses(inertia, expected):
    """Storeys of 3.105 m and 1278 t; E = 27 GPa, cracked to 30 %. The cantilever's flexibility is given."""
    z = 3105 * np.arange(1, 7)
    low, high = np.minimum.outer(z, z), np.maximum.outer(z, z)
    modes = modes_of(low**2 * (3 * high - low) / (6 * 0.3 * 27_000 * inertia * 1e12), np.full(6, 1278.0))
    compare(f"T₁, I = {inertia} m⁴", "s", modes.periods[0], expected, 0.005)


@example("actions", "Combination of modes", published("A. K. Chopra, Dynamics of Structures, 5th ed., 13.8.2"))
def test_the_base_shear_of_a_shear_building():
    """Five storeys of 45 t and 5482 kN/m, with given spectral displacements. The book's figure is by SRSS."""
    modes = modes_of(np.minimum.outer(*[np.arange(1, 6)] * 2) / 5482, np.full(5, 45.0))
    accelerations = (2 * np.pi / modes.periods) ** 2 * [136.49, 65.57, 38.23, 22.27, 16.57]
    shears = modes.forces(np.ones(5), accelerations).sum(axis=0)[None]
    compare("V_b, SRSS", "kN", independent_parts(shears, np.eye(5)) / 1e3, 291.222, 0.005)
    compare("V_b, CQC", "kN", independent_parts(shears, modes.correlation(0.05)) / 1e3, 291.222, (0, 0.01))


@example("actions", "Centre of stiffness and design eccentricity", GOLLOB.at("ekv_01"))
def test_the_design_eccentricity_of_a_floor_on_four_walls():
    """A floor of 20 × 15 m on walls 300 mm thick, by SIA's lateral forces with e_d = 1.5·e + 0.05·b. The source
    shares by second moments of area, so the walls are 30 m high here. They weigh nothing, and the floor is thin.
    Along y the product finds the plan too irregular for this method, and uses the spectrum.
    """
    lines = {
        "1": ((-6000, 7500), (-2000, 7500)),
        "2": ((3000, -7500), (6000, -7500)),
        "3": ((-6000, -2500), (-6000, 2500)),
        "4": ((10_000, 4500), (10_000, 7500)),
    }
    walls = [wall(key, *ends, (0, 30_000), 300, weight_kN_m3=0) for key, ends in lines.items()]
    floor = slab("S", (-10_000, -7500, 10_000, 7500), 30_000, 60, weight_kN_m3=0, finishes_kN_m2=0.1, imposed_kN_m2=0)
    earthquake = {"zone": "Z2", "ground": "D", "method": "lateral-force"}
    settings = Settings.model_validate({"earthquake": earthquake, "wind": {"apply": False}})
    lateral = Solved(building_of(*walls, floor, settings=settings)).forces.lateral
    compare(["x_S", "y_S"], "m", lateral.levels[0].stiffness_centre / 1e3, (-3.15, 3.04), margin=0.15)
    (level,), along_x = lateral.levels, lateral.actions[0]
    arm = level.stiffness_centre[1] - level.mass_centre[1] + along_x.torques[0] / along_x.shears[0]
    compare("e_d, force along x", "m", arm / 1e3, 5.31, 0.04)


@example("actions", "Irregular buildings", sources.independent("PyNite, with shells of 375 mm; stored"), spread=True)
@pytest.mark.parametrize("name", vibration.IRREGULAR)
def test_periods_and_base_shears_of_irregular_buildings(name):
    """Four storeys of walls, columns and flat slabs, in zone Z3b on ground D with q = 2 and half the stiffness. The
    peer has a mass at each node, and combines 30 modes by CQC. The period is that of the mode with the most mass.
    `python -m tests.verification.models.vibration` calculates its figures.
    """
    actions = Solved(vibration.irregular(name)).forces.lateral.actions[2:]
    for action, (period, shear) in zip(actions, vibration.STORED[name], strict=True):
        compare(f"T, {name}, along {action.direction}", "s", action.period, period, 0.05)
        compare(f"V, {name}, along {action.direction}", "kN", action.base_shear / 1e3, shear, 0.05)


@example("actions", "Cantilever retaining wall", published("JRC85029, Eurocode 7 worked examples (2013), annex A.4"))
def test_the_actions_on_the_base_of_a_retaining_wall():
    """A stem of 6 × 0.7 m on a base of 3.9 × 0.8 m with a toe of 0.95 m. The fill of 19 kN/m³ and φ = 32.5° rises at
    20°, under 5 kN/m². The source leaves the surcharge off the heel, so only the permanent part of N is compared.
    """
    stem = wall("W", (0, 0), (10_000, 0), (0, 6000), 700, backfill={"side": "heel", "slope_deg": 20})
    base = Footing(id="F", outline_mm=rectangle(0, -1300, 10_000, 2600), thickness_mm=800)
    settings = Settings.model_validate({"code": "ec2", "soil": {"weight_kN_m3": 19, "friction_angle_deg": 32.5}})
    forces = Solved(building_of(stem, base, settings=settings))["F"]
    compare("H_k", "kN/m", forces.horizontal.magnitude("characteristic")[1] / 1e4, 202, 0.005)
    compare("H_Ed", "kN/m", forces.horizontal.magnitude()[1] / 1e4, 274.6, 0.005)
    weight = forces.actions.total("permanent")[:, 0].sum() + forces.own_weight.total("permanent")
    compare("N_Gk", "kN/m", weight / 1e4, 530.5 - 13.9 * np.sin(np.radians(20)), 0.005)


@example("actions", "Restraint of a thick raft", published("A specification note after Schneider, Bautabellen"))
def test_the_steel_for_restraint_of_a_thick_raft():
    """1300 mm of C30/37 with 0.8·f_ctm, at the example's steel stress of 202.7 MPa. The product takes f_ctm as at least
    3.0 MPa. It does not use the annex's easier rule for thick members, by which the example needs 2744 mm²/m.
    """
    code = design_code("ec2-de", {"restraint_strength_ratio": 0.8, "internal_restraint": 1})
    concrete, steel = code.materials.concrete("C30/37"), code.materials.steel("B500B")
    least = code.service.crack_min_steel(concrete, steel, 1000 * 1300, 1300, 20, "XC3", tension=True)
    compare("a_s of each face", "mm²/m", least.value / 2 * least.inputs["σ_s"] / 202.7, 3716, (0, 0.04))
