"""The casting order: precast parts, the foundations, and then in turn the walls and columns and the floor on them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Literal, NamedTuple

import numpy as np

from detailing.phrases import Phrase, joined
from detailing.pours.casts import Cast, casts_of, stub_of
from detailing.pours.joints import Joint, in_bays
from detailing.structure.system import BeamLine, Foundation, SlabField, Structure
from detailing.units import Floats, Mm, Mm2

Work = Literal["precast", "foundations", "uprights", "floor"]
_STEP, _HELD_STEP = 1500.0, 800.0
"""Floors whose levels lie closer are cast together; the second where walls or columns carry the upper one."""
_LANDING = 0.1
"""Of the area of the floor above."""
_KERB = 400.0
"""A wall or column that passes a floor by less is cast before it."""
_TOUCH = 20.0
_UPRIGHTS = {
    (True, True): Phrase("Walls and columns"),
    (True, False): Phrase("Walls"),
    (False, True): Phrase("Columns"),
}


@dataclass(frozen=True, eq=False)
class Pour:
    id: str
    """P01, P02, … in the order of casting."""
    name: str
    work: Work
    storey: str
    casts: tuple[Cast, ...]
    heads: tuple[Cast, ...] = ()
    """The walls and columns of earlier pours whose heads are cast with it."""
    stubs: tuple[Cast, ...] = ()
    """The feet of later walls and columns that pass through its slab. Their cages must stand before it is cast."""
    joints: tuple[Joint, ...] = ()
    """Those that cut it into bays."""

    @property
    def members(self) -> tuple[str, ...]:
        """Their ids. An element that is modelled through several storeys lies in several pours."""
        return tuple(dict.fromkeys(member.id for cast in self.casts for member in cast.members))

    @property
    def title(self) -> str:
        return joined([self.id, self.name])


class _Stage(NamedTuple):
    work: Work
    casts: list[Cast]
    heads: list[Cast]


def casting_order(structure: Structure, joints: Sequence[Joint] = ()) -> tuple[Pour, ...]:
    casts = [cast for part in structure.parts for cast in casts_of(part)]
    in_situ = [cast for cast in casts if not cast.is_precast]
    founded = _foundations(in_situ)
    pits, stages = _pits(_storeys(structure, [cast for cast in in_situ if cast not in founded]), founded)
    whole = [replace(cast, solids=(*cast.solids, *cast.head), head=()) for cast in in_situ if cast in founded]
    stages = [*pits, _Stage("foundations", whole, []), *stages]
    stages.insert(0, _Stage("precast", [cast for cast in casts if cast.is_precast], []))
    pours: list[Pour] = []
    for n, (work, whole, heads) in enumerate(stages, 1):
        own = tuple(joint for joint in joints if any(map(joint.cuts, whole)))
        later = [cast for stage in stages[n:] for cast in stage.casts if cast.is_upright]
        bays, over = in_bays(whole, own), in_bays(heads, own, Joint.crosses)
        for k, (sides, bay) in enumerate(bays.items(), 1):
            tops = [cast for key, each in over.items() if key == sides or (k == 1 and key not in bays) for cast in each]
            mine = tuple(bay)
            name = _name(work, whole)
            name = Phrase("{pour}, bay {number}", pour=name, number=k) if len(bays) > 1 else name
            pours.append(
                Pour(f"P{len(pours) + 1:02}", name, work, _storey(whole), mine, tuple(tops), _stubs(mine, later), own)
            )
    return tuple(pours)


def _storeys(structure: Structure, casts: Sequence[Cast]) -> list[_Stage]:
    """A wall or column is cast as late as it can be: before the first floor that it carries or reaches."""
    uprights = [cast for cast in casts if cast.is_upright]
    floors = _floors(structure, casts)
    number = {part: n for n, floor in enumerate(floors) for part in floor.parts}
    levels = np.array([floor.level for floor in floors])
    places: dict[Cast, int] = {}  # 2 n before floor n, 2 n + 1 with it
    resting: dict[str, list[Cast]] = {}
    level_casts = [cast for cast in casts if not cast.is_upright]
    boxes = np.array([cast.box for cast in level_casts]).reshape(-1, 2, 3)
    for cast in level_casts:
        places[cast] = 2 * number.get(cast.part.id, int((levels < cast.box[1, 2] - _KERB).sum())) + 1
        for carrier in cast.part.carriers:
            resting.setdefault(carrier, []).append(cast)
    heads: dict[int, list[Cast]] = {}
    stood: dict[str, int] = {}
    for cast in sorted(uprights, key=lambda cast: round(cast.box[0, 2])):
        foot, top = cast.box[:, 2].tolist()
        own = [other for other in resting.get(cast.part.id, ()) if foot + _TOUCH < other.box[1, 2] < top + _STEP]
        carried = [places[other] // 2 for other in own if other.box[0, 2] < top + _TOUCH]
        seats = [number[key] + 1 for key in cast.part.carriers if key in number]
        after, reached = int((levels < foot + _TOUCH).sum()), int((levels < top - _KERB).sum())
        if over := [places[other] // 2 for other in _at_the_head(cast, level_casts, boxes)]:
            reached = min(reached, *over)
            after = max([min(after, reached), *(stood.get(key, 0) for key in cast.part.carriers)])
        stood[cast.part.id] = min([max(after, reached, *seats), *carried])
        places[cast] = 2 * stood[cast.part.id]
        if cast.head:
            heads.setdefault(max(2 * max(carried, default=reached), places[cast]) + 1, []).append(cast)
    stages: list[_Stage] = []
    for place in sorted({*places.values(), *heads}):
        if own := [cast for cast in casts if places[cast] == place]:
            stages.append(_Stage("floor" if place % 2 else "uprights", own, heads.get(place, [])))
        else:  # the floor is of other material, so they are cast to their tops
            last = stages[-1]
            last.heads.extend(cast for cast in heads[place] if cast not in last.casts)
            last.casts[:] = [
                replace(cast, solids=(*cast.solids, *cast.head), head=()) if cast in heads[place] else cast
                for cast in last.casts
            ]
    return stages


def _at_the_head(upright: Cast, others: Sequence[Cast], boxes: Floats) -> list[Cast]:
    """The slabs and beams that it ends in or under, whether or not it carries them. `boxes` are those of `others`."""
    (low, high), plan = upright.box, upright.part.footprint
    near = (boxes[:, 0] < high + _TOUCH).all(axis=1) & (boxes[:, 1, :2] > low[:2] - _TOUCH).all(axis=1)
    near &= (boxes[:, 1, 2] > high[2] - _KERB) & (boxes[:, 0, 2] > low[2] + _TOUCH)
    return [others[n] for n in np.flatnonzero(near).tolist() if others[n].part.footprint.dwithin(plan, _TOUCH)]


def _pits(stages: Sequence[_Stage], founded: Collection[Cast]) -> tuple[list[_Stage], list[_Stage]]:
    """What lies under the foundations' top and rests on none of them, as a lift's pit does; and then the rest."""
    top, ids = max((cast.box[1, 2] for cast in founded), default=-np.inf), {cast.part.id for cast in founded}

    def is_under(cast: Cast) -> bool:
        return bool(cast.box[1, 2] < top + _TOUCH * (1 if cast.is_upright else -1)) and ids.isdisjoint(
            cast.part.carriers
        )

    pits = list(takewhile(lambda stage: all(map(is_under, stage.casts)), stages))
    rest = list(stages[len(pits) :])
    if pits and rest and rest[0].work == "uprights":
        pits.append(rest[0]._replace(casts=list(filter(is_under, rest[0].casts)), heads=[]))
        rest[0] = rest[0]._replace(casts=[cast for cast in rest[0].casts if not is_under(cast)])
    return pits, rest


def _stubs(casts: Sequence[Cast], later: Sequence[Cast]) -> tuple[Cast, ...]:
    slabs = [
        solid for cast in casts if isinstance(cast.part, SlabField) and not cast.is_precast for solid in cast.solids
    ]
    stubs: dict[Cast, Cast] = {}
    for slab in slabs:
        level = float(slab.bounds()[1, 2])
        for cast in (cast for cast in later if cast.box[0, 2] < level - _TOUCH and cast.box[1, 2] > level + _KERB):
            if slab.footprint().intersects(cast.part.footprint.buffer(-_TOUCH)):
                stubs[cast] = stub_of(cast, level)
    return tuple(stubs.values())


def _foundations(casts: Sequence[Cast]) -> set[Cast]:
    """Footings, and the beams and slabs on the ground that share concrete with them, with their pedestals."""
    footings = [cast for cast in casts if isinstance(cast.part, Foundation)]
    founded = set(footings)
    for kind in (BeamLine, SlabField):
        boxes = np.array([cast.box for cast in founded]).reshape(-1, 2, 3)
        for cast in (cast for cast in casts if isinstance(cast.part, kind)):
            on_ground = cast.part.on_ground or any(support.kind == "footing" for support in cast.part.rests_on)
            overlap = np.minimum(boxes[:, 1], cast.box[1]) - np.maximum(boxes[:, 0], cast.box[0])
            is_joined = on_ground and (overlap > (-_TOUCH, -_TOUCH, _TOUCH)).all(axis=1).any()
            if is_joined and not (kind is SlabField and any(_covers(cast, footing) for footing in footings)):
                founded.add(cast)
    tops = {key: cast.box[1, 2] for cast in casts if cast in founded for key in cast.part.carriers}
    return founded | {c for c in casts if c.is_upright and c.box[1, 2] < tops.get(c.part.id, -np.inf) + _TOUCH}


def _covers(slab: Cast, footing: Cast) -> bool:
    """With fill between them, which can only be placed once the footing is cast."""
    is_lower = footing.box[1, 2] < slab.box[0, 2] - _TOUCH
    return bool(is_lower and slab.part.footprint.intersects(footing.part.footprint.buffer(-_TOUCH)))


class _Floor(NamedTuple):
    level: Mm
    parts: set[str]
    area: Mm2


def _floors(structure: Structure, casts: Sequence[Cast]) -> list[_Floor]:
    """From the bottom up. Steps are cast together, unless a wall or column stands on one and carries the other.

    A landing goes with the floor above it.
    """
    own, found = {cast.part.id for cast in casts}, list[_Floor]()
    seats = {cast.part.id: set(cast.part.carriers) for cast in casts if cast.is_upright}
    firm = {key for each in seats.values() for key in each} | {cast.part.id for cast in casts if cast.part.on_ground}
    for floor in sorted(structure.floors, key=lambda floor: floor.level):
        parts = [part for part in floor.parts if part.id in own or not any(m.is_member for m in part.members)]
        ids, area = {part.id for part in parts}, sum(part.footprint.area for part in parts)
        under = {seat for part in parts for carrier in part.carriers for seat in seats.get(carrier, ())}
        is_held = any(carrier in seats for part in parts for carrier in part.carriers)
        if not parts:
            continue
        if (
            found
            and floor.level - found[-1].level <= (_HELD_STEP if is_held else _STEP)
            and not under & found[-1].parts
        ):
            found[-1] = _Floor(found[-1].level, found[-1].parts | ids, found[-1].area + area)
        else:
            found.append(_Floor(floor.level, ids, area))
        while len(found) > 1 and found[-2].area < _LANDING * found[-1].area and not found[-2].parts & firm:
            landing = found.pop(-2)
            found[-1].parts.update(landing.parts)
    return found


def _storey(casts: Sequence[Cast]) -> str:
    """That with the most concrete."""
    volumes: dict[str, float] = {}
    for cast in casts:
        volumes[cast.storey] = volumes.get(cast.storey, 0) + round(sum(solid.volume for solid in cast.solids), -3)
    return max(volumes, key=volumes.__getitem__)


def _name(work: Work, casts: Sequence[Cast]) -> str:
    if work in ("precast", "foundations"):
        return Phrase("Precast members") if work == "precast" else Phrase("Foundations")
    kinds = {cast.part.kind for cast in casts}
    if work == "uprights":
        what = _UPRIGHTS["wall" in kinds, "column" in kinds]
    elif "slab" in kinds and all(cast.part.on_ground for cast in casts):
        what = Phrase("Ground slab")
    else:
        what = Phrase("Beams") if kinds == {"beam"} else Phrase("Floor")
    return joined([what, storey], ", ") if (storey := _storey(casts)) else what
