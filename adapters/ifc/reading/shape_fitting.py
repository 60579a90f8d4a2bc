"""Gives a solid the parameters of a beam, slab, column, wall or footing, or those of a stand-in where none fit."""

from dataclasses import dataclass, replace
from math import cos, degrees, radians, sin
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError
from shapely import Polygon

from adapters.ifc.reading.features import (
    corbels,
    has_blind_holes,
    has_ducts,
    is_pierced_upright,
    ledges_of,
    rise_of,
    steps_on,
    web_holes,
    web_openings,
)
from adapters.ifc.reading.haunches import haunches_on, slope_of_straight_face
from adapters.ifc.reading.kinds import STEEPEST_BEAM
from adapters.ifc.reading.outlines import outline_and_holes, position, section_of, size
from adapters.ifc.reading.precast_shapes import ducted_shaft, ducts_in
from adapters.ifc.reading.prisms import Fit, as_given, completed, inscribe, squared, uncut
from adapters.ifc.reading.solids import Neighbours, Solid, cut, least_rectangle, level_faces, pieces
from detailing.geometry import Frame
from detailing.model import Beam
from detailing.model.element import Kind
from detailing.model.slab import is_a_fall
from detailing.structure.tolerances import TOUCH
from detailing.thresholds import threshold

_MOST_LOST: dict[Kind, float] = {
    **dict.fromkeys(("beam", "wall"), threshold("unfitted_share_beam_wall")),
    **dict.fromkeys(("slab", "column"), threshold("unfitted_share_slab_column")),
    "footing": threshold("unfitted_share_footing"),
}
_THINNEST = threshold("narrowest_split_band")
_HEAVIEST_HEAD = threshold("heaviest_column_head")
_LEAST_PLAN: dict[Kind, float] = {
    "slab": threshold("fitted_plan_share_slab"),
    "footing": threshold("fitted_plan_share_footing"),
}


@dataclass(frozen=True)
class FittedShape:
    kind: Kind
    fields: dict[str, Any]
    """The geometry, as that kind of element states it."""
    volume: float
    lost: float = 0
    """The volume of the solid that lies outside it."""
    stand_in: bool = False
    recessed: bool = False
    """Some of its openings do not go right through the solid."""


def shape_of(solid: Solid, kinds: tuple[Kind, ...], concrete: Neighbours) -> FittedShape:
    for kind in kinds:
        try:
            shape = _fitted(solid, kind, concrete)
        except ValidationError:
            continue  # all that runs through it is a sliver, as the web of a notched steel beam
        fits = shape and (shape.lost <= _MOST_LOST[kind] * solid.volume or _is_shaft_under_a_head(shape, solid))
        if kind in ("beam", "column") and not (shape and fits and not _has_a_fin(shape)):
            whole = None if _is_pierced(solid, kind) else uncut(solid, concrete)
            shape, fits = (_fitted(whole, kind, concrete), True) if whole else (shape, fits)
        if shape and fits:
            return shape
    return (kinds[0] == "column" and _ducted(solid)) or stand_in(solid, kinds[0])


def _ducted(solid: Solid) -> FittedShape | None:
    if not has_ducts(solid) or not (found := ducted_shaft(solid)):
        return None
    shape = _column(found[0], solid)
    own = Frame.turned(shape.fields["base_mm"], radians(shape.fields["rotation_deg"]))
    return replace(shape, fields=shape.fields | {"ducts": ducts_in(own, solid, found[1])})


def _is_pierced(solid: Solid, kind: Kind) -> bool:
    return has_ducts(solid) if kind == "column" else is_pierced_upright(solid) or bool(web_holes(solid, _along(solid)))


def _has_a_fin(shape: FittedShape) -> bool:
    """Some of its height or width is too thin for any bar, as a cut leaves it and no one would build it."""
    section = shape.fields["section"].polygon()
    body = section.buffer(-_THINNEST / 2, join_style="mitre").buffer(_THINNEST / 2, join_style="mitre")
    return bool(body.envelope.area < 0.9 * section.envelope.area)


def _is_shaft_under_a_head(shape: FittedShape, solid: Solid) -> bool:
    """A capital or drop panel may well be larger than its column."""
    if shape.kind != "column" or shape.lost > _HEAVIEST_HEAD * shape.volume:
        return False
    shaft, height = shape.volume / shape.fields["height_mm"], solid.box.height
    sections = (cut(solid.triangles, solid.bounds[0, 2] + share * height) for share in np.linspace(0.01, 0.67, 8))
    return shape.fields["height_mm"] > height - 1 and all(abs(part.area / shaft - 1) < 0.02 for part in sections)


def _fitted(solid: Solid, kind: Kind, concrete: Neighbours) -> FittedShape | None:
    if kind == "beam":
        shape = _level_or_sloping_beam(solid, concrete)
        return shape if shape and not shape.lost else _haunched_beam(solid, concrete) or shape
    if kind == "wall":
        fit = inscribe(solid, _across(solid), concrete)
        if fit is None:
            return None
        return replace(_wall(fit, _across(solid)), recessed=has_blind_holes(solid, _across(solid), fit.profile))
    box = solid.box
    if kind == "column":
        fit = inscribe(solid, box.frame, concrete, trim=box.height / 4)
        if fit is None or len(pieces(fit.profile)) != 1:
            return None
        return _column(squared(completed(fit, box.frame, concrete)), solid)
    if kind == "slab" and (falling := _falling_slab(solid, concrete)):
        return falling
    fit = inscribe(solid, Frame.turned([0, 0, 0]), concrete)
    if (
        fit
        and fit.lost
        and fit.profile.area < (least := min(_LEAST_PLAN[kind] * solid.plan.area, solid.plan.area - 5e5))
    ):
        fit = inscribe(solid, Frame.turned([0, 0, 0]), concrete, least_area=least)
    if fit is None:
        return None
    shape = replace(_plate(fit, kind), recessed=has_blind_holes(solid, Frame.turned([0, 0, 0]), fit.profile))
    steps = steps_on(solid, fit.high) if kind == "footing" and fit.lost else ()
    ledges = ledges_of(solid, fit.profile, (fit.low, fit.high)) if kind == "slab" and not solid.prism else ()
    return replace(
        shape, fields=shape.fields | {key: own for key, own in (("steps", steps), ("ledges", ledges)) if own}
    )


def _falling_slab(solid: Solid, concrete: Neighbours) -> FittedShape | None:
    """Parallel to its soffit. Under a level top, that is a level slab which grows thicker."""
    if (solid.prism and abs(solid.prism.frame.axes[2, 2]) > 1 - 1e-9) or not is_a_fall(
        rise := rise_of(solid), solid.plan
    ):
        return None
    tilted = Frame.tilted(solid.bounds.mean(axis=0), rise)
    fit, level = inscribe(solid, tilted, concrete), level_faces(solid.triangles, upward=True)
    if fit is None or len(pieces(fit.profile)) != 1 or any(top.area > solid.plan.area / 2 for _, top in level):
        return None
    plan = tilted.plan_to_model(fit.profile)
    top = tilted.to_model(np.insert(shapely.get_coordinates(fit.profile), 2, fit.high, axis=1))[:, 2].min()
    shape = _plate(Fit(plan, top - fit.depth, top, fit.lost), "slab")
    return replace(shape, fields=shape.fields | {"rise": rise})


def _across(solid: Solid) -> Frame:
    """x along a wall, y up and z through it."""
    x, y, z = solid.box.frame.axes
    return Frame(solid.box.frame.origin, np.array([x, z, -y]))


def _along(solid: Solid, slope: float = 0) -> Frame:
    """x to a beam's left, y up and z along it."""
    x, y, z = solid.box.frame.axes
    return Frame(
        solid.box.frame.origin, np.array([y, z * cos(slope) - x * sin(slope), x * cos(slope) + z * sin(slope)])
    )


def _level_or_sloping_beam(solid: Solid, concrete: Neighbours) -> FittedShape | None:
    if solid.prism and as_given(solid.prism, _along(solid)):
        return _fitted_beam(solid, _along(solid), concrete)
    slope = least_rectangle(_across(solid).to_local(solid.points)[:, :2])[1]
    slope = (slope + np.pi / 2) % np.pi - np.pi / 2
    sloping = _fitted_beam(solid, _along(solid, slope), concrete) if 1e-4 < abs(slope) < STEEPEST_BEAM else None
    if sloping and sloping.lost < 0.04 * solid.volume:
        return sloping
    level = _fitted_beam(solid, _along(solid), concrete)
    return sloping if sloping and (level is None or sloping.lost < 0.5 * level.lost) else level


def _haunched_beam(solid: Solid, concrete: Neighbours) -> FittedShape | None:
    """Along its straight face, and out to its very ends, however shallow they are."""
    if not (sides := pieces(cut(_across(solid).to_local(solid.triangles), 0.1))):
        return None
    frame = _along(solid, slope_of_straight_face(max(sides, key=shapely.area)))
    try:
        if not (shape := _fitted_beam(solid, frame, concrete, abs(frame.axes[2, 2]) * solid.box.height + TOUCH)):
            return None
        core = Beam(id="core", **shape.fields)
        fields = shape.fields | {"haunches": haunches_on(core, solid, shape.lost)}
        added = Beam(id="whole", **fields).volume - core.volume
    except ValidationError:  # only a sliver runs through, or what stands out of it is no haunch
        return None
    if not added:
        return None
    return FittedShape("beam", fields, shape.volume + added, max(shape.lost - added, 0))


def _fitted_beam(solid: Solid, frame: Frame, concrete: Neighbours, trim: float = np.inf) -> FittedShape | None:
    box, holes = solid.box, web_holes(solid, frame)
    trim = min(trim, box.length / 4, 1.5 * max(box.width, min(box.height, 600)))
    fit = inscribe(solid, frame, concrete, trim, shapely.union_all(shapely.envelope(holes)) if holes else None)
    return (
        _beam(squared(completed(fit, frame, concrete)), frame, holes) if fit and len(pieces(fit.profile)) == 1 else None
    )


def _beam(fit: Fit, frame: Frame, holes: list[Polygon]) -> FittedShape:
    left, bottom, right, top = fit.profile.bounds
    start, end = frame.to_model([[(left + right) / 2, top, z] for z in (fit.low, fit.high)])
    openings = web_openings(holes, bottom, (fit.low, fit.high))
    fields = {"section": section_of(fit.profile), "start_mm": position(start), "end_mm": position(end)}
    return FittedShape("beam", fields | ({"openings": openings} if openings else {}), fit.volume, fit.lost)


def _column(fit: Fit, solid: Solid) -> FittedShape:
    x0, y0, x1, y1 = fit.profile.bounds
    section, frame = section_of(fit.profile), solid.box.frame
    fields: dict[str, Any] = {
        "section": section,
        "base_mm": position(frame.to_model([(x0 + x1) / 2, (y0 + y1) / 2, fit.low])),
        "height_mm": size(fit.depth),
        "rotation_deg": 0.0 if section.shape == "circle" else round(degrees(frame.angle), 5) + 0.0,
    }
    own = Frame.turned(fields["base_mm"], radians(fields["rotation_deg"]))
    if fit.lost and (found := corbels(solid, own, frame.plan_to_model(fit.profile))):
        fields["corbels"] = found
    return FittedShape("column", fields, fit.volume, fit.lost)


def pile_shape(solid: Solid) -> FittedShape:
    """With its section near the head, whatever its toe or its shoe is like. A pipe counts as filled."""
    height = solid.box.height
    section = cut(solid.box.frame.to_local(solid.triangles), 0.9 * height).convex_hull
    shape = _column(Fit(section, 0, height), solid)
    return replace(shape, fields=shape.fields | {"pile": True})


def _wall(fit: Fit, frame: Frame) -> FittedShape:
    x0, z0, x1, z1 = fit.profile.bounds
    start, end = frame.to_model([[x, z0, (fit.low + fit.high) / 2] for x in (x0, x1)])
    outline, openings = outline_and_holes(shapely.transform(fit.profile, lambda xy: xy - (x0, z0)), 1)
    length, height = size(x1 - x0), size(z1 - z0)
    fields: dict[str, Any] = {
        "start_mm": position(start)[:2],
        "end_mm": position(end)[:2],
        "thickness_mm": size(fit.depth),
        "base_mm": size(start[2]),
        "height_mm": height,
    }
    if len(outline) != 4 or not np.allclose(outline, [(0, 0), (length, 0), (length, height), (0, height)], 0, 0.15):
        fields["outline_mm"] = outline
    return FittedShape("wall", fields | ({"openings_mm": openings} if openings else {}), fit.volume, fit.lost)


def _plate(fit: Fit, kind: Kind) -> FittedShape:
    outline, openings = outline_and_holes(fit.profile, 3)
    fields = {"outline_mm": outline, "thickness_mm": size(fit.depth), "top_mm": size(fit.high)}
    return FittedShape(kind, fields | ({"openings_mm": openings} if openings else {}), fit.volume, fit.lost)


def stand_in(solid: Solid, kind: Kind) -> FittedShape:
    """Of about the same volume and in the same place, so that it bears and weighs much as the solid does."""
    box = solid.box
    if kind in ("slab", "footing"):
        plan = solid.plan if not solid.plan.is_empty else shapely.multipoints(solid.points[:, :2]).convex_hull
        thickness, low = max(10.0, solid.volume / plan.area), float(solid.bounds[0, 2])
        top = low + box.height if kind == "footing" else _top_of_a_slab(solid, plan, thickness)
        shape = _plate(Fit(plan, top - thickness, top), kind)
        if kind == "slab" and any(rise := rise_of(solid)):
            shape.fields["rise"] = rise
    elif kind == "column" or (kind == "wall" and solid.plan.area < 0.4 * box.length * box.width):
        foot = cut(box.frame.to_local(solid.triangles), 0.001 * box.height) if kind == "column" else Polygon()
        foot = box.frame.plan_to_local(solid.plan) if foot.is_empty else foot
        whole = foot if kind == "wall" and len(pieces(foot)) == 1 else foot.convex_hull
        shape = _column(Fit(whole, 0, box.height, solid.volume), solid)
    else:
        half = max(10.0, solid.volume / (box.length * box.height)) / 2
        if kind == "wall":
            shape = _wall(Fit(shapely.box(-box.length / 2, 0, box.length / 2, box.height), -half, half), _across(solid))
        else:
            shape = _beam(
                Fit(shapely.box(-half, 0, half, box.height), -box.length / 2, box.length / 2), _along(solid), []
            )
    return FittedShape(shape.kind, shape.fields, shape.volume, solid.volume - shape.volume, stand_in=True)


def _top_of_a_slab(solid: Solid, plan: Polygon, thickness: float) -> float:
    """It lies on its lowest point, unless that is a pit's: what stands on a raft must still find it."""
    low = float(solid.bounds[0, 2])
    tops, soffits = (
        [z for z, face in level_faces(solid.triangles, upward) if face.area > 0.7 * plan.area]
        for upward in (True, False)
    )
    return tops[-1] if tops and soffits and soffits[0] > low + thickness else low + thickness
