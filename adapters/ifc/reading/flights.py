"""Flights, ramps and sloping slabs, known by a sloping soffit whatever their class."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import atan2, hypot
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.reading.features import rise_of
from adapters.ifc.reading.outlines import outline_and_holes, position, size
from adapters.ifc.reading.solids import Solid, cut, level_faces, normals, pieces, shadow
from adapters.ifc.reading.sources import Class, Source
from detailing.geometry import Frame, Prism
from detailing.model.slab import is_a_fall
from detailing.model.stair import STEEPEST, Stair
from detailing.structure.plan import edges
from detailing.structure.tolerances import GAP, STEP
from detailing.thresholds import threshold
from detailing.units import Floats

_FLATTEST, _NARROWEST, _THINNEST = 0.005, threshold("narrowest_flight"), threshold("thinnest_waist")
_EXACT = threshold("unfitted_share_flight")
_KEPT = threshold("split_volume_share")
_SHORTEST_TREAD, _FEWEST_STEPS = 100.0, 3
_FAR = 1e7


def flight_of(source: Source) -> dict[str, Any] | None:
    """The geometry of a `Stair`, if the solid is one. A slab with a mere fall stays a slab."""
    solid = source.solid
    if solid is None or source.rough or len(source.makeup.layers) > 1 or solid.box.width < _NARROWEST:
        return None
    if source.stated in ("wall", "column", "footing", "pile") or not (fields := _fitted(solid)):
        return None
    wide = source.stated in ("slab", "roof") or fields.get("width_mm", np.inf) > max(1000, 4 * fields["waist_mm"])
    slopes = wide and not is_a_fall(rise_of(solid), solid.plan)
    return fields if source.stated == "stair" or "steps" in fields or slopes else None


def _soffits(solid: Solid) -> Iterator[tuple[Frame, float, Floats]]:
    """Each sloping plane that faces down, from the largest: axes on it with x uphill, its slope and its faces."""
    if solid.prism and abs(solid.prism.frame.axes[2, 2]) > 1 - 1e-9:
        return
    faces, triangles = normals(solid.triangles), solid.triangles
    slopes = np.hypot(*faces[:, :2].T) / np.maximum(-faces[:, 2], 1e-9)
    left = (faces[:, 2] < -1) & (slopes > _FLATTEST) & (slopes <= STEEPEST)
    while left.any() and -faces[left, 2].sum() > 0.1 * solid.plan.area:
        first = int((-faces[:, 2] * left).argmax())
        frame = Frame.turned(triangles[first, 0], atan2(faces[first, 1], faces[first, 0]))
        x, _, z = np.moveaxis(frame.to_local(triangles), -1, 0)
        own = left & (np.abs(z - slopes[first] * x).max(axis=1) < 3)
        yield frame, float(slopes[first]), triangles[own]
        left &= ~own


def _side_view(solid: Solid, frame: Frame, y: float) -> Polygon:
    return cut(frame.to_local(solid.triangles)[..., [0, 2, 1]][:, ::-1], y)


@lru_cache(1024)
def _fitted(solid: Solid) -> dict[str, Any] | None:
    if len(soffits := list(_soffits(solid))) != 1:
        return None
    frame, slope, faces = soffits[0]
    points, soffit = frame.to_local(solid.points), frame.to_local(faces)[..., 0]
    right, left = points[:, 1].min(), points[:, 1].max()
    side = max(pieces(_side_view(solid, frame, (right + left) / 2 + 0.1)), key=lambda one: one.area, default=None)
    if side is None or side.interiors:
        return None
    a, b = edges(shapely.orient_polygons(side)).transpose(1, 0, 2)
    upward = (a[:, 0] - b[:, 0] > _SHORTEST_TREAD) & (b[:, 0] < soffit.max() - GAP) & (a[:, 0] > soffit.min() + GAP)
    treads, depths = upward & (np.abs(a - b)[:, 1] < 5), np.array([end @ (-slope, 1) for end in (a, b)])
    if stepped := treads.sum() >= _FEWEST_STEPS:
        corners = depths[0, treads]
        depth = float(corners[corners > np.median(corners) - GAP / 4].min())
    elif (parallel := upward & (np.abs(depths[0] - depths[1]) < 5)).any():
        depth = float(depths[:, parallel].min())
    else:
        return None
    if (waist := size(depth / hypot(1, slope))) < _THINNEST:
        return None
    prismatic = abs(side.area * (left - right) / solid.volume - 1) < _EXACT
    x0, x1 = _sloping_stretch(side, slope, depth, soffit.max()) if prismatic else side.bounds[::2]
    start, end = (np.array([x, (right + left) / 2, depth + slope * x]) for x in (x0, x1))
    fields = {"start_mm": position(frame.to_model(start)), "end_mm": position(frame.to_model(end)), "waist_mm": waist}
    if prismatic:
        profile, _ = outline_and_holes(shapely.transform(side, lambda xz: xz - start[::2]), 1)
        steps = {"steps": max(round((x1 - x0) / np.median((a - b)[treads, 0])), 1)} if stepped else {}
        return fields | {"width_mm": size(left - right), "profile_mm": profile} | steps
    if stepped or len(pieces(solid.plan)) > 1 or abs(solid.plan.area * depth / solid.volume - 1) > 3 * _EXACT:
        return None
    outline, openings = outline_and_holes(solid.plan, 3)
    return fields | {"outline_mm": outline} | ({"openings_mm": openings} if openings else {})


def _sloping_stretch(side: Polygon, slope: float, depth: float, soffit_end: float) -> tuple[float, float]:
    """Beyond it lie level ends, which the plane of the waist's top would miss."""
    first, _, last, top = side.bounds
    _, bottom, _, level = (side & shapely.LineString([(first + GAP / 2, -_FAR), (first + GAP / 2, _FAR)])).bounds
    foot, head = (level - depth) / slope, (top - depth) / slope
    is_level = depth + slope * first < bottom - GAP / 2 and foot > first + GAP
    return foot if is_level else first, head if max(head, soffit_end) < last - GAP else last


def with_wedges(stair: Stair, slabs: Sequence[Solid]) -> Stair:
    """Where its sloping soffit runs on within a landing's body, the flight reaches as far."""
    frame, side, bounds = stair.frame(), stair.profile(), stair.body().bounds()
    for solid in slabs if stair.profile_mm else ():
        if (solid.bounds[0] > bounds[1] + GAP).any() or (solid.bounds[1] < bounds[0] - GAP).any():
            continue
        landing = _side_view(solid, frame, 0.1)
        ends = edges(landing) if landing.area else np.zeros((0, 2, 2))
        on_soffit = (np.abs(ends @ (-stair.slope, 1) + stair.depth) < 3).all(axis=1)
        for start, end in np.sort(ends[on_soffit, :, 0], axis=1).tolist():
            wedge = landing & shapely.box(start, -_FAR, end, _FAR)
            joined = shapely.union_all([side.buffer(1, join_style="mitre"), wedge.buffer(1, join_style="mitre")])
            if end - start < STEP and joined.geom_type == "Polygon":
                side = joined.buffer(-1, join_style="mitre").simplify(0.5)
    if side.equals(stair.profile()):
        return stair
    return stair.model_copy(update={"profile_mm": outline_and_holes(side, 1)[0]})


def is_turning_stair(source: Source) -> bool:
    solid = source.solid
    if solid is None or source.rough or source.stated not in ("stair", "other") or solid.box.width < 2 * _NARROWEST:
        return False
    found = flights_and_landings(solid)
    return sum(prism.volume for _, prism in found) >= _KEPT * solid.volume


@lru_cache(256)
def flights_and_landings(solid: Solid) -> list[tuple[Class, Prism]]:
    """Of a stair that is one body, though it turns."""
    if _fitted(solid) or not any(_soffits(solid)):
        return []
    tops, landings = level_faces(solid.triangles, upward=True), list[Prism]()
    for z, soffit in level_faces(solid.triangles, upward=False):
        for plan in (plan for plan in pieces(soffit) if not plan.buffer(-_NARROWEST / 2).is_empty):
            over = [top for top, face in tops if 0 < top - z < STEP and (face & plan).area > 0.6 * plan.area]
            if over and max(over) - z >= _THINNEST and not any(p.footprint().contains(plan.centroid) for p in landings):
                landings.append(Prism(Frame.turned([0, 0, z]), plan, max(over) - z))
    flights = [
        flight
        for frame, _, faces in _soffits(solid)
        for plan in pieces(shadow(faces))
        for flight in _flight_over(solid, frame, frame.plan_to_local(plan), landings)
    ]
    if not flights or not all(_fitted(Solid(flight)) for flight in flights):
        return []
    return [*(("stair", flight) for flight in flights), *(("slab", landing) for landing in landings)]


def _flight_over(solid: Solid, frame: Frame, soffit: Polygon, landings: list[Prism]) -> Iterator[Prism]:
    start, right, end, left = soffit.bounds
    middle = (right + left) / 2 + 0.1
    lane = shapely.LineString([(start - STEP, middle), (end + STEP, middle)])
    free = lane - shapely.union_all([Polygon(), *(frame.plan_to_local(one.footprint()) for one in landings)])
    if free.is_empty or soffit.area < 0.9 * (end - start) * (left - right):
        return
    first, _, last, _ = max(shapely.get_parts(free), key=lambda part: part.length).bounds
    side = _side_view(solid, frame, middle) & shapely.box(first, -_FAR, last, _FAR)
    x, y, z = frame.axes
    for profile in sorted(pieces(side), key=lambda one: one.area)[-1:]:
        yield Prism(Frame(frame.to_model([0, left, 0]), np.array([x, z, -y])), profile, left - right)
