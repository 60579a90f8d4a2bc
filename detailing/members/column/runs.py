"""A stack as runs: lifts that share their bars, because one of them is too short for a lap."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely import Geometry

from detailing.bars.sets import BarSet
from detailing.members.column.cells import plan_shape
from detailing.members.column.context import context_of, continues, open_foot, open_head
from detailing.members.column.ducts import duct_plans, net_shape, own_ducts
from detailing.members.column.joint_shear import JointPanel
from detailing.members.column.joints import Head
from detailing.members.column.loading import ColumnTask, soffit
from detailing.members.column.starters import Foot
from detailing.members.common.second_order import Loading
from detailing.members.common.surroundings import Surroundings, largest_box
from detailing.members.task import Basis, Knee
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.laps import piece_count
from detailing.reinforcement.rounding import rounded_up
from detailing.sections import Shape
from detailing.structure.system import ColumnLift, ColumnStack
from detailing.thresholds import threshold
from detailing.units import Mm

_SHORTEST_FOR_A_LAP = threshold("column_shortest_lapped_lift")
_LEAST_CAGE = threshold("column_cage_in_narrow_joint")


@dataclass(frozen=True, eq=False)
class Run:
    first: int
    """The index of its lowest lift."""
    lifts: tuple[ColumnLift, ...]
    loadings: tuple[Loading, ...]
    shape: Shape
    cage: Shape
    """What the bars keep inside: less than the section where a joint above is modelled narrower."""
    alike_below: int
    """How many lifts below it have the same section."""
    basis: Basis
    heads: tuple[Head, ...]
    foot: Foot | None
    """Of the lowest run, if there is concrete below it."""
    lapped: bool
    """With the run below."""
    open_head: bool
    turned: bool
    panels: tuple[tuple[JointPanel, ...], ...]
    """Of the joint at each head."""
    net: Shape
    """The section less its open ducts."""
    ducts: tuple[Geometry, ...] = ()
    """In plan."""
    knees: tuple[Knee, ...] = ()

    @property
    def bottom(self) -> Mm:
        return round(self.lifts[0].z[0], 1)

    @property
    def head(self) -> Head:
        return self.heads[-1]

    @cached_property
    def largest_force(self) -> float:
        return max(float(loading.n.max()) for loading in self.loadings)

    @cached_property
    def stretched(self) -> bool:
        return any(loading.stretches_foot(self.shape) for loading in self.loadings)

    def lap(self, diameter: Mm, *, at_foot: bool = True) -> Mm:
        needed = bond_of(self.basis, diameter).lap_rule(self.stretched or not at_foot).value
        return rounded_up(needed, self.basis.options.bars.length_step_mm)

    def splices(self, diameter: Mm, continues: bool) -> list[Mm]:
        """The levels at which bars that would be longer than the stock are lapped."""
        overlap = self.lap(diameter, at_foot=False) + rounded_up(12 * diameter)
        usable = max(self.basis.options.bars.stock_length_mm - overlap - 20, 2 * overlap)
        height = self.head.floor - self.bottom
        if height + (overlap if continues else bond_of(self.basis, diameter).straight.full) <= usable + overlap:
            return []
        pieces = piece_count(height + overlap, usable // 50 * 50 + overlap, overlap)
        return [self.bottom + k * rounded_up(height / pieces) for k in range(1, pieces)]


def runs_of(task: ColumnTask, obstacles: Sequence[BarSet]) -> list[Run]:
    stack, shapes = task.part, context_of(task).shapes
    groups: list[list[int]] = []
    for index, lift in enumerate(stack.lifts):
        group = groups[-1] if groups else []
        alike = continues(stack, index - 1) and shapes[index] == shapes[index - 1]
        alike = alike and _same_basis(task, index) and lift.member.bars == stack.lifts[index - 1].member.bars
        if alike and (
            lift.z[0] - stack.lifts[group[0]].z[0] < _SHORTEST_FOR_A_LAP or lift.z[1] - lift.z[0] < _SHORTEST_FOR_A_LAP
        ):
            group.append(index)
        else:
            groups.append([index])
    return [_run(task, group, obstacles) for group in groups]


def _same_basis(task: ColumnTask, index: int) -> bool:
    below, above = (task.bases[lift.member.id] for lift in task.part.lifts[index - 1 : index + 1])
    return (below.concrete, below.steel, below.cover) == (above.concrete, above.steel, above.cover)


def _run(task: ColumnTask, group: list[int], obstacles: Sequence[BarSet]) -> Run:
    shapes, loadings, panels, around = context_of(task)
    stack, first, shape = task.part, group[0], shapes[group[0]]
    lifts = tuple(stack.lifts[index] for index in group)
    basis = task.bases[lifts[0].member.id]
    # The joint below counts too, since the bars that start this run come up through it.
    cage = _passing(shape, [stack.lifts[first - 1]], stack, around) if continues(stack, first - 1) else shape
    cage = _passing(cage, lifts, stack, around)
    outline = cage.polygon
    heads = tuple(
        Head(soffit(lift), round(lift.z[1], 1), basis.cover, around, outline, basis, obstacles) for lift in lifts
    )
    foot = None
    if first == 0 and not open_foot(stack, 0):
        buried = basis.code.cover.against_ground() if stack.seat.kind == "footing" else 0.0
        foot = Foot(round(lifts[0].z[0], 1), stack.seat, max(basis.cover, buried), around, obstacles, basis)
    width = stack.frame.axes @ lifts[0].member.frame().axes[0]
    return Run(
        first,
        lifts,
        tuple(loadings[index] for index in group),
        shape,
        cage,
        sum(other == shape for other in shapes[:first]),
        basis,
        heads,
        foot,
        ducts=(*duct_plans(obstacles, (lifts[0].z[0], lifts[-1].z[1])), *(p for p, _ in own_ducts(stack, lifts))),
        net=net_shape(shape, stack, lifts),
        lapped=continues(stack, first - 1),
        knees=task.knees if group[-1] == len(stack.lifts) - 1 else (),
        open_head=open_head(stack, group[-1]),
        panels=tuple(panels[index] for index in group),
        turned=bool(np.abs(width[1]) > np.abs(width[0]) + 1e-6),
    )


def _passing(shape: Shape, lifts: Sequence[ColumnLift], stack: ColumnStack, around: Surroundings) -> Shape:
    """The section, or the largest rectangle of it that is concrete through the joints, if that is most of it."""
    whole = room = shape.polygon
    for lift in lifts:
        top = float(stack.frame.to_local(lift.member.base_mm)[2]) + lift.member.height_mm
        if around.bodies and top < lift.z[1] - 2:
            low = max(top, soffit(lift)) + 1
            # The topmost joint may end lower than its floor, where no slab lies on the beams.
            highs = [lift.z[1], *(around.steps(low + 50, lift.z[1])[::-1] if lift is stack.lifts[-1] else ())]
            rooms = (room & around.solid(low, high - 1) for high in highs)
            room = next((one for one in rooms if one.area > _LEAST_CAGE * whole.area), room)
    if room.contains(whole.buffer(-1.5, join_style="mitre")):
        return shape
    box = largest_box(room)
    return plan_shape(box) if box is not None and box.area > _LEAST_CAGE * whole.area else shape
