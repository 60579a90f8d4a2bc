"""An upright wall, straight or on an arc."""

from math import dist, radians, sin, tan
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from shapely import LineString, Polygon

from detailing.bars.notation import MeshNotation, parse_bars
from detailing.geometry import Frame, Prism
from detailing.model.base import Coordinate, Length, Point2, Size, Strict
from detailing.model.curves import SHARPEST_FACET, SMALLEST_RADIUS, bent_prisms
from detailing.model.element import Element, Kind
from detailing.model.loads import LineLoad
from detailing.model.outlines import Outline, with_holes
from detailing.units import Floats


class WallBars(Strict):
    """Bars that the engineer fixes. Meshes are for each face, or for the one mesh of a thin wall."""

    vertical: MeshNotation | None = None
    """`Ø12@150`."""
    horizontal: MeshNotation | None = None
    lintel: MeshNotation | None = None
    """At the bottom and at the top of each lintel or deep beam, both faces together: `2Ø16`."""

    @model_validator(mode="after")
    def _are_of_their_kind(self) -> Self:
        if any(not parse_bars(text)[0].spacing for text in (self.vertical, self.horizontal) if text):
            raise ValueError("write vertical and horizontal with a spacing, as in Ø12@150")
        if self.lintel and not parse_bars(self.lintel)[0].count:
            raise ValueError("write lintel with a count, as in 2Ø16")
        return self


class Pressure(Strict):
    """Earth, water or wind on a wall, positive towards its left as seen from its start."""

    name: str = ""
    action: Literal["permanent", "imposed", "wind", "water"] = "permanent"
    """`water` is as sure as a permanent load, but may be absent."""
    case: str = ""
    """Pressures of one case act together, on whichever wall. Each variable one acts alone if left out."""
    factored: bool = False
    """The values are already design values."""
    bottom_kN_m2: float = Field(ge=-5000, le=5000)
    top_kN_m2: float | None = Field(None, ge=-5000, le=5000)
    """The same as at the bottom if left out."""
    from_mm: float = Field(0, ge=0)
    """Above the wall's base."""
    to_mm: Length | None = None
    """The wall's top if left out."""
    along_mm: tuple[float, float] | None = None
    """From and to these distances from the wall's start; its whole length if left out."""


class Backfill(Strict):
    """The earth behind a wall, whose properties are in the settings' `soil`."""

    side: Literal["outside", "left", "right", "heel", "none"] = "outside"
    """`outside` is away from the basement's rooms, and `heel` where the base reaches further."""
    top_mm: Coordinate | None = None
    """Its level at the wall. If left out, the terrain's for `outside`, and else the wall's top."""
    slope_deg: float = Field(0, ge=0, lt=50)
    water_mm: Coordinate | None = None
    """The level of the water in it; the groundwater's if left out."""


class Wall(Element):
    kind: ClassVar[Kind] = "wall"

    start_mm: Point2
    """On the wall's middle plane."""
    end_mm: Point2
    curve_deg: float = Field(0, ge=-350, le=350)
    """The angle by which it turns to the left on an arc from its start to its end. Distances are along that arc."""
    thickness_mm: Size
    batter_mm: tuple[Annotated[float, Field(ge=0, le=2000)], Annotated[float, Field(ge=0, le=2000)]] = (0, 0)
    """How far its left and its right face stand out at the base. `thickness_mm` is then that at the top."""
    base_mm: Coordinate = 0
    height_mm: Length
    outline_mm: Outline | None = None
    """Its elevation, where that is no rectangle: (distance from the start, height over the base)."""
    openings_mm: tuple[Outline, ...] = ()
    lintels_mm: tuple[float, ...] = ()
    """In a wall that is not designed: a distance from its start within each opening whose lintel carries the floor."""
    pressures: tuple[Pressure, ...] = ()
    backfill: Backfill | None = None
    """In place of `pressures`."""
    bars: WallBars | None = None

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if self.length < 50:
            raise ValueError("the wall is under 50 mm long; if these are metres, write millimetres")
        if self.elevation().is_empty:
            raise ValueError("the openings leave nothing of the wall")
        if any(not one.from_mm < (one.to_mm or self.height_mm) <= self.height_mm for one in self.pressures):
            raise ValueError("a pressure needs from_mm below to_mm, both within the wall's height")
        if any(
            one.along_mm and not 0 <= one.along_mm[0] < one.along_mm[1] <= self.length + 1 for one in self.pressures
        ):
            raise ValueError("a pressure needs along_mm in rising order, and within the wall's length")
        if self.backfill and self.backfill.side != "none" and any(one.action != "wind" for one in self.pressures):
            raise ValueError("give the earth either as backfill or as pressures")
        if any(self.batter_mm) and not self.may_be_battered:
            raise ValueError("a battered wall must be a rectangle with no openings, 1500 mm long and 180 mm thick")
        for at in self.lintels_mm:
            cut = LineString([(at, 0), (at, self.height_mm)])
            if not 0 < at < self.length or self.elevation().contains(cut):
                raise ValueError(f"the wall has no opening at {at:g} mm; give lintels_mm a distance within each")
        return self

    @model_validator(mode="after")
    def _curve_fits(self) -> Self:
        if not self.curve_deg:
            return self
        if self.radius < max(SMALLEST_RADIUS, 2 * self.thickness_mm) - 1:
            raise ValueError(f"a curved wall needs a radius of {SMALLEST_RADIUS:g} mm, and of twice its thickness")
        even = (
            isinstance(load, LineLoad) and load.from_mm is load.to_mm is load.end_value_kN_m is None
            for load in self.loads
        )
        if not all(even) or any(self.batter_mm) or self.lintels_mm or any(one.along_mm for one in self.pressures):
            raise ValueError("a curved wall takes no batter or lintels, and only loads that are even along all of it")
        return self

    @property
    def length(self) -> float:
        """A facet of a curve is as long as its chord."""
        if abs(self.curve_deg) > SHARPEST_FACET + 1:
            return self.radius * radians(abs(self.curve_deg))
        return dist(self.start_mm, self.end_mm)

    @property
    def radius(self) -> float:
        return dist(self.start_mm, self.end_mm) / 2 / sin(radians(abs(self.curve_deg)) / 2)

    @property
    def centre(self) -> Floats:
        """Of its arc, in plan."""
        half = dist(self.start_mm, self.end_mm) / 2
        return self.frame().to_model([half, half / tan(radians(self.curve_deg) / 2), 0])[:2]

    def bent(self, points: Floats) -> Floats:
        """From (distance, to the left, height) to the model, round its arc."""
        (x, y), turn = self.start_mm - self.centre, radians(self.curve_deg)
        angle, radius = np.arctan2(y, x) + turn * points[:, 0] / self.length, self.radius - np.sign(turn) * points[:, 1]
        plan = self.centre + radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
        return np.column_stack([plan, points[:, 2] + self.base_mm])

    def curved_bodies(self) -> list[Prism]:
        """Its true concrete, for which `body` stands on the chord."""
        bodies = bent_prisms(self.elevation(), self.thickness_mm, self.bent)
        return [body.to_local(Frame.turned([0, 0, -self.base_mm])) for body in bodies]

    @property
    def may_be_battered(self) -> bool:
        """It has a mesh on each face, and no closed bars."""
        plain = not (self.outline_mm or self.openings_mm or self.curve_deg)
        return plain and self.length >= 1500 and self.thickness_mm >= 180

    @property
    def unit_weight(self) -> float:
        """Of its prism, which stands for the batter too unless the weight is given."""
        return super().unit_weight * (1 + sum(self.batter_mm) / 2 / self.thickness_mm * (self.weight_kN_m3 is None))

    def attached(self) -> list[Prism]:
        frame, half = self.frame(), self.thickness_mm / 2
        section = Frame(frame.origin, np.roll(frame.axes, -1, axis=0))
        corners = ((side * half, side * (half + out)) for side, out in zip((1, -1), self.batter_mm, strict=True) if out)
        return [Prism(section, Polygon([(y, 0), (toe, 0), (y, self.height_mm)]), self.length) for y, toe in corners]

    @property
    def is_pushed(self) -> bool:
        """It has horizontal loads."""
        return bool(self.pressures) or any(load.direction != "down" for load in self.loads)

    def frame(self) -> Frame:
        return Frame.along((*self.start_mm, self.base_mm), (*self.end_mm, self.base_mm))

    def elevation(self) -> Polygon:
        """The concrete as (x, z) in the wall's frame."""
        rectangle = ((0, 0), (self.length, 0), (self.length, self.height_mm), (0, self.height_mm))
        return with_holes(self.outline_mm or rectangle, self.openings_mm)

    def body(self) -> Prism:
        frame = self.frame()
        x, y, z = frame.axes
        face = Frame(frame.to_model([0, self.thickness_mm / 2, 0]), np.array([x, z, -y]))
        return Prism(face, self.elevation(), self.thickness_mm)
