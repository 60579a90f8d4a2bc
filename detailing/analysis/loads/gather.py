"""Gathers all loads on the structure."""

from detailing.analysis.forces import Outcome
from detailing.analysis.loads.assignment import place_loads
from detailing.analysis.loads.earth import apply_earth_pressure
from detailing.analysis.loads.groundwater import apply_groundwater
from detailing.analysis.loads.horizontal import place_horizontal_loads
from detailing.analysis.loads.moments import place_moments
from detailing.analysis.loads.non_structural import apply_non_structural_loads
from detailing.analysis.loads.record import LoadCollector, Loads
from detailing.analysis.loads.self_weight import weigh_structure
from detailing.analysis.part_index import PartIndex
from detailing.analysis.stairs import carry_stairs


def gather_loads(index: PartIndex) -> tuple[Loads, Outcome]:
    """With the outcome of the stairs, whose reactions load the building. One that does not stand only weighs."""
    collector = LoadCollector(**vars(index))
    weigh_structure(collector)
    place_loads(collector)
    stairs = carry_stairs(collector)
    fallen = {member.id for key in stairs.unsolved for member in index.parts[key].members}
    apply_non_structural_loads(fallen, collector)
    place_moments(collector)
    place_horizontal_loads(collector)
    apply_earth_pressure(collector)
    apply_groundwater(collector)
    return collector.closed(), stairs
