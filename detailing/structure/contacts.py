"""What a slab rests on, and the concrete of its supports that it runs over."""

from collections.abc import Sequence
from math import dist

import shapely
from shapely import Polygon

from detailing.structure.drafts import Draft, FieldDraft, LineDraft, Link, PanelDraft, WallDraft, monolithic
from detailing.structure.fields import extend
from detailing.structure.floor_units import bearings_of
from detailing.structure.plan import Index, grown, polygons
from detailing.structure.ranges import common, hull, length, merged, overlap, widened, within, without
from detailing.structure.spans import LEAST_BEARING, short_lap
from detailing.structure.system import Range
from detailing.structure.tolerances import ALONGSIDE, GAP, JOINT, SLIVER, TOUCH
from detailing.units import Mm


def support_fields(fields: Sequence[FieldDraft], index: Index[Draft]) -> None:
    for field in fields:
        shapely.prepare(field.plan)
        near = index.near(field.plan, widened(field.z, GAP), GAP)
        carriers = _own(field, [other for other in near if other is not field and _is_under(other, field)])
        cast = [other for other in carriers if monolithic(field, other) and other.kind != "slab"]
        edge = [other for other in cast if not _inside(other, field)]
        # The second round fills the corners between the strips of the first.
        for _ in range(2 if edge else 0):
            beside = Index(edge)
            pairs = [(area, other) for area in field.areas for other in beside.near(area.plan, field.z, GAP)]
            extend(field, [(area, plan) for area, other in pairs for plan in _gained(area, other)])
        shapely.prepare(field.plan)
        every = set(carriers)
        offered = [link for other in carriers for link in _links(field, other, every)]
        for link in _needed(field, bearings_of(field, offered)):
            field.rest_on(link)


def _needed(field: FieldDraft, links: Sequence[Link]) -> list[Link]:
    """Without the bearings that would only be assumed, where the slab has real ones.

    Close behind a real one, such a bearing would clamp the slab. A precast unit spans between those that it lies on.
    """
    real = [link.plan for link in links if link.lap is None]
    if not real or len(real) == len(links):
        return list(links)
    if field.bodies[0].member.precast and shapely.geometrycollections(real).convex_hull.contains(field.plan.centroid):
        return [link for link in links if link.lap is None]
    near = shapely.union_all(grown(real, SLIVER))
    return [link for link in links if link.lap is None or link.plan.intersection(near).area < 0.8 * link.plan.area]


def _inside(other: Draft, field: FieldDraft) -> bool:
    return len(field.areas) == 1 and bool(field.plan.contains(other.plan))


def _is_under(other: Draft, field: FieldDraft) -> bool:
    z = field.z_near(other.plan)
    if other.z[1] < z[0] - GAP or any(link.other is field for link in other.supports):
        return False
    if other.z[1] <= z[0] + TOUCH and not _laps(field.plan, other.plan):
        return False
    if other.kind == "beam":
        return other.z[0] < (z[1] + TOUCH if monolithic(field, other) else z[1] - GAP / 2)
    if other.kind == "slab":
        return other.z[1] < z[0] + GAP / 2 and other.z[0] < z[0] and other.plan.intersection(field.plan).area > 1e4
    return other.z[0] < z[0] - (0 if other.kind == "footing" else GAP)


def _laps(slab: Polygon, support: Polygon) -> bool:
    """What ends below a slab holds it only if some of it lies under the slab."""
    return bool(slab.contains(support) or slab.intersection(support.convex_hull).area > TOUCH * support.length / 4)


def _own(field: FieldDraft, carriers: Sequence[Draft]) -> list[Draft]:
    """Without those beyond a joint: they only come near an edge that has a support of its own."""
    inner = grown(field.plan, -TOUCH)
    shapely.prepare(inner)

    def firm(other: Draft) -> bool:
        return bool(
            inner.intersects(other.plan) or (monolithic(field, other) and field.plan.dwithin(other.plan, TOUCH))
        )

    held = {other: firm(other) for other in carriers}
    sure = Index([other for other in carriers if held[other]])

    def doubled(other: Draft) -> bool:
        seam = grown(other.plan, GAP + TOUCH).intersection(field.plan)
        own = [grown(near.plan, SLIVER / 2) for near in sure.near(seam, (-1e12, 1e12), SLIVER)] if seam.area else []
        return bool(seam.area < 1 or (own and seam.intersection(shapely.union_all(own)).area > seam.area / 2))

    return [other for other in carriers if held[other] or not doubled(other)]


def _heads(other: Draft, z: Range, level: Mm) -> list[tuple[Range, Range]]:
    """Along and across a beam or wall, where it meets a slab at the heights `z` and comes up to `level`."""
    if isinstance(other, WallDraft):
        return [(x, other.y) for x in other.stretches_under(min(z[0], other.z[1])) if other.z[1] >= level]
    assert isinstance(other, LineDraft)
    if other.slope:
        ends = sorted((height - other.top) / other.slope for height in (level, z[1] + length(other.z_at(0))))
        return [(x, other.y) for x in within([other.x], (ends[0], ends[1]))]
    runs: list[tuple[Range, Range]] = []
    for piece in other.pieces:
        if other.top + piece.z[1] < level or other.top + piece.z[0] > z[1] + GAP:
            continue
        if runs and runs[-1][0][1] == piece.x[0] and dist(runs[-1][1], piece.y) <= GAP / 2:
            runs[-1] = (runs[-1][0][0], piece.x[1]), runs[-1][1]
        else:
            runs.append((piece.x, piece.y))
    return runs


def _alongside(plan: Polygon, other: Draft, z: Range, level: Mm) -> list[tuple[Range, Range, Range]]:
    """The stretches of a beam or wall that have slab over or beside them: x, y, and how far across the slab comes."""
    if plan.contains(other.plan):
        return [(x, y, y) for x, y in _heads(other, z, level)]
    found = []
    for head, y in _heads(other, z, level):
        shared = plan.intersection(other.axis.box(head, widened(y, GAP + 1)))
        extents = [other.axis.extent(part) for part in polygons(shared)]
        for x in within(merged((x for x, _ in extents), GAP), head, GAP / 2):
            found.append((x, y, hull(across for at, across in extents if overlap(at, x) > 0)))
    return found


def _gained(area: PanelDraft, other: Draft) -> list[Polygon]:
    """The support's concrete at the slab's own level, as far as the slab comes alongside it."""
    z = area.body.z_near(other.plan) if area.body.falls else area.z
    top = z[1] - 2 * TOUCH
    if other.kind == "footing" or max(body.z[1] for body in other.bodies) < top:
        return []
    if other.kind == "column":
        plan = other.plan_at(z[0])
        notch = grown(plan, GAP + 1).intersection(area.plan).convex_hull
        return [notch.intersection(grown(plan, plan.distance(area.plan) + 1))]
    if isinstance(other, LineDraft) and (other.slope or other.z[0] > z[0] + TOUCH):
        return []
    stretches = _alongside(area.plan, other, z, top)
    return [other.axis.box(x, hull([y, across]) if overlap(y, across) < 0 else y) for x, y, across in stretches]


def _links(field: FieldDraft, other: Draft, carriers: set[Draft]) -> list[Link]:
    z = field.z_near(other.plan)
    if other.kind in ("beam", "wall"):
        links = []
        beams = [link.other for link in other.holds if link.other in carriers and other.kind == "wall"]
        # Where a beam lies along the top of a wall, the slab rests on the beam, and only the beam on the wall.
        capped = [other.axis.extent(beam.plan)[0] for beam in beams if beam and beam.axis.sine(other.axis) < ALONGSIDE]
        beside = _alongside(field.plan, other, z, z[0] - GAP)
        for x, width, across in [(x, *rest) for run, *rest in beside for x in without(run, capped, GAP / 2)]:
            whole = monolithic(field, other) and overlap(across, width) > length(width) / 2
            y = width if whole else _ledge(across, width)
            heights = other.z_over(x) if isinstance(other, LineDraft) else other.z
            lap = short_lap(overlap(across, width))
            links.append(Link(other, x, y, heights, other.axis.box(x, y), lap=lap))
        return links
    plan, lap = other.plan_at(z[0]), None
    if other.kind != "column":
        plans = polygons(plan.intersection(field.plan), LEAST_BEARING**2)
    elif field.plan.intersection(plan.convex_hull).area > 1:
        plans = [plan if monolithic(field, other) else plan.convex_hull]
    else:
        plans = polygons(grown(plan.convex_hull, LEAST_BEARING + GAP / 2).intersection(field.plan))[:1]
        lap = 0.0 if monolithic(field, other) else None
    if plans and other.kind == "column" and monolithic(field, other):
        other.z = other.z[0], max(other.z[1], z[1])
    return [Link(other, z=other.z, plan=plan, lap=lap) for plan in plans]


def _ledge(slab: Range, support: Range) -> Range:
    """The width that bears. A slab that ends at the support's face is taken to rest just inside its own edge."""
    shared = common(slab, support)
    if length(shared) >= LEAST_BEARING / 2:
        return shared
    return (slab[0], slab[0] + LEAST_BEARING) if slab[0] > 0 else (slab[1] - LEAST_BEARING, slab[1])


def lay_on_fields(lines: Sequence[LineDraft], fields: Index[FieldDraft]) -> None:
    """A beam with too few supports, lying on a slab that it is not cast with, rests on that slab."""
    for line in lines:
        if len(line.supports) >= 2 or line.on_ground:
            continue
        for field in fields.near(line.plan, widened((line.z[0], line.z[0]), GAP)):
            if not any(link.other is field for link in line.holds):
                for x in line.axis.stretches(field.plan.intersection(line.plan), JOINT):
                    if length(x) > GAP / 2 and all(overlap(x, link.x) <= 0 for link in line.supports):
                        line.rest_on(Link(field, x, line.y, field.z, line.axis.box(x, line.y)))
                        field.standing.append(Link(line, x, line.y, line.z, line.axis.box(x, line.y)))
        line.supports.sort(key=lambda link: link.x)
