"""Placed reinforcement: the one model that the checks, the drawings, the lists and the IFC all read."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import pi
from typing import Literal

import numpy as np

from detailing.bars.mats import Mat
from detailing.bars.shapes import Shape
from detailing.geometry import Frame
from detailing.units import Floats, Mm, Mm2, Newton

STEEL_DENSITY = 7.85e-6  # kg/mm³

Role = Literal[
    "bottom", "top", "side", "stirrup", "hanger", "flange", "torsion", "bursting",
    "longitudinal", "tie", "starter", "vertical", "horizontal", "edge", "trimming", "punching", "integrity",
    "robustness",
    "distribution",  # across a slope, where no layer is level
    "duct",  # never in a cage: a tendon, as other members see it
]  # fmt: skip
HOOPS = ("stirrup", "hanger", "tie")
MAIN = ("bottom", "top", "longitudinal")
LAYERS = ("bottom", "top", "vertical", "horizontal")

Bar = tuple[int, int]
"""One bar of a cage: its set's index, and a row of that set's offsets."""


def bar_area(diameter: Mm) -> Mm2:
    return pi / 4 * diameter**2


@dataclass(frozen=True, eq=False)
class Freedom:
    """How far each bar of a set may be pushed aside, on its own, to clear another, and still keep its cover."""

    direction: Floats
    """(3,), a unit vector."""
    back: Mm | Floats
    forward: Mm | Floats
    """Both are not negative: one figure for the set, or one for each bar."""


@dataclass(frozen=True, eq=False)
class BarSet:
    """Equal, parallel bars."""

    host: str
    """The id of the element that it is listed under."""
    name: str
    """Unique within its part, and the same in the next run: `span 2 stirrups 1`."""
    role: Role
    diameter: Mm
    points: Floats
    """(k, 3): the centre line of a bar at offset 0, with sharp corners."""
    mandrel: Mm = 0
    """The diameter that its corners are bent round."""
    offsets: Floats = field(default_factory=lambda: np.zeros((1, 3)))
    """(n, 3): a row for each bar."""
    steel: str = "B500B"
    spacing: Mm | None = None
    """The nominal spacing, for its label."""
    layer: int = 0
    """In slabs and footings 1 to 4 from the bottom up; in beams counted from the nearer face; 0 for none."""
    given: bool = False
    """The engineer fixed it."""
    freedom: tuple[Freedom, ...] = ()
    mandrels: tuple[Mm, ...] = ()
    """One for each corner, where they differ, as in a round tie with hooks."""
    mark: int = 0
    """Set for the whole building once all bars are placed."""
    pour: str = ""
    """The id of the pour that it is delivered with, set after the mark."""
    mat: Mat | None = None
    """Of which these are wires. They then have its mark, and cannot be moved."""

    def __getstate__(self) -> dict[str, object]:
        """What is derived takes longer to send to another process than to find there."""
        state = vars(self).copy()
        state.pop("shape", None)
        state.pop("_bounds", None)
        return state

    @property
    def count(self) -> int:
        return len(self.offsets)

    @property
    def area(self) -> Mm2:
        """Of one bar."""
        return bar_area(self.diameter)

    @cached_property
    def shape(self) -> Shape:
        return Shape(self.points, self.diameter, self.mandrels or (self.mandrel,) * (len(self.points) - 2))

    @property
    def length(self) -> Mm:
        """Of one bar, along its bent centre line."""
        return self.shape.length

    @property
    def mass(self) -> float:
        """Of the whole set, in kg."""
        return self.count * self.length * self.area * STEEL_DENSITY

    def stays_across(self, way: Floats) -> bool:
        """Whether no push would take it out of the lane of a bar that runs this way."""
        return all(abs(float(freedom.direction @ way)) > 0.99 for freedom in self.freedom)

    def bounds(self) -> Floats:
        """(2, 3) round the whole set."""
        return self._bounds.copy()

    @cached_property
    def _bounds(self) -> Floats:
        low, high = self.points.min(0) + self.offsets.min(0), self.points.max(0) + self.offsets.max(0)
        return np.array([low - self.diameter / 2, high + self.diameter / 2])

    def to_model(self, frame: Frame) -> "BarSet":
        return self._turned(frame.to_model(self.points), frame.axes)

    def to_local(self, frame: Frame) -> "BarSet":
        return self._turned(frame.to_local(self.points), frame.axes.T)

    def _turned(self, points: Floats, rotation: Floats) -> "BarSet":
        freedom = tuple(Freedom(f.direction @ rotation, f.back, f.forward) for f in self.freedom)
        return replace(self, points=points, offsets=self.offsets @ rotation, freedom=freedom)


@dataclass(frozen=True, eq=False)
class PlacedTendon:
    host: str
    name: str
    points: Floats
    """(k, 3), close enough to follow its curves."""
    diameter: Mm
    """The room it takes: the duct, or the bare strand."""
    area: Mm2
    steel: str
    force: Newton
    """At the jack."""
    post_tensioned: bool
    anchor_size: Mm = 0
    strands: int = 1
    stressed: tuple[bool, bool] = (True, False)
    """Whether a jack pulls at its first and at its last point."""
    debonded: Mm = 0
    """The length of a pretensioned strand's sleeve at each end."""


@dataclass(frozen=True)
class Studs:
    """The double-headed studs of one rail, from the support outward."""

    diameter: Mm
    feet: tuple[tuple[float, ...], ...]
    """x, y and z of each one's lower end."""
    height: Mm

    @property
    def head(self) -> Mm:
        return 3 * self.diameter


@dataclass(frozen=True)
class Accessory:
    """Something to order that is no bar, such as chairs."""

    host: str
    name: str
    quantity: float
    unit: Literal["pcs", "m"]
    height: Mm = 0
    pour: str = ""
    studs: Studs | None = None

    def moved(self, move: Callable[[Floats], Floats]) -> "Accessory":
        if not self.studs:
            return self
        feet = tuple(map(tuple, move(np.array(self.studs.feet)).tolist()))
        return replace(self, studs=replace(self.studs, feet=feet))


@dataclass(frozen=True, eq=False)
class Cage:
    """All the steel of one part."""

    bars: tuple[BarSet, ...]
    tendons: tuple[PlacedTendon, ...] = ()
    accessories: tuple[Accessory, ...] = ()

    def to_model(self, frame: Frame) -> "Cage":
        tendons = tuple(replace(t, points=frame.to_model(t.points)) for t in self.tendons)
        items = tuple(item.moved(frame.to_model) for item in self.accessories)
        return Cage(tuple(bars.to_model(frame) for bars in self.bars), tendons, items)

    def to_local(self, frame: Frame) -> "Cage":
        tendons = tuple(replace(t, points=frame.to_local(t.points)) for t in self.tendons)
        items = tuple(item.moved(frame.to_local) for item in self.accessories)
        return Cage(tuple(bars.to_local(frame) for bars in self.bars), tendons, items)
