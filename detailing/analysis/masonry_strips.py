"""How load comes down a wall that is not concrete: round its doors, and spreading on its way."""

import numpy as np
import shapely

from detailing.analysis.part_index import PartIndex
from detailing.structure.ranges import length, widened, without
from detailing.structure.system import Range, Seat, WallPanel
from detailing.structure.tolerances import GAP
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints, Mm

_ARCH = threshold("masonry_arching_angle")
_SPREAD = np.tan(np.radians(threshold("wall_load_spread")))


def _to_piers(middles: Floats, bearing: Bools) -> Floats:
    """(strips, strips): a strip that does not bear hands its load to the nearest that do, by the lever rule."""
    moved = np.zeros((len(middles), len(middles)))
    moved[bearing] = [np.interp(middles, middles[bearing], unit) for unit in np.eye(bearing.sum())]
    return moved


def _within_piers(edges: Floats, bearing: Bools, height: Mm) -> Floats:
    """(strips, strips): load spreads evenly to both sides, and what would leave its pier is folded back into it."""
    spread = np.zeros((len(bearing), len(bearing)))
    borders = np.flatnonzero(np.diff(np.concatenate([[0], bearing, [0]])))
    for first, last in borders.reshape(-1, 2):
        x = edges[first : last + 1] - edges[first]
        reach, middles = min(_SPREAD * height, x[-1]), (x[:-1] + x[1:]) / 2
        images = (middles, -middles, 2 * x[-1] - middles)
        covered = sum(np.diff(np.clip(x[:, None], image - reach, image + reach), axis=0) for image in images)
        spread[first:last, first:last] = covered / np.sum(covered, axis=0)
    return spread


def spread_down(edges: Floats, bearing: Bools, height: Mm) -> Floats:
    """(strips, strips): the load at the foot of those that bear, from the load on each."""
    return _within_piers(edges, bearing, max(height, 1)) @ _to_piers((edges[:-1] + edges[1:]) / 2, bearing)


def _is_soft(seat: Seat, index: PartIndex) -> bool:
    """A suspended slab or beam, or a spandrel on a lintel."""
    if wall := index.walls.get(seat.part):
        return not wall.member.is_designed and all(_is_soft(below, index) for below in wall.seats)
    return seat.part in index.spanning and not index.parts[seat.part].on_ground


def _arches_over(wall: WallPanel, seat: Seat, firm: list[Range]) -> bool:
    """Masonry arches over a triangle, if it is solid there, and has half the span to abut on at each side."""
    if wall.member.material != "masonry" or seat.x is None:
        return False
    (start, end), bottom = widened(seat.x, length(seat.x) / 2), wall.elevation.bounds[1]
    arch = shapely.box(start, bottom, end, bottom + np.sin(np.radians(_ARCH)) * length(seat.x))
    return not without((start, end), [seat.x, *firm], GAP) and bool(arch.difference(wall.elevation).area < GAP**2)


def loaded_at_foot(wall: WallPanel, edges: Floats, seats: tuple[Seat, ...], numbers: Ints, index: PartIndex) -> Bools:
    """What lies on the head comes down in the piers, and spreads under a window no further than the sill is high.

    A sill is not designed to carry it further. On another wall, none of it passes under the windows.
    """
    middles, (_, bottom, _, top) = (edges[:-1] + edges[1:]) / 2, wall.elevation.bounds
    firm = [seat.x for seat in seats if seat.x and not _is_soft(seat, index)]
    arched = np.array([_is_soft(seat, index) and _arches_over(wall, seat, firm) for seat in seats])
    bearing = np.asarray((numbers >= 0) & ~arched[numbers])
    bearing = bearing if bearing.any() else numbers >= 0
    if wall.elevation.area > wall.elevation.convex_hull.area - 1:
        return bearing
    cuts = shapely.intersection(shapely.linestrings([[(x, bottom), (x, top)] for x in middles]), wall.elevation)
    broken = shapely.get_num_geometries(cuts) > 1
    if broken.all() or not broken.any():
        return bearing
    sills = np.zeros(len(middles))
    sills[broken] = [shapely.bounds(shapely.get_parts(cut))[:, 3].min() - bottom for cut in cuts[broken]]
    on_wall = [seat.kind == "wall" for seat in seats]
    sills[np.array(on_wall)[numbers] | (any(on_wall) and not wall.member.is_designed)] = 0
    from_pier = (np.abs(middles[:, None] - middles[~broken]) - np.diff(edges)[~broken] / 2).min(axis=1)
    piers = bearing & (from_pier.round(2) <= sills.round(2))
    return np.asarray(piers if piers.any() else bearing)
