"""The loops along a step in level: pairs of U-bars that face each other and enclose both meshes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from detailing.bars.sets import bar_area
from detailing.members.slab.clash_avoidance import Loose, Play
from detailing.members.slab.layout import SlabLayout
from detailing.members.slab.plates import stock
from detailing.members.slab.slab_mesh import ASIDE
from detailing.members.slab.steps import StepZone, free_steps
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.members.surface.parallel_bars import Turn, bar_set, centred, chords, in_rows, spread_evenly
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.laps import stock_pieces
from detailing.reinforcement.rounding import rounded_down

_PLAY = 30.0  # along the bars, to pass those that cross
_RESERVE = 1.1  # the outermost lanes may have no room


def step_loops(layer: SlabLayout, axis: int) -> Iterator[Loose]:
    steps = free_steps(layer.slab)
    for zone in steps.zones if steps else ():
        if zone.axis == axis and not any(plate.is_single for plate in zone.plates):
            yield from _loops(layer, zone)
        elif zone.axis != axis and zone.plates[BOTTOM] is not zone.plates[TOP] and np.ptp(zone.line[:, 0]) < 1:
            yield from _along_overlap(layer, zone)


def _along_overlap(layer: SlabLayout, zone: StepZone) -> Iterator[Loose]:
    """An overlap has the meshes of one slab, so the other's face gets bars in the loops' corners and between them."""
    levels, axis, inset = layer.levels, 1 - zone.axis, layer.levels.margin + _PLAY + ASIDE
    middle = np.roll(zone.line.mean(axis=0) + np.array([sum(zone.reach) / 2, 0]), zone.axis)
    for face, plate in enumerate(zone.plates):
        if shapely.intersects_xy(plate.plan, *middle):
            continue
        mesh = next(mesh for mesh in layer.meshes if mesh.plate is plate and mesh.axis == axis)
        size = stock(layer.basis, min(max(mesh.diameters), levels.within(plate)[face, axis]))[-1]
        lanes = zone.line[0, 0] + spread_evenly(zone.reach, inset, mesh.spacing)
        z, lap = levels.z(plate, face, axis, size), mesh_bond(layer.basis, size, face, plate.h).lap.full
        for start, end in chords(layer.core(plate, (face,)), axis, lanes[None, [0, -1]] + (-_PLAY, _PLAY))[0]:
            stretch = centred((max(start, zone.line[0, 1]), min(end, zone.line[1, 1])), layer.office.length_step_mm)
            if stretch[1] - stretch[0] > lap:
                for a, b in stock_pieces(stretch, layer.office.stock_length_mm, lap, layer.office.length_step_mm):
                    bars = bar_set("trimming", size, axis, [(a, 0, z), (b, 0, z)], lanes)
                    bars = replace(bars, name="along step", layer=levels.number(face, axis))
                    yield Loose(bars, Play(zone.axis, _PLAY, _PLAY))


def _loops(layer: SlabLayout, zone: StepZone) -> Iterator[Loose]:
    levels, axis, faces = layer.levels, zone.axis, list(enumerate(zone.plates))
    mesh = next(mesh for mesh in layer.meshes if mesh.plate is zone.plates[BOTTOM] and mesh.axis == axis)
    ends = zone.reach[0] + levels.margin + 1, zone.reach[1] - levels.margin - 1
    length = ends[1] - ends[0]
    need = _RESERVE * zone.tie(max(length - 2 * _PLAY, length / 2)).value / layer.basis.steel.f_yd
    sizes = stock(layer.basis, min(levels.within(plate)[face, axis] for face, plate in faces))
    spacing = mesh.spacing if bar_area(sizes[-1]) >= need * mesh.spacing else mesh.spacing / 2
    size = next((size for size in sizes if bar_area(size) >= need * spacing), sizes[-1])
    bottom, top = (levels.z(plate, face, axis, size) for face, plate in faces)
    turn, leg = Turn.of(top - bottom, size, layer.basis), rounded_down(length - _PLAY, 10) - size / 2
    first = zone.line[0, 1] + (mesh.lanes[0] + mesh.spacing / 4 - zone.line[0, 1]) % spacing
    for end, way in enumerate((1, -1)):
        lanes = np.arange(first + end * size, zone.line[1, 1], spacing)
        u = zone.at(lanes)
        fits = np.ones(len(lanes), bool)
        for face, plate in faces:
            fits &= layer.region(plate, (face,), axis).holds(u[:, None] + ends, lanes[:, None]).all(axis=1)
        kept = np.flatnonzero(fits)
        for row in (kept[row] for row in in_rows(kept.tolist(), 1)):
            points = [(way * leg, 0, bottom), *turn.points(0, bottom, way * leg)]
            bars = bar_set("edge", size, axis, points, lanes[row], (u[row] + ends[end]).round(), turn.mandrel)
            bars = replace(bars, name="step loops", spacing=spacing, layer=levels.number(BOTTOM, axis))
            yield Loose(bars, Play(1 - axis, ASIDE, ASIDE), Play(axis, _PLAY * end, _PLAY * (1 - end)))
