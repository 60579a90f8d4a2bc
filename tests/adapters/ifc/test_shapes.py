"""From solids to elements."""

from math import pi

import numpy as np
import pytest
import shapely

from detailing import Settings
from detailing.geometry import Frame, Prism
from detailing.settings import apply_settings
from detailing.structure.find import find_structure
from tests.adapters.ifc.export import Export, block, guid, lengthways, sideways, upright

BEAM = block((0, 6000), (-150, 150), (2400, 3000))


def only(export, tmp_path):
    (element,) = export.read(tmp_path).listed
    return element


def weight(element):
    """As a volume of concrete."""
    return element.volume * element.unit_weight / 25e-6


def sizes(element):
    return element.section.width_mm, element.section.height_mm


@pytest.mark.parametrize(
    ("stated", "name", "solid", "kind"),
    [
        ("IfcBeam", "P1", block((0, 6000), (0, 200), (0, 3000)), "wall"),
        ("IfcBeam", "Wall panel", block((0, 6000), (0, 200), (0, 900)), "wall"),
        ("IfcBeam", "P1", block((0, 400), (0, 400), (0, 3000)), "column"),
        ("IfcBeam", "P1", block((0, 6000), (0, 2400), (0, 200)), "slab"),
        ("IfcBeam", "Band", block((0, 6000), (0, 1500), (0, 400)), "beam"),
        ("IfcBeam", "Deep", block((0, 9000), (0, 300), (0, 1800)), "beam"),
        ("IfcBeam", "Fundament", block((0, 2000), (0, 1000), (0, 800)), "footing"),
        ("IfcBeam", "Fundamentbalken", block((0, 6000), (0, 500), (0, 500)), "beam"),
        ("IfcColumn", "P1", block((0, 2000), (0, 250), (0, 3000)), "wall"),
        ("IfcColumn", "P1", block((0, 6000), (0, 300), (0, 600)), "beam"),
        ("IfcSlab", "Zapata", block((0, 2000), (0, 2000), (0, 250)), "footing"),
        ("IfcSlab", "P1", block((0, 2000), (0, 2000), (0, 600)), "footing"),
        ("IfcSlab", "Foundation slab", block((0, 20_000), (0, 12_000), (0, 400)), "slab"),
        ("IfcFooting", "Raft", block((0, 20_000), (0, 12_000), (0, 400)), "slab"),
        ("IfcFooting", "P1", block((0, 20_000), (0, 1000), (0, 400)), "footing"),
        ("IfcWall", "P1", block((0, 400), (0, 400), (0, 3000)), "column"),
        ("IfcWallStandardCase", "P1", block((0, 400), (0, 150), (0, 3000)), "wall"),
        ("IfcMember", "P1", BEAM, "beam"),
        ("IfcBuildingElementProxy", "P1", BEAM, "beam"),
    ],
)
def test_the_solid_decides_the_kind(export, tmp_path, stated, name, solid, kind):
    export.add(stated, name, solid)
    element = only(export, tmp_path)
    assert (element.kind, element.id, element.cannot_design) == (kind, guid(name), "")
    assert element.body().bounds() == pytest.approx(solid.bounds())


@pytest.mark.parametrize("body", ["extrusion", "brep"])
def test_a_section_keeps_its_side(tmp_path, body):
    export, ledge = Export(body=body), [(0, 0), (500, 0), (500, 250), (300, 250), (300, 600), (0, 600)]
    export.add("IfcBeam", "B", lengthways(ledge, 0, 5000))
    beam = only(export, tmp_path)
    assert beam.body().contains(np.array([[100.0, 450, 100], [100, 450, 500], [100, 50, 500]])).tolist() == [1, 0, 1]


@pytest.mark.parametrize("body", ["extrusion", "mesh"])
def test_round_and_chamfered_columns(tmp_path, body):
    export = Export(body=body)
    export.add("IfcColumn", "round", upright(shapely.Point(0, 0).buffer(200, quad_segs=6), 0, 3000))
    chamfered = shapely.box(1020, 20, 1380, 280).buffer(20, join_style="bevel")
    export.add("IfcColumn", "chamfered", upright(chamfered, 0, 3000))
    circle, rectangle = export.read(tmp_path).columns
    assert circle.section.diameter_mm == 400 and sizes(rectangle) == (400, 300)


def test_a_sloping_beam_follows_its_axis(export, tmp_path):
    export.add("IfcBeam", "B", sideways([(0, 0), (8000, 6000), (8000, 6500), (0, 500)], -150, 150))
    beam = only(export, tmp_path)
    assert sizes(beam) == (300, 400) and beam.frame().axes[0] == pytest.approx([0.8, 0, 0.6], abs=1e-4)
    assert weight(beam) == pytest.approx(8000 * 500 * 300, rel=0.01)


@pytest.mark.parametrize("body", ["voided", "extrusion", "brep", "mesh"])
def test_holes_through_the_web_are_openings(tmp_path, body):
    holes = [shapely.Point(2000, 2650).buffer(100, quad_segs=6), shapely.box(3800, 2600, 4200, 2780)]
    export = Export(body="extrusion" if body == "voided" else body, angle=20)
    if body == "voided":
        export.add("IfcBeam", "B", BEAM, cuts=[sideways(hole, -500, 500) for hole in holes])
    else:
        export.add("IfcBeam", "B", sideways(shapely.box(0, 2400, 6000, 3000) - shapely.union_all(holes), -150, 150))
    beam = only(export, tmp_path)
    assert sizes(beam) == (300, 600) and not beam.cannot_design
    found = [(o.at_mm, o.z_mm, o.length_mm, o.height_mm, o.diameter_mm) for o in beam.openings]
    assert found == [(2000, 250, None, None, 200), (4000, 290, 400, 180, None)]


def test_a_precast_beam_keeps_its_dapped_end(export, tmp_path):
    nib, rest = block((0, 250), (0, 300), (2700, 3000)), block((250, 6000), (0, 300), (2400, 3000))
    export.of_items("IfcBeam", "Precast beam", nib, rest)
    (read,) = export.read(tmp_path).beams
    (dap,) = filter(None, read.dapped_ends)
    assert (read.length, dap.length_mm, dap.depth_mm) == (6000, 250, 300)
    assert read.attached()[0].bounds().ravel() == pytest.approx((0, 0, 2700, 250, 300, 3000))


def test_a_column_with_a_corbel_is_its_shaft_and_a_seat(tmp_path):
    export = Export(body="brep")
    outline = [(0, 0), (400, 0), (400, 2000), (700, 2200), (700, 2400), (400, 2400), (400, 4000), (0, 4000)]
    export.add("IfcColumn", "C", sideways(outline, 0, 300))
    column = only(export, tmp_path)
    (corbel,) = column.corbels
    assert (sizes(column), column.height_mm, corbel.top_mm) == ((400, 300), 4000, 2400)
    assert corbel.depth_mm and column.seats()
    assert shapely.Polygon(corbel.outline_mm).bounds == pytest.approx((200, -150, 500, 150), abs=1)


def test_a_column_with_ducts_bears_as_its_shaft_and_says_why_it_gets_no_bars(export, tmp_path):
    cuts = [block((60, 120), (60, 120), (-10, 1500)), block((170, 230), (-10, 310), (1900, 1960))]
    export.add("IfcColumn", "C", block((0, 400), (0, 300), (0, 4000)), cuts=cuts)
    column = only(export, tmp_path)
    assert sizes(column) == (400, 300) and column.ducts and not column.cannot_design


def test_a_false_joint_thins_a_panel_and_does_not_cut_it_in_two(export, tmp_path):
    export.add("IfcWall", "W", block((0, 6000), (0, 250), (0, 3000)), cuts=[block((2000, 2015), (-9, 60), (-9, 3009))])
    wall = only(export, tmp_path)
    assert (wall.thickness_mm, wall.start_mm, wall.openings_mm) == (190, (0, 155), ())


def test_a_stand_in_is_not_designed_when_a_rule_makes_it_concrete(export, tmp_path):
    export.add("IfcSlab", "S", sideways([(0, 0), (6000, 2400), (6000, 2600), (0, 200)], 0, 5000), "Timber")
    (slab,) = apply_settings(export.read(tmp_path), Settings(rules=[{"material": "concrete"}])).building.slabs
    assert slab.is_member and "Sloping" in slab.cannot_design


def test_a_sloping_slab_keeps_its_slope(export, tmp_path):
    export.add("IfcSlab", "S", sideways([(0, 0), (6000, 2400), (6000, 2600), (0, 200)], 0, 5000))
    slope = only(export, tmp_path)
    assert slope.is_designed and (slope.slope, slope.depth) == pytest.approx((0.4, 200), 1e-3)


def test_a_notch_reduces_the_section_unless_other_concrete_fills_it(export, tmp_path):
    notch = block((2000, 2300), (-2000, 2000), (2850, 3000))
    export.add("IfcBeam", "B", BEAM, cuts=[notch])
    beam = only(export, tmp_path)
    assert sizes(beam) == (300, 450) and weight(beam) == pytest.approx(BEAM.volume - 300 * 300 * 150, rel=1e-3)
    export.add("IfcBeam", "crossing", notch)
    assert sizes(export.read(tmp_path).beams[0]) == (300, 600)


@pytest.mark.parametrize(("filler", "whole"), [("Concrete", True), ("Brick", False)])
def test_a_beam_runs_through_a_column_that_cuts_it_only_if_that_is_concrete(export, tmp_path, filler, whole):
    column = block((2800, 3200), (-200, 200), (0, 3500))
    export.add("IfcBeam", "B", BEAM, cuts=[column])
    export.add("IfcColumn", "C", column, filler)
    (beam,) = export.read(tmp_path).beams
    assert (not beam.cannot_design) == whole and beam.length == 6000


def test_a_haunch_is_added_to_the_section(export, tmp_path):
    haunched = sideways([(0, -300), (1000, 0), (6000, 0), (6000, 500), (0, 500)], 0, 300)
    export.add("IfcBeam", "B", haunched)
    building = export.read(tmp_path)
    assert sizes(building.beams[0]) == (300, 500) and building.beams[0].length == 6000
    assert weight(building.beams[0]) == pytest.approx(haunched.volume, rel=1e-3)
    assert len(building.beams[0].haunches) == 1


def test_a_groove_leaves_a_rectangle(export, tmp_path):
    export.add("IfcBeam", "B", BEAM, cuts=[block((-10, 6010), (100, 120), (2300, 2415))])
    assert sizes(only(export, tmp_path)) == (300, 585)


def test_walls_keep_their_doors_windows_and_gables(export, tmp_path):
    gable = sideways([(0, 0), (6000, 0), (6000, 3000), (3000, 4000), (0, 3000)], -100, 100)
    cuts = [block((1000, 2000), (-200, 200), (0, 2100)), block((3000, 4500), (-200, 200), (900, 2100))]
    export.add("IfcWall", "W", gable, cuts=cuts)
    wall = only(export, tmp_path)
    assert wall.elevation().area == pytest.approx(21e6 - 2.1e6 - 1.8e6) and len(wall.openings_mm) == 1


def test_mitred_walls_both_reach_the_corner(export, tmp_path):
    export.add("IfcWall", "A", upright([(0, 0), (4000, 0), (4000, 200), (200, 200)], 0, 3000))
    assert only(export, tmp_path).length == 3800
    export.add("IfcWall", "B", upright([(0, 0), (200, 200), (200, 3000), (0, 3000)], 0, 3000))
    assert [wall.length for wall in export.read(tmp_path).walls] == [4000, 3000]


def test_a_slab_in_pieces_keeps_each_of_them(export, tmp_path):
    moat = shapely.box(1000, 1000, 5000, 5000) - shapely.box(2000, 2000, 4000, 4000)
    cuts = [upright(moat, -100, 300), block((6000, 6500), (-100, 6100), (-100, 300))]
    export.add("IfcSlab", "S", block((0, 9000), (0, 6000), (0, 200)), cuts=cuts)
    plan = only(export, tmp_path).plan()
    assert len(plan.geoms) == 3 and plan.area == pytest.approx(54e6 - 12e6 - 3e6)


def test_a_column_goes_down_through_a_tapered_footing(export, tmp_path):
    export.add(
        "IfcFooting", "F", sideways([(0, 0), (2000, 0), (2000, 300), (1300, 500), (700, 500), (0, 300)], 0, 2000)
    )
    export.add("IfcColumn", "C", block((800, 1200), (800, 1200), (500, 3500)))
    building = export.read(tmp_path)
    assert building.footings[0].top_mm == building.columns[0].base_mm[2] == 300
    assert building.columns[0].height_mm == 3200


ARC = shapely.LineString([(5000 * np.cos(a), 5000 * np.sin(a)) for a in np.linspace(0, pi / 2, 9)])
CORES = shapely.box(0, 0, 1200, 200) - shapely.multipoints([(x, 100) for x in range(150, 1200, 180)]).buffer(70, 3)


@pytest.mark.parametrize(
    ("stated", "solid"),
    [
        ("IfcWall", upright(shapely.Point(0, 0).buffer(900) - shapely.Point(0, 0).buffer(700), 0, 3000)),
        ("IfcBeam", upright(ARC.buffer(150, cap_style="flat"), 0, 600)),
        ("IfcBeam", lengthways(CORES, 0, 7000)),
        ("IfcColumn", sideways([(0, 0), (400, 0), (1400, 3000), (1000, 3000)], 0, 400)),
    ],
)
def test_what_fits_no_element_is_not_designed_but_keeps_its_weight(export, tmp_path, stated, solid):
    export.add(stated, "X", solid)
    element = only(export, tmp_path)
    assert element.is_member and element.cannot_design
    assert weight(element) == pytest.approx(solid.volume, rel=0.01)


def test_a_sloping_slab_keeps_its_slope_and_its_weight(export, tmp_path):
    solid = sideways([(0, 0), (6000, 2000), (6000, 2200), (0, 200)], 0, 5000)
    export.add("IfcSlab", "X", solid)
    ramp = only(export, tmp_path)
    assert (ramp.kind, ramp.steps, ramp.cannot_design) == ("stair", 0, "")
    assert (ramp.slope, ramp.depth, weight(ramp)) == pytest.approx((1 / 3, 200, solid.volume), rel=0.01)


def test_without_a_body_the_axis_and_profile_stand_in(export, tmp_path):
    file = export.file
    axis = export.shape([export.polyline([(0, 0, 0), (6000, 0, 0)])], "Curve3D", "Axis")
    beam = export.product("IfcBeam", "B", Frame.turned([0, 0, 3000]), axis)
    profile = file.createIfcRectangleProfileDef("AREA", None, None, 300.0, 600.0)
    section = file.createIfcMaterialProfile(Material=file.createIfcMaterial("Concrete"), Profile=profile)
    export.made_of(beam, file.createIfcMaterialProfileSet(MaterialProfiles=[section]))
    found = only(export, tmp_path)
    assert found.body().bounds() == pytest.approx(BEAM.bounds()) and "body is missing" in found.cannot_design


def test_an_element_with_nothing_to_go_by_is_listed_with_the_reason(export, tmp_path):
    export.product("IfcColumn", "Concrete column", Frame.turned([0, 0, 0]))
    building = export.read(tmp_path)
    assert [(s.kind, s.structural_concrete) for s in building.shapeless] == [("column", True)]
    assert any("weight is missing" in line for line in building.assumptions)


@pytest.mark.parametrize("loop", ["placement", "cut", "map"])
def test_a_body_that_refers_to_itself_costs_that_element_alone(tmp_path, loop):
    export = Export(body={"placement": "brep", "cut": "clipped", "map": "mapped"}[loop])
    beam = export.add("IfcBeam", "B", BEAM)
    shape = beam.Representation.Representations[0]
    if loop == "placement":
        beam.ObjectPlacement.PlacementRelTo = beam.ObjectPlacement
    elif loop == "cut":
        shape.Items[0].FirstOperand = shape.Items[0]
    else:
        shape.Items[0].MappingSource.MappedRepresentation = shape
    export.add("IfcColumn", "C", block((0, 400), (0, 400), (0, 3000)))
    building = export.read(tmp_path)
    assert [s.name for s in building.shapeless] == ["B"] and len(building.columns) == 1


def test_a_column_on_a_grid(export, tmp_path):
    file = export.file
    u = file.createIfcGridAxis("A", export.polyline([(3000, 0), (3000, 9000)]), True)
    v = file.createIfcGridAxis("1", export.polyline([(0, 5000), (9000, 5000)]), True)
    export.rooted("IfcGrid", ObjectPlacement=export.placement(Frame.turned([1000, 0, 0])), UAxes=[u], VAxes=[v])
    column = export.add("IfcColumn", "C", Prism(Frame.turned([0, 0, 0]), shapely.box(-200, -150, 200, 150), 3000))
    column.ObjectPlacement = file.createIfcGridPlacement(
        file.createIfcVirtualGridIntersection([u, v], [100.0, 50.0, 20.0])
    )
    assert only(export, tmp_path).base_mm == (3900, 5050, 20)


def test_a_repeated_global_id_loses_no_element(export, tmp_path):
    export.add("IfcBeam", "B", BEAM)
    export.add("IfcBeam", "B", block((0, 6000), (4850, 5150), (2400, 3000)))
    assert [beam.id for beam in export.read(tmp_path).beams] == [guid("B"), guid("B") + "~2"]


def test_what_rests_on_piles_is_not_designed_as_though_on_soil(export, tmp_path):
    export.add("IfcFooting", "cap", block((0, 2000), (0, 1000), (-800, 0)))
    export.add("IfcFooting", "pad", block((5000, 7000), (0, 2000), (-800, 0)))
    export.add("IfcPile", "P", block((300, 700), (300, 700), (-9000, -750)))
    building = export.read(tmp_path)
    assert {f.member.name: len(f.piles) for f in find_structure(building).foundations} == {"cap": 1, "pad": 0}
    assert building.columns[0].is_designed


def test_a_half_landing_is_designed_with_its_flight(export, tmp_path):
    export.add("IfcSlab", "flight", sideways([(0, -200), (2500, 1300), (2500, 1500), (0, 0)], 0, 1200))
    export.add("IfcSlab", "landing", block((2500, 3700), (0, 2500), (1300, 1500)))
    export.add("IfcSlab", "floor", block((-6000, 0), (0, 6000), (-200, 0)))
    building = export.read(tmp_path)
    assert [element.is_designed for element in (*building.stairs, *building.slabs)] == [True] * 3


def test_a_corner_that_a_wall_took_from_a_column_is_given_back(export, tmp_path):
    export.add("IfcColumn", "C", upright(shapely.box(0, 0, 400, 300) - shapely.box(250, 150, 400, 300), 0, 3000))
    assert only(export, tmp_path).section.shape == "polygon"
    export.add("IfcWall", "W", block((250, 4000), (150, 300), (0, 3000)))
    assert sizes(export.read(tmp_path).columns[0]) == (400, 300)
