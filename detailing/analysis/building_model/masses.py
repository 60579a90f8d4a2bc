"""Where the building's weight lies, so that it can be pushed sideways."""

from collections.abc import Iterator

import numpy as np

from detailing.analysis.building_model.diaphragms import SlabBody
from detailing.analysis.building_model.floors import PlacedFloor
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.combinations import SELF_WEIGHT, Loading, add, effects_of
from detailing.analysis.floors.plate import PlateElements
from detailing.analysis.floors.rib import RibElements
from detailing.analysis.stiffness import span_ends
from detailing.fem.motion import TRANSLATIONS, as_matrix
from detailing.fem.nearest import tree_of
from detailing.units import Floats

_Lumps = tuple[str, Floats, Loading]


class Masses:
    """Floors weigh on the nodes of their diaphragms, and columns and walls half at each end. Footings are left out."""

    def __init__(self, model: BuildingModel) -> None:
        lumps = [*_of_uprights(model), *(lump for floor in model.floors for lump in _of_floor(floor, model))]
        self.parts = np.array([key for key, at, _ in lumps for _ in at], str)
        """(n,): the id of the part at each point."""
        self.at = np.concatenate([np.zeros((0, 3)), *(at for _, at, _ in lumps)])
        """(n, 3) in the model."""
        cases = sorted({SELF_WEIGHT, *(case for _, _, loading in lumps for case in loading)})
        columns = [[loading.get(case, np.zeros(len(at))) for _, at, loading in lumps] for case in cases]
        loading = {case: np.concatenate([np.zeros(0), *column]) for case, column in zip(cases, columns, strict=True)}
        self.weights = effects_of(loading, model.loaded.code)
        """(n,), downward."""
        self.loading = loading
        components = [(model.bodies[key].motion(at), TRANSLATIONS[:2]) for key, at, _ in lumps]
        self._motion = as_matrix(components, model.count)

    def loads(self, forces: Floats) -> Floats:
        """(unknowns, cases), from horizontal forces (cases, n, 2) in the model's axes."""
        return np.asarray(self._motion.T @ forces.reshape(len(forces), -1).T)

    def displacements(self, solution: Floats) -> Floats:
        """(cases, n, 2)."""
        return np.asarray((self._motion @ solution).T.reshape(solution.shape[1], -1, 2))


def _of_uprights(model: BuildingModel) -> Iterator[_Lumps]:
    for key, body in model.uprights.items():
        storeys = model.loaded.loads.weights[key].reshape(len(body.levels) - 1, -1).sum(axis=1)
        loading: Loading = {SELF_WEIGHT: np.convolve(storeys, [0.5, 0.5])}
        for transfer in model.loaded.loads.transfers[key]:
            level = np.abs(body.load_points(transfer.at)[:, 2:] - body.levels).argmin(axis=1)
            for case, values in transfer.loading.items():
                add(loading, {case.on(""): np.bincount(level, values[:, 0], len(body.levels)).astype(float)})
        at = np.concatenate([body.at_level(number) for number in range(len(body.levels))])
        each = len(at) // len(body.levels)
        yield key, at, {case: values.repeat(each) / each for case, values in loading.items()}


def _of_floor(floor: PlacedFloor, model: BuildingModel) -> Iterator[_Lumps]:
    """A bare beam weighs on its supports."""
    condensed, loaded = floor.condensed, model.loaded
    on_bodies: dict[str, list[tuple[Floats, Floats]]] = {}
    for number, part in enumerate(floor.assembly.group.parts):
        body, elements = model.bodies.get(part.id), condensed.system.elements[number]
        if body and isinstance(elements, RibElements | PlateElements):
            own = np.outer(elements.x, [1, 0]) if isinstance(elements, RibElements) else elements.mesh.nodes
            points = own @ part.frame.axes[:2, :2] + part.frame.origin[:2]
            key = body.field.id if isinstance(body, SlabBody) else part.id
            on_bodies.setdefault(key, []).append((points, condensed.weights(number)))
    for key, entries in on_bodies.items():
        if isinstance(body := model.bodies[key], SlabBody):
            nodes = body.nodes()
        else:
            line = loaded.beams[key]
            nodes = line.frame.to_model(np.outer(span_ends(line) or line.reach, [1, 0, 0]))[:, :2]
        points, weights = (np.concatenate(column) for column in zip(*entries, strict=True))
        nearest, loading = tree_of(nodes).query(points)[1], Loading()
        for case, column in zip(condensed.cases, weights.T, strict=True):
            add(loading, {case.on(""): np.bincount(nearest, column, len(nodes)).astype(float)})
        yield key, loaded.on_floor(key, nodes), loading
