"""Bars drawn out beside their place, with the outer dimensions of their legs."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from detailing.bars.marks import listed_legs
from detailing.bars.sets import BarSet, Role
from detailing.bars.shapes import WIDE, Shape
from detailing.geometry import cross
from detailing.model.settings import Drawings, Settings
from detailing.phrases import Phrase
from detailing.units import Floats
from drawings.kit.bars import bent_line, layer_on
from drawings.kit.context import Context
from drawings.kit.fonts import text_width
from drawings.kit.labels import DOWN, RADIUS, label_width, put_label, reading_angle
from drawings.kit.layers import Layer
from drawings.kit.packing import in_rows
from drawings.kit.patches import direction
from drawings.kit.primitives import Point, Text
from drawings.kit.view import NORMAL, SMALL, XZ, Plane, View, writing

_OBLIQUE = np.array([0.5, 0.35])
"""How a leg that leaves the bar's main plane is drawn."""


def by_mark(sets: Iterable[BarSet]) -> list[tuple[BarSet, int]]:
    """A set of each mark with the count of all its bars, in order of the marks."""
    found: dict[int, tuple[BarSet, int]] = {}
    for bars in sets:
        first, count = found.get(bars.mark, (bars, 0))
        found[bars.mark] = first, count + bars.count
    return [found[mark] for mark in sorted(found)]


def true_axes(bars: BarSet, plane: Plane) -> Floats:
    """Axes in which the bar shows its true shape: the plane's own if they do."""
    axes, directions = plane.axes, bars.shape.directions
    if np.abs(directions @ axes[2]).max() < 1e-3:
        return axes
    main = directions[bars.shape.straights.argmax()]
    normal, onward = bars.shape.normal, main * np.sign(main[np.abs(main).argmax()])
    if normal is None:
        turned = cross(main, directions)
        sizes = np.linalg.norm(turned, axis=1)
        normal = turned[sizes.argmax()] / sizes.max() if len(directions) > 1 else np.linalg.svd(main[None])[2][2]
        right, up = onward, cross(normal, onward)
    elif abs(normal[2]) < 1e-3:  # bent in an upright plane: keep it upright
        up = np.array([0.0, 0.0, 1.0])
        right = cross(up, normal)
        right *= np.sign(right[np.abs(right).argmax()])
    else:
        right, up = onward, cross(normal, onward)
    return np.array([right, up, cross(right, up)])


def extract_points(bars: BarSet, plane: Plane) -> Floats:
    """(k, 2): its corners as `draw_out` draws them before any shift."""
    axes = true_axes(bars, plane)
    local = bars.points @ axes.T
    return np.asarray(local[:, :2] + (local[:, 2:] - local[0, 2]) * _OBLIQUE)


def extract_text(context: Context, bars: BarSet, count: int) -> str:
    return f"{count} Ø{bars.diameter:g}  L = {context.length(bars.length)}"


def draw_out(view: View, bars: BarSet, shift: Point, under: bool = False) -> None:
    """The bar in true shape, moved by `shift`, with the lengths of its legs.

    With `under`, the length of a level leg stands under it, not outside the bar.
    """
    corners = extract_points(bars, view.plane) + shift
    if bars.shape.is_flat:
        axes, drawn = true_axes(bars, view.plane), bars
        if len(corners) > 5 and (moves := _parted(corners, 1.3 * view.scale)).any():
            corners, drawn = corners + moves, replace(bars, points=bars.points + moves @ axes[:2])
        points, bulges = bent_line(drawn, axes)
        view.lines(points + shift, layer_on(view, bars), bulges=bulges)
    else:
        view.lines(corners, layer_on(view, bars))
    if len(corners) > 2:
        _write_legs(view, bars, corners, under)


def extracts(context: Context, sets: Iterable[BarSet], scale: int, title: str = "", width: float = 380) -> list[View]:
    """Every mark that the sheet lists drawn out once, in rows up to `width`. Long ones get smaller scales."""
    views = []
    for bars, count in by_mark(filter(context.lists, sets)):
        mandrels = bars.mandrels or (bars.mandrel,) * (len(bars.points) - 2)
        corners = ((bars.points - bars.points[0]).round(3) + 0.0).tobytes()
        shape = _drawn_alone(corners, bars.diameter, mandrels, bars.role, scale, context.settings.drawings)
        view = View(context, "", shape.scale)
        view.items += shape.items
        view.space.include(*shape.bounds())
        text, (x0, y0, x1, _) = extract_text(context, bars, count), view.bounds()
        back = (label_width(bars.mark, text) / 2 - RADIUS) * view.scale
        put_label(view, bars.mark, text, ((x0 + x1) / 2 - back, y0 - 4.5 * view.scale))
        views.append(view)
    return in_rows(context, views, title or Phrase("Bars drawn out"), width)


@lru_cache(512)
def _drawn_alone(
    corners: bytes, diameter: float, mandrels: tuple[float, ...], role: Role, scale: int, drawings: Drawings
) -> View:
    """The same shapes come on sheet after sheet."""
    bars = BarSet("", "", role, diameter, np.frombuffer(corners).reshape(-1, 3), mandrels=mandrels)
    size = np.ptp(extract_points(bars, XZ), axis=0).max()
    is_intricate = len(bars.points) > 6 and (bars.shape.legs[1:-1].min() < 5 * scale or size < 15 * scale)
    scales = (s for s in (10, scale, 50, 100, 200) if (s >= scale or is_intricate) and size / s <= 130)
    view = View(Context(Settings(drawings=drawings)), "", next(scales, 500), XZ)
    draw_out(view, bars, (0, 0))
    return view


def _parted(corners: Floats, gap: float) -> Floats:
    """Moves of the corners that set a leg outside an earlier one on which it lies, so that a tie shows its lap."""
    points = corners[:, 0] + 1j * corners[:, 1]
    line, centre, moves = points.tolist(), complex(points.mean()), np.zeros(len(points), complex)
    for j in range(4, len(line) - 1):
        length = max(abs(line[j + 1] - line[j]), 1e-9)
        way = (line[j + 1] - line[j]) / length
        for a, b in pairwise((point - line[j]) / way for point in line[: j - 2]) if way else ():
            if abs(a.imag) + abs(b.imag) < 2 and min(a.real, b.real) < length - 1 and max(a.real, b.real) > 1:
                moves[j : j + 2] -= 1j * way * gap * np.sign(((centre - line[j]) / way).imag)
                break
    return np.column_stack([moves.real, moves.imag])


def _write_legs(view: View, bars: BarSet, corners: Floats, under: bool) -> None:
    shape, u = bars.shape, view.scale
    ways = np.diff(corners, axis=0)
    ways /= np.maximum(np.hypot(*ways.T), 1e-9)[:, None]
    curved = (shape.straights < 1) & (np.arange(len(ways)) % (len(ways) - 1) > 0)
    is_ring = curved.sum() >= 3
    if is_ring:
        x, y = corners[1:-1][curved[1:]].mean(axis=0).tolist()
        view.text(f"D = {view.context.length(2 * shape.radii.max() + bars.diameter)}", (x, y), align="centre")
    centre, written, legs = corners.mean(axis=0), list[tuple[str, Floats]](), listed_legs(shape)
    # Of two legs that lap, the later is drawn outside, and gets the figure.
    for i in sorted(range(len(ways)), key=lambda i: (-legs[i], -i)):
        text, middle = view.context.length(legs[i]), (corners[i] + corners[i + 1]) / 2
        is_hook = len(ways) > 4 and i in (0, len(ways) - 1)
        reach = (16 if is_hook else 2.5 * (len(ways) > 4)) * u
        is_twin = any(other == text and np.hypot(*(at - middle)) < reach for other, at in written)
        if not (is_ring and 0 < i < len(ways) - 1) and not is_twin:
            written.append((text, middle))
            _write_leg(
                view, text, middle, ways[i], np.array(DOWN) if under and abs(ways[i, 1]) < 0.1 else middle - centre
            )
    if not is_ring:
        _write_bends(view, shape, corners, ways)


def _write_bends(view: View, shape: Shape, corners: Floats, ways: Floats) -> None:
    """Within each bend: its angle unless that is square or a hook's, and its mandrel unless that is the smallest."""
    u = view.scale
    for i, (turn, mandrel) in enumerate(zip(np.degrees(shape.turns).tolist(), shape.mandrels, strict=True)):
        words = [f"{turn:.0f}°"] if abs(turn - 90) > 1 and turn < 130 else []
        words += [f"d={mandrel:.0f}"] if mandrel > min(shape.mandrels) + 0.5 else []
        words = [f"R={mandrel / 2:.0f}"] if mandrel > WIDE else words
        if words:
            inward = ways[i + 1] - ways[i]
            x, y = (corners[i + 1] + inward / max(np.hypot(*inward), 1e-9) * 4 * u).tolist()
            view.text(" ".join(words), (x, y - SMALL / 2 * u), SMALL, "centre")


@writing
def _write_leg(view: View, text: str, middle: Floats, way: Floats, outward: Floats) -> None:
    """Outside the bar if there is room, else inside."""
    u, angle = view.scale, reading_angle(way)
    (c, s), (x, y) = direction(angle), outward.tolist()
    over, under = 1.4, -(NORMAL + 1.0)
    first, second = (over, under) if y * c - x * s >= -1e-6 else (under, over)
    aside = text_width(text, NORMAL) / 2 + 1
    beyond = (9, -2 * aside * np.sign(x * c + y * s), (over + under) / 2)
    shifts = [
        (0, 0, first),
        (3, 0, second),
        (5, aside, first),
        (5, -aside, first),
        (7, aside, second),
        (7, -aside, second),
    ]
    item = Text(Layer.TEXT, text, (float(middle[0]), float(middle[1])), NORMAL, "centre", angle)
    places = ((cost, (on * c - up * s) * u, (on * s + up * c) * u) for cost, on, up in (*shifts, beyond))
    view.write(view.settled(item, places))
