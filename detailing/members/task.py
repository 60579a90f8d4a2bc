"""What a member's design is given: its geometry, its forces and the basis of design."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Generic, TypeVar

from shapely import Polygon

from detailing.codes import ClauseValue, Concrete, DesignCode, Steel
from detailing.geometry import Prism
from detailing.model import Options
from detailing.model.site import Soil
from detailing.units import Floats, Mm, Newton


@dataclass(frozen=True)
class Basis:
    code: DesignCode
    concrete: Concrete
    steel: Steel
    exposure: str
    cover: Mm
    options: Options
    diameters: tuple[Mm, ...]
    """Those in stock, rising."""
    soil: Soil


@dataclass(frozen=True)
class Layers:
    """A beam line's place in its floor's layer plan."""

    under_slab: Mm = 0
    """The room above the cover that the slab's top bars need: the stirrups' top lies this much lower."""
    rank: int = 0
    """Lines of rank 0 have their bars outermost; those of a higher rank pass inside where they cross."""
    braced: bool = False
    """Its columns need not hold the building against sway."""
    mirrored: bool = True
    """The bars of a symmetric section lie symmetrically, even where the joints would leave more room on one side."""
    last_resorts: bool = True
    """Off for a cage round the bars in the way of many lines, since each can still get one of its own."""
    met_before: float = inf
    """The clashes that a search with other bars was left with. A layout with as many is not searched from again."""


@dataclass(frozen=True, eq=False)
class Tie:
    """A force that level bars must carry through a row of cuts. Its axes: x `along` from `origin`, y to the left."""

    title: str
    force: ClauseValue
    host: str
    origin: Floats
    along: Floats
    """(2,), both in the part's plan."""
    stations: Floats
    band: tuple[Mm, Mm]
    """The y between which bars count."""
    z: tuple[Mm, Mm]
    room: tuple[Mm, Mm] | None = None
    """The y between which bars may be added."""
    seat: Mm = 0
    """The depth of the column or wall behind the origin, where it is anchored in one."""
    reach: tuple[Mm, Mm] = (0, 0)
    """Otherwise, the x between which added bars may lie."""


@dataclass(frozen=True, eq=False)
class Seated:
    """A beam or slab that lies loose on a part, in that part's frame."""

    plan: Polygon
    z: tuple[Mm, Mm]
    force: Newton
    """The greatest design value."""


@dataclass(frozen=True)
class Knee:
    """A column's head in which its outer bars stay straight, and lap with the legs of a beam's top bars."""

    outward: tuple[float, float]
    """Away from the beam, in the part's plan."""
    force: Newton
    """The column counts on it, and the beam must bring it."""


PartT = TypeVar("PartT", covariant=True)
ForcesT = TypeVar("ForcesT", covariant=True)


@dataclass(frozen=True, eq=False)
class Task(Generic[PartT, ForcesT]):
    part: PartT
    forces: ForcesT
    basis: Basis
    """For the whole part: the weakest concrete and the largest cover of its members."""
    bases: Mapping[str, Basis]
    """By member id."""
    concrete: tuple[Prism, ...] = ()
    """The bodies, in the part's frame, of its own members and of all structural concrete that touches them."""
    layers: Layers = Layers()
    seated: tuple[Seated, ...] = ()
    """Only where it has corbels or ledges."""
    ties: tuple[Tie, ...] = ()
    knees: tuple[Knee, ...] = ()
