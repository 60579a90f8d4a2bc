"""Views laid out on paper: the smallest sheet that holds them all, or several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import ceil
from typing import Literal, NamedTuple

from drawings.kit.context import Context
from drawings.kit.patches import Box
from drawings.kit.primitives import Point
from drawings.kit.view import View


class Paper(NamedTuple):
    name: str
    width: float
    height: float


PAPERS = (
    Paper("A3", 420, 297),
    Paper("A3", 297, 420),
    Paper("594 × 297", 594, 297),
    Paper("A2", 594, 420),
    Paper("A2", 420, 594),
    Paper("841 × 297", 841, 297),
    Paper("841 × 420", 841, 420),
    Paper("594 × 594", 594, 594),
    Paper("A1", 841, 594),
    Paper("A1", 594, 841),
    Paper("1189 × 420", 1189, 420),
    Paper("1050 × 594", 1050, 594),
    Paper("1189 × 594", 1189, 594),
    Paper("841 × 841", 841, 841),
    Paper("1050 × 841", 1050, 841),
    Paper("A0", 1189, 841),
)
"""By area: the A series, lying or upright, and sheets from the same rolls that fold to A4 too."""
_ROLLS = (297, 420, 594, 841)
BINDING, MARGIN, GAP = 20.0, 10.0, 8.0
PANEL_WIDTH = 180.0
TITLE_BLOCK = (PANEL_WIDTH, 60.0)
ROOM = (PAPERS[-1].width - BINDING - MARGIN - PANEL_WIDTH - 3 * GAP, PAPERS[-1].height - 2 * MARGIN - 2 * GAP - 12)
"""The largest view that A0 holds beside the title block, in mm on paper."""

Flow = Literal["tidy", "rows", "columns"]
"""Where views go first. `tidy` is in rows, with nothing beside a wide first view, so that all are read in order."""
Size = tuple[float, float]
_Entry = tuple[View, Size, bool]
"""A view, its size on paper, and whether it is a panel."""


def fitting_scale(width: float, height: float, scales: Sequence[int], room: Size = ROOM) -> int:
    """The first of `scales` at which this much of the building fits into `room` on paper; else the last."""
    return next((s for s in scales if width / s <= room[0] and height / s <= room[1]), scales[-1])


def in_rows(context: Context, views: Sequence[View], title: str, width: float, height: float = 110) -> list[View]:
    """Small views gathered under one title, in as many panels as it takes."""
    panels: list[View] = []
    x = top = bottom = 0.0
    for view in views:
        across, down = size_of(view)
        if x and x + across > width:
            x, top = 0.0, bottom - 5
        if not panels or (not x and down - top > height):
            panels.append(View(context, title))
            top = bottom = 0.0
        panels[-1].inset(view, (x, top - down))
        x, bottom = x + across + GAP, min(bottom, top - down)
    return panels


def align(views: Sequence[View]) -> None:
    """Gives views with the same upright axis one height, so that side by side they stand level."""
    bounds = [view.bounds() for view in views]
    for view, (x, *_) in zip(views, bounds, strict=True):
        view.include([(x, min(box[1] for box in bounds)), (x, max(box[3] for box in bounds))])


def size_of(view: View) -> Size:
    x0, y0, x1, y1 = view.bounds()
    return (x1 - x0) / view.scale, (y1 - y0) / view.scale


@dataclass
class Page:
    paper: Paper
    free: list[Box]
    """The largest empty rectangles; they overlap."""
    placed: list[tuple[View, Point]]
    """Each view with its lower left corner."""
    flow: Flow

    @classmethod
    def blank(cls, paper: Paper, title_block: Size, flow: Flow) -> "Page":
        right = paper.width - MARGIN
        page = cls(paper, [(BINDING + GAP, MARGIN, right + GAP, paper.height - MARGIN)], [], flow)
        page._take((right - title_block[0], MARGIN, right + GAP, MARGIN + title_block[1]))
        return page

    def place(self, view: View, size: Size, is_panel: bool) -> bool:
        if corner := self.take(size, is_panel):
            self.placed.append((view, corner))
        return bool(corner)

    def take(self, size: Size, is_panel: bool) -> Point | None:
        """The lower left corner: of a panel as near the title block as it fits, else as high and as far left."""
        width, height = size
        across, down = width + GAP, height + (3 if is_panel else GAP)
        right = self.paper.width - MARGIN
        spaces = self.free if is_panel else [(a, max(b, MARGIN + 4), min(c, right + 4), d) for a, b, c, d in self.free]
        fits = [box for box in spaces if box[2] - box[0] >= across - 1e-6 and box[3] - box[1] >= down]
        if not fits:
            return None
        if is_panel:
            box = min(fits, key=lambda box: (-box[2], box[1]))
            x, y = box[2] - across, box[1] + 3
            self._take((x, box[1], box[2], box[1] + down))
        else:
            box = min(fits, key=lambda box: (box[0], -box[3]) if self.flow == "columns" else (-box[3], box[0]))
            x, y = box[0], box[3] - down
            is_wide = (
                self.flow == "tidy"
                and not self.placed
                and width > 0.6 * self.paper.width
                and height < 0.5 * self.paper.height
            )
            self._take((x, y, self.paper.width if is_wide else x + across, box[3]))
        return x, y

    def _take(self, used: Box) -> None:
        x0, y0, x1, y1 = used
        whole = [box for box in self.free if x0 >= box[2] or x1 <= box[0] or y0 >= box[3] or y1 <= box[1]]
        rests = list(dict.fromkeys(rest for box in self.free if box not in whole for rest in _without(box, used)))
        self.free = whole + [a for a in rests if not _lies_in(a, whole + rests)]


def pack(views: Sequence[View], panels: Sequence[View], title_block: Size = TITLE_BLOCK) -> list[Page]:
    """Panels go to the first page if the first view leaves room for them."""
    pages = []
    queue = [(view, size_of(view), False) for view in views[:1]] + [
        (view, size_of(view), True) for view in last_first(panels)
    ]
    queue += [(view, size_of(view), False) for view in views[1:]]
    while queue:
        page, queue = _next_page(queue, title_block)
        pages.append(page)
    return pages


def last_first(panels: Sequence[View]) -> list[View]:
    """Panels are stacked upward and leftward, so the pieces of a long one must come in reverse to be read in order."""
    ordered: list[View] = []
    start = 0
    for view in panels:
        start = start if view.continues else len(ordered)
        ordered.insert(start, view)
    return ordered


def _next_page(queue: list[_Entry], title_block: Size) -> tuple[Page, list[_Entry]]:
    """The smallest paper that takes all, in the neatest arrangement that does; else the largest, and what is left."""
    area = sum((width + GAP) * (height + 3) for _, (width, height), _ in queue) + title_block[0] * title_block[1]
    views_first = sorted(queue, key=lambda entry: entry[2])
    tallest_first = [queue[0], *sorted(queue[1:], key=lambda entry: -round(entry[1][1], -1))]
    *_, largest = papers = list(_papers(queue[0][1], title_block))
    arrangements: list[tuple[list[_Entry], Flow]] = [
        (queue, "tidy"), (queue, "rows"), (views_first, "rows"), (views_first, "columns"), (tallest_first, "rows"),
        (tallest_first, "columns"),
    ]  # fmt: skip
    for paper, (entries, flow) in product(papers, arrangements):
        if area <= (paper.width - BINDING - MARGIN) * (paper.height - 2 * MARGIN):
            page = Page.blank(paper, title_block, flow)
            if all(page.place(*entry) for entry in entries):
                return page, []
    page = Page.blank(largest, title_block, "rows")
    return page, [entry for entry in queue if not page.place(*entry)]


def _papers(first: Size, title_block: Size) -> Iterator[Paper]:
    """The usual ones; and where A0 cannot hold the first view, sheets cut from the roll."""
    yield from PAPERS
    largest = PAPERS[-1]
    width, height = first[0] + BINDING + MARGIN + 2 * GAP, first[1] + 2 * MARGIN + 2 * GAP
    beside = width + title_block[0] <= largest.width and height <= largest.height
    if not beside and not (width <= largest.width and height + title_block[1] <= largest.height):
        width = max(ceil((width + title_block[0]) / 210) * 210, largest.width)
        least = max(height, title_block[1] + 2 * MARGIN)
        for height in [roll for roll in _ROLLS if roll >= least] or [ceil(least / 297) * 297]:
            yield Paper(f"{width:g} × {height:g}", width, height)


def _without(box: Box, used: Box) -> list[Box]:
    x0, y0, x1, y1 = box
    sides = [(x0, y0, used[0], y1), (used[2], y0, x1, y1), (x0, y0, x1, used[1]), (x0, used[3], x1, y1)]
    return [side for side in sides if side[2] - side[0] > 2 * GAP and side[3] - side[1] > GAP]


def _lies_in(box: Box, others: list[Box]) -> bool:
    x0, y0, x1, y1 = box
    return any(o[0] <= x0 and o[1] <= y0 and o[2] >= x1 and o[3] >= y1 and o is not box for o in others)
