"""Bar sets in their place: seen, cut, or as one bar with a distribution line."""

from functools import lru_cache
from itertools import pairwise
from math import atan2, degrees, dist, hypot

import numpy as np
import shapely

from detailing.bars.sets import BarSet
from detailing.bars.shapes import Shape
from detailing.units import Floats
from drawings.kit.concrete import Window
from drawings.kit.context import Context
from drawings.kit.layers import Layer
from drawings.kit.patches import direction, turned
from drawings.kit.primitives import Lines
from drawings.kit.view import Plane, View

_LAYERS = {"bottom": Layer.BARS_BOTTOM, "top": Layer.BARS_TOP} | dict.fromkeys(
    ("stirrup", "hanger", "tie", "punching", "bursting"), Layer.STIRRUPS
)
_LEAST_DOT = 0.45
_END = (((2, 0.7), (0, 0)), ((2, -0.7), (0, 0)), ((0, -1.5), (0, 1.5)))
"""Along and across a distribution line, on paper."""


def layer_of(bars: BarSet) -> Layer:
    return _LAYERS.get(bars.role, Layer.BARS)


def layer_on(view: View, bars: BarSet) -> Layer:
    """Grey, if another pour brings them."""
    return layer_of(bars) if view.context.lists(bars) else Layer.NEIGHBOURS


def bar_text(context: Context, bars: BarSet, count: int | None = None) -> str:
    """`12 Ø10/150`."""
    count = bars.count if count is None else count
    return f"{count} Ø{bars.diameter:g}" + (f"/{context.length(bars.spacing)}" if bars.spacing and count > 1 else "")


def bent_line(bars: BarSet, axes: Floats) -> tuple[Floats, Floats | None]:
    """One bar as seen along `axes[2]`: its points, and their bulges where its bends are seen in true shape."""
    if len(bars.points) == 2:
        return bars.points @ axes[:2].T, None
    corners = bars.points @ axes.T
    mandrels = bars.mandrels or (bars.mandrel,) * (len(corners) - 2)
    points, bulges = _bent_line(((corners - corners[0]).round(3) + 0.0).tobytes(), bars.diameter, mandrels)
    return points + corners[0, :2], bulges


@lru_cache(1024)
def _bent_line(corners: bytes, diameter: float, mandrels: tuple[float, ...]) -> tuple[Floats, Floats | None]:
    """Seen along z. A building has few shapes, and each is drawn many times."""
    shape = Shape(np.frombuffer(corners).reshape(-1, 3), diameter, mandrels)
    flat, directions = shape.points[:, :2], shape.directions
    if np.abs(directions[:, 2]).max() > 1e-3:
        flat = shape.centre_line(np.pi / 6)[:, :2]  # a hook's sharp corner lies beyond the bar
        way = max(flat.tolist(), key=lambda to: hypot(*to))
        along, aside = np.dot([way, (-way[1], way[0])], flat.T)
        if np.abs(aside).max() > hypot(*way):
            return flat, None
        return flat[[along.argmin(), along.argmax()]], None  # seen edge on
    points, bulges = np.empty((2 * len(flat) - 2, 2)), np.zeros(2 * len(flat) - 2)
    points[[0, -1]] = flat[[0, -1]]
    before, after, setbacks = directions[:-1, :2], directions[1:, :2], shape.setbacks[:, None]
    points[1:-1:2], points[2:-1:2] = flat[1:-1] - before * setbacks, flat[1:-1] + after * setbacks
    bulges[1:-1:2] = np.tan(shape.turns / 4) * np.sign(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0])
    return points, bulges


def spread(values: Floats) -> float:
    """As `np.ptp`, which takes several times as long for a few values."""
    listed = values.tolist()
    return float(max(listed) - min(listed))


def draw_bars(
    view: View,
    bars: BarSet,
    only: slice | list[int] | None = None,
    layer: Layer | None = None,
    window: Window | None = None,
) -> Floats:
    """Projected, with true bends; bars that hide each other are drawn once, and a bar seen end on is a dot.

    Returns what was drawn, before the window cut it: (bars, points, 2).
    """
    layer = layer or layer_on(view, bars)
    points, bulges = bent_line(bars, view.plane.axes)
    lines = points + distinct(view.plane.project(bars.offsets if only is None else bars.offsets[only]))[:, None]
    if all(max(row) - min(row) < 1 for row in points.T.tolist()):
        draw_dots(view, inside(lines[:, 0], window), bars.diameter, layer)
    elif window is None or len(inside(lines.reshape(-1, 2), window)) == lines.size // 2:
        view.lines(lines, layer, bulges=bulges)
    else:
        smooth = lines if bulges is None else lines[:, :1] - points[0] + view.plane.project(bars.shape.centre_line())
        view.outline(shapely.clip_by_rect(shapely.multilinestrings(smooth), *window), layer)
    return np.asarray(lines)


def crossings(plane: Plane, bars: BarSet, at: float) -> Floats:
    """(n, 2): where the set's bars pass through the plane at depth `at`."""
    depths = plane.depth(bars.points) + plane.depth(bars.offsets)[:, None] - at
    bar, leg = np.nonzero((depths[:, :-1] < 0) != (depths[:, 1:] < 0))
    if not len(bar):
        return np.empty((0, 2))
    shares = depths[bar, leg] / (depths[bar, leg] - depths[bar, leg + 1])
    points = bars.points[leg] + shares[:, None] * (bars.points[leg + 1] - bars.points[leg]) + bars.offsets[bar]
    return plane.project(points)


def cut_bars(view: View, bars: BarSet, at: float, layer: Layer | None = None, window: Window | None = None) -> Floats:
    """Dots where the plane at depth `at` cuts the bars. Returns their centres."""
    centres = inside(crossings(view.plane, bars, at), window)
    draw_dots(view, centres, bars.diameter, layer or layer_on(view, bars))
    return centres


def draw_dots(view: View, centres: Floats, diameter: float, layer: Layer) -> None:
    view.circles(centres, max(diameter / 2, _LEAST_DOT * view.scale), layer, filled=True)


def distribution_line(view: View, ends: Floats, crossing: Floats) -> None:
    """With an arrow and a stroke at each end, and a ring where it crosses the bar that is drawn."""
    (ax, ay), (bx, by) = ends.tolist()
    u, angle = view.scale, degrees(atan2(by - ay, bx - ax))
    c, s = (value * u for value in direction(angle))
    view.lines(ends, Layer.LABELS)
    heads = []
    for x, y, way in ((ax, ay, 1), (bx, by, -1)):
        heads += [[(x + way * a * c - b * s, y + way * a * s + b * c) for a, b in line] for line in _END]
        view.space.keep_clear(turned(x, y, angle, (way - 1) * u, -1.5 * u, (way + 1) * u, 1.5 * u))
    view.items.append(Lines(Layer.LABELS, np.array(heads)))
    view.circles(crossing, 0.8 * u, Layer.LABELS)


def longest_leg(points: Floats) -> tuple[Floats, Floats]:
    lengths = [round(dist(start, end), 1) for start, end in pairwise(points.tolist())]
    leg = lengths.index(max(lengths))
    return points[leg], points[leg + 1]


def distinct(points: Floats) -> Floats:
    if len(points) < 2:
        return points
    first = {key: i for i, key in reversed(list(enumerate(map(tuple, np.round(points).tolist()))))}
    return np.asarray(points[sorted(first.values())])


def inside(points: Floats, window: Window | None) -> Floats:
    if window is None or not len(points):
        return points
    x, y = points[:, 0], points[:, 1]
    return np.asarray(points[(x >= window[0]) & (y >= window[1]) & (x <= window[2]) & (y <= window[3])])
