"""The bars that a tie still lacks: straight ones along it, or hairpins into its support. They lie at mid-depth."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import ceil
from typing import Any

import numpy as np

from detailing.bars.cover import Bodies
from detailing.bars.sets import BarSet, Cage, bar_area
from detailing.members.common.corner_bars import bars_met
from detailing.members.robustness.tie_force import LevelLegs, compared
from detailing.members.task import Task, Tie
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.laps import assembly_pieces
from detailing.reinforcement.rounding import rounded_down, rounded_up, site_spacing
from detailing.structure.ranges import length, middle
from detailing.structure.system import Range
from detailing.units import Floats, Mm, Newton

_DIAMETERS = (8.0, 16.0)  # thicker bars would not anchor in a column
_MOST_BARS = 12
_PAST_THE_LAYERS = 40.0  # inside the cover: two layers of a slab, or a beam's stirrup and side bars
_HAIRPIN_WIDTHS = (160.0, 110.0, 220.0)
_ASIDE = np.array([0, 12, -12, 25, -25, 40, -40, 60, -60])
_LIFTS = (0, 18, -18, 36, -36, 60, -60, 90, -90)
_PULLS = (0, 20, 45, 70)
_ALONG_A_WALL, _WIDEST_PITCH = 1400.0, 1000.0
_ROW_RESERVE = 1.15  # for hairpins that find no place


def with_tie_bars(task: Task[Any, Any], cage: Cage, obstacles: Sequence[BarSet]) -> Cage:
    if not task.ties or not cage.bars:
        return cage
    legs, added = LevelLegs(cage.bars, task), list[BarSet]()
    for tie in (tie for tie in task.ties if tie.room):
        placed = compared(tie, legs, task)
        if not placed.holds:
            added += _TieLayout(task, tie, [*cage.bars, *added, *obstacles]).bars(placed.demand - placed.resistance)
    named = (replace(bars, name=f"robustness tie {number}") for number, bars in enumerate(added, 1))
    return replace(cage, bars=(*cage.bars, *named))


class _TieLayout:
    def __init__(self, task: Task[Any, Any], tie: Tie, others: Sequence[BarSet]) -> None:
        self._task, self._tie, self._basis, self._others = task, tie, task.basis, list(others)
        self._axes = np.array([[*tie.along, 0], [-tie.along[1], tie.along[0], 0], [0, 0, 1]])
        self._concrete = Bodies(task.concrete)
        self._sizes = [d for d in task.basis.diameters if _DIAMETERS[0] <= d <= _DIAMETERS[1]]

    def bars(self, lacking: Floats) -> list[BarSet]:
        """Nothing, unless they make up all that it lacks at its stations."""
        tie, laid, room = self._tie, list[BarSet](), self._tie.room or (0, 0)
        if tie.seat and length(room) > _ALONG_A_WALL:
            return self._row(float(lacking.max()), room)
        size, count = self._choice(float(lacking.max()))
        slots = min(count, max(int(length(room) // max(_HAIRPIN_WIDTHS)), 1))
        for number in range(_MOST_BARS if size else 0):
            y = room[0] + length(room) * (number % slots + 0.5) / slots
            trials = self._hairpins(size, y) if tie.seat else self._straight(size, y, tie.stations[lacking > 0])
            if not (best := self._clearest(trials)):
                break
            laid += best
            self._others += best
            if (compared(tie, LevelLegs(laid, self._task), self._task).resistance >= lacking).all():
                return laid
        return []

    def _row(self, force: Newton, room: Range) -> list[BarSet]:
        """Hairpins at one pitch along a wall, each moved aside as it needs. The first clear row is taken."""
        best, fewest = list[BarSet](), np.inf
        for size, pull, width in product(self._sizes[:2], _PULLS, _HAIRPIN_WIDTHS):
            points = self._hairpin(size, width, pull)
            if not (each := self._anchored(size, points)):
                continue
            pitch = site_spacing(min(length(room) / ceil(_ROW_RESERVE * force / each), _WIDEST_PITCH))
            if pitch < width + 2 * _ASIDE.max():
                continue
            count = int(length(room) // pitch)
            ys = round(middle(room)) + (np.arange(count) - (count - 1) / 2) * pitch
            for places in self._places(middle(room), 0):
                offsets = (places + np.outer(ys - middle(room), (0, 1, 0))[:, None]).reshape(-1, 3)
                met = self._met(self._bar(size, points, offsets)).reshape(count, -1)
                rows = np.arange(count) * len(places) + met.argmin(axis=1)
                # Those that are to spare are left out where they find no place.
                kept = (met.min(axis=1) == 0) | (met.min(axis=1).argsort(kind="stable").argsort() < ceil(force / each))
                if (clashes := met.min(axis=1)[kept].sum()) < fewest:
                    row = self._bar(size, points, offsets[rows[kept]])
                    row = replace(row, points=row.points + row.offsets[0], offsets=row.offsets - row.offsets[0])
                    best, fewest = [replace(row, spacing=pitch)], clashes
                if not fewest:
                    return best
        return best

    def _anchored(self, size: Mm, points: Floats) -> Newton:
        """By one hairpin."""
        legs = LevelLegs([self._bar(size, points)], self._task)
        return float(compared(replace(self._tie, band=(-np.inf, np.inf)), legs, self._task).resistance[0])

    def _met(self, bars: BarSet) -> Floats:
        """How many bars it meets at each of its offsets; infinite where it lacks cover."""
        return np.where(self._concrete.bare(bars, self._basis.cover), np.inf, bars_met(bars, self._others))

    def _choice(self, force: Newton) -> tuple[Mm, int]:
        """The thinnest of the diameters that need the fewest bars, and their number."""

        def given(size: Mm) -> Newton:
            if not self._tie.seat:
                return bar_area(size) * self._basis.steel.f_yk
            return self._anchored(size, self._hairpin(size, _HAIRPIN_WIDTHS[0], _PULLS[1]))

        counts = {size: ceil(force / each) for size in self._sizes if (each := given(size))}
        return min(counts.items(), key=lambda pair: pair[::-1], default=(0.0, 1))

    def _bar(self, size: Mm, points: Floats, offsets: Floats | None = None) -> BarSet:
        """From the tie's own axes."""
        tie, mandrel = self._tie, self._basis.code.bars.mandrel(size, "hook") * (len(points) > 2)
        corners = np.pad(points, ((0, 0), (0, 1))) @ self._axes + [*tie.origin, middle(tie.z)]
        bars = BarSet(tie.host, "", "robustness", size, corners, mandrel, steel=self._basis.steel.name)
        return bars if offsets is None else replace(bars, offsets=offsets @ self._axes)

    def _hairpin(self, size: Mm, width: Mm, pull: Mm) -> Floats:
        """Its legs lap the floor's bars."""
        back = self._basis.cover + size / 2 + pull - self._tie.seat
        reach = self._tie.seat + bond_of(self._basis, size, good=False).lap.full
        tip = back + rounded_up(reach, self._basis.options.bars.length_step_mm) - size / 2
        half = (rounded_up(max(width, self._basis.code.bars.mandrel(size, "hook") + 2 * size), 10) - size) / 2
        return np.array([(tip, -half), (back, -half), (back, half), (tip, half)])

    def _places(self, y: Mm, half: Mm) -> Iterator[Floats]:
        """Offsets (n, 3) within the tie's room, a level at a time."""
        room, play = self._tie.room or (0, 0), length(self._tie.z) / 2 - self._basis.cover - _PAST_THE_LAYERS
        ys = y + _ASIDE[(y + _ASIDE - half >= room[0]) & (y + _ASIDE + half <= room[1])]
        for lift in (lift for lift in _LIFTS if len(ys) and abs(lift) <= max(play, 0)):
            yield np.column_stack([0 * ys, ys, 0 * ys + lift])

    def _hairpins(self, size: Mm, y: Mm) -> Iterator[list[BarSet]]:
        for pull, width in product(_PULLS, _HAIRPIN_WIDTHS):
            points = self._hairpin(size, width, pull)
            yield from ([self._bar(size, points, places)] for places in self._places(y, points[-1, 1] + size / 2))

    def _straight(self, size: Mm, y: Mm, stations: Floats) -> Iterator[list[BarSet]]:
        """Past the stations by a lap where there is room. Lapped pieces lie side by side."""
        step, lap = self._basis.options.bars.length_step_mm, bond_of(self._basis, size, good=False).lap.full
        low, high = max(stations[0] - lap, self._tie.reach[0]), min(stations[-1] + lap, self._tie.reach[1])
        pieces = assembly_pieces(self._basis, size, (low, low + rounded_down(high - low, step)))
        lines = [np.array([(start, n % 2 * size), (end, n % 2 * size)]) for n, (start, end) in enumerate(pieces)]
        yield from ([self._bar(size, line, places) for line in lines] for places in self._places(y, 1.5 * size))

    def _clearest(self, trials: Iterator[list[BarSet]]) -> list[BarSet]:
        """The first place that has its cover and meets no bar, or else the one that meets the fewest."""
        best, fewest = list[BarSet](), np.inf
        for pieces in trials:
            met = np.sum([self._met(bars) for bars in pieces], axis=0)
            if met.min() < fewest:
                fewest, row = met.min(), int(met.argmin())
                best = [replace(b, points=b.points + b.offsets[row], offsets=np.zeros((1, 3))) for b in pieces]
            if not fewest:
                break
        return best
