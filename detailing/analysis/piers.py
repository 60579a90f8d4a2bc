"""The loads on the piers and stated lintels of what is not designed, for whoever designs them."""

from collections import defaultdict

import numpy as np
import shapely

from detailing.analysis.combinations import SELF_WEIGHT
from detailing.analysis.envelopes import Effects
from detailing.analysis.forces import ColumnForces, StretchLoad, WallForces
from detailing.analysis.loads.self_weight import weights_between
from detailing.analysis.masonry_strips import spread_down
from detailing.analysis.stages import SolvedStructure
from detailing.phrases import Phrase
from detailing.structure.ranges import length, without
from detailing.structure.system import Range, WallPanel
from detailing.structure.tolerances import GAP, STEP
from detailing.units import KN_M, METRE, Bools, Floats


def report_piers(solved: SolvedStructure) -> tuple[dict[str, list[StretchLoad]], dict[str, list[StretchLoad]]]:
    """Those of the piers and those of the lintels, by the element's id."""
    on_piers, on_lintels = (defaultdict[str, list[StretchLoad]](list) for _ in range(2))
    for wall in (wall for wall in solved.structure.walls if not wall.member.is_designed):
        start, bottom, end, top = wall.elevation.bounds
        forces, piers = solved.forces[wall.id], without((start, end), (*wall.openings, *wall.lintels))
        assert isinstance(forces, WallForces)
        edges = forces.edges
        own = np.outer(
            np.array(forces.head.cases.names) == SELF_WEIGHT.category,
            weights_between(wall, edges, solved.loads.weights[wall.id]),
        )
        on_strips = Effects(forces.head.cases, forces.head.values[..., 0] * np.diff(edges) + own)
        is_spandrel = len(solved.homes[wall.member.id]) > 1 and {seat.kind for seat in wall.seats} == {"beam"}
        if piers := [x for x in piers if _strips_in(x, edges).any() and not is_spandrel]:
            down = spread_down(edges, np.any([_strips_in(x, edges) for x in piers], axis=0), top - bottom)
            at_foot = Effects(on_strips.cases, on_strips.values @ down.T)
            on_piers[wall.member.id] += [_load_on(wall, x, edges, at_foot) for x in piers]
        for x in wall.lintels:
            on_lintels[wall.member.id].append(load := _load_on(wall, x, edges, on_strips))
            text = Phrase(
                "Stated lintels carry the floors, and are not designed. Their design loads: {names}.", names=""
            )
            figures = f"{length(x) / METRE:.2f} m × {load.force / length(x) / KN_M:.1f} kN/m"
            solved.notes.assume(text, wall.member, f"{wall.member.name or wall.member.id} {figures}")
        _note_spanning_floors(wall, solved)
    for stack in (stack for stack in solved.structure.columns if not stack.members[0].is_member):
        forces, lift = solved.forces[stack.id], stack.lifts[0]
        assert isinstance(forces, ColumnForces)
        low, high = np.reshape(lift.outline.bounds, (2, 2))
        side, force = (high - low) * np.eye(2)[(high - low).argmax()], forces.lifts[0].actions.envelope()[1][0, 0]
        ends = stack.frame.to_model([[*(low + high + sign * side) / 2, lift.z[0]] for sign in (-1, 1)])
        on_piers[lift.member.id].append(StretchLoad(ends, float(force), float(force / side.max())))
    return dict(on_piers), dict(on_lintels)


def _note_spanning_floors(wall: WallPanel, solved: SolvedStructure) -> None:
    text = Phrase(
        "These span the openings in walls that are not designed. If lintels carry them, "
        "model those, or set walls.lintels_up_to_mm: {names}.",
        names="",
    )
    half, top = wall.member.thickness_mm / 2, wall.elevation.bounds[3]
    over = shapely.union_all([wall.frame.plan_to_model(shapely.box(a, -half, b, half)) for a, b in wall.openings])
    for floor in (floor for floor in solved.structure.floors if wall.openings and abs(floor.level - top) <= STEP):
        for field in floor.slabs:
            for panel in (p for p in field.panels if field.frame.plan_to_model(p.plan).dwithin(over, GAP)):
                solved.notes.assume(text, panel.member)


def _strips_in(x: Range, edges: Floats) -> Bools:
    middles = (edges[:-1] + edges[1:]) / 2
    return np.asarray((x[0] < middles) & (middles < x[1]))


def _load_on(wall: WallPanel, x: Range, edges: Floats, strips: Effects) -> StretchLoad:
    within = _strips_in(x, edges)
    force = strips.mapped(lambda values: values @ within).envelope()[1]
    peak = (strips.envelope()[1] / np.diff(edges))[within].max()
    ends = wall.frame.to_model([[at, 0, wall.elevation.bounds[1]] for at in x])
    return StretchLoad(ends, float(force), float(peak))
