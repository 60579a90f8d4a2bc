"""Lengthening the legs of top bars down a column or wall, until they lap with its bars."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from detailing.bars.clashes import clashes_of
from detailing.bars.cover import find_exposed
from detailing.bars.sets import Bar, BarSet
from detailing.members.beam.corners import Corner
from detailing.members.beam.demands.envelope import beam_demands
from detailing.members.beam.demands.profile import TOP
from detailing.members.beam.layout.given import placed_bars
from detailing.reinforcement.rounding import rounded_up
from detailing.units import Mm

_STEP = 50.0
_SPARE = 50.0  # for the support's bars, which may yet be pushed aside or bent lower
_DEEPEST = 2500.0  # under the soffit; no lap is longer


def with_lap(corner: Corner, own: Sequence[BarSet], carrier: Sequence[BarSet]) -> list[BarSet]:
    """The shortest legs that do; of those bars alone that then meet no other, if they suffice."""
    closing, task = replace(corner, pulls=(0, corner.pulls[TOP])), corner.task

    def holds(sets: Sequence[BarSet]) -> bool:
        return all(check.holds for check in closing.checks(sets, carrier))

    if holds(own):
        return list(own)
    fixed = {bars.name for bars in placed_bars(beam_demands(task))}
    turning = [k for k, bars in enumerate(own) if bars.name not in fixed and len(corner.legs([bars]))]
    lowest = max(corner.support.z[0] + task.basis.cover + _STEP + _SPARE, corner.z[0] - _DEEPEST)
    tried = [_lengthened(corner, own[k], max(corner.z[0] - 10 * _STEP, lowest)) for k in turning]
    bare = {(found.set, found.bar) for found in find_exposed(tried, task.concrete, task.basis.cover)}
    covered = [(k, row) for k, bars in enumerate(tried) for row in range(bars.count) if (k, row) not in bare]
    others = [bars for k, bars in enumerate(own) if k not in turning]
    met = {
        bar
        for clash in clashes_of([*tried, *others, *carrier], covered)
        if clash.at[2] < sum(corner.z) / 2
        for bar in zip(clash.sets, clash.bars, strict=True)
    }
    for usable in ([bar for bar in covered if bar not in met], covered):
        chosen = [(turning[k], row) for k, row in usable]
        if holds(_with_legs(corner, own, chosen, lowest)):
            tips = [*np.arange(sum(corner.z) / 2, lowest, -_STEP).tolist(), lowest]
            tip = next(tip for tip in tips if holds(_with_legs(corner, own, chosen, tip)))
            # A leg that can stay above the soffit does, and so comes with the beam's own pour.
            short = [_above(corner, bars, own) for bars in _with_legs(corner, own, chosen, tip - _SPARE)]
            return short if holds(short) else _with_legs(corner, own, chosen, tip - _SPARE)
    return list(own)


def _above(corner: Corner, bars: BarSet, own: Sequence[BarSet]) -> BarSet:
    """With a lengthened leg cut back to the soffit."""
    if bars in own or bars.role != "top":
        return bars
    points = bars.points.copy()
    end = -int(corner.outward * (points[-1, 0] - points[0, 0]) > 0)
    lowest = corner.z[0] - bars.offsets[:, 2].min() + _STEP / 5
    points[end, 2] += rounded_up(max(lowest - points[end, 2], 0), _STEP / 5)
    return replace(bars, points=points)


def _with_legs(corner: Corner, own: Sequence[BarSet], chosen: Sequence[Bar], tip: Mm) -> list[BarSet]:
    sets = []
    for k, bars in enumerate(own):
        long = np.isin(range(bars.count), [row for index, row in chosen if index == k])
        if not long.all():
            sets.append(replace(bars, offsets=bars.offsets[~long]) if long.any() else bars)
        if long.any():
            name = bars.name + f" lapped at end {(corner.outward > 0) + 1}" * (not long.all())
            sets.append(_lengthened(corner, replace(bars, name=name, offsets=bars.offsets[long]), tip))
    return sets


def _lengthened(corner: Corner, bars: BarSet, tip: Mm) -> BarSet:
    """In whole steps, as far as the stock length allows."""
    points = bars.points.copy()
    end = -int(corner.outward * (points[-1, 0] - points[0, 0]) > 0)
    spare = corner.task.basis.options.bars.stock_length_mm - bars.length
    wanted = np.ceil((points[end, 2] + bars.offsets[:, 2].max() - tip) / _STEP - 1e-6)
    points[end, 2] -= _STEP * max(min(wanted, spare // _STEP), 0)
    return replace(bars, points=points)
