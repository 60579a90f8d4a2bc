"""Where a part's forces leave out something that decides its safety. Such a part is never `ok`."""

import numpy as np
import shapely

from detailing.analysis.applicability.connections import mark_connections
from detailing.analysis.applicability.free_columns import mark_cantilever_on_free_column
from detailing.analysis.applicability.restrained_shortening import mark_hindered_shortening
from detailing.analysis.applicability.unused_loads import mark_unused_loads, note_unused_keys
from detailing.analysis.combinations import REVERSIBLE
from detailing.analysis.envelopes import Effects
from detailing.analysis.feet import floors_on
from detailing.analysis.floors.results import mechanism
from detailing.analysis.forces import WallForces
from detailing.analysis.stages import SolvedStructure
from detailing.analysis.stiffness import modulus
from detailing.analysis.sway_columns import CRACKED
from detailing.analysis.undesigned import judge_undesigned_supports
from detailing.phrases import Phrase
from detailing.structure.system import ColumnStack
from detailing.structure.tolerances import GAP
from detailing.thresholds import threshold
from detailing.units import KN

_OFF_THE_SOIL = threshold("footing_on_member_overlap")
_HARMLESS_THRUST = threshold("negligible_buckling_share")
_FREE_EDGE = threshold("free_edge_buckling_factor")
_HARMLESS_PULL = 5 * KN * threshold("negligible_uplift")


def mark_missing_forces(solved: SolvedStructure) -> None:
    """A part keeps its first reason, so the gravest come first."""
    _footings_off_the_soil(solved)
    for stack in solved.structure.columns:
        if stack.lifts[0].member.stands_alone:
            _unloaded_seat(stack, solved)
    _on_mechanisms(solved)
    _tied_walls(solved)
    for line in solved.beams.values():
        mark_hindered_shortening(line, solved)
    judge_undesigned_supports(solved)
    mark_connections(solved)
    for line in solved.beams.values():
        mark_cantilever_on_free_column(line, solved)
    _hanging_from_masonry(solved)
    mark_unused_loads(solved)
    note_unused_keys(solved)


def _hanging_from_masonry(solved: SolvedStructure) -> None:
    """Masonry parts from a floor only under the permanent load, so under a pattern it may still hold that floor up."""
    for wall in (wall for wall in solved.structure.walls if not wall.member.is_member):
        forces = solved.forces[wall.id]
        assert isinstance(forces, WallForces)
        gravity = [REVERSIBLE[0][0] not in name for name in forces.foot.cases.names]
        pressing = Effects(forces.foot.cases, forces.foot.values[..., 0] @ np.diff(forces.edges) * gravity)
        if pressing.envelope()[0] < -_HARMLESS_PULL:
            text = Phrase("Under some loads it would hang from {part}, which takes no tension.", part=wall.label)
            for floor in (solved.parts[key] for key in wall.carriers if key in solved.spanning):
                below = [solved.parts[s.part].footprint for s in floor.rests_on if s.part in solved.walls]
                if wall.footprint.intersection(shapely.union_all(below)).area < wall.footprint.area / 2:
                    solved.notes.withhold(text, floor.id)


def _on_mechanisms(solved: SolvedStructure) -> None:
    for part in (part for part in solved.parts.values() if part.id not in solved.spanning):
        for carrier in (solved.parts[key] for key in part.carriers if solved.unsolved.get(key) == mechanism()):
            solved.notes.withhold(Phrase("It stands on {part}, which is a mechanism.", part=carrier.label), part.id)


def _unloaded_seat(stack: ColumnStack, solved: SolvedStructure) -> None:
    """A column with given situations loads nothing, though the model may show it standing on something."""
    plan = stack.frame.plan_to_model(stack.lifts[0].outline)
    foot = stack.frame.to_model([0, 0, stack.lifts[0].z[0]])[2]
    for part in solved.parts.values():
        # Single members with their own loads or supports may lie on each other at the origin.
        if part is stack or any(m.loads or getattr(m, "situations", ()) for m in part.members):
            continue
        if any(getattr(m, "supports", ()) or getattr(m, "strip", None) for m in part.members):
            continue
        under, top = part.footprint, part.top
        if abs(top - foot) <= GAP and under.intersects(plan):
            text = Phrase("{part} stands on it, but given situations are not handed down.", part=stack.label)
            solved.notes.withhold(text, part.id)


def _footings_off_the_soil(solved: SolvedStructure) -> None:
    """Every footing is designed on soil, and hands nothing to a pile or a floor under it."""
    footings = solved.structure.foundations
    others = [part for part in solved.parts.values() if not part.on_ground]
    if not footings:
        return
    highest = max(footing.z[1] for footing in footings)
    lows = [min(member.body().bounds()[0, 2] for member in part.members) for part in others]
    for part, low in ((part, low) for part, low in zip(others, lows, strict=True) if low < highest):
        plan, top = part.footprint, part.top
        for footing in footings:
            bottom, own = footing.z[0], footing.footprint
            carries = low < bottom - GAP and bottom - GAP < top < footing.z[1] + GAP
            if carries and own.intersection(plan).area > _OFF_THE_SOIL * min(own.area, plan.area):
                text = Phrase("It rests on {part}, but is designed on soil.", part=part.label)
                solved.notes.withhold(text, footing.id)
                text = Phrase("{part} rests on it, but is designed on soil and hands it no load.", part=footing.label)
                solved.notes.withhold(text, part.id)


def _tied_walls(solved: SolvedStructure) -> None:
    """A tied wall buckles between its columns, which is not designed, so its load must be small."""
    for wall in (wall for wall in solved.structure.walls if wall.tied):
        if any(floor.kind == "slab" for floor in floors_on(wall, solved)):
            continue
        forces, (start, _, end, _) = solved.forces[wall.id], wall.elevation.bounds
        assert isinstance(forces, WallForces)
        load = sum(float(at.envelope()[1][:, 0] @ np.diff(forces.edges)) for at in (forces.head, forces.foot)) / 2
        rigidity = CRACKED * modulus(wall.member, solved.code) * wall.member.thickness_mm**3 / 12
        if load > _HARMLESS_THRUST * _FREE_EDGE * np.pi**2 * rigidity / (end - start):
            solved.notes.withhold(
                Phrase("Only its ends are held, and its load is too large for that. Set walls.head."), wall.id
            )
