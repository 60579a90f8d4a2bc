"""A floor's plates and ribs, condensed onto the columns, walls and footings that it meets."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy import sparse

from detailing.analysis.combinations import WATER, Case
from detailing.analysis.floors.assembly import Assembly
from detailing.analysis.floors.groups import FloorGroup
from detailing.analysis.floors.model import ColumnHead, Model, Plate, Rib
from detailing.analysis.floors.plate import PlateElements
from detailing.analysis.floors.solver import System
from detailing.fem.assembly import Elements
from detailing.fem.cholesky import Factors
from detailing.thresholds import threshold
from detailing.units import KN, Bools, Floats, Ints

_HARMLESS_PULL, _HARMLESS_SHARE = 5 * KN * threshold("negligible_uplift"), threshold("negligible_uplift_share")
_IN_LINE = threshold("collinear_supports_band")
_SAME_PLAN, _MOST_FAMILIES = 0.6, 3


def parted(before: Bools, pressing: Floats, wholly: bool = False, share: float = _HARMLESS_SHARE) -> Bools:
    """Where a joint that takes no tension is open, given the forces that it would have if closed.

    It opens `wholly` only if both sides stand without it.
    """
    pulled, pressed = -pressing[~before].clip(max=0).sum(), pressing[before].clip(0).sum()
    harmless = max(_HARMLESS_PULL, share * pressing[~before].clip(0).sum())
    return before if max(pulled, pressed) <= harmless or ((pressing < 0).all() and not wholly) else pressing < 0


class CondensedFloor:
    """Its boundary is the unknowns of the heads, then the movements at the joints with what is outside."""

    def __init__(self, model: Model) -> None:
        self.system = system = System(model)
        self.cases, self._loads = system.loads()
        self._alone, self._springs = system.solve_alone(self.cases, self._loads)
        counts = np.diff(system.first)
        moving = np.repeat([joint.outside != "fixed" for joint in model.joints], 3 * counts).astype(bool)
        sprung = system.joint_springs(np.zeros(len(system.points), bool)).diagonal() > 0
        self._rows = np.flatnonzero(moving & sprung)
        heads = 3 * sum(isinstance(body, ColumnHead) for body in model.bodies)
        self._kept = heads + len(self._rows)
        self.used = np.append(np.ones(heads, bool), sprung[moving])
        """Of the three components of each head and each such point, those that are in the boundary."""
        self._condense()

    def _condense(self) -> None:
        system, self._condensed = self.system, None
        self.stiffness, self.loads = np.zeros((0, 0)), np.zeros((0, len(self.cases)))
        if self._kept:
            self._springs = springs = system.joint_springs(system.lifted)
            coupling = -system.gaps.T @ springs[:, self._rows]
            blocks = [[system.matrix(springs), coupling], [coupling.T, springs[self._rows][:, self._rows]]]
            matrix = sparse.csc_array(sparse.block_array(blocks))
            self._condensed = factors = Factors(matrix, np.arange(matrix.shape[0]) // 3, self._kept)
            self.stiffness, self.loads = factors.condensed, factors.condensed_loads(self._padded(self._loads))

    def _padded(self, loads: Floats) -> Floats:
        return np.vstack([loads, np.zeros((len(self._rows), loads.shape[1]))])

    def weights(self, number: int) -> Floats:
        """(nodes, cases): the downward loads on the nodes of one of its bodies."""
        return self.system.of(number, self._loads)[::3]

    def soil_springs(self) -> Floats:
        """At each of its unknowns, under its plates."""
        elements = self.system.elements
        return np.concatenate([one.springs() * isinstance(one, PlateElements) for one in elements])

    def on_boundary(self, nodal: Floats) -> Floats:
        assert self._condensed is not None
        return self._condensed.condensed_loads(self._padded(nodal))

    def under(self, nodal: Floats, boundary: Floats) -> Floats:
        """Its unknowns, under other loads than its own."""
        assert self._condensed is not None
        return self._condensed.solve(self._padded(nodal), boundary)[: len(nodal)]

    def lift_off(self, nodal: Floats) -> None:
        """Adds to the groundwater these loads, which cancel the tension in the soil."""
        column = self.cases.index(WATER)
        self._loads[:, column] += nodal
        self.loads[:, column] += self.on_boundary(nodal[:, None])[:, 0]
        for number, plate in enumerate(self.system.elements):
            if isinstance(plate, PlateElements):
                plate.released = -self.system.of(number, nodal)[::3]

    def expanded(self, boundary: Floats, loaded: Floats) -> tuple[Floats, Floats]:
        """The unknowns and the gaps in the joints. `loaded` (own cases, cases) says which loads each case has."""
        if self._condensed is None:
            solution = self._alone @ loaded
            return solution, self.system.gaps @ solution
        solution, outside = np.split(
            self._condensed.solve(self._padded(self._loads @ loaded), boundary), [len(self._loads)]
        )
        gaps = self.system.gaps @ solution
        gaps[self._rows] -= outside
        return solution, gaps

    def in_joints(self, gaps: Floats) -> Floats:
        return np.asarray(self._springs @ gaps)

    def adapt(self, solution: Floats, gaps: Floats) -> bool:
        """To what stands on it. The first of these cases is the permanent load. Returns whether anything changed."""
        system = self.system
        changed = system.find_torsion(solution)
        for joint, first, last in zip(system.model.joints, system.first, system.first[1:], strict=False):
            if joint.outside == "lies":
                lifted = parted(
                    system.lifted[first:last], -joint.stiffness * gaps[3 * first : 3 * last : 3, 0], share=0
                )
                changed |= bool((lifted != system.lifted[first:last]).any())
                system.lifted[first:last] = lifted
        for number, plate in enumerate(system.elements):
            if isinstance(plate, PlateElements) and plate.plate.bedding:
                springs = plate.geometry.lumped(np.full(len(plate.areas), plate.plate.bedding))
                lifted = parted(plate.bedding == 0, springs * system.of(number, solution)[::3, 0])
                changed |= bool((lifted != (plate.bedding == 0)).any())
                plate.bedding = plate.plate.bedding * ~lifted
        if changed:
            self._condense()
        return changed


def has_own_contact(model: Model) -> bool:
    """Then it cannot share its condensation with an equal floor."""
    bedded = any(isinstance(body, Plate) and body.bedding for body in model.bodies)
    return bedded or any(joint.outside == "lies" for joint in model.joints)


def pattern_families(groups: Sequence[FloorGroup], storeys: Ints) -> list[str]:
    """Every second floor shares its patterns, so that floors above each other are loaded independently.

    Floors side by side do not, as their moments on the wall between them would cancel.
    """
    plans = np.array(
        [shapely.convex_hull(shapely.GeometryCollection([p.footprint for p in g.parts])) for g in groups], object
    )
    areas, numbers, tree = shapely.area(plans), np.full(len(groups), -1), shapely.STRtree(plans)
    for one in np.argsort(-areas.round(-4), kind="stable"):
        near = tree.query(plans[one], "dwithin", _IN_LINE)
        near = near[(numbers[near] >= 0) & (storeys[near] % 2 == storeys[one] % 2)]
        beside = near[shapely.area(shapely.intersection(plans[near], plans[one])) < _SAME_PLAN * areas[near]]
        numbers[one] = np.bincount(numbers[beside], minlength=_MOST_FAMILIES).argmin()
    return [("even", "odd")[storey % 2] + "'" * number for storey, number in zip(storeys, numbers, strict=True)]


class PlacedFloor:
    """One floor of the building, which may share its numbers with others."""

    def __init__(self, assembly: Assembly, condensed: CondensedFloor, storey: int, family: str) -> None:
        """`storey` counts the levels of floors from the bottom. The floors of one `family` share their patterns."""
        self.assembly, self.condensed, self.storey = assembly, condensed, storey
        self.cases = tuple(c.on(f"{c.pattern} {family}") if "bay" in c.pattern else c for c in condensed.cases)
        model = assembly.model
        self.outside = [number for number, joint in enumerate(model.joints) if joint.outside != "fixed"]
        places = [body.place for body in model.bodies if isinstance(body, ColumnHead)]
        points = np.concatenate(
            [np.reshape([place.origin for place in places], (-1, 2)), *(model.joints[k].points for k in self.outside)]
        )
        self._sinks = np.tile([True, False, False], len(points))[condensed.used]
        self._planes = np.zeros((len(self._sinks), 0))
        fixed = any(joint.carrier is None and joint.outside == "fixed" for joint in model.joints)
        if len(points) and not fixed and not any(part.on_ground for part in assembly.group.parts):
            self._planes = _rigid_planes(points, [place.axes for place in places])[condensed.used]
        self._cast_at = np.zeros(len(self._sinks))
        self._coupling = sparse.csr_array((0, 0))

    def attach(self, coupling: sparse.csr_array) -> None:
        """`coupling` gives three components for each head and each point of the `outside` joints."""
        self._coupling = coupling[np.flatnonzero(self.condensed.used)]

    def elements(self) -> list[Elements]:
        unknowns = np.unique(self._coupling.indices).astype(np.intp)
        coupling = self._coupling[:, unknowns].T
        matrix = np.asarray(coupling @ (coupling @ self.condensed.stiffness).T)
        return [Elements(unknowns[None], matrix[None])] if len(unknowns) else []

    def own_loads_in(self, cases: Sequence[Case]) -> Floats:
        """(own cases, cases)."""
        return np.array([[own == case for case in cases] for own in self.cases], float)

    def loads(self, cases: Sequence[Case]) -> Floats:
        return np.asarray(self._coupling.T @ (self.condensed.loads @ self.own_loads_in(cases)))

    def handed_on(self, nodal: Floats) -> Floats:
        """The model's loads, from these on the floor's own unknowns."""
        return np.asarray(self._coupling.T @ self.condensed.on_boundary(nodal))

    def under(self, nodal: Floats, solution: Floats) -> Floats:
        return self.condensed.under(nodal, np.asarray(self._coupling @ solution))

    def _unevenness(self, boundary: Floats) -> Floats:
        """Less the plane that fits its supports best."""
        fit = np.linalg.lstsq(self._planes[self._sinks], boundary[self._sinks])[0] if self._planes.size else None
        return boundary if fit is None else boundary - self._planes @ fit

    def cast_on(self, solution: Floats) -> Floats:
        """It is cast level on supports that have sunk so far. Returns the loads that give the model this misfit."""
        sunk = self._unevenness(np.asarray(self._coupling @ solution)) * self._sinks[:, None]
        self._cast_at = sunk.sum(axis=1)
        return np.asarray(self._coupling.T @ (self.condensed.stiffness @ sunk))

    def expanded(self, solution: Floats, loaded: Floats, own_weight: Floats) -> tuple[Floats, Floats]:
        """As the condensed floor's, without the movement of the whole. `own_weight` (cases,) is that case's share."""
        boundary = np.asarray(self._coupling @ solution) - np.outer(self._cast_at, own_weight)
        return self.condensed.expanded(self._unevenness(boundary), loaded)

    @property
    def may_adapt(self) -> bool:
        model = self.assembly.model
        on_ribs = any(rest.foot and isinstance(model.bodies[j.body], Rib) for rest, j in self.assembly.pairs())
        return bool(self._sinks.size) and (on_ribs or has_own_contact(model))


def _rigid_planes(points: Floats, head_axes: Sequence[Floats]) -> Floats:
    """(3 × points, planes): sinking, and tilting in each direction in which the supports are spread."""
    spread = points - points.mean(axis=0)
    directions = np.linalg.eigh(spread.T @ spread)[1]
    directions = directions[:, np.ptp(spread @ directions, axis=0) >= _IN_LINE]
    planes = np.zeros((len(points), 3, 1 + directions.shape[1]))
    planes[:, 0, 0], planes[:, 0, 1:], planes[:, 1:, 1:] = 1, spread @ directions, directions
    planes[: len(head_axes), 1:, 1:] = np.reshape(head_axes, (-1, 2, 2)) @ directions
    return planes.reshape(3 * len(points), -1)
