"""Upright sections through a stair: the panels that each passes, and where it is supported."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from math import ceil, isnan, sqrt
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from detailing.model import Slab
from detailing.phrases import Phrase
from detailing.structure.stairs.part import Line, Neighbour, StairPanel, Stairway
from detailing.structure.system import Range
from detailing.structure.tolerances import GAP, SLIVER, TOUCH
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

_WIDTH, _MOST_CROSSINGS = 300.0, 900
SHALLOWEST_JOINT, SHORTEST_BEARING = threshold("stair_shallowest_joint"), threshold("stair_shortest_bearing")
SPREAD = threshold("stair_averaging_width")
_CAST_SOLID = threshold("gap_cast_solid")
_BED = threshold("stair_bearing_bed")
_FAR = 1e6


class Span(NamedTuple):
    """The length of a strip that lies in one panel."""

    panel: int
    x: Range
    faces: tuple[Line, Line]


class StairSupport(NamedTuple):
    by: Neighbour
    axis: Mm
    """Where the reaction acts."""
    x: Range
    """Of the contact, which has no length where the stair abuts."""
    reach: Range
    """Of the neighbour, in this section."""
    end: int | None
    """0 or 1 at the start or the end of the strip."""
    monolithic: bool
    doubt: str = ""
    """Why it cannot be designed."""


@dataclass(frozen=True, eq=False)
class Strip:
    axis: int
    at: Mm
    """Across."""
    spans: tuple[Span, ...]
    section: Polygon
    """(x, z)."""
    supports: tuple[StairSupport, ...] = ()
    width: Mm = 0

    @property
    def x(self) -> Range:
        return self.spans[0].x[0], self.spans[-1].x[1]

    @property
    def band(self) -> tuple[int, ...]:
        """Its axis and its panels. Strips that agree in these get the same bars."""
        return self.axis, *(span.panel for span in self.spans)

    def span_at(self, x: Floats) -> np.ndarray:
        return np.searchsorted([span.x[1] for span in self.spans[:-1]], x)

    def support_at(self, end: int) -> StairSupport | None:
        return next((support for support in self.supports if support.end == end), None)


@lru_cache(16)
def strips_of(stair: Stairway) -> tuple[Strip, ...]:
    """Side by side along x and along y, breaking at the sides of every panel, and of the columns under one.

    Through a landing they are as wide as a slab spreads a peak, since the flights load its edge.
    """
    posts = [other.plan.envelope & stair.plan.envelope for other in stair.neighbours if other.kind == "column"]
    corners = shapely.get_coordinates([*(panel.plan for panel in stair.panels), *(post for post in posts if post.area)])
    size, strips = max(_WIDTH, sqrt(stair.plan.area / _MOST_CROSSINGS)), list[Strip]()
    for axis in (0, 1):
        places = np.unique(corners[:, 1 - axis].round(1)).tolist()
        edges = places[:1]
        for place in places[1:-1]:
            edges += [place] if place - edges[-1] >= GAP and places[-1] - place >= GAP else []
        for low, high in pairwise([*edges, places[-1]]):
            passed = (stair.panels[n] for strip in cut(stair, axis, (low + high) / 2) for n in strip.band[1:])
            spread = [SPREAD * panel.h for panel in passed if isinstance(panel.member, Slab)]
            count = max(ceil((high - low) / max(size, min(spread, default=0)) - 0.01), 1 + (high - low > 2 * size))
            width = (high - low) / count
            for at in (low + width * (np.arange(count) + 0.5)).tolist():
                strips += [replace(strip, width=width) for strip in cut(stair, axis, at)]
    return tuple(strips)


def cut(stair: Stairway, axis: int, at: Mm, half: Mm = 0.5) -> list[Strip]:
    """One strip for each run of joined panels that is solid to `half` on both sides."""
    spans = [
        Span(number, x, panel.faces(axis, at))
        for number, panel in enumerate(stair.panels)
        for x in _stretches(panel.plan, axis, at, half)
    ]
    runs: list[list[Span]] = []
    for span in sorted(spans, key=lambda span: span.x):
        if run := next((run for run in runs if _are_joined(stair, axis, run[-1], span)), None):
            # Where they overlap, the sloping one has the concrete.
            joint = run[-1].x[1] if stair.panels[run[-1].panel].slopes else span.x[0]
            run[-1:] = run[-1]._replace(x=(run[-1].x[0], joint)), span._replace(x=(joint, span.x[1]))
        else:
            runs.append([span])
    strips = []
    for run in runs:
        section = shapely.union_all([_section(stair.panels[span.panel], axis, span) for span in run])
        strip = Strip(axis, at, tuple(run), section)
        strips.append(replace(strip, supports=_supports(stair, strip)))
    return strips


def own_concrete(strip: Strip) -> Polygon:
    """Its section, less what lies within the supports at its ends."""
    ends = [support for support in strip.supports if support.end is not None and support.monolithic]
    bodies = [shapely.box(end.reach[0], end.by.z[0], end.reach[1], end.by.z[1]) for end in ends]
    return strip.section - shapely.union_all(bodies) if bodies else strip.section


@lru_cache(64)
def full_waist(stair: Stairway, number: int) -> Range:
    """The stretch of a sloping panel's fall line in which neither a cut end nor a support takes from its depth."""
    panel = stair.panels[number]
    start, end = panel.plan.bounds[panel.axis :: 2]
    if panel.profile is None:
        square = abs(panel.gradient[panel.axis]) * panel.h / 2
        return start + square, end - square
    at = panel.plan.centroid.coords[0][1 - panel.axis]
    concrete = own_concrete(next(strip for strip in cut(stair, panel.axis, at) if number in strip.band[1:]))
    for line, inward in zip(panel.faces(panel.axis, at), (TOUCH, -TOUCH), strict=True):
        chord = shapely.LineString([(x, line.moved(inward).at(x)) for x in (start, end)]) & concrete
        start, end = (start, end) if chord.is_empty else chord.bounds[::2]
    return start, end


def _stretches(plan: Polygon, axis: int, at: Mm, half: Mm = 0.5) -> list[Range]:
    bounds = plan.bounds
    if not bounds[1 - axis] <= at - half + 0.01 < at + half - 0.01 <= bounds[3 - axis]:
        return []
    start, end = bounds[axis::2]
    if plan.area > 0.99999 * (bounds[2] - bounds[0]) * (bounds[3] - bounds[1]):
        return [(start, end)]
    lane = np.array([(start - 1, at - half + 0.01), (end + 1, at + half - 0.01)])[:, :: 1 - 2 * axis]
    gaps = sorted(shapely.bounds(shapely.get_parts(shapely.box(*lane.ravel()) - plan))[:, axis::2].tolist())
    reached = np.maximum.accumulate([gap[1] for gap in gaps]).tolist()
    return [(a, gap[0]) for a, gap in zip(reached, gaps[1:], strict=False) if gap[0] - a > TOUCH]


def _are_joined(stair: Stairway, axis: int, first: Span, second: Span) -> bool:
    """No moment passes the side of a flight."""
    panels = stair.panels[first.panel], stair.panels[second.panel]
    if any(panel.gradient[1 - axis] for panel in panels) and panels[0].gradient != panels[1].gradient:
        return False
    x = (first.x[1] + second.x[0]) / 2
    soffit, top = (pick(span.faces[face].at(x) for span in (first, second)) for face, pick in enumerate((max, min)))
    meet = -SLIVER < second.x[0] - first.x[1] <= _CAST_SOLID and first.x[0] < second.x[0] and first.x[1] < second.x[1]
    return meet and (top > soffit or panels[0].member is panels[1].member)


def _section(panel: StairPanel, axis: int, span: Span) -> Polygon:
    (start, end), (soffit, top) = span.x, span.faces
    if panel.profile is not None and axis == panel.axis:
        return panel.profile & shapely.box(start, -_FAR, end, _FAR)
    return Polygon([(start, soffit.at(start)), (end, soffit.at(end)), (end, top.at(end)), (start, top.at(start))])


def _supports(stair: Stairway, strip: Strip) -> tuple[StairSupport, ...]:
    """A flight spans along its fall line only, whatever it touches at its sides."""
    if stair.on_ground or any((p := stair.panels[s.panel]).is_flight and p.axis != strip.axis for s in strip.spans):
        return ()
    found = [support for other in stair.neighbours for support in _contacts(stair, strip, other)]
    kept: list[StairSupport] = []
    for support in sorted(found, key=_preference):
        if all(abs(support.axis - o.axis) > SLIVER and (support.end is None or support.end != o.end) for o in kept):
            kept.append(support)
    return tuple(sorted(kept, key=lambda support: support.axis))


def _preference(support: StairSupport) -> tuple[bool, ...]:
    """Of those at one place, what it lies on comes before what it abuts, and a floor before a wall."""
    return (
        bool(support.doubt),
        bool(support.by.infill),
        not support.monolithic,
        support.x[0] == support.x[1],
        support.by.kind != "slab",
    )


def _contacts(stair: Stairway, strip: Strip, other: Neighbour) -> Iterator[StairSupport]:
    start, end = strip.x
    for a, b in _stretches(other.plan, strip.axis, strip.at):
        body = shapely.box(a, other.z[0], b, other.z[1])
        near = strip.section & shapely.box(a - _CAST_SOLID, other.z[0], b + _CAST_SOLID, other.z[1] + _BED + TOUCH)
        # It lies on the neighbour, or in it; or it abuts.
        on = strip.section & shapely.box(a, other.z[0], b, other.z[1] + _BED * (not other.cast) + TOUCH)
        bears = bool(on.area) and on.bounds[2] - on.bounds[0] > TOUCH
        # A wall or beam that runs along under it carries the strips across.
        if not near.area or (other.infill and not bears) or (bears and other.along == strip.axis):
            continue
        x = on.bounds[::2] if bears else (start, start) if b < (start + end) / 2 else (end, end)
        side = 0 if x[0] < start + SLIVER / 2 else 1 if x[1] > end - SLIVER / 2 else None
        span = strip.spans[int(strip.span_at(np.array(sum(x) / 2)))]
        if x[1] - x[0] > (end - start) / 2 or other.z[0] > span.faces[1].at(sum(x) / 2):
            continue
        panel = stair.panels[span.panel]
        inside = min(b - a, panel.h) / 2
        axis = sum(x) / 2 if bears else b - inside if side == 0 else a + inside
        monolithic = other.cast and not panel.nib and strip.section.dwithin(body, _CAST_SOLID)
        depth = min(near.bounds[3], other.z[1] + TOUCH) - near.bounds[1]
        doubt = _doubt(x[1] - x[0], depth, monolithic, min(panel.h, other.z[1] - other.z[0]))
        if doubt and panel.nib and other.kind == "slab":
            doubt = Phrase("Its nib needs a ledge on the slab, which the model does not show.")
        if other.kind == "column":
            doubt = Phrase("It rests on a column, and punching is not checked in stairs and slopes.")
        if side is not None or not doubt or other.kind == "column":
            yield StairSupport(other, round(axis, 1), x, (a, b), side, monolithic, doubt)


def shallow_joint(stair: Stairway) -> str:
    """Why the joint between two of its panels cannot be designed."""
    for axis, (a, b) in ((strip.axis, pair) for strip in strips_of(stair) for pair in pairwise(strip.spans)):
        first, second = (stair.panels[span.panel] for span in (a, b))
        sides = [_section(first, axis, a), _section(second, axis, b)]
        faces = [(side & shapely.box(a.x[1] - TOUCH, -_FAR, a.x[1] + TOUCH, _FAR)).bounds for side in sides]
        depth = min(face[3] for face in faces) - max(face[1] for face in faces)
        if (
            first.member is not second.member
            and not isnan(depth)
            and (doubt := _doubt(0, depth, True, min(first.h, second.h)))
        ):
            return doubt
    return ""


def _doubt(bearing: Mm, depth: Mm, monolithic: bool, h: Mm) -> str:
    if bearing >= SHORTEST_BEARING or (monolithic and depth >= min(SHALLOWEST_JOINT, h - TOUCH)):
        return ""
    if monolithic:
        return Phrase(
            "A cast joint is only {depth:.0f} mm deep, which is too little for bars. "
            "Model the concrete of the flight on to the soffit of its floor or landing.",
            depth=depth,
        )
    return Phrase(
        "It has a bearing of {length:.0f} mm on a support that it is not cast with. Model at least {least:g} mm.",
        length=bearing,
        least=SHORTEST_BEARING,
    )
