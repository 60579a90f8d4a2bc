"""Figures in rows that fill the page's width."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from adapters.typeset.document import WIDTH, Document
from adapters.typeset.picture import Picture

_GAP = 4.0


class Figure(NamedTuple):
    title: str
    draw: Callable[[float], Picture]
    """At a width between the two that follow."""
    least: float
    most: float = WIDTH


def fixed_figure(title: str, picture: Picture) -> Figure:
    return Figure(title, lambda _: picture, picture.width, picture.width)


def add_figures(document: Document, figures: Iterable[Figure]) -> None:
    rows: list[list[Figure]] = []
    for figure in figures:
        if not rows or sum(each.least + _GAP for each in rows[-1]) + figure.least > WIDTH + 0.01:
            rows.append([])
        rows[-1].append(figure)
    if len(rows) > 1 and len(rows[-1]) == 1 and len(rows[-2]) > 2 and rows[-2][-1].least + rows[-1][0].least < 120:
        rows[-1].insert(0, rows[-2].pop())  # a small one is not left alone
    for row in rows:
        document.figures([(each.title, each.draw(width)) for each, width in zip(row, _widths(row), strict=True)])


def _widths(row: list[Figure]) -> list[float]:
    """The spare room is shared evenly among those that can use it."""
    widths = [figure.least for figure in row]
    spare = WIDTH - sum(widths) - _GAP * (len(row) - 1)
    for done, i in enumerate(sorted(range(len(row)), key=lambda i: row[i].most - row[i].least)):
        more = min(max(spare, 0) / (len(row) - done), row[i].most - row[i].least)
        widths[i], spare = widths[i] + more, spare - more
    return widths
