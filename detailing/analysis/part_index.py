"""The parts of a structure by their ids, and how they rest on each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from detailing.analysis.notes import Notes
from detailing.analysis.stiffness import BeamStiffness, beam_stiffness, slopes
from detailing.codes import DesignCode
from detailing.model import Building
from detailing.structure.system import BeamLine, ColumnStack, Foundation, Part, SlabField, Structure, WallPanel
from detailing.units import Floats, Mm


@dataclass(frozen=True, eq=False)
class PartIndex:
    building: Building
    structure: Structure
    code: DesignCode
    parts: Mapping[str, Part]
    beams: Mapping[str, BeamLine]
    slabs: Mapping[str, SlabField]
    columns: Mapping[str, ColumnStack]
    walls: Mapping[str, WallPanel]
    footings: Mapping[str, Foundation]
    spanning: Mapping[str, BeamLine | SlabField]
    """The beams and the slabs."""
    levels: Mapping[str, Mm]
    """Of those."""
    resting_on: Mapping[str, Sequence[BeamLine | SlabField]]
    homes: Mapping[str, Sequence[Part]]
    """The parts of each element, by its id."""
    stiffness: Mapping[str, BeamStiffness]
    notes: Notes

    @classmethod
    def of(cls, building: Building, structure: Structure, code: DesignCode) -> Self:
        parts, floors = {part.id: part for part in structure.parts}, structure.floors
        beams = {line.id: line for floor in floors for line in floor.beams}
        spanning = {part.id: part for floor in floors for part in floor.parts}
        resting_on: dict[str, list[BeamLine | SlabField]] = {key: [] for key in parts}
        for one in spanning.values():
            for link in one.rests_on:
                resting_on.setdefault(link.part, []).append(one)
        homes: dict[str, list[Part]] = {}
        for part in parts.values():
            for member in part.members:
                homes.setdefault(member.id, []).append(part)
        return cls(
            building,
            structure,
            code,
            parts,
            beams,
            slabs={field.id: field for floor in floors for field in floor.slabs},
            columns={stack.id: stack for stack in structure.columns},
            walls={wall.id: wall for wall in structure.walls},
            footings={footing.id: footing for footing in structure.foundations},
            spanning=spanning,
            levels={part.id: floor.level for floor in floors for part in floor.parts},
            resting_on=resting_on,
            homes=homes,
            stiffness={key: beam_stiffness(line, code) for key, line in beams.items()},
            notes=Notes(homes),
        )

    def on_floor(self, key: str, points: Floats) -> Floats:
        """(n, 3): these points of the model's plan, at the level of a beam or slab."""
        line, z = self.beams.get(key), np.full(len(points), self.levels[key])
        if line and slopes(line):
            along = line.frame.axes[0]
            z = line.frame.origin[2] + (points - line.frame.origin[:2]) @ along[:2] * along[2] / (along[:2] @ along[:2])
        return np.column_stack([points, z])
