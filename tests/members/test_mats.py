import csv
import json
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import get_args

import ifcopenshell
import ifcopenshell.template
import ifcopenshell.validate
import numpy as np
import pytest
import shapely

from adapters.ifc.writing import write_ifc
from adapters.outputs import write_outputs
from adapters.revisions import read_previous
from detailing import detail
from detailing.bars.cutting import PlacedMat, cutting_plan, mass_of
from detailing.bars.mats import STOCK, Mat, mats_named
from detailing.bars.sets import BarSet
from detailing.errors import InputError
from detailing.model.options.mesh import MatName
from detailing.pipeline.designers import verify_part
from detailing.pipeline.parallel import mapper, silent
from drawings.plan_set import plan_set
from tests.buildings import building_of, rectangle, slab, wall
from tests.drawings.legibility import flaws_of
from tests.drawings.reading import texts_of

# kummetat.de, glossary entry Lagermatten. Q188A follows from its 3.02 kg/m².
WEIGHTS = {
    "Q188A": 41.7, "Q257A": 56.8, "Q335A": 74.3, "Q424A": 84.4, "Q524A": 100.9, "Q636A": 132.0, "R188A": 33.6,
    "R257A": 41.2, "R335A": 50.2, "R424A": 67.2, "R524A": 75.7,
}  # fmt: skip


def room(mats, length=7000, width=4500, **settings):
    corners = rectangle(0, 0, length, width)
    walls = [wall(f"W{n}", corners[n - 1], corners[n], (0, 2800)) for n in range(4)]
    floor = slab("S", (-100, -100, length + 100, width + 100), 2800, 200)
    return building_of(*walls, floor, settings={"slabs": {"mats": mats}, "walls": {"mats": mats}, **settings})


@cache
def result():
    return detail(room("Q", code="ec2-de"))


def box(mat):
    corners = np.concatenate([wires.bounds() for wires in mat.wires])
    return np.array([corners.min(axis=0), corners.max(axis=0)])


@pytest.mark.parametrize(("name", "kg"), WEIGHTS.items())
def test_the_wires_of_a_stock_mat_weigh_what_is_published(name, kg):
    assert mass_of(*mats_named(name)) == pytest.approx(kg, abs=0.15)


def test_a_mat_is_named_for_its_lengthwise_steel():
    assert [round(1000 * mat.wires[0].area) for mat in STOCK] == [int(mat.name[1:4]) for mat in STOCK]
    assert set(get_args(MatName)) == {mat.name for mat in STOCK} | set("QRK")


@pytest.mark.parametrize(("name", "sheets"), [("Q257A", 1), ("Q424A", 2)])
def test_pieces_share_a_stock_mat_unless_they_need_its_edge_wires(name, sheets):
    wires = BarSet("", "", "top", 7, np.zeros((2, 3)), mark=1)
    plan = cutting_plan(PlacedMat(Mat(*mats_named(name), (5, 20), n), (wires,)) for n in range(6))
    assert sum(pattern.times for pattern in plan) == sheets
    for pattern in plan:
        pieces = [shapely.box(*cut.at, *np.add(cut.at, cut.size)) for cut in pattern.cuts]
        assert shapely.union_all(pieces).area == pytest.approx(len(pieces) * 3000 * 650)
        assert shapely.box(0, 0, 6000, 2300).covers(shapely.union_all(pieces))


def test_every_member_holds_with_mats_and_no_wire_meets_a_bar():
    assert result().ok and not result().conflicts
    assert {mat.host for mat in result().mats} == set(result().member)


def test_the_mats_of_a_slab_cover_it_and_lap_as_din_asks():
    for role in ("bottom", "top"):
        mats = [mat for mat in result().mats if mat.wires[0].role == role]
        plans = [shapely.box(*box(mat)[:, :2].ravel()) for mat in mats]
        assert shapely.union_all(plans).area > 0.9 * 6800 * 4300
        for (a, first), (b, second) in combinations(zip(mats, plans, strict=True), 2):
            if first.intersects(second):
                basic = a.mat.stock.thickest / 4 * 435 / 3.0
                assert np.ptp(np.reshape((first & second).bounds, (2, 2)), axis=0).min() >= 1.4 * basic
                assert a.mat.turn != b.mat.turn


@pytest.mark.parametrize("kind", ["slab", "wall"])
def test_a_member_fails_without_its_wires(kind):
    detailed = next(each for each in result().details if each.task.part.kind == kind)
    loose = replace(detailed.cage, bars=tuple(bars for bars in detailed.cage.bars if not bars.mat))
    assert verify_part((detailed.task, loose)).faults


def test_loose_bars_make_up_for_a_weak_mat_or_take_its_place():
    found = detail(room("K188", 3000, 2500, slabs={"mats": "K131"}))
    assert found.ok and "No mat K131 fits it and is strong enough, so it has loose bars." in found.member["S"].notes
    heavy = room("Q335A", 6000, 6000, code="ec2-de", walls={})
    heavy = heavy.model_copy(update={"slabs": (heavy.slabs[0].model_copy(update={"imposed_kN_m2": 12}),)})
    found = detail(heavy)
    extras = [
        bars for each in found.details for bars in each.cage.bars if bars.role == "bottom" and "extra" in bars.name
    ]
    assert found.mats and extras and all(c.holds for c in found.member["S"].checks if c.name.startswith("Bending"))


def test_mats_are_of_class_a_in_an_earthquake():
    with pytest.raises(InputError, match="class A"):
        detail(room("K", earthquake={"zone": "Z2", "ground": "C", "q": 2.0}))


def test_the_files_agree_on_the_mats(tmp_path):
    write_outputs(result(), tmp_path, result().building, ["ifc", "csv", "bvbs"], mapper(None), silent)
    with (tmp_path / "mats.csv").open(encoding="utf-8-sig") as file:
        listed = {row["mark"]: int(row["count"]) for row in csv.DictReader(file)}
    model = ifcopenshell.open(tmp_path / "reinforced.ifc")
    assert Counter(mesh.Tag for mesh in model.by_type("IfcReinforcingMesh")) == listed
    assert not listed.keys() & {bar.Tag for bar in model.by_type("IfcReinforcingBar")}
    lines = (tmp_path / "mats.abs").read_text().split()
    fields = [{field[0]: field[1:] for field in line.removeprefix("BFMA@H").split("@") if field} for line in lines]
    assert {line["p"]: int(line["n"]) for line in fields} == listed
    assert all(int(line[-3:-1]) == 96 - sum(line[:-3].encode()) % 32 for line in lines)
    stored = json.loads((tmp_path / "results.json").read_text("utf-8"))
    assert sum(p["steel_kg"] for p in stored["pours"]) == pytest.approx(
        sum(m["steel_kg"] for m in stored["members"]), 1e-3
    )
    assert {str(mark) for mark in read_previous(tmp_path).ordered} > listed.keys()


def test_the_sheets_have_a_legible_laying_plan():
    sheets = [sheet for job in plan_set(result())[-2:] for sheet in job.sheets()]
    assert {"Bottom mats", "Top mats", "Mats, on each face"} <= {text for sheet in sheets for text in texts_of(sheet)}
    assert [flaw for sheet in sheets for flaw in flaws_of(sheet)] == []


def test_mats_are_valid_in_an_ifc2x3_file(tmp_path):
    source, one = ifcopenshell.template.create(schema_identifier="IFC2X3"), result().mats[0]
    source.write(tmp_path / "source.ifc")
    detailed = next(each for each in result().details if one.wires[0] in each.cage.bars)
    few = replace(result(), details=(replace(detailed, cage=replace(detailed.cage, bars=tuple(one.wires))),))
    write_ifc(few, tmp_path / "reinforced.ifc", tmp_path / "source.ifc")
    model, log = ifcopenshell.open(tmp_path / "reinforced.ifc"), ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log, express_rules=True)
    (mesh,) = model.by_type("IfcReinforcingMesh")
    assert [each for each in log.statements if each["instance"].id() > len(list(source))] == []
    assert (mesh.SteelGrade, mesh.Tag) == ("B500A", str(one.mark))
    assert len(mesh.Representation.Representations[0].Items) == sum(bars.count for bars in one.wires)
