"""Members that stand on their own supports, apart from the building and from each other."""

from collections.abc import Sequence

from detailing.geometry import Frame
from detailing.model import Beam, Column, Element, Slab
from detailing.structure.bodies import Body, body_of
from detailing.structure.plan import Index, groups
from detailing.structure.ranges import overlap
from detailing.structure.tolerances import ALONGSIDE, GAP
from detailing.thresholds import threshold

_STACKED = threshold("stacked_columns_overlap")


def separate(elements: Sequence[Element]) -> tuple[list[Element], list[Element]]:
    """The building, and the single members.

    A member with its own supports, or a wall or footing with its own loads, is single unless it touches a member
    that has none, or lies on or under one that has: then it belongs to a building.
    """
    single = {element.id for element in elements if _never_placed(element)}
    placed = [element for element in elements if element.id not in single]
    if any(map(_self_contained, placed)):
        bodies = [body_of(element, Frame.turned([0, 0, 0])) for element in placed]
        touching = [pair for pair in Index(bodies).pairs(GAP, GAP) if _interact(*pair)]
        single |= {g[0].member.id for g in groups(bodies, touching) if len(g) == 1 and _self_contained(g[0].member)}
    return [e for e in elements if e.id not in single], [e for e in elements if e.id in single]


def given_supports(element: Element) -> bool:
    return isinstance(element, Beam | Slab) and bool(element.supports or getattr(element, "strip", None))


def _never_placed(element: Element) -> bool:
    if isinstance(element, Column):
        return element.stands_alone
    if isinstance(element, Beam):
        return bool(element.supports) and element.end_mm is None and element.start_mm == (0, 0, 0)
    return isinstance(element, Slab) and element.strip is not None


def _self_contained(element: Element) -> bool:
    is_facet = bool(getattr(element, "curve_deg", 0))
    return given_supports(element) or (element.kind in ("wall", "footing") and _is_loaded(element) and not is_facet)


def _interact(a: Body, b: Body) -> bool:
    if not (_self_contained(a.member) and _self_contained(b.member)):
        return True
    shared = a.plan.intersection(b.plan).area
    if shared < 1:
        return False
    if overlap(a.z, b.z) <= GAP:
        # Members left at the default level meet there by chance, unless one plainly stands on the other.
        upper = max(a, b, key=lambda body: body.z[0])
        return bool(abs(upper.z[0]) > GAP or shared > _STACKED * upper.plan.area)
    if a.kind == b.kind:
        return a.kind == "beam" and a.axis.sine(b.axis) > ALONGSIDE
    return "footing" not in (a.kind, b.kind)


def _is_loaded(element: Element) -> bool:
    return bool(element.loads or getattr(element, "pressures", ()))
