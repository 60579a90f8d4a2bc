"""The longitudinal section: supports, axes, stirrup zones, marks and laps."""

from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np
import shapely

from detailing.phrases import Phrase, joined
from detailing.results.run import Detailed
from detailing.structure.system import BeamSupport
from drawings.beam.cage import BarRun, BeamCage, in_lanes
from drawings.beam.drawn_out import draw_runs_out
from drawings.beam.openings import dimension_openings, without_openings
from drawings.kit import (
    DOWN,
    LEFT,
    UP,
    XZ,
    Context,
    Layer,
    View,
    axis,
    bar_text,
    chain,
    dimension,
    draw_bars,
    draw_concrete,
    fitting_scale,
    hatch,
    layer_on,
    leader,
    level,
    section_mark,
)
from drawings.kit.alike import name_in_view
from drawings.kit.bars import longest_leg
from drawings.kit.construction_joints import draw_joints
from drawings.kit.grid import axes_across
from drawings.kit.labels import RADIUS, label_at, label_width

_STUB = 10.0
"""How much of a support shows, on paper."""
_LONGEST = {False: 660, True: 200}
"""At 1:25 on paper, by whether it shares its sheet."""
_SHARES = np.array([0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9])


def elevation(cage: BeamCage, cuts: Sequence[tuple[float, str]], context: Context, alike: Sequence[Detailed]) -> View:
    (x0, _, z0), (x1, _, z1) = cage.reach.tolist()
    view = View(
        context,
        Phrase("Longitudinal section"),
        fitting_scale(x1 - x0, 0, (25, 50), (_LONGEST[context.gathered], 1)),
        XZ,
    )
    u, (bottom, top) = view.scale, cage.box[:, 2].tolist()
    with view.lines_first():
        _draw_structure(view, cage, (x0 - 6 * u, z0 - _STUB * u, x1 + 6 * u, z1 + _STUB * u))
        _draw_cage(view, cage)
        draw_joints(view, cage.line, shapely.box(x0, z0, x1, z1), ([each.axis for each in cage.line.supports], []))
        for x, name in cuts:
            section_mark(view, (x, z0 - u), (x, z1 + u), name, LEFT)
    chain(view, [bottom, top], x0 - 13 * u, upright=True)
    if len(alike) == 1:
        level(view, (x1 + 16 * u, top), float(cage.line.frame.to_model([x1, 0, top])[2]))
    _label_runs(view, cage)
    with view.lines_first():
        _dimension_laps(view, cage)
    _draw_zones(view, cage)
    head = view.bounds()[3] + 2 * u
    dimension_openings(view, cage)
    axes = axes_across(context.grid, alike, 0, (x0 - _STUB * u, x1 + _STUB * u))
    _dimension_spans(view, cage, list(axes))
    foot = draw_runs_out(view, cage)
    for support in cage.line.supports:
        axis(view, (support.axis, foot), (support.axis, head), name_in_view(context, cage.line, support.part))
    for x, name in axes.items():
        is_drawn = any(abs(support.axis - x) < 5 for support in cage.line.supports)
        axis(view, (x, foot if is_drawn else bottom), (x, foot - u), name)
    return view


def _draw_structure(view: View, cage: BeamCage, window: tuple[float, float, float, float]) -> None:
    line, concrete, bottom = cage.line, cage.elevation(), float(cage.box[0, 2])
    concrete = without_openings(view, cage, concrete)
    draw_concrete(view, concrete, window)
    for support in line.supports:
        if not support.monolithic:
            nibs = (nib.body().to_local(line.frame).bounds() for piece in line.pieces for nib in piece.member.nibs())
            soffit = line.piece_at(support.axis).outline.bounds[1]
            seat = next((low[2] for low, high in nibs if low[0] <= support.axis <= high[0]), soffit)
            _draw_bearing(view, support, seat, concrete)
    soffits = [[(flange.x[0], z), (flange.x[1], z)] for flange in line.flanges for z in flange.z]
    soffits += [
        [(p.x[0], z), (p.x[1], z)]
        for p in line.pieces
        for z in set(shapely.get_coordinates(p.core)[:, 1].round())
        if len(p.outline.exterior.coords) < 14
    ]
    if soffits:
        view.outline(shapely.union_all(shapely.linestrings(soffits)) & concrete.buffer(-5), Layer.HIDDEN)
    for crossing in line.crossings:
        if crossing.kind == "beam":
            view.rectangle(crossing.x[0], crossing.z[0], crossing.x[1], crossing.z[1], Layer.HIDDEN)
        if crossing.carried:
            name = name_in_view(view.context, line, crossing.part)
            view.text(
                name, (sum(crossing.x) / 2, min(bottom, crossing.z[0]) - 4 * view.scale), align="centre", bold=True
            )


def _draw_cage(view: View, cage: BeamCage) -> None:
    for run in cage.across:
        for bars in run.sets:
            is_sampled = bars.role == "flange" and bars.count > 8
            draw_bars(view, bars, [0, 1, 2, -3, -2, -1] if is_sampled else None)
    ticks = []
    for run in cage.along:
        for bars in run.sets:
            line = draw_bars(view, bars)[0]
            # A stroke at each level end, which the bars beside it would hide.
            for end, inner in ((line[0], line[1]), (line[-1], line[-2])):
                if abs(inner[1] - end[1]) < 1 and cage.reach[0, 0] + 150 < end[0] < cage.reach[1, 0] - 150:
                    lean = np.sign(inner[0] - end[0]), -(cage.face(run.bar, run.z) or 1)
                    ticks.append((layer_on(view, bars), [end, end + np.multiply(lean, 1.3 * view.scale)]))
    for layer, tick in ticks:
        view.lines(tick, layer)


def _draw_bearing(view: View, support: BeamSupport, bottom: float, concrete: shapely.Geometry) -> None:
    x, u = support.axis, view.scale
    if support.x[1] - support.x[0] < 2 * u:
        view.lines([(x, bottom), (x - 2.5 * u, bottom - 4 * u), (x + 2.5 * u, bottom - 4 * u)], Layer.CONCRETE, True)
        return
    depth = 4 if support.kind in ("bearing", "ground") else _STUB
    body = shapely.box(support.x[0], bottom - depth * u, support.x[1], bottom)
    view.outline(body, Layer.CONCRETE_BEYOND)
    hatch(view, body - concrete, 1.5)


def _label_runs(view: View, cage: BeamCage) -> None:
    bottom, top = cage.reach[:, 2].tolist()
    for run in sorted(cage.along, key=lambda run: run.x[1] - run.x[0]):
        start, end = longest_leg(XZ.project(run.bar.points + run.bar.offsets[0]))
        below = cage.face(run.bar, run.z) < 0 or (cage.face(run.bar, run.z) == 0 and run.z < (top + bottom) / 2)
        targets = start + _SHARES[:, None] * (end - start)
        text = f"{run.count} Ø{run.bar.diameter:g}"
        if run.bar.layer > 1:
            text = Phrase("{bars}, layer {layer}", bars=text, layer=run.bar.layer)
        leader(view, run.bar.mark, text, targets, DOWN if below else UP, bottom if below else top)


def _dimension_laps(view: View, cage: BeamCage) -> None:
    u = view.scale
    _, low, _, high = view.bounds()
    for face, at, step in ((1, high + 3 * u, 9 * u), (-1, low - 8 * u, -9 * u)):
        runs = [run for run in cage.along if (cage.face(run.bar, run.z) or 1) == face and run.bar.role != "flange"]
        laps = sorted({(round(b.x[0]), round(a.x[1])) for a, b in product(runs, runs) if _are_lapped(a, b)})
        texts = [view.say(Phrase("lap {length}", length=view.context.length(b - a))) for a, b in laps]
        for (start, end), text, lane in zip(laps, texts, in_lanes(laps), strict=True):
            dimension(view, (start, at + lane * step), (end, at + lane * step), text)


def _are_lapped(a: BarRun, b: BarRun) -> bool:
    """One ends within the other's start, and they touch."""
    if not (a.x[0] < b.x[0] < a.x[1] - 150 < b.x[1] - 150 and a.bar.role == b.bar.role):
        return False
    ends = [
        np.concatenate([(s.points[pick(s.points[:, 0])] + s.offsets)[:, 1:] for s in run.sets])
        for run, pick in ((a, np.argmax), (b, np.argmin))
    ]
    gaps = np.linalg.norm(ends[0][:, None] - ends[1], axis=2)
    return bool(gaps.min() <= (a.bar.diameter + b.bar.diameter) / 2 + 6)


def _draw_zones(view: View, cage: BeamCage) -> None:
    """A dimension from the first bar of each zone to its last, with the zone's mark."""
    lanes, u = in_lanes([run.x for run in cage.across]), view.scale
    for lane in sorted(set(lanes)):
        runs, y = [run for run, own in zip(cage.across, lanes, strict=True) if own == lane], view.bounds()[3] + 3 * u
        with view.lines_first():
            for run in runs:
                dimension(view, (run.x[0], y), (run.x[1], y))
            for face in (support.x[1] for support in cage.line.supports if not lane):
                first = min((run.x[0] for run in runs if run.x[1] > face), default=face)
                if 0 < first - face < 600:
                    dimension(view, (face, y), (first, y))
            start, first = float(cage.box[0, 0]), runs[0].x[0]
            if not lane and start + 60 < first <= min((s.x[1] for s in cage.line.supports), default=first):
                dimension(view, (start, y), (first, y))
            for before, after in pairwise(runs):
                if _is_odd_gap(cage, before, after):
                    dimension(view, (before.x[1], y), (after.x[0], y))
        for run in sorted(runs, key=lambda run: run.x[0] - run.x[1]):
            _label_zone(view, cage, run, y)


def _is_odd_gap(cage: BeamCage, before: BarRun, after: BarRun) -> bool:
    """The spacings of two zones do not tell the gap between them, and no support lies in it to measure from."""
    start, end = before.x[1], after.x[0]
    spacings = [run.bar.spacing for run in (before, after) if run.bar.spacing and run.count > 1]
    is_usual = len(spacings) == 2 and all(abs(end - start - spacing) < 45 for spacing in spacings)
    return end - start > 30 and not is_usual and not any(start < support.axis < end for support in cage.line.supports)


def _label_zone(view: View, cage: BeamCage, run: BarRun, y: float) -> None:
    """Beside the dimension's figure, else above it, else on a leader."""
    text, u = bar_text(view.context, run.bar, run.count), view.scale
    if run.varies:
        text = view.say(Phrase("to {mark}: {bars}", mark=run.sets[-1].mark, bars=text))
    low, high = run.bar.bounds()[:, 2].tolist()
    for x0, z0, x1, z1 in (hole.bounds for hole in cage.openings):
        if x0 < sum(run.x) / 2 < x1 and (high < z1 or low > z0):
            text = view.say(joined([text, Phrase("bottom") if high < z1 else Phrase("top")], ", "))
            break
    middle, width, length = sum(run.x) / 2, label_width(run.bar.mark, text) * u, run.x[1] - run.x[0]
    if width + 12 * u < length / 2:
        label_at(view, run.bar.mark, text, (middle - width - 6 * u, y + 3.9 * u))
    elif width < length:
        label_at(view, run.bar.mark, text, (middle - width / 2 + RADIUS * u, y + 7.6 * u))
    else:
        targets = [(run.x[0] + share * length, y) for share in (0.15, 0.85, 0, 1)]
        leader(view, run.bar.mark, text, targets, UP, y + 2.2 * u)


def _dimension_spans(view: View, cage: BeamCage, axes: Sequence[float]) -> None:
    u, ends, supports = view.scale, cage.box[:, 0].tolist(), cage.line.supports
    y = view.bounds()[1] - 7 * u
    faces = [min(max(x, ends[0]), ends[1]) for support in supports for x in support.x]
    carried = [x for crossing in cage.line.crossings if crossing.carried for x in crossing.x]
    chain(view, [*ends, *faces, *carried], y)
    y = view.bounds()[1] - 6 * u
    stations = [support.axis for support in supports] if len(supports) > 1 else ends
    chain(view, stations, y)
    if any(min(abs(x - station) for station in stations) > 5 for x in axes):
        chain(view, [*axes, *ends], view.bounds()[1] - 6 * u)
