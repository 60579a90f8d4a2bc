"""The forces of a floor's beams and slabs, from the movement of its supports and its own loads."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from detailing.analysis.building_model.bodies import downward
from detailing.analysis.building_model.diaphragms import BeamBody, SlabBody
from detailing.analysis.building_model.floors import PlacedFloor
from detailing.analysis.building_model.gravity import Response
from detailing.analysis.building_model.member_forces import Handed
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.case_selection import Selection, select, sizes_of
from detailing.analysis.combinations import SELF_WEIGHT, Case, combinations
from detailing.analysis.envelopes import Effects
from detailing.analysis.floors.plate import PlateElements
from detailing.analysis.floors.results import FloorResults
from detailing.analysis.forces import BeamForces, Outcome, PartForces, SlabForces
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import cosine
from detailing.structure.ranges import length
from detailing.thresholds import threshold
from detailing.units import Floats

_NEGLIGIBLE_STRESS = threshold("negligible_in_plane_stress")
_PATTERNS_FROM_ABOVE = 4
ForcesT = TypeVar("ForcesT", BeamForces, SlabForces)


def floor_forces(
    floor: PlacedFloor, model: BuildingModel, response: Response
) -> tuple[Outcome, list[Handed], dict[str, Floats]]:
    """With what passes between the floor and the rest of the building, and the force (cases,) of each of its parts
    that lies on the soil.
    """
    loaded, (cases, whole), condensed = model.loaded, response, floor.condensed
    own_weight = np.array([case == SELF_WEIGHT for case in cases], float)
    solution, gaps = floor.expanded(whole, floor.own_loads_in(cases), own_weight)
    in_joints = condensed.in_joints(gaps)
    forces = np.split(in_joints.T.reshape(len(cases), -1, 3), condensed.system.first[1:-1], axis=1)
    chosen = _cases_of(floor, cases, forces)
    solved = condensed.system.solution(chosen.cases, solution @ chosen.sums.T, in_joints @ chosen.sums.T)
    plain, parts = FloorResults(floor.assembly, solved, loaded).outcome(), dict[str, PartForces]()
    for part in floor.assembly.group.parts:
        found, body = plain.forces[part.id], model.bodies.get(part.id)
        if isinstance(found, SlabForces):
            found = _with_membrane(found, body, whole, chosen, loaded) if isinstance(body, SlabBody) else found
            sizes = np.maximum(sizes_of(found.moments.values), sizes_of(found.reactions.values / (1, 100, 100)))
            parts[part.id] = _pruned(found, chosen.cases, sizes, found.membrane, loaded)
        elif isinstance(found, BeamForces):
            found = _with_axial(found, body, whole, chosen, loaded) if isinstance(body, BeamBody) else found
            sizes = np.maximum(sizes_of(found.moment.values, found.torsion.values), sizes_of(found.reactions.values))
            parts[part.id] = _pruned(found, chosen.cases, sizes, found.axial, loaded)
    on_soil = {part.id: np.zeros(len(cases)) for part in floor.assembly.group.parts if part.on_ground}
    for number, part in enumerate(floor.assembly.group.parts):
        if part.on_ground and isinstance(plate := condensed.system.elements[number], PlateElements):
            on_soil[part.id] += plate.soil_forces(cases, condensed.system.of(number, solution)).sum(axis=1)
    for rest, values in zip(floor.assembly.rests, forces, strict=False):
        if rest.support is None and not rest.carrier:
            on_soil[rest.part] += values[..., 0].sum(axis=1)
    return Outcome(parts, plain.unsolved), list(_handed(floor, forces, loaded)), on_soil


def _cases_of(floor: PlacedFloor, cases: tuple[Case, ...], forces: list[Floats]) -> Selection:
    """Its own patterns under their own names, and those that reach it from other floors."""
    own = dict(zip(floor.cases, floor.condensed.cases, strict=True))
    standing = [-values[..., 0] for rest, values in zip(floor.assembly.rests, forces, strict=False) if rest.foot]
    from_above = np.hstack([np.zeros((len(cases), 0)), *standing])
    sizes = sizes_of(from_above, *(values[..., 0] for values in forces)) if standing else np.zeros(len(cases))
    # Its own patterns rank first, and what is no pattern stays until each part is seen.
    sizes = np.where([case in own or bool(case.axis) or not case.pattern for case in cases], 2, sizes.clip(1e-5))
    most = sum(bool(case.pattern) for case in own) + _PATTERNS_FROM_ABOVE * bool(standing)
    return select([own.get(case, case) for case in cases], sizes, from_above.sum(axis=1), most)


def _pruned(
    found: ForcesT, cases: tuple[Case, ...], sizes: Floats, in_plane: Effects | None, loaded: LoadedStructure
) -> ForcesT:
    """Without the cases that do next to nothing to this part."""
    for other in (in_plane, getattr(found, "lateral_moment", None)):
        sizes = sizes if other is None else np.maximum(sizes, sizes_of(other.values))
    kept = select(cases, sizes)
    rows, factors = kept.sums.argmax(axis=1), combinations(kept.cases, loaded.code)
    effects = {field.name: getattr(found, field.name) for field in fields(found)}
    fewer: dict[str, Any] = {k: Effects(factors, v.values[rows]) for k, v in effects.items() if isinstance(v, Effects)}
    return replace(found, **fewer)


def _with_membrane(
    found: SlabForces, body: SlabBody, whole: Floats, chosen: Selection, loaded: LoadedStructure
) -> SlabForces:
    coarse = chosen.of(body.membrane.forces(body.own(whole)), loaded.code)
    if coarse.magnitude().max() < _NEGLIGIBLE_STRESS * min(length(panel.z) for panel in body.field.panels):
        return found
    triangles = body.membrane.mesh.locate(found.nodes[found.triangles].mean(axis=1))[0]
    return replace(found, membrane=coarse.mapped(lambda values: values[:, triangles]))


def _with_axial(
    found: BeamForces, body: BeamBody, whole: Floats, chosen: Selection, loaded: LoadedStructure
) -> BeamForces:
    line, pushed = body.line, bool(loaded.loads.horizontal[body.line.id])
    axial, moment = (chosen.of(values, loaded.code) for values in body.forces(whole, found.x))
    axial = Effects(axial.cases, axial.values + found.shear.values * line.frame.axes[0, 2] / cosine(line))
    outline = min((piece.outline for piece in line.pieces), key=lambda outline: outline.area)
    least = 1.0 if pushed else _NEGLIGIBLE_STRESS * outline.area
    bent = moment.magnitude().max() > least * (outline.bounds[2] - outline.bounds[0]) / 2
    return replace(
        found, axial=axial if axial.magnitude().max() > least else None, lateral_moment=moment if bent else None
    )


def _handed(floor: PlacedFloor, forces: list[Floats], loaded: LoadedStructure) -> Iterator[Handed]:
    assembly = floor.assembly
    for number, ((rest, joint), values) in enumerate(zip(assembly.pairs(), forces, strict=False)):
        if joint.carrier is None or rest.carrier in loaded.footings:
            at, actions = assembly.in_model(number), values @ downward(assembly.frame.axes)
            reach = None if joint.reach is None else joint.reach @ assembly.frame.axes[:2, :2]
            if rest.foot:
                yield Handed(rest.carrier, rest.part, at, reach, -actions)
            elif rest.support is not None:
                yield Handed(rest.part, rest.carrier, at, reach, actions)
