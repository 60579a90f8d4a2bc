"""Elements that are no part of the structure weigh on what is under them."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from detailing.analysis.combinations import PERMANENT, Case
from detailing.analysis.floors.model import subdivided
from detailing.analysis.loads.assignment import note_unused_horizontal, press_panel
from detailing.analysis.loads.given import as_points, floor_loads, load_cases, tiles, under_snow
from detailing.analysis.loads.record import LoadCollector, TransferredLoad, plain
from detailing.analysis.loads.roofs import bear_roofs
from detailing.analysis.loads.self_weight import strip_areas
from detailing.analysis.loads.tops import nearest_on, tops
from detailing.model import Beam, Element, Footing, Slab, Wall
from detailing.phrases import Phrase
from detailing.structure.system import Structure
from detailing.structure.tolerances import GAP
from detailing.thresholds import threshold
from detailing.units import KN_M2, Bools, Floats, Ints, Mm

_SUNK, _RAISED, _BESIDE = (
    threshold("resting_element_sunk"),
    threshold("resting_element_raised"),
    threshold("resting_element_beside"),
)
_SPAN = threshold("resting_element_span")
_SAMPLE = 400.0
_BEARING_WALL = threshold("thinnest_bearing_wall")


def _ground_level(structure: Structure) -> Mm:
    """Up to here, what has nothing under it may lie on the soil."""
    levels = [footing.z[1] for footing in structure.foundations]
    levels += [stack.lifts[0].z[0] for stack in structure.columns if stack.seat.kind == "ground"]
    levels += [wall.elevation.bounds[1] for wall in structure.walls if any(s.kind == "ground" for s in wall.seats)]
    levels += [floor.level for floor in structure.floors if any(part.on_ground for part in floor.parts)]
    return max(levels, default=-np.inf) + _RAISED


class _Carriers:
    def __init__(self, collector: LoadCollector) -> None:
        self.collector, self.tops = collector, list(tops(collector.structure))
        self.plans, self.z = np.array([top.plan for top in self.tops], object), np.array([top.z for top in self.tops])
        self.tree = shapely.STRtree(self.plans)
        self.ground = _ground_level(collector.structure)

    def _touching(self, z: Mm) -> Bools:
        return (self.z <= z + _SUNK) & (self.z >= z - _RAISED)

    def lay(self, element: Element, plan: Polygon, z: Mm, pressures: list[tuple[Case, float]]) -> None:
        """A level element presses on the slabs that it lies on; the rest of it is dropped."""
        near = self.tree.query(plan)
        for top in sorted((self.tops[k] for k in np.sort(near[self._touching(z)[near]])), key=lambda top: -top.z):
            if top.panel is not None and not plan.is_empty:
                if plan.intersection(top.plan).area > 1e4:
                    self.collector.bearers[element.id][top.part] = None
                for case, pressure in pressures:
                    press_panel(self.collector.slabs[top.part], top.panel, case, pressure, plan, self.collector)
                plan = plan.difference(top.plan).buffer(0)
        if plan.area > 1e4:
            points, areas = tiles(plan)
            at = np.column_stack([points, np.full(len(points), z)])
            self.drop(
                element, at, [(case, areas * pressure) for case, pressure in pressures], element.body().footprint()
            )

    def drop(self, element: Element, at: Floats, forces: list[tuple[Case, Floats]], footprint: Polygon) -> None:
        """Points at one level go to what the element touches there, or else to the highest thing below them."""
        z, spots = at[:, 2].min(), shapely.points(at[:, :2])
        near = np.sort(self.tree.query(footprint, predicate="dwithin", distance=_BESIDE))
        near = near[self.z[near] <= z + _SUNK]
        chosen = self._choose(near, spots, z) if len(near) else np.full(len(at), -1)
        for number in np.unique(chosen[chosen >= 0]):
            mine, top = chosen == number, self.tops[number]
            points = np.column_stack([nearest_on(top.plan, at[mine, :2]), np.full(mine.sum(), top.z)])
            self.collector.bearers[element.id][top.part] = None
            for case, values in forces:
                self.collector.apply(case, values[mine].sum())
                self.collector.transfers[top.part].append(TransferredLoad("", points, {case: plain(values[mine])}))
        if (chosen < 0).any():
            if z <= self.ground:
                text = Phrase("Taken to rest on the soil where no member is under them: {names}.", names="")
            else:
                text = Phrase("Nothing was found to carry these, so their load is missing: {names}.", names="")
            self.collector.notes.assume(text, element)

    def note_idle(self, wall: Wall, head: Mm) -> None:
        """A slab may fail only because the wall under it is marked as not bearing."""
        plan = wall.body().footprint()
        for top in (self.tops[k] for k in np.sort(self.tree.query(plan.centroid, predicate="intersects"))):
            field = self.collector.slabs.get(top.part)
            if field and field.panels[top.panel or 0].z[0] - GAP <= head <= top.z + GAP:
                text = Phrase("Walls under it only weigh, and hold nothing up. If they bear, set their role.")
                self.collector.notes.remark(field.id, text)

    def _choose(self, near: Ints, spots: Floats, z: Mm) -> Ints:
        distance = shapely.distance(self.plans[near, None], spots).round()
        touching, fall = self._touching(z)[near, None], (z + _SUNK - self.z[near, None]) / 1e6
        beneath, aloft = distance <= _BESIDE, z > self.ground
        ranks = (
            (touching & (beneath | (aloft & (distance <= _SPAN))), distance + fall),
            (beneath, 1e6 + fall),
            (touching & aloft, 2e6 + distance),
            (beneath | aloft, 3e6 + distance + fall * 1e6),
        )
        cost = np.select([rank for rank, _ in ranks], [cost + 0 * distance for _, cost in ranks], np.inf)
        return np.where(np.isfinite(cost.min(axis=0)), near[cost.argmin(axis=0)], -1)


def apply_non_structural_loads(fallen: set[str], collector: LoadCollector) -> None:
    """Those that have `fallen` are in a part that does not stand."""
    loose = [
        element.stand_in()
        for element in collector.building.elements
        if element.role != "ignored" and (element.id not in collector.homes or element.id in fallen)
    ]
    if not loose:
        return
    carriers = _Carriers(collector)
    borne = bear_roofs([element for element in loose if isinstance(element, Slab)], carriers.tops, collector)
    for element in (element for element in loose if element.id not in borne):
        body = element.body()
        underside, top = body.bounds()[:, 2]
        if host := collector.structure.absorbed.get(element.id):
            underside = top
            if isinstance(element, Slab):
                carriers.lay(element, element.plan(), top, _beyond(element, host, collector))
        else:
            _drop_weight(element, underside, carriers)
            if isinstance(element, Wall) and _could_bear(element):
                carriers.note_idle(element, top)
        for load in element.loads:
            if load.direction != "down":
                note_unused_horizontal(element, collector)
                continue
            at, forces = as_points(load, element)
            at[:, 2] = underside
            cases = load_cases(load, element, collector)
            carriers.drop(element, at, [(case, forces * multiple) for case, multiple in cases], body.footprint())


def _could_bear(wall: Wall) -> bool:
    return wall.role == "load" and wall.material in ("concrete", "masonry") and wall.thickness_mm >= _BEARING_WALL


def _beyond(slab: Slab, host: str, collector: LoadCollector) -> list[tuple[Case, float]]:
    """The floor loads of a slab that lies within another, as far as they exceed that one's."""
    hosts = [member for part in collector.homes[host] for member in part.members if member.id == host]
    there = {case.action: value for other in hosts[:1] if isinstance(other, Slab) for case, value in floor_loads(other)}
    return [(case, more) for case, value in floor_loads(slab) if (more := value - there.get(case.action, 0)) > 0]


def _drop_weight(element: Element, underside: Mm, carriers: _Carriers) -> None:
    collector, body = carriers.collector, element.body()
    if isinstance(element, Slab | Footing):
        pressures = [(PERMANENT, element.unit_weight * element.thickness_mm)]
        if isinstance(element, Slab):
            pressures += floor_loads(element)
        carriers.lay(element, element.plan(), underside, pressures)
        if isinstance(element, Slab) and (bare := under_snow(element, collector)):
            carriers.lay(
                element, bare, underside, [(Case("snow"), collector.building.settings.loads.snow_kN_m2 * KN_M2)]
            )
        return
    for at, volumes in _lumps(element, underside, collector.structure):
        carriers.drop(element, at, [(PERMANENT, volumes * element.unit_weight)], body.footprint())


def _lumps(element: Element, underside: Mm, structure: Structure) -> Iterator[tuple[Floats, Floats]]:
    """Points on the underside with their volumes. A wall that passes floors hangs on each of them."""
    if not isinstance(element, Beam | Wall):
        body = element.body()
        yield np.array([[*body.footprint().centroid.coords[0], underside]]), np.array([body.volume])
        return
    edges = subdivided(np.array([0, element.length]), _SAMPLE)
    at = element.frame().to_model(np.outer(edges[:-1] + np.diff(edges) / 2, [1, 0, 0]))
    if isinstance(element, Beam):
        yield at, np.diff(edges) * element.section.polygon().area
        return
    elevation = element.elevation()
    _, bottom, _, top = elevation.bounds
    levels = {round(floor.level - element.base_mm, 1) for floor in structure.floors}
    for low, high in pairwise([bottom, *sorted(z for z in levels if bottom + 1000 < z < top - 1000), top]):
        yield at + np.array([0, 0, low]), strip_areas(elevation, edges, (low, high)) * element.thickness_mm
