"""A curved wall as facets, each a wall of its own."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from detailing.model import Element, Wall
from detailing.model.curves import facet_count
from detailing.plan_shapes import snapped


def facets_of(wall: Element) -> Iterator[Element]:
    """The first keeps the id. Any other element is its own only facet."""
    count, number = 1, 0
    if isinstance(wall, Wall) and wall.curve_deg:
        count = facet_count(wall.radius, wall.thickness_mm, wall.curve_deg)
    if count < 2 or not isinstance(wall, Wall):
        yield wall
        return
    for start, end in pairwise(np.linspace(0, wall.length, count + 1).tolist()):
        first, last = map(tuple, wall.bent(np.array([(start, 0, 0), (end, 0, 0)]))[:, :2].round(2).tolist())
        scale = np.array([np.hypot(*np.subtract(last, first)) / (end - start), 1])
        own = snapped(wall.elevation() & shapely.box(start, -1e6, end, 1e6))
        for piece in (part for part in shapely.get_parts(own) if part.area > part.length):
            rings = [(np.array(ring.coords[:-1]) - (start, 0)) * scale for ring in shapely.get_rings(piece)]
            outline, *holes = (tuple(map(tuple, ring.round(2).tolist())) for ring in rings)
            is_whole = piece.area > (end - start) * wall.height_mm - piece.length
            number += 1
            yield wall.model_copy(
                update={
                    "id": f"{wall.id}/{number}" if number > 1 else wall.id,
                    "part_of": wall.part_of or wall.id * (number > 1),
                    "start_mm": first,
                    "end_mm": last,
                    "curve_deg": wall.curve_deg / count,
                    "outline_mm": None if is_whole else outline,
                    "openings_mm": tuple(holes),
                }
            )
