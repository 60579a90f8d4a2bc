"""A beam whose depth changes along it: the section that runs through, and what stands out above and below."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.reading.outlines import size
from adapters.ifc.reading.solids import Solid, cut, pieces
from detailing.model import Beam
from detailing.model.beam import Haunch
from detailing.structure.plan import edges
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

_SHALLOWEST, _SHORTEST = threshold("shallowest_haunch"), threshold("shortest_haunch")
_EXACT = threshold("unreported_fit_loss")
_THROUGH = threshold("stepped_section_depth")
_LONGEST_SEAT = threshold("longest_seat_notch")
_CURVE = 8.0
"""By this much a chord may miss a curved soffit."""


def slope_of_straight_face(side: Polygon) -> float:
    """Of the longest edge of a side view; but a level one that is nearly as long comes first."""
    run, rise = np.diff(edges(side.simplify(1)), axis=1)[:, 0].T
    longest = int((np.abs(run) * np.where(np.abs(rise) < 1, 1.2, 1)).argmax())
    return float(np.arctan(rise[longest] / run[longest])) if abs(rise[longest]) >= 1 else 0.0


def haunches_on(core: Beam, solid: Solid, lost: float) -> tuple[Haunch, ...]:
    """If they account for most of the volume that the core has `lost`."""
    if lost <= _EXACT * solid.volume or core.section.shape == "circle":
        return ()
    triangles, (_, bottom, _, top) = core.frame().to_local(solid.triangles), core.section.polygon().bounds
    haunches = []
    for face, (name, level, sign) in enumerate((("bottom", bottom, -1), ("top", top, 1))):
        right, left = core.face_range(face)
        sides = [cut(triangles[..., [0, 2, 1]][:, ::-1], y) for y in (right + 2, (right + left) / 2 + 0.1, left - 2)]
        side = shapely.transform(shapely.intersection_all(sides), lambda xz: (xz - (0, level)) * (1, sign))  # noqa: B023
        for x, depths in _stretches(side & shapely.box(0, 0, core.length, 1e5)):
            haunches.append(Haunch(from_mm=x[0], to_mm=x[1], depths_mm=depths, face=name))
    added = core.model_copy(update={"haunches": tuple(haunches)}).volume - core.volume
    deepest = max((depth for haunch in haunches for depth in haunch.depths_mm), default=0)
    is_a_beam = top - bottom >= _THROUGH * (top - bottom + deepest)
    return tuple(haunches) if added >= 0.7 * lost and is_a_beam and not _are_only_seats(haunches, core) else ()


def _are_only_seats(haunches: list[Haunch], core: Beam) -> bool:
    """The beam has its full depth but for short notches at its ends, where it is dapped or cut round a support."""
    deepest = max(depth for haunch in haunches for depth in haunch.depths_mm)
    full = sum(h.to_mm - h.from_mm for h in haunches if min(h.depths_mm) > deepest - 1)
    inner = min(h.from_mm for h in haunches), core.length - max(h.to_mm for h in haunches)
    one_face = len({haunch.face for haunch in haunches}) == 1
    return one_face and core.length - full - sum(inner) < _SHORTEST and max(inner) <= _LONGEST_SEAT


def _stretches(beyond: Polygon) -> Iterator[tuple[tuple[Mm, Mm], tuple[Mm, Mm]]]:
    """Of what stands out from y = 0: each straight length of its outer edge, with its depth at both ends."""
    for part in pieces(beyond):
        start, low, end, high = part.bounds
        if low > 1 or high < _SHALLOWEST or end - start < _SHORTEST or part.interiors:
            continue
        corners = np.unique(shapely.get_coordinates(part)[:, 0].round(1))
        x = np.ravel([(a + 0.06, b - 0.06) for a, b in pairwise(corners.tolist()) if b - a > 1])
        exact = shapely.linestrings(x, _depths(part, x)).simplify(0.5)
        rough = exact.simplify(_CURVE)
        knots = shapely.get_coordinates(rough) - (0, _CURVE * (not rough.equals_exact(exact, 0.1)))
        for (x0, d0), (x1, d1) in pairwise(knots.clip(0).tolist()):
            if x1 - x0 > 5 and max(d0, d1) > 1:
                yield (round(x0), round(x1)), (size(d0), size(d1))


def _depths(part: Polygon, x: Floats) -> Floats:
    """As far as the concrete is unbroken from y = 0."""
    plumbs = shapely.linestrings(np.stack([np.column_stack([x, 0 * x + y]) for y in (0, 1e5)], axis=1))
    chords = (shapely.bounds(shapely.get_parts(chord)) for chord in shapely.intersection(plumbs, part))
    return np.array([boxes[boxes[:, 1] < 1, 3].max(initial=0) for boxes in chords])
