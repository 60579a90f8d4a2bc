"""Load paths that relieve one member must load another, and must not be found where they do not exist."""

import numpy as np
import pytest
from pytest import approx

from detailing.model import Slab
from detailing.units import KN, KNM
from tests.analysis.solving import BARE, WEIGHTLESS, E, Solved, line, point, service, solved
from tests.buildings import beam, changed, column, flat_slab, frame, pad, rectangle, slab, wall


def strapped(top, offset=600, size=(400, 600)):
    """1000 kN beside the middle of a pad, and a ground beam with its top at `top` to a column 6 m away."""
    posts = [
        column(name, (x, 0), (0, 4000), loads=[point(1000, 4000)], **WEIGHTLESS) for name, x in (("C", 0), ("D", 6000))
    ]
    pads = pad("F", (offset, 0), 1600), pad("G", (6000, 0))
    return solved(*posts, *pads, beam("B", (0, 0), (6000, 0), top, size, **WEIGHTLESS))


def on_pad(result, member):
    """The force, and its distance from the pad's middle."""
    n, *moments = service(result[member].actions).T
    return n.sum(), np.hypot(*(np.sum(moments, axis=1) + n @ result[member].points)) / n.sum()


@pytest.mark.parametrize("top", [500, 600, 900])
def test_a_strap_centres_the_pad_by_the_lever_rule(top):
    result = strapped(top)
    soil = 1000 * KN * 6 / 5.4
    force, offset = on_pad(result, "F")
    # The column and the soil keep some of the moment.
    assert force == approx(soil, rel=0.05) and offset < 0.25 * 600
    assert force + on_pad(result, "G")[0] == approx(2000 * KN)
    # The strap and the soil under the far pad balance the offset.
    assert np.abs(service(result["B"].shear)).max() == approx(force - 1000 * KN, rel=0.01)
    assert result.forces.reactions == approx(result.forces.applied)


def test_a_pad_and_its_column_share_the_moment_of_an_offset_by_their_stiffness():
    """It is held at the floor, 600 mm over its head and 5200 mm over the underside about which the pad tilts."""
    post = column("C", (0, 0), (0, 4000), loads=[point(1000, 4000)], **WEIGHTLESS)
    lid = beam("B", (-200, 0), (6000, 0), 4600, precast=True, supports=[{"at_mm": 6200}], **WEIGHTLESS)
    result = solved(post, pad("F", (300, 0), 1600), lid, settings={"stability": {"braced": True}})
    soil, shaft = 2 * 0.02 * 1600**4 / 12, 3 * E * 400**4 / 12 * 5200**2 / (4600**3 - 600**3)
    assert on_pad(result, "F") == approx((1000 * KN, 300 * soil / (soil + shaft)), rel=0.01)


def roof(name, bounds, rise):
    fields = {"top_mm": 3150, "thickness_mm": 150, "finishes_kN_m2": 0, "imposed_kN_m2": 0}
    return Slab(id=name, outline_mm=rectangle(*bounds), rise=rise, cannot_design="It slopes.", **fields)


GABLE = roof("R1", (0, 0, 6000, 2500), (0, 0.5)), roof("R2", (0, 2500, 6000, 5000), (0, -0.5))


def gained(more, member):
    """The permanent load in kN that reaches the supports of this member of a frame from further elements."""
    totals = (Solved(b)[member].reactions.total("permanent") for b in (changed(frame(1, 1), more), frame(1, 1)))
    return np.subtract(*(np.reshape(total, (len(total), -1))[:, 0].sum() for total in totals)) / KN


def test_a_gable_roof_bears_on_its_eaves():
    assert gained(GABLE, "S1") == approx(0, abs=0.01)
    assert Solved(changed(frame(1, 1), GABLE)).forces.reactions == approx(
        Solved(frame(1, 1)).forces.reactions + 1.35 * 30 * 3.75 * KN
    )


def test_a_beam_that_runs_in_under_a_flat_pitch_takes_none_of_it():
    pitch = roof("R1", (0, 0, 12_000, 2500), (0, 0.15)), roof("R2", (0, 2500, 12_000, 5000), (0, -0.15))
    spans = [Solved(changed(frame(2, 1), more))["BY1-1-0"].moment.total("permanent").max() for more in (pitch, ())]
    assert spans[0] == approx(spans[1], abs=3 * KNM)


def test_a_wall_under_the_ridge_takes_half_of_the_roof():
    ridge = wall("W", (0, 2500), (6000, 2500), (3000, 4250), **WEIGHTLESS)
    head = Solved(changed(frame(1, 1), [*GABLE, ridge]))["W"]
    assert service(head.head)[:, 0] @ np.diff(head.edges) == approx(30 * 3.75 * KN / 2, rel=0.2)


def test_a_roof_that_touches_along_one_edge_only_still_weighs_on_the_floor():
    assert gained([roof("R", (500, 1000, 5500, 4000), (0, 0.5))], "S1") == approx(15 * 3.75, rel=1e-3)


@pytest.mark.parametrize(
    ("end", "openings", "spared"),
    [(5100, (), True), (3000, (), False), (5100, (rectangle(2000, 0, 3000, 2100),), True)],
)
def test_a_wall_that_spans_from_wall_to_wall_spares_the_slab(end, openings, spared):
    """Alone, the slab would have 100 kN/m × 5² / 8 on its 6 m. Spared, even its peak is under half of that mean."""
    below = [wall(f"U{y}", (0, y), (6000, y), (0, 2780), **WEIGHTLESS) for y in (0, 5000)]
    upper = wall("W", (3000, -100), (3000, end), (3000, 6000), openings_mm=openings, loads=[line(100)], **WEIGHTLESS)
    result = solved(*below, slab("S", (0, -100, 6000, 5100), **BARE), upper)
    assert (np.abs(service(result["S"].moments)).max() < 100 * 5**2 / 8 / 6 / 2 * KN) == spared
    assert sum(service(result[w.id].foot)[:, 0] @ np.diff(result[w.id].edges) for w in below) == approx(
        100 * (end + 100)
    )


@pytest.mark.parametrize(("thickness", "hinged"), [(100, True), (200, False)])
def test_a_beam_is_hinged_on_a_wall_too_thin_to_anchor_it(thickness, hinged):
    walls = [wall(f"W{x}", (x, -2000), (x, 2000), thickness=thickness) for x in (0, 4000)]
    result = solved(*walls, beam("B", (0, 0), (4000, 0), size=(150, 300), loads=[line(10)], **WEIGHTLESS))
    assert (service(result["B"].moment).max() == approx(20 * KNM, rel=1e-3)) == hinged
    assert any("hinge" in note for note in result.forces.notes.get(result.part("B").id, ())) == hinged


def test_a_cantilever_on_a_thin_wall_stays_fixed():
    arm = beam("B", (0, 0), (1000, 0), size=(150, 300), loads=[point(5, 1000)], **WEIGHTLESS)
    result = solved(wall("W", (0, -2000), (0, 2000), thickness=100), arm)
    assert service(result["B"].moment).min() == approx(-5 * KNM, rel=1e-3)


def test_a_beam_on_corbels_bends_its_columns():
    corbels = [{"outline_mm": rectangle(side * 200, -200, side * 500, 200), "top_mm": 2400} for side in (1, -1)]
    posts = [column(f"C{x}", (x, 0), precast=True, corbels=[c]) for x, c in zip((0, 6000), corbels, strict=True)]
    girder = beam("B", (300, 0), (5700, 0), precast=True, loads=[point(200, 2700)], **WEIGHTLESS)
    result = solved(*posts, girder)
    assert np.abs(service(result["C0"].lifts[0].actions)[1, 1:]).max() == approx(100 * KN * 400, rel=1e-3)


@pytest.mark.parametrize(("lap", "marked"), [(20, True), (100, False)])
def test_a_slab_needs_a_bearing(lap, marked):
    walls = [wall(f"M{y}", (0, y), (4000, y), (0, 2780), material="masonry") for y in (0, 4000)]
    result = solved(*walls, slab("S", (0, 100 - lap, 4000, 3900 + lap)))
    assert {check.criterion.limit for check in result.forces.at_supports} == ({lap} if marked else set())


def test_a_deep_beam_brings_its_own_load_to_a_column_at_the_corner_of_the_slab():
    posts = [column(f"C{x}-{y}", (x, y), size=(700, 400)) for x in (0, 10_000) for y in (0, 3000)]
    ribs = [beam(f"B{y}", (0, y), (10_000, y), size=(300, 700), loads=[line(40)], **WEIGHTLESS) for y in (0, 3000)]
    result = solved(*posts, *ribs, slab("S", (200, 0, 9800, 3000), thickness=150, **BARE))
    assert service(result["B0"].reactions) == approx([200 * KN] * 2, rel=0.01)


def test_a_slim_column_under_a_flat_roof_hands_moment_to_the_span():
    def head(side, **columns):
        building = flat_slab(1, 1, column_size=(side, side), settings={"columns": columns})
        return np.abs(service(Solved(building)["C1-0-0"].lifts[0].actions)[1, 1])

    assert head(250) == approx(head(250, stiffness_factor=0.5)) and head(250) < 0.8 * head(250, stiffness_factor=1)
    assert head(400) == approx(head(400, stiffness_factor=1))


@pytest.mark.parametrize(("load", "marked"), [(200, set()), (1500, {"W"})])
def test_a_ring_beam_holds_a_wall_only_under_a_light_load(load, marked):
    """A tenth of the wall's buckling load is 1910 kN. The columns take much of what lies on it."""
    posts = [column(f"C{x}", (x, 0)) for x in (0, 4000)]
    result = solved(*posts, wall("W", (200, 0), (3800, 0), loads=[line(load)]), beam("B", (0, 0), (4000, 0)))
    assert result.part("W").tied
    assert {result.part(key).members[0].id for key in result.forces.unchecked} == marked


@pytest.mark.parametrize(("material", "spans"), [("concrete", True), ("masonry", False)])
def test_only_a_concrete_wall_spans_in_place_of_the_beam_under_it(material, spans):
    girder = beam("B", (0, 0), (6000, 0), size=(200, 250), supports=[{"at_mm": 0}, {"at_mm": 6000}], **WEIGHTLESS)
    upper = wall("W", (0, 0), (6000, 0), (3000, 6000), material=material, loads=[line(40)], **WEIGHTLESS)
    moment, static = service(solved(girder, upper)["B"].moment).max(), 40 * 6**2 / 8 * KNM
    assert moment < 0.15 * static if spans else moment == approx(static, rel=0.02)


@pytest.mark.parametrize("propped", [False, True])
def test_slabs_that_span_across_a_step_are_not_checked(propped):
    walls = [wall(f"M{x}", (x, 0), (x, 4000), (0, top), material="masonry") for x, top in ((0, 2780), (6000, 3180))]
    slabs = slab("S", (-100, 0, 2900, 4000)), slab("T", (3100, 0, 6100, 4000), 3400)
    posts = [column(f"C{y}", (3000, y)) for y in (200, 3800) if propped]
    riser = beam("B", (3000, 0), (3000, 4000), 3400, (200, 620))
    result = solved(*walls, *slabs, *posts, riser, settings={"stability": {"braced": True}})
    assert len(result.forces.unchecked) == (0 if propped else 3)


def test_a_balcony_below_the_floor_is_clamped_by_the_beam_between_them():
    balcony = slab("T", (0, -1650, 6000, -150), 2600, 200, loads=[{"type": "area", "value_kN_m2": 10}], **BARE)
    result = Solved(changed(frame(1, 1), [balcony]))
    assert np.abs(service(result["T"].deflection)).max() < 5


def test_a_cross_wall_holds_down_a_wall_that_is_pulled_up():
    """It weighs 90 kN, and the pull is 40 kN."""
    pulled = wall("W", (0, 0), (2000, 0), loads=[point(-40, 1900)], **WEIGHTLESS)
    result = solved(pulled, wall("X", (2100, -3000), (2100, 3000)), pad("F", (1000, 0), 2000))
    assert service(result["F"].actions)[:, 0].sum() > -20 * KN
    assert result.forces.reactions == approx(result.forces.applied)
