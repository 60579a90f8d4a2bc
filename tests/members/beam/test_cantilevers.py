"""A cantilever's deflection, against closed forms for members too lightly loaded to crack."""

import pytest
from pytest import approx

from detailing.model import Settings
from detailing.pipeline.tasks import prepare
from tests.buildings import beam, building_of, column
from tests.members.beam.beams import designed, designed_in, line, on_bearings, point
from tests.members.cross_sections import rectangle
from tests.verification import sources
from tests.verification.evidence import compare, example

NAME = "Long-term deflection, cantilever"
SERVICE = {"creep": 2, "shrinkage_per_mille": 0}
STIFFNESS = 32_837 / 3 * 300 * 600**3 / 12


@pytest.mark.parametrize(
    ("side", "braced", "turning"), [(1, True, 0.25), (-1, True, 0.25), (1, None, 1), (-1, False, 1)]
)
def test_the_column_that_clamps_a_cantilever_turns(side, braced, turning):
    """By M·h/(4·EI) if it is held against sway; if not, by M·h/EI on its fixed foot. Bars stiffen the beam."""
    members = column("C", (0, 0), (0, 3000), (300, 300)), beam("B", (-150 * side, 0), (2000 * side, 0))
    settings = Settings(code="ec2", service=SERVICE, stability={"braced": braced})
    result = designed_in(building_of(*members, settings=settings))
    own = 4.5 * 2000**4 / (8 * STIFFNESS)
    turned = turning * 4.5 * 2000**2 / 2 * 3000 / (32_837 / 3 * 300**4 / 12) * 2000
    assert result.check(NAME).demand == approx(0.93 * (own + turned), rel=0.07)


@pytest.mark.parametrize(
    ("load", "storeys", "braced", "withheld"),
    [(0.1, 1, None, False), (10, 1, None, True), (0.1, 2, None, False), (10, 2, None, True), (10, 2, True, False)],
)
def test_no_verdict_is_given_on_a_free_column_that_cracks(load, storeys, braced, withheld):
    """9 kNm stretch the column with 2 MPa, and 29 kNm with 6 MPa."""
    columns = [column(f"C{n}", (0, 0), (3000 * n, 3000 * n + 3000), (300, 300)) for n in range(storeys)]
    members = *columns, beam("B", (0, -150), (0, 2000), loads=[line(load)])
    forces = prepare(building_of(*members, settings=Settings(stability={"braced": braced}))).forces
    assert ("stands free" in forces.unchecked.get("B", "")) == withheld


@example("beams", "Deflection of an overhang", sources.STATICS)
def test_a_cantilever_turns_with_its_back_span():
    """An uncracked beam of 300 × 600 mm with a span of 2 m and an overhang of 2.5 m, under 5.5 kN/m with φ = 2. The
    closed form leaves out the bars, which stiffen it.
    """
    member = on_bearings([2000], rectangle(300, 600), line(1), bearing=100, overhangs=(None, 2500))
    tip = 5.5 * 2500 * (3 * 2500**3 + 4 * 2500**2 * 2000 - 2000**3) / (24 * STIFFNESS)
    compare(
        "deflection of the tip", "mm", designed(member, "ec2", service=SERVICE).check(NAME).demand, tip, (-0.135, 0)
    )


def test_no_minimum_reinforcement_is_asked_in_the_cover_of_a_loaded_tip():
    member = on_bearings([5000], rectangle(300, 600), point(80, 6450), overhangs=(None, 1200))
    assert designed(member).failing == []


def test_corner_bars_are_sized_for_a_load_from_the_side():
    found = designed(on_bearings([3000], rectangle(300, 500), point(75, 1750, direction="y", factored=True)))
    assert found.failing == []
    # M = P · l / 4 on a lever arm of at most the width, shared by two corners.
    corners = [bars for bars in found.cage.bars if bars.role in ("top", "bottom") and "through" in bars.name]
    assert corners and all(bars.area * 435 >= 75e3 * 3000 / 4 / 300 / 2 for bars in corners)
