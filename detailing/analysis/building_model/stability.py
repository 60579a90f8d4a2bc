"""What holds the building against sway, told by how it moves when its own weight pushes it sideways."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from detailing.analysis.building_model.masonry import MasonryBody
from detailing.analysis.building_model.masses import Masses
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.feet import floors_on
from detailing.analysis.sway_columns import end_restraints
from detailing.fem.cholesky import Factors
from detailing.fem.motion import as_matrix, turning
from detailing.structure.system import ColumnStack, Structure, WallPanel
from detailing.structure.tolerances import HEADROOM
from detailing.thresholds import threshold
from detailing.units import Bools, Floats

CRACKED = threshold("cracked_building_stiffness")
_MOST_SENSITIVITY, _FIRM = threshold("braced_storey_sensitivity"), threshold("negligible_storey_sensitivity")
_FRAME_SHARE = threshold("sway_frame_share")
_MECHANISM = 10.0
_MOST_SHAPES, _POWER_STEPS = 30, 4
_HOLD = 1e8
"""N/mm of what is taken to hold a head."""


class Storey(NamedTuple):
    """One lift of a column, or a wall."""

    part: ColumnStack | WallPanel
    number: int


class Stability:
    """Arrays are (storeys, 2): along the part's own x and y."""

    def __init__(self, model: BuildingModel, masses: Masses) -> None:
        self.model, self.masses, loaded = model, masses, model.loaded
        parts: list[ColumnStack | WallPanel] = [*loaded.structure.columns, *loaded.structure.walls]
        self.storeys = [Storey(part, k) for part in parts for k in range(len(model.uprights[part.id].levels) - 1)]
        self.rows = {(part.id, number): row for row, (part, number) in enumerate(self.storeys)}
        self.axes = np.reshape([part.frame.axes[:2, :2] for part, _ in self.storeys], (-1, 2, 2))
        self.z = np.reshape([model.uprights[part.id].levels[k : k + 2] for part, k in self.storeys], (-1, 2))
        self.heights, self.drift = np.diff(self.z), self._ends(1) - self._ends(0)
        self.floors = np.reshape(self._floors_at_heads(), (-1, 2))
        """The number of the floor that holds each, or a negative one of its own."""
        self.bends = np.array([self._bends(storey) for storey in self.storeys], bool).reshape(-1, 2)
        self.is_column = np.array([[part.kind == "column"] * 2 for part, _ in self.storeys], bool).reshape(-1, 2)
        self.held_outside, self.mechanisms, self.sways = np.zeros((3, *self.floors.shape), bool)
        self.sensitivity, self.leaning = np.zeros(self.floors.shape), np.ones(self.floors.shape)
        """θ = N·Δ / (V·h) of the cracked building; and as in `LiftForces`."""
        self.thrust = np.zeros((len(self.storeys), 1))
        self.growth = 0.0
        """The inverse of the cracked building's buckling factor, without what sways."""
        self._settings = loaded.building.settings.stability
        self.masonry = [body for body in model.uprights.values() if isinstance(body, MasonryBody)]
        no_concrete = not any(wall.member.is_member for wall in loaded.structure.walls)
        self._let_masonry_brace(no_concrete if self._settings.masonry_braces is None else self._settings.masonry_braces)

    def _ends(self, end: int, raised: Floats | float = 0.0) -> sparse.csr_array:
        rows = []
        for (part, number), rise in zip(self.storeys, np.broadcast_to(raised, len(self.storeys)), strict=True):
            body = self.model.uprights[part.id]
            points = body.at_level(number + end) + np.array([0, 0, rise])
            rows.append((body.motion(points).mean(), turning(part.frame.axes)[:2]))
        return as_matrix(rows, self.model.count)

    def _floors_at_heads(self) -> list[int]:
        """Where several meet, the one with a slab."""
        floors, numbers = self.model.floors, dict[object, int]()
        for number in sorted(range(len(floors)), key=lambda k: floors[k].assembly.group.parts[-1].kind):
            assembly = floors[number].assembly
            numbers |= dict.fromkeys([*assembly.numbers, *((head.part, head.node) for head in assembly.heads)], number)
        found = []
        for row, (part, number) in enumerate(self.storeys):
            if isinstance(part, WallPanel):
                found += [next((numbers[floor.id] for floor in floors_on(part, self.model.loaded)), -1 - row)] * 2
            else:
                found += [numbers.get((part.id, part.free_stretch(number, way)[1]), -1 - row) for way in (0, 1)]
        return found

    def _bends(self, storey: Storey) -> list[bool]:
        """Whether it is concrete that would resist sway by bending, as a frame does."""
        part, number = storey
        if isinstance(part, WallPanel):
            return [False, part.member.is_member and not part.member.precast]
        fixed = (max(end_restraints(part, number, way, self.model.loaded)) > 0 for way in (0, 1))
        return [part.lifts[number].member.is_member and held for held in fixed]

    def _let_masonry_brace(self, braces: bool) -> None:
        for body in self.masonry:
            body.braces = braces

    def added_stiffness(self) -> sparse.csc_array:
        """A mechanism is tied to its own foot, so that what pushes it still reaches the storey below."""
        at_floors = self.drift
        if self.held_outside.any():
            levels = np.array([floor.assembly.group.level for floor in self.model.floors])
            rises = levels[self.floors.max(axis=1).clip(0)] - self.z[:, 1]
            at_floors = self._ends(1, np.where((rises > 0) & (rises < HEADROOM), rises, 0))
        ties = (at_floors, self.held_outside), (self.drift, self.mechanisms)
        first, second = (rows.T @ sparse.diags_array(_HOLD * held.ravel()) @ rows for rows, held in ties)
        return sparse.csc_array(first + second)

    def drifts(self, solution: Floats) -> Floats:
        """(storeys, 2, cases)."""
        return np.asarray((self.drift @ solution).reshape(len(self.storeys), 2, solution.shape[1]))

    def adapt(self, factors: Factors, design: Floats) -> bool:
        """`design` (unknowns,) is the solution under all design loads. Returns whether more must hold the building."""
        if not self.storeys:
            return False
        self._measure(factors, design)
        masonry = [self.rows[body.wall.id, 0] for body in self.masonry if not body.braces]
        loose = (self.sways | (self.sensitivity > _FIRM)) & (self.floors >= 0)
        if self._settings.masonry_braces is None and loose[masonry, 0].any():
            self._let_masonry_brace(True)
            return True
        held = [[False, isinstance(p, WallPanel) and p.member.options.walls.head == "held"] for p, _ in self.storeys]
        stated = self.sways & (self.floors >= 0) & ~self.held_outside & (np.array(held) | bool(self._settings.braced))
        if stated.any():
            self.held_outside |= stated
            return True
        found = (self.sensitivity > _MECHANISM) & ~self.mechanisms
        self.mechanisms |= found
        return bool(found.any())

    def _measure(self, factors: Factors, design: Floats) -> None:
        weights = self.masses.weights.total().clip(0)
        pushed = factors.solve(self.masses.loads(np.eye(2)[:, None] * weights[:, None]))
        both = np.column_stack([design, pushed])
        resultants = np.concatenate([body.resultants(both) for body in self.model.uprights.values()], axis=1)
        self.thrust = resultants[0, :, :1].clip(0)
        slopes = (self.drifts(pushed) * self.axes).sum(axis=2) / self.heights
        self.sensitivity = np.abs(self._over_free_lengths(slopes)) / CRACKED
        # For each floor, as tensors in plan: the shear that is carried by bending, and the load on what bends.
        shears, loads, count = resultants[1:, :, 1:].transpose(1, 2, 0), np.zeros((2, *self.floors.shape)), 0
        _, floor = np.unique(self.floors, return_inverse=True)
        floor, count = floor.reshape(self.floors.shape), floor.max(initial=0) + 1
        top = self._is_last()
        for total, vectors in zip(loads, (shears, self.thrust[..., None] * self.axes), strict=True):
            tensors = np.zeros((count, 2, 2))
            np.add.at(tensors, floor, (self.bends & top)[..., None, None] * self.axes[..., None] * vectors[:, :, None])
            total[:] = np.einsum("swi,swij,swj->sw", self.axes, tensors[floor], self.axes)
        whole = np.bincount(floor.ravel(), (self.thrust * top).ravel(), count)[floor] / np.where(self.floors < 0, 1, 2)
        framed = (loads[0] > _FRAME_SHARE * whole) | ((self.floors < 0) & self.bends)
        self.sways = self._without_walled(framed) | (self.sensitivity > _MOST_SENSITIVITY)
        self._find_local_buckling(factors)
        self.leaning = np.where(self.sways, np.minimum(loads[0], whole) / loads[1].clip(1), 1).clip(1).round(2)

    def geometric_stiffness(self) -> Floats:
        """N / h of the storeys whose second order the model carries, as a column."""
        return np.asarray((self.braced() & ~self.sways) * self.thrust / self.heights).reshape(-1, 1)

    def _find_local_buckling(self, factors: Factors) -> None:
        """An even push can miss a shape in which a few parts buckle together. Power iteration finds the worst."""
        for _ in range(_MOST_SHAPES):
            roots = np.sqrt(self.geometric_stiffness() / CRACKED)
            shape, self.growth = (roots > 0) * np.cos(np.arange(roots.size))[:, None], 0.0
            for _ in range(_POWER_STEPS * bool(shape.any())):
                shape = roots * (self.drift @ factors.solve(self.drift.T @ (roots * shape / np.linalg.norm(shape))))
                self.growth = float(np.linalg.norm(shape))
            if self.growth <= _MOST_SENSITIVITY:
                return
            buckling = (np.abs(shape) > 0.2 * np.abs(shape).max()).reshape(-1, 2)
            self.sensitivity[buckling] = np.maximum(self.sensitivity[buckling], self.growth)
            self.sways |= buckling
        self.sensitivity, self.growth = self.sensitivity.clip(min(self.growth, _MECHANISM)), 0.0
        self.sways[:] = True

    def _is_last(self) -> Bools:
        """Whether it ends at the level that holds it."""
        return np.reshape(
            [
                isinstance(part, WallPanel) or part.free_stretch(number, way)[1] == number
                for part, number in self.storeys
                for way in (0, 1)
            ],
            (-1, 2),
        )

    def _over_free_lengths(self, slopes: Floats) -> Floats:
        means = slopes.copy()
        for row, (part, number) in enumerate(self.storeys):
            for way in (0, 1) if isinstance(part, ColumnStack) and part.lifts[number].free_length else ():
                assert isinstance(part, ColumnStack)
                first, last = part.free_stretch(number, way)
                rows = slice(row + first - number, row + last - number + 1)
                means[row, way] = np.average(slopes[rows, way], weights=self.heights[rows, 0])
        return means

    def _without_walled(self, framed: Bools) -> Bools:
        """High up, frames hold back the walls that lean on them. The walls still brace, if they do so lower down."""
        framed, under = framed.copy(), defaultdict[int, list[int]](list)
        for row, (part, _) in enumerate(self.storeys):
            if isinstance(part, WallPanel) and part.member.is_member:
                under[int(self.floors[row, 0])].append(row)
        for floor, rows in sorted(under.items(), key=lambda item: self.z[item[1][0], 1]):
            for row in rows if floor >= 0 and framed[self.floors == floor].any() else ():
                seats = [self.rows.get((key, 0)) for key in self.storeys[row].part.carriers]
                lower = [k for k in seats if k is not None and not self.is_column[k, 0] and self.floors[k, 0] >= 0]
                if any(abs(self.axes[k, 0] @ self.axes[row, 0]) > 0.9 and not framed[k, 0] for k in lower):
                    framed &= (self.floors != floor) | (np.abs(self.axes @ self.axes[row, 0]) < 0.7)
        return framed

    def braced(self) -> Bools:
        """A pinned column is braced by whatever it leans on."""
        if self._settings.braced is not None:
            return (self.floors >= 0) & self._settings.braced
        return np.asarray((self.floors >= 0) & ~self.mechanisms & (~self.sways | (self.is_column & ~self.bends)))

    def too_flexible(self) -> Bools:
        return np.asarray(self.sensitivity > _MOST_SENSITIVITY)

    def structure(self) -> Structure:
        """With what is braced. A single member is so where the settings say it."""
        structure, braced = self.model.loaded.structure, self.braced().tolist()

        def flags(part: ColumnStack | WallPanel, number: int) -> tuple[bool, bool]:
            single = bool(self._settings.braced) and any(seat.kind == "bearing" for seat in part.rests_on)
            x, y = braced[self.rows[part.id, number]]
            return x or single, y or single

        columns = [
            replace(stack, lifts=tuple(replace(lift, braced=flags(stack, k)) for k, lift in enumerate(stack.lifts)))
            for stack in structure.columns
        ]
        walls = [replace(wall, braced=flags(wall, 0)[1]) for wall in structure.walls]
        return replace(structure, columns=tuple(columns), walls=tuple(walls))
