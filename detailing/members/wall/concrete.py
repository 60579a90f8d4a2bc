"""A wall's concrete: its outline, its piers and what lies round it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise
from math import sin

import numpy as np
import shapely
from shapely import Geometry, Polygon

from detailing.analysis.forces import WallForces
from detailing.bars.cover import Bodies
from detailing.members.common.surroundings import Surroundings
from detailing.members.surface.parallel_bars import chords
from detailing.members.task import Basis, Task
from detailing.members.wall.gaps import STEP, Slice
from detailing.phrases import Phrase
from detailing.plan_shapes import segments
from detailing.structure.plan import polygons
from detailing.structure.ranges import hull, length, merged, middle, overlap, within, without
from detailing.structure.system import Range, WallJunction, WallPanel
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Mm

WallTask = Task[WallPanel, WallForces]

TWO_MESHES = threshold("wall_room_for_two_meshes")
SHORTEST_MESH = threshold("wall_shortest_mesh")
SHORTEST_UPRIGHT = 100.0
JOINT = 35.0
NEAR = 1800.0


@dataclass(frozen=True, eq=False)
class WallConcrete:
    task: WallTask

    @property
    def basis(self) -> Basis:
        return self.task.basis

    @cached_property
    def t(self) -> Mm:
        return round(self.task.part.member.thickness_mm, 1)

    @cached_property
    def central(self) -> bool:
        """It is too thin for a mesh on each face."""
        return self.t - 2 * self.basis.cover < TWO_MESHES

    @property
    def faces(self) -> int:
        return 1 if self.central else 2

    @property
    def thickest(self) -> Mm:
        return self.t + sum(self.task.part.member.batter_mm)

    @property
    def face_lever(self) -> Mm:
        """A moment across the wall over this is the pull on the bars of all faces, if they are alike."""
        d = self.t / 2 - 5 if self.central else self.t - self.basis.cover - 12
        return 0.9 * d / self.faces

    @cached_property
    def x(self) -> Range:
        return round(self.task.part.elevation.bounds[0], 1), round(self.task.part.elevation.bounds[2], 1)

    @cached_property
    def z(self) -> Range:
        return round(self.task.part.elevation.bounds[1], 1), round(self.task.part.elevation.bounds[3], 1)

    @cached_property
    def origin(self) -> Floats:
        """The start of the modelled wall, at its base."""
        member = self.task.part.member
        return self.task.part.frame.to_local([*member.start_mm, member.base_mm]).round(1)

    @cached_property
    def _own_top(self) -> Mm:
        member = self.task.part.member
        return round(float(self.origin[2]) + max(z for _, z in member.outline_mm or [(0, member.height_mm)]), 1)

    @cached_property
    def solid(self) -> Bodies:
        """The concrete near the wall."""
        low, high = np.array([self.x, (-self.t / 2, self.t / 2), self.z]).T + np.array([[-NEAR], [NEAR]])
        boxes = np.array([body.bounds() for body in self.task.concrete]).reshape(-1, 2, 3)
        return Bodies(list(compress(self.task.concrete, ((boxes[:, 0] < high) & (boxes[:, 1] > low)).all(axis=1))))

    @property
    def _levels(self) -> Floats:
        return self.solid.boxes[:, :, 2]

    @cached_property
    def soffit(self) -> Mm:
        """The top of the clear height. A floor that only rests on the wall takes none of it."""
        (foot, top), depth = self.z, self.task.part.joint_depth
        cast_in = (np.abs(self._levels[:, 0] - (top - depth)) < JOINT).any()
        return round(max(top - depth, foot + 0.1 * (top - foot)), 1) if cast_in else top

    @cached_property
    def slab_depth(self) -> Mm:
        """Of the thinnest slab at its head; a beam there may lower the soffit further."""
        (_, y0, z0), (_, y1, z1) = self.solid.boxes.transpose(1, 2, 0)
        slabs = (np.abs(z1 - self.z[1]) < JOINT) & (y1 - y0 > self.t + 300) & (y0 < self.t) & (y1 > -self.t)
        return float((self.z[1] - z0[slabs]).min(initial=self.z[1] - self.soffit))

    @property
    def height(self) -> Mm:
        return self.soffit - self.z[0]

    @cached_property
    def ledges(self) -> list[Range]:
        """Where the floor at the head leaves part of the wall's thickness bare, so that bars cannot rise into it."""
        own_top = self._own_top
        if own_top > self.z[1] - 1 or not self.task.concrete:
            return []
        x = np.linspace(self.x[0] + 2, self.x[1] - 2, int(length(self.x) / 50) + 2)
        probes = np.meshgrid(
            x, [1.5 - self.t / 2, self.t / 2 - 1.5], [min(own_top + JOINT, self.z[1] - 1), self.z[1] - 1]
        )
        if self.solid.holds(np.reshape(probes, (3, -1)).T).all():
            return []
        solid = Surroundings(self.solid.prisms).solid(own_top + JOINT, max(self.z[1] - 1, own_top + JOINT + 1))
        bare = shapely.box(self.x[0], -self.t / 2 + 1.5, self.x[1], self.t / 2 - 1.5).difference(solid)
        return merged((round(part.bounds[0], 1), round(part.bounds[2], 1)) for part in polygons(bare) if part.area > 50)

    @cached_property
    def outline(self) -> Geometry:
        """The concrete that bars may lie in. Holes count as their bounding boxes."""
        elevation = shapely.set_precision(self.task.part.elevation, 0.1)
        parts = polygons(elevation)
        cuts = [Polygon(ring).envelope for part in parts for ring in part.interiors]
        cuts += [shapely.box(x0, self._own_top, x1, self.z[1] + 1) for x0, x1 in self.ledges]
        whole = elevation.difference(shapely.union_all(cuts)) if cuts else elevation
        return shapely.set_precision(whole, 0).simplify(0.2)

    @cached_property
    def columns(self) -> list[Range]:
        """Stretches that a column's cage takes up."""
        crossing = [j.x for j in self.task.part.junctions if j.kind == "column" and j.monolithic]
        z, y = (self.z[0] + self.soffit) / 2, self.t / 2 - self.basis.cover
        upright = [
            body
            for body, (bottom, top) in zip(self.solid.prisms, self._levels, strict=True)
            if bottom < z < top and abs(body.frame.axes[2, 2]) > 0.999
        ]
        found = []
        for x in within(crossing, self.x, 2 * self.basis.cover):
            probes = np.array([[middle(x), -y, z], [middle(x), 0, z], [middle(x), y, z]])
            if any(body.contains(probes).any() for body in upright):
                found.append((round(x[0], 1), round(x[1], 1)))
        return merged(found)

    def concrete_across(self, x: Mm) -> Range | None:
        """The faces of a wall or column in line with this one at x; None if it is absent or much thicker."""
        y = np.arange(-self.t, self.t + 1, 2.0)
        probes = np.column_stack([np.full(len(y), x), y, np.full(len(y), self.z[0] + min(self.height / 2, 400))])
        held = y[self.solid.holds(probes)]
        return (float(held[0]), float(held[-1])) if len(held) and np.ptp(held) <= self.t + 45 else None

    def shared_faces(self, x: Mm) -> Range:
        """The part of its thickness that a wall in line with it has too, at x."""
        y = np.linspace(-self.t / 2, self.t / 2, int(self.t / 2) + 1)
        held = y[self.solid.holds(np.column_stack([x + 0 * y, y, 0 * y + self.z[0] + min(self.height / 2, 400)]))]
        return (float(held[0]), float(held[-1])) if len(held) > len(y) / 2 else (-self.t / 2, self.t / 2)

    @cached_property
    def level_side(self) -> int:
        """The side of a central mesh that its horizontal bars lie on. The verticals can give way to the other.

        Dowels into a wall of another thickness fit only near the face that both share, so that side is taken anyway.
        """
        for junction in self.task.part.junctions:
            in_line = junction.kind == "wall" and junction.monolithic and not crosses(junction)
            if in_line and (faces := self.concrete_across(middle(junction.x))):
                near, far = abs(faces[0] + self.t / 2), abs(faces[1] - self.t / 2)
                if abs(near - far) > 4:
                    return -1 if near < far else 1
        return 1

    @cached_property
    def slices(self) -> list[Slice]:
        xs = np.unique([*shapely.get_coordinates(self.outline)[:, 0].round(1), *np.ravel(self.columns)])
        middles = (xs[:-1] + xs[1:]) / 2
        found = chords(self.outline, 1, np.column_stack([middles - 0.04, middles + 0.04]))
        return [Slice(x, heights) for x, heights in zip(pairwise(xs.tolist()), found, strict=True) if heights]

    def _is_pier(self, one: Slice) -> bool:
        return len(one.chords) == 1 and one.chords[0][0] < self.z[0] + STEP

    @cached_property
    def piers(self) -> list[Range]:
        """Where the concrete is unbroken from the foot up, and wide enough for a bar."""
        solid = merged((one.x for one in self.slices if self._is_pier(one)), 0.2)
        return [x for stretch in solid for x in without(stretch, self.columns, 2 * self.basis.cover + 40)]

    @cached_property
    def zones(self) -> list[Range]:
        """Stretches that get their own row of upright bars, between upright edges and columns."""
        breaks = [
            left.x[1]
            for left, right in pairwise(self.slices)
            if len(left.chords) != len(right.chords)
            or np.abs(np.minimum(left.chords, self.soffit) - np.minimum(right.chords, self.soffit)).max()
            > 100 + min(length(left.x), length(right.x), 200)
            or self._is_pier(left) != self._is_pier(right)
        ]
        whole = pairwise([self.slices[0].x[0], *breaks, self.slices[-1].x[1]])
        return [x for stretch in whole for x in without(stretch, self.columns, 2 * self.basis.cover + 40)]

    def concrete_beyond(self, x: Mm, way: int, z: Mm) -> Mm:
        """How far it runs on from a place, in this wall or the next."""
        steps = np.arange(25, NEAR, 25.0)
        held = self.solid.holds(np.column_stack([x + way * steps, 0 * steps, 0 * steps + z])) | (steps < 100)
        return float(steps[np.append(held[1:], False).argmin()])

    def with_cross_walls(self, x: Range) -> Range:
        """A nib, too short for a mesh, is one section with the walls that it ends at. Any other stretch is itself."""
        if self.central or length(x) >= SHORTEST_MESH:
            return x
        joints = [junction.x for junction in self.task.part.junctions if is_square_to(junction)]
        return hull([x, *(joint for joint in joints if overlap(joint, x) > -JOINT)])

    def is_square_at(self, x: Range, z: Range) -> bool:
        """Whether no sloping edge comes near this box. A hoop there would have no straight bars in its corners."""
        return self._slopes is None or not shapely.dwithin(self._slopes, shapely.box(x[0], z[0], x[1], z[1]), 150)

    @cached_property
    def _slopes(self) -> Geometry | None:
        starts, ends = segments(self.outline.boundary)
        run = np.abs(ends - starts)
        sloping = np.stack([starts, ends], axis=1)[run.min(axis=1) > 0.1 * run.max(axis=1) + 20]
        return shapely.multilinestrings(sloping) if len(sloping) else None

    def is_under_a_wall(self, x: Floats) -> Bools:
        above = np.column_stack([x, 0 * x, 0 * x + self.z[1] + 100])
        return self.solid.holds(above) if self.task.part.above else np.zeros(len(x), bool)

    def clear_height(self, pier: Range) -> Range:
        low, high = next(one for one in self.slices if one.x[1] >= middle(pier)).chords[0]
        return low, max(min(high, self.soffit), low + 1)

    def too_low_for_bars(self, x: Range) -> Mm:
        """How much of a stretch cannot hold the shortest upright bar, as at the tip of a gable."""
        edges = np.linspace(*x, 21)
        found = chords(self.outline, 1, np.column_stack([edges[:-1], edges[1:]]))
        least = 2 * self.basis.cover + SHORTEST_UPRIGHT + self.basis.options.bars.length_step_mm
        return length(x) * sum(all(length(z) < least for z in heights) for heights in found) / len(found)

    @cached_property
    def posts(self) -> list[Range]:
        """Piers so narrow, with nothing joined to them, that the rules for columns apply."""
        most = self.basis.code.columns.wall_ratio * self.t
        joined = [j.x for j in self.task.part.junctions if j.monolithic]
        return [
            pier
            for pier in self.piers
            if not self.central
            and length(pier) < min(most, self.height / 2)
            and all(overlap(pier, x) < -JOINT for x in joined)
        ]

    def tie_spacing(self, diameter: Mm) -> Mm:
        """The widest that its narrowest post allows, round vertical bars of this diameter."""
        return float(self.basis.code.columns.tie_spacing(diameter, min([self.t, *map(length, self.posts)])).value)

    def place(self, x: Range) -> Phrase:
        return Phrase("x = {start:.0f} to {end:.0f} mm", start=x[0] - self.x[0], end=x[1] - self.x[0])


def crosses(junction: WallJunction) -> bool:
    """It is a wall that meets this one at an angle, and does not carry on in line."""
    return junction.kind == "wall" and abs(sin(junction.angle)) > 0.3


def is_square_to(junction: WallJunction) -> bool:
    """It is a wall cast with this one, at about a right angle."""
    return junction.kind == "wall" and junction.monolithic and abs(sin(junction.angle)) > 0.9
