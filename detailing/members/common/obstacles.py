"""The bars of other members that lie in a beam's or a wall's way, as straight segments."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import pi
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from detailing.bars.sets import BarSet
from detailing.structure.system import Range
from detailing.units import Bools, Floats, Mm

TOUCH = 0.5  # bars may seem to overlap by this much, since bends are drawn as chords


@dataclass(frozen=True, eq=False)
class Obstacles:
    ends: Floats
    """(n, 2, 3)."""
    radius: Floats
    movable: Bools
    """(n, 3): the bar can be pushed aside along this axis, so it need not be avoided that way."""

    @classmethod
    def of(cls, sets: Sequence[BarSet], box: Floats, firm: Sequence[str] = (), sharp: bool = False) -> Self:
        """Those that reach into the box, which is (2, 3), with true bends or `sharp` ones.

        Bars of a `firm` role give way only along x.
        """
        if not sets:
            return cls(np.empty((0, 2, 3)), np.empty(0), np.empty((0, 3), bool))
        parts, rows = [np.empty((0, 2, 3))], [[0.0] * 4]
        for bars, offsets in _reaching(sets, box):
            line = bars.points if sharp or bars.role in ("tie", "stirrup") else bars.shape.centre_line(pi / 8)
            if bars.role == "tie" and len(line) > 6:
                line = line[1:-1]  # a hoop can be closed at another corner
            segments = np.concatenate([line[:-1], line[1:]], axis=1).reshape(-1, 2, 3) + offsets[:, None, None]
            parts.append(segments.reshape(-1, 2, 3))
            ways = [f.direction.tolist() for f in bars.freedom if np.add(f.back, f.forward).max() >= 20]
            ways = [[1.0, 0.0, 0.0]] if bars.role in firm and ways else ways
            rows.append([bars.diameter / 2, *(any(abs(way[axis]) > 0.7 for way in ways) for axis in range(3))])
        ends, table = np.round(np.concatenate(parts) + 1e-3, 1), np.repeat(rows, list(map(len, parts)), axis=0)
        radius = table[:, :1]
        inside = ((ends.min(axis=1) - radius < box[1]) & (ends.max(axis=1) + radius > box[0])).all(axis=1)
        return cls(ends[inside], table[inside, 0], table[inside, 1:] > 0)

    def __len__(self) -> int:
        return len(self.radius)

    def __getitem__(self, rows: Bools) -> "Obstacles":
        return Obstacles(self.ends[rows], self.radius[rows], self.movable[rows])

    def __add__(self, other: "Obstacles") -> "Obstacles":
        if not len(self) or not len(other):
            return self if len(self) else other
        ends, radius = np.concatenate([self.ends, other.ends]), np.append(self.radius, other.radius)
        return Obstacles(ends, radius, np.concatenate([self.movable, other.movable]))

    @cached_property
    def _extents(self) -> tuple[Floats, Floats]:
        a, b = self.ends[:, 0].T, self.ends[:, 1].T
        return np.minimum(a, b) - self.radius, np.maximum(a, b) + self.radius

    def extent(self, axis: int) -> tuple[Floats, Floats]:
        return self._extents[0][axis], self._extents[1][axis]

    def touching(self, axis: int, stretch: Range) -> Bools:
        low, high = self.extent(axis)
        return (low < stretch[1]) & (high > stretch[0])

    def run(self, axis: int) -> Floats:
        return np.abs(self.ends[:, 1, axis] - self.ends[:, 0, axis])

    @cached_property
    def crossing(self) -> Bools:
        """Level, and across the beam."""
        return (self.run(1) > 40) & (self.run(2) < 0.05 * self.run(1))

    def stretches(self, axis: int) -> list[Range]:
        low, high = self.extent(axis)
        return list(dict.fromkeys(zip((low + TOUCH).tolist(), (high - TOUCH).tolist(), strict=True)))

    def blocked(self, low: ArrayLike, high: ArrayLike, axis: int, longest: Mm = np.inf) -> Floats:
        """(n, 2): the stretches of an axis that steel takes up within a box. Those over `longest` cannot be dodged."""
        legs = self[self.run(2) <= longest] if axis == 2 else self
        if not len(legs):
            return np.empty((0, 2))
        box, start, radius = np.array([low, high], float)[..., None], legs.ends[:, 0].T, legs.radius - TOUCH
        run = legs.ends[:, 1].T - start
        safe = np.where(np.abs(run) < 1e-6, 1e-6, run)
        first, last = (box[0] - radius - start) / safe, (box[1] + radius - start) / safe
        enters, leaves = np.minimum(first, last).max(axis=0, initial=0), np.maximum(first, last).min(axis=0, initial=1)
        (hit,) = (enters < leaves).nonzero()
        ends = np.sort((start[axis, hit] + run[axis, hit] * np.array([enters[hit], leaves[hit]])).T)
        return np.asarray((ends + radius[hit, None] * [-1, 1])[ends[:, 1] - ends[:, 0] <= longest])

    @cached_property
    def upright(self) -> "Obstacles":
        return self[self.run(2) > 50]

    @cached_property
    def lengthwise(self) -> Bools:
        return self.run(0) > 100 + 10 * (self.run(1) + self.run(2))


def dodged(wanted: Floats, blocked: Floats, half: Floats | Mm, back: Floats | Mm, forward: Floats | Mm) -> Floats:
    """The nearest places, within reach, at which bars `half` wide miss the stretches. One with none stays."""
    if not len(blocked) or not len(wanted):
        return wanted
    order = blocked[np.argsort(blocked[:, 0], kind="stable")]
    reached = np.maximum.accumulate(order[:, 1])
    starts, ends = np.append(-np.inf, reached), np.append(order[:, 0], np.inf)
    free = ends - starts >= 2 * np.min(half)
    low = np.maximum(starts[free] + np.reshape(half, (-1, 1)), (wanted - back)[:, None])
    high = np.minimum(ends[free] - np.reshape(half, (-1, 1)), (wanted + forward)[:, None])
    places = np.minimum(np.maximum(wanted[:, None], low), high)
    distance = np.where(low <= high + 1e-6, np.abs(places - wanted[:, None]).round(2), np.inf)
    best = distance.argmin(axis=1)
    rows = np.arange(len(wanted))
    return np.where(np.isfinite(distance[rows, best]), places[rows, best], wanted).round(1)


def _reaching(sets: Sequence[BarSet], box: Floats) -> Iterator[tuple[BarSet, Floats]]:
    """The sets near the box, each with the offsets of those bars that are."""
    points, offsets = np.concatenate([bars.points for bars in sets]), np.concatenate([bars.offsets for bars in sets])
    firsts, counts = np.cumsum([0, *(len(bars.points) for bars in sets[:-1])]), [bars.count for bars in sets]
    low, high = (np.repeat(side.reduceat(points, firsts), counts, axis=0) for side in (np.minimum, np.maximum))
    near = ((offsets + low - 25 < box[1]) & (offsets + high + 25 > box[0])).all(axis=1)
    kept, ends = offsets[near], np.append(0, np.cumsum(near))[np.cumsum([0, *counts])].tolist()
    return ((bars, kept[a:b]) for bars, (a, b) in zip(sets, pairwise(ends), strict=True) if b > a)


def shadows(segments: Floats, reach: Floats, level: Mm | Floats) -> tuple[Floats, Floats]:
    """On the line at `level` of the second axis: from where to where each segment (n, 2, 2) is nearer than `reach`.

    The first is the larger where it is nowhere so near. The outline of a thick segment is two circles and two lines.
    """
    u, v = segments[..., 0].T, segments[..., 1].T - np.asarray(level)[..., None, None]
    square = reach**2 - v**2
    chord = np.where(square > 0, np.sqrt(np.abs(square)), -np.inf)
    du, dv = u[1] - u[0], segments[:, 1, 1] - segments[:, 0, 1]
    aside = np.array([[1.0], [-1.0]]) * reach / np.maximum(np.hypot(du, dv), 1e-9)
    along = -(v[..., :1, :] + aside * du) / np.where(np.abs(dv) > 1e-9, dv, 1e-9)
    side, meets = u[0] + along * du - aside * dv, (along >= 0) & (along <= 1)
    low = np.minimum(u - chord, np.where(meets, side, np.inf)).min(axis=-2)
    high = np.maximum(u + chord, np.where(meets, side, -np.inf)).max(axis=-2)
    return low, high


def blocked(segments: Floats, reach: Floats, level: Mm) -> list[tuple[int, Range]]:
    """The segments that cast a shadow on a level, each with that shadow to the next half millimetre."""
    first, second = segments[:, 0, 1], segments[:, 1, 1]
    near = np.flatnonzero((np.minimum(first, second) - reach < level) & (np.maximum(first, second) + reach > level))
    if not len(near):
        return []
    segments, reach = segments[near], reach[near]
    low, high = segments[:, 0, 0] - reach, segments[:, 0, 0] + reach
    # Most are the bars of a column, upright and passing the level.
    others = (segments[:, 0, 0] != segments[:, 1, 0]) | ((first[near] - level) * (second[near] - level) > 0)
    if others.any():
        low[others], high[others] = shadows(segments[others], reach[others], level)
    rows = zip(near.tolist(), (np.floor(low * 2) / 2).tolist(), (np.ceil(high * 2) / 2).tolist(), strict=True)
    return [(row, (a, b)) for row, a, b in rows if a < b]


def distances(points: Floats, segments: Floats) -> Floats:
    """From points (..., 2) to segments (n, 2, 2), as (..., n)."""
    start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
    u, v = points[..., :1] - start[:, 0], points[..., 1:] - start[:, 1]
    along = np.clip((u * step[:, 0] + v * step[:, 1]) / np.maximum((step**2).sum(axis=1), 1e-9), 0, 1)
    return np.asarray(np.hypot(u - along * step[:, 0], v - along * step[:, 1]))
