"""One view at one scale, to draw on."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property, partial, wraps
from itertools import chain, pairwise
from math import cos, dist, inf, pi, sin
from typing import Concatenate, ParamSpec

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Geometry

from detailing.units import Floats
from drawings.kit.context import Context
from drawings.kit.fonts import DESCENT, plain, text_width
from drawings.kit.layers import Layer
from drawings.kit.patches import Box, Patch, turned
from drawings.kit.primitives import Align, Area, Circles, Lines, Point, Primitive, Text, gathered, moved
from drawings.kit.space import Place, Space

SMALL, NORMAL, LARGE, HEADING = 1.8, 2.5, 3.5, 5.0
"""Text heights on paper."""
PADDING = 0.3
"""Kept free round a text, on paper."""
SHARE_LEFT = {"left": 0.0, "centre": 0.5, "right": 1.0}
_COST_OF_MOVING = 4.0
_ASTRAY = 3.5
_P = ParamSpec("_P")


@dataclass(frozen=True, eq=False)
class Plane:
    """How a view looks at a part: the part's directions that point right and up on paper."""

    right: tuple[float, float, float]
    up: tuple[float, float, float]

    @cached_property
    def axes(self) -> Floats:
        """(3, 3): right, up and towards the viewer."""
        return np.array([self.right, self.up, np.cross(self.right, self.up)], float)

    @cached_property
    def square(self) -> tuple[int, int, int] | None:
        """Which of x, y and z point right, up and along the line of sight, if three do."""
        if sorted(self.right) != [0, 0, 1] or sorted(self.up) != [0, 0, 1]:
            return None
        i, j = self.right.index(1), self.up.index(1)
        return i, j, 3 - i - j

    @cached_property
    def _sight(self) -> Floats:
        normal = self.axes[2]
        return np.asarray(normal * np.sign(normal[np.abs(normal).argmax()]))

    def project(self, points: ArrayLike) -> Floats:
        """The result may share its memory with `points`."""
        array, square = np.asarray(points, float), self.square
        if square and square[0] < square[1]:
            return array[..., square[0] : square[1] + 1 : square[1] - square[0]]
        return array @ self.axes[:2].T

    def depth(self, points: ArrayLike) -> Floats:
        """Along the line of sight, signed as the part's own coordinate: y in XZ, x in YZ, z in XY."""
        array = np.asarray(points, float)
        return array[..., self.square[2]] if self.square else array @ self._sight


XY = Plane((1, 0, 0), (0, 1, 0))
XZ = Plane((1, 0, 0), (0, 0, 1))
YZ = Plane((0, 1, 0), (0, 0, 1))


def writing(function: Callable[Concatenate["View", _P], None]) -> Callable[Concatenate["View", _P], None]:
    """Marks a function that places text, so that it waits within `View.lines_first`."""

    @wraps(function)
    def now_or_later(view: "View", /, *args: _P.args, **kwargs: _P.kwargs) -> None:
        if view.waiting is None:
            function(view, *args, **kwargs)
        else:
            view.waiting.append(partial(function, view, *args, **kwargs))

    return now_or_later


class View:
    """Coordinates are true millimetres in the plane; `view.scale` of them make one on paper.

    At scale 1 it is a panel, such as a table, and its title states no scale.
    """

    def __init__(self, context: Context, title: str = "", scale: int = 1, plane: Plane = XY) -> None:
        self.context, self.title, self.scale, self.plane = context, title, scale, plane
        self.items: list[Primitive] = []
        self.space = Space(scale)
        self.continues = False
        """It is a panel that goes on from the one before it."""
        self.waiting: list[Callable[[], None]] | None = None

    @contextmanager
    def lines_first(self) -> Iterator[None]:
        """Texts are placed at its end, in their order, so that no line drawn meanwhile runs through one."""
        self.waiting = []
        yield
        waiting, self.waiting = self.waiting, None
        for place in waiting:
            place()

    def lines(
        self, points: ArrayLike, layer: Layer, closed: bool = False, bulges: Floats | None = None, avoid: bool = True
    ) -> None:
        """One polyline (k, 2) or several (n, k, 2). Text keeps off them, unless `avoid` is false."""
        array = np.asarray(points, float)
        if array.size:
            item = Lines(layer, array[None] if array.ndim == 2 else array, closed, bulges)
            if avoid:
                self.space.add_lines(item.polylines(), layer, len(self.items))
            else:
                self.include(array)
            self.items.append(item)

    def rectangle(self, x0: float, y0: float, x1: float, y1: float, layer: Layer) -> None:
        self.lines([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], layer, closed=True)

    def circles(self, centres: ArrayLike, radius: float, layer: Layer, filled: bool = False) -> None:
        array = np.asarray(centres, float).reshape(-1, 2)
        if len(array):
            self.items.append(Circles(layer, array, radius, filled))
            for x, y in array.tolist():
                self.space.keep_clear((x - radius, y - radius, x + radius, y + radius, None))

    def outline(self, shape: Geometry, layer: Layer) -> None:
        """The edges of any shapely geometry."""
        if isinstance(shape, shapely.LineString):
            self._polyline(shapely.get_coordinates(shape), layer)
        elif isinstance(shape, shapely.Polygon | shapely.MultiPolygon):
            self.outline(shape.boundary, layer)
        elif isinstance(shape, shapely.MultiLineString):
            points, line = shapely.get_coordinates(shapely.get_parts(shape), return_index=True)
            for start, end in pairwise([0, *np.bincount(line).cumsum().tolist()]):
                self._polyline(points[start:end], layer)
        elif isinstance(shape, shapely.GeometryCollection):
            for part in shapely.get_parts(shape):
                self.outline(part, layer)

    def _polyline(self, points: Floats, layer: Layer) -> None:
        if len(points) > 1:
            closed = len(points) > 3 and points[0].tolist() == points[-1].tolist()
            self.lines(points[:-1] if closed else points, layer, closed)

    def fill(self, shape: Geometry, layer: Layer = Layer.FILL) -> None:
        if not isinstance(shape, shapely.Polygon):
            for part in getattr(shape, "geoms", ()):
                self.fill(part, layer)
        elif not shape.is_empty:
            rings = shapely.get_rings(shape) if shapely.get_num_interior_rings(shape) else [shape]
            self.items.append(Area(layer, tuple(shapely.get_coordinates(ring)[:-1] for ring in rings)))
            self.space.include(*shape.bounds)

    @writing
    def text(
        self,
        text: str,
        at: Point,
        height: float = NORMAL,
        align: Align = "left",
        angle: float = 0,
        bold: bool = False,
        layer: Layer = Layer.TEXT,
        tied_to: Point | None = None,
    ) -> None:
        """Translated, with its base line at `at`; or at the nearest free place.

        If that lies far off, a line joins it to `tied_to`.
        """
        item = Text(layer, self.say(text), at, height, align, angle, bold)
        if item.text.strip():
            self.write(item := self.settled(item))
            if tied_to and dist(item.at, at) > _ASTRAY * self.scale:
                x0, y0, x1, y1, _ = self.patch(item)
                self.lines([tied_to, (min(max(tied_to[0], x0), x1), min(max(tied_to[1], y0), y1))], Layer.LABELS)

    def say(self, text: str) -> str:
        return plain(self.context.say(text))

    def write(self, item: Text) -> None:
        """Exactly as given."""
        self.items.append(item)
        self.space.take(self.patch(item))

    def settled(self, item: Text, shifts: Iterable[Place] = ()) -> Text:
        """The text, moved by the best of `shifts`, or else as little as will free it."""
        patches = [self.patch(item)]
        best = self.space.best(patches, shifts) or self.space.best(patches, around(self.scale))
        assert best
        _, dx, dy = best
        return item._replace(at=(item.at[0] + dx, item.at[1] + dy)) if dx or dy else item

    def patch(self, item: Text) -> Patch:
        u, width = self.scale, text_width(item.text, item.height, item.bold)
        left = -width * SHARE_LEFT[item.align] - PADDING
        low, high = -DESCENT * item.height * (not item.text.isdigit()) - PADDING, item.height + PADDING
        return turned(*item.at, item.angle, left * u, low * u, (left + width + 2 * PADDING) * u, high * u)

    def inset(self, other: "View", corner: Point) -> None:
        """A finished view at its own scale, with its lower left corner here."""
        x0, y0, x1, y1 = other.bounds()
        (x, y), factor = corner, self.scale / other.scale
        shift = (x - x0 * factor, y - y0 * factor)
        other.items = gathered(other.items)
        self.items += [moved(item, factor, shift) for item in other.items]
        self.space.include(x, y, x + (x1 - x0) * factor, y + (y1 - y0) * factor)

    def include(self, points: ArrayLike) -> None:
        """Makes the view reach to these points."""
        xs, ys = np.asarray(points, float).reshape(-1, 2).T.tolist()
        self.space.include(min(xs), min(ys), max(xs), max(ys))

    def bounds(self) -> Box:
        """Round all that is drawn so far."""
        x0, y0, x1, y1 = self.space.box
        return (0, 0, 0, 0) if x0 == inf else (x0, y0, x1, y1)


def around(scale: float, cost: float = _COST_OF_MOVING) -> Iterator[Place]:
    """No shift, and then shifts in ever wider rings. There is no last one."""
    return chain.from_iterable(ring(radius, scale, cost) for radius in _radii())


def _radii() -> Iterator[float]:
    radius = 0.0
    while True:
        yield radius
        radius = max(radius + 1.5, radius * 1.3)


@cache
def ring(radius: float, scale: float, cost: float) -> list[Place]:
    """Shifts by `radius` on paper, at `cost` for each mm."""
    count = 1 if not radius else 8 if radius < 5 else 12 if radius < 25 else 24
    ways = [(round(sin(2 * pi * k / count), 9), round(cos(2 * pi * k / count), 9)) for k in range(count)]
    return [(cost * radius, x * radius * scale, y * radius * scale) for x, y in ways]
