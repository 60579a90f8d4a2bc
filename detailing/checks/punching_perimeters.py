"""Control perimeters round a column, a wall's end or a wall's corner, in a slab or footing of any plan."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import hypot, inf, pi
from typing import Self

import numpy as np
import shapely
from shapely import Geometry, Polygon

from detailing.codes import DesignCode, Position
from detailing.plan_shapes import filled, polygons, segments
from detailing.thresholds import threshold
from detailing.units import Floats, Mm, Mm2

_FAR = 30_000.0
_CENTRAL = threshold("central_reaction")
_LEFT_AT_EDGE = threshold("opening_as_edge_perimeter")
_OFFSET_AT_EDGE = threshold("opening_as_edge_offset")
_QUARTER = 8  # chords


@dataclass(frozen=True, eq=False)
class Perimeters:
    support: Polygon
    plan: Geometry
    core: Polygon
    """The support, drawn out to the free edges that shorten its perimeter."""
    shadows: Geometry
    """What carries no shear: behind openings, and along a wall."""
    flanks: Geometry
    """The middles of sides that are too long to count in full."""
    position: Position
    edge_along: int | None = None
    to_edges: tuple[Mm, Mm] = (inf, inf)
    """From the support's centre to those edges, along x and y."""
    ceded: Geometry | None = None
    """What is nearer to a neighbouring support."""

    @classmethod
    def of_column(cls, column: Polygon, plan: Geometry, d: Mm, code: DesignCode) -> Self:
        """The shortest of the closed perimeter and those that run square to one or two free edges."""
        support = column.convex_hull
        distance = code.punching.control_distance(d)
        outline = filled(plan)
        edges = _edges_near(support, outline, pi * max(distance, d) + support.length / 4)
        choices = [*combinations(edges, 2), *((edge,) for edge in edges), ()]
        cores = [_drawn_out(support, chosen) for chosen in choices]
        lengths = shapely.length(shapely.intersection(shapely.boundary(_around(cores, distance)), outline))
        best = int(np.where(lengths > 0, lengths.round(), np.inf).argmin())
        chosen = choices[best]
        position: Position = ("inner", "edge", "corner")[len(chosen)]
        edge_along = 1 - _nearest_axis(chosen[0]) if len(chosen) == 1 else None
        x, y = (
            min((hypot(*e) - support.length / 4 for e in chosen if _nearest_axis(e) == axis), default=inf)
            for axis in (0, 1)
        )
        centre = shapely.get_coordinates(support.centroid)[0]
        shadows, flanks = _shadows(support, centre, plan, d, code), _flanks(support, d, code)
        found = cls(support, plan, cores[best], shadows, flanks, position, edge_along, (round(x, 1), round(y, 1)))
        return found if chosen or shadows.is_empty else found._at_opening(distance, centre)

    def _at_opening(self, distance: Mm, centre: Floats) -> Self:
        """An opening that takes one whole side of the perimeter is a free edge."""
        line, closed = self.line(distance), _around(self.core, distance).length
        if not 0 < line.length < _LEFT_AT_EDGE * closed:
            return self
        offset = np.abs(shapely.get_coordinates(line.centroid)[0] - centre)
        if np.linalg.norm(offset) < _OFFSET_AT_EDGE * closed / (2 * pi):
            return self
        across = _nearest_axis(offset)
        x, y = np.where(np.arange(2) == across, self.sides / 2, inf).tolist()
        return replace(self, position="edge", edge_along=1 - across, to_edges=(x, y))

    @classmethod
    def of_wall(
        cls, stub: Polygon, at: Floats, arms: Sequence[Floats], reach: Mm, plan: Geometry, d: Mm, code: DesignCode
    ) -> Self:
        """`stub` is the wall near its end or corner `at`. It counts for `reach` along each of the unit `arms`."""
        behind = [_band(at + arm * (reach + _FAR / 2), arm, _FAR, _FAR) for arm in arms]
        support = stub.convex_hull
        # The middle of a corner's hull may lie in the shaft that the walls enclose.
        centre = at if len(arms) > 1 else shapely.get_coordinates(support.centroid)[0]
        shadows = shapely.union_all([_shadows(support, centre, plan, d, code), *behind])
        return cls(support, plan, support, shadows, Polygon(), "wall end" if len(arms) == 1 else "wall corner")

    def beside(self, neighbours: Iterable[Polygon]) -> Self:
        """Cut off midway to each of these supports, since no stretch of slab can serve two."""
        beyond = []
        for other in neighbours:
            way = np.subtract(*shapely.get_coordinates([other.centroid, self.support.centroid]))
            if (apart := np.linalg.norm(way)) > 1:
                middle = shapely.get_coordinates(shapely.shortest_line(self.support, other)).mean(axis=0)
                beyond.append(_band(middle + way / apart * _FAR / 2, way / apart, _FAR, _FAR))
        return replace(self, ceded=shapely.union_all(beyond))

    def line(self, distance: Mm) -> Geometry:
        """Where shear crosses at this distance from the face."""
        line = _around(self.core, distance).boundary.intersection(self.plan).difference(self.shadows)
        return line if self.ceded is None else line.difference(self.ceded)

    def counted(self, distance: Mm) -> Geometry:
        return self.line(distance).difference(self.flanks)

    def area(self, distance: Mm) -> Mm2:
        return float(_around(self.core, distance).intersection(self.plan).area)

    @cached_property
    def faces(self) -> Mm:
        """The length of the support's faces that meet the slab."""
        return float(_around(self.support, 1).boundary.intersection(self.plan).difference(self.shadows).length)

    @cached_property
    def sides(self) -> Floats:
        """The support's size along x and y."""
        return np.asarray(np.ptp(shapely.get_coordinates(self.support), axis=0))


def mean_levers(line: Geometry) -> tuple[Mm, Mm]:
    """W / u: the mean distance of a perimeter from its centroid, along x and y. EN 1992-1-1 (6.40)."""
    starts, ends = segments(line.segmentize(max(line.length / 100, 1)))
    lengths, middles = np.linalg.norm(ends - starts, axis=1), (starts + ends) / 2
    shares = lengths / max(lengths.sum(), 1e-9)
    x, y = (shares @ np.abs(middles - shares @ middles)).round(1).clip(1)
    return float(x), float(y)


def leans_outward(offset: Floats, off_centre: Floats) -> bool:
    """`offset` leads from a support's centre to its force, and `off_centre` from its perimeter's centroid to it."""
    return bool(offset @ off_centre > _CENTRAL * np.linalg.norm(off_centre))


def _nearest_axis(way: Floats) -> int:
    """x at 45°, whatever the round-off."""
    return int(abs(way[1]) > 1.001 * abs(way[0]))


def _around(shapes: Geometry | list[Polygon], distance: Mm) -> Polygon:
    return shapely.buffer(shapes, distance, quad_segs=_QUARTER)


def _edges_near(support: Polygon, outline: Geometry, reach: Mm) -> list[Floats]:
    """From the support's centre square to the nearest free edges, at most one each way."""
    centre = shapely.get_coordinates(support.centroid)[0]
    starts, ends = segments(outline.boundary)
    sides = ends - starts
    share = ((centre - starts) * sides).sum(axis=1) / np.maximum((sides**2).sum(axis=1), 1e-9)
    towards = starts + sides * share.clip(0, 1)[:, None] - centre
    distances = np.linalg.norm(towards, axis=1)
    # A centre on the edge itself gives no direction, so take the edge's outward normal.
    normals = sides[:, ::-1] * (1, -1) / np.maximum(np.linalg.norm(sides, axis=1), 1e-9)[:, None]
    inward = shapely.contains_xy(outline, *(starts + sides / 2 + normals).T)
    normals[inward] *= -1
    facing = (np.abs(share - 0.5) <= 0.5 + 1e-6) & (distances < reach + support.length / 4)
    edges: list[Floats] = []
    for index in np.flatnonzero(facing)[np.argsort(distances[facing].round(), kind="stable")]:
        if all(normals[index] @ edge < 0.7 * np.linalg.norm(edge) for edge in edges):
            edges.append(normals[index] * (distances[index] + support.length / 4))
    return edges[:3]


def _drawn_out(support: Polygon, edges: Sequence[Floats]) -> Polygon:
    points = shapely.get_coordinates(support)
    for edge in edges:
        points = np.vstack([points, points + edge])
    return shapely.multipoints(points).convex_hull


def _shadows(support: Polygon, centre: Floats, plan: Geometry, d: Mm, code: DesignCode) -> Geometry:
    """The sectors between the tangents from `centre` to each opening near the support."""
    near = _around(support, code.punching.opening_reach * d)
    sectors = []
    for hole in (Polygon(ring) for part in polygons(plan) for ring in part.interiors):
        if hole.intersects(near):
            # Of a large opening only the part within reach casts a shadow.
            shape = hole if hole.area < near.area / 4 else hole.intersection(near)
            for part in polygons(shape):
                rays = _widened(shapely.get_coordinates(part.exterior.segmentize(5 * d)) - centre)
                rays *= _FAR / np.maximum(np.linalg.norm(rays, axis=1, keepdims=True), 1)
                fan = shapely.polygons(np.stack([np.zeros_like(rays[1:]), rays[:-1], rays[1:]], axis=1) + centre)
                sectors.extend(fan[shapely.area(fan) > 1])
    return shapely.union_all(sectors)


def _widened(rays: Floats) -> Floats:
    """An opening that points at the support counts as √(l₁ · l₂) wide. EN 1992-1-1 figure 6.14."""
    middle = (rays.min(axis=0) + rays.max(axis=0)) / 2
    along = middle / max(float(np.linalg.norm(middle)), 1.0)
    across = along[::-1] * (1, -1)
    l_1, l_2 = np.ptp(rays @ along), np.ptp(rays @ across)
    return rays + np.outer(rays @ across, across) * (np.sqrt(l_1 / l_2) - 1) if l_1 > l_2 > 1 else rays


def _flanks(support: Polygon, d: Mm, code: DesignCode) -> Geometry:
    box = shapely.oriented_envelope(support)
    corners = shapely.get_coordinates(box)
    sides = np.diff(corners[:3], axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    if support.area < 0.85 * box.area and lengths.max() < 1.2 * lengths.min():  # round
        return Polygon()
    counted = code.punching.counted_sides(float(lengths[0]), float(lengths[1]), d)
    return shapely.union_all(
        [
            _band(corners[:4].mean(axis=0), side / length, length - part, _FAR)
            for side, length, part in zip(sides, lengths, counted, strict=True)
            if length > part + 1
        ]
    )


def _band(centre: Floats, direction: Floats, length: Mm, width: Mm) -> Polygon:
    along, across = direction * length / 2, np.array([-direction[1], direction[0]]) * width / 2
    return Polygon([centre - along - across, centre + along - across, centre + along + across, centre - along + across])
