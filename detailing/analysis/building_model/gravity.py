"""Solves the building under its given loads: own weight in stages, and joints that open under the permanent load."""

from typing import NamedTuple

import numpy as np

from detailing.analysis.building_model.floors import parted
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.building_model.stability import Stability
from detailing.analysis.combinations import SELF_WEIGHT, Case, combinations
from detailing.analysis.envelopes import Effects, Situation
from detailing.codes import DesignCode
from detailing.fem.cholesky import Factors
from detailing.units import Bools, Floats

_MOST_PASSES = 8
_STAGING_PASSES = 2


class Response(NamedTuple):
    cases: tuple[Case, ...]
    solution: Floats
    """(unknowns, cases)."""

    def plus(self, other: "Response") -> "Response":
        return Response(self.cases + other.cases, np.hstack([self.solution, other.solution]))

    def total(self, code: DesignCode, situation: Situation = "ultimate") -> Floats:
        return Effects(combinations(self.cases, code), self.solution.T).total(situation)


def solve_gravity(model: BuildingModel, stability: Stability) -> tuple[Response, Factors]:
    """The model is factorised again only where it needs more bracing, or a joint opens."""
    given = model.given_loads()
    cases = tuple(sorted({*given, *(case for floor in model.floors for case in floor.cases)}))
    identity = Effects(combinations(cases, model.loaded.code), np.eye(len(cases)))
    mixes = np.column_stack([identity.total("permanent"), identity.total()])
    own = cases.index(SELF_WEIGHT)
    open_joints = [np.zeros(len(stiffness), bool) for _, stiffness in model.joints.contacts]
    for remaining in reversed(range(_MOST_PASSES)):
        factors, weights = model.factorise(stability.added_stiffness()), model.own_weights()
        loads = np.column_stack([given.get(case, np.zeros(model.count)) for case in cases])
        loads += sum(floor.loads(cases) for floor in model.floors)
        loads[:, own] += weights.sum(axis=1) + _staging(model, weights, factors)
        solution = factors.solve(loads)
        mixed = solution @ mixes
        if remaining and stability.adapt(factors, mixed[:, 1]):
            continue
        if not remaining or not _open_joints(model, stability, open_joints, mixed, cases, mixes):
            break
    return Response(cases, solution), factors


def _staging(model: BuildingModel, weights: Floats, factors: Factors) -> Floats:
    """Each floor is cast level, so it does not feel how far its supports had sunk by then.

    Returns the loads of that misfit. The sinking comes from the whole model, from which the help of the floors that
    were not yet there is taken out by iteration.
    """
    later = [
        floor for floor in model.floors if floor.storey and not any(p.on_ground for p in floor.assembly.group.parts)
    ]
    stages, misfit = weights.copy(), np.zeros_like(weights)
    for floor in model.floors if later else ():
        stages[:, floor.storey + 1] += floor.loads([SELF_WEIGHT])[:, 0]
    for _ in range(_STAGING_PASSES * bool(later)):
        sunk, misfit = factors.solve((stages + misfit)[:, :-1]), np.zeros_like(weights)
        for floor in later:
            misfit[:, : floor.storey + 1] += floor.cast_on(sunk[:, : floor.storey + 1])
    return np.asarray(misfit.sum(axis=1))


def _open_joints(
    model: BuildingModel,
    stability: Stability,
    open_joints: list[Bools],
    mixed: Floats,
    cases: tuple[Case, ...],
    mixes: Floats,
) -> bool:
    """`mixed` (unknowns, 2) is the solution under the permanent and the design load. Returns whether any changed."""
    changed, gaps = False, model.joints.springs.gaps(mixed[:, 0])
    for lifted, (rows, stiffness) in zip(open_joints, model.joints.contacts, strict=True):
        before, lifted[:] = lifted.copy(), parted(lifted, -stiffness * gaps[rows])
        model.joints.springs.release(rows, lifted)
        changed |= bool((before != lifted).any())
    for footing in model.footings:
        changed |= footing.give_way(mixed[:, :1])
    for wall in stability.masonry:
        before, wall.lifted = wall.lifted, parted(wall.lifted, wall.strip_forces(mixed)[:, 0], wholly=True)
        changed |= bool((before != wall.lifted).any())
    for floor in (floor for floor in model.floors if floor.may_adapt):
        expanded = floor.expanded(mixed, floor.own_loads_in(cases) @ mixes, mixes[cases.index(SELF_WEIGHT)])
        changed |= floor.condensed.adapt(*expanded)
    return changed
