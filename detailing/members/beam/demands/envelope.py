"""The design forces of a beam line at its stations, which lie between the supports' faces."""

import itertools
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from detailing.analysis.envelopes import Effects
from detailing.analysis.forces import BeamForces
from detailing.codes import ClauseValue
from detailing.codes.interface.shear import Shear
from detailing.errors import CannotDesignError
from detailing.members.beam.demands.compression_zone import CompressionZone, compression_zone
from detailing.members.beam.demands.effective_flange import tied_slabs
from detailing.members.beam.demands.haunches import Haunches, haunches_of
from detailing.members.beam.demands.indirect_supports import Suspended, suspended_in
from detailing.members.beam.demands.openings import Opening, openings_of, refusal
from detailing.members.beam.demands.profile import BOTTOM, FACES, TOP, Face
from detailing.members.beam.demands.redistribution import end_share, may_redistribute, redistributed
from detailing.members.beam.demands.spans import (
    NO_FORCE,
    NO_MOMENT,
    BeamTask,
    SlabSide,
    Span,
    Support,
    effective_shape,
    slab_overhangs,
    spans_of,
)
from detailing.members.beam.demands.stations import HAIR, Half, halves_of, parted, peak_of, stations_of
from detailing.members.common.compressed_floors import second_order_factor
from detailing.members.task import Basis
from detailing.phrases import Phrase
from detailing.sections import Shape
from detailing.structure.ranges import overlap
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints

_COLUMN_LIKE, _COLUMN = threshold("beam_axial_limit"), threshold("stocky_beam_axial_limit")
_STOCKY = threshold("stocky_beam_second_order")


@dataclass(frozen=True, eq=False)
class Demands:
    task: BeamTask
    spans: tuple[Span, ...]
    x: Floats
    rows: tuple[slice, ...]
    """The stations of each span."""
    moment_cases: Effects
    shear_cases: Effects
    """At the analysis's own stations `source_x`, after redistribution."""
    source_x: Floats
    delta: float
    shed: tuple[float, float] = field(default=(0.0, 0.0), kw_only=True)
    """The share of the moment that each end of the line has shed."""

    @cached_property
    def basis(self) -> Basis:
        return self.task.basis

    @cached_property
    def span_of(self) -> Ints:
        return np.repeat(np.arange(len(self.spans)), [rows.stop - rows.start for rows in self.rows])

    @cached_property
    def height(self) -> Floats:
        return np.array([span.profile.height for span in self.spans])[self.span_of]

    @cached_property
    def web_width(self) -> Floats:
        return np.array([span.profile.web_width for span in self.spans])[self.span_of]

    def at_stations(self, values: Floats) -> Floats:
        return np.asarray(np.interp(self.x, self.source_x, values))

    def cases_at(self, effects: Effects, x: Floats) -> Effects:
        position = np.interp(x, self.source_x, np.arange(len(self.source_x)))
        left = np.minimum(position.astype(np.intp), len(self.source_x) - 2)
        share = position - left
        return effects.mapped(lambda values: values[:, left] * (1 - share) + values[:, left + 1] * share)

    def moment_magnitude(self, effects: Effects | None, x: Floats) -> Floats:
        if effects is None or not effects.values.any():
            return np.zeros_like(x)
        return _above(np.interp(x, self.source_x, effects.magnitude()), NO_MOMENT)

    @cached_property
    def source_shear(self) -> Floats:
        return np.asarray(self.signed_shears.max(axis=0))

    @cached_property
    def signed_shears(self) -> Floats:
        """(2, source stations): the greatest that a support before each station pushes up with, and one after it."""
        low, high = self.task.forces.shear.envelope()
        if self.shear_cases is not self.task.forces.shear:
            lower, higher = self.shear_cases.envelope()
            low, high = np.minimum(low, lower), np.maximum(high, higher)
        return np.array([high, -low])

    @cached_property
    def shear(self) -> Floats:
        if self.haunches:
            return self.haunches.web_shear(np.array([*map(self.at_stations, self.signed_shears)]), self.moments)
        return self.at_stations(self.source_shear)

    @cached_property
    def haunches(self) -> Haunches | None:
        found = [haunch for span in self.spans if span.stepped for haunch in haunches_of(self.task.part, span)]
        return Haunches(found, self.spans, self.x, self.span_of) if found else None

    @cached_property
    def torsion(self) -> Floats:
        return self.moment_magnitude(self.task.forces.torsion, self.x)

    @cached_property
    def lateral(self) -> Floats:
        return self.moment_magnitude(self.task.forces.lateral_moment, self.x)

    @cached_property
    def axial(self) -> Floats:
        """(2, n): the greatest tension and the greatest compression."""
        if self.task.forces.axial is None:
            return np.zeros((2, len(self.x)))
        low, high = self.task.forces.axial.envelope()
        return _above(np.maximum([self.at_stations(-low), self.at_stations(high)], 0.0), NO_FORCE)

    @cached_property
    def source_moments(self) -> Floats:
        """(2, source stations): the greatest moment that stretches each face; negative if none does."""
        low, high = self.moment_cases.envelope()
        return np.array([high, -low])

    @cached_property
    def elastic_moments(self) -> Floats:
        moments = np.array([self.at_stations(values) for values in self.source_moments])
        return _above(np.maximum(moments, moments * self.second_order[0, self.span_of]), NO_MOMENT)

    @cached_property
    def second_order(self) -> Floats:
        """(2, spans): the factor on moments in the upright plane, and sideways."""
        factors = np.ones((2, len(self.spans)))
        for span, rows in zip(self.spans, self.rows, strict=True):
            if (force := float(self.axial[1, rows].max())) and not (span.bedded or self.task.part.on_ground):
                gross = effective_shape(self.basis.code, span, slab_overhangs(self.basis.code, span)).properties
                length = span.length * (1 + span.cantilever)
                inertias = gross.i_y, gross.i_z
                factors[:, span.index] = [second_order_factor(self.basis, force, i, length) for i in inertias]
        return factors

    @cached_property
    def moments(self) -> Floats:
        """(2, n): the same at the stations, with the design moment at each support and any unintended fixity."""
        moments = self.elastic_moments.copy()
        rules = self.basis.code.bending
        for half in self.halves:
            if half.support is None or (half.outer and half.support.monolithic and not half.support.holds_top):
                continue
            row, rows = half.face_row, self.rows[half.span.index]
            moments[TOP, row] = max(moments[TOP, row], self._support_moment(half, half.support))
            if half.outer and half.support.holds_top and not half.span.cantilever:
                fading = 1 - np.abs(self.x[rows] - self.x[row]) / (rules.end_fixity_length * half.span.length)
                fixity = rules.end_fixity * max(moments[BOTTOM, rows].max(), 0) * fading
                moments[TOP, rows] = np.where(fading > 0, np.maximum(moments[TOP, rows], fixity), moments[TOP, rows])
        return moments

    def widened(self, rows: Bools) -> Bools:
        """With the next station on each side, since a stretch that is given by a threshold ends between two."""
        wider, joined = rows.copy(), np.diff(self.span_of) == 0
        wider[..., 1:] |= rows[..., :-1] & joined
        wider[..., :-1] |= rows[..., 1:] & joined
        for end in (0, 1):
            if self.spans[-end].supports[end] is None:
                # No bar reaches into the cover at a free end.
                wider &= np.abs(self.x - self.x[-end]) > 2 * self.basis.cover
        return wider

    def peak(self, face: Face, rows: slice) -> int:
        """Among these stations, that of the largest moment which stretches the face."""
        return int(rows.start + peak_of(self.moments[face, rows]))

    def _support_moment(self, half: Half, support: Support) -> float:
        rules, rows = self.basis.code.bending, self.rows[half.span.index]
        axis = half.span.axes[half.end] + half.heading * HAIR
        peak = float(np.interp(axis, self.source_x, self.source_moments[TOP]))
        if not self.basis.options.beams.face_moments or not support.direct:
            return peak
        if support.monolithic or support.fixed:
            moment = self.at_stations(self.moment_cases.total())[rows]
            free = (moment - np.interp(self.x[rows], self.x[rows][[0, -1]], moment[[0, -1]])).max()
            return min(peak, 0.0 if half.span.cantilever else rules.face_moment_floor * 2 / 3 * float(free))
        least_reaction = max(self._least_reactions[support.index], 0.0)
        width = min(support.width, half.span.profile.height)
        return peak - float(rules.support_relief(least_reaction, width))

    @cached_property
    def _least_reactions(self) -> list[float]:
        return list(self.task.forces.reactions.envelope()[0].tolist())

    @cached_property
    def halves(self) -> tuple[Half, ...]:
        sagging = self.elastic_moments[BOTTOM]
        return tuple(
            half
            for span, rows in zip(self.spans, self.rows, strict=True)
            for half in halves_of(span, rows, self.x[rows], sagging[rows], span is self.spans[-1])
        )

    @cached_property
    def narrow_supports(self) -> tuple[tuple[Half, Support], ...]:
        """The columns and walls that a single web overhangs, each with a shear span that it carries."""
        return tuple(
            (half, support)
            for half in self.halves
            if (support := half.support) and support.kind in ("column", "wall") and len(half.span.profile.webs) == 1
            if 0 < overlap(support.y, half.span.profile.across) < half.span.profile.web_width - 1
        )

    @cached_property
    def half_of(self) -> Ints:
        return np.repeat(np.arange(len(self.halves)), [half.rows.stop - half.rows.start for half in self.halves])

    @cached_property
    def beside_hinge(self) -> Bools:
        """The shear spans at the supports that shed moment."""
        sheds = [self.delta < 1 and may_redistribute(self.spans, half.span, half.end) for half in self.halves]
        outer = [half.outer and self.shed[half.end] > 0 for half in self.halves]
        return np.asarray(np.logical_or(sheds, outer)[self.half_of])

    def shear_rules(self, opening: Opening) -> Shear:
        return self.basis.code.shear.beside_hinges(bool(np.interp(opening.x, self.x, self.beside_hinge).any()))

    @cached_property
    def slabs(self) -> tuple[tuple[SlabSide, ...], ...]:
        """For each span, as much of the slabs as their minimum reinforcement can tie to the web."""
        sagging = np.maximum(self.elastic_moments[BOTTOM], 0)
        return tuple(
            tied_slabs(self.basis, span, self.x[rows], sagging[rows])
            for span, rows in zip(self.spans, self.rows, strict=True)
        )

    @cached_property
    def shapes(self) -> tuple[tuple[Shape, Shape], ...]:
        """For each span, the section that works when its bottom and when its top is stretched."""
        code = self.basis.code
        return tuple(
            (effective_shape(code, span, slabs), effective_shape(code, span))
            for span, slabs in zip(self.spans, self.slabs, strict=True)
        )

    @cached_property
    def gross_shapes(self) -> tuple[list[Shape], list[Shape]]:
        """For each face and span, before it cracks. A slab in tension does not count: it has its own bars."""
        code = self.basis.code
        sagging = [effective_shape(code, span, slab_overhangs(code, span)) for span in self.spans]
        return sagging, [pair[TOP] for pair in self.shapes]

    def uncracked_shapes(self, face: Face) -> tuple[list[Shape], Ints]:
        """With the index of each station's."""
        return self._by_station(self.gross_shapes[face], face)

    def working_shapes(self, face: Face) -> tuple[list[Shape], Ints]:
        return self._by_station([pair[face] for pair in self.shapes], face)

    def _by_station(self, shapes: list[Shape], face: Face) -> tuple[list[Shape], Ints]:
        return self.haunches.sections(shapes, face) if self.haunches else (shapes, self.span_of)

    @cached_property
    def zones(self) -> tuple[tuple[CompressionZone, ...], ...]:
        law, limit = self.basis.concrete.law, self.basis.steel.eps_ud
        return tuple(tuple(compression_zone(pair[face], law, limit, face) for face in FACES) for pair in self.shapes)

    @cached_property
    def determinate(self) -> bool:
        supports = self.task.part.supports
        clamped = sum(support.fixed or support.monolithic for support in supports)
        return len(supports) + clamped <= 2 and not self.task.part.on_ground

    def depth_limit(self, face: Face) -> float:
        return float(self.depth_limits[face].value)

    @cached_property
    def depth_limits(self) -> tuple[ClauseValue, ClauseValue]:
        rule, steel = self.basis.code.bending.max_depth_ratio, self.basis.steel
        return rule(steel, 1.0, self.determinate), rule(steel, self.delta, self.determinate)

    @cached_property
    def refusals(self) -> dict[Opening, str]:
        """For every opening, why it cannot be designed; empty if it can."""
        return {opening: refusal(self.task, opening) for opening in openings_of(self.task.part, self.spans)}

    @cached_property
    def openings(self) -> tuple[Opening, ...]:
        """Those that are designed."""
        return tuple(opening for opening, reason in self.refusals.items() if not reason)

    def openings_in(self, span: Span) -> list[Opening]:
        return [opening for opening in self.openings if opening.span is span]

    def is_pierced(self, half: Half) -> bool:
        """Whether its struts meet an opening."""
        x = self.x[half.rows]
        return any(o.disturbed[0] < x[-1] and x[0] < o.disturbed[1] for o in self.openings_in(half.span))

    @cached_property
    def suspended(self) -> tuple[Suspended, ...]:
        return suspended_in(self.task, self.spans)


def _above(values: Floats, noise: float) -> Floats:
    return np.where(np.abs(values) > noise, values, 0.0)


@lru_cache(maxsize=32)
def beam_demands(task: BeamTask) -> Demands:
    spans, forces = spans_of(task), task.forces
    if not all(np.isfinite(effects.values).all() for effects in (forces.moment, forces.shear, forces.torsion)):
        raise CannotDesignError(Phrase("The analysis gave it no forces."))
    if task.part.supports and not any(spans[0].supports):
        task = replace(task, forces=_unloaded(forces))
    source_x = parted(forces.x)
    stations = [stations_of(span, source_x) for span in spans]
    ends = np.cumsum([0] + [len(x) for x in stations]).tolist()
    rows = tuple(slice(a, b) for a, b in itertools.pairwise(ends))
    wish = 1 - task.basis.options.beams.redistribution_percent / 100
    delta = max(wish, task.basis.code.bending.min_redistribution(task.basis.steel).value) if len(spans) > 1 else 1.0
    moment, shear = redistributed(task, spans, source_x, delta)
    demands = Demands(task, spans, np.concatenate(stations), rows, moment, shear, source_x, delta)
    squash = min(span.profile.shape.area for span in spans) * task.basis.concrete.f_cd
    if demands.axial[1].max() > _COLUMN_LIKE * squash and (
        demands.axial[1].max() > _COLUMN * squash or demands.second_order.max() > _STOCKY
    ):
        raise CannotDesignError(Phrase("Its axial compression makes it a column."))
    return _with_hinged_ends(demands) if task.layers.braced else demands


def _with_hinged_ends(demands: Demands) -> Demands:
    """Given bars and tendons are checked for the moments that their engineer had."""
    task, spans = demands.task, demands.spans
    first, last = (
        end_share(task, spans[-end], end, demands.moments[TOP, -end], demands.shear[-end], demands.zones[-end][TOP])
        for end in (0, 1)
    )
    if not (first or last) or any(p.member.bars.model_fields_set or p.member.prestress for p in task.part.pieces):
        return demands
    moment, shear = redistributed(task, spans, demands.source_x, demands.delta, (first, last))
    return replace(demands, moment_cases=moment, shear_cases=shear, shed=(first, last))


def _unloaded(forces: BeamForces) -> BeamForces:
    """Of a beam that rests on supports all along, and so spans nothing."""
    nothing = forces.moment.mapped(np.zeros_like)
    return replace(forces, moment=nothing, shear=nothing, torsion=nothing, carried=forces.carried.mapped(np.zeros_like))
