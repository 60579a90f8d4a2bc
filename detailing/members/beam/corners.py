"""Frame corners, where a beam and the column or wall under it end in each other.

A closing moment pulls round the outside of the corner, so the legs of the beam's top bars must lap with the outer bars
of the support. Under an opening moment the inner bars of both must cross, and reach each other's compression zone.
The bends are checked with the beam's anchorage, and the joint's shear with the column.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from detailing.bars.cages import upright_legs
from detailing.bars.sets import BarSet, bar_area
from detailing.checks.builder import resisted
from detailing.codes import ClauseValue
from detailing.members.beam.checks.longitudinal_bars import LongitudinalBars
from detailing.members.beam.demands.envelope import Demands, beam_demands
from detailing.members.beam.demands.profile import BOTTOM, TOP, Face
from detailing.members.beam.demands.spans import BeamTask
from detailing.phrases import Phrase
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.development import lap_length, lap_share
from detailing.results.findings import Check
from detailing.structure.system import BeamSupport, Range
from detailing.thresholds import threshold
from detailing.units import Floats, Mm, Newton

_CHORD = threshold("corner_bar_axis_depth")
_IN_PLANE = threshold("corner_wall_length")
_SHORT = threshold("corner_bar_short_of_soffit")
_BEHIND_BEND, _LANE = 30.0, 60.0


@dataclass(frozen=True, eq=False)
class Corner:
    task: BeamTask
    support: BeamSupport
    outward: int
    z: Range
    y: Range
    """The beam's depth, and the width in which the support's bars count."""
    pulls: tuple[Newton, Newton]
    """By face of the beam, the lesser of its chord force and the support's; 0 if plain concrete bears the moment."""

    @property
    def closes(self) -> bool:
        return bool(self.pulls[TOP])

    @property
    def promised(self) -> Newton:
        """What the column counts on."""
        return knee_force(self.task, self.outward > 0)

    @property
    def face(self) -> Mm:
        return self.support.x[self.outward < 0]

    @property
    def member(self) -> str:
        return self.task.part.piece_at(self.face - self.outward).member.id

    @property
    def overhangs(self) -> bool:
        """The beam passes its support, at a side or at its end."""
        end, (left, _, right, _) = self.outward > 0, self.task.part.piece_at(self.face).outline.bounds
        beyond = self.outward * (self.task.part.reach[end] - self.support.x[end])
        return bool(max(self.support.y[0] - left, right - self.support.y[1], beyond) > 1)

    @property
    def most_turned(self) -> Newton:
        """What one layer of top bars could take round it, with bends that carry their whole force and still fit."""
        basis, (left, _, right, _) = self.task.basis, self.task.part.piece_at(self.face).outline.bounds
        room = min(self.support.x[1] - self.support.x[0], self.z[1] - self.z[0]) - basis.cover - _BEHIND_BEND
        fitting = [d for d in basis.diameters if bond_of(basis, d).bend_mandrel / 2 + d <= room]
        lanes = max((right - left - 2 * basis.cover) // _LANE, 2)
        return float(lanes * bar_area(max(fitting, default=0.0)) * basis.steel.f_yd)

    def depth_of(self, x: Floats) -> Floats:
        """From 0 at the support's inner face to 1 at its outer one."""
        return self.outward * (x - self.face) / (self.support.x[1] - self.support.x[0])

    def checks(self, own: Sequence[BarSet], carrier: Sequence[BarSet]) -> Iterator[Check]:
        """Each member is verified with the bars that it has, so no more than those need pass the corner."""
        f_yd, rules = self.task.basis.steel.f_yd, self.task.basis.code.strut_and_tie
        for face in (TOP, BOTTOM):
            uprights, (areas, tips) = self._uprights(carrier, face), self._entering(own, face)
            if not (self.pulls[face] and len(uprights)):
                continue
            force = min(self.pulls[face], f_yd * areas.sum(), f_yd * _areas(uprights).sum())
            if face == TOP:
                name, clause = Phrase("Lap at a frame corner"), rules.closing_corner_clause
                passed = self._lapped(self.legs(own), uprights)
                if self.promised:
                    force = max(force, min(self.promised, f_yd * _areas(uprights).sum()))
                    passed = min(passed[0], self._turned(own)), passed[1]
            else:
                name, clause = Phrase("Bars that cross in an opening corner"), rules.opening_corner_clause
                passed = float(areas @ (tips > 0.5)), float(_areas(uprights) @ (uprights[:, 3] > sum(self.z) / 2))
            inputs = {"A_s,beam": passed[0], "A_s,support": passed[1], "f_yd": f_yd}
            rule = ClauseValue(min(passed) * f_yd, clause, "min(A_s,beam, A_s,support) · f_yd", inputs)
            advice = Phrase("Make the support as wide as the beam, or use thinner bars in both.")
            check = resisted(name, float(force), rule, "kN", f"x = {self.face / 1e3:.2f} m", advice)
            yield replace(check, limit=bool(force < self.pulls[face]))

    def _turned(self, own: Sequence[BarSet]) -> float:
        """The area that is anchored in the beam, and whose bends are wide enough for the concrete inside them."""
        basis, rebars = self.task.basis, LongitudinalBars(beam_demands(self.task), own)
        in_beam = rebars.anchored(np.array([self.face - self.outward]))[0] @ (rebars.area * rebars.on[TOP])
        mandrels = [
            (bars, (bars.mandrels or (bars.mandrel,))[-(self.outward > 0)]) for bars in own if bars.role == "top"
        ]
        bent = (_areas(self.legs([b])).sum() * min(m / bond_of(basis, b.diameter).bend_mandrel, 1) for b, m in mandrels)
        return float(min(in_beam, sum(bent)))

    def _entering(self, own: Sequence[BarSet], face: Face) -> Floats:
        """The areas of the bars of one face that enter the support, and how deep each gets."""
        rows = [
            (bars.area, float(self.depth_of(bars.points[:, 0] + dx).max()))
            for bars in own
            if bars.role == ("bottom", "top")[face]
            for dx in bars.offsets[:, 0]
        ]
        return np.reshape([row for row in rows if row[1] > 0], (-1, 2)).T

    def _uprights(self, carrier: Sequence[BarSet], face: Face) -> Floats:
        """The support's bars in the third that the moment stretches; a central mesh serves both faces."""
        rows = upright_legs([bars for bars in carrier if bars.role in ("longitudinal", "vertical")])
        depth = self.depth_of(rows[:, 0])
        near = (np.abs(depth - 0.5) < 0.5) & (rows[:, 1] > self.y[0]) & (rows[:, 1] < self.y[1])
        near &= (rows[:, 2] < self.z[0]) & (rows[:, 3] > self.z[0] - self.task.basis.cover - _SHORT)
        stretched = near & (depth > 2 / 3 if face == TOP else depth < 1 / 3)
        return np.asarray(rows[stretched if stretched.any() else near])

    def legs(self, own: Sequence[BarSet]) -> Floats:
        rows = upright_legs([bars for bars in own if bars.role == "top"])
        return np.asarray(rows[self.depth_of(rows[:, 0]) > 0])

    def _lapped(self, legs: Floats, uprights: Floats) -> tuple[float, float]:
        """The area that the lap develops on each side. Every bar counts with the partner that serves it best."""
        basis, a, b = self.task.basis, legs[:, None], uprights[None]
        apart = np.linalg.norm(a[..., :2] - b[..., :2], axis=2)
        overlap = np.minimum(a[..., 3], b[..., 3]) - np.maximum(a[..., 2], b[..., 2])
        lengths = lap_length(basis.code, overlap, apart, a[..., 4], b[..., 4])

        def developed(bars: Floats, length: Floats) -> float:
            return float(
                _areas(bars) @ lap_share(length, np.reshape([bond_of(basis, d).lap for d in bars[:, 4]], (-1, 2)))
            )

        return developed(legs, lengths.max(1, initial=0)), developed(uprights, lengths.max(0, initial=0))


def knee_force(task: BeamTask, end: int) -> Newton:
    """What the top bars must take over from the column at this end of the line."""
    return max((knee.force for knee in task.knees if (knee.outward[0] > 0) == bool(end)), default=0.0)


def _areas(legs: Floats) -> Floats:
    return bar_area(1.0) * legs[:, 4] ** 2


def _ends_with_beam(task: BeamTask, support: BeamSupport) -> bool:
    piece = task.part.piece_at(support.axis)
    _, bottom, _, top = piece.outline.bounds
    cast = (
        support.monolithic and not support.hinged and support.kind in ("column", "wall") and not piece.member.prestress
    )
    return cast and support.z[1] <= 2 * top - bottom


def frame_corners(task: BeamTask) -> list[Corner]:
    """The geometry alone rules most beams out."""
    ends = (*task.part.supports[:1], *task.part.supports[-1:])
    return list(corners_of(beam_demands(task))) if any(_ends_with_beam(task, end) for end in ends) else []


@lru_cache(maxsize=32)
def corners_of(demands: Demands) -> tuple[Corner, ...]:
    return tuple(_corners(demands))


def _corners(demands: Demands) -> Iterator[Corner]:
    """Those whose moment would crack plain concrete across the joint's diagonal."""
    task, basis = demands.task, demands.basis
    for end in (0, 1):
        span = demands.spans[-end]
        held, profile = span.supports[end], span.profile
        if not (held and held.holds_top and _ends_with_beam(task, support := task.part.supports[held.index])):
            continue
        runs_on = abs(task.part.reach[end] - held.x[end]) > profile.height
        if runs_on or (support.kind == "wall" and held.width > _IN_PLANE * profile.height):
            continue
        rows = demands.rows[span.index]
        moments, shear = demands.elastic_moments[:, rows][:, -end], demands.shear[rows][-end]
        z_beam, z_support = (max(0.9 * (h - basis.cover - _CHORD), h / 2) for h in (profile.height, held.width))
        pulls = np.minimum(moments / z_beam, (moments + shear * held.width / 2) / z_support - shear / 2)
        pulls *= moments > basis.concrete.f_ctd * profile.web_width * (profile.height**2 + held.width**2) / 6
        spread = profile.across[0] - held.width, profile.across[1] + held.width
        if pulls.any():
            z, y = (profile.shape.bottom, profile.shape.top), support.y if support.kind == "column" else spread
            yield Corner(task, support, 2 * end - 1, z, y, (float(pulls[BOTTOM]), float(pulls[TOP])))
