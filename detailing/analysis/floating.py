"""The check against floating in groundwater."""

from collections.abc import Iterator

import numpy as np
import shapely

from detailing.analysis.combinations import WATER
from detailing.analysis.forces import FoundationForces, SlabForces
from detailing.analysis.lateral.record import BuildingCheck
from detailing.analysis.stages import SolvedStructure
from detailing.phrases import Phrase
from detailing.structure.plan import groups
from detailing.units import Newton


def floating_checks(solved: SolvedStructure) -> Iterator[BuildingCheck]:
    """Of each group of parts that rest on each other. A slab that lies on footings is not tied to them."""
    links = [
        (key, link.part)
        for key, part in solved.parts.items()
        for link in part.rests_on
        if link.part and not (part.kind == "slab" and link.kind == "footing")
    ]
    for keys in groups(list(solved.parts), links) if solved.building.settings.soil.water_mm is not None else ():
        patches = [(key, patch) for key in keys for patch in solved.loads.patches[key] if patch.case == WATER]
        if patches:
            uplift = sum(-patch.pressure * solved.slabs[key].panels[patch.panel].plan.area for key, patch in patches)
            on_footings = (one.loading.get(WATER) for key in keys for one in solved.loads.transfers[key])
            uplift -= sum(values[:, 0].sum() for values in on_footings if values is not None)
            criterion = solved.code.earth.floating(uplift, sum(_weight_on_soil(key, solved) for key in keys))
            advice = Phrase("Add weight, or anchor the building against the groundwater.")
            yield BuildingCheck(criterion, "", frozenset(key for key, _ in patches), advice)


def _weight_on_soil(key: str, solved: SolvedStructure) -> Newton:
    """What a slab puts on a footing counts for the slab."""
    forces = solved.forces.get(key)
    if isinstance(forces, FoundationForces):
        slabs = [k for k, contact in enumerate(solved.footings[key].standing) if contact.kind == "slab"]
        own = forces.actions.total("permanent")[~np.isin(forces.standing, slabs), 0]
        return float(own.sum() + forces.own_weight.total("permanent"))
    if isinstance(forces, SlabForces) and forces.soil is not None:
        areas = shapely.area(shapely.polygons(forces.nodes[forces.triangles]))
        on_footings = [contact.kind == "footing" for contact in solved.slabs[key].supports]
        beside = forces.reactions.total("permanent")[on_footings, 0].sum()
        return float(forces.soil.total("permanent")[forces.triangles].mean(axis=1) @ areas + beside)
    return 0.0
