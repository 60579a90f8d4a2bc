"""An element's real solid, and the questions that fitting asks of it: its size, its cuts, and what lies inside."""

from dataclasses import dataclass
from functools import cached_property
from math import atan2, pi

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely import Polygon

from detailing.geometry import Frame, Prism
from detailing.units import Bools, Floats, Mm

GRID = 1e-4
"""Cuts are snapped to it, so that their edges meet."""
_OFF_THE_EDGES = np.array([0.00137, 0.00071, 0.00029])


@dataclass(frozen=True, eq=False)
class OrientedBox:
    """The smallest upright box round a solid. Its frame lies at the middle of its base, with x along the length."""

    frame: Frame
    length: Mm
    width: Mm
    height: Mm

    @property
    def least(self) -> Mm:
        return min(self.width, self.height)

    @property
    def volume(self) -> float:
        return self.length * self.width * self.height


@dataclass(frozen=True, eq=False)
class Solid:
    """A prism where the file gave a plain extrusion, and otherwise a mesh of (n, 3, 3) triangles."""

    shape: Prism | Floats

    @property
    def prism(self) -> Prism | None:
        return self.shape if isinstance(self.shape, Prism) else None

    @cached_property
    def triangles(self) -> Floats:
        return _skin(self.shape) if isinstance(self.shape, Prism) else self.shape

    @cached_property
    def points(self) -> Floats:
        return (self.shape.corners() if isinstance(self.shape, Prism) else self.shape).reshape(-1, 3)

    @cached_property
    def bounds(self) -> Floats:
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])

    @cached_property
    def volume(self) -> float:
        return self.shape.volume if isinstance(self.shape, Prism) else abs(signed_volume(self.shape))

    @cached_property
    def box(self) -> OrientedBox:
        centre, along, length, width = least_rectangle(self.points[:, :2])
        low, high = self.bounds[:, 2].tolist()
        return OrientedBox(Frame.turned([*centre, low], along), length, width, high - low)

    @cached_property
    def plan(self) -> Polygon:
        """Its shadow."""
        if self.prism and abs(self.prism.frame.axes[2, 2]) > 1 - 1e-9:
            return self.prism.footprint()
        return shadow(self.triangles)

    def moved(self, shift: Floats) -> "Solid":
        if not isinstance(self.shape, Prism):
            return Solid(self.shape + shift)
        frame = Frame(self.shape.frame.origin + shift, self.shape.frame.axes)
        return Solid(Prism(frame, self.shape.profile, self.shape.depth))

    def contains(self, points: Floats) -> Bools:
        if not len(points):
            return np.zeros(0, bool)
        return self.shape.contains(points) if isinstance(self.shape, Prism) else encloses(self.shape, points)


def together(solids: list[Solid]) -> Solid:
    return solids[0] if len(solids) == 1 else Solid(np.concatenate([solid.triangles for solid in solids]))


def shells(solid: Solid) -> list[Solid]:
    """Its closed skins that share no corner, unless one of them is a void in another."""
    if solid.prism:
        return [solid]
    corners, numbers = np.unique(solid.points.round(2), axis=0, return_inverse=True)
    a, b, c = numbers.reshape(-1, 3).T
    edges = coo_array((np.ones(2 * len(a)), (np.r_[a, a], np.r_[b, c])), shape=(len(corners), len(corners)))
    count, labels = connected_components(edges, directed=False)
    skins = [solid.triangles[labels[a] == label] for label in range(count)]
    return [Solid(skin) for skin in skins] if count > 1 and min(map(signed_volume, skins)) > 0 else [solid]


def lofted(prism: Prism, end: Polygon) -> Solid:
    """Tapering from the prism's profile to one at its far end that has as many corners, in the same order."""
    first, last = shapely.get_coordinates(prism.profile), shapely.get_coordinates(end)
    points = prism.frame.to_local(_skin(prism))
    far = points[..., 2] > prism.depth / 2
    corner = np.linalg.norm(points[far][:, None, :2] - first, axis=2).argmin(axis=1)
    points[far, :2] += (last - first)[corner]
    return Solid(prism.frame.to_model(points))


class Neighbours:
    """Solids that can say whether any of them holds a point, and which lie against another."""

    def __init__(self, solids: list[Solid]) -> None:
        self._solids = solids
        self._bounds = np.array([solid.bounds for solid in solids]).reshape(-1, 2, 3)

    def contains(self, points: Floats) -> Bools:
        found = np.zeros(len(points), bool)
        near = (self._bounds[:, 0] <= points.max(axis=0)) & (self._bounds[:, 1] >= points.min(axis=0))
        for i in np.flatnonzero(near.all(axis=1)):
            ask = ~found & ((points >= self._bounds[i, 0]) & (points <= self._bounds[i, 1])).all(axis=1)
            if ask.any():
                found[ask] = self._solids[i].contains(points[ask])
        return found

    def meeting(self, plan: Polygon, low: Mm, high: Mm) -> list[Solid]:
        """Those that reach into this plan between these levels."""
        x0, y0, x1, y1 = plan.bounds
        near = ((self._bounds[:, 0] < (x1, y1, high)) & (self._bounds[:, 1] > (x0, y0, low))).all(axis=1)
        solids = (self._solids[i] for i in np.flatnonzero(near))
        return [solid for solid in solids if shapely.relate_pattern(plan, solid.plan, "2********")]

    def under(self, solid: Solid, gap: Mm) -> list[Solid]:
        low = solid.bounds[0, 2]
        return self.meeting(solid.plan, low - gap, low - 1)

    def over(self, solid: Solid, gap: Mm) -> list[Solid]:
        high = solid.bounds[1, 2]
        return self.meeting(solid.plan, high + 1, high + gap)


def share_of(plan: Polygon, *others: Polygon) -> float:
    """How much of `plan` the others cover."""
    return float(plan.intersection(shapely.union_all(others)).area / plan.area) if others and plan.area else 0.0


def least_rectangle(points: Floats) -> tuple[Floats, float, Mm, Mm]:
    """Its centre, the angle of its longer side, and its two sides.

    Of the two senses of that side, and of the two sides of a square, one is picked by a border that lies at no round
    angle, so that noise cannot flip the pick.
    """
    ring = shapely.get_coordinates(shapely.oriented_envelope(shapely.linestrings(points - points[0])))
    if len(ring) < 4:
        return points.mean(axis=0), 0.0, float(np.hypot(*np.ptp(points, axis=0))), 0.0
    sides = np.diff(ring[:3], axis=0)
    lengths = np.hypot(*sides.T)
    dx, dy = sides[lengths.argmax()]
    period = pi / 2 if np.ptp(lengths) < 0.05 else pi
    angle = (atan2(dy, dx) + 0.7) % period - 0.7
    return points[0] + ring[:4].mean(axis=0), round(angle, 12), float(lengths.max()), float(lengths.min())


def normals(triangles: Floats) -> Floats:
    """Each as long as its triangle's area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def signed_volume(triangles: Floats) -> float:
    return float(np.einsum("ij,ij->", triangles[:, 0] - triangles[0, 0], normals(triangles)) / 3)


def encloses(triangles: Floats, points: Floats) -> Bools:
    """Counts the faces above each point, upward ones against downward ones."""
    low, high = points[:, :2].min(axis=0) - 1, points[:, :2].max(axis=0) + 1
    triangles = triangles[
        ((triangles[..., :2].max(axis=1) > low) & (triangles[..., :2].min(axis=1) < high)).all(axis=1)
    ]
    u, v = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    area = u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]
    flat = np.abs(area) > 1e-6
    a, u, v, area = triangles[flat, 0], u[flat], v[flat], area[flat]
    inside = []
    for batch in np.array_split(points + _OFF_THE_EDGES, 1 + len(points) * len(a) // 500_000):
        p = batch[:, None] - a
        s = (p[..., 0] * v[:, 1] - p[..., 1] * v[:, 0]) / area
        t = (p[..., 1] * u[:, 0] - p[..., 0] * u[:, 1]) / area
        above = (s >= 0) & (t >= 0) & (s + t <= 1) & (s * u[:, 2] + t * v[:, 2] > p[..., 2])
        inside.append(above @ np.sign(area) != 0)
    return np.concatenate(inside)


def cut(triangles: Floats, level: Mm) -> Polygon:
    """The solid's section at this z; it may be several polygons, or empty."""
    starts, ends = triangles, np.roll(triangles, -1, axis=1)
    rising = starts[..., 2:] < ends[..., 2:]
    low, high = np.where(rising, starts, ends), np.where(rising, ends, starts)
    crossing = (low[..., 2] <= level) & (high[..., 2] > level)
    low, high = low[crossing], high[crossing]
    if not len(low):
        return Polygon()
    points = low[:, :2] + (high - low)[:, :2] * ((level - low[:, 2]) / (high - low)[:, 2])[:, None]
    edges = shapely.union_all(shapely.linestrings(points.reshape(-1, 2, 2)), grid_size=GRID)
    faces = shapely.get_parts(shapely.polygonize([edges]))
    if len(faces) > 1:
        within = shapely.get_coordinates(shapely.point_on_surface(faces))
        faces = faces[encloses(triangles, np.column_stack([within, np.full(len(faces), level)]))]
    return tidied(shapely.union_all(faces))


def shadow(triangles: Floats) -> Polygon:
    """The solid seen along z."""
    facing = normals(triangles)[:, 2]
    seen = facing > 1e-3 if (facing > 1e-3).any() else facing < -1e-3
    return tidied(shapely.union_all(shapely.polygons(triangles[seen, :, :2]), grid_size=GRID))


def level_faces(triangles: Floats, upward: bool) -> list[tuple[Mm, Polygon]]:
    """The level tops or undersides of a solid, each with its z, from the lowest."""
    facing = normals(triangles)[:, 2] * (1 if upward else -1)
    level = triangles[(facing > 1e-3) & (np.ptp(triangles[..., 2], axis=1) < 0.5)]
    level = level[np.argsort(level[:, 0, 2], kind="stable")]
    groups = np.split(level, np.flatnonzero(np.diff(level[:, 0, 2]) > 0.5) + 1)
    return [(float(group[..., 2].mean()), shadow(group)) for group in groups if len(group)]


def pieces(shape: Polygon) -> list[Polygon]:
    return [part for part in shapely.get_parts(shape) if part.geom_type == "Polygon" and not part.is_empty]


def tidied(shape: Polygon) -> Polygon:
    """Without slivers, cracks and corners that turn nowhere."""
    shape = shapely.set_precision(shape, 0).simplify(0.01)
    parts = pieces(shape)
    if len(parts) != 1 or shapely.get_num_coordinates(shape) > 5:
        with np.errstate(divide="ignore", invalid="ignore"):  # GEOS mitres parallel edges by way of a NaN.
            for distance in (0.05, -0.25, 0.2):
                shape = shapely.buffer(shape, distance, join_style="mitre", mitre_limit=50)
    shape = shape.simplify(0.05)
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=False)


def _skin(prism: Prism) -> Floats:
    profile = shapely.orient_polygons(prism.profile)
    cap = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(profile)))
    flat = shapely.get_coordinates(cap).reshape(-1, 4, 2)[:, :3]

    def at(points: Floats, z: Mm) -> Floats:
        return np.concatenate([points, np.full((*points.shape[:-1], 1), z)], axis=-1)

    faces = [at(flat, prism.depth), at(flat[:, ::-1], 0)]
    for ring in shapely.get_rings(shapely.get_parts(profile)):
        xy = shapely.get_coordinates(ring)
        low, high = at(xy, 0), at(xy, prism.depth)
        faces += [np.stack([low[:-1], low[1:], high[1:]], axis=1), np.stack([low[:-1], high[1:], high[:-1]], axis=1)]
    return prism.frame.to_model(np.concatenate(faces))
