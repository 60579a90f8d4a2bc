"""How a long strip footing bends and twists on its soil, beyond its motion as a rigid body."""

from math import ceil, pi

import numpy as np
import shapely

from detailing.fem.assembly import Elements
from detailing.fem.motion import Motion
from detailing.structure.system import Foundation
from detailing.thresholds import threshold
from detailing.units import Floats, Mm, MPa

_RIGID, _COMPACT = threshold("rigid_footing_length"), threshold("compact_footing")
_MOST_WAVES, _TILES_IN_A_WAVE, _TILES_ACROSS = 40, 6, 8


def half_waves(length: Mm, stiffness: float, bedding: float) -> int:
    """As many as follow a strip of this EI per mm of width closely enough; none if it is rigid."""
    elastic_length = (4 * stiffness / bedding) ** 0.25
    return min(ceil(2 * length / elastic_length) + 2, _MOST_WAVES) if length > _RIGID * elastic_length else 0


def waves_along(footing: Foundation, e: MPa, bedding: float) -> int:
    """0 for one that is on piles or not straight."""
    if footing.piles or footing.plan.area < _COMPACT * footing.plan.envelope.area:
        return 0
    length, _, h = np.diff(footing.extent, axis=0)[0].tolist()
    return half_waves(length, e * h**3 / 12, bedding)


class StripWaves:
    """Sine waves of settlement and cosine waves of tilt, each less its mean plane.

    Their soil pressures then have no resultant, so the rigid body's springs still carry all the load.
    """

    def __init__(self, footing: Foundation, first: int, waves: int, e: MPa, bedding: float) -> None:
        (x0, y0, x1, y1), h = footing.plan.bounds, footing.z[1] - footing.z[0]
        self._footing, self._start, self._axis = footing, x0, footing.plan.centroid.y
        self._k = pi * np.arange(1, waves + 1) / (x1 - x0)
        self._unknowns = first + np.arange(2 * waves)
        along, across = ((np.arange(count) + 0.5) / count for count in (_TILES_IN_A_WAVE * waves, _TILES_ACROSS))
        x, y = np.reshape(np.meshgrid(x0 + (x1 - x0) * along, y0 + (y1 - y0) * across), (2, -1))
        x, y = np.compress(shapely.contains_xy(footing.plan, x, y), [x, y], axis=1)
        shapes, plane = self._shapes(x, y)[0], _planes(x, y)[0]
        self._mean_planes = np.linalg.lstsq(plane, shapes, rcond=None)[0]
        shapes -= plane @ self._mean_planes
        width = footing.plan.area / (x1 - x0)
        thin, wide = sorted((h, width))
        bending, torsion = e * width * h**3 / 12, e / 2.4 * wide * thin**3 * (1 / 3 - 0.2 * thin / wide)
        own = np.concatenate([bending * self._k**4, torsion * self._k**2]) * (x1 - x0) / 2
        self._stiffness = np.diag(own) + bedding * footing.plan.area / len(x) * shapes.T @ shapes

    def _shapes(self, x: Floats, y: Floats) -> Floats:
        """(3, points, unknowns): the rise, and its slopes along x and y."""
        phase, off, k = np.outer(x - self._start, self._k), (y - self._axis)[:, None], self._k
        sine, cosine = np.sin(phase), np.cos(phase)
        return np.concatenate([[sine, k * cosine, 0 * sine], [off * cosine, -off * k * sine, cosine]], axis=2)

    def elements(self) -> Elements:
        return Elements(self._unknowns[None], self._stiffness[None])

    def motion(self, points: Floats) -> Motion:
        """Of points (n, 3), all in the model's axes."""
        frame = self._footing.frame
        x, y, z = frame.to_local(points).T
        rise, along, across = self._shapes(x, y) - _planes(x, y) @ self._mean_planes
        weights = np.stack([0 * rise, 0 * rise, rise, across, -along, 0 * rise], axis=1)
        underside = Motion(np.tile(self._unknowns, (len(x), 1)), weights)
        return underside.offset(np.outer(z - self._footing.z[0], [0, 0, 1])).in_model(frame.axes)


def _planes(x: Floats, y: Floats) -> Floats:
    """(3, points, 3): as the shapes, for a rigid body's rise and its two tilts."""
    one, zero = np.ones(len(x)), np.zeros(len(x))
    return np.array([[one, x, y], [zero, one, zero], [zero, zero, one]]).transpose(0, 2, 1)
