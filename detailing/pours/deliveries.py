"""Which pour each bar is delivered with: the first whose concrete it lies in."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np
import shapely

from detailing.bars.mats import Mat
from detailing.bars.sets import BarSet, Cage
from detailing.geometry import Prism
from detailing.pours.casts import Cast
from detailing.pours.order import Pour
from detailing.pours.spacers import spacers
from detailing.structure.system import Part
from detailing.units import Bools, Floats, Ints, Mm

_WITHIN = 3.0
"""A bar that only stands on a joint is not cast in."""
_POCKET = 1000.0
"""A wall or column leaves room for the beams and slabs that end this near its top, and takes in the bars of others."""
_SHARES = np.linspace(0, 1, 9)[:, None]


class _Solid(NamedTuple):
    pour: int
    prism: Prism
    cast: Cast


class Deliveries:
    def __init__(self, pours: Sequence[Pour]) -> None:
        self._pours = pours
        self._solids = [
            _Solid(n, prism, cast)
            for n, pour in enumerate(pours)
            for cast, prisms in (
                *((c, c.solids) for c in (*pour.casts, *pour.stubs)),
                *((c, c.head) for c in pour.heads),
            )
            for prism in prisms
        ]
        self._boxes = np.array([solid.prism.bounds() for solid in self._solids]).reshape(-1, 2, 3)
        self._numbers = np.array([solid.pour for solid in self._solids])
        self._casts: dict[str, list[tuple[str, Cast]]] = {}
        for pour in pours:
            for cast in pour.casts:
                self._casts.setdefault(cast.part.id, []).append((pour.id, cast))
        self._last = {solid.cast.part.id: solid.pour for solid in self._solids}
        self._precast = {m: n for n, pour in enumerate(pours) if pour.work == "precast" for m in pour.members}

    def assigned(self, part: Part, cage: Cage, cover: Mm) -> Cage:
        """A set that touches nothing earlier comes with its part's last concrete; that of a precast member with it.

        So do the bars of other parts that enter a precast member, which the works must cast in.
        """
        if not cage.bars:
            return cage
        last = self._last[part.id]
        owners = np.repeat(np.arange(len(cage.bars)), [bars.count for bars in cage.bars])
        numbers = np.array([self._precast.get(bars.host, last) for bars in cage.bars])[owners]
        legs, of_leg = _legs(cage)
        legs = part.frame.to_model(legs)
        low, high = legs.min(axis=1), legs.max(axis=1)
        for i in np.flatnonzero(self._meeting(low.min(axis=0), high.max(axis=0)) & (self._numbers < last)).tolist():
            solid, box = self._solids[i], self._boxes[i]
            near = np.flatnonzero(((low < box[1]) & (high > box[0])).all(axis=1) & (numbers[of_leg] > solid.pour))
            if len(near):
                numbers[of_leg[near[self._enter(legs[near], solid)]]] = solid.pour
        each = np.split(numbers, np.flatnonzero(np.diff(owners)) + 1)
        first: dict[Mat | None, int] = {}
        for bars, own in zip(cage.bars, each, strict=True) if any(bars.mat for bars in cage.bars) else ():
            first[bars.mat] = min(first.get(bars.mat, last), int(own.min()))
        # A mat comes whole.
        each = [np.array([first[b.mat]]) if b.mat else own for b, own in zip(cage.bars, each, strict=True)]
        own_pours = [n for n, pour in enumerate(self._pours) if pour.id in dict(self._casts.get(part.id, []))]
        each = [_with_the_cage(own, own_pours) for own in each]
        sets = tuple(piece for pair in zip(cage.bars, each, strict=True) for piece in self._delivered(*pair))
        hosts = {bars.host for bars in cage.bars}
        casts = self._casts.get(part.id, [])
        volumes = [sum(solid.volume for solid in cast.solids) for _, cast in casts]
        items = [
            replace(item, pour=pour, quantity=ceil(item.quantity * volume / sum(volumes) - 1e-9))
            for item in cage.accessories
            if not item.studs
            for (pour, _), volume in zip(casts, volumes, strict=True)
        ]
        items += [replace(item, pour=_pour_at(item.studs.feet[0], sets)) for item in cage.accessories if item.studs]
        items += [
            replace(item, pour=pour)
            for pour, c in casts
            if any(m.id in hosts for m in c.members)
            for item in spacers(c, cage, cover)
        ]
        return Cage(sets, cage.tendons, tuple(items))

    def _delivered(self, bars: BarSet, numbers: Ints) -> list[BarSet]:
        """A set whose bars are first cast in different pours is parted."""
        if len(own := sorted(set(numbers.tolist()))) == 1:
            return [replace(bars, pour=self._pours[own[0]].id)]
        return [replace(bars, pour=self._pours[n].id, offsets=bars.offsets[numbers == n], freedom=()) for n in own]

    def _meeting(self, low: Floats, high: Floats) -> Bools:
        overlap = np.minimum(self._boxes[:, 1], high + _WITHIN) - np.maximum(self._boxes[:, 0], low - _WITHIN)
        return np.asarray((overlap > 2 * _WITHIN - 1e-6).all(axis=1))

    def _enter(self, legs: Floats, solid: _Solid) -> Ints:
        """Which of these straight pieces (n, 2, 3) lie partly in the solid."""
        prism, ends = solid.prism, solid.prism.frame.to_local(legs)
        (x0, y0, x1, y1), ways = prism.plan, ends[:, 1] - ends[:, 0]
        box = np.array([[x0, y0, 0], [x1, y1, prism.depth]]) + np.array([[_WITHIN], [-_WITHIN]])
        shares = (box - ends[:, :1]) / np.where(np.abs(ways) < 1e-9, 1e-9, ways)[:, None]
        first, last = shares.min(axis=1).max(axis=1).clip(0), shares.max(axis=1).min(axis=1).clip(None, 1)
        rows = np.flatnonzero(first <= last)
        points = ends[rows, 0] + (first[rows] + _SHARES * (last - first)[rows])[..., None] * ways[rows]
        inside = np.ones(points.shape[:2], bool)
        if len(rows) and not prism.is_box:
            inside = shapely.contains_xy(prism.profile.buffer(1 - _WITHIN), points[..., 0], points[..., 1])
        if inside.any() and (solid.cast.is_upright or solid.cast.is_precast):
            points = prism.frame.to_model(points)
            later = self._meeting(points.min(axis=(0, 1)), points.max(axis=(0, 1))) & (self._numbers > solid.pour)
            for i in np.flatnonzero(later).tolist():
                if _makes_room(solid.cast, self._solids[i]):
                    inside[inside] = ~self._solids[i].prism.contains(points[inside])
        return np.asarray(rows[inside.any(axis=0)])


def _with_the_cage(numbers: Ints, own: Sequence[int]) -> Ints:
    """Those of a set that lie in the head of a wall or column are tied with the rest, before its `own` pour."""
    if numbers.min() == numbers.max() or not (cast := set(own).intersection(numbers.tolist())):
        return numbers
    return np.minimum(numbers, max(cast))


def _makes_room(cast: Cast, later: _Solid) -> bool:
    """Where two bodies are modelled in one place, whether that concrete is cast with the later."""
    return cast.is_precast or (not later.cast.is_upright and later.prism.bounds()[1, 2] > cast.box[1, 2] - _POCKET)


def _legs(cage: Cage) -> tuple[Floats, Ints]:
    """(n, 2, 3): the straight pieces of all bars, and the bar of each. A hook's sharp corner lies beyond the bar."""
    legs = []
    for bars in cage.bars:
        is_hooked = len(bars.points) > 2 and bars.shape.turns.max() > 1.6
        line = bars.shape.centre_line(np.pi / 2) if is_hooked else bars.points
        legs.append((np.stack([line[:-1], line[1:]], axis=1) + bars.offsets[:, None, None]).reshape(-1, 2, 3))
    counts = [bars.count for bars in cage.bars]
    each = np.repeat([len(own) // count for own, count in zip(legs, counts, strict=True)], counts)
    return np.concatenate(legs), np.repeat(np.arange(len(each)), each)


def _pour_at(point: Sequence[float], sets: Sequence[BarSet]) -> str:
    """The first of those whose bars lie round this point of the plan, or nearest to it."""
    boxes = np.array([bars.bounds()[:, :2] for bars in sets])
    gaps = np.maximum(boxes[:, 0] - point[:2], point[:2] - boxes[:, 1]).clip(0).sum(axis=1)
    return min(zip(gaps.tolist(), (bars.pour for bars in sets), strict=True))[1]
