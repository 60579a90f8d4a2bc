"""Bars that are cast in another pour than their member: starters, the legs of frame corners, the ties in a joint."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Geometry

from detailing.bars.sets import BarSet
from detailing.geometry import Prism
from detailing.phrases import Phrase
from detailing.results.run import Detailed
from detailing.units import Floats
from drawings.kit import (
    XY,
    XZ,
    YZ,
    Context,
    Layer,
    Plane,
    Sheet,
    View,
    axis,
    bar_text,
    by_mark,
    chain,
    compose,
    cut,
    draw_bars,
    draw_concrete,
    extracts,
    fitting_scale,
    leader,
    letter,
    level,
    level_text,
    section_mark,
    table,
)
from drawings.kit.alike import labels_of
from drawings.kit.bars import spread
from drawings.kit.grid import axes_across
from drawings.kit.rows import draw_row, parted, rows_of

FIX_FIRST = Phrase("Fix the cast-in bars of later members before casting, and prop what stands out. Shaded: this pour.")
_AROUND = 250.0
_MOST_SECTIONS = 3
_FEW = 6
_PAST_LEGS, _SAME_PLACE = 600.0, 10.0


@dataclass(frozen=True, eq=False)
class Starting:
    """Like parts of a later pour, with only the bars that start in this one. All is in the first one's axes."""

    details: tuple[Detailed, ...]
    outline: Geometry
    concrete: tuple[Prism, ...]
    """Of this pour."""


def by_place(sets: Sequence[BarSet]) -> list[tuple[BarSet, ...]]:
    """The two ends of a beam get views of their own. Rows stay together."""
    if any(bars.spacing for bars in sets):
        return [tuple(sets)]
    places = [float(_standing(bars)[0, 0]) for bars in sets]
    return [tuple(sets[n] for n in sorted(near)) for near in parted(range(len(sets)), places, 2 * _PAST_LEGS)]


def starting(guest: Starting, context: Context) -> list[Sheet]:
    sets = guest.details[0].cage.bars
    cuts = _cuts(sets)
    views = [_plan(guest, cuts, context), *(_section(guest, *each, letter(n), context) for n, each in enumerate(cuts))]
    bent = [bars for bars in sets if len(bars.points) > 2]
    views += extracts(context, bent, 50 if any(bars.role == "top" for bars in bent) else 25, width=150)
    title = Phrase("Cast in for {parts}", parts=labels_of(guest.details))
    return compose(context, title, views, guest.details, remarks=[FIX_FIRST], is_member=False)


def finishing(types: Sequence[Sequence[Detailed]], context: Context) -> list[Sheet]:
    """The bars that lie in the heads of the columns and walls below."""
    rows = []
    for alike in types:
        labels, datum = labels_of(alike), alike[0].task.part.frame.origin[2]
        for bars in alike[0].cage.bars:
            levels = dict.fromkeys(level_text(context.height(z + datum)) for z in _reach(bars)[:, 2])
            rows.append([labels, str(bars.mark), bar_text(context, bars), " … ".join(levels)])
    header = [Phrase("Part"), Phrase("Mark"), Phrase("In each"), Phrase("Level")]
    sets = [bars for alike in types for detailed in alike for bars in detailed.cage.bars]
    views = [*table(context, "", header, rows, "lcll"), *extracts(context, sets, 25, width=175)]
    title = Phrase("Bars in the heads of the columns and walls below")
    owners = {bars.host: d.task.part.label for alike in types for d in alike for bars in d.cage.bars}
    return compose(context, title, views, bars=sets, owners=owners, is_member=False)


def _reach(bars: BarSet) -> Floats:
    """(2, 3) round its centre lines."""
    return np.asarray(bars.bounds() + np.array([[0.5], [-0.5]]) * bars.diameter)


def _cuts(sets: Sequence[BarSet]) -> list[tuple[Plane, float, Floats]]:
    """Through one bar of each heavy mark, in the plane that it is bent in: the plane, its depth, and a box."""
    cuts: list[tuple[Plane, float, Floats]] = []
    shown: set[int] = set()
    for bars in sorted(sets, key=lambda bars: (bars.role == "tie", -round(bars.mass, 3))):
        if bars.mark not in shown and len(cuts) < _MOST_SECTIONS:
            plane = XZ if spread(bars.points[:, 0]) > spread(bars.points[:, 1]) + 1 else YZ
            one = bars.points + bars.offsets[bars.count // 3]
            box = np.array([one.min(axis=0), one.max(axis=0)])
            at, around = float(plane.depth(one).mean()), box + np.array([[-3], [3]]) * _AROUND
            near = [part for other in sets if (part := _near(other, plane, at, around)).count]
            corners = np.concatenate([box, *map(_reach, near)])
            if not bars.spacing:  # a beam's bars: only where they are cast in
                leg = _standing(bars)[bars.count // 3]
                corners[:, :2] = corners[:, :2].clip(leg - 2 * _PAST_LEGS, leg + 2 * _PAST_LEGS)
            cuts.append((plane, at, np.array([corners.min(axis=0), corners.max(axis=0)])))
            shown.update(other.mark for other in near)
    return cuts


def _near(bars: BarSet, plane: Plane, at: float, box: Floats) -> BarSet:
    low, high = bars.points.min(axis=0) + bars.offsets, bars.points.max(axis=0) + bars.offsets
    close = (plane.depth(low) < at + 2 * _AROUND) & (plane.depth(high) > at - 2 * _AROUND)
    return replace(bars, offsets=bars.offsets[close & ((low <= box[1] + 1) & (high >= box[0] - 1)).all(axis=1)])


def _plan(guest: Starting, cuts: Sequence[tuple[Plane, float, Floats]], context: Context) -> View:
    sets = guest.details[0].cage.bars
    corners = np.concatenate([bars.bounds() for bars in sets])
    (x0, y0, foot), (x1, y1, _) = corners.min(axis=0) - (_AROUND, _AROUND, 0), corners.max(axis=0) + _AROUND
    legs = [_standing(bars) for bars in sets if bars.role != "tie"]
    if not any(bars.spacing for bars in sets):  # a beam's bars: only where they are cast in, to show each one's place
        x0, y0 = np.maximum(np.concatenate(legs).min(axis=0) - _PAST_LEGS, (x0, y0)).tolist()
        x1, y1 = np.minimum(np.concatenate(legs).max(axis=0) + _PAST_LEGS, (x1, y1)).tolist()
    is_row = any(bars.spacing and bars.role != "tie" for bars in sets)
    scales = (25, 50, 100, 200) if is_row else (10, 20, 50, 100, 200)
    view = View(context, Phrase("Plan"), fitting_scale(x1 - x0, y1 - y0, scales, (170, 260) if is_row else (110, 110)))
    u, window = view.scale, (x0, y0, x1, y1)
    draw_concrete(view, cut(guest.concrete, XY, foot + 30), window)
    view.outline(shapely.clip_by_rect(guest.outline.boundary, *window), Layer.HIDDEN)
    in_rows = [b for b in sets if b.spacing and b.count > _FEW and max(map(spread, b.points.T[:2])) > 15 * u]
    with view.lines_first():
        for n, (plane, at, box) in enumerate(cuts):
            i = int(plane is YZ)
            ends = np.full((2, 2), at)
            ends[:, i] = np.clip(box[:, i] + (-_AROUND, _AROUND), window[i], window[i + 2])
            section_mark(view, ends[0], ends[1], letter(n), (-1, 0) if i else (0, 1))
        for n, row in enumerate(rows_of(in_rows, XY)):
            draw_row(view, row, 0.15 + 0.7 * (0.38 * n % 1), 0.6)
        for bars in (bars for bars in sets if bars.spacing and bars not in in_rows):
            leader(view, bars.mark, bar_text(context, bars), _targets(draw_bars(view, bars)))
        loose = [bars for bars in sets if not bars.spacing]
        targets = {b.mark: _targets(draw_bars(view, b, window=window).clip(window[:2], window[2:])) for b in loose}
        for bars, count in by_mark(loose):
            leader(view, bars.mark, bar_text(context, bars, count), targets[bars.mark])
    axes = [axes_across(context.grid, guest.details, i, (window[i], window[i + 2])) for i in (0, 1)]
    for i in (0, 1):
        shown = (each[:, i] if len(each) <= _FEW else (each[:, i].min(), each[:, i].max()) for each in legs)
        places = sorted({round(at) for each in shown for at in each})
        apart = [at for at, before in zip(places, [-np.inf, *places], strict=False) if at - before > 3 * u]
        last = [at for at in places[-1:] if at - apart[:20][-1] > _SAME_PLACE]
        faces = [at for at in guest.outline.bounds[i::2] if window[i] <= at <= window[i + 2]]
        chain(view, [*faces, *apart[:20], *last], view.bounds()[1 - i] - 6 * u, upright=bool(i))
    _, _, right, top = view.bounds()
    for x, name in axes[0].items():
        axis(view, (x, y0), (x, top), name)
    for y, name in axes[1].items():
        axis(view, (x0, y), (right, y), name)
    return view


def _targets(lines: Floats) -> Floats:
    return np.asarray(lines[len(lines) // 2 :][:4, :2].mean(axis=1))


def _standing(bars: BarSet) -> Floats:
    """(n, 2): where each bar's most upright leg stands."""
    return np.asarray(bars.points[np.abs(np.diff(bars.points[:, 2])).argmax(), :2] + bars.offsets[:, :2])


def _section(guest: Starting, plane: Plane, at: float, box: Floats, name: str, context: Context) -> View:
    detailed, ((x0, low), (x1, high)) = guest.details[0], plane.project(box).tolist()
    scale = fitting_scale(x1 - x0, high - low, (25, 50, 100), (170, 130))
    view = View(context, Phrase("Section {name}–{name}", name=name), scale, plane)
    window = (x0 - _AROUND, low - _AROUND, x1 + _AROUND, high + 100)
    whole, own = (cut(concrete, plane, at) for concrete in (detailed.task.concrete, guest.concrete))
    if not whole.is_empty:
        view.outline(shapely.clip_by_rect(whole.boundary, *window), Layer.CONCRETE_BEYOND)
    draw_concrete(view, own, window)
    targets: dict[int, tuple[float, Floats]] = {}
    for bars in (near for bars in detailed.cage.bars if (near := _near(bars, plane, at, box)).count):
        line = draw_bars(view, bars, window=window)[0]
        points = np.array([0.3 * line[0] + 0.7 * line[1], *line[::-1][:2]])
        targets.setdefault(bars.mark, (bars.diameter, points.clip(window[:2], window[2:])))
    seen = shapely.clip_by_rect(own, x0 - 1, low - 1, x1 + 1, high + 1)
    joint = high if seen.is_empty else min(seen.bounds[3], high)
    with view.lines_first():
        chain(view, (low, joint, high), window[0] - 6 * scale, upright=True)
        level(view, (window[2] + 9 * scale, joint), joint + detailed.task.part.frame.origin[2])
    for mark, (diameter, points) in targets.items():
        leader(view, mark, f"Ø{diameter:g}", points)
    return view
