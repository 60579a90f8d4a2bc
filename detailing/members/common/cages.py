"""The checks that a member's bars can be tied into a cage, for every kind of member."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from detailing.bars.cages import PLAY, Measure, Sections, flatness, longest_leg, mirrors, symmetry
from detailing.bars.cover import Bodies
from detailing.bars.sets import LAYERS, MAIN, BarSet, Cage
from detailing.checks.builder import at_most
from detailing.codes import ClauseValue
from detailing.geometry import cross
from detailing.members.common.batter import leaning
from detailing.members.task import Task
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.structure.system import BeamLine, ColumnStack, Part, WallPanel
from detailing.units import Floats

FIXING = Phrase("steel fixing")
"""The clause of these checks. They judge the layout, and say nothing of the member's strength."""
_BESIDE = 20.0


def cage_checks(task: Task[Any, Any], cage: Cage) -> dict[str, list[Check]]:
    """By member, each at its worst place."""
    part = task.part
    cuts = [Sections(cage, axis) for axis in hoop_axes(part)]
    conditions = (
        (Phrase("Main bars inside their hoops"), "", [one for cut in cuts for one in cut.enclosed()]),
        (Phrase("Bar in each corner of a hoop"), "mm", [one for cut in cuts for one in cut.corners()]),
        (Phrase("Flatness of a layer"), "mm", flatness(leaning(part, cage.bars, -1), layer_normal(part))),
        (Phrase("Symmetry of the main bars"), "", _symmetry(task, cage)),
    )
    checks: dict[str, list[Check]] = {}
    for name, unit, measures in conditions:
        ranked = sorted(measures, key=lambda one: round(one.demand / max(one.limit, 1e-9), 3))
        for host, (_, demand, limit, at) in {one.bars.host: one for one in ranked}.items():
            where = place(part.frame.to_model(at))
            checks.setdefault(host, []).append(at_most(name, round(demand, 1), ClauseValue(limit, FIXING), unit, where))
    return checks


def place(at: Floats) -> Phrase:
    x, y, z = (round(float(value) + 1e-3, -1) / 1000 + 0.0 for value in at)
    return Phrase("x = {x:.2f} m, y = {y:.2f} m, z = {z:.2f} m", x=x, y=y, z=z)


def hoop_axes(part: Part) -> tuple[int, ...]:
    """Those that its hoops lie across: a wall has stirrups in its lintels and ties in its piers."""
    return {BeamLine: (0,), ColumnStack: (2,), WallPanel: (0, 2)}.get(type(part), ())


def layer_normal(part: Part) -> int:
    """The axis along which its layers follow each other."""
    return 1 if isinstance(part, WallPanel) else 2


def held_axes(part: Part) -> dict[str, tuple[int, ...]]:
    """By role, the axes along which a single bar may never be moved: it would leave its cage or its layer."""
    if isinstance(part, BeamLine | ColumnStack):
        return dict.fromkeys((*MAIN, "side", "flange"), (1, 2) if isinstance(part, BeamLine) else (0, 1))
    return dict.fromkeys(LAYERS, (layer_normal(part),))


def slides(part: Part, bars: BarSet) -> list[Floats]:
    """The ways in which a fixer slides one of these bars: a hoop along its member, a mesh bar within its layer."""
    axes = np.eye(3)
    if isinstance(part, BeamLine | ColumnStack):
        return [axes[axis] for axis in hoop_axes(part) if np.ptp(bars.points[:, axis]) < 1]
    along, normal = bars.shape.directions[longest_leg(bars)], axes[layer_normal(part)]
    if np.linalg.norm(across := cross(normal, along)) < 0.5:
        return list(np.delete(axes, layer_normal(part), axis=0))
    return [across / np.linalg.norm(across), cross(across, normal) / np.linalg.norm(across)]


def stands_off_centre(task: Task[BeamLine, Any]) -> bool:
    """Whether it is not symmetric, or passes a column or wall that stands to one side."""
    middle = sum(task.part.pieces[0].outline.bounds[::2]) / 2
    upright = (s for s in task.part.supports if s.monolithic and s.kind in ("column", "wall"))
    is_symmetric = all(mirrors(piece.outline, 0, middle) for piece in task.part.pieces)
    return not is_symmetric or any(abs(sum(s.y) / 2 - middle) > PLAY for s in upright)


def may_lie_off_centre(task: Task[BeamLine, Any]) -> bool:
    """Whether its bars may: also where it ends in a corner of the concrete."""
    if stands_off_centre(task):
        return True
    middle = sum(task.part.pieces[0].outline.bounds[::2]) / 2
    joints = [support for support in task.part.supports if support.monolithic]
    _, low, side, high = task.part.pieces[0].outline.bounds
    ends = [(sum(s.x) / 2, max(side, s.y[1]) - middle + _BESIDE) for s in joints[:1] + joints[-1:]]
    probes = [(x, middle + sign * y, (low + high) / 2) for x, y in ends for sign in (-1, 1)]
    return bool(probes and task.concrete and np.diff(Bodies(task.concrete).holds(np.array(probes)))[::2].any())


def _symmetry(task: Task[Any, Any], cage: Cage) -> Iterator[Measure]:
    """Where the engineer has placed bars, the choice is theirs."""
    if any(bars.given for bars in cage.bars):
        return
    if isinstance(part := task.part, BeamLine):
        middle = sum(part.pieces[0].outline.bounds[::2]) / 2
        found = list(symmetry(cage.bars, 0, 1, middle))
        if all(one.demand <= one.limit for one in found) or not may_lie_off_centre(task):
            yield from found
    for lift in part.lifts if isinstance(part, ColumnStack) else ():
        # Its cage may stand off centre, to pass through a narrower joint.
        if mirrors(lift.outline, 1, lift.outline.centroid.y):
            yield from symmetry([bars for bars in cage.bars if bars.host == lift.member.id], 2, 1)
