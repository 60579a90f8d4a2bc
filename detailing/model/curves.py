"""The arc of a curved wall: how it is cut into facets, and its true concrete."""

from collections.abc import Callable
from itertools import pairwise
from math import acos, ceil, degrees

import numpy as np
import shapely
from shapely import Polygon

from detailing.geometry import Frame, Prism
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

SHARPEST_FACET = threshold("sharpest_wall_facet")
SMALLEST_RADIUS = threshold("smallest_wall_radius")
_SAGITTA = threshold("wall_facet_sagitta")
_FAR, _STEP = 1e6, 150.0


def facet_count(radius: Mm, thickness: Mm, turn_deg: float) -> int:
    widest = min(SHARPEST_FACET, 2 * degrees(acos(1 - _SAGITTA * thickness / radius)))
    return ceil(abs(turn_deg) / widest - 0.02)


def bent_prisms(elevation: shapely.Geometry, thickness: Mm, bent: Callable[[Floats], Floats]) -> list[Prism]:
    """Upright ones, between the corners of an elevation whose points (x, y, z) are `bent`. A slope becomes steps."""
    bodies = []
    for start, end in pairwise(np.unique(shapely.get_coordinates(elevation)[:, 0].round(1)).tolist()):
        for piece in shapely.get_parts(elevation & shapely.box(start, -_FAR, end, _FAR)):
            if piece.area < 1:
                continue
            places = np.linspace(start, end, ceil((end - start) / _STEP) + 1)
            for x in [places] if piece.area > 0.9999 * piece.envelope.area else map(np.array, pairwise(places)):
                _, low, _, high = (piece & shapely.box(x[0], -_FAR, x[-1], _FAR)).bounds
                rim = [(at, side * thickness / 2, 0) for side in (-1, 1) for at in x[::-side]]
                bodies.append(Prism(Frame.turned([0, 0, low]), Polygon(bent(np.array(rim))[:, :2]), high - low))
    return bodies
