"""How the bars of one lift end at its head: lapped with those above, cranked, replaced by dowels, or anchored."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from math import radians
from typing import Any, Literal

import numpy as np
import shapely

from detailing.bars.bending_limits import shortest_middle_leg
from detailing.bars.cages import upright_legs
from detailing.bars.sets import BarSet
from detailing.members.column.bar_arrangement import TOUCH, Pattern, clearances, pattern_of
from detailing.members.common.bent_legs import Leg, bend_legs
from detailing.members.common.surroundings import SLAB_LAYERS, Surroundings
from detailing.members.task import Basis
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.development import developed
from detailing.reinforcement.rounding import rounded_up
from detailing.structure.system import Range
from detailing.units import Floats, Mm

Anchor = Literal["straight", "bent in", "bent out", "bent high", "wide", "wide high"]
"""Legs within the ties; out into the floor; or also up among the beams' top bars, where the joint is shallow."""
_USUAL_CRANK, _STEEPEST_CRANK = 10, 6
_AT_FIRST_TIE = 0.15  # of a crank above the floor
# In diameters, between the axes of lapped bars.
_FARTHEST_LAP = 4.5
_SIDEWAYS = [radians(sign * angle) for angle in range(0, 151, 15) for sign in (1, -1)][1:]


@dataclass(frozen=True, eq=False)
class Head:
    """The joint at the top of a run of bars."""

    soffit: Mm
    floor: Mm
    cover: Mm
    around: Surroundings
    outline: Any
    basis: Basis
    others: Sequence[BarSet] = ()
    """The bars of other members, as far as they are known."""

    @cached_property
    def crossing(self) -> tuple[bool, list[Range]]:
        return self.around.bands(self.soffit, self.floor, self.cover)

    @cached_property
    def top_face(self) -> Any:
        return self.around.solid(self.floor - self.cover, self.floor - 1)

    @cached_property
    def ceiling(self) -> Mm:
        """The highest level that a bar can end at."""
        core = self.outline.buffer(-2, join_style="mitre")
        return self.around.top(core, self.soffit, self.floor) - self.cover

    def ceiling_at(self, xy: Floats, diameter: Mm) -> Mm:
        """That of one bar, which is higher where a narrow beam covers it but not the whole column."""
        if self.ceiling > self.soffit:
            return self.ceiling
        shaft = shapely.Point(xy).buffer(diameter / 2 + self.cover, quad_segs=4)
        return max(self.ceiling, self.around.top(shaft, self.soffit, self.floor) - self.cover)


@dataclass(frozen=True, eq=False)
class Above:
    """The bars that carry on from a joint."""

    pattern: Pattern
    lap: Mm
    room: Mm
    """How far above the floor bars from below may reach."""
    clear_spacing: Mm


@dataclass(eq=False)
class Joint:
    """Filled in bar by bar."""

    tops: list[Floats]
    """For each bar below, (k, 3): its corners and its tip."""
    mandrels: list[Mm]
    anchored: Floats
    """Each bar's length above the soffit."""
    start: Mm = 0.0
    """The level at which the bars above begin."""
    places: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    """Where each bar above finds its partner; NaN if it has none."""
    lap_top: Mm = 0.0
    dowels: list[tuple[Mm, Floats]] = field(default_factory=list)
    plain: bool = False
    """Bars bend within the joint, so its ties must leave the core free."""
    bands: list[Range] = field(default_factory=list)


@lru_cache(maxsize=2048)
def lap_places(pattern: Pattern, clear: Mm, partner: Mm = 0.0) -> Floats:
    """Beside each bar, towards the core if the ties allow, the place of the one lapped with it; NaN if there is none.

    The other bar is as thick as the bar itself, or as `partner` if that is thicker.
    """
    spec = pattern.spec
    if spec.stagger and partner <= spec.corner and (other := pattern_of(replace(spec, stagger=-spec.stagger))):
        return other.xy
    places = np.full_like(pattern.xy, np.nan)
    sizes = np.maximum(pattern.diameters, partner)
    inward = pattern.xy + pattern.inward * ((pattern.diameters + sizes) / 2)[:, None]
    gaps = np.minimum(
        clearances(inward, sizes, inward, sizes), clearances(inward, sizes, pattern.xy, pattern.diameters)
    )
    np.fill_diagonal(gaps, np.inf)
    if gaps.min() >= clear and pattern.admits(inward, sizes).all():
        return inward
    for k, size in enumerate(sizes.tolist()):
        options = _beside(pattern, k, size, clear, places, sizes)
        places[k] = options[0] if len(options) else np.nan
    return places


def _beside(pattern: Pattern, k: int, size: Mm, clear: Mm, places: Floats, sizes: Floats) -> Floats:
    """The free places that touch bar k, the best first."""
    turns = np.arctan2(*pattern.inward[k, ::-1]) + np.array(_SIDEWAYS)
    offsets = np.column_stack([np.cos(turns), np.sin(turns)]) * (pattern.diameters[k] + size) / 2
    options, others = pattern.xy[k] + offsets, np.arange(len(places)) != k
    taken = np.concatenate([pattern.xy[others], places[others]]), np.r_[pattern.diameters[others], sizes[others]]
    options = options[~(clearances(options, size, *taken) < clear).any(1)]
    return np.asarray(options[pattern.admits(options, size) & pattern.admits((options + pattern.xy[k]) / 2, size)])


def within_lap_reach(xy: Floats, size: Mm) -> Floats:
    """Places for a bar that laps with the one at `xy` without touching it, the nearest first."""
    steps = np.arange(-_FARTHEST_LAP, _FARTHEST_LAP + 0.1, 0.5)
    around = np.stack(np.meshgrid(steps, steps), -1).reshape(-1, 2)
    radii = np.hypot(*around.T).round(6)
    order = np.argsort(radii, kind="stable")
    return np.asarray(xy + size * around[order[(radii[order] >= 1) & (radii[order] <= _FARTHEST_LAP)]])


def join(below: Pattern, head: Head, above: Above | None, anchor: Anchor, *, dowels_only: bool = False) -> Joint:
    count = len(below.xy)
    joint = Joint([np.zeros((0, 3))] * count, [0.0] * count, np.zeros(count))
    if above:
        _lap(joint, below, head, above, dowels_only)
    loose = [k for k in range(count) if not len(joint.tops[k])]
    if above and loose:
        loose = _run_on(joint, below, head, above, loose)
    if loose:
        _anchor(joint, below, head, loose, anchor)
    return joint


def _lap(joint: Joint, below: Pattern, head: Head, above: Above, dowels_only: bool) -> None:
    """Gives each bar above a partner: a bar from below, cranked to its side, or else a dowel."""
    upper, floor = above.pattern, head.floor
    apart = np.linalg.norm(upper.xy[:, None] - below.xy, axis=2)
    apart[upper.diameters[:, None] > below.diameters] = np.inf
    nearest = apart.argmin(1)
    own = np.arange(len(upper.xy))
    paired = (apart.argmin(0)[nearest] == own) & np.isfinite(apart[own, nearest]) & (not dowels_only)
    sizes = np.where(paired, below.diameters[nearest], upper.diameters)
    thicker = sizes[sizes > upper.diameters]
    joint.places = lap_places(upper, above.clear_spacing, float(thicker.max(initial=0.0))).copy()
    starts = below.xy[nearest]
    gaps = apart[own, nearest] - (sizes + upper.diameters) / 2
    if (paired & (gaps > -TOUCH) & (gaps < sizes)).all() and _leave_room(upper, starts, sizes, above.clear_spacing):
        joint.places = starts.copy()
    offsets = np.linalg.norm(joint.places - starts, axis=1)
    paired &= np.isfinite(offsets)
    # A bar that already stands in its place above passes the joint straight, and leaves room for the beams' bars.
    late = paired & (gaps < -TOUCH) & (offsets > 1)
    if below is not upper:
        late &= upper.admits(starts + _AT_FIRST_TIE * np.nan_to_num(joint.places - starts), sizes)
    plain = paired & (offsets <= 1)
    early = paired & ~late & ~plain & (offsets * _STEEPEST_CRANK <= floor - head.soffit)
    if early.any():
        early &= _sweeps_clear(below, nearest, joint.places, early)

    shortest = shortest_middle_leg(float(sizes.max()))
    early &= floor - head.soffit >= shortest
    rise = rounded_up(max(_USUAL_CRANK * float(offsets[late].max()), shortest)) if late.any() else 0.0
    if not rise and not (below.spec.shape.polygon.contains(upper.core) or head.top_face.contains(upper.core)):
        rise = head.cover  # the column above overhangs
    joint.start = floor + rise
    joint.lap_top = min(joint.start + above.lap, floor + above.room)
    drop = min(floor - head.soffit, rounded_up(max(_USUAL_CRANK * float(offsets[early].max(initial=0.0)), shortest)))
    for k in np.flatnonzero(plain | late | early).tolist():
        low, high = (floor, joint.start) if late[k] else (floor - drop, floor)
        points = [(*starts[k], low), (*joint.places[k], high), (*joint.places[k], joint.lap_top)]
        # Less than this is no crank: the bar stays where it is.
        joint.tops[nearest[k]] = np.array(points if not plain[k] else [(*starts[k], joint.lap_top)])
        joint.mandrels[nearest[k]] = head.basis.code.bars.mandrel(float(sizes[k]), "bend")
        joint.anchored[nearest[k]] = joint.lap_top - head.soffit
    joint.plain = bool(early.any())
    for k in np.flatnonzero(~plain & ~late & ~early).tolist():
        _dowel(joint, below, head, above, k, sizes)


def _leave_room(upper: Pattern, xy: Floats, sizes: Floats, clear: Mm) -> bool:
    """Whether bars that come up straight, one beside each bar above, fit its ties and are clear of all others."""
    gaps = np.minimum(clearances(xy, sizes, xy, sizes), clearances(xy, sizes, upper.xy, upper.diameters))
    np.fill_diagonal(gaps, np.inf)
    return bool(gaps.min() >= clear and upper.admits(xy, sizes).all())


def _sweeps_clear(below: Pattern, nearest: Any, places: Floats, wanted: Any) -> Any:
    """Which cranks stay inside the ties below and clear of the other bars there."""
    clear = np.zeros(len(places), bool)
    paths = list(shapely.points(below.xy))
    for k in np.flatnonzero(wanted).tolist():
        own, size = nearest[k], below.diameters[nearest[k]]
        sweep = shapely.LineString([below.xy[own], places[k]])
        gaps = np.delete(shapely.distance(sweep, paths) - (size + below.diameters) / 2, own)
        inside = below.core.contains(sweep) and below.core.boundary.distance(sweep) > size / 2 - TOUCH
        hoops = min(sweep.distance(tie.line) for tie in below.plain_ties) - below.spec.wire.diameter / 2
        clear[k] = inside and gaps.min() > 0 and hoops > size / 2 - TOUCH
        paths[own] = sweep if clear[k] else paths[own]
    return clear


def _dowel(joint: Joint, below: Pattern, head: Head, above: Above, k: int, sizes: Floats) -> None:
    """A straight bar that laps with bar k above, and reaches as far down beside the bars below."""
    size = float(above.pattern.diameters[k])
    paths = [shapely.MultiPoint([xy, *top[:, :2]]).convex_hull for xy, top in zip(below.xy, joint.tops, strict=True)]
    options = _beside(above.pattern, k, size, above.clear_spacing, joint.places, sizes)
    points = shapely.points(options)
    gaps = shapely.distance(points[:, None], paths) - (size + below.diameters) / 2
    plain = shapely.distance(points, shapely.MultiLineString([tie.line for tie in below.plain_ties]))
    fits = (
        below.admits(options, size) & (gaps > -TOUCH).all(1) & (plain > (size + below.spec.wire.diameter) / 2 - TOUCH)
    )
    if not fits.any():
        # The bars below take the places beside the bar above, or the column below is narrower.
        options = within_lap_reach(above.pattern.xy[k], size)
        options = options[shapely.contains_xy(below.core, *options.T)]
        gaps = shapely.distance(shapely.points(options)[:, None], paths) - (size + below.diameters) / 2
        others = np.delete(joint.places, k, 0), np.delete(sizes, k)
        fits = below.admits(options, size) & above.pattern.admits(options, size) & (gaps > -TOUCH).all(1)
        fits &= ~(clearances(options, size, *others) < above.clear_spacing).any(1)
    joint.places[k] = options[fits][0] if fits.any() else np.nan
    if fits.any():
        bottom = joint.lap_top - rounded_up(joint.lap_top - head.floor + head.cover + above.lap)
        joint.dowels.append((size, np.array([(*joint.places[k], bottom), (*joint.places[k], joint.lap_top)])))


def _run_on(joint: Joint, below: Pattern, head: Head, above: Above, loose: list[int]) -> list[int]:
    """Anchors bars with no partner straight, in the joint or in the column above. Returns those that cannot be."""
    upper, rest = above.pattern, []
    xy, sizes = below.xy[loose], below.diameters[loose]
    placed = np.isfinite(joint.places[:, 0])
    others = np.concatenate([upper.xy, joint.places[placed]])
    other_sizes = np.r_[upper.diameters, np.full(placed.sum(), max(upper.diameters.max(), below.diameters.max()))]
    fits = upper.admits(xy, sizes) & (clearances(xy, sizes, others, other_sizes).min(1) > -TOUCH)
    for k, size, inside in zip(loose, sizes.tolist(), fits, strict=True):
        top = head.soffit + rounded_up(bond_of(head.basis, size).straight.full)
        if top > head.floor - head.cover and not inside:
            rest.append(k)
            continue
        if top > joint.lap_top:  # far enough for each of the two ends to get its own tie
            top = joint.lap_top + rounded_up(top - joint.lap_top)
        top = min(top, head.floor + above.room)
        joint.tops[k], joint.anchored[k] = np.array([(*below.xy[k], top)]), top - head.soffit
    return rest


def _anchor(joint: Joint, below: Pattern, head: Head, loose: list[int], anchor: Anchor) -> None:
    """Ends bars within the joint."""
    legs: list[Leg | None] = [None] * len(loose)
    sizes = below.diameters[loose]
    layers = head.floor - head.cover - SLAB_LAYERS if anchor.endswith("high") else head.crossing[1][-1][0]
    level = min(head.ceiling, layers) - sizes.max() / 2
    if anchor != "straight" and level > head.soffit:
        room = below.core
        if anchor != "bent in":
            solid = head.around.solid(level - 3.5 * sizes.max() - head.cover, level + sizes.max() / 2 + head.cover)
            room = room.union(solid.buffer(-head.cover - below.spec.wire.diameter, join_style="mitre"))
        legs_met = upright_legs([bars for bars in head.others if bars.role in ("top", "bottom", "starter")])
        legs = bend_legs(
            below.xy[loose],
            sizes,
            below.inward[loose],
            _posts(joint, below, legs_met[(legs_met[:, 2] < level) & (legs_met[:, 3] > level - 4 * sizes.max())]),
            room,
            level - head.soffit,
            head.basis,
            anchor == "bent in",
            anchor.startswith("wide"),
        )
    for k, size, leg in zip(loose, sizes.tolist(), legs, strict=True):
        top = head.ceiling_at(below.xy[k], size)
        joint.tops[k], joint.anchored[k] = np.array([(*below.xy[k], top)]), top - head.soffit
        if leg and developed(head.basis, size, leg.anchored) > developed(head.basis, size, joint.anchored[k]):
            z = head.soffit + leg.reach
            joint.tops[k] = np.array([(*below.xy[k], z), (*below.xy[k] + leg.run, z)])
            joint.mandrels[k], joint.anchored[k], joint.plain = leg.mandrel, leg.anchored, True
            joint.bands.append((z - leg.mandrel / 2 - size / 2, z + size / 2))


def _posts(joint: Joint, below: Pattern, legs: Floats) -> tuple[Floats, Floats]:
    """All that stands in the joint, a crank as a row of points. `legs` are those of other members."""
    xy, sizes = [below.xy, legs[:, :2]], [below.diameters, legs[:, 4]]
    for start, size, top in zip(below.xy, below.diameters, joint.tops, strict=True):
        if len(top) > 1:
            xy.append(np.linspace(start, top[-1, :2], 8)[1:])
            sizes.append(np.full(7, size))
    for size, points in joint.dowels:
        xy.append(points[:1, :2])
        sizes.append(np.array([size]))
    return np.concatenate(xy), np.concatenate(sizes)
