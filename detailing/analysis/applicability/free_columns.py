"""Beams on a column that stands free and cracks. The model turns that column as if it were whole."""

import numpy as np

from detailing.analysis.column_ends import HEAD, lift_at
from detailing.analysis.forces import ColumnForces
from detailing.analysis.stages import SolvedStructure
from detailing.analysis.stiffness import properties
from detailing.phrases import Phrase
from detailing.structure.system import BeamLine, ColumnStack
from detailing.thresholds import threshold

_SQUARE = threshold("free_column_direction")
_CRACKING = threshold("free_column_cracking_stress")


def mark_cantilever_on_free_column(line: BeamLine, solved: SolvedStructure) -> None:
    if solved.building.settings.stability.braced or not line.members[0].options.service.check_deflection:
        return
    for key in (support.part for support in line.supports if support.monolithic):
        if (stack := solved.columns.get(key)) and _cracks_freely(stack, line, solved):
            text = Phrase(
                "{part} stands free and cracks. The deflection from that is not calculated.", part=stack.label
            )
            solved.notes.withhold(text, line.id)


def _cracks_freely(stack: ColumnStack, line: BeamLine, solved: SolvedStructure) -> bool:
    number, forces = lift_at(stack, solved.levels[line.id]), solved.forces.get(stack.id)
    if not isinstance(forces, ColumnForces) or not stack.lifts[number].member.is_member:
        return False
    lift, outline = forces.lifts[number], stack.lifts[number].outline
    ways = (lift.restraint[HEAD] <= 0) & (np.abs(stack.frame.axes[:2] @ line.frame.axes[0]) > _SQUARE)
    if not ways.any():
        return False
    section, half = properties(outline), np.ptp(np.reshape(outline.bounds, (2, 2)), axis=0) / 2
    bending = ways * half / (section.i_z, section.i_y)
    corners = np.array([[-1 / section.area, a * bending[0], b * bending[1]] for a in (1, -1) for b in (1, -1)])
    tension = lift.actions.mapped(lambda values: values[:, HEAD] @ corners.T).envelope("characteristic")[1]
    return bool(tension.max() > _CRACKING)
