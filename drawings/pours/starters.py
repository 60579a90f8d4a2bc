"""The starters of all the walls that will stand on a pour: one plan on the grid, and each kind of row in section."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from detailing.bars.sets import BarSet, Cage
from detailing.phrases import Phrase
from detailing.results.run import Detailed
from detailing.structure.system import Range, WallPanel
from drawings.kit import (
    RIGHT,
    YZ,
    Context,
    Layer,
    Sheet,
    View,
    bar_text,
    chain,
    compose,
    cut,
    dimension,
    draw_bars,
    draw_concrete,
    extracts,
    fitting_scale,
    label_along,
    leader,
    letter,
    level,
    level_text,
    table,
)
from drawings.kit.bars import spread
from drawings.kit.grid import AxisGrid
from drawings.kit.names import KINDS
from drawings.kit.rows import parted
from drawings.pours.guests import FIX_FIRST, Starting
from drawings.pours.key_plan import KeyPlan, Outline, measure, window_of

_AT_THE_END = 250.0
"""A row that stops nearer to its wall's end needs no dimension."""
_AROUND = 200.0
_BESIDE, _ROOM_FOR_A_ROW = 3000.0, 2000.0
"""Round the plan for labels; and in mm² on paper, with less of which it is drawn larger."""
_BREAK = 1.9  # spacings
_SAME_ROW = 100.0
_MOST_DRAWN = 8


@dataclass(frozen=True, eq=False)
class WallStarters:
    walls: tuple[Starting, ...]
    plan: KeyPlan


class _Row(NamedTuple):
    """Bars of one mark along one stretch of a wall: a set for each face, or one of U-bars."""

    sets: list[BarSet]
    x: Range


_Named = dict[WallPanel, list[tuple[_Row, str]]]
"""Each wall's rows, with the letters of their details."""


def is_in_a_row(detailed: Detailed, bars: BarSet) -> bool:
    if not isinstance(wall := detailed.task.part, WallPanel) or bars.role != "starter":
        return False
    return bool(wall.member.curve_deg) or spread(bars.points[:, 0]) < 1


def sheets(subject: WallStarters, context: Context) -> list[Sheet]:
    alike: dict[object, list[tuple[Starting, _Row]]] = {}
    for wall in subject.walls:
        for row in _rows(wall.details[0].cage.bars):
            alike.setdefault(_likeness(wall, row), []).append((wall, row))
    kinds = sorted(alike.values(), key=lambda own: -sum(len(w.details) * row.sets[0].count for w, row in own))
    named: dict[WallPanel, list[tuple[_Row, str]]] = {}
    for n, own in enumerate(kinds):
        for part, row in ((detailed.task.part, row) for wall, row in own for detailed in wall.details):
            named.setdefault(part, []).append((row, letter(n)))
    views = _plans(subject.plan, named, context)
    views += [_section(*own[0], letter(n), context) for n, own in enumerate(kinds[:_MOST_DRAWN])]
    details = [detailed for wall in subject.walls for detailed in wall.details]
    sets = [bars for detailed in details for bars in detailed.cage.bars]
    views += extracts(context, [bars for bars in sets if len(bars.points) > 2], 25, width=200)
    remarks = [FIX_FIRST, Phrase("A thick line is a row of starters, with the letter of its detail.")]
    if any(detailed.task.part.member.curve_deg for detailed in details):
        remarks.append(Phrase("A curved wall is drawn on its chords here. Set its starters out on the arc."))
    return compose(
        context,
        Phrase("Wall starters"),
        views,
        [replace(details[0], cage=Cage(tuple(sets)))],
        remarks=remarks,
        panels=_table({letter(n): own[0] for n, own in enumerate(kinds) if n >= _MOST_DRAWN}, context),
        owners={member.id: each.task.part.label for each in details for member in each.task.part.members},
        is_member=False,
        keyed=False,
    )


def _rows(sets: Sequence[BarSet]) -> list[_Row]:
    rows: list[_Row] = []
    for bars, x in (run for each in sets for run in _runs(each)):
        for row in rows:
            is_alike = (row.sets[0].mark, row.sets[0].count) == (bars.mark, bars.count)
            if is_alike and abs(row.x[0] - x[0]) + abs(row.x[1] - x[1]) < _SAME_ROW:
                row.sets.append(bars)
                break
        else:
            rows.append(_Row([bars], x))
    return rows


def _runs(bars: BarSet) -> Iterator[tuple[BarSet, Range]]:
    xs = (bars.points[0, 0] + bars.offsets[:, 0]).tolist()
    for run in parted(range(bars.count), xs, _BREAK * (bars.spacing or _AT_THE_END)):
        yield replace(bars, offsets=bars.offsets[run]), (xs[run[0]], xs[run[-1]])


def _likeness(wall: Starting, row: _Row) -> object:
    part = wall.details[0].task.part
    boxes = sorted((bars.bounds()[:, 1:] / 5).round().ravel().tolist() for bars in row.sets)
    return repr((row.sets[0].mark, part.member.thickness_mm, round(part.frame.origin[2]), boxes))


def _plans(key: KeyPlan, rows: _Named, context: Context) -> list[View]:
    """A crowded one is drawn larger; where that is too large, the walls of each direction get their own."""
    x0, y0, x1, y1 = window_of(_walls(key, rows))
    room = (x1 - x0 + _BESIDE) * (y1 - y0 + _BESIDE) / sum(map(len, rows.values())) / _ROOM_FOR_A_ROW
    scale = fitting_scale(x1 - x0, y1 - y0, (50, 100, 200)[room > 100**2 :], (700, 560))
    ways: dict[str, _Named] = {}
    for part, own in rows.items():
        way = "x" if abs(part.frame.axes[0] @ key.frame.axes[0]) > 0.707 else "y"
        ways.setdefault(way if room < scale**2 else "", {})[part] = own
    titles = {way: Phrase("{bars} along {axis}", bars=KINDS["wall"], axis=way) for way in ways if way}
    return [_plan(View(context, titles.get(way, Phrase("Plan")), scale), key, ways[way]) for way in sorted(ways)]


def _walls(key: KeyPlan, rows: _Named) -> list[Outline]:
    ids = {part.id for part in rows}
    return [wall for wall in key.guests if wall.id in ids]


def _plan(view: View, key: KeyPlan, by_wall: _Named) -> View:
    context, window = view.context, window_of(walls := _walls(key, by_wall))
    grid = AxisGrid.of(context.grid, key.frame, window, [wall.plan for wall in walls], 8 * view.scale)
    grid.draw(view, window)
    around = shapely.box(*window).buffer(4 * view.scale, join_style="mitre")
    near = shapely.union_all([part.plan for part in key.own if part.plan.intersects(around)])
    draw_concrete(view, near, around.bounds)
    for wall in walls:
        view.outline(wall.plan, Layer.CONCRETE_BEYOND)
    with view.lines_first():
        for part, own in by_wall.items():
            _draw_rows(view, key, part, sorted(own, key=lambda each: round(each[0].x[0] - each[0].x[1])))
    measure(view, grid, window, walls)
    return view


def _draw_rows(view: View, key: KeyPlan, part: WallPanel, rows: Sequence[tuple[_Row, str]]) -> None:
    """The longest on the wall's axis, and any that share its stretch beside it."""
    frame, u, half = part.frame.to_frame(key.frame), view.scale, part.member.thickness_mm / 2

    def seen(*points: tuple[float, float]) -> np.ndarray:
        return frame.to_model([(x, y, 0) for x, y in points])[:, :2]

    for n, (row, name) in enumerate(rows):
        (start, end), bars = row.x, row.sets[0]
        lane = sum(other.x[0] <= end and start <= other.x[1] for other, _ in rows[:n])
        y = half * bool(lane) + 1.5 * u * lane
        view.lines(line := seen((start, y), (end, y)), Layer.BARS)
        view.lines([seen((x, y - u), (x, y + u)) for x in row.x], Layer.BARS)
        text = f"{len(row.sets)} × " * (len(row.sets) > 1) + f"{bar_text(view.context, bars)}  {name}"
        if end - start > 20 * u:
            label_along(view, bars.mark, text, line[0], line[1], clear=half * (not lane))
        else:
            leader(view, bars.mark, text, line.mean(axis=0))
    first, last = part.elevation.bounds[::2]
    ends = seen((first, 0), (last, 0))
    label_along(view, 0, part.label, ends[0], ends[1], 0.15, half, side=-1)
    inner = sorted({round(x, -1) for row, _ in rows for x in row.x if first + _AT_THE_END < x < last - _AT_THE_END})
    for start, end in pairwise([first, *inner, last] if inner else []):
        dimension(view, *seen((start, -half - 8 * u), (end, -half - 8 * u)))


def _figures(wall: Starting, row: _Row) -> tuple[list[float], list[float]]:
    """Across the wall: its faces, and the outer bars' axes between. Upward: the bars' foot, the joint, their top."""
    half = wall.details[0].task.part.member.thickness_mm / 2
    corners = np.concatenate([(bars.points + bars.offsets[:, None])[..., 1:].reshape(-1, 2) for bars in row.sets])
    (left, low), (right, high) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    seen = shapely.clip_by_rect(cut(wall.concrete, YZ, sum(row.x) / 2), left - 1, low - 1, right + 1, high + 1)
    tips = corners[corners[:, 1] > high - 1, 0].tolist()
    return [-half, min(tips), max(tips), half], [low, high if seen.is_empty else min(seen.bounds[3], high), high]


def _section(wall: Starting, row: _Row, name: str, context: Context) -> View:
    task, view = wall.details[0].task, View(context, Phrase("Detail {name}", name=name), 20, YZ)
    (ys, (low, joint, high)), u, x = _figures(wall, row), view.scale, sum(row.x) / 2
    reach = [*ys, *(y for bars in row.sets for y in bars.bounds()[:, 1].tolist())]
    window = (min(reach) - _AROUND, low - _AROUND, max(reach) + _AROUND, high + 100)
    if not (whole := cut(task.concrete, YZ, x)).is_empty:
        view.outline(shapely.clip_by_rect(whole.boundary, *window), Layer.CONCRETE_BEYOND)
    draw_concrete(view, cut(wall.concrete, YZ, x), window)
    for bars in row.sets:
        draw_bars(view, bars)
    with view.lines_first():
        chain(view, (low, joint, high), window[0] - 6 * u, upright=True)
        chain(view, ys, window[3] + 3 * u)
        level(view, (window[2] + 9 * u, joint), joint + task.part.frame.origin[2])
    leader(view, bars.mark, f"Ø{bars.diameter:g}", (ys[2], high - 5 * u), RIGHT, window[2] - 5 * u)
    return view


def _table(details: Mapping[str, tuple[Starting, _Row]], context: Context) -> list[View]:
    """The figures of the details that are not drawn."""
    rows = []
    for name, (wall, row) in details.items():
        ys, zs = _figures(wall, row)
        joint = level_text(context.height(zs[1] + wall.details[0].task.part.frame.origin[2]))
        across = " + ".join(map(context.length, np.diff(ys).tolist()))
        rows.append([name, str(row.sets[0].mark), joint, *map(context.length, np.diff(zs).tolist()), across])
    header = [
        Phrase("Detail"), Phrase("Mark"), Phrase("Level"), Phrase("Cast in"), Phrase("Stands out"),
        Phrase("From face to face"),
    ]  # fmt: skip
    return table(context, Phrase("Further details"), header, rows, "ccrrrl", tight=True) if rows else []
