"""Applying the settings to a model. From weakest to strongest: defaults, settings, the element's own keys, rules."""

from collections.abc import Mapping
from dataclasses import dataclass

from detailing.codes import design_code
from detailing.model import Building, Settings
from detailing.phrases import Phrase
from detailing.settings.combinations import with_combinations
from detailing.settings.defaults import Defaults
from detailing.settings.earth import with_earth
from detailing.settings.facets import facets_of
from detailing.settings.piles import unchecked_piles, with_piles
from detailing.settings.roofs import with_balconies, with_roofs, with_snow
from detailing.settings.selection import apply_rule, selects
from detailing.settings.unused import unused_inputs

__all__ = ["Resolved", "apply_settings", "merged"]


@dataclass(frozen=True)
class Resolved:
    building: Building
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def merged(weaker: Settings, stronger: Settings | None) -> Settings:
    """Key by key; rules and code parameters add up."""
    if stronger is None:
        return weaker
    parameters, rules = weaker.code_parameters | stronger.code_parameters, weaker.rules + stronger.rules
    return weaker.overlaid(stronger).model_copy(update={"code_parameters": parameters, "rules": rules})


def apply_settings(building: Building, settings: Settings | None = None) -> Resolved:
    settings = merged(building.settings, settings)
    if any(wall.curve_deg for wall in building.walls):
        building = building.with_elements(facet for element in building.elements for facet in facets_of(element))
    elements, warnings = list(building.elements), []
    storeys = _storeys(building) if any(rule.select.storey for rule in settings.rules) else {}
    for number, rule in enumerate(settings.rules, 1):
        chosen = [i for i, e in enumerate(elements) if selects(rule.select, e, storeys.get(e.id, e.storey))]
        for index, element in zip(chosen, apply_rule(rule, number, [elements[i] for i in chosen]), strict=True):
            elements[index] = element
        if not chosen:
            warnings.append(Phrase("Rule {number} of the settings matches no element.", number=number))
    warnings += unused_inputs(building.elements, elements, settings)
    elements, piled = with_piles(elements)
    settings, raised = with_combinations(settings, building.with_elements(elements))
    code = design_code(settings.code, settings.code_parameters)
    elements, roofs = with_roofs(elements, settings)
    settings, snow = with_snow(elements, settings, code)
    defaults = Defaults(settings, code)
    elements, balconies = with_balconies([defaults.filled(element) for element in elements], elements, settings, code)
    elements, earth = with_earth(elements, settings, code)
    filled = building.with_elements(elements).model_copy(update={"settings": settings})
    assumptions = (*defaults.assumptions(), *roofs, *snow, *balconies, *earth, *raised, *piled)
    return Resolved(filled, assumptions, (*warnings, *defaults.warnings(), *unchecked_piles(elements)))


def _storeys(building: Building) -> Mapping[str, str]:
    """Rules go by the storeys that the results show, which the geometry decides."""
    from detailing.structure.find import find_structure

    return find_structure(building).storeys
