"""Panels of text: tables, paragraphs and stamps."""

from collections.abc import Sequence
from itertools import accumulate
from math import ceil

from drawings.kit.context import Context
from drawings.kit.fonts import plain, shortened, text_width, wrapped
from drawings.kit.layers import Layer
from drawings.kit.packing import PANEL_WIDTH
from drawings.kit.primitives import Align, Text
from drawings.kit.view import HEADING, NORMAL, View

ROW = 4.6
_PAD = 1.5
_BODY = 2.2
_FILLED = 0.89  # of a panel's width: a CAD program without Arial sets a wider font
_LINE, _MOST_LINES = 3.4, 40


def table(
    context: Context,
    title: str,
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    align: str = "",
    width: float | None = PANEL_WIDTH,
    totals: int = 0,
    most_rows: int = 44,
    tight: bool = False,
) -> list[View]:
    """In as many panels as it takes. `align` has l, c or r for each column; the last `totals` rows are bold.

    Columns share `width`, and a long text takes further lines; with None they and the title get what they need.
    A `tight` table takes no more than it needs.
    """
    cells = [[plain(context.say(cell)) for cell in row] for row in (header, *rows)]
    bold = [i == 0 or i > len(rows) - totals for i in range(len(cells))]
    needs = [
        max(text_width(row[i], _BODY, heavy) for row, heavy in zip(cells, bold, strict=True)) + 2 * _PAD + 0.01
        for i in range(len(header))
    ]
    titled = text_width(plain(context.say(title)) + " (1/2)", NORMAL, True) + 4
    least = max(sum(needs), titled)
    widths = _shared(needs, least if width is None else min(width, least / _FILLED) if tight else width)
    lines = [
        [_cell_lines(cell, room - 2 * _PAD, heavy) for cell, room in zip(row, widths, strict=True)]
        for row, heavy in zip(cells, bold, strict=True)
    ]
    heights = [ROW + _LINE * (max(map(len, row)) - 1) for row in lines]
    panels: list[View] = []
    groups, anchors = _split(heights, most_rows * ROW), _anchors(widths, align)
    for n, chosen in enumerate(groups, 1):
        view, tops = View(context), list(accumulate((-heights[i] for i in chosen), initial=0.0))
        _heading(view, f"{view.say(title)} ({n}/{len(groups)})".strip() if len(groups) > 1 else title, sum(widths))
        _grid(view, widths, tops)
        view.items += [
            Text(Layer.TEXT, text, (x, top - (ROW + _BODY) / 2 - k * _LINE), _BODY, side, 0, bold[i])
            for top, i in zip(tops, chosen, strict=False)
            for cell, (x, side) in zip(lines[i], anchors, strict=True)
            for k, text in enumerate(cell)
            if text
        ]
        view.continues = bool(panels)
        panels.append(view)
    return panels


def paragraphs(context: Context, title: str, texts: Sequence[str], most_lines: int = 55) -> list[View]:
    lines = [line for text in texts for line in wrapped(context.say(text), _FILLED * PANEL_WIDTH, _BODY)]
    panels: list[View] = []
    for first in range(0, len(lines), most_lines):
        view, chosen = View(context), lines[first : first + most_lines]
        _heading(view, title, PANEL_WIDTH)
        view.rectangle(0, -3.8 * len(chosen) - 2.4, PANEL_WIDTH, 0, Layer.TABLES)
        view.items += [Text(Layer.TEXT, line, (_PAD, -3.8 * (i + 1) - 0.3), _BODY) for i, line in enumerate(chosen)]
        view.continues = bool(panels)
        panels.append(view)
    return panels


def stamps(context: Context, heading: str, reasons: Sequence[str], most_lines: int = 40) -> list[View]:
    """A red frame that nobody can miss, or as many as it takes; none without reasons."""
    lines = [line for text in reasons for line in wrapped(context.say(text), _FILLED * PANEL_WIDTH - 4, NORMAL)]
    panels: list[View] = []
    for first in range(0, len(lines), most_lines):
        view, chosen = View(context), lines[first : first + most_lines]
        bottom = -13 - 4.2 * len(chosen)
        view.rectangle(0, bottom, PANEL_WIDTH, 0, Layer.WARNINGS)
        view.rectangle(1, bottom + 1, PANEL_WIDTH - 1, -1, Layer.WARNINGS)
        view.items.append(Text(Layer.WARNINGS, view.say(heading), (4, -8.5), HEADING, bold=True))
        view.items += [Text(Layer.WARNINGS, line, (4, -14 - 4.2 * i), NORMAL) for i, line in enumerate(chosen)]
        view.continues = bool(panels)
        panels.append(view)
    return panels


def _shared(needs: list[float], width: float) -> list[float]:
    """Spare room goes to all alike; what is missing is taken from the widest."""
    if sum(needs) <= width:
        return [need + (width - sum(needs)) / len(needs) for need in needs]
    rising = sorted(needs)
    cap = max((width - sum(rising[:i])) / (len(needs) - i) for i in range(len(needs)))
    return [min(need, cap) for need in needs]


def _cell_lines(text: str, width: float, bold: bool) -> list[str]:
    if text_width(text, _BODY, bold) <= width:
        return [text]
    lines = wrapped(text, width, _BODY, bold)
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = [shortened(" ".join(lines[_MOST_LINES - 1 :]), width, _BODY, bold)]
    return lines


def _split(heights: list[float], most: float) -> list[list[int]]:
    """The rows of each panel, all under the header. The panels are about equally long."""
    groups, used, total = [[0]], 0.0, sum(heights[1:])
    even = total / max(ceil(total / most - 1e-6), 1)
    for i, height in enumerate(heights[1:], 1):
        if used and (used >= even - 1e-6 or used + height > 1.1 * most):
            groups.append([0])
            used = 0.0
        groups[-1].append(i)
        used += height
    return groups


def _heading(view: View, title: str, width: float) -> None:
    if title:
        view.write(
            Text(Layer.TEXT, shortened(view.say(title), width - 4, NORMAL, True), (_PAD, 1.6), NORMAL, bold=True)
        )


def _grid(view: View, widths: list[float], tops: list[float]) -> None:
    edges = [sum(widths[:i]) for i in range(len(widths) + 1)]
    across = [[(0, y), (edges[-1], y)] for y in tops]
    view.lines(across + [[(x, 0), (x, tops[-1])] for x in edges], Layer.TABLES, avoid=False)


def _anchors(widths: list[float], align: str) -> list[tuple[float, Align]]:
    """Where the text of each column stands."""
    columns = zip(accumulate(widths), widths, align.ljust(len(widths), "l"), strict=False)
    return [
        (end - _PAD, "right")
        if side == "r"
        else (end - width / 2, "centre")
        if side == "c"
        else (end - width + _PAD, "left")
        for end, width, side in columns
    ]
