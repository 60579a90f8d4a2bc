"""Precast shapes: a shaft that ducts run through, corbels that are blocks of their own, and dapped ends."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.reading.outlines import position, ring, size
from adapters.ifc.reading.prisms import Fit
from adapters.ifc.reading.solids import Solid, cut, pieces
from detailing.geometry import Frame
from detailing.model import Beam, Column, Element, Slab, Wall
from detailing.model.beam import Dap
from detailing.model.column import Corbel, Duct
from detailing.model.slab import BLOCK
from detailing.structure.plan import edges
from detailing.structure.tolerances import GAP, TOUCH
from detailing.thresholds import threshold
from detailing.units import KN_M3, Floats

_LEVELS, _LEAST_SEAT = 48, threshold("smallest_corbel_seat")
_BACK = 500.0
_SOLID, _SLEEVE = threshold("ducted_column_share"), threshold("widest_grout_sleeve")


def ducted_shaft(solid: Solid) -> tuple[Fit, list[tuple[Polygon, float, float]]] | None:
    """In the solid's box: the shaft with its holes filled, up to a notch in its head, and each upright duct."""
    triangles, height = solid.box.frame.to_local(solid.triangles), solid.box.height
    levels = (np.arange(_LEVELS) + 0.5) * height / _LEVELS
    sections = [cut(triangles, level) for level in levels.tolist()]
    hulls = shapely.convex_hull(sections)
    typical = int(np.argsort(shapely.area(hulls), kind="stable")[_LEVELS // 2])
    shaft = hulls[typical].simplify(1)
    whole = shapely.area(shapely.intersection(hulls, shaft)) > 0.97 * shaft.area
    count = int(np.argmin([*whole, False]))
    if count < 0.75 * _LEVELS or np.median(shapely.area(sections)) < _SOLID * shaft.area:
        return None
    # The notch begins at a corner between the last whole level and the next.
    corners = np.unique(triangles[..., 2].round(1))
    above = corners[corners > levels[count - 1]]
    top = (
        next((z for z in above[:-1] if cut(triangles, z + 1).convex_hull.area < 0.97 * shaft.area), height)
        if count < _LEVELS
        else height
    )
    holes = [[Polygon(hole) for part in pieces(section) for hole in part.interiors] for section in sections[:count]]
    ducts = []
    for plan in pieces(shapely.union_all([hole for level in holes for hole in level])):
        met = [k for k, level in enumerate(holes) if any(plan.intersects(hole) for hole in level)]
        if len(met) > 1:
            ducts.append((plan.convex_hull, met[0] * height / _LEVELS, min((met[-1] + 1) * height / _LEVELS, top)))
    return Fit(shaft, 0, float(top), max(solid.volume - shaft.area * top, 0)), ducts


def ducts_in(column: Frame, solid: Solid, found: Sequence[tuple[Polygon, float, float]]) -> tuple[Duct, ...]:
    """A narrow one that opens at the foot takes a starter, and is grouted."""
    return tuple(
        Duct(
            outline_mm=ring(column.plan_to_local(solid.box.frame.plan_to_model(plan.simplify(2))), 0),
            from_mm=size(low),
            to_mm=size(high),
            grouted=bool(low < 1 and plan.length < np.pi * _SLEEVE and high < solid.box.height / 2),
        )
        for plan, low, high in found
    )


def with_corbel_blocks(elements: Sequence[Element]) -> list[Element]:
    """A small block on the side of one column, and against nothing else, is its corbel."""
    now = {element.id: element for element in elements}
    blocks = [e for e in elements if isinstance(e, Slab) and e.is_member and e.plan().length < 8 * e.thickness_mm]
    columns = [e for e in elements if isinstance(e, Column) and e.is_designed and not e.pile] if blocks else []
    tree = shapely.STRtree([column.body().footprint() for column in columns])
    for block in blocks:
        near = (now[columns[k].id] for k in tree.query(block.plan(), "dwithin", TOUCH))
        hosts = [
            c for c in near if isinstance(c, Column) and block.thickness_mm < block.top_mm - c.base_mm[2] <= c.height_mm
        ]
        if len(hosts) != 1:
            continue
        seat = hosts[0].frame().plan_to_local(block.plan()).difference(hosts[0].outline())
        if len(pieces(seat)) == 1 and not seat.interiors and seat.area > 0.9 * seat.envelope.area:
            column, top = hosts[0], size(block.top_mm - hosts[0].base_mm[2])
            corbel = Corbel(outline_mm=ring(seat, 0), top_mm=top, depth_mm=block.thickness_mm, element=block.id)
            weight = round((column.unit_weight + block.unit_weight * block.volume / column.volume) / KN_M3, 2)
            changed = column.model_copy(update={"corbels": (*column.corbels, corbel), "weight_kN_m3": weight})
            if len(changed.seats()) > len(column.seats()):
                now |= {column.id: changed, block.id: block.model_copy(update={"cannot_design": ""})}
    return list(now.values())


def with_wall_brackets(elements: Sequence[Element]) -> list[Element]:
    """A small block on one face of a wall is a short cantilever, which reaches through that wall."""
    walls = [e for e in elements if isinstance(e, Wall) and e.is_designed and not e.precast]
    return [_bracket(e, walls) if isinstance(e, Slab) and e.cannot_design == BLOCK else e for e in elements]


def _bracket(block: Slab, walls: Sequence[Wall]) -> Element:
    plan, roots = block.plan(), []
    for wall in (w for w in walls if w.base_mm <= block.top_mm - block.thickness_mm < w.base_mm + w.height_mm - GAP):
        if (foot := wall.body().footprint()).dwithin(plan, TOUCH):
            roots += [(a, b, foot) for a, b in edges(plan) if foot.buffer(TOUCH).contains(shapely.LineString([a, b]))]
    if len(roots) != 1 or plan.area < 0.98 * plan.oriented_envelope.area:
        return block
    (first, last, foot), middle = roots[0], np.array(plan.centroid.coords[0])
    frame = Frame.along((*(first + last) / 2, block.top_mm), (*middle, block.top_mm))
    back, tip = max(frame.plan_to_local(foot).bounds[0], -_BACK), frame.plan_to_local(plan).bounds[2]
    section = {"shape": "rectangle", "width_mm": size(np.hypot(*(last - first))), "height_mm": block.thickness_mm}
    kept = {
        key: getattr(block, key) for key in block.model_fields_set & Element.model_fields.keys() - {"cannot_design"}
    }
    start, end = (position(frame.to_model([x, 0, 0])) for x in (back, tip))
    return Beam(id=block.id, section=section, start_mm=start, end_mm=end).model_copy(update=kept)


def with_true_ends(element: Element, solid: Solid | None) -> Element:
    """A precast beam out to its true ends. A notch would otherwise be cut off, or filled with the corbel under it."""
    if not (isinstance(element, Beam) and element.precast and element.is_designed and solid and not solid.prism):
        return element
    frame, (_, bottom, _, top) = element.frame(), element.section.polygon().bounds
    triangles = np.roll(frame.to_local(solid.triangles), -1, axis=2)
    tips = triangles[..., 2].min(), triangles[..., 2].max()
    daps = [_dap(triangles, tip, way, bottom, top) for tip, way in zip(tips, (1, -1), strict=True)]
    section, ends = element.section.polygon(), [0.0, element.length]
    for k, way in enumerate((1, -1)):
        # The hole for a dowel does not end a beam, though the largest prism stops there.
        cuts = (cut(triangles, x).convex_hull for x in np.linspace(tips[k] + 15 * way, ends[k], 4))
        is_whole = way * (ends[k] - tips[k]) > TOUCH and all(
            c.intersection(section).area > 0.97 * section.area for c in cuts
        )
        ends[k] = tips[k] if daps[k] or is_whole else ends[k]
    too_long = any(dap and dap.length_mm > element.length / 4 for dap in daps)
    if (ends == [0, element.length] and not any(daps)) or element.openings or element.haunches or too_long:
        return element
    start, end = (position(frame.to_model([x, 0, top])) for x in ends)
    weight = element.weight_kN_m3 and max(round(element.weight_kN_m3 * element.length / (ends[1] - ends[0]), 2), 25.0)
    changes = {"start_mm": start, "end_mm": end, "dapped_ends": tuple(daps), "weight_kN_m3": weight}
    return element.model_copy(update=changes)


def _dap(triangles: Floats, tip: float, way: int, bottom: float, top: float) -> Dap | None:
    """`triangles` are (y, z, x), and `way` leads from the tip into the beam."""
    corners = np.unique((way * (triangles[..., 2] - tip)).round())
    sections = [(at, cut(triangles, tip + way * (at + 1)).bounds) for at in corners[corners < 2 * (top - bottom)][:12]]
    notch = next((at for at, bounds in sections if bounds[1] < bottom + TOUCH), 0)
    nibs = [bounds for at, bounds in sections if at < notch]
    depth = top - max((bounds[1] for bounds in nibs), default=bottom)
    is_flush = all(bounds[3] > top - TOUCH for bounds in nibs)
    fits = notch >= _LEAST_SEAT and is_flush and _LEAST_SEAT < depth < 0.8 * (top - bottom)
    return Dap(length_mm=size(notch), depth_mm=size(depth)) if fits else None
