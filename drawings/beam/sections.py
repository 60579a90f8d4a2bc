"""Cross-sections: where to cut, and what each shows."""

from itertools import pairwise
from statistics import fmean

import numpy as np
import shapely

from detailing.bars.sets import BarSet
from detailing.phrases import Phrase
from detailing.units import Floats
from drawings.beam.cage import BarRun, BeamCage
from drawings.kit import (
    DOWN,
    RIGHT,
    UP,
    YZ,
    Context,
    View,
    chain,
    comb,
    crossings,
    cut_bars,
    draw_bars,
    draw_concrete,
    leader,
    letter,
)
from drawings.kit.bars import spread
from drawings.kit.rows import parted

_FLANGE_SHOWN = 150.0
_SHARES = np.array([0.5, 0.25, 0.75, 0.1, 0.9])


def choose_cuts(cage: BeamCage) -> list[tuple[float, str]]:
    """At each support, midspan and opening, and wherever a bar would else show in none. Like ones share a letter."""
    ends, supports = cage.box[:, 0].tolist(), cage.line.supports
    faces = [ends[0], *(x for support in supports for x in support.x), ends[1]]
    spans = [(start, end) for start, end in list(pairwise(faces))[::2] if end - start > 400]
    places = [(start + end) / 2 for start, end in spans]
    for support in supports:
        beside = [b - min(250, (b - a) / 4) for a, b in spans if b == support.x[0]]
        beside += [a + min(250, (b - a) / 4) for a, b in spans if a == support.x[1]]
        places += sorted(
            beside, key=lambda x: -sum(run.x[0] < x < run.x[1] for run in cage.along if cage.face(run.bar, run.z) > 0)
        )[:1]
    places += [hole.centroid.x for hole in cage.openings]
    joints = [support.x for support in supports if support.kind != "wall"]
    seen = {bars.mark for x in places for bars, _ in _shown(cage, x)}
    for run in (*cage.along, *cage.across):
        if seen.isdisjoint(bars.mark for bars in run.sets):
            spots = np.clip(run.x[0] + _SHARES * (run.x[1] - run.x[0]), ends[0] + 1, ends[1] - 1).tolist()
            places.append(next((x for x in spots if not any(a - 50 < x < b + 50 for a, b in joints)), spots[0]))
            seen |= {run.bar.mark, *(bars.mark for bars, _ in _shown(cage, places[-1]))}
    names: dict[object, str] = {}
    cuts: list[tuple[float, str]] = []
    for x in sorted(places or [sum(ends) / 2]):
        name = names.setdefault(_signature(cage, x), letter(len(names)))
        if not cuts or cuts[-1][1] != name:
            cuts.append((x, name))
    return cuts


def section_scale(cage: BeamCage, many: bool) -> int:
    """The many sections of a long line are drawn smaller, if their bars stay apart."""
    _, width, height = np.ptp(cage.reach, axis=0)
    scales = (20, 25) if many and width >= 280 else (10, 20, 25)
    return next((scale for scale in scales if height / scale <= 110 and width / scale <= 170), 50)


def section(cage: BeamCage, x: float, name: str, scale: int, context: Context) -> View:
    view = View(context, Phrase("Section {name}–{name}", name=name), scale, YZ)
    u, ((_, y0, z0), (_, y1, z1)) = view.scale, cage.reach.tolist()
    window = (y0 - _FLANGE_SHOWN, z0 - 6 * u, y1 + _FLANGE_SHOWN, z1 + 6 * u)
    concrete, own = cage.section(x), cage.outline(x)
    draw_concrete(view, concrete, window)
    left, bottom, right, top = shapely.clip_by_rect(concrete, *window).bounds
    rows: dict[tuple[int, int, int], list[tuple[BarSet, Floats]]] = {}
    seen = []
    for bars, which in _shown(cage, x):
        if which is not None:
            seen.append((bars, draw_bars(view, bars, which)))
        elif len(centres := cut_bars(view, bars, x)):
            face = cage.face(bars, float(centres[:, 1].mean()))
            rows.setdefault((face, bars.mark, bars.role == "flange"), []).append((bars, centres))
    corners = shapely.get_coordinates(own if len(own.exterior.coords) < 14 else own.envelope)
    flanges = [
        z
        for flange in cage.line.flanges
        if flange.x[0] <= x <= flange.x[1]
        for z in flange.z
        if window[1] < z < window[3]
    ]
    if len(layers := _layers([dots for group in rows.values() for bars, dots in group if bars.role != "flange"])) > 2:
        chain(view, [own.bounds[1], *layers, own.bounds[3]], left - 6 * u, upright=True)
        left = view.bounds()[0]
    chain(
        view, [*corners[:, 1].tolist(), *flanges, *(z for gap in cage.gaps(x) for z in gap)], left - 6 * u, upright=True
    )
    groups = [
        (
            face,
            group[0][0],
            np.concatenate([dots for _, dots in group]),
            sum(min(b.count, len(dots)) for b, dots in group),
        )
        for (face, *_), group in rows.items()
    ]
    sides = {1: (UP, top), -1: (DOWN, bottom), 0: (RIGHT, own.bounds[2])}
    # Those that reach furthest right first: then no stroke runs through a label.
    for face, bars, centres, count in sorted(groups, key=lambda group: -round(group[2][:, 0].max())):
        towards, beyond = sides[face]
        if not face and len(centres) > 4:  # side bars come in pairs: strokes to the near face say enough
            centres = centres[centres[:, 0] >= centres[:, 0].mean() - 1]
        comb(view, bars.mark, f"{count} Ø{bars.diameter:g}", centres, towards, beyond)
    for bars, lines in {entry[0].mark: entry for entry in seen}.values():
        targets = _on_legs(YZ.project(bars.points) + lines[-1, 0] - YZ.project(bars.points[0]))
        towards, beyond = RIGHT, min(right, max(own.bounds[2], targets[:, 0].max()))
        if spread(targets[:, 1]) < spread(targets[:, 0]) / 3:
            towards, beyond = sides[cage.face(bars, targets[0, 1])]
            targets = targets[::-1]
        leader(view, bars.mark, f"Ø{bars.diameter:g}", targets, towards, beyond)
    chain(view, corners[:, 0], view.bounds()[1] - 6 * u)
    return view


def _layers(cut: list[Floats]) -> list[float]:
    """The heights of the layers' axes. Bars of several sizes in one layer count once."""
    heights = [z for dots in cut for z in dots[:, 1].tolist()]
    return [fmean(heights[i] for i in row) for row in parted(range(len(heights)), heights, 14)]


def _on_legs(points: Floats) -> Floats:
    """Points on the long legs, those furthest right first."""
    ways = np.diff(points, axis=0)
    lengths = np.hypot(*ways.T)
    long = lengths > 0.7 * lengths.max()
    spots = (points[:-1][long, None] + np.array([0.4, 0.25, 0.6])[:, None] * ways[long, None]).reshape(-1, 2)
    spots = spots[np.argsort(-spots[:, 0].round(), kind="stable")]
    return np.asarray(spots[:3])


def _shown(cage: BeamCage, x: float) -> list[tuple[BarSet, list[int] | None]]:
    """The sets that are cut, and the nearest bars of those that lie in the plane of the section."""
    shown: list[tuple[BarSet, list[int] | None]] = [
        (bars, None) for run in cage.along if run.x[0] < x < run.x[1] for bars in run.sets
    ]
    nearest = min((_distance(run, x) for run in cage.across if run.bar.role != "flange"), default=0.0)
    # Stirrups that stand beside an opening would seem to run through it.
    within = [hole.bounds[::2] for hole in cage.openings if hole.bounds[0] < x < hole.bounds[2]]
    for run in cage.across:
        if any(run.x[1] < start or end < run.x[0] for start, end in within):
            continue
        if _distance(run, x) <= (0 if run.bar.role == "flange" else min(nearest, 300)) + 40:
            of_a_series = [min(run.sets, key=lambda b: np.abs(b.points[0, 0] + b.offsets[:, 0] - x).min())]
            for bars in of_a_series if run.varies else run.sets:
                gaps = np.abs(bars.points[0, 0] + bars.offsets[:, 0] - x)
                shown.append((bars, np.flatnonzero(gaps < gaps.min() + 1).tolist()))
    return shown


def _distance(run: BarRun, x: float) -> float:
    return max(run.x[0] - x, x - run.x[1], 0)


def _signature(cage: BeamCage, x: float) -> object:
    bars = {
        (b.mark, *point)
        for b, which in _shown(cage, x)
        for point in (np.round(crossings(YZ, b, x) / 10).tolist() if which is None else [[]])
    }
    flanges = sorted((f.side, round(f.z[0])) for f in cage.line.flanges if f.x[0] <= x <= f.x[1])
    gaps = [round(z) for gap in cage.gaps(x) for z in gap]
    return frozenset(bars), tuple(flanges), *gaps, tuple(np.round(cage.outline(x).bounds).tolist())
