"""Blocks of views gathered on few full sheets, which share their notes and their bar list."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain, product
from math import ceil, prod
from typing import NamedTuple

from detailing.phrases import Phrase, joined
from drawings.kit.boxes import Arrangement, Boxed, Placed, boxed, is_specific
from drawings.kit.context import Context
from drawings.kit.packing import BINDING, GAP, MARGIN, PANEL_WIDTH, PAPERS, Page, Paper, Size, last_first, size_of
from drawings.kit.panels import bar_list, notes
from drawings.kit.primitives import Point
from drawings.kit.sheet import Block, Sheet, laid_out, sheet_of, title_block_size
from drawings.kit.tables import ROW, paragraphs
from drawings.kit.view import View


class Kind(NamedTuple):
    title: str
    blocks: Sequence[Block]


class Key(NamedTuple):
    draw: Callable[[Collection[str]], View]
    """A plan that finds the parts with these ids."""
    size: Size
    """About what it takes."""


_FULL = 0.8 * PAPERS[-1].width * PAPERS[-1].height
"""No packing gets more on a sheet."""
_Group = tuple[Boxed, ...]
_Spot = tuple[Boxed, Arrangement, Point]


def gather(context: Context, title: str, subtitle: str, kinds: Sequence[Kind], key: Key | None = None) -> list[Sheet]:
    """A kind stays together, unless parting it saves a sheet. A block that A0 cannot hold keeps sheets of its own."""
    boxes = [[boxed(block, n) for block in kind.blocks] for n, kind in enumerate(kinds)]
    holds, queue, sheets = cache(partial(_holds, context, key)), list[_Group](), list[Sheet]()
    for own in (tuple(box for box in each if box.shapes) for each in boxes):
        queue = _with_kind(queue, own, holds)
    while queue:
        group, later = list(queue.pop(0)), list[Boxed]()
        while group and not (placed := _on_smallest_paper(context, group, key)):
            later.insert(0, group.pop())
        if group and placed:
            sheet = sheet_of(context, [box.block for box in group], *placed)
            sheets.append(replace(sheet, title=_contents(context, group, kinds)))
        else:
            sheets += _alone(later.pop(0).block, key)
        queue = _with_kind(queue, tuple(later), holds) if later else queue
    sheets += [sheet for box in chain(*boxes) if not box.shapes for sheet in _alone(box.block, key)]
    say, contents = View(context).say, [sheet.title for sheet in sheets]
    for n, content in enumerate(contents):
        name = say(joined([title, content], ": ") if content and len(sheets) > 1 else title)
        count = f" ({contents[: n + 1].count(content)}/{contents.count(content)})" * (contents.count(content) > 1)
        sheets[n] = replace(sheets[n], title=name + count, subtitle=say(subtitle))
    return sheets


def _contents(context: Context, group: Sequence[Boxed], kinds: Sequence[Kind]) -> str:
    """The kinds on a sheet; of a block that has it nearly to itself, its own title."""
    names = []
    for n in sorted({box.kind for box in group}):
        own = [box.block.title for box in group if box.kind == n]
        is_single = len(own) == 1 < len(kinds[n].blocks) and group[0].kind == n
        names.append(kinds[n].title and (own[0] if is_single else kinds[n].title))
    return ", ".join(filter(None, map(View(context).say, names)))


def _with_kind(before: list[_Group], boxes: _Group, holds: Callable[[_Group], bool]) -> list[_Group]:
    """The boxes all on one of the sheets so far, or else on new ones; on both if that takes fewer."""
    for n in reversed(range(len(before))):
        if holds((*before[n], *boxes)):
            return [*before[:n], (*before[n], *boxes), *before[n + 1 :]]
    if boxes and not before and holds(boxes):
        return [boxes]
    ways = []
    for first, order in product((len(before), 0), (boxes, sorted(boxes, key=lambda box: -round(box.area, -3)))):
        ways.append(groups := list(before))
        for box in order:
            n = next((n for n in range(first, len(groups)) if holds((*groups[n], box))), len(groups))
            groups[n : n + 1] = [(*chain(*groups[n : n + 1]), box)]
        if len(groups) <= max(len(before), sum(box.area for box in chain(*groups)) / _FULL + 0.99):
            break
    return min(ways, key=len)


def _holds(context: Context, key: Key | None, group: _Group) -> bool:
    """Whether an A0 does, beside about what the notes, the bar list and the key take."""
    blocks = [box.block for box in group]
    marks, remarks = set[int]().union(*(box.marks for box in group)), {r for block in blocks for r in block.remarks}
    rows = 1.08 * len(marks) + len(remarks) + (12 if marks else 2)
    panels = [(PANEL_WIDTH, ROW * rows / ceil(rows / 40))] * ceil(rows / 40)
    panels += [key.size] if key and any(block.keyed and block.details for block in blocks) else []
    return _arranged(context, PAPERS[-1], panels, group) is not None


def _arranged(
    context: Context, paper: Paper, panels: Sequence[Size], group: Sequence[Boxed]
) -> tuple[list[Point], list[_Spot]] | None:
    """The lower left corners of the panels and the boxes, if they fit."""
    sizes = [title_block_size(context), *panels, *(box.shapes[0].size for box in group)]
    if sum((w + GAP) * (h + 3) for w, h in sizes) > (paper.width - BINDING - MARGIN) * (paper.height - 2 * MARGIN):
        return None
    beside = Page.blank(paper, title_block_size(context), "rows")
    corners = [corner for size in panels if (corner := beside.take(size, True))]
    large_first = sorted(group, key=lambda box: -round(box.area, -4))
    orders = dict.fromkeys(map(tuple, (group, sorted(large_first, key=lambda box: box.kind), large_first)))
    for boxes, preference in product(orders, (_small, _wide, _narrow)):
        page, spots = replace(beside), []
        for box in boxes if len(corners) == len(panels) else ():
            shapes = sorted(box.shapes, key=lambda shape: preference(shape.size))
            if not (spot := next(((box, s, at) for s in shapes if (at := page.take(s.size, False))), None)):
                break
            spots.append(spot)
        if len(spots) == len(group):
            return corners, spots
    return None


def _small(size: Size) -> float:
    return round(prod(size), -2)


def _narrow(size: Size) -> float:
    return size[0]


def _wide(size: Size) -> float:
    return -size[0]


def _keys(blocks: Sequence[Block], key: Key | None) -> list[View]:
    parts = {detailed.task.part.id for block in blocks if block.keyed for detailed in block.details}
    return [key.draw(parts)] if key and parts else []


def _alone(block: Block, key: Key | None) -> list[Sheet]:
    return laid_out(block, _keys([block], key))


def _on_smallest_paper(context: Context, group: Sequence[Boxed], key: Key | None) -> tuple[Paper, Placed] | None:
    blocks = [box.block for box in group]
    listed = [bars for block in blocks for bars in block.listed * max(len(block.details), 1)]
    panels = [*last_first([*_notes(context, blocks), *bar_list(context, listed)]), *_keys(blocks, key)]
    sizes = list(map(size_of, panels))
    for paper in PAPERS:
        if found := _arranged(context, paper, sizes, group):
            views = (view for box, shape, at in found[1] for view in box.placed(shape, at))
            return paper, [*views, *zip(panels, found[0], strict=True)]
    return None


def _notes(context: Context, blocks: Sequence[Block]) -> list[View]:
    remarks = list(dict.fromkeys(remark for block in blocks for remark in block.remarks if not is_specific(remark)))
    if details := [detailed for block in blocks for detailed in block.details]:
        if any(len(block.details) > 1 for block in blocks):
            remarks.append(
                Phrase(
                    "The views show and count the first of like parts; the bar list counts all. "
                    "At the others, adjoining concrete and bars may differ, and the table names them."
                )
            )
        return notes(context, details, remarks)
    return paragraphs(context, Phrase("Notes"), remarks)
