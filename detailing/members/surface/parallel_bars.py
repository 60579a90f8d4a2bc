"""Laying parallel bars in an outline: spread across it, cut to the concrete, bent at an edge, and put in sets.

Coordinates are u along the bars, t across them, and z.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil, sqrt
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from detailing.bars.bending_limits import shortest_middle_leg
from detailing.bars.sets import BarSet, Role
from detailing.members.task import Basis
from detailing.plan_shapes import crossings, segments
from detailing.reinforcement.rounding import rounded_down
from detailing.structure.ranges import without
from detailing.structure.system import Range
from detailing.units import Bools, Floats, Mm

_SKEW = 0.002
_TIGHT = 75.0
Point = tuple[Mm, Mm, Mm]


class Run(NamedTuple):
    """A stretch of a lane. Pairs are for its start and its end."""

    lane: int
    ends: tuple[Mm, Mm]
    skew: tuple[bool, bool]
    closed: tuple[bool, bool]
    """The concrete ends there."""

    @property
    def length(self) -> Mm:
        return self.ends[1] - self.ends[0]


@dataclass(frozen=True, eq=False)
class Region:
    """Where centre lines along one axis may lie."""

    axis: int
    concrete: Geometry
    usable: Geometry

    def runs(self, lanes: Floats) -> list[Run]:
        lane, starts, ends, slopes = crossings(self.usable, self.axis, lanes + 1e-3)
        closed = ~self.holds(np.column_stack([starts - 3, ends + 3]), lanes[lane, None] + 1e-3)
        rounded = np.column_stack([np.ceil(starts - 0.2), np.floor(ends + 0.2)])
        rows = zip(lane.tolist(), rounded.tolist(), (slopes > _SKEW).tolist(), closed.tolist(), strict=True)
        return [Run(k, (a, b), (s[0], s[1]), (c[0], c[1])) for k, (a, b), s, c in rows]

    def leaning(self, turn: "Turn", u: Floats, t: Floats) -> tuple["Turn", Bools]:
        """The turn, leaning the way that suits more lanes, and the lanes in which it fits at all the places `u`."""
        fits = [np.asarray(self.holds(u, t[:, None] + lean).all(axis=1)) for lean in (turn.lean, -turn.lean)]
        return (turn, fits[0]) if fits[0].sum() >= fits[1].sum() else (replace(turn, lean=-turn.lean), fits[1])

    def holds(self, u: Floats, t: Floats) -> Bools:
        return np.asarray(shapely.contains_xy(self.concrete, *((t, u) if self.axis else (u, t))))


def chords(room: Geometry, axis: int, lanes: Floats) -> list[list[Range]]:
    """For each lane (n, 2), a band across `axis`, the stretches along `axis` over which all of it lies in the room."""
    if room.is_empty:
        return [[] for _ in lanes]
    (start, low), (end, high) = np.reshape(room.bounds, (2, 2))[:, [axis, 1 - axis]].tolist()
    inside = (lanes[:, 0] >= low - 0.01) & (lanes[:, 1] <= high + 0.01)
    taken: list[list[Range]] = [[] for _ in lanes]
    if room.area < (end - start) * (high - low) - 1:
        voids = shapely.get_parts(room.envelope.difference(room))
        corners = (start - 1, lanes[:, 0] + 0.02, end + 1, lanes[:, 1] - 0.02)
        bands = shapely.box(*(corners if axis == 0 else (corners[1], corners[0], corners[3], corners[2])))
        lane, void = shapely.STRtree(voids).query(bands)
        # A rectangular void takes its own stretch from every band that meets it.
        met, odd = voids[void], (shapely.area(voids) < shapely.area(shapely.envelope(voids)) - 1e-6)[void]
        met[odd] = shapely.intersection(bands[lane[odd]], met[odd])
        parts, which = shapely.get_parts(met, return_index=True)
        for row, box in zip(lane[which].tolist(), shapely.bounds(parts).round(1).tolist(), strict=True):
            if box[0] == box[0]:  # an empty part has NaN for bounds
                taken[row].append((box[axis], box[axis + 2]))
    return [without((start, end), gaps, 1) if ok else [] for ok, gaps in zip(inside.tolist(), taken, strict=True)]


def spread_evenly(stretch: Range, inset: Mm, spacing: Mm) -> Floats:
    """Places from `inset` inside both ends: no further apart than `spacing`, and one for each such width."""
    width = stretch[1] - stretch[0]
    if width < 2 * inset + 30:
        return np.array([(stretch[0] + stretch[1]) / 2])
    count = max(ceil((width - 2 * inset) / spacing - 1e-3) + 1, ceil(width / spacing - 1e-3))
    return np.linspace(stretch[0] + inset, stretch[1] - inset, count).round(1)


def at_round_pitch(stretch: Range, inset: Mm, spacing: Mm) -> Floats:
    """As many places, set out with a tape: `spacing` apart, with what is left over shared by the two outer gaps."""
    even = spread_evenly(stretch, inset, spacing)
    first, last, inner = even[0], even[-1], len(even) - 3
    for pitch in (spacing, round(even[1] - first, -1)) if inner > 0 else ():
        gap = (last - first - inner * pitch) / 2
        if max(spacing / 2, _TIGHT) <= gap <= spacing >= pitch:
            second = stretch[0] + round(first + gap - stretch[0], -1)
            second = min(max(second, last - spacing - inner * pitch), first + spacing)
            return np.array([first, *(second + pitch * np.arange(inner + 1)), last]).round(1)
    return even


def centred(stretch: Range, step: Mm) -> Range:
    """A bar of a rounded length in the middle of its stretch."""
    length = stretch[1] - stretch[0]
    spare = (length - rounded_down(length + 0.2, step)) / 2
    return stretch[0] + spare, stretch[1] - spare


def swept(lines: Geometry, axis: int, by: Mm) -> Geometry:
    """What the lines pass over as they move this far both ways along an axis."""
    starts, ends = segments(lines)
    shift = np.roll([by, 0], axis)
    wide = np.abs(ends - starts)[:, 1 - axis] > 1e-3
    corners = np.stack([starts - shift, starts + shift, ends + shift, ends - shift], axis=1)
    return shapely.union_all(shapely.polygons(corners[wide]))


@dataclass(frozen=True)
class Turn:
    """A bar's end that is bent to another height and back. Too low a turn leans sideways, so that its bends fit."""

    rise: Mm
    lean: Mm
    mandrel: Mm

    @classmethod
    def of(cls, rise: Mm, diameter: Mm, basis: Basis) -> "Turn":
        mandrel = basis.code.bars.mandrel(diameter, "hook")
        lean = float(ceil(sqrt(max((mandrel + diameter) ** 2 - rise**2, 0))))
        height = sqrt(rise**2 + lean**2)
        if height + diameter < shortest_middle_leg(diameter):
            mandrel = rounded_down(height - diameter, 1)
        # Those from the top and from the bottom lie parallel, so that they nest.
        return cls(rise, -lean if rise < 0 else lean, mandrel)

    def points(self, u: Mm, z: Mm, back: Mm) -> list[Point]:
        """From the corner at (u, z) on; `back` is the signed length of the returning leg, 0 for a plain hook."""
        points = [(u, 0.0, z), (u, self.lean, z + self.rise)]
        return [*points, (u + back, self.lean, z + self.rise)] if back else points

    def bar(self, ends: Range, bent: Sequence[bool], z: Mm, back: Mm = 0) -> list[Point]:
        """From end to end at the height z, with this turn at the ends that are `bent`."""
        first = self.points(ends[0], z, back)[::-1] if bent[0] else [(ends[0], 0.0, z)]
        return first + (self.points(ends[1], z, -back) if bent[1] else [(ends[1], 0.0, z)])


def in_rows(lanes: Sequence[int], step: int) -> Iterator[list[int]]:
    """The positions in `lanes`, which rise, of each unbroken row with `step` from one lane to the next."""
    rows: dict[int, list[int]] = {}
    for position, lane in enumerate(lanes):
        rows[lane] = [*rows.pop(lane - step), position] if lane - step in rows else [position]
    yield from sorted(rows.values())


def bar_set(
    role: Role, diameter: Mm, axis: int, points: Sequence[Point], t: Floats, u: Floats | float = 0.0, mandrel: Mm = 0
) -> BarSet:
    """A bar with these points in each lane `t`, moved along by `u`. Its host and name come later."""
    order = [1, 0, 2] if axis else [0, 1, 2]
    places = np.zeros((len(t), 3))
    places[:, 0], places[:, 1] = u, t
    line = (np.array(points, float) + places[0])[:, order]
    return BarSet("", "", role, diameter, line, mandrel if len(points) > 2 else 0, (places - places[0])[:, order])
