"""schedule.pdf: the totals, then a row with a sketch for each mark."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from adapters.lists.contents import DECIMALS, FIGURES, BarList, Mark, Table, Value
from adapters.lists.pages import ALARM, FAINT, Cell, Figure, Line, Pages
from adapters.lists.sketch import TEXT, BarSketch
from adapters.typeset.document import fixed
from detailing.bars.cutting import Pattern
from detailing.phrases import Phrase
from detailing.units import METRE
from drawings.kit.layers import Layer
from drawings.kit.primitives import Area, Lines, Primitive, Text

_ROOM = 56.0
_MAT_SCALE = 100
_CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


def write_list(bars: BarList, path: Path) -> None:
    pages = Pages(bars.head)
    if bars.warnings:
        pages.stamp(bars.head.warning, bars.warnings)
    pages.items(bars.notes)
    for table in bars.summaries:
        _summary(pages, table)
    if bars.cutting:
        pages.heading(Phrase("Cutting sketches"))
        pages.items([Phrase("Grey is waste. Cut midway between two wires; sizes are in m.")])
        cells: list[list[Cell]] = [[f"{one.times} × {one.stock.name}", _cutting_sketch(one)] for one in bars.cutting]
        cells.append(["", ""])
        rows = [[*left, *right] for left, right in zip(cells[::2], cells[1::2], strict=False)]
        pages.table((Phrase("Mat"), Phrase("Sketch")) * 2, (0, _ROOM + 12) * 2, "lclc", rows)
    pages.heading(Phrase("Bars"))
    several = len({mark.steel for mark in bars.marks}) > 1
    pages.table(
        (*FIGURES, Phrase("Shape"), Phrase("Sketch"), Phrase("Mandrel"), Phrase("Remarks")),
        (9, 10, 7, 14.5, 15, 14, 12, _ROOM + 2, 13, 0),
        "rrrrrrcccl",
        [_row(mark, several) for mark in bars.marks],
    )
    path.write_bytes(pages.pdf())


def _texts(values: Sequence[Value], decimals: Sequence[int | None]) -> list[str]:
    return [v if isinstance(v, str) else fixed(v, places or 0) for v, places in zip(values, decimals, strict=True)]


def _summary(pages: Pages, table: Table) -> None:
    rows: list[Sequence[Cell]] = [_texts(row, table.decimals) for row in table.rows]
    if table.total:
        rows.append([[Line(text, bold=True)] for text in _texts(table.total, table.decimals)])
    pages.heading(table.title)
    widths = [0 if places is None else 19 for places in table.decimals]
    pages.table(table.header, widths, "".join("l" if places is None else "r" for places in table.decimals), rows)


def _row(mark: Mark, with_steel: bool) -> list[Cell]:
    number, count, diameter, length, *sums = _texts(mark.figures, DECIMALS)
    lengths = [Line(length), Line(mark.legs and f"Σ {mark.outer_m:.3f}", FAINT)]
    remarks = [Line(mark.warning, ALARM, True), Line(mark.steel * with_steel), Line(mark.parts, FAINT)]
    sketch = _figure(mark.sketch)
    return [[Line(number, bold=True)], count, diameter, lengths, *sums, mark.code, sketch, mark.mandrels, remarks]


def _cutting_sketch(pattern: Pattern) -> Figure:
    whole = np.divide(pattern.stock.size, _MAT_SCALE)
    pieces = [(cut.at + _CORNERS * cut.size) / _MAT_SCALE for cut in pattern.cuts]
    items: list[Primitive] = [
        Area(Layer.SUPPORT_FILL, (_CORNERS * whole, *pieces)),
        Lines(Layer.LABELS, np.array([_CORNERS * whole, *pieces]), closed=True),
    ]
    for cut, corners in zip(pattern.cuts, pieces, strict=True):
        (x, y), (long, wide) = corners.mean(axis=0).tolist(), np.ptp(corners, axis=0).tolist()
        texts = [f"({cut.mark})", *(f"{side / METRE:.2f}" for side in cut.size)]
        texts = [texts[0], " × ".join(texts[1:])] if long > 18 else texts if wide > 9 else texts[:1]
        for n, text in enumerate(texts):
            items.append(Text(Layer.TEXT, text, (x, y - 0.85 - 2.6 * (n - (len(texts) - 1) / 2)), 1.7, "centre"))
    return Figure(items, *whole.tolist())


@lru_cache(4096)
def _figure(sketch: BarSketch) -> Figure:
    """It is shrunk where it is too wide."""
    size = min(1, _ROOM / sketch.width)
    line = np.array([(point.real, sketch.height - point.imag) for point in sketch.line]) * size
    labels = (
        Text(Layer.TEXT, text, (at.real * size, (sketch.height - at.imag - TEXT / 2) * size), TEXT * size, "centre")
        for text, at in sketch.labels
    )
    return Figure([Lines(Layer.CONCRETE, line[None]), *labels], sketch.width * size, sketch.height * size)
