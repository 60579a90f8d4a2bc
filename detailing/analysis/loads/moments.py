"""The moments of point loads, put on the parts that their elements became."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailing.analysis.combinations import Case
from detailing.analysis.floors.model import RibLoad
from detailing.analysis.loads.given import as_points, load_cases
from detailing.analysis.loads.record import LoadCollector, TransferredLoad, plain
from detailing.analysis.stiffness import cosine
from detailing.model import Beam, Column, Element, Wall
from detailing.model.loads import PointLoad
from detailing.phrases import Phrase
from detailing.structure.system import BeamLine, ColumnStack, Part, SlabField, WallPanel
from detailing.units import KN, METRE, Floats

_ARM = 400.0
"""Between the two forces that stand for a moment."""
_AT_THE_FOOT = 400.0


def place_moments(collector: LoadCollector) -> None:
    for element in collector.building.elements:
        for load in element.loads if element.role != "ignored" else ():
            if isinstance(load, PointLoad) and any(load.moment_kNm):
                if parts := collector.homes.get(collector.structure.absorbed.get(element.id, element.id)):
                    _place(load, element, parts, collector)
                else:
                    collector.notes.assume(
                        Phrase("Moments on these elements are not used: {names}.", names=""), element
                    )


def _place(load: PointLoad, element: Element, parts: Sequence[Part], collector: LoadCollector) -> None:
    cases = load_cases(load, element, collector)
    if getattr(element, "strip", None) and not isinstance(load.at_mm, tuple):
        load = load.model_copy(update={"at_mm": (load.at_mm, 0.0)})
    at = as_points(load, element)[0][0]
    axes = element.frame().axes[:2, :2] if isinstance(element, Beam | Column | Wall) else np.eye(2)
    about_x, about_y = load.moment_kNm
    moment = np.array([about_y, -about_x]) * KN * METRE @ axes  # as N·ex and N·ey

    def distance(part: Part) -> float:
        plan, top = part.footprint, part.top
        return round(float(plan.distance(shapely.Point(at[:2])) + abs(top - at[2])), 2)

    part = min(parts, key=distance)
    if isinstance(part, ColumnStack) and at[2] < part.frame.to_model([0, 0, part.lifts[0].z[0]])[2] + _AT_THE_FOOT:
        part = collector.parts.get(part.seat.part, part)
    for case, multiple in cases:
        _turn(part, at, moment * multiple, case, collector)


def _turn(part: Part, at: Floats, moment: Floats, case: Case, collector: LoadCollector) -> None:
    along, across = (part.frame.axes[:2, :2] @ moment).tolist()
    if isinstance(part, BeamLine):
        x = round(float(np.clip(part.frame.to_local(at)[0], part.pieces[0].x[0], part.pieces[-1].x[1])), 3)
        pair = [RibLoad(case, x, x, side * across / _ARM, offset=side * _ARM / 2) for side in (1, -1)]
        collector.rib_loads[part.id] += [
            RibLoad(case, x, x, 0, couple=along / cosine(part) ** 2),
            *(pair if abs(across) > 1 else ()),
        ]
    elif isinstance(part, SlabField) and part.panels[0].member.strip:
        collector.rib_loads[part.id].append(RibLoad(case, float(at[0]), float(at[0]), 0, couple=float(moment[0])))
        if moment[1]:
            collector.notes.withhold(Phrase("A moment that twists a one-way strip is not analysed."), part.id)
    elif isinstance(part, SlabField):
        size = float(np.hypot(*moment))
        arms = np.outer([0.5, -0.5], [*moment / size * _ARM, 0])
        collector.transfers[part.id].append(
            TransferredLoad("", at + arms, {case: plain(np.array([size, -size]) / _ARM)})
        )
    elif isinstance(part, WallPanel):
        _turn_wall(part, at, along, across, case, collector)
    else:
        collector.transfers[part.id].append(TransferredLoad("", at[None], {case: np.array([[0, *moment]])}))


def _turn_wall(wall: WallPanel, at: Floats, along: float, across: float, case: Case, collector: LoadCollector) -> None:
    """In its plane, one half is pressed and the other lifted."""
    start, _, end, top = wall.elevation.bounds
    x, y = wall.frame.axes[:2, :2]
    quarter = (end - start) / 4
    halves = wall.frame.to_model([[end - quarter, 0, top], [start + quarter, 0, top]])
    forces = plain(np.array([along, -along]) / (2 * quarter))
    collector.transfers[wall.id] += [
        TransferredLoad("", halves, {case: forces}, np.array([x, x]) * quarter),
        TransferredLoad("", at[None], {case: np.array([[0, *across * y]])}),
    ]
