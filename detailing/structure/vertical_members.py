"""Columns joined into stacks, and walls cut into storey panels."""

from collections.abc import Sequence
from itertools import pairwise

import shapely
from shapely import Polygon

from detailing.structure.bodies import Body
from detailing.structure.drafts import Draft, FieldDraft, LineDraft, Link, StackDraft, WallDraft
from detailing.structure.plan import Index, groups, polygons
from detailing.structure.ranges import common, hull, length, merged, overlap, total, widened, within, without
from detailing.structure.system import Range
from detailing.structure.tolerances import ALONGSIDE, GAP, HEADROOM, JOINT, SLIVER, STEP, TOUCH
from detailing.thresholds import threshold
from detailing.units import Mm

_STACKED = threshold("stacked_columns_overlap")


def find_stacks(bodies: Index[Body]) -> list[StackDraft]:
    columns = [body for body in bodies.items if body.kind == "column"]
    links, taken = [], set[tuple[Body, str]]()
    for pair in Index(columns).pairs(0, JOINT):
        lower, upper = sorted(pair, key=lambda body: body.z)
        # A stub, which a storey level has cut off, must not take the place of the column that goes on.
        ends = {(lower, "head"), (upper, "foot")} if min(length(lower.z), length(upper.z)) > STEP else set()
        if not ends & taken and _carries_on(lower, upper, bodies):
            links.append(pair)
            taken |= ends
    return [_stack(sorted(group, key=lambda body: body.z)) for group in groups(columns, links)]


def _carries_on(lower: Body, upper: Body, bodies: Index[Body]) -> bool:
    if not (lower.joins and upper.joins) or upper.z[1] <= lower.z[1]:
        return False
    if lower.plan.intersection(upper.plan).area < _STACKED * min(lower.plan.area, upper.plan.area):
        return False
    gap = lower.z[1], upper.z[0]
    if length(gap) <= GAP:
        return True
    between = [body.z for body in bodies.near(lower.plan, gap, GAP) if body.cast and body.kind != "column"]
    return not without(gap, between, GAP)


def _stack(group: list[Body]) -> StackDraft:
    plan = shapely.union_all([body.plan for body in group])
    z = hull(body.z for body in group)
    return StackDraft(kind="column", id=group[0].member.id, bodies=group, plan=plan, z=z, axis=group[0].axis)


def find_panels(bodies: Sequence[Body], floors: Index[Draft]) -> list[WallDraft]:
    return [panel for body in bodies if body.kind == "wall" for panel in _panels(body, floors)]


def _panels(wall: Body, floors: Index[Draft]) -> list[WallDraft]:
    levels = [wall.z[0]]
    # What a precast panel has above a floor is an upstand of the same unit, unless it is a storey high.
    upstand = HEADROOM if wall.member.precast else STEP
    for level in _floor_levels(wall, floors):
        if levels[-1] + STEP < level < wall.z[1] - upstand:
            levels.append(level)
    x0, _, x1, _ = wall.profile.bounds
    storeys = [shapely.box(x0, low, x1, high) for low, high in pairwise([*levels, wall.z[1]])]
    pieces = [part for storey in storeys for part in polygons(wall.profile.intersection(storey).simplify(0.01))]
    pieces = [part for part in pieces if part.area / part.length > 15] or pieces[:1]
    pieces = [_without_slivers(part) for part in pieces] if wall.member.is_member else pieces
    panels = []
    for number, elevation in enumerate(sorted(pieces, key=lambda part: (part.bounds[1], part.bounds[0])), 1):
        x0, z0, x1, z1 = elevation.bounds
        x, y = (x0, x1), (-wall.web / 2, wall.web / 2)
        name = wall.member.id if number == 1 else f"{wall.member.id}#{number}"
        place = {"plan": wall.axis.box(x, y), "z": (z0, z1), "axis": wall.axis, "x": x, "y": y}
        panels.append(WallDraft(kind="wall", id=name, bodies=[wall], elevation=elevation, **place))
    return panels


def _without_slivers(elevation: Polygon) -> Polygon:
    """A tall strip beside an opening that is too narrow for a bar must carry nothing."""
    if elevation.area > elevation.envelope.area - 1:
        return elevation
    half = threshold("wall_narrowest_pier") / 2
    thin = polygons(elevation.difference(elevation.buffer(-half, join_style="mitre").buffer(half, join_style="mitre")))
    sides = [(length(one.bounds[::2]), length(one.bounds[1::2])) for one in thin]
    strips = [one.envelope for one, (x, z) in zip(thin, sides, strict=True) if 1 < x < 2 * half < z / 5]
    rest = polygons(elevation.difference(shapely.union_all(strips)).simplify(0.01)) if strips else []
    return rest[0] if len(rest) == 1 else elevation


def _floor_levels(wall: Body, floors: Index[Draft]) -> list[Mm]:
    """The tops of the floors that hold at least half its length. A landing at one end makes no storey."""
    inner = widened(wall.z, -STEP)
    if length(inner) <= 0:
        return []
    strip = wall.axis.box((0, wall.length), widened((-wall.web / 2, wall.web / 2), GAP))
    held: list[tuple[Mm, Range]] = []
    for floor in floors.near(strip, inner):
        if isinstance(floor, FieldDraft):
            held += [(floor.z_near(strip)[1], x) for x in wall.axis.stretches(floor.plan.intersection(strip))]
        elif isinstance(floor, LineDraft) and not floor.slope and _frame_beam(floor, wall):
            held.append((floor.z[1], wall.axis.extent(floor.plan.intersection(strip))[0]))
    levels = merged(((level, level) for level, _ in held), SLIVER)
    return [
        high
        for low, high in levels
        if total(merged((x for level, x in held if low <= level <= high), STEP)) >= wall.length / 2
    ]


def _frame_beam(line: LineDraft, wall: Body) -> bool:
    """It runs along the wall from end to end, as a lintel does not."""
    along = wall.axis.extent(line.plan)[0]
    return line.axis.sine(wall.axis) < ALONGSIDE and not without((0, wall.length), [along], STEP)


def find_junctions(panels: Sequence[WallDraft], uprights: Index[Draft]) -> None:
    for panel in panels:
        strip = panel.axis.box(widened(panel.x, GAP), widened(panel.y, TOUCH))
        for other in uprights.near(strip, panel.z, GAP):
            if other is panel or overlap(other.z, panel.z) < min(length(other.z), length(panel.z)) / 2:
                continue
            plan = other.plan_at(common(other.z, panel.z)[1])
            alongside = other.kind == "wall" and other.axis.sine(panel.axis) < ALONGSIDE
            near = plan.intersection(panel.axis.box(widened(panel.x, GAP), widened(panel.y, -1 if alongside else GAP)))
            if near.area > 1:
                x = panel.axis.extent(near if other.kind == "wall" else plan)[0]
                x = x if alongside or other.kind == "column" else _across(panel, other, x)
                panel.junctions.append(Link(other, x))
        panel.junctions.sort(key=lambda link: link.x)
    joints = {(panel, link.other) for panel in panels for link in panel.junctions if _is_past_a_corner(panel, link)}
    for panel in panels:
        panel.junctions = [k for k in panel.junctions if not {(panel, k.other), (k.other, panel)} <= joints]


def _is_past_a_corner(panel: WallDraft, link: Link) -> bool:
    """There is a gap, and the wall touches another there. If both do, the gap is meant, as in a double party wall."""

    def touches(other: Draft | None) -> bool:
        return other is not None and panel.plan.distance(other.plan) <= TOUCH

    return not touches(link.other) and any(touches(k.other) and overlap(k.x, link.x) > -GAP for k in panel.junctions)


def _across(panel: WallDraft, other: Draft, near: Range) -> Range:
    """The other wall's whole thickness, of which some may lie beyond this wall's end."""
    reach = panel.axis.box(widened(near, length(other.y)), widened(panel.y, GAP))
    return panel.axis.extent(other.plan.intersection(reach))[0]


def raise_heads(panels: Sequence[WallDraft]) -> None:
    """Carries each wall up through the floor that is cast on it, and notes how deep that floor is."""
    for panel in panels:
        floors = [
            (link.other, _floor_heights(link)) for link in panel.holds if link.other and link.other.kind != "wall"
        ]
        floors = [(part, z) for part, z in floors if part.kind != "column" and z[1] >= panel.z[1] - STEP]
        if not floors:
            continue
        head = panel.z[1]
        tops = [(x, z[1]) for part, z in floors if panel.cast and part.cast for x in _covered(panel, part, z)]
        boxes = [shapely.box(x[0], head - GAP, x[1], top) for x, top in tops if top > head + 1]
        if boxes:
            whole = shapely.union_all([panel.elevation, *boxes]).simplify(0.01)
            panel.elevation = whole if whole.geom_type == "Polygon" else panel.elevation
            panel.z = panel.z[0], panel.elevation.bounds[3]
        along = [z for part, z in floors if part.kind == "slab" or part.axis.sine(panel.axis) < ALONGSIDE]
        if along:
            panel.joint_depth = max(0.0, panel.z[1] - min(z[0] for z in along)) or max(map(length, along))


def _floor_heights(link: Link) -> Range:
    floor = link.other
    if isinstance(floor, FieldDraft):
        return floor.z_near(link.plan)
    return floor.z_over(link.x) if isinstance(floor, LineDraft) else link.z


def _covered(panel: WallDraft, floor: Draft, z: Range) -> list[Range]:
    """Where the floor's concrete lies over the wall's middle plane."""
    if z[1] <= panel.z[1] + 1 or (
        isinstance(floor, LineDraft) and (floor.slope or floor.axis.sine(panel.axis) > ALONGSIDE)
    ):
        return []
    over = panel.axis.stretches(floor.plan.intersection(panel.axis.box(panel.x, (-1, 1))), SLIVER)
    return [x for head in panel.stretches_under(panel.z[1]) for x in within(over, head, GAP)]
