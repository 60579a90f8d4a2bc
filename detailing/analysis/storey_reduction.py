"""Many floors are seldom full at once, so their imposed load on a column and its pad may be reduced."""

from dataclasses import replace

import numpy as np

from detailing.analysis.envelopes import Cases, Effects, Situation
from detailing.analysis.forces import ColumnForces, FoundationForces, PartForces
from detailing.analysis.stages import SolvedStructure
from detailing.phrases import Phrase
from detailing.units import Bools

_USES = "A", "B", "C", "D"


def reduce_for_storeys(solved: SolvedStructure) -> dict[str, PartForces]:
    """The forces that change."""
    if not solved.building.settings.loads.storey_reduction:
        return {}
    at_feet, reduced = {}, dict[str, PartForces]()
    for key in solved.columns:
        if isinstance(forces := solved.forces.get(key), ColumnForces):
            loads = [lift.actions.values[_reducible(lift.actions), 0, 0].sum() for lift in forces.lifts]
            floors = -np.diff([*loads, 0])
            # Only floors that bring about as much as the heaviest count.
            counts = [int((floors[k:] >= floors[k:].max() / 2).sum()) for k in range(len(floors))]
            factors = [solved.code.actions.storey_reduction(count) for count in counts]
            pairs = zip(forces.lifts, factors, strict=True)
            lifts = (replace(lift, actions=_reduced(lift.actions, factor, solved)) for lift, factor in pairs)
            reduced[key], at_feet[key] = replace(forces, lifts=tuple(lifts)), factors[0]
    for key, footing in solved.footings.items():
        factor = max((at_feet.get(contact.part, 1) for contact in footing.standing), default=1)
        if isinstance(forces := solved.forces.get(key), FoundationForces) and not footing.member.loads:
            actions = _reduced(forces.actions, factor, solved)
            own = Effects(actions.cases, forces.own_weight.values)
            pushed = forces.horizontal and Effects(actions.cases, forces.horizontal.values)
            reduced[key] = replace(forces, actions=actions, own_weight=own, horizontal=pushed)
    if min(at_feet.values(), default=1) < 1:
        text = Phrase(
            "For several storeys, the imposed load on columns and their pads is reduced, at most to {factor:.0%}.",
            factor=min(at_feet.values()),
        )
        solved.notes.assume(text)
    return reduced


def _reducible(effects: Effects) -> Bools:
    return np.array([name.split()[0] in _USES and "design" not in name for name in effects.cases.names])


def _reduced(actions: Effects, factor: float, solved: SolvedStructure) -> Effects:
    """Only the force, and only where it leads; the moments come from the nearest floors, which may be full."""
    rows, factors = _reducible(actions), dict(actions.cases.factors)
    leaders: dict[Situation, float] = {"ultimate": solved.code.actions.gamma_q, "characteristic": 1.0}
    for situation, leading in leaders.items():
        factors[situation] = factors[situation] * np.where(rows & (factors[situation] == leading), factor, 1)
    values = actions.values.copy()
    values[rows, ..., 1:] /= factor
    return Effects(Cases(actions.cases.names, factors), values)
