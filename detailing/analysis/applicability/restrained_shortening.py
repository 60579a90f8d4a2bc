"""Tendons shorten a beam, and the columns and walls that are cast with it hinder that. This is not analysed."""

import numpy as np

from detailing.analysis.column_ends import lift_at
from detailing.analysis.stages import SolvedStructure
from detailing.analysis.stiffness import lift_stiffness, modulus
from detailing.phrases import Phrase
from detailing.structure.ranges import length
from detailing.structure.system import BeamLine
from detailing.thresholds import threshold

_HARMLESS_LOSS = threshold("negligible_restraint_loss")


def mark_hindered_shortening(line: BeamLine, solved: SolvedStructure) -> None:
    piece = line.pieces[0]
    cast = [s for s in line.supports if s.monolithic and s.kind in ("column", "wall")]
    if not piece.member.prestress or not cast:
        return
    for support in cast:
        text = Phrase("It takes the secondary forces of {part}, but none from that beam's shortening.", part=line.label)
        solved.notes.remark(support.part, text)
    springs = np.array([_stiffness(support.part, line, solved) for support in cast])
    x = np.array([support.axis for support in cast])
    held = springs @ np.abs(x - np.average(x, weights=springs)) / 2
    if held > _HARMLESS_LOSS * modulus(piece.member, solved.code) * piece.outline.area:
        text = Phrase(
            "Stiff supports hinder {part} from shortening under its prestress, which is not analysed.", part=line.label
        )
        solved.notes.withhold(text, line.id, *(support.part for support in cast))


def _stiffness(key: str, line: BeamLine, solved: SolvedStructure) -> float:
    """N/mm against moving along the beam, uncracked and clamped at both ends."""
    along = (solved.parts[key].frame.axes[:2] @ line.frame.axes[0]) ** 2
    if stack := solved.columns.get(key):
        lift = stack.lifts[lift_at(stack, line.frame.origin[2])]
        return float(12 * lift_stiffness(lift, solved.code)[1:] @ along / length(lift.z) ** 2)
    carrier = solved.walls[key]
    start, bottom, end, top = carrier.elevation.bounds
    sides, height = np.array([end - start, carrier.member.thickness_mm]), top - bottom
    # Bending and shear, with G = E / 2.4 on five sixths of the section.
    flexibility = (height**3 / sides**2 + 2.9 * height) / (modulus(carrier.member, solved.code) * sides.prod())
    return float(along @ (1 / flexibility))
