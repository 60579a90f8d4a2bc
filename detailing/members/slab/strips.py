"""Means across a layer's bars, over a strip a few depths wide, which take the peaks out of a plate's fields."""

import numpy as np
import shapely
from scipy import ndimage

from detailing.members.slab.plates import Plate
from detailing.members.slab.slab_raster import SlabRaster
from detailing.members.surface.meshes import TOP
from detailing.plan_shapes import polygons
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

_AVERAGING = threshold("slab_averaging_width")


class Strips:
    def __init__(self, slab: SlabRaster) -> None:
        width = slab.options.averaging_width_mm or _AVERAGING * slab.typical_h
        self._sizes = [2 * int(width / step / 2) + 1 for step in slab.grid.step[::-1]]
        self._whole_width, self._counted = slab.is_strip, slab.counted
        levels = [_averaged_with(plate, slab.plates, width).z for plate in slab.plates]
        labels = np.array([sorted(set(levels)).index(z) + 1 for z in levels])[slab.plate] * slab.inside
        self._bodies = [(box, labels[box] == label) for label, box in enumerate(ndimage.find_objects(labels), 1) if box]
        self._per_cell = slab.counted / np.maximum(self.across(slab.counted.astype(float)), 1e-6)

    def mean(self, layers: Floats) -> Floats:
        """Over the cells whose moments each layer carries."""
        return np.asarray(self.across(layers * self._counted) * self._per_cell)

    def across(self, layers: Floats) -> Floats:
        """Over all cells. A strip ends where the thickness changes."""
        if self._whole_width or len(self._bodies) == 1:
            return self._summed(layers)
        result = np.zeros(layers.shape)
        for (along_x, along_y), cells in self._bodies:
            result[..., along_x, along_y] += self._summed(layers[..., along_x, along_y] * cells) * cells
        return result

    def _summed(self, layers: Floats) -> Floats:
        result = np.empty(layers.shape)
        for axis, size in enumerate(self._sizes):
            if self._whole_width and axis == 0:
                result[:, 0] = layers[:, 0].mean(axis=-1, keepdims=True)
            else:
                ndimage.uniform_filter1d(layers[:, axis], size, -1 - axis, result[:, axis], mode="constant")
        return result


def _averaged_with(plate: Plate, plates: tuple[Plate, ...], width: Mm) -> Plate:
    """A column head that is smaller than a strip is wide belongs to the strips of the slab round it."""
    boxes = shapely.bounds(polygons(plate.plan))
    if (boxes[:, 2:] - boxes[:, :2]).max(initial=0) > width:
        return plate
    around = [other for other in plates if other.z[TOP] == plate.z[TOP] and other.plan.dwithin(plate.plan, 1)]
    return min(around, key=lambda other: other.h, default=plate)
