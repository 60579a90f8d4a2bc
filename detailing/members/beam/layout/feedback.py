"""What the checks of a trial layout ask of the next one. This is how service limits and ductility decide bars."""

from dataclasses import dataclass, replace

import numpy as np

from detailing.members.beam.checks.bending import Resistances, end_halves, outer_depth, steel_into_support
from detailing.members.beam.checks.cover_and_spacing import fit_ratings
from detailing.members.beam.checks.crack_width import BeamSls
from detailing.members.beam.checks.deflection import Deflections
from detailing.members.beam.corners import knee_force
from detailing.members.beam.demands.minimum_reinforcement import MinimumReinforcement
from detailing.members.beam.demands.profile import BOTTOM, FACES, TOP, Face, opposite
from detailing.members.beam.demands.stations import peak_of
from detailing.members.beam.demands.stress_field import Truss
from detailing.members.beam.layout.chords import member_of
from detailing.members.beam.layout.required_steel import Needs
from detailing.units import Bools, Floats, Ints

_MORE = 1.02
_HOPELESS = 0.1
_FULL = 0.8  # of d: the lever arm of a compression zone at its limit
_AGAIN = 1.15  # for an area that the picker took to be there
_LONGER_LEVER = 1.08  # the most that compression steel gains
_MOST = 2.0  # by which one step raises a force
_BEYOND_STEEL = 1.7  # a deflection this far over its limit needs depth
_STIFFNESS = 2.0  # a deflection falls with about the root of the steel


@dataclass(frozen=True, eq=False)
class Verdict:
    needs: Needs
    unsafe: float
    """By how much the strength falls short, summed over the spans."""
    unfit: int
    """The number of other faults."""
    at_ends: Bools
    """(2, 2): for each face and each end of the line, whether force is lacking there."""
    far_too_weak: bool
    """Somewhere away from the ends."""
    overloaded: bool
    """There the concrete is near its limit too, so no other layout would save it."""
    crushed: bool
    """Its web is far too thin, which no main bars can mend."""

    @property
    def passes(self) -> bool:
        return not self.unsafe and not self.unfit


class Feedback:
    def __init__(self, state: Resistances, truss: Truss, needs: Needs) -> None:
        self.state, self.truss, self.demands = state, truss, state.demands
        self.moment, self.pull, self.present = needs.moment.copy(), needs.pull.copy(), needs.present.copy()
        self.placed = state.force[:, state.grid]
        self.over = np.zeros_like(self.pull)
        self.brittle = np.zeros_like(self.pull)
        self.unfit, self.asked, self.pushed = 0, needs, list(needs.pushed)

    def verdict(self) -> Verdict:
        for face in FACES:
            self._bending(face, self._ductility(face))
            self._least_steel(face)
        self._supports()
        given = [member_of(self.demands, span).bars for span in self.demands.spans]
        if len({(s.profile, bars.top, bars.bottom) for s, bars in zip(self.demands.spans, given, strict=True)}) > 1:
            self.unfit += sum(not rating.holds for rating in fit_ratings(self.state.rebars))
        lacking, self.over = self.over > 0, np.maximum(self.over, self.brittle)
        if not self.over.any():
            self._service()
        demands, pushed = self.demands, (self.pushed[0], self.pushed[1])
        needs = replace(self.asked, moment=self.moment, pull=self.pull, present=self.present, pushed=pushed)
        crushed = bool(self.truss.strut_ratio.max() > 1 + _HOPELESS)
        if not self.over.any():
            return Verdict(needs, 0.0, self.unfit, np.zeros((2, 2), bool), False, False, crushed)
        unsafe = sum(float(np.minimum(self.over[:, rows], 1.0).max(axis=1).sum()) for rows in demands.rows)
        near = [np.abs(demands.x - demands.x[end]) < 2 * demands.height[end] for end in (0, -1)]
        at_ends = np.array([[lacking[face, rows].any() for rows in near] for face in FACES])
        weak = (self.over > _HOPELESS) & ~(near[0] | near[1])
        depths = np.array([outer_depth(self.state, face) for face in FACES])
        full = self.truss.chord_moments > _FULL * self.state.plain_force[:, self.state.grid] * depths
        return Verdict(needs, unsafe, self.unfit, at_ends, bool(weak.any()), bool((weak & full).any()), crushed)

    def _raise(self, face: Face, rows: Bools | Ints | int, ratio: Floats | float) -> None:
        """Beyond what was asked and what was placed, since the picker thought either enough."""
        at = (face, rows)
        base = np.maximum(np.maximum(self.pull[at], self.placed[at]), (self.moment / self.truss.z)[at])
        self.pull[at] = base * np.minimum(ratio, _MOST) * _MORE

    def _bending(self, face: Face, helped: Bools) -> None:
        """Where it is now first `helped` by compression steel, the longer lever arm may be all that it lacks."""
        state = self.state
        ratio = state.acting(self.truss)[face] / np.maximum(state.moment[face], 1.0)
        if ratio.max() <= 1:
            return
        worst = np.zeros(len(self.demands.x))
        np.maximum.at(worst, state.row, ratio)
        np.maximum.at(worst, np.searchsorted(self.demands.x, state.x), ratio)
        self.moment[face] = np.maximum(self.moment[face], self.truss.chord_moments[face])
        if (short := worst > 1).any():
            self.over[face, short] = worst[short] - 1
            short &= ~helped | (worst > _LONGER_LEVER)
            self._raise(face, short, np.minimum(worst[short], 1.25))

    def _ductility(self, face: Face) -> Bools:
        """Compression steel for the force that the concrete cannot balance at the limit of x/d; where it is new."""
        state, demands, basis = self.state, self.demands, self.demands.basis
        limit, other = demands.depth_limit(face), opposite(face)
        ratios, asked, halves = state.depth_ratios(face) / limit, self.pull[other].copy(), demands.half_of[state.row]
        for half in np.unique(halves[ratios > 1]).tolist():
            short = np.flatnonzero((ratios > 1) & (halves == half))
            at = short[ratios[short].round(6).argmax()]
            row = state.row[at]
            self.brittle[face, row] = max(self.brittle[face, row], 0.2 * (ratios[at] - 1))
            edge = demands.height[row] - outer_depth(state, other)[row]
            strain = basis.concrete.eps_cu * (1 - edge / (limit * state.d[face, at]))
            usable = min(strain / basis.steel.eps_yd, 1.0) - basis.concrete.f_cd / basis.steel.f_yd
            if usable < 0.15:
                continue
            force = (state.force[face, at] - state.plain_force[face, at]) / usable
            heavy = self.truss.chord_moments[face] > 0.9 * state.plain_force[face, at] * state.z[face, at]
            near = (heavy & (demands.span_of == demands.span_of[row])) | (
                np.abs(demands.x[:, None] - state.x[short]) < 250
            ).any(axis=1)
            near &= np.abs(demands.x - demands.x[row]) < demands.spans[demands.span_of[row]].length / 2
            ends = [end for end in (0, 1) if other == BOTTOM and near[-end] and not self.pushed[end]]
            if ends and force > max(asked[row], self.truss.chord_moments[other, row] / self.truss.z[row]):
                self.pushed = [was or end in ends for end, was in enumerate(self.pushed)]
            else:
                force /= self._pushing(other, at)
            again = _AGAIN * max(asked[row], self.placed[other, row] * (force <= self.placed[other, row]))
            self.pull[other, near] = np.maximum(self.pull[other, near], max(1.05 * force, again))
        return np.asarray(self.pull[other] > _MOST * asked)

    def _pushing(self, face: Face, at: int) -> float:
        """What the bars of this face anchor in compression, over what they would in tension with their hooks."""
        rebars, anchored = self.state.rebars, self.state.anchored[[at]]
        area = rebars.area * rebars.on[face]
        pushed, pulled = float(rebars.compressed(self.state.x[[at]], anchored)[0] @ area), float(anchored[0] @ area)
        return max(pushed / pulled, 1 / _MOST) if pulled else 1.0

    def _least_steel(self, face: Face) -> None:
        least = MinimumReinforcement(self.demands, face)
        if not least.needed.any():
            return
        needed = least.needed * least.against_rupture(outer_depth(self.state, face)).value
        if (short := needed > self.state.present_area[face]).any():
            self.unfit += 1
            self.present[face, short] *= _AGAIN
            self.present[face] = np.maximum(self.present[face], _MORE * needed)

    def _supports(self) -> None:
        demands, state = self.demands, self.state
        for half in end_halves(demands):
            row = half.face_row
            if (ratio := self.truss.pull_at_support(half) / max(self.placed[BOTTOM, row], 1.0)) > 1:
                self.over[BOTTOM, row] = max(self.over[BOTTOM, row], ratio - 1)
                self._raise(BOTTOM, row, min(ratio, 1.25))
        for end in (0, 1):
            if (ratio := knee_force(demands.task, end) / max(self.placed[TOP, -end], 1.0)) > 1:
                self.over[TOP, -end] = max(self.over[TOP, -end], ratio - 1)
                self._raise(TOP, -end, min(ratio, 1.25))
        share, f_yd = demands.basis.code.bending.span_steel_at_support, demands.basis.steel.f_yd
        for half in (half for half in demands.halves if half.support):
            needed, row = share * state.span_steel(half.span), half.face_row
            if needed > (reaching := steel_into_support(state, half)) + 1e-6:
                self.over[BOTTOM, row] = max(self.over[BOTTOM, row], 0.2 * (1 - reaching / needed))
                self._raise(BOTTOM, row, min(needed / max(reaching, 1.0), 1.15))
                if half.outer and demands.basis.code.bending.span_steel_fully_anchored:
                    self.pull[BOTTOM, row] = max(self.pull[BOTTOM, row], needed * f_yd)

    def _service(self) -> None:
        service, demands = BeamSls(self.state), self.demands
        for found in service.ratings():
            ratio = found.rating.utilisation
            if (short := ratio > 1).any():
                self.unfit += len(set(found.rating.span[short].tolist()))
                if found.rating.limit:
                    most = float(np.max(found.rating.demand))
                    self.present[found.face] = np.maximum(
                        self.present[found.face], _MORE * most * service.may_crack[found.face]
                    )
                else:
                    # Between two stations, the bars of the stronger one must run on to the weaker.
                    rows, placed, worst = found.rows[short], self.placed[found.face], np.zeros(len(demands.x))
                    before, after = self.state.row[rows], np.searchsorted(demands.x, self.state.x[rows])
                    np.maximum.at(worst, np.where(placed[after] < placed[before], after, before), ratio[short])
                    self._raise(found.face, worst > 0, np.maximum(worst[worst > 0] ** 0.8, 1.02))
        self._deflection(service)

    def _deflection(self, service: BeamSls) -> None:
        worst: dict[int, float] = {}
        for rating in Deflections(service).ratings():
            for span, ratio in zip(rating.span.tolist(), rating.utilisation.tolist(), strict=True):
                worst[span] = max(worst.get(span, 0.0), ratio)
        for span, ratio in worst.items():
            self.unfit += ratio > 1
            if 1 < ratio < _BEYOND_STEEL:
                self._stiffen(span, ratio**_STIFFNESS)

    def _stiffen(self, index: int, factor: float) -> None:
        """More steel where the span bends most, and some opposite it against creep and shrinkage."""
        demands = self.demands
        span, own = demands.spans[index], demands.span_of == index
        face = TOP if span.cantilever else BOTTOM
        if span.cantilever:
            own = np.abs(demands.x - span.x[span.supports[0] is None]) < span.length + 300
        moments = demands.elastic_moments[face] * own
        row = peak_of(moments)
        shape = np.clip(1.3 * moments / max(moments.max(), 1.0), 0, 1)
        peak = self.placed[face, row] * min(factor, _MOST) * _MORE
        self.pull[face] = np.maximum(self.pull[face], peak * shape * (shape > 0.4))
        if peak > 0.8 * self.state.plain_force[face, self.state.grid[row]] or factor > 1.5:
            self.pull[opposite(face)] = np.maximum(self.pull[opposite(face)], 0.4 * peak * (shape > 0.8))
