"""The whole building and its load paths for the 3D view, in whole mm, in the axes of the plans."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import shapely

from detailing.geometry import Frame
from detailing.model import Building, Element
from detailing.structure.grid import north_up
from detailing.structure.ranges import middle
from detailing.structure.system import BeamLine, ColumnStack, Part, SlabField, Structure, WallPanel
from detailing.units import Floats

_ARROW = 1200.0
_INTO_THE_SOIL = np.array([[0, 0, 0], [0, 0, -700.0]])


def building_data(building: Building, structure: Structure, groups: Mapping[str, int]) -> dict[str, Any]:
    """`groups` has each element's row in the legend. The smallest bodies come first, and win where faces coincide."""
    axes, rows = north_up(structure.frame), {part.id: row for row, part in enumerate(structure.parts)}
    elements = sorted((e for e in building.elements if e.volume), key=lambda element: round(element.volume))
    return {
        "bodies": [(element.id, groups[element.id], *_prism(element, axes)) for element in elements],
        "parts": [
            (
                [member.id for member in part.members],
                [(rows.get(key, -1), _whole(axes.to_local(part.frame.to_model(way)))) for key, way in _arrows(part)],
            )
            for part in structure.parts
        ],
    }


def _whole(points: Floats) -> Any:
    return np.rint(points).astype(int).tolist()


def _prism(element: Element, axes: Frame) -> tuple[Any, list[Any]]:
    """Its extrusion and its rings, which have the solid to their left."""
    body = element.body().to_local(axes)
    pieces = shapely.get_parts(shapely.orient_polygons(body.profile))
    rings = (shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(pieces))
    corners = [_whole(body.frame.to_model(np.pad(ring, ((0, 0), (0, 1))))) for ring in rings]
    return _whole(body.frame.axes[2] * body.depth), corners


def _arrows(part: Part) -> Iterator[tuple[str, Floats]]:
    """Each carrier's id, with two points in the part's frame: the way that load takes to it."""
    low, high = part.extent
    if part.on_ground:
        x, y = part.frame.plan_to_local(part.footprint).representative_point().coords[0]
        yield "", np.array([x, y, low[2]]) + _INTO_THE_SOIL
    elif isinstance(part, ColumnStack):
        x, y = part.lifts[0].outline.centroid.coords[0]
        yield part.seat.part, np.array([[x, y, high[2]], [x, y, part.lifts[0].z[0]]])
    elif isinstance(part, WallPanel):
        start, foot, end, head = part.elevation.bounds
        for seat in part.seats:
            yield seat.part, np.array([[middle(seat.x or (start, end)), 0, z] for z in (head, foot)])
    elif isinstance(part, BeamLine):
        stations = [low[0], *(support.axis for support in part.supports), high[0]]
        for number, support in enumerate(part.supports):
            for other in (x for x in stations[number : number + 3 : 2] if abs(x - support.axis) > _ARROW / 2):
                yield support.part, np.outer([(other + support.axis) / 2, support.axis], [1, 0, 0])
            yield support.part, np.array([[support.axis, 0, 0]] * 2)
    elif isinstance(part, SlabField):
        yield from _across_the_slab(part)
    else:
        yield from part.load_paths()


def _across_the_slab(part: SlabField) -> Iterator[tuple[str, Floats]]:
    plan = shapely.union_all([panel.plan for panel in part.panels])
    for contact in part.supports:
        at = np.array(contact.plan.representative_point().coords[0])
        ways = np.array([[1.0, 0], [-1, 0], [0, 1], [0, -1]])
        if contact.axis and contact.axis.length:
            along = np.diff(np.array(contact.axis.coords)[[0, -1]], axis=0)[0] / contact.axis.length
            ways = np.outer([1, -1], [along[1], -along[0]])
        starts = at + _ARROW * ways
        for start in [*starts[shapely.contains_xy(plan, starts)]] or [at]:
            yield contact.part, np.array([[*start, part.extent[1, 2]], [*at, part.extent[1, 2]]])
