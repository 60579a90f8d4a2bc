"""A slab's concrete and supports on a raster, and the cells at which each layer is checked.

Fields for the four layers have the shape (face, axis, x, y), with face 0 at the bottom and axis 0 for bars along x.
"""

from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import KDTree
from shapely import Geometry

from detailing.members.slab.grid import Raster
from detailing.members.slab.plates import SlabTask, find_plates, shrunk, snapped
from detailing.members.slab.spans import Spans, Supports, lifting_stretches
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.plan_shapes import polygons, shared_area, united
from detailing.structure.system import Contact
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints, Mm

_FINE_CELL, _CELL = 100.0, 125.0
_LARGE = 150e6
RIM = threshold("slab_unchecked_rim")
_AT_FACE = threshold("slab_cell_on_support")
_BESIDE_RIB = threshold("slab_width_acting_with_beam")
_RIB_GAP = 400.0  # beams in line that are twice this apart, as at a column, count as one
_RIB_END = 1000.0  # slab bars reach this far into a beam's line where it ends within the slab


class SlabRaster:
    def __init__(self, task: SlabTask) -> None:
        self.task, self.basis, field = task, task.basis, task.part
        self.options = task.basis.options.slabs
        self.plates = find_plates(task)
        self.plan = shapely.union_all([plate.plan for plate in self.plates])
        self.is_strip = all(panel.member.strip for panel in field.panels)
        self.grid = Raster.over(self.plan, _FINE_CELL if self.is_strip or self.plan.area < _LARGE else _CELL)
        self.sampling, self.triangle = self.grid.sampling(task.forces.nodes, task.forces.triangles)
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

    @cached_property
    def solid(self) -> Geometry:
        """The plan, less what the model has no concrete for."""
        return united(*(shared_area(p.plan, *p.concrete) for p in self.plates))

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
        deep = ndimage.minimum_filter(self.held | ~self.inside, 3, mode="constant", cval=True) & self.held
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

    @cached_property
    def nearest_checked(self) -> Ints:
        """(2, face, axis, x, y): the nearest cell at which each layer is checked, and so has its steel."""
        layers = ~self.checked.reshape(4, *self.grid.shape)
        nearest = [ndimage.distance_transform_edt(one, return_distances=False, return_indices=True) for one in layers]
        return np.stack(nearest, axis=1).clip(0).reshape(2, *self.checked.shape)

    @cached_property
    def datum(self) -> tuple[Mm, Mm]:
        """Along x and y, the axis of a support from which most others lie a multiple of 50 mm."""
        contacts = (*self.task.part.supports, *self.task.part.standing)
        boxes = shapely.bounds([c.axis or c.plan.centroid for c in contacts]).reshape(-1, 4).round().astype(np.intp)
        low, high = boxes[:, :2], boxes[:, 2:]
        x, y = (float(np.bincount(low[low[:, k] == high[:, k], k] % 50, minlength=1).argmax()) for k in (0, 1))
        return x, y

    def likely_depth(self, h: Mm) -> Mm:
        """The mean effective depth of a face's two layers, before the bars are known."""
        return h - self.basis.cover - 15

    def cells_of(self, shapes: list[Geometry], margin: Mm = 0) -> Bools:
        if not shapes:
            return np.zeros(self.grid.shape, bool)
        return self.grid.inside(shapely.buffer(shapes, margin, quad_segs=3) if margin else np.array(shapes))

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
    def held(self) -> Bools:
        return self.cells_of([c.plan for c in self.task.part.supports if c.monolithic or c.fixed])

    @cached_property
    def _node_tree(self) -> KDTree:
        return KDTree(self.task.forces.nodes)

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
