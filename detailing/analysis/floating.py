"""The check against floating in groundwater."""

from collections.abc import Iterator

import shapely

from detailing.analysis.combinations import WATER
from detailing.analysis.forces import FoundationForces, SlabForces
from detailing.analysis.lateral.record import BuildingCheck
from detailing.analysis.stages import SolvedStructure
from detailing.phrases import Phrase
from detailing.structure.plan import groups
from detailing.units import Newton


def floating_checks(solved: SolvedStructure) -> Iterator[BuildingCheck]:
    """Of each group of parts that rest on each other."""
    links = [(key, link.part) for key, part in solved.parts.items() for link in part.rests_on if link.part]
    for keys in groups(list(solved.parts), links) if solved.building.settings.soil.water_mm is not None else ():
        patches = [(key, patch) for key in keys for patch in solved.loads.patches.get(key, ()) if patch.case == WATER]
        if patches:
            uplift = sum(-patch.pressure * solved.slabs[key].panels[patch.panel].plan.area for key, patch in patches)
            criterion = solved.code.earth.floating(uplift, sum(_weight_on_soil(key, solved) for key in keys))
            advice = Phrase("Add weight, or anchor the building against the groundwater.")
            yield BuildingCheck(criterion, "", frozenset(key for key, _ in patches), advice)


def _weight_on_soil(key: str, solved: SolvedStructure) -> Newton:
    forces = solved.forces.get(key)
    if isinstance(forces, FoundationForces):
        return float(forces.actions.total("permanent")[:, 0].sum() + forces.own_weight.total("permanent"))
    if isinstance(forces, SlabForces) and forces.soil is not None:
        areas = shapely.area(shapely.polygons(forces.nodes[forces.triangles]))
        return float(forces.soil.total("permanent")[forces.triangles].mean(axis=1) @ areas)
    return 0.0
