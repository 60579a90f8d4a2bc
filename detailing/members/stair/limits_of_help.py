"""A stair that no bars would save on hinged supports."""

from detailing.members.stair.stations import StairTask, stations_of
from detailing.members.surface.unit_width import UnitWidth
from detailing.phrases import Phrase
from detailing.results.findings import Findings
from detailing.structure.stairs.strips import strips_of


def beyond_help(task: StairTask) -> list[Findings]:
    """Folded and cast in at both ends, it may still stand by its thrust, so its failure would prove nothing."""
    stations, basis = stations_of(task), task.basis
    d = (stations.h - basis.cover).clip(1)
    most = UnitWidth(basis, stations.h, basis.code.bending.max_steel(stations.h).value, d).bending().value
    for number, strip in enumerate(strips_of(task.part)):
        held = all((support := strip.support_at(end)) and support.monolithic for end in (0, 1))
        rows = (stations.strip == number) & stations.checked
        if held and len({span.faces[0].slope for span in strip.spans}) > 1 and (stations.moment > most)[:, rows].any():
            reason = Phrase(
                "It is too thin to span on hinges. It could stand only as a folded plate, whose thrust is not "
                "designed. Thicken it, or give the landing a beam."
            )
            return [Findings(member.id, (), cannot_design=reason) for member in task.part.members]
    return []
