"""The structural system: the parts that are analysed and designed, which need not be the elements that were modelled.

Parts of steel, masonry and timber are here too, since they bear; only those whose members are structural concrete
are designed. Each part has a frame, and all its figures are in that frame.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, Literal

import numpy as np
import shapely
from shapely import LineString, Polygon

from detailing.geometry import Frame
from detailing.model import Beam, Column, Element, Footing, Kind, Slab, Wall
from detailing.model.building import GridLine
from detailing.units import Floats, Mm, Radians

if TYPE_CHECKING:
    from detailing.structure.stairs.part import Stairway

Range = tuple[Mm, Mm]
Carrier = Literal["column", "wall", "beam", "slab", "footing", "bearing", "ground"]
"""`bearing` is a support that the user gave, `ground` one where the model ends with no foundation."""
_LAP, _HOOK = 1500.0, 400.0
"""How far laps reach into the storey above, and hooks into a support."""

NO_AREA = Polygon()


@dataclass(frozen=True, eq=False)
class Part(ABC):
    """What every kind of part tells the analysis, the pipeline and the documents."""

    kind: ClassVar[Kind]
    letter: ClassVar[str]
    """With which its label begins."""

    id: str
    label: str
    """Short, for people: B12."""
    storey: str
    frame: Frame

    @property
    @abstractmethod
    def members(self) -> tuple[Element, ...]: ...

    @property
    @abstractmethod
    def extent(self) -> Floats:
        """(2, 3) in its frame: the low and the high corner of the box that its bars can lie in."""

    @property
    @abstractmethod
    def footprint(self) -> Polygon:
        """The plan of its top, in the model's axes."""

    @property
    def top(self) -> Mm:
        """In the model's axes."""
        return float(self.frame.origin[2] + self.extent[1, 2])

    @property
    def datum(self) -> Mm:
        """The z in its own frame at which like parts are laid over each other."""
        return float(self.extent[1, 2])

    @property
    def on_ground(self) -> bool:
        """Soil carries it."""
        return False

    @property
    def rests_on(self) -> Sequence["BeamSupport | Contact | Seat"]:
        return ()

    def load_paths(self) -> Iterator[tuple[str, Floats]]:
        """For an overview of a further kind: each carrier's id, with two points on the way that load takes to it."""
        return iter(())

    def describe(self) -> str:
        """Its sizes, for `inspect`."""
        return " × ".join(f"{size:.0f}" for size in self.extent[1] - self.extent[0])

    @property
    def carriers(self) -> list[str]:
        """The ids of the parts that it hands its load to."""
        return [] if self.on_ground else [link.part for link in self.rests_on]


def _box(plans: Sequence[Polygon], z: Range) -> Floats:
    x0, y0, x1, y1 = shapely.total_bounds(plans)
    return np.array([[x0, y0, z[0]], [x1, y1, z[1]]])


@dataclass(frozen=True, eq=False)
class BeamPiece:
    """One modelled beam within a line. The pieces of a line abut, reaching through the joints between them."""

    member: Beam
    x: Range
    outline: Polygon
    """(y, z), with the depth that a slab cut away added back, and without the slab's flanges."""
    haunch: tuple[Range, Range] = ((0, 0), (0, 0))
    """What a haunch adds at the bottom and at the top, each at both ends. The outline has the mean of that."""

    @property
    def core(self) -> Polygon:
        """The outline without the haunch."""
        below, above = (sum(depths) / 2 for depths in self.haunch)
        if not (below or above):
            return self.outline
        right, bottom, left, top = self.outline.bounds
        return self.outline & shapely.box(right, round(bottom + below, 2), left, round(top - above, 2))


@dataclass(frozen=True, eq=False)
class BeamSupport:
    kind: Carrier
    part: str
    """The id of the carrying part; empty for a bearing or the ground."""
    axis: Mm
    """Where the reaction acts."""
    x: Range
    """Its two faces."""
    y: Range
    z: Range
    """The carrier's bottom and top, as far as it goes on without a break."""
    monolithic: bool
    """Cast with the beam, so bars may be anchored in it. Not so for masonry, steel, bearings and precast members."""
    fixed: bool = False
    """A bearing that the user clamped."""
    lap: Mm | None = None
    """How far the beam lies on it in the model, where that is too little and a bearing is assumed."""
    hinged: bool = False
    """A beam ends on it with a hinge, which frees even a `fixed` bearing."""


@dataclass(frozen=True, eq=False)
class Flange:
    """A slab cast with the beam, on one side of it."""

    slab: str
    """The id of the slab field."""
    x: Range
    side: Literal[1, -1]
    """The sign of y."""
    z: Range
    reach: Mm
    """From the web's face to the slab's edge, or halfway to the next web."""


@dataclass(frozen=True, eq=False)
class Crossing:
    """A beam that ends on or crosses this line, or a column or wall that stands on it."""

    kind: Carrier
    part: str
    x: Range
    z: Range
    carried: bool
    """This line carries it. If not, both rest on the same support."""


@dataclass(frozen=True, eq=False)
class BeamLine(Part):
    """Collinear beams that act as one. x runs along it, y is 0 at the middle of the web, z is 0 at its highest top."""

    kind, letter = "beam", "B"

    pieces: tuple[BeamPiece, ...]
    supports: tuple[BeamSupport, ...]
    """In order of x."""
    reach: Range
    """How far the concrete goes at both ends, the supports that are cast with it included."""
    flanges: tuple[Flange, ...] = ()
    crossings: tuple[Crossing, ...] = ()
    on_ground: bool = False
    """Soil carries it along its length."""

    @property
    def members(self) -> tuple[Element, ...]:
        return tuple({piece.member.id: piece.member for piece in self.pieces}.values())

    @property
    def extent(self) -> Floats:
        y0, z0, y1, z1 = shapely.total_bounds([piece.outline for piece in self.pieces])
        return np.array([[self.reach[0], y0, z0 - _HOOK], [self.reach[1], y1, z1]])

    @property
    def footprint(self) -> Polygon:
        return shapely.union_all([self.footprint_of(piece) for piece in self.pieces])

    @property
    def top(self) -> Mm:
        return float(self.frame.to_model([0, 0, self.pieces[0].outline.bounds[3]])[2])

    @property
    def datum(self) -> Mm:
        return 0.0

    @property
    def rests_on(self) -> Sequence[BeamSupport]:
        return self.supports

    def footprint_of(self, piece: BeamPiece) -> Polygon:
        right, _, left, _ = piece.outline.bounds
        return self.frame.plan_to_model(shapely.box(piece.x[0], right, piece.x[1], left))

    def piece_at(self, x: Mm) -> BeamPiece:
        """Or the nearest."""
        return min(self.pieces, key=lambda piece: max(piece.x[0] - x, x - piece.x[1]))


@dataclass(frozen=True, eq=False)
class SlabPanel:
    member: Slab
    plan: Polygon
    """Without overlap with the other panels, and reaching over the beams and walls that it is cast with."""
    z: Range
    insulation: Polygon = NO_AREA
    """The part of its plan that is a thermal break."""


@dataclass(frozen=True, eq=False)
class Contact:
    """Where another part meets a slab or footing, in the plan of that slab or footing."""

    kind: Carrier
    part: str
    plan: Polygon
    axis: LineString | None
    """Of a wall, beam or line bearing."""
    z: Range
    monolithic: bool
    fixed: bool = False
    carried: bool = True
    """Of what stands on a slab: the slab carries some of it. If not, its load passes straight to the part below."""
    lap: Mm | None = None
    """How far the slab lies on it in the model, where that is too little and a bearing is assumed."""


@dataclass(frozen=True, eq=False)
class SlabField(Part):
    """Slabs that are cast together, so bars run from one to the next. x is the building's own axis, z the model's."""

    kind, letter = "slab", "S"

    panels: tuple[SlabPanel, ...]
    supports: tuple[Contact, ...]
    standing: tuple[Contact, ...] = ()
    """The columns and walls on top of it."""
    on_ground: bool = False

    @property
    def members(self) -> tuple[Element, ...]:
        return tuple({panel.member.id: panel.member for panel in self.panels}.values())

    @property
    def extent(self) -> Floats:
        z = min(panel.z[0] for panel in self.panels), max(panel.z[1] for panel in self.panels)
        return _box([panel.plan for panel in self.panels], z)

    @property
    def footprint(self) -> Polygon:
        return self.frame.plan_to_model(shapely.union_all([panel.plan for panel in self.panels]))

    @property
    def top(self) -> Mm:
        return self.panels[0].z[1]

    @property
    def rests_on(self) -> Sequence[Contact]:
        return self.supports


@dataclass(frozen=True, eq=False)
class Seat:
    """What a column or wall stands on."""

    kind: Carrier
    part: str
    depth: Mm = 0
    """Of the concrete below the foot in which starters can be anchored; 0 if there is none."""
    x: Range | None = None
    """The stretch of a wall that it carries; all of it if None."""
    beside: bool = False
    """It is not under the wall, which hangs on its side."""


@dataclass(frozen=True, eq=False)
class ColumnLift:
    """A column from one floor's top to the next."""

    member: Column
    storey: str
    outline: Polygon
    """(x, y) in the stack's frame."""
    z: Range
    joint_depth: Mm
    """Of the deepest beam or slab at its head."""
    braced: tuple[bool, bool]
    """Against sway along x and along y. The analysis decides this."""
    free_length: tuple[Mm, Mm] | None = None
    """Along x and y, between the levels that hold the column that way, where either is more than this lift."""


@dataclass(frozen=True, eq=False)
class ColumnStack(Part):
    """Columns that stand on each other. x and y lie along the lowest column's sides, z is the model's."""

    kind, letter = "column", "C"

    lifts: tuple[ColumnLift, ...]
    """From the bottom up."""
    seat: Seat
    strapped: bool = False
    """It stands near the edge of its pad, and a ground beam takes that moment."""

    @property
    def members(self) -> tuple[Element, ...]:
        return tuple({lift.member.id: lift.member for lift in self.lifts}.values())

    @property
    def extent(self) -> Floats:
        return _box([lift.outline for lift in self.lifts], (self.lifts[0].z[0] - self.seat.depth, self.lifts[-1].z[1]))

    @property
    def footprint(self) -> Polygon:
        return self.frame.plan_to_model(self.lifts[-1].outline)

    @property
    def rests_on(self) -> Sequence[Seat]:
        return (self.seat,)

    @property
    def sways(self) -> bool:
        return not all(all(lift.braced) for lift in self.lifts)

    def free_stretch(self, number: int, way: int) -> tuple[int, int]:
        """The first and the last lift between the levels that hold this one along x or y."""
        first, lifts = 0, self.lifts
        while True:
            last, free = first, (lifts[first].free_length or (0.0, 0.0))[way]
            while last + 1 < len(lifts) and lifts[last + 1].z[1] - lifts[first].z[0] < free + 1:
                last += 1
            if last >= number:
                return first, last
            first = last + 1


@dataclass(frozen=True, eq=False)
class WallJunction:
    """A wall or column that meets this wall."""

    kind: Carrier
    part: str
    x: Range
    angle: Radians
    monolithic: bool


@dataclass(frozen=True, eq=False)
class WallPanel(Part):
    """A wall from one floor's top to the next. x runs along it, y is 0 in its middle plane, z is the model's."""

    kind, letter = "wall", "W"

    member: Wall
    elevation: Polygon
    """(x, z), less the openings, and up through the slab at its head if that is cast with it."""
    joint_depth: Mm
    """Of the slab or beam at its head; 0 if the head is free."""
    seats: tuple[Seat, ...]
    junctions: tuple[WallJunction, ...] = ()
    above: tuple[str, ...] = ()
    """The concrete wall panels that carry on from it in its plane."""
    braced: bool = True
    """Its head is held against sway across the wall. The analysis decides this."""
    tied: bool = False
    """The columns or walls beside it hold its head: through the fixings of a precast panel, or a ring beam."""
    void_width: Mm = 0
    """The longest stretch at its head or foot that no floor or cross wall holds; twice that if one end is free."""
    void_buckling_length: Mm = 0
    """Beside such a stretch, over all the storeys that it joins."""
    openings: tuple[Range, ...] = ()
    """Of a wall that is not designed: where nothing rests on its head, since it has air under it."""
    lintels: tuple[Range, ...] = ()
    """Where it has air under it, and bears all the same, since a lintel is stated."""

    @property
    def members(self) -> tuple[Element, ...]:
        return (self.member,)

    @property
    def extent(self) -> Floats:
        (x0, z0, x1, z1), half = self.elevation.bounds, self.member.thickness_mm / 2
        z0 -= max((seat.depth for seat in self.seats if seat.kind != "wall"), default=0)
        return np.array([[x0, -half, z0], [x1, half, z1 + _LAP * bool(self.above)]])

    @property
    def footprint(self) -> Polygon:
        (start, _, end, _), half = self.elevation.bounds, self.member.thickness_mm / 2
        return self.frame.plan_to_model(shapely.box(start, -half, end, half))

    @property
    def top(self) -> Mm:
        return float(self.elevation.bounds[3])

    @property
    def rests_on(self) -> Sequence[Seat]:
        return self.seats


@dataclass(frozen=True, eq=False)
class Pile:
    member: Column
    plan: Polygon
    z: Range

    @property
    def centre(self) -> tuple[Mm, Mm]:
        return round(self.plan.centroid.x, 1), round(self.plan.centroid.y, 1)

    @property
    def diameter(self) -> Mm:
        """Of a square pile, its side."""
        hull = self.plan.convex_hull
        return float(round(4 * hull.area / hull.length, -1))


@dataclass(frozen=True, eq=False)
class Foundation(Part):
    """A pad, a strip, a pile cap or a bare pile. x runs along its longer side from its centroid, z is the model's."""

    kind, letter = "footing", "F"

    member: Footing | Column
    plan: Polygon
    z: Range
    standing: tuple[Contact, ...]
    piles: tuple[Pile, ...] = ()
    """With any, no soil bears under it."""

    @property
    def members(self) -> tuple[Element, ...]:
        return (self.member, *(pile.member for pile in self.piles if not self.is_bare_pile))

    @property
    def is_bare_pile(self) -> bool:
        """One pile with no cap. `z` is then that of its head alone."""
        return isinstance(self.member, Column)

    @property
    def extent(self) -> Floats:
        return _box([self.plan], self.z)

    @property
    def footprint(self) -> Polygon:
        return self.frame.plan_to_model(self.plan)

    @property
    def on_ground(self) -> bool:
        return True

    @property
    def is_shared(self) -> bool:
        """More than one column or wall stands on it."""
        return sum(contact.kind in ("column", "wall") for contact in self.standing) > 1


@dataclass(frozen=True, eq=False)
class Floor:
    """What is analysed in one model: the beams and slabs at one level."""

    storey: str
    level: Mm
    frame: Frame
    beams: tuple[BeamLine, ...]
    slabs: tuple[SlabField, ...]

    @property
    def parts(self) -> tuple[BeamLine | SlabField, ...]:
        return (*self.beams, *self.slabs)


@dataclass(frozen=True, eq=False)
class Structure:
    floors: tuple[Floor, ...] = ()
    """From the top down, the order in which loads travel."""
    columns: tuple[ColumnStack, ...] = ()
    walls: tuple[WallPanel, ...] = ()
    foundations: tuple[Foundation, ...] = ()
    storeys: dict[str, str] = field(default_factory=dict)
    """The storey of each element, by id, as the geometry shows it."""
    skipped: dict[str, str] = field(default_factory=dict)
    """Why an element is in no part, by id: no path to the ground, say."""
    absorbed: dict[str, str] = field(default_factory=dict)
    """Duplicates and stubs that lie within another element's concrete: its id, by theirs."""
    assumptions: tuple[str, ...] = ()
    frame: Frame = field(default_factory=lambda: Frame.turned([0, 0, 0]))
    """The building's own axes, which turn with it."""
    stranded: frozenset[str] = frozenset()
    """Those of `skipped` that have no path to the ground."""
    grid: tuple[GridLine, ...] = ()
    stairs: tuple["Stairway", ...] = ()

    @property
    def parts(self) -> tuple[Part, ...]:
        spanning = (part for floor in self.floors for part in floor.parts)
        return (*self.foundations, *self.columns, *self.walls, *spanning, *self.stairs)
