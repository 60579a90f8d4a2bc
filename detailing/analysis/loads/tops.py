"""The tops on which a load can come to rest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Polygon

from detailing.structure.system import (
    Structure,
)
from detailing.units import Floats, Mm


def nearest_on(plans: Floats, points: Floats) -> Floats:
    """For each point (n, 2), the nearest of its own plan."""
    return np.asarray(shapely.get_coordinates(shapely.shortest_line(plans, shapely.points(points)))[::2])


class Top(NamedTuple):
    part: str
    plan: Polygon
    z: Mm
    panel: int | None = None


def tops(structure: Structure) -> Iterator[Top]:
    """Where they are level with each other, a slab counts as the highest, then a beam, wall, column and footing."""
    for floor in structure.floors:
        for field in floor.slabs:
            for number, panel in enumerate(field.panels):
                yield Top(field.id, field.frame.plan_to_model(panel.plan), panel.z[1], number)
        for line in floor.beams:
            for piece in line.pieces:
                z = line.frame.to_model([sum(piece.x) / 2, 0, piece.outline.bounds[3]])[2]
                yield Top(line.id, line.footprint_of(piece), z - 1)
    for wall in structure.walls:
        yield Top(wall.id, wall.footprint, wall.top - 2)
    for stack in structure.columns:
        yield Top(stack.id, stack.footprint, stack.top - 3)
    for footing in structure.foundations:
        yield Top(footing.id, footing.footprint, footing.top - 4)
