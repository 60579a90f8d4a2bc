"""A plate's elements: their stiffness, their loads, and the moments and shears that follow from a solution."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from detailing.analysis.combinations import FREE, WATER, Case, Loading, add
from detailing.analysis.floors.load_patterns import find_bays
from detailing.analysis.floors.mesh import mesh_plate
from detailing.analysis.floors.model import Patch, Plate, Shapes, Spots, summed
from detailing.fem import dkt
from detailing.fem.triangles import Triangles
from detailing.units import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class PlateResult:
    """Cases first. A node on a support line or between thicknesses stands once for each side: moments jump there."""

    nodes: Floats
    triangles: Ints
    panel: Ints
    moments: Floats
    shears: Floats
    deflection: Floats
    pressure: Floats
    soil: Floats
    lifts_off: bool


class PlateElements:
    def __init__(self, plate: Plate) -> None:
        self.plate, self.mesh = plate, mesh_plate(plate)
        self.geometry = geometry = Triangles(self.mesh.nodes, self.mesh.triangles)
        self.corners, self.centres = geometry.corners, geometry.centres
        self.areas, self.gradients = geometry.areas, geometry.gradients
        self.bedding = np.full(len(self.mesh.nodes), plate.bedding)
        """Of each node; none where it has lifted off the soil."""
        self.released = np.zeros(len(self.mesh.nodes))
        """The tension that the soil's springs have at each node under groundwater, and the soil itself has not."""
        self.count = 3 * len(self.mesh.nodes)
        self.unknowns = (3 * self.mesh.triangles[:, :, None] + np.arange(3)).reshape(-1, 9)
        self.rigidity = np.array(plate.rigidity)[self.mesh.panel]
        curvature = dkt.curvatures(self.corners, self.gradients)
        self.moments = dkt.elasticity(plate.poisson) @ curvature * self.rigidity[:, None, None, None]
        self.matrices = dkt.stiffness(curvature, self.moments, self.areas)
        self.pressures: Loading = {}

    def springs(self) -> Floats:
        springs = np.zeros(self.count)
        springs[::3] = self.geometry.lumped(np.ones(len(self.areas))) * self.bedding
        return springs

    def soil_forces(self, cases: Sequence[Case], solution: Floats) -> Floats:
        """(cases, nodes)."""
        return solution[::3].T * self.springs()[::3] + np.outer([case == WATER for case in cases], self.released)

    def slope_weights(self) -> Floats:
        """For each slope among the unknowns, the rigidity times the area that it stands for."""
        return np.outer(self.geometry.lumped(self.rigidity), [0, 1, 1]).ravel()

    def probe(self) -> Floats:
        """A lopsided load, which no mechanism can balance."""
        nodes = self.mesh.nodes
        tilt = (nodes - nodes.min(axis=0)) / np.ptp(nodes, axis=0) @ [0.6, 0.37]
        return np.outer(self.geometry.lumped(np.full(len(self.areas), 1e-3)) * tilt, [1, 0, 0]).ravel()

    def _shapes(self, points: Floats) -> tuple[Ints, Shapes]:
        # Half of each corner's tangent plane reproduces any quadratic; beyond the edge the plate goes on straight.
        points = points.round(3)
        triangle, shares, spots = self.geometry.locate(points)
        arms = (spots[:, None] - self.corners[triangle]) / 2 + (points - spots)[:, None]
        weights = np.zeros((len(points), 3, 3, 3))
        weights[:, 0, :, 0], weights[:, 0, :, 1:] = shares, shares[:, :, None] * arms
        weights[:, 1:, :, 1:] = shares[:, None, :, None] * self.plate.place.gradients[None, :, None, :]
        return triangle, Shapes(self.unknowns[triangle], weights.reshape(-1, 3, 9))

    def shapes(self, points: Floats, eccentric: Bools) -> Shapes:
        return self._shapes(self.plate.place.to_own(points))[1]

    @cached_property
    def _bays(self) -> Ints:
        return find_bays(self.plate, self.mesh, self.centres)

    def bay_centres(self) -> Floats:
        """In the floor's plan; none where no load is patterned."""
        loads: list[Patch | Spots] = [*self.plate.patches, *self.plate.spots]
        if not any(load.case.pattern == FREE for load in loads):
            return np.zeros((0, 2))
        sums = np.column_stack([np.bincount(self._bays, self.areas * self.centres[:, k]) for k in (0, 1)])
        return self.plate.place.to_floor(sums / np.bincount(self._bays, self.areas)[:, None])

    def loads(self, patterns: list[str]) -> Loading:
        """Nodal loads by case, given the pattern of each bay."""
        whole: Loading = {}
        for patch in self.plate.patches:
            add(whole, {patch.case: self._pressure(patch)})
        everywhere = np.arange(len(self.areas))
        for case, pressure in whole.items():
            add(self.pressures, {part: pressure * within for part, within in self._split(case, everywhere, patterns)})
        loads = {
            case: np.outer(self.geometry.lumped(pressure), [1, 0, 0]).ravel()
            for case, pressure in self.pressures.items()
        }
        for spots in self.plate.spots:
            triangle, (unknowns, weights) = self._shapes(spots.points)
            for case, within in self._split(spots.case, triangle, patterns):
                forces = weights[:, 0] * (spots.forces * within)[:, None]
                add(loads, {case: summed(unknowns, forces, self.count)})
        return loads

    def _split(self, case: Case, triangles: Ints, patterns: list[str]) -> list[tuple[Case, Bools]]:
        if case.pattern != FREE:
            return [(case, np.ones(len(triangles), bool))]
        names, number = np.unique(patterns, return_inverse=True)
        found = number[self._bays[triangles]]
        return [(case.on(str(names[k])), found == k) for k in np.unique(found)]

    def _pressure(self, patch: Patch) -> Floats:
        """On each triangle, scaled so that the force is that on the true plan, whatever the mesh smoothed."""
        plan = self.plate.panels[patch.panel] if patch.plan is None else patch.plan
        covered = (self.mesh.panel == patch.panel).astype(float)
        if patch.plan is not None or not covered.any():
            shapely.prepare(plan)
            triangles = shapely.polygons(self.corners)
            covered = shapely.contains(plan, triangles).astype(float)
            cut = shapely.intersects(plan, triangles) & (covered == 0)
            covered[cut] = shapely.area(shapely.intersection(triangles[cut], plan)) / self.areas[cut]
        if not covered.any():
            covered[self.geometry.locate(shapely.get_coordinates(plan.centroid))[0]] = 1
        return np.asarray(covered * patch.pressure * plan.area / (covered @ self.areas))

    def result(self, cases: tuple[Case, ...], solution: Floats) -> PlateResult:
        """From the unknowns (count, cases)."""
        triangles, origin = self._parted()
        count = len(self.areas)
        at_corners = -(self.moments.reshape(count, 9, 9) @ solution[self.unknowns]).reshape(3 * count, -1)
        mean = sparse.csr_array((np.repeat(self.areas, 3), (triangles.ravel(), np.arange(3 * count))))
        moments = (mean @ at_corners / mean.sum(axis=1)[:, None]).reshape(len(origin), 3, -1)
        gx, gy = self.gradients[:, None, :, 0], self.gradients[:, None, :, 1]
        mx, my, mxy = (moments[:, k][triangles] for k in range(3))
        shears = np.concatenate([gx @ mx + gy @ mxy, gx @ mxy + gy @ my], axis=1)
        return PlateResult(
            self.mesh.nodes[origin],
            triangles,
            self.mesh.panel,
            np.ascontiguousarray(moments.transpose(2, 0, 1)),
            np.ascontiguousarray(shears.transpose(2, 0, 1)),
            np.ascontiguousarray(solution[3 * origin].T),
            np.array([self.pressures.get(case, np.zeros(count)) for case in cases]),
            (self.soil_forces(cases, solution) / self.geometry.lumped(np.ones(count)))[:, origin],
            bool(self.released.any()),
        )

    def _parted(self) -> tuple[Ints, Ints]:
        """The triangles with nodes of their own on each side of a jump, and the mesh node that each of those is."""
        start, (one, other) = self.mesh.triangles.ravel(), self.mesh.neighbours.T
        following = np.arange(len(start)).reshape(-1, 3)[:, [1, 2, 0]].ravel()
        pairs = np.concatenate([one, following[one]]), np.concatenate([following[other], other])
        graph = sparse.coo_array((np.ones(len(pairs[0])), pairs), shape=(len(start), len(start)))
        count, group = connected_components(graph, directed=False)
        origin = np.zeros(count, np.intp)
        origin[group] = start
        return group.reshape(-1, 3).astype(np.intp), origin
