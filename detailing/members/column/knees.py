"""What a column asks of the beams that end in its head, so that its bars can stay straight."""

from dataclasses import replace

from detailing.members.column.bar_selection import pick
from detailing.members.column.loading import ColumnTask
from detailing.members.column.runs import runs_of
from detailing.members.column.trial import head_utilisation
from detailing.members.common.second_order import WITHIN
from detailing.reinforcement.anchorage import bond_of
from detailing.units import Newton

_NEARLY = 0.7  # of the anchorage length: a little more steel then does without a lap
_STEPS = 6
_SPARE = 1.03


def knee_forces(task: ColumnTask) -> tuple[Newton, ...]:
    """The least for each knee, whose own force is the most. Empty if they are not needed, or too weak."""
    run = runs_of(task, ())[-1]
    trial = pick(run, None)
    if not (trial.holds and (joint := trial.joint)) or joint.bands:
        return ()
    most = [min(knee.force, trial.pattern.area / 2 * run.basis.steel.f_yd) for knee in task.knees]

    def holds(share: float) -> bool:
        knees = tuple(replace(knee, force=share * force) for knee, force in zip(task.knees, most, strict=True))
        return head_utilisation(replace(trial, run=replace(run, knees=knees)), joint) <= WITHIN

    if holds(0) or joint.anchored.min() > _NEARLY * bond_of(run.basis, trial.largest).straight.full:
        return ()
    low, high = 0.0, 1.0
    for _ in range(_STEPS):
        low, high = (low, middle) if holds(middle := (low + high) / 2) else (middle, high)
    return tuple(round(min(_SPARE * high, 1) * force + 50, -2) for force in most)
