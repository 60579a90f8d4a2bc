"""Bars and tendons as swept disks with true bends."""

from functools import lru_cache

import numpy as np

from adapters.ifc.writing.step import Ref, Step, listed, real, text
from adapters.ifc.writing.target import Target
from detailing.bars.shapes import WIDE, Shape
from detailing.geometry import Frame, cross
from detailing.units import Floats, Mm

_SHORTEST_STRAIGHT = 0.6
_COLOURS = {
    "bottom": (0.85, 0.20, 0.15), "top": (0.15, 0.35, 0.85), "stirrup": (0.15, 0.60, 0.25), "tie": (0.15, 0.60, 0.25),
    "longitudinal": (0.60, 0.20, 0.70), "vertical": (0.60, 0.20, 0.70), "starter": (0.90, 0.55, 0.10),
    "horizontal": (0.10, 0.60, 0.65), "punching": (0.90, 0.20, 0.60), "tendon": (0.95, 0.80, 0.10),
}  # fmt: skip
_OTHER_COLOUR = (0.55, 0.45, 0.30)


def own_frame(points: Floats) -> Frame:
    """Axes that go with a bar, so that equal bars have equal coordinates in them."""
    return Frame(points[0], _own_axes(tuple(map(tuple, (points[1:3] - points[:-1][:2]).round(7).tolist()))))


@lru_cache(4096)
def _own_axes(legs: tuple[tuple[float, ...], ...]) -> Floats:
    x = np.array(legs[0]) / np.linalg.norm(legs[0])
    y = np.array(legs[-1])
    if np.linalg.norm(y - x * (y @ x)) < 1e-6:
        y = np.eye(3)[np.abs(x).round(6).argmin()]
    y = y - x * (y @ x)
    y /= np.linalg.norm(y)
    return np.array([x, y, cross(x, y)])


def bar_solid(target: Target, shape: Shape, role: str) -> Ref:
    points, segments = _path(shape)
    return _disk(target, points, segments, shape.diameter, role)


def tendon_solid(target: Target, points: Floats, diameter: Mm) -> Ref:
    return _disk(target, points, [(i, i + 1) for i in range(len(points) - 1)], diameter, "tendon")


def rod_solid(target: Target, ends: Floats, diameter: Mm) -> Ref:
    return _disk(target, ends, [(0, 1)], diameter, "punching")


def _path(shape: Shape) -> tuple[Floats, list[tuple[int, ...]]]:
    """Points, and segments as their indices: two for a straight, three for a bend."""
    points, segments = [shape.points[0]], list[tuple[int, ...]]()

    def go(*through: Floats) -> None:
        segments.append(tuple(range(len(points) - 1, len(points) + len(through))))
        points.extend(through)

    # Viewers cut an arc into chords by its angle, which would take a wide one out of its wall.
    arcs = shape.arcs(2 * shape.chords_within(0.7)) if len(shape.points) > 2 else ()
    for corner, arc in enumerate(arcs):
        if shape.straights[corner] > _SHORTEST_STRAIGHT:
            go(arc[0])
        if shape.turns[corner] * shape.radii[corner] > _SHORTEST_STRAIGHT:
            is_wide = shape.mandrels[corner] > WIDE
            for middle, end in arc[1:].reshape(-1, 2, 3) if is_wide else [arc[[len(arc) // 2, -1]]]:
                go(middle, end)
    if shape.straights[-1] > _SHORTEST_STRAIGHT or not segments:
        go(shape.points[-1])
    return np.array(points), segments


def _disk(target: Target, points: Floats, segments: list[tuple[int, ...]], diameter: Mm, role: str) -> Ref:
    step = target.step
    if step.is_2x3:
        curve, end = _composite(target, points, segments)
        limits = "0.", real(end)
    else:
        table = step.add("IFCCARTESIANPOINTLIST3D", listed(map(step.coordinates, points)), *"$" * step.tags_points)
        kinds = {2: "IFCLINEINDEX", 3: "IFCARCINDEX"}
        indices = (f"{kinds[len(segment)]}({listed(str(i + 1) for i in segment)})" for segment in segments)
        curve, limits = step.add("IFCINDEXEDPOLYCURVE", table, listed(indices), ".F."), ("$", "$")
    solid = step.add("IFCSWEPTDISKSOLID", curve, step.length(diameter / 2), "$", *limits)
    step.add("IFCSTYLEDITEM", solid, listed([_style(step, role)]), "$")
    return solid


def _composite(target: Target, points: Floats, segments: list[tuple[int, ...]]) -> tuple[Ref, float]:
    """IFC2X3 has no indexed curve. Its parameter counts 1 for each straight and the angle of each arc."""
    step, parts, end = target.step, [], 0.0
    for segment in segments:
        first, last = step.point(points[segment[0]]), step.point(points[segment[-1]])
        if len(segment) == 2:
            curve, end = step.shared("IFCPOLYLINE", listed([first, last])), end + 1
        else:
            circle, angle = _circle(step, *points[list(segment)])
            curve = step.shared("IFCTRIMMEDCURVE", circle, listed([first]), listed([last]), ".T.", ".CARTESIAN.")
            end += angle / target.angle_unit_rad
        joint = ".DISCONTINUOUS." if segment is segments[-1] else ".CONTINUOUS."
        parts.append(step.add("IFCCOMPOSITECURVESEGMENT", joint, ".T.", curve))
    return step.add("IFCCOMPOSITECURVE", listed(parts), ".F."), end


def _circle(step: Step, start: Floats, middle: Floats, end: Floats) -> tuple[Ref, float]:
    to_start, to_end = start - middle, end - middle
    normal = cross(to_end, to_start)
    pull = to_end * (to_start @ to_start) - to_start * (to_end @ to_end)
    centre = middle + cross(normal, pull) / (2 * normal @ normal)
    radius = float(np.linalg.norm(start - centre))
    x, z = (start - centre) / radius, normal / np.linalg.norm(normal)
    circle = step.shared("IFCCIRCLE", step.axes(Frame(centre, np.array([x, cross(z, x), z]))), step.length(radius))
    return circle, float(np.arctan2((end - centre) @ cross(z, x), (end - centre) @ x) % (2 * np.pi))


def _style(step: Step, role: str) -> Ref:
    colour = step.shared("IFCCOLOURRGB", "$", *map(real, _COLOURS.get(role, _OTHER_COLOUR)))
    shading = step.shared("IFCSURFACESTYLERENDERING", colour, "0.", *"$" * 6, ".NOTDEFINED.")
    style = step.shared("IFCSURFACESTYLE", text(role), ".BOTH.", listed([shading]))
    return step.shared("IFCPRESENTATIONSTYLEASSIGNMENT", listed([style])) if step.is_2x3 else style
