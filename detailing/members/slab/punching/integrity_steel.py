"""The bottom bars through a column, in which a slab hangs once it has punched."""

from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from detailing.bars.sets import bar_area
from detailing.members.slab.clash_avoidance import Loose, Play
from detailing.members.slab.layout import INWARD, SlabLayout
from detailing.members.slab.plates import Plate
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.slab_mesh import ASIDE, zone_step
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.members.surface.parallel_bars import bar_set
from detailing.plan_shapes import crossings
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.rounding import rounded_up
from detailing.units import Mm

_LEAST_INTEGRITY = 12.0
_INTEGRITY_PITCH = 55.0
_CLOSEST_INTEGRITY = 48.0  # where an edge leaves no more room
_INSIDE_CORNER = 65.0
_AT_EDGE = 80.0  # for cover and a bend


_known: WeakKeyDictionary[PunchingSite, list[tuple[int, Mm]]] = WeakKeyDictionary()


def integrity_bars(site: PunchingSite, axis: int) -> tuple[int, Mm]:
    """How many run along an axis, and how thick they are."""
    if site not in _known:
        _known[site] = [_chosen_bars(site, way) for way in (0, 1)]
    return _known[site][axis]


def _chosen_bars(site: PunchingSite, axis: int) -> tuple[int, Mm]:
    basis = site.slab.basis
    total = basis.code.punching.integrity_steel(site.lasting, basis.steel).value
    most = int(np.clip(_core_width(site, axis) // _INTEGRITY_PITCH + 1, 2, 5))
    sizes = [size for size in basis.diameters if _LEAST_INTEGRITY <= size <= site.h / 8] or [_LEAST_INTEGRITY]
    for diameter in sizes:
        faces = max(sum(len(_anchored_ends(site, way, diameter)) for way in (0, 1)), 1)
        if (count := ceil(total / faces / bar_area(diameter))) <= most:
            break
    return min(max(2, count), most), diameter


def _anchored_ends(site: PunchingSite, axis: int, diameter: Mm) -> list[Mm]:
    """Where a bar is anchored, for each face of the column beyond which the slab goes that far."""
    slab, centre = site.slab, site.seat.mean(axis=0)
    reach = np.ptp(site.seat[:, axis]) / 2 + mesh_bond(slab.basis, diameter, BOTTOM, site.h).straight.full
    lanes = centre[1 - axis] + np.array([-_INTEGRITY_PITCH, _INTEGRITY_PITCH])
    _, starts, ends, _ = crossings(slab.plan, axis, lanes)
    through = (starts < centre[axis]) & (centre[axis] < ends)
    if not through.any():
        return []
    rooms = centre[axis] - starts[through].max(), ends[through].min() - centre[axis]
    return [centre[axis] + way * reach for way, room in zip((-1, 1), rooms, strict=True) if room > reach + _AT_EDGE]


def _open_band(concrete: shapely.Geometry, axis: int, places: list[Mm], middle: Mm) -> tuple[Mm, Mm] | None:
    """The lanes round `middle` that have concrete at all these places along the axis."""
    place, lows, highs, _ = crossings(concrete, 1 - axis, np.sort(places))
    if not len(lows):
        return None
    order = np.lexsort((np.maximum(lows - middle, middle - highs), place))
    nearest = order[np.unique(place[order], return_index=True)[1]]
    return float(lows[nearest].max()), float(highs[nearest].min())


def _core_width(site: PunchingSite, axis: int) -> Mm:
    """Between the outermost integrity bars, which pass inside the column's corner bars."""
    support = site.perimeters.support
    width = np.ptp(site.seat[:, 1 - axis]) * (support.area / support.envelope.area) ** 0.5
    return float(max(width - 2 * _INSIDE_CORNER, _INTEGRITY_PITCH))


def _level(layer: SlabLayout, plate: Plate, axis: int, diameter: Mm, taken: shapely.Polygon) -> Mm:
    """Those that lie on the mesh also lie on the bars that lap over it from a thinner plate."""
    levels, z = layer.levels, layer.z_spare(plate, BOTTOM, axis, diameter)
    for other in layer.slab.plates if z > levels.z(plate, BOTTOM, axis, diameter) else ():
        laps = (layer.region(other, (BOTTOM,), way).usable for way in (0, 1))
        if plate.index in other.within[BOTTOM] and any(lap.intersects(taken) for lap in laps):
            z = max(z, levels.z_inside(other, BOTTOM, diameter, levels.within(other)[BOTTOM, 1 - levels.outer]))
    return z


def integrity(layer: SlabLayout, site: PunchingSite, axis: int) -> Iterator[Loose]:
    """Anchored beyond the cone on both sides, or bent up at an edge."""
    basis, slab, (count, diameter) = layer.basis, layer.slab, integrity_bars(site, axis)
    # Where a drop panel is too small to anchor them, they run through it at the level of the slab round it.
    places = np.tile(site.centre, (3, 1))
    for place, anchor in zip(places, _anchored_ends(site, axis, diameter), strict=False):
        place[axis] = anchor
    plates = [slab.plate[site.cell], *slab.plate[slab.grid.cells(places)]]
    plate = max((slab.plates[int(index)] for index in plates), key=lambda plate: plate.z[BOTTOM])
    width = min(_core_width(site, axis), 100.0 * (count - 1))
    region = layer.region(plate, (BOTTOM, TOP), axis)
    centre, middle = site.seat.mean(axis=0)[[axis, 1 - axis]].tolist()
    band = _open_band(region.concrete, axis, [centre, *_anchored_ends(site, axis, diameter)], middle)
    if band is None:
        return
    # Along an edge they lie clear of the bends of the bars that end there.
    crossing = float(layer.levels.within(plate)[:, 1 - axis].max())
    clear = max((basis.code.bars.mandrel(crossing, "hook") + crossing) / 2 - ASIDE, 1)
    low, high = band[0] + clear, band[1] - clear
    room = min(middle + width / 2, high) - max(middle - width / 2, low)
    width = max(room, min(width, _CLOSEST_INTEGRITY * (count - 1)))
    middle = np.clip(middle, low + width / 2, high - width / 2)
    lanes = np.round(middle + np.linspace(-width, width, count) / 2)
    lane, starts, ends, _ = crossings(region.concrete, axis, lanes)
    through = (starts < centre) & (centre < ends)
    if not through.any():
        return
    lanes, first, last = lanes[lane[through]], np.ceil(starts[through].max()), np.floor(ends[through].min())
    step = zone_step(layer.office.length_step_mm)
    reach = float(np.ptp(site.seat[:, axis])) / 2 + site.h + mesh_bond(basis, diameter, BOTTOM, plate.h).straight.full
    reach = rounded_up(2 * reach, step) / 2
    start, end = max(first, round(centre) - reach), min(last, round(centre) + reach)
    bent = bool(start == first), bool(end == last)
    if bent[0] != bent[1]:
        length = min(rounded_up(end - start + diameter, step) - diameter / 2, last - first - INWARD)
        start, end = (start, start + length) if bent[0] else (end - length, end)
    taken = shapely.box(*np.roll([(start, lanes[0]), (end, lanes[-1])], axis, axis=1).ravel())
    z = _level(layer, plate, axis, diameter, taken)
    turn, back = layer.turn(plate, BOTTOM, axis, diameter, z)
    turn, _ = region.leaning(turn, np.tile([start + 1, end - 1], (len(lanes), 1)), lanes)
    bars = bar_set("integrity", diameter, axis, turn.bar((start, end), bent, z, back), lanes, mandrel=turn.mandrel)
    bars = replace(bars, name="integrity", layer=layer.levels.number(BOTTOM, axis))
    pull = Play(axis, INWARD * bent[1], INWARD * bent[0]) if bent[0] != bent[1] else None
    low, high = site.seat[:, 1 - axis]
    within_column = (np.clip(room - diameter / 2, 0, ASIDE) for room in (lanes - low, high - lanes))
    yield Loose(bars, Play(1 - axis, *within_column), pull)
