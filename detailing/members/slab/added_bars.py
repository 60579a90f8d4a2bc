"""Bars that are added where the seated cage still falls short: along a narrow rib, or as a patch.

They lie inside the four layers, so they depend on no lane of the mesh and crowd none.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import ceil

import numpy as np
import shapely
from scipy import ndimage

from detailing.bars.bending_limits import shortest_end_leg
from detailing.bars.sets import BarSet, Freedom, bar_area
from detailing.members.slab.clash_avoidance import Loose, Play
from detailing.members.slab.layout import SlabLayout
from detailing.members.slab.narrow_ribs import NarrowRib
from detailing.members.slab.plates import Plate, stock
from detailing.members.slab.slab_mesh import zone_step
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.members.surface.parallel_bars import Turn, chords
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.development import mandrel_for
from detailing.reinforcement.laps import stock_pieces
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.system import Range
from detailing.units import Floats, Mm

_RESERVE = 1.02  # for the other bars, which may yet be pushed
_MOST = 4  # in each face of a rib
_PITCH, _PLAY = 100.0, 40.0  # in a patch
_MOST_PATCHES = 30  # a slab that needs more is short of depth, not of single bars
_MARGINS = (1.5, 3.0, 6.0)  # on what is lacking, since these bars lie deeper and may be cut short


def rib_bars(layer: SlabLayout, rib: NarrowRib, placed: Sequence[BarSet]) -> list[BarSet]:
    """The lightest that suffice; none if none are needed, or none would do."""
    near, plate = rib.near(placed), layer.slab.plates[layer.slab.plate[rib.cell]]

    def used(more: Sequence[BarSet]) -> list[float]:
        return [_RESERVE * check.utilisation for check in rib.checks([*near, *more])]

    if max(before := used(())) <= 1:
        return []
    faces = [face for face in (BOTTOM, TOP) if before[face] > 1 or before[2] > 1]
    for size, count in sorted(product(_sizes(layer, plate), range(1, _MOST + 1)), key=lambda o: o[0] ** 2.5 * o[1]):
        inset = layer.levels.margin + (layer.beneath + size * len(faces)) / 2 + 1  # inside the U-bars' uprights
        low, high = rib.sides[:, 0].max() + inset, rib.sides[:, 1].min() - inset
        pitch = size * len(faces) + layer.basis.code.bars.clear_spacing(size, layer.basis.concrete.aggregate)
        if (play := (high - low - (count - 1) * pitch) / 2) < 0:
            continue
        # The two faces' bars lie side by side where they are turned back.
        lanes, freedom = low + play + np.arange(count) * pitch, Freedom(np.append(rib.axes[1], 0), play, play)
        bars = [
            replace(bars, name="rib bars", freedom=(freedom,))
            for face, aside in zip(faces, (np.arange(len(faces)) - (len(faces) - 1) / 2) * size, strict=True)
            for bars in _inside(layer, plate, rib.axes, lanes + aside, (rib.u[0], rib.u[-1]), face, size, 0)
        ]
        if bars and max(used(bars)) <= 1:
            return bars
    return []


def patches(layer: SlabLayout, lacking: Floats, present: Floats) -> Iterator[list[Loose]]:
    """Ever stronger, to be tried in turn. `lacking` says how many times its steel each layer and cell needs."""
    if any(mesh.given and not mesh.plate.given.add_extras for mesh in layer.meshes):
        return
    slab, found = layer.slab, []
    short = np.where(lacking > 1, (lacking.clip(1, 3) - 0.95) * present.clip(0.2), 0)
    for face, axis in np.ndindex(2, 2):
        for box in ndimage.find_objects(ndimage.label(ndimage.maximum_filter(short[face, axis] > 0, 5))[0]):
            found.append((face, axis, box))
    for margin in _MARGINS if len(found) <= _MOST_PATCHES else ():
        loose = []
        for face, axis, box in found:
            own = short[face, axis][box]
            along, across = (slab.grid.lines[k][box[k]][own.any(axis=1 - k)] for k in (axis, 1 - axis))
            plate = slab.plates[slab.plate[box].flat[own.argmax()]]
            sizes = _sizes(layer, plate)
            size = next((size for size in sizes if bar_area(size) > margin * own.max() * _PITCH), sizes[-1])
            count = ceil(np.ptp(across) / _PITCH) + 3
            lanes = round(across.mean()) + (np.arange(count) - (count - 1) / 2) * _PITCH + face * sizes[-1]
            axes, deeper = (
                np.roll(np.eye(2), axis, 0),
                sizes[-1] * (axis != layer.levels.outer) * _both_ways(found, face),
            )
            for bars in _inside(layer, plate, axes, lanes, (along[0], along[-1]), face, size, deeper):
                loose.append(Loose(replace(bars, name="patch", spacing=_PITCH), Play(1 - axis, _PLAY / 2, _PLAY / 2)))
        if loose:
            yield loose


def _both_ways(found: Sequence[tuple[int, int, object]], face: int) -> bool:
    return len({axis for own, axis, _ in found if own == face}) > 1


def _sizes(layer: SlabLayout, plate: Plate) -> list[Mm]:
    return stock(layer.basis, max(plate.h / 12, 12))


def _inside(
    layer: SlabLayout, plate: Plate, axes: Floats, lanes: Floats, needed: Range, face: int, size: Mm, deeper: Mm
) -> Iterator[BarSet]:
    """Along the first of the `axes`, anchored past where they are `needed`, or turned back where the slab ends."""
    basis, step, bond = layer.basis, zone_step(layer.office.length_step_mm), mesh_bond(layer.basis, size, face, plate.h)
    z, far = (layer.levels.z_inside(plate, side, size, layer.beneath + deeper) for side in (face, 1 - face))
    if (far - z) * (1 - 2 * face) < size:
        return
    turn = Turn.of(far - z, size, basis)
    turn = replace(turn, mandrel=max(turn.mandrel, mandrel_for(bond, bond.straight.full, abs(far - z) - size)))
    back = rounded_up(shortest_end_leg(size) + turn.mandrel, 50)
    core = shapely.transform(layer.core(plate, (BOTTOM, TOP)), lambda xy: xy @ axes.T)
    half = rounded_up(needed[1] - needed[0] + 2 * (bond.straight.full + plate.h), step) / 2
    groups: dict[Range, list[Mm]] = {}
    for lane, runs in zip(lanes.tolist(), chords(core, 0, lanes[:, None] + (-_PLAY / 2, _PLAY / 2)), strict=True):
        for start, end in (run for run in runs if run[0] < needed[1] and needed[0] < run[1]):
            start, end = max(sum(needed) / 2 - half, start + size), min(sum(needed) / 2 + half, end - size)
            if end - start > 2 * bond.straight.least:
                groups.setdefault((round(start), round(start) + rounded_down(end - start, 10)), []).append(lane)
    to_slab = np.pad(axes, (0, 1)) + np.diag([0, 0, 1.0])
    for ends, own in groups.items():
        short = np.array([needed[0] - ends[0], ends[1] - needed[1]]) < bond.straight.full
        short &= not turn.lean and ends[1] - ends[0] > back * short.sum() + size
        pieces = stock_pieces(ends, layer.office.stock_length_mm - 2 * (back + plate.h), bond.lap.full, step)
        for k, piece in enumerate(pieces):
            bent = short[0] and k == 0, short[1] and k == len(pieces) - 1
            points = np.add(turn.bar(piece, bent, z, back), (0, own[0] + k % 2 * size, 0))
            offsets = np.outer(np.subtract(own, own[0]), to_slab[1])
            yield BarSet("", "", "trimming", size, points @ to_slab, turn.mandrel * any(bent), offsets)
