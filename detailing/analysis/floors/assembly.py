"""Builds the model of a group of beams and slabs that hang together, by joining each to its supports."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from detailing.analysis.beam_axes import axis_nodes, slab_around
from detailing.analysis.column_ends import node_at
from detailing.analysis.feet import JOINT_THICKNESS, Foot
from detailing.analysis.floors import model as floor_model
from detailing.analysis.floors.bodies import bedding, body_of, form, tidy, twists
from detailing.analysis.floors.groups import FloorGroup
from detailing.analysis.floors.model import Body, ColumnHead, Joint, Model, Place, Plate, cells
from detailing.analysis.hinges import is_clamped, is_rigid, why_not_fixed
from detailing.analysis.loads.given import tiles
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import is_long, lift_stiffness, modulus, slopes, span_ends
from detailing.structure.ranges import length, overlap
from detailing.structure.system import BeamLine, BeamSupport, Carrier, Contact, SlabField, WallPanel
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Mm

_AT_A_CORNER = threshold("corner_column_slab_share")
_UNDER_A_UNIT = threshold("floor_unit_bearing_stiffness")
_CELL = 400.0
_RING = 600.0
_PARALLEL, _EMBEDDED = 0.5, threshold("coupling_beam_embedment")
_HINGE_REACH = threshold("slab_hinge_beside_beam")
_DOWNSTAND = threshold("downstand_over_slab_depth")


class Rest(NamedTuple):
    """What a joint stands for."""

    part: str
    support: int | None
    """Its place among the part's supports; None for the soil, and for the axis of a sloping beam, which thrusts."""
    kind: Carrier
    carrier: str
    monolithic: bool
    foot: Foot | None = None
    """Of a column or wall that stands on the part, and is then the `carrier`."""


def along_line(start: Floats, direction: Floats, edges: Floats) -> tuple[Floats, Floats, Floats]:
    """The middles, reaches and lengths of cells on a line."""
    lengths = np.diff(edges)
    return start + np.outer(edges[:-1] + lengths / 2, direction), np.outer(lengths / 2, direction), lengths


class Head(NamedTuple):
    """The column or footing that a `ColumnHead` stands for."""

    part: str
    node: int
    """The lift at whose head it is; -1 at the foot."""
    eccentric: bool


class Assembly:
    """`model` is numbers alone; the rest says which part each of them is."""

    def __init__(self, group: FloorGroup, feet: Sequence[Foot], loaded: LoadedStructure) -> None:
        """`feet` stand on the group."""
        self.group, self.loaded, self.frame = group, loaded, group.frame
        self.numbers = {part.id: number for number, part in enumerate(group.parts)}
        self.bodies: list[Body] = [body_of(part, self.frame, loaded) for part in group.parts]
        self.heads: dict[Head, int] = {}
        self.joints: list[Joint] = []
        self.rests: list[Rest] = []
        self._beams_on: defaultdict[str, list[tuple[BeamLine, BeamSupport]]] = defaultdict(list)
        for part in group.parts:
            if isinstance(part, BeamLine):
                self._rest_beam(part)
            else:
                self._rest_slab(part)
        for foot in feet:
            self._add(Rest(foot.seat.part, None, foot.seat.kind, foot.part.id, False, foot), self._under_foot(foot))
        self.model = Model(tuple(self.bodies), tuple(self.joints))

    def pairs(self) -> Iterator[tuple[Rest, Joint]]:
        return zip(self.rests, self.joints, strict=True)

    def in_model(self, number: int) -> Floats:
        """(n, 3): where a joint meets what is outside the floor."""
        rest, joint = self.rests[number], self.joints[number]
        if rest.foot and rest.foot.reach is not None:
            return rest.foot.at
        points = joint.points @ self.frame.axes[:2, :2] + self.frame.origin[:2]
        return self.loaded.on_floor(rest.part, points)

    def _add(self, rest: Rest, joint: Joint) -> None:
        self.rests.append(rest)
        self.joints.append(joint)

    def _head(self, head: Head, place: Place, springs: Floats) -> int:
        if head not in self.heads:
            self.heads[head] = len(self.bodies)
            self.bodies.append(ColumnHead(place, springs, head.eccentric))
        return self.heads[head]

    def _carrier(self, part: BeamLine | SlabField, key: str, at: Floats, clamps: bool = True) -> int | None:
        """The body that carries a part at this point of the floor's plan; None for a wall, a bearing or the soil."""
        if footing := self.loaded.footings.get(key):
            rigid = np.array([floor_model.RIGID, floor_model.CLAMPED, floor_model.CLAMPED])
            return self._head(Head(key, -1, clamps), Place.of(footing.frame, self.frame), rigid)
        if not (stack := self.loaded.columns.get(key)):
            return self.numbers.get(key)
        level = self.loaded.on_floor(part.id, at[:1] @ self.frame.axes[:2, :2] + self.frame.origin[:2])[0, 2]
        node, place = node_at(stack, level), Place.of(stack.frame, self.frame)
        lift = stack.lifts[max(node, 0)]
        centre = place.to_floor(shapely.get_coordinates(lift.outline.centroid)[0]).round(3)
        springs = lift_stiffness(lift, self.loaded.code) * (1, 4, 4)
        return self._head(Head(key, node, lift.member.material == "concrete"), replace(place, origin=centre), springs)

    def _on_wall(self, body: int, wall: WallPanel, held: Floats | None, points: Floats, lengths: Floats) -> Joint:
        """`held` is the direction in which the wall restrains the slope."""
        member, height = wall.member, max(length(wall.elevation.bounds[1::2]), _CELL)
        give = JOINT_THICKNESS if member.is_member else height / 2
        pressing = modulus(member, self.loaded.code) * member.thickness_mm / give * lengths
        turning = () if held is None else ((held, member.thickness_mm**2 / 12),)
        return Joint(body, None, points, pressing, turning, outside="moves")

    def _across(self, wall: WallPanel) -> Floats:
        return np.asarray(Place.of(wall.frame, self.frame).axes[1])

    def _under_foot(self, foot: Foot) -> Joint:
        body, part, line = self.numbers[foot.seat.part], foot.part, self.loaded.beams.get(foot.seat.part)
        place, points = self.bodies[body].place, self.frame.to_local(foot.at)[:, :2].round(2)
        if line:
            own = place.to_own(points)
            points = place.to_floor(own * (1, twists(line, own[:, 1]))).round(2)
        if isinstance(part, WallPanel):
            assert foot.reach is not None
            turning = ((self._across(part), foot.turning),) if foot.turning else ()
            joint = Joint(body, None, points, foot.pressing, turning, (foot.reach @ self.frame.axes[:2, :2].T).round(2))
            concrete: Literal["lies", "moves"] = "lies" if part.member.precast else "moves"
            return replace(joint, outside=concrete if part.member.is_member else "stands")
        if not line:
            points = footprint_points(tidy(self.frame.plan_to_local(part.frame.plan_to_model(part.lifts[0].outline))))
        ratio = floor_model.JOINED_TURNING / floor_model.JOINED
        held = tuple((direction, ratio) for direction in np.eye(2) if foot.turning)
        stiffness = np.full(len(points), floor_model.JOINED / len(points))
        return Joint(body, None, points, stiffness, held, averaged=True, outside="stands")

    def _rest_beam(self, line: BeamLine) -> None:
        body = self.numbers[line.id]
        place = self.bodies[body].place
        for number, support in enumerate(line.supports):
            self._beams_on[support.part].append((line, support))
            if reason := why_not_fixed(line, support):
                self.loaded.notes.remark(line.id, reason)
            rest = Rest(line.id, number, support.kind, support.part, support.monolithic)
            joint = replace(self._under_beam(line, support, body, place), fork=body)
            if joint.reach is None and _is_prised(line, support):
                joint = replace(joint, lifts=np.ones(len(joint.points), bool))
            self._add(rest, joint)
        if slopes(line) and not slab_around(line):
            nodes = place.to_floor(np.outer(axis_nodes(line, bool(self.loaded.loads.horizontal[line.id])), [1, 0]))
            joint = Joint(body, None, nodes, np.full(len(nodes), floor_model.JOINED), outside="stands")
            self._add(Rest(line.id, None, "beam", line.id, False), joint)
        if line.on_ground:
            start, *_, end = self.loaded.stiffness[line.id].edges
            edges = cells(start, end, _CELL, span_ends(line))
            points, reach, lengths = along_line(place.origin, place.axes[0], edges)
            right, _, left, _ = line.pieces[0].outline.bounds
            joint = Joint(body, None, points, bedding(self.loaded) * (left - right) * lengths, reach=reach, fork=body)
            self._add(Rest(line.id, None, "ground", "", False), joint)

    def _under_beam(self, line: BeamLine, support: BeamSupport, body: int, place: Place) -> Joint:
        wall, beam = self.loaded.walls.get(support.part), self.loaded.beams.get(support.part)
        point = place.to_floor(np.array([[round(support.axis, 3), 0]]))
        within = self._carrier(line, support.part, point)
        if support.kind not in ("column", "bearing") and is_long(line, support.x):
            edges = cells(round(support.x[0], 3), round(support.x[1], 3), _CELL)
            points, reach, lengths = along_line(place.origin, place.axes[0], edges)
            if not wall:
                return Joint(body, within, points, floor_model.JOINED_LINE * lengths, reach=reach, eccentric=False)
            lifts = None if support.monolithic or line.crossings else np.ones(len(points), bool)
            held = self._across(wall) if support.monolithic else None
            return replace(self._on_wall(body, wall, held, points, lengths), reach=reach, lifts=lifts)
        rigid = is_rigid(line, support)
        along = place.axes[0] / np.hypot(*place.axes[0])
        if wall:
            return self._on_wall_end(line, support, wall, rigid, place)
        if within is None:
            clamp = ((along, floor_model.CLAMPED / floor_model.RIGID),) if support.fixed else ()
            return Joint(body, None, point, np.array([floor_model.RIGID]), clamp)
        turning = ((along, floor_model.JOINED_TURNING / floor_model.JOINED),) if rigid else ()
        ledge = beam is not None and not beam.flanges and beam.members[0].material == "concrete"
        return Joint(body, within, point, np.array([floor_model.JOINED]), turning, eccentric=rigid or ledge)

    def _on_wall_end(self, line: BeamLine, support: BeamSupport, wall: WallPanel, rigid: bool, place: Place) -> Joint:
        """In the wall's plane a beam is fixed only if it reaches in by about its depth, as a coupling beam does."""
        body, (right, bottom, left, top) = self.numbers[line.id], line.pieces[0].outline.bounds
        along = place.axes[0] / np.hypot(*place.axes[0])
        in_plane = abs(along @ self._across(wall)) < _PARALLEL
        fixed = rigid and (not in_plane or len(line.supports) == 1 or length(support.x) >= _EMBEDDED * (top - bottom))
        x = support.axis + length(support.x) * (np.array([-0.25, 0.25]) if fixed and in_plane else np.zeros(1))
        widths = np.full(len(x), (left - right + 2 * wall.member.thickness_mm) / len(x))
        joint = self._on_wall(body, wall, None, place.to_floor(np.outer(x.round(3), [1, 0])), widths)
        turning = ((along, floor_model.JOINED_TURNING / joint.stiffness.sum()),) if fixed else ()
        return replace(joint, turning=turning, averaged=True)

    def _rest_slab(self, field: SlabField) -> None:
        body = self.numbers[field.id]
        plate = self.bodies[body]
        assert isinstance(plate, Plate)
        for number, contact in enumerate(field.supports):
            under = {"line": self._under_line, "post": self._under_post, "bed": self._under_bed}[form(contact)]
            joint = under(field, contact, plate)
            if joint:
                self._add(Rest(field.id, number, contact.kind, contact.part, contact.monolithic), joint)

    def _under_line(self, field: SlabField, contact: Contact, plate: Plate) -> Joint:
        body, carrier = self.numbers[field.id], self.loaded.beams.get(contact.part)
        start, end = plate.place.to_floor(shapely.get_coordinates(contact.axis)[[0, -1]].round(2))
        run = float(np.hypot(*(end - start)))
        direction = (end - start) / run
        breaks: tuple[Mm, ...] = (plate.size / 2, run - plate.size / 2) if run > 2 * plate.size else ()
        if carrier:
            x = [(x, 0) for support in carrier.supports for x in (support.axis, *support.x)]
            faces = Place.of(carrier.frame, self.frame).to_floor(np.array(x).reshape(-1, 2))
            breaks = tuple(((faces - start) @ direction).round(2))
        points, reach, lengths = along_line(start, direction, cells(0, run, plate.size, breaks))
        lifts = self._lifts(field, contact, plate.place.to_own(points))
        if wall := self.loaded.walls.get(contact.part):
            held = self._across(wall) if contact.monolithic else None
            joint, hinged = self._on_wall(body, wall, held, points, lengths), self._beside_hinges(field, wall, points)
            turning = tuple((direction, np.where(hinged, 0.0, ratio)) for direction, ratio in joint.turning)
            return replace(joint, turning=turning, reach=reach, lifts=lifts)
        within = self._carrier(field, contact.part, points)
        across = np.array([-direction[1], direction[0]])
        clamp = ((across, floor_model.JOINED_LINE_TURNING / floor_model.JOINED_LINE),) if contact.fixed else ()
        # Bedded stiffly, a unit that lies across the joint of two beams would splice them and clamp their column.
        on_a_strip = carrier is not None and not contact.monolithic and field.panels[0].member.floor_unit
        fork = within if contact.monolithic and carrier else None
        return Joint(
            body,
            within,
            points,
            (_UNDER_A_UNIT if on_a_strip else floor_model.JOINED_LINE) * lengths,
            clamp,
            reach,
            fork=fork,
            eccentric=carrier is not None and self._is_on_a_ledge(contact, carrier, points),
            lifts=lifts,
        )

    def _beside_hinges(self, field: SlabField, wall: WallPanel, points: Floats) -> Bools:
        """Where a beam of this slab is hinged on the wall. Clamped there, the slab would take the beam's moment."""
        hinged = np.zeros(len(points), bool)
        for line, support in self._beams_on[wall.id]:
            if (
                not is_rigid(line, support)
                and not is_long(line, support.x)
                and any(f.slab == field.id for f in line.flanges)
            ):
                x, y = self.bodies[self.numbers[line.id]].place.to_own(points).T
                depth = length(line.piece_at(support.axis).outline.bounds[1::2])
                hinged |= np.hypot(x - support.axis, y).round() < _HINGE_REACH * depth
        return hinged

    def _is_on_a_ledge(self, contact: Contact, line: BeamLine, points: Floats) -> bool:
        """Beside the beam's top, where nothing keeps it from twisting the beam."""
        outline, y = line.pieces[0].outline, Place.of(line.frame, self.frame).to_own(points)[:, 1].mean()
        right, _, left, top = outline.bounds
        right, _, left, _ = outline.intersection(shapely.box(right, top - 1, left, top)).bounds
        return not contact.monolithic and not line.flanges and not right <= y <= left

    @staticmethod
    def _lifts(field: SlabField, contact: Contact, points: Floats) -> Bools | None:
        """Where the slab merely lies on a member, and no wall above holds it down. A column would only prise it."""
        if contact.monolithic or not contact.part:
            return None
        above = np.array([standing.plan for standing in field.standing if standing.kind == "wall"], object)
        return np.asarray(~shapely.dwithin(above[:, None], shapely.points(points), 100).any(axis=0))

    def _under_bed(self, field: SlabField, contact: Contact, plate: Plate) -> Joint:
        points, areas = tiles(tidy(contact.plan))
        points = plate.place.to_floor(points)
        within = self._carrier(field, contact.part, points, is_clamped(field, contact))
        return Joint(self.numbers[field.id], within, points, floor_model.JOINED_AREA * areas)

    def _under_post(self, field: SlabField, contact: Contact, plate: Plate) -> Joint | None:
        body, stack = self.numbers[field.id], self.loaded.columns.get(contact.part)
        points = plate.place.to_floor(footprint_points(tidy(contact.plan)))
        shares = np.full(len(points), 1 / len(points))
        within = self._carrier(field, contact.part, points)
        held = contact.fixed or (stack is not None and is_clamped(field, contact))
        directions = list(np.eye(2)) if held else []
        stiffness = floor_model.JOINED
        arms = self._arms(field, contact.part) if stack else []
        if arms and _is_at_a_corner(contact, plate):
            return None
        if len(arms) > 1:
            if not held or any(abs(arm @ arms[0]) < 0.9 for arm in arms):
                return None
            stiffness, directions = 1e-3, [np.array([-arms[0][1], arms[0][0]])]
        turning = tuple((direction, floor_model.JOINED_TURNING / stiffness) for direction in directions)
        lifts = self._lifts(field, contact, plate.place.to_own(points))
        joint = Joint(body, within, points, stiffness * shares, turning, averaged=True, lifts=lifts)
        return replace(joint, outside="moves") if contact.part in self.loaded.walls else joint

    def _arms(self, field: SlabField, column: str) -> list[Floats]:
        """The directions in which deep beams leave a column under this slab."""
        arms = []
        for line, support in self._beams_on[column]:
            _, bottom, _, top = line.pieces[0].outline.bounds
            along = self.bodies[self.numbers[line.id]].place.axes[0]
            for sign, x in ((-1, support.x[0] - 300), (1, support.x[1] + 300)):
                flanges = [f for f in line.flanges if f.slab == field.id and f.x[0] < x < f.x[1]]
                if any(top - bottom >= _DOWNSTAND * (f.z[1] - f.z[0]) - 1 for f in flanges):
                    arms.append(sign * along)
        return arms


def _is_prised(line: BeamLine, support: BeamSupport) -> bool:
    """It merely lies on this support and on another close by. The two would clamp it, if neither could open."""
    if support.monolithic or support.fixed or not support.part or len(line.supports) < 3 or line.members[0].held_down:
        return False
    if any(one.kind in ("column", "wall") and overlap(one.x, support.x) > 0 for one in line.crossings):
        return False
    depth = length(line.piece_at(support.axis).outline.bounds[1::2])
    return any(other is not support and overlap(other.x, support.x) > -depth / 2 for other in line.supports)


def footprint_points(plan: Polygon) -> Floats:
    """Points of equal share in a footprint, with its centroid and nearly its second moments."""
    corners = shapely.get_coordinates(
        shapely.oriented_envelope(plan) if plan.area < 0.75 * plan.envelope.area else plan.envelope
    )
    centre = shapely.get_coordinates(plan.centroid)
    if len(corners) < 5:
        return np.asarray(centre)
    return np.asarray(centre + (corners[:4] - corners[:4].mean(axis=0)) / np.sqrt(3))


def _is_at_a_corner(contact: Contact, plate: Plate) -> bool:
    """So little slab lies round the column that one deep beam brings all the load."""
    ring = contact.plan.buffer(_RING).exterior
    return bool(shapely.length(shapely.intersection(plate.panels, ring)).sum() < _AT_A_CORNER * ring.length)
