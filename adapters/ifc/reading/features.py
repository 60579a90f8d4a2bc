"""What a solid has besides its prism: holes through a web, corbels, ducts, a slope."""

from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.reading.outlines import diameter_of, position, ring, size
from adapters.ifc.reading.solids import Solid, cut, level_faces, normals, pieces, shadow
from detailing.geometry import Frame
from detailing.model.beam import WebOpening
from detailing.model.column import Corbel
from detailing.model.footing import Step
from detailing.model.slab import Ledge
from detailing.structure.plan import edges
from detailing.thresholds import threshold
from detailing.units import Mm

_LEAST_SEAT = threshold("smallest_corbel_seat")
_LEAST_RISE = 0.005


def web_holes(solid: Solid, frame: Frame) -> list[Polygon]:
    """What one can see through from the side, as (up, along). The frame's y is up and its z along the beam."""
    if solid.prism and not solid.prism.profile.interiors:
        return []
    side = shadow(np.roll(frame.to_local(solid.triangles), -1, axis=2))
    return sorted((Polygon(hole) for part in pieces(side) for hole in part.interiors), key=lambda hole: hole.bounds[1])


def web_openings(holes: list[Polygon], soffit: Mm, ends: tuple[Mm, Mm]) -> tuple[WebOpening, ...]:
    """A hole that is not round becomes the rectangle round it."""
    openings = []
    for hole in holes:
        z0, x0, z1, x1 = hole.bounds
        if min(x1 - x0, z1 - z0) < 10 or x1 <= ends[0] or x0 >= ends[1]:
            continue
        diameter = diameter_of(hole)
        z, x = hole.centroid.coords[0] if diameter else ((z0 + z1) / 2, (x0 + x1) / 2)
        sizes = {"diameter_mm": diameter} if diameter else {"length_mm": size(x1 - x0), "height_mm": size(z1 - z0)}
        openings.append(WebOpening(at_mm=size(x - ends[0]), z_mm=size(z - soffit), **sizes))
    return tuple(openings)


def corbels(solid: Solid, column: Frame, shaft: Polygon) -> tuple[Corbel, ...]:
    """The level tops beside the shaft, which is given in the model's plan. A head that goes all round is none."""
    found = []
    for level, top in level_faces(solid.triangles, upward=True):
        for seat in pieces(top.difference(shaft.buffer(0.5, join_style="mitre"))):
            if not (seat.interiors or shaft.dwithin(seat.centroid, 1)) and not seat.buffer(-_LEAST_SEAT / 2).is_empty:
                outline = ring(column.plan_to_local(seat), 0)
                depth, tip = _depths(solid, seat, shaft, level)
                top_mm = size(level - column.origin[2])
                found.append(Corbel(outline_mm=outline, top_mm=top_mm, depth_mm=depth, tip_depth_mm=tip))
    return tuple(found)


def ledges_of(solid: Solid, plan: Polygon, z: tuple[Mm, Mm]) -> tuple[Ledge, ...]:
    """The narrow level tops along the edges of a slab with this plan, between its soffit and its top."""
    found = []
    for level, top in level_faces(solid.triangles, upward=True):
        for seat in pieces(top - plan.buffer(0.5, join_style="mitre")) if z[0] + 50 < level < z[1] - 20 else ():
            for start, end in edges(plan):
                frame = Frame.along((*start, level), (*end, level))
                x0, right, x1, left = frame.plan_to_local(seat).bounds
                x, width = (max(x0, 0), min(x1, float(np.hypot(*(end - start))))), max(-right, left)
                fits = min(abs(right), abs(left)) < 5 and _LEAST_SEAT <= width <= 3 * (level - z[0])
                under = frame.to_model([(sum(x) / 2, (right + left) / 2, z[0] - level + 5)])
                if fits and x[1] - x[0] > 300 and solid.contains(under)[0]:
                    first, last = (position(frame.to_model([at, 0, 0]))[:2] for at in x)
                    found.append(Ledge(start_mm=first, end_mm=last, width_mm=size(width), depth_mm=size(level - z[0])))
    return tuple(found)


def _depths(solid: Solid, seat: Polygon, shaft: Polygon, level: Mm) -> tuple[Mm | None, Mm | None]:
    """Under a seat, at the shaft and at the tip. What lies deeper than its strut could go does not count."""
    face = shapely.get_coordinates(shapely.shortest_line(shaft, seat.centroid))[0]
    way = shapely.get_coordinates(seat.centroid)[0] - face
    below = np.arange(2.5, 6 * np.hypot(*way), 5.0)
    depths = []
    for share in (0.02, 1.98):
        inside = solid.contains(np.column_stack([np.tile(face + share * way, (len(below), 1)), level - below]))
        depths.append(5.0 * int(np.argmin([*inside, False])))
    return (depths[0], max(depths[1], depths[0] / 4)) if depths[0] >= 100 else (None, None)


def steps_on(solid: Solid, top: Mm) -> tuple[Step, ...]:
    """Above a pad's body. A slope counts as the three steps that lie within it."""
    corners = np.unique(solid.points[:, 2].round(1))
    steps: list[Step] = []
    for low, high in pairwise([top, *corners[corners > top + 1][:6].tolist()]):
        slopes = cut(solid.triangles, high - 0.5).area < 0.99 * cut(solid.triangles, low + 0.5).area
        for base, level in pairwise(np.linspace(low, high, 4 if slopes else 2).tolist()):
            plan, *others = pieces(cut(solid.triangles, level - 0.5)) or [Polygon()]
            if len(plan.interiors) == 1 and not (steps or others):
                rim, pocket = corners[-1], ring(Polygon(plan.interiors[0]), 0)
                outline = ring(Polygon(plan.exterior), 0)
                return (Step(outline_mm=outline, height_mm=size(rim - base), pocket_mm=pocket),)
            if others or plan.is_empty or plan.interiors or level - base < 20 or plan.buffer(-50).is_empty:
                return tuple(steps)
            steps.append(Step(outline_mm=ring(plan, 0), height_mm=size(level - base)))
    return tuple(steps)


def has_ducts(solid: Solid) -> bool:
    """Somewhere over its height, its section is hollow or in pieces."""
    foot, head = solid.bounds[:, 2]
    sections = (cut(solid.triangles, level) for level in np.linspace(foot, head, 41)[1:-1:2])
    return any(len(parts := pieces(section)) > 1 or any(part.interiors for part in parts) for section in sections)


def is_pierced_upright(solid: Solid) -> bool:
    return any(part.interiors for part in pieces(solid.plan))


def has_blind_holes(solid: Solid, frame: Frame, profile: Polygon) -> bool:
    """Along the frame's z, the solid closes a hole of the profile."""
    holes = [Polygon(hole) for part in pieces(profile) for hole in part.interiors]
    if not holes or solid.prism:
        return False
    middles = shapely.point_on_surface(holes)
    return bool(shapely.contains(shadow(frame.to_local(solid.triangles)), middles).any())


def rise_of(solid: Solid) -> tuple[float, float]:
    """Of its underside, per mm along x and y, if most of that is one plane."""
    faces = normals(solid.triangles)
    under = faces[faces[:, 2] < -0.1 * np.linalg.norm(faces, axis=1)]
    if not len(under):
        return 0, 0
    rises, plans = -under[:, :2] / under[:, 2:], -under[:, 2]
    main = rises[plans.argmax()]
    share = plans[np.abs(rises - main).max(axis=1) < _LEAST_RISE].sum() / plans.sum()
    x, y = (main.round(5) + 0.0).tolist()
    return (x, y) if share > 0.7 and np.hypot(x, y) > _LEAST_RISE else (0, 0)
