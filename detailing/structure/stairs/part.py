"""A stair as a part: plane panels that are cast together, and the members near them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import hypot
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from detailing.model import Element, Slab, Stair
from detailing.structure.system import Carrier, Part, Range, Seat
from detailing.units import Floats, Mm

_STARTERS = 800.0
"""How far bars reach into a support."""


class Line(NamedTuple):
    """In an upright section."""

    slope: float
    level: Mm
    """At x = 0."""

    def at(self, x: Mm) -> Mm:
        return self.level + self.slope * x

    def moved(self, up: Mm) -> "Line":
        """Square to itself."""
        return Line(self.slope, self.level + up * hypot(1, self.slope))

    def meets(self, other: "Line") -> Mm:
        return (other.level - self.level) / (self.slope - other.slope)


@dataclass(frozen=True, eq=False)
class StairPanel:
    """A flight, a landing, or a level end or nib of a flight."""

    member: Stair | Slab
    plan: Polygon
    z: Range
    """The soffit and the top of the waist, where their planes pass x = y = 0."""
    gradient: tuple[float, float] = (0, 0)
    """Along x and y. At least one is 0."""
    profile: Polygon | None = None
    """Its section along the fall line, with the steps."""
    nib: bool = False

    @property
    def slopes(self) -> bool:
        return any(self.gradient)

    @property
    def axis(self) -> int:
        """That of its fall line; x if it is level."""
        return int(bool(self.gradient[1]))

    @property
    def h(self) -> Mm:
        return (self.z[1] - self.z[0]) / hypot(1, *self.gradient)

    @property
    def is_flight(self) -> bool:
        return isinstance(self.member, Stair) and self.member.steps > 0

    def faces(self, axis: int, at: Mm) -> tuple[Line, Line]:
        """The soffit and the top in a section along `axis`."""
        slope, lift = self.gradient[axis], self.gradient[1 - axis] * at
        return Line(slope, self.z[0] + lift), Line(slope, self.z[1] + lift)


@dataclass(frozen=True, eq=False)
class Neighbour:
    """As much of another part as lies near the stair."""

    kind: Carrier
    part: str
    plan: Polygon
    z: Range
    cast: bool
    """Both are concrete cast in place, so bars can join them."""
    along: int | None = None
    """The axis that a wall or beam runs along."""
    infill: str = ""
    """The name of a wall that is no part of the structure. `kind` and `part` are then of what it stands on."""


@dataclass(frozen=True, eq=False)
class Stairway(Part):
    """Flights and landings that act as one. The origin is the start of the lowest flight, and x its fall line."""

    kind, letter = "stair", "T"

    panels: tuple[StairPanel, ...]
    neighbours: tuple[Neighbour, ...] = ()
    seats: tuple[Seat, ...] = ()
    """The neighbours that can carry it."""
    on_ground: bool = False

    @property
    def members(self) -> tuple[Element, ...]:
        return tuple({panel.member.id: panel.member for panel in self.panels}.values())

    @property
    def plan(self) -> Polygon:
        return shapely.union_all([panel.plan for panel in self.panels])

    @property
    def extent(self) -> Floats:
        corners = np.vstack([member.body().to_local(self.frame).bounds() for member in self.members])
        reach = np.array([_STARTERS, _STARTERS, _STARTERS / 2])
        return np.array([corners.min(axis=0) - reach, corners.max(axis=0) + reach * (1, 1, 0)]).round(1)

    @property
    def footprint(self) -> Polygon:
        return self.frame.plan_to_model(self.plan)

    @property
    def rests_on(self) -> Sequence[Seat]:
        return self.seats

    def load_paths(self) -> Iterator[tuple[str, Floats]]:
        middle = self.extent.mean(axis=0)
        for near in (near for near in self.neighbours if near.part in self.carriers):
            yield (
                near.part,
                np.array([middle, (*near.plan.representative_point().coords[0], np.clip(middle[2], *near.z))]),
            )

    def describe(self) -> str:
        flights = [member for member in self.members if isinstance(member, Stair)]
        sizes = (f"{f.steps} steps, h {f.waist_mm:g}, imposed {f.imposed_kN_m2:g} kN/m²" for f in flights)
        return "; ".join([*sizes, *(f"landing h {p.h:g}" for p in self.panels if p.member not in flights)])
