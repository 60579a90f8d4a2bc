"""A concrete wall as a shell with its openings."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from detailing.analysis.building_model.bodies import Upright
from detailing.analysis.floors.model import subdivided
from detailing.analysis.loads.self_weight import weights_between
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import modulus
from detailing.fem.assembly import Elements
from detailing.fem.motion import Motion
from detailing.fem.shell import ShellElements
from detailing.structure.system import WallPanel
from detailing.thresholds import threshold
from detailing.units import Floats, Mm, MPa

_CRACKED = threshold("cracked_wall_bending")
_AMPLE_CELLS, _FINEST, _COARSEST = 2500, 300.0, 1000.0
_NARROWEST_CELL, _LEAST_CELLS = 60.0, 3
_WIDEST_STRIP = 500.0
_KERB, _SLACK = threshold("highest_kerb"), 1e-3
_LEAST_FILL = 0.02
_MOST_CORNERS = 120


def cell_size(walls: Sequence[WallPanel]) -> Mm:
    area = sum(wall.elevation.area for wall in walls if wall.member.is_member)
    return float(np.clip(np.round(np.sqrt(area / _AMPLE_CELLS), -2), _FINEST, _COARSEST))


class WallBody(Upright):
    """What walls of every material share."""

    edges: Floats
    """Of the strips by which it stands on its seats."""

    def __init__(self, wall: WallPanel, first: int) -> None:
        self.wall, self.first, self.levels = wall, first, np.array(wall.elevation.bounds[1::2])

    def at_level(self, number: int) -> Floats:
        x = np.interp([0.125, 0.375, 0.625, 0.875], [0, 1], self.wall.elevation.bounds[::2])
        return self.wall.frame.to_model(np.column_stack([x, 0 * x, 0 * x + self.levels[number]]))

    def load_points(self, points: Floats) -> Floats:
        return self.wall.frame.to_model(self.wall.frame.to_local(points) * (1, 0, 1))


class ShellBody(WallBody):
    per_node = 5

    def __init__(self, wall: WallPanel, first: int, size: Mm, loaded: LoadedStructure) -> None:
        super().__init__(wall, first)
        self._lift = np.array([0, 0, self.levels[0]])
        outline = shapely.transform(wall.elevation, lambda xz: (xz - self._lift[::2]).round(2) + 0.0)
        seats = tuple(round(x, 2) for seat in wall.seats for x in seat.x or ())
        stiffness = modulus(wall.member, loaded.code) * (_SLACK if _is_a_kerb(wall, loaded) else 1)
        self.shell = _shell(outline.wkb, seats, size, wall.member.thickness_mm, stiffness)
        self.count, self.edges = self.shell.count, subdivided(self.shell.x, _WIDEST_STRIP)
        self._weights = weights_between(wall, self.shell.x, loaded.loads.weights[wall.id])

    def elements(self) -> list[Elements]:
        return self.shell.elements(self.first)

    def motion(self, points: Floats) -> Motion:
        frame = self.wall.frame
        return self.shell.motion(self.first, frame.to_local(points) - self._lift).in_model(frame.axes)

    def on_concrete(self, points: Floats) -> Floats:
        """The nearest points of its middle plane."""
        spots = self.shell.nearest((self.wall.frame.to_local(points) - self._lift)[:, ::2])[1]
        return self.wall.frame.to_model(np.insert(spots, 1, 0, axis=1) + self._lift)

    def weights(self) -> tuple[Motion, Floats, Floats]:
        """Each column of cells has the weight of the strips that it lies in."""
        shell, across = self.shell, self._weights
        heights = shell.fill * np.diff(shell.z)
        forces = (across[:, None] * heights / heights.sum(axis=1, keepdims=True).clip(1e-9))[shell.column, shell.row]
        x, z = ((edges[:-1] + edges[1:]) / 2 for edges in (shell.x, shell.z))
        centres = np.column_stack([x[shell.column], 0 * forces, z[shell.row]])
        motion = shell.motion(self.first, centres).in_model(self.wall.frame.axes)
        return motion, np.full(len(forces), self.levels[1]), forces * self._weights.sum() / max(forces.sum(), 1e-9)

    def resultants(self, solution: Floats) -> Floats:
        membrane, bending = self.shell.forces(self.own(solution))[..., self.shell.fill.shape[1] // 2, :]
        cut = np.stack([-membrane[..., 1], 0 * bending[..., 3], -bending[..., 4]], axis=1) @ np.diff(self.shell.x)
        return np.asarray(cut[:, None])


def _is_a_kerb(wall: WallPanel, loaded: LoadedStructure) -> bool:
    """It carries nothing, and is too low to lap the bars with which it could stiffen what it stands on."""
    if np.ptp(wall.elevation.bounds[1::2]) > _KERB or loaded.resting_on[wall.id]:
        return False
    return not any(wall.id in part.carriers for part in (*loaded.columns.values(), *loaded.walls.values()))


@lru_cache(maxsize=256)
def _shell(elevation: bytes, seats: tuple[Mm, ...], size: Mm, t: Mm, e: MPa) -> ShellElements:
    outline = shapely.make_valid(shapely.from_wkb(elevation))
    corners = shapely.get_coordinates(
        outline if shapely.get_num_coordinates(outline) < _MOST_CORNERS else outline.simplify(80)
    )
    (x0, z0, x1, z1) = outline.bounds
    # A lintel needs two cells to bend as a beam does.
    sides = np.unique(corners[:, 0])
    middles = ((sides[:-1] + sides[1:]) / 2)[(np.diff(sides) > _FINEST) & (np.diff(sides) < size + 1)]
    x, z = (
        _grid_lines(x0, x1, [*corners[:, 0], *middles, *seats], size),
        _grid_lines(z0, z1, corners[:, 1].tolist(), size),
    )
    fill = np.ones((len(x) - 1, len(z) - 1))
    if outline.area < (x1 - x0) * (z1 - z0) - 1:
        cells = shapely.box(x[:-1, None], z[:-1], x[1:, None], z[1:])
        fill = (shapely.area(shapely.intersection(cells, outline)) / shapely.area(cells)).round(4)
        fill = np.where(fill > 0, fill.clip(_LEAST_FILL), 0)
    return ShellElements(x, z, fill, e * t, _CRACKED * e * t**3 / 12, e * t / 2.88)


def _grid_lines(start: Mm, end: Mm, wanted: Sequence[Mm], size: Mm) -> Floats:
    fixed = [start]
    for at in sorted(wanted):
        if fixed[-1] + _NARROWEST_CELL < at < end - _NARROWEST_CELL:
            fixed.append(at)
    return subdivided(np.array([*fixed, end]), min(size, (end - start) / _LEAST_CELLS))
