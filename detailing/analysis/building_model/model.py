"""Builds the building's model from its parts, and assembles its stiffness and its loads."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from scipy import sparse

from detailing.analysis.beam_axes import slab_around
from detailing.analysis.building_model.bodies import Body, Upright, downward
from detailing.analysis.building_model.columns import ColumnBody
from detailing.analysis.building_model.diaphragms import BeamBody, SlabBody, membrane_of
from detailing.analysis.building_model.floors import CondensedFloor, PlacedFloor, has_own_contact, pattern_families
from detailing.analysis.building_model.footings import FootingBody, settles_alike, tied_footings
from detailing.analysis.building_model.joints import Joints
from detailing.analysis.building_model.masonry import MasonryBody
from detailing.analysis.building_model.walls import ShellBody, WallBody, cell_size
from detailing.analysis.combinations import SELF_WEIGHT, Case
from detailing.analysis.feet import feet_of
from detailing.analysis.floors.assembly import Assembly
from detailing.analysis.floors.fingerprint import fingerprint
from detailing.analysis.floors.groups import FloorGroup
from detailing.analysis.floors.model import Plate
from detailing.analysis.stages import LoadedStructure
from detailing.errors import InputError
from detailing.fem.assembly import assembled
from detailing.fem.cholesky import Factors
from detailing.fem.motion import Motion, as_matrix
from detailing.fem.triangles import MembraneElements
from detailing.structure.ranges import merged
from detailing.structure.system import BeamLine, SlabField
from detailing.structure.tolerances import STEP
from detailing.units import Floats

MOST_UNKNOWNS = 1_000_000
_TRACE = 1e-14
"""Of its own stiffness: every unknown is held this faintly, so that a mechanism moves far and can be told."""
BodyT = TypeVar("BodyT", bound=Body)


class BuildingModel:
    def __init__(self, groups: Sequence[FloorGroup], loaded: LoadedStructure, floor_done: Callable[[], None]) -> None:
        self.loaded, self.count = loaded, 0
        self.bodies: dict[str, Body] = {}
        """By the part's id. A beam within a slab has that slab's."""
        self._add_uprights(groups)
        tied, settles = tied_footings(loaded), not settles_alike(loaded)
        self.footings = [
            self._add(footing.id, FootingBody(footing, self.count, footing.id in tied, settles, loaded))
            for footing in loaded.structure.foundations
        ]
        feet = feet_of({key: body.edges for key, body in self.uprights.items() if isinstance(body, WallBody)}, loaded)
        self.levels = np.array([top for _, top in merged(((group.level,) * 2 for group in groups), STEP)])
        self.floors: list[PlacedFloor] = []
        condensed: dict[object, CondensedFloor] = {}
        self._membranes: dict[tuple[CondensedFloor, int], MembraneElements] = {}
        storeys = np.searchsorted(self.levels, [group.level for group in groups])
        for group, storey, family in zip(groups, storeys.tolist(), pattern_families(groups, storeys), strict=True):
            keys = {part.id for part in group.parts}
            assembly = Assembly(group, [foot for foot in feet if foot.seat.part in keys], loaded)
            key = group if has_own_contact(assembly.model) else fingerprint(assembly.model)
            if key not in condensed:
                condensed[key] = CondensedFloor(assembly.model)
            self.floors.append(PlacedFloor(assembly, condensed[key], storey, family))
            floor_done()
        held = [floor for floor in self.floors if self._needs_diaphragm(floor)]
        self._add_diaphragms(held)
        self.joints = joints = Joints(self.bodies, loaded)
        for foot in feet:
            joints.stand(foot)
        joints.join_walls(loaded.structure.walls)
        for floor in held:
            joints.join_floor(floor.assembly.group)
        joints.springs.close(self.count)
        for floor in self.floors:
            floor.attach(as_matrix(self._boundary(floor), self.count))

    def _add(self, key: str, body: BodyT) -> BodyT:
        self.bodies[key] = body
        self.count += body.count
        if self.count > MOST_UNKNOWNS:
            raise InputError(
                f"The model has over {MOST_UNKNOWNS} unknowns. Divide the building at its movement joints."
            )
        return body

    def _add_uprights(self, groups: Sequence[FloorGroup]) -> None:
        loaded, structure = self.loaded, self.loaded.structure
        in_walls = {link.part for wall in structure.walls for link in wall.junctions if link.monolithic or wall.tied}
        in_walls |= {seat.part for wall in structure.walls for seat in wall.seats if seat.beside}
        leaning: set[str] = set()
        for group in groups:
            keys = {support.part for _, support in group.supports if support.kind in ("column", "wall")}
            if any(key in loaded.walls or loaded.parts[key].members[-1].is_member for key in keys):
                leaning |= keys
        self.uprights: dict[str, Upright] = {}
        for stack in structure.columns:
            column = ColumnBody(stack, self.count, stack.id in in_walls, stack.id in leaning, loaded)
            self.uprights[stack.id] = self._add(stack.id, column)
        size = cell_size(structure.walls)
        for wall in structure.walls:
            if wall.member.is_member:
                self.uprights[wall.id] = self._add(wall.id, ShellBody(wall, self.count, size, loaded))
            else:
                self.uprights[wall.id] = self._add(wall.id, MasonryBody(wall, self.count, loaded))

    def _needs_diaphragm(self, floor: PlacedFloor) -> bool:
        pushed = any(self.loaded.loads.horizontal[part.id] for part in floor.assembly.group.parts)
        return pushed or bool(floor.condensed.used.size)

    def _add_diaphragms(self, floors: Sequence[PlacedFloor]) -> None:
        for floor in floors:
            for number, part in enumerate(floor.assembly.group.parts):
                if isinstance(part, SlabField) and isinstance(plate := floor.assembly.bodies[number], Plate):
                    if (floor.condensed, number) not in self._membranes:
                        self._membranes[floor.condensed, number] = membrane_of(plate, part, self.loaded)
                    self._add(part.id, SlabBody(part, self.count, self._membranes[floor.condensed, number]))
        for line in (part for floor in floors for part in floor.assembly.group.parts if isinstance(part, BeamLine)):
            if slab := self.bodies.get(slab_around(line) or ""):
                self.bodies[line.id] = slab
            else:
                self._add(line.id, BeamBody(line, self.count, self.loaded))

    def _boundary(self, floor: PlacedFloor) -> list[tuple[Motion, Floats]]:
        assembly, components = floor.assembly, []
        for head in assembly.heads:
            body, frame = self.bodies[head.part], self.loaded.parts[head.part].frame
            if isinstance(body, ColumnBody):
                motion = body.at_joint(head.node, body.at_level(head.node + 1))
            else:
                motion = body.motion(frame.origin[None])
            components.append((motion, downward(frame.axes)))
        for number in floor.outside:
            motion = self.bodies[assembly.rests[number].carrier].motion(assembly.in_model(number))
            components.append((motion, downward(assembly.frame.axes)))
        return components

    def factorise(self, added: sparse.csc_array) -> Factors:
        """With the bodies and joints as they are now."""
        blocks = [block for body in dict.fromkeys(self.bodies.values()) for block in body.elements()]
        blocks += [block for floor in self.floors for block in floor.elements()]
        matrix = assembled(blocks, self.count) + self.joints.springs.matrix() + added
        diagonal = matrix.diagonal()
        held = sparse.csc_array(matrix + sparse.diags_array(np.where(diagonal > 0, _TRACE * diagonal, 1)))
        nodes = [body.first + np.arange(body.count) // body.per_node for body in dict.fromkeys(self.bodies.values())]
        return Factors(held, np.sort(np.concatenate([np.zeros(0, np.intp), *nodes])))

    def own_weights(self) -> Floats:
        """(unknowns, levels + 1): the weight of the columns, walls and footings that is added before each floor."""
        loads = np.zeros((len(self.levels) + 1, self.count))
        for body in self.uprights.values():
            motion, tops, forces = body.weights()
            stages = np.searchsorted(self.levels + STEP, tops)
            for stage in np.unique(stages):
                motion.add_loads(loads[stage], np.outer(forces * (stages == stage), downward()[0]))
        for footing in self.footings:
            loads[0, footing.first + 2] -= 0 if footing.follows else footing.weight
        return loads.T

    def given_loads(self) -> dict[Case, Floats]:
        """(unknowns,) for each case: all but those own weights, and what the floors' models hold."""
        loads = defaultdict[Case, Floats](lambda: np.zeros(self.count), {SELF_WEIGHT: np.zeros(self.count)})
        for key, body in self.bodies.items():
            for transfer in () if key in self.loaded.spanning else self.loaded.loads.transfers[key]:
                motion = body.motion(body.load_points(transfer.at) if isinstance(body, Upright) else transfer.at)
                for case, values in transfer.loading.items():
                    motion.add_loads(loads[case], values @ downward())
            for at, loading in self.loaded.loads.horizontal[key]:
                motion = body.motion(body.on_concrete(at) if isinstance(body, ShellBody) else at)
                for case, forces in loading.items():
                    motion.add_loads(loads[case], forces @ np.eye(2, 6))
        return loads
