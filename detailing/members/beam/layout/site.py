"""What is settled before a main bar is picked: the stirrups' size, each chord's level, and the room that leaves."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from math import inf, sqrt

import numpy as np

from detailing.bars.notation import parse_bars
from detailing.bars.sets import BarSet
from detailing.errors import CannotDesignError
from detailing.members.beam.demands.flange import own_flanges
from detailing.members.beam.demands.profile import BOTTOM, FACES, TOP, Face, opposite
from detailing.members.beam.demands.spans import Span
from detailing.members.beam.demands.stress_field import Truss
from detailing.members.beam.layout.chords import LAP_LEG, Chord, at_corner, chords_of, member_of, seat_of, terminal_of
from detailing.members.beam.layout.concrete import concrete_end, has_column_under, narrowings, recess
from detailing.members.beam.layout.flange_bars import thickest_tie
from detailing.members.beam.layout.given import placed_bars
from detailing.members.beam.layout.hoops import Binding, Closure, Hoop, flange_hoop, web_hoops
from detailing.members.beam.layout.options import main_diameters
from detailing.members.beam.layout.room import Room
from detailing.members.beam.layout.stirrup_sizes import Size, sizes_of
from detailing.members.common.obstacles import Obstacles
from detailing.units import Floats, Mm

_LAYER = 55.0
_COLUMN_TIE = 10.0


def box_of(truss: Truss, below: Mm = 0) -> Floats:
    """Round the whole line."""
    shapes = [span.profile.shape for span in truss.demands.spans]
    y = [y for shape in shapes for y, _ in shape.outline]
    start, end = truss.demands.task.part.reach
    return np.array([(start, min(y), min(s.bottom for s in shapes) - below), (end, max(y), max(s.top for s in shapes))])


class Site:
    def __init__(
        self,
        truss: Truss,
        obstacles: Obstacles,
        real: Truss | None = None,
        nested: bool = False,
        inward: Mm = 0,
        sizes: Sequence[Size] | None = None,
        heeds_slab: bool = True,
    ) -> None:
        """`real` is the truss of an earlier layout, for which the guessed stirrups were too few.

        With `nested`, every second chord of a face lies a layer further in, to pass its neighbours' bars.
        All lie `inward` of where they could. `sizes` settles each span's stirrups, and that no flange tie is thicker.
        """
        self.truss, self.demands, self.obstacles, self.heeds_slab = truss, truss.demands, obstacles, heeds_slab
        demands, basis = self.demands, self.demands.basis
        self.placed = tuple(placed_bars(demands))
        zones = [zone.bars for span in demands.spans for zone in member_of(demands, span).bars.stirrup_zones]
        self._thickest_given = max((parse_bars(text)[0].diameter for text in zones), default=0.0)
        meshes = [member_of(demands, span).bars.flange for span in demands.spans]
        ties = [group.diameter for text in meshes if text for group in parse_bars(text)]
        if sizes is None:
            sizes, ties = sizes_of(real or truss, self._room_outside(self.placed)), ties or [thickest_tie(truss)]
        self.stirrup = max(*(size.diameter for size in sizes), self._thickest_given, *ties)
        """The thickest bar round the main ones."""
        self.chords = {face: chords_of(demands, face, heeds_slab) for face in FACES}
        self._seats: dict[Chord, Mm] = {}
        for chords in self.chords.values():
            for number, chord in enumerate(chords):
                outer = self._seats[chords[number - 1]] + _LAYER if nested and number % 2 else 0.0
                self._seats[chord] = self._seat(chord, inward, outer)
            # Bars that run on into the next span must lie inside its stirrups too.
            for own, other in () if nested else (*pairwise(chords), *pairwise(reversed(chords))):
                if abs(own.z(0) - other.z(0)) < 1 and self._seats[own] < self._seats[other]:
                    self._seats[own] = self._seat(own, inward, self._seats[other])
        closure = self._closure()
        self.bindings = [
            Binding(
                basis.code,
                span.profile,
                basis.cover,
                (self.seat(span, BOTTOM) - self.stirrup, self.seat(span, TOP) - self.stirrup),
                size.diameter,
                size.legs,
                "lapped" if closure == "bends" and self._needs_lap(span) else closure,
            )
            for span, size in zip(demands.spans, sizes, strict=True)
        ]

    def _room_outside(self, bars: Sequence[BarSet]) -> Mm:
        shape, cover = self.demands.spans[0].profile.shape, self.demands.basis.cover
        levels = [(float(b.points[len(b.points) // 2 - (len(b.points) == 2), 2]), b.diameter) for b in bars]
        return min((min(z - shape.bottom, shape.top - z) - d / 2 - cover + 1 for z, d in levels), default=inf)

    def _seat(self, chord: Chord, deeper: Mm, outermost: Mm) -> Mm:
        basis = chord.basis
        outside = max(recess(chord), self.demands.task.layers.under_slab * (chord.face == TOP))
        least = max(deeper + basis.cover + self.stirrup + outside, outermost)
        if not len(self.obstacles) and not self.demands.task.part.flanges:
            return least
        if chord.fixed:
            largest = max(group.diameter for group in parse_bars(chord.fixed))
            return seat_of(chord, self.obstacles, least, [largest], self.stirrup)
        # The layer must be thick enough for the bars that a force of this size is likely to get.
        area = (self.truss.chord_moments[chord.face] / self.truss.z)[chord.rows].max() / basis.steel.f_yd
        likely = sqrt(area / max((chord.across[1] - chord.across[0]) / 100, 2) * 4 / np.pi)
        sizes = main_diameters(basis, least)
        usual = next((d for d in sizes if d >= max(likely, 16)), sizes[-1])
        fitting = [d for d in reversed(sizes) if 0.7 * likely <= d <= usual] or [usual]
        return seat_of(chord, self.obstacles, least, fitting, self.stirrup)

    @property
    def depths(self) -> Floats:
        """(2, stations): the least effective depth of a face with one layer."""
        demands = self.demands
        seats = np.array([[self.seat(span, face) for span in demands.spans] for face in FACES])
        return np.asarray(np.maximum(demands.height - seats[:, demands.span_of] - 14, demands.height / 2))

    def seat(self, span: Span, face: Face) -> Mm:
        return next(self._seats[chord] for chord in self.chords[face] if span in chord.spans)

    def _closure(self) -> Closure:
        """Hooks reach under the top bars, where a lap, a displaced corner bar or a bar that turns down would lie."""
        demands, wish = self.demands, self.demands.basis.options.beams.stirrup_closure
        if wish != "auto":
            return wish
        start, end = demands.task.part.reach
        plain = all(s and not s.monolithic and not s.fixed for span in demands.spans for s in span.supports)
        short = end - start + 500 < demands.basis.options.bars.stock_length_mm
        alone = len(demands.spans) == 1 and not len(self.obstacles) and not (demands.openings or demands.haunches)
        return "hooks" if plain and short and alone else "bends"

    def _needs_lap(self, span: Span) -> bool:
        """Right angles alone close a stirrup only inside a slab, and never against torsion."""
        return not span.top_slabs or bool(self.demands.torsion[self.demands.rows[span.index]].any())

    def hoops(self, span: Span) -> list[Hoop]:
        """As thick as any may be."""
        binding = self.bindings[span.index]
        ties = (
            flange_hoop(binding, flange, self.stirrup) or flange_hoop(binding, flange, 8.0)
            for flange in own_flanges(span)
        )
        thickest = replace(binding, diameter=max(binding.diameter, self._thickest_given))
        # A flange's bars may turn round a web's corner too, and be thicker than its stirrups.
        turning: tuple[Hoop, ...] = ()
        with suppress(CannotDesignError):
            turning = web_hoops(replace(binding, diameter=self.stirrup, closure="bends")) if own_flanges(span) else ()
        return [*web_hoops(thickest), *(h for h in turning if h.diameter > thickest.diameter), *filter(None, ties)]

    def room(
        self,
        chord: Chord,
        obstacles: Obstacles,
        long_legs: bool = False,
        above: Sequence[BarSet] = (),
        corner_laps: bool = False,
        l_bars: tuple[bool, bool] = (False, False),
    ) -> Room:
        """`above` are top bars under which the legs of this chord must stop. The flags are those of `Means`."""
        seat, narrow = self._seats[chord], narrowings(chord, self._seats[chord])
        terminals = []
        for end in (0, 1):
            span = chord.spans[-end]
            support = span.supports[end]
            across = next((y for x, y in narrow if support and x == support.x), chord.across)
            across = across[0] + self.stirrup, across[1] - self.stirrup
            limit = concrete_end(chord, end, seat, across)
            if (lapped := corner_laps and at_corner(chord, end)) and support:
                narrow.append((support.x, (support.y[0] + _COLUMN_TIE, support.y[1] - _COLUMN_TIE)))
                limit = (max, min)[end](limit, support.x[end])
            into_column = long_legs and has_column_under(chord, end, limit, across)
            near = [bars for bars in above if np.abs(bars.points[:, 0] - limit).min() < span.profile.height]
            layers = (span.profile.shape.top - float(bars.points[:, 2].max()) for bars in near)
            far_seat = max([self.seat(span, opposite(chord.face)), *layers])
            terminal = terminal_of(chord, end, obstacles, seat, far_seat, limit, into_column)
            spliced = l_bars[end] and chord.face == TOP and span is self.demands.spans[-end] and not chord.fixed
            terminals.append(replace(terminal, reserve=LAP_LEG * lapped, spliced=spliced))
        sections = {self.bindings[span.index]: span for span in chord.spans}
        hoops = [self.hoops(span) for span in sections.values()]
        return Room(chord, seat, hoops, (terminals[0], terminals[1]), obstacles, narrow)
