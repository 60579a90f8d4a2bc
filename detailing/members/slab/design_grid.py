"""A slab and its forces on a raster: what design and verification both start from.

Fields for the four layers have the shape (face, axis, x, y), with face 0 at the bottom and axis 0 for bars along x.
"""

from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree
from shapely import Geometry

from detailing.analysis.envelopes import Effects, Situation
from detailing.members.common.compressed_floors import second_order_factor
from detailing.members.slab.grid import Raster
from detailing.members.slab.membrane import direct_forces, layer_moments, membrane_at_nodes
from detailing.members.slab.plates import Plate, SlabTask, find_plates, shrunk, snapped
from detailing.members.slab.spans import Spans, Supports, lifting_stretches
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.members.surface.unit_width import UnitWidth, compression_depth, cracking_moment, moment_resistance
from detailing.plan_shapes import polygons, shared_area, united
from detailing.structure.system import Contact
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints, Mm

_SLIGHT_HOGGING = threshold("strip_negligible_hogging")
_AVERAGING = threshold("slab_averaging_width")
_FINE_CELL, _CELL = 100.0, 125.0
_LARGE = 150e6
RIM = threshold("slab_unchecked_rim")
_AT_FACE = threshold("slab_cell_on_support")
_BESIDE_RIB = threshold("slab_width_acting_with_beam")
_RIB_GAP = 400.0  # beams in line that are twice this apart, as at a column, count as one
_RIB_END = 1000.0  # slab bars reach this far into a beam's line where it ends within the slab


class DesignGrid:
    def __init__(self, task: SlabTask) -> None:
        self.task, self.basis, field = task, task.basis, task.part
        self.options = task.basis.options.slabs
        self.plates = find_plates(task)
        self.plan = shapely.union_all([plate.plan for plate in self.plates])
        self.is_strip = all(panel.member.strip for panel in field.panels)
        self.grid = Raster.over(self.plan, _FINE_CELL if self.is_strip or self.plan.area < _LARGE else _CELL)
        self._matrix, self.triangle = self.grid.sampling(task.forces.nodes, task.forces.triangles)
        self.inside: Bools = self.grid.inside(self.plan) & (self.triangle >= 0)
        self.panel: Ints = np.where(self.inside, task.forces.panel[self.triangle], -1)
        # A triangle may reach over a step, so the outlines decide where there is one.
        for index, panel in enumerate(field.panels if len(self.plates) > 1 else ()):
            self.panel[self.grid.inside(snapped(panel.plan)) & self.inside] = index
        self.plate_of_panel = np.zeros(len(field.panels), np.intp)
        for index, plate in enumerate(self.plates):
            self.plate_of_panel[list(plate.panels)] = index
        # A cell off the slab takes the nearest plate, since a bar's middle may fall in one.
        nearest = self.panel
        if len(self.plates) > 1 and self.inside.any():
            nearest = self.panel[tuple(ndimage.distance_transform_edt(~self.inside, return_indices=True)[1])]
        self.plate: Ints = self.plate_of_panel[nearest]
        self.z: Floats = np.array([plate.z for plate in self.plates]).T[:, self.plate]
        self.h: Floats = self.z[TOP] - self.z[BOTTOM]
        self.typical_h = float(np.median(self.h[self.inside] if self.inside.any() else self.h))
        self.typical_d = self.likely_depth(self.typical_h)
        self.strip_width: Mm = self.options.averaging_width_mm or _AVERAGING * self.typical_h
        self._moments: dict[Situation, Floats] = {}

    @cached_property
    def solid(self) -> Geometry:
        """The plan, less what the model has no concrete for."""
        return united(*(shared_area(p.plan, *p.concrete) for p in self.plates))

    @cached_property
    def overlap(self) -> Floats | float:
        """The depth that each layer gains where a slab at another level overlaps their own."""
        gain, field = np.zeros(self.z.shape), self.task.part
        for panel in field.panels if len(self.plates) > 1 else ():
            rise = np.reshape(panel.z, (2, 1, 1)) - self.z
            if (cranked := rise.prod(axis=0) > 1).any():
                cranked &= self.grid.inside(field.frame.plan_to_local(panel.member.plan()))
                gain = np.maximum(gain, cranked * np.array([rise[TOP], -rise[BOTTOM]]))
        layers = np.stack([gain, gain], axis=1)
        return np.minimum(layers, self.averaged(layers)) if gain.any() else 0.0

    @property
    def is_determinate(self) -> bool:
        return self.is_strip and sum(1 + contact.fixed for contact in self.task.part.supports) <= 2

    @cached_property
    def loading(self) -> tuple[Contact, ...]:
        return tuple(contact for contact in self.task.part.standing if contact.carried)

    @cached_property
    def lifting(self) -> tuple[Contact, ...]:
        """The stretches of the walls on the slab that it hangs from."""
        forces, field = self.task.forces, self.task.part
        if not (walls := [c for c in field.standing if c.kind == "wall" and c.monolithic and c.axis is not None]):
            return ()
        shears, load = forces.shears.total("permanent"), float(np.median(forces.pressure.total("permanent")))
        held = self.cells_of([contact.plan for contact in field.supports], 3 * self.typical_h)

        def shear_at(points: Floats) -> Floats:
            cells = self.grid.cells(points)
            on_slab = shapely.contains_xy(self.plan, *points.T) & self.inside[cells]
            return np.where(held[cells][:, None], np.nan, shears[self.triangle[cells]] * on_slab[:, None])

        return tuple(stretch for wall in walls for stretch in lifting_stretches(wall, shear_at, load))

    @cached_property
    def supports(self) -> Supports:
        """What the slab spans between. On the ground, that is what stands on it."""
        return Supports((*self.task.part.supports, *(self.loading if self.task.part.on_ground else self.lifting)))

    @cached_property
    def spans(self) -> Spans:
        moments = self.task.forces.moments.total("permanent")
        firm = self.task.forces.firm_supports
        return (Supports((*firm, *self.lifting)) if firm else self.supports).spans_at(
            self.task.forces.nodes.round(1), self.plan, lambda at: moments[self.nearest_nodes(at)]
        )

    @cached_property
    def two_faces(self) -> Bools:
        """The cells that have a mesh in each face."""
        return np.asarray(~np.array([plate.is_single for plate in self.plates])[self.plate])

    @cached_property
    def ribs(self) -> tuple[Geometry, Geometry]:
        """For each axis, the beams along it. No slab bar lies lengthwise in them."""
        return self._ribs(0), self._ribs(1)

    @cached_property
    def supported(self) -> Bools:
        return self.cells_of([contact.plan for contact in self.task.part.supports], _AT_FACE)

    @cached_property
    def counted(self) -> Bools:
        """For each layer, the cells whose moments it carries. A support cast with the slab is checked at its face."""
        deep = ndimage.minimum_filter(self._held | ~self.inside, 3, mode="constant", cval=True) & self._held
        beside = np.array([self.grid.inside(shrunk(ribs, -_BESIDE_RIB)) for ribs in self.ribs])
        return np.asarray(self.inside & ~np.array([self.supported, deep])[:, None] & ~beside)

    @cached_property
    def checked(self) -> Bools:
        rim = self.basis.cover + RIM
        core = shrunk(self.solid, rim)
        if self.is_strip:
            x0, y0, x1, y1 = self.plan.bounds
            core = shapely.box(x0 + rim, y0, x1 - rim, y1)
        return np.asarray(self.counted & self.grid.inside(core))

    def likely_depth(self, h: Mm) -> Mm:
        """The mean effective depth of a face's two layers, before the bars are known."""
        return h - self.basis.cover - 15

    def maximum_steel(self, d: Floats) -> Floats:
        """What leaves the slab ductile."""
        ratio = self.basis.code.bending.max_depth_ratio(self.basis.steel, determinate=self.is_determinate).value
        return np.asarray(ratio * d / compression_depth(1.0, self.basis))

    @cached_property
    def overloaded(self) -> Bools:
        """The cells whose moment no ductile section carries."""
        d = self.h - self.basis.cover
        return np.asarray(
            self.design_moments.max(axis=(0, 1)) > moment_resistance(self.maximum_steel(d), d, self.basis)
        )

    def unit_width(self, cells: Bools, a_s: Floats, d: Floats) -> UnitWidth:
        """At the chosen cells of a field, for which `a_s` and `d` are."""
        return UnitWidth(self.basis, np.broadcast_to(self.h, cells.shape)[cells], a_s, d)

    def cells_of(self, shapes: list[Geometry], margin: Mm = 0) -> Bools:
        if not shapes:
            return np.zeros(self.grid.shape, bool)
        return self.grid.inside(shapely.buffer(shapes, margin, quad_segs=3) if margin else np.array(shapes))

    def averaged(self, layers: Floats) -> Floats:
        """The mean of each layer across its bars, over a strip."""
        return np.asarray(self._across(layers * self.counted) * self._per_cell)

    def moments(self, situation: Situation = "ultimate") -> Floats:
        """m ± |m_xy| for each layer under its worst pattern of loads, as the mean over a strip."""
        if situation not in self._moments:
            self._moments[situation] = self._strip_moments(situation, self._node_h / 2)
        return self._moments[situation]

    @cached_property
    def membrane(self) -> Effects | None:
        """(nodes, 3)."""
        return membrane_at_nodes(self.task.forces)

    @cached_property
    def in_plane(self) -> Floats:
        """(3, face, axis, x, y): the whole slab's tension, compression and strut force, as means over a strip."""
        if self.membrane is None:
            return np.broadcast_to(0.0, (3, 2, 2, *self.grid.shape))
        fields = ((self._matrix @ nodal).T.reshape(2, *self.grid.shape) for nodal in direct_forces(self.membrane))
        return np.array([self.averaged(field) for field in fields])

    @cached_property
    def _second_order(self) -> Floats | float:
        """For each axis, from the mean compression and the longest span."""
        if self.membrane is None or self.task.part.on_ground or not len(self.spans.length):
            return 1.0
        means, span = self.in_plane[1, TOP][:, self.inside].mean(axis=1), float(self.spans.length.max())
        return np.reshape([second_order_factor(self.basis, n, self.typical_h**3 / 12, span) for n in means], (2, 1, 1))

    def shifted(self, situation: Situation = "ultimate") -> Floats:
        """The moments that decide the steel: each holds for d to either side."""
        return self._shifted(self.moments(situation))

    @cached_property
    def concrete_moments(self) -> Floats:
        """About the bars in tension, each with the membrane force of its own combination. They decide x."""
        if self.membrane is None:
            return self.design_moments
        return self._shifted(self._strip_moments("ultimate", self.basis.cover - self._node_h / 2))

    def _shifted(self, moments: Floats) -> Floats:
        d = self.typical_h - self.basis.cover - 10
        return np.stack([self.grid.widened(moments[:, axis], d, axis) for axis in (0, 1)], axis=1) * self.checked

    @cached_property
    def design_moments(self) -> Floats:
        return self.shifted()

    def shears(self, cells: Bools) -> Floats:
        """(axis, x, y): the largest shear along each axis, as the mean over the chosen cells of a strip."""
        bounds = np.array(self.task.forces.shears.envelope()).transpose(0, 2, 1)[:, :, self.triangle]
        free = np.broadcast_to(cells, bounds.shape)
        means = self._across(bounds * free) / np.maximum(self._across(free[:1].astype(float)), 1e-6)
        shears = np.abs(means).max(axis=0) * free[0]
        if (soil := self.task.forces.soil) is None:
            return np.asarray(shears)
        pressure = (self._matrix @ soil.envelope()[1]).reshape(self.grid.shape)
        return np.array([self._without_steps(shears[axis], cells, pressure, axis) for axis in (0, 1)])

    def _without_steps(self, shear: Floats, cells: Bools, pressure: Floats, axis: int) -> Floats:
        """Walls cross a raft's elements, whose shears then jump about. The true one changes by the soil's pressure.

        So it is the mean over d to either side and, where the cells end within that, the pressure on the way there.
        """
        size, place = 2 * round(self.typical_d / self.grid.step[axis]) + 1, np.indices(cells.shape)[axis]
        count, total, middle = (ndimage.uniform_filter1d(f * cells, size, axis) for f in (1.0, shear, 1.0 * place))
        away = np.abs(middle / count.clip(1e-6) - place) * self.grid.step[axis]
        return np.asarray(np.minimum(shear, total / count.clip(1e-6) + pressure.clip(0) * away))

    @cached_property
    def node_panel(self) -> Ints:
        forces = self.task.forces
        panel = np.zeros(len(forces.nodes), np.intp)
        panel[forces.triangles] = forces.panel[:, None]
        return panel

    def nearest_nodes(self, points: Floats) -> Ints:
        return np.asarray(self._node_tree.query(points)[1])

    def place(self, cell: tuple[int, ...]) -> tuple[float, float]:
        return float(self.grid.lines[0][cell[-2]]), float(self.grid.lines[1][cell[-1]])

    @cached_property
    def _held(self) -> Bools:
        return self.cells_of([c.plan for c in self.task.part.supports if c.monolithic or c.fixed])

    @cached_property
    def _node_tree(self) -> KDTree:
        return KDTree(self.task.forces.nodes)

    @cached_property
    def _per_cell(self) -> Floats:
        return np.asarray(self.counted / np.maximum(self._across(self.counted.astype(float)), 1e-6))

    def _across(self, layers: Floats) -> Floats:
        """A strip ends where the thickness changes."""
        if self.is_strip or len(self._bodies) == 1:
            return self._summed(layers)
        result = np.zeros(layers.shape)
        for (along_x, along_y), cells in self._bodies:
            result[..., along_x, along_y] += self._summed(layers[..., along_x, along_y] * cells) * cells
        return result

    def _summed(self, layers: Floats) -> Floats:
        result = np.empty(layers.shape)
        for axis in (0, 1):
            if self.is_strip and axis == 0:
                result[:, 0] = layers[:, 0].mean(axis=-1, keepdims=True)
            else:
                size = 2 * int(self.strip_width / self.grid.step[1 - axis] / 2) + 1
                ndimage.uniform_filter1d(layers[:, axis], size, -1 - axis, result[:, axis], mode="constant")
        return result

    @cached_property
    def _bodies(self) -> list[tuple[tuple[slice, ...], Bools]]:
        levels = [self._averaged_with(plate).z for plate in self.plates]
        labels = np.array([sorted(set(levels)).index(z) + 1 for z in levels])[self.plate] * self.inside
        return [(box, labels[box] == label) for label, box in enumerate(ndimage.find_objects(labels), 1) if box]

    def _averaged_with(self, plate: Plate) -> Plate:
        """A column head that is smaller than a strip is wide belongs to the strips of the slab round it."""
        boxes = shapely.bounds(polygons(plate.plan))
        if (boxes[:, 2:] - boxes[:, :2]).max(initial=0) > self.strip_width:
            return plate
        around = [other for other in self.plates if other.z[TOP] == plate.z[TOP] and other.plan.dwithin(plate.plan, 1)]
        return min(around, key=lambda other: other.h)

    @cached_property
    def _node_h(self) -> Floats:
        return np.array([panel.z[1] - panel.z[0] for panel in self.task.part.panels])[self.node_panel]

    def _strip_moments(self, situation: Situation, lever: Floats) -> Floats:
        moments, twists = self.task.forces.moments, not self.is_strip
        nodal = layer_moments(moments, self.membrane, lever, situation, twists).reshape(-1, 4)
        layers = (self._matrix @ nodal).T.reshape(4, *self.grid.shape).clip(0)
        # A peak at a node may fall between the cells' centres.
        i, j = self.grid.cells(self.task.forces.nodes.round(1))
        own = (self.panel[i, j] == self.node_panel) & (self.is_strip | ~self._held[i, j])
        np.maximum.at(layers, (np.arange(4)[:, None], i[own], j[own]), nodal[own].T)
        layers = layers.reshape(2, 2, *self.grid.shape)
        if self.is_strip:
            layers[:, 0], layers[:, 1] = layers[:, 0].max(axis=-1, keepdims=True), 0
            layers[TOP][layers[TOP] < _SLIGHT_HOGGING * cracking_moment(self.h, self.basis)] = 0
        return np.asarray(self.averaged(layers) * (self._second_order if situation == "ultimate" else 1.0))

    def _ribs(self, axis: int) -> Geometry:
        beams = np.array([snapped(c.plan) for c in self.task.part.supports if c.kind == "beam" and c.monolithic])
        boxes = shapely.bounds(beams).reshape(-1, 4)
        sides = boxes[:, 2:] - boxes[:, :2]
        square = shapely.area(beams) > 0.95 * sides.prod(axis=1)
        grow = np.roll([_RIB_GAP, 10.0], axis)
        boxes = boxes[square & (sides[:, axis] > 2 * sides[:, 1 - axis])] + np.append(-grow, grow)
        ribs = []
        for line in polygons(shapely.union_all(shapely.box(*boxes.T))):
            box = np.reshape(line.bounds, (2, 2))
            tips = np.where(np.arange(2) == axis, box, box.mean(axis=0))
            box[:, axis] += shapely.contains_xy(self.plan, *tips.T) * [1, -1] * (_RIB_GAP + _RIB_END)
            if box[0, axis] < box[1, axis]:
                ribs.append(line.intersection(shapely.box(*box.ravel())))
        return shapely.union_all(ribs)
