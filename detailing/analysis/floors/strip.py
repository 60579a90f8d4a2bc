"""A one-way strip: a beam as wide as the strip, whose forces are handed over as those of a plate."""

import numpy as np

from detailing.analysis.combinations import combinations
from detailing.analysis.envelopes import Effects
from detailing.analysis.floors.model import Place, Rib, RibLoad
from detailing.analysis.floors.results import mechanism
from detailing.analysis.floors.rib import RibElements, RibResult
from detailing.analysis.floors.solver import System
from detailing.analysis.floors.uplift import report_uplift
from detailing.analysis.forces import Outcome, SlabForces
from detailing.analysis.ground import Grounded
from detailing.analysis.line import on_bearings
from detailing.analysis.loads.record import TransferredLoad, plain
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import modulus
from detailing.model.slab import Strip
from detailing.phrases import Phrase
from detailing.structure.system import SlabField
from detailing.units import Floats, Ints


def solve_strip(field: SlabField, strip: Strip, loaded: LoadedStructure) -> tuple[Outcome, list[Grounded]]:
    """Everything here is in the model's axes, in which a strip starts at the origin and spans along x."""
    system = System(on_bearings(_rib(field, strip, loaded), [s.type == "fixed" for s in strip.supports]), 200)
    solution = system.solve(*system.loads())
    result, elements = solution.bodies[0], system.elements[0]
    assert isinstance(result, RibResult) and isinstance(elements, RibElements)
    if loaded.loads.horizontal[field.id]:
        loaded.notes.withhold(Phrase("Horizontal loads on a slab are not analysed."), field.id)
    cases, slab, width = combinations(solution.cases, loaded.code), field.panels[0].member, strip.width_mm
    turn = field.frame.axes[:2, :2]
    reactions = np.zeros((len(solution.cases), len(field.supports), 3))
    centres = np.array([field.frame.plan_to_model(contact.plan).centroid.x for contact in field.supports])
    grounded = []
    for bearing, forces in zip(strip.supports, solution.joints, strict=True):
        reactions[:, np.abs(centres - bearing.at_mm).argmin()] += np.column_stack(
            [forces[:, 0, 0], forces[:, 0, 1:] @ turn.T]
        )
        at = np.array([[bearing.at_mm, width / 2, slab.top_mm - slab.thickness_mm]])
        loading = {case: plain(f[:, 0]) for case, f in zip(solution.cases, forces, strict=True)}
        grounded.append(Grounded("", TransferredLoad(field.id, at, loading)))
    report_uplift(field, Effects(cases, reactions[..., 0]), loaded)

    triangles, stations = _triangles(result.x)
    x = np.repeat(result.x, 2)
    nodes = field.frame.to_local(np.column_stack([x, np.tile([0, width], len(result.x)), 0 * x]))[:, :2]
    c, s = turn[:, 0]
    pressure = np.zeros((len(solution.cases), len(triangles)))
    middles = x[triangles].mean(axis=1)
    for load in elements.placed:
        if load.start < load.end and load.case in solution.cases:
            covered = (load.start < middles) & (middles < load.end)
            pressure[solution.cases.index(load.case), covered] += load.force / (load.end - load.start) / width
    found = SlabForces(
        nodes,
        triangles,
        np.zeros(len(triangles), np.intp),
        Effects(cases, np.multiply.outer(np.repeat(result.moment, 2, axis=1) / width, [c * c, s * s, c * s])),
        Effects(cases, np.multiply.outer(result.shear[:, stations] / width, [c, s])),
        Effects(cases, np.repeat(result.deflection, 2, axis=1)),
        Effects(cases, reactions),
        Effects(cases, np.zeros((len(solution.cases), len(field.standing), 3))),
        Effects(cases, pressure),
    )
    return Outcome({field.id: found}, {field.id: mechanism()} if solution.mechanisms else {}), grounded


def _rib(field: SlabField, strip: Strip, loaded: LoadedStructure) -> Rib:
    slab, loads = field.panels[0].member, list(loaded.loads.rib_loads[field.id])
    for patch in loaded.loads.patches[field.id]:
        plan = field.frame.plan_to_model(field.panels[0].plan if patch.plan is None else patch.plan)
        start, _, end, _ = np.round(plan.bounds, 3)
        loads.append(RibLoad(patch.case, start, end, patch.pressure * plan.area))
    for transfer in loaded.loads.transfers[field.id]:
        for case, values in transfer.loading.items():
            places = np.clip(transfer.at[:, 0], 0, strip.length_mm).round()
            loads += [RibLoad(case, x, x, force) for x, force in zip(places, values[:, 0], strict=True)]
    bending = modulus(slab, loaded.code) * strip.width_mm * slab.thickness_mm**3 / 12
    axes = tuple(bearing.at_mm for bearing in strip.supports)
    faces = tuple(bearing.at_mm + side * bearing.length_mm / 2 for bearing in strip.supports for side in (-1, 1))
    edges = np.array([min(0, *axes), max(strip.length_mm, *axes)], float)
    return Rib(Place(), edges, np.array([bending]), bending, axes, tuple(loads), faces)


def _triangles(x: Floats) -> tuple[Ints, Ints]:
    """Two between neighbouring stations, and the station whose shear each takes."""
    left = np.flatnonzero(np.diff(x) > 0)
    triangles = 2 * left[:, None, None] + np.array([[0, 2, 1], [1, 2, 3]])
    return triangles.reshape(-1, 3), (left[:, None] + np.array([0, 1])).ravel()
