"""The U-bars that close a slab's edges, and the trimming bars along free edges and round openings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from detailing.bars.bending_limits import shortest_end_leg
from detailing.bars.sets import BarSet, Freedom, bar_area
from detailing.members.slab.clash_avoidance import Loose, Play
from detailing.members.slab.layout import INWARD, SKEW_STEP, SlabLayout
from detailing.members.slab.plates import Plate, shrunk
from detailing.members.slab.slab_mesh import ASIDE, SlabMesh, zone_step
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.members.surface.parallel_bars import Turn, bar_set
from detailing.plan_shapes import polygons, segments, shared_area
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.development import mandrel_for
from detailing.reinforcement.laps import stock_pieces
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.ranges import merged
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

_SMALL_OPENING = 1500.0  # an opening no larger is trimmed square, whatever its shape
_FACET = 600.0  # and so is a curved one, whose sides are shorter than this
_SLEEVE = threshold("untrimmed_opening")
_SHORTEST_EDGE = 200.0
_PITCH = 50.0
_PAST_BENDS = 200.0  # how far a trimming bar may move in, to clear the bent ends that cross it
_THIN = 180.0  # a thinner slab has room for one trimming bar in each face, not two


def edge_diameter(meshes: Sequence[SlabMesh], plate: Plate, axis: int) -> Mm:
    """Of the U-bars and the trimming bars along an axis: they stand in for the base bars of both faces."""
    return max(max(mesh.diameters) for mesh in meshes if mesh.plate is plate and mesh.axis == axis)


def u_bars(layer: SlabLayout, mesh: SlabMesh, diameter: Mm, wide: bool) -> Iterator[Loose]:
    """One beside each of the mesh's bars where the concrete ends, lapping with both faces. In one mesh it lies flat."""
    plate, axis, basis, step = mesh.plate, mesh.axis, layer.basis, layer.office.length_step_mm
    z = layer.levels.z(plate, BOTTOM, axis, diameter)
    turn = Turn.of(layer.levels.z(plate, TOP, axis, diameter) - z, diameter, basis)
    bond = mesh_bond(basis, diameter, TOP, plate.h)
    if wide:
        mandrel = mandrel_for(bond, bond.straight.full, abs(turn.rise) - diameter)
        turn = replace(turn, mandrel=max(mandrel, turn.mandrel))
    full = max(bond.lap.full + step / 2 + diameter, basis.code.slabs.free_edge_leg(plate.h))
    # Wires may end two lanes short of the edge.
    full += max((2 * other.spacing for other in layer.meshes if other.mat and other.axis != axis), default=0)
    shortest = max(shortest_end_leg(diameter), turn.mandrel / 2 + diameter + basis.code.anchorage.hook_tail(diameter))
    region = layer.region(plate, (BOTTOM, TOP), axis)
    groups: dict[tuple[int, Mm], list[tuple[int, Mm]]] = defaultdict(list)
    for run in region.runs(mesh.lanes):
        for end in (0, 1):
            leg = rounded_up(full + (SKEW_STEP if run.skew[end] else 0), 2 * step)
            leg = min(leg, rounded_down(run.length - INWARD, 200 if run.length > 800 else 50))
            if run.closed[end] and leg >= shortest:
                groups[end, leg].append((run.lane, run.ends[end]))
    for (end, leg), found in groups.items():
        lanes, u = np.array([lane for lane, _ in found]), np.array([at for _, at in found])
        back = (leg - diameter / 2) * (-1 if end else 1)
        t = mesh.lanes[lanes]
        keep = shapely.contains_xy(plate.plan, *((t, u) if axis else (u, t)))
        for positions in _along_edges(lanes[keep], u[keep], mesh.spacing):
            row = np.flatnonzero(keep)[positions]
            leaning, fits = region.leaning(turn, u[row, None] + (np.sign(back), back), t[row])
            if not fits.any():
                continue
            points = [(back, 0, z), *leaning.points(0, z, back)]
            bars = bar_set("edge", diameter, axis, points, t[row[fits]], u[row[fits]], turn.mandrel)
            bars = replace(bars, name="U-bars", spacing=mesh.spacing, layer=layer.levels.number(BOTTOM, axis))
            yield Loose(bars, layer.aside(bars, axis, mesh.spacing), Play(axis, INWARD * end, INWARD * (1 - end)))


def _along_edges(lanes: Floats, u: Floats, spacing: Mm) -> list[list[int]]:
    """Rows of bars in neighbouring lanes whose ends lie on one straight line."""
    rows: list[list[int]] = []
    open_rows: dict[int, list[list[int]]] = defaultdict(list)
    for index, (lane, at) in enumerate(zip(lanes.tolist(), u.tolist(), strict=True)):
        for row in open_rows[lane - 1]:
            expected, slack = (2 * u[row[-1]] - u[row[-2]], 4) if len(row) > 1 else (u[row[-1]], 6 * spacing)
            if lanes[row[-1]] == lane - 1 and abs(at - expected) <= slack:
                break
        else:
            rows.append(row := [])
        row.append(index)
        open_rows[lane].append(row)
    return rows


class Trimming:
    """The bars along one plate's free edges. They run on past re-entrant corners by an anchorage length."""

    def __init__(self, layer: SlabLayout, plate: Plate) -> None:
        self.layer, self.plate = layer, plate
        self.meshes = [mesh for mesh in layer.meshes if mesh.plate is plate]
        self.core = layer.core(plate, (BOTTOM, TOP))
        self.starts, self.ends, self.inward, self.cut = self._free_edges()

    def square(self, axis: int) -> Iterator[Loose]:
        levels, diameter = self.layer.levels, edge_diameter(self.meshes, self.plate, axis)
        chosen = np.flatnonzero(np.abs(self.inward[:, axis]) < 1e-3)
        anchorage = mesh_bond(self.layer.basis, diameter, TOP, self.plate.h).straight.full
        stretches: dict[tuple[Mm, float, int], list[tuple[Mm, Mm]]] = defaultdict(list)
        for edge in chosen.tolist():
            side = float(np.sign(self.inward[edge, 1 - axis]))
            t = round(self.starts[edge, 1 - axis] + side * (levels.margin + 2 * diameter))
            low, high = sorted((self.starts[edge, axis], self.ends[edge, axis]))
            stretches[t, side, self._count(edge, axis, diameter)].append((low - anchorage, high + anchorage))
        for (t, side, count), wanted in stretches.items():
            lanes = t + side * _PITCH * np.arange(count, dtype=float)
            for start, end in self._within(axis, lanes, side, merged(wanted), anchorage):
                yield from self._square_sets(axis, diameter, lanes, side, start, end)

    def skew(self) -> Iterator[BarSet]:
        """Inside the layers and the U-bars. Where they have only one level, each stops short of those before it."""
        layer, plate, room = self.layer, self.plate, shrunk(self.core, ASIDE)
        for edge in np.flatnonzero(np.abs(self.inward).min(axis=1) >= 1e-3).tolist():
            side = self.ends[edge] - self.starts[edge]
            length, axis = float(np.hypot(*side)), int(np.abs(side).argmax())
            diameter, unit = edge_diameter(self.meshes, plate, axis), side / length
            anchorage = mesh_bond(layer.basis, diameter, TOP, plate.h).straight.full
            origin = self.starts[edge] + self.inward[edge] * (layer.levels.margin + ASIDE + 5 * diameter)
            line = shapely.LineString([origin - unit * anchorage, origin + unit * (length + anchorage)])
            heights = [layer.levels.z_inside(plate, face, diameter, layer.beneath) for face in (BOTTOM, TOP)]
            if heights[1] - heights[0] < 4 * diameter:
                heights = [sum(heights) / 2] if layer.levels.gap(plate) >= diameter else []
            for part in shapely.get_parts(line.intersection(room)):
                if part.length > 2 * _SHORTEST_EDGE:
                    start, end = np.sort((shapely.get_coordinates(part)[[0, -1]] - origin) @ unit)
                    end = start + rounded_down(end - start, zone_step(layer.office.length_step_mm))
                    yield from self._skew_sets(edge, origin, unit, (start, end), diameter, heights)
            if len(heights) == 1:
                room = room.difference(line.buffer(2 * diameter, cap_style="flat"))

    def _skew_sets(
        self, edge: int, origin: Floats, unit: Floats, stretch: tuple[Mm, Mm], diameter: Mm, heights: list[Mm]
    ) -> Iterator[BarSet]:
        inward = np.append(self.inward[edge], 0)
        for index, piece in enumerate(self._pieces(*stretch, diameter)):
            plan = origin + np.outer(piece, unit) + self.inward[edge] * diameter * (index % 2)
            for z in heights:
                to_middle = sum(self.plate.faces) / 2 - z
                room = np.clip([-to_middle, to_middle], 0, 2 * diameter)
                freedom = Freedom(np.array([0, 0, 1.0]), *room), Freedom(inward, 0, ASIDE - diameter)
                yield BarSet("", "trimming", "trimming", diameter, np.column_stack([plan, [z, z]]), freedom=freedom)

    def _square_sets(self, axis: int, diameter: Mm, lanes: Floats, side: float, start: Mm, end: Mm) -> Iterator[Loose]:
        levels = self.layer.levels
        ends = np.array([start + 1, (start + end) / 2, end - 1]), np.full(3, lanes[-1] + side * _PAST_BENDS)
        room = _PAST_BENDS if shapely.LineString(np.roll(ends, axis, 0).T).within(self.core) else ASIDE
        for face in (BOTTOM,) if self.plate.is_single else (BOTTOM, TOP):
            z = levels.z(self.plate, face, axis, diameter)
            for a, b in self._pieces(start, end, diameter):
                bars = bar_set("trimming", diameter, axis, [(a, 0, z), (b, 0, z)], np.sort(lanes))
                bars = replace(bars, name="trimming", layer=levels.number(face, axis))
                yield Loose(bars, Play(1 - axis, room * (side < 0), room * (side > 0)))

    def _pieces(self, start: Mm, end: Mm, diameter: Mm) -> list[tuple[Mm, Mm]]:
        office, lap = self.layer.office, mesh_bond(self.layer.basis, diameter, TOP, self.plate.h).lap.full
        return stock_pieces((start, end), office.stock_length_mm, lap, zone_step(office.length_step_mm))

    def _count(self, edge: int, axis: int, diameter: Mm) -> int:
        """At a small opening, half of the bars that it cuts, since the analysis may have passed over it."""
        mesh = max((m for m in self.meshes if m.axis == axis), key=lambda m: max(m.diameters) ** 2 / m.spacing)
        cut = self.cut[edge] / mesh.spacing * bar_area(max(mesh.diameters)) / bar_area(diameter)
        return int(np.clip(np.ceil(cut / 2), 1 if self.plate.h < _THIN else 2, 3))

    def _within(
        self, axis: int, lanes: Floats, side: float, wanted: list[tuple[Mm, Mm]], anchorage: Mm
    ) -> Iterator[tuple[Mm, Mm]]:
        """The wanted stretches, as far as all the lanes have concrete, at rounded lengths."""
        low, high = sorted((lanes[0], lanes[-1] + side * ASIDE))
        band = shapely.box(*np.roll([-1e9, low], axis), *np.roll([1e9, high], axis))
        blocked = shapely.bounds(polygons(band.difference(self.core))).reshape(-1, 4)[:, axis::2]
        gaps = np.reshape(merged([(a, b) for a, b in blocked]), -1)[1:-1].reshape(-1, 2)
        step = self.layer.office.length_step_mm
        for a, b in gaps.round():
            for start, end in wanted:
                start, end = max(a, round(start)), min(b, round(end))
                if end - start > min(anchorage + _SHORTEST_EDGE, b - a - 1) and end - start > _SHORTEST_EDGE:
                    length = min(rounded_up(end - start, zone_step(step)), rounded_down(b - a, step))
                    start = min(max(round((start + end - length) / 2), a), b - length)
                    yield float(start), float(start + length)

    def _free_edges(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Starts, ends, inward normals, and how wide the small opening behind each is."""
        solid = shared_area(*self.plate.concrete)
        rings: list[Geometry] = []
        small = []
        for part in polygons(solid):
            rings.append(part.exterior)
            for hole in part.interiors:
                size = np.ptp(shapely.get_coordinates(hole), axis=0).max()
                boxed = size <= _SMALL_OPENING or hole.length < _FACET * len(hole.coords)
                if size > _SLEEVE:
                    rings.append(hole.envelope.exterior if boxed else hole)
                if size > _SLEEVE and boxed:
                    small.append(hole.envelope)
        held = [c.plan for c in self.layer.slab.task.part.supports if c.axis is not None]
        near = self.plate.plan.buffer(2, join_style="mitre").union(shapely.union_all(small))
        free = shapely.intersection(rings, near.difference(shapely.union_all(held).buffer(60, join_style="mitre")))
        starts, ends = segments(free)
        lengths = np.linalg.norm(ends - starts, axis=1)
        keep = lengths >= _SHORTEST_EDGE
        starts, ends, middles = starts[keep], ends[keep], (starts + ends)[keep] / 2
        inward = (ends - starts)[:, ::-1] * (-1, 1) / lengths[keep, None]
        inward[~shapely.contains_xy(solid.difference(shapely.union_all(small)), *(middles + 5 * inward).T)] *= -1
        cut = np.zeros(len(starts))
        for opening in small:
            behind = shapely.contains_xy(opening, *(middles - 5 * inward).T)
            cut[behind] = np.abs(inward[behind]) @ np.ptp(shapely.get_coordinates(opening), axis=0)
        return starts, ends, inward, cut
