"""What each chord's bars are picked for."""

from dataclasses import dataclass

import numpy as np

from detailing.members.beam.checks.bending import end_halves
from detailing.members.beam.checks.vierendeel import largest_shear
from detailing.members.beam.corners import knee_force
from detailing.members.beam.demands.envelope import Demands
from detailing.members.beam.demands.minimum_reinforcement import MinimumReinforcement
from detailing.members.beam.demands.openings import Opening
from detailing.members.beam.demands.profile import BOTTOM, FACES, TOP
from detailing.members.beam.demands.redistribution import rare_hogging
from detailing.members.beam.demands.stations import peak_of
from detailing.members.beam.demands.stress_field import Truss, truss_from
from detailing.units import Floats

_USUAL_SURPLUS = 1.1  # of the bars placed over those needed
_CHORD_BENDING = 0.4  # of shear times length; the trimming bars take the rest


@dataclass(frozen=True, eq=False)
class Needs:
    """Each is (2, stations)."""

    moment: Floats
    pull: Floats
    """A force that must be anchored there, whatever the lever arm."""
    present: Floats
    """An area that must be there, anchored or not."""
    corner: Floats | None = None
    """(stations): what each corner bar must take, where bending about the upright axis is greatest."""
    service: Floats | None = None
    """(stations): where the top has shed moment, the elastic one in service, scaled from its stress limit to f_yd."""
    pushed: tuple[bool, bool] = (False, False)
    """At each end of the line: the bottom bars are needed most in compression, where a hook adds nothing."""


def guessed_truss(demands: Demands, cap: float) -> Truss:
    """Before any bar is placed. Its long lever arm shifts the envelope far enough for any layout."""
    edge = demands.basis.cover + 18 + np.array([[0.0], [demands.task.layers.under_slab]])
    d = np.maximum(demands.height - edge, 0.55 * demands.height)
    return truss_from(demands, d, 0.95 * d, cap)


def needs_of(truss: Truss, depths: Floats) -> Needs:
    demands, basis = truss.demands, truss.demands.basis
    pull, present = np.zeros((2, 2, len(demands.x)))
    for half in end_halves(demands):
        row, rows = half.face_row, demands.rows[half.span.index]
        span_force = _USUAL_SURPLUS * max(demands.moments[BOTTOM, rows].max(), 0) / truss.z[row]
        share = basis.code.bending.span_steel_at_support if basis.code.bending.span_steel_fully_anchored else 0.02
        pull[BOTTOM, row] = max(truss.pull_at_support(half), share * span_force)
    for end in (0, 1):
        pull[TOP, -end] = knee_force(demands.task, end)
    for opening in (opening for opening in demands.openings if not opening.small):
        pull = np.maximum(pull, _chord_forces(truss, opening))
    for face in FACES:
        if not (least := MinimumReinforcement(demands, face)).needed.any():
            continue
        # Some codes ask for more steel the deeper it lies, and others for less.
        areas = [least.against_rupture(depths[face] + more).value for more in (-8, 8)]
        present[face] = least.needed * np.maximum(*areas)
    service = rare_hogging(demands.task, demands.x) * demands.beside_hinge if any(demands.shed) else None
    peaks = [rows.start + peak_of(truss.corner_force[rows]) for rows in demands.rows]
    corner = truss.corner_force * np.isin(np.arange(len(demands.x)), peaks)
    return Needs(truss.chord_moments, np.maximum(pull, 2 * corner), present, corner if corner.any() else None, service)


def _chord_forces(truss: Truss, opening: Opening) -> Floats:
    """(2, stations): beside a large opening the main bars also take some of the chords' own bending."""
    demands = truss.demands
    near = (demands.x > opening.disturbed[0] - 100) & (demands.x < opening.disturbed[1] + 100)
    near &= demands.span_of == opening.span.index
    lever = opening.levers(demands.basis.cover)
    local = largest_shear(demands, opening) * (0.5 + _CHORD_BENDING * opening.length / lever)
    moments = np.array([np.interp(opening.middle, demands.x, moments) for moments in demands.moments])
    forces = np.where(moments > 0, 1.1, 0.5)[:, None] * moments[:, None] / truss.z + local
    return np.asarray(np.maximum(forces, 0) * near)
