"""Loads of the input that state where they press."""

from collections.abc import Iterator

import shapely
from shapely import Polygon

from detailing.analysis.loads.given import along
from detailing.bearing.areas import LoadedArea, shared
from detailing.bearing.faces import face_of
from detailing.codes import DesignCode
from detailing.model import Beam, Element, Wall
from detailing.model.loads import AreaLoad, LineLoad
from detailing.structure.system import Part
from detailing.units import KN_M2


def under_loads(part: Part, member: Element, code: DesignCode) -> Iterator[LoadedArea]:
    """An area load with an outline, and a line load on a stretch of a beam or wall, over its whole width."""
    patches: list[tuple[Polygon, float]] = []
    for load in (load for load in member.loads if load.direction == "down"):
        factor = code.actions.leading(load.action, load.factored)
        if isinstance(load, AreaLoad) and load.outline_mm:
            plan = Polygon(load.outline_mm)
            patches.append((plan, factor * load.value_kN_m2 * KN_M2 * plan.area))
        elif isinstance(load, LineLoad) and isinstance(member, Beam | Wall) and (load.from_mm or load.to_mm):
            given = along(load, member, (0, member.length), 0)
            plan = member.frame().plan_to_model(shapely.box(given.start, -member.length, given.end, member.length))
            patches.append((plan, factor * given.force))
    for plan, _ in patches:
        face = face_of(part, plan, member.body().bounds()[1, 2], top=True)
        if not (area := shared(plan, face.plan)).is_empty:
            # The permanent and the imposed load of one post are given apart, and press together.
            shares = [shared(other, area).area / max(shared(other, face.plan).area, 1) for other, _ in patches]
            force = sum(share * max(force, 0) for share, (_, force) in zip(shares, patches, strict=True))
            yield LoadedArea(face, area, force)
