"""Curved walls, falls, ledges and open stair joints, as files give them."""

import numpy as np
import pytest
import shapely

from detailing.model import Slab, Stair
from tests.adapters.ifc.export import Export, block, sideways, upright
from tests.members.stair.stairs import box, flight


def band(radius, thickness, degrees):
    angles = np.radians(np.linspace(0, degrees, degrees // 4 + 1))
    inner, outer = (np.column_stack([np.cos(angles), np.sin(angles)]) * (radius + t * thickness) for t in (-0.5, 0.5))
    return shapely.Polygon(outer[:-1], [inner[:-1]]) if degrees == 360 else shapely.Polygon([*inner, *outer[::-1]])


@pytest.mark.parametrize(("body", "degrees"), [("extrusion", 88), ("brep", 200), ("extrusion", 360)])
def test_a_curved_wall_is_read_as_facets_on_its_circle(tmp_path, body, degrees):
    export = Export(body=body, angle=20)
    export.add("IfcWall", "W", upright(band(4000, 250, degrees), 0, 3000))
    walls = export.read(tmp_path).walls
    assert all(wall.is_designed and wall.thickness_mm == pytest.approx(250, abs=1) for wall in walls)
    assert sum(abs(wall.curve_deg) for wall in walls) == pytest.approx(degrees, abs=1)


@pytest.mark.parametrize("body", ["extrusion", "brep"])
def test_a_slab_keeps_its_fall(tmp_path, body):
    export = Export(body=body)
    given = Slab(id="S", outline_mm=box(0, 0, 6000, 4000), top_mm=3000, thickness_mm=240, rise=(0.02, 0.01))
    export.add("IfcSlab", "S", given.body())
    (slab,) = export.read(tmp_path).slabs
    assert slab.falls and slab.rise == pytest.approx(given.rise, abs=1e-4)
    assert (slab.top_mm, slab.thickness_mm) == pytest.approx((3000, 240), abs=1)


def test_a_slab_keeps_its_ledge(tmp_path):
    export = Export(body="brep")
    side = [(0, 2760), (4120, 2760), (4120, 2880), (4000, 2880), (4000, 3000), (0, 3000)]
    export.add("IfcSlab", "S", sideways(side, 0, 3000))
    (slab,) = export.read(tmp_path).slabs
    assert [(ledge.width_mm, ledge.depth_mm) for ledge in slab.ledges] == [(120, 120)] and slab.is_designed


def test_a_flight_that_ends_at_its_last_riser_runs_on_into_the_floor(tmp_path):
    export, given = Export(), Stair(**flight("F", (0, 550, 0), (1, 0), 14))
    short = given.profile() & shapely.box(-1e3, 0, 13 * 270, 13 * 180)
    export.add("IfcStairFlight", "F", sideways(short, 0, 1100))
    export.add("IfcSlab", "floor", block((13 * 270, 7000), (-1000, 2000), (14 * 180 - 200, 14 * 180)))
    export.add("IfcSlab", "base", block((-1000, 7000), (-1000, 2000), (-250, 0)))
    building = export.read(tmp_path)
    assert building.stairs[0].volume > short.area * 1100
    assert [element.role for element in building.elements if "/added" in element.id] == ["ignored"]
