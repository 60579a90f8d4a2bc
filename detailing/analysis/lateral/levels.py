"""The building as a few levels that sway, each with two movements and a turn. All is in the building's own axes."""

from collections.abc import Sequence
from itertools import combinations, compress

import numpy as np
import shapely
from scipy import sparse

from detailing.analysis.building_model.masses import Masses
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.part_index import PartIndex
from detailing.fem.nearest import tree_of
from detailing.structure.plan import groups
from detailing.structure.system import Part
from detailing.structure.tolerances import STEP
from detailing.thresholds import threshold
from detailing.units import METRE, Bools, Floats, Ints

ADJOINING = threshold("adjoining_levels_gap")
_FRAME_SPACING = threshold("widest_frame_spacing")
_SMALLEST, _SMALLEST_SHARE = threshold("smallest_level") * METRE**2, threshold("smallest_level_share")
_APART = np.array([1, 1, 100, 1e12])
"""Weights of x, y, z and the block in the distance from a mass to its level."""
_Floor = list[Part]


def swaying_floors(model: BuildingModel) -> list[_Floor]:
    """Slabs on walls or columns, and bare beams on columns."""
    found = []
    for group in (floor.assembly.group for floor in model.floors):
        parts: _Floor = [part for part in group.parts if not part.on_ground and part.id in model.bodies]
        kinds = {link.kind for part in parts for link in part.rests_on}
        if "column" in kinds or ("wall" in kinds and parts[-1].kind == "slab"):
            found.append(parts)
    return found


class Levels:
    """Arrays are (levels, ...), from the bottom up."""

    def __init__(self, floors: Sequence[_Floor], masses: Masses, index: PartIndex) -> None:
        self._masses, self._index, self.frame = masses, index, index.structure.frame
        self.floors, self.block_of = _grouped(floors, index)
        self.count = len(self.floors)
        self.block = np.array([self.block_of[floor[0].id] for floor in self.floors])
        self.z = np.array([max(index.levels[part.id] for part in floor) for floor in self.floors])
        self.plans = np.array([_hull(floor, index) for floor in self.floors])
        self.sizes = np.diff(shapely.bounds(self.plans).reshape(-1, 2, 2), axis=1)[:, 0]

        keys, each = np.unique(masses.parts, return_inverse=True)
        own = {part.id: number for number, floor in enumerate(self.floors) for part in floor}
        self._on_floor = np.array([own.get(key, -1) for key in keys])[each]
        blocks = np.array([self.block_of.get(key, -1) for key in keys])[each]
        self._at = np.column_stack([self.frame.to_local(masses.at).round(1), blocks])
        feet = np.zeros(len(blocks), bool)
        for number, key in enumerate(keys):
            part = index.parts[key]
            if part.kind in ("column", "wall") and any(carrier not in self.block_of for carrier in part.carriers):
                feet |= (each == number) & (self._at[:, 2] < self._at[each == number, 2].min() + 1)
        self._holders = np.flatnonzero((self._on_floor >= 0) | feet | (blocks < 0))
        self._feet = [self._feet_under(number, feet) for number in range(self.count)]
        self.below = np.array([self._below(number, bool(len(self._feet[number]))) for number in range(self.count)])
        """The level that each stands on, or -1."""
        self.carries = np.eye(self.count)
        """1 where the first level's storey carries the second."""
        for number in np.flatnonzero(self.below >= 0).tolist():
            self.carries[:, number] += self.carries[:, self.below[number]]
        self._feet = [rows if below < 0 else rows[:0] for rows, below in zip(self._feet, self.below, strict=True)]
        lowest = [self._at[rows, 2].min(initial=z - STEP) for rows, z in zip(self._feet, self.z, strict=True)]
        self.heights = self.z - np.where(self.below < 0, lowest, self.z[self.below])
        self._weigh()

    def _below(self, number: int, founded: bool) -> int:
        """The highest that lies under about half of it; else the ground, or the nearest if nothing stands there."""
        lower = np.flatnonzero((self.block == self.block[number]) & (self.z < self.z[number] - STEP))
        plan = self.plans[number]
        under = lower[shapely.area(shapely.intersection(self.plans[lower], plan)) > 0.45 * plan.area]
        if len(under) or founded or not len(lower):
            return int(under.max(initial=-1))
        return int(lower[::-1][shapely.distance(self.plans[lower[::-1]], plan).round().argmin()])

    def _feet_under(self, number: int, feet: Bools) -> Ints:
        rows = np.flatnonzero(feet & (self._at[:, 3] == self.block[number]))
        return np.asarray(rows[shapely.dwithin(self.plans[number], shapely.points(self._at[rows, :2]), ADJOINING)])

    def envelopes(self) -> list[shapely.Polygon]:
        """The plan of each storey, with the walls and columns that pass it on their way to a floor above."""
        walls = [(wall, wall.elevation.bounds[1::2]) for wall in self._index.structure.walls]
        uprights = [
            *walls,
            *((one, (one.lifts[0].z[0], one.lifts[-1].z[1])) for one in self._index.structure.columns),
        ]
        plans = np.array([self.frame.plan_to_local(part.footprint) for part, _ in uprights])
        z, blocks = np.array([z for _, z in uprights]), np.array([self.block_of[part.id] for part, _ in uprights])
        found = []
        for number, middle in enumerate(self.z - self.heights / 2):
            passing = plans[(blocks == self.block[number]) & (z[:, 0] < middle) & (z[:, 1] > self.z[number] + STEP)]
            above = shapely.union_all(self.plans[self.carries[number] > 0])
            own = [self.plans[number], *passing[shapely.intersects(passing, above)]]
            found.append(shapely.GeometryCollection(own).convex_hull)
        return found

    def nearest(self, at: Floats) -> Ints:
        """The level of points (n, 4) with their blocks; -1 where the ground is nearer."""
        found = self._on_floor[self._holders[tree_of(self._at[self._holders] * _APART).query(at * _APART)[1]]]
        return np.asarray(found)

    def _weigh(self) -> None:
        code, weights = self._index.code, self._masses.weights.total("quasi_permanent")
        more = max(code.earthquake.least_snow_share - code.actions.psi("snow")[2], 0)
        snow = (values for case, values in self._masses.loading.items() if case[:2] == ("snow", "characteristic"))
        # The trace keeps a weightless floor from having no centre.
        weights = (weights + more * sum(snow)).clip(0) + 1e-3
        owner = np.where(self._on_floor >= 0, self._on_floor, self.nearest(self._at))
        self.weights, self.centres, self.radii = np.zeros(self.count), np.zeros((self.count, 2)), np.zeros(self.count)
        """The radii are those of gyration."""
        rows, values = [], []
        for number in range(self.count):
            at, own = self._at[owner == number, :2], weights[owner == number]
            self.weights[number], self.centres[number] = own.sum(), np.average(at, 0, own)
            self.radii[number] = np.sqrt(np.average(((at - self.centres[number]) ** 2).sum(axis=1), 0, own) + 1)
            rows.append(points := np.flatnonzero(self._on_floor == number))
            values.append(_spread(self._at[points, :2], weights[points], self.centres[number]))
        for number, feet in enumerate(self._feet):
            rows.append(feet)
            values.append(_spread(self._at[feet, :2], weights[feet], self.centres[number]))
        in_model: Floats = np.concatenate(values) @ self.frame.axes[:2, :2]
        row = 2 * np.concatenate(rows)[:, None, None] + np.arange(2)
        column = 3 * np.repeat(np.arange(len(rows)), list(map(len, rows)))[:, None, None] + np.arange(3)[:, None]
        row, column = (index.ravel() for index in np.broadcast_arrays(row, column))
        self._patterns = sparse.csr_array((in_model.ravel(), (row, column)), shape=(2 * len(weights), 6 * self.count))

    def loads(self, pushes: Floats, at_feet: Floats | None = None) -> Floats:
        """(unknowns, cases), from the forces and the torque (cases, levels, 3) at the centres of mass.

        Those `at_feet` act where the walls and columns of the lowest storeys stand.
        """
        both = np.concatenate([pushes, 0 * pushes if at_feet is None else at_feet], axis=1).reshape(len(pushes), -1)
        return self._masses.loads((self._patterns @ both.T).T.reshape(len(pushes), -1, 2))

    def motions(self, solution: Floats) -> Floats:
        """(cases, levels, 3): the mean movements and turn of each."""
        moved = np.asarray(self._masses.displacements(solution).reshape(solution.shape[1], -1) @ self._patterns)
        return moved.reshape(len(moved), -1, 3)[:, : self.count]

    def summing(self) -> Floats:
        """(3 × levels, 3 × levels): from pushes to each storey's shears, and its torque about what it carries."""
        middles = (self.carries * self.weights) @ self.centres / (self.carries @ self.weights)[:, None]
        blocks = np.tile(np.eye(3), (self.count, self.count, 1, 1))
        blocks[..., 2, :2] = quarter_turned(self.centres - middles[:, None])
        return np.asarray((blocks * self.carries[..., None, None]).transpose(0, 2, 1, 3).reshape(3 * self.count, -1))

    def drifts(self, motions: Floats, number: int, at: Floats) -> Floats:
        """(cases, points, 2): over one storey, at these points of the plan."""
        own, lower = (
            motions[:, k, None, :2] + motions[:, k, None, 2:] * quarter_turned(at - self.centres[k])
            for k in (number, self.below[number])
        )
        return np.asarray(own - lower * (self.below[number] >= 0))

    def worst_drifts(self, motions: Floats, axis: int) -> Floats:
        """At the corners, under cases that each act in either sense."""
        corners = (self.drifts(motions, k, shapely.get_coordinates(plan)) for k, plan in enumerate(self.plans))
        return np.array([np.abs(drifts[..., axis]).sum(axis=0).max() for drifts in corners])

    def centres_of_twist(self, motions: Floats) -> Floats:
        """`motions` (levels, 3) are those under torques alone."""
        turn = np.where(np.abs(motions[:, 2:]) > 0, motions[:, 2:], np.inf)
        return np.asarray(self.centres + quarter_turned(motions[:, :2]) / turn)


def quarter_turned(vectors: Floats) -> Floats:
    return vectors[..., ::-1] * (-1, 1)


def _spread(at: Floats, weights: Floats, centre: Floats) -> Floats:
    """(points, 3, 2): the forces on points that make a unit force along x, along y and a unit torque about `centre`."""
    shares = weights / max(weights.sum(), 1e-9)
    arms = quarter_turned(at - shares @ at)
    turning = shares[:, None] * arms / (shares @ (arms**2).sum(axis=1) + 1)
    moving = shares[:, None, None] * np.eye(2) + quarter_turned(centre - shares @ at)[:, None] * turning[:, None]
    return np.concatenate([moving, turning[:, None]], axis=1)


def _hull(floor: _Floor, index: PartIndex) -> shapely.Polygon:
    return index.structure.frame.plan_to_local(shapely.GeometryCollection([p.footprint for p in floor]).convex_hull)


def _grouped(floors: Sequence[_Floor], index: PartIndex) -> tuple[list[_Floor], dict[str, int]]:
    """The levels, and the block of each part above the ground. Bare frames in a row share a roof that is not modelled.

    A small floor, such as a landing, is no level of its own beside larger ones.
    """
    above = [key for key, part in index.parts.items() if not part.on_ground]
    links = [(key, carrier) for key in above for carrier in index.parts[key].carriers]
    links += [(wall.id, at.part) for wall in index.walls.values() for at in wall.junctions if at.monolithic]
    hulls, z = [_hull(floor, index) for floor in floors], [index.levels[floor[-1].id] for floor in floors]
    bare, level = [floor[-1].kind == "beam" for floor in floors], combinations(range(len(floors)), 2)
    pairs = [(i, j) for i, j in level if abs(z[i] - z[j]) <= STEP]
    in_row = [(i, j) for i, j in pairs if bare[i] and bare[j] and hulls[i].dwithin(hulls[j], _FRAME_SPACING)]
    links += [(floors[i][0].id, floors[j][0].id) for i, j in in_row]
    joined = groups(above, (link for link in links if link[1] and not index.parts[link[1]].on_ground))
    block = {key: number for number, keys in enumerate(joined) for key in keys}
    beside = [(i, j) for i, j in pairs if block[floors[i][0].id] == block[floors[j][0].id]]
    beside = [(i, j) for i, j in beside if hulls[i].dwithin(hulls[j], ADJOINING)]
    levels = [[part for k in group for part in floors[k]] for group in groups(range(len(floors)), in_row + beside)]
    areas = [_hull(level, index).area for level in levels]
    largest = {block[levels[k][0].id]: areas[k] for k in np.argsort(areas)}
    least = [min(_SMALLEST, _SMALLEST_SHARE * largest[block[level[0].id]]) for level in levels]
    kept = compress(levels, np.greater_equal(areas, least))
    return sorted(kept, key=lambda level: max(index.levels[part.id] for part in level)), block
