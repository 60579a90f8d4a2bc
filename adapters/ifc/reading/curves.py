"""A wall that is curved in plan: its circle, and the facets that it is read as."""

from collections.abc import Iterator
from itertools import pairwise
from math import asin, copysign, degrees, pi
from typing import Any, NamedTuple

import numpy as np
import shapely

from adapters.ifc.reading.solids import Solid, cut, pieces, tidied
from detailing.geometry import Frame, Prism
from detailing.model.curves import SMALLEST_RADIUS, facet_count
from detailing.units import Floats, Mm

_ON_THE_CIRCLE = 6.0
_OFF_THE_ARC = 50.0
_CORNER = np.cos(np.radians(35))
_LARGEST_RADIUS = 3e5


class Arc(NamedTuple):
    centre: tuple[Mm, Mm]
    radius: Mm
    thickness: Mm
    angles: tuple[float, float]
    """Anticlockwise."""


def arc_of(solid: Solid) -> Arc | None:
    """If its plan is a band between two circles round one centre."""
    if len(parts := pieces(solid.plan)) != 1 or shapely.get_num_coordinates(parts[0]) < 9:
        return None
    rings = [np.array(ring.coords[:-1]) for ring in shapely.get_rings(parts[0])]
    sides = sorted(rings if len(rings) == 2 else _sides(rings[0]), key=lambda side: -shapely.length(_line(side)))[:2]
    if len(rings) > 2 or len(sides) < 2 or min(map(len, sides)) < 4:
        return None
    origin = sides[0].mean(axis=0)
    points, side = np.concatenate(sides) - origin, np.repeat([0, 1], [len(side) for side in sides])
    found = np.linalg.lstsq(np.column_stack([2 * points, np.eye(2)[side]]), (points**2).sum(axis=1), rcond=None)[0]
    radii, (x, y) = np.sqrt(np.abs(found[2:] + found[:2] @ found[:2])), (points - found[:2]).T
    radius, thickness = float(radii.mean()), float(round(np.ptp(radii)))
    if np.abs(np.hypot(x, y) - radii[side]).max() > _ON_THE_CIRCLE or thickness < 50:
        return None
    # From the longer side's first corner, so that no angle passes the cut of the arctangent.
    turns = [np.unwrap(np.arctan2(y, x)[side == own]) for own in (0, 1)]
    # The corners of a rectangle, or of a bay of straight walls, also lie on a circle.
    if radius * (1 - np.cos(max(np.abs(np.diff(own)).max() for own in turns) / 2)) > min(thickness / 4, _OFF_THE_ARC):
        return None
    turns[1] += 2 * pi * np.round((turns[0].mean() - turns[1].mean()) / (2 * pi))
    first, last = max(own.min() for own in turns), min(own.max() for own in turns)
    angles = (0.0, 2 * pi) if len(rings) == 2 else (float(first), float(last))
    covers = (angles[1] - angles[0]) * radius * thickness > 0.85 * parts[0].area
    centre = tuple((origin + found[:2]).tolist())
    return Arc(centre, radius, thickness, angles) if covers and SMALLEST_RADIUS <= radius < _LARGEST_RADIUS else None


def _line(points: Floats) -> shapely.Geometry:
    return shapely.linestrings(points)


def _sides(ring: Floats) -> list[Floats]:
    """Between its corners."""
    ways = np.roll(ring, -1, axis=0) - ring
    ways /= np.hypot(*ways.T)[:, None]
    corners = np.flatnonzero((ways * np.roll(ways, 1, axis=0)).sum(axis=1) < _CORNER).tolist()
    ends = pairwise([*corners, *(corner + len(ring) for corner in corners[:1])])
    return [ring.take(range(first, last + 1), axis=0, mode="wrap") for first, last in ends]


def facets(solid: Solid, arc: Arc) -> Iterator[Prism]:
    """Each on its chord, with the elevation that the solid has halfway between the chord and the arc."""
    count = facet_count(arc.radius, arc.thickness, degrees(arc.angles[1] - arc.angles[0]))
    count += count % 2 * (arc.angles == (0, 2 * pi))  # their bars lap in turn
    angles = np.linspace(*arc.angles, count + 1)
    corners = np.column_stack([arc.centre + arc.radius * np.column_stack([np.cos(angles), np.sin(angles)]), 0 * angles])
    sagitta = arc.radius * (1 - np.cos((angles[1] - angles[0]) / 2))
    for start, end in pairwise(corners):
        frame, length = Frame.along(start, end), float(np.linalg.norm(end - start))
        side = Frame(frame.to_model([0, arc.thickness / 2, 0]), frame.axes[[0, 2, 1]] * [[1], [1], [-1]])
        section = cut(side.to_local(solid.triangles), (arc.thickness + sagitta) / 2)
        for part in pieces(tidied(section & shapely.box(0, -1e7, length, 1e7))):
            if part.area > 1e4:
                yield Prism(side, part, arc.thickness)


def curve_round(centre: tuple[Mm, Mm], fields: dict[str, Any]) -> dict[str, float]:
    """The field for a wall from `start_mm` to `end_mm`."""
    (ax, ay), (bx, by) = (np.subtract(fields[key], centre) for key in ("start_mm", "end_mm"))
    half = asin(np.hypot(bx - ax, by - ay) / (np.hypot(ax, ay) + np.hypot(bx, by)))
    return {"curve_deg": round(copysign(2 * degrees(half), ax * by - ay * bx), 5)}
