"""What the analysis hands to each part, in that part's frame, in N and mm. Shapes leave out the axis of the cases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from detailing.analysis.envelopes import Effects
from detailing.analysis.lateral.record import BuildingCheck, Lateral
from detailing.structure.system import Contact, Structure
from detailing.units import Floats, Ints, Mm, Newton


@dataclass(frozen=True, eq=False)
class BeamForces:
    """Of the beam with its share of the slab, in equilibrium with its loads and reactions."""

    x: Floats
    """(n,) rising stations over the whole line. One stands twice where a force jumps: just before, just after."""
    moment: Effects
    """(n,), sagging positive."""
    shear: Effects
    """(n,), dM/dx."""
    torsion: Effects
    """(n,), only where equilibrium needs it."""
    reactions: Effects
    """(supports,), upward positive."""
    carried: Effects
    """(crossings,): the downward force that each brings."""
    axial: Effects | None = None
    """(n,), compression positive."""
    lateral_moment: Effects | None = None
    """(n,), about z, from horizontal loads."""
    deflection: Effects | None = None
    """(n,), downward, elastic, with the movement of its supports."""


@dataclass(frozen=True, eq=False)
class SlabForces:
    nodes: Floats
    """(n, 2). A node on a support line or a change of thickness stands once for each side, as moments jump there."""
    triangles: Ints
    """(t, 3)."""
    panel: Ints
    """(t,): the panel of each triangle."""
    moments: Effects
    """(n, 3): mx, my, mxy per mm. mx is sagging positive and needs bars along x."""
    shears: Effects
    """(t, 2): vx, vy per mm."""
    deflection: Effects
    """(n,), downward, of the uncracked slab with its mean short-term modulus."""
    reactions: Effects
    """(supports, 3): the upward force V of each, then V·ex and V·ey, with e from the centroid of its plan."""
    standing: Effects
    """(standing, 3): the same for what stands on the slab, downward positive."""
    pressure: Effects
    """(t,): the downward load per area, own weight included."""
    soil: Effects | None = None
    """(n,): the soil's pressure under a slab on the ground."""
    bearing: Effects | None = None
    """(m,): the upward force that walls, columns and bearings give each of the stretches in `bearing_at`."""
    bearing_at: Floats | None = None
    """(m, 2, 2): the two ends of each, which are one point under a column."""
    firm_supports: tuple[Contact, ...] | None = None
    """From which its deflection is measured, where those are not all of its supports."""
    membrane: Effects | None = None
    """(t, 3): nx, ny, nxy per mm, tension positive. None where they are negligible."""
    sliding: Effects | None = None
    """Of a slab on the ground, as in `FoundationForces`."""


@dataclass(frozen=True, eq=False)
class LiftForces:
    actions: Effects
    """(2, 3): at the foot and at the head, N (compression positive), Mx and My.

    Mx = N·ex bends the column along x and compresses its +x face; My likewise. Equal signs at both ends mean single
    curvature. Where the lift is braced they hold the building's inclination and second order. Where it sways they are
    of first order, and its design adds both.
    """
    restraint: Floats
    """(2, 2): at the foot and the head, for bending along x and y: this column's share of the rotational stiffness of
    the cracked beams, slabs or foundation there, in Nmm per radian. 0 is a hinge."""
    leaning: tuple[float, float] = (1, 1)
    """Along x and y, where it sways: the load that it keeps upright, over its own."""


@dataclass(frozen=True, eq=False)
class ColumnForces:
    lifts: tuple[LiftForces, ...]


@dataclass(frozen=True, eq=False)
class ColumnOnWall:
    x: tuple[Mm, Mm]
    force: Effects
    """(): downward."""


@dataclass(frozen=True, eq=False)
class ShellForces:
    """Of a concrete wall, per mm and at the centres of the cells of its mesh. Empty cells have zeros."""

    x: Floats
    """(columns + 1,): the edges of the cells."""
    z: Floats
    """(rows + 1,)."""
    fill: Floats
    """(columns, rows): the share of each cell that is concrete. The forces are per mm of the whole cell."""
    membrane: Effects
    """(columns, rows, 5): n_x, n_z, n_xz, ∂n_x/∂z and ∂n_z/∂x, tension positive. A cut through a row or a column of
    centres is in exact equilibrium with the loads beyond it."""
    bending: Effects
    """(columns, rows, 5): m_x, m_z, m_xz, v_x and v_z. m_z compresses the +y face and needs upright bars;
    v_z = ∂m_z/∂z + ∂m_xz/∂x."""


@dataclass(frozen=True, eq=False)
class WallForces:
    edges: Floats
    """(n + 1,): the wall is cut into upright strips at these x."""
    head: Effects
    """(n, 2): per mm, the downward force on each strip's head and the moment that compresses its +y face."""
    foot: Effects
    """(n, 2): the same at the foot, with the wall's weight, where the seats take it."""
    columns: tuple[ColumnOnWall, ...] = ()
    """Those that stand on it. Their loads are in `head` too, but smeared over whole strips."""
    shell: ShellForces | None = None
    """None where the wall is not concrete. It has the cases of `head`, and every load, the horizontal ones too."""


@dataclass(frozen=True, eq=False)
class FoundationForces:
    points: Floats
    """(n, 2): a column is one point, a wall a row of them."""
    standing: Ints
    """(n,): the contact that each point belongs to; -1 for a load with none, such as one given on the footing."""
    actions: Effects
    """(n, 3): N downward, Mx = N·ex and My = N·ey at the footing's top, without its own weight."""
    own_weight: Effects
    """A scalar: the footing's weight."""
    horizontal: Effects | None = None
    """(2,): what pushes it along x and y. Their moment about its underside is in `actions`."""
    sliding: Effects | None = None
    """(3,): the weight on the soil, and what pushes along the model's x and y, of all that can only slide together."""


PartForces = BeamForces | SlabForces | ColumnForces | WallForces | FoundationForces


class Outcome(NamedTuple):
    """Of solving some parts, by their ids."""

    forces: Mapping[str, PartForces]
    unsolved: Mapping[str, str]
    """Why a part has no forces, or none that mean anything."""


@dataclass(frozen=True, eq=False)
class BaseReaction:
    """What a part hands to a foundation or, where none is modelled, to the ground."""

    part: str
    at: Floats
    """(3,) in the model."""
    force: Effects
    """(3,): N, Mx and My in the model's axes."""
    founded: bool


@dataclass(frozen=True, eq=False)
class StretchLoad:
    """The greatest design load on a pier or a lintel."""

    ends: Floats
    """(2, 3) in the model, at the foot of its wall."""
    force: Newton
    peak: float
    """Per mm, where that is most."""


@dataclass(frozen=True, eq=False)
class ModelShape:
    """The building's model as lines, for pictures: the columns' elements and the edges of the walls' cells."""

    unknowns: int
    lines: Floats
    """(n, 2, 3) in the model."""
    parts: tuple[str, ...]
    """The id of each line's part."""
    displacements: Mapping[str, Floats]
    """(n, 2, 3), elastic: `gravity` under all characteristic loads, and each reversible case by its name."""


@dataclass(frozen=True, eq=False)
class Forces:
    parts: Mapping[str, PartForces]
    unsolved: Mapping[str, str]
    """Why a part has no forces, by id: a mechanism, say."""
    base: tuple[BaseReaction, ...]
    applied: Newton
    """The design total with every load present, summed from the input."""
    reactions: Newton
    """The same, summed from the reactions."""
    assumptions: tuple[str, ...] = ()
    uplift: Mapping[str, str] = field(default_factory=dict)
    """Where a part lifts off a support that cannot hold it down, by id. Its forces assume that it is held."""
    hold_down: Mapping[str, Newton] = field(default_factory=dict)
    """The uplift, by id, of those parts that would tip over or carry their load quite differently if not held."""
    unchecked: Mapping[str, str] = field(default_factory=dict)
    """What decides a part's safety and is missing from its forces, by id. It gets bars, but is never `ok`."""
    notes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """What the analysis assumed for one part, by id."""
    piers: Mapping[str, Sequence[StretchLoad]] = field(default_factory=dict)
    """Of each bearing wall that is not designed, by the element's id."""
    lintels: Mapping[str, Sequence[StretchLoad]] = field(default_factory=dict)
    """The same for its stated lintels."""
    foundation_loads: Mapping[str, Newton] = field(default_factory=dict)
    """The greatest design force at the foot of each column and wall on a foundation or the ground, by its id."""
    structure: Structure = field(default_factory=Structure)
    """The one that was analysed, with what the model showed to be braced."""
    model: ModelShape | None = None
    lateral: Lateral | None = None
    """None where no floor sways, as with single members."""
    floating: tuple[BuildingCheck, ...] = ()
    at_supports: tuple[BuildingCheck, ...] = ()
    """Those that no bars can change."""
