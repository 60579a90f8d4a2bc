"""The search for a plan whose bars fall short nowhere. Each remedy is followed up only if its first try helps."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from detailing.members.slab.added_bars import patches
from detailing.members.slab.attempts import Attempt, attempt
from detailing.members.slab.bar_plan import BarPlan
from detailing.members.slab.context import SlabContext
from detailing.members.slab.plates import stock
from detailing.units import Floats, Mm

_MENDINGS = (1.01, 1.03, 1.3)  # times what is lacking; bars that an edge cuts short gain less than their area
_FEW_SETS = 150  # so small a cage is laid quickly, and is tried on even where a step brought nothing
_POORLY_ANCHORED = 0.8
_THIN_EXTRAS = 18  # the slab's thickness over the thickest bar that its bends anchor well

Lay = Callable[[BarPlan], Attempt]


def mended(context: SlabContext, plan: BarPlan, taken: Floats) -> Attempt:
    """More steel first, then wider bends, and last bars that take no heed of the `taken` levels."""
    lay = partial(attempt, context, taken)
    best = raised_until_sound(first := lay(plan), lay)
    if best.faults[0] > 1 and _helps(wide := lay(replace(plan, wide_u_bars=True)), first, best.worst):
        best = min(best, raised_until_sound(wide, lay), key=_is_unsound)
    if best.layer.gave_way and not best.is_sound:  # a clash is the lesser evil
        lay = partial(attempt, context, np.empty((0, 3)))
        if _helps(heedless := lay(best.plan), best, best.worst):
            best = min(best, raised_until_sound(heedless, lay), key=_is_unsound)
    return best


def raised_until_sound(first: Attempt, lay: Lay) -> Attempt:
    """The best of a few attempts, each with more steel where the last lacked it."""
    tried = _series(first, lay)
    nearest = min(tried, key=lambda one: one.rank)
    if nearest.is_sound:
        return nearest
    # A few more bars in one place cost less than a stronger mesh all over.
    lacking = nearest.lacking * nearest.hopeful
    for loose in () if nearest.faults[2] else patches(nearest.layer, lacking, nearest.placed.present):
        if (patched := lay(replace(nearest.plan, patches=tuple(loose)))).is_sound:
            return patched
        if not _helps(patched, nearest, nearest.worst):
            break
    last, short = tried[-1].placed, tried[-1].lacking * tried[-1].hopeful > 1
    if (last.anchored < _POORLY_ANCHORED * last.present)[short].any():
        # Near an edge thicker extras anchor less than they add, so a stronger base mesh takes their place.
        most = max(first.layer.slab.typical_h / _THIN_EXTRAS, 12.0)
        tried += _series(lay(first.strengthened(1.0, most)), lay, most)
    elif nearest.faults[0] == 1 and nearest.faults[1]:
        # A support that has all the steel that counts may still gain from the depth that thinner bars leave.
        for most in stock(first.layer.basis, nearest.plan.levels.thickness.max() - 1)[:-3:-1]:
            if (thinner := lay(nearest.strengthened(1.0, most))).is_sound:
                return thinner
    return min(tried, key=lambda one: one.rank)


def _series(first: Attempt, lay: Lay, most: Mm = np.inf) -> list[Attempt]:
    """A member that fails anyway gets more steel once, so that its reason names little else."""
    tried = [first]
    for reserve in _MENDINGS:
        last = tried[-1]
        if (last.lacking * (last.hopeful | (last is first))).max() <= 1:
            break
        if len(tried) > 1 and sum(map(len, last.batches)) > _FEW_SETS and _is_stalled(last, tried[-2]):
            break
        tried.append(lay(last.strengthened(reserve, most)))
    return tried


def _is_stalled(last: Attempt, before: Attempt) -> bool:
    """The worst place got more bars and anchors no more, as near an edge, or none can be asked for there."""
    at = last.worst
    if before.lacking[at] <= 1 or _helps(last, before, at):
        return False
    return bool(last.placed.present[at] > before.placed.present[at] or last.plan.need[at] <= before.plan.need[at])


def _helps(after: Attempt, before: Attempt, at: tuple[int, ...]) -> bool:
    return bool(after.is_sound or after.lacking[at] < before.lacking[at] - 1e-6)


def _is_unsound(one: Attempt) -> bool:
    return not one.is_sound
