"""What is taken on a view, so that new text finds a free place."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf

from drawings.kit.layers import Layer
from drawings.kit.patches import Patch, overlap, stroke
from drawings.kit.primitives import Point

Segment = tuple[int, int, int]
"""Of a view's items: which item, which of its polylines, and which piece of that."""
Place = tuple[float, float, float]
"""What it costs, and its x and y."""
_Entry = tuple[float, float, float, float, Patch, float, Segment | None]

_COSTS = {
    Layer.HATCH: 0.0,
    Layer.AXES: 3.0,
    Layer.HIDDEN: 4.0,
    Layer.NEIGHBOURS: 4.0,
    Layer.CONCRETE_BEYOND: 5.0,
    Layer.LABELS: 6.0,
    Layer.ZONES: 6.0,
    Layer.CONCRETE: 14.0,
    Layer.LOADS: 14.0,
    Layer.WARNINGS: 14.0,
}
"""How many mm on paper a text would rather move than break such a line. It never lies on any other."""
_LEADER_THROUGH_TEXT = 40.0
_WORTH_MOVING = 1.0
"""A later place must be cheaper by this much, which spares trying most of them."""
_TEXT = 2e9
_WHOLE = 1e9
_CELL = 24.0


class Space:
    """Texts and lines, filed by the squares of paper that they reach into."""

    def __init__(self, scale: float) -> None:
        self._scale, self._cell = scale, _CELL * scale
        self._cells: defaultdict[tuple[int, int], list[_Entry]] = defaultdict(list)
        self.box = [inf, inf, -inf, -inf]
        """Round all of it."""
        self.masks: list[tuple[Patch, bool]] = []
        """Where lines give way, and whether that is the circle within the patch."""

    def take(self, patch: Patch, is_round: bool = False) -> None:
        """For a text."""
        self.masks.append((patch, is_round))
        self._add(patch, _TEXT, None)

    def keep_clear(self, patch: Patch) -> None:
        """No text may lie there, though a leader may pass."""
        self._add(patch, _WHOLE, None)

    def add_lines(self, lines: Iterable[Sequence[Sequence[float]]], layer: Layer, item: int) -> None:
        cost, add = _COSTS.get(layer, _WHOLE), self._add
        for i, line in enumerate(lines):
            ax, ay = line[0]
            for j, (bx, by) in enumerate(line[1:]):
                add(stroke(ax, ay, bx, by), cost, (item, i, j) if cost < _WHOLE else None)
                ax, ay = bx, by

    def include(self, x0: float, y0: float, x1: float, y1: float) -> None:
        box = self.box
        if x0 < box[0]:
            box[0] = x0
        if y0 < box[1]:
            box[1] = y0
        if x1 > box[2]:
            box[2] = x1
        if y1 > box[3]:
            box[3] = y1

    def cost(self, patch: Patch, dx: float = 0, dy: float = 0, most: float = _WHOLE) -> float:
        """Of writing on the patch, so shifted; infinite from `most` on, and so on text, steel and dimensions."""
        x0, y0, x1, y1, tilt = patch
        x0, y0, x1, y1, size, near = x0 + dx, y0 + dy, x1 + dx, y1 + dy, self._cell, self._cells.get
        moved = (x0, y0, x1, y1, tilt and (tilt[0] + dx, tilt[1] + dy, *tilt[2:]))
        total, counted, rows = 0.0, [], range(int(y0 // size), int(y1 // size) + 1)
        for i in range(int(x0 // size), int(x1 // size) + 1):
            for j in rows:
                for e in near((i, j), ()):
                    if e[0] >= x1 or e[2] <= x0 or e[1] >= y1 or e[3] <= y0 or e in counted:
                        continue
                    if (tilt or e[4][4]) and not overlap(moved, e[4]):
                        continue
                    if e[5] >= _WHOLE:
                        return inf
                    # A line along the text costs more than one across it.
                    hidden = max(min(e[2], x1) - max(e[0], x0), min(e[3], y1) - max(e[1], y0)) / self._scale
                    total += e[5] * (0.6 + hidden / 10)
                    if total >= most:
                        return inf
                    counted.append(e)
        return total

    def best(
        self,
        patches: Sequence[Patch],
        places: Iterable[Place],
        most: float = inf,
        start: Point | None = None,
        origin: Point = (0, 0),
    ) -> Place | None:
        """The cheapest of `places`, which come cheapest first, to shift `patches` to, if it costs less than `most`.

        Places count from `origin`. With `start`, a leader runs there, and should pass no text.
        """
        best = None
        for cost, x, y in places:
            if cost >= most:
                break
            x, y = x + origin[0], y + origin[1]
            for patch in patches:
                cost += self.cost(patch, x, y, most - cost)
                if cost >= most:
                    break
            else:
                if start:
                    cost += _LEADER_THROUGH_TEXT * self.texts_under(stroke(*start, x, y))
                if cost < most:
                    best, most = (cost, x, y), cost - _WORTH_MOVING
        return best

    def texts_under(self, patch: Patch) -> int:
        return sum(entry[5] == _TEXT for entry in self._under(patch))

    def segments_under(self, patch: Patch) -> list[Segment]:
        """Of the lines that give way to text."""
        return sorted(entry[6] for entry in self._under(patch) if entry[6])

    def _add(self, patch: Patch, cost: float, segment: Segment | None) -> None:
        x0, y0, x1, y1, _ = patch
        entry, size, cells = (x0, y0, x1, y1, patch, cost, segment), self._cell, self._cells
        box = self.box
        if x0 < box[0] or y0 < box[1] or x1 > box[2] or y1 > box[3]:
            self.include(x0, y0, x1, y1)
        left, low, right, high = int(x0 // size), int(y0 // size), int(x1 // size), int(y1 // size)
        if left == right and low == high:
            cells[left, low].append(entry)
            return
        for i in range(left, right + 1):
            for j in range(low, high + 1):
                cells[i, j].append(entry)

    def _under(self, patch: Patch) -> set[_Entry]:
        x0, y0, x1, y1, tilt = patch
        size, near = self._cell, self._cells.get
        return {
            e
            for i in range(int(x0 // size), int(x1 // size) + 1)
            for j in range(int(y0 // size), int(y1 // size) + 1)
            for e in near((i, j), ())
            if e[0] < x1 and e[2] > x0 and e[1] < y1 and e[3] > y0 and (not (tilt or e[4][4]) or overlap(patch, e[4]))
        }
