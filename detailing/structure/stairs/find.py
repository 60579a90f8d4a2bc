"""Finding stairs: which slabs are landings, what is cast together, and what lies near enough to carry it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil

import numpy as np
import shapely
from shapely import Polygon

from detailing.geometry import Frame
from detailing.model import Building, Column, Element, Slab, Stair, Wall
from detailing.model.slab import is_a_fall
from detailing.phrases import Phrase
from detailing.structure.labels import labels_of, relabelled
from detailing.structure.plan import groups, polygons
from detailing.structure.stairs.part import Neighbour, StairPanel, Stairway
from detailing.structure.stairs.strips import strips_of
from detailing.structure.system import Carrier, Part, Range, Seat, Structure, WallPanel
from detailing.structure.tolerances import GAP, IN_LINE, SLIVER, STEP, TOUCH
from detailing.thresholds import threshold
from detailing.units import Mm

_LANDING_OVER_FLIGHT, _LARGEST_LANDING = threshold("landing_over_flight_area"), threshold("largest_landing") * 1e6
_THINNEST_BEARING = threshold("thinnest_bearing_wall")
_NEAR = 1000.0
_NOTCH = 50.0
"""A step in the soffit from this height, near an end, makes a nib."""
_FAR = 1e6
Group = list[Stair | Slab]


def set_stairs_apart(elements: Sequence[Element]) -> tuple[list[Element], list[Group]]:
    """The rest of the structure, and each stair's flights with its landings."""
    flights = [element for element in elements if isinstance(element, Stair)]
    if not flights:
        return list(elements), []
    feet = [(e.body().footprint(), e.body().bounds()[0, 2]) for e in elements if isinstance(e, Wall | Column)]
    reason = Phrase("Walls or columns stand on this slope. A level stand-in bears and weighs for it.")
    laden = {
        flight.id: slab if is_a_fall(slab.rise, slab.plan()) else slab.model_copy(update={"cannot_design": reason})
        for flight in flights
        if not flight.steps and _carries(flight, feet) and (slab := flight.stand_in())
    }
    flights = [flight for flight in flights if flight.id not in laden]
    own: Group = [*flights, *_landings(flights, elements, feet)]
    plans = np.array([member.plan() for member in own], object)
    pairs = shapely.STRtree(plans).query(plans, predicate="dwithin", distance=GAP).T.tolist()
    links = [(i, j) for i, j in pairs if i < j and _are_cast_together(own[i], own[j])]
    found = [[own[i] for i in group] for group in groups(range(len(own)), links)]
    found = [group for group in found if isinstance(group[0], Stair)]
    taken = {member.id for group in found for member in group}
    return [laden.get(element.id, element) for element in elements if element.id not in taken], found


def _top_at(member: Stair | Slab, place: shapely.Geometry) -> Mm:
    if isinstance(member, Slab):
        return member.top_mm
    x = member.frame().to_local([*place.centroid.coords[0], 0])[0]
    return float(member.start_mm[2] + member.slope * (np.clip(x, 0, member.run) if member.width_mm else x))


def _carries(member: Stair | Slab, feet: Sequence[tuple[Polygon, Mm]]) -> bool:
    plan, (low, high) = member.plan().buffer(-TOUCH), member.body().bounds()[:, 2]
    over = [(shared, z) for foot, z in feet if low - GAP < z < high + GAP and (shared := foot & plan).area]
    return any(-GAP < _top_at(member, shared) - z < (GAP if isinstance(member, Slab) else STEP) for shared, z in over)


def _meet(one: Stair | Slab, other: Stair | Slab) -> bool:
    """Along an edge, at about one level."""
    seam = one.plan().buffer(GAP / 2, join_style="mitre") & other.plan().buffer(GAP / 2, join_style="mitre")
    return bool(seam.area > SLIVER * GAP and abs(_top_at(one, seam) - _top_at(other, seam)) < SLIVER)


def _are_cast_together(one: Stair | Slab, other: Stair | Slab) -> bool:
    one_body = (one.part_of or one.id) == (other.part_of or other.id)
    cast = one.material == other.material == "concrete" and (one_body or not (one.precast or other.precast))
    return cast and _meet(one, other)


def _landings(flights: Sequence[Stair], elements: Sequence[Element], feet: Sequence[tuple[Polygon, Mm]]) -> list[Slab]:
    """Small slabs that are no part of a floor, carry nothing, and do not lie on the ground."""
    slabs = [element for element in elements if isinstance(element, Slab) and not (element.strip or element.falls)]
    ground = min((e.body().bounds()[0, 2] for e in elements if not isinstance(e, Stair)), default=0)
    plans, tops = np.array([slab.plan() for slab in slabs], object), [slab.top_mm for slab in slabs]
    pairs = shapely.STRtree(plans).query(plans, predicate="dwithin", distance=GAP).T.tolist()
    found = []
    for group in groups(range(len(slabs)), [(i, j) for i, j in pairs if abs(tops[i] - tops[j]) < SLIVER]):
        own, area = [slabs[i] for i in group], shapely.area(plans[group]).sum()
        if area > _LARGEST_LANDING or any(
            s.ledges or s.supports or s.on_ground or s.cannot_design or s.bars.model_fields_set for s in own
        ):
            continue
        met = [flight for flight in flights if any(_are_cast_together(flight, slab) for slab in own)]
        # A ramp's plan is as large as a floor's, so it has landings only between two slopes.
        largest = sum(flight.plan().area for flight in met if flight.steps or len(met) > 1)
        is_lowest = all(slab.top_mm - slab.thickness_mm < ground + GAP for slab in own)
        if area <= _LANDING_OVER_FLIGHT * largest and not is_lowest:
            found += [] if any(_carries(slab, feet) for slab in own) else own
    return found


def with_stairs(structure: Structure, found: Sequence[Group], building: Building, labels: Counter[str]) -> Structure:
    """A stair belongs to the storey that it starts from. `labels` are those taken."""
    storeys, infill = building.storeys, [wall for wall in building.walls if _could_bear(wall)]
    levels = sorted([(s.elevation_mm, s.name) for s in storeys] or [(f.level, f.storey) for f in structure.floors])
    stairs, skipped = list[Stairway](), dict(structure.skipped)
    ordered = [sorted(group, key=_order) for group in found]
    for group in sorted(ordered, key=lambda group: _order(group[0])):
        first = group[0]
        assert isinstance(first, Stair)
        frame = first.frame()
        turns = [abs(m.frame().axes[0] @ frame.axes[0]) for m in group if isinstance(m, Stair)]
        if any(IN_LINE < turn < np.sqrt(1 - IN_LINE**2) for turn in turns):
            reason = Phrase("Its flights or slopes meet askew. Only parallel and square ones are designed.")
            skipped |= dict.fromkeys((member.id for member in group), reason)
            continue
        below = [name for level, name in levels if level <= first.start_mm[2] + STEP]
        panels = tuple(panel for member in group for panel in _panels(member, frame))
        storey = below[-1] if below else first.storey or next((name for _, name in levels), "")
        stair = Stairway(f"stair {first.id}", f"{Stairway.letter}{len(stairs) + 1}", storey, frame, panels)
        stair = replace(stair, neighbours=(*_neighbours(stair, structure), *_infill(stair, infill, structure)))
        stair = replace(stair, on_ground=_is_bedded(stair, structure) if first.on_ground is None else first.on_ground)
        used = dict.fromkeys(support.by for strip in strips_of(stair) for support in strip.supports)
        seats = tuple(Seat(kind, part) for kind, part in dict.fromkeys((by.kind, by.part) for by in used))
        stairs.append(replace(stair, neighbours=tuple(by for by in stair.neighbours if by in used), seats=seats))
    own = Structure(stairs=tuple(stairs), frame=structure.frame, grid=structure.grid)
    stairs = list(relabelled(own, labels_of(own, labels)).stairs)
    homes = {member.id: stair.storey for stair in stairs for member in stair.members}
    return replace(structure, stairs=tuple(stairs), storeys=structure.storeys | homes, skipped=skipped)


def _could_bear(wall: Wall) -> bool:
    return wall.role == "load" and wall.material == "masonry" and wall.thickness_mm >= _THINNEST_BEARING


def _is_bedded(stair: Stairway, structure: Structure) -> bool:
    """A ramp that leads up from a slab on the ground, with nothing under it and nothing to span to."""
    if any(panel.is_flight for panel in stair.panels):
        return False
    supports = [support for strip in strips_of(stair) for support in strip.supports]
    grounded = {part.id for part in structure.parts if part.on_ground}
    if not any(support.by.part in grounded for support in supports) or any(support.end == 1 for support in supports):
        return False
    low, plan = stair.frame.origin[2], stair.footprint.buffer(-STEP)
    return not any(block[3].intersects(plan) for block in _blocks(structure, (-_FAR, low - STEP)))


def _order(member: Stair | Slab) -> tuple[bool, float, str]:
    """Flights first, from the lowest."""
    return isinstance(member, Slab), round(member.top_mm if isinstance(member, Slab) else member.start_mm[2]), member.id


def _seen(plan: Polygon, frame: Frame) -> Polygon:
    return shapely.transform(frame.plan_to_local(plan), lambda xy: xy.round(1) + 0.0)


def _panels(member: Stair | Slab, frame: Frame) -> Iterator[StairPanel]:
    plan = _seen(member.plan(), frame)
    if isinstance(member, Slab):
        top = round(member.top_mm - frame.origin[2], 1)
        yield StairPanel(member, plan, (top - member.thickness_mm, top))
        return
    start, way = frame.to_local(member.start_mm).round(1), frame.axes @ member.frame().axes[0]
    axis = int(np.abs(way).argmax())
    sense = float(np.sign(way[axis]))
    slope = round(sense * member.slope, 6)
    top = float(start[2] - slope * start[axis])
    whole = StairPanel(member, plan, (top - member.depth, top), (0, slope) if axis else (slope, 0))
    if member.outline_mm:
        yield whole
        return
    side = member.profile()
    profile = shapely.transform(side, lambda xz: (xz * (sense, 1) + start[[axis, 2]]).round(1))
    nibs = _nibs(side) if member.precast else {}
    first, last = side.bounds[::2]
    foot, head = nibs.get(0, first), nibs.get(1, last)
    ends_at = ((0, foot + TOUCH), (member.run, head - TOUCH))
    off_the_slope = [x for x, end in ends_at if abs(_chord(side, end)[0] + member.depth - member.slope * end) > _NOTCH]
    kinks = [x for x in off_the_slope if foot + GAP < x < head - GAP]
    for a, b in pairwise(sorted({first, foot, *kinks, head, last})):
        ends = sorted(round(start[axis] + sense * x, 1) for x in (a, b))
        box = np.reshape(plan.bounds, (2, 2))
        box[:, axis] = ends
        panel = replace(whole, plan=shapely.box(*box.ravel()), profile=profile, nib=b <= foot or a >= head)
        if panel.nib or not a < member.run / 2 < b:
            panel = replace(panel, z=_chord(profile, sum(ends) / 2), gradient=(0, 0), profile=None)
        yield panel


def _chord(section: Polygon, x: Mm) -> Range:
    _, low, _, high = (section & shapely.LineString([(x, -_FAR), (x, _FAR)])).bounds
    return low, high


def _nibs(side: Polygon) -> dict[int, Mm]:
    """Where the soffit steps up towards the foot (0) or the head (1)."""
    start, _, end, _ = side.bounds
    found = {}
    for (x0, z0), (x1, z1) in pairwise(shapely.orient_polygons(side).exterior.coords):
        if abs(x1 - x0) < 0.2 * abs(z1 - z0) and abs(z1 - z0) >= _NOTCH:
            # Anticlockwise, the soffit runs towards the head.
            at = (x0 + x1) / 2
            over = side.contains(shapely.Point(at + np.sign(z1 - z0) * GAP / 2, max(z0, z1) + TOUCH))
            if over and 0 < (end - at if z1 > z0 else at - start) <= SLIVER:
                found[int(z1 > z0)] = at
    return found


def _neighbours(stair: Stairway, structure: Structure) -> Iterator[Neighbour]:
    (x0, y0, low), (x1, y1, high) = stair.extent
    window, frame = shapely.box(x0 - _NEAR, y0 - _NEAR, x1 + _NEAR, y1 + _NEAR), stair.frame
    own = stair.plan.buffer(GAP)
    cast = all(member.material == "concrete" and not member.precast for member in stair.members)
    for kind, part, member, plan, z in _blocks(structure, (low + frame.origin[2], high + frame.origin[2])):
        seen = _seen(plan, frame)
        if seen.intersects(own):
            turn = abs(part.frame.axes[0] @ frame.axes[0])
            along = int(turn < 0.7) if kind in ("wall", "beam") else None
            levels = round(z[0] - frame.origin[2], 1), round(z[1] - frame.origin[2], 1)
            joins = cast and member.is_member and not member.precast
            yield Neighbour(kind, part.id, shapely.make_valid(seen) & window, levels, joins, along)


def _infill(stair: Stairway, walls: Sequence[Wall], structure: Structure) -> Iterator[Neighbour]:
    """Masonry that only weighs, and that a landing lies in. It would hand that load to what it stands on."""
    frame, landings = stair.frame, [panel for panel in stair.panels if isinstance(panel.member, Slab)]
    for wall in walls if landings else ():
        z = wall.base_mm - frame.origin[2], wall.base_mm + wall.height_mm - frame.origin[2]
        if not (met := [panel.plan for panel in landings if z[0] < panel.z[0] - GAP < z[1]]):
            continue
        seat = (plan := _seen(wall.body().footprint(), frame)) & shapely.union_all(met)
        if seat.area < GAP * SLIVER:
            continue
        under = [
            (round(shared, -3), kind != "slab", kind, part.id)
            for kind, part, _, other, _ in _blocks(structure, (wall.base_mm - STEP, wall.base_mm + GAP))
            if kind in ("beam", "slab") and (shared := (_seen(other, frame) & seat).area) > seat.area / 4
        ]
        if under:
            *_, kind, key = max(under, key=lambda one: (one[1], one[0]))
            along = int(abs(wall.frame().axes[0] @ frame.axes[0]) < 0.7)
            yield Neighbour(kind, key, plan, (round(z[0], 1), round(z[1], 1)), False, along, wall.name or wall.id)


def _blocks(structure: Structure, z: Range) -> Iterator[tuple[Carrier, Part, Element, Polygon, Range]]:
    """Upright bodies between these levels, in the model's axes."""
    blocks: list[tuple[Carrier, Part, Element, Polygon, Range]] = []
    for floor in structure.floors:
        for field in floor.slabs:
            blocks += [("slab", field, p.member, field.frame.plan_to_model(p.plan), p.z) for p in field.panels]
            ledges = ((member, ledge) for member in field.members for ledge in member.attached())
            blocks += [("slab", field, one, ledge.footprint(), tuple(ledge.bounds()[:, 2])) for one, ledge in ledges]
        for line in floor.beams:
            for piece in line.pieces:
                for (right, left), levels in _steps(piece.outline):
                    plan = line.frame.plan_to_model(shapely.box(piece.x[0], right, piece.x[1], left))
                    level = line.frame.to_model([sum(piece.x) / 2, 0, 0])[2]
                    blocks.append(("beam", line, piece.member, plan, (levels[0] + level, levels[1] + level)))
    for wall in structure.walls:
        if wall.elevation.bounds[1] < z[1] and wall.top > z[0]:
            blocks += [("wall", wall, wall.member, plan, levels) for plan, levels in _piers(wall)]
    for stack in structure.columns:
        blocks += [("column", stack, one.member, stack.frame.plan_to_model(one.outline), one.z) for one in stack.lifts]
    blocks += [("footing", footing, footing.member, footing.footprint, footing.z) for footing in structure.foundations]
    return (block for block in blocks if block[4][0] < z[1] and block[4][1] > z[0])


def _steps(outline: Polygon) -> Iterator[tuple[Range, Range]]:
    """An outline as upright rectangles: the piers of a wall, or the web and the ledge of a beam."""
    for start, end in pairwise(np.unique(shapely.get_coordinates(outline)[:, 0].round(1)).tolist()):
        for piece in polygons(outline & shapely.box(start, -_FAR, end, _FAR), TOUCH**2) if end - start > TOUCH else ():
            count = 1 if piece.area > 0.999 * piece.envelope.area else ceil((end - start) / SLIVER)
            for a, b in pairwise(np.linspace(start, end, count + 1).tolist()):
                yield (a, b), (piece & shapely.box(a, -_FAR, b, _FAR)).bounds[1::2]


def _piers(wall: WallPanel) -> Iterator[tuple[Polygon, Range]]:
    """Masonry over an opening carries nothing."""
    half, foot = wall.member.thickness_mm / 2, wall.elevation.bounds[1]
    for (a, b), z in _steps(wall.elevation):
        if wall.member.is_member or z[0] < foot + GAP:
            yield wall.frame.plan_to_model(shapely.box(a, -half, b, half)), z
