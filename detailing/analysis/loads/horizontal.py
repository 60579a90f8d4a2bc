"""The horizontal loads and wall pressures of the input, as forces at points of the parts."""

from collections.abc import Iterator

import numpy as np
import shapely

from detailing.analysis.combinations import WATER, Case
from detailing.analysis.floors.model import subdivided
from detailing.analysis.loads.given import along, as_points, load_cases, sampled
from detailing.analysis.loads.record import HorizontalLoad, LoadCollector
from detailing.analysis.loads.tops import nearest_on
from detailing.model import Beam, Column, Element, Wall
from detailing.model.loads import AreaLoad, LineLoad, Load
from detailing.model.wall import Pressure
from detailing.phrases import Phrase
from detailing.structure.system import Part, Range, WallPanel
from detailing.units import KN_M2, Floats

_SAMPLE = 250.0
_GAUSS = 0.5 + np.array([-1, 1]) / np.sqrt(12)


def place_horizontal_loads(collector: LoadCollector) -> None:
    members = {member.id: member for part in collector.parts.values() for member in part.members}
    for key, parts in collector.homes.items():
        element = members[key]
        for load in (load for load in element.loads if load.direction != "down"):
            if isinstance(element, Wall) and isinstance(load, AreaLoad):
                for wall in (collector.walls[part.id] for part in parts):
                    at, areas = face_points(wall, wall.elevation.bounds[::2], wall.elevation.bounds[1::2])
                    _push(wall, at, areas * load.value_kN_m2 * KN_M2, load, element, collector)
                continue
            at, forces = _points(load, element)
            nearest = np.array([_distances(part, at) for part in parts]).round(2).argmin(axis=0)
            for number in np.unique(nearest):
                _push(parts[number], at[nearest == number], forces[nearest == number], load, element, collector)
    for wall in collector.structure.walls:
        for number, pressure in enumerate(wall.member.pressures):
            base = wall.member.base_mm
            _, bottom, _, top = wall.elevation.bounds
            z = max(base + pressure.from_mm, bottom), min(base + (pressure.to_mm or wall.member.height_mm), top)
            collector.horizontal[wall.id] += pressure_on(wall, number, wall.elevation.bounds[::2], z, collector)
        if wall.member.is_pushed and not wall.member.is_member:
            text = Phrase(
                "These walls hand on their horizontal loads, and are not checked for them: {names}.", names=""
            )
            collector.notes.assume(text, wall.member)


def _points(load: Load, element: Element) -> tuple[Floats, Floats]:
    """A load on a column or beam presses on the face that it meets."""
    if isinstance(element, Column):
        width = np.ptp(shapely.get_coordinates(element.outline())[:, int(load.direction == "x")])
        heights, forces = sampled(along(load, element, (0, element.height_mm), width))
        return element.frame().to_model(np.outer(heights, [0, 0, 1])), forces
    if isinstance(element, Beam):
        width = np.ptp(shapely.get_coordinates(element.section.polygon())[:, int(load.direction == "y")])
        x, forces = sampled(along(load, element, (0, element.length), width))
        return element.frame().to_model(np.outer(x.clip(0, element.length), [1, 0, 0])), forces
    return as_points(load, element)


def _distances(part: Part, at: Floats) -> Floats:
    low, high = part.extent[:, 2] + part.frame.origin[2]
    high = part.top if isinstance(part, WallPanel) else high
    return np.asarray(part.footprint.distance(shapely.points(at[:, :2])) + np.abs(at[:, 2] - at[:, 2].clip(low, high)))


def _push(part: Part, at: Floats, forces: Floats, load: Load, element: Element, collector: LoadCollector) -> None:
    axes = element.frame().axes if isinstance(element, Beam | Column | Wall) else np.eye(3)
    direction = axes["xy".index(load.direction), :2]
    if part.kind in ("slab", "footing"):
        at = np.column_stack([nearest_on(part.footprint, at[:, :2]), at[:, 2]])
    loading = {case.on(""): np.outer(forces * times, direction) for case, times in load_cases(load, element, collector)}
    collector.horizontal[part.id].append(HorizontalLoad(at, loading))


def face_points(wall: WallPanel, x: Range, z: Range) -> tuple[Floats, Floats]:
    """Points (n, 3) in the model and their areas, which integrate a linear pressure on this part of its face."""
    along, up = (subdivided(np.array(ends), _SAMPLE) for ends in (x, z))
    places = np.meshgrid((along[:-1] + along[1:]) / 2, 0, (up[:-1, None] + np.diff(up)[:, None] * _GAUSS).ravel())
    points = np.stack(places, axis=-1).reshape(-1, 3)
    return wall.frame.to_model(points), np.full(len(points), np.ptp(x) * np.ptp(z) / len(points))


def pressure_on(wall: WallPanel, number: int, x: Range, z: Range, collector: LoadCollector) -> Iterator[HorizontalLoad]:
    """One of its pressures, between these levels. Windows and doors hand theirs to the wall."""
    member, one = wall.member, wall.member.pressures[number]
    if one.along_mm:
        start, end = wall.frame.to_local(member.frame().to_model(np.outer(one.along_mm, [1, 0, 0])))[:, 0]
        x = max(x[0], min(start, end)), min(x[1], max(start, end))
    if z[1] > z[0] and x[1] > x[0]:
        at, areas = face_points(wall, x, z)
        rise = 0 if one.top_kN_m2 is None else one.top_kN_m2 - one.bottom_kN_m2
        up = (at[:, 2] - member.base_mm - one.from_mm) / ((one.to_mm or member.height_mm) - one.from_mm)
        forces = np.outer((one.bottom_kN_m2 + rise * up) * KN_M2 * areas, member.frame().axes[1, :2])
        yield HorizontalLoad(at, {case: forces * times for case, times in _cases(one, number, member, collector)})


def _cases(one: Pressure, number: int, wall: Wall, collector: LoadCollector) -> list[tuple[Case, float]]:
    """Each variable pressure may be absent, so that wind from the left does not cancel wind from the right."""
    if one.action == "water":
        return [(WATER, 1)]
    name = one.case or ("" if one.action == "permanent" else f"{one.name or wall.id} {number + 1}")
    load = LineLoad(value_kN_m=1, action=one.action, factored=one.factored, case=name)
    return [(case.on(""), times) for case, times in load_cases(load, wall, collector)]
