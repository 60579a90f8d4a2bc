"""The structure as the stages of the analysis hand it on: indexed, then loaded, then solved."""

from collections.abc import Mapping
from dataclasses import dataclass

from detailing.analysis.column_restraint import Restraints
from detailing.analysis.forces import PartForces
from detailing.analysis.loads.record import Loads
from detailing.analysis.part_index import PartIndex


@dataclass(frozen=True, eq=False)
class LoadedStructure(PartIndex):
    loads: Loads
    restraints: Restraints


@dataclass(frozen=True, eq=False)
class SolvedStructure(LoadedStructure):
    forces: Mapping[str, PartForces]
    unsolved: Mapping[str, str]
    """Why a part's forces mean nothing."""
