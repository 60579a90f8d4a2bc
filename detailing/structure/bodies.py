"""The elements as modelled, in the building's axes."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import dist, hypot, radians

import numpy as np
import shapely
from shapely import Polygon

from detailing.geometry import Frame
from detailing.model import Beam, Column, Element, Footing, Slab, Wall
from detailing.model.sections import Section
from detailing.plan_shapes import snapped
from detailing.structure.plan import BUILDING_AXES, Axis, Point
from detailing.structure.ranges import length, middle, neat, neat_range, shifted
from detailing.structure.system import Range
from detailing.thresholds import threshold
from detailing.units import Mm

_LEVEL = threshold("level_beam_rise")


@dataclass(eq=False)
class Body:
    member: Element
    plan: Polygon
    z: Range
    axis: Axis = BUILDING_AXES
    """Of a beam or wall: from its start, in the middle of its web. Of a floor unit: along its stated span."""
    length: Mm = 0
    web: Mm = 0
    profile: Polygon = None
    """A beam's section, about the middle of its web and its top; a wall's elevation, with the model's heights."""
    top: Mm = 0
    """Of a beam, at its start."""
    slope: float = 0
    on_ground: bool | None = None
    """Of a slab, where it is already known."""
    corbels: tuple[tuple[Polygon, Mm], ...] = ()
    """Of a column: the plan and the height of each seat."""
    rise: Point = (0, 0)
    """Of a slab with a fall, whose thickness is its `web`."""

    @property
    def kind(self) -> str:
        return "pile" if getattr(self.member, "pile", False) else self.member.kind

    @property
    def cast(self) -> bool:
        """Of concrete poured in place, and so one with what it touches."""
        return self.member.material == "concrete" and not self.member.precast

    @property
    def joins(self) -> bool:
        """It may form one part with others. What cannot be designed must not take them with it."""
        return self.cast and not self.member.cannot_design

    @property
    def falls(self) -> bool:
        """Of a slab. Its `z` then reaches from its lowest to its highest."""
        return isinstance(self.member, Slab) and self.member.falls

    def z_near(self, plan: Polygon) -> Range:
        """Of a slab, over or beside this plan."""
        if not self.falls:
            return self.z
        near = self.plan.intersection(plan)
        points = shapely.get_coordinates(shapely.shortest_line(self.plan, plan) if near.is_empty else near)
        lifts = points @ self.rise - (shapely.get_coordinates(self.plan) @ self.rise).min()
        return neat_range((self.z[0] + lifts.min(), self.z[0] + lifts.max() + self.web))

    @property
    def has_placed_steel(self) -> bool:
        """A beam whose bars or tendons the engineer has placed from its own start, so it stays as it was given."""
        beam = self.member
        placed = isinstance(beam, Beam) and bool(beam.bars.placed or beam.bars.stirrup_zones)
        return placed or bool(getattr(beam, "prestress", None))

    @property
    def volume(self) -> float:
        if self.kind == "beam":
            return float(self.profile.area * self.length)
        if self.kind == "wall":
            return float(self.profile.area * self.web)
        return float(self.plan.area * (self.web if self.falls else length(self.z)))


def body_of(element: Element, building: Frame) -> Body:
    axes = Axis.turned((float(building.origin[0]), float(building.origin[1])), building.angle)
    if isinstance(element, Beam):
        return _beam(element, axes)
    if isinstance(element, Wall):
        return _wall(element, axes)
    if isinstance(element, Column):
        own = Axis.turned(axes.locate(element.base_mm[:2]), radians(element.rotation_deg) - building.angle)
        plan = axes.to_local(element.frame().plan_to_model(_column_outline(element.section)))
        foot = element.base_mm[2]
        corbels = tuple(
            (axes.to_local(element.frame().plan_to_model(Polygon(corbel.outline_mm))), foot + corbel.top_mm)
            for corbel in element.corbels
        )
        z = neat_range((foot, foot + element.height_mm))
        return Body(element, plan, z, _squared(own, plan, element), corbels=corbels)
    assert isinstance(element, Slab | Footing)
    plan = axes.to_local(element.plan())
    z = neat_range(shifted((-element.thickness_mm, 0), element.top_mm))
    if isinstance(element, Slab) and element.falls:
        rise = building.axes[:2, :2] @ element.rise
        z = neat_range((z[0], z[1] + np.ptp(shapely.get_coordinates(plan) @ rise)))
        return Body(element, plan, z, web=element.thickness_mm, on_ground=element.on_ground, rise=tuple(rise.tolist()))
    span = getattr(element, "span_deg", None)
    axis = BUILDING_AXES if span is None else Axis.turned((0, 0), radians(span) - building.angle)
    return Body(element, plan, z, axis, on_ground=getattr(element, "on_ground", None))


def _is_oriented(upright: Column | Wall) -> bool:
    """Something is given in its own axes. If not, the way that it was drawn must not matter."""
    own = (upright.pressures or upright.lintels_mm) if isinstance(upright, Wall) else upright.stands_alone
    return bool(upright.loads or upright.bars or own)


def _squared(own: Axis, plan: Polygon, column: Column) -> Axis:
    """The column's axes, turned to the building's as far as that leaves its width along x."""
    if _is_oriented(column):
        return own
    x, y = own.extent(plan)
    if abs(length(x) - length(y)) < 1 and abs(own.direction[1]) > 1.1 * abs(own.direction[0]):
        own = Axis(own.origin, (own.direction[1], -own.direction[0]))
    return own if own.forward else own.reversed()


def _beam(beam: Beam, axes: Axis) -> Body:
    start, end = axes.locate(beam.start_mm[:2]), axes.locate(beam.end[:2])
    profile, offset, web = _about_web(beam.section)
    run, rise = dist(start, end), beam.end[2] - beam.start_mm[2]
    slope = round(rise / run, 9) if abs(rise) > _LEVEL else 0.0
    top = neat(beam.start_mm[2] + (0 if slope else rise / 2))
    along = Axis.through(start, end)
    axis = Axis(along.point(0, offset), along.direction)
    y0, bottom, y1, _ = profile.bounds
    z = top + min(0, slope * run) + bottom * hypot(1, slope), top + max(0, slope * run)
    return Body(beam, axis.box((0, run), (y0, y1)), neat_range(z), axis, run, web, profile, top, slope)


def _wall(wall: Wall, axes: Axis) -> Body:
    axis = Axis.through(axes.locate(wall.start_mm), axes.locate(wall.end_mm))
    elevation = shapely.transform(wall.elevation(), lambda xz: (xz + np.array([0, wall.base_mm])).round(2))
    if not (axis.forward or _is_oriented(wall)):
        axis = axis.reversed(wall.length)
        elevation = shapely.transform(
            elevation, lambda xz: (xz * np.array([-1, 1]) + np.array([wall.length, 0])).round(2)
        )
    elevation = elevation if elevation.is_valid else snapped(elevation)
    x0, z0, x1, z1 = elevation.bounds
    plan = axis.box((x0, x1), (-wall.thickness_mm / 2, wall.thickness_mm / 2))
    return Body(wall, plan, (z0, z1), axis, neat(wall.length), wall.thickness_mm, elevation)


@lru_cache(maxsize=256)
def _column_outline(section: Section) -> Polygon:
    return Column(id="-", section=section, height_mm=1000).outline()


@lru_cache(maxsize=256)
def _about_web(section: Section) -> tuple[Polygon, Mm, Mm]:
    """The outline about the middle of its web and its top, how far left that middle lay, and the web's width.

    The web is the tallest band between two corners.
    """
    outline = section.polygon()
    y0, _, y1, top = outline.bounds
    heights = np.unique(shapely.get_coordinates(outline)[:, 1].round(3))
    level = middle(max(pairwise(heights.tolist()), key=lambda band: band[1] - band[0]))
    left, _, right, _ = outline.intersection(shapely.linestrings([(y0, level), (y1, level)])).bounds
    corner: Point = neat((left + right) / 2), top
    return shapely.transform(outline, lambda yz: yz - corner), corner[0], neat(right - left)
