"""Files of other programs. The figures come from the files' own records and from an independent mesher run."""

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.shape
import pytest

from adapters.ifc.reader import read_ifc
from adapters.models import model_json, read_model

CLASSES = ("IfcBeam", "IfcSlab", "IfcColumn", "IfcWall", "IfcFooting")


@pytest.mark.parametrize(
    "name",
    [
        "two-storey-frame-rebar",
        "steel-concrete-mixed",
        "small-frame",
        "allplan-footing-rebar",
        "rotated-frame-far-origin",
    ],
)
def test_every_element_is_there_once_and_no_concrete_is_lost(shared, name):
    path = shared / "ifc" / f"{name}.ifc"
    model, building = ifcopenshell.open(str(path)), read_ifc(path)
    ids = [element.id for element in building.listed]
    assert len(set(ids)) == len(ids) and {e.GlobalId for kind in CLASSES for e in model.by_type(kind)} <= set(ids)
    for element in [element for element in building.elements if element.is_member][::7]:
        shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), model.by_guid(element.id))
        meshed = ifcopenshell.util.shape.get_volume(shape.geometry) * 1e9
        assert 0.99 < element.body().volume * element.unit_weight / 25e-6 / meshed < 1.5


def test_columns_on_grid_placements_stand_apart(shared):
    columns = read_ifc(shared / "ifc/ifc4x3-grid-frame.ifc").columns
    assert len({column.base_mm for column in columns}) == 25


def test_loads_in_inches_and_pounds(shared):
    building = read_ifc(shared / "ifc/portal-inches.ifc")
    (load,) = building.beams[0].loads
    assert not any(element.is_member for element in building.elements)
    assert (load.from_mm, load.to_mm, load.value_kN_m) == pytest.approx((96 * 25.4, 192 * 25.4, 444.822 / 25.4), 1e-4)


def test_an_ifc2x3_point_load_reaches_the_physical_slab(shared):
    (slab,) = read_ifc(shared / "ifc/axisvm-slab-on-columns.ifc").slabs
    assert [(load.value_kN, load.at_mm) for load in slab.loads] == [(100, (0, 0))]


def test_an_analysis_only_building(shared):
    building = read_ifc(shared / "ifc/etabs-small-building.ifc")
    in_the_file = [element for element in building.listed if "is added" not in element.reason]
    assert len(in_the_file) == 32 + 13 and not any("not used" in line for line in building.assumptions)
    assert sorted(e.imposed_kN_m2 for e in (*building.slabs, *building.stairs)) == [1.5, 2, 2, 2, 2, 2.5, 2.5, 3]


@pytest.mark.parametrize("name", ["etabs-small-building", "axisvm-slab-on-columns", "steel-concrete-mixed"])
def test_the_json_of_a_file_is_the_same_building(shared, tmp_path, name):
    building = read_ifc(shared / "ifc" / f"{name}.ifc")
    (tmp_path / "model.json").write_text(model_json(building), "utf-8")
    assert read_model(tmp_path / "model.json").model_dump() == building.model_dump()
