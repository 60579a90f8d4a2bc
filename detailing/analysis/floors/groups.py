"""The beams and slabs that hang together, and so are one floor model."""

from dataclasses import dataclass

from detailing.geometry import Frame
from detailing.structure.plan import groups
from detailing.structure.system import BeamLine, BeamSupport, Contact, SlabField, Structure
from detailing.units import Mm


@dataclass(frozen=True, eq=False)
class FloorGroup:
    frame: Frame
    level: Mm
    parts: tuple[BeamLine | SlabField, ...]
    """Beams first."""

    @property
    def key(self) -> str:
        return self.parts[0].id

    @property
    def supports(self) -> list[tuple[BeamLine | SlabField, BeamSupport | Contact]]:
        return [(part, support) for part in self.parts for support in part.supports]


def floor_groups(structure: Structure) -> list[FloorGroup]:
    """Those that rest on each other, or share a column at one level. From the top down."""
    parts = {part.id: part for floor in structure.floors for part in floor.parts}
    floors = {part.id: floor for floor in structure.floors for part in floor.parts}
    first: dict[object, BeamLine | SlabField] = {}
    links = [
        (part, parts.get(support.part) or first.setdefault((floors[part.id], support.part), part))
        for part in parts.values()
        for support in part.rests_on
        if support.kind == "column" or support.part in parts
    ]
    found = []
    for group in groups(list(parts.values()), links):
        ordered = tuple(sorted(group, key=lambda part: part.kind))
        floor = floors[ordered[-1].id]
        found.append(FloorGroup(floor.frame, floor.level, ordered))
    return found
