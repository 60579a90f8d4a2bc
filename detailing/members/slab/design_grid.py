"""A slab's forces on its raster, as means over a strip: what design and verification both start from."""

from functools import cached_property

import numpy as np
from scipy import ndimage

from detailing.analysis.envelopes import Effects, Situation
from detailing.members.common.compressed_floors import second_order_factor
from detailing.members.slab.membrane import direct_forces, layer_moments, membrane_at_nodes
from detailing.members.slab.plates import SlabTask
from detailing.members.slab.slab_raster import SlabRaster
from detailing.members.slab.strips import Strips
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.members.surface.unit_width import UnitWidth, compression_depth, cracking_moment, moment_resistance
from detailing.thresholds import threshold
from detailing.units import Bools, Floats

_SLIGHT_HOGGING = threshold("strip_negligible_hogging")


class DesignGrid(SlabRaster):
    def __init__(self, task: SlabTask) -> None:
        super().__init__(task)
        self._strips = Strips(self)
        self._moments: dict[Situation, Floats] = {}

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

    def maximum_steel(self, d: Floats) -> Floats:
        """What leaves the slab ductile, and what a tension in its plane takes."""
        ratio = self.basis.code.bending.max_depth_ratio(self.basis.steel, determinate=self.is_determinate).value
        return np.asarray(ratio * d / compression_depth(1.0, self.basis) + self.in_plane[0] / self.basis.steel.f_yd)

    @cached_property
    def overloaded(self) -> Bools:
        """The cells whose moment no ductile section carries."""
        d = self.h - self.basis.cover
        return np.asarray((self.design_moments > moment_resistance(self.maximum_steel(d), d, self.basis)).any((0, 1)))

    def unit_width(self, cells: Bools, a_s: Floats, d: Floats) -> UnitWidth:
        """At the chosen cells of a field, for which `a_s` and `d` are."""
        return UnitWidth(self.basis, np.broadcast_to(self.h, cells.shape)[cells], a_s, d)

    def averaged(self, layers: Floats) -> Floats:
        """The mean of each layer across its bars, over a strip."""
        return self._strips.mean(layers)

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
        fields = ((self.sampling @ nodal).T.reshape(2, *self.grid.shape) for nodal in direct_forces(self.membrane))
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
        bounds = self._shear_bounds[:, :, self.triangle]
        free = np.broadcast_to(cells, bounds.shape)
        means = self._strips.across(bounds * free) / np.maximum(self._strips.across(free[:1].astype(float)), 1e-6)
        shears = np.abs(means).max(axis=0) * free[0]
        if (soil := self.task.forces.soil) is None:
            return np.asarray(shears)
        pressure = (self.sampling @ soil.envelope()[1]).reshape(self.grid.shape)
        return np.array([self._without_steps(shears[axis], cells, pressure, axis) for axis in (0, 1)])

    @cached_property
    def _shear_bounds(self) -> Floats:
        return np.array(self.task.forces.shears.envelope()).transpose(0, 2, 1)

    def _without_steps(self, shear: Floats, cells: Bools, pressure: Floats, axis: int) -> Floats:
        """Walls cross a raft's elements, whose shears then jump about. The true one changes by the soil's pressure.

        So it is the mean over d to either side and, where the cells end within that, the pressure on the way there.
        """
        size, place = 2 * round(self.typical_d / self.grid.step[axis]) + 1, np.indices(cells.shape)[axis]
        count, total, middle = (ndimage.uniform_filter1d(f * cells, size, axis) for f in (1.0, shear, 1.0 * place))
        away = np.abs(middle / count.clip(1e-6) - place) * self.grid.step[axis]
        return np.asarray(np.minimum(shear, total / count.clip(1e-6) + pressure.clip(0) * away))

    @cached_property
    def _node_h(self) -> Floats:
        return np.array([panel.z[1] - panel.z[0] for panel in self.task.part.panels])[self.node_panel]

    def _strip_moments(self, situation: Situation, lever: Floats) -> Floats:
        moments, twists = self.task.forces.moments, not self.is_strip
        nodal = layer_moments(moments, self.membrane, lever, situation, twists).reshape(-1, 4)
        layers = (self.sampling @ nodal).T.reshape(4, *self.grid.shape).clip(0)
        # A peak at a node may fall between the cells' centres.
        i, j = self.grid.cells(self.task.forces.nodes.round(1))
        own = (self.panel[i, j] == self.node_panel) & (self.is_strip | ~self.held[i, j])
        np.maximum.at(layers, (np.arange(4)[:, None], i[own], j[own]), nodal[own].T)
        layers = layers.reshape(2, 2, *self.grid.shape)
        if self.is_strip:
            layers[:, 0], layers[:, 1] = layers[:, 0].max(axis=-1, keepdims=True), 0
            layers[TOP][layers[TOP] < _SLIGHT_HOGGING * cracking_moment(self.h, self.basis)] = 0
        return np.asarray(self.averaged(layers) * (self._second_order if situation == "ultimate" else 1.0))
