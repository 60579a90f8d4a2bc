"""The joints between the bodies: at the feet of columns and walls, where walls meet, and in the floors' planes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from detailing.analysis.building_model.bodies import Body
from detailing.analysis.building_model.columns import ColumnBody
from detailing.analysis.building_model.diaphragms import SlabBody
from detailing.analysis.building_model.footings import missing_foundations_stiffness
from detailing.analysis.building_model.walls import ShellBody, WallBody
from detailing.analysis.column_ends import node_at
from detailing.analysis.feet import JOINT_THICKNESS, Foot, floors_on
from detailing.analysis.floors.assembly import footprint_points
from detailing.analysis.floors.bodies import bedding, form
from detailing.analysis.floors.groups import FloorGroup
from detailing.analysis.floors.model import JOINED_LINE, cells
from detailing.analysis.hinges import is_clamped
from detailing.analysis.loads.earth import props_of
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import is_long, modulus
from detailing.fem.motion import TRANSLATIONS, Motion, turning
from detailing.fem.springs import Springs
from detailing.phrases import Phrase
from detailing.structure.ranges import common, length, middle
from detailing.structure.system import BeamLine, BeamSupport, Contact, SlabField, WallJunction, WallPanel
from detailing.units import Floats

_SPACING = 500.0
_AT_A_POINT, _LOOSE = 1e9, 1e-2
"""N/mm in a floor's plane; and the share of a joint's stiffness with which a loose wall is held across itself."""
_LEVEL = TRANSLATIONS[:2]


@dataclass(frozen=True, eq=False)
class Link:
    source: str
    carrier: str
    """Empty for a bearing or the ground."""
    at: Floats
    foot: Foot | None
    springs: list[tuple[slice, Floats]] = field(default_factory=list)
    """Rows and their directions."""

    def actions(self, forces: Floats) -> Floats:
        """(cases, points, 6) on the carrier, from the forces (rows, cases) of all springs."""
        count = len(self.at)
        parts = (forces[rows].T.reshape(-1, count, len(directions)) @ directions for rows, directions in self.springs)
        return sum(parts, np.zeros((forces.shape[1], count, 6)))


class Joints:
    def __init__(self, bodies: Mapping[str, Body], loaded: LoadedStructure) -> None:
        self._bodies, self._loaded = bodies, loaded
        self._bare_ground = missing_foundations_stiffness(loaded)
        self.springs, self.links = Springs(), list[Link]()
        self.contacts: list[tuple[slice, Floats]] = []
        """The upright springs of the joints that take no tension, with their stiffness."""

    def _link(self, source: str, carrier: str, at: Floats, foot: Foot | None = None) -> tuple[Link, Motion]:
        """With the gap between the two."""
        link, gap = Link(source, carrier, at, foot), self._bodies[source].motion(at)
        self.links.append(link)
        if isinstance(body := self._bodies.get(carrier), ColumnBody) and source in self._loaded.spanning:
            return link, gap.plus(body.at_joint(node_at(body.stack, at[0, 2]), at).scaled(-1))
        return link, gap if body is None else gap.plus(body.motion(at).scaled(-1))

    def _join(self, joint: tuple[Link, Motion], directions: Floats, stiffness: Floats, mean: Hashable = None) -> slice:
        link, gap = joint
        stiffness = np.broadcast_to(stiffness.reshape(len(link.at), -1), (len(link.at), len(directions)))
        link.springs.append((rows := self.springs.add(gap, directions, stiffness, mean), directions))
        return rows

    def stand(self, foot: Foot) -> None:
        """A floor's own model holds what stands on it upright, so here it only keeps that from sliding."""
        part, key = foot.part, foot.seat.part
        on_floor, seat = key in self._loaded.spanning, self._loaded.parts.get(key)
        joint, (along, across, up, *turns) = self._link(part.id, key, foot.at, foot), turning(part.frame.axes)
        cast = all(
            member.is_member and not member.precast for member in (*part.members, *(seat.members if seat else ()))
        )
        if not isinstance(part, WallPanel):
            self._join(joint, _LEVEL, foot.pressing.clip(max=_AT_A_POINT) if on_floor else foot.pressing)
            self._join(joint, turns[2][None], foot.pressing)
        else:
            sliding = JOINED_LINE / _pressing(part, self._loaded) * foot.pressing if on_floor else foot.pressing / 2.4
            # Neither soil nor a dry joint is trusted with the thrust of an arch.
            bonded = cast and seat is not None and seat.kind != "footing"
            self._join(joint, along[None], sliding, None if bonded else part.id)
            self._join(joint, across[None], sliding * (1 if cast else _LOOSE))
        if not on_floor:
            # A dry joint on a short seat is a hinge.
            short = not cast and isinstance(part, WallPanel) and part.member.is_member and len(foot.at) <= 2
            pressing = self._bearing(foot)
            rows = self._join(joint, up[None], pressing, joint[0] if short and len(part.rests_on) > 1 else None)
            if isinstance(part, WallPanel) and part.member.is_member and not cast:
                self.contacts.append((rows, pressing))
            if foot.turning:
                self._join(
                    joint, np.array(turns[: 1 if isinstance(part, WallPanel) else 2]), foot.pressing * foot.turning
                )

    def _bearing(self, foot: Foot) -> Floats:
        """The upright stiffness of each of its points."""
        if foot.seat.kind != "ground" or self._bare_ground is None:
            return foot.pressing
        if isinstance(foot.part, WallPanel):
            return (
                self._bare_ground * foot.part.member.thickness_mm * foot.pressing / _pressing(foot.part, self._loaded)
            )
        return np.array([self._bare_ground * foot.part.lifts[0].outline.area])

    def join_walls(self, walls: Iterable[WallPanel]) -> None:
        done = set[frozenset[str]]()
        for wall in (wall for wall in walls if wall.member.is_member):
            for junction in wall.junctions:
                if (junction.monolithic or wall.tied) and (pair := frozenset((wall.id, junction.part))) not in done:
                    done.add(pair)
                    self._at_junction(wall, junction)
            self._hold(wall)

    def _at_junction(self, wall: WallPanel, junction: WallJunction) -> None:
        body, other = self._bodies[wall.id], self._bodies[junction.part]
        assert isinstance(body, ShellBody) and isinstance(other, ColumnBody | WallBody)
        low, high = common(tuple(body.levels), tuple(other.levels[[0, -1]]))
        if high <= low:
            return
        edges = cells(low, high, min(_SPACING, (high - low) / 2), tuple(body.shell.z + body.levels[0]))
        z, x = (edges[:-1] + edges[1:]) / 2, np.clip(middle(junction.x), *wall.elevation.bounds[::2])
        at, solid = wall.frame.to_model(np.column_stack([x + 0 * z, 0 * z, z])), np.ones(len(z), bool)
        for shell in (shell for shell in (body, other) if isinstance(shell, ShellBody)):
            off = shell.on_concrete(at) - at
            solid &= (np.abs(off[:, 2]) < 1) & (np.hypot(*off[:, :2].T) < length(junction.x) + wall.member.thickness_mm)
        if solid.any():
            joint, directions = self._link(wall.id, junction.part, at[solid]), turning(wall.frame.axes)
            pressing = _pressing(wall, self._loaded) * np.diff(edges)[solid]
            if not junction.monolithic:
                self._join(joint, directions[1:2], _LOOSE * pressing)
            else:
                held = 4 if isinstance(other, ShellBody) else 3
                ratios = np.array([1, 1 / 2.4, 1 / 2.4, wall.member.thickness_mm**2 / 12])
                self._join(joint, directions[[0, 1, 2, 5][:held]], np.outer(pressing, ratios[:held]))

    def _hold(self, wall: WallPanel) -> None:
        """Across itself: at a head that is stated to be held, and at the slabs that prop its foot against the earth."""
        (start, _, end, top), loaded, holds = wall.elevation.bounds, self._loaded, []
        if wall.member.options.walls.head == "held" and not floors_on(wall, loaded):
            holds.append(("", top))
            if wall.member.is_pushed:
                text = Phrase("What holds its head is not in the model: check that for its horizontal loads.")
                loaded.notes.remark(wall.id, text)
        for slab in props_of(wall, loaded) if wall.member.is_pushed else ():
            if slab.id not in wall.carriers and wall.id not in (contact.part for contact in slab.supports):
                holds.append((slab.id, loaded.levels[slab.id]))
        edges = cells(start, end, _SPACING)
        x = (edges[:-1] + edges[1:]) / 2
        for key, z in holds:
            joint = self._link(wall.id, key, wall.frame.to_model(np.column_stack([x, 0 * x, z + 0 * x])))
            self._join(joint, turning(wall.frame.axes)[1:2], JOINED_LINE * np.diff(edges))

    def join_floor(self, group: FloorGroup) -> None:
        """In its plane. Given bearings hold it only where no concrete does, since they may be meant to slide."""
        concrete = any(s.kind in ("column", "wall") and self._is_member(s.part) for _, s in group.supports)
        for part in group.parts:
            body = self._bodies[part.id]
            supports: Sequence[BeamSupport | Contact] = part.supports
            for number, support in enumerate(supports):
                if self._bodies.get(support.part) is body or (concrete and not support.part):
                    continue
                if isinstance(part, BeamLine) and isinstance(support, BeamSupport):
                    self._beam_on(part, support, number)
                elif isinstance(part, SlabField) and isinstance(support, Contact):
                    self._slab_on(part, support)
            if part.on_ground:
                self._on_soil(part, body)

    def _is_member(self, key: str) -> bool:
        return self._loaded.parts[key].members[0].is_member

    def _beam_on(self, line: BeamLine, support: BeamSupport, number: int) -> None:
        long = support.kind not in ("column", "bearing") and is_long(line, support.x)
        edges = cells(*support.x, _SPACING) if long else np.full(2, support.axis)
        points = line.frame.to_model(np.outer((edges[:-1] + edges[1:]) / 2, [1, 0, 0]))[:, :2]
        stiffness = JOINED_LINE * np.diff(edges) if long else np.array([_AT_A_POINT])
        # Only the first of its bearings holds a beam lengthwise.
        slides = not support.part and number > 0
        joint = self._in_plane(line, support, points, stiffness, turning(line.frame.axes)[1:2] if slides else _LEVEL)
        if not long and (support.fixed or len(line.supports) == 1):
            self._join(joint, np.eye(6)[5:], stiffness * 1e6)

    def _slab_on(self, slab: SlabField, contact: Contact) -> None:
        if slab.on_ground and contact.kind == "column" and not is_clamped(slab, contact):
            return
        if form(contact) == "line":
            assert contact.axis is not None
            edges = cells(0, run := round(contact.axis.length, 2), min(_SPACING, run / 2))
            points = shapely.get_coordinates(contact.axis.interpolate((edges[:-1] + edges[1:]) / 2))
            stiffness = JOINED_LINE * np.diff(edges)
        else:
            points = footprint_points(contact.plan)
            points = points if form(contact) == "bed" or len(slab.supports) == 1 else points.mean(axis=0)[None]
            stiffness = np.full(len(points), _AT_A_POINT)
        self._in_plane(slab, contact, points @ slab.frame.axes[:2, :2] + slab.frame.origin[:2], stiffness, _LEVEL)

    def _in_plane(
        self,
        part: BeamLine | SlabField,
        support: BeamSupport | Contact,
        points: Floats,
        stiffness: Floats,
        directions: Floats,
    ) -> tuple[Link, Motion]:
        """What merely lies on a wall or beam slips along it, so that the two are no composite section."""
        joint = self._link(part.id, support.part, self._loaded.on_floor(part.id, points))
        carrier = self._loaded.parts.get(support.part)
        if not isinstance(carrier, WallPanel | BeamLine):
            self._join(joint, directions, stiffness)
            return joint
        along, across = turning(carrier.frame.axes)[:2] * (1, 1, 0, 0, 0, 0)
        self._join(joint, along[None], stiffness, None if support.monolithic else joint[0])
        if carrier.kind == "beam" or carrier.members[0].options.walls.head != "free":
            self._join(joint, across[None], stiffness * (1 if support.monolithic else _LOOSE))
        return joint

    def _on_soil(self, part: BeamLine | SlabField, body: Body) -> None:
        """The soil is as stiff sideways as it is downward."""
        if isinstance(part, SlabField) and isinstance(body, SlabBody):
            mesh = body.membrane.mesh
            points, areas = body.nodes(), mesh.lumped(np.ones(len(mesh.areas)))
        else:
            start, end = part.extent[:, 0]
            edges = cells(start, end, 2 * _SPACING, ((start + end) / 2,))
            points = part.frame.to_model(np.outer((edges[:-1] + edges[1:]) / 2, [1, 0, 0]))[:, :2]
            areas = np.diff(edges) * np.ptp(part.extent[:, 1])
        joint = self._link(part.id, "", self._loaded.on_floor(part.id, points))
        self._join(joint, _LEVEL, bedding(self._loaded) * areas)


def _pressing(wall: WallPanel, loaded: LoadedStructure) -> float:
    """Of a joint through the wall, for each mm of its length."""
    return modulus(wall.member, loaded.code) * wall.member.thickness_mm / JOINT_THICKNESS
