"""Upright links whose ends are bent over layers 2 and 3: in rows against punching, or in patches against shear."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely

from detailing.bars.sets import BarSet
from detailing.members.slab.clash_avoidance import Loose, Play
from detailing.members.slab.layout import SlabLayout
from detailing.members.slab.plates import Plate, shrunk
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.members.surface.parallel_bars import bar_set
from detailing.reinforcement.rounding import rounded_up
from detailing.units import Floats, Mm

LINK_ROOM = 70.0  # how far a link may move, each way
WORTH_LINKS = 1.15  # they are placed up to this far past the upper limit, to show how near the slab comes


def link_sizes(layer: SlabLayout, plate: Plate) -> list[Mm]:
    """Their bent ends lie in the outer layers, and so are no thicker."""
    most = min(layer.levels.within(plate)[:, layer.levels.outer].min(), plate.h / 25)
    return [size for size in layer.basis.diameters if 8 <= size <= most]


def link_cover(layer: SlabLayout, site: PunchingSite) -> Mm:
    """On the compression face, where punching links reach as far out as the outer layer."""
    plate, face = layer.slab.plates[int(layer.slab.plate[site.cell])], 1 - site.face
    return round(abs(layer.levels.z(plate, face, layer.levels.outer, 0) - plate.z[face]), 1)


def link_core(layer: SlabLayout, plate: Plate) -> shapely.Geometry:
    """Where a link may stand, with room to move."""
    return _with_room(layer.core(plate, (BOTTOM, TOP)))


@lru_cache(maxsize=8)
def _with_room(core: shapely.Geometry) -> shapely.Geometry:
    shapely.prepare(room := shrunk(core, LINK_ROOM))
    return room


def link_tail(layer: SlabLayout, plate: Plate, diameter: Mm) -> Mm:
    """From the upright's axis: the code's hook, and enough to pass over a base bar wherever the link stands."""
    code = layer.basis.code
    hook = code.bars.mandrel(diameter, "stirrup") / 2 + diameter + code.anchorage.hook_tail(diameter, 90, True)
    crossed = [mesh for mesh in layer.meshes if mesh.plate is plate and mesh.axis != layer.levels.outer]
    return rounded_up(max([hook, *(mesh.spacing + 2 * diameter for mesh in crossed)]), 10) - diameter / 2


def link_sets(
    layer: SlabLayout, plate: Plate, diameter: Mm, at: Floats, compressed: int | None = None
) -> Iterator[Loose]:
    """One at each place. Near an edge their ends point the other way. In the `compressed` face they reach the cover."""
    code, axis, core = layer.basis.code, layer.levels.outer, link_core(layer, plate)
    z = [layer.levels.z(plate, face, 1 - axis, 0) + sign * diameter / 2 for face, sign in ((BOTTOM, -1), (TOP, 1))]
    if compressed is not None:
        z[compressed] = layer.levels.z(plate, compressed, axis, diameter)
    mandrel = code.bars.mandrel(diameter, "stirrup")
    tail = link_tail(layer, plate, diameter)
    at = at[shapely.dwithin(core, shapely.points(at), 1)]
    forward, backward = (shapely.contains_xy(core, *(at + np.roll([way, 0], axis)).T) for way in (tail, -tail))
    sign = 1 if forward.all() or not backward.all() else -1
    for chosen, back in ((forward | (sign < 0), sign * tail), (~forward & backward & (sign > 0), -tail)):
        if chosen.any():
            points = [(back, 0, z[0]), (0, 0, z[0]), (0, 0, z[1]), (back, 0, z[1])]
            bars = bar_set("punching", diameter, axis, points, at[chosen, 1 - axis], at[chosen, axis], mandrel)
            yield Loose(replace(bars, name="links"), *(Play(way, LINK_ROOM, LINK_ROOM) for way in (1 - axis, axis)))


def is_patch(bars: BarSet) -> bool:
    """Links on a grid have a spacing; those in a row round a support have none."""
    return bars.role == "punching" and bars.spacing is not None


def legs_of(bars: BarSet) -> Floats:
    """(n, 2): where each link stands."""
    upright = int(np.abs(np.diff(bars.points[:, 2])).argmax())
    return np.asarray(bars.points[upright, :2] + bars.offsets[:, :2])
