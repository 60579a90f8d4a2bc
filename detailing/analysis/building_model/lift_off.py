"""Groundwater lifts a raft off its soil between the walls, and the raft must then span there."""

from typing import Any

import numpy as np

from detailing.analysis.building_model.gravity import Response
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.combinations import SELF_WEIGHT, WATER, combinations
from detailing.fem.cholesky import Factors
from detailing.units import Floats

_MOST_STEPS, _LEFT_OVER = 80, 0.02
"""The second is of the greatest lift at the start."""
_AFLOAT = 0.9
"""Of the weight. Where the design uplift is greater, the soil keeps the tension from the excess."""


def with_lift_off(response: Response, model: BuildingModel, factors: Factors) -> Response:
    """Adds to the water the loads that cancel the soil's tension, under the design uplift and the least weight.

    They are the least of a convex energy, and each step towards them is one solution with the factors at hand.
    """
    rafts = [floor for floor in model.floors if WATER in floor.cases and floor.condensed.used.any()]
    if not rafts:
        return response
    from scipy.optimize import minimize

    cases, water = response.cases, response.cases.index(WATER)
    least, greatest = combinations(cases, model.loaded.code).factors["ultimate"][0]
    mixes = np.column_stack([least * [case.permanent for case in cases], np.eye(len(cases))[water]])
    own_weight = mixes[cases.index(SELF_WEIGHT)]
    moved = [
        raft.expanded(response.solution @ mixes, raft.own_loads_in(cases) @ mixes, own_weight)[0] for raft in rafts
    ]
    springs = np.concatenate([raft.condensed.soil_springs() for raft in rafts])
    bedded, starts = np.flatnonzero(springs), np.cumsum([len(one) for one in moved])[:-1]
    roots, (pressed, lifted) = np.sqrt(springs[bedded]), np.concatenate(moved)[bedded].T
    on_footings = sum(body.on_soil(response.solution @ mixes, own_weight)[:, 0] for body in model.footings)
    weight, uplift = roots**2 @ np.column_stack([pressed, -lifted]) + on_footings * np.array([1, -1])
    factor = min(greatest[water], _AFLOAT * weight / max(uplift, 1))
    sinking = roots * (pressed + factor * lifted)
    if factor <= 0 or (scale := -sinking.min(initial=0)) <= 0:
        return response

    def loaded(unknowns: Floats) -> tuple[list[Floats], Floats]:
        nodal = np.zeros((len(springs), 1))
        nodal[bedded, 0] = roots * unknowns
        each = np.split(nodal, starts)
        return each, factors.solve(np.sum([raft.handed_on(own) for raft, own in zip(rafts, each, strict=True)], axis=0))

    def energy(unknowns: Floats) -> tuple[float, Floats]:
        each, solution = loaded(unknowns)
        more = np.concatenate([raft.under(own, solution) for raft, own in zip(rafts, each, strict=True)])[bedded, 0]
        slope = unknowns - roots * more - sinking / scale
        return float(unknowns @ (slope - sinking / scale) / 2), slope

    options: Any = {"maxfun": _MOST_STEPS, "gtol": _LEFT_OVER / 4, "ftol": 0}
    found = minimize(energy, 0 * roots, jac=True, method="L-BFGS-B", bounds=[(None, 0)] * len(roots), options=options)
    if np.abs(found.x - np.minimum(found.x - found.jac, 0)).max() > _LEFT_OVER:
        # It tips over, or floats in part. The tension that stays in its springs withholds the verdict.
        return response
    each, solution = loaded(found.x * scale / factor)
    for raft, own in zip(rafts, each, strict=True):
        raft.condensed.lift_off(own[:, 0])
    return Response(cases, response.solution + solution * mixes[:, 1])
