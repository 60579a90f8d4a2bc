"""A floor as numbers alone: ribs, plates and column heads, and the joints between them.

Deflections and forces are positive downward. A moment is a force times its offset, so it has the direction of the
deflection's gradient. Nothing here names a part or a level, so that equal floors compare equal.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

import numpy as np
from shapely import LineString, Polygon

from detailing.analysis.combinations import Case
from detailing.geometry import Frame
from detailing.units import Bools, Floats, Ints, Mm

RIGID = 1e13
"""N/mm of a bearing."""
CLAMPED = 1e19
"""Nmm per radian of a fixed bearing."""
JOINED = 1e10
"""N/mm between two bodies that both move: stiff, yet far from the rounding error."""
JOINED_TURNING = 1e16
JOINED_LINE = 2e4
"""N/mm for each mm of a line, about what a web gives."""
JOINED_LINE_TURNING = 1e12
JOINED_AREA = 10.0
"""N/mm for each mm² of a slab that lies on another."""


@dataclass(frozen=True, eq=False)
class Place:
    """A body's own x and y in the plan of its floor."""

    origin: Floats = field(default_factory=lambda: np.zeros(2))
    axes: Floats = field(default_factory=lambda: np.eye(2))
    """Rows. That of x is shorter than 1 for a sloping beam."""

    @classmethod
    def of(cls, frame: Frame, floor: Frame) -> Self:
        axes = frame.axes[:2] @ floor.axes[:2].T
        return cls(floor.to_local(frame.origin)[:2].round(4) + 0.0, axes.round(12) + 0.0)

    def to_floor(self, points: Floats) -> Floats:
        return np.asarray(points @ self.axes + self.origin)

    def to_own(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) @ self.gradients)

    @property
    def gradients(self) -> Floats:
        """Turns the floor's offsets and moments into the body's own."""
        return np.asarray(self.axes.T / (self.axes**2).sum(axis=1))


class RibLoad(NamedTuple):
    """A force spread from `start` to `end`, which are equal for a point load."""

    case: Case
    start: Mm
    end: Mm
    force: float
    rise: float = 0
    """The intensity at the end less that at the start, times the length."""
    offset: Mm = 0
    """Along y."""
    couple: float = 0
    """At a point: a moment that bends, as a force times its offset along x."""

    def between(self, start: Mm, end: Mm) -> "RibLoad | None":
        """The part of it in this stretch. A point load on the stretch's end belongs to the next."""
        if self.start == self.end:
            return self if start <= self.start < end else None
        start, end, length = max(start, self.start), min(end, self.end), self.end - self.start
        if end <= start:
            return None
        share, middle = (end - start) / length, (start + end - self.start - self.end) / 2 / length
        force = (self.force + self.rise * middle) * share
        return RibLoad(self.case, start, end, force, self.rise * share**2, self.offset)


@dataclass(frozen=True, eq=False)
class Rib:
    place: Place
    edges: Floats
    """(n + 1,): its two ends, and where its stiffness changes."""
    bending: Floats
    """(n,) EI."""
    twisting: float
    """GJ."""
    supports: tuple[Mm, ...]
    """Their axes, which part the spans."""
    loads: tuple[RibLoad, ...] = ()
    marks: tuple[Mm, ...] = ()
    """Further places where forces are wanted."""
    station_step: Mm = 100
    prestress: Floats | None = None
    """Rows of x and of the sagging moment that its tendons put on it."""


class Patch(NamedTuple):
    case: Case
    panel: int
    pressure: float
    plan: Polygon | None = None
    """Within the panel; all of it if None."""


class Spots(NamedTuple):
    case: Case
    points: Floats
    forces: Floats


@dataclass(frozen=True, eq=False)
class Plate:
    """All its figures are in its own axes."""

    place: Place
    panels: tuple[Polygon, ...]
    rigidity: tuple[float, ...]
    """E h³ / 12 of each panel."""
    lines: tuple[LineString, ...]
    """The axes of the beams and walls under it."""
    posts: tuple[Polygon, ...]
    """The footprints of the columns under it."""
    size: Mm
    """Of the mesh."""
    patches: tuple[Patch, ...] = ()
    spots: tuple[Spots, ...] = ()
    standing: tuple[Polygon, ...] = ()
    """The footprints of the columns that load it."""
    bedding: float = 0
    poisson: float = 0.2


@dataclass(frozen=True, eq=False)
class ColumnHead:
    """Where a column or a footing meets the floor, as a rigid body that the building's model moves."""

    place: Place
    springs: Floats
    """(3,): against sinking, and against turning along its x and y, while the floor is solved alone."""
    eccentric: bool
    """A force beside its centre turns it."""


Body = Rib | Plate | ColumnHead


@dataclass(frozen=True, eq=False)
class Joint:
    """Springs between a body and what carries it, at points of the floor's plan."""

    body: int
    carrier: int | None
    """None for what lies outside the floor's model."""
    points: Floats
    """(n, 2)."""
    stiffness: Floats
    """(n,)."""
    turning: tuple[tuple[Floats, Floats | float], ...] = ()
    """Directions in which a slope is restrained, each with its stiffness over `stiffness`, for all points or each."""
    reach: Floats | None = None
    """(n, 2): each point stands for the line from this far before it to this far after it."""
    averaged: bool = False
    """The springs act on the mean over the points, so that the pressure is even."""
    fork: int | None = None
    """The rib, above or below, whose twist the joint holds."""
    eccentric: bool = True
    """A force beside the carrier's axis twists it."""
    lifts: Bools | None = None
    """(n,): the points that nothing holds down."""
    outside: Literal["fixed", "moves", "stands", "lies"] = "fixed"
    """What it meets with no `carrier`: a bearing or the soil; a wall that holds it and moves with the building; a
    column or masonry that stands on it; or a precast wall, which can only press on it."""


@dataclass(frozen=True, eq=False)
class Model:
    bodies: tuple[Body, ...]
    joints: tuple[Joint, ...]


class Shapes(NamedTuple):
    """How the deflection and its gradient at some points follow from a body's unknowns."""

    unknowns: Ints
    """(n, m)."""
    weights: Floats
    """(n, 3, m): of the deflection, and of its slopes along the floor's x and y."""


def summed(slots: Ints, values: Floats, count: int) -> Floats:
    """The sum of the values in each slot."""
    return np.bincount(slots.ravel(), values.ravel(), count).astype(float, copy=False)


def cells(start: Mm, end: Mm, size: Mm, breaks: tuple[Mm, ...] = ()) -> Floats:
    """The edges of cells no longer than `size`, with an edge at each break that leaves no sliver."""
    fixed = [start]
    for at in sorted(breaks):
        if fixed[-1] + 20 < at < end - 20:
            fixed.append(at)
    return subdivided(np.array([*fixed, end]), size)


def subdivided(fixed: Floats, size: Mm, multiple: int = 1) -> Floats:
    """Rising values, with each gap cut into a `multiple` of equal steps no longer than `size`."""
    counts = np.maximum(np.ceil(np.diff(fixed) / size / multiple - 1e-4), 1).astype(int) * multiple
    reached = np.concatenate([[0], np.cumsum(counts)])
    return np.interp(np.arange(reached[-1] + 1), reached, fixed)
