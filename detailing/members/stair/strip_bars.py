"""The bars in one upright section of a stair: those along each face, and the starters or U-bars at its ends."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import hypot, inf
from typing import NamedTuple

import shapely
from shapely import Polygon
from shapely.ops import substring

from detailing.bars.sets import Role
from detailing.members.stair.kinks import PARALLEL, Beyond, Mirror, Point, hooked, onward, room_for, trimmed
from detailing.members.task import Basis
from detailing.reinforcement.anchorage import Bond, mesh_bond
from detailing.reinforcement.rounding import rounded_up
from detailing.structure.stairs.part import Line, Stairway
from detailing.structure.stairs.strips import SHORTEST_BEARING, Span, StairSupport, Strip, own_concrete
from detailing.structure.tolerances import GAP
from detailing.units import Mm

BOTTOM, TOP, ENDS = range(3)
_MESH = 24.0
"""The room that a support's own two layers take inside its cover."""


class Mesh(NamedTuple):
    spacing: Mm
    diameters: tuple[Mm, Mm, Mm]
    """At the bottom, at the top, and of the bars at the ends."""


class Dodge(NamedTuple):
    """How much further in the starters lie, to miss the support's bars."""

    in_stair: Mm = 0
    in_support: Mm = 0


class Path(NamedTuple):
    name: str
    role: Role
    diameter: Mm
    points: list[Point]
    panel: int
    end: int | None = None


@dataclass(frozen=True, eq=False)
class StripBars:
    stair: Stairway
    basis: Basis
    strip: Strip
    mesh: Mesh
    outer: Mapping[int, Mm]
    """The diameter of each panel's outer layers, which run along its `axis`."""
    sunk: Mapping[tuple[int, int], Mm]
    """By panel and face: how much deeper its layers lie, to pass a small step at a kink uncranked."""
    dodges: tuple[Dodge, Dodge] = (Dodge(), Dodge())

    def paths(self) -> list[Path]:
        if not self._spans:
            return []
        return [*self._along(BOTTOM), *self._along(TOP), *self._at_end(0), *self._at_end(1)]

    @cached_property
    def _spans(self) -> list[Span]:
        return [span for span in self.strip.spans if not self.stair.panels[span.panel].nib]

    @cached_property
    def _concrete(self) -> Polygon:
        """Less its nibs, and the square edges of a slope that is given by its outline."""
        first, last = (self.stair.panels[self._spans[end].panel] for end in (0, -1))
        start, end = (abs(p.gradient[self.strip.axis]) * p.h / 2 * (p.profile is None) for p in (first, last))
        _, low, _, high = self.strip.section.bounds
        return own_concrete(self.strip) & shapely.box(
            self._spans[0].x[0] + start, low, self._spans[-1].x[1] - end, high
        )

    def _line(self, span: Span, face: int, diameter: Mm, more: Mm = 0) -> Line:
        panel, line = self.stair.panels[span.panel], span.faces[face]
        inner = self.outer[span.panel] if self.strip.axis != panel.axis else 0
        more += self.sunk.get((span.panel, face), 0)
        depth = (self.basis.cover + inner + diameter / 2 + more) * hypot(1, *panel.gradient)
        return Line(line.slope, line.level + depth * (1 - 2 * face))

    def _bond(self, face: int, diameter: Mm) -> Bond:
        return mesh_bond(self.basis, diameter, face, max(self.stair.panels[s.panel].h for s in self.strip.spans))

    def _lap(self, face: int, diameter: Mm) -> Mm:
        return rounded_up(self._bond(face, diameter).lap.full, self.basis.options.bars.length_step_mm)

    def _into(self, own: Line, span: Span, face: int, end: int, diameter: Mm, length: Mm) -> tuple[list[Point], bool]:
        """From a line into the next span, which lies towards `end`."""
        mirror, joint = Mirror.of(end, face), span.x[1 - end]
        near, far = (self._line(span, each, diameter) for each in (face, 1 - face))
        limit = span.x[end] - mirror.x * (self.basis.cover + diameter / 2)
        beyond = Beyond(near, far, (joint, span.faces[face].at(joint)), limit)
        return onward(own, beyond, mirror, length, diameter, self.basis.cover)

    def _along(self, face: int) -> Iterator[Path]:
        diameter, spans = self.mesh.diameters[face], self._spans
        room, lap = room_for(self._concrete, self.basis.cover, diameter), self._lap(face, diameter)
        lines = [self._line(span, face, diameter) for span in spans]

        def anchored(number: int, end: int) -> list[Point]:
            span, line = spans[number], lines[number]
            start = span.x[1 - end], line.at(span.x[1 - end])
            points, stopped = self._into(line, spans[number + 2 * end - 1], face, end, diameter, lap)
            points = trimmed([start, *points], room)
            return (hooked(points, room, lap, diameter) if stopped else points)[1:]

        pieces = [([spans[0]], [(spans[0].x[0], lines[0].at(spans[0].x[0]))])]
        for number, (a, b) in enumerate(pairwise(lines)):
            (start, joint), (_, end), points = spans[number].x, spans[number + 1].x, pieces[-1][1]
            turn = (b.slope - a.slope) * (1 - 2 * face)
            if turn > PARALLEL and start + GAP < (x := a.meets(b)) < end - GAP:
                points.append((x, a.at(x)))
            elif abs(turn) > 1e-4 or abs(a.at(joint) - b.at(joint)) > 1:
                points += anchored(number, 1)
                pieces.append(([], anchored(number + 1, 0)[::-1]))
            pieces[-1][0].append(spans[number + 1])
        pieces[-1][1].append((spans[-1].x[1], lines[-1].at(spans[-1].x[1])))
        panel = self.stair.panels[spans[0].panel]
        role: Role = "distribution" if panel.gradient[1 - self.strip.axis] else "top" if face else "bottom"
        for number, (own, points) in enumerate(pieces):
            span = max(own, key=_length)
            whole = trimmed(trimmed(points, room)[::-1], room)[::-1]
            for piece, cut in enumerate(self._in_stock_lengths(whole, lap + self._bond(face, diameter).straight.least)):
                yield Path(f"{('bottom', 'top')[face]} {number + 1}.{piece + 1}", role, diameter, cut, span.panel)

    def _in_stock_lengths(self, points: list[Point], lap: Mm) -> Iterator[list[Point]]:
        line, stock, start = shapely.LineString(points), self.basis.options.bars.stock_length_mm, 0.0
        while line.length - start > stock > 2 * lap:
            end = min(start + stock, line.length - 3 * lap) if line.length - start > 4 * lap else start + stock
            yield list(substring(line, start, end).coords)
            start = end - lap
        yield list(substring(line, start, line.length).coords) if start else points

    def _at_end(self, end: int) -> Iterator[Path]:
        support, last, span = self.strip.support_at(end), self.strip.spans[-end], self._spans[-end]
        panel, lap = self.stair.panels[span.panel], max(self._lap(BOTTOM, d) for d in self.mesh.diameters[::2])
        if last is not span and self._line(span, TOP, 0).at(span.x[end]) < last.faces[TOP].level - 2 * self.basis.cover:
            yield from self._in_the_last_step(end, last, span, lap)
        elif last is not span:
            yield from self._closed(end, last, "nib", self.strip.section, lap + _length(last))
            yield from self._closed(end, span, "hanger", self._concrete, lap)
        elif support and support.monolithic and not support.doubt and self._enters(support, end):
            yield from self._starters(end, support, lap)
        elif support and not support.doubt:
            yield from self._closed(end, span, "bearing", self._concrete, lap)
        elif not panel.is_flight and not panel.gradient[1 - self.strip.axis]:
            yield from self._closed(end, span, "edge", self._concrete, self.basis.code.slabs.free_edge_leg(panel.h))

    def _in_the_last_step(self, end: int, nib: Span, span: Span, lap: Mm) -> Iterator[Path]:
        """The waist ends below the top of its nib. So the nib's U-bar is level, and the hanger goes up past it."""
        diameter, way = self.mesh.diameters[ENDS], 2 * end - 1
        clear, room = self.basis.cover + diameter / 2, room_for(self.strip.section, self.basis.cover, diameter)
        low, high = nib.faces[BOTTOM].level + clear, nib.faces[TOP].level - clear
        tip, root, bottom = nib.x[end] - way * clear, span.x[end] - way * clear, self._line(span, BOTTOM, diameter)
        back = root - way * lap
        bars = {
            "nib": [(back, low), (tip, low), (tip, high), (back, high)],
            "hanger": [(back, bottom.at(back)), (root, bottom.at(root)), (root, high), (back, high)],
        }
        for name, points in bars.items():
            yield Path(
                f"{name} {end + 1}", "edge", diameter, trimmed(trimmed(points, room)[::-1], room), span.panel, end
            )

    def _enters(self, support: StairSupport, end: int) -> bool:
        """If not, it lies on top of the support, and its bars end in its own concrete."""
        span = self._spans[-end]
        line = self._line(span, TOP, self.mesh.diameters[ENDS])
        top = min(line.at(span.x[end]), line.at(support.x[1 - end]))
        return support.x[1] - support.x[0] < SHORTEST_BEARING or top < support.by.z[1]

    def _starters(self, end: int, support: StairSupport, lap: Mm) -> Iterator[Path]:
        span, diameter, dodge = self._spans[-end], self.mesh.diameters[ENDS], self.dodges[end]
        (low, high), joint, way = support.by.z, span.x[end], 2 * end - 1
        inside = min(self.basis.cover + _MESH + diameter / 2 + dodge.in_support, (high - low) / 2 - diameter)
        layers, limit = (Line(0, low + inside), Line(0, high - inside)), support.reach[end] - way * inside
        body = shapely.box(min(support.reach[0], joint), low, max(support.reach[1], joint), high)
        beyond = []
        for face in (BOTTOM, TOP):
            # A level bar must pass inside the support's mesh; a sloping one passes through it.
            hidden = (inside - self.basis.cover - diameter / 2) * (1 - 2 * face) * (not span.faces[face].slope)
            beyond.append(Beyond(layers[face], layers[1 - face], (joint, support.by.z[face] + hidden), limit))
        lengths = [self._lap(face, diameter) for face in (BOTTOM, TOP)]
        yield from self._pair(end, span, "starters", self.strip.section | body, lap, beyond, lengths, dodge.in_stair)

    def _closed(self, end: int, span: Span, name: str, concrete: Polygon, lap: Mm) -> Iterator[Path]:
        """A U-bar round the end of its own concrete."""
        clear = self.basis.cover + self.mesh.diameters[ENDS] / 2
        start, low, stop, high = (concrete & shapely.box(span.x[0], -1e6, span.x[1], 1e6)).bounds
        layers, edge = (Line(0, low + clear), Line(0, high - clear)), (start, stop)[end]
        limit = edge - (2 * end - 1) * clear
        beyond = [Beyond(layers[face], layers[1 - face], (edge, (-1e6, 1e6)[face]), limit) for face in (BOTTOM, TOP)]
        yield from self._pair(end, span, name, concrete, lap, beyond, [inf, inf], 0)

    def _pair(
        self,
        end: int,
        span: Span,
        name: str,
        concrete: Polygon,
        lap: Mm,
        beyond: list[Beyond],
        lengths: list[Mm],
        more: Mm,
    ) -> Iterator[Path]:
        """A bar from each face. If both are stopped short, they are one U-bar."""
        diameter, cover = self.mesh.diameters[ENDS], self.basis.cover
        room, bars, stopped = room_for(concrete, cover, diameter), [], []
        role: Role = "starter" if name == "starters" else "edge"
        for face in (BOTTOM, TOP):
            line = self._line(span, face, diameter, more)
            outer, short = onward(line, beyond[face], Mirror.of(end, face), lengths[face], diameter, cover)
            inner = self._lapped(span, line, face, end, lap, outer[0])
            bars.append(trimmed([outer[0], *inner], room)[:0:-1] + outer)
            stopped.append(short)
        if all(stopped):
            x = (max, min)[end](bar[-1][0] for bar in bars)
            short_of = ([p for p in bar[:-1] if (2 * end - 1) * (x - p[0]) > diameter] or bar[:1] for bar in bars)
            bottom, top = (
                [*kept, (x, _through(kept[-1], bar[len(kept)]).at(x))] for kept, bar in zip(short_of, bars, strict=True)
            )
            if top[-1][1] - bottom[-1][1] >= self._bond(BOTTOM, diameter).hook_mandrel + diameter * (
                1 + abs(span.faces[0].slope)
            ):
                yield Path(f"{name} {end + 1}", role, diameter, bottom + top[::-1], span.panel, end)
                return
        for face in {"starters": (BOTTOM, TOP), "edge": ()}.get(name, (BOTTOM,)):
            points = hooked(bars[face], room, lap / 2, diameter) if stopped[face] else bars[face]
            yield Path(f"{name} {end + 1}.{face + 1}", role, diameter, points, span.panel, end)

    def _lapped(self, span: Span, line: Line, face: int, end: int, lap: Mm, outer: Point) -> list[Point]:
        """The corners and the tip of the leg that lies in the stair, a lap past the tips of the main bars."""
        way, number = 2 * end - 1, self.strip.spans.index(span)
        room = room_for(self._concrete, self.basis.cover, self.mesh.diameters[ENDS])
        chord = shapely.LineString([(x, line.at(x)) for x in span.x]) & room
        tip = span.x[end] if chord.is_empty else chord.bounds[2 * end]
        tip = min(way * tip, way * outer[0]) * way
        x = tip - way * lap / hypot(1, line.slope)
        past = way * (span.x[1 - end] - x)
        if past > 0 and 0 <= number - way < len(self.strip.spans):
            return self._into(line, self.strip.spans[number - way], face, 1 - end, self.mesh.diameters[ENDS], past)[0]
        return [(x, line.at(x))]


def _length(span: Span) -> Mm:
    return span.x[1] - span.x[0]


def _through(a: Point, b: Point) -> Line:
    slope = (b[1] - a[1]) / (b[0] - a[0])
    return Line(slope, a[1] - slope * a[0])
