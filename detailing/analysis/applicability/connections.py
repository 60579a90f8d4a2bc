"""Connections that nothing designs. Where plain concrete would not do for one, its member is never `ok`."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely

from detailing.analysis.column_ends import at_foot
from detailing.analysis.forces import BeamForces, SlabForces
from detailing.analysis.hinges import is_rigid
from detailing.analysis.stages import SolvedStructure
from detailing.analysis.stiffness import slopes
from detailing.codes import ClauseValue, Criterion
from detailing.model import Column
from detailing.phrases import Phrase
from detailing.structure.ranges import common, length, overlap
from detailing.structure.spans import LEAST_BEARING
from detailing.structure.system import BeamLine, BeamSupport, ColumnStack, Contact, Flange, Range, SlabField
from detailing.structure.tolerances import GAP, TOUCH
from detailing.thresholds import threshold
from detailing.units import Newton

_SMALL_REACTION = threshold("negligible_reaction_share")
_PLAIN_SHEAR = threshold("plain_concrete_shear")
_PLAIN_TENSION = threshold("plain_concrete_tension")
_BOTTOM_BARS = threshold("beam_bottom_bar_zone")
_IN_ONE_PLANE = 0.5
_LEAST_LEDGE = threshold("ledge_width")


def mark_connections(solved: SolvedStructure) -> None:
    for stack in solved.columns.values():
        _of_column(stack, solved)
    for part in solved.spanning.values():
        _short_bearing(part, solved)
        _on_ledge(part, solved)
        if line := solved.beams.get(part.id):
            _beside_column(line, solved)
            _below_carrier(line, solved)
            _riser(line, solved)
            _ridge(line, solved)


def _of_column(stack: ColumnStack, solved: SolvedStructure) -> None:
    for member in stack.members:
        if isinstance(member, Column) and len(member.seats()) < len(member.corbels):
            text = Phrase("Its shaft is designed, but a corbel has no depth_mm, or does not stand on one flat face.")
            solved.notes.withhold(text, stack.id)
    _strap_joint(stack, solved)
    if (seat := solved.slabs.get(stack.seat.part)) and seat.on_ground:
        solved.notes.remark(
            seat.id, Phrase("Columns stand on it with no footing in the model, so it is designed as their raft.")
        )


def _strap_joint(stack: ColumnStack, solved: SolvedStructure) -> None:
    """A stub brings an eccentric pad's moment up to its strap beam. With none, no bars are made for that corner."""
    if stack.strapped:
        beams = [part.id for part in solved.resting_on[stack.id] if at_foot(stack, solved.levels[part.id])]
        text = Phrase(
            "The joint that passes the moment of the pad {pad} to its strap beam is not designed.",
            pad=solved.parts[stack.seat.part].label,
        )
        solved.notes.withhold(text, *([stack.id, *beams] if beams else ()))


def _beside_column(line: BeamLine, solved: SolvedStructure) -> None:
    """No bar passes from a beam into a column that it only grazes. None ties back a web whose middle misses it."""
    for number, support in enumerate(line.supports):
        if support.kind != "column" or not support.monolithic:
            continue
        piece = line.piece_at(support.axis)
        right, bottom, left, top = piece.outline.bounds
        grazes = overlap((right, left), support.y) < min(GAP, (left - right) / 2)
        misses = max(support.y[0], -support.y[1]) > TOUCH and not _has_cross_beam(line, support)
        if grazes or (misses and _reaction(line, number, solved) > _PLAIN_SHEAR * length(support.x) * (top - bottom)):
            column = solved.parts[support.part].label
            solved.notes.withhold(
                Phrase("It passes beside {part}, and that connection is not designed.", part=column), line.id
            )


def _has_cross_beam(line: BeamLine, support: BeamSupport) -> bool:
    return any(crossing.kind == "beam" and overlap(crossing.x, support.x) > 0 for crossing in line.crossings)


def _reaction(line: BeamLine, number: int, solved: SolvedStructure) -> Newton:
    forces = solved.forces.get(line.id)
    return float(forces.reactions.envelope()[1][number]) if isinstance(forces, BeamForces) else 0.0


def _below_carrier(line: BeamLine, solved: SolvedStructure) -> None:
    """Hanger stirrups end at the carrier's soffit, so they cannot lift a beam whose bottom bars pass under it."""
    for number, support in enumerate(line.supports):
        right, bottom, left, top = line.piece_at(support.axis).outline.bounds
        if support.kind != "beam" or support.z[0] - bottom <= _BOTTOM_BARS:
            continue
        shared = max(overlap((bottom, top), support.z), 0.0)
        if _reaction(line, number, solved) > _PLAIN_SHEAR * (left - right) * shared:
            text = Phrase(
                "{part} reaches below {carrier}, whose stirrups cannot lift it. Make the carrier as deep.",
                part=line.label,
                carrier=solved.parts[support.part].label,
            )
            solved.notes.withhold(text, line.id, support.part)


def _on_ledge(part: BeamLine | SlabField, solved: SolvedStructure) -> None:
    """A ledge is a corbel, and the web must lift what lies on it. The design of girders knows nothing of that."""
    for support in (support for support in part.rests_on if support.kind == "beam" and not support.monolithic):
        line = solved.beams[support.part]
        if not any(piece.member.prestress for piece in line.pieces):
            continue
        if isinstance(support, BeamSupport):
            at = part.frame.to_model([support.axis, 0, solved.beams[part.id].piece_at(support.axis).outline.bounds[1]])
        else:
            panel = min(solved.slabs[part.id].panels, key=lambda panel: panel.plan.distance(support.plan))
            at = part.frame.to_model([*support.plan.centroid.coords[0], panel.z[0]])
        x, _, z = line.frame.to_local(at)
        outline = line.piece_at(x).outline
        left, _, right, _ = outline.bounds
        under, over = (
            outline.intersection(shapely.LineString([(left, level), (right, level)])).length
            for level in (z - GAP, z + GAP)
        )
        if 0 < over < under - _LEAST_LEDGE:
            solved.notes.withhold(Phrase("{part} lies on its ledge, which is not designed.", part=part.label), line.id)


def _riser(line: BeamLine, solved: SolvedStructure) -> None:
    """Slabs at two levels that span or cantilever across the beam between them bend its web, and no bar follows."""
    if line.on_ground:
        return
    for a, b in combinations(line.flanges, 2):
        if a.side != b.side and overlap(a.x, b.x) > 0 and overlap(a.z, b.z) < min(length(a.z), length(b.z)) / 2:
            if len(line.supports) > 1 and not all(_bends_web(line, f, common(a.x, b.x), solved) for f in (a, b)):
                continue
            text = Phrase("Bending passes through the step at {part}, whose corners are not designed.", part=line.label)
            solved.notes.withhold(text, line.id, a.slab, b.slab)


def _ridge(line: BeamLine, solved: SolvedStructure) -> None:
    """Two rafters are two cages, and no bars are made to take a moment from one into the other."""
    for support in (support for support in line.supports if support.kind == "beam" and is_rigid(line, support)):
        other = solved.beams[support.part]
        if (slopes(line) or slopes(other)) and abs(line.frame.axes[0] @ other.frame.axes[1]) < _IN_ONE_PLANE:
            text = Phrase("Bending passes through a kink at {part}, which is not designed.", part=other.label)
            solved.notes.withhold(text, line.id, other.id)


def _bends_web(line: BeamLine, flange: Flange, x: Range, solved: SolvedStructure) -> bool:
    """Whether the slab's mean hogging moment along this stretch is more than the plain web bears."""
    field, forces = solved.parts[flange.slab], solved.forces.get(flange.slab)
    if not isinstance(forces, SlabForces):
        return False
    right, _, left, _ = line.piece_at(sum(x) / 2).outline.bounds
    at = line.frame.to_local(field.frame.to_model(np.column_stack([forces.nodes, np.zeros(len(forces.nodes))])))
    near = (x[0] <= at[:, 0]) & (at[:, 0] <= x[1]) & (np.abs(at[:, 1]) <= (left - right) / 2 + GAP)
    if not near.any():
        return False
    c, s = field.frame.axes[:2] @ line.frame.axes[1]
    across = forces.moments.mapped(lambda m: m[:, near].mean(axis=1) @ [c * c, s * s, 2 * c * s])
    return bool(-across.envelope()[0] > _PLAIN_TENSION * (left - right) ** 2 / 6)


def _short_bearing(part: BeamLine | SlabField, solved: SolvedStructure) -> None:
    """A member drawn to the face of its support is loosely modelled. One drawn a little way onto it is meant so."""
    forces = solved.forces.get(part.id)
    supports: Sequence[BeamSupport | Contact] = part.rests_on
    short = [(number, s.lap, s.part) for number, s in enumerate(supports) if s.lap is not None]
    if not short or not isinstance(forces, BeamForces | SlabForces):
        return
    reactions = forces.reactions.envelope()[1].reshape(len(part.supports), -1)[:, 0].clip(0)
    cast = [number for number, *_ in short if supports[number].monolithic]
    if cast and reactions[cast].sum() > _SMALL_REACTION * reactions.sum():
        label = solved.parts[supports[max(cast, key=reactions.__getitem__)].part].label
        text = Phrase("It only meets the side of {part}, so its bars cannot enter. Model it onto that.", part=label)
        solved.notes.withhold(text, part.id)
        return
    for number, lap, key in short:
        carrier = solved.parts[key]
        if reactions[number] > _SMALL_REACTION * reactions.sum():
            if lap > TOUCH and not any(member.cannot_design for member in carrier.members):
                demand = ClauseValue(LEAST_BEARING / 2, Phrase("equilibrium"))
                advice = Phrase("Lengthen its bearing on {part}.", part=carrier.label)
                solved.notes.check(Criterion(Phrase("Bearing length"), demand, lap, "mm"), advice, part.id)
            else:
                solved.notes.remark(
                    part.id, Phrase("It needs a bearing on {part}, which the model does not show.", part=carrier.label)
                )
