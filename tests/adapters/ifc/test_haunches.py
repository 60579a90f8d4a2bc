"""Beams whose depth changes, as files give them."""

import pytest
from shapely import Polygon

from tests.adapters.ifc.export import Export, sideways

SIDES = {
    "haunched": ([(0, -800), (1500, -400), (4500, -400), (6000, -800), (6000, 0), (0, 0)], 400, 2),
    "tapered": ([(0, -700), (3000, -250), (3000, 0), (0, 0)], 250, 1),
    "stepped": ([(0, -700), (4000, -700), (4000, -400), (6000, -400), (6000, 0), (0, 0)], 400, 1),
    "notched": (
        [(0, -400), (800, -400), (800, -700), (5200, -700), (5200, -400), (6000, -400), (6000, 0), (0, 0)],
        400,
        1,
    ),
    "pitched": ([(0, -500), (9000, -500), (9000, 0), (4500, 400), (0, 0)], 500, 2),
    "cranked": (
        [(0, -600), (2500, -600), (2500, -800), (6000, -800), (6000, -200), (3000, -200), (3000, 0), (0, 0)],
        400,
        2,
    ),
}


@pytest.mark.parametrize("name", SIDES)
@pytest.mark.parametrize(("body", "angle"), [("extrusion", 0), ("brep", 148)])
def test_it_is_read_as_a_core_with_haunches(tmp_path, name, body, angle):
    (corners, core, count), export = SIDES[name], Export(body=body, angle=angle)
    export.add("IfcBeam", "B", sideways(Polygon(corners), -150, 150))
    (beam,) = export.read(tmp_path).elements
    assert (beam.cannot_design, beam.weight_kN_m3, len(beam.haunches)) == ("", None, count)
    assert beam.section.height_mm == pytest.approx(core, abs=1)
    assert beam.volume == pytest.approx(Polygon(corners).area * 300, rel=0.003)
