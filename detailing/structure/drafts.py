"""The parts while they are being found: in the building's axes, pointing at each other, and still changing."""

from dataclasses import dataclass, field
from functools import cached_property
from math import hypot
from typing import NamedTuple

import shapely
from shapely import Polygon

from detailing.structure.bodies import Body
from detailing.structure.plan import BUILDING_AXES, Axis, parts
from detailing.structure.ranges import hull, merged, without
from detailing.structure.system import Carrier, Range
from detailing.structure.tolerances import GAP, TOUCH
from detailing.units import Mm


@dataclass(eq=False, kw_only=True)
class Draft:
    kind: Carrier
    id: str
    bodies: list[Body]
    plan: Polygon
    z: Range
    axis: Axis = BUILDING_AXES
    x: Range = (0, 0)
    y: Range = (0, 0)
    """With x, where a beam or wall lies on its axis."""
    supports: list["Link"] = field(default_factory=list)
    """What it rests on."""
    holds: list["Link"] = field(default_factory=list)
    """The beams and slabs that rest on it, each with the link as it has it."""
    on_ground: bool = False
    storey: str = ""
    label: str = ""

    @property
    def cast(self) -> bool:
        return self.bodies[0].cast

    @property
    def piles(self) -> list[Body]:
        return [body for body in self.bodies if body.kind == "pile"]

    def rest_on(self, link: "Link") -> None:
        self.supports.append(link)
        if link.other:
            link.other.holds.append(Link(self, link.x, link.y, link.z, link.plan))

    def plan_at(self, level: Mm) -> Polygon:
        return self.plan


@dataclass(eq=False)
class Link:
    """Where a part meets another, on the axis of the part that holds the link."""

    other: Draft | None
    """None for the ground."""
    x: Range = (0, 0)
    y: Range = (0, 0)
    z: Range = (0, 0)
    plan: Polygon = None
    carried: bool = True
    depth: Mm = 0
    beside: bool = False
    """A wall hangs on this column or wall, which passes its foot."""
    gap: Mm = 0
    """Between a foot and its footing, where the model shows nothing."""
    lap: Mm | None = None
    """How far it lies on its support in the model, where that is too little and a bearing is assumed."""


@dataclass(eq=False)
class PieceDraft:
    body: Body
    x: Range
    outline: Polygon
    """(y, z) about the line's axis and top."""
    haunch: tuple[Range, Range] = ((0, 0), (0, 0))

    @cached_property
    def z(self) -> Range:
        return self.outline.bounds[1], self.outline.bounds[3]

    @cached_property
    def y(self) -> Range:
        return self.outline.bounds[0], self.outline.bounds[2]


@dataclass(eq=False, kw_only=True)
class LineDraft(Draft):
    pieces: list[PieceDraft]
    top: Mm
    """At x = 0."""
    slope: float
    web: Mm
    crossings: list[Link] = field(default_factory=list)

    def piece_at(self, x: Mm) -> PieceDraft:
        return next((piece for piece in self.pieces if x <= piece.x[1]), self.pieces[-1])

    def z_at(self, x: Mm) -> Range:
        bottom, top = self.piece_at(x).z
        level = self.top + self.slope * x
        return level + bottom * hypot(1, self.slope), level + top

    def z_over(self, x: Range) -> Range:
        return hull(self.z_at(at) for at in (x[0] + 1, (x[0] + x[1]) / 2, x[1] - 1))


@dataclass(eq=False)
class PanelDraft:
    body: Body
    plan: Polygon
    z: Range
    insulation: Polygon = field(default_factory=Polygon)


@dataclass(eq=False, kw_only=True)
class FieldDraft(Draft):
    areas: list[PanelDraft]
    standing: list[Link] = field(default_factory=list)

    def z_near(self, plan: Polygon) -> Range:
        """Of the slabs at that place."""
        if self.bodies[0].falls:
            return self.bodies[0].z_near(plan)
        if self._level:
            return self.z
        distances = shapely.distance([area.plan for area in self.areas], plan)
        return hull(area.z for area, d in zip(self.areas, distances, strict=True) if d <= distances.min() + TOUCH)

    def __post_init__(self) -> None:
        self._level = all(area.z == self.z for area in self.areas)


@dataclass(eq=False, kw_only=True)
class StackDraft(Draft):
    strapped: bool = False

    def body_at(self, level: Mm) -> Body:
        return next((body for body in reversed(self.bodies) if body.z[0] < level), self.bodies[0])

    def plan_at(self, level: Mm) -> Polygon:
        return self.body_at(level).plan


class WallOpening(NamedTuple):
    """A stretch in which a wall that is not designed carries nothing above the sill."""

    x: Range
    sill: Mm
    is_pier: bool = False
    """It is solid, but too small to bear."""
    has_beam: bool = False
    """A modelled lintel carries the wall over it."""


@dataclass(eq=False, kw_only=True)
class WallDraft(Draft):
    elevation: Polygon
    joint_depth: Mm = 0
    junctions: list[Link] = field(default_factory=list)
    openings: list[WallOpening] = field(default_factory=list)
    lintels: list[Range] = field(default_factory=list)
    """The openings that the user has given a lintel, which are not among the others."""

    def stretches_under(self, level: Mm) -> list[Range]:
        """Where the wall comes up to this height, and can bear there."""
        heads = [self.x]
        if shapely.get_num_coordinates(self.elevation) > 5 or self.elevation.area < self.elevation.envelope.area - 1:
            band = shapely.clip_by_rect(self.elevation, self.x[0] - 1, level - GAP - 1, self.x[1] + 1, level - 1)
            heads = merged(((part.bounds[0], part.bounds[2]) for part in parts(band)), TOUCH)
        spanned = [opening.x for opening in self.openings if opening.sill + GAP < level]
        return [x for head in heads for x in without(head, spanned, TOUCH)] if spanned else heads

    def head(self) -> Polygon:
        """The plan on which something can stand."""
        piers = without(self.x, (opening.x for opening in self.openings), TOUCH)
        return shapely.union_all([self.axis.box(x, self.y) for x in piers]) if self.openings else self.plan


def draft_of(body: Body) -> Draft:
    return Draft(kind=body.member.kind, id=body.member.id, bodies=[body], plan=body.plan, z=body.z)  # type: ignore[arg-type]


def monolithic(a: Draft, b: Draft | None) -> bool:
    return b is not None and a.cast and b.cast
