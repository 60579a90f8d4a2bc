"""A load path with a link that nothing checks must not end in `ok`."""

import numpy as np
import pytest

from detailing import detail
from tests.analysis.solving import WEIGHTLESS, at, line, point, service, solved
from tests.buildings import beam, building_of, column, pad, rectangle, slab, wall
from tests.safety.marked import unchecked


@pytest.mark.parametrize(
    ("top", "thickness", "place", "status"),
    [(2900, 200, 2000, "skipped"), (2920, 220, 2000, "ok"), (2960, 220, 600, "ok"), (3000, 300, 2000, "ok")],
)
def test_a_step_in_a_span_has_only_the_depth_that_both_slabs_share(top, thickness, place, status):
    """Bars through it get no more depth than that, less the cover."""
    walls = [
        wall(f"M{x}", (x, 0), (x, 2000), (0, z), material="masonry") for x, z in ((100, 2800), (3900, top - thickness))
    ]
    slabs = slab("A", (0, 0, place, 2000), 3000, 200), slab("B", (place, 0, 4000, 2000), top, thickness)
    members = detail(building_of(*walls, *slabs)).members
    assert [member.status for member in members] == [status, status]
    depths = [check.inputs["d"] for member in members for check in member.checks if check.name == "Bending at a step"]
    assert all(d <= top - 2800 - 25 for d in depths)
    assert bool(depths) == (top < 3000) if status == "ok" else "through a step" in members[0].reason


@pytest.mark.parametrize(("top", "expected"), [(600, {"B", "C"}), (1500, set())])
def test_the_moment_of_a_strapped_pad_needs_a_stub_that_is_designed_for_it(top, expected):
    posts = [column(name, (x, 0), (0, 4000), loads=[point(1000, 4000)]) for name, x in (("C", 0), ("D", 6000))]
    pads = pad("F", (600, 0), 1600), pad("G", (6000, 0))
    assert unchecked(solved(*posts, *pads, beam("B", (0, 0), (6000, 0), top))) == expected


def test_an_eccentric_load_on_a_tied_panel_bends_its_columns():
    panel = wall("W", (250, 0), (5750, 0), precast=True, loads=[line(25, eccentricity_mm=600)])
    result = solved(column("C", (0, 0), size=(500, 500)), column("D", (6000, 0), size=(500, 500)), panel)
    feet = [np.abs(service(result[key].lifts[0].actions)[0, 1:]).max() for key in "CD"]
    # The lowest tie is a little above the foot, and takes some of the shear out of the column.
    assert sum(feet) == pytest.approx(25 * 5.5 * 0.6e6, rel=0.02)


def test_a_column_is_not_ok_while_its_corbel_has_no_depth():
    corbel = {"outline_mm": rectangle(200, -200, 500, 200), "top_mm": 2400}
    posts = column("C", (0, 0), precast=True, corbels=[corbel]), column("D", (6000, 0), (0, 2400), precast=True)
    assert unchecked(solved(*posts, beam("B", (300, 0), (6200, 0), precast=True))) == {"C"}


@pytest.mark.parametrize(("start", "arm"), [(50, 125), (0, 100), (-200, 0)])
def test_a_wall_that_ends_on_the_edge_of_a_column_bends_it(start, arm):
    """The wall is precast, so it cannot clamp the column."""
    load = point(600, 2500 - start)
    panel = wall("W", (start, 0), (5000 - start, 0), (3000, 6000), loads=[load], precast=True, **WEIGHTLESS)
    head = service(solved(column("C", (0, 0)), column("D", (5000, 0)), panel)["C"].lifts[0].actions)[1]
    assert np.abs(head[1:]).max() == pytest.approx(300e3 * arm, rel=0.02, abs=1e3)


@pytest.mark.parametrize(("reach", "expected"), [(2500, {"R", "S", "T"}), (700, set())])
def test_a_low_balcony_bends_the_web_of_its_beam(reach, expected):
    """14 kN/m² give 44 or 3.5 kNm/m, and a plain web of 250 mm bears 10."""
    posts = [column(f"C{x}-{y}", (x, y)) for x in (0, 5000) for y in (0, 5000)]
    beams = beam("R", (0, 0), (5000, 0), size=(250, 800)), beam("K", (0, 5000), (5000, 5000))
    slabs = slab("S", (-200, -125, 5200, 5150), 3000, 240), slab("T", (200, -reach, 4800, -125), 2440, 240)
    assert unchecked(solved(*posts, *beams, *slabs)) == expected


@pytest.mark.parametrize("action", ["permanent", "imposed", "wind"])
@pytest.mark.parametrize("turned", [0, 90])
def test_a_moment_on_the_corner_of_a_portal_bends_its_beam(action, turned):
    """With pinned feet and no horizontal load, the beam's end moments differ by the whole 120 kNm."""
    load = point(0, 3000, moment_kNm=(120, 0) if turned else (0, 120), action=action)
    posts = [
        column(name, (x, 0), foot="pinned", rotation_deg=turned, loads=loads, **WEIGHTLESS)
        for name, x, loads in (("C", 0, [load]), ("D", 6000, []))
    ]
    result = solved(*posts, beam("B", (0, 0), (6000, 0), **WEIGHTLESS))
    forces = [result[name].lifts[0].actions.values[:, 0, 0].sum() for name in "CD"]
    assert forces == pytest.approx([-20e3, 20e3], rel=0.01)


def test_a_wall_with_pressure_on_its_face_keeps_its_foot_in_the_slab():
    below = [wall(f"L{x}", (x, 0), (x, 6000), (0, 2800)) for x in (0, 5000)]
    panel = wall("W", (-100, 3000), (5100, 3000), (3000, 6000), pressures=[{"bottom_kN_m2": 20}])
    result = solved(*below, slab("S", (-100, 0, 5100, 6000), 3000, 200), panel)
    assert [seat.kind for seat in result.part("W").seats] == ["wall", "slab", "wall"]


def strapped_under_a_slab(strap, top, thickness):
    posts = [column(name, (x, 0), (0, 4500), loads=[point(1000, 4500)]) for name, x in (("C", 0), ("D", 6000))]
    floor = slab("S", (-200, -1000, 6200, 1000), top, thickness, on_ground=True)
    return solved(*posts, pad("F", (600, 0), 1600), pad("G", (6000, 0)), beam("B", (0, 0), (6000, 0), strap), floor)


@pytest.mark.parametrize(("top", "thickness"), [(1700, 120), (1500, 120), (1500, 250)])
def test_a_strap_and_the_slab_on_the_soil_above_it_keep_the_pad_level(top, thickness):
    result = strapped_under_a_slab(1000, top, thickness)
    soil = service(result["F"].actions)[:, 0].sum()
    tilting = service(result["F"].actions)[0, 1:] + soil * result["F"].points[0]
    assert np.hypot(*tilting) < 0.25 * soil * 600
    assert unchecked(result).isdisjoint("BCF")


@pytest.mark.parametrize("load", ["eccentric", "set back"])
def test_a_load_beside_the_centre_of_a_swaying_column_bends_the_beam(load):
    """With pinned feet and no horizontal load, the end moments of the beam differ by the whole 800 kN × 150 mm."""
    given = [point(800, (150, 0))] if load == "eccentric" else []
    elements = [
        column("C", (0, 0), size=(600, 400), foot="pinned", loads=given, **WEIGHTLESS),
        column("D", (6000, 0), size=(600, 400), foot="pinned", **WEIGHTLESS),
        beam("B", (0, 0), (6000, 0), **WEIGHTLESS),
    ]
    if not given:
        elements.append(column("E", (150, 0), (3000, 4000), (300, 400), loads=[point(800, 1000)], **WEIGHTLESS))
    forces = solved(*elements)["B"]
    assert np.abs(at(forces, service(forces.shear), 3000)) == pytest.approx(120e6 / 6000, rel=0.01)


@pytest.mark.parametrize(("start", "arm"), [(0, 75), (-150, 0)])
def test_a_wall_that_ends_on_the_edge_of_a_cross_wall_bends_it(start, arm):
    below = [wall(f"W{x}", (x, -2000), (x, 2000), thickness=300) for x in (0, 5000)]
    loads = [point(600, 2500 - start)]
    panel = wall("P", (start, 0), (5000 - start, 0), (3000, 6000), loads=loads, precast=True, **WEIGHTLESS)
    forces = solved(*below, panel)["W0"]
    assert abs(service(forces.head)[:, 1] @ np.diff(forces.edges)) == pytest.approx(300e3 * arm, rel=0.02, abs=1e3)


def test_masonry_that_no_cross_wall_holds_leans_on_the_swaying_columns():
    """They carry about half of the slab, and keep all of it upright."""
    posts, masonry = (
        (column("C", (0, 0)), column("D", (6000, 0))),
        wall("M", (0, 5000), (6000, 5000), (0, 2780), material="masonry"),
    )
    result = solved(*posts, masonry, slab("S", (-200, -200, 6200, 5100)))
    assert not result.part("C").lifts[0].braced[1]
    assert 1.7 < result["C"].lifts[0].leaning[1] < 2.1
