"""A level cut through a column."""

from collections.abc import Sequence

import numpy as np

from detailing.bars.sets import BarSet
from detailing.sections.shape import is_round
from detailing.units import Floats
from drawings.column.lifts import LiftBars
from drawings.kit import (
    RIGHT,
    UP,
    XY,
    Context,
    Layer,
    View,
    by_mark,
    chain,
    comb,
    draw_bars,
    draw_concrete,
    draw_dots,
    layer_on,
    leader,
)
from drawings.kit.bars import longest_leg

# More bars than this get one leader: a stroke to each would hide the section.
_MOST_STROKES = 12


def section_scale(lift: LiftBars, largest: float = 100) -> int:
    """The largest scale at which it is at most `largest` on paper."""
    size = max(lift.shape.width, lift.shape.height)
    return next((scale for scale in (10, 20, 25, 50) if size / scale <= largest), 100)


def section(context: Context, title: str, lift: LiftBars, scale: int, marks: bool = True) -> View:
    view, outline = View(context, title, scale, XY), lift.lift.outline
    draw_concrete(view, outline)
    legs: dict[int, tuple[float, list[Floats]]] = {}
    for ties in lift.cut_ties:
        for line in draw_bars(view, ties):
            start, end = longest_leg(line)
            # A ring's legs are arcs, and only their ends lie on it.
            point = line[-4] if ties.mandrels else start + 0.7 * (end - start)
            legs.setdefault(ties.mark, (ties.diameter, []))[1].append(point)
    dots: dict[int, tuple[float, list[Floats]]] = {}
    for bars, places in lift.cut:
        draw_dots(view, places, bars.diameter, layer_on(view, bars))
        dots.setdefault(bars.mark, (bars.diameter, []))[1].extend(places)

    x0, y0, x1, y1 = outline.bounds
    corners = np.array(
        [(x0, y0), (x1, y1)] if is_round(lift.shape) or len(lift.shape.outline) > 12 else lift.shape.outline
    )
    with view.lines_first():
        chain(view, corners[:, 0], y0 - 8 * scale)
        chain(view, corners[:, 1], x0 - 6 * scale, upright=True)
    if not marks:
        return view
    for mark, (diameter, centres) in dots.items():
        text = f"{len(centres)} Ø{diameter:g}"
        if len(dots) > 1 and len(centres) <= _MOST_STROKES:
            comb(view, mark, text, centres, UP, y1)
        else:
            leader(view, mark, text, sorted(centres, key=lambda dot: (-round(dot[1], -1), abs(dot[0])))[:6], UP, y1)
    for mark, (diameter, points) in legs.items():
        text = f"{len(points)} × Ø{diameter:g}" if len(points) > 1 else f"Ø{diameter:g}"
        leader(view, mark, text, sorted(points, key=lambda point: -point[0])[:4], RIGHT, x1)
    return view


def end_plan(context: Context, title: str, lift: LiftBars, sets: Sequence[BarSet], scale: int) -> View:
    """Starters, or bars that bend at a head, seen from above: where each stands and which way it points."""
    view, outline = View(context, title, scale, XY), lift.lift.outline
    view.outline(outline, Layer.CONCRETE)
    for ties in lift.cut_ties:
        draw_bars(view, ties, layer=Layer.CONCRETE_BEYOND)
    shafts: dict[int, list[Floats]] = {}
    for bars in sets:
        if len(bars.points) > 2:
            draw_bars(view, bars)
        centres = bars.points[-1 if bars.role == "starter" else 0, :2] + bars.offsets[:, :2]
        draw_dots(view, centres, bars.diameter, layer_on(view, bars))
        shafts.setdefault(bars.mark, []).extend(centres)
    x0, y0, _, y1 = view.bounds()
    dots = np.array([dot for own in shafts.values() for dot in own])
    for way, at in ((0, y0 - 8 * scale), (1, x0 - 6 * scale)):
        stations = np.unique(dots[:, way].round())
        inner = stations if len(stations) <= 4 and np.diff(stations).min(initial=np.inf) > 30 else stations[[0, -1]]
        chain(view, [outline.bounds[way], *inner, outline.bounds[way + 2]], at, upright=bool(way))
    for bars, count in by_mark(sets):
        text = f"{count} Ø{bars.diameter:g}"
        if len(shafts) > 1 and count <= _MOST_STROKES:
            comb(view, bars.mark, text, shafts[bars.mark], UP, y1)
        else:
            leader(view, bars.mark, text, sorted(shafts[bars.mark], key=lambda dot: -round(dot[1]))[:6], UP, y1)
    return view
