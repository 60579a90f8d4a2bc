"""A wall's sections: where to cut, and what each shows."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from detailing.bars.sets import BarSet
from detailing.phrases import Phrase
from drawings.kit import (
    DOWN,
    RIGHT,
    UP,
    XY,
    YZ,
    Context,
    View,
    Window,
    chain,
    crossings,
    cut,
    draw_concrete,
    leader,
    letter,
)
from drawings.kit.cuts import draw_cut_bars
from drawings.kit.rows import parted
from drawings.wall.panel import WallCage

_MOST_UPRIGHT = 4
_WHOLE = 7000.0  # a longer wall shows only its ends in plan
_END = 1500.0
_BESIDE = 350.0


class Cuts(NamedTuple):
    upright: list[tuple[float, str]]
    level: tuple[float, str]


def choose_cuts(wall: WallCage) -> Cuts:
    """Through the widest stretch of each kind of profile, and level through the most openings."""
    elevation = wall.part.elevation
    x0, z0, x1, z1 = elevation.bounds
    xs = np.unique(shapely.get_coordinates(elevation)[:, 0].round())
    stretches = [(a, b) for a, b in pairwise(xs.tolist()) if b - a > min(300, (x1 - x0) / 3)]
    spots = [a + 0.42 * (b - a) for a, b in stretches]
    lines = shapely.linestrings(np.reshape([[(x, z0), (x, z1)] for x in spots], (-1, 2, 2)))
    widest: dict[tuple[int, ...], tuple[float, float]] = {}
    for (start, end), x, line in zip(stretches, spots, shapely.intersection(lines, elevation), strict=True):
        profile = tuple(sorted(round((z - z0) / 400) for _, z in shapely.get_coordinates(line).tolist()))
        if end - start > widest.get(profile, (0, 0))[0]:
            widest[profile] = end - start, x
    places = sorted(x for _, x in sorted(widest.values(), reverse=True)[:_MOST_UPRIGHT]) or [(x0 + x1) / 2]
    levels = z0 + (z1 - z0 - wall.part.joint_depth) * np.array([0.47, 0.33, 0.7])
    pieces = shapely.get_num_geometries(shapely.linestrings([[(x0, z), (x1, z)] for z in levels]) & elevation)
    return Cuts([(x, letter(k)) for k, x in enumerate(places)], (float(levels[pieces.argmax()]), letter(len(places))))


def upright_section(wall: WallCage, x: float, name: str, context: Context) -> View:
    part, (_, bottom, _, top) = wall.part, wall.reach
    scale = 20 if top - bottom < 3800 and not context.gathered else 25 if top - bottom < 6500 else 50
    view = View(context, Phrase("Section {name}–{name}", name=name), scale, YZ)
    near, far = wall.faces(part.elevation.bounds[1])
    window = near - _BESIDE, bottom - 150, far + _BESIDE, top + 150
    draw_concrete(view, cut(wall.detailed.task.concrete, YZ, x, window), window)
    sets = wall.sets
    for bars, targets in draw_cut_bars(view, sets, x, wall.is_upright, window):
        leader(view, bars.mark, f"Ø{bars.diameter:g}", targets, RIGHT, far + 100)
    chain(view, (near, far), window[1] - 6 * scale)
    if any(part.member.batter_mm):
        chain(view, wall.faces(part.top), window[3] + 3 * scale)
    starters = [bars for bars in sets if bars.role == "starter" and _passes(bars, x)]
    if starters:
        levels = starters[0].points[:, 2] + starters[0].offsets[0, 2]
        chain(view, [levels.min(), levels.max(), part.elevation.bounds[1]], window[0] - 5 * scale, upright=True)
    _dimension_layers(view, wall, x)
    return view


def _dimension_layers(view: View, wall: WallCage, x: float) -> None:
    """From the nearest edge, where the heavy level bars of a tie or a lintel lie in more than one layer."""
    _, bottom, _, top = wall.reach
    edges = shapely.get_coordinates(shapely.LineString([(x, bottom), (x, top)]) & wall.part.elevation)[:, 1].tolist()
    heights = [z for bars in wall.sets if bars.role == "trimming" for z in crossings(YZ, bars, x)[:, 1].tolist()]
    layers = [heights[row[0]] for row in parted(range(len(heights)), heights, 14)]
    at = view.bounds()[0] - 5 * view.scale
    for edge in edges:
        own = [z for z in layers if min(edges, key=lambda other: abs(other - z)) == edge]
        if len(own) > 1:
            chain(view, [edge, *own], at, upright=True)


def _passes(bars: BarSet, x: float) -> bool:
    return bool(np.abs(bars.points[0, 0] + bars.offsets[:, 0] - x).min() < 200)


def level_sections(wall: WallCage, z: float, name: str, context: Context) -> Iterator[View]:
    left, _, right, _ = wall.reach
    near, far = wall.faces(z)
    left, right = left - 150, right + 150
    stretches = {Phrase("Section {name}–{name}", name=name): (left, right)}
    if right - left > _WHOLE:
        stretches = {
            Phrase("Section {name}–{name}, left end", name=name): (left, left + _END),
            Phrase("Section {name}–{name}, right end", name=name): (right - _END, right),
        }
    concrete, sets = cut(wall.detailed.task.concrete, XY, z), wall.sets
    for title, (start, end) in stretches.items():
        view = View(context, title, 20 if end - start < 4500 and not context.gathered else 25, XY)
        window: Window = start, near - _BESIDE, end, far + _BESIDE
        draw_concrete(view, concrete, window)
        flat = [not upright and bars.role != "trimming" for bars, upright in zip(sets, wall.is_upright, strict=True)]
        if not (shown := draw_cut_bars(view, sets, z, flat, window)) and len(stretches) > 1:
            continue
        for k, (bars, targets) in enumerate(shown):
            towards, beyond = (UP, far + 50) if k % 2 else (DOWN, near - 50)
            side = targets[np.argsort(-towards[1] * targets[:, 1].round(), kind="stable")]
            leader(view, bars.mark, f"Ø{bars.diameter:g}", side, towards, beyond)
        chain(view, (near, far), start - 6 * view.scale, upright=True)
        yield view
