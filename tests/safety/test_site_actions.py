"""Groundwater, earthquake and altitude where a review found them missing."""

import numpy as np
import pytest
from pytest import approx

from detailing import detail
from detailing.codes import design_code
from detailing.model import Settings
from detailing.units import KN
from tests.analysis.solving import BARE, WEIGHTLESS, line, solved
from tests.buildings import building_of, column, pad, rectangle, slab, wall
from tests.safety.marked import unchecked


def site(**settings):
    return {"settings": Settings.model_validate({"wind": {"apply": False}, **settings})}


@pytest.mark.parametrize(("level", "depth"), [(500, 0.5), (-200, 0.3)])
def test_a_pad_is_lighter_by_the_water_that_it_displaces(level, depth):
    forces = solved(column("C", (0, 0)), pad("F", (0, 0), 2000, 0, 500), **site(soil={"water_mm": level}))["F"]
    assert forces.actions.values[forces.actions.cases.names.index("water"), :, 0].sum() == approx(-10 * KN * 4 * depth)


@pytest.mark.parametrize("thickness", [150, 400])
def test_a_slab_that_lies_on_footings_floats_alone(thickness):
    walls = [wall(f"W{x}", (x, -500), (x, 4500), loads=[line(300)]) for x in (0, 6000)]
    strips = [
        pad(f"F{x}", (x, 2000)).model_copy(update={"outline_mm": rectangle(x - 600, -500, x + 600, 4500)})
        for x in (0, 6000)
    ]
    floor = slab("S", (300, 0, 5700, 4000), thickness, thickness, finishes_kN_m2=0, on_ground=True)
    result = solved(*walls, *strips, floor, **site(soil={"water_mm": 800}))
    (check,) = result.forces.floating
    assert check.criterion.utilisation == approx(1.05 * 8 / (0.9 * 25 * thickness / 1000), rel=0.01)
    assert ("S" in unchecked(result)) == (thickness == 150)


def test_a_raft_that_nearly_floats_still_gets_a_verdict():
    walls = [wall(f"W{x}", (x, 0), (x, 2000), loads=[line(100)], **WEIGHTLESS) for x in (0, 6000)]
    raft = slab("R", (-1000, 0, 7000, 2000), 0, 300, finishes_kN_m2=0, on_ground=True)
    result = solved(*walls, raft, **site(soil={"water_mm": 2200}))
    assert result.forces.floating[0].criterion.utilisation == approx(1.05 * 25 / (0.9 * 32.5), rel=0.01)
    assert "R" not in unchecked(result)
    # Clear of the soil, the span carries the design water less at most the design weight; the toes relieve it.
    assert -result["R"].moments.envelope()[0].min() / KN > (1.35 * 25 - 1.35 * 7.5) * 6**2 / 8 - 1.35 * 100 * 0.5


def shaken(code):
    """Two walls on short strips, and a thick floor on four columns that holds them back."""
    walls = [wall(f"W{y}", (2000, y), (4000, y), (0, 3000)) for y in (0, 5000)]
    corners = [(x, y) for x in (0, 6000) for y in (0, 5000)]
    posts = [part for at in corners for part in (column(f"C{at}", at), pad(f"F{at}", at, 1200))]
    strips = [pad(f"G{y}", (3000, y), 2200) for y in (0, 5000)]
    floor = slab("S", (-200, -200, 6200, 5200), 3000, 400, **{**BARE, "finishes_kN_m2": 10})
    quake = {"acceleration_m_s2": 1.0, "ground": "A"}
    return solved(*walls, *posts, *strips, floor, **site(code=code, earthquake=quake))


def test_a_wall_keeps_its_moment_where_the_soil_is_firm():
    """A stiff wall fixed at its foot takes nearly half the base shear, at a lever of half the storey or more."""
    result = shaken("ec2")
    shear, forces = result.forces.lateral.actions[0].base_shear, result["W0"]
    arms = np.diff(forces.edges) * ((forces.edges[1:] + forces.edges[:-1]) / 2 - forces.edges[[0, -1]].mean())
    moments = dict(zip(forces.foot.cases.names, np.abs(forces.foot.values[..., 0] @ arms), strict=True))
    assert 0.9 * shear / 2 * 1500 < moments["earthquake ±x on firm soil"] < shear / 2 * 3000
    assert moments["earthquake ±x"] < 0.7 * moments["earthquake ±x on firm soil"]
    assert not result.forces.at_supports


def test_sia_overturns_a_footing_with_the_elastic_earthquake():
    result = shaken("sia262")
    (check,) = (check.criterion for check in result.forces.at_supports if result.part("G0").id in check.parts)
    shear, forces = result.forces.lateral.actions[0].base_shear, result["G0"]
    weight = forces.actions.total("permanent")[:, 0].sum() + forces.own_weight.total("permanent")
    assert 0.6 < check.demand.value / (1.5 * shear / 2 * 3500) < 1.2
    assert check.limit == approx(weight * 1100, rel=0.15)


@pytest.mark.parametrize(("altitude", "factor"), [(None, 1), (800, 1), (1050, 1.25)])
def test_german_wind_grows_above_800_m(altitude, factor):
    assert design_code("ec2-de").wind.site(0.39, None, altitude).reference == approx(0.39e-3 * factor)


@pytest.mark.parametrize(("width", "is_beam"), [(1000, False), (4000, True)])
def test_a_slender_lintel_is_a_beam_in_a_fire(width, is_beam):
    """EN 1992-1-2 Table 5.5 asks 65 mm of a beam of 200 mm for R120, and Table 5.4 at most 35 mm of a wall."""
    pierced = wall("W", (0, 0), (7000, 0), openings_mm=[rectangle(1500, 0, 1500 + width, 2400)], loads=[line(10)])
    (member,) = detail(building_of(pierced, **site(code="ec2", fire={"rating": "R120"}))).members
    (depth,) = (check.demand for check in member.checks if check.name == "Fire, axis distance")
    assert depth == 65 if is_beam else depth <= 35
