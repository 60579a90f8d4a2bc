"""A wall's elevation: one bar of each row with its distribution line, and every trimming bar."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailing.phrases import Phrase
from detailing.results.run import Detailed
from detailing.structure.system import WallPanel
from detailing.units import Floats
from drawings.kit import (
    DOWN,
    LEFT,
    XZ,
    Context,
    Layer,
    View,
    axis,
    chain,
    cross_openings,
    draw_bars,
    draw_concrete,
    flag_conflicts,
    label_along,
    level,
    section_mark,
)
from drawings.kit.alike import name_in_view
from drawings.kit.bars import longest_leg, spread
from drawings.kit.construction_joints import draw_joints
from drawings.kit.grid import axes_across
from drawings.kit.rows import Row, dimension_laps, draw_row
from drawings.wall.panel import WallCage
from drawings.wall.sections import Cuts

# By the first word that a set's name holds: which bar of the row is drawn, and where its line crosses it.
_PLACES = {
    "end near": (0.5, 0.55),
    "end far": (0.5, 0.55),
    "extra starters": (0.2, 0.75),
    "extra caps": (0.2, 0.15),
    "extra": (0.8, 0.62),
    "end U-bars": (0.2, 0.3),
    "corner": (0.35, 0.4),
    "dowels": (0.35, 0.4),
    "starters": (0.85, 0.3),
    "caps": (0.9, 0.6),
    "vertical": (0.45, 0.35),
    "horizontal": (0.6, 0.5),
    "stirrups": (0.3, 0.5),
    "hoops": (0.55, 0.5),
}
_OTHER_PLACE = (0.05, 0.7)
_BESIDE = 500.0
_SHARP, _SLEEVE, _MOST_STATIONS = 0.6, 1200.0, 30
"""A corner's least turn in radians, and the girth below which a hole is set out by its middle."""


def elevation(
    wall: WallCage, alike: Sequence[Detailed], cuts: Cuts, context: Context, upright: bool, measured: bool
) -> View:
    """With the `upright` bars, or else with the level ones."""
    part, (left, bottom, right, top) = wall.part, wall.reach
    view = View(context, Phrase("Vertical bars") if upright else Phrase("Horizontal bars"), wall.scale, XZ)
    u, (x0, z0, x1, z1) = view.scale, part.elevation.bounds
    window = left - 6 * u, bottom - 4 * u, right + 6 * u, top + 6 * u
    draw_concrete(view, wall.concrete, window, is_cut=False)
    view.outline(part.elevation, Layer.CONCRETE)
    cross_openings(view, part.elevation)
    if part.joint_depth:
        soffit = shapely.LineString([(x0, z1 - part.joint_depth), (x1, z1 - part.joint_depth)])
        view.outline(soffit & part.elevation, Layer.CONCRETE_BEYOND)
    with view.lines_first():
        for x, name in cuts.upright if measured else ():
            section_mark(view, (x, window[1]), (x, window[3]), name, LEFT)
        if not upright:
            if cuts.level[1]:
                section_mark(view, (window[0], cuts.level[0]), (window[2], cuts.level[0]), cuts.level[1], DOWN)
            dimension_laps(view, [row for row in wall.rows[False] if row.bars.role == "horizontal"])
        draw_joints(view, part, part.elevation, ([x0, x1], []))
        flag_conflicts(view, alike, marks={row.bars.mark for row in wall.rows[upright]})
        _set_out_trimming(view, part, wall.rows[upright], upright)
        _draw_rows(view, wall.rows[upright])
    _name_neighbours(view, part, window[3])
    if measured:
        _dimension(view, part, axes_across(context.grid, alike, 0, (x0 - _BESIDE, x1 + _BESIDE)))
        far = view.bounds()[2]
        for z, aside in ((z0, 9), (z1, 9 if z1 - z0 > 9 * u else 29)) if len(alike) == 1 else ():
            level(view, (far + aside * u, z), z)
    return view


def _draw_rows(view: View, rows: list[Row]) -> None:
    """The short bars first, since their labels have the least choice."""
    for row in sorted(rows, key=lambda row: (row.bars.role != "trimming", round(row.bars.length))):
        bars = row.bars
        if bars.role == "trimming":
            start, end = longest_leg(draw_bars(view, bars)[0])
            label_along(view, bars.mark, f"{row.layers * bars.count} Ø{bars.diameter:g}", start, end, 0.65)
        else:
            draw_row(view, row, *next((at for word, at in _PLACES.items() if word in bars.name), _OTHER_PLACE))


def _set_out_trimming(view: View, part: WallPanel, rows: list[Row], upright: bool) -> None:
    """How far each straight trimming bar reaches past the corner next to one end. Those beside it share the figure."""
    corners, along, u = shapely.get_coordinates(part.elevation), int(upright), view.scale
    done: list[tuple[float, float]] = []
    for bars in (row.bars for row in rows if row.bars.role == "trimming" and len(row.bars.points) == 2):
        ends = XZ.project(bars.points + bars.offsets[0])
        end = ends[ends[:, along].argmin()]
        passed = corners[(corners[:, along] > end[along]) & (corners[:, along] < ends[:, along].max())]
        passed = passed[np.abs(passed[:, 1 - along] - end[1 - along]) < _BESIDE]
        is_done = any(abs(at - end[along]) < 5 and abs(lane - end[1 - along]) < _BESIDE for at, lane in done)
        if len(passed) and not is_done and spread(ends[:, 1 - along]) < 1:
            corner = passed[passed[:, along].argmin()]
            done.append((end[along], end[1 - along]))
            away = np.sign(corner[1 - along] - end[1 - along])
            chain(view, (end[along], corner[along]), corner[1 - along] + away * 6 * u, upright)


def _dimension(view: View, part: WallPanel, axes: dict[float, str]) -> None:
    u, (x0, _, x1, z1), (near, low, _, _) = view.scale, part.elevation.bounds, view.bounds()
    corners = _set_out_points(part.elevation)
    is_plain = len(set(corners[:, 0].round().tolist())) <= 2
    if not (is_plain and axes):
        chain(view, corners[:, 0].tolist(), low - 7 * u)
    chain(view, [*corners[:, 1].tolist(), z1 - part.joint_depth], near - 7 * u, upright=True)
    if axes or not is_plain:
        chain(view, (x0, *axes, x1), foot := view.bounds()[1] - 6 * u)
        end = view.bounds()[1] - u
        for x, name in axes.items():
            axis(view, (x, foot), (x, end), name)


def _set_out_points(elevation: shapely.Polygon) -> Floats:
    """Its sharp corners and those of its openings; of a sleeve or a round hole, the middle. Of many, the largest."""
    points = [np.reshape(elevation.bounds, (2, 2))]
    for ring in sorted(shapely.get_rings(shapely.get_parts(elevation)), key=lambda ring: -round(ring.length)):
        line = shapely.get_coordinates(ring) @ (1, 1j)
        ways = np.diff(line)
        sharp = line[:-1][np.abs(np.angle(ways * np.roll(ways, 1).conj())) > _SHARP]
        is_sleeve = len(sharp) < 3 or ring.length < _SLEEVE
        own = shapely.get_coordinates(ring.centroid) if is_sleeve else np.c_[sharp.real, sharp.imag]
        if len(np.unique(np.concatenate([*points, own])[:, 0].round())) <= _MOST_STATIONS:
            points.append(own)
    return np.concatenate(points)


def _name_neighbours(view: View, part: WallPanel, top: float) -> None:
    """So that the fixer can tell which way round the wall is seen."""
    for junction in part.junctions:
        if name := name_in_view(view.context, part, junction.part):
            x = sum(junction.x) / 2
            axis(view, (x, top), (x, top + 3 * view.scale), name)
