"""A4 pages of headings, paragraphs and tables, set with the sheets' primitives.

A building has a list for each pour, and the typesetter of the report takes ten times as long for a row.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from adapters.sheets.pdf import to_page, to_pdf
from adapters.typeset.document import WIDTH, Letterhead
from detailing.language import translate
from drawings.kit.fonts import plain, shortened, text_width, wrapped
from drawings.kit.layers import Layer
from drawings.kit.packing import Paper
from drawings.kit.primitives import Align, Area, Lines, Primitive, Text, gathered, moved
from drawings.kit.sheet import Sheet

_A4 = Paper("A4", 210, 297)
_LEFT, _TOP, _BOTTOM = 20.0, 277.0, 16.0
_TITLE, _HEADING, _BODY, _SMALL = 4.8, 2.55, 2.2, 1.8
_PAD, _LEADING = 1.1, 1.75
_MOST_LINES = 30
_ALIGNS: dict[str, tuple[Align, float]] = {"l": ("left", 0), "c": ("centre", 0.5), "r": ("right", 1)}
FAINT, ALARM = Layer.AXES, Layer.WARNINGS


class Line(NamedTuple):
    text: str
    layer: Layer = Layer.TEXT
    bold: bool = False


class Figure(NamedTuple):
    """In mm, from its lower left corner."""

    items: Sequence[Primitive]
    width: float
    height: float


Cell = str | Figure | list[Line]


class Pages:
    def __init__(self, head: Letterhead) -> None:
        self._head, self._pages, self._y = head, [list[Primitive]()], _TOP
        self._write(Line(head.title, bold=True), _TITLE, 0)
        self._y -= 3
        keys = max(text_width(self._say(key), _BODY) for key, _ in head.fields) + 6
        for key, value in head.fields:
            self._room(_LEADING * _BODY)
            self._pages[-1].append(Text(FAINT, self._say(key), (_LEFT, self._y - _LEADING * _BODY), _BODY))
            self._write(Line(value), _BODY, keys)
        self._y -= 3

    def heading(self, text: str) -> None:
        self._room(32)
        self._y -= 3
        self._write(Line(text, bold=True), _HEADING, 0)
        self._y -= 2.5

    def items(self, texts: Sequence[str]) -> None:
        for text in texts:
            self._room(_LEADING * _BODY)
            self._pages[-1].append(Text(Layer.TEXT, "•", (_LEFT, self._y - _LEADING * _BODY), _BODY))
            self._write(Line(text), _BODY, 3)
        self._y -= 2

    def stamp(self, title: str, texts: Sequence[str]) -> None:
        self._room(_LEADING * _BODY * (3 + sum(len(self._lines(Line(text), _BODY, WIDTH - 5)) for text in texts)))
        top = self._y
        self._write(Line(title, ALARM, True), 1.2 * _HEADING, 2.5)
        for text in texts:
            self._write(Line(text), _BODY, 2.5)
        self._pages[-1].append(Lines(ALARM, _box(self._y - 2.5, top)[None], closed=True))
        self._y -= 5

    def table(
        self, header: Sequence[str], widths: Sequence[float], aligns: str, rows: Sequence[Sequence[Cell]]
    ) -> None:
        """Columns of width 0 share what is left. One widens to its title's longest word, in whatever language."""
        least = [max((text_width(word, _SMALL, True) for word in self._say(t).split()), default=0) for t in header]
        widths = [width and max(width, needed + 2 * _PAD + 0.01) for width, needed in zip(widths, least, strict=True)]
        widths = [width or (WIDTH - sum(widths)) / list(widths).count(0) for width in widths]
        columns = list(zip(accumulate(widths, initial=_LEFT), widths, aligns, strict=False))
        titles, is_open = self._cells([[Line(title, bold=True)] for title in header], widths), False
        for cells, height in (self._cells(row, widths) for row in rows):
            if self._room(height + titles[1] * (not is_open)) or not is_open:
                self._pages[-1].append(Area(Layer.FILL, (_box(self._y - titles[1], self._y),)))
                self._row(*titles, columns)
                is_open = True
            self._row(cells, height, columns)

    def pdf(self) -> bytes:
        head, right, pages = self._head, _LEFT + WIDTH, []
        title, warning = self._say(head.title), self._say(head.warning)
        project = shortened(self._say(head.project), WIDTH - text_width(warning, 2, True) - 4, 2)
        for n, items in enumerate(self._pages, 1):
            margins = (
                Text(FAINT, project, (_LEFT, _TOP + 7), 2),
                Text(ALARM, warning, (right, _TOP + 7), 2, "right", bold=True),
                Text(FAINT, shortened(title, WIDTH - 20, 2), (_LEFT, 9), 2),
                Text(FAINT, f"{n} / {len(self._pages)}", (right, 9), 2, "right"),
            )
            every = (_rule(_TOP + 5), *items, *(text for text in margins if text.text))
            pages.append(to_page(Sheet(title, "", _A4, (), tuple(gathered(every)), number=str(n))))
        return to_pdf(pages, f"{title} {self._say(head.project)}".strip())

    def _say(self, text: str) -> str:
        return plain(translate(text, self._head.language).replace("\xa0", " "))

    def _room(self, height: float) -> bool:
        """Whether that takes a new page."""
        if is_full := self._y - height < _BOTTOM:
            self._pages.append([])
            self._y = _TOP
        return is_full

    def _lines(self, line: Line, height: float, room: float) -> list[Line]:
        text = self._say(line.text)
        if text_width(text, height, line.bold) <= room:
            return [Line(text, line.layer, line.bold)] if text else []
        texts = wrapped(text, room, height, line.bold)
        texts[_MOST_LINES:] = ["…"] * (len(texts) > _MOST_LINES)
        return [Line(each, line.layer, line.bold) for each in texts]

    def _write(self, line: Line, height: float, indent: float) -> None:
        for text, layer, bold in self._lines(line, height, WIDTH - indent - 2.5):
            self._room(_LEADING * height)
            self._y -= _LEADING * height
            self._pages[-1].append(Text(layer, text, (_LEFT + indent, self._y), height, bold=bold))

    def _cells(self, row: Sequence[Cell], widths: Sequence[float]) -> tuple[list[Figure | list[Line]], float]:
        """Broken into lines, and the row's height."""
        cells: list[Figure | list[Line]] = []
        for cell, width in zip(row, widths, strict=True):
            if not isinstance(cell, Figure):
                lines = [Line(cell)] if isinstance(cell, str) else cell
                cell = [piece for line in lines for piece in self._lines(line, _SMALL, width - 2 * _PAD)]
            cells.append(cell)
        return cells, max(map(_height, cells)) + 2 * _PAD

    def _row(
        self, cells: Sequence[Figure | list[Line]], height: float, columns: Sequence[tuple[float, float, str]]
    ) -> None:
        items = self._pages[-1]
        for cell, (left, width, align) in zip(cells, columns, strict=True):
            top = self._y - (height - _height(cell)) / 2
            if isinstance(cell, Figure):
                corner = left + (width - cell.width) / 2, top - cell.height
                items += [moved(item, 1, corner) for item in cell.items]
                continue
            side, share = _ALIGNS[align]
            x = left + _PAD + share * (width - 2 * _PAD)
            for n, (text, layer, bold) in enumerate(cell):
                items.append(Text(layer, text, (x, top - _SMALL * (1 + n * _LEADING)), _SMALL, side, 0, bold))
        self._y -= height
        items.append(_rule(self._y))


def _height(cell: Figure | list[Line]) -> float:
    return cell.height if isinstance(cell, Figure) else _SMALL * (1 + _LEADING * (len(cell) - 1))


def _rule(y: float) -> Lines:
    return Lines(Layer.HATCH, np.array([[(_LEFT, y), (_LEFT + WIDTH, y)]]))


def _box(low: float, high: float) -> np.ndarray:
    return np.array([(_LEFT, low), (_LEFT + WIDTH, low), (_LEFT + WIDTH, high), (_LEFT, high)])
