"""The building cast pour by pour."""

import csv
import json
import pickle
import re
from collections import Counter
from dataclasses import replace
from functools import cache

import ifcopenshell
import numpy as np
import pytest
from ifcopenshell.util.element import get_psets

from adapters.outputs import write_outputs
from adapters.revisions import read_previous, reissued
from adapters.sheets import writer
from detailing import detail
from detailing.analysis.lateral.record import NO_EARTHQUAKE
from detailing.bars.sets import BarSet, Cage
from detailing.model.settings import Project, Settings
from detailing.pipeline.parallel import silent
from detailing.pours.deliveries import Deliveries
from detailing.pours.order import casting_order
from detailing.structure.find import find_structure
from drawings.kit import Context, Layer, View, compose
from drawings.kit.gathering import Kind, gather
from drawings.kit.panels import notes
from drawings.kit.revisions import Issue
from drawings.plan_set import plan_set
from drawings.wall import cast_in
from tests import buildings
from tests.buildings import changed, frame
from tests.drawings.legibility import flaws_of
from tests.drawings.reading import listed_counts, texts_of


@cache
def result():
    return detail(frame(1, 1, 2, span=(5000, 4000), footings=True, walls=("south",), style="cut"))


@cache
def sheets():
    return [sheet for job in plan_set(result()) for sheet in pickle.loads(pickle.dumps(job)).sheets()]


def order(building):
    return [(pour.name, set(pour.members)) for pour in casting_order(find_structure(building))]


def test_foundations_come_first_and_then_each_storey_under_its_floor():
    storey = [({f"C{n}-{i}-{j}" for i in (0, 1) for j in (0, 1)} | {f"W{n}-south"}, f"S{n}") for n in (1, 2)]
    pours = result().pours
    assert [pour.work for pour in pours] == ["foundations", "uprights", "floor", "uprights", "floor"]
    assert [set(pours[n].members) for n in (1, 3)] == [uprights for uprights, _ in storey]
    assert [slab in pours[n].members for n, (_, slab) in zip((2, 4), storey, strict=True)] == [True, True]
    assert sorted(key for pour in pours for key in pour.members) == sorted(result().member)


def test_a_column_through_two_storeys_is_cast_in_two_pours_and_a_parapet_after_its_roof():
    parapet = buildings.wall("P", (0, 0), (6000, 0), (6000, 7000))
    found = order(changed(frame(1, 1, 2, style="bays"), [parapet]))
    assert [n for n, (_, members) in enumerate(found) if "C1-0-0" in members] == [0, 2]
    assert found[-1] == ("Walls, Level 2", {"P"})


def test_ground_beams_go_with_the_footings_and_precast_members_before_all():
    building = frame(1, 1, 1, footings=True)
    tie = buildings.beam("G", (0, 0), (6000, 0), top=0, size=(300, 500))
    precast = building.beams[0].model_copy(update={"precast": True})
    found = order(changed(building, [tie, precast], [precast.id]))
    assert found[0] == ("Precast members", {precast.id})
    assert found[1] == ("Foundations", {"G", *(footing.id for footing in building.footings)})


def test_no_bar_must_enter_hardened_concrete():
    """With the modelled bodies, in which columns and walls stop under the beams, whose soffit is 600 mm down."""
    bodies = {element.id: element for element in result().building.elements}
    sets = [bars for detailed in result().details for bars in detailed.placed.bars]
    hardened, fixed = [], 0
    for pour in result().pours:
        for bars in (bars for bars in sets if bars.pour == pour.id):
            line, shares = bars.shape.centre_line(), np.linspace(0, 1, 21)[:, None, None]
            points = ((line[:-1] + shares * np.diff(line, axis=0)).reshape(-1, 1, 3) + bars.offsets).reshape(-1, 3)
            for body, joint in hardened:
                assert not body.contains(points[points[:, 2] < joint], slack=-5).any(), (bars.name, pour.id)
            fixed += 1
        for element in (bodies[key] for key in pour.members):
            top = element.body().bounds()[1, 2]
            hardened.append((element.body(), top + 220 - 605 if pour.work == "uprights" else np.inf))
    assert fixed == len(sets)


def test_no_bar_comes_before_it_is_needed():
    pours = {(bars.host[0], bars.role, bars.pour) for detailed in result().details for bars in detailed.cage.bars}
    assert {pour for host, _, pour in pours if host == "S"} == {"P03", "P05"}
    assert {pour for host, role, pour in pours if (host, role) == ("B", "stirrup")} == {"P03", "P05"}
    assert {pour for host, role, pour in pours if (host, role) == ("C", "longitudinal")} == {"P02", "P04"}
    assert {pour for host, role, pour in pours if (host, role) == ("C", "starter")} == {"P01"}


@pytest.mark.parametrize("angle", [0, 33])
@pytest.mark.parametrize(("leg", "pour"), [(500, "P02"), (900, "P01")])
def test_the_leg_of_a_frame_corner_is_cast_with_the_column_if_it_passes_the_soffit(angle, leg, pour):
    structure = find_structure(buildings.moved(frame(1, 1, 1), angle))
    line = structure.floors[0].beams[0]
    x = line.supports[0].axis
    bars = BarSet(
        line.members[0].id, "top", "top", 16, np.array([(x, 0, -50 - leg), (x, 0, -50), (2000, 0, -50.0)]), 64
    )
    assert Deliveries(casting_order(structure)).assigned(line, Cage((bars,)), 25).bars[0].pour == pour


def test_cages_that_pass_through_a_ground_slab_stand_before_it_is_cast():
    pads = [buildings.pad(f"F{x}", (x, 0), top=-500) for x in (0, 5000)]
    posts = [buildings.column(f"C{x}", (x, 0), (-500, 3000)) for x in (0, 5000)]
    ground = buildings.slab("G", (-1000, -1000, 6000, 1000), top=0, on_ground=True)
    beam = buildings.beam("B", (0, 0), (5000, 0))
    pours = casting_order(find_structure(buildings.building_of(*pads, *posts, ground, beam)))
    (slab,) = (pour for pour in pours if "G" in pour.members)
    assert [stub.box[:, 2].tolist() for stub in slab.stubs] == [[-500, 0]] * 2


def test_each_pours_sheets_list_its_bars_and_no_text_is_covered():
    for pour in result().pours:
        own = [sheet for sheet in sheets() if sheet.number.startswith(pour.id)]
        assert sum(map(listed_counts, own), Counter()) == {p.mark: p.count for p in result().of_pour(pour).positions}
        assert set(pour.members) <= {key for sheet in own for key in sheet.members}
        assert all(sheet.paper.width <= 1189 and sheet.paper.height <= 841 for sheet in own)
    assert [flaws_of(sheet) for sheet in sheets() if sheet.number in ("P01-1", "P02-1", "P03-1")] == [[], [], []]


def test_the_footings_sheet_orders_the_starters_and_the_slab_states_its_mesh_chairs_and_grid():
    footings, floor = (
        [t for s in sheets() if s.number.startswith(pour) for t in texts_of(s)] for pour in ("P01", "P03")
    )
    assert any(text.startswith("Cast in for C-A1") for text in footings)
    assert {"Key plan", "A", "B", "1", "2", "5000", "4000"} <= set(footings)
    assert all(any(text.startswith(start) for text in floor) for start in ("Base mesh Ø", "Chairs, h", "Spacers, h"))


def test_spacers_are_counted_by_area_and_length():
    items = {item.host: item for d in result().details for item in d.cage.accessories if item.name == "Spacers"}
    assert items["S1"].quantity == pytest.approx(4 * 5.3 * 4.3, abs=4)
    assert (items["C2-0-0"].quantity, items["C2-0-0"].pour) == (8 * 4, "P04")


def test_a_member_that_cannot_be_drawn_leaves_a_stamp_and_costs_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr("drawings.beam.sheets", lambda details, context: 1 / 0)
    monkeypatch.setattr(writer, "plan_set", lambda *given: [job for job in plan_set(*given) if job.number == "P05"])
    written = writer.write_sheets(result(), tmp_path, dxf=False, pdf=False, svg=False)
    assert {key[:3] for fault in written.faults for key in fault.members} == {"BX2", "BY2"}
    assert {key for sheet in written.sheets for key in sheet.members} == {"S2"}


def test_the_pours_files_add_up_to_the_schedule_and_agree_with_the_ifc(tmp_path):
    write_outputs(result(), tmp_path, None, ("csv", "bvbs", "ifc"), map, silent)

    def counts(folder):
        rows = csv.DictReader((folder / "schedule.csv").read_text("utf-8").splitlines())
        return Counter({row["mark"]: int(row["count"]) for row in rows})

    pours = json.loads((tmp_path / "results.json").read_text("utf-8"))["pours"]
    lists = {pour["id"]: counts(tmp_path / "pours" / pour["id"]) for pour in pours}
    assert sum(lists.values(), Counter()) == counts(tmp_path)
    assert sum(pour["steel_kg"] for pour in pours) == pytest.approx(sum(m.steel_kg for m in result().members), abs=0.1)
    in_ifc = {key: Counter() for key in lists}
    model = ifcopenshell.open(tmp_path / "reinforced.ifc")
    for stated in (get_psets(bars)["RcDetailing"] for bars in model.by_type("IfcReinforcingBar")):
        in_ifc[stated["Pour"]][stated["Mark"]] += stated["Count"]
    assert in_ifc == lists
    lines = (tmp_path / "pours" / "P03" / "bars.abs").read_text("ascii").splitlines()
    assert len(lines) == len(lists["P03"]) and all("@rP03@" in line for line in lines)


def test_a_revision_touches_only_the_pour_that_changed_and_is_clouded_there(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "plan_set", lambda *given: [j for j in plan_set(*given) if j.number in ("P01", "P04")])
    drawn = []
    monkeypatch.setattr(writer, "to_page", lambda sheet, to_page=writer.to_page: drawn.append(sheet) or to_page(sheet))

    def issue(result, revision, previous=None):
        project = Project(revision=revision, date=f"day {revision}")
        result = replace(result, settings=result.settings.model_copy(update={"project": project}))
        (folder := tmp_path / revision).mkdir()
        write_outputs(result, folder, None, ("pdf", "bvbs"), map, silent, previous and read_previous(previous))
        return folder

    def thinned(detailed):
        (first, *others), is_wall = detailed.cage.bars, detailed.task.part.members[0].id == "W2-south"
        sets = [
            replace(b, offsets=b.offsets[1:]) if b.name.startswith("near horizontal") else b for b in (first, *others)
        ]
        return replace(detailed, cage=replace(detailed.cage, bars=tuple(sets))) if is_wall else detailed

    a = issue(result(), "A")
    drawn.clear()
    b = issue(replace(result(), details=tuple(map(thinned, result().details))), "B", a)
    for name in ("bars.abs", "drawings.pdf"):
        assert (a / "pours/P01" / name).read_bytes() == (b / "pours/P01" / name).read_bytes()
    assert [path.parent.name for path in b.glob("pours/*/changes.csv")] == ["P04"]
    assert "@iB@" in (b / "pours/P04/bars.abs").read_text("ascii")
    (clouded,) = (sheet for sheet in drawn if any(item.layer is Layer.REVISIONS for item in sheet.items))
    assert clouded.number == "P04-1" and {"B", "A day A;  B day B"} <= set(texts_of(clouded))
    boxes = np.array(read_previous(b).sheets["P04-1"].clouds)
    assert np.prod(boxes[:, 2:] - boxes[:, :2], axis=1).sum() < 0.2 * clouded.paper.width * clouded.paper.height


@pytest.mark.parametrize(
    ("issued", "given", "taken"), [([""], "", "A"), (["A", "B"], "A", "C"), (["09"], "09", "10"), (["A"], "X", "X")]
)
def test_a_changed_sheet_never_keeps_its_revision(issued, given, taken):
    assert reissued([Issue(each, "") for each in issued], True, Project(revision=given))[-1].revision == taken


def test_a_pit_comes_before_the_foundations_and_a_landing_with_the_floor_above():
    building = frame(2, 2, 2, footings=True)
    pit = [buildings.slab("pit", (2000, 2000, 4000, 4000), top=-1500, on_ground=True)]
    landing = [buildings.slab("landing", (-200, -200, 6200, 700), top=4400)]
    found = order(changed(building, [*pit, *landing]))
    assert [name for name, _ in found[:2]] == ["Ground slab, Level 0", "Foundations"]
    assert len(found) == 6 and {"landing", "S2"} <= found[-1][1]


@pytest.mark.parametrize(("foot", "pour"), [(-400, "P01"), (10, "P02")])
def test_a_bar_that_enters_a_precast_member_is_ordered_with_it(foot, pour):
    pad, post = buildings.pad("F", (0, 0), precast=True), buildings.column("C", (0, 0))
    structure = find_structure(buildings.building_of(pad, post))
    (stack,) = structure.columns
    bars = BarSet("C", "starter", "starter", 16, np.array([(0, 0, foot), (0, 0, 800.0)])).to_local(stack.frame)
    assert Deliveries(casting_order(structure)).assigned(stack, Cage((bars,)), 25).bars[0].pour == pour


def test_the_starters_of_walls_stand_in_one_plan_with_their_count_and_a_detail():
    rows = [bars for each in result().details for bars in each.cage.bars if bars.host == "W1-south"]
    rows = [bars for bars in rows if bars.role == "starter"]
    texts = [text for sheet in sheets() if sheet.number.startswith("P01") for text in texts_of(sheet)]
    labels = [re.fullmatch(r"(?:(\d) × )?(\d+) Ø\d+(?:/\d+)?  ([A-Z])", text) for text in texts]
    assert sum(int(each[1] or 1) * int(each[2]) for each in labels if each) == sum(bars.count for bars in rows) > 0
    assert {f"Detail {each[3]}" for each in labels if each} | {"Wall starters"} <= set(texts)


def test_a_bar_of_another_pour_is_grey_and_not_drawn_out_again():
    early = {bars.mark for each in result().of_pour(result().pours[0]).details for bars in each.cage.bars}
    early -= {position.mark for position in result().of_pour(result().pours[1]).positions}
    lengths = {f"L = {position.bar.length:.0f}" for position in result().positions if position.mark in early}
    texts = [text for sheet in sheets() if sheet.number.startswith("P02") for text in texts_of(sheet)]
    assert lengths and not [text for text in texts if text.partition("  ")[2] in lengths]


def blocks(count, size, title):
    context = Context(gathered=True)
    for _ in range(count):
        (view := View(context, "", 50)).rectangle(0, 0, 50 * size[0], 50 * size[1], Layer.CONCRETE)
        yield compose(context, title, [view])[0].block


@pytest.mark.parametrize(
    ("walls", "beams", "titles"),
    [(2, 2, ["P"]), (4, 4, ["P: Walls", "P: Beams"]), (7, 4, ["P: Walls", "P: Walls, Beams"])],
)
def test_a_kind_stays_on_one_sheet_unless_parting_it_saves_one(walls, beams, titles):
    """Six such blocks fill an A0."""
    kinds = [Kind(name, list(blocks(count, (290, 330), name))) for name, count in (("Walls", walls), ("Beams", beams))]
    assert [sheet.title for sheet in gather(Context(gathered=True), "P", "", kinds)] == titles


def test_of_a_row_only_the_bars_that_enter_a_pour_come_with_it():
    """Level bars at 200 mm, in a wall that passes a ground slab whose top is at 0."""
    wall = buildings.wall("W", (0, 0), (4000, 0), (-500, 2500))
    ground = buildings.slab("G", (-1000, -1000, 5000, 1000), top=0, on_ground=True)
    strip = buildings.pad("F", (2000, 0), side=5000, top=-500)
    structure = find_structure(buildings.building_of(wall, ground, strip))
    line, levels = np.array([(100, 0, -450), (3900, 0, -450.0)]), np.outer(np.arange(15), (0, 0, 200.0))
    bars = BarSet("W", "level", "horizontal", 10, line, offsets=levels).to_local(structure.walls[0].frame)
    sets = Deliveries(casting_order(structure)).assigned(structure.walls[0], Cage((bars,)), 25).bars
    assert [(each.pour, each.count) for each in sets] == [("P02", 3), ("P03", 12)]


def test_a_wall_is_cast_before_a_ground_slab_that_it_ends_in_though_it_does_not_carry_it():
    steps = (("lower", 0, -900), ("upper", 4000, 0))
    lower, step = (buildings.slab(key, (x, 0, x + 4000, 4000), top, on_ground=True) for key, x, top in steps)
    strip = buildings.pad("F", (4000, 2000), side=4400, top=-1800)
    found = order(buildings.building_of(lower, step, strip, buildings.wall("W", (4000, 0), (4000, 4000), (-1800, 0))))
    last = {key: n for n, (_, members) in enumerate(found) for key in members}
    assert last["F"] < last["W"] < last["upper"]


def test_a_walls_bars_in_an_earlier_pour_are_shown_in_its_elevation_with_their_levels():
    wall = next(each for each in result().details if each.task.part.members[0].id == "W1-south")
    bars = next(bars for bars in wall.cage.bars if bars.name.startswith("near horizontal"))
    early = replace(bars, offsets=bars.offsets[np.argsort(bars.offsets[:, 2])[:2]], pour="P01")
    (sheet,) = cast_in([replace(wall, cage=Cage((early,)))], Context(pour="P01"))
    texts, (low, high) = texts_of(sheet), (early.points[0, 2] + early.offsets[:, 2]).round(-1)
    assert {"Horizontal bars", f"2 Ø{bars.diameter:g}/{bars.spacing:.0f}", f"{high - low:.0f}"} <= set(texts)
    assert "Vertical bars" not in texts and flaws_of(sheet) == []


def test_the_notes_state_the_fire_rating_and_the_earthquake():
    detailed, site = result().details[0], {"zone": "Z2", "ground": "C", "q": 2}
    settings = Settings.model_validate({"earthquake": site, "fire": {"rating": "R60"}})
    basis = replace(detailed.task.basis, options=detailed.task.basis.options.model_copy(update={"fire": settings.fire}))
    (panel,) = notes(Context(settings), [replace(detailed, task=replace(detailed.task, basis=basis, bases={}))])
    assert {"Fire resistance R60.", "Earthquake: Z2, ground C, q = 2, without ductile design."} <= set(texts_of(panel))
    assert NO_EARTHQUAKE in texts_of(next(sheet for sheet in sheets() if sheet.number == "P02-1"))


def test_a_ground_slab_over_lower_footings_is_cast_after_them_though_it_joins_another():
    pads = [buildings.pad("deep", (0, 0), top=-500), buildings.pad("flush", (5000, 0), top=0)]
    posts = [buildings.column(f"C{x}", (x, 0), (foot, 3000)) for x, foot in ((0, -500), (5000, 0))]
    ground = buildings.slab("G", (-1500, -1500, 6500, 1500), top=0, on_ground=True)
    found = order(buildings.building_of(*pads, *posts, ground, buildings.beam("B", (0, 0), (5000, 0))))
    assert [members for _, members in found[:2]] == [{"deep", "flush"}, {"G"}]
