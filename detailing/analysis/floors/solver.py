"""The equations of one floor model, and their solution on supports that do not move."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from detailing.analysis.combinations import SELF_WEIGHT, Case, Loading
from detailing.analysis.floors.load_patterns import share_patterns
from detailing.analysis.floors.model import Body, ColumnHead, Joint, Model, Plate, Rib, Shapes
from detailing.analysis.floors.plate import PlateElements, PlateResult
from detailing.analysis.floors.rib import RibActions, RibElements, RibResult
from detailing.fem.assembly import Elements, assembled
from detailing.fem.cholesky import Factors
from detailing.fem.springs import OPEN
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints

_SLACK_TORSION = threshold("compatibility_torsion_stiffness")
_NEEDED_TWIST = threshold("equilibrium_torsion_twist")
_MECHANISM_SLOPE, _MECHANISM_SINKING = 2.0, 1e4
_TRACE = 1e-16
"""Per mm²: every slope is held this faintly, so that a mechanism moves far instead of making the matrix singular."""
_HELD = 1e-5
"""The same for a mechanism once found. Holding slopes takes no vertical force, so its load still reaches the ground."""
_RIB_ELEMENT = 400.0
_FORK_LENGTH = 50.0
_LIFTING_PASSES = 4


@dataclass(frozen=True, eq=False)
class Solution:
    cases: tuple[Case, ...]
    bodies: tuple[RibResult | PlateResult, ...]
    """Of the ribs and plates, which come before the heads."""
    joints: tuple[Floats, ...]
    """(cases, points, 3): the force and the moments that each hands to its carrier."""
    mechanisms: tuple[int, ...]


class _HeadElements:
    count = 3

    def __init__(self, head: ColumnHead) -> None:
        self.head = head

    def springs(self) -> Floats:
        return self.head.springs

    def slope_weights(self) -> Floats:
        return np.zeros(3)

    probe = slope_weights

    def shapes(self, points: Floats, eccentric: Bools) -> Shapes:
        weights = np.zeros((len(points), 3, 3))
        weights[:, 0, 0], weights[:, 1:, 1:] = 1, self.head.place.gradients
        weights[:, 0, 1:] = self.head.place.to_own(points).round(3) * self.head.eccentric
        return Shapes(np.tile(np.arange(3), (len(points), 1)), weights)

    def bay_centres(self) -> Floats:
        return np.zeros((0, 2))

    def loads(self, patterns: list[str]) -> Loading:
        return {}


_Elements = RibElements | PlateElements | _HeadElements


class System:
    def __init__(self, model: Model, rib_element: float = np.inf) -> None:
        self.model = model
        joints = model.joints
        self.first = np.cumsum([0, *(len(joint.points) for joint in joints)])
        counts = np.diff(self.first)
        self.points = np.concatenate([np.zeros((0, 2)), *(joint.points for joint in joints)])
        self.reach = np.concatenate([np.zeros((0, 2)), *(j.points * 0 if j.reach is None else j.reach for j in joints)])
        self.upper = np.repeat([joint.body for joint in joints], counts)
        self.lower = np.repeat([-1 if joint.carrier is None else joint.carrier for joint in joints], counts)
        self.eccentric = np.repeat([joint.eccentric for joint in joints], counts).astype(bool)
        self.elements = [self._elements(k, body, rib_element) for k, body in enumerate(model.bodies)]
        self.start = np.cumsum([0, *(elements.count for elements in self.elements)])
        self.gaps = self._gaps()
        self.twisted: set[int] = set()
        self.mechanisms: list[int] = []
        self.lifted = np.zeros(len(self.points), bool)

    def _elements(self, number: int, body: Body, longest: float) -> _Elements:
        if isinstance(body, Plate):
            return PlateElements(body)
        if isinstance(body, ColumnHead):
            return _HeadElements(body)
        mine, spread = (self.upper == number) | (self.lower == number), self.reach.any(axis=1)
        joints = body.place.to_own(self.points[mine & ~spread])[:, 0].round(3).tolist()
        return RibElements(body, joints, min(longest, _RIB_ELEMENT) if (mine & spread).any() else longest)

    def _gaps(self) -> sparse.csr_array:
        """Three rows a point: how far the body sinks and slopes there, less its carrier."""
        rows, columns, values = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)], [np.zeros(0)]
        for number, elements in enumerate(self.elements):
            at = np.flatnonzero((self.upper == number) | (self.lower == number))
            if len(at):
                above = self.upper[at] == number
                unknowns, weights = elements.shapes(self.points[at], self.eccentric[at] | above)
                rows.append(np.repeat(3 * at[:, None] + np.arange(3), weights.shape[2]))
                columns.append(np.repeat(self.start[number] + unknowns, 3, axis=0).ravel())
                values.append((weights * np.where(above, 1, -1)[:, None, None]).ravel())
        entries = np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))
        return sparse.csr_array(entries, shape=(3 * len(self.points), self.start[-1]))

    def _twisting(self, number: int) -> float:
        rib = self.model.bodies[number]
        return rib.twisting * (1 if number in self.twisted else _SLACK_TORSION) if isinstance(rib, Rib) else 0

    def joint_springs(self, lifted: Bools) -> sparse.csr_array:
        """The forces at the joints' points from the gaps there."""
        rows, columns, blocks = [np.zeros(0, np.intp)], [np.zeros(0, np.intp)], [np.zeros((0, 3, 3))]
        for joint, first in zip(self.model.joints, self.first, strict=False):
            at = first + np.arange(len(joint.points))
            block = self._blocks(joint, joint.stiffness * np.where(lifted[at], OPEN, 1))
            repeat = len(at) if joint.averaged else 1
            rows.append(np.repeat(at, repeat))
            columns.append(np.tile(at, repeat))
            blocks.append(np.repeat(block / repeat, repeat, axis=0))
        pointers = np.searchsorted(np.concatenate(rows), np.arange(len(self.points) + 1))
        shape = (3 * len(self.points),) * 2
        return sparse.bsr_array((np.concatenate(blocks), np.concatenate(columns), pointers), shape=shape).tocsr()

    def _blocks(self, joint: Joint, stiffness: Floats) -> Floats:
        blocks = stiffness[:, None, None] * np.diag([1.0, 0, 0])
        for direction, ratio in joint.turning:
            blocks[:, 1:, 1:] += np.multiply.outer(ratio * stiffness, np.outer(direction, direction))
        if joint.fork is not None:
            # As stiff as a short length of the rib, so that it clamps nothing while the rib's torsion is slack.
            across = self.model.bodies[joint.fork].place.axes[1]
            blocks[:, 1:, 1:] += np.outer(across, across) * self._twisting(joint.fork) / _FORK_LENGTH
        return blocks

    def matrix(self, springs: sparse.csr_array) -> sparse.csc_array:
        """Without the springs of the heads."""
        blocks, diagonal = [], np.zeros(self.start[-1])
        for number, elements in enumerate(self.elements):
            if isinstance(elements, _HeadElements):
                continue
            held = _HELD if number in self.mechanisms else _TRACE
            self.of(number, diagonal)[:] = elements.springs() + _traces(elements.slope_weights(), held)
            if isinstance(elements, RibElements):
                unknowns, matrices = elements.stiffness(self._twisting(number))
            else:
                unknowns, matrices = elements.unknowns, elements.matrices
            blocks.append(Elements(unknowns + self.start[number], matrices))
        own = assembled(blocks, self.start[-1]) + sparse.diags_array(diagonal)
        return sparse.csc_array(own + self.gaps.T @ springs @ self.gaps)

    def loads(self) -> tuple[tuple[Case, ...], Floats]:
        """The cases, and their nodal loads (unknowns, cases)."""
        centres = [elements.bay_centres() for elements in self.elements]
        patterns = iter(share_patterns(np.concatenate(centres)))
        loadings = [
            elements.loads([f"bay {next(patterns) + 1:02}" for _ in bays])
            for elements, bays in zip(self.elements, centres, strict=True)
        ]
        loaded = {case for loading in loadings for case, load in loading.items() if load.any()}
        cases = tuple(sorted(loaded or {SELF_WEIGHT}))
        loads = np.zeros((self.start[-1], len(cases)))
        for loading, start, end in zip(loadings, self.start, self.start[1:], strict=False):
            for column, case in enumerate(cases):
                if case in loading:
                    loads[start:end, column] = loading[case]
        return cases, loads

    def solve_alone(self, cases: tuple[Case, ...], loads: Floats) -> tuple[Floats, sparse.csr_array]:
        """On supports that stay where they are. Finds where torsion is needed, what lifts, and what is a mechanism."""
        loads = np.column_stack([loads, np.concatenate([elements.probe() for elements in self.elements])])
        lasting = np.array([case.permanent and case.level != "design" for case in cases] + [False])
        heads = [np.full(e.count, e.springs() if isinstance(e, _HeadElements) else 0.0) for e in self.elements]
        standing = np.repeat([joint.outside in ("stands", "lies") for joint in self.model.joints], np.diff(self.first))
        liftings = 0
        while True:
            springs = self.joint_springs(self.lifted | standing.astype(bool))
            matrix = sparse.csc_array(self.matrix(springs) + sparse.diags_array(np.concatenate(heads)))
            solution = Factors(matrix, np.arange(len(loads)) // 3).solve(loads)
            if self.find_torsion(solution) or self._find_mechanisms(solution):
                continue
            liftings += 1
            if liftings > _LIFTING_PASSES or not self._find_lifting(solution @ lasting):
                return solution[:, :-1], springs

    def solve(self, cases: tuple[Case, ...], loads: Floats) -> Solution:
        solution, springs = self.solve_alone(cases, loads)
        return self.solution(cases, solution, springs @ (self.gaps @ solution))

    def of(self, number: int, solution: Floats) -> Floats:
        return solution[self.start[number] : self.start[number + 1]]

    def find_torsion(self, solution: Floats) -> bool:
        ribs = [k for k, body in enumerate(self.model.bodies) if isinstance(body, Rib) and k not in self.twisted]
        found = {k for k in ribs if np.abs(self.of(k, solution)[2::3]).max() > _NEEDED_TWIST}
        # A balcony turns against its slack rib even where another slab keeps that rib from twisting.
        turns = np.abs(self.gaps @ solution).reshape(len(self.points), 3, solution.shape[1])[:, 1:].max(axis=(1, 2))
        for joint, first, last in zip(self.model.joints, self.first, self.first[1:], strict=False):
            if joint.fork in ribs and joint.fork != joint.body and turns[first:last].max() > _NEEDED_TWIST:
                found.add(joint.fork)
        self.twisted.update(found)
        return bool(found)

    def _find_mechanisms(self, solution: Floats) -> bool:
        found = []
        for number, body in enumerate(self.model.bodies):
            if number not in self.mechanisms and not isinstance(body, ColumnHead):
                moved = np.abs(self.of(number, solution)).max(axis=1).reshape(-1, 3).max(axis=0)
                slope = moved[1] if isinstance(body, Rib) else moved[1:].max()
                found += [] if slope < _MECHANISM_SLOPE and moved[0] < _MECHANISM_SINKING else [number]
        self.mechanisms += found
        return bool(found)

    def _find_lifting(self, solution: Floats) -> bool:
        gaps, lifted = (self.gaps @ solution)[::3], np.zeros(len(self.points), bool)
        for joint, first, last in zip(self.model.joints, self.first, self.first[1:], strict=False):
            if joint.lifts is not None and joint.averaged:
                lifted[first:last] = joint.lifts.all() and gaps[first:last].mean() < 0
            elif joint.lifts is not None:
                lifted[first:last] = joint.lifts & (gaps[first:last] < -1e-6)
        changed, self.lifted = bool((lifted != self.lifted).any()), lifted
        return changed

    def solution(self, cases: tuple[Case, ...], solution: Floats, in_joints: Floats) -> Solution:
        forces = in_joints.reshape(len(self.points), 3, len(cases))
        results: list[RibResult | PlateResult] = []
        for number, elements in enumerate(self.elements):
            own = self.of(number, solution)
            if isinstance(elements, RibElements):
                result = elements.result(cases, own, self._actions(number, elements.rib, forces))
                result.torsion[:] *= number in self.twisted
                results.append(result)
            elif isinstance(elements, PlateElements):
                results.append(elements.result(cases, own))
        joints = tuple(np.split(forces.transpose(2, 0, 1), self.first[1:-1], axis=1))
        return Solution(cases, tuple(results), joints[: len(self.model.joints)], tuple(self.mechanisms))

    def _actions(self, number: int, rib: Rib, forces: Floats) -> RibActions:
        at: Ints = np.flatnonzero((self.upper == number) | (self.lower == number))
        above = self.upper[at] == number
        x, y = rib.place.to_own(self.points[at]).round(3).T
        half = np.abs(self.reach[at] @ rib.place.gradients[:, 0]).round(3)
        values = forces[at] * np.where(above, -1, 1)[:, None, None]
        values[:, 1:] = rib.place.gradients.T @ values[:, 1:]
        values[:, 2] += values[:, 0] * (y * (self.eccentric[at] | above))[:, None]
        return RibActions(np.column_stack([x - half, x + half]), values)


def _traces(slope_weights: Floats, held: float) -> Floats:
    springs = held * slope_weights
    springs[::3] = _TRACE * slope_weights[1::3] / _MECHANISM_SINKING**2
    return springs
