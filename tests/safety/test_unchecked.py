"""Where the forces leave out what decides safety, the member must not be `ok`."""

import pytest

from detailing.errors import InputError
from detailing.model import Building, Stair
from tests.analysis.solving import Solved, area, line, point, service, single, solved
from tests.buildings import beam, changed, column, frame, pad, rectangle, slab, wall
from tests.safety.marked import failing, unchecked


def on_pads(result):
    """The horizontal force of the given wind, in the model's axes."""
    pads = [(result.forces.parts[part.id].horizontal, part) for part in result.structure.foundations]
    return sum(
        h.values[h.cases.names.index("wind")] @ part.frame.axes[:2, :2]
        for h, part in pads
        if h and "wind" in h.cases.names
    )


def test_a_horizontal_load_on_a_slab_passes_through_its_plane_to_the_pads():
    pushed = slab("S1", (-150, -150, 6150, 5150), loads=[point(250, (3000, 2500), direction="x", action="wind")])
    result = Solved(changed(frame(1, 1, footings=True), [pushed], ["S1"]))
    assert on_pads(result) == pytest.approx([250e3, 0], abs=10)
    assert result["S1"].membrane is not None


@pytest.mark.parametrize(("way", "shares"), [("x", (0.5, 0.5)), ("y", (1, 0))])
def test_a_horizontal_load_on_a_hinged_beam_bends_its_columns_as_cantilevers(way, shares):
    girder = beam("B", (0, 0), (6000, 0), loads=[point(20, 0, direction=way)], hinges=(True, True), weight_kN_m3=0)
    result = solved(column("C", (0, 0)), column("D", (6000, 0)), girder)
    feet = [service(result[key].lifts[0].actions)[0, 1 + "xy".index(way)] for key in "CD"]
    assert feet == pytest.approx([60e6 * share for share in shares], abs=0.3e6)


def test_a_wall_that_balances_on_a_column_at_its_end_bends_it():
    """60 kN at 1.8 m."""
    result = solved(column("C", (200, 0)), wall("W", (0, 0), (4000, 0), (3000, 6000)))
    assert service(result["C"].lifts[0].actions)[:, 1] == pytest.approx([108e6] * 2, rel=1e-3)


def test_a_footing_under_a_column_with_given_situations_is_not_unloaded():
    assert unchecked(solved(column("C", (0, 0), situations=[{"axial_kN": 2500}]), pad("F", (0, 0)))) == {"F"}


@pytest.mark.parametrize(("offset", "held", "expected"), [(100, False, set()), (150, False, {"B"}), (150, True, set())])
def test_a_beam_rolls_off_masonry_once_its_load_leaves_the_seat(offset, held, expected):
    """The reaction can move 0.4 × 300 mm from the middle."""
    walls = [wall(f"M{x}", (x, -1000), (x, 1000), material="masonry") for x in (0, 6000)]
    loads = [line(40, eccentricity_mm=offset)]
    girder = beam("B", (-100, 0), (6100, 0), 3600, loads=loads, weight_kN_m3=0, held_down=held)
    assert failing(solved(*walls, girder)) == expected


@pytest.mark.parametrize(
    ("load", "expected"), [(area(-30), {"S"}), (point(300, (100, 1500)), {"S"}), (point(300, (1500, 1500)), set())]
)
def test_soil_does_not_hold_a_slab_down(load, expected):
    assert unchecked(solved(slab("S", (0, 0, 3000, 3000), 0, 400, on_ground=True, loads=[load]))) == expected


def test_a_pile_cap_is_not_a_pad():
    piles = [column(f"P{x}", (x, 0), (-6000, -600)) for x in (-900, 900)]
    result = solved(*piles, pad("F", (0, 0), 2600), column("C", (0, 0)))
    assert len(result.structure.foundations[0].piles) == 2


def test_a_plinth_on_a_floor_does_not_lie_on_soil():
    plinth = pad("F", (3000, 2500), 1500, 3400, 400, loads=[point(300, (3000, 2500))])
    assert unchecked(Solved(changed(frame(1, 1), [plinth]))) == {"F", "S1"}


def test_wind_on_a_wall_reaches_the_columns_under_it():
    sign = wall("W", (0, 0), (5000, 0), (3000, 5000), pressures=[{"bottom_kN_m2": 3, "action": "wind"}])
    result = solved(column("C", (200, 0)), column("D", (4800, 0)), sign)
    assert sum(service(result[key].lifts[0].actions)[0, 2] for key in "CD") == pytest.approx(30e3 * 4000, rel=1e-3)


def test_a_loaded_steel_post_leans_on_the_concrete_columns():
    """They keep 3000 kN upright in the frame's plane, and carry 2000."""
    loads = [point(1000, 3000)]
    posts = [column(name, (x, 0), loads=loads) for name, x in (("C", 0), ("D", 5000))]
    post = column("E", (10_000, 0), size=(200, 200), material="steel", loads=loads)
    result = solved(*posts, post, beam("B", (0, 0), (10_000, 0)))
    assert result["C"].lifts[0].leaning[0] == pytest.approx(1.5, abs=0.02)


@pytest.mark.parametrize(("y", "expected"), [(200, set()), (330, {"B"}), (400, {"B"})])
def test_a_beam_that_only_grazes_its_columns(y, expected):
    assert unchecked(solved(column("C", (0, 0)), column("D", (6000, 0)), beam("B", (0, y), (6000, y)))) == expected


def test_what_stands_on_a_mechanism():
    elements = column("C", (0, 0), material="steel"), beam("B", (0, 0), (3000, 0)), column("X", (2500, 0), (3000, 5000))
    assert "X" in unchecked(solved(*elements))


def test_a_flight_is_no_better_than_the_landing_that_it_leans_on():
    flight = Stair(id="F", start_mm=(0, 600, 0), end_mm=(2800, 600, 1750), width_mm=1200, waist_mm=160, steps=10)
    base = slab("G", (-900, 0, 900, 1200), 0, 240, on_ground=True)
    landing = slab("L", (2800, 0, 4900, 1200), 1750, 200, supports=[{"at_mm": (4800, 0), "to_mm": (4800, 1200)}])
    assert "F" in unchecked(Solved(Building(format=1, stairs=(flight,), slabs=(base, landing))))


@pytest.mark.parametrize(
    ("element", "remedy"),
    [
        (single(6000, [0, 6000], line(10, use="E")), "imposed"),
        (single(6000, [0, 6000], line(10, service_kN_m=7)), "factored"),
        (single(6000, [0, 6000], line(10, direction="y", eccentricity_mm=300)), "eccentricity_mm"),
        (single(6000, [0, 6000], area(10, outline_mm=rectangle(0, -3000, 6000, 3000))), "width_mm"),
        (single(6000, [0, 6000], point(10, (3000, 800))), "beside"),
        (pad("F", (0, 0), loads=[point(100, (0, 0), eccentricity_mm=900)]), "eccentricity_mm"),
        (pad("F", (0, 0), loads=[area(100, width_mm=900)]), "outline_mm"),
        (pad("F", (0, 0), loads=[point(100, (0.8, 0.5))]), "metres"),
        (wall("W", (0, 0), (5000, 0), loads=[line(100, from_mm=1, to_mm=4)]), "metres"),
        (wall("W", (0, 0), (5000, 0), loads=[area(2, direction="x")]), "along y"),
        (column("C", (0, 0), loads=[point(20, 2.5, direction="x")]), "metres"),
    ],
)
def test_a_key_of_a_load_that_would_change_nothing_is_refused(element, remedy):
    with pytest.raises(InputError, match=remedy):
        solved(element)


def test_a_load_that_was_moved_is_named_on_its_member():
    result = solved(pad("F", (0, 0), loads=[point(100, (5000, 0))]))
    assert "off its element" in result.forces.notes[result.part("F").id][0]


def test_a_concrete_column_that_is_pinned_at_both_ends_leans_on_the_frame():
    post = column("E", (10_000, 0), (0, 2400), precast=True, foot="pinned", loads=[point(3000, 2400)])
    result = solved(column("C", (0, 0)), column("D", (5000, 0)), post, beam("B", (0, 0), (10_200, 0)))
    assert result["C"].lifts[0].leaning[0] > 3000 / 100
    # Across the frame, only the beam's sideways bending holds it.
    assert unchecked(result) == {"E"}


@pytest.mark.parametrize(("side", "expected"), [(600, set()), (700, {"B", "C", "D"})])
def test_stiff_columns_keep_the_prestress_from_a_beam(side, expected):
    """12 I / h³ × 10 m over the beam's 0.5 m² is 4.1 % with columns of 600 mm, and 7.5 % with 700."""
    tendon = {"strands": 12, "points_mm": [(0, 500), (10_000, 150), (20_000, 500)], "curve": "parabolic"}
    girder = beam(
        "B", (0, 0), (20_000, 0), 4000, (500, 1000), prestress={"method": "post-tensioned", "tendons": [tendon]}
    )
    posts = [column(name, (x, 0), (0, 4000), (side, side)) for name, x in (("C", 0), ("D", 20_000))]
    assert unchecked(solved(*posts, girder)) == expected
