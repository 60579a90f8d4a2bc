"""From the solution of the building's model to the forces of all its parts, and what it puts on the ground."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from detailing.analysis.building_model.floor_forces import floor_forces
from detailing.analysis.building_model.gravity import Response
from detailing.analysis.building_model.member_forces import Handed, MemberForces
from detailing.analysis.building_model.sliding import sliding_actions
from detailing.analysis.building_model.stability import Stability
from detailing.analysis.combinations import SELF_WEIGHT, Loading
from detailing.analysis.forces import FoundationForces, Outcome, PartForces, SlabForces
from detailing.analysis.ground import Grounded


def recover_forces(
    stability: Stability, response: Response, floor_done: Callable[[], None]
) -> tuple[Outcome, list[Grounded], Loading]:
    """The last is the sum of the soil's reactions."""
    model, loaded, handed = stability.model, stability.model.loaded, list[Handed]()
    parts, unsolved = dict[str, PartForces](), dict[str, str]()
    own_weight = np.array([case == SELF_WEIGHT for case in response.cases], float)
    on_soil = {body.footing.id: body.on_soil(response.solution, own_weight) for body in model.footings}
    for floor in model.floors:
        outcome, passing, bedded = floor_forces(floor, model, response)
        parts |= outcome.forces
        unsolved |= outcome.unsolved
        handed += passing
        on_soil |= {key: np.outer(force, [1, 0, 0]) for key, force in bedded.items()}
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
    for key, sliding in sliding_actions(model, response, on_soil):
        if isinstance(found := parts[key], FoundationForces | SlabForces):
            parts[key] = replace(found, sliding=sliding)
    reactions = sum((actions[:, 0] for actions in on_soil.values()), 0 * own_weight)
    return Outcome(parts, unsolved), list(members.grounded()), dict(zip(response.cases, reactions, strict=True))
