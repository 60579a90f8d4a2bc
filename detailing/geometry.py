"""Local axes, and the one kind of solid that every element is: an extruded polygon."""

from dataclasses import dataclass
from functools import cached_property
from math import atan2, cos, sin
from typing import Self

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Polygon

from detailing.units import Bools, Floats, Mm, Radians

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])
_NEARLY_LEVEL = 0.998  # a slab with a fall, whose notches and holes must stay


def cross(a: Floats, b: Floats) -> Floats:
    """As `np.cross`, which takes several times as long for a few vectors."""
    return np.asarray(a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1))


@dataclass(frozen=True, eq=False)
class Frame:
    """Right-handed axes in the model."""

    origin: Floats
    axes: Floats
    """(3, 3): a row for each of the unit vectors x, y and z."""

    @classmethod
    def turned(cls, origin: ArrayLike, angle: Radians = 0) -> Self:
        """z upright, x at `angle` from the model's x."""
        c, s = cos(angle), sin(angle)
        return cls(np.asarray(origin, float), np.array([[c, s, 0], [-s, c, 0], [0, 0, 1.0]]))

    @classmethod
    def along(cls, start: ArrayLike, end: ArrayLike) -> Self:
        """x from start to end, y level and to its left, z upward."""
        origin = np.asarray(start, float)
        x = np.asarray(end, float) - origin
        x /= np.linalg.norm(x)
        y = np.array([-x[1], x[0], 0.0]) / np.hypot(x[0], x[1])
        return cls(origin, np.array([x, y, cross(x, y)]))

    @classmethod
    def tilted(cls, origin: ArrayLike, rise: ArrayLike) -> Self:
        """The model's axes, turned by the least angle on to a plane that rises so much per mm along x and y."""
        uphill = np.append(rise, 0.0)
        level = cls.along((0, 0, 0), uphill).axes
        return cls(np.asarray(origin, float), level.T @ cls.along((0, 0, 0), [*uphill[:2], uphill @ uphill]).axes)

    @property
    def angle(self) -> Radians:
        return atan2(self.axes[0, 1], self.axes[0, 0])

    def to_model(self, points: ArrayLike) -> Floats:
        return np.asarray(np.asarray(points, float) @ self.axes + self.origin)

    def to_local(self, points: ArrayLike) -> Floats:
        return np.asarray((np.asarray(points, float) - self.origin) @ self.axes.T)

    def to_frame(self, other: "Frame") -> "Frame":
        """These axes, as seen from `other`."""
        return Frame(other.to_local(self.origin), self.axes @ other.axes.T)

    def plan_to_model(self, shape: Polygon) -> Polygon:
        """A plan shape in these axes, which must have z upright, as the model sees it."""
        return shapely.transform(shape, lambda xy: xy @ self.axes[:2, :2] + self.origin[:2])

    def plan_to_local(self, shape: Polygon) -> Polygon:
        return shapely.transform(shape, lambda xy: (xy - self.origin[:2]) @ self.axes[:2, :2].T)


@dataclass(frozen=True, eq=False)
class Prism:
    """`profile`, lying in the frame's x-y plane, extruded along its z from 0 to `depth`."""

    frame: Frame
    profile: Polygon
    depth: Mm

    @property
    def volume(self) -> float:
        return float(self.profile.area * self.depth)

    def to_local(self, frame: Frame) -> "Prism":
        """The same solid, as seen from `frame`."""
        return Prism(self.frame.to_frame(frame), self.profile, self.depth)

    def corners(self) -> Floats:
        """(2, n, 3): the profile's vertices at both ends, in the model."""
        xy = shapely.get_coordinates(self.profile)
        corners = np.zeros((2, len(xy), 3))
        corners[..., :2], corners[1, :, 2] = xy, self.depth
        return self.frame.to_model(corners)

    @cached_property
    def plan(self) -> tuple[Mm, Mm, Mm, Mm]:
        """The bounds of the profile."""
        x0, y0, x1, y1 = shapely.bounds(self.profile).tolist()
        return x0, y0, x1, y1

    @cached_property
    def is_box(self) -> bool:
        x0, y0, x1, y1 = self.plan
        return bool(self.profile.area > (x1 - x0) * (y1 - y0) * (1 - 1e-9))

    def bounds(self) -> Floats:
        """(2, 3): the lowest and the highest coordinates."""
        return self._bounds.copy()

    @cached_property
    def _bounds(self) -> Floats:
        corners = self.corners().reshape(-1, 3)
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    def footprint(self) -> Polygon:
        """Its shadow in plan."""
        if abs(self.frame.axes[2, 2]) > 1 - 1e-9:
            return self.frame.plan_to_model(self.profile)
        if abs(self.frame.axes[2, 2]) > _NEARLY_LEVEL and self.depth**2 < self.profile.area / 4:
            return self.frame.plan_to_model(self.profile)
        return shapely.convex_hull(shapely.multipoints(self.corners().reshape(-1, 3)[:, :2]))

    def contains(self, points: Floats, slack: Mm = 0.01) -> Bools:
        local = self.frame.to_local(points)
        inside = (local[:, 2] >= -slack) & (local[:, 2] <= self.depth + slack)
        profile = self.profile.buffer(slack, join_style="mitre")
        inside[inside] = shapely.contains_xy(profile, local[inside, 0], local[inside, 1])
        return inside
