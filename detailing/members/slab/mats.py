"""A slab's base mesh as stock mats, with loose bars in its lanes wherever no mat can lie.

Mats lap in courses like bricks, so at most three lie on each other. The first lie in the slab's two layers; the others
rest on those layers, each turned over to nest with the one before.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import count
from math import ceil
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from detailing.bars.mats import EDGE, MAT_STEEL, Mat, StockMat
from detailing.bars.sets import BarSet
from detailing.members.slab.clash_avoidance import Loose, Play, boxes_of
from detailing.members.slab.layout import SlabLayout
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.slab_mesh import SlabMesh
from detailing.members.surface.mats import beyond_mats, mat_lap
from detailing.members.surface.parallel_bars import bar_set
from detailing.reinforcement.anchorage import mesh_bond
from detailing.structure.ranges import merged
from detailing.structure.system import Range
from detailing.units import Bools, Floats, Mm

_FEWEST = 5  # wires each way in a piece that is worth cutting
_LEVEL_LEG = 120.0
_CLEAR = 20.0
_PUNCHED = 2.0  # thicknesses round a support, where the bars need their full depth
_Window = tuple[slice, slice]


class _Avoided(NamedTuple):
    level: Sequence[BarSet]
    """Their upright legs can be moved between two wires."""
    firm: Sequence[BarSet]
    sites: Sequence[PunchingSite]


def with_mats(
    layer: SlabLayout, batches: list[list[Loose]], inner: Iterable[BarSet], sites: Sequence[PunchingSite]
) -> list[list[Loose]]:
    """`batches` lack the base bars of meshes that have a mat; each direction's half of them begins with those.

    The mats are seated first, and keep clear of other members' bars of bars inside the layers and of punching.
    """
    pairs: dict[object, list[SlabMesh]] = defaultdict(list)
    for mesh in (mesh for mesh in layer.meshes if mesh.mat):
        pairs[mesh.plate, mesh.face].append(mesh)
    if not pairs:
        return batches
    loose = [one for batch in batches for one in batch]
    firm = [one.bars for one in loose if len(one.bars.points) > 2 and not one.lengthwise]
    avoided = _Avoided([*inner, *(one.bars for one in loose)], firm, sites)
    wires, numbers, batches = list[Loose](), count(1), [[*batch] for batch in batches]
    for x, y in pairs.values():
        assert x.mat
        face = _Face(layer, (x, y), x.mat, avoided)
        wires += [Loose(bars, Play(0, 0, 0)) for piece in face.pieces() for bars in face.wires(*piece, next(numbers))]
        for mesh in (x, y):
            batches[len(batches) // 2 * (mesh.axis != layer.levels.outer)] += layer.base(mesh, partial(face.rest, mesh))
    return [wires, *batches]


def stack_of(layer: SlabLayout, face: int) -> Mm:
    """How far the laps of mats reach inside a face's two layers."""
    return 2 * max((mesh.mat.thickest for mesh in layer.meshes if mesh.mat and mesh.face == face), default=0.0)


@dataclass(frozen=True, eq=False)
class _Face:
    """One face of one plate. Its rasters have a cell for each crossing of two wires, by x and then by y."""

    layer: SlabLayout
    meshes: tuple[SlabMesh, SlabMesh]
    stock: StockMat
    avoided: _Avoided

    def pieces(self) -> Iterator[tuple[_Window, Bools, int]]:
        """Each mat's cells, those of them that it keeps, and its turn."""
        fields = ndimage.label(self._free())[0]
        for label, field in enumerate(ndimage.find_objects(fields), 1):
            for tile, turn in self._tiles((field[0], field[1])):
                parts = ndimage.label(fields[tile] == label)[0]
                for part, (i, j) in enumerate(ndimage.find_objects(parts), 1):
                    if min((kept := parts[i, j] == part).shape) >= _FEWEST:
                        x, y = (slice(t.start + s.start, t.start + s.stop) for t, s in zip(tile, (i, j), strict=True))
                        yield (x, y), kept, turn

    def wires(self, window: _Window, kept: Bools, turn: int, number: int) -> Iterator[BarSet]:
        long = self._long
        mat = Mat(self.stock, (kept.shape[1 - long], kept.shape[long]), number, turn)
        aside = self.stock.thickest * (turn == 1)  # so that nested wires lie side by side
        for axis, mesh in enumerate(self.meshes):
            way, places = int(axis != long), self._places[axis][window[axis]] + aside
            lanes = mesh.lanes[window[1 - axis]] + aside
            steps = np.diff(np.pad(kept if axis else kept.T, ((0, 0), (1, 1))).astype(np.intp))
            (row, first), last = np.nonzero(steps > 0), np.nonzero(steps < 0)[1] - 1
            starts, ends = (self._tips(axis, places[at], lanes[row], side) for at, side in ((first, -1), (last, 1)))
            groups: dict[tuple[Mm, Mm, Mm], list[Mm]] = defaultdict(list)
            for k, start, end in zip(row.tolist(), starts.tolist(), ends.tolist(), strict=True):
                groups[start, end, self.stock.diameter(way, k)].append(float(lanes[k]))
                self._covered[axis, window[1 - axis].start + k].append((start, end))
            z, layer = self._z(axis, turn), self.layer.levels.number(mesh.face, axis)
            for (start, end, size), t in groups.items():
                bars = bar_set("top" if mesh.face else "bottom", size, axis, [(start, 0, z), (end, 0, z)], np.array(t))
                name = f"mat {number} wires"
                yield replace(bars, name=name, spacing=mesh.spacing, layer=layer, steel=MAT_STEEL, mat=mat)

    def rest(self, mesh: SlabMesh, lane: int, bar: Range) -> Iterator[Range]:
        """Of a base bar, once all wires are laid. A U-bar closes what is left at an edge."""
        lap = mesh_bond(self.layer.basis, mesh.diameters[0], mesh.face, mesh.plate.h).lap.full
        least, step = 2 * self.meshes[1 - mesh.axis].spacing - EDGE, 5 * self.layer.office.length_step_mm
        # Wires that overlap by less than a lap are spliced too.
        half = self._lap(mesh.axis) / 2 - 1
        inner = merged((a + half, b - half) for a, b in self._covered[mesh.axis, lane] if b - a > 2 * half)
        covered = [(a - half * (n == 0 or a - inner[n - 1][1] > 2 * half + 1), b) for n, (a, b) in enumerate(inner)]
        covered = [
            (a, b + half * (n == len(inner) - 1 or inner[n + 1][0] - b > 2 * half + 1))
            for n, (a, b) in enumerate(covered)
        ]
        return iter(merged(beyond_mats(bar, covered, lap, least, step)) if covered else [bar])

    @cached_property
    def _covered(self) -> dict[tuple[int, int], list[Range]]:
        """The wires laid so far, by axis and lane."""
        return defaultdict(list)

    @property
    def _long(self) -> int:
        """The axis of the lengthwise wires."""
        return int(self.meshes[1].lengthwise)

    @property
    def _places(self) -> tuple[Floats, Floats]:
        return self.meshes[1].lanes, self.meshes[0].lanes

    @cached_property
    def _core(self) -> shapely.Geometry:
        core = self.layer.core(self.meshes[0].plate, (self.meshes[0].face,))
        shapely.prepare(core)
        return core

    def _lap(self, axis: int) -> Mm:
        way, mesh = int(axis != self._long), self.meshes[axis]
        return mat_lap(
            self.stock, way, mesh_bond(self.layer.basis, self.stock.wires[way].diameter, mesh.face, mesh.plate.h)
        )

    def _z(self, axis: int, turn: int) -> Mm:
        levels, (mesh, _) = self.layer.levels, self.meshes
        thickness, is_outer = levels.within(mesh.plate)[mesh.face], axis == levels.outer
        outer, inner = (self.stock.wires[way != self._long].diameter for way in (levels.outer, 1 - levels.outer))
        if turn == 0:
            depth = thickness[levels.outer] + (-outer / 2 if is_outer else inner / 2)
        else:
            depth = thickness.sum() + (outer / 2 if is_outer else -inner / 2 if turn == 1 else outer + inner / 2)
        return levels.below(mesh.plate, mesh.face, float(depth))

    def _tips(self, axis: int, places: Floats, lanes: Floats, side: int) -> Floats:
        """Wires are trimmed where their overhang would lose its cover."""
        whole = places + side * self.stock.overhang(int(axis != self._long))
        covered = shapely.contains_xy(self._core, *((lanes, whole) if axis else (whole, lanes)))
        return np.where(covered, whole, places + side * EDGE)

    def _free(self) -> Bools:
        mesh, size = self.meshes[0], self.stock.thickest
        x, y = np.meshgrid(*self._places, indexing="ij")
        cells = shapely.box(x - EDGE, y - EDGE, x + EDGE + size, y + EDGE + size)
        free = shapely.contains(self._core, cells) & shapely.contains_xy(mesh.plate.plan, x, y)
        levels = self.layer.levels
        face, inside, deepest = (
            levels.below(mesh.plate, mesh.face, float(depth))
            for depth in np.cumsum([0, levels.within(mesh.plate)[mesh.face].sum() + 1, 2 * size - 2])
        )
        own, firm = (_between(sets, inside, deepest) for sets in (self.avoided.level, self.avoided.firm))
        own = own[(own[:, 3:5] - own[:, :2]).max(axis=1) > _LEVEL_LEG]
        punched = [site for site in self.avoided.sites if site.face == mesh.face]
        seats = np.reshape([site.seat + np.array([[-_PUNCHED], [_PUNCHED]]) * site.h for site in punched], (-1, 2, 2))
        squares = np.pad(seats, ((0, 0), (0, 0), (0, 1))).reshape(-1, 6)
        boxes = np.vstack([_between(levels.others, face, deepest), own, firm, squares])
        spans = []
        for axis, places in enumerate(self._places):
            reach = max(self.meshes[1 - axis].spacing / 2, self.stock.overhang(int(axis != self._long))) + _CLEAR
            spans += [np.searchsorted(places, boxes[:, axis + 3 * end] + (2 * end - 1) * reach) for end in (0, 1)]
        for i0, i1, j0, j1 in np.unique(np.column_stack(spans), axis=0).tolist():
            free[i0:i1, j0:j1] = False
        return np.asarray(ndimage.binary_opening(free, np.ones((_FEWEST, _FEWEST), bool)))

    def _tiles(self, field: _Window) -> Iterator[tuple[_Window, int]]:
        """Every other course begins with half a mat."""
        long, runs = self._long, []
        for axis in (long, 1 - long):
            way = int(axis != long)
            wires = self.stock.wires[1 - way]
            shared = ceil((self._lap(axis) + self.stock.thickest - 2 * self.stock.overhang(way)) / wires.pitch) + 1
            runs.append((field[axis], wires.count, shared))
        if runs[0][1] <= 3 * runs[0][2] + 2 or runs[1][1] <= 2 * runs[1][2]:
            return  # laps so long that more than three mats would meet
        is_single = field[long].stop - field[long].start <= runs[0][1]
        for course, across in enumerate(_windows(*runs[1], halved=False)):
            for n, along in enumerate(_windows(*runs[0], halved=course % 2 == 1 and not is_single)):
                turn = course % 2 if is_single else (n + course % 2) % 3
                yield ((across, along) if long else (along, across)), turn


def _windows(field: slice, wires: int, shared: int, halved: bool) -> Iterator[slice]:
    start = field.start - (wires - shared) // 2 * halved
    while start <= field.start or start + shared < field.stop:
        yield slice(max(start, field.start), min(start + wires, field.stop))
        start += wires - shared


def _between(sets: Sequence[BarSet], first: Mm, second: Mm) -> Floats:
    """The boxes of the legs that reach between two heights."""
    low, high = sorted((first, second))
    boxes = boxes_of(sets, (low, high))[0] if sets else np.empty((0, 6))
    return np.asarray(boxes[(boxes[:, 5] > low) & (boxes[:, 2] < high)])
