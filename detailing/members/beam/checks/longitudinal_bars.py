"""The placed bars that run along the beam, and how much of each is anchored at a station."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from detailing.bars.sets import BarSet, bar_area
from detailing.members.beam.demands.envelope import Demands
from detailing.members.beam.demands.profile import BOTTOM, FACES, TOP, Face
from detailing.reinforcement.anchorage import Bond, bond_at
from detailing.reinforcement.development import Ramp, end_ramps, grown_each, moved
from detailing.structure.system import Range
from detailing.units import Bools, Floats, Mm, Mm2

_FACES: dict[str, Face] = {"bottom": BOTTOM, "top": TOP}
_ALONG = (*_FACES, "side", "trimming")


@dataclass(frozen=True, eq=False)
class LongitudinalBar:
    """Bars side by side at one height. Each leg of a U-bar is one."""

    face: Face | None
    """None for side and trimming bars."""
    diameter: Mm
    y: tuple[Mm, ...]
    z: Mm
    x: Range
    """Its outermost points."""
    bond: Bond
    ends: tuple[tuple[Ramp, ...], tuple[Ramp, ...]]
    may_lap: tuple[bool, bool]
    """The end is straight and lies within the beam, so another bar may take over from it."""
    given: bool

    @property
    def area(self) -> Mm2:
        return len(self.y) * bar_area(self.diameter)


class LongitudinalBars:
    """Matrices are (stations, bars)."""

    def __init__(self, demands: Demands, bars: Sequence[BarSet]) -> None:
        self.demands = demands
        self.all = tuple(s for b in bars if b.role in _ALONG for s in _bars_of(demands, b))
        table = np.array([(s.area, s.z, s.diameter, len(s.y), *s.x) for s in self.all]).reshape(-1, 6)
        self.area, self.z, self.diameter, self.count, self.start, self.end = table.T
        self.on = np.array([[s.face == face for s in self.all] for face in FACES], bool).reshape(2, -1)
        self.side = ~self.on.any(axis=0)

    def present(self, x: Floats) -> Bools:
        return (x[:, None] > self.start) & (x[:, None] < self.end)

    @cached_property
    def kinks(self) -> Floats:
        """Where the resistance is least for the moment: at each end, and just short of the least anchorage."""
        main = [s for s in self.all if s.face is not None]
        points = [s.x[0] + ramp.start - 0.5 for s in main for ramp in s.ends[0]]
        points += [s.x[1] - ramp.start + 0.5 for s in main for ramp in s.ends[1]]
        return np.array(points + [x for s in main for x in s.x], float)

    def anchored(self, x: Floats) -> Floats:
        """The share of its yield force that each bar brings."""
        if not self.all:
            return np.zeros((len(x), 0))
        away = np.array([x[:, None] - self.start, self.end - x[:, None]])
        first, last = (np.array([[s.ends[end][way] for s in self.all] for end in (0, 1)])[:, None] for way in (0, -1))
        shares = np.maximum(np.maximum(grown_each(first, away), grown_each(last, away)), 0.0)
        alone = shares.min(axis=0)
        may_lap = np.array([bar.may_lap for bar in self.all]).T[:, None]
        laps = np.array([bar.bond.lap for bar in self.all]).T
        lapped = np.where(may_lap, np.clip(away / laps[0], 0, 1), shares).min(axis=0)
        growing = may_lap & (shares < 1) & (shares <= shares[::-1]) & (away > 0).all(axis=0)
        # Only where one bar starts while another ends can there be a lap.
        for group in (g for g in (*self.on, self.side) if growing[..., g].any(axis=2).all(axis=0).any()):
            alone[:, group] = _best_use(
                alone[:, group],
                lapped[:, group],
                growing[..., group],
                away[..., group],
                self.area[group],
                laps[1, group],
            )
        return np.asarray(alone)

    def compressed(self, x: Floats, anchored: Floats) -> Floats:
        """Hooks do not help a bar in compression."""
        full = np.array([bar.bond.straight.full for bar in self.all])
        away = np.minimum(x[:, None] - self.start, self.end - x[:, None])
        return np.asarray(np.minimum(anchored, np.clip(away / full, 0, 1)))


def _best_use(alone: Floats, lapped: Floats, growing: Bools, away: Floats, area: Floats, least_lap: Floats) -> Floats:
    """Bars that start and bars that end work together only as a lap, which is longer than an anchorage."""
    if not area.size:
        return alone
    overlap = (away * growing).max(axis=2).sum(axis=0)
    too_short = overlap < np.where(growing.any(axis=0), least_lap, np.inf).min(axis=1) - 0.5
    as_lap = np.where(growing.any(axis=0), lapped * ~too_short[:, None], alone)
    options = np.array([alone * ~growing[0], alone * ~growing[1], as_lap])
    return np.asarray(options[(options @ area).argmax(axis=0), np.arange(len(alone))])


def _bars_of(demands: Demands, bars: BarSet) -> Iterator[LongitudinalBar]:
    points = bars.points.round(2).tolist()
    rows: dict[tuple[float, float], list[float]] = {}
    for dx, dy, dz in bars.offsets.round(2).tolist():
        rows.setdefault((dx, dz), []).append(dy)
    steps = [(b[0] - a[0], abs(b[1] - a[1]) + abs(b[2] - a[2])) for a, b in itertools.pairwise(points)]
    longest = max(abs(run) for run, _ in steps)
    for leg, (run, off) in enumerate(steps):
        if off > 0.5 or abs(run) < 0.6 * longest:
            continue
        corners = (leg, leg + 1) if run > 0 else (leg + 1, leg)
        for (dx, dz), ys in rows.items():
            x = (points[corners[0]][0] + dx, points[corners[1]][0] + dx)
            y = tuple(points[leg][1] + dy for dy in ys)
            yield _bar(demands, bars, leg, corners, x, y, points[leg][2] + dz)


def _bar(
    demands: Demands, bars: BarSet, leg: int, corners: tuple[int, int], x: Range, y: tuple[Mm, ...], z: Mm
) -> LongitudinalBar:
    spans, face = demands.spans, _FACES.get(bars.role)
    touched = [span for span in spans if span.x[0] < x[1] and x[0] < span.x[1]] or [spans[0]]
    bonds = (bond_at(demands.basis, bars.diameter, z, pour) for pour in {s.pour: 0 for s in touched})
    bond = max(bonds, key=lambda bond: bond.straight.full)
    tips, ends, may_lap = [], [], []
    for end, corner in enumerate(corners):
        outward, span = 2 * end - 1, spans[-end]
        bent = 0 < corner < len(bars.points) - 1
        tip = x[end] + outward * bars.diameter / 2 * bent
        behind, support = outward * (tip - span.x[end]), span.supports[end]
        pressed = min(max(behind, 0.0), support.width) if face == BOTTOM and support and support.direct else 0.0
        ends.append(moved(end_ramps(bond, bars, leg, corner > leg, pressed, both_legs=True), -bars.diameter / 2 * bent))
        tips.append(tip)
        may_lap.append(not bent and behind < -2 * demands.basis.cover)
    reach, laps = (tips[0], tips[1]), (may_lap[0], may_lap[1])
    return LongitudinalBar(face, bars.diameter, y, z, reach, bond, (ends[0], ends[1]), laps, bars.given)
