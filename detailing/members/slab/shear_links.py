"""Links on a square grid, over each patch of a slab whose shear the concrete does not carry."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil

import numpy as np
import shapely
from scipy import ndimage

from detailing.bars.sets import bar_area
from detailing.members.slab.clash_avoidance import Loose
from detailing.members.slab.grid import Raster
from detailing.members.slab.layout import SlabLayout
from detailing.members.slab.links import (
    WORTH_LINKS,
    link_core,
    link_sets,
    link_sizes,
    link_tail,
)
from detailing.members.slab.shear import OneWayShear
from detailing.reinforcement.rounding import site_spacing
from detailing.units import Bools, Floats, Mm

_FOR_SEATING = 1.1  # each link moves a little to pass the bars
_CLOSEST = 75.0
_NEARLY_FULL = 0.7  # a patch that fills this share of its rectangle gets all of it


def shear_links(shear: OneWayShear, layer: SlabLayout) -> Iterator[Loose]:
    """They reach d beyond the cells that need them."""
    slab, forces = shear.slab, shear.forces
    weak = (forces.v > shear.plain.value) & shear.allows_links
    if not weak.any():
        return
    weak &= forces.v < WORTH_LINKS * shear.strut[1].value
    patches = np.zeros(slab.grid.shape, bool)
    patches[forces.cells] = weak
    for axis in (0, 1):
        patches = slab.grid.widened(patches, slab.typical_d, axis)
    for box in ndimage.find_objects(ndimage.label(patches)[0]):
        patches[box] |= patches[box].mean() >= _NEARLY_FULL
    labels, count = ndimage.label(patches & slab.inside)
    cores = np.array([link_core(layer, plate) for plate in slab.plates])
    for label in range(1, count + 1):
        if (own := weak & (labels[forces.cells] == label)).any():
            yield from _patch(shear, layer, (labels == label) & forces.room, own, cores)


def _patch(shear: OneWayShear, layer: SlabLayout, area: Bools, weak: Bools, cores: np.ndarray) -> Iterator[Loose]:
    """Links over the raster's `area`, for the worst of the `weak` cells. It may cross a change of thickness.

    `cores` has, for each plate, where a link may stand.
    """
    slab, forces, basis, rules = shear.slab, shear.forces, layer.basis, layer.basis.code.shear
    plates = {index: slab.plates[index] for index in np.unique(slab.plate[area]).tolist()}
    if not (sizes := min((link_sizes(layer, plate) for plate in plates.values()), key=len, default=[])):
        return
    needs = rules.required_stirrups(forces.v, 0.9 * shear.placed.d[forces.layer], basis.steel, shear.strut[0])[weak]
    need = max(needs.max(), rules.min_stirrups(basis.concrete, basis.steel, 1.0).value)
    # The least number of links per area, for each size.
    least = {
        size: _FOR_SEATING * max(need / bar_area(size), shear.widest(size).value[weak].min() ** -2) for size in sizes
    }
    spacing = max(site_spacing(min(least.values()) ** -0.5), _CLOSEST)
    while True:  # a ragged patch holds fewer links than its area suggests
        at = _grid_points(slab.grid, area, spacing)
        at = at[shapely.dwithin(cores[slab.plate[slab.grid.cells(at)]], shapely.points(at), 1)]
        density = forces.density(at)[weak].min()
        if density > min(least.values()) or spacing <= _CLOSEST:
            break
        spacing = site_spacing(spacing - 1)
    size = next((size for size in sizes if density > least[size]), sizes[-1])
    # A link's bent ends may reach its neighbours, which therefore stand a little aside.
    tail, along = max(link_tail(layer, plate, size) for plate in plates.values()), layer.levels.outer
    within, lanes = slab.plate[slab.grid.cells(at)], ceil((tail + 2 * size) / spacing)
    at[:, 1 - along] += np.unique(at[:, along], return_inverse=True)[1] % max(lanes, 2) * (size + 2)
    for index, plate in plates.items():
        for loose in link_sets(layer, plate, size, at[within == index]):
            yield replace(loose, bars=replace(loose.bars, name="shear links", spacing=spacing))


def _grid_points(grid: Raster, cells: Bools, spacing: Mm) -> Floats:
    lines = []
    for axis, line in enumerate(grid.lines):
        used = line[cells.any(axis=1 - axis)]
        count = ceil((np.ptp(used) + grid.step[axis]) / spacing - 1e-6)
        lines.append(round((used[0] + used[-1] - (count - 1) * spacing) / 2) + spacing * np.arange(count))
    points = np.stack(np.meshgrid(*lines, indexing="ij"), -1).reshape(-1, 2)
    return np.asarray(points[cells[grid.cells(points)]])
