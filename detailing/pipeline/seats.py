"""What lies on corbels and ledges, for the parts that have any."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import shapely

from detailing.analysis.forces import BeamForces, Forces, SlabForces
from detailing.members.kinds import kind_of
from detailing.members.shaping import shaping_of
from detailing.members.task import Seated, Task
from detailing.structure.ranges import shifted
from detailing.structure.system import BeamLine, BeamSupport, Contact, Part, SlabField, Structure


def with_seats(tasks: Mapping[str, Task[Any, Any]], structure: Structure, forces: Forces) -> dict[str, Task[Any, Any]]:
    """Each also gets the concrete of its corbels or steps."""
    carriers = {key: task.part for key, task in tasks.items() if _has_seats(task.part)}
    loads = defaultdict[str, list[Seated]](list)
    for part in (part for floor in structure.floors if carriers for part in floor.parts):
        for key, plan, z, force in _bearings(part, forces, carriers):
            frame = carriers[key].frame
            own = z[0] - frame.origin[2], z[1] - frame.origin[2]
            loads[key].append(Seated(frame.plan_to_local(part.frame.plan_to_model(plan)), own, force))
    for task in tasks.values() if carriers else ():
        for key, one in kind_of(task.part).bearings(task.part, task.forces):
            if key in carriers:
                frame = carriers[key].frame
                loads[key].append(Seated(frame.plan_to_local(one.plan), shifted(one.z, -frame.origin[2]), one.force))
    seated = dict(tasks)
    for key, part in carriers.items():
        added = [prism.to_local(part.frame) for member in part.members for prism in member.attached()]
        seated[key] = replace(tasks[key], seated=tuple(loads[key]), concrete=(*tasks[key].concrete, *added))
    for key, task in seated.items():
        if added := shaping_of(task).more_concrete():
            seated[key] = replace(task, concrete=(*task.concrete, *added))
    return seated


def _has_seats(part: Part) -> bool:
    pieces = part.pieces if isinstance(part, BeamLine) else ()
    return any(piece.outline.area < 0.98 * piece.outline.envelope.area for piece in pieces) or any(
        member.attached() for member in part.members
    )


def _bearings(
    part: BeamLine | SlabField, forces: Forces, carriers: Mapping[str, Part]
) -> Iterator[tuple[str, shapely.Polygon, tuple[float, float], float]]:
    """The carrier, the plan in the part's frame, the part's levels in the model, and the greatest design force."""
    own = forces.parts.get(part.id)
    supports: Sequence[BeamSupport | Contact] = part.supports
    loose = [k for k, support in enumerate(supports) if support.part in carriers and not support.monolithic]
    if not loose or not isinstance(own, BeamForces | SlabForces):
        return
    reactions = own.reactions.envelope()[1].reshape(len(part.supports), -1)[:, 0].tolist()
    for k in loose:
        if isinstance(part, SlabField):
            contact = part.supports[k]
            panel = min(part.panels, key=lambda panel: panel.plan.distance(contact.plan))
            yield contact.part, contact.plan, panel.z, reactions[k]
        else:
            support = part.supports[k]
            right, bottom, left, top = part.piece_at(support.axis).outline.bounds
            plan = shapely.box(support.x[0], max(support.y[0], right), support.x[1], min(support.y[1], left))
            level = float(part.frame.to_model([support.axis, 0, 0])[2])
            yield support.part, plan, (level + bottom, level + top), reactions[k]
