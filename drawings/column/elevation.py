"""A stack from the side, with its upright bars drawn out beside it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from detailing.bars.sets import BarSet
from detailing.members.column import soffit
from detailing.phrases import Phrase
from detailing.results.run import Detailed
from detailing.units import Mm
from drawings.column.lifts import LiftBars, extent, levels, stand_level
from drawings.kit import (
    NORMAL,
    RIGHT,
    XZ,
    Context,
    Layer,
    View,
    Window,
    by_mark,
    chain,
    cut,
    dimension,
    draw_bars,
    draw_concrete,
    draw_out,
    extract_points,
    flag_conflicts,
    label_along,
    leader,
    level,
    merged,
    section_mark,
)
from drawings.kit.extracts import extract_text
from drawings.kit.fonts import wrapped

_CLOSEST = 2.0
"""Between upright bars, on paper."""
_LANE = 19
"""On paper, for a bar that is drawn out, with its label."""


def elevation(
    context: Context,
    title: str,
    details: Sequence[Detailed],
    lifts: Sequence[LiftBars],
    names: Sequence[str],
    scale: int,
) -> View:
    """Of some consecutive lifts; `names` are those of their sections."""
    task, view = details[0].task, View(context, title, scale, XZ)
    stack, foot, top = task.part, lifts[0].lift.z[0], lifts[-1].lift.z[1]
    lowest = lifts[0].lift is stack.lifts[0]
    # A bar belongs to the view in which most of it stands, and starters to the lift that they start.
    own = [
        bars for bars in lifts[0].uprights if foot < _belongs_at(bars) <= top or (lowest and _belongs_at(bars) <= foot)
    ]
    if context.pour:
        own = [b for b in lifts[0].uprights if context.lists(b) and (b in own or _belongs_at(b) > stack.lifts[-1].z[1])]
    x0, y0, x1, y1 = shapely.total_bounds([one.lift.outline for one in lifts]).tolist()
    reach = np.array([bars.bounds() for bars in own] or [np.array([[x0, y0, foot], [x1, y1, top]])])
    left, right = min(x0 - 300, reach[:, 0, 0].min() - 100), max(x1 + 300, reach[:, 1, 0].max() + 100)
    window = (left, min(foot - 300, reach[:, 0, 2].min() - 200), right, max(top + 150, reach[:, 1, 2].max() + 100))

    shafts = [shapely.box(one.outline.bounds[0], one.z[0], one.outline.bounds[2], one.z[1]) for one in stack.lifts]
    draw_concrete(view, merged([cut(task.concrete, XZ, (y0 + y1) / 2, window), *shafts]), window)
    view.outline(shapely.clip_by_rect(merged(shafts).boundary, *window), Layer.CONCRETE_BEYOND)
    for bars in lifts[0].uprights:
        if extent(bars)[1] > window[1] and extent(bars)[0] < window[3]:
            draw_bars(view, bars, outer_bars(bars, scale), window=window)
    for ties in (ties for one in lifts for ties in one.ties if len(ties.points) > 4):
        draw_bars(view, ties)

    with view.lines_first():
        _dimension(view, lifts, window)
        for one, name in zip(lifts, names, strict=True):
            bounds = one.lift.outline.bounds
            section_mark(view, (bounds[0] - scale, one.cut_at), (bounds[2] + scale, one.cut_at), name, (0, -1))
    _name_storeys(view, lifts, stand_level(details))
    for one in lifts:
        _label_ties(view, one, right)
    with view.lines_first():
        _draw_out(view, own, view.bounds()[2] + 8 * scale)
    flag_conflicts(view, details, window)
    return view


def outer_bars(bars: BarSet, scale: int) -> list[int] | None:
    """Those at both ends of a row that would print as a solid band; None if all can be drawn."""
    xs = bars.offsets[:, 0].round().tolist()
    places = sorted(set(xs))
    if len(places) <= 8 or (places[-1] - places[0]) / len(places) > _CLOSEST * scale:
        return None
    return [xs.index(x) for x in (*places[:3], *places[-3:])]


def _belongs_at(bars: BarSet) -> Mm:
    low, high = extent(bars)
    return high if bars.role == "starter" else (low + high) / 2


def _dimension(view: View, lifts: Sequence[LiftBars], window: Window) -> None:
    """From the column outward: the zones of ties, the laps and the heights."""
    u, left = view.scale, window[0]
    for one in lifts:
        _dimension_ties(view, one, left - 5 * u)
    foot, top = lifts[0].lift.z[0], lifts[-1].lift.z[1]
    spans = [(*extent(bars), bars.role) for bars in lifts[0].uprights]
    for start in sorted({round(low) for low, _, role in spans if role != "starter" and foot - 1 <= low < top}):
        end = max((high for low, high, _ in spans if low < start - 1 < high - 2), default=start)
        floor = max(one.lift.z[0] for one in lifts if one.lift.z[0] <= start + 1)
        if end > start:
            chain(view, [floor if start - floor < 1000 else start, start, end], left - 22 * u, upright=True)
    chain(
        view,
        [z for one in lifts for z in (one.lift.z[0], soffit(one.lift), one.lift.z[1])],
        left - 31 * u,
        upright=True,
    )


def _dimension_ties(view: View, lift: LiftBars, x: Mm) -> None:
    """Each zone, and beside that a chain from the floor to the lowest tie of each."""
    zones = [np.sort(levels(ties)).tolist() for ties, *_ in lift.zones]
    for z in (z for z in zones if len(z) > 1):
        pitch = (z[-1] - z[0]) / (len(z) - 1)
        text = f"{len(z) - 1} × {view.context.length(pitch)}" if len(z) > 2 and np.ptp(np.diff(z)) < 30 else ""
        dimension(view, (x, z[0]), (x, z[-1]), text)
    chain(view, [lift.lift.z[0], *(z[0] for z in zones)], x - 8 * view.scale, upright=True)


def _name_storeys(view: View, lifts: Sequence[LiftBars], with_levels: bool) -> None:
    u, left = view.scale, view.bounds()[0]
    for floor in (lifts[0].lift.z[0], *(one.lift.z[1] for one in lifts)) if with_levels else ():
        level(view, (left - 8 * u, floor), floor)
    for one in lifts:
        name = one.name(with_levels)
        lines = wrapped(view.say(name), max((one.lift.z[1] - one.lift.z[0]) / u - 14, 30), NORMAL, True)
        for n, line in enumerate(reversed(lines)):
            view.text(line, (left - (6 + 4 * n) * u, sum(one.lift.z) / 2), align="centre", angle=90, bold=True)


def _label_ties(view: View, lift: LiftBars, right: Mm) -> None:
    for first, count in by_mark(filter(view.context.lists, lift.ties)):
        z = np.concatenate([levels(ties) for ties in lift.ties if ties.mark == first.mark])
        near = z[np.argsort(np.abs(z - (lift.lift.z[0] + 0.4 * (lift.lift.z[1] - lift.lift.z[0]))))[:5]]
        x = first.points[1:-1, 0].mean() * 0.3 + first.points[1:-1, 0].max() * 0.7
        leader(view, first.mark, f"{count} Ø{first.diameter:g}", np.c_[np.full(len(near), x), near], RIGHT, right - 100)


def _draw_out(view: View, sets: Sequence[BarSet], left: Mm) -> None:
    """Each mark at its true height, in the first lane that is free there."""
    groups: dict[tuple[int, int], tuple[BarSet, int]] = {}
    for bars in sets:
        key = round(extent(bars)[0]), bars.mark
        first, count = groups.get(key, (bars, 0))
        groups[key] = first, count + bars.count
    u = view.scale
    taken: list[tuple[Mm, Mm, Mm, Mm]] = []
    for key in sorted(groups, key=lambda key: (groups[key][0].role != "starter", key)):
        bars, count = groups[key]
        (low, high), points = extent(bars), extract_points(bars, XZ)
        x, width = left, float(np.ptp(points[:, 0]))
        for start, end, other_low, other_high in sorted(taken):
            if other_low < high + 6 * u and other_high > low - 6 * u and x < end and x + width + _LANE * u > start:
                x = end
        taken.append((x, x + width + _LANE * u, low, high))
        shift = x - points[:, 0].min(), low - points[:, 1].min()
        shaft = points[np.abs(np.diff(points[:, 1])).argmax(), 0] + shift[0]
        draw_out(view, bars, shift)
        label_along(view, bars.mark, extract_text(view.context, bars, count), (shaft, low), (shaft, high), side=-1)
        # A crank's angle is too small to bend by: state how far it sets the bar over.
        for (x0, z0), (x1, z1) in pairwise((points + shift).tolist()):
            if 1 < abs(x1 - x0) < abs(z1 - z0):
                text = Phrase("offset {offset}", offset=view.context.length(abs(x1 - x0)))
                view.text(text, (max(x0, x1) + 8 * u, (z0 + z1) / 2), align="centre", angle=90)
