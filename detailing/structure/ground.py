"""Where the ground is. Models hardly ever show it, so it is taken to be where the structure ends."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

import shapely
from shapely import Polygon

from detailing.structure.bodies import Body
from detailing.structure.drafts import Draft, FieldDraft, LineDraft, Link
from detailing.structure.plan import Index, groups, grown, polygons, tidy
from detailing.structure.ranges import length
from detailing.structure.standalone import given_supports
from detailing.structure.tolerances import FLOATING, GAP, HEADROOM, JOINT, SLIVER, STEP, TOUCH
from detailing.thresholds import threshold
from detailing.units import Mm

_ENCLOSED = threshold("basement_wall_share")
_BASEMENT = threshold("ground_step")
_OVERHANG = threshold("slab_beyond_basement")
_PIT = threshold("largest_pit") * 1e6


@dataclass(frozen=True)
class Ground:
    level: Mm
    """Nothing that ends above this can stand on soil."""
    lowest: Mm
    floors: Index[Draft]
    bearings: Mm
    """The lowest part that has supports of its own. No beam or slab from there up is guessed to lie on soil."""

    @classmethod
    def under(cls, drafts: Sequence[Draft], floors: Index[Draft]) -> "Ground":
        lowest = min(draft.z[0] for draft in drafts)
        levels = [lowest, *(draft.z[1] for draft in drafts if draft.kind == "footing")]
        levels += [draft.z[1] for draft in drafts if any(body.on_ground for body in draft.bodies)]
        given = [draft.z[0] for draft in drafts if any(given_supports(body.member) for body in draft.bodies)]
        ground = cls(max(levels) + JOINT, lowest, floors, min(given, default=inf))
        uprights = Index([draft for draft in drafts if draft.kind in ("column", "wall")])
        feet = Counter(
            round(draft.z[0] / SLIVER) * SLIVER
            for draft in uprights.items
            if ground.level < draft.z[0] <= lowest + _BASEMENT
            and not uprights.near(draft.plan, (lowest, draft.z[0] - STEP), JOINT)
            and not ground.over_floor(draft.plan, draft.z[0])
        )
        # Several feet at one level beside a basement stand on the ground; one alone is a mistake.
        return replace(ground, level=max([ground.level, *(z + SLIVER for z, count in feet.items() if count >= 3)]))

    def over_floor(self, plan: Polygon, level: Mm) -> bool:
        below = self.floors.near(plan.centroid, (-inf, level - HEADROOM))
        return any(floor.kind == "slab" for floor in below)

    def carries(self, plan: Polygon, level: Mm) -> bool:
        return level <= self.level and not self.over_floor(plan, level)


def bed_fields(fields: Sequence[FieldDraft], ground: Ground) -> dict[Body, list[Body]]:
    """Puts the slabs with no storey under them on the ground.

    Returns the slabs that lie partly over a basement, each cut at its walls into what is suspended and what is not.
    """
    cut: dict[Body, list[Body]] = {}
    for field in fields:
        stated = {body.on_ground for body in field.bodies} - {None}
        if stated or field.z[1] > ground.bearings or _is_piled(field):
            field.on_ground = stated == {True}
        elif field.z[0] <= max(ground.level, ground.lowest + _BASEMENT) and (field.supports or field.standing):
            deep = [link for link in field.supports if link.other and _foot(link.other) < field.z[0] - HEADROOM]
            rooms = _rooms_under(field, deep, ground)
            if not deep or rooms.intersection(field.plan).area <= min(_PIT, field.plan.area / 10):
                clear = _is_a_deck(field) or _over_rooms(field, rooms)
                field.on_ground = (field.z[0] <= ground.level and not clear) or bool(_paving(field, rooms, ground))
            elif soil := _beside_basement(field, deep, rooms) or _paving(field, rooms, ground):
                cut |= {body: _cut(body, soil) for body in field.bodies}
            elif terraces := _terraces(field, rooms, ground):
                cut |= {body: [replace(body, on_ground=body in terraces)] for body in field.bodies}
    for field in fields:
        if field.on_ground:
            _leave_ducts(field)
    return cut


def _is_piled(field: FieldDraft) -> bool:
    """Piles stand under it for its own sake, or it is cast on beams on piles and is too thick to be meant to float."""
    carriers = [link.other for link in field.supports if link.other]
    taken = {seat.other for link in field.standing if link.other for seat in link.other.supports}
    if any(other.piles and other not in taken for other in carriers):
        return True
    under_beams = (link.other for beam in carriers if beam.kind == "beam" for link in beam.supports)
    spans = length(field.z) > FLOATING or not field.cast
    return spans and any(other and other.piles for other in under_beams)


def _leave_ducts(field: FieldDraft) -> None:
    """A slab on the soil does not rest on the lid or the walls of a duct that hangs under it."""
    for link in field.supports:
        if link.other and _is_duct(link.other, field):
            link.other.holds = [held for held in link.other.holds if held.other is not field]
    field.supports = [link for link in field.supports if not (link.other and _is_duct(link.other, field))]


def _is_duct(other: Draft, field: FieldDraft) -> bool:
    low = other.kind == "wall" and other.z[0] > field.z[0] - HEADROOM
    return other.kind == "slab" or (low and all(seat.other and seat.other.kind == "slab" for seat in other.supports))


def _is_a_deck(field: FieldDraft) -> bool:
    """Columns or walls lift it clear, however little, and none goes on above it."""
    holding = [link.other for link in field.supports if link.other]
    holding += [link.other for beam in holding if beam.kind == "beam" for link in beam.supports if link.other]
    uprights = [other for other in holding if other.kind in ("column", "wall")]
    return bool(uprights) and not field.standing and all(other.z[1] <= field.z[1] + STEP for other in uprights)


def _paving(field: FieldDraft, rooms: Polygon, ground: Ground) -> Polygon:
    """The parts at level zero beside a basement that lie mostly out of reach of all that could carry them."""
    if abs(field.z[1]) > STEP or ground.lowest > -HEADROOM:
        return Polygon()
    held = shapely.geometrycollections([rooms, *(link.plan for link in field.supports)]).convex_hull.buffer(_OVERHANG)
    beyond = polygons(field.plan.difference(rooms), _PIT)
    return shapely.MultiPolygon([part for part in beyond if part.intersection(held).area < part.area / 2])


def _terraces(field: FieldDraft, rooms: Polygon, ground: Ground) -> list[Body]:
    """Paving that is a slab of its own, and the steps outside the basement that lead up from it to a raised floor."""
    outside = [body for body in field.bodies if body.plan.intersection(rooms).area < body.plan.area / 5]
    if not outside:
        return []
    joined = groups(outside, Index(outside).pairs(TOUCH, GAP))
    reach = shapely.union_all([rooms, *(link.plan for link in field.supports)]).buffer(_OVERHANG)
    at_zero = (body for body in outside if body.z[0] < 0 and abs(body.z[1]) <= STEP and ground.lowest <= -HEADROOM)
    paving = {body for body in at_zero if not body.plan.within(reach)}
    return [body for group in joined if paving.intersection(group) for body in group]


def _over_rooms(field: FieldDraft, rooms: Polygon) -> bool:
    return bool(rooms.intersection(field.plan).area > field.plan.area / 10)


def _rooms_under(field: FieldDraft, deep: Sequence[Link], ground: Ground) -> Polygon:
    """What lies over a lower slab, or between the walls and columns that go a storey down."""
    lower = ground.floors.near(field.plan, (-inf, field.z[0] - HEADROOM))
    slabs = shapely.union_all([Polygon(p.exterior) for f in lower if f.kind == "slab" for p in polygons(f.plan)])
    plans = [link.plan for link in deep]
    if plans and not shapely.dwithin(plans, slabs, GAP).all():
        plans = [shapely.convex_hull(shapely.geometrycollections(plans))]
    return shapely.union_all([slabs, *plans])


def _beside_basement(field: FieldDraft, deep: Sequence[Link], rooms: Polygon) -> Polygon:
    """The parts that reach far beyond the rooms, behind concrete walls that could hold back soil."""
    walls = grown(
        shapely.union_all([k.plan for k in deep if k.other and k.other.kind == "wall" and k.other.cast]), STEP
    )
    if walls is None or walls.is_empty:
        return Polygon()
    beyond = [part for part in polygons(field.plan.difference(rooms), _PIT) if not part.within(rooms.buffer(_OVERHANG))]
    borders = [part.boundary.intersection(grown(rooms, 1)) for part in beyond]
    return shapely.MultiPolygon(
        [
            part
            for part, edge in zip(beyond, borders, strict=True)
            if edge.intersection(walls).length > _ENCLOSED * edge.length
        ]
    )


def _cut(slab: Body, soil: Polygon) -> list[Body]:
    suspended = tidy(slab.plan.difference(soil), SLIVER)
    if suspended.area < _PIT:
        return [replace(slab, on_ground=True)]
    bedded = tidy(slab.plan.intersection(soil))
    if bedded.area < _PIT:
        return [replace(slab, on_ground=False)]
    return [
        replace(slab, plan=tidy(slab.plan.difference(soil)), on_ground=False),
        replace(slab, plan=bedded, on_ground=True),
    ]


def _foot(draft: Draft) -> Mm:
    """How far down the columns and walls go that hold it."""
    below = [link.other.z[0] for link in draft.supports if link.other and draft.kind == "beam"]
    return min([draft.z[0], *below]) if draft.kind != "footing" else draft.z[1]


def bed_lines(lines: Sequence[LineDraft], ground: Ground, footings: Index[Draft]) -> None:
    """The lowest beams that have nothing to span between lie on the soil.

    In a model with footings, only those that reach as deep as one that they meet.
    """
    if not footings.items and not any(link.carried for line in lines for link in line.crossings):
        return
    for line in lines:
        near = footings.near(line.plan, line.z, GAP)
        if footings.items and not any(line.z[0] < footing.z[0] + GAP for footing in near):
            continue
        spans = len(line.supports) >= 2 or any(length(link.x) > length(line.x) / 2 for link in line.supports)
        deep = any(link.z[0] < line.z[0] - HEADROOM for link in line.supports)
        if not (spans or deep or line.z[1] > ground.bearings):
            line.on_ground = line.bodies[0].member.material == "concrete" and ground.carries(line.plan, line.z[0])
