"""The upright bars: a row on each face, with starters below and caps above, and stirrups over openings."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from detailing.members.common.obstacles import dodged
from detailing.members.surface.meshes import Mesh
from detailing.members.surface.minimum_reinforcement import clear_spacing
from detailing.members.surface.parallel_bars import at_round_pitch, chords
from detailing.members.wall.concrete import SHORTEST_UPRIGHT, TWO_MESHES, is_square_to
from detailing.members.wall.end_bars import EndBars
from detailing.members.wall.layout import Lane, Layout
from detailing.members.wall.pieces import Moved, WallBar, X, Y, Z, along, as_hoop, as_loop
from detailing.members.wall.starters import starters
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.laps import equal_pieces
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.ranges import length, middle, overlap, widened
from detailing.structure.system import Range
from detailing.units import Floats, Mm

_FREE = 30.0
_PLAY = 3.0
_BEND = 28.0  # to either side of a thin wall's middle, taken up by its L-bars
_LEG = 14.0  # and inside the cover of a thicker one, by its U-bars
_SINK = 60.0  # how far a cap may be pushed down
INWARD = 15.0  # and a bar away from the horizontal ones
_HOOPED = 800.0  # up to this height a span or a sill gets closed stirrups
_END = "end "
_NAMES = "near vertical", "far vertical"


def upright_bars(
    layout: Layout, in_piers: bool | None = None, relaid: Callable[[list[Lane]], list[Lane]] = list
) -> list[WallBar]:
    """All of them, or only those in the piers, or only the others."""
    panel, ends = layout.panel, layout.ends
    zones = [(zone, any(overlap(pier, zone) > 1 for pier in panel.piers)) for zone in panel.zones]
    lanes = [lane for zone, in_pier in zones if in_piers in (None, in_pier) for lane in _lanes(layout, zone, in_pier)]
    lanes = relaid(lanes)
    bars = _in_lanes(layout, [lane for lane in lanes if lane.prefix != _END])
    # End bars have starters and caps as thick as they are.
    return bars + _in_lanes(
        replace(layout, vertical=Mesh(ends.diameter, ends.pitch)), [k for k in lanes if k.prefix == _END]
    )


def _in_lanes(layout: Layout, lanes: list[Lane]) -> list[WallBar]:
    panel, size = layout.panel, layout.vertical.diameter
    if not lanes:
        return []
    x, half = np.array([lane.x for lane in lanes]), np.array([lane.diameter / 2 + size for lane in lanes])
    room = np.array([lane.room for lane in lanes]).reshape(-1, 2)
    found = chords(layout.room, 1, np.column_stack([x - half - room[:, 0], x + half + room[:, 1]]))
    lap = bond_of(layout.basis, size).lap.full
    sill_top = cache(layout.under_others)
    bars: list[WallBar] = []
    feet, heads = [], []
    for lane, stretches in zip(lanes, found, strict=True):
        for bottom, edge in stretches:
            top = (
                edge
                if lane.in_pier or edge > panel.soffit
                else sill_top(next(z for z in panel.zones if lane.x < z[1]), edge)
            )
            seated = panel.stands_at(lane.x, bottom - layout.basis.cover)
            if hoop := _stirrup(layout, lane, (bottom, min(top, layout.ceiling))):
                bars.append(hoop)
                feet += [(lane, top)] * seated
                continue
            high = top if panel.central or top < layout.ceiling else layout.ceiling
            step = layout.step if high > panel.soffit - 200 else 2 * layout.step
            z = bottom, bottom + rounded_down(high - bottom + 0.2, step)
            if length(z) < SHORTEST_UPRIGHT:
                continue
            bars += _straight(layout, lane, z, lap)
            if seated:
                feet.append((lane, z[1]))
            elif not panel.central:
                bars += _loop(layout, lane, "U-bars", -1, bottom, layout.leg(lap + layout.step, length(z), size))
            spanning = any(span.x[0] < lane.x < span.x[1] for span in panel.spans)
            if layout.capped or spanning or high < panel.soffit - layout.basis.cover - 1:
                heads.append((lane, z, min(top, layout.ceiling)))
    return [*bars, *_caps(layout, heads, lap), *starters(layout, feet)]


def _lanes(layout: Layout, zone: Range, in_pier: bool) -> list[Lane]:
    panel, mesh = layout.panel, layout.vertical
    webs = [web for x, web in layout.stirrups if overlap(x, zone) > 1]
    if not in_pier:
        mesh = max(webs, key=lambda web: web.area, default=mesh)
    # In a slender span the mesh serves as stirrups, and keeps to their spacing.
    slender = any(overlap(span.x, zone) > 1 and span.is_beam for span in panel.spans)
    spacing = min(one.spacing for one in [mesh, *(webs if slender else [])])
    ends, zone = zone, _past_corners(layout, zone)
    first, last = (layout.ends.count_at(at) * in_pier for at in ends)
    steps = [layout.ends.pitch * np.arange(max(count, 1)) for count in (first, last)]
    inset = rounded_up(layout.end_distance, 10) if length(zone) > _HOOPED else layout.end_distance
    base = at_round_pitch((zone[0] + steps[0][-1], zone[1] - steps[1][-1]), inset, spacing)
    # In a narrow pier, each bar must still have room for its starter and for concrete beside it.
    tightest = 2 * mesh.diameter + clear_spacing(layout.basis, mesh.diameter).value + _PLAY
    if in_pier and len(base) > 2 and np.ptp(base) < tightest * (len(base) - 1) and not layout.fixed.vertical:
        base = np.linspace(base[0], base[-1], max(int(np.ptp(base) / tightest), 1) + 1)
    x = base = np.concatenate([base[0] - steps[0][:0:-1], base, base[-1] + steps[1][1:]]).round(1)
    if in_pier and layout.doubled:
        doubled = np.reshape(layout.doubled, (-1, 2, 1))
        weak = ((doubled[:, 0] < x[1:]) & (x[:-1] < doubled[:, 1])).any(axis=0) & (np.diff(x) > 8 * mesh.diameter + 20)
        weak &= (x[1:] > x[max(first - 1, 0)]) & (x[:-1] < x[-max(last, 1)])
        x = np.sort(np.append(x, (x[:-1] + x[1:])[weak] / 2))
    extra, sizes = ~np.isin(x, base), np.full(len(x), float(mesh.diameter))
    for end in (0, -1):
        joined = any(j.monolithic and j.x[0] - 40 < ends[end] < j.x[1] + 40 for j in panel.task.part.junctions)
        if in_pier and not joined:
            sizes[end] = replace(layout, ends=EndBars()).edge_diameter
    thick = (np.arange(len(x)) < first) | (np.arange(len(x)) >= len(x) - last)
    sizes[thick], prefixes = layout.ends.diameter, np.where(thick, _END, np.where(extra, "extra ", ""))
    low, high = min(zone[0] + layout.end_distance, middle(zone)), max(zone[1] - layout.end_distance, middle(zone))
    gap = float(np.diff(x).min(initial=spacing))
    reach = max(min(gap / 2 - 1.5 * mesh.diameter - 2, 0.24 * spacing), 0)
    back, forward = (x - low).clip(0, reach), (high - x).clip(0, reach)
    x = dodged(
        x, crossing_bars(layout, zone), sizes / 2 + np.where(thick, sizes, layout.vertical.diameter), back, forward
    )
    rooms = np.column_stack([x - low, high - x]).clip(0, min(_FREE, 0.15 * gap)).round(1).tolist()
    return [
        Lane(
            at,
            size,
            layout.ends.pitch if prefix == _END else spacing if size == mesh.diameter else None,
            (room[0], room[1]),
            in_pier,
            prefix,
        )
        for at, size, room, prefix in zip(x.tolist(), sizes.tolist(), rooms, prefixes.tolist(), strict=True)
    ]


def _past_corners(layout: Layout, zone: Range) -> Range:
    """A central mesh starts beyond the L-bars of a wall that meets its end."""
    start, end = zone
    for junction in layout.panel.task.part.junctions if layout.panel.central else ():
        centre = middle(junction.x)
        if is_square_to(junction) and start < centre < end:
            start = centre + _BEND - layout.basis.cover if centre - start < 90 else start
            end = centre - _BEND + layout.basis.cover if end - centre < 90 else end
    return (start, end) if end - start >= 2 * layout.end_distance else zone


def crossing_bars(layout: Layout, zone: Range) -> Floats:
    """Where bars cross the wall: those of other members, and those that a wall which joins it will bring."""
    panel, cover, r = layout.panel, layout.basis.cover, layout.edge_diameter / 2
    blocked = [np.empty((0, 2))]
    for y in layout.vertical_planes(layout.edge_diameter):
        box = (zone[0], y - r, panel.z[0] + cover), (zone[1], y + r, panel.soffit)
        found = layout.obstacles.blocked(*box, 0, longest=60)
        blocked.append(found)
    for junction in panel.task.part.junctions:
        if is_square_to(junction):
            (x0, x1), centre = junction.x, middle(junction.x)
            thin = length(junction.x) - 2 * cover < TWO_MESHES
            legs = (
                [(centre - _BEND, centre + _BEND)]
                if thin
                else [(x0 + cover, x0 + cover + _LEG), (x1 - cover - _LEG, x1 - cover)]
            )
            blocked.append(np.array(legs))
    return np.concatenate(blocked)


def _straight(layout: Layout, lane: Lane, z: Range, lap: Mm) -> Iterator[WallBar]:
    pieces = equal_pieces(z, layout.basis.options.bars.stock_length_mm, lap, layout.step)
    for face, y in enumerate(layout.vertical_planes(lane.diameter)):
        name = lane.prefix + ("vertical" if layout.panel.central else _NAMES[face])
        room = *lane.room, *layout.inward_room(y, lane.diameter, INWARD)
        for k, piece in enumerate(pieces):
            shape = along(2, 0), along(2, length(piece))
            # Lapped pieces take turns between two planes, since the sides belong to the starter and the cap.
            at = lane.x, y + k % 2 * lane.diameter * (-1 if y > 0 else 1), piece[0]
            yield WallBar(
                name, "vertical", lane.diameter, shape, 0, lane.spacing, layout.fixed.vertical, (X, Y), at, room
            )


def _stirrup(layout: Layout, lane: Lane, z: Range) -> WallBar | None:
    panel = layout.panel
    if lane.in_pier or panel.central or length(z) > _HOOPED or not panel.is_square_at((lane.x, lane.x + 1), z):
        return None
    bar = WallBar(
        "stirrups", "stirrup", lane.diameter, (), spacing=lane.spacing, ways=(X,), at=(lane.x, 0, z[0]), room=lane.room
    )
    return as_hoop(bar, layout.basis, 2, rounded_down(length(z) + 0.2, 5), layout.vertical_planes(lane.diameter)[1])


def _loop(layout: Layout, lane: Lane, name: str, side: int, back: Mm, leg: Mm) -> list[WallBar]:
    """A cap lies on the far side of its lane and opens downward; a U at a lower edge is its mirror."""
    size = min(layout.vertical.diameter, lane.diameter)
    x = round(lane.x + side * (lane.diameter + size) / 2, 1)
    # In a floor it can step past a bar that rests there, and still laps.
    aside = lane.room[1] * (2.5 if side > 0 and back > layout.panel.soffit and lane.room[1] >= 10 else 1)
    bar = WallBar(
        lane.prefix + name,
        "edge",
        size,
        (),
        spacing=lane.spacing or layout.vertical.spacing,
        ways=(X, Z),
        at=(x, 0, back),
        room=(lane.room[0], aside, *((_SINK, 0.0) if side > 0 else (0.0, 0.0))),
    )
    return [as_loop(bar, layout.basis, 2, -side * leg, layout.vertical_planes(size)[1])] if leg else []


def _caps(layout: Layout, heads: list[tuple[Lane, Range, Mm]], lap: Mm) -> list[WallBar]:
    panel, size = layout.panel, layout.vertical.diameter
    if not panel.central:
        legs = [layout.leg(lap + layout.step, top - z[0], size) for _, z, top in heads]
        return [
            bar
            for (lane, _, top), leg in zip(heads, legs, strict=True)
            for bar in _loop(layout, lane, "caps", 1, top, leg)
        ]
    # A central mesh is tied into the floor by L-bars, to whichever side the floor lies.
    choices, mandrel = [], layout.basis.code.bars.mandrel(size)
    run = rounded_up(bond_of(layout.basis, size).straight.full, layout.step)
    # In a corner the leg would run down the other wall's row of bars, so it is there only if it can be nowhere else.
    joints = [widened(junction.x, size) for junction in panel.task.part.junctions]
    for lane, z, top in [head for head in heads if not any(a < head[0].x < b for a, b in joints)] or heads:
        # In a thin slab the leg lies midway between the two meshes.
        middle_top = panel.z[1] - (panel.slab_depth - size) / 2
        top = max(top, middle_top) if top == layout.ceiling else top
        leg = layout.leg(lap, top - z[0], size)
        if layout.capped and leg and z[1] > panel.soffit:
            at = round(lane.x + (lane.diameter + size) / 2, 1), layout.mesh_plane, top - size / 2
            room = *lane.room, max(min(top - (panel.z[1] - panel.slab_depth) - 50, 20.0), 0.0), 0.0
            bar = WallBar("caps", "edge", size, (), mandrel, layout.vertical.spacing, ways=(X, Z), at=at, room=room)
            box = (at[0] - size / 2, -run, top - size), (at[0] + size / 2, run, top)
            others = layout.obstacles.blocked(*box, 1).ravel()
            # The leg stops short of those of a wall that meets this one.
            reaches = [(rounded_down((way * others[way * others > size]).min(initial=run), 50), way) for way in (1, -1)]
            shapes = [
                (along(2, size / 2 - leg), along(2, 0), along(2, 0, way * (reach - size / 2)))
                for reach, way in sorted(reaches, reverse=True)
                if reach >= 10 * size
            ]
            choices.append(Moved([[bar._replace(shape=shape)] for shape in shapes]))
    return layout.first_covered(choices)
