"""The rotational restraint that the floors give each column, for its effective length."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import shapely

from detailing.analysis.column_ends import FOOT, HEAD, at_foot, foot_restraint, lift_at, turning
from detailing.analysis.floors.groups import FloorGroup
from detailing.analysis.hinges import is_clamped, is_rigid
from detailing.analysis.part_index import PartIndex
from detailing.analysis.stiffness import is_long, plate_rigidity, span_ends
from detailing.phrases import Phrase
from detailing.structure.system import BeamLine, BeamSupport, ColumnStack, Contact, SlabField
from detailing.thresholds import threshold
from detailing.units import Floats

_SPAN_RESTRAINT = threshold("beam_restraint_of_column")
_PROBE = threshold("restraining_slab_reach")
_ASIDE = np.radians([0, 10, -10, 20, -20, 30, -30, 45, -45])[:, None, None]
"""The directions, from a column's axis, in which the slab is looked for."""
_SLIM = threshold("cracked_column_side_over_slab_depth")
_IN_LINE = threshold("collinear_supports_band")


class Restraints(NamedTuple):
    of_columns: Mapping[str, Floats]
    """(lifts, 2, 2), as in `LiftForces`."""
    cracked: frozenset[str]
    """The columns whose top lift counts with half its stiffness."""
    overturning_supports: frozenset[str]
    """The supports of floors that rest on one line only."""


def plan_restraints(groups: Iterable[FloorGroup], index: PartIndex) -> Restraints:
    of_columns = {key: np.zeros((len(stack.lifts), 2, 2)) for key, stack in index.columns.items()}
    for key, stack in index.columns.items():
        of_columns[key][0, FOOT] = foot_restraint(stack, index)
    cracked, supports = set[str](), set[str]()
    for group in groups:
        overturning = _overturning_directions(group, index)
        if len(overturning):
            supports.update(support.part for _, support in group.supports)
        if len(overturning) == 2:
            _note_single_joint(group, index)
        for key, restraint in _restraints(group, index).items():
            stack = index.columns[key]
            if at_foot(stack, group.level):
                continue
            restraint = restraint * ~(np.abs(stack.frame.axes[:2, :2] @ overturning.T) > 0.3).any(axis=1)
            number, held = lift_at(stack, group.level), of_columns[key]
            if _cracks(stack, number, group):
                cracked.add(key)
                index.notes.remark(
                    key, Phrase("Its top storey counts with half its stiffness; the slab's spans take the rest.")
                )
            below, above = turning(stack, number, key in cracked, index)
            held[number, HEAD] += restraint * below / (below + above)
            held[number + 1 : number + 2, FOOT] += restraint * above / (below + above)
    return Restraints(of_columns, frozenset(cracked), frozenset(supports))


def _cracks(stack: ColumnStack, number: int, group: FloorGroup) -> bool:
    """A slim column under a flat roof has little load to keep it whole, and cracks long before the slab does."""
    lift = stack.lifts[number]
    if number + 1 < len(stack.lifts) or "stiffness_factor" in lift.member.options.columns.model_fields_set:
        return False
    if (
        not lift.member.is_member
        or np.ptp(np.reshape(lift.outline.bounds, (2, 2)), axis=0).max() > _SLIM * lift.joint_depth
    ):
        return False
    return all(part.kind == "slab" and s.monolithic for part, s in group.supports if s.part == stack.id)


def _note_single_joint(group: FloorGroup, index: PartIndex) -> None:
    for part, support in group.supports:
        if support.monolithic and support.kind in ("column", "wall"):
            index.notes.remark(
                part.id, Phrase("It stands by the moment through one joint, whose inner forces are not checked.")
            )


def _overturning_directions(group: FloorGroup, index: PartIndex) -> Floats:
    """(0 to 2, 2), in the model: across the one line that a floor rests on, or both ways if it rests on one point."""
    own = {part.id for part in group.parts}
    points = [_points(part, support, group, index) for part, support in group.supports if support.part not in own]
    if not points or any(part.on_ground for part in group.parts):
        return np.zeros((0, 2))
    spread = np.concatenate(points) - np.concatenate(points).mean(axis=0)
    directions = np.linalg.eigh(spread.T @ spread)[1].T
    return np.asarray(directions[np.ptp(spread @ directions.T, axis=0) < _IN_LINE])


def _points(part: BeamLine | SlabField, support: BeamSupport | Contact, group: FloorGroup, index: PartIndex) -> Floats:
    """Where a support holds the floor, in the model's plan."""
    if stack := index.columns.get(support.part):
        frame, own = (
            stack.frame,
            shapely.get_coordinates(stack.lifts[lift_at(stack, group.level)].outline.centroid),
        )
    elif isinstance(support, Contact):
        bed = support.kind in ("slab", "footing")
        shape = support.axis if support.axis is not None else support.plan if bed else support.plan.centroid
        frame, own = part.frame, shapely.get_coordinates(shape)
    else:
        long = support.kind != "bearing" and is_long(index.beams[part.id], support.x)
        frame, own = part.frame, np.outer(support.x if long else [support.axis], [1, 0])
    return np.asarray(own @ frame.axes[:2, :2] + frame.origin[:2])


def _restraints(group: FloorGroup, index: PartIndex) -> dict[str, Floats]:
    """Along each column's x and y. Cantilevers give nothing."""
    found: dict[str, Floats] = {}
    for part, support in group.supports:
        if stack := index.columns.get(support.part):
            of_beams, of_slabs = found.setdefault(stack.id, np.zeros((2, 2)))
            if isinstance(part, BeamLine) and isinstance(support, BeamSupport):
                of_beams += _of_beam(stack, part, support, index) if is_rigid(part, support) else 0
            elif isinstance(part, SlabField) and isinstance(support, Contact) and is_clamped(part, support):
                of_slabs += _of_slab(stack, part, support, index)
    return {key: both.max(axis=0) for key, both in found.items()}


def _of_beam(stack: ColumnStack, line: BeamLine, support: BeamSupport, index: PartIndex) -> Floats:
    stiffness, axes, here = index.stiffness[line.id], np.array(span_ends(line)), round(support.axis, 3)
    total = 0.0
    for far in (*axes[axes < here][-1:], *axes[axes > here][:1]):
        total += (
            _SPAN_RESTRAINT
            * stiffness.whole[np.searchsorted(stiffness.edges[1:-1], (here + far) / 2)]
            / abs(far - here)
        )
    # A beam that is square to the column but for rounding does not restrain it the other way.
    return np.asarray(total * ((stack.frame.axes[:2] @ line.frame.axes[0]) ** 2).round(6))


def _of_slab(stack: ColumnStack, field: SlabField, contact: Contact, index: PartIndex) -> Floats:
    """A strip half as wide as its span works with the column, so the span cancels."""
    axes, centre = stack.frame.axes[:2] @ field.frame.axes[:2].T, shapely.get_coordinates(contact.plan.centroid)
    along = np.concatenate([axes, -axes])
    probes = centre + _PROBE * (np.cos(_ASIDE) * along + np.sin(_ASIDE) * along[:, ::-1] * (-1, 1))
    found = np.zeros(probes.shape[:2])
    for panel in field.panels:
        rigidity = plate_rigidity(panel, index.code)
        found = np.maximum(found, rigidity * shapely.intersects_xy(panel.plan, probes[..., 0], probes[..., 1]))
    square = found[0, :2] + found[0, 2:]
    # At a sharp corner the slab lies on neither side of an axis, and holds the column with its skew edge.
    skew = (found * np.cos(_ASIDE[:, 0]) ** 2).reshape(-1, 2).max(axis=0)
    return np.where(square > 0, square, skew)
