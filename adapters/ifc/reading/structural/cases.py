"""What kind of load an action is, from the groups that it is in."""

from dataclasses import dataclass
from typing import Literal

from adapters.ifc.reading.entities import Entity, optional, text
from adapters.ifc.reading.vocabulary import Words

Action = Literal["permanent", "imposed", "snow", "wind"]

DEEPEST = 8
"""Groups within groups; they may hold each other."""
_SOURCES: dict[str, Action] = {
    "DEAD_LOAD_G": "permanent", "COMPLETION_G1": "permanent", "LIVE_LOAD_Q": "imposed", "SNOW_S": "snow",
    "WIND_W": "wind", "RAIN": "snow", "ICE": "snow",
}  # fmt: skip
_TYPES: dict[str, Action] = {"PERMANENT_G": "permanent", "VARIABLE_Q": "imposed"}
_NAMES: tuple[tuple[Words, Action], ...] = (
    (Words(r"snow|schnee|neige|nieve|\bneve|sneeuw|\bsno(last)?\b|\blumi|snieg|снег"), "snow"),
    (Words(r"\bwind|\bvento?\b|viento|\bvind|tuuli|wiatr|вет[ер]"), "wind"),
    (Words(r"\blive|imposed|nutzlast|verkehr|exploitation|sobrecarga"), "imposed"),
    (Words(r"\bdead|\bs?dl\b|permanent|self ?weight|eigen|standig|auflast|ausbau|finish|poids propre"), "permanent"),
    (
        Words(r"\begen(last|vekt|tyngd|vagt)|peso propr?io|muerta|omapaino|ciezar wlasny|постоянн|собственн"),
        "permanent",
    ),
)
_UNCHECKED_NAMES = Words(
    r"seism|sism|earthquake|erdbeben|\be(q|q ?[xy])\b|地震|сеисм|anprall|aussergewohnlich|pre ?stress|vorspann",
    r"precontraint",
)
_UNCHECKED = ("EARTHQUAKE_E", "FIRE", "IMPULSE", "IMPACT", "PRESTRESSING_P", "TRANSPORT", "ERECTION", "PROPPING")


@dataclass(frozen=True)
class StatedCase:
    name: str
    action: Action | None
    """None where the product does not design for it."""
    factor: float = 1.0
    factored: bool = False
    guessed: bool = False
    number: int = 0
    """Of its group's record, since names may be missing or repeated."""


def cases_of(action: Entity) -> list[StatedCase]:
    """One for each load case that holds it. If only combinations do, it is a design load at their greatest factor."""
    paths = _paths(action, 0) or [[]]
    cases = {}
    for path in paths:
        groups = [(group, factor) for group, factor in path if not is_combination(group)]
        if groups or not path:
            cases[groups[-1][0].id() if groups else 0] = groups
    if cases:
        return [case_of(groups) for groups in cases.values()]
    factor, name = max((path[0][1] * (path[0][0].Coefficient or 1), text(path[0][0], "Name")) for path in paths)
    return [StatedCase(name, "permanent", factor, factored=True)]


def is_combination(group: Entity) -> bool:
    return text(group, "PredefinedType").startswith("LOAD_COMBINATION")


def _paths(item: Entity, depth: int) -> list[list[tuple[Entity, float]]]:
    """Each chain of groups above the item, with the factor of each link."""
    paths = []
    for relation in item.HasAssignments if depth < DEEPEST else ():
        group = optional(relation, "RelatingGroup")
        if group is not None and group.is_a("IfcStructuralLoadGroup"):
            link = (group, float(optional(relation, "Factor", 1.0)))
            paths += [[link, *rest] for rest in _paths(group, depth + 1) or [[]]]
    return paths


def case_of(links: list[tuple[Entity, float]]) -> StatedCase:
    """From a chain of groups, the innermost first."""
    groups, factor = [group for group, _ in reversed(links)], 1.0
    for group, link in links:
        factor *= link * (group.Coefficient or 1)
    name = next((text(group, "Name") for group in groups if text(group, "Name")), "")
    if any(group.ActionSource in _UNCHECKED or group.ActionType == "EXTRAORDINARY_A" for group in groups):
        return StatedCase(name, None)
    if _UNCHECKED_NAMES(name) and not any(group.ActionSource in _SOURCES for group in groups):
        return StatedCase(name, None)
    stated = [_SOURCES.get(group.ActionSource) for group in groups]
    named = next((action for words, action in _NAMES if words(name)), None)
    kind = next((action for group in groups if (action := _TYPES.get(group.ActionType))), None)
    if kind == "imposed" and named in ("snow", "wind"):
        kind = named
    found: Action | None = next((action for action in stated if action), kind)
    taken: Action = found or named or "imposed"
    return StatedCase(name, taken, factor, guessed=found is None, number=groups[0].id() if groups else 0)
