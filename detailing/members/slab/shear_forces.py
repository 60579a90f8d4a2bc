"""Where a slab is checked in one-way shear, and the shear there. Neither depends on its bending steel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry

from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.links import (
    LINK_ROOM,
)
from detailing.members.slab.plates import shrunk
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.punching.resistance import LinkRow
from detailing.members.surface.meshes import TOP
from detailing.structure.system import Contact
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints, Mm

_PUNCHING_ZONE = threshold("punching_zone")
_BESIDE_LINE = threshold("load_beside_line_support")
_LEAST_SINE = threshold("meeting_walls_sine")
_FAN = threshold("radial_shear_zone")
_NOISE = 1e-3  # in N and mm: forces this close are equal, as on the diagonal of a square bay


@dataclass(frozen=True, eq=False)
class ShearForces:
    """Arrays run over the chosen `cells`."""

    slab: DesignGrid
    sites: Sequence[PunchingSite]
    rows: Sequence[Sequence[LinkRow]]
    """The punching links at each site."""

    def with_rows(self, rows: Sequence[Sequence[LinkRow]]) -> "ShearForces":
        return replace(self, rows=rows) if any(rows) or any(self.rows) else self

    @cached_property
    def cells(self) -> Bools:
        """Everywhere but close to a support, and where the shear flows to a column, whose punching is checked."""
        slab, field, d = self.slab, self.slab.task.part, self.slab.typical_d
        distance = float(slab.basis.code.shear.design_distance(0, d, 0.9 * d, 1, False)) - slab.grid.step.min() / 2
        contacts = (*field.supports, *(slab.loading if field.on_ground else ()))
        lines = [c for c in contacts if c.axis is not None]
        left_out = slab.cells_of([c.plan for c in contacts], max(distance, 0)) | self._cones
        # No strut runs to a wall that pulls, so there the shear counts up to its face.
        hanging = slab.cells_of([c.plan for c in slab.lifting], max(distance, 0)) if field.on_ground else False
        left_out = left_out & ~np.array(hanging) | slab.cells_of([c.plan for c in slab.lifting])
        left_out |= slab.cells_of(_junctions(lines, _PUNCHING_ZONE * d))
        if fans := [(site, _FAN * min(site.spans)) for site in self.sites if site.is_support]:
            left_out |= self._around(fans) & ~slab.cells_of([c.plan for c in lines], 3 * d)
        return np.asarray(slab.checked.any(axis=(0, 1)) & ~left_out)

    @cached_property
    def v(self) -> Floats:
        return np.asarray(np.hypot(*self.components))

    @cached_property
    def _cones(self) -> Bools:
        d = self.slab.typical_d
        reaches = [max([_PUNCHING_ZONE * d, *(row.distance + 2 * d for row in rows)]) for rows in self.rows]
        cones = self._around(list(zip(self.sites, reaches, strict=True)))
        field = self.slab.task.part
        if field.on_ground or all(site.face == TOP for site in self.sites):
            return cones
        # A load near a wall or beam sends most of itself that way, which a perimeter's mean does not show.
        beside = self.slab.cells_of([c.plan for c in field.supports if c.axis is not None], _BESIDE_LINE * d)
        nearer = [
            (site, reach if site.face == TOP else d + max((row.distance for row in rows), default=0))
            for site, rows, reach in zip(self.sites, self.rows, reaches, strict=True)
        ]
        return np.where(beside, self._around(nearer), cones)

    def _around(self, reaches: Sequence[tuple[PunchingSite, Mm]]) -> Bools:
        """What the check of punching at these sites speaks for. A thinner slab beyond a drop panel is no part of it."""
        cells = np.zeros(self.slab.grid.shape, bool)
        for h in {site.h for site, _ in reaches}:
            zones = [site.perimeters.core.buffer(reach, quad_segs=3) for site, reach in reaches if site.h == h]
            cells |= self.slab.cells_of(zones) & (self.slab.h > h - 1)
        return cells

    @cached_property
    def components(self) -> tuple[Floats, Floats]:
        v_x, v_y = self.slab.shears(self.cells)[:, self.cells]
        return v_x, v_y * (not self.slab.is_strip)

    @cached_property
    def layer(self) -> tuple[Ints, ...]:
        """The index, into a field of the four layers, of the bars in tension along the larger shear."""
        (v_x, v_y), (i, j) = self.components, np.nonzero(self.cells)
        axis, moments = (v_y > v_x + _NOISE).astype(np.intp), self.slab.moments()
        return (moments[1, axis, i, j] > moments[0, axis, i, j] + _NOISE).astype(np.intp), axis, i, j

    @cached_property
    def room(self) -> Bools:
        """Where a link can stand."""
        slab = self.slab
        core = slab.grid.inside(shrunk(slab.solid, slab.basis.cover + 2 * LINK_ROOM))
        held = [c.plan for c in (*slab.task.part.supports, *slab.task.part.standing)]
        return np.asarray(core & ~slab.cells_of(held, LINK_ROOM / 2) & ~self._cones)

    def density(self, legs: Floats) -> Floats:
        """The number of these links per area, at each of the cells."""
        counts = np.zeros(self.slab.grid.shape)
        np.add.at(counts, self.slab.grid.cells(legs), 1)
        return np.asarray(self._nearby(counts) / np.maximum(self._room_nearby, 1) * (self._room_nearby > 0))

    @cached_property
    def _room_nearby(self) -> Floats:
        return self._nearby(np.where(self.room, self.slab.grid.cell_area, 0.0))

    def _nearby(self, field: Floats) -> Floats:
        """The sum round each of the cells, with weights that fall to nothing at about 2·d."""
        for axis in (0, 1):
            half = self.slab.grid.count(1.5 * self.slab.typical_d, axis)
            field = ndimage.convolve1d(field, half + 1.0 - np.abs(np.arange(-half, half + 1)), axis, mode="constant")
        return np.asarray(field[self.cells])


def _junctions(lines: Sequence[Contact], reach: Mm) -> list[Geometry]:
    """Where two walls or beams meet at an angle, the load goes straight to either, and the shear is singular."""
    zones = shapely.buffer(np.array([line.plan for line in lines]), reach, quad_segs=2)
    runs = np.reshape([np.subtract(*shapely.get_coordinates(line.axis)[[0, -1]]) for line in lines], (-1, 2))
    angles = np.arctan2(runs[:, 1], runs[:, 0])
    first, second = shapely.STRtree(zones).query(zones, "intersects")
    meet = (first < second) & (np.abs(np.sin(angles[first] - angles[second])) > _LEAST_SINE)
    return list(shapely.intersection(zones[first[meet]], zones[second[meet]]))
