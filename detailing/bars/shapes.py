"""One bent bar: its legs, its bends and its true centre line."""

from functools import lru_cache
from math import ceil

import numpy as np

from detailing.geometry import cross
from detailing.units import Floats, Mm, Radians

WIDE = 1000.0
"""Only a bar that follows a curved wall has a wider mandrel."""


class Shape:
    """No corner may turn by more than about 170°: a hairpin is two right angles, a mandrel plus a diameter apart."""

    def __init__(self, points: Floats, diameter: Mm, mandrels: tuple[Mm, ...]) -> None:
        self.points, self.diameter, self.mandrels = points, diameter, mandrels
        self._bends = bends = _bends(np.asarray(points[1:] - points[:-1], float).tobytes(), diameter, mandrels)
        self.directions = bends.directions
        """(legs, 3), unit vectors."""
        self.turns = bends.turns
        """(corners,): each change of direction, in radians."""
        self.radii = bends.radii
        """Of the centre line, at each corner."""
        self.setbacks = bends.setbacks
        """From each sharp corner to where its bend starts."""
        self.straights = bends.straights
        """(legs,): what remains straight of each leg. It is negative where two bends do not fit."""
        self.length = bends.length
        self.legs = bends.legs
        """Outer dimensions, as bar lists and BVBS state them: a hook is measured to the outside of its curve."""
        self.normal = bends.normal
        """Of the plane that it is bent in, so that the first bend turns left; None if it is straight or not flat."""
        self.angles = bends.angles
        """The turns of a flat bar, positive to the left; unsigned for any other."""

    def __reduce__(self) -> tuple[type["Shape"], tuple[object, ...]]:
        return Shape, (self.points, self.diameter, self.mandrels)

    @property
    def is_flat(self) -> bool:
        return len(self.points) == 2 or self.normal is not None

    def arcs(self, steps: int) -> Floats:
        """(corners, steps + 1, 3): points on each bend, evenly from its start to its end."""
        return np.asarray(self.points[1:-1, None] + _arcs(self._bends, steps))

    def chords_within(self, sagitta: Mm) -> int:
        """Into how many its wide bends must be cut, so that no chord misses its arc by more."""
        if max(self.mandrels, default=0) <= WIDE:
            return 1
        return max(ceil(float((self.turns * np.sqrt(self.radii / (8 * sagitta))).max())), 1)

    def centre_line(self, step: Radians = np.pi / 8) -> Floats:
        """(m, 3): the bent bar as a polyline, with a point at least every `step` round each bend."""
        if len(self.points) == 2:
            return self.points
        steps = max(1, ceil(max(self.turns.tolist()) / step - 1e-6))
        steps = max(steps, self.chords_within(2.0))
        return np.concatenate([self.points[:1], self.arcs(steps).reshape(-1, 3), self.points[-1:]])


class _Bends:
    """What does not depend on where a bar lies. A building has few shapes and many sets, which share these arrays."""

    @np.errstate(invalid="ignore", divide="ignore")
    def __init__(self, ways: Floats, diameter: Mm, mandrels: tuple[Mm, ...]) -> None:
        sides = np.sqrt((ways * ways).sum(axis=1))
        self.directions: Floats = ways / sides[:, None]
        self.straights: Floats = sides
        self.legs: Floats = sides
        self.turns = self.radii = self.setbacks = self.angles = np.zeros(0)
        self.length: Mm = float(sides.sum())
        self.normal: Floats | None = None
        if len(ways) > 1:
            self._bend(diameter, mandrels)
            self._find_plane(ways)
        for array in vars(self).values():
            if isinstance(array, np.ndarray):
                array.setflags(write=False)

    def _bend(self, diameter: Mm, mandrels: tuple[Mm, ...]) -> None:
        cosines = (self.directions[:-1] * self.directions[1:]).sum(axis=1)
        self.turns = self.angles = np.arccos(np.minimum(np.maximum(cosines, -1), 1))
        self.radii = (np.array(mandrels, float) + diameter) / 2
        self.setbacks = self.radii * np.tan(self.turns / 2)
        self.straights = self.straights - _to_both_legs(self.setbacks)
        self.length = float(self.straights.sum() + self.radii @ self.turns)
        outer = (self.radii + diameter / 2) * np.tan(np.minimum(self.turns, np.pi / 2) / 2)
        self.legs = self.straights + _to_both_legs(outer)

    def _find_plane(self, ways: Floats) -> None:
        normals = cross(self.directions[:-1], self.directions[1:])
        sizes = np.sqrt((normals * normals).sum(axis=1))
        first = (sizes > 1e-6).argmax()
        normal = normals[first] / sizes[first]
        if np.abs((ways @ normal).cumsum()).max() < 0.5:
            self.normal, self.angles = normal, self.turns * np.sign(normals @ normal)


@lru_cache(8192)
def _bends(ways: bytes, diameter: Mm, mandrels: tuple[Mm, ...]) -> _Bends:
    return _Bends(np.frombuffer(ways).reshape(-1, 3), diameter, mandrels)


@lru_cache(8192)
def _arcs(bends: _Bends, steps: int) -> Floats:
    """From each sharp corner."""
    before, after = bends.directions[:-1], bends.directions[1:]
    inward = after - before * np.cos(bends.turns)[:, None]
    inward /= np.maximum(np.sqrt((inward * inward).sum(axis=1)), 1e-12)[:, None]
    swept = (bends.turns[:, None] * (np.arange(steps + 1) / steps))[..., None]
    on_unit_circle = before[:, None] * np.sin(swept) + inward[:, None] * (1 - np.cos(swept))
    return np.asarray(bends.radii[:, None, None] * on_unit_circle - (before * bends.setbacks[:, None])[:, None])


def _to_both_legs(at_corners: Floats) -> Floats:
    legs = np.zeros(len(at_corners) + 1)
    legs[1:] += at_corners
    legs[:-1] += at_corners
    return legs
