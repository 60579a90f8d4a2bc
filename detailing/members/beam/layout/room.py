"""Where a chord's bars can lie: inside the stirrups, between the bars of the columns, clear of each other."""

import itertools
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import copysign, inf

import numpy as np

from detailing.bars.cages import CORNER_REACH
from detailing.members.beam.checks.cover_and_spacing import vibrator_gap
from detailing.members.beam.demands.profile import TOP
from detailing.members.beam.layout import bar_positions
from detailing.members.beam.layout.bar_positions import Free
from detailing.members.beam.layout.chords import THINNEST_MAIN, Chord, Terminal, first_fit, free_depths, slab_bands
from detailing.members.beam.layout.hoops import Hoop, corner_lanes
from detailing.members.common.obstacles import TOUCH, Obstacles, blocked
from detailing.structure.ranges import merged
from detailing.structure.system import Range
from detailing.units import Bools, Mm

_NARROW = 150.0  # inside the stirrups
_TRIMMING = 16.0
_CONTACT = 1.0  # the gap within which two bars touch


@dataclass(frozen=True)
class Row:
    """Equal bars in one layer."""

    diameter: Mm
    depth: Mm
    """From the face to their centre."""
    lanes: tuple[Mm, ...]
    paired: bool = False
    """Each lane is two bars wide, for laps."""
    layer: int = 1
    stacked: bool = False
    """Each lane is two bars high instead, which suits a narrow web."""

    @property
    def width(self) -> Mm:
        return self.diameter * (1 + self.paired)

    @property
    def thickness(self) -> Mm:
        return self.diameter * (1 + self.stacked)

    @property
    def deepest(self) -> Mm:
        return self.depth + self.thickness - self.diameter

    def piece(self, outer: bool, middle: Mm) -> "Row":
        """One of the two that lap. The inner lies nearer the `middle` of the web, or deeper."""
        aside = self.paired * (2 * outer - 1) * self.diameter / 2
        lanes = tuple(round(y + aside * (1 if y >= middle else -1), 1) for y in self.lanes)
        return Row(self.diameter, self.depth if outer else self.deepest, lanes, layer=self.layer)


class Room:
    def __init__(
        self,
        chord: Chord,
        seat: Mm,
        hoops: Sequence[Sequence[Hoop]],
        terminals: tuple[Terminal, Terminal],
        obstacles: Obstacles,
        narrowings: Sequence[tuple[Range, Range]],
    ) -> None:
        """`hoops` has those of each different section."""
        self.chord, self.seat, self.hoops, self.terminals = chord, seat, hoops, terminals
        self.options, self.narrowings = chord.basis.options.beams, narrowings
        self.stretch = (terminals[0].limit, terminals[1].limit)
        band = sorted((chord.z(0), chord.z(chord.profile.height / 2)))
        near = obstacles.touching(0, self.stretch) & obstacles.touching(2, (band[0], band[1]))
        self.obstacles = obstacles[near & ~obstacles.movable[:, 1:].any(axis=1)]
        # A leg that laps down a column must not stand on the side of a tie, which sliding would never clear.
        ties = obstacles.movable[:, 2] & obstacles.lengthwise
        self._tie_sides = [
            (end.support.x, side)
            for end in terminals
            if end.corner and end.support and end.support.kind == "column"
            for side in obstacles[ties & obstacles.touching(0, end.support.x)].stretches(1)
        ]
        # Nor can it pass a cap that spans the top of a cross wall under it.
        caps = (obstacles.run(1) < 1) & (obstacles.run(0) > obstacles.run(2)) & ~obstacles.movable[:, 1]
        caps &= obstacles.touching(2, (band[0], band[1])) & (chord.face == TOP)
        self._tie_sides += [
            (end.support.x, side)
            for end in terminals
            if end.support and end.support.kind == "wall" and end.support.monolithic and not end.runs_on
            if end.support.width < chord.profile.height
            for side in obstacles[caps & obstacles.touching(0, end.support.x)].stretches(1)
        ]
        self._depths: dict[tuple[int, int], Free] = {}
        self._rows: dict[object, list[Row]] = {}
        self._knots = merged([*self.obstacles.stretches(0), *(x for x, _ in narrowings)])
        self._starts, self._ends = [a for a, _ in self._knots], [b for _, b in self._knots]
        self._layers: dict[tuple[Mm, Mm], tuple[Free, list[tuple[int, int, Range]]]] = {}
        self._free: dict[tuple[Mm, Mm, tuple[int, int]], Free] = {}
        self._bands = slab_bands(chord)
        self._gaps: dict[Mm, Mm] = {}
        self._empty: dict[Row, set[Mm]] = {}

    def gap(self, diameter: Mm) -> Mm:
        if diameter not in self._gaps:
            self._gaps[diameter] = self.chord.basis.code.bars.clear_spacing(
                diameter, self.chord.basis.concrete.aggregate
            )
        return self._gaps[diameter]

    @cached_property
    def thickest(self) -> Mm:
        """What the outer layer may be, to stay clear of the bars of a thin slab."""
        room = min((low + 1 - self.seat for low, high in self._bands if high > self.seat), default=inf)
        return room if room >= THINNEST_MAIN else inf

    def may_stack(self, diameter: Mm) -> bool:
        """Whether a lap two bars high leaves the top bars of a crossing beam their way between a thin slab's layers."""
        task = self.chord.demands.task
        crossed = self.chord.face == TOP and not task.layers.rank and any(c.kind == "beam" for c in task.part.crossings)
        return 2 * diameter + crossed * max(diameter, THINNEST_MAIN) <= self.thickest

    def above(self, edge: Mm, below: Mm, diameter: Mm, knots: tuple[int, int]) -> Mm:
        """The depth of a layer's centre, after a layer of bars `below` thick that ends at `edge`."""
        if knots not in self._depths:
            x = (self._starts[knots[0]], self._ends[knots[1] - 1]) if knots[0] < knots[1] else (inf, inf)
            self._depths[knots] = bar_positions.without(free_depths(self.chord, self.obstacles, x), self._bands)
        return first_fit(self._depths[knots], edge + self.gap(max(below, diameter)), diameter) + diameter / 2

    def deepest(self, diameter: Mm, x: Range) -> Mm:
        """For the centre of a further layer over this stretch. It leaves an opening room for its trimming bars."""
        chord = self.chord
        passed = [span for span in chord.spans if span.x[0] < x[1] and x[0] < span.x[1]] or chord.spans
        deepest = 0.4 * min(span.profile.height for span in passed)
        for opening in (o for o in chord.demands.openings if o.x[0] < x[1] + 100 and x[0] - 100 < o.x[1]):
            framing = 0.0 if opening.small else self.hoops[0][0].diameter + _TRIMMING + self.gap(diameter)
            deepest = min(deepest, opening.chord_depth(chord.face) - chord.basis.cover - framing - diameter / 2)
        return deepest

    def knots(self, x: Range) -> tuple[int, int]:
        """The places with obstacles that a bar over this stretch passes."""
        return bisect_right(self._ends, x[0]), bisect_left(self._starts, x[1])

    @cached_property
    def _holding(self) -> tuple[tuple[Hoop, ...], ...]:
        flange = self.chord.profile.flange(self.chord.face)
        middle = self.chord.z(self.chord.profile.height / 2)

        def holds(hoop: Hoop) -> bool:
            if hoop.kind != "flange":
                return True
            return bool(
                flange and flange.holds_bars and (hoop.corners[:, 1].mean() > middle) == (self.chord.face == TOP)
            )

        return tuple(tuple(hoop for hoop in section if holds(hoop)) for section in self.hoops)

    @cached_property
    def _along(self) -> Bools:
        """The obstacles that run beside the bars, and so need a clear gap."""
        others = self.obstacles
        return others.run(0) > 4 * (others.run(1) + others.run(2)) + 100

    @cached_property
    def _lapping(self) -> Bools:
        """Those that run on from the next span of the line."""
        return self._along & (len(self.chord.spans) < len(self.chord.demands.spans))

    @cached_property
    def _knots_of(self) -> list[tuple[int, int]]:
        """Of each obstacle."""
        starts, ends = self.obstacles.extent(0)
        first, last = np.searchsorted(self._ends, starts + 1, "right"), np.searchsorted(self._starts, ends - 1)
        return list(zip(first.tolist(), last.tolist(), strict=True))

    def _layer(self, depth: Mm, diameter: Mm) -> tuple[Free, list[tuple[int, int, Range]]]:
        """What the hoops leave, and what each knot takes of it."""
        z, others = self.chord.z(depth), self.obstacles
        taken: dict[tuple[int, int, Range], None] = {}
        if len(others):
            reach = others.radius + diameter / 2 - TOUCH + self._along * (self.gap(diameter) + 12)
            found = blocked(others.ends[..., 1:], reach, z)
            if self._lapping.any():
                # Touching the bars of the next span makes a lap, which needs no clear gap.
                close = dict(blocked(others.ends[..., 1:], (others.radius + diameter / 2) * self._lapping, z))
                found = [(row, part) for row, far in found for part in _but_touching(far, close.get(row))]
            taken = dict.fromkeys((*self._knots_of[row], stretch) for row, stretch in found)
        margin = self.chord.basis.cover + diameter / 2
        for x, (left, right) in self.narrowings:
            taken |= dict.fromkeys((*self.knots(x), side) for side in ((-1e9, left + margin), (right - margin, 1e9)))
        taken |= dict.fromkeys((*self.knots(x), (a - diameter / 2, b + diameter / 2)) for x, (a, b) in self._tie_sides)
        every = tuple(hoop for section in self.hoops for hoop in section)
        return _within_hoops(self._holding, every, z, diameter), list(taken)

    def free(self, depth: Mm, diameter: Mm, knots: tuple[int, int]) -> Free:
        if (key := (depth, diameter, knots)) not in self._free:
            if (depth, diameter) not in self._layers:
                self._layers[depth, diameter] = self._layer(depth, diameter)
            free, taken = self._layers[depth, diameter]
            met = (stretch for first, last, stretch in taken if first < knots[1] and last > knots[0])
            self._free[key] = bar_positions.without(free, merged(met))
        return self._free[key]

    def corners(self, diameter: Mm) -> list[Mm]:
        """Of the narrowest section's hoops."""
        return list(_corners(self._holding, self.chord.z(self.seat + diameter / 2), diameter))

    @cached_property
    def corner_count(self) -> int:
        return max(len(self.corners(12.0)), 1)

    @cached_property
    def width(self) -> Mm:
        """Inside the hoops."""
        corners = self.corners(12.0) or [0.0]
        return corners[-1] - corners[0] + 40

    def can_bend(self, y: Mm) -> bool:
        """Whether a leg that rises from this lane stays within a web."""
        margin, profile = self.chord.basis.cover + 10, self.chord.profile
        ranges = [ledge.region.bounds[::2]] if (ledge := profile.ledge(self.chord.face)) else profile.web_ranges
        return any(low + margin < y < high - margin for low, high in ranges)

    def squeezed(self, diameter: Mm, count: int, lapped: bool) -> list[Row]:
        """Where no lane passes everything: clear of the upright bars, or at least inside the stirrups."""
        upright = self.obstacles[self.obstacles.run(2) > self.chord.profile.height]
        columns = Room(self.chord, self.seat, self.hoops, self.terminals, upright, self.narrowings)
        return columns.through(diameter, count, lapped) or self.through(diameter, count, lapped, (0, 0))

    def through(self, diameter: Mm, count: int, lapped: bool, knots: tuple[int, int] | None = None) -> list[Row]:
        """In the corners of the stirrups or as near as the obstacles allow, and any more between them.

        Laps give two ways, of which the first suits the web's width.
        """
        stack = self.width < _NARROW and 2 * diameter <= self.thickest
        ways = [(False, True), (True, False)][:: 1 if stack else -1] if lapped else [(False, False)]
        rows = (self._through(diameter, count, *way, knots or self.knots(self.stretch)) for way in ways)
        return [row for row in rows if row]

    def _through(self, diameter: Mm, count: int, paired: bool, stacked: bool, knots: tuple[int, int]) -> Row | None:
        depth, corners = self.seat + diameter / 2, self.corners(diameter)
        if not corners or (stacked and not self.may_stack(diameter) and self.width >= _NARROW):
            return None
        if 1 < count < len(corners):
            corners = [corners[0], corners[-1]]
        targets = sorted(corners + bar_positions.evenly(corners[0], corners[-1], count - len(corners), corners))
        free = self.free(depth, diameter, knots)
        if stacked:
            free = bar_positions.shared(free, self.free(depth + diameter, diameter, knots))
        pitch = diameter * (1 + paired) + self.gap(diameter)
        if paired:
            # Of a pair that touches the next span's bar, only the outer one reaches that far.
            touching = [a for a, b in free if b - a <= _CONTACT and self._lapping.any()]
            middles = [y - copysign(diameter / 2, y - sum(self.chord.across) / 2) for y in touching]
            free = tuple(sorted((*bar_positions.for_pairs(free, diameter), *((y, y + _CONTACT) for y in middles))))
            targets[0], targets[-1] = targets[0] + diameter / 2, targets[-1] - diameter / 2
        free = bar_positions.without(free, self._neither(Row(diameter, depth, (), paired, 1, stacked)))
        for found in bar_positions.layouts(free, targets, pitch, self.chord.mirror):
            if self.lets_vibrator_in([row := Row(diameter, depth, tuple(found), paired, 1, stacked)]):
                return row
        return None

    def beside(
        self, others: Sequence[Row], diameter: Mm, count: int, depth: Mm, x: Range, paired: bool, layer: int
    ) -> list[Row]:
        """The ways to add bars to a layer, the best first."""
        key = (tuple(others), diameter, count, depth, self.knots(x), paired, layer)
        if key not in self._rows:
            self._rows[key] = self._beside(*key)
        return self._rows[key]

    def _beside(
        self,
        others: Sequence[Row],
        diameter: Mm,
        count: int,
        depth: Mm,
        knots: tuple[int, int],
        paired: bool,
        layer: int,
    ) -> list[Row]:
        free, width = self.free(depth, diameter, knots), diameter * (1 + paired)
        if not free:
            return []
        low, high, taken = free[0][0], free[-1][1], [y for row in others for y in row.lanes]
        reaches = [(row, (row.width + width) / 2 + self.gap(max(diameter, row.diameter))) for row in others]
        free = bar_positions.for_pairs(free, diameter) if paired else free
        free = bar_positions.without(free, [(y - reach, y + reach) for row, reach in reaches for y in row.lanes])
        clear = self._from_assembly_bar(width, diameter)
        free = bar_positions.without(free, [(y - clear, y + clear) for row in others for y in self.empty_corners(row)])
        if taken:
            low, high = min(taken), max(taken)
        pitch = width + self.gap(diameter)
        options = bar_positions.layouts(free, bar_positions.evenly(low, high, count, taken), pitch, self.chord.mirror)
        return [Row(diameter, depth, tuple(found), paired, layer) for found in options[: 1 + (self.chord.face == TOP)]]

    def _corner_zones(self, row: Row) -> list[tuple[Mm, Range]]:
        """The lane of each hoop's corner, and the lanes from which a bar of this row holds that corner."""
        zones = []
        for hoop in dict.fromkeys(hoop for section in self._holding for hoop in section):
            bend = (hoop.mandrel + hoop.diameter) / 2
            reach = CORNER_REACH - 3 + (row.diameter + hoop.diameter) / 2 - 0.71 * bend
            reach -= row.diameter * (row.paired / 2 + row.stacked / 3)
            corners = corner_lanes(hoop, self.chord.z(row.depth), row.diameter)
            zones += [(y, (y - out, y + on)) for y, out, on in zip(corners, (bend, reach), (reach, bend), strict=False)]
        return zones

    def _neither(self, row: Row) -> Free:
        """The lanes in which a bar would neither hold a corner nor leave room for an assembly bar in it."""
        zones, clear = self._corner_zones(row), self._from_assembly_bar(row.width, row.diameter)
        return bar_positions.without([(y - clear, y + clear) for y, _ in zones], [held for _, held in zones])

    def _from_assembly_bar(self, width: Mm, diameter: Mm) -> Mm:
        return (width + self.options.assembly_diameter_mm) / 2 + self.gap(diameter) + 1

    def empty_corners(self, row: Row) -> set[Mm]:
        """Those that the through bars leave to assembly bars."""
        if row not in self._empty:
            zones = self._corner_zones(row)
            self._empty[row] = {
                round(y) for y, (a, b) in zones if not any(a - 0.1 <= at <= b + 0.1 for at in row.lanes)
            }
        return self._empty[row]

    def lets_vibrator_in(self, rows: Sequence[Row]) -> bool:
        if self.chord.face != TOP or sum(len(row.lanes) for row in rows) <= 2:
            return True
        bars = merged((y - row.width / 2, y + row.width / 2) for row in rows for y in row.lanes)
        gaps = [b[0] - a[1] for a, b in itertools.pairwise(bars)]
        return max(gaps, default=0.0) >= self._vibrator_gap

    @cached_property
    def _vibrator_gap(self) -> Mm:
        return vibrator_gap(self.chord.basis, self.chord.spans[0].profile)


def _but_touching(clear: Range, through: Range | None) -> Sequence[Range]:
    """The lanes that are too near a bar, less the two in which another would just touch it."""
    if through is None:
        return (clear,)
    return (clear[0], through[0] - _CONTACT), through, (through[1] + _CONTACT, clear[1])


@lru_cache(maxsize=4096)
def _within_hoops(holding: tuple[tuple[Hoop, ...], ...], every: tuple[Hoop, ...], z: Mm, diameter: Mm) -> Free:
    """Inside a hoop of each section, and clear of them all."""
    free: Free = ((-1e9, 1e9),)
    for section in holding:
        free = bar_positions.shared(free, merged(filter(None, (hoop.inside(z, diameter) for hoop in section))))
    reach = np.concatenate([np.full(len(hoop.segments), (hoop.diameter + diameter) / 2 - TOUCH) for hoop in every])
    taken = blocked(np.concatenate([hoop.segments for hoop in every]), reach, z)
    return bar_positions.without(free, merged(stretch for _, stretch in taken))


@lru_cache(maxsize=4096)
def _corners(holding: tuple[tuple[Hoop, ...], ...], z: Mm, diameter: Mm) -> tuple[Mm, ...]:
    options = [sorted(y for hoop in section for y in corner_lanes(hoop, z, diameter)) for section in holding]
    found = min(options, key=lambda ys: ys[-1] - ys[0] if ys else 0)
    return tuple(y for y, before in zip(found, [-1e9, *found], strict=False) if y - before > 15)
