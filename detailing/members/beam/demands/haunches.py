"""Spans whose depth or level changes. The core that runs through has the cage, and the rest are its haunches.

A haunch lengthens the lever arm where it is compressed, as far as it grows by no more than 1 in 3. Where it is
stretched, only the bars of its level stretches count, and they take no more than the stirrups bring down to them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from detailing.members.beam.demands.profile import BOTTOM, FACES, TOP, Face, inward, opposite, rounded_shape
from detailing.members.beam.demands.spans import Span
from detailing.members.beam.demands.stations import integral
from detailing.members.task import Basis
from detailing.sections import Shape
from detailing.structure.ranges import overlap
from detailing.structure.system import BeamLine, Range
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints, Mm

_STEEPEST = threshold("steepest_haunch")
_SHALLOWEST = threshold("shallowest_haunch")
SHORTEST = threshold("shortest_haunch")
_LEVER = 0.8  # of a depth
_COT = threshold("haunch_strut_cot")
_NEAR = 20.0


@dataclass(frozen=True, eq=False)
class Haunch:
    """How far one face stands out from a span's core. It may run on into the next span; a step has two knots."""

    span: Span
    face: Face
    x: Floats
    depth: Floats

    def at(self, x: Floats) -> Floats:
        return np.asarray(np.interp(x, self.x, self.depth, 0, 0))

    def level(self, depth: Floats) -> Floats:
        return np.asarray(self.span.profile.level(self.face) - inward(self.face) * depth)

    def effective(self, x: Floats) -> Floats:
        """The compression spreads into it from each step, unless a column or wall takes it."""
        ends = (
            face + way * (1 if support and support.monolithic and support.kind in ("column", "wall") else np.inf)
            for face, support, way in zip(self.span.x, self.span.supports, (-1, 1), strict=True)
        )
        within = (next(ends) < self.x) & (self.x < next(ends))
        cones = self.depth[within] + _STEEPEST * np.abs(x[:, None] - self.x[within])
        return np.asarray(np.minimum(self.at(x), cones.min(axis=1, initial=np.inf)))

    def stretches(self) -> Iterator[tuple[Range, Range]]:
        """Straight ones, with the depth at both ends."""
        for x, depths in zip(pairwise(self.x.tolist()), pairwise(self.depth.tolist()), strict=True):
            if overlap(x, self.span.x) > 1 and max(depths) > 1:
                yield x, depths


class LevelStretch(NamedTuple):
    haunch: Haunch
    x: Range
    """Within the span."""
    depth: Mm
    engaged: Range
    """Where a strut from the core can reach it."""
    rows: Bools
    """The stations at which its bars count."""


def haunches_of(line: BeamLine, span: Span) -> Iterator[Haunch]:
    if span.bedded or len(span.profile.webs) > 1:
        return
    (right, left), inner = span.profile.across, span.profile.shape.properties.z
    for face in FACES:
        level, knots = span.profile.level(face), list[tuple[float, float]]()
        for piece in line.pieces:
            edge = piece.outline.bounds[1 + 2 * face]
            whole = piece.outline.covers(shapely.box(right + 1, edge + inward(face), left - 1, inner))
            depths = inward(face) * (level - piece.core.bounds[1 + 2 * face]) + np.array(piece.haunch[face])
            knots += zip(np.add(piece.x, (0.01, -0.01)), depths.clip(0) * whole * (depths > 1), strict=True)
        x, depth = shapely.get_coordinates(shapely.linestrings(knots).simplify(0.6)).T
        flush = [0, *np.flatnonzero(depth == 0).tolist(), len(x) - 1]
        for own in (slice(first, last + 1) for first, last in pairwise(flush) if last > first):
            haunch = Haunch(span, face, x[own], depth[own])
            deepest = haunch.at(np.clip(haunch.x, *span.x)).max()
            if deepest >= _SHALLOWEST and overlap((x[own][0], x[own][-1]), span.x) >= SHORTEST:
                yield haunch


class Haunches:
    """Of a whole line. Arrays are (2, stations), by the face in tension."""

    def __init__(self, found: Sequence[Haunch], spans: Sequence[Span], x: Floats, span_of: Ints) -> None:
        self.all, self.spans, self.x, self.span_of = tuple(found), spans, x, span_of
        self.height = np.array([span.profile.height for span in spans])[span_of]
        self.gain = self._gain(x) // 10 * 10
        """The depth that the opposite face adds."""
        self.slope = self._slope(x)

    def _gain(self, x: Floats) -> Floats:
        """None beyond a flange, which is the better compression zone."""
        gain = np.zeros((2, len(x)))
        for haunch in self.all:
            span, rows = haunch.span, self.span_of == haunch.span.index
            if not (span.profile.flange(haunch.face) or (haunch.face == TOP and span.top_slabs)):
                gain[opposite(haunch.face), rows] += haunch.effective(x[rows])
        return gain

    def _slope(self, x: Floats) -> Floats:
        start, end = np.array([span.x for span in self.spans])[self.span_of].T
        x = np.clip(x, start + _NEAR + 1, end - _NEAR - 1)
        return np.asarray((self._gain(x + _NEAR) - self._gain(x - _NEAR)) / (2 * _NEAR))

    @cached_property
    def levels(self) -> list[LevelStretch]:
        found = []
        for haunch in self.all:
            for (start, end), depths in haunch.stretches():
                x = max(start, haunch.span.x[0]), min(end, haunch.span.x[1])
                if np.ptp(depths) <= 1 and min(depths) >= _SHALLOWEST and x[1] - x[0] >= SHORTEST:
                    along = np.arange(*x, _NEAR)
                    full = along[haunch.effective(along) > min(depths) - 2].tolist() or [x[1], x[0]]
                    rows = (self.x >= max(full[0], x[0] + 2 * SHORTEST)) & (
                        self.x <= min(full[-1], x[1] - 2 * SHORTEST)
                    )
                    found.append(LevelStretch(haunch, x, float(np.floor(min(depths) + 0.1)), (full[0], full[-1]), rows))
        return found

    @cached_property
    def stretched(self) -> Floats:
        """The depth that the face in tension adds."""
        depths = np.zeros_like(self.gain)
        for one in self.levels:
            depths[one.haunch.face, one.rows] = one.depth
        return depths

    def sections(self, cores: Sequence[Shape], face: Face) -> tuple[list[Shape], Ints]:
        """With the index of each station's. An inclined chord bears on less concrete, so its haunch is narrower."""
        share = (1 / (1 + self.slope[face] ** 2)).round(2)
        keys = np.column_stack([self.span_of, self.gain[face], self.stretched[face], share])
        distinct, index = np.unique(keys, axis=0, return_inverse=True)
        shapes = [
            _deepened(cores[int(span)], self.spans[int(span)].profile.across, face, *rest)
            for span, *rest in distinct.tolist()
        ]
        return shapes, index.ravel()

    def _chord_forces(self, moments: Floats) -> Floats:
        return np.asarray(moments.clip(0) / (_LEVER * (self.height + self.gain)))

    def web_shear(self, shears: Floats, moments: Floats) -> Floats:
        """An inclined chord may add to the shear of either sign. Where it takes some, that is not counted on."""
        lift = self._chord_forces(moments) * self.slope * [[1], [-1]]
        return np.asarray(np.maximum(shears[0] - lift.min(axis=0).clip(max=0), shears[1] + lift.max(axis=0).clip(0)))

    def deviation(self, moments: Floats) -> Floats:
        """N/mm with which a compression chord pushes outward at a ridge, spread over the depth."""
        turn = self._slope(self.x - self.height / 2) - self._slope(self.x + self.height / 2)
        return np.asarray((self._chord_forces(moments) * turn.clip(0)).max(axis=0) / self.height)

    def web_gain(self, moments: Floats) -> Floats:
        """What the lever arm of the web gains, where the moment has one sign under all loads."""
        return np.asarray(_LEVER * np.where(moments > 0, self.gain, self.gain.max(axis=0)).min(axis=0))

    def brought_down(self, shear: Floats, basis: Basis) -> Floats:
        """The most force that stirrups give the bars of a haunch: those for this shear, or the minimum."""
        widths = np.array([span.profile.web_width for span in self.spans])[self.span_of]
        least = basis.code.shear.min_stirrups(basis.concrete, basis.steel, widths).value * basis.steel.f_yd * _COT
        flow = integral(self.x, np.maximum(shear / (self.height + self.gain.max(axis=0)), least))
        most = np.zeros_like(self.gain)
        for one in self.levels:
            first, last = np.interp(one.engaged, self.x, flow)
            most[one.haunch.face, one.rows] = np.minimum(flow - first, last - flow)[one.rows].clip(0)
        return most


@lru_cache(maxsize=1024)
def _deepened(core: Shape, web: Range, stretched: Face, gain: Mm, depth: Mm, share: float) -> Shape:
    if not (gain or depth):
        return core
    boxes, margin = [core.polygon], (1 - share) * (web[1] - web[0]) / 2
    for face, more, less in ((opposite(stretched), gain, margin), (stretched, depth, 0.0)):
        edge, sign = core.bottom if face == BOTTOM else core.top, inward(face)
        boxes += [shapely.box(web[0] + less, edge + sign, web[1] - less, edge - sign * more)] if more else []
    return rounded_shape(shapely.union_all(boxes))
