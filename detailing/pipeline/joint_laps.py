"""Laps just beyond a construction joint, so that no long bar stands out of the first bay."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from detailing.bars.sets import BarSet, Cage, Freedom
from detailing.bars.shifting import nudge
from detailing.members.common.cages import slides
from detailing.pipeline.designers import Verified, verify_part
from detailing.pipeline.tasks import AnyTask
from detailing.pours.casts import casts_of
from detailing.pours.joints import Joint
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.system import BeamLine
from detailing.units import Floats, Mm

_WORTH_A_LAP = 1000.0  # that the later piece runs on beyond the lap
_CLEAR = 10.0
_Pieces = tuple[BarSet, BarSet]
"""The earlier and the later."""


def with_joint_laps(
    joints: Sequence[Joint], tasks: Mapping[str, AnyTask], cages: Mapping[str, Cage]
) -> dict[str, Cage]:
    """Where laps would cost a check, or find no room, the bars run through."""
    lapped = dict(cages)
    for joint in joints:
        for part, task in ((part, tasks[part]) for part in cages):
            if not any(map(joint.cuts, casts_of(task.part))) or cages[part].tendons:
                continue
            cut = {bars: pieces for bars in lapped[part].bars if (pieces := _cut(task, bars, joint))}
            if cut and isinstance(task.part, BeamLine):
                near = _near(task, {key: cage for key, cage in lapped.items() if key != part}, tasks)
                for bars, pieces in cut.items():
                    ways = [{bars: way} for way in _side_by_side(task.part, *pieces)]
                    lapped[part] = _best(task, lapped[part], ways, near)
            elif cut:
                ways = [{bars: _in_the_layer(task, *cut[bars], side) for bars in cut} for side in (-1, 1)]
                lapped[part] = _best(task, lapped[part], ways, [])
    return lapped


def _best(task: AnyTask, cage: Cage, ways: Sequence[Mapping[BarSet, _Pieces]], near: Sequence[BarSet]) -> Cage:
    """The cage with some sets in pieces, in the way with the fewest clashes that loses nothing; else as it is."""
    trials = [replace(cage, bars=tuple(chain(*(way.get(bars, [bars]) for bars in cage.bars)))) for way in ways]
    whole, *clashes = (len(nudge([*each.bars, *near])[1]) for each in (cage, *trials))
    old = verify_part((task, cage))
    for n in sorted((n for n, count in enumerate(clashes) if count <= whole), key=clashes.__getitem__):
        new = verify_part((task, trials[n]))
        if isinstance(old, Verified) and isinstance(new, Verified) and _loses_nothing(old, new):
            return trials[n]
    return cage


def _loses_nothing(old: Verified, new: Verified) -> bool:
    return new.faults <= old.faults and len(new.exposed) <= len(old.exposed)


def _near(task: AnyTask, others: Mapping[str, Cage], tasks: Mapping[str, AnyTask]) -> list[BarSet]:
    """The bars of other parts that reach into it, in its axes."""
    part, plan = task.part, task.part.footprint
    sets = (
        bars.to_model(tasks[key].part.frame).to_local(part.frame)
        for key, cage in others.items()
        if tasks[key].part.footprint.intersects(plan)
        for bars in cage.bars
    )
    return [b for b in sets if (b.bounds()[0] < part.extent[1]).all() and (b.bounds()[1] > part.extent[0]).all()]


def _cut(task: AnyTask, bars: BarSet, joint: Joint) -> _Pieces | None:
    """Both on the bar's own line. Only bars that cross at one place are cut, since others need many marks."""
    basis, frame, leg = task.basis, task.part.frame, int(bars.shape.straights.argmax())
    if bars.role not in ("bottom", "top", "horizontal") or bars.mat or bars.mandrels or bars.given:
        return None
    gaps = joint.beyond(frame.to_model(bars.points[leg : leg + 2] + bars.offsets[:, None]))
    before, beyond = -float(gaps[0].min()), float(gaps[0].max())
    lap, step = bond_of(basis, bars.diameter, good=False).lap.full, basis.options.bars.length_step_mm
    is_square = np.ptp(gaps, axis=0).max() < 1 and before + beyond > bars.shape.straights[leg] - 1
    # A beam's stirrups are checked at such laps.
    splits_cover = basis.code.anchorage.lap_transverse_steel(bars.diameter).value and task.part.kind != "beam"
    if not is_square or splits_cover or before < lap or beyond < lap + _WORTH_A_LAP:
        return None
    is_forward = gaps[0, 1] > gaps[0, 0]
    points, leg = (bars.points, leg) if is_forward else (bars.points[::-1], len(bars.points) - 2 - leg)
    way, later = (points[leg + 1] - points[leg]) / (before + beyond), rounded_down(beyond - _CLEAR, step)
    earlier = rounded_up(before + beyond - later + lap, step)
    ends = np.vstack([points[: leg + 1], points[leg] + earlier * way])
    rest = np.vstack([points[leg + 1] - later * way, points[leg + 1 :]])
    first, second = (each if is_forward else each[::-1] for each in (ends, rest))
    return replace(bars, points=first), replace(bars, name=f"{bars.name} after joint {joint.number}", points=second)


def _in_the_layer(task: AnyTask, earlier: BarSet, later: BarSet, side: int) -> _Pieces:
    return earlier, _moved(later, slides(task.part, later)[0], side * later.diameter)


def _side_by_side(line: BeamLine, earlier: BarSet, later: BarSet) -> Iterator[_Pieces]:
    """One piece lies nearer to the web's middle than the other, or else nearer to mid-depth."""
    y, z = line.pieces[0].outline.centroid.coords[0]
    inward = np.where(later.points[0, 1] + later.offsets[:, 1] > y + 1, -later.diameter, later.diameter)
    upward = np.full(later.count, np.copysign(later.diameter, z - later.points[later.shape.straights.argmax(), 2]))
    for way, shifts in zip(np.eye(3)[1:], (inward, upward), strict=True):
        yield earlier, _moved(later, way, shifts)
        yield _moved(earlier, way, shifts), later


def _moved(bars: BarSet, way: Floats, shift: Mm | Floats) -> BarSet:
    moves = [(old, shift * float(old.direction @ way)) for old in bars.freedom]
    freedom = tuple(Freedom(f.direction, np.maximum(f.back + by, 0), np.maximum(f.forward - by, 0)) for f, by in moves)
    return replace(bars, offsets=bars.offsets + np.outer(shift, way), freedom=freedom)
