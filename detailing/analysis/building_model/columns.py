"""A column stack as a row of frame elements."""

from math import ceil

import numpy as np
import shapely

from detailing.analysis.building_model.bodies import Upright, downward
from detailing.analysis.column_ends import FOOT, HEAD, at_foot, lift_at, stiffness_factors
from detailing.analysis.floors.model import cells
from detailing.analysis.hinges import is_rigid
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import modulus, properties, torsion_constant
from detailing.fem.assembly import Elements
from detailing.fem.frame import FrameElements
from detailing.fem.motion import Motion, turning
from detailing.structure.ranges import length
from detailing.structure.system import BeamLine, ColumnStack
from detailing.units import Floats

_SLACK, _IN_A_JOINT = 1e-4, 100.0
_ELEMENTS_UNDER_LOAD, _ELEMENT_IN_WALL = 20, 600.0


class ColumnBody(Upright):
    def __init__(self, stack: ColumnStack, first: int, in_wall: bool, leans: bool, loaded: LoadedStructure) -> None:
        """A column that `leans` is of another material, and leaves the bracing to the concrete beside it."""
        self.stack, self.first, self._weights = stack, first, loaded.loads.weights[stack.id]
        self.levels = np.array([stack.lifts[0].z[0], *(lift.z[1] for lift in stack.lifts)])
        centres = shapely.get_coordinates(shapely.centroid([lift.outline for lift in stack.lifts])).round(2)
        nodes, rigidities, counts = [[*centres[0], self.levels[0]]], [], [0]
        pushed = bool(loaded.loads.horizontal[stack.id])
        factors = stiffness_factors(stack, stack.id in loaded.restraints.cracked)
        for lift, centre, factor in zip(stack.lifts, centres, factors, strict=True):
            count = ceil((lift.z[1] - lift.z[0]) / _ELEMENT_IN_WALL) if in_wall else 1
            embedded = lift.z[0] + _in_ground_beams(stack, loaded) * (lift is stack.lifts[0])
            edges = cells(*lift.z, length(lift.z) / (_ELEMENTS_UNDER_LOAD if pushed else count), tuple(embedded))
            counts.append(len(edges) - 1)
            nodes += [[*centre, z] for z in edges[1:]]
            section, bending = properties(lift.outline), _SLACK if leans and not lift.member.is_member else factor
            own = [section.area, torsion_constant(section), bending * section.i_z, bending * section.i_y]
            stiffer = np.where(edges[1:, None] < np.append([-np.inf] * 2, embedded + 1), _IN_A_JOINT, 1)
            rigidities += list(modulus(lift.member, loaded.code) * stiffer * own)
        self._joints, axes = np.cumsum(counts), stack.frame.axes[[2, 0, 1]]
        self.frame = FrameElements(first, stack.frame.to_model(nodes), axes, np.array(rigidities))
        self.count = self.frame.count

    def elements(self) -> list[Elements]:
        return self.frame.elements()

    def motion(self, points: Floats) -> Motion:
        return self.frame.motion(points)

    def at_joint(self, lift: int, points: Floats) -> Motion:
        """Of points that are rigidly joined to the head of a lift, or to the foot for -1."""
        return self.frame.with_nodes(np.full(len(points), self._joints[lift + 1]), points)

    def at_level(self, number: int) -> Floats:
        return self.frame.nodes[self._joints[number], None]

    def weights(self) -> tuple[Motion, Floats, Floats]:
        """That of each lift acts at its foot."""
        return Motion.of_nodes(self.first + 6 * self._joints[:-1]), self.levels[1:], self._weights

    def load_points(self, points: Floats) -> Floats:
        return np.asarray(self.frame.nodes[self._joints[[lift_at(self.stack, z) + 1 for z in points[:, 2]]]])

    def actions(self, solution: Floats) -> Floats:
        """(cases, lifts, 2, 3), as in `LiftForces`, but without each lift's own weight."""
        sections = self.frame.sections(solution) @ turning(self.frame.axes) @ downward(self.stack.frame.axes).T
        return np.stack([sections[:, self._joints[:-1], FOOT], sections[:, self._joints[1:] - 1, HEAD]], axis=2)

    def resultants(self, solution: Floats) -> Floats:
        foot, head = self.actions(solution).transpose(2, 0, 1, 3)
        return np.concatenate([head[..., :1], (foot - head)[..., 1:] / np.diff(self.levels)[:, None]], axis=2)


def _in_ground_beams(stack: ColumnStack, loaded: LoadedStructure) -> Floats:
    """Along its x and y: how much of its height is cast into a beam at its foot, and so cannot bend."""
    heights = np.zeros(2)
    for line in loaded.resting_on[stack.id]:
        level = loaded.levels[line.id]
        if isinstance(line, BeamLine) and at_foot(stack, level):
            rigid = any(support.part == stack.id and is_rigid(line, support) for support in line.supports)
            depth = min(level - stack.lifts[0].z[0], length(line.pieces[0].outline.bounds[1::2]))
            heights = np.maximum(heights, rigid * depth * ((stack.frame.axes[:2] @ line.frame.axes[0]) ** 2).round())
    return heights
