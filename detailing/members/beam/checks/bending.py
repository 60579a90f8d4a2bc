"""The bending resistance of the placed bars at every station, against the shifted envelope."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from detailing.codes import ClauseValue
from detailing.members.beam.checks.haunches import counted
from detailing.members.beam.checks.longitudinal_bars import LongitudinalBars
from detailing.members.beam.checks.rating import Places, Rating, deepen, enlarged, places_of, some, stacked
from detailing.members.beam.checks.section import resistance_of
from detailing.members.beam.demands.compression_zone import compression_zone
from detailing.members.beam.demands.envelope import Demands
from detailing.members.beam.demands.minimum_reinforcement import MinimumReinforcement
from detailing.members.beam.demands.profile import BOTTOM, FACES, TOP, Face, inward
from detailing.members.beam.demands.spans import Span
from detailing.members.beam.demands.stations import Half
from detailing.members.beam.demands.stress_field import Truss, truss_from
from detailing.phrases import Phrase
from detailing.sections import Shape
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints

_YIELDING = threshold("yielding_margin")
_HINGE = threshold("hinge_utilisation")


def yielding_share(utilisation: Floats, at_peak: Floats | float) -> Floats:
    """How much of a section's steel must yield once the moment's peak does. Within 2 % of that, all of it."""
    return np.asarray(np.clip(utilisation / (_YIELDING * np.clip(at_peak, _HINGE, 1.0)), 0.0, 1.0))


class Resistances:
    """Arrays are (2, stations): for the bottom and for the top in tension.

    `link_spacing` gives that of the stirrups at any x. Without it, all compression bars count as held.
    """

    def __init__(self, rebars: LongitudinalBars, link_spacing: Callable[[Floats], Floats] | None = None) -> None:
        self.rebars, self.demands = rebars, rebars.demands
        demands, f_yd = self.demands, self.demands.basis.steel.f_yd
        self.x = np.unique(np.concatenate([demands.x, _within_spans(demands, rebars.kinks)]))
        self.grid = np.searchsorted(self.x, demands.x)
        self.row = np.searchsorted(demands.x, self.x, "right") - 1
        self.places = Places(demands.span_of[self.row], self.x)
        self.anchored = ultimate = rebars.anchored(self.x)
        self.section_row = self.row
        """The station whose section counts: between two, the shallower."""
        if haunches := demands.haunches:
            depth, after = (haunches.gain + haunches.stretched).sum(axis=0), np.searchsorted(demands.x, self.x)
            self.section_row = np.where(depth[after] < depth[self.row], after, self.row)
            self.anchored, ultimate = counted(rebars, haunches, self.section_row, self.anchored)
        self._sections = [self.by_shape(*demands.working_shapes(face)) for face in FACES]
        areas = ultimate * rebars.area * rebars.on[:, None]
        self.force = areas.sum(axis=2) * f_yd
        levels = np.zeros_like(self.force)
        for face in FACES:
            for shape, rows in self._sections[face]:
                levels[face, rows] = shape.top if face == BOTTOM else shape.bottom
        chord_z = areas @ rebars.z / np.maximum(areas.sum(axis=2), 1e-9)
        self.d = np.abs(levels - chord_z) * (self.force > 0)
        self.thrust = demands.axial[1, self.row]
        self.plain_force = (np.array([self._plain_force(face) for face in FACES]) - self.thrust).clip(0)
        """The largest that is ductile without compression steel."""
        self.helped: Bools = self.force > self.plain_force
        if self.helped.any():
            held = rebars.compressed(self.x, self.anchored) * rebars.area
            if link_spacing:
                most = demands.basis.code.bending.compression_link_spacing(1.0).value * rebars.diameter
                held = held * (link_spacing(self.x)[:, None] <= most + 1e-6)
            areas = areas + held * rebars.on[::-1, None] * self.helped[..., None]
        self.moment, self.neutral, self.z, self.curvature = np.array(
            [self._resist(face, areas[face]) for face in FACES]
        ).swapaxes(0, 1)

    def by_shape(self, shapes: list[Shape], index: Ints) -> list[tuple[Shape, Bools]]:
        """Each distinct section with its stations, from that of each of the demands' stations."""
        own = index[self.section_row]
        return [(shape, np.array([one == shape for one in shapes])[own]) for shape in dict.fromkeys(shapes)]

    def _plain_force(self, face: Face) -> Floats:
        force, limit, basis = np.zeros_like(self.x), self.demands.depth_limit(face), self.demands.basis
        for shape, rows in self._sections[face]:
            zone = compression_zone(shape, basis.concrete.law, basis.steel.eps_ud, face)
            force[rows] = zone.force_at(limit * self.d[face, rows]) * (1 - 2e-3)
        return force

    def _resist(self, face: Face, areas: Floats) -> Floats:
        """Moment, x, z and curvature. Spans of one section are done together."""
        results = np.zeros((4, len(self.x)))
        for shape, own in self._sections[face]:
            if len(rows := np.flatnonzero(own & (self.force[face] > 0))):
                results[:, rows] = resistance_of(
                    shape, self.demands.basis, face, self.rebars.z, areas[rows], self.thrust[rows]
                )
        return results

    def truss(self, cap: float) -> Truss:
        demands, d, z = self.demands, self.d[:, self.grid], self.z[:, self.grid]
        if demands.haunches:
            beyond = np.maximum(demands.haunches.gain, d - demands.height + demands.basis.cover + 16)
            d, z = d - beyond, z - beyond
        return truss_from(demands, d, z, cap)

    def acting(self, truss: Truss) -> Floats:
        return np.array([np.interp(self.x, self.demands.x, moments) for moments in truss.chord_moments])

    def depth_ratios(self, face: Face) -> Floats:
        """x/d at each peak that may yield, and wherever else the yielding steel needs compression bars."""
        demands, force, resistance = self.demands, self.force[face], np.maximum(self.moment[face], 1.0)
        moment, share = np.interp(self.x, demands.x, demands.moments[face]), np.zeros(len(self.x))
        for rows in [half.rows for half in demands.halves] if face == TOP else demands.rows:
            own, at = (self.row >= rows.start) & (self.row < rows.stop), self.grid[demands.peak(face, rows)]
            share[own] = yielding_share(moment[own] / resistance[own], moment[at] / resistance[at])
            share[own] *= (share * force > self.plain_force[face])[own]
            if moment[at] > _HINGE * min(resistance[at], self.plain_force[face, at] * self.z[face, at]):
                share[at] = 1.0
        return np.asarray(share * self.neutral[face] / np.maximum(self.d[face], 1.0))

    @cached_property
    def present_area(self) -> Floats:
        """(2, the demands' stations), anchored or not; bars in a lap count once."""
        rebars, anchored = self.rebars, self.anchored[self.grid]
        areas = rebars.present(self.demands.x) * rebars.area * rebars.on[:, None]
        x = self.demands.x[:, None]
        fading = np.array([s.may_lap for s in rebars.all], bool).reshape(-1, 2).T[:, None] & (anchored < 1)
        # A bar so short that both its ends fade here takes over from none.
        full = np.array([rebar.bond.straight.full for rebar in rebars.all])
        before, behind = x - rebars.start, rebars.end - x
        starting = (areas * (fading[0] & (before < behind) & (behind > full))).sum(axis=2)
        ending = (areas * (fading[1] & (behind <= before) & (before > full))).sum(axis=2)
        return np.asarray(areas.sum(axis=2) - np.minimum(starting, ending))

    def span_steel(self, span: Span) -> float:
        """mm² at the section of the largest sagging moment."""
        row = self.demands.peak(BOTTOM, self.demands.rows[span.index])
        sags = self.demands.moments[BOTTOM, row] > 0 and None not in span.supports
        return float(self.force[BOTTOM, self.grid[row]] / self.demands.basis.steel.f_yd) if sags else 0.0


def _within_spans(demands: Demands, x: Floats) -> Floats:
    keep = np.zeros(len(x), bool)
    for span, rows in zip(demands.spans, demands.rows, strict=True):
        margins = [0.0 if support else span.profile.height / 2 + 350 for support in span.supports]
        keep |= (x > demands.x[rows.start] + margins[0]) & (x < demands.x[rows.stop - 1] - margins[1])
    return x[keep]


def chord_ratings(state: Resistances, truss: Truss) -> list[Rating]:
    """What depends on the struts' angle."""
    rules, acting = state.demands.basis.code.bending, state.acting(truss)
    names = (Phrase("Sagging moment"), Phrase("Hogging moment"))
    ratings = []
    for face in FACES:
        if acting[face].any():
            tension = state.moment[face] / np.maximum(state.z[face], 1e-9)
            inputs = {"F_t": tension, "z": state.z[face], "d": state.d[face], "x": state.neutral[face]}
            rule = ClauseValue(state.moment[face], f"{rules.clause}, {rules.curtailment_clause}", "F_t · z", inputs)
            ratings.append(state.places.resisted(names[face], acting[face], rule, "kNm", _more_bending(state, face)))
    return ratings + list(_end_supports(state, truss))


def _more_bending(state: Resistances, face: Face) -> Callable[[Span, float], str]:
    def advice(span: Span, ratio: float) -> str:
        demands, rows = state.demands, state.demands.rows[span.index]
        at, moments = state.grid[rows], demands.moments[face, rows]
        peak, resistance = float(moments.max()), state.moment[face, at]
        # Within a lap both bars count, so the section is judged beside it, where all its bars are anchored.
        anchored = state.force[face, at] > 0.99 * state.present_area[face, rows] * demands.basis.steel.f_yd
        weak = anchored & (moments > np.maximum(0.9 * peak, resistance))
        strongest = float(resistance[weak].max() if weak.any() else resistance.max())
        if peak <= strongest:
            return Phrase("The bars end too soon or lack room to anchor: lengthen the support, or use thinner bars.")
        given = any(s.given and s.face == face and s.x[0] < span.x[1] and span.x[0] < s.x[1] for s in state.rebars.all)
        if given and peak < 0.85 * (state.plain_force * state.d)[face, at].max():
            return Phrase("Add bars, or use thicker ones.")
        return deepen(1.5)(span, peak / max(strongest, 1.0))

    return advice


def end_halves(demands: Demands) -> list[Half]:
    return [half for half in demands.halves if half.outer and half.support and not half.span.cantilever]


def _end_supports(state: Resistances, truss: Truss) -> Iterator[Rating]:
    demands = state.demands
    if not (halves := end_halves(demands)):
        return
    rows = [half.face_row for half in halves]
    forces = stacked([truss.support_force(half) for half in halves])
    pulls = np.array([truss.pull_at_support(half) for half in halves])
    relief = forces.value - pulls
    rule = (
        forces
        if not relief.any()
        else ClauseValue(pulls, forces.clause, f"{forces.formula} − ΔF", {**forces.inputs, "ΔF": relief})
    )
    places = Places(demands.span_of[rows], demands.x[rows])
    yield places.required(
        Phrase("Anchorage at the end support"), rule, state.force[BOTTOM, state.grid[rows]], "kN", _longer
    )


def _longer(span: Span, ratio: float) -> str:
    width = min(support.width for support in span.supports if support)
    return Phrase("Give the bars about {a:.0f} mm behind the support's face.", a=enlarged(max(width, 150), ratio))


def steel_ratings(state: Resistances) -> Iterator[Rating]:
    """Ductility, and minimum and maximum reinforcement."""
    demands = state.demands
    places, rules = Places(demands.span_of, demands.x), demands.basis.code.bending
    more = Phrase("Add bars, or use thicker ones.")
    ductility = (Phrase("Ductility in the span"), Phrase("Ductility over the support"))
    minimum = (Phrase("Minimum bottom reinforcement"), Phrase("Minimum top reinforcement"))
    for face in FACES:
        if (rows := (ratio := state.depth_ratios(face)) > 0).any():
            limit = demands.depth_limits[face]
            yield state.places[rows].at_most(ductility[face], ratio[rows], limit, "", deepen(1.5))
        least = MinimumReinforcement(demands, face)
        if least.needed.any():
            rule = some(least.against_rupture(outer_depth(state, face)), least.needed)
            placed = state.present_area[face, least.needed]
            yield places[least.needed].at_least(minimum[face], rule, placed, "mm²", more)
    most = rules.max_steel(np.array([span.profile.shape.area for span in demands.spans])[demands.span_of])
    yield places.at_most(Phrase("Maximum reinforcement"), state.present_area.max(axis=0), most, "mm²", deepen(2))
    yield from _steel_at_supports(state)


def outer_depth(state: Resistances, face: Face) -> Floats:
    """d at the demands' stations, with a fair value where no bar is anchored."""
    d, height = state.d[face, state.grid], state.demands.height
    return np.where(d > height / 2, d, 0.85 * height)


def _steel_at_supports(state: Resistances) -> Iterator[Rating]:
    demands, code = state.demands, state.demands.basis.code
    halves = [half for half in demands.halves if half.support and state.span_steel(half.span)]
    if not halves:
        return
    share, span_steel = code.bending.span_steel_at_support, np.array([state.span_steel(h.span) for h in halves])
    rule = ClauseValue(share * span_steel, code.bending.support_steel_clause, f"{share:g} · A_s", {"A_s": span_steel})
    placed = np.array([steel_into_support(state, half) for half in halves])
    places = places_of([(half.span.index, demands.x[half.face_row]) for half in halves])
    advice = Phrase("Run more of the bottom bars into the support, or give them more room to anchor.")
    yield places.at_least(Phrase("Span steel at the support"), rule, placed, "mm²", advice)


def steel_into_support(state: Resistances, half: Half) -> float:
    demands, rebars, row = state.demands, state.rebars, half.face_row
    code = demands.basis.code
    if half.outer and code.bending.span_steel_fully_anchored:
        return float(state.force[BOTTOM, state.grid[row]] / demands.basis.steel.f_yd)
    behind = rebars.end - demands.x[row] if half.end else demands.x[row] - rebars.start
    counts = state.anchored[state.grid[row]] > 0
    counts |= (not half.outer) & (behind >= code.anchorage.inner_support_diameters * rebars.diameter)
    # A bar that laps on from the next span reaches in as well, and is not span steel.
    into_span = demands.x[row] - rebars.start if half.end else rebars.end - demands.x[row]
    counts &= into_span > (half.span.x[1] - half.span.x[0]) / 4
    low = inward(BOTTOM) * (rebars.z - half.span.profile.level(BOTTOM)) < half.span.profile.height / 2
    return float(rebars.area[counts & low & rebars.on[BOTTOM]].sum())
