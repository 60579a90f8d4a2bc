"""A block of views in its frame, in each of the shapes that it could take on a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import NamedTuple

from detailing.phrases import Phrase, joined
from drawings.kit.fonts import DESCENT, wrapped
from drawings.kit.layers import Layer
from drawings.kit.packing import GAP, ROOM, Size, size_of
from drawings.kit.panels import deliveries
from drawings.kit.patches import Box
from drawings.kit.primitives import Point, Text
from drawings.kit.sheet import Block
from drawings.kit.view import HEADING, NORMAL, View

_WIDTHS = (150, 200, 250, 320, 380, 470, 560, 660, 800, ROOM[0])
"""Those that a block is tried at."""
_PAD, _LINE, _LEAST_WIDTH = 4.0, 4.2, 110.0
_WASTEFUL = 1.3
"""A shape that takes this many times the least area is not tried."""
Placed = list[tuple[View, Point]]


class Arrangement(NamedTuple):
    size: Size
    heading: list[tuple[str, float]]
    """Lines with their heights."""
    corners: list[Point]
    """The lower left ones of the views, from the frame's."""


@dataclass(frozen=True, eq=False)
class Boxed:
    block: Block
    kind: int
    shapes: list[Arrangement]
    """The smallest first. None if A0 cannot hold the block."""

    @property
    def area(self) -> float:
        return prod(self.shapes[0].size)

    @cached_property
    def marks(self) -> set[int]:
        return {bars.mark for bars in self.block.listed}

    def placed(self, shape: Arrangement, at: Point) -> Placed:
        frame, y = View(self.block.context), -2.0
        for line, height in shape.heading:
            y -= _pitch(height)
            frame.items.append(Text(Layer.TEXT, line, (_PAD, y + DESCENT * height), height, bold=height == HEADING))
        frame.rectangle(0, -shape.size[1], shape.size[0], 0, Layer.NEIGHBOURS)
        corners = ((at[0] + x, at[1] + y) for x, y in shape.corners)
        return [*zip(_views(self.block), corners, strict=True), (frame, at)]


def boxed(block: Block, kind: int) -> Boxed:
    views, say = _views(block), View(block.context).say
    sizes, title, facts = [size_of(view) for view in views], say(block.title), say(joined(_facts(block)))
    shapes: dict[tuple[int, int], Arrangement] = {}
    for room in (room for room in _WIDTHS if room >= max(width for width, _ in sizes)):
        boxes = _stacked(views, sizes, room)
        width, depth = max(_LEAST_WIDTH, *(box[2] for box in boxes)), max(box[3] for box in boxes)
        if (round(width), round(depth)) not in shapes and depth < ROOM[1]:
            heading = [(line, HEADING) for line in wrapped(title, 0.89 * width, HEADING, True)]
            heading += [(line, NORMAL) for line in wrapped(facts, 0.89 * width, NORMAL) if line]
            size = width + 2 * _PAD, depth + 2 * _PAD + 1 + sum(_pitch(height) for _, height in heading)
            corners = [(x + _PAD, depth - bottom + _PAD) for x, _, _, bottom in boxes]
            shapes[round(width), round(depth)] = Arrangement(size, heading, corners)
    fitting = sorted((s for s in shapes.values() if s.size[1] <= ROOM[1] + 12), key=lambda s: round(prod(s.size), -2))
    return Boxed(block, kind, [shape for shape in fitting if prod(shape.size) < _WASTEFUL * prod(fitting[0].size)])


def is_specific(remark: str) -> bool:
    """It states names or figures, and so stands with its block. The others join the sheet's notes."""
    return not isinstance(remark, Phrase) or bool(remark.fields)


def _views(block: Block) -> list[View]:
    return [*block.views, *block.stamps, *block.panels]


def _pitch(height: float) -> float:
    return _LINE + 1.4 * (height - NORMAL)


def _facts(block: Block) -> list[str]:
    facts = [*filter(is_specific, block.remarks), *deliveries(block.context, block.shown)]
    if block.details and block.is_member:
        basis = block.details[0].task.basis
        facts.insert(0, Phrase("{concrete}, cover {cover:g} mm.", concrete=basis.concrete.name, cover=basis.cover))
    return facts


def _stacked(views: Sequence[View], sizes: Sequence[Size], room: float) -> list[Box]:
    """Left, top, right and bottom, with y down: each as high as it can be, and then as far left.

    A drawing stands to the right of the last one or below it, and so does a panel that continues another.
    It rises above that one only to start a new column.
    """
    boxes: list[Box] = []
    last: Box | None = None
    may_rise = False
    for view, (width, height) in zip(views, sizes, strict=True):
        places, before = [], boxes[-1] if view.continues else last if view.scale > 1 else None
        for x in {0.0, *(box[2] + GAP for box in boxes)}:
            if x + width <= room:
                y = max([b[3] + GAP for b in boxes if b[0] < x + width + GAP and x < b[2] + GAP - 1e-6], default=0.0)
                if before and x < before[2]:
                    y = max(y, before[3] + GAP)
                elif before and not (may_rise and (before[0] or before[2] > 1.5 * width)):
                    y = max(y, before[1])
                places.append((round(y / GAP), x, y))
        _, x, y = min(places)
        boxes.append((x, y, x + width, y + height))
        if view.scale > 1:
            last, may_rise = boxes[-1], bool(last and y > last[3])
    return boxes
