"""A rib's elements, and its internal forces, which come from statics and so are exact at any station."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from detailing.analysis.combinations import FREE, PRESTRESS, Case, Loading, add
from detailing.analysis.floors.model import Rib, RibLoad, Shapes, subdivided, summed
from detailing.fem.frame import BENDING
from detailing.units import Bools, Floats, Ints, Mm

_SHORTEST_ELEMENT = 50.0
_GAUSS, _GAUSS_WEIGHTS = (np.polynomial.legendre.leggauss(3) + np.array([[1], [0]])) / 2
_BENT, _TWISTED = np.array([0, 1, 3, 4]), np.array([2, 5])


@dataclass(frozen=True, eq=False)
class RibResult:
    """Cases first."""

    x: Floats
    moment: Floats
    shear: Floats
    torsion: Floats
    deflection: Floats


@dataclass(frozen=True, eq=False)
class RibActions:
    """What joints put on a rib, each spread evenly over a stretch."""

    stretches: Floats
    """(n, 2)."""
    values: Floats
    """(n, 3, cases): the force, the moment that bends and the moment that twists."""


class RibElements:
    """The unknowns at each node are the deflection, its slope along the rib and its slope across."""

    def __init__(self, rib: Rib, joints: list[Mm], longest: Mm) -> None:
        """Nodes lie at `joints` and twisting loads, which makes the solution exact, and at most `longest` apart."""
        nodes: list[Mm] = []
        twisting = sorted(
            {x for load in rib.loads if load.offset for x in np.linspace(load.start, load.end, 3).tolist()}
        )
        for x in (*rib.supports, *joints, rib.edges[0], rib.edges[-1], *rib.edges[1:-1], *twisting):
            if all(abs(x - other) >= _SHORTEST_ELEMENT for other in nodes):
                nodes.append(x)
        self.rib = rib
        self.x = subdivided(np.sort(nodes) if len(nodes) > 1 else rib.edges[[0, -1]], longest)
        self.lengths = np.diff(self.x)
        self.bending = rib.bending[np.searchsorted(rib.edges[1:-1], self.x[:-1] + self.lengths / 2)]
        self.count = 3 * len(self.x)
        self.placed: list[RibLoad] = []

    def stiffness(self, twisting: float) -> tuple[Ints, Floats]:
        lengths = self.lengths[:, None, None]
        scale = lengths ** np.array([0, 1, 0, 1])
        matrices = np.zeros((len(lengths), 6, 6))
        bent = BENDING * scale * scale.transpose(0, 2, 1) * self.bending[:, None, None] / lengths**3
        matrices[:, _BENT[:, None], _BENT] = bent
        matrices[:, _TWISTED[:, None], _TWISTED] = np.array([[1, -1], [-1, 1]]) * twisting / lengths
        return 3 * np.arange(len(lengths))[:, None] + np.arange(6), matrices

    def springs(self) -> Floats:
        return np.zeros(self.count)

    def _lumped(self, per_length: Floats) -> Floats:
        return np.convolve(per_length * self.lengths, [0.5, 0.5])

    def slope_weights(self) -> Floats:
        """For each slope among the unknowns, the stiffness times the length that it stands for."""
        return np.outer(self._lumped(self.bending), [0, 1, 1e-4]).ravel()

    def probe(self) -> Floats:
        """A lopsided load, which no mechanism can balance."""
        tilt = (self.x - self.x[0]) / (self.x[-1] - self.x[0]) + 0.137
        return np.outer(self._lumped(np.ones(len(self.lengths))) * tilt, [1, 0, 0]).ravel()

    def _own_shapes(self, x: Floats, y: Floats) -> Shapes:
        element = np.searchsorted(self.x[1:-1], x)
        length = self.lengths[element]
        s = (x - self.x[element]) / length
        r = 1 - s
        weights = np.zeros((len(x), 3, 6))
        weights[:, 0, _BENT] = np.array(
            [r * r * (1 + 2 * s), length * s * r * r, s * s * (1 + 2 * r), -length * s * s * r]
        ).T
        weights[:, 1, _BENT] = np.array([-6 * s * r / length, r * (1 - 3 * s), 6 * s * r / length, s * (1 - 3 * r)]).T
        weights[:, 2, _TWISTED] = np.array([r, s]).T
        weights[:, 0] += y[:, None] * weights[:, 2]
        return Shapes(3 * element[:, None] + np.arange(6), weights)

    def shapes(self, points: Floats, eccentric: Bools) -> Shapes:
        x, y = self.rib.place.to_own(points).round(3).T
        unknowns, weights = self._own_shapes(x, y * eccentric)
        weights[:, 1:] = self.rib.place.gradients @ weights[:, 1:]
        return Shapes(unknowns, weights)

    def _spans(self) -> list[tuple[Mm, Mm]]:
        """Spans and cantilevers. A stub past the last support goes with its span."""
        start, end = self.rib.edges[0], self.rib.edges[-1]
        stub = min(300, (end - start) / 20)
        inner = sorted({x for x in self.rib.supports if start + stub < x < end - stub})
        return list(pairwise([start - 1, *inner, end + 1]))

    def bay_centres(self) -> Floats:
        """In the floor's plan; none where no load is patterned."""
        if not any(load.case.pattern == FREE for load in self.rib.loads):
            return np.zeros((0, 2))
        return self.rib.place.to_floor(np.array([((start + end) / 2, 0) for start, end in self._spans()]))

    def loads(self, patterns: list[str]) -> Loading:
        """Nodal loads by case, given the pattern of each span."""
        self.placed = [load for load in self.rib.loads if load.case.pattern != FREE]
        for (start, end), pattern in zip(self._spans(), patterns, strict=False):
            parts = (load.between(start, end) for load in self.rib.loads if load.case.pattern == FREE)
            self.placed += [part._replace(case=part.case.on(pattern)) for part in parts if part]
        cases = tuple(sorted({load.case for load in self.placed}))
        case, (start, end, force, rise, offset, couple) = self._table(cases)
        # Each load is cut at the nodes, and each cut integrated exactly; a point load is one cut of no length.
        cuts = np.concatenate([[-np.inf], self.x[1:-1], [np.inf]])
        low, high = np.maximum(start[:, None], cuts[:-1]), np.minimum(end[:, None], cuts[1:])
        load, element = np.nonzero((high > low) | ((start == end)[:, None] & (high == low) & (high < cuts[1:])))
        low, high, length = low[load, element, None], high[load, element, None], (end - start)[load, None]
        x = low + (high - low) * _GAUSS
        spread = np.where(length > 0, length, 1)
        along = (x - start[load, None]) / spread - 0.5
        forces = (force[load, None] + rise[load, None] * along) * np.where(length > 0, (high - low) / spread, 1)
        unknowns, weights = self._own_shapes(x.ravel(), np.repeat(offset[load], 3))
        slots = np.repeat(case[load], 3)[:, None] * self.count + unknowns
        values = weights[:, 0] * (forces * _GAUSS_WEIGHTS).reshape(-1, 1)
        values += weights[:, 1] * np.outer(couple[load], _GAUSS_WEIGHTS).reshape(-1, 1)
        nodal = summed(slots, values, len(cases) * self.count)
        loading = dict(zip(cases, nodal.reshape(-1, self.count), strict=True))
        if self.rib.prestress is not None:
            add(loading, {PRESTRESS: self._moment_loads(*self.rib.prestress)})
        return loading

    def _moment_loads(self, x: Floats, moment: Floats) -> Floats:
        """The nodal loads that bend the free rib as this sagging moment does, which is linear between the `x`."""
        cuts = np.union1d(self.x, np.clip(x, self.x[0], self.x[-1]))
        at = (cuts[:-1, None] + np.diff(cuts)[:, None] * _GAUSS).ravel()
        element = np.searchsorted(self.x[1:-1], at)
        length = self.lengths[element]
        s = (at - self.x[element]) / length
        second = np.array([(12 * s - 6) / length, 6 * s - 4, (6 - 12 * s) / length, 6 * s - 2]) / length
        moments = -np.interp(at, x, moment) * np.outer(np.diff(cuts), _GAUSS_WEIGHTS).ravel()
        return summed(3 * element + _BENT[:, None], second * moments, self.count)

    def _table(self, cases: tuple[Case, ...]) -> tuple[Ints, Floats]:
        number = {case: k for k, case in enumerate(cases)}
        known = [load for load in self.placed if load.case in number]
        rows = np.array([load[1:] for load in known], float).reshape(-1, 6)
        return np.array([number[load.case] for load in known], np.intp), rows.T

    def result(self, cases: tuple[Case, ...], solution: Floats, joints: RibActions) -> RibResult:
        """From the unknowns (count, cases) and what the joints put on the rib."""
        case, (start, end, force, rise, offset, couple) = self._table(cases)
        own = np.eye(len(cases))[case]
        stretches = np.concatenate([np.column_stack([start, end]), joints.stretches]).round(3)
        x, after = self._stations(stretches)
        passed, lever, risen, risen_lever = _passed(x, after, stretches)
        forces = np.concatenate([own * force[:, None], joints.values[:, 0]])
        loads, rises = len(case), own * rise[:, None]
        shear = -passed @ forces - risen[:, :loads] @ rises
        couples = np.concatenate([own * couple[:, None], joints.values[:, 1]])
        moment = -lever @ forces - risen_lever[:, :loads] @ rises + passed @ couples
        torsion = passed @ np.concatenate([forces[:loads] * offset[:, None], joints.values[:, 2]])
        torsion += risen[:, :loads] @ (rises * offset[:, None])
        unknowns, weights = self._own_shapes(x, np.zeros(len(x)))
        deflection = np.einsum("nm,nmc->cn", weights[:, 0], solution[unknowns])
        return RibResult(x, moment.T, shear.T, torsion.T, deflection)

    def _stations(self, stretches: Floats) -> tuple[Floats, Bools]:
        """The stations, and whether each lies just after a jump."""
        rib = self.rib
        jumps = np.unique(stretches[stretches[:, 0] == stretches[:, 1], 0])
        ends = np.array([rib.edges[0], rib.edges[-1]]).round(3)
        fixed = np.union1d(np.union1d(jumps, ends), np.round(rib.supports, 3))
        step = min(rib.station_step, max(np.diff(fixed).max() / 20, 10))
        x = fixed
        wanted = (np.array(rib.marks), 0.5), (subdivided(fixed, step, 2), 0.5), (stretches.ravel(), step / 4)
        for more, gap in wanted:
            more = np.unique(np.clip(more, *ends).round(3))
            more = more[np.diff(more, prepend=-np.inf) > gap]
            x = np.union1d(x, more[np.abs(more[:, None] - x).min(axis=1) > gap])
        x = np.sort(np.concatenate([x, jumps]))
        return x, np.diff(x, prepend=-np.inf) == 0


def _passed(x: Floats, after: Bools, stretches: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """(stations, loads): how much of a unit load lies before a station, and its moment there; then of a unit rise."""
    start, length = stretches[:, 0], stretches[:, 1] - stretches[:, 0]
    distance = x[:, None] - start
    reached = (distance > 0) | ((distance == 0) & after[:, None])
    s = np.where(length > 0, np.clip(distance / np.where(length > 0, length, 1), 0, 1), reached)
    risen = s * (s - 1) / 2
    return s, s * (distance - s * length / 2), risen, risen * distance - length * s * s * (s / 3 - 0.25)
