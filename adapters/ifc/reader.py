"""Reads an IFC file into a Building."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from adapters.ifc.carried import carried_model, doubted_if_model_is_lost
from adapters.ifc.opening import open_ifc
from adapters.ifc.reading.bodies import BodyReader
from adapters.ifc.reading.classification import natures_of
from adapters.ifc.reading.elements import CLASSES, changed, element_of
from adapters.ifc.reading.entities import Model, all_of, text
from adapters.ifc.reading.flaws import required
from adapters.ifc.reading.floor_loads import StatedFloorLoads
from adapters.ifc.reading.grids import grid_of
from adapters.ifc.reading.guesses import Guesses
from adapters.ifc.reading.kinds import restated
from adapters.ifc.reading.levels import is_on_earth, origin_and_storeys
from adapters.ifc.reading.piles import on_piles, with_own_piles
from adapters.ifc.reading.placements import Placements, replace_grid_placements
from adapters.ifc.reading.precast_shapes import with_corbel_blocks, with_true_ends, with_wall_brackets
from adapters.ifc.reading.properties import PropertyReader
from adapters.ifc.reading.props import with_props
from adapters.ifc.reading.solids import Neighbours
from adapters.ifc.reading.sources import gather
from adapters.ifc.reading.splitting import split
from adapters.ifc.reading.stair_joints import with_closed_joints
from adapters.ifc.reading.stairs import with_stairs
from adapters.ifc.reading.standing import as_they_stand
from adapters.ifc.reading.structural.hosts import Hosts
from adapters.ifc.reading.structural.loads import add_loads
from adapters.ifc.reading.structural.members import member_sources, name_the_bodiless
from adapters.ifc.reading.structural.supports import add_releases, add_supports
from adapters.ifc.reading.structural.topology import Topology
from adapters.ifc.reading.surroundings import Neighbourhood
from adapters.ifc.reading.terrain import with_site
from adapters.ifc.reading.units import Units
from adapters.ifc.reading.withholding import place_of, with_withheld
from detailing.errors import InputError
from detailing.model import Element, Slab
from detailing.model.building import Building, Shapeless
from detailing.model.loads import Combination


def read_ifc(path: Path | str) -> Building:
    """Every beam, slab, column, wall and footing once, by its GlobalId. Raises InputError if the file is unusable."""
    model = open_ifc(path)
    if carried := carried_model(model, Path(path)):
        return carried
    try:
        return doubted_if_model_is_lost(_building(model), model)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _building(model: Model) -> Building:
    guesses = Guesses()
    with required("the units"):
        units = Units.of(model)
        placements, properties = Placements(units.length), PropertyReader(units, guesses)
    replace_grid_placements(model, guesses)
    bodies = BodyReader(placements, guesses)
    sources = with_props(gather(model, bodies, properties, guesses), guesses)
    if not any(source.solid for source in sources):
        sources += member_sources(model, placements, properties, guesses)
    sources = [replace(s, solid=None) if s.solid and not is_on_earth(s.solid) else s for s in sources]
    corners = np.array([source.solid.bounds[0] for source in sources if source.solid])
    with required("the storeys"):
        origin, storeys = origin_and_storeys(model, placements, corners, guesses)
    if origin.any():
        sources = [source.moved(-origin) for source in sources]

    sources = [restated(part) for source in sources for part in with_own_piles(source)]
    natures = natures_of(sources)
    concrete = Neighbours([s.solid for s in sources if s.solid and not s.rough and natures[s.id].is_member])
    sources = [
        part
        for source in sources
        for part in (split(source, concrete) if natures[source.id].is_cast_or_laid else [source])
    ]
    natures = {source.id: natures[source.part_of or source.id] for source in sources}
    sources = as_they_stand(sources, {key: one.is_member for key, one in natures.items() if one.is_cast_or_laid})
    by_id = {source.id: source for source in sources}
    places = {source.id: place_of(source, storeys) for source in sources}
    parts = [element_of(s, natures[s.id], concrete, guesses, places[s.id]) for s in sources]
    elements = Neighbourhood([part for part in parts if isinstance(part, Element)], by_id, guesses).revised()
    elements = with_wall_brackets(with_corbel_blocks(on_piles(elements, by_id, storeys, guesses)))
    elements = [with_true_ends(e, by_id[e.id].solid) if e.id in by_id else e for e in elements]

    floors = StatedFloorLoads(model, bodies, properties, storeys, origin, guesses)
    slabs = {e.id: floors.on(e, by_id[e.id]) for e in elements if isinstance(e, Slab) and e.role == "structural"}
    elements = [slabs.get(element.id, element) for element in elements]
    active = {element.id for element in elements if element.role != "ignored"}
    others = [source for source in sources if source.id not in slabs and not source.is_removed]
    floors.name_the_unused((s, s.id if s.id in active else places[s.id]) for s in others)
    combinations: tuple[Combination, ...] = ()
    if all_of(model, "IfcStructuralItem", "IfcStructuralAction"):
        elements, combinations = _with_analysis_model(
            model, Topology(placements, origin, guesses), units, elements, guesses
        )
    elements = with_stairs(with_withheld(elements, guesses), by_id, guesses)
    elements = with_closed_joints(elements, guesses)

    name = next(
        (text(e, "Name") for kind in ("IfcBuilding", "IfcProject") for e in all_of(model, kind) if text(e, "Name")), ""
    )
    building = changed(
        Building(format=1, name=name, origin_mm=tuple(origin.tolist()), storeys=storeys),
        **{f"{kind}s": tuple(e for e in elements if e.kind == kind) for kind in CLASSES},
        **({"stairs": stairs} if (stairs := tuple(e for e in elements if e.kind == "stair")) else {}),
        shapeless=tuple(part for part in parts if isinstance(part, Shapeless)),
        assumptions=guesses.listed(),
        **({"grid": grid} if (grid := grid_of(model, placements, origin)) else {}),
        **({"combinations": combinations} if combinations else {}),
    )
    return with_site(building, model, by_id, placements.millimetres)


def _with_analysis_model(
    model: Model, topology: Topology, units: Units, elements: list[Element], guesses: Guesses
) -> tuple[list[Element], tuple[Combination, ...]]:
    hosts = Hosts(elements)
    name_the_bodiless(model, topology, hosts, guesses)
    with required("the supports and releases"):
        add_supports(model, topology, hosts, guesses)
        add_releases(model, topology, hosts, guesses)
    with required("the loads"):
        combinations = add_loads(model, topology, units, hosts, guesses)
    return list(hosts.elements.values()), combinations
