"""Earth and water pressure on a wall, continued over the depth of its footing."""

from collections import defaultdict

import numpy as np

from detailing.analysis.combinations import Loading, add, effects_of
from detailing.analysis.loads.given import as_points, load_cases
from detailing.analysis.loads.horizontal import pressure_on
from detailing.analysis.loads.record import HorizontalLoad, LoadCollector
from detailing.analysis.part_index import PartIndex
from detailing.phrases import Phrase
from detailing.structure.system import Foundation, SlabField, WallPanel
from detailing.structure.tolerances import GAP, STEP


def props_of(wall: WallPanel, index: PartIndex) -> list[SlabField]:
    """The slabs on the soil that meet it near its foot."""
    bottom = wall.elevation.bounds[1]
    low = (field for field in index.slabs.values() if -GAP <= index.levels[field.id] - bottom <= STEP)
    return [field for field in low if field.on_ground and field.footprint.dwithin(wall.footprint, GAP)]


def apply_earth_pressure(collector: LoadCollector) -> None:
    pushes = defaultdict[Foundation, list[HorizontalLoad]](list)
    for wall in collector.structure.walls:
        member, foot = wall.member, wall.elevation.bounds[1]
        for seat in wall.seats if member.pressures and not props_of(wall, collector) else ():
            for number, one in enumerate(member.pressures):
                footing, x = collector.footings.get(seat.part), seat.x or wall.elevation.bounds[::2]
                if footing and one.action != "wind" and member.base_mm + one.from_mm <= foot + 1:
                    pushes[footing] += pressure_on(wall, number, x, (footing.z[0], foot), collector)
    for footing, own in pushes.items():
        given = _share_given(footing, own, collector)
        for at, loading in own:
            rest = {case: (1 - given) * force for case, force in loading.items()}
            collector.horizontal[footing.id].append(HorizontalLoad(at, rest))
            collector.notes.remark(footing.id, Phrase("The pressures on the wall are continued down over its depth."))
        if given:
            text = Phrase(
                "The horizontal loads on these footings count as part of the earth pressure on their depth: {names}.",
                names="",
            )
            collector.notes.assume(text, footing.member)


def _share_given(footing: Foundation, pushes: list[HorizontalLoad], collector: LoadCollector) -> float:
    """How much of these the model already gives as loads on the footing, by design value."""
    given, earth, member = Loading(), Loading(), footing.member
    for load in (load for load in member.loads if load.direction != "down" and load.action in ("permanent", "imposed")):
        force = as_points(load, member)[1].sum() * np.eye(2)["xy".index(load.direction)]
        add(given, {case: force * times for case, times in load_cases(load, member, collector)})
    for push in pushes:
        add(earth, {case: forces.sum(axis=0) for case, forces in push.loading.items()})
    if not (given and earth):
        return 0
    stated, whole = (effects_of(loading, collector.code, (2,)).total() for loading in (given, earth))
    return float(np.clip(stated @ whole / max(float(whole @ whole), 1), 0, 1))
