"""Bars of one mark that lie in one unbroken row, as a view sees them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise, permutations
from math import dist
from statistics import median

import numpy as np

from detailing.bars.sets import BarSet
from detailing.phrases import Phrase
from detailing.units import Floats
from drawings.kit.bars import bar_text, distribution_line, draw_bars, longest_leg, spread
from drawings.kit.dimensions import chain
from drawings.kit.labels import label_along
from drawings.kit.view import Plane, View

_BREAK = 1.9  # spacings
_LAPPED, _BESIDE = 2500.0, 500.0  # shorter bars only tie a part to its neighbours; rows that lap lie closer
_BEHIND = 45.0  # bars whose places differ by less lie behind each other


@dataclass(frozen=True, eq=False)
class Row:
    bars: BarSet
    """The nearest of those that hide each other."""
    layers: int = 1


def rows_of(sets: Iterable[BarSet], plane: Plane) -> list[Row]:
    """A row runs square to the longest leg that the view shows."""
    rows: list[Row] = []
    seen: dict[tuple[int, int], list[tuple[int, list[float]]]] = {}
    for bars in (face for each in sets for face in _by_face(each, plane)):
        corners, offsets = plane.project(bars.points), plane.project(bars.offsets).tolist()
        xs, ys = corners.T.tolist()
        for run in _unbroken(bars, corners, offsets):
            (x0, y0), (x1, y1) = offsets[run[0]], offsets[run[-1]]
            box = [min(xs) + min(x0, x1), min(ys) + min(y0, y1), max(xs) + max(x0, x1), max(ys) + max(y0, y1)]
            alike = seen.setdefault((bars.mark, len(run)), [])
            twin = next((k for k, other in alike if _hides(other, box)), None)
            if twin is None:
                alike.append((len(rows), box))
                rows.append(Row(replace(bars, offsets=bars.offsets[run])))
            else:
                rows[twin] = Row(rows[twin].bars, rows[twin].layers + 1)
    return rows


def draw_row(view: View, row: Row, place: float, share: float) -> None:
    """The bar at the share `place` of the row, with the distribution line at `share` of its length.

    Only a row that the sheet lists is labelled.
    """
    bars, which = row.bars, round(place * (row.bars.count - 1))
    draw_bars(view, bars, [which])
    offsets = view.plane.project(bars.offsets[[0, -1, which]])
    start, end = longest_leg(view.plane.project(bars.points) + offsets[2])
    if dist(*offsets[:2].tolist()) > 1:
        crossing = start + share * (end - start)
        distribution_line(view, crossing + offsets[:2] - offsets[2], crossing)
    if view.context.lists(bars):
        text = f"{row.layers} × " * (row.layers > 1) + bar_text(view.context, bars)
        label_along(view, bars.mark, text, start, end, (1 + share) / 2)


def dimension_laps(view: View, rows: Iterable[Row]) -> None:
    """Of long bars along the view's x that go on where others end, once for each stretch."""
    sets = [row.bars for row in rows if spread(view.plane.project(row.bars.points)[:, 0]) > _LAPPED]
    reaches = (bars.bounds() + np.array([[0.5], [-0.5]]) * bars.diameter for bars in sets)
    laps: dict[tuple[int, int], float] = {}
    for (a0, low, a1, high), (b0, bottom, b1, top) in permutations([view.plane.project(r).ravel() for r in reaches], 2):
        if a0 < b0 < a1 < b1 and a1 - b0 < _LAPPED and abs(low - bottom) + abs(high - top) < _BESIDE:
            laps.setdefault((round(b0), round(a1)), low + 0.8 * (high - low))
    for (start, end), y in laps.items():
        chain(view, (start, end), y, texts=[Phrase("lap {length}", length=view.context.length(end - start))])


def _by_face(bars: BarSet, plane: Plane) -> list[BarSet]:
    """A set with as many bars at each face is two rows, one behind the other."""
    faces = parted(range(bars.count), plane.depth(bars.offsets).tolist(), _BEHIND / 2)
    if len(faces) != 2 or len(faces[0]) != len(faces[1]) or not bars.spacing:
        return [bars]
    return [replace(bars, offsets=bars.offsets[face]) for face in faces]


def _unbroken(bars: BarSet, corners: Floats, offsets: list[list[float]]) -> list[list[int]]:
    """Which bars make each row, in their order."""
    if bars.count == 1:
        return [[0]]
    start, end = longest_leg(corners)
    x, y = ((end - start) / max(dist(start, end), 1e-9)).tolist()
    along, across = [a * x + b * y for a, b in offsets], [a * y - b * x for a, b in offsets]
    runs = []
    for line in parted(range(bars.count), along, 3 * _BEHIND):
        usual = bars.spacing or 0.0
        if not usual and len(line) > 3 and bars.layer:
            usual = median(b - a for a, b in pairwise(sorted(across[i] for i in line)))
        runs += parted(line, across, max(_BREAK * usual, _BEHIND))
    return runs


def parted(which: Iterable[int], places: list[float], gap: float) -> list[list[int]]:
    """In order of their places, parted wherever two lie further apart than `gap`."""
    groups: list[list[int]] = []
    for i in sorted(which, key=places.__getitem__):
        if groups and places[i] - places[groups[-1][-1]] <= gap:
            groups[-1].append(i)
        else:
            groups.append([i])
    return groups


def _hides(box: list[float], other: list[float]) -> bool:
    return all(abs(a - b) < _BEHIND for a, b in zip(box, other, strict=True))
