import random
from types import SimpleNamespace

import numpy as np
import pytest
import shapely

from detailing.model import Settings
from drawings.kit import (
    DOWN,
    UP,
    XZ,
    YZ,
    Context,
    Layer,
    View,
    bar_list,
    bar_text,
    chain,
    comb,
    compose,
    crossings,
    draw_bars,
    extracts,
    label_along,
    label_at,
    leader,
    letter,
    model_names,
    table,
)
from drawings.kit.bars import bent_line
from drawings.kit.fonts import text_width, wrapped
from drawings.kit.gaps import break_lines_at_texts
from drawings.kit.packing import pack, size_of
from drawings.kit.primitives import Circles, Dimension, Lines, Text
from drawings.kit.title_block import framed
from tests.drawings.legibility import flaws_of
from tests.drawings.reading import bar_set, faults_of, texts_of

CONTEXT = Context()
TROUGH = [(0, 0, 300), (0, 0, 0), (2000, 0, 0), (2000, 0, 300)]


def block(width, height, scale=1):
    view = View(CONTEXT, scale=scale)
    view.rectangle(0, 0, width * scale, height * scale, Layer.CONCRETE)
    return view


@pytest.mark.parametrize("seed", range(4))
def test_texts_crowded_on_one_spot_never_lie_on_each_other(seed):
    pick, view = random.Random(seed), View(CONTEXT, "Crowd", 25)
    for mark in range(1, 61):
        a, b = ((pick.uniform(0, 600), pick.uniform(0, 600)) for _ in range(2))
        pick.choice(
            [
                lambda mark=mark, a=a: leader(view, mark * 37, "12 Ø10/150", [a], pick.choice([UP, None]), 600),
                lambda mark=mark, a=a, b=b: label_along(view, mark, "4 Ø20", a, b),
                lambda mark=mark, a=a, b=b: comb(view, mark, "2 Ø26", [a, b], DOWN, 0),
                lambda mark=mark, a=a: label_at(view, mark, "Ø8", a),
                lambda a=a: view.text("Wide text", a, angle=pick.choice([0, 30, 90])),
                lambda a=a, b=b: chain(view, [a[0], b[0], b[1]], a[1]),
            ]
        )()
    (sheet,) = compose(CONTEXT, "Crowd", [view])
    assert faults_of(framed(sheet, "1", CONTEXT)) == []


@pytest.mark.parametrize("end", [(3000, 0), (0, 3000), (2000, 1500)])
def test_a_label_keeps_off_the_bars_that_cross_its_own(end):
    view, along = View(CONTEXT, "Mesh", 25), np.array(end, float)
    across = np.array([-along[1], along[0]]) / 8
    view.lines([(0, 0), end], Layer.BARS)
    view.lines([(share * along - across, share * along + across) for share in np.arange(0.05, 0.65, 0.05)], Layer.BARS)
    label_along(view, 7, "4 Ø20", (0, 0), end, 0.4)
    label = next(item for item in view.items if isinstance(item, Text) and item.text == "4 Ø20")
    assert label.angle == pytest.approx(np.degrees(np.arctan2(end[1], end[0])), abs=0.01)
    assert flaws_of(compose(CONTEXT, "Mesh", [view])[0]) == []


def test_the_pieces_of_a_long_table_are_read_downward():
    panels = table(CONTEXT, "", ["a"], [[str(i)] for i in range(40)], most_rows=20)
    (page,) = pack([block(100, 100)], panels)
    first, second = (next(corner for view, corner in page.placed if view is panel) for panel in panels)
    assert first[0] == second[0] and first[1] > second[1]


def test_a_drawn_bar_with_its_arcs_is_as_long_as_the_bar():
    points, bulges = bent_line(bar_set(TROUGH, 20), XZ.axes)
    chords, turns = np.hypot(*np.diff(points, axis=0).T), 4 * np.arctan(bulges[:-1])
    radius = (80 + 20) / 2
    assert (chords / np.sinc(turns / 2 / np.pi)).sum() == pytest.approx(2600 - 2 * (2 - np.pi / 2) * radius)
    assert np.degrees(turns).tolist() == pytest.approx([0, 90, 0, 90, 0])


def test_bars_behind_each_other_are_drawn_once_and_end_on_as_dots():
    bars, side, end = bar_set([(0, 0, 0), (2000, 0, 0)], count=4), View(CONTEXT, "", 10, XZ), View(CONTEXT, "", 10, YZ)
    draw_bars(side, bars)
    draw_bars(end, bars)
    assert [len(item.points) for item in side.items if isinstance(item, Lines)] == [1]
    assert [item.centres[:, 0].tolist() for item in end.items if isinstance(item, Circles)] == [[0, 100, 200, 300]]


def test_a_section_cuts_an_inclined_leg_where_it_passes():
    bars = bar_set([(0, 0, 0), (1000, 0, 0), (1400, 0, 400)], count=2)
    assert crossings(YZ, bars, 1100).tolist() == [[0, 100], [100, 100]]
    assert len(crossings(YZ, bars, 1500)) == 0


def test_a_bar_is_drawn_out_with_outer_legs_count_and_cutting_length():
    (view,) = extracts(CONTEXT, [bar_set(TROUGH, 20, 3, mark=7), bar_set(TROUGH, 20, 2, mark=7)], 25)
    assert sorted(texts_of(view)) == sorted(["310", "2020", "310", "7", "5 Ø20  L = 2557"])


def test_the_bar_list_adds_up_each_mark():
    straight = [(0, 0, 0), (5000, 0, 0)]
    (view,) = bar_list(CONTEXT, [bar_set(straight, 20, 3, mark=7), bar_set(straight, 20, 1, mark=7)])
    assert texts_of(view)[-8:] == ["7", "4", "20", "5000", "20.00", "49.3", "Total", "49.3"]


def test_centimetres_reach_dimensions_and_spacings():
    context = Context(Settings(drawings={"unit": "cm"}))
    view = View(context, "", 25)
    chain(view, [0, 1250, 1625], 0)
    assert texts_of(view) == ["125", "37.5"]
    assert bar_text(context, bar_set(TROUGH, count=5, spacing=150)) == "5 Ø12/15"


def test_a_chain_sorts_its_stations_and_counts_equal_ones_once():
    view = View(CONTEXT, "", 25)
    chain(view, [3000, 0, 1000, 1000.2], 0, upright=True)
    assert [item.length for item in view.items if isinstance(item, Dimension)] == [1000, 2000]


@pytest.mark.parametrize(
    ("size", "paper"),
    [
        ((360, 180), "A3"),
        ((400, 180), "594 × 297"),
        ((400, 300), "A2"),
        ((200, 480), "A2"),
        ((580, 480), "A1"),
        ((900, 700), "1050 × 841"),
        ((1050, 700), "A0"),
        ((1500, 300), "1890 × 420"),
    ],
)
def test_the_smallest_paper_that_holds_the_view_is_taken(size, paper):
    assert [page.paper.name for page in pack([block(*size, scale=50)], [])] == [paper]


def test_what_does_not_fit_goes_to_further_sheets_without_touching():
    pick = random.Random(1)
    views = [block(pick.uniform(50, 500), pick.uniform(50, 400)) for _ in range(30)]
    pages = pack(views, [block(180, 200) for _ in range(3)])
    assert len(pages) > 1
    assert sum(len(page.placed) for page in pages) == 33
    for page in pages:
        _, width, height = page.paper
        boxes = [shapely.box(*corner, *np.add(corner, size_of(view))) for view, corner in page.placed]
        together = shapely.union_all([*boxes, shapely.box(width - 190, 10, width - 10, 62)])
        assert together.area == pytest.approx(shapely.area(boxes).sum() + 180 * 52)
        assert shapely.box(20, 10, width - 9.99, height - 10).covers(together)


def test_a_long_table_goes_on_in_further_panels_and_long_cells_take_further_lines():
    panels = table(CONTEXT, "", ["a", "b"], [[str(i), "word"] for i in range(100)])
    assert [len(texts_of(panel)) // 2 - 1 for panel in panels] == [34, 34, 32]
    long, endless = (table(CONTEXT, "", ["a", "b"], [["1", "word " * count]])[0] for count in (600, 6000))
    assert " ".join(texts_of(long)[3:]).split() == ["word"] * 600
    assert len(texts_of(endless)[3:]) == 40 and texts_of(endless)[-1].endswith("…")
    assert size_of(panels[0])[0] == pytest.approx(180)


def test_wrapping_keeps_every_letter_within_the_width():
    text = "Short words " + "W" * 40 + " 钢筋混凝土" * 6
    lines = wrapped(text, 50, 2.5)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert max(text_width(line, 2.5) for line in lines) <= 50


def test_section_letters_go_on_past_z():
    assert [letter(i) for i in (0, 25, 26, 27, 52)] == ["A", "Z", "AA", "AB", "BA"]


def test_a_thin_line_is_broken_at_a_text_and_a_bar_is_not():
    view = View(CONTEXT)
    for layer in (Layer.LABELS, Layer.BARS):
        view.lines([(-50, 1), (50, 1)], layer)
    view.write(Text(Layer.TEXT, "12 Ø10", (0, 0), 2.5))
    break_lines_at_texts(view)
    thin, bar, _ = view.items
    assert thin.points[..., 0].ravel() == pytest.approx([-50, 0, text_width("12 Ø10", 2.5), 50], abs=0.5)
    assert bar.points.tolist() == [[[-50, 1], [50, 1]]]


@pytest.mark.parametrize(
    ("names", "text"),
    [
        (["T:20x35:7", "T:20x35:8", "T:30x50:9"], "T:20x35:7, 8, T:30x50:9"),
        (["คาน", "主梁", "Балка", ""], "e0: คาน, 主梁, Балка, e3"),
    ],
)
def test_names_are_listed_briefly_and_with_the_id_where_the_font_lacks_them(names, text):
    assert model_names(SimpleNamespace(id=f"e{i}", name=name) for i, name in enumerate(names)) == text


def test_the_lap_of_a_tie_is_drawn_out_as_two_lines():
    corners = [(0, 300), (0, 400), (200, 400), (200, 0), (0, 0), (0, 400), (100, 400)]
    (view,) = extracts(CONTEXT, [bar_set([(x, 0, z) for x, z in corners], 8, role="stirrup")], 20)
    line = shapely.LineString(next(item for item in view.items if item.layer == Layer.STIRRUPS).points[0])
    assert shapely.union_all(line).length == pytest.approx(line.length)
    assert shapely.Point(line.coords[0]).distance(shapely.LineString(line.coords[3:])) > 1


def test_a_narrow_table_is_as_wide_as_its_title():
    (view,) = table(Context(), "Columns by storey", ["a"], [["b"]], width=None)
    assert "Columns by storey" in texts_of(view)
