"""A slab that no bars would save, and the same slab made thicker."""

from dataclasses import replace

import numpy as np

from detailing.checks.builder import resisted
from detailing.members.common.limits_of_help import ABSURD, deepened_forces, hopeless, wrong_system
from detailing.members.interface import Deepening
from detailing.members.slab.context import context_of
from detailing.members.slab.deflection import deflection_checks
from detailing.members.slab.places import Found, where, worst_by_panel
from detailing.members.slab.plates import SlabTask
from detailing.members.slab.serviceability import Serviceability
from detailing.phrases import Phrase
from detailing.results.findings import Findings
from detailing.structure.system import SlabField
from detailing.thresholds import threshold
from detailing.units import Mm

_SUSPECT = 1 / 600  # of the span: with less elastic deflection, a slab keeps its bars and is told a thickness


def beyond_help(task: SlabTask) -> list[Findings]:
    """Nothing unless that is true of every slab of the field, and the bars are the product's to pick."""
    if any(panel.member.bars.model_fields_set for panel in task.part.panels):
        return []
    service = context_of(task).service
    slab = service.slab
    sags = service.elastic.magnitude("characteristic")
    checks = list(_with_most_steel(service, bool((sags > _SUSPECT * slab.spans.length).any())))
    ids, found = np.array([panel.member.id for panel in task.part.panels]), []
    for member in task.part.members:
        absurd = sags[(ids[service.panels] == member.id) & (sags > ABSURD * slab.spans.length)]
        own = (check for panel, check in checks if ids[panel] == member.id)
        found.append(wrong_system(member.id, absurd.max()) if len(absurd) else hopeless(member.id, own))
    return [one for one in found if one] if all(found) else []


def _with_most_steel(service: Serviceability, sags: bool) -> Found:
    slab = service.slab
    d = np.broadcast_to(slab.h - slab.basis.cover, slab.checked.shape)
    most = slab.maximum_steel(d)
    for face, title in enumerate((Phrase("Bending, bottom"), Phrase("Bending, top"))):
        cells = np.broadcast_to(slab.overloaded, d.shape[1:])
        at, moments = np.argwhere(cells), slab.design_moments[face][cells]
        rule = slab.unit_width(cells, most[face][cells], d[face][cells]).bending()
        for panel, worst in worst_by_panel(slab.panel[at[:, 1], at[:, 2]], moments / rule.value):
            yield (
                panel,
                resisted(title, moments[worst], rule.at(worst), "kNm/m", where(slab, slab.place(tuple(at[worst])))),
            )
    if sags:
        yield from deflection_checks(slab, most, d, service)


def _depths(field: SlabField) -> dict[str, Mm]:
    return {panel.member.id: panel.z[1] - panel.z[0] for panel in field.panels}


def _thickened(task: SlabTask, by: Mm) -> SlabTask:
    field, thickest = task.part, max(_depths(task.part).values())
    weight = by * sum(panel.plan.area * panel.member.unit_weight for panel in field.panels)
    panels = tuple(replace(panel, z=(panel.z[0] - by, panel.z[1])) for panel in field.panels)
    forces = deepened_forces(task.forces, weight * (not field.on_ground), (1 + by / thickest) ** 3)
    return replace(task, part=replace(field, panels=panels), forces=forces, concrete=())


def _advice(h: Mm) -> Phrase:
    return Phrase("Make the slab about {h:.0f} mm thick.", h=h)


DEEPENING = Deepening(_depths, _thickened, 10, _advice, threshold("lavish_slab_steel"))
