"""Lintels, coupling beams and deep beams, from the forces on upright cuts through them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import atan2, cos, sin
from typing import NamedTuple

import numpy as np

from detailing.analysis.envelopes import Effects, Situation
from detailing.checks.builder import at_least, at_most, met, resisted
from detailing.codes import ClauseValue, TensionZone
from detailing.members.common.crack_width import crack_criterion
from detailing.members.surface.parallel_bars import chords
from detailing.members.wall.actions import PierForces
from detailing.members.wall.bands import UNCRACKED
from detailing.members.wall.concrete import SHORTEST_MESH
from detailing.members.wall.cuts import M_X, M_XZ, N_X, N_XZ, centres, covered
from detailing.members.wall.gaps import WallSpan
from detailing.members.wall.panel import Panel
from detailing.members.wall.provided_steel import TieSteel, WallSteel
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.structure.ranges import length, middle, overlap
from detailing.structure.system import Range
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Mm, Newton

_FREE_MOMENT = threshold("span_share_of_free_moment")
_WALL_END = threshold("cantilever_tie_short_of_end")
_MINOR_SPAN = threshold("minor_lintel_span")
_DEEPEN = Phrase("Deepen the concrete over the gap, narrow the gap or thicken the wall.")


@dataclass(frozen=True, eq=False)
class WallBeam:
    actions: PierForces
    span: WallSpan

    @property
    def panel(self) -> Panel:
        return self.actions.panel

    @cached_property
    def band(self) -> Range:
        """The depth that works. What lies far from the tie of a short, deep span only loads it."""
        (low, high), most = self.span.z, 1.5 * self.span.beam_length
        return (max(high - most, low), high) if self.span.is_cantilever else (low, min(low + most, high))

    @cached_property
    def _cuts(self) -> tuple[Floats, Effects]:
        """The stations, and at each N (tension), M (sagging), V, and the pull of bending sideways and of twist."""
        panel, span, edges = self.panel, self.span, self.panel.cuts.shell.x
        inside = covered(edges, np.array([span.x]))[0]
        (columns,) = np.nonzero(inside >= min(inside.max(), 50))
        sums, moment = panel.cuts.of_band(columns, self.band)
        sideways = sums[..., [M_X, M_XZ]] / panel.face_lever * span.is_beam
        values = np.concatenate([np.stack([sums[..., N_X], moment, sums[..., N_XZ]], axis=-1), sideways], axis=-1)
        at, width = centres(edges)[columns], np.diff(edges)[columns]
        if span.is_beam:
            # The model has the loads at its nodes, so statics gives what lies between them.
            x = (at[:, None] + width[:, None] * np.linspace(-0.5, 0.5, 5)).clip(*span.x)
            q, off = self._load(np.column_stack([edges[columns], edges[columns + 1]]))[..., None], x - at[:, None]
            values = values[:, :, None].repeat(x.shape[1], axis=2)
            values[..., 1] += q * (width[:, None] ** 2 / 4 - off**2) / 2 - values[..., 2] * off
            values[..., 2] += q * off
            at, values = x.ravel(), values.reshape(len(values), -1, 5)
        elif span.is_cantilever:
            root = -int(span.supports[0] is None)
            values[:, root, 1] -= values[:, root, 2] * (span.axes[root] - at[root])
        if not span.is_cantilever:
            # Cracks over the supports hand moment back to the span.
            centre = np.abs(at - middle(span.x)).argmin()
            free = _FREE_MOMENT * (values[:, centre, 1] - values[:, [0, -1], 1].mean(axis=1))
            values = np.concatenate([values, free[:, None, None] * np.eye(5)[1]], axis=1)
            at = np.append(at, middle(span.x))
        return at, Effects(panel.task.forces.head.cases, values)

    def _load(self, stretches: Floats) -> Floats:
        """(cases, stretches): downward, per mm."""
        panel, span, forces = self.panel, self.span, self.panel.task.forces
        on_top = not any(overlap(other.x, span.x) > 1 and other.z[0] >= span.z[1] for other in panel.spans)
        loads = on_top * forces.head.values[..., 0] - span.unseated * forces.foot.values[..., 0]
        weight = panel.task.part.member.unit_weight * panel.t * length(span.z)
        means = loads @ (covered(forces.edges, stretches.clip(*span.x)) / np.diff(stretches)).T
        return np.asarray(means + weight * (np.array(forces.head.cases.names) == "self_weight")[:, None])

    def _bending(self, top: bool, situation: Situation) -> Floats:
        """(2, stations): the moment that pulls this tie and the tension, under the pattern that is worst for it."""
        effects, way = self._cuts[1], 1 - 2 * top
        key = effects.values @ [0.4 * length(self.band), way, 0, 0, 0]
        n, m, _, bent, twisted = effects.when_greatest(key[..., None], situation).T
        return np.array([way * m, n + np.abs(bent) + np.abs(twisted)])

    @cached_property
    def _ultimate(self) -> tuple[Floats, Floats]:
        return self._bending(False, "ultimate"), self._bending(True, "ultimate")

    def moments(self, top: bool, d: Mm, z: Mm, situation: Situation = "ultimate") -> Floats:
        """At each station, about the compression zone: the force in a tie times its lever arm."""
        m, n = self._ultimate[top] if situation == "ultimate" else self._bending(top, situation)
        arm = z + length(self.span.z) - d - length(self.band) / 2
        return np.asarray((m + n * np.where(n > 0, max(arm, z / 2), max(arm, 0))).clip(0))

    def moment(self, top: bool) -> float:
        """The greatest, with a tie where it usually lies."""
        d = 0.9 * length(self.span.z)
        return float(self.moments(top, d, self.lever_arm(d, 0, top)).max())

    @cached_property
    def ties(self) -> list[bool]:
        """Those that the forces ask for, by whether they lie on top. The first is the main one."""
        main = self.span.is_cantilever
        least = UNCRACKED * self.panel.t * length(self.span.z) ** 2 / 6
        return [main, not main] if self.span.is_beam and self.moment(not main) > least else [main]

    @cached_property
    def shear(self) -> Newton:
        most = self._cuts[1].magnitude()
        return float((most[:, 2] + most[:, 4]).max())

    def at_faces(self) -> Bools:
        """Whether each station lies in a quarter next to a support."""
        x, span = self._cuts[0], self.span
        return np.asarray(np.abs(x - middle(span.x)) > length(span.x) / 4) | span.is_cantilever

    @cached_property
    def tail(self) -> Mm:
        """How far a cantilever's tie must run behind its support: to where the hogging ends, and a depth.

        It ends sooner only with the wall.
        """
        span, panel, cuts = self.span, self.panel, self.panel.cuts
        if not span.is_cantilever:
            return 0.0
        end = int(span.supports[0] is None)
        behind = (2 * end - 1) * (centres(cuts.shell.x) - span.x[end])
        (columns,) = np.nonzero(behind > 0)
        hogging = -Effects(self._cuts[1].cases, cuts.of_band(columns, self.band)[1]).envelope()[0]
        ended = behind[columns][hogging <= 0.1 * self.moment(True)]
        level = min(span.z[1], panel.soffit) - panel.basis.cover
        stretches = chords(panel.outline, 0, np.array([[level - 1, level]]))[0]
        room = max((abs(x[end] - span.x[end]) for x in stretches if overlap(x, span.x) > 0), default=0.0)
        return float(min(ended.min(initial=np.inf) + length(self.band), room - _WALL_END))

    def thrust(self, top: bool) -> Newton:
        """What the compression zone carries besides the tie's force."""
        return max(-float(self._ultimate[top][1].min()), 0.0)

    def lever_arm(self, d: Mm, force: Newton, top: bool) -> Mm:
        """The main tie of a deep span has that of its elastic stresses, so that it cracks little in service."""
        span, basis = self.span, self.panel.basis
        z = min(d - min((force + self.thrust(top)) / (basis.concrete.f_cd * self.panel.t), d) / 2, 0.95 * d)
        deep = min(0.2 * (span.beam_length + 2 * length(span.z)), 0.6 * span.beam_length)
        return max(min(z, deep) if span.is_deep and top == span.is_cantilever else z, 1.0)

    @property
    def is_minor(self) -> bool:
        """Short and no deeper than wide, it needs no stirrups if its concrete will do. EN 1992-1-1 6.2.1(4)."""
        return self.span.beam_length <= _MINOR_SPAN and length(self.span.z) <= self.panel.t

    def cot(self, z: Mm) -> float:
        """No strut is flatter than the span's diagonal."""
        basis, tension = (
            self.panel.basis,
            max(float(self._ultimate[0][1].max()), 0) / self.panel.t / length(self.span.z),
        )
        pull = -tension * (tension > UNCRACKED)
        flattest = float(basis.code.shear.flattest_cot(basis.concrete, self.shear, self.panel.t, z, pull))
        return min(flattest, max(self.span.beam_length / z, 1.0))

    def minimum_tie(self, d: Mm) -> ClauseValue:
        basis, t = self.panel.basis, self.panel.t
        return basis.code.bending.min_steel(basis.concrete, basis.steel, t, d, t * length(self.span.z) ** 2 / 6)

    def hanging(self) -> float:
        """mm²/mm of upright steel that lifts the floor at a deep span's foot, and its own weight."""
        panel, span, forces = self.panel, self.span, self.panel.task.forces
        pull = (-forces.foot.component(0).envelope()[0]).clip(0) @ covered(forces.edges, np.array([span.x]))[0]
        weight = panel.basis.code.actions.gamma_g * panel.task.part.member.unit_weight * panel.t * length(self.band)
        return float(pull / length(span.x) + weight) / panel.basis.steel.f_yd

    def depth(self, z: Mm, top: bool) -> Mm:
        """Of a tie at this level."""
        return max(z - self.span.z[0] if top else self.span.z[1] - z, 1.0)

    def name(self, of_deep_beam: Phrase, of_lintel: Phrase) -> Phrase:
        return of_deep_beam if self.span.unseated else of_lintel


class SpanChecks(NamedTuple):
    """Apart by what would mend them: more steel in the bottom or the top tie, more upright steel, or neither."""

    of_bottom: list[Check]
    of_top: list[Check]
    of_web: list[Check]
    of_concrete: list[Check]


def span_checks(beam: WallBeam, placed: WallSteel) -> SpanChecks:
    panel, span, found = beam.panel, beam.span, SpanChecks([], [], [], [])
    basis, where, levers = panel.basis, panel.place(span.x), []
    ties = [placed.chord(span, top, top * beam.tail) for top in beam.ties]
    room = ClauseValue(panel.least_span_depth, basis.code.bars.spacing_clause)
    if not ties[0].area and length(span.z) < room.value:
        found.of_concrete.append(
            at_least(Phrase("Depth for the bars of a span"), room, length(span.z), "mm", where, _DEEPEN)
        )
        return found
    for top, tie in zip(beam.ties, ties, strict=True):
        checks, z = _tie_checks(beam, tie, top, placed.stirrups(span)[0])
        found[top].extend(checks)
        levers.append(z)
    z = levers[0]
    cot = beam.cot(z) if span.is_beam else 1.0
    name = beam.name(Phrase("Deep beam, strut"), Phrase("Lintel, strut"))
    strut = basis.code.shear.strut(basis.concrete, panel.t, z, cot)
    found.of_concrete.append(resisted(name, beam.shear, strut, "kN", where, _DEEPEN))
    if span.is_beam:
        _add_web_checks(found, beam, placed, ties[0], z, cot)
    if span.unseated:
        found.of_concrete.extend(_node_checks(beam, ties[0], z))
    if span.unseated and (span.is_deep or not span.is_beam):
        _add_mesh_checks(found, beam, placed)
    return found


def _tie_checks(beam: WallBeam, tie: TieSteel, top: bool, a_sw: float) -> tuple[list[Check], Mm]:
    """With the lever arm."""
    panel, span, basis = beam.panel, beam.span, beam.panel.basis
    f_yd, where, d = basis.steel.f_yd, panel.place(span.x), beam.depth(tie.z, top)
    # Steel too strong to yield is left out.
    most = max(0.5 * d * basis.concrete.block_depth * basis.concrete.f_cd * panel.t - beam.thrust(top), 0) / f_yd
    z = beam.lever_arm(d, min(tie.anchored, most) * f_yd, top)
    area, moments = np.minimum(np.where(beam.at_faces(), tie.at_faces, tie.anchored), most), beam.moments(top, d, z)
    clause = (basis.code.strut_and_tie if span.is_deep else basis.code.bending).clause
    rule = ClauseValue(area * f_yd * z, clause, "A_s · f_yd · z", {"A_s": area, "f_yd": f_yd, "z": z})
    name = beam.name(Phrase("Deep beam, tie"), Phrase("Lintel, bending"))
    checks = [resisted(name, moments, rule, "kNm", where, _DEEPEN)]
    if not span.is_cantilever and not top:
        pull, inputs = float(moments.max()) / z, {"A_s": tie.at_faces, "f_yd": f_yd}
        if not span.is_deep:
            # The struts are no flatter than the stirrups need them.
            inputs["cot θ"] = cot = min(max(beam.shear / max(a_sw * z * f_yd, 1.0), 1.0), beam.cot(z))
            shifted = basis.code.shear.end_support_force(beam.shear, d, z, cot, not panel.central).value
            pull = min(pull, shifted + float(moments[[0, -2]].max()) / z)
        held = ClauseValue(tie.at_faces * f_yd, clause, "A_s · f_yd", inputs)
        name = beam.name(Phrase("Deep beam, anchorage"), Phrase("Lintel, anchorage"))
        checks.append(resisted(name, pull, held, "kN", where, Phrase("Lengthen the support.")))
    if basis.options.service.check_cracks and tie.area and moments.max() > _cracking_moment(beam):
        checks.append(_cracks(beam, tie, top, z))
    return checks, z


def _cracking_moment(beam: WallBeam) -> float:
    depth = min(length(beam.span.z), beam.span.beam_length / 2)
    return beam.panel.basis.concrete.f_ctk * beam.panel.t * depth**2 / 6


def _add_mesh_checks(found: SpanChecks, beam: WallBeam, placed: WallSteel) -> None:
    panel, span = beam.panel, beam.span
    rules, where, more = panel.basis.code.walls, panel.place(span.x), Phrase("Place more bars.")
    upright, clear = placed.stirrups(span)[0], (span.z[0], min(span.z[1], panel.soffit))
    level = placed.horizontals(middle(span.x), clear)[0] if length(clear) >= SHORTEST_MESH else upright
    mesh = Phrase("Deep beam, minimum mesh"), rules.deep_beam_mesh(panel.t)
    f_yd = panel.basis.steel.f_yd
    hanging = ClauseValue(
        beam.hanging(),
        panel.basis.code.strut_and_tie.clause,
        "q_d / f_yd",
        {"q_d": beam.hanging() * f_yd, "f_yd": f_yd},
    )
    found.of_web.append(at_least(Phrase("Deep beam, suspension reinforcement"), hanging, upright, "mm²/m", where, more))
    found.of_web.append(at_least(*mesh, upright, "mm²/m", where, more))
    found.of_concrete.append(at_least(*mesh, level, "mm²/m", where, more))


def _node_checks(beam: WallBeam, tie: TieSteel, z: Mm) -> Iterator[Check]:
    """Over each seat. Where a column's bars run on into the wall, the check of that contact counts them."""
    panel, span, forces, basis = beam.panel, beam.span, beam.panel.task.forces, beam.panel.basis
    for end, seat in enumerate(span.supports):
        if seat is None:
            continue
        # Between two spans the lower edge is in compression, and no tie ends in the node.
        inner = sum(seat in other.supports for other in panel.spans if other.unseated) > 1
        a = min(length(seat), panel.height * (1 + inner), length(span.x) / 2.5 * (1 + inner))
        x = (seat[0], seat[0] + a) if end else (seat[1] - a, seat[1])
        if inner and not any(overlap(dry, x) > 0 for dry in panel.dry_seats):
            continue
        force = forces.foot.mapped(lambda values: values[..., 0] @ covered(forces.edges, np.array([x]))[0])  # noqa: B023
        angle, u = atan2(z, span.beam_length / 4), 0.0 if span.is_cantilever else 2 * (tie.z - span.z[0])
        strength = basis.code.bearing.node_strength(basis.concrete)
        strength = ClauseValue(basis.concrete.f_cd, basis.code.bearing.clause) if inner else strength
        # The seat's face takes the whole reaction, and that of a direct strut the shear of this span.
        count = 1 + (span.is_deep and not inner)
        forces_on = np.array([max(float(force.envelope()[1]), 0), beam.shear])[:count]
        width = np.array([a, min(a * sin(angle) ** 2 + u * sin(angle) * cos(angle), a)])[:count]
        inputs = {"σ_Rd": strength.value, "t": panel.t, "a_ef": width}
        node = ClauseValue(strength.value * panel.t * width, strength.clause, "σ_Rd · t · a_ef", inputs)
        lengthen = Phrase("Lengthen the support or thicken the wall.")
        yield resisted(Phrase("Deep beam, node"), forces_on, node, "kN", panel.place(x), lengthen)


def _add_web_checks(found: SpanChecks, beam: WallBeam, placed: WallSteel, tie: TieSteel, z: Mm, cot: float) -> None:
    panel, span, shear, main = beam.panel, beam.span, beam.shear, beam.span.is_cantilever
    basis, where, d = panel.basis, panel.place(span.x), beam.depth(tie.z, main)
    rules, more = basis.code.shear, Phrase("Place more bars.")
    name = beam.name(Phrase("Deep beam, shear"), Phrase("Lintel, shear"))
    if not span.is_deep:
        least = beam.minimum_tie(d)
        found[main].append(at_least(Phrase("Minimum reinforcement of a span"), least, tie.area, "mm²", where, more))
    if not span.is_deep and basis.options.service.check_deflection:
        slenderness = basis.code.service.span_depth_limit(basis.concrete, 1.0, *_strained(beam, tie, d, z))
        found[main].append(at_most(Phrase("Span over depth"), span.beam_length / d, slenderness, "", where, _DEEPEN))
    a_sw, spacing, diameter = placed.stirrups(span)
    used = max(map(beam.moment, beam.ties)) / max(tie.area * basis.steel.f_yd * z, 1.0)
    rule = rules.without_stirrups(basis.concrete, basis.steel, panel.t, d, tie.at_faces, used)
    # Bars in one plane enclose nothing, so they are no stirrups.
    if panel.central or not a_sw or ((beam.is_minor or span.is_deep) and shear <= rule.value):
        found[main].append(resisted(name, shear, rule, "kN", where, _DEEPEN))
        return
    ratio = shear / rules.strut(basis.concrete, panel.t, z, cot).value
    widest = rules.max_spacing_along(length(span.z), d, diameter, ratio)
    found.of_web.append(resisted(name, shear, rules.with_stirrups(a_sw, z, basis.steel, cot), "kN", where, _DEEPEN))
    found.of_web.append(at_most(Phrase("Stirrup spacing"), spacing, widest, "mm", where, _DEEPEN))


def _strained(beam: WallBeam, tie: TieSteel, d: Mm, z: Mm) -> tuple[float, float, float]:
    """The steel ratios that strength needs, and the stress that the placed tie has in service."""
    needed = max(beam.moment(beam.span.is_cantilever) / (z * beam.panel.basis.steel.f_yd), 1.0)
    return max(needed / (beam.panel.t * d), 0.002), 0.0, 310 * max(needed / max(tie.area, 1.0), 1 / 1.5)


def _cracks(beam: WallBeam, tie: TieSteel, top: bool, z: Mm) -> Check:
    panel, h, d = beam.panel, length(beam.span.z), beam.depth(tie.z, top)
    lasting, frequent = (
        float(beam.moments(top, d, z, situation).max()) / (z * tie.area)
        for situation in ("quasi_permanent", "frequent")
    )
    cover = panel.t / 2 if panel.central else panel.basis.cover + 20
    zone = TensionZone(
        lasting, frequent, tie.area, tie.diameter, panel.t / 2, cover, panel.t, h, d, min(0.3 * d, 3 * (d - z))
    )
    return met(crack_criterion(zone, panel.basis), panel.place(beam.span.x), Phrase("Place more bars."))
