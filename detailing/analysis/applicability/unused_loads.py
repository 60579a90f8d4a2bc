"""Input that is not used is named. A load among it leaves its element unchecked, and all that carries it."""

from collections.abc import Iterator

from detailing.analysis.stages import SolvedStructure
from detailing.analysis.stiffness import is_long
from detailing.model import Beam, Column, Element
from detailing.phrases import Phrase
from detailing.structure.system import BeamLine, ColumnStack, Part
from detailing.structure.tolerances import SLIVER

_MOST_NAMED = 3


def mark_unused_loads(solved: SolvedStructure) -> None:
    waiting = []
    for element in solved.building.elements:
        name, homes = (
            element.name or element.id,
            solved.homes.get(solved.structure.absorbed.get(element.id, element.id)),
        )
        under = (
            {part.id: part.label for part in homes}
            if homes
            else dict.fromkeys(solved.loads.bearers.get(element.id, ()), name)
        )
        if element.unused_loads:
            waiting += [(key, _not_used(element, label)) for key, label in under.items()]
        elif (
            element.role != "ignored" and element.id not in solved.homes and _is_more_than_weight(element, bool(homes))
        ):
            reason = Phrase("The horizontal loads and moments on {name} reach it, and are not analysed.", name=name)
            waiting += [(key, reason) for key in under]
    seen = set()
    for key, reason in waiting:  # It grows, so that a part's own loads are named before those above it.
        if key not in seen and key in solved.parts:
            seen.add(key)
            solved.notes.withhold(reason, key)
            # A floor on the soil also rests on the walls and footings under it.
            waiting += [(link.part, reason) for link in solved.parts[key].rests_on]


def _not_used(element: Element, label: str) -> Phrase:
    loads = "; ".join(element.unused_loads[:_MOST_NAMED]) + "; …" * (len(element.unused_loads) > _MOST_NAMED)
    return Phrase(
        "{part} has loads that are not used: {loads}. If they do not matter, set unused_loads = [].",
        part=label,
        loads=loads,
    )


def _is_more_than_weight(element: Element, absorbed: bool) -> bool:
    """Of an element in no part. The moments on one that lies within another are put on that one."""
    turned = any(any(getattr(load, "moment_kNm", ())) for load in element.loads)
    eccentric = any(getattr(load, "eccentricity_mm", 0) for load in element.loads)
    pushed = getattr(element, "pressures", ()) or any(load.direction != "down" for load in element.loads)
    return bool(pushed or eccentric or (turned and not absorbed))


def note_unused_keys(solved: SolvedStructure) -> None:
    text = Phrase("These keys have no effect where they are given: {names}.", names="")
    for element in solved.building.elements:
        for key in _unused_keys(element, solved):
            solved.notes.assume(text, element, f"{element.name or element.id} ({key})")
    for line in solved.beams.values():
        if any(support.hinged and support.kind == "bearing" for support in line.supports):
            solved.notes.remark(line.id, Phrase("A support at a hinge is pinned, whatever its type."))


def _unused_keys(element: Element, solved: SolvedStructure) -> Iterator[str]:
    parts = solved.homes.get(element.id, ())
    idle = {
        "loads": element.role == "ignored",
        "pressures": element.role == "ignored",
        "supports": not parts,
        "lintels_mm": not parts or element.is_designed,
        "bars": not element.is_member and bool(element.model_dump(include={"bars"}, exclude_defaults=True)),
        "hinges": isinstance(element, Beam) and not all(_hinges_act(element, solved)),
        "foot": isinstance(element, Column) and not any(_foot_acts(element, part) for part in parts),
    }
    yield from (key for key, unused in idle.items() if unused and getattr(element, key, None))


def _hinges_act(beam: Beam, solved: SolvedStructure) -> Iterator[bool]:
    """A hinge frees a short support, or another beam that meets it at that end."""
    lines = [part for part in solved.homes.get(beam.id, ()) if isinstance(part, BeamLine)]
    for end in (end for end, hinge in zip((beam.start_mm, beam.end), beam.hinges, strict=True) if hinge):
        yield any(
            x[0] - SLIVER <= line.frame.to_local(end)[0] <= x[1] + SLIVER
            for line in lines
            for x in (
                *(s.x for s in line.supports if s.kind in ("column", "bearing") or not is_long(line, s.x)),
                *(crossing.x for crossing in line.crossings if crossing.kind == "beam"),
            )
        )


def _foot_acts(column: Column, stack: Part) -> bool:
    """What a column stands on decides how far it is fixed there."""
    if not isinstance(stack, ColumnStack) or stack.lifts[0].member.id != column.id:
        return False
    return column.foot == "pinned" or not stack.seat.part
