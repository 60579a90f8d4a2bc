"""The analysis of a whole building: its loads are gathered, and one model carries them to the ground."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

from detailing.analysis.applicability.missing_forces import mark_missing_forces
from detailing.analysis.building_model.findings import model_shape, note_stability
from detailing.analysis.building_model.gravity import solve_gravity
from detailing.analysis.building_model.lift_off import with_lift_off
from detailing.analysis.building_model.masses import Masses
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.building_model.recovery import recover_forces
from detailing.analysis.building_model.second_order import sway_response
from detailing.analysis.building_model.stability import Stability
from detailing.analysis.column_restraint import plan_restraints
from detailing.analysis.floating import floating_checks
from detailing.analysis.floors.groups import floor_groups
from detailing.analysis.floors.strip import solve_strip
from detailing.analysis.forces import Forces, Outcome
from detailing.analysis.ground import base_reactions, design_totals, foundation_loads
from detailing.analysis.lateral.response import lateral_response
from detailing.analysis.loads.gather import gather_loads
from detailing.analysis.part_index import PartIndex
from detailing.analysis.piers import report_piers
from detailing.analysis.stages import LoadedStructure, SolvedStructure
from detailing.analysis.storey_reduction import reduce_for_storeys
from detailing.analysis.undesigned import with_firm_supports
from detailing.codes import DesignCode
from detailing.model import Building
from detailing.structure.system import Structure

_WHOLE_STEPS = 4
"""Besides two for each floor: joining the bodies, gravity, the lateral actions, and the upright members' forces."""


def analyse(
    building: Building, structure: Structure, code: DesignCode, progress: Callable[[int, int], None] | None = None
) -> Forces:
    """`building` has had its settings applied. `progress` is told the steps done, and the steps in all."""
    index, groups = PartIndex.of(building, structure, code), floor_groups(structure)
    loads, stairs = gather_loads(index)
    loaded = LoadedStructure(**vars(index), loads=loads, restraints=plan_restraints(groups, index))
    strips = {
        key: solve_strip(field, strip, loaded)
        for key, field in index.slabs.items()
        if (strip := field.panels[0].member.strip)
    }
    modelled, done = [group for group in groups if group.key not in strips], count(1)

    def step() -> None:
        if progress:
            progress(next(done), 2 * len(modelled) + _WHOLE_STEPS)

    model = BuildingModel(modelled, loaded, step)
    stability = Stability(model, Masses(model))
    step()
    response, factors = solve_gravity(model, stability)
    response = with_lift_off(response, model, factors)
    step()
    response = response.plus(sway_response(response, stability, factors))
    response, lateral = lateral_response(response, stability, factors)
    step()
    whole, grounded, on_soil = recover_forces(stability, response, step)
    step()

    solved = _solved(loaded, [stairs, *(outcome for outcome, _ in strips.values()), whole])
    piers, lintels = report_piers(solved)
    mark_missing_forces(solved)
    note_stability(stability, response)

    grounded = [*(one for _, own in strips.values() for one in own), *grounded]
    below = [loads.straight_to_soil, on_soil, *(one.forces() for one in grounded if not one.carrier)]
    applied, reactions = design_totals([[loads.applied], below], code)
    parts = {key: solved.forces[key] for key in index.parts if key in solved.forces and key not in solved.unsolved}
    return Forces(
        parts,
        solved.unsolved,
        base=tuple(base_reactions(grounded, index)),
        applied=applied,
        reactions=reactions,
        assumptions=index.notes.assumptions(),
        uplift=index.notes.uplift,
        hold_down=index.notes.hold_down,
        unchecked={key: reason for key, reason in index.notes.withheld.items() if key in parts},
        notes=index.notes.remarks(),
        piers=piers,
        lintels=lintels,
        foundation_loads=foundation_loads(grounded, index),
        structure=stability.structure(),
        model=model_shape(model, response),
        lateral=lateral,
        at_supports=tuple(index.notes.checks),
        floating=tuple(floating_checks(solved)),
    )


def _solved(loaded: LoadedStructure, outcomes: list[Outcome]) -> SolvedStructure:
    forces = {key: found for outcome in outcomes for key, found in outcome.forces.items()}
    unsolved = {key: reason for outcome in outcomes for key, reason in outcome.unsolved.items()}
    solved = SolvedStructure(**vars(loaded), forces=forces, unsolved=unsolved)
    return replace(solved, forces={**forces, **reduce_for_storeys(solved), **with_firm_supports(solved)})
