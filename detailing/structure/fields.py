"""Slab fields: slabs that are cast together, as panels that neither overlap nor leave gaps."""

from collections.abc import Sequence

import shapely
from shapely import Polygon

from detailing.model import Slab
from detailing.structure.bodies import Body
from detailing.structure.drafts import FieldDraft, PanelDraft
from detailing.structure.plan import Index, groups, grown, polygons, tidy
from detailing.structure.ranges import hull, length, overlap, shifted, widened
from detailing.structure.system import Range
from detailing.structure.thermal_breaks import find_breaks, insulate
from detailing.structure.tolerances import GAP, JOINT, SLIVER, STEP, TOUCH
from detailing.thresholds import threshold

_LAYERED = threshold("layered_slabs_overlap")
_CONTINUOUS = threshold("continuous_slabs_overlap")
LEAST_AREA = 100.0 * 100.0


def find_fields(bodies: Index[Body]) -> list[FieldDraft]:
    slabs = [body for body in bodies.items if body.kind == "slab"]
    pairs = Index([slab for slab in slabs if slab.joins and not slab.falls]).pairs(JOINT, TOUCH)
    breaks = find_breaks([slab for slab in slabs if not slab.falls], bodies)
    joined = [*(pair for pair in pairs if _cast_together(*pair, bodies)), *breaks]
    return [_field(group, breaks) for group in groups(slabs, joined)]


def _layered(a: Body, b: Body) -> bool:
    """One lies on the other, as a drop panel or a topping does."""
    return overlap(a.z, b.z) >= -TOUCH and a.plan.intersection(b.plan).area >= _LAYERED * min(a.plan.area, b.plan.area)


def _cast_together(a: Body, b: Body, bodies: Index[Body]) -> bool:
    if bool(a.on_ground) != bool(b.on_ground):
        return False
    if overlap(a.z, b.z) < _CONTINUOUS * min(length(a.z), length(b.z)):
        return _layered(a, b)
    distance = a.plan.distance(b.plan)
    seam = grown(a.plan, distance / 2 + TOUCH).intersection(grown(b.plan, distance / 2 + TOUCH))
    if seam.length < 2 * SLIVER:
        return False
    if distance <= TOUCH:
        return True
    z = hull([a.z, b.z])
    around = [body for body in bodies.near(seam, widened(z, GAP), STEP) if body.kind in ("beam", "wall", "column")]
    if distance > GAP:
        return any(_fills(body, seam, a, b) for body in around)
    # A slab on the soil has nothing under it, so the walls on it show the joint.
    bearing = [body.plan for body in around if body.z[0] < z[0] - GAP] or [body.plan for body in around]
    on_a, on_b = shapely.intersects(bearing, a.plan), shapely.intersects(bearing, b.plan)
    return bool((on_a & on_b).any() or not (on_a.any() and on_b.any()))


def _fills(body: Body, seam: Polygon, a: Body, b: Body) -> bool:
    """A beam or wall is cast in the gap between the two slabs."""
    if not body.cast or body.kind == "column" or body.z[1] < min(a.z[1], b.z[1]) - GAP:
        return False
    reaches_both = max(body.plan.distance(a.plan), body.plan.distance(b.plan)) <= GAP
    return bool(reaches_both and body.plan.intersection(seam).length >= 2 * SLIVER)


def _field(group: Sequence[Body], breaks: Sequence[tuple[Body, Body]]) -> FieldDraft:
    areas = [PanelDraft(slab, slab.plan, _mean_level(slab)) for slab in group]
    for a, b in Index(areas).pairs(0, TOUCH):
        if _layered(a.body, b.body):
            smaller = min(b, a, key=lambda area: round(area.plan.area, -3))
            smaller.z = hull([a.z, b.z])
    insulate(areas, breaks)
    areas.sort(key=lambda area: (-length(area.z), *(round(v) for v in area.plan.bounds)))
    plan = shapely.union_all([area.plan for area in areas])
    if len(areas) > 1:
        areas = _apart(areas) or areas[:1]
    first = min(group, key=lambda slab: slab.member.id)
    name = first.member.id + ("#ground" if first.on_ground and not getattr(first.member, "on_ground", None) else "")
    z = first.z if first.falls else hull(area.z for area in areas)
    return FieldDraft(kind="slab", id=name, bodies=list(group), plan=plan, z=z, areas=areas)


def _mean_level(slab: Body) -> Range:
    return (
        shifted((-slab.web / 2, slab.web / 2), float(slab.member.centre[2]))
        if isinstance(slab.member, Slab) and slab.falls
        else slab.z
    )


def _apart(areas: Sequence[PanelDraft]) -> list[PanelDraft]:
    """Where slabs overlap, the thicker keeps the concrete. A gap between two goes to the thinner."""
    for first, second in Index(areas).pairs(GAP, GAP):
        both = first.plan.union(second.plan)
        closed = grown(grown(both, GAP / 2 + 1), -GAP / 2 - 1)
        seams = [part for part in polygons(closed.difference(both)) if _touches_both(part, first, second)]
        second.plan = tidy(shapely.union_all([second.plan, *seams]).difference(first.plan))
    return [area for area in areas if area.plan.area >= LEAST_AREA]


def _touches_both(part: Polygon, first: PanelDraft, second: PanelDraft) -> bool:
    return bool(part.distance(first.plan) < 1 and part.distance(second.plan) < 1)


def extend(field: FieldDraft, additions: Sequence[tuple[PanelDraft, Polygon]]) -> None:
    """Gives each panel the concrete of its supports, as far as no other panel has it."""
    index, gained = Index(field.areas), {area: list[Polygon]() for area in field.areas}
    for area, plan in additions:
        gained[area].append(plan)
    for area, plans in gained.items():
        if plans:
            whole = shapely.union_all([area.plan, *plans])
            others = [other.plan for other in index.near(whole, field.z, JOINT) if other is not area]
            area.plan = tidy(whole.difference(shapely.union_all(others)) if others else whole)
    field.plan = tidy(shapely.union_all([area.plan for area in field.areas]))
