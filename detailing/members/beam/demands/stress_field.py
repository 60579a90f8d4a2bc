"""The stress field in the web: the struts' angle, and from it the forces of the stirrups and the chords."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import radians, tan

import numpy as np

from detailing.analysis.envelopes import Effects
from detailing.codes import ClauseValue, DesignCode
from detailing.codes.clause_value import Values
from detailing.codes.interface.shear import crushing_cot
from detailing.errors import CannotDesignError
from detailing.members.beam.demands.envelope import Demands
from detailing.members.beam.demands.ledges import lifting_steel
from detailing.members.beam.demands.profile import BOTTOM, TOP, Profile
from detailing.members.beam.demands.spans import Support
from detailing.members.beam.demands.stations import Half
from detailing.members.beam.demands.transverse import transverse_moments
from detailing.phrases import Phrase
from detailing.sections import ThinWalled
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

_GOVERNING = threshold("governing_face_moment")
COT_CAPS = (3.0, 1.5, 1.0)
"""Tried in turn: steeper struts need more stirrups, and less anchorage at the ends."""

_CUT_OFF = 2e-4  # of a moment: so little may be lost between stations, or round-off would decide at a corner on one
_NO_TENSION = threshold("web_negligible_tension")
_POINT_LOAD = threshold("point_load_share")
_PLAIN_SHEAR = threshold("plain_concrete_shear")
_EVEN_LOAD = threshold("even_load_factor")
_CORBEL_LEVER = threshold("corbel_minimum_tie")
_CORBEL_DRAG = threshold("corbel_horizontal_force")


@dataclass(frozen=True, eq=False)
class Truss:
    """Arrays run over the stations of the demands."""

    demands: Demands
    d: Floats
    z: Floats
    cap: float = COT_CAPS[0]

    @cached_property
    def tube(self) -> Floats:
        """Rows: the thickness, area and perimeter of the tube that carries torsion."""
        basis, demands = self.demands.basis, self.demands
        tubes = [
            tube_of(basis.code, span.profile, basis.cover + 20) if demands.torsion[rows].any() else ThinWalled(1, 1, 1)
            for span, rows in zip(demands.spans, demands.rows, strict=True)
        ]
        return np.array([(t.thickness, t.area, t.perimeter) for t in tubes], float)[demands.span_of].T

    @cached_property
    def tube_width(self) -> Floats:
        return np.array([np.ptp(span.profile.across) for span in self.demands.spans])[self.demands.span_of]

    @property
    def hollow(self) -> bool:
        return any(span.profile.hollow for span in self.demands.spans)

    @cached_property
    def sigma_cp(self) -> Floats:
        """Compression is positive."""
        tension = self.demands.axial[0] / (self.demands.web_width * self.demands.height)
        return np.where(tension > _NO_TENSION * self.demands.basis.concrete.f_ctm, -tension, 0.0)

    @cached_property
    def minimum_stirrups(self) -> ClauseValue:
        basis = self.demands.basis
        return basis.code.shear.min_stirrups(basis.concrete, basis.steel, self.demands.web_width)

    def _width_within(self, beside: Callable[[Half, Support], Mm]) -> Floats:
        """Of the web, near a narrower support: that and so much beside it, or what spreads from its face at 45°."""
        demands, width = self.demands, self.demands.web_width.copy()
        for half, support in demands.narrow_supports:
            reach = np.maximum(np.abs(demands.x[half.rows] - demands.x[half.face_row]), beside(half, support))
            (left, right), (low, high) = half.span.profile.across, support.y
            width[half.rows] -= np.maximum(low - reach - left, 0.0) + np.maximum(right - high - reach, 0.0)
        return width

    @cached_property
    def strut_width(self) -> Floats:
        """At a support, no more than this span's part of its perimeter, as in EN 1992-1-1 6.4.5(3)."""
        return self._width_within(lambda half, support: support.width / (1 if half.outer else 2))

    @cached_property
    def stirrup_share(self) -> Floats:
        """Of the legs, those within d of a support's sides bring load to it."""
        return self._width_within(lambda half, _: float(self.d[half.face_row])) / self.demands.web_width

    def _strut(self, cot: Values) -> ClauseValue:
        """The resistance to shear alone."""
        rules = self.demands.basis.code.shear.beside_hinges(self.demands.beside_hinge)
        return rules.strut(self.demands.basis.concrete, self.strut_width, self.z, cot, self.sigma_cp)

    def strut_utilisation(self, cot: Values) -> ClauseValue:
        """Under shear and torsion together."""
        demands, (thickness, area, _) = self.demands, self.tube
        rules = demands.basis.code.torsion.beside_hinges(demands.beside_hinge)
        torque = rules.strut(demands.basis.concrete, area, thickness, cot, self.hollow).value
        return rules.with_shear(demands.torsion, torque, demands.shear, self._strut(cot).value, self.hollow)

    @cached_property
    def cot_limit(self) -> Floats:
        """The code's, for the wall of the tube in which shear and torsion add."""
        demands, (thickness, area, _), width = self.demands, self.tube, self.strut_width
        rules = demands.basis.code.shear.beside_hinges(demands.beside_hinge)
        shear = demands.shear + demands.torsion * self.z * width / (2 * area * thickness)
        return np.asarray(rules.cot_limits(demands.basis.concrete, shear, width, self.z, self.sigma_cp)[1] + 0 * self.z)

    @cached_property
    def cot(self) -> Floats:
        demands, basis, used = self.demands, self.demands.basis, self.strut_utilisation(1.0).value
        flattest = np.minimum(np.clip(crushing_cot(used), 1.0, self.cot_limit), self.cap)
        # Torsion counts as the shear that would use as much of the struts.
        rules, shear = basis.code.shear, used * self._strut(1.0).value
        enough = rules.required_stirrups(shear, self.z, basis.steel, 1.0) / self.minimum_stirrups.value
        cots = [
            self._angle(half, float(flattest[half.rows].min()), float(enough[half.rows].max()))
            for half in demands.halves
        ]
        return np.array(cots)[demands.half_of]

    def _angle(self, half: Half, flattest: float, enough: float) -> float:
        z = float(self.z[half.face_row])
        flattest = max(min(flattest, half.length / z), 1.0)
        if (wish := self.demands.basis.options.beams.strut_angle_deg) is None:
            return flattest if self.demands.is_pierced(half) else min(max(enough, 1.0), flattest)
        whole = [half.length / (fields * z) for fields in range(1, int(half.length / z) + 1)]
        allowed = [cot for cot in whole if cot <= flattest] or [min(1 / tan(radians(wish)), flattest)]
        return min(allowed, key=lambda cot: abs(np.arctan(1 / cot) - radians(wish)))

    @cached_property
    def strut(self) -> ClauseValue:
        return self._strut(self.cot)

    @cached_property
    def strut_ratio(self) -> Floats:
        return np.asarray(self.demands.shear / self.strut.value)

    @cached_property
    def shear(self) -> Floats:
        """What the stirrups must carry. Load on top, close to a direct support, goes straight into it."""
        demands = self.demands
        shear = demands.shear.copy()
        for half in demands.halves:
            rows = half.rows
            if half.span.hung:
                shear[rows] += line_load(demands.x[rows], shear[rows]) * self.z[rows] * self.cot[rows]
            elif half.support and half.support.direct and not demands.is_pierced(half):
                shear[rows] = self._relieved(half, half.support.width)
        return shear

    def _relieved(self, half: Half, width: Mm) -> Floats:
        demands, row = self.demands, half.face_row
        order = slice(None, None, half.heading)
        away, shear = np.abs(demands.x[half.rows] - demands.x[row])[order], demands.shear[half.rows][order]
        d, z, cot = float(self.d[row]), float(self.z[row]), float(self.cot[row])
        to_axis = abs(half.span.axes[half.end] - demands.x[row])
        width = min(width, 2 * to_axis)
        section = float(demands.basis.code.shear.design_distance(width, d, z, cot)) - width / 2
        # Only an evenly distributed load is let off; each point load or heavy patch on the way stays in the shear.
        jumps = np.zeros(len(shear))
        jumps[1:] = (shear[:-1] - shear[1:]) * (away[1:] - away[:-1] < 1)
        smooth = shear + jumps.cumsum()
        rows = demands.rows[half.span.index]
        even = _EVEN_LOAD * float(np.median(_slopes(demands.x[rows], demands.shear[rows])))
        relief = np.minimum(smooth - np.interp(section, away, smooth), even * (section - away))
        relieved = shear - np.maximum(relief, 0.0) * (away < section)
        for at in ((jumps > _POINT_LOAD * shear[0]) & (away < 2 * d)).nonzero()[0][-1:]:
            a_v = max(float(away[at]), d / 2)
            reduced = self._near_support(half, float(away[at])) * z * cot / (0.75 * a_v)
            relieved[:at] = np.minimum(relieved[:at], max(reduced, relieved[at]))
        return np.asarray(relieved[order])

    def _near_support(self, half: Half, a_v: Mm) -> float:
        """The shear at the face, with the share of a load on top that arches to the support taken out."""
        demands, row = self.demands, half.face_row
        at = demands.x[row] + half.heading * a_v
        if any(hung.x[0] - 1 <= at <= hung.x[1] + 1 for hung in demands.suspended):
            return np.inf
        x, cases = demands.source_x, demands.shear_cases
        after = int(np.searchsorted(x, at - half.heading * 0.04))
        load = half.heading * (cases.values[:, after - 1] - cases.values[:, after])
        arching = 1 - demands.basis.code.shear.near_support_factor(a_v, self.d[row])
        # No span hands its support less of a near load than one that is clamped at its far end.
        distance = abs(at - half.span.axes[half.end])
        share = 1.0 if half.span.cantilever else max(1 - 1.5 * distance / half.span.length, 0.0)
        at_face = np.array([np.interp(demands.x[row], x, case) for case in cases.values])
        return float(Effects(cases.cases, at_face - arching * share * load).magnitude())

    @cached_property
    def shear_steel(self) -> Floats:
        """mm²/mm of all legs. They also tie the compression chord down at the ridge of a haunch."""
        demands, basis, shear = self.demands, self.demands.basis, self.shear / self.stirrup_share
        ridges = demands.haunches.deviation(demands.moments) / basis.steel.f_yd if demands.haunches else 0.0
        return np.asarray(basis.code.shear.required_stirrups(shear, self.z, basis.steel, self.cot) + ridges)

    @cached_property
    def torsion_steel(self) -> Floats:
        """mm²/mm of each outer leg, for torsion and for shear from the side."""
        return self.twist_steel + self.sideways_steel

    @cached_property
    def stirrup_steel(self) -> Floats:
        """mm²/mm of all legs, for shear, torsion and ledges."""
        return self.shear_steel + 2 * (self.torsion_steel + self.ledge_steel)

    @cached_property
    def ledge_steel(self) -> Floats:
        """mm²/mm of each outer leg."""
        return lifting_steel(self.demands)

    @cached_property
    def transverse_steel(self) -> Floats:
        """mm²/mm of the outer stirrup's top and bottom leg, for bending across the web."""
        return np.asarray(transverse_moments(self.demands) / (self.z * self.demands.basis.steel.f_yd))

    @cached_property
    def twist_steel(self) -> Floats:
        demands, basis = self.demands, self.demands.basis
        if not demands.torsion.any():
            return demands.torsion
        return np.asarray(basis.code.torsion.stirrups(demands.torsion, self.tube[1], basis.steel, self.cot).value)

    @cached_property
    def sideways_shear(self) -> Floats:
        demands = self.demands
        if (moments := demands.task.forces.lateral_moment) is None or not demands.lateral.any():
            return demands.lateral
        x = demands.source_x
        steps = np.flatnonzero(np.diff(x) > 1)
        shears = moments.mapped(lambda values: np.diff(values)[:, steps] / np.diff(x)[steps]).magnitude()
        return np.asarray(shears[np.searchsorted(x[steps][1:], demands.x)])

    @cached_property
    def sideways_steel(self) -> Floats:
        shear = self.sideways_shear
        return np.asarray(shear / (2 * self._side_lever * self.demands.basis.steel.f_yd)) if shear.any() else shear

    @cached_property
    def sideways_strut_ratio(self) -> Floats:
        basis = self.demands.basis
        strut = basis.code.shear.strut(basis.concrete, self._sideways_web, self._side_lever, 1.0)
        return np.asarray(self.sideways_shear / strut.value)

    @cached_property
    def _sideways_web(self) -> Floats:
        """A box has only its flanges."""
        return np.where(self.hollow, 2 * self.tube[0], self.demands.height)

    @cached_property
    def torsion_spacing(self) -> Floats:
        """The widest spacing of closed stirrups; endless where neither torsion nor sideways shear needs them."""
        demands, rule = self.demands, self.demands.basis.code.torsion.max_stirrup_spacing
        widest = np.full(len(demands.x), np.inf)
        if demands.torsion.any():
            sizes = list(zip(self.tube_width.tolist(), demands.height.tolist(), strict=True))
            most = {(b, h): rule(2 * (b + h), min(b, h)).value for b, h in set(sizes)}
            widest = np.where(demands.torsion > 0, [most[size] for size in sizes], np.inf)
        if self.sideways_shear.any():
            cracked = self.sideways_shear > _PLAIN_SHEAR * self.tube_width * self._sideways_web
            widest = np.minimum(widest, np.where(cracked, self._side_lever, np.inf))
        return widest

    @property
    def _side_lever(self) -> Floats:
        return 0.8 * (self.tube_width - self.demands.basis.cover - 40)

    @cached_property
    def torsion_bars(self) -> ClauseValue:
        """mm² round the whole tube."""
        basis, (_, area, perimeter) = self.demands.basis, self.tube
        return basis.code.torsion.longitudinal(self.demands.torsion, area, perimeter, basis.steel, self.cot)

    @cached_property
    def corner_force(self) -> Floats:
        """In each corner bar, from bending about the upright axis."""
        lateral = self.demands.lateral
        if not lateral.any():
            return lateral
        shifted = np.minimum(lateral + self.sideways_shear * self._side_lever / 2, lateral.max())
        return np.asarray(shifted / self._side_lever / 2)

    @cached_property
    def chord_moments(self) -> Floats:
        """(2, n): the shifted envelope, with the chords' shares of torsion and axial tension, as moments."""
        demands = self.demands
        shift = demands.basis.code.shear.shift(self.d, self.z, self.cot)
        shifted = np.empty_like(demands.moments)
        for span, rows in zip(demands.spans, demands.rows, strict=True):
            shifted[:, rows] = [shifted_envelope(demands.x[rows], own, shift[rows]) for own in demands.moments[:, rows]]
            if span.deep:
                # The lever arm of a deep span, after the CEB's recommendations for continuous deep beams.
                height = span.profile.height
                lever = min(0.2 * (span.length + 1.5 * height), 0.5 * span.length)
                shifted[:, rows] = np.maximum(shifted[:, rows].max(axis=1, keepdims=True), 0.0)
                shifted[:, rows] *= max(float(self.z[rows].max()) / lever, 1.0)
        direct = demands.axial[0] / 2 + 2 * self.corner_force
        if demands.torsion.any():
            direct = direct + self.torsion_bars.value * demands.basis.steel.f_yd / 2
        moments: Floats = np.maximum(shifted + direct * self.z, 0.0)
        for half in demands.halves:
            self._at_free_ends(half, moments)
        return moments

    def _at_free_ends(self, half: Half, moments: Floats) -> None:
        """A corbel's tie is level. No bar is anchored at the very tip, so the chords start half a depth in."""
        demands, span, rows = self.demands, half.span, half.rows
        x, row = demands.x[rows], half.face_row
        if span.cantilever and span.x[1] - span.x[0] < self.z[row]:
            load = demands.shear[row] * self.z[row]
            moments[TOP, rows] = max(moments[TOP, rows].max(), _CORBEL_LEVER * load) + _CORBEL_DRAG * load
        for end, support in enumerate(span.supports):
            if support is None:
                tip = np.abs(x - span.x[end]) < min(max(self.d[row] / 2, 150), span.x[1] - span.x[0] - 1)
                moments[:, rows] *= ~tip

    def support_force(self, half: Half) -> ClauseValue:
        """What the bottom bars must anchor behind an end support's face. No strut runs down to one that pulls."""
        demands, row = self.demands, half.face_row
        axis = half.span.axes[half.end] + half.heading * 0.5
        pushing = np.interp([axis, demands.x[row]], demands.source_x, demands.signed_shears[half.end]).max(initial=0.0)
        return demands.basis.code.shear.end_support_force(float(pushing), self.d[row], self.z[row], self.cot[row])

    def pull_at_support(self, half: Half) -> float:
        """The same, less what the support's least hogging moment presses into the chord."""
        hogging = max(-self.demands.elastic_moments[BOTTOM, half.face_row], 0.0) / self.z[half.face_row]
        tension = self.demands.axial[0, half.face_row] / 2
        return max(float(self.support_force(half).value - hogging + tension), 0.0)


def shifted_envelope(x: Floats, moment: Floats, reach: Floats) -> Floats:
    """The largest moment within reach of each station, raised where a line to the next would cut a corner off."""
    beside = np.maximum(np.interp(x - reach, x, moment), np.interp(x + reach, x, moment))
    shifted = np.maximum(np.where(np.abs(x - x[:, None]) <= reach[:, None], moment, -np.inf).max(axis=1), beside)
    corners = np.concatenate([x - reach, x + reach])
    inside = (corners > x[0]) & (corners < x[-1])
    corners, values = corners[inside], np.tile(moment, 2)[inside]
    after = np.searchsorted(x, corners)
    low, high = np.where(shifted[after] < shifted[after - 1], [after, after - 1], [after - 1, after])
    drop = np.maximum(shifted[high] - values, 0) + _CUT_OFF * np.abs(values)
    covering = shifted[high] - drop * np.abs(x[low] - x[high]) / np.maximum(np.abs(corners - x[high]), 1e-9)
    np.maximum.at(shifted, low, covering)
    return np.asarray(shifted)


def _slopes(x: Floats, shear: Floats) -> Floats:
    """The distributed load between stations."""
    steps, drops = np.diff(x), np.abs(np.diff(shear))
    return np.asarray(drops[steps > 1] / steps[steps > 1])


def line_load(x: Floats, shear: Floats) -> float:
    """The largest distributed load that the shear shows, over a few stations."""
    slopes = _slopes(x, shear)
    return float(np.convolve(slopes, np.ones(3) / min(len(slopes), 3)).max()) if len(slopes) else 0.0


@lru_cache(maxsize=256)
def tube_of(code: DesignCode, profile: Profile, axis_distance: Mm) -> ThinWalled:
    """Closed stirrups go round a web or a box, so flanges carry no torsion."""
    if len(profile.webs) > 1 and not profile.hollow:
        raise CannotDesignError(Phrase("Its open section with several webs must carry torsion."))
    walls = [*(b - a for a, b in profile.web_ranges), *(flange.thickness for flange in profile.flanges)]
    width = profile.across[1] - profile.across[0]
    return code.torsion.tube(width, profile.height, axis_distance, min(walls) if profile.hollow else np.inf)


def truss_from(demands: Demands, d: Floats, z: Floats, cap: float = COT_CAPS[0]) -> Truss:
    """`d` and `z` are (2, n), of each face's bars in the core. A shear span takes the least at its peaks."""
    depths, levers = [], []
    for half in demands.halves:
        peaks = {BOTTOM: demands.peak(BOTTOM, demands.rows[half.span.index]), TOP: demands.peak(TOP, half.rows)}
        largest = max(demands.moments[face, row] for face, row in peaks.items())
        loaded = [
            (face, row)
            for face, row in peaks.items()
            if demands.moments[face, row] >= min(_GOVERNING * largest, largest)
        ]
        height = half.span.profile.height
        depth = min(d[at] if d[at] > height / 2 else 0.8 * height for at in loaded)
        lever = min(min(max(z[at], 0.7 * depth), 0.95 * depth) for at in loaded)
        depths.append(depth)
        levers.append(lever)
    depth, lever = np.array(depths)[demands.half_of], np.array(levers)[demands.half_of]
    if demands.haunches:
        gain = demands.haunches.web_gain(demands.elastic_moments)
        depth, lever = depth + gain, lever + gain
    cover = demands.basis.cover + 10 + demands.task.layers.under_slab
    return Truss(demands, depth, demands.basis.code.shear.lever_arm(depth, cover, lever), cap)
