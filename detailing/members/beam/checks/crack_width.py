"""Crack width and stresses at SLS, from the cracked section of the placed bars."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from detailing.analysis.envelopes import Situation
from detailing.codes import ClauseValue, Criterion, TensionZone
from detailing.codes.clause_value import Values
from detailing.members.beam.checks.bending import Resistances
from detailing.members.beam.checks.haunches import beyond_core
from detailing.members.beam.checks.rating import Rating, deepen, stacked
from detailing.members.beam.demands.compression_zone import elastic_zone
from detailing.members.beam.demands.minimum_reinforcement import MinimumReinforcement
from detailing.members.beam.demands.profile import BOTTOM, FACES, Face
from detailing.members.common.crack_width import crack_criterion
from detailing.phrases import Phrase
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints, Mm

_SERVICE_STRESS = threshold("beam_sls_anchored_share")
_STIRRUP = 8.0
_MAY_CRACK = threshold("beam_cracking_share")


@dataclass(frozen=True, eq=False)
class Elastic:
    """The section under one modulus, in units of concrete. Arrays are (2, stations), for each face in tension."""

    modulus: float
    x: Floats
    cracked: Floats
    whole: Floats
    """The second moments."""
    cracked_steel: Floats
    whole_steel: Floats
    """The steel's first moments about the neutral axis, which shrinkage acts on."""


@dataclass(frozen=True, eq=False)
class FaceRating:
    """A check that more steel on this face would mend."""

    rating: Rating
    face: Face
    rows: Ints
    """Among the stations of the resistances."""


def tension_zone(
    count: Floats, diameter: Floats, depths: Floats, width: Floats, height: Floats, x: Floats, cover: Mm
) -> TensionZone:
    """Without its stresses. `count` and `depths`, from the compressed edge, are (stations, bars)."""
    areas, outermost = count * np.pi / 4 * diameter**2, (depths * (count > 0)).max(axis=1)
    area, mean = areas.sum(axis=1), count @ diameter**2 / (count @ diameter)
    in_outer_layer = (count * (depths > outermost[:, None] - 20)).sum(axis=1)
    spacing = (width - 2 * cover - 16 - mean) / np.maximum(in_outer_layer - 1, 1)
    d = (areas * depths).sum(axis=1) / area
    return TensionZone(0.0, 0.0, area, mean, spacing, height - outermost - mean / 2, width, height, d, x)


class BeamSls:
    """At the stations of the resistances, since a crack is widest where a bar ends."""

    def __init__(self, state: Resistances, idle: Floats | None = None) -> None:
        """`idle` (stations, rebars) marks the bars of steps that ULS does not count on, which are then strained too."""
        self.state, self.demands, self.basis = state, state.demands, state.demands.basis
        rebars, self.span_of = state.rebars, state.places.span
        self._sections = [state.by_shape(*self.demands.uncracked_shapes(face)) for face in FACES]
        table = np.empty((5, 2, len(state.x)))
        for face in FACES:
            for shape, rows in self._sections[face]:
                edge, whole = shape.top if face == BOTTOM else shape.bottom, shape.properties
                table[:, face, rows] = [[edge], [shape.height], [shape.area], [abs(edge - whole.z)], [whole.i_y]]
        self.height, self.gross = table[1], table[2:]
        """(2, stations), and (3, 2, stations): area, depth of the centroid, and second moment."""
        self.shares = np.minimum(state.anchored / _SERVICE_STRESS, 1.0) * ~rebars.side
        self._rated_at = np.ones((2, len(state.x)), bool)
        if idle is not None:
            self.shares, self._rated_at = np.maximum(self.shares, idle), (idle @ rebars.on.T).T > 0
            outer = np.abs(table[0, ..., None] - rebars.z) + self.basis.cover + _STIRRUP + rebars.diameter / 2
            self.height = np.maximum(self.height, (outer * idle * rebars.on[:, None]).max(axis=2))
        self.areas = self.shares * rebars.area
        self.depths = np.abs(table[0, ..., None] - rebars.z)
        """(2, stations, rebars), from the compressed edge."""

    @cached_property
    def _notional_size(self) -> float:
        return min(2 * span.profile.shape.area / span.profile.shape.perimeter for span in self.demands.spans)

    @cached_property
    def creep(self) -> float:
        given = self.basis.options.service.creep
        return self.basis.code.service.creep(self.basis.concrete, self._notional_size) if given is None else given

    @cached_property
    def shrinkage(self) -> float:
        given, rules = self.basis.options.service.shrinkage_per_mille, self.basis.code.service
        return rules.shrinkage(self.basis.concrete, self._notional_size) if given is None else given / 1000

    @cached_property
    def long_term(self) -> Elastic:
        return self._elastic(self.basis.concrete.E_cm / (1 + self.creep))

    @cached_property
    def short_term(self) -> Elastic:
        return self._elastic(self.basis.concrete.E_cm)

    @cached_property
    def _sums(self) -> Floats:
        return np.array([(self.areas * self.depths**power).sum(axis=2) for power in range(3)])

    def _elastic(self, modulus: float) -> Elastic:
        area, first, second = self._sums * self.basis.steel.E_s / modulus
        x, cracked = np.empty_like(area), np.empty_like(area)
        for face in FACES:
            for shape, rows in self._sections[face]:
                at = (face, rows)
                x[at], cracked[at] = elastic_zone(shape, face).cracked(area[at], first[at], second[at])
        concrete, centre, inertia = self.gross
        axis = (concrete * centre + first) / (concrete + area)
        whole = inertia + concrete * (centre - axis) ** 2 + second - 2 * axis * first + area * axis**2
        return Elastic(modulus, x, cracked, whole, first - area * x, first - area * axis)

    @cached_property
    def cracking_moment(self) -> Floats:
        _, centre, inertia = self.gross
        return np.asarray(self.basis.concrete.f_ctm * inertia / (self.height - centre))

    def moments(self, situation: Situation) -> Floats:
        """With the moment that stresses the bars as an axial tension does."""
        forces, x = self.demands.task.forces, (self.state.x, self.demands.source_x)
        low, high = forces.moment.envelope(situation)
        tension = np.interp(*x, -forces.axial.envelope(situation)[0]).clip(0) if forces.axial else 0.0
        moments = np.array([np.interp(*x, values) for values in (high, -low)])
        return np.asarray(np.maximum(moments + tension * 0.4 * self.height, 0.0))

    @cached_property
    def rare(self) -> Floats:
        return self.moments("characteristic")

    @cached_property
    def may_crack(self) -> Bools:
        """At the demands' stations."""
        loaded = self.demands.widened((self.rare > _MAY_CRACK * self.cracking_moment)[:, self.state.grid])
        return np.asarray(loaded & (self.state.force[:, self.state.grid] > 0))

    def ratings(self) -> Iterator[FaceRating]:
        """A short step carries little, but cracks all the same if it does strain with the core."""
        yield from self._ratings()
        if self.demands.haunches:
            state = self.state
            anchored = state.rebars.anchored(state.x) >= _SERVICE_STRESS
            if (idle := anchored & beyond_core(state.rebars)[self.span_of] & (self.shares == 0)).any():
                yield from BeamSls(state, idle.astype(float))._ratings()

    def _ratings(self) -> Iterator[FaceRating]:
        options = self.basis.options.service
        lasting, frequent = self.moments("quasi_permanent"), self.moments("frequent")
        for face in FACES:
            cracked = np.interp(self.state.x, self.demands.x, self.may_crack[face]) == 1
            if len(rows := np.flatnonzero(cracked & self._rated_at[face] & (self.state.force[face] > 0))):
                zone, outermost = self._zone(face, rows, lasting[face, rows], frequent[face, rows])
                if options.check_cracks:
                    yield from self._cracks(face, rows, zone)
                if options.check_stresses:
                    yield from self._stresses(face, rows, outermost)

    def _steel_stress(self, face: Face, rows: Ints, moment: Floats, depth: Values) -> Floats:
        section = self.long_term
        ratio = self.basis.steel.E_s / section.modulus
        return np.asarray(ratio * moment * (depth - section.x[face, rows]) / section.cracked[face, rows])

    def _zone(self, face: Face, rows: Ints, lasting: Floats, frequent: Floats) -> tuple[TensionZone, Floats]:
        demands, rebars = self.demands, self.state.rebars
        count, depths = self.shares[rows] * rebars.on[face] * rebars.count, self.depths[face, rows]
        if demands.haunches:
            # Where a haunch has bars, the core's lie too deep to keep its cracks fine.
            outer = count * beyond_core(rebars)[self.span_of[rows]]
            count = np.where(outer.any(axis=1, keepdims=True), outer, count)
        widths = [
            flange.region.bounds[2] - flange.region.bounds[0]
            if (flange := span.profile.flange(face)) and flange.holds_bars
            else span.profile.web_width
            for span in demands.spans
        ]
        section = np.array(widths)[self.span_of[rows]], self.height[face, rows], self.long_term.x[face, rows]
        zone = tension_zone(count, rebars.diameter, depths, *section, self.basis.cover)
        lasting, frequent = (self._steel_stress(face, rows, moment, zone.d) for moment in (lasting, frequent))
        return replace(zone, sigma_quasi_permanent=lasting, sigma_frequent=frequent), (depths * (count > 0)).max(axis=1)

    def _rated(self, face: Face, rows: Ints, criterion: Criterion, limit: bool = False) -> FaceRating:
        name = (
            Phrase("{check}, bottom", check=criterion.name)
            if face == BOTTOM
            else Phrase("{check}, top", check=criterion.name)
        )
        advice = Phrase("Add bars, or use thicker ones.") if limit else deepen(1.5)
        compare = self.state.places[rows].at_least if limit else self.state.places[rows].required
        return FaceRating(compare(name, criterion.demand, criterion.limit, criterion.unit, advice), face, rows)

    def _cracks(self, face: Face, rows: Ints, zone: TensionZone) -> Iterator[FaceRating]:
        yield self._rated(face, rows, crack_criterion(zone, self.basis))

        least, spans, stations = MinimumReinforcement(self.demands, face), self.span_of[rows], self.state.row[rows]
        placed = self.state.present_area[face, stations]
        thinnest = [int(np.where(spans == span, placed, np.inf).argmin()) for span in dict.fromkeys(spans.tolist())]
        diameters = np.asarray(zone.diameter)
        rule = stacked([least.against_cracks(int(stations[at]), float(diameters[at])) for at in thinnest])
        name = Phrase("Minimum reinforcement for crack control")
        yield self._rated(face, rows[thinnest], Criterion(name, rule, placed[thinnest], "mm²"), limit=True)

    def _stresses(self, face: Face, rows: Ints, outermost: Floats) -> Iterator[FaceRating]:
        basis, moment = self.basis, self.rare[face, rows]
        most = basis.code.service.steel_stress_limit(basis.steel)
        section = self.long_term
        inputs: dict[str, Values] = {"α_e": basis.steel.E_s / section.modulus, "M": moment, "d": outermost}
        inputs |= {"x": section.x[face, rows], "I_II": section.cracked[face, rows]}
        stress = ClauseValue(
            self._steel_stress(face, rows, moment, outermost), most.clause, "α_e · M · (d − x) / I_II", inputs
        )
        yield self._rated(face, rows, Criterion(Phrase("Steel stress, SLS"), stress, most.value, "MPa"))
        if limit := basis.code.service.concrete_stress_limit(basis.concrete, "characteristic", basis.exposure):
            section = self.short_term
            x, inertia = section.x[face, rows], section.cracked[face, rows]
            stress = ClauseValue(
                moment * x / inertia, limit.clause, "M · x / I_II", {"M": moment, "x": x, "I_II": inertia}
            )
            yield self._rated(face, rows, Criterion(Phrase("Concrete stress, SLS"), stress, limit.value, "MPa"))
