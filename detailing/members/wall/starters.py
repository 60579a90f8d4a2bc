"""The bars that tie a wall to what it stands on: straight into a wall, looped or bent in anything shallower."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from detailing.bars.bending_limits import shortest_end_leg
from detailing.members.common.obstacles import TOUCH, dodged
from detailing.members.surface.meshes import Mesh
from detailing.members.wall.layout import STARTER_INSET, Lane, Layout
from detailing.members.wall.options import sizes_of
from detailing.members.wall.pieces import Moved, WallBar, X, Y, along, as_hoop, as_loop, can_loop
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.system import Range, Seat
from detailing.units import Floats, Mm

# Left free at the underside of a seat whose bottom bars are placed later.
_BOTTOM_BARS = {"beam": 85.0, "slab": 45.0}
_IN_FLOOR = (130.0, 100.0)  # the depths of a starter that finds no concrete under the floor
# How far a straight one may be pushed inward. In two meshes that costs lever arm, so there a beam's bars keep clear.
_FREE = {1: 35.0, 2: 18.0}  # by the number of meshes
_INWARD = (0.0, 25.0, 50.0)
_STEPS = np.arange(0, 41, 2.0)


def starters(layout: Layout, feet: Sequence[tuple[Lane, Mm]]) -> list[WallBar]:
    """For each lane, given with the top of its bar, the best starter that has cover."""
    panel, size = layout.panel, layout.vertical.diameter
    lap = bond_of(layout.basis, size).lap.full
    full = rounded_up(lap + layout.basis.cover, layout.step)

    @cache
    def shapes(index: int, above: Mm, prefix: str, sill: Mm) -> list[list[WallBar]]:
        # Thinner bars can be bent in a seat that is too shallow for those of the mesh.
        meshes = (Mesh(d, layout.vertical.spacing) for d in (size, *sizes_of(panel)[::-1]) if d <= size)
        tried = (_choices(replace(layout, vertical=mesh), *panel.seats[index], above, lap) for mesh in meshes)
        found = [*_closed(layout, *panel.seats[index], sill), *next(filter(None, tried), [])]
        return [[bar._replace(name=prefix + bar.name) for bar in choice] for choice in found] if prefix else found

    choices = []
    for (lane, top), (x, *room) in zip(feet, _places(layout, [lane for lane, _ in feet]).tolist(), strict=True):
        index = next(k for k, ((start, end), _) in enumerate(panel.seats) if start <= lane.x <= end)
        above = min(full, rounded_down(top - panel.z[0] - 5, 10))
        sill = 0.0 if lane.in_pier else top - panel.z[0]
        choices.append(Moved(shapes(index, above, lane.prefix, sill), (x, 0.0, panel.z[0]), tuple(room)))
    return _inside_level_bars(layout, layout.first_covered(choices))


def _inside_level_bars(layout: Layout, bars: list[WallBar]) -> list[WallBar]:
    """Their legs are drawn inward past the level bars of a wall or column below."""
    foot, others = layout.panel.z[0], layout.obstacles
    if not bars or layout.panel.central or not len(others):
        return bars
    others = others[others.lengthwise & ~others.movable[:, 1] & others.touching(2, (-np.inf, foot))]
    stretches = np.column_stack([*others.extent(0), *others.extent(1), others.extent(2)[1]])
    x0, x1, y0, y1, top = np.unique(stretches, axis=0).T
    legs = [(bar.at[0], bar.at[1] + bar.shape[end][1], bar.diameter / 2) for bar in bars for end in (0, -1)]
    x, y, r = np.array(legs).T[..., None]
    bottom = np.repeat([bar.at[2] + min(point[2] for point in bar.shape) for bar in bars], 2)[:, None]
    leg, other = np.nonzero((x0 < x + r) & (x - r < x1) & (top > bottom + r))
    at, met = y - np.sign(y) * _STEPS, np.abs(y) - _STEPS < 20
    np.logical_or.at(met, leg, (y0[other, None] + TOUCH < (at + r)[leg]) & ((at - r)[leg] < y1[other, None] - TOUCH))
    moves = (-np.sign(y[:, 0]) * _STEPS[met.argmin(axis=1)]).reshape(-1, 2).tolist()
    return [_drawn_in(layout, bar, *by) if any(by) else bar for bar, by in zip(bars, moves, strict=True)]


def _drawn_in(layout: Layout, bar: WallBar, near: Mm, far: Mm) -> WallBar:
    """With the first and the last leg moved across the wall. A hoop stays as it is."""
    (x, y, z), (_, half, leg) = bar.at, bar.shape[-1]
    moved, half = bar._replace(at=(x, y + (near + far) / 2, z)), half + (far - near) / 2
    if len(bar.shape) == 4 and can_loop(layout.basis, bar.diameter, 2 * half):
        return as_loop(moved, layout.basis, 2, leg, half)
    return moved if len(bar.shape) == 2 else bar


def _places(layout: Layout, lanes: list[Lane]) -> Floats:
    """(n, 3): x beside each lane and clear of the bars that rise from below, and the room back and forward."""
    panel, r = layout.panel, layout.vertical.diameter / 2
    x, half, back, forward = np.reshape([(lane.x, lane.diameter / 2, *lane.room) for lane in lanes], (-1, 4)).T
    wanted, blocked = x - half - r, [np.column_stack([x - half + 0.2, x + half - 0.2])]
    for y in layout.vertical_planes(2 * r):
        box = (panel.x[0], y - r, panel.z[0] - 40 * r), (panel.x[1], y + r, panel.z[0])
        blocked.append(layout.obstacles.blocked(*box, 0, longest=60))
    forward = forward + 2 * (half + r)
    found = dodged(wanted, np.concatenate(blocked), r, back, forward).round(1)
    return np.column_stack([found, (back + found - wanted).clip(0), (forward - found + wanted).clip(0)])


def _standing_depth(layout: Layout, x: Range, seat: Seat) -> Mm:
    """From the foot down to the bars that a starter stands on."""
    panel = layout.panel
    bottom = panel.z[0] - seat.depth
    box = (x[0], -panel.t / 2 - 100, bottom), (x[1], panel.t / 2 + 100, bottom + min(seat.depth / 2, 200))
    level = layout.obstacles.blocked(*box, 2, longest=1)
    usual = bottom + min(layout.basis.cover + _BOTTOM_BARS.get(seat.kind, 70.0), seat.depth / 2 - 5)
    return rounded_down(panel.z[0] - (level.max() + 0.5 if len(level) else usual) + 0.01, 5)


def _closed(layout: Layout, x: Range, seat: Seat, sill: Mm) -> list[list[WallBar]]:
    """A sill too low to anchor a straight leg is tied to its seat by hoops, as high as its own stirrups."""
    size = layout.vertical.diameter
    anchorage = bond_of(layout.basis, size).straight.full
    if layout.panel.central or seat.depth <= 0 or not 0 < sill < anchorage:
        return []
    depth = _standing_depth(layout, x, seat) if seat.kind not in ("wall", "column") else seat.depth - 100
    height = rounded_down(min(depth, 2 * anchorage) + sill, 5)
    bar = WallBar("starters", "starter", size, (), spacing=layout.vertical.spacing, ways=(X,), at=(0, 0, sill - height))
    half = layout.vertical_planes(size)[1] - STARTER_INSET * (seat.kind == "wall")
    hoop = as_hoop(bar, layout.basis, 2, height, half)
    return [[hoop]] if hoop and depth >= 4 * size + 10 else []


def _choices(layout: Layout, x: Range, seat: Seat, above: Mm, lap: Mm) -> list[list[WallBar]]:
    if seat.depth <= 0 or above < 50:
        return []
    size, step, central = layout.vertical.diameter, layout.step, layout.panel.central
    planes, anchorage = layout.vertical_planes(size), bond_of(layout.basis, size).straight.full
    bar = WallBar("starters", "starter", size, (), spacing=layout.vertical.spacing, ways=(X,))
    depth = _standing_depth(layout, x, seat) if seat.kind not in ("wall", "column") else seat.depth - 100
    straight = lap if seat.kind == "wall" else anchorage

    def straights(below: Mm, inward: tuple[Mm, ...]) -> list[WallBar]:
        shape = along(2, -below), along(2, above)
        return [
            bar._replace(
                name="starters" if central else "far starters" if y > 0 else "near starters",
                shape=shape,
                ways=(X, Y),
                at=(0, y - np.sign(y) * by, 0),
                room=layout.inward_room(y, size, _FREE[layout.panel.faces]),
            )
            for y, by in zip(planes, inward, strict=False)
        ]

    shifts = [(0.0, 0.0)] if central else [(a, b) for a in _INWARD for b in _INWARD if a + b < 2 * planes[1] - 40]
    shifts.sort(key=sum)
    found = []
    # In a slab or footing they stand on the bottom mesh, and so take their pull to its far face.
    deep = depth >= straight and seat.kind not in ("footing", "slab")
    if deep:
        more = STARTER_INSET * (seat.kind == "wall" and not central)
        below = min(rounded_up(straight, step), max(depth, rounded_up(straight, 10)))
        found += [straights(below, (a + more, b + more)) for a, b in shifts]
    shallow = [below for below in _IN_FLOOR if below < depth]
    partway = [below for below in (rounded_up(anchorage, step),) if max(_IN_FLOOR) < below < depth]
    for below in shallow if deep else [depth, *partway, *shallow]:
        leg = below + above
        if below < 4 * size + 10:
            continue
        if central:
            run = rounded_up(max(anchorage - below + 3 * size, shortest_end_leg(size), 10 * size), step)
            mandrel, r = layout.basis.code.bars.mandrel(size), size / 2
            bent = [
                (along(2, leg - below), along(2, r - below), along(2, r - below, way * (run - r))) for way in (1, -1)
            ]
            found += [[bar._replace(shape=shape, mandrel=mandrel, at=(0, planes[0], 0))] for shape in bent]
            found.append(straights(below, (0.0,)))
        for near, far in () if central else shifts:
            half = planes[1] - (near + far) / 2
            if can_loop(layout.basis, size, 2 * half):
                found.append([as_loop(bar._replace(at=(0, (near - far) / 2, -below)), layout.basis, 2, leg, half)])
    return found
