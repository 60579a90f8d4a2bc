"""From the picks of a stack to its placed bars."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailing.bars.sets import BarSet, Cage, Role
from detailing.members.column.bar_selection import pick
from detailing.members.column.corbels import with_corbel_bars
from detailing.members.column.head_laps import knee_lap
from detailing.members.column.joints import Above, Joint, join
from detailing.members.column.laps import Lap
from detailing.members.column.loading import ColumnTask
from detailing.members.column.runs import runs_of
from detailing.members.column.tie_spacing import crossing_levels, tie_sets
from detailing.members.column.trial import Trial
from detailing.units import Floats, Mm


@dataclass(frozen=True, eq=False)
class _Bar:
    role: Role
    diameter: Mm
    points: Floats
    mandrel: Mm
    given: bool = False


def design(task: ColumnTask, obstacles: Sequence[BarSet] = ()) -> Cage:
    """Picks from the top down, since each lift must offer laps to the one above, and places from the bottom up."""
    picks: list[Trial] = []
    for run in reversed(runs_of(task, obstacles)):
        picks.append(pick(run, picks[-1] if picks and picks[-1].run.lapped else None))
    picks.reverse()
    sets: list[BarSet] = []
    taken = crossing_levels(obstacles, [lift.outline for lift in task.part.lifts])
    for k, chosen in enumerate(picks):
        below = picks[k - 1].joint if chosen.run.lapped else None
        sets += _place(chosen, below, k + 1 < len(picks) and picks[k + 1].run.lapped, taken)
    return with_corbel_bars(task, Cage(tuple(sets)), obstacles)


def _place(chosen: Trial, below: Joint | None, continues: bool, taken: Floats) -> list[BarSet]:
    run, pattern, name = chosen.run, chosen.pattern, f"lift {chosen.run.first + 1}"
    assert chosen.joint is not None
    sets: list[BarSet] = []
    laps: list[Lap] = []
    start = run.bottom + run.basis.cover
    if below:
        start = below.start
        # Bars from below that only run on to be anchored lie beside these like a lap, too.
        tips = {below.lap_top, *(max(float(top[-1, 2]), below.lap_top) for top in below.tops)}
        laps += [Lap(start, tip, chosen.largest) for tip in sorted(tips)]
        sets += _grouped([_Bar("starter", *dowel, 0.0) for dowel in below.dowels], chosen, f"{name} dowels", start)
    elif any(chosen.starters):
        # Bars stand on the carrier, unless the column overhangs it.
        if run.foot and run.foot.carries(pattern.core):
            start = run.bottom
        top = min(start + run.lap(chosen.largest), run.head.soffit - 20, run.head.floor - run.basis.cover)
        laps.append(Lap(start, top, chosen.largest))
        starters = [
            _Bar("starter", s.diameter, np.vstack([s.points, (*s.points[-1, :2], top)]), s.mandrel)
            for s in chosen.starters
            if s
        ]
        sets += _grouped(starters, chosen, "starters", start)

    joints = [_splice(chosen, z) for z in run.splices(chosen.largest, continues)]
    laps += [Lap(joint.start, joint.lap_top, chosen.largest) for joint in joints]
    if dowels := chosen.joint.dowels:
        laps.append(Lap(dowels[0][1][0, 2], run.head.floor, max(size for size, _ in dowels)))
    if run.knees:
        laps.append(knee_lap(run.head.floor, chosen.largest, run.basis))
    for piece, joint in enumerate([*joints, chosen.joint]):
        bars = [
            _Bar(
                "longitudinal" if carries else "side",
                size,
                np.vstack([(*xy, start), top]),
                mandrel,
                chosen.given and carries,
            )
            for xy, size, carries, top, mandrel in zip(
                pattern.xy,
                pattern.diameters.tolist(),
                pattern.carries.tolist(),
                joint.tops,
                joint.mandrels,
                strict=True,
            )
        ]
        sets += _grouped(bars, chosen, f"{name} piece {piece + 1} bars" if joints else f"{name} bars", start)
        start = joint.start
    return sets + tie_sets(chosen, laps, continues, taken)


def _splice(chosen: Trial, level: Mm) -> Joint:
    """A lap within a lift is a joint without depth."""
    run, head = chosen.run, chosen.run.head
    above = Above(chosen.pattern, run.lap(chosen.largest, at_foot=False), head.floor - level - head.cover, chosen.clear)
    return join(chosen.pattern, replace(head, soffit=level, floor=level), above, "straight")


def _grouped(bars: Iterable[_Bar], chosen: Trial, name: str, level: Mm) -> list[BarSet]:
    """Bars that are equal and parallel make one set, listed under the member that is there at `level`."""
    groups: dict[tuple[object, ...], list[_Bar]] = {}
    for bar in bars:
        form = (bar.points - bar.points[0]).round(1) + 0.0
        groups.setdefault((bar.role, bar.diameter, form.tobytes()), []).append(bar)
    host = [lift for lift in chosen.run.lifts if lift.z[0] <= level + 1][-1].member.id
    return [
        BarSet(
            host,
            f"{name} {number}",
            first.role,
            float(first.diameter),
            first.points,
            first.mandrel if len(first.points) > 2 else 0.0,
            np.array([bar.points[0] - first.points[0] for bar in (first, *others)]),
            chosen.run.basis.steel.name,
            given=first.given,
        )
        for number, (first, *others) in enumerate(groups.values(), 1)
    ]
