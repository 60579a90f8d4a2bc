"""The cheapest bars for a chord: some run through in the stirrups' corners, and extras end where they may."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import ceil, inf

import numpy as np

from detailing.bars.cost import Prices
from detailing.bars.sets import STEEL_DENSITY, bar_area
from detailing.members.beam.demands.profile import BOTTOM, TOP
from detailing.members.beam.layout.chord_load import ChordLoad
from detailing.members.beam.layout.end_anchorage import Anchors
from detailing.members.beam.layout.extras import Choice, ExtrasSearch
from detailing.members.beam.layout.options import Office, main_diameters
from detailing.members.beam.layout.required_steel import Needs
from detailing.members.beam.layout.room import Row
from detailing.structure.system import Range
from detailing.units import Floats, Ints, Mm

_THINNEST_CORNER = 8.0
_TRIED = 3  # choices of through bars that are worked out in full
_HOPELESS = 1.12  # a rough cost this far above the best is not worked out
_AS_GOOD = 1.08
_DISPLACED = 0.002  # kg per metre of chord and mm by which a corner bar misses its corner


@dataclass(frozen=True)
class Group:
    row: Row
    x: Range
    """Endless where it runs to the chord's end."""
    name: str
    given: bool = False


@dataclass(frozen=True, eq=False)
class Pick:
    groups: tuple[Group, ...]
    force: Floats
    """That the bars were picked for, at the chord's stations."""
    cost: float = 0.0
    shortfall: float = 0.0
    """How much of the need no bars that fit could meet."""


def _area(row: Row) -> float:
    return len(row.lanes) * bar_area(row.diameter)


def _grade(shortfall: float) -> int:
    """Of picks that fall about as far short, the cheapest is taken."""
    return ceil(50 * shortfall)


class Picker:
    def __init__(self, anchors: Anchors, needs: Needs, relief: Floats | float = 0.0) -> None:
        """`relief` is the force that other bars take at each of the chord's stations."""
        self.anchors, self.room, self.chord = anchors, anchors.room, anchors.room.chord
        basis, at = self.chord.basis, (self.chord.face, self.chord.rows)
        self.basis, self.prices = basis, Prices.of(basis.options.bars.simplicity)
        options, sizes = basis.options.beams, main_diameters(basis, min(self.room.seat, basis.cover + 12))
        sizes = tuple(d for d in sizes if d <= self.room.thickest) or sizes[:1]
        gaps = tuple(self.room.gap(d) for d in sizes)
        self.office = Office(
            sizes, gaps, self.room.width, options.pairs, options.bars_per_layer or 40, options.max_layers
        )
        service = needs.service[self.chord.rows] if needs.service is not None and self.chord.face == TOP else None
        self.load = ChordLoad(
            anchors, self.office, needs.moment[at], needs.pull[at], needs.present[at], relief, service
        )
        self.corner = None if needs.corner is None else needs.corner[self.chord.rows]

    def pick(self, first: Pick | None = None) -> Pick:
        """Needs only grow from the `first` pick, so its through bars stay while the chord costs little more."""
        if first and not first.shortfall:
            kept = self.complete(first.groups[0].row, _AS_GOOD * first.cost)
            if kept.cost < inf and not kept.shortfall:
                return kept
        picks: list[Pick] = []
        best, best_rough = inf, inf
        options = self.through_options()
        for rough, diameter, count in options:
            if sum(not pick.shortfall for pick in picks) >= _TRIED or rough > _HOPELESS * best_rough:
                break
            # Once several have fallen short, only stronger through bars are worth trying.
            strongest = max((_area(pick.groups[0].row) for pick in picks), default=0.0)
            if best == inf and len(picks) >= 2 and count * bar_area(diameter) < 1.3 * strongest:
                continue
            if STEEL_DENSITY * count * bar_area(diameter) * (self.room.stretch[1] - self.room.stretch[0]) >= best:
                continue
            for row in self.room.through(diameter, count, self.anchors.needs_laps(diameter, -inf, inf)):
                nearest = min((_grade(pick.shortfall) for pick in picks), default=inf)
                picks.append(pick := self.complete(row, best, nearest))
                if not pick.shortfall:
                    best, best_rough = min(best, pick.cost), min(best_rough, rough)
                    break
        if not picks:
            picks.append(self.complete(self._forced()))
        return min(picks, key=lambda pick: (_grade(pick.shortfall), round(pick.cost, 3)))

    def _forced(self) -> Row:
        """The corner bars, whatever is in their way."""
        diameter, count = self.office.diameters[0], self.room.corner_count
        paired = self.anchors.needs_laps(diameter, -inf, inf)
        if rows := self.room.squeezed(diameter, count, paired):
            return rows[0]
        middle, pitch = sum(self.chord.across) / 2, diameter + self.room.gap(diameter)
        return Row(diameter, self.room.seat + diameter / 2, (middle - pitch / 2, middle + pitch / 2), stacked=paired)

    @cached_property
    def _cells(self) -> Ints:
        """The first station of each stretch that would get its own extras."""
        demands, first = self.chord.demands, self.chord.rows.start
        if self.chord.face == BOTTOM:
            return np.array([demands.rows[span.index].start - first for span in self.chord.spans])
        return np.array(
            [0]
            + [
                h.rows.start - first
                for h in demands.halves
                if h.end and h.span in self.chord.spans and not h.span.cantilever
            ]
        )

    def through_options(self) -> list[tuple[float, Mm, int]]:
        """Rough cost, diameter and count, the cheapest first."""
        load, office, corners = self.load, self.office, self.room.corner_count
        area = np.maximum(load.rough_force / self.basis.steel.f_yd, load.present)
        sizes = {d for d in office.diameters if d >= _THINNEST_CORNER} or set(office.diameters)
        if self.chord.face == TOP or area.max() < 300:
            sizes.add(float(self.basis.options.beams.assembly_diameter_mm))
        sizes = self._for_sideways_bending(sizes)
        most = max(corners, min(office.per_layer, max(corners + 2, int(office.width // 90)))) if corners > 1 else 1
        options = list(product(sorted(sizes), range(corners, most + 1, 1 + (office.pairs or corners > 2))))
        diameter, count = np.array(options).T
        placed, length = count * np.pi / 4 * diameter**2, self.room.stretch[1] - self.room.stretch[0]
        peaks = np.maximum.reduceat(area, self._cells)
        lacking = np.where(peaks > placed[:, None], np.maximum(1.08 * (peaks - placed[:, None]), 113), 0.0)
        short = np.add.reduceat((area > placed[:, None]) * np.gradient(load.x), self._cells, axis=1)
        pieces = ceil(length / self.basis.options.bars.stock_length_mm)
        volume = placed * (length + (pieces - 1) * 30 * diameter) + (lacking * (short + 700)).sum(axis=1)
        extras = np.ceil(lacking / 300).sum(axis=1)
        cost = self.prices.cost(STEEL_DENSITY * volume, count * pieces + extras, 1.0 * (lacking > 0).sum(axis=1))
        if self.chord.face == BOTTOM:
            cost = cost * np.where(placed < self.basis.code.bending.span_steel_at_support * peaks.max(), 3, 1)
        # Bars too thin to fill the layer with what is needed push steel into further layers.
        cost = cost + self.prices.layer * (lacking > 2.5 * (office.width - 45 * count)[:, None] * 4).sum(axis=1)
        return sorted((round(float(c), 3), d, n) for c, (d, n) in zip(cost, options, strict=True))

    def _for_sideways_bending(self, sizes: set[Mm]) -> set[Mm]:
        """Those that are strong enough as corner bars, or all if none is."""
        if self.corner is None:
            return sizes
        forces = {d: bar_area(d) * self.basis.steel.f_yd * self.anchors.most(d, self.room.seat + d / 2) for d in sizes}
        return {d for d in sizes if (forces[d] >= self.corner).all()} or sizes

    def complete(self, through: Row, to_beat: float = inf, nearest: float = inf) -> Pick:
        """With the best extras for each stretch in which the through bars are too few.

        It is left unfinished once it falls further short than the grade `nearest`.
        """
        search = ExtrasSearch(self.load, through, self.prices)
        force, chosen = search.force.copy(), self._choices(search, to_beat - self._through_cost(through), nearest)
        if chosen is None:
            return Pick((Group(through, (-inf, inf), "through"),), force, inf)
        groups = [Group(through, (-inf, inf), "through")]
        for number, choice in enumerate(chosen, 1):
            force[choice.rows] = choice.force
            groups += [Group(row, x, f"extra {number} layer {row.layer}") for row, x in choice.bars]
        cost = self._through_cost(through) + sum(choice.cost for choice in chosen)
        return Pick(tuple(groups), force, cost, max((choice.shortfall for choice in chosen), default=0.0))

    def _choices(self, search: ExtrasSearch, budget: float, nearest: float) -> list[Choice] | None:
        """Extras that would run into each other are picked again as one. None once they cost too much."""
        done: list[Choice] = []
        stretches = search.stretches()
        least = [search.least_cost(rows) for rows in stretches] if budget < inf else []
        for number, rows in enumerate(stretches):
            left = budget - sum(choice.cost for choice in done) - sum(least[number + 1 :])
            choice = search.best(rows, left) if not least or least[number] < left else None
            while choice and done and done[-1].extent[1] + 50 > choice.extent[0]:
                left += done[-1].cost
                choice = search.best(slice(done.pop().rows.start, rows.stop), left)
            if choice is None:
                return None
            done.append(choice)
            if _grade(choice.shortfall) > nearest:
                break
        return done

    def _through_cost(self, row: Row) -> float:
        length, count = self.room.stretch[1] - self.room.stretch[0], len(row.lanes)
        pieces = ceil(length / (0.9 * self.basis.options.bars.stock_length_mm)) if row.paired or row.stacked else 1
        lap = self.chord.bond(row.diameter, row.depth).lap.full
        mass = STEEL_DENSITY * count * bar_area(row.diameter) * (length + 0.6 * lap * (pieces - 1) + 15 * row.diameter)
        empty = len(self.room.empty_corners(row))
        mass += empty * STEEL_DENSITY * bar_area(self.basis.options.beams.assembly_diameter_mm) * length
        corners = self.room.corners(row.diameter) or row.lanes
        astray = max(row.lanes[0] - corners[0], 0) + max(corners[-1] - row.lanes[-1], 0)
        return (
            self.prices.cost(mass, float(count * pieces + empty * len(self.chord.spans)))
            + _DISPLACED * astray * length / 1000
        )
