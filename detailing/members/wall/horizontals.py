"""The level bars of the meshes, with U-bars at free ends and bars that run on into walls and columns."""

from collections.abc import Iterator, Sequence
from itertools import compress
from math import ceil, cos, sin
from typing import NamedTuple

import numpy as np

from detailing.bars.bending_limits import shortest_end_leg
from detailing.bars.sets import Role
from detailing.members.common.obstacles import dodged
from detailing.members.surface.parallel_bars import centred, chords
from detailing.members.wall.concrete import crosses
from detailing.members.wall.layout import Layout
from detailing.members.wall.pieces import Moved, WallBar, X, Y, Z, along, as_hoop, as_loop
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.laps import equal_pieces
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.ranges import hull, length, middle, overlap, widened
from detailing.structure.system import Range, WallJunction
from detailing.units import Floats, Mm

_FREE = 20.0
_HOOPED = 900.0  # up to this length one closed bar takes the place of two bars and two U-bars
_SHORTEST = 150.0
_MESH_OF_OTHER = 32.0  # a U-bar stops this far inside the cover of the wall that it enters, behind that wall's bars


class Run(NamedTuple):
    """Where one level of the mesh lies in concrete."""

    z: Mm
    x: Range
    spacing: Mm
    extra: bool = False


def level_bars(layout: Layout, ties: Sequence[WallBar]) -> list[WallBar]:
    panel, mesh = layout.panel, layout.horizontal
    lap = mesh_bond(layout.basis, mesh.diameter, 1, 1000.0).lap.full
    lap += layout.vertical.spacing * bool(layout.wire_levels)  # wires end short of an edge
    bars: list[WallBar] = []
    choices: list[Moved] = []
    ends = _Ends(layout, lap, ties)
    runs = list(_runs(layout, ties))
    in_nibs = _nib_hoops(layout, runs)
    for run in runs:
        if run in in_nibs:
            bars.append(in_nibs[run])
            continue
        hoop = None
        # Where the bars of a span lie at this level, they close and continue the run.
        crowded = [_crowded(run, end, mesh.diameter, ties) for end in (0, 1)]
        if not panel.central and length(run.x) <= _HOOPED and not any(crowded):
            hoop = _hoop(layout, run, run.x) if panel.is_square_at(run.x, (run.z, run.z + 1)) else None
        if layout.hooked:
            free = [not any(ends.at(run, end)[1]) for end in (0, 1)]
            choices += [Moved([[_hooked(layout, bar, run, free)], [bar]]) for bar in _straight(layout, run, lap)]
        else:
            bars += [hoop] if hoop else _straight(layout, run, lap)
        for end in (end for end in (0, 1) if not crowded[end]):
            own, onward = ends.at(run, end)
            own = [] if hoop else own
            if onward and not run.extra:
                choices.append(Moved([*onward, own], (0.0, 0.0, run.z)))
            else:
                bars += Moved([own], (0.0, 0.0, run.z))[0]
    return bars + layout.first_covered(choices)


def _hoop(layout: Layout, run: Run, x: Range) -> WallBar | None:
    bar = _of_mesh(layout, "hoops", "tie", run)._replace(at=(round(x[0], 1), 0, run.z))
    return as_hoop(bar, layout.basis, 0, rounded_down(length(x) + 0.2, 2), layout.horizontal_planes[1])


def _nib_hoops(layout: Layout, runs: Sequence[Run]) -> dict[Run, WallBar]:
    """The legs of U-bars would not be anchored in a nib, so one hoop holds it to the cross wall."""
    cover, hoops = layout.basis.cover, {}
    for run in runs:
        own = widened(run.x, cover)
        if (whole := layout.panel.with_cross_walls(own)) != own and not run.extra:
            x = hull([run.x, widened(whole, -cover - _MESH_OF_OTHER)])
            if hoop := _hoop(layout, run, x):
                hoops[run] = hoop
    return dict(compress(hoops.items(), layout.covers(list(hoops.values())))) if hoops else {}


def _hooked(layout: Layout, bar: WallBar, run: Run, free: list[bool]) -> WallBar:
    """Bent up in the wall's plane, at those ends of the run that are `free` and that this piece reaches."""
    size, (start, y, z), r = bar.diameter, bar.at, bar.diameter / 2
    mandrel, tips = layout.basis.code.bars.mandrel(size), (start, start + bar.shape[-1][0])
    bent = [is_free and abs(tip - edge) < 2 * layout.step for is_free, tip, edge in zip(free, tips, run.x, strict=True)]
    if not any(bent):
        return bar
    first, last = (run.x[end] + (r, -r)[end] if bent[end] else tips[end] for end in (0, 1))
    rise, span = max(shortest_end_leg(size), mandrel / 2 + 6 * size) - r, round(last - first, 1)
    shape = (*[(0.0, 0.0, rise)] * bent[0], along(0, 0), along(0, span), *[(span, 0.0, rise)] * bent[1])
    return bar._replace(shape=shape, mandrel=mandrel, at=(round(first, 1), y, z))


def _crowded(run: Run, end: int, diameter: Mm, ties: Sequence[WallBar]) -> bool:
    near = (bar for bar in ties if abs(bar.at[2] - run.z) < 1.5 * diameter + bar.diameter / 2 - 1)
    return any(bar.at[0] - 1200 < run.x[end] < bar.at[0] + bar.shape[-1][0] + 1200 for bar in near)


def _runs(layout: Layout, ties: Sequence[WallBar]) -> Iterator[Run]:
    panel, mesh = layout.panel, layout.horizontal
    half = 1.5 * mesh.diameter
    margin = layout.basis.cover + half + _FREE
    low, high = (
        panel.z[0] + rounded_up(margin, 5),
        panel.soffit - (margin if panel.soffit == panel.z[1] else half + _FREE),
    )
    if high < low:
        return
    closer = bool(panel.posts) and mesh.spacing > panel.tie_spacing(layout.vertical.diameter)
    count = ceil(panel.height / mesh.spacing - 1e-3)
    pitch = panel.height / count
    # At their nominal spacing, unless the first and the last would then be pushed far inward.
    first = round((panel.height - (count - 1) * mesh.spacing) / 2, -1)
    if not closer and first > margin - mesh.spacing / 3:
        z = panel.z[0] + first + mesh.spacing * np.arange(count)
    else:
        z = panel.z[0] + pitch * (np.arange(count) + 0.5)
    extra = np.zeros(count, bool)
    if closer:
        z, extra = panel.z[0] + pitch * np.arange(2 * count) / 2 + pitch / 4, np.arange(2 * count) % 2 == 1
    z = z.clip(low, high)
    reach = max(pitch / (4 if closer else 2) - half - 2, 0)
    z = dodged(
        np.asarray(z, float), _blocked(layout, ties), half, np.minimum(z - low, reach), np.minimum(high - z, reach)
    )
    if layout.wire_levels:
        z, extra = np.array(layout.wire_levels), np.zeros(len(layout.wire_levels), bool)
    for level, more, stretches in zip(
        z.tolist(), extra, chords(layout.room, 0, z[:, None] + [-half - _FREE, half + _FREE]), strict=True
    ):
        for x in stretches:
            if not more:
                yield Run(level, x, mesh.spacing)
                continue
            for post in panel.posts:
                inside = max(x[0], post[0] + layout.basis.cover), min(x[1], post[1] - layout.basis.cover)
                if overlap(x, post) > _SHORTEST:
                    yield Run(level, inside, mesh.spacing, extra=True)


def _blocked(layout: Layout, ties: Sequence[WallBar]) -> Floats:
    """Levels at which other bars cross the wall or the joints at its ends."""
    panel = layout.panel
    ends = [x for junction in panel.task.part.junctions if junction.monolithic for x in junction.x]
    reach = min([panel.x[0], *ends]), max([panel.x[1], *ends])
    y = panel.t / 2 - layout.basis.cover
    found = layout.obstacles.blocked((reach[0], -y, panel.z[0]), (reach[1], y, panel.soffit), 2, longest=10)
    own = [(bar.at[2] - bar.diameter / 2, bar.at[2] + bar.diameter / 2) for bar in ties]
    return np.concatenate([found, np.reshape(own, (-1, 2))])


def _straight(layout: Layout, run: Run, lap: Mm) -> Iterator[WallBar]:
    size, step = layout.horizontal.diameter, layout.step
    if length(run.x) < _SHORTEST:
        return
    start, end = centred(run.x, step if length(run.x) < 1000 else 2 * step)
    # It starts a round distance from the edge.
    odd = (start - run.x[0] + layout.basis.cover) % 10
    odd *= odd <= start - run.x[0]
    longest = layout.basis.options.bars.stock_length_mm - layout.hooked * 30 * size
    pieces = equal_pieces((start - odd, end - odd), longest, lap, step)
    for face, y in enumerate(layout.horizontal_planes):
        name = "horizontal" if layout.panel.central else f"{('near', 'far')[face]} horizontal"
        for k, piece in enumerate(pieces):
            shape, at = (along(0, 0), along(0, length(piece))), (round(piece[0], 1), y, run.z + k % 2 * size)
            yield _of_mesh(layout, name, "horizontal", run)._replace(shape=shape, at=at)


def _of_mesh(layout: Layout, name: str, role: Role, run: Run) -> WallBar:
    size, given = layout.horizontal.diameter, layout.fixed.horizontal
    return WallBar(name, role, size, (), spacing=run.spacing, given=given, ways=(Z,), room=(_FREE, _FREE))


class _Ends:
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
        return WallBar(name, "edge", self.size, (), spacing=run.spacing, ways=(Z,), at=at, room=(_FREE, _FREE))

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
        found = []
        deepest = way * (junction.x[end] - edge) - cover - _MESH_OF_OTHER
        for depth in (deepest, deepest - 50):
            if depth > 20 and (leg := layout.leg(inside + depth, length(run.x) + cover + depth, self.size)):
                bar = self._bar("corner U-bars", run, end, edge + way * depth)._replace(ways=(Z, X))
                bar = bar._replace(room=(*bar.room, 20.0 * end, 20.0 * (1 - end)))
                found.append([as_loop(bar, layout.basis, 0, -way * leg, layout.horizontal_planes[1])])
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
