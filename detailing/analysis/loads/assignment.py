"""Puts the loads of the input on the parts that their elements became."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from detailing.analysis.combinations import Case
from detailing.analysis.floors.model import Patch, RibLoad
from detailing.analysis.loads.given import (
    along,
    as_points,
    floor_loads,
    load_cases,
    refuse_unused_keys,
    scaled,
    under_snow,
)
from detailing.analysis.loads.record import LoadCollector, TransferredLoad, plain
from detailing.analysis.loads.tops import nearest_on
from detailing.model import Beam, Column, Element, Slab, Wall
from detailing.model.loads import AreaLoad, Load, PointLoad
from detailing.phrases import Phrase
from detailing.structure.system import BeamLine, Part, SlabField
from detailing.thresholds import threshold
from detailing.units import KN_M2

_OFF_MEMBER = threshold("load_beyond_member")


def place_loads(collector: LoadCollector) -> None:
    for element in collector.building.elements:
        for load in element.loads:
            refuse_unused_keys(load, element)
    members = {member.id: member for part in collector.parts.values() for member in part.members}
    for key, parts in collector.homes.items():
        element = members[key]
        if isinstance(element, Beam):
            _load_beam(element, [collector.beams[part.id] for part in parts if part.kind == "beam"], collector)
        elif isinstance(element, Slab) and parts[0].kind == "slab":
            _load_slab(element, [collector.slabs[part.id] for part in parts if part.kind == "slab"], collector)
        elif parts[0].kind != "stair":
            for load in element.loads:
                if load.direction == "down":
                    _load_points(load, element, parts, collector)


def note_unused_horizontal(element: Element, collector: LoadCollector) -> None:
    collector.notes.assume(Phrase("Horizontal loads on these elements are not used: {names}.", names=""), element)


def _note_moved(element: Element, collector: LoadCollector) -> None:
    collector.notes.assume(
        Phrase("A load lies off its element and is put on the nearest edge: {names}.", names=""), element
    )


def _within(load: RibLoad, start: float, end: float, element: Element, collector: LoadCollector) -> list[RibLoad]:
    """The load, with whatever lies beyond these ends put on them."""
    inside, before, after = (
        load.between(start, end + 1e-6),
        load.between(-np.inf, start),
        load.between(end + 1e-6, np.inf),
    )
    if load.start < start - _OFF_MEMBER or load.end > end + _OFF_MEMBER:
        _note_moved(element, collector)
    outside = [part._replace(start=at, end=at, rise=0) for part, at in ((before, start), (after, end)) if part]
    return [inside, *outside] if inside else outside


def _load_beam(beam: Beam, lines: list[BeamLine], collector: LoadCollector) -> None:
    if not beam.loads:
        return
    own = beam.frame()
    # Each piece as a stretch of the member's own axis, which the line may run against.
    stretches = []
    for line in lines:
        zero = round(float(line.frame.to_local(beam.start_mm)[0]), 3)
        sign = float(np.sign(line.frame.axes[0] @ own.axes[0]))
        for piece in line.pieces:
            if piece.member.id == beam.id:
                start, end = sorted(sign * (x - zero) for x in piece.x)
                stretches.append((start, end, line.id, zero, sign))
    stretches.sort()
    borders = [-np.inf, *(stretch[0] for stretch in stretches[1:]), np.inf]
    right, _, left, _ = beam.section.polygon().bounds
    for load in (load for load in beam.loads if load.direction == "down"):
        for case, multiple in load_cases(load, beam, collector):
            given = scaled(along(load, beam, (0, beam.length), left - right), case, multiple)
            collector.apply(case, given.force)
            for (start, end, key, zero, sign), low, high in zip(stretches, borders, borders[1:], strict=False):
                share = given.between(low, high)
                parts = [_on_line(p, zero, sign) for p in _within(share, start, end, beam, collector)] if share else []
                collector.rib_loads[key] += parts


def _on_line(load: RibLoad, zero: float, sign: float) -> RibLoad:
    start, end = sorted(round(zero + sign * x, 3) for x in (load.start, load.end))
    return RibLoad(load.case, start, end, load.force, sign * load.rise, sign * load.offset)


def _load_slab(slab: Slab, fields: list[SlabField], collector: LoadCollector) -> None:
    for case, pressure in floor_loads(slab):
        _press(slab, fields, case, pressure, None, collector)
    if bare := under_snow(slab, collector):
        _press(slab, fields, Case("snow"), collector.building.settings.loads.snow_kN_m2 * KN_M2, bare, collector)
    for load in slab.loads:
        if load.direction != "down":
            continue
        if slab.strip:
            given = along(load, slab, (0, slab.strip.length_mm), slab.strip.width_mm)._replace(offset=0)
            for case, multiple in load_cases(load, slab, collector):
                collector.apply(case, given.force * multiple)
                collector.rib_loads[fields[0].id] += _within(
                    scaled(given, case, multiple), 0, slab.strip.length_mm, slab, collector
                )
        elif isinstance(load, AreaLoad):
            outline = Polygon(load.outline_mm) if load.outline_mm else None
            if outline and outline.intersection(slab.plan()).area < 0.5 * outline.area:
                collector.notes.assume(
                    Phrase("Only the part of an area load that lies on its slab is used: {names}.", names=""), slab
                )
            for case, multiple in load_cases(load, slab, collector):
                _press(slab, fields, case, load.value_kN_m2 * KN_M2 * multiple, outline, collector)
        else:
            _load_points(load, slab, list(fields), collector)


def _press(
    slab: Slab, fields: list[SlabField], case: Case, pressure: float, plan: Polygon | None, collector: LoadCollector
) -> None:
    for field in fields:
        for number, panel in enumerate(field.panels):
            if panel.member.id == slab.id:
                press_panel(field, number, case, pressure, plan, collector)


def press_panel(
    field: SlabField, number: int, case: Case, pressure: float, plan: Polygon | None, collector: LoadCollector
) -> None:
    """Loads the part of a panel that lies under `plan`, which is in the model's axes; all of it for None."""
    panel = field.panels[number].plan
    part = None
    if plan is not None:
        part = shapely.set_precision(field.frame.plan_to_local(plan), 0.01).intersection(panel).buffer(0).normalize()
        if part.area < 1:
            return
    collector.patches[field.id].append(Patch(case, number, pressure, part))
    collector.apply(case, pressure * (panel if part is None else part).area)


def _load_points(load: Load, element: Element, parts: Sequence[Part], collector: LoadCollector) -> None:
    points, forces = as_points(load, element)
    plans, tops = np.array([part.footprint for part in parts]), np.array([part.top for part in parts])
    distances = shapely.distance(plans[:, None], shapely.points(points[:, :2]))
    chosen = (distances + np.abs(tops[:, None] - points[:, 2])).round(2).argmin(axis=0)
    if distances.min(axis=0).max() > _OFF_MEMBER:
        _note_moved(element, collector)
    points[:, :2] = nearest_on(plans[chosen], points[:, :2])
    values = plain(forces)
    if isinstance(element, Column | Wall) and not isinstance(load, AreaLoad):
        values[:, 1:] = np.outer(forces * load.eccentricity_mm, element.frame().axes[1, :2])
    if isinstance(element, Column) and isinstance(load, PointLoad) and isinstance(load.at_mm, tuple):
        values[:, 1:] += np.outer(forces, np.subtract(load.at_mm, element.base_mm[:2]))
    for case, multiple in load_cases(load, element, collector):
        collector.apply(case, forces.sum() * multiple)
        for number in np.unique(chosen):
            mine = chosen == number
            collector.transfers[parts[number].id].append(
                TransferredLoad("", points[mine], {case: values[mine] * multiple})
            )
