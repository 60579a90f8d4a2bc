"""Concrete as a view cuts it or sees it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import hypot, prod
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, Polygon

from detailing.geometry import Prism
from detailing.structure.plan import edges
from drawings.kit.layers import Layer
from drawings.kit.primitives import Point
from drawings.kit.view import Plane, View

Window = tuple[float, float, float, float]
"""x0, y0, x1, y1 in a view."""
_BEYOND = 1000.0
_JOINT = 1.0  # bodies that lie closer than twice this are drawn as one


def cut(prisms: Iterable[Prism], plane: Plane, at: float, window: Window | None = None) -> Geometry:
    """The concrete in the plane at depth `at`, as one shape. What lies well beyond the `window` may be left out."""
    shapes: list[Geometry] = []
    blocks: list[Window] = []
    for prism in prisms:
        solid = _solid(prism)
        if plane.square and not solid.low[plane.square[2]] <= at <= solid.high[plane.square[2]]:
            continue
        if plane.square and solid.edges is not None and (solid.is_box or solid.way != plane.square[2]):
            blocks += solid.blocks(plane.square, at)
        else:
            shapes += _cut(prism, plane, at)
    if window:
        left, low, right, high = (round(edge) + way * _BEYOND for edge, way in zip(window, (-1, -1, 1, 1), strict=True))
        blocks = [(max(a, left), max(b, low), min(c, right), min(d, high)) for a, b, c, d in blocks]
        blocks = [(a, b, c, d) for a, b, c, d in blocks if a < c and b < d]
    return _merged(tuple(shapes), _outermost(blocks))


def _outermost(blocks: Sequence[Window]) -> tuple[Window, ...]:
    """Without those that lie within another, and with those in one row as one: a union pays for each."""
    kept: list[Window] = []
    for x0, y0, x1, y1 in sorted(set(blocks), key=lambda box: (box[1], -box[3], box[0])):
        if kept and kept[-1][1::2] == (y0, y1) and x0 <= kept[-1][2]:
            kept[-1] = kept[-1][0], y0, max(kept[-1][2], x1), y1
        elif not any(a <= x0 and b <= y0 and x1 <= c and y1 <= d for a, b, c, d in kept):
            kept.append((x0, y0, x1, y1))
    return tuple(kept)


def merged(shapes: Iterable[Geometry]) -> Geometry:
    return _merged(tuple(shapes), ())


@lru_cache(512)
def _merged(shapes: tuple[Geometry, ...], blocks: tuple[Window, ...]) -> Geometry:
    """Most sections of a member, and of the members above it, cut the same concrete."""
    grown = list(shapely.buffer(shapes, _JOINT, join_style="mitre")) if shapes else []
    grown += list(shapely.box(*(np.array(blocks) + _JOINT * np.array([-1, -1, 1, 1])).T)) if blocks else []
    return shapely.union_all(grown).buffer(-_JOINT, join_style="mitre").simplify(0.1)


class _Solid(NamedTuple):
    """A prism in plain figures. One that is drawn out along an axis is cut in rectangles, with no help from shapely."""

    low: list[float]
    high: list[float]
    is_box: bool
    way: int
    """The axis nearest to that along which it is drawn out."""
    edges: list[list[list[float]]] | None
    """Both ends of each edge of its profile; None unless it is drawn out along that axis."""

    def blocks(self, square: tuple[int, int, int], at: float) -> list[Window]:
        (i, j, k), low, high = square, self.low, self.high
        if self.is_box:
            return [(low[i], low[j], high[i], high[j])]
        m, at = 3 - k - self.way, min(at, high[k] - 1e-6)
        met = sorted(
            round(a[m] + (at - a[k]) / (b[k] - a[k]) * (b[m] - a[m]), 3)
            for a, b in self.edges or ()
            if (a[k] <= at) != (b[k] <= at)
        )
        chords = zip(met[::2], met[1::2], strict=True)
        return [(a, low[j], b, high[j]) if m == i else (low[i], a, high[i], b) for a, b in chords]


@lru_cache(512)
def _solid(prism: Prism) -> _Solid:
    (low, high), slopes = prism.bounds().round(3).tolist(), np.abs(prism.frame.axes[2]).tolist()
    way = slopes.index(max(slopes))
    if slopes[way] < 1 - 1e-12:
        return _Solid(low, high, False, way, None)
    if prism.volume > prod(b - a for a, b in zip(low, high, strict=True)) * (1 - 2e-5):
        return _Solid(low, high, True, way, [])
    corners = prism.frame.to_model(edges(prism.profile) @ np.eye(2, 3))
    return _Solid(low, high, False, way, corners.round(3).tolist())


def clear_point(plan: Geometry, standing: Geometry) -> Point:
    """For a leader: well within a plan, and off what stands on it."""
    clear = plan - standing
    x, y = shapely.maximum_inscribed_circle(plan if clear.is_empty else clear, 50).coords[0]
    return x, y


def draw_concrete(view: View, shape: Geometry, window: Window | None = None, is_cut: bool = True) -> None:
    """Shaded if it is cut. Where it goes on beyond the window, it ends in a chain-dotted line."""
    if shape.is_empty or shape.geom_type == "GeometryCollection":
        return
    shown, own, breaks = _clipped(shape, window) if window else (shape, shape, None)
    if breaks:
        view.outline(breaks, Layer.AXES)
    if is_cut:
        view.fill(shown)
    view.outline(own, Layer.CONCRETE if is_cut else Layer.CONCRETE_BEYOND)


@lru_cache(256)
def _clipped(shape: Geometry, window: Window) -> tuple[Geometry, Geometry, Geometry]:
    """What lies in the window, its own edges there, and the window's edges within it."""
    frame = shapely.box(*window)
    return shape & frame, shape.boundary & frame, frame.boundary & shape.buffer(-0.5, join_style="mitre")


def hatch(view: View, shape: Geometry, pitch: float = 2.0) -> None:
    """Strokes at 45°, `pitch` apart on paper: masonry, steel, soil."""
    starts, ends = edges(shape).transpose(1, 0, 2)
    # Stroke k is the line x - y = (k + 0.37) · step. The edges that it crosses begin and end it in turn.
    a, b = ((points[:, 0] - points[:, 1]) / (pitch * view.scale * 2**0.5) - 0.37 for points in (starts, ends))
    first, last = np.ceil(np.minimum(a, b)).astype(int), np.ceil(np.maximum(a, b)).astype(int)
    edge = np.repeat(np.arange(len(a)), last - first)
    k = np.arange(len(edge)) - np.searchsorted(edge, edge) + first[edge]
    crossings = starts[edge] + ((k - a[edge]) / (b - a)[edge])[:, None] * (ends - starts)[edge]
    view.lines(crossings[np.lexsort((crossings[:, 0], k))].reshape(-1, 2, 2), Layer.HATCH)


def cross_openings(view: View, plan: Geometry, window: Window | None = None) -> None:
    holes = np.array([Polygon(ring) for polygon in shapely.get_parts(plan) for ring in polygon.interiors])
    if len(holes):
        corners = shapely.get_coordinates(shapely.oriented_envelope(holes)).reshape(-1, 5, 2)
        crosses = shapely.intersection(shapely.linestrings(corners[:, [[0, 2], [1, 3]]]), holes[:, None]).ravel()
        for cross in shapely.clip_by_rect(crosses, *window) if window else crosses:
            view.outline(cross, Layer.HATCH)


def _cut(prism: Prism, plane: Plane, at: float) -> list[Geometry]:
    normal, distance = plane.depth(prism.frame.axes), at - float(plane.depth(prism.frame.origin))
    (a, b, c), (x0, y0, x1, y1) = normal.tolist(), prism.plan
    reaches = ((a * x0, a * x1), (b * y0, b * y1), (0, c * prism.depth))
    if not sum(map(min, reaches)) <= distance <= sum(map(max, reaches)):
        return []
    slope = hypot(a, b)
    if slope < 1e-6:
        return [_mapped(prism.profile, prism, plane, np.array([0, 0, distance / c]))]
    across = normal[:2] / slope
    along = np.array([-across[1], across[0]])
    reach = (shapely.get_coordinates(prism.profile) @ along)[:, None]
    ends = np.array([reach.min() - 1, reach.max() + 1])[:, None] * along
    if abs(normal[2]) < 1e-6:
        chords = shapely.get_parts(prism.profile & shapely.linestrings(ends + across * distance / slope))
        return [_face(prism, plane, *shapely.get_coordinates(chord)[[0, -1]]) for chord in chords if chord.length]
    near, far = (across * (distance - normal[2] * z) / slope for z in (0, prism.depth))
    strip = prism.profile & Polygon([*(ends + near), *(ends + far)[::-1]])
    return [_mapped(strip, prism, plane, np.array([-normal[0], -normal[1], distance]) / normal[2])]


def _face(prism: Prism, plane: Plane, start: Iterable[float], end: Iterable[float]) -> Geometry:
    """A chord of the prism's profile, drawn out over its depth."""
    corners = [(*start, 0), (*end, 0), (*end, prism.depth), (*start, prism.depth)]
    return shapely.polygons(plane.project(prism.frame.to_model(corners)))


def _mapped(shape: Geometry, prism: Prism, plane: Plane, rise: np.ndarray) -> Geometry:
    """A shape in the prism's profile, lifted to z = rise · (x, y, 1)."""
    return shapely.transform(shape, lambda xy: plane.project(prism.frame.to_model(np.c_[xy, xy @ rise[:2] + rise[2]])))
