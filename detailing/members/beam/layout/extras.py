"""The extra bars of one stretch of a chord: all combinations are curtailed and priced at once."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from detailing.bars.cost import Prices
from detailing.bars.sets import STEEL_DENSITY, bar_area
from detailing.members.beam.demands.profile import BOTTOM
from detailing.members.beam.layout.chord_load import ChordLoad
from detailing.members.beam.layout.options import Extras, extras_for, split
from detailing.members.beam.layout.room import Row
from detailing.structure.system import Range
from detailing.units import Floats, Ints, Mm

_COMPRESSION_STEEL = 1.5  # its cost, over that of the tension steel that it balances
_COMPRESSION_STEEL_AT_END = 6.0  # where only a part of it is anchored, and it crowds a joint
_SECOND_LAYER_SAVES = 0.3  # of the extras, at the very most
_STOPPED_SHORT = 0.2  # the shortfall of extras that stop before an end support which needs them
_MOST_PRICED = 250
_MOST_FITS = 125


@dataclass(frozen=True, eq=False)
class Choice:
    rows: slice
    bars: tuple[tuple[Row, Range], ...]
    force: Floats
    cost: float
    shortfall: float

    @property
    def extent(self) -> Range:
        return min((x[0] for _, x in self.bars), default=inf), max((x[1] for _, x in self.bars), default=-inf)


@dataclass(frozen=True, eq=False)
class Priced:
    """An entry for each combination that was tried."""

    which: Ints
    cost: Floats
    shortfall: Floats
    extents: Floats
    """(2, 2, combinations): start and end of the inner bars, then of the upper ones."""
    force: Floats


class ExtrasSearch:
    """Extras for one choice of through bars."""

    def __init__(self, load: ChordLoad, through: Row, prices: Prices) -> None:
        self.load, self.through, self.prices, self.room = load, through, prices, load.anchors.room
        self.f_yd = self.room.chord.basis.steel.f_yd
        self.area = len(through.lanes) * bar_area(through.diameter)
        bent = np.mean([self.room.can_bend(y) for y in through.lanes])
        shares = load.anchors.most(through.diameter, through.depth)
        if bent < 1:
            shares = bent * shares + (1 - bent) * load.anchors.most(through.diameter, through.depth, bent=False)
        self.held = self.area * self.f_yd * shares
        everywhere = slice(0, len(load.x))
        self.force = load.force(np.array([self.area * self.f_yd]), np.array([through.deepest]), everywhere)[0][0]
        self.excess = self._excess(self.force, self.held, self.area, everywhere)
        self.extras: Extras = extras_for(load.office, through.diameter, len(through.lanes))
        # Bars that enter a frame's corner must go round it.
        self._open = [end.face if end.corner else end.limit for end in self.room.terminals]
        self._inner_rows: dict[tuple[int, Mm, tuple[int, int], bool, bool], list[Row]] = {}
        self._l_bars = through.piece(True, sum(self.room.chord.across) / 2) if through.paired else through

    def _excess(self, force: Floats, held: Floats, area: Floats | float, rows: slice) -> Floats:
        """Positive where more bars are needed."""
        return np.where(self.load.present[rows] > area, np.maximum(force - held, 1e-3), force - held)

    def stretches(self) -> list[slice]:
        """Each with one station more at both ends. Those with little between them are one."""
        short, x = np.flatnonzero(self.excess > 0), self.load.x
        if not len(short):
            return []
        breaks = np.flatnonzero((np.diff(x[short]) > 600) & (np.diff(short) > 2))
        firsts, lasts = short[np.append(0, breaks + 1)].tolist(), short[np.append(breaks, -1)].tolist()
        return [slice(max(a - 1, 0), min(b + 2, len(x))) for a, b in zip(firsts, lasts, strict=True)]

    def least_cost(self, rows: slice) -> float:
        """Of any extras: one length of bar for the largest lack, or two layers that follow the lack exactly."""
        x, lack = self.load.x[rows], np.maximum(self.excess[rows], 0) / self.f_yd
        needed, anchorage, (low, high) = x[lack > 0].tolist(), float(self.load.bonds[1, 0]), self.room.stretch
        one = float(lack.max()) * (min(needed[-1] + anchorage, high) - max(needed[0] - anchorage, low))
        two = float(np.minimum(lack[1:], lack[:-1]) @ (x[1:] - x[:-1]))
        return float(min(self.prices.cost(STEEL_DENSITY * one, 1, 1), self.prices.cost(STEEL_DENSITY * two, 3, 2, 1)))

    def best(self, rows: slice, most: float = inf) -> Choice | None:
        """None if nothing that is enough costs less than `most`. A further round asks most stretches nothing new."""
        load, known = self.load, self.load.anchors.choices
        needs = np.array([load.moment[rows], load.pull[rows], load.present[rows]]).tobytes()
        choice, searched = known.get(key := (self.through, rows.start, needs), (None, -inf))
        if not choice and searched < most:
            known[key] = (choice := self._search(rows, most)), most
        return choice if choice and (most == inf or (choice.cost < most and not choice.shortfall)) else None

    def _search(self, rows: slice, most: float) -> Choice | None:
        areas = self.extras.area
        needed = max(self.excess[rows].max() / self.f_yd, self.load.present[rows].max() - self.area)
        low, near, far = np.searchsorted(areas, [0.98 * needed, 1.3 * needed + 250, 2.2 * needed + 900]).tolist()
        # One layer is cheaper than two, unless the bars are heavy enough for a second curtailment to pay.
        single = low + np.flatnonzero(self.extras.rows[low:far] == 0)
        choice = self._cheapest(single, rows, most)
        most = choice.cost if choice else most
        if choice and _SECOND_LAYER_SAVES * most < self.prices.layer + self.prices.mark:
            return choice
        layered = low + np.flatnonzero(self.extras.rows[low:far] > 0)
        for which in (layered[layered < near], layered[layered >= near]):
            if most < inf:
                which = which[self._least_layered(which, rows) < most]
            if choice := self._cheapest(which[:: 1 + len(which) // _MOST_PRICED], rows, most) or choice:
                break
        if choice or most < inf:
            return choice
        if len(areas):
            choice = self._nearest(self._price(np.arange(0, max(far, 1), 1 + far // 120), rows), rows)
        lacking = float((self.excess[rows] / np.maximum(self.force[rows], 1.0)).max())
        return choice or Choice(rows, (), self.force[rows], 0.0, max(lacking, 0.01))

    def _nearest(self, priced: Priced, rows: slice) -> Choice | None:
        """Where nothing is enough. Bars for which an end support has no room still serve the span."""
        order, spans = np.lexsort((priced.cost.round(3), priced.shortfall.round(2))), self.room.chord.spans
        low, high = self.room.stretch
        extents = priced.extents.clip(max(spans[0].x[0], low), min(spans[-1].x[1], high))
        stopped = replace(priced, extents=extents, shortfall=np.maximum(priced.shortfall, 0) + _STOPPED_SHORT)
        found = filter(None, (self._first_fit(each, order, rows) for each in (priced, stopped)))
        return min(found, key=lambda choice: choice.shortfall, default=None)

    def _least_layered(self, which: Ints, rows: slice) -> Floats:
        """The cost of these combinations, were each layer to end an anchorage past where the one below it is enough."""
        extras, x, (low, high) = self.extras, self.load.x[rows], self.room.stretch
        inner = extras.inner[which] * np.pi / 4 * self.load.sizes[extras.inner_size[which]] ** 2
        short = self.excess[rows] > np.append(0.0, self.f_yd * inner)[:, None]
        first, last = np.where(short, x, np.inf).min(axis=1), np.where(short, x, -np.inf).max(axis=1)
        anchorage = self.load.bonds[1, 0]
        lengths = np.maximum(np.minimum(last + anchorage, high) - np.maximum(first - anchorage, low), 0)
        volume = inner * lengths[0] + (extras.area[which] - inner) * lengths[1:]
        pieces = 1.0 * (extras.inner[which] + extras.upper[which])
        return np.asarray(self.prices.cost(STEEL_DENSITY * volume, pieces, 1.0 + (inner > 0), 1.0 * extras.rows[which]))

    def _cheapest(self, which: Ints, rows: slice, most: float = inf) -> Choice | None:
        if not len(which):
            return None
        priced = self._price(which, rows)
        enough = np.flatnonzero((priced.shortfall <= 0) & (priced.cost < most))
        return self._first_fit(priced, enough[np.argsort(priced.cost[enough].round(3), kind="stable")], rows)

    def _price(self, which: Ints, rows: slice) -> Priced:
        load, extras, room, f_yd = self.load, self.extras, self.room, self.f_yd
        sizes, counts = (extras.inner_size[which], extras.upper_size[which]), (extras.inner[which], extras.upper[which])
        diameters = [load.sizes[size] for size in sizes]
        inner, upper = (n * np.pi / 4 * d**2 for n, d in zip(counts, diameters, strict=True))
        outer = total = self.area + inner
        outer_depth = (self.area * self.through.deepest + inner * (room.seat + diameters[0] / 2)) / outer
        force, plain = load.force(f_yd * outer, outer_depth, rows)
        held = self.held[rows] + (f_yd * inner)[:, None] * load.shares(False, sizes[0], rows)
        extents, needless = np.full((2, 2, len(which)), room.stretch[0]), np.zeros(len(which), bool)
        if upper.any():
            total, outer_excess = outer + upper, self._excess(force, held, outer[:, None], rows)
            depth = (outer * outer_depth + upper * self._upper_depth(which, diameters, rows)) / total
            with_upper, plain = load.force(f_yd * total, depth, rows)
            force = np.where(outer_excess > 0, with_upper, force)
            extents[1] = load.extent(outer_excess, force - held, f_yd * upper, sizes[1], rows)
            held = held + (f_yd * upper)[:, None] * load.shares(True, sizes[1], rows)
            needless = (upper > 0) & ~(outer_excess > 0).any(axis=1)
        extents[0] = load.extent(self.excess[None, rows], force - self.held[rows], f_yd * inner, sizes[0], rows)
        shortfall = np.maximum(
            ((force - held) / np.maximum(force, 1.0)).max(axis=1), 1 - total / max(load.present[rows].max(), 1e-9)
        )
        if room.chord.face == BOTTOM:
            quarter = room.chord.basis.code.bending.span_steel_at_support
            shortfall = np.maximum(shortfall, 0.1 * (quarter * total / self.area - 1))

        inside = np.minimum(np.maximum(extents, room.stretch[0]), room.stretch[1])
        lengths = np.maximum(inside[:, 1] - inside[:, 0], 0) + 12 * (inside != extents).sum(axis=1) * diameters
        peak = int(load.moment[rows].argmax())
        unbalanced = np.maximum(held[:, peak] - plain[:, peak], 0) / f_yd * (load.moment[rows][peak] > 0)
        dear = _COMPRESSION_STEEL_AT_END if rows.start + peak in (0, len(load.x) - 1) else _COMPRESSION_STEEL
        volume = inner * lengths[0] + upper * lengths[1] + dear * unbalanced * lengths.max(axis=0)
        marks = 1.0 * (inner > 0) + (upper > 0) + (unbalanced > 0)
        cost = self.prices.cost(STEEL_DENSITY * volume, 1.0 * (counts[0] + counts[1]), marks, 1.0 * extras.rows[which])
        return Priced(which, cost, np.where(needless, 9.0, shortfall), extents, force)

    def _upper_depth(self, which: Ints, diameters: list[Floats], rows: slice) -> Floats:
        """Of the centroid of the upper layers, or a little more."""
        extras = self.extras
        below = np.maximum(self.through.thickness, diameters[0] * (extras.inner[which] > 0))
        keys = list(zip(below.tolist(), diameters[1].tolist(), extras.rows[which].tolist(), strict=True))
        depths = {key: sum(self.load.upper_depths(*key, rows)) / max(key[2], 1) for key in set(keys)}
        return np.array([depths[key] for key in keys])

    def _first_fit(self, priced: Priced, order: Ints, rows: slice) -> Choice | None:
        extras, order, sizes = self.extras, order[:_MOST_FITS], self.load.office.diameters
        columns = (extras.inner, extras.inner_size, extras.upper, extras.upper_size, extras.rows)
        for at, extents in zip(order.tolist(), priced.extents[..., order].transpose(2, 0, 1).tolist(), strict=True):
            inner, inner_size, upper, upper_size, layers = (column.item(priced.which[at]) for column in columns)
            inner_x, upper_x = map(self._reach, extents)
            ways = [[(row, inner_x)] for row in self._inner(inner, sizes[inner_size], inner_x)] if inner else [[]]
            if ways and layers:
                below = max(self.through.thickness, sizes[inner_size] if inner else 0.0)
                for found in self._upper(upper, sizes[upper_size], layers, below, upper_x, rows):
                    ways = [[*way, (row, upper_x)] for way in ways for row in found]
            for way in ways:
                if self.room.lets_vibrator_in([self._beside(inner_x), *(row for row, _ in way)]):
                    cost, shortfall = float(priced.cost[at]), max(float(priced.shortfall[at]), 0.0)
                    return Choice(rows, tuple(way), priced.force[at], cost, shortfall)
        return None

    def _beside(self, x: Range) -> Row:
        """The through bars, as extras over this stretch meet them."""
        return self._l_bars if self.load.anchors.is_beside_l_bars(x) else self.through

    def _inner(self, count: int, diameter: Mm, x: Range) -> list[Row]:
        """The ways to lay them between the through bars. Many combinations share these."""
        room, paired, through = self.room, self.load.anchors.needs_laps(diameter, *x), self._beside(x)
        if (key := (count, diameter, room.knots(x), paired, through.paired)) not in self._inner_rows:
            found = room.beside([through], diameter, count, room.seat + diameter / 2, x, paired, 1)
            self._inner_rows[key] = [row for row in found if room.lets_vibrator_in([through, row])]
        return self._inner_rows[key]

    def _upper(self, count: int, diameter: Mm, layers: int, below: Mm, x: Range, rows: slice) -> Iterator[list[Row]]:
        """The ways for each further layer, up to the first that has none."""
        room, depths = self.room, self.load.upper_depths(below, diameter, layers, rows)
        if depths[-1] > room.deepest(diameter, x):
            yield []
            return
        paired, counts = self.load.anchors.needs_laps(diameter, *x), split(count, layers, self.load.office.pairs)
        for layer, (in_layer, depth) in enumerate(zip(counts, depths, strict=True), 2):
            yield (found := room.beside([], diameter, in_layer, depth, x, paired, layer))
            if not found:
                return

    def _reach(self, x: list[float]) -> Range:
        """Endless where the bars go on to the chord's end."""
        low, high = self._open
        return (-inf if x[0] < low - 0.5 else x[0]), (inf if x[1] > high + 0.5 else x[1])
