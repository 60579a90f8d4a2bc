"""The building's inclination and second order, applied once: here for what is braced, else by each column's design."""

from math import ceil, log

import numpy as np

from detailing.analysis.building_model.columns import ColumnBody
from detailing.analysis.building_model.gravity import Response
from detailing.analysis.building_model.stability import CRACKED, Stability
from detailing.analysis.combinations import REVERSIBLE, SWAY, combinations
from detailing.analysis.envelopes import Effects
from detailing.analysis.sway_columns import sway_shear
from detailing.fem.cholesky import Factors
from detailing.units import Bools, Floats

_LEFT_OVER = 0.005


def amplified(solution: Floats, stability: Stability, factors: Factors, cracked: float = CRACKED) -> Floats:
    """With P-Δ under the design loads, for a building with this share of its elastic stiffness."""
    ratio = stability.growth * CRACKED / cracked
    pushes, total = stability.geometric_stiffness() / cracked, solution
    for _ in range(ceil(log(_LEFT_OVER) / log(min(ratio, 0.5))) - 1 if ratio > _LEFT_OVER else 0):
        total = solution + factors.solve(stability.drift.T @ (pushes * (stability.drift @ total)))
    return total


def swaying_columns(stability: Stability) -> Bools:
    return np.asarray(stability.is_column & stability.bends & ~stability.braced())


def sway_response(first_order: Response, stability: Stability, factors: Factors) -> Response:
    """The storeys lean along either axis of the building, and further still where gravity has made them sway."""
    if not stability.storeys:
        return Response((), first_order.solution[:, :0])
    shears = _inclination(stability) * stability.thrust * (stability.floors >= 0) * ~stability.mechanisms
    shears = np.where(swaying_columns(stability), _of_swaying_columns(first_order, stability), shears)
    along = stability.axes @ stability.model.loaded.structure.frame.axes[:2, :2].T
    leaning = factors.solve(stability.drift.T @ (shears[..., None] * along).reshape(-1, 2))
    design = first_order.total(stability.model.loaded.code)
    solution = amplified(np.column_stack([leaning, design]), stability, factors)
    solution[:, 2] -= design
    return Response((*map(SWAY.on, REVERSIBLE), SWAY), solution)


def _inclination(stability: Stability) -> Floats:
    _, floor, counts = np.unique(stability.floors, return_inverse=True, return_counts=True)
    rule, height = stability.model.loaded.code.columns.inclination, float(np.ptp(stability.z))
    angles = np.array([rule(height, max(count // 2, 1)).value for count in counts.tolist()])
    return np.asarray(angles[floor].reshape(stability.floors.shape))


def _of_swaying_columns(first_order: Response, stability: Stability) -> Floats:
    """Only the moments that come with the drift grow with it."""
    loaded, shears = stability.model.loaded, np.zeros(stability.floors.shape)
    cases, swaying = combinations(first_order.cases, loaded.code), swaying_columns(stability)
    drifts = Effects(cases, stability.drifts(first_order.solution).transpose(2, 0, 1)).magnitude()
    levers = drifts / (CRACKED * stability.sensitivity).clip(1e-12) * stability.leaning
    for body in stability.model.uprights.values():
        if not isinstance(body, ColumnBody):
            continue
        stack, first = body.stack, stability.rows[body.stack.id, 0]
        if swaying[first : first + len(stack.lifts)].any():
            thrusts = Effects(cases, body.resultants(first_order.solution)[..., 0]).envelope()[1]
            thrusts += loaded.code.actions.gamma_g * loaded.loads.weights[stack.id] / 2
            for number, way in np.argwhere(swaying[first : first + len(stack.lifts)]).tolist():
                lever, leaning = levers[first + number, way], stability.leaning[first + number, way]
                shears[first + number, way] = sway_shear(stack, number, way, thrusts[number], lever, leaning, loaded)
    return shears
