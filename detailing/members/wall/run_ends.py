"""What ends a level of the mesh: U-bars at a free edge, and bars that run on into walls and columns."""

from collections.abc import Sequence
from math import cos, sin
from typing import NamedTuple

import numpy as np

from detailing.members.common.obstacles import dodged
from detailing.members.wall.concrete import crosses
from detailing.members.wall.layout import Layout
from detailing.members.wall.pieces import WallBar, X, Y, Z, along, as_loop, can_loop
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.ranges import length, middle, overlap
from detailing.structure.system import Range, WallJunction
from detailing.units import Floats, Mm

FREE = 20.0
_PAST_CORNER = 20.0
MESH_OF_OTHER = 32.0  # a U-bar stops this far inside the cover of the wall that it enters, behind that wall's bars


class Run(NamedTuple):
    """Where one level of the mesh lies in concrete."""

    z: Mm
    x: Range
    spacing: Mm
    extra: bool = False


class RunEnds:
    """What closes or continues a run at its start (0) or its end (1). Such bars lie above it and below it."""

    def __init__(self, layout: Layout, lap: Mm, ties: Sequence[WallBar]) -> None:
        bent = {(bar.at[1], bar.diameter / 2) for bar in ties if len(bar.shape) > 2}
        self._legs = np.reshape([(y - r, y + r) for y, r in sorted(bent)], (-1, 2))
        self.layout, self.lap, self.size = layout, lap + layout.step, layout.horizontal.diameter
        self._planes: dict[Range, tuple[Mm, ...]] = {}
        self._known: dict[tuple[Range, int], tuple[list[WallBar], list[list[WallBar]]]] = {}

    def at(self, run: Run, end: int) -> tuple[list[WallBar], list[list[WallBar]]]:
        """The bars that close a run at level 0, and the ways of joining what it ends at."""
        if (run.x, end) not in self._known:
            self._known[run.x, end] = self._closing(run._replace(z=0.0), end), self._onward(run._replace(z=0.0), end)
        return self._known[run.x, end]

    def _bar(self, name: str, run: Run, end: int, x: Mm) -> WallBar:
        at = round(x, 1), 0.0, run.z + (1 - 2 * end) * self.size
        return WallBar(name, "edge", self.size, (), spacing=run.spacing, ways=(Z,), at=at, room=(FREE, FREE))

    def _closing(self, run: Run, end: int) -> list[WallBar]:
        layout = self.layout
        leg = layout.leg(self.lap, length(run.x), self.size)
        if layout.panel.central or not leg:
            return []
        bar = self._bar("end U-bars", run, end, run.x[end])
        return [as_loop(bar, layout.basis, 0, (1 - 2 * end) * leg, layout.horizontal_planes[1])]

    def _onward(self, run: Run, end: int) -> list[list[WallBar]]:
        """The ways of joining what the run ends at, the best first."""
        panel, way = self.layout.panel, 2 * end - 1
        edge = run.x[end] + way * self.layout.basis.cover
        for junction in sorted(panel.task.part.junctions, key=lambda junction: junction.kind != "column"):
            beyond, before = way * (junction.x[end] - edge), way * (edge - junction.x[1 - end])
            if not junction.monolithic or before < -35 or beyond < -1:
                continue
            across = crosses(junction)
            if across and beyond > 2 * self.layout.basis.cover:
                return self._into_wall(run, end, edge, junction)
            if not across and beyond > 35:
                return self._dowels(run, end, edge, junction)
        return []

    def _into_wall(self, run: Run, end: int, edge: Mm, junction: WallJunction) -> list[list[WallBar]]:
        layout, way, cover = self.layout, 2 * end - 1, self.layout.basis.cover
        inside = min(self.lap + cover, length(run.x) + cover - layout.step)
        if layout.panel.central:
            # The further place also clears the mesh of a thinner wall that is flush with the other's far face.
            ways = [self._bent(run, end, edge, junction, inside, past) for past in (16.0, 6.0)]
            return [choice for pair in zip(*ways, strict=False) for choice in pair] or ways[0] or ways[1]
        found, (near, far) = [], layout.horizontal_planes
        for other in layout.panel.task.part.junctions:
            # A wall that goes on in line has its own verticals in the corner, and the U-bars pass inside them.
            if other.kind == "wall" and other.monolithic and not crosses(other) and overlap(other.x, junction.x) > 0:
                beyond = way * (junction.x[end] - edge) + _PAST_CORNER
                inner = np.array(layout.inner_planes(self.size))
                inner = self._within_both(inner, (min(edge, edge + way * beyond), max(edge, edge + way * beyond)))
                near, far = inner.tolist() if can_loop(layout.basis, self.size, np.ptp(inner)) else (near, far)
        deepest = way * (junction.x[end] - edge) - cover - MESH_OF_OTHER
        for depth in (deepest, deepest - 50):
            if depth > 20 and (leg := layout.leg(inside + depth, length(run.x) + cover + depth, self.size)):
                bar = self._bar("corner U-bars", run, end, edge + way * depth)._replace(ways=(Z, X))
                bar = bar._replace(room=(*bar.room, 20.0 * end, 20.0 * (1 - end)))
                bar = bar._replace(at=(bar.at[0], (near + far) / 2, bar.at[2]))
                found.append([as_loop(bar, layout.basis, 0, -way * leg, (far - near) / 2)])
        return found

    def _bent(self, run: Run, end: int, edge: Mm, junction: WallJunction, inside: Mm, past: Mm) -> list[list[WallBar]]:
        """L-bars, whose second leg runs along the other wall, this far past its middle."""
        layout, way, size = self.layout, 2 * end - 1, self.size
        corner = middle(junction.x) + way * (past + size / 2)
        first = layout.leg(inside + abs(corner - edge), length(run.x) + abs(corner - run.x[end]) - 12 - size, size)
        if not first:
            return []
        bar = self._bar("corner L-bars", run, end, corner)._replace(mandrel=layout.basis.code.bars.mandrel(size))
        y, found = layout.horizontal_planes[0], []
        for second in (rounded_up(self.lap, layout.step), rounded_up(12 * size, layout.step)):
            for sense in (1, -1):
                run_on = sense * (second - size / 2)
                tip = round(run_on * cos(junction.angle), 1), round(y + run_on * sin(junction.angle), 1), 0.0
                shape = along(0, -way * (first - size / 2), y), along(0, 0, y), tip
                found.append(bar._replace(shape=shape, ways=(Z, X)))
        # Each may be drawn back, if it keeps its cover there.
        drawn_back = corner - way * (12 + size), 0.0, layout.panel.z[0] + layout.panel.height / 4
        backs = ((12 + size) * layout.covers([one._replace(at=drawn_back) for one in found])).tolist()
        rooms = [(*bar.room, back * end, back * (1 - end)) for back in backs]
        return [[one._replace(room=room)] for one, room in zip(found, rooms, strict=True)]

    def _dowels(self, run: Run, end: int, edge: Mm, junction: WallJunction) -> list[list[WallBar]]:
        """Straight bars into a column, or into a wall in line. Of two that meet, one places them."""
        layout, panel, way, cover = self.layout, self.layout.panel, 2 * end - 1, self.layout.basis.cover
        beyond, inside = way * (junction.x[end] - edge), min(self.lap + cover, length(run.x) + cover)
        through = junction.kind == "column" and panel.x[0] + 200 < junction.x[0] and junction.x[1] < panel.x[1] - 200
        # The dowels also serve the wall beyond the column, as far as an opening there lets them.
        stops = (x - edge - cover - 5 for _, x in reversed(panel.zones) if x > junction.x[1])
        onward = [furthest := beyond + self.lap + cover, *(depth for depth in stops if depth < furthest)]
        depths = onward * through + [min(beyond - cover - 10, self.lap)]
        if junction.kind == "wall":
            room = panel.concrete_beyond(edge, way, panel.z[0] + min(panel.height / 2, 400)) - cover
            depths = sorted({self.lap + cover, min(max(room, 100.0), self.lap + cover), 0.5 * self.lap, 100.0})[::-1]
        theirs = (through and end == 0) or (junction.kind == "wall" and junction.part < panel.task.part.id)
        if theirs:
            return [[]] if through or panel.central else []
        found = []
        for depth in depths:
            size = rounded_down(inside + depth, layout.step)
            bar = self._bar("dowels", run, end, edge + way * depth)
            bar = bar._replace(shape=(along(0, 0), along(0, -way * size)), ways=(Z, Y))
            planes = self._dowel_planes((min(edge, edge + way * beyond), max(edge, edge + way * beyond)))
            sideways = [
                (0.0, 0.0) if panel.central else (min(y, 30.0) * (y > 0), min(-y, 30.0) * (y < 0)) for y in planes
            ]
            found.append(
                [
                    bar._replace(at=(bar.at[0], y, bar.at[2]), room=(*bar.room, *room))
                    for y, room in zip(planes, sideways, strict=True)
                ]
            )
        return found

    def _dowel_planes(self, x: Range) -> tuple[Mm, ...]:
        """Inside the wall's verticals, between those of the column, and clear of the legs of the ties."""
        if x not in self._planes:
            panel, planes = self.layout.panel, np.array(self.layout.inner_planes(self.size))
            if not panel.central:
                planes = self._within_both(planes, x)
                z = panel.z[0] + 0.1 * panel.height, panel.z[0] + 0.9 * panel.height
                bars = self.layout.obstacles.upright.blocked((x[0], -panel.t / 2, z[0]), (x[1], panel.t / 2, z[1]), 1)
                inward = (np.abs(planes) - self.size).clip(0)
                planes = dodged(
                    planes, np.vstack([bars, self._legs]), self.size / 2, inward * (planes > 0), inward * (planes < 0)
                )
            else:
                planes = self._beside_both_meshes(x)
            self._planes[x] = tuple(planes.tolist())
        return self._planes[x]

    def _within_both(self, planes: Floats, x: Range) -> Floats:
        """As far inside the faces of a thinner wall that follows as they are inside this one's."""
        panel = self.layout.panel
        beyond = x[1] + _PAST_CORNER if x[0] > middle(panel.x) else x[0] - _PAST_CORNER
        if len(planes) < 2 or panel.x[0] < beyond < panel.x[1]:
            return planes
        moved = planes + np.array(panel.shared_faces(beyond)) + [panel.t / 2, -panel.t / 2]
        return np.asarray(moved.round(1) if moved[1] - moved[0] > 5 * self.size else planes)

    def _beside_both_meshes(self, x: Range) -> Floats:
        """Walls in line may be flush on one face, so that their central meshes lie in different planes.

        The side of the horizontal bars comes first, which leaves the verticals free to give way on the other.
        """
        panel, r = self.layout.panel, self.size / 2
        own, gap = -panel.level_side * (self.layout.edge_diameter / 2 + r), 6 + r
        if (theirs := panel.concrete_across(middle(x))) is None:
            return np.array([-own])
        centre, room = round(middle(theirs)), length(theirs) / 2 + 1 - panel.basis.cover - r
        options = np.array([-own, centre + panel.level_side * gap, own, centre - panel.level_side * gap])
        clear = (np.abs(options - self.layout.mesh_plane) >= abs(own)) & (np.abs(options - centre) >= gap)
        covered = (np.abs(options) <= panel.t / 2 - panel.basis.cover - r) & (np.abs(options - centre) <= room)
        return options[[(clear & covered).argmax()]]
