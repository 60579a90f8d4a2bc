"""From the solution of the building's model to the forces of all its parts, and what it puts on the ground."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from detailing.analysis.building_model.floor_forces import floor_forces
from detailing.analysis.building_model.footings import FIRM_IN_EARTHQUAKE
from detailing.analysis.building_model.foundation_groups import cast_together, check_overturning, sliding_actions
from detailing.analysis.building_model.gravity import Response
from detailing.analysis.building_model.member_forces import Handed, MemberForces
from detailing.analysis.building_model.stability import Stability
from detailing.analysis.combinations import ON_FIRM_SOIL, SELF_WEIGHT, Loading
from detailing.analysis.forces import FoundationForces, Outcome, PartForces, SlabForces
from detailing.analysis.ground import Grounded


def recover_forces(
    stability: Stability, response: Response, floor_done: Callable[[], None]
) -> tuple[Outcome, list[Grounded], Loading]:
    """The last is the sum of the soil's reactions."""
    model, loaded, handed = stability.model, stability.model.loaded, list[Handed]()
    parts, unsolved = dict[str, PartForces](), dict[str, str]()
    own_weight = np.array([case == SELF_WEIGHT for case in response.cases], float)
    firmer = np.array([[FIRM_IN_EARTHQUAKE if case.name == ON_FIRM_SOIL else 1] for case in response.cases])
    on_soil = {body.footing.id: firmer * body.on_soil(response.solution, own_weight) for body in model.footings}
    for floor in model.floors:
        outcome, passing, bedding = floor_forces(floor, model, response)
        parts |= outcome.forces
        unsolved |= outcome.unsolved
        handed += passing
        on_soil |= {key: np.outer(force, [1, 0, 0]) for key, force in bedding.items()}
        floor_done()
    forces = model.joints.springs.forces(response.solution)
    for link in model.joints.links:
        bears = link.foot is not None and link.carrier not in loaded.spanning
        if bears or link.carrier in loaded.footings:
            reach = link.foot.reach if link.foot else None
            handed.append(Handed(link.source, link.carrier, link.at, reach, link.actions(forces), bears))
        elif not link.carrier and link.source in on_soil:
            on_soil[link.source][:, 1:] += link.actions(forces)[..., :2].sum(axis=1)
    members = MemberForces(stability, response, handed)
    parts.update(members.by_part())
    for bedded in cast_together(model, on_soil):
        check_overturning(bedded, response.cases, handed, on_soil, loaded)
        sliding = sliding_actions(np.sum([on_soil[key] for key in bedded], axis=0), response.cases, loaded.code)
        for key in bedded if sliding else ():
            if isinstance(found := parts[key], FoundationForces | SlabForces):
                parts[key] = replace(found, sliding=sliding)
    reactions = sum((actions[:, 0] for actions in on_soil.values()), 0 * own_weight)
    return Outcome(parts, unsolved), list(members.grounded()), dict(zip(response.cases, reactions, strict=True))
