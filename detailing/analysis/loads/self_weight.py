"""The structure's own weight. Where bodies overlap, the slab has the concrete, then the column, the wall, the beam."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from detailing.analysis.combinations import SELF_WEIGHT
from detailing.analysis.floors.model import Patch, RibLoad, cells
from detailing.analysis.loads.record import LoadCollector
from detailing.geometry import Frame
from detailing.structure.system import BeamLine, BeamPiece, ColumnStack, Range, Structure, WallPanel
from detailing.units import Floats

_STRIP = 500.0


class Block(NamedTuple):
    """Upright, in the model."""

    plan: Polygon
    z: Range
    wall: str = ""
    """The id of its wall, whose panels have no concrete in common though their blocks may."""


class _Overlap(NamedTuple):
    """In a part's frame."""

    x: Range
    y: Range
    z: Range


def wall_strips(wall: WallPanel) -> Floats:
    """Edges of upright strips, which break at the ends of seats and at the sides of openings."""
    start, _, end, _ = np.round(wall.elevation.bounds, 2)
    corners = shapely.get_coordinates(wall.elevation)[:, 0].round(2)
    stretches = [*(seat.x for seat in wall.seats if seat.x), *wall.openings, *wall.lintels]
    return cells(
        start,
        end,
        _STRIP,
        (*(round(x, 2) for ends in stretches for x in ends), *(corners if len(corners) < 60 else ())),
    )


def weights_between(wall: WallPanel, edges: Floats, weights: Floats) -> Floats:
    """The `weights` of a wall's own strips, on others."""
    return np.diff(np.interp(edges, wall_strips(wall), np.append(0, np.cumsum(weights))))


def strip_areas(elevation: Polygon, edges: Floats, z: Range) -> Floats:
    start, bottom, end, top = elevation.bounds
    if elevation.area > (end - start) * (top - bottom) - 1:
        return np.diff(np.clip(edges, start, end)) * float(max(min(top, z[1]) - max(bottom, z[0]), 0))
    return np.asarray(shapely.area(shapely.intersection(shapely.box(edges[:-1], z[0], edges[1:], z[1]), elevation)))


class _Blocks:
    def __init__(self, structure: Structure) -> None:
        fields = [field for floor in structure.floors for field in floor.slabs]
        self.blocks = [Block(f.frame.plan_to_model(panel.plan), panel.z) for f in fields for panel in f.panels]
        self.slabs = len(self.blocks)
        self.blocks += [
            Block(s.frame.plan_to_model(lift.outline), lift.z) for s in structure.columns for lift in s.lifts
        ]
        self.first_wall = len(self.blocks)
        self.blocks += [Block(wall.footprint, wall.elevation.bounds[1::2], wall.member.id) for wall in structure.walls]
        self.tree = shapely.STRtree([block.plan for block in self.blocks])
        self.z = np.array([block.z for block in self.blocks]).reshape(-1, 2)

    def shared(self, block: Block, before: int) -> Iterator[Block]:
        """What `block` has in common with each of the first blocks."""
        near = np.sort(self.tree.query(block.plan))
        near = near[(near < before) & (self.z[near, 0] < block.z[1] - 1) & (self.z[near, 1] > block.z[0] + 1)]
        for plan, z, _ in (self.blocks[k] for k in near if not block.wall or self.blocks[k].wall != block.wall):
            for part in shapely.get_parts(plan.intersection(block.plan)):
                if part.area > 100:
                    yield Block(part, (max(z[0], block.z[0]), min(z[1], block.z[1])))

    def overlaps(self, block: Block, before: int, frame: Frame) -> Iterator[_Overlap]:
        for plan, z, _ in self.shared(block, before):
            own = frame.plan_to_local(plan)
            start, _, end, _ = own.bounds
            middle, half = own.centroid.y, own.area / (end - start) / 2
            yield _Overlap((start, end), (middle - half, middle + half), z)


def weigh_structure(collector: LoadCollector) -> None:
    structure, blocks = collector.structure, _Blocks(collector.structure)
    for floor in structure.floors:
        for field in floor.slabs:
            for number, panel in enumerate(field.panels):
                pressure = panel.member.unit_weight * (panel.z[1] - panel.z[0])
                collector.patches[field.id].append(Patch(SELF_WEIGHT, number, pressure))
                collector.apply(SELF_WEIGHT, pressure * panel.plan.area)
        for line in floor.beams:
            loads = [load for piece in line.pieces for load in _piece_weight(line, piece, blocks)]
            collector.rib_loads[line.id] += loads
            collector.apply(SELF_WEIGHT, sum(load.force for load in loads))
    for stack in structure.columns:
        collector.weights[stack.id] = _lift_weights(stack, blocks)
    for number, wall in enumerate(structure.walls):
        collector.weights[wall.id] = _strip_weights(wall, blocks, blocks.first_wall + number)
    for footing in structure.foundations:
        volume = footing.plan.area * (footing.z[1] - footing.z[0])
        collector.weights[footing.id] = np.array([footing.member.unit_weight * volume])
    collector.apply(SELF_WEIGHT, sum(weights.sum() for weights in collector.weights.values()))


def _piece_weight(line: BeamLine, piece: BeamPiece, blocks: _Blocks) -> Iterator[RibLoad]:
    _, bottom, _, top = piece.outline.bounds
    level = line.frame.origin[2]
    taken = [_Overlap(s.x, s.y, s.z) for s in line.supports if s.part and s.kind != "slab"]
    if abs(line.frame.axes[0, 2]) < 1e-3:
        block = Block(line.footprint_of(piece), (level + bottom, level + top))
        taken += [
            o._replace(z=(o.z[0] - level, o.z[1] - level)) for o in blocks.overlaps(block, blocks.slabs, line.frame)
        ]
    taper, zero, steps = piece.member.taper, 0.0, []
    if taper:
        zero = float(line.frame.to_local(piece.member.start_mm)[0])
        steps = (zero + cells(0, piece.member.length, _STRIP, tuple(taper.knots(piece.member.length)))).tolist()
    edges = np.unique(np.clip([*piece.x, *steps, *(x for overlap in taken for x in overlap.x)], *piece.x).round(1))
    outline, boxes = piece.outline.wkb, [tuple(round(v, 1) for v in (y[0], z[0], y[1], z[1])) for _, y, z in taken]
    for start, end in pairwise(edges.tolist()):
        here = (box for box, (x, _, _) in zip(boxes, taken, strict=True) if x[0] < (start + end) / 2 < x[1])
        if taper:
            outline = taper.outline(piece.outline, (start + end) / 2 - zero).wkb
        if area := _area_left(outline, tuple(here)):
            yield RibLoad(SELF_WEIGHT, start, end, area * (end - start) * piece.member.unit_weight)


@lru_cache(maxsize=1024)
def _area_left(outline: bytes, boxes: tuple[tuple[float, ...], ...]) -> float:
    return float(round(shapely.from_wkb(outline).difference(shapely.union_all([shapely.box(*b) for b in boxes])).area))


def _lift_weights(stack: ColumnStack, blocks: _Blocks) -> Floats:
    weights = []
    for lift in stack.lifts:
        shared = blocks.shared(Block(stack.frame.plan_to_model(lift.outline), lift.z), blocks.slabs)
        volume = lift.outline.area * (lift.z[1] - lift.z[0]) - sum(plan.area * (z[1] - z[0]) for plan, z, _ in shared)
        weights.append(lift.member.unit_weight * max(volume, 0))
    return np.array(weights)


def _strip_weights(wall: WallPanel, blocks: _Blocks, number: int) -> Floats:
    edges, block = wall_strips(wall), blocks.blocks[number]
    volumes = strip_areas(wall.elevation, edges, block.z) * wall.member.thickness_mm
    for x, y, z in blocks.overlaps(block, number, wall.frame):
        clipped = np.clip(edges, *x)
        within = np.flatnonzero(np.diff(clipped) > 0)
        if len(within):
            volumes[within] -= strip_areas(wall.elevation, clipped[within[0] : within[-1] + 2], z) * (y[1] - y[0])
    return np.asarray(np.maximum(volumes, 0) * wall.member.unit_weight)
