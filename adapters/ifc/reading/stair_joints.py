"""Closes the joints that modellers leave open: between a flight and its floor, and between a landing and masonry.

What is added is named, and is an element of its own that only serves to show it.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import Polygon

from adapters.ifc.reading.elements import changed
from adapters.ifc.reading.guesses import Guesses
from adapters.ifc.reading.outlines import outline_and_holes, position, size
from adapters.ifc.reading.solids import pieces, tidied
from detailing.model import Element, Slab, Stair, Wall
from detailing.model.element import ADDED
from detailing.phrases import Phrase
from detailing.structure.ranges import length, overlap
from detailing.structure.stairs.find import set_stairs_apart
from detailing.structure.stairs.strips import SHALLOWEST_JOINT, SHORTEST_BEARING
from detailing.structure.tolerances import GAP, SLIVER, STEP, TOUCH
from detailing.thresholds import threshold

_SEAT, _THINNEST_BEARING = threshold("stair_added_bearing"), threshold("thinnest_bearing_wall")
_FAR = 1e6


def with_closed_joints(elements: list[Element], guesses: Guesses) -> list[Element]:
    flights = [e for e in elements if isinstance(e, Stair) and e.is_designed and e.width_mm and not e.precast]
    if not flights:
        return elements
    others = [e for e in elements if e.role != "ignored" and e.kind in ("slab", "beam", "wall")]
    bounds = np.array([e.body().bounds() for e in others]).reshape(-1, 2, 3)

    def near(element: Element) -> list[Element]:
        low, high = element.body().bounds()
        return [
            others[k] for k in np.flatnonzero(((bounds[:, 0] < high + SLIVER) & (bounds[:, 1] > low - SLIVER)).all(1))
        ]

    groups = set_stairs_apart([e for e in elements if e.role == "structural"])[1]
    landings = [member for group in groups for member in group if isinstance(member, Slab) and not member.precast]
    closed = [
        *(_run_on(flight, near(flight), landings) for flight in flights),
        *(_seated(one, near(one)) for one in landings),
    ]
    now, added = {element.id: element for element in elements}, list[Element]()
    for whole, parts in closed:
        reason = Phrase("Concrete that the model lacks is added, so that a stair meets its support. Build it so.")
        if parts:
            guesses.add(reason, whole.name or whole.id)
        now[whole.id] = whole
        names = {"name": whole.name, "storey": whole.storey, "role": "ignored", "reason": reason}
        added += [changed(part, id=f"{whole.id}{ADDED}{n}", **names) for n, part in enumerate(parts, 1)]
    return [*now.values(), *added]


def _run_on(flight: Stair, near: Sequence[Element], landings: Sequence[Slab]) -> tuple[Element, list[Element]]:
    """Its waist goes on to the edge of a floor at its foot, and at its head until the soffits meet."""
    side, blocks = flight.profile(), list(_blocks(flight, near))
    own = list(_blocks(flight, [other for other in near if other in landings]))
    start, _, end, _ = side.bounds
    whole, added = side, Polygon()
    for way, tip in ((-1, start), (1, end)):
        level = flight.slope * tip
        met = [b for b in blocks if b[0] - GAP * 1.5 < tip < b[2] + GAP * 1.5 and b[1] - SLIVER < level < b[3] + SLIVER]
        met = [b for b in met if way * (b[1 + way] - tip) > 0]
        # Where it overlaps a landing, the two are joined at its tip.
        at_tip = side & shapely.box(tip - TOUCH, -_FAR, tip + TOUCH, _FAR)
        if not met or any(_is_joined(at_tip if block in own else side, block) for block in met):
            continue
        x0, soffit, x1, top = max(met, key=lambda block: block[3] - block[1])
        reach = x1 if way < 0 else min(max(x0, (soffit + flight.depth) / flight.slope), x1, tip + STEP)
        first, last = (min(reach, tip), tip + STEP) if way < 0 else (tip - STEP, max(reach, tip))
        waist = Polygon([(x, flight.slope * x - below) for x, below in _round((first, last), flight.depth)])
        waist &= shapely.box(-_FAR, soffit if way < 0 else -_FAR, _FAR, top if way > 0 else _FAR)
        beyond = shapely.box(reach, -_FAR, way * _FAR, _FAR) if (x0, soffit, x1, top) in own else Polygon()
        whole = whole.union(waist) - beyond
        added = added.union(waist - side - shapely.box(x0, soffit, x1, top))
    whole = tidied(whole.buffer(1, join_style="mitre").buffer(-1, join_style="mitre")).simplify(0.5)
    parts = [part for part in pieces(tidied(added)) if part.area > part.length]
    if whole.geom_type != "Polygon" or whole.interiors or (whole ^ side).area < GAP:
        return flight, []
    return changed(flight, profile_mm=outline_and_holes(whole, 1)[0]), [_wedge(flight, part) for part in parts]


def _round(x: tuple[float, float], depth: float) -> list[tuple[float, float]]:
    return [(x[0], depth), (x[1], depth), (x[1], 0), (x[0], 0)]


def _blocks(flight: Stair, near: Sequence[Element]) -> Iterator[tuple[float, ...]]:
    """The floors and beams that its middle plane cuts, as x0, soffit, x1 and top in its frame."""
    frame = flight.frame()
    lane = shapely.LineString([(-_FAR, 0), (_FAR, 0)])
    for other in (e for e in near if e.kind != "wall" and e.is_member and not e.precast):
        low, high = other.body().bounds()[:, 2] - frame.origin[2]
        for part in shapely.get_parts(frame.plan_to_local(other.body().footprint()) & lane):
            if part.length > GAP:
                yield part.bounds[0], low, part.bounds[2], high


def _is_joined(side: Polygon, block: tuple[float, ...]) -> bool:
    x0, soffit, x1, top = block
    on, beside = (side & shapely.box(x0 - gap, soffit, x1 + gap, top + TOUCH) for gap in (0, TOUCH))
    lies_on = on.area and length(on.bounds[::2]) >= SHORTEST_BEARING and on.bounds[1] > (soffit + top) / 2
    deep = beside.area and length(beside.bounds[1::2]) >= min(SHALLOWEST_JOINT, top - soffit - TOUCH)
    return bool(lies_on or deep)


def _wedge(flight: Stair, part: Polygon) -> Wall:
    start, low, end, high = part.bounds
    first, last = flight.frame().to_model([(start, 0, low), (max(end, start + GAP), 0, low)])
    outline = outline_and_holes(shapely.transform(part, lambda xz: xz - (start, low)), 1)[0]
    place = {"start_mm": position(first)[:2], "end_mm": position(last)[:2], "base_mm": size(first[2])}
    return Wall(
        id="-", thickness_mm=flight.width_mm or 0, height_mm=max(size(high - low), SLIVER), outline_mm=outline, **place
    )


def _seated(landing: Slab, near: Sequence[Element]) -> tuple[Element, list[Element]]:
    """It goes into the masonry that it is drawn up to: that which bears, or with none, any that is thick enough."""
    plan, z = landing.plan(), (landing.top_mm - landing.thickness_mm, landing.top_mm)
    touching = [
        (other, foot)
        for other in near
        if other.kind != "slab" and overlap(tuple(other.body().bounds()[:, 2]), z) >= -TOUCH
        if (foot := other.body().footprint()).dwithin(plan, TOUCH)
    ]
    walls = [(wall, foot) for wall, foot in touching if isinstance(wall, Wall) and wall.material == "masonry"]
    walls = [(wall, foot) for wall, foot in walls if wall.thickness_mm >= _THINNEST_BEARING and wall.base_mm < z[0]]
    if any(other.is_member for other, _ in touching):
        walls = []
    bearing = [foot for wall, foot in walls if wall.role == "structural"] or [foot for _, foot in walls]
    reach = plan.buffer(_SEAT, join_style="mitre")
    seats = [
        reach & foot.buffer(TOUCH, join_style="mitre") for foot in bearing if not plan.intersects(foot.buffer(-GAP))
    ]
    whole = tidied(shapely.union_all([plan, *seats]))
    if whole.geom_type != "Polygon" or not seats:
        return landing, []
    outline, openings = outline_and_holes(whole, 3)
    sizes = {"thickness_mm": landing.thickness_mm, "top_mm": landing.top_mm}
    parts = [Slab(id="-", outline_mm=outline_and_holes(part, 3)[0], **sizes) for part in pieces(tidied(whole - plan))]
    return changed(landing, outline_mm=outline, openings_mm=openings), list(parts)
