"""Where the bars and ties of one column section lie."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations, pairwise
from math import ceil, pi
from typing import Any

import numpy as np
import shapely

from detailing.bars.sets import bar_area
from detailing.members.column.cells import Cells, cells_of
from detailing.members.column.tie_shapes import Tie, Wire, cross_tie, hoop, ring, unit
from detailing.sections import Shape
from detailing.units import Bools, Floats, Mm, Mm2

# Overlaps up to this are rounding: the bars touch.
TOUCH = 1.0


@dataclass(frozen=True)
class Spec:
    """All that decides a pattern."""

    shape: Shape
    cover: Mm
    wire: Wire
    division: tuple[int, int]
    """Gaps between bars: along a rectangle's first and second side; or, first, round a circle or along a polygon's
    longest side."""
    corner: Mm
    faces: tuple[Mm, Mm]
    """Diameters: in the corners, and between them along a rectangle's first and second side."""
    unheld: Mm
    """How far a bar may lie from one in a tie's bend."""
    longest_tie: Mm
    widest_tie: Mm
    idle: int | None = None
    """The side of a rectangle whose inner bars only hold the ties."""
    stagger: int = 0
    """1 or -1 if two lapped bars share each bend of the hoop: on which side of its middle these bars stand."""


@dataclass(frozen=True, eq=False)
class Pattern:
    spec: Spec
    xy: Floats
    diameters: Floats
    inward: Floats
    """(n, 2): away from the face or corner that each bar lies in."""
    carries: Bools
    hoops: tuple[Floats, ...]
    """The bend centres of each closed tie; none in a round column."""
    ties: tuple[Tie, ...]

    @cached_property
    def areas(self) -> Floats:
        return pi / 4 * self.diameters**2 * self.carries

    @cached_property
    def area(self) -> Mm2:
        return float(self.areas.sum())

    @cached_property
    def tie_lines(self) -> Any:
        return shapely.MultiLineString([tie.line for tie in self.ties])

    @cached_property
    def plain_ties(self) -> tuple[Tie, ...]:
        """For joints in which bars are cranked or bent."""
        return tuple(hoop(centres, self.spec.wire, plain=True) for centres in self.hoops) or self.ties

    @cached_property
    def core(self) -> Any:
        """The concrete inside the ties."""
        return self.spec.shape.polygon.buffer(-self.spec.cover - self.spec.wire.diameter, join_style="mitre")

    @cached_property
    def tie_volume(self) -> float:
        """Of one layer."""
        return sum(tie.shape.length for tie in self.ties) * bar_area(self.spec.wire.diameter)

    @cached_property
    def clear_gap(self) -> Mm:
        gaps = clearances(self.xy, self.diameters, self.xy, self.diameters)
        np.fill_diagonal(gaps, np.inf)
        return float(gaps.min())

    def admits(self, xy: Floats, diameters: Floats | float) -> Bools:
        """Whether upright bars at these places lie inside the ties and clear of them."""
        points, radii = shapely.points(xy), np.asarray(diameters) / 2 - TOUCH
        inside = shapely.contains(self.core, points) & (shapely.distance(self.core.boundary, points) >= radii)
        return np.asarray(inside & (shapely.distance(self.tie_lines, points) >= radii + self.spec.wire.diameter / 2))


def clearances(xy: Floats, diameters: Floats | float, others: Floats, other_diameters: Floats) -> Floats:
    """(..., others): the clear distance from each upright bar to each of the others."""
    apart = xy[..., None, :] - others
    return np.asarray(np.hypot(apart[..., 0], apart[..., 1]) - (np.asarray(diameters)[..., None] + other_diameters) / 2)


@lru_cache(maxsize=4096)
def pattern_of(spec: Spec) -> Pattern | None:
    """None where the bars and ties do not fit."""
    cells = cells_of(spec.shape, spec.cover)
    pattern = _round(spec, cells) if cells.kind == "round" else _angular(spec, cells)
    if pattern is None or pattern.clear_gap < 0 or not pattern.admits(pattern.xy, pattern.diameters).all():
        return None
    return pattern if all(tie.shape.straights.min() > 0 for tie in pattern.ties) else None


def _round(spec: Spec, cells: Cells) -> Pattern | None:
    count, centre = spec.division[0], np.array(cells.centre)
    if cells.radius < 3 * spec.wire.radius + spec.corner:
        return None
    # No bar on the x-axis, so that beams along the axes find a gap there.
    angles = (np.arange(count) + 0.5) * 2 * pi / count
    outward = np.column_stack([np.cos(angles), np.sin(angles)])
    xy = centre + (cells.radius - spec.wire.diameter - spec.corner / 2) * outward
    tie = ring(centre, cells.radius, angles[0], spec.wire)
    return Pattern(spec, xy, np.full(count, spec.corner), -outward, np.ones(count, bool), (), (tie,))


@dataclass(frozen=True, eq=False)
class _Bar:
    xy: Floats
    diameter: Mm
    inward: Floats
    bend: Floats
    """The centre of a tie's bend round it."""
    carries: bool = True


def _angular(spec: Spec, cells: Cells) -> Pattern | None:
    wire = spec.wire
    hoops = [_inset(corners, wire.diameter + wire.mandrel / 2) for corners in cells.rings]
    if any(
        _sides(centres)[1].min() < 1 or not _alike(centres, ring)
        for centres, ring in zip(hoops, cells.rings, strict=True)
    ):
        return None
    bars: list[_Bar] = []
    for bar in [*(bar for centres in hoops for bar in _corner_bars(centres, spec)), *_crossing_bars(hoops, spec)]:
        if all(np.linalg.norm(bar.xy - other.xy) > 1.5 * spec.corner + 20 for other in bars):
            bars.append(bar)
    bars += _face_bars(hoops, bars, spec, cells.kind == "rectangle")
    if cells.kind == "rectangle":
        hoops = _deliverable(hoops[0], bars, spec)
    ties = [hoop(centres, wire) for centres in hoops]
    ties += _cross_ties(bars, np.concatenate(hoops), spec)
    xy, diameters, inward, carries = (
        np.array([getattr(bar, name) for bar in bars]) for name in ("xy", "diameter", "inward", "carries")
    )
    return Pattern(spec, xy, diameters.astype(float), inward, carries, tuple(hoops), tuple(ties))


def _sides(corners: Floats) -> tuple[Floats, Floats, Floats]:
    """Direction, length and inward normal of the side that leaves each corner."""
    runs = np.concatenate([corners[1:], corners[:1]]) - corners
    lengths = np.hypot(runs[:, 0], runs[:, 1])
    along = runs / np.maximum(lengths, 1e-9)[:, None]
    return along, lengths, along[:, ::-1] * [-1, 1]


def _inset(corners: Floats, distance: Mm) -> Floats:
    after = _sides(corners)[2]
    before = np.roll(after, 1, 0)
    return np.asarray(corners + distance * (before + after) / (1 + (before * after).sum(1, keepdims=True)))


def _alike(inset: Floats, corners: Floats) -> bool:
    """No side turned round when the cell shrank."""
    return bool(((_sides(inset)[0] * _sides(corners)[0]).sum(1) > 0).all())


def _corner_bars(centres: Floats, spec: Spec) -> list[_Bar]:
    after = _sides(centres)[2]
    inward = after + np.roll(after, 1, 0)
    inward /= np.linalg.norm(inward, axis=1, keepdims=True)
    play, aside = (spec.wire.mandrel - spec.corner) / 2, spec.stagger * spec.corner / 2
    # Neighbours step opposite ways round the hoop, which keeps the pattern symmetric.
    across = inward[:, ::-1] * [-1, 1] * (-1) ** np.arange(len(centres))[:, None]
    xy = centres - np.sqrt(play**2 - aside**2) * inward + aside * across
    return [_Bar(at, spec.corner, way, centre) for at, way, centre in zip(xy, inward, centres, strict=True)]


def _crossing_bars(hoops: list[Floats], spec: Spec) -> list[_Bar]:
    """In the angles where two hoops cross."""
    bars = []
    outset = (spec.corner - spec.wire.mandrel) / 2
    for first, second in combinations([shapely.Polygon(_inset(centres, outset)) for centres in hoops], 2):
        both = first.intersection(second).simplify(0.5)
        if both.geom_type == "Polygon" and both.area > 100:
            for xy in shapely.get_coordinates(both)[:-1]:
                way = np.array(both.centroid.coords[0]) - xy
                way /= np.linalg.norm(way)
                bars.append(_Bar(xy, spec.corner, way, xy - outset * way))
    return bars


def _face_bars(hoops: list[Floats], fixed: list[_Bar], spec: Spec, rectangle: bool) -> list[_Bar]:
    """Evenly between the bars that corners fix, along the sides that follow a face."""
    places = np.array([bar.xy for bar in fixed])
    stretches = []
    for centres in hoops:
        for side, (start, along, length, inward) in enumerate(zip(centres, *_sides(centres), strict=True)):
            at = (places - start) @ along
            near = (np.abs((places - start) @ inward) < spec.wire.mandrel) & (at > -30) & (at < length + 30)
            for first, last in pairwise(np.sort(at[near])):
                stretches.append((side % 2 if rectangle else 0, start + first * along, along, last - first, inward))
    longest = max(stretch[3] for stretch in stretches)
    faces = None if rectangle else spec.shape.polygon.boundary
    bars: list[_Bar] = []
    for side, start, along, length, inward in stretches:
        gaps = spec.division[side] if rectangle else ceil(spec.division[0] * length / longest - 0.02)
        diameter, play = spec.faces[side], (spec.wire.mandrel - spec.faces[side]) / 2
        for k in range(1, gaps):
            bend = start + along * length * k / gaps
            if faces is None or (
                faces.distance(shapely.Point(bend)) < spec.cover + 2 * spec.wire.mandrel
                and all(np.linalg.norm(bend - bar.bend) > 2 * diameter for bar in bars)
            ):
                bars.append(_Bar(bend - play * inward, diameter, inward, bend, side != spec.idle))
    return bars


def _deliverable(centres: Floats, bars: list[_Bar], spec: Spec) -> list[Floats]:
    """One hoop, or as few overlapping ones as stock length and transport allow."""
    along, lengths, inward = _sides(centres)
    long = int(lengths[1] > lengths[0])
    start, way, across = centres[long], along[long], inward[long] * lengths[1 - long]
    rim = 2 * spec.wire.radius + spec.wire.diameter
    most = spec.longest_tie / 2 - lengths[1 - long] - 3 * rim - spec.wire.bend_tail
    if lengths[1 - long] + rim > spec.widest_tie:
        most = min(most, spec.widest_tie - 2 * rim)
    if lengths[long] <= most:
        return [centres]
    stops = sorted(float((bar.bend - start) @ way) for bar in bars if abs((bar.bend - start) @ inward[long]) < 1)
    gaps = len(stops) - 1
    for count in range(2, gaps):
        size = ceil((gaps + 2 * (count - 1)) / count)
        spans = [(stops[k], stops[k + size]) for k in np.linspace(0, gaps - size, count).round().astype(int)]
        if all(last - first <= most for first, last in spans):
            return [start + np.array([a * way, b * way, b * way + across, a * way + across]) for a, b in spans]
    return [centres]


def _cross_ties(bars: list[_Bar], hoop_bends: Floats, spec: Spec) -> list[Tie]:
    """As few as keep every bar near one that sits in a bend."""
    xy, bends = np.array([bar.xy for bar in bars]), np.array([bar.bend for bar in bars])
    apart = np.linalg.norm(xy[:, None] - xy, axis=2)
    near = apart <= spec.unheld
    held = np.linalg.norm(bends[:, None] - hoop_bends, axis=2).min(1) < 1
    loose = ~near[:, held].any(1) & np.array([bar.carries for bar in bars])
    ties = []
    while loose.any():
        # Of the bars that can hold the first loose one, the one that holds most others, and then the nearest.
        first = int(loose.argmax())
        options = np.flatnonzero(near[first] & ~held)
        own = int(options[((near[options] & loose).sum(1) - 1e-5 * apart[first, options].round()).argmax()])
        other = _opposite(own, bars, spec)
        if other is not None:
            start, end = sorted((bends[own], bends[other]), key=lambda point: round(float(point @ unit(0.5)), 3))
            ties.append(cross_tie(start, end, spec.wire))
            held[[own, other]] = True
            loose &= ~near[:, held].any(1)
        loose[first] = False
    return ties


def _opposite(own: int, bars: list[_Bar], spec: Spec) -> int | None:
    """The bar across the concrete that a cross-tie reaches most squarely."""
    runs = np.array([bar.bend for bar in bars]) - bars[own].bend
    lengths = np.maximum(np.linalg.norm(runs, axis=1), 1e-9)
    square = runs @ bars[own].inward / lengths
    solid = spec.shape.polygon
    for other in np.lexsort((lengths, -square.round(3))).tolist():
        if square[other] < 0.5:
            break
        line = shapely.LineString([bars[own].bend, bars[other].bend])
        if solid.contains(line) and solid.boundary.distance(line) > spec.cover + spec.wire.radius:
            return int(other)
    return None
