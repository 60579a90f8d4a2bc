"""Which kinds of element a solid could be. Its proportions decide; its class and name only settle what is close."""

from dataclasses import replace
from math import pi

import numpy as np
import shapely

from adapters.ifc.reading.flights import flight_of
from adapters.ifc.reading.solids import OrientedBox, Solid, cut, least_rectangle, level_faces, pieces
from adapters.ifc.reading.sources import Source
from adapters.ifc.reading.vocabulary import BEAM, FOOTING, HOLLOW_CORE, LATTICE_PLANK, PILE, WALL
from detailing.model.element import Kind
from detailing.thresholds import threshold
from detailing.units import Radians

STEEPEST_BEAM: Radians = threshold("steepest_beam")

_WALL_RATIO = threshold("wall_length_over_thickness")
_LOWEST_WALL = threshold("lowest_wall")
_MOST_RIB = threshold("rib_share_of_width")
_THINNEST_FOOTING = threshold("thinnest_footing")
_THICKEST_PLANK = threshold("thickest_lattice_plank")
_SHORTEST_PILE = threshold("shortest_pile")
_WIDEST_PAD = threshold("widest_pad")
_WIDEST_STRIP = threshold("widest_strip_footing")


def is_pile(source: Source) -> bool:
    if source.stated == "pile" or source.solid is None:
        return source.stated == "pile"
    return PILE(source.words) and source.solid.box.height > max(source.solid.box.length, _SHORTEST_PILE)


def is_plumb(solid: Solid) -> bool:
    toe, head = solid.bounds[:, 2]
    low, high = (cut(solid.triangles, toe + share * (head - toe)) for share in (0.3, 0.9))
    return bool(low.area and high.area and low.centroid.distance(high.centroid) < 0.01 * (head - toe))


def restated(source: Source) -> Source:
    """Basement walls are often typed as footings. Nothing so tall and thin spreads a load."""
    if source.stated != "footing" or (solid := source.solid) is None or source.predefined == "FOOTING_BEAM":
        return source
    box = solid.box
    thickness = box.width if solid.plan.area > 0.7 * box.length * box.width else _band_width(solid)
    return replace(source, stated="wall") if box.height > max(_WALL_RATIO * thickness, _LOWEST_WALL) else source


def is_floor_unit(solid: Solid) -> bool:
    """A hollow-core or ribbed plank, which programs export as a beam although it carries the floor's load itself."""
    box = solid.box
    if box.width < max(550, 1.5 * box.height) or box.length < 2 * box.width or solid.volume > 0.8 * box.volume:
        return False
    across = np.roll(box.frame.to_local(solid.triangles), -1, axis=2)
    section = cut(across, -0.37 * box.length)
    if section.is_empty:
        return False
    left, bottom, right, top = section.bounds
    ribs = pieces(section.intersection(shapely.box(left, bottom, right, bottom + (top - bottom) / 3)))
    ribbed = len(ribs) > 1 and sum(rib.area for rib in ribs) < _MOST_RIB * (right - left) * (top - bottom) / 3
    return ribbed or sum(len(part.interiors) for part in pieces(section)) > 2


def is_named_a_unit(source: Source, solid: Solid) -> bool:
    """It is modelled solid. A lattice plank is one only without its topping, which needs bars."""
    words = f"{source.words} {source.material_names}"
    return HOLLOW_CORE(words) or (LATTICE_PLANK(words) and solid.box.least <= _THICKEST_PLANK)


def is_bent_band(source: Source, solid: Solid) -> bool:
    """Its plan is a narrow band, which only its bends make look like a slab's."""
    return source.stated in ("beam", "wall", "other") and _band_width(solid) < min(
        2 * solid.box.height, solid.box.width / 3
    )


def kinds_of(source: Source, solid: Solid) -> tuple[Kind, ...]:
    """The likeliest first."""
    if source.taken_for:
        return (source.taken_for,)
    box = solid.box
    sloping = source.stated == "slab" and solid.volume < 0.4 * solid.plan.area * box.height
    if source.stated in ("stair", "roof") or (sloping and not _is_stepped(solid)) or flight_of(source):
        return ("slab",)
    if _is_footing(source, solid):
        return ("footing",)
    if source.stated == "wall":
        return _for_a_wall(solid)
    if source.stated == "column" and box.length <= 3 * box.height:
        return ("wall", "column") if box.length > max(_WALL_RATIO * box.width, 1000) else ("column",)
    if source.stated in ("slab", "footing") and box.height <= box.width:
        return ("slab",)
    if solid.volume < 0.6 * box.volume and (slope := _slope_of_a_bar(solid)):
        return ("beam",) if slope < STEEPEST_BEAM else ("column",)
    if source.stated == "beam" and box.height <= _LOWEST_WALL / 2 and box.length < box.height:
        return ("beam",)
    if WALL(source.name) and not BEAM(source.name) and box.height > 3 * box.width:
        return ("wall", *_by_proportions(box))
    return _by_proportions(box)


def _is_stepped(solid: Solid) -> bool:
    """It stands on a level base as large as its plan, as a pad with steps or a pedestal does."""
    return any(face.area > 0.98 * solid.plan.area for _, face in level_faces(solid.triangles, upward=False)[:1])


def _slope_of_a_bar(solid: Solid) -> Radians:
    """Of a slender solid that is neither level nor upright; otherwise 0."""
    _, angle, length, depth = least_rectangle(solid.box.frame.to_local(solid.points)[:, [0, 2]])
    slope = min(abs(angle), pi - angle)
    slender = length > 3 * max(depth, solid.box.width) and solid.box.width < 3 * depth
    return slope if slender and 0.01 < slope < pi / 2 - 0.01 else 0.0


def _for_a_wall(solid: Solid) -> tuple[Kind, ...]:
    box = solid.box
    if box.width > max(_WALL_RATIO * box.height, 1000) and _band_width(solid) > box.height:
        return ("slab",)
    if box.length < 2 * box.width and box.height > 3 * box.length and box.width >= 200:
        return ("column",)
    return ("wall",)


def _by_proportions(box: OrientedBox) -> tuple[Kind, ...]:
    if box.height > 1.5 * box.length and box.length <= _WALL_RATIO * box.width:
        return ("column",)
    if box.height > max(_WALL_RATIO * box.width, _LOWEST_WALL):
        return ("wall", "beam") if box.length < 4 * box.height or box.height > 2500 else ("beam", "wall")
    if box.width >= max(_WALL_RATIO * box.height, 1000) and (box.width > 5 * box.height or box.height < 300):
        return ("slab", "beam")
    return ("beam",)


def _is_footing(source: Source, solid: Solid) -> bool:
    box = solid.box
    if source.stated == "footing":
        if source.predefined == "FOOTING_BEAM" and box.height > box.width:
            return False
    elif source.stated == "slab":
        squat = box.length <= min(8 * box.height, 4000) and box.height >= 300 and not source.predefined
        if box.height < _THINNEST_FOOTING or not (source.predefined == "BASESLAB" or FOOTING(source.words) or squat):
            return False
    elif not FOOTING(source.words) or BEAM(source.name) or box.height > 1.5 * box.width:
        return False
    if box.length <= _WIDEST_PAD and box.length <= 20 * box.height:
        return True
    if source.predefined == "PAD_FOOTING" and box.width <= min(_WIDEST_PAD, 8 * box.height):
        return True  # as the base of a core: stiff across, however long
    return _band_width(solid) <= min(_WIDEST_STRIP, 6 * box.height)


def _band_width(solid: Solid) -> float:
    """Of a strip, which may bend and branch; a raft's is far larger."""
    plan = solid.plan
    return float(2 * plan.area / plan.length) if plan.length else 0.0
