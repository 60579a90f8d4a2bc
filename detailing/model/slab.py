"""A slab of any outline, level or with a fall, or a one-way strip alone on its own supports."""

from typing import ClassVar, Self

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pydantic import Field, model_validator
from shapely import Polygon

from detailing.bars.notation import Notation, parse_bars
from detailing.geometry import Frame, Prism
from detailing.model.base import Coordinate, Length, Point2, Size, Strict
from detailing.model.element import Element, Kind
from detailing.model.loads import Use, distances
from detailing.model.nibs import NibShape
from detailing.model.outlines import Outline, with_holes
from detailing.model.supports import Bearing, PlanSupport, check_place
from detailing.phrases import Phrase
from detailing.thresholds import threshold
from detailing.units import Floats

BLOCK = Phrase("Corbels and blocks are not designed.")
FLOOR_UNIT = Phrase("Hollow-core and ribbed units are designed by their maker. A stand-in bears and weighs for it.")
_ON_THE_EDGE = 10.0
_STEEPEST_FALL, _HIGHEST_FALL = threshold("steepest_fall"), 2 * threshold("floor_step")


def is_a_fall(rise: ArrayLike, plan: Polygon) -> bool:
    """So slight a slope that the slab is a floor like any other."""
    return bool(
        0 < np.hypot(*np.asarray(rise)) <= _STEEPEST_FALL
        and np.ptp(shapely.get_coordinates(plan) @ rise) <= _HIGHEST_FALL
    )


class Strip(Strict):
    """A one-way slab that spans along x. Its loads are placed by distance; a line load at one place runs across it."""

    length_mm: Length
    width_mm: Length = 1000
    supports: tuple[Bearing, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _rests_on_its_supports(self) -> Self:
        for support in self.supports:
            check_place(support.at_mm, self.length_mm, "support", "strip")
        return self


class SlabBars(Strict):
    """Layers that the engineer fixes, such as `Ø12@150` or `Ø14/Ø16@150`. x is the building's first axis."""

    bottom_x: Notation | None = None
    bottom_y: Notation | None = None
    top_x: Notation | None = None
    top_y: Notation | None = None
    add_extras: bool = False
    """Whether extras may be laid between fixed bars. If not, a fixed layer that is too weak fails."""

    @model_validator(mode="after")
    def _are_meshes(self) -> Self:
        for text in filter(None, (self.bottom_x, self.bottom_y, self.top_x, self.top_y)):
            groups = parse_bars(text)
            if any(group.count or not group.spacing for group in groups):
                raise ValueError(f"{text!r} counts bars; give a slab's bars by their spacing alone, as in Ø12@150")
            if len({group.spacing for group in groups}) > 1:
                raise ValueError(f"the bars of {text!r} share a layer, so give them one spacing: Ø12@200 + Ø10@200")
            if any((group.spacing or 0) / len(groups) < 2 * group.diameter for group in groups):
                raise ValueError(f"the bars of {text!r} leave no room for concrete; space them wider")
        return self

    def of(self, face: int, axis: int) -> str | None:
        """`face` is 0 for the bottom and 1 for the top, `axis` 0 for x and 1 for y."""
        return ((self.bottom_x, self.bottom_y), (self.top_x, self.top_y))[face][axis]


class ThermalBreak(Strict):
    """A load-bearing connector through insulation, wherever this slab meets one that states none."""

    width_mm: float = Field(80, ge=40, le=200)
    """Of the insulation, which is taken from this slab unless the model has a gap for it."""
    stiffness_kNm_rad_m: float | None = Field(None, gt=0)
    """The connector's rotational spring per metre. If left out, it turns 0.8 % under its design moment."""


class Ledge(Strict):
    """A seat for a precast flight, which stands out of a slab's edge and is flush with its soffit."""

    start_mm: Point2
    end_mm: Point2
    """Both on the slab's edge."""
    width_mm: Size
    depth_mm: Size


class Slab(Element):
    kind: ClassVar[Kind] = "slab"

    thickness_mm: Size
    top_mm: Coordinate = 0
    outline_mm: Outline | None = None
    openings_mm: tuple[Outline, ...] = ()
    strip: Strip | None = None
    """In place of an outline."""
    supports: tuple[PlanSupport, ...] = ()
    ledges: tuple[Ledge, ...] = ()
    rise: tuple[float, float] = (0, 0)
    """Its fall of up to 6 %, per mm along x and y; `top_mm` is then its lowest. A steeper one is not designed."""
    floor_unit: bool = False
    """A hollow-core, ribbed or lattice plank that its supplier designs. It spans one way, and is left out."""
    span_deg: float | None = None
    """The direction of a floor unit's span, from the model's x; found from its shape and bearings if left out."""
    on_ground: bool | None = None
    """Whether soil carries it; found from the geometry if left out."""
    roof: bool = False
    """It carries snow, and is of use H unless a use or an imposed load is stated."""
    thermal_break: ThermalBreak | None = None
    """Of a balcony; `{}` takes the defaults. Found from a gap to the floor if left out."""
    use: Use | None = None
    imposed_kN_m2: float | None = Field(None, ge=0, le=500)
    """By use category if left out."""
    finishes_kN_m2: float | None = Field(None, ge=0, le=500)
    partitions_kN_m2: float | None = Field(None, ge=0, le=500)
    snow_kN_m2: float | None = Field(None, ge=0, le=500)
    bars: SlabBars = SlabBars()

    @model_validator(mode="after")
    def _has_a_plan(self) -> Self:
        if (self.outline_mm is None) == (self.strip is None):
            raise ValueError("give either outline_mm or strip")
        if self.span_deg is not None and not self.floor_unit:
            raise ValueError("only a floor unit spans one way; set floor_unit, or leave out span_deg")
        if any(self.rise) and self.is_designed and not (is_a_fall(self.rise, self.plan()) and self.outline_mm):
            raise ValueError(
                "a slab that slopes so much cannot be designed; give it under stairs, or state cannot_design"
            )
        if self.plan().is_empty:
            raise ValueError("the openings leave nothing of the slab")
        for support in self.supports:
            where = (
                shapely.LineString([support.at_mm, support.to_mm]) if support.to_mm else shapely.Point(support.at_mm)
            )
            if self.plan().distance(where) > support.width_mm / 2:
                x, y = support.at_mm
                raise ValueError(f"the support at ({x:g}, {y:g}) lies off the slab; place it within the outline")
        if self.strip:
            for place in distances(self.loads):
                check_place(place, self.strip.length_mm, "load", "strip")
        return self

    @model_validator(mode="after")
    def _ledges_fit(self) -> Self:
        for ledge in self.ledges:
            root = shapely.LineString([ledge.start_mm, ledge.end_mm])
            if root.length < 300 or not self.plan().boundary.buffer(_ON_THE_EDGE).contains(root):
                raise ValueError("a ledge must run along the slab's edge for 300 mm or more")
            if ledge.depth_mm >= self.thickness_mm or ledge.width_mm > 3 * ledge.depth_mm or any(self.rise):
                raise ValueError(
                    "a ledge needs a level slab that is thicker, and a width of up to three times its depth"
                )
        return self

    @property
    def unit_weight(self) -> float:
        """With its ledges, unless it is stated."""
        ledges = sum(body.volume for body in self.attached()) * (self.weight_kN_m3 is None)
        return super().unit_weight * (1 + ledges / self.volume if ledges else 1)

    def seats(self) -> list[NibShape]:
        shapes = []
        for ledge in self.ledges:
            middle, (x, y) = np.add(ledge.start_mm, ledge.end_mm) / 2, np.subtract(ledge.end_mm, ledge.start_mm)
            top, length = self.top_mm - self.thickness_mm + ledge.depth_mm, float(np.hypot(x, y))
            is_inward = shapely.contains_xy(self.plan(), *(middle + np.array([y, -x]) / length * 2 * _ON_THE_EDGE))
            frame = Frame.turned([*middle, top], np.arctan2(-x, y) + np.pi * is_inward)
            shapes.append(NibShape(frame, ledge.width_mm, length, (ledge.depth_mm, ledge.depth_mm), 0))
        return shapes

    def attached(self) -> list[Prism]:
        return [shape.body() for shape in self.seats()]

    def plan(self) -> Polygon:
        if self.strip:
            return shapely.box(0, 0, self.strip.length_mm, self.strip.width_mm)
        return with_holes(self.outline_mm or (), self.openings_mm)

    @property
    def falls(self) -> bool:
        """It is designed, with its fall. Any other slab with a `rise` is a level stand-in."""
        return any(self.rise) and self.is_designed

    def lift_at(self, points: Floats) -> Floats:
        """Above its lowest, at points in plan."""
        return np.asarray(points @ self.rise - (shapely.get_coordinates(self.plan()) @ self.rise).min())

    @property
    def centre(self) -> Floats:
        """The centroid of a slab with a fall."""
        middle = shapely.get_coordinates(self.plan().centroid)[0]
        return np.append(middle, self.top_mm - self.thickness_mm / 2 + self.lift_at(middle))

    def body(self) -> Prism:
        if self.falls:
            tilted = Frame.tilted(self.centre, self.rise)
            soffit = Frame(tilted.to_model([*-self.centre[:2], -self.thickness_mm / 2]), tilted.axes)
            return Prism(soffit, self.plan(), self.thickness_mm)
        return Prism(Frame.turned([0, 0, self.top_mm - self.thickness_mm]), self.plan(), self.thickness_mm)
