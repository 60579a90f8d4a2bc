"""The size at which a failing footing holds. It is designed anew at that size, under the same loads from above."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from detailing.bars.sets import Cage
from detailing.checks.sliding import sliding_checks
from detailing.errors import CannotDesignError
from detailing.members.footing.pockets import pocket_of
from detailing.members.footing.segments import FootingTask
from detailing.members.footing.soil_checks import soil_checks
from detailing.members.footing.statics import statics_of
from detailing.phrases import Phrase
from detailing.reinforcement.rounding import rounded_up
from detailing.results.findings import Check, Findings
from detailing.units import Mm

_STEP, _MOST_STEPS, _TRIES = 50.0, 32, 4
_FAR_SHORT = 6.0  # of the concrete: such a footing needs another system
_NONE = Phrase("No footing up to 1.6 m larger all round was found to hold; check its loads and what braces it.")

_Designer = Callable[[FootingTask], Sequence[Findings]]


def tried_advice(
    design: Callable[[FootingTask], Cage],
    verify: Callable[[FootingTask, Cage], Sequence[Findings]],
    task: FootingTask,
    findings: Sequence[Findings],
) -> tuple[Findings, ...]:
    """The piles' advice has no figures, and stays."""
    own, *piles = findings
    failing = _failing(own)
    if not failing or own.member != task.part.member.id or task.part.is_bare_pile or task.part.member.bars:
        return tuple(findings)
    try:
        size = _size_that_holds(task, failing, lambda larger: verify(larger, design(larger)))
    except CannotDesignError:
        size = None
    if size is None and (task.part.piles or pocket_of(task)):
        return tuple(findings)
    advice = _advice(task, *size) if size else _NONE
    return replace(own, checks=tuple(c if c.holds else replace(c, advice=advice) for c in own.checks)), *piles


def _failing(found: Findings) -> list[Check]:
    return [check for check in found.checks if not check.holds]


def _size_that_holds(task: FootingTask, failing: list[Check], designed: _Designer) -> tuple[Mm, Mm] | None:
    """How much wider all round, and how much thicker."""
    h, thicker = task.part.z[1] - task.part.z[0], 0.0
    if (wider := _wide_enough(task, thicker)) is None:
        return None
    failing = _failing(designed(_resized(task, wider, 0))[0]) if wider else failing
    for _ in range(_TRIES):
        if not failing:
            break
        worst = max(check.utilisation for check in failing)
        if worst > _FAR_SHORT and thicker:
            return None
        thicker += rounded_up((h + thicker) * (min(worst, 3.0) ** 0.6 - 1), _STEP)
        if (wider := _wide_enough(task, thicker)) is None:
            return None
        failing = _failing(designed(_resized(task, wider, thicker))[0])
    return None if failing else (wider, thicker)


def _wide_enough(task: FootingTask, thicker: Mm) -> Mm | None:
    """For the soil, by bisection."""

    def holds(steps: int) -> bool:
        larger = _resized(task, steps * _STEP, thicker) if steps or thicker else task
        arms = statics_of(larger)
        sliding = sliding_checks(larger.forces.sliding, task.basis.options.footings.friction, task.basis.code)
        return all(c.holds for c in sliding) and all(c.holds for a in arms for c in soil_checks(a))

    if task.part.piles or holds(0):
        return 0.0
    low, high = 0, 4
    while not holds(high):
        if high >= _MOST_STEPS:
            return None
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high * _STEP


def _resized(task: FootingTask, wider: Mm, thicker: Mm) -> FootingTask:
    part, forces = task.part, task.forces
    plan, z = part.plan.buffer(wider, join_style="mitre") if wider else part.plan, (part.z[0], part.z[1] + thicker)
    heavier = plan.area * (z[1] - z[0]) / (part.plan.area * (part.z[1] - part.z[0]))
    values = forces.actions.values.copy()
    if forces.horizontal is not None:
        values[:, :1, 1:] += thicker * forces.horizontal.values[:, None]
    own_weight = forces.own_weight.mapped(lambda weight: weight * heavier)
    loads = replace(forces, actions=replace(forces.actions, values=values), own_weight=own_weight)
    if sliding := forces.sliding:
        gained = np.outer(
            np.array(sliding.cases.names) == "self_weight", [(heavier - 1) * forces.own_weight.values.sum(), 0, 0]
        )
        loads = replace(loads, sliding=replace(sliding, values=sliding.values + gained))
    return replace(task, part=replace(part, plan=plan, z=z), forces=loads)


def _advice(task: FootingTask, wider: Mm, thicker: Mm) -> Phrase:
    length, width = np.ptp(np.reshape(task.part.plan.bounds, (2, 2)), axis=0) + 2 * wider
    depth = task.part.z[1] - task.part.z[0] + thicker
    if not wider:
        return Phrase("It holds if it is {depth:.0f} mm thick.", depth=depth)
    return Phrase(
        "It holds if it is {wider:.0f} mm larger all round: {length:.0f} × {width:.0f} mm, and {depth:.0f} mm thick.",
        wider=wider,
        length=length,
        width=width,
        depth=depth,
    )
