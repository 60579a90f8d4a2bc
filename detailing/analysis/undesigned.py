"""How far a floor may rely on beams, lintels and piers that are not designed."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from detailing.analysis.feet import floors_on
from detailing.analysis.forces import BeamForces, SlabForces, WallForces
from detailing.analysis.stages import SolvedStructure
from detailing.analysis.stiffness import extent, plate_rigidity, properties, span_ends
from detailing.phrases import Phrase
from detailing.structure.openings import LEAST_PIER
from detailing.structure.system import BeamLine, Contact, Part, Range, SlabField, WallPanel
from detailing.structure.tolerances import GAP, STEP, TOUCH
from detailing.thresholds import threshold

_STRENGTH = {"steel": threshold("steel_beam_strength"), "timber": threshold("timber_beam_strength")}
_LONG_TERM = {"timber": threshold("timber_long_term_factor"), "concrete": threshold("concrete_long_term_factor")}
_PLAIN_SHEAR = threshold("plain_concrete_shear")
_FIRM = threshold("rigid_support_span_over_deflection")


def judge_undesigned_supports(solved: SolvedStructure) -> None:
    for part in (*solved.columns.values(), *solved.walls.values()):
        if (wall := solved.walls.get(part.id)) and not wall.member.is_designed:
            _wall_on_lintels(wall, solved)
            _floors_under(wall, solved)
        if _is_thin_pier(part, solved):
            text = Phrase("It rests on {part}, which is too small a pier to bear.", part=_name(part))
            solved.notes.withhold(text, *(floor.id for floor in solved.resting_on[part.id]))


def with_firm_supports(solved: SolvedStructure) -> dict[str, SlabForces]:
    """The forces of the slabs that lie on a soft beam which is not designed."""
    found = {}
    for key, field in solved.slabs.items():
        forces = solved.forces.get(key)
        if field.on_ground or not isinstance(forces, SlabForces):
            continue
        if (firm := _firm_supports(field, solved)) != list(field.supports):
            found[key] = replace(forces, firm_supports=tuple(firm))
    return found


def _name(part: Part) -> str:
    return part.members[0].name or part.members[0].id


def _is_thin_pier(part: Part, solved: SolvedStructure) -> bool:
    """Masonry that is bonded to another wall is part of a larger pier."""
    if part.members[-1].material != "masonry":
        return False
    plan, others = (
        part.footprint,
        (w for w in solved.walls.values() if w is not part and abs(w.top - part.top) <= STEP),
    )
    return plan.area < LEAST_PIER and not any(plan.dwithin(other.footprint, GAP) for other in others)


def _lintels(wall: WallPanel, solved: SolvedStructure) -> list[BeamLine]:
    return [solved.beams[seat.part] for seat in wall.seats if seat.part in solved.beams]


def _wall_on_lintels(wall: WallPanel, solved: SolvedStructure) -> None:
    """The model gives each lintel its share by stiffness. It must carry that, and not sag far under it."""
    for line in _lintels(wall, solved):
        designed = line.members[0].is_designed
        if _is_too_weak(line, solved) or (not designed and _soft_spans(line, 0, solved)):
            text = Phrase("It rests on a wall that {part} cannot carry.", part=_name(line))
            solved.notes.withhold(text, *(floor.id for floor in floors_on(wall, solved)))
        elif not designed and floors_on(wall, solved):
            text = Phrase("These lintels carry floors, and are not designed: {names}.", names="")
            solved.notes.assume(text, line.members[0])


def _floors_under(wall: WallPanel, solved: SolvedStructure) -> None:
    """Concrete spans in the model whether it is designed or not. Only what it bears without bars may be relied on."""
    forces, floors = solved.forces[wall.id], [solved.spanning.get(key) for key in wall.carriers]
    if isinstance(forces, WallForces) and forces.shell is not None:
        shear = np.abs(forces.shell.membrane.total()[..., 2]).mean(axis=1).max()
        if shear > _PLAIN_SHEAR * wall.member.thickness_mm / 2:
            text = Phrase("{part} stands on it and spans in its place, but is not designed.", part=_name(wall))
            solved.notes.withhold(text, *(floor.id for floor in floors if floor and not floor.on_ground))


def _firm_supports(field: SlabField, solved: SolvedStructure) -> list[Contact]:
    """Nobody else checks the sag of such a beam, so where it is soft the slab is measured from the beam's supports."""
    firm = list[Contact]()
    rigidity = max(plate_rigidity(panel, solved.code) for panel in field.panels)
    for contact in field.supports:
        own, wall, rest = solved.beams.get(contact.part), solved.walls.get(contact.part), [contact]
        lines = [own] if own else _lintels(wall, solved) if wall and not wall.member.is_designed else []
        for line in (line for line in lines if not line.members[0].is_designed):
            if own and _is_too_weak(line, solved):
                solved.notes.withhold(Phrase("It rests on {part}, which cannot carry it.", part=_name(line)), field.id)
            soft = _soft_spans(line, rigidity, solved)
            rest = [piece for whole in rest for piece in _outside(whole, field, line, soft)]
        firm += rest
    return firm


def _outside(contact: Contact, field: SlabField, line: BeamLine, spans: list[Range]) -> Iterator[Contact]:
    if not spans or contact.axis is None:
        yield contact
        return
    boxes = [line.frame.plan_to_model(shapely.box(a + TOUCH, -STEP, b - TOUCH, STEP)) for a, b in spans]
    rest = contact.axis.difference(shapely.union_all([field.frame.plan_to_local(box) for box in boxes]))
    yield from (replace(contact, axis=axis) for axis in shapely.get_parts(rest) if not axis.is_empty)


def _is_too_weak(line: BeamLine, solved: SolvedStructure) -> bool:
    """Between the faces of its supports: over them, the peak is that of a reaction taken at a point."""
    forces, piece = solved.forces.get(line.id), line.pieces[0]
    if line.id in solved.unsolved or not isinstance(forces, BeamForces):
        return True
    section, (_, bottom, _, top) = properties(piece.outline), piece.outline.bounds
    resistance = _STRENGTH.get(piece.member.material, np.inf) * section.i_y / max(top - section.z, section.z - bottom)
    over = np.any([(s.x[0] + TOUCH < forces.x) & (forces.x < s.x[1] - TOUCH) for s in line.supports], axis=0)
    return bool((forces.moment.magnitude() * ~over).max() > resistance)


def _soft_spans(line: BeamLine, slab_rigidity: float, solved: SolvedStructure) -> list[Range]:
    """Those that would sag too far without the help of a strip of slab half as wide as they are long."""
    forces, ends = solved.forces.get(line.id), span_ends(line)
    if not isinstance(forces, BeamForces) or forces.deflection is None or not ends:
        return []
    w, own = forces.deflection.envelope("quasi_permanent")[1], solved.stiffness[line.id].whole.min()
    sag = (w - np.interp(forces.x, ends, np.interp(ends, forces.x, w))) * _LONG_TERM.get(line.members[0].material, 1)
    soft = []
    for a, b in pairwise(sorted({*extent(line), *ends})):
        span = (b - a) * (1 if a in ends and b in ends else 2)
        alone = sag[(a <= forces.x) & (forces.x <= b)].max(initial=0) * (1 + slab_rigidity * span / 2 / own)
        if b - a > STEP and alone > span / _FIRM and not any(s.x[0] < (a + b) / 2 < s.x[1] for s in line.supports):
            soft.append((a if a in ends else a - STEP, b if b in ends else b + STEP))
    return soft
