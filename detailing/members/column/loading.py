"""What one lift must carry: the load cases that can govern, and how it is held."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from math import cos, inf, pi, sin

import numpy as np

from detailing.analysis.forces import ColumnForces, LiftForces
from detailing.analysis.loads.given import along
from detailing.members.common.second_order import C_CONSTANT, POSITIONS, Loading
from detailing.members.task import Basis, Task
from detailing.model.column import SWAYING, Bending, Column, Situation, System
from detailing.model.loads import LineLoad, PointLoad
from detailing.phrases import Phrase
from detailing.sections import Shape
from detailing.structure.system import ColumnLift, ColumnStack
from detailing.thresholds import threshold
from detailing.units import KN, KN_M, KN_M2, KNM, Floats, Mm

ColumnTask = Task[ColumnStack, ColumnForces]

# By system: l₀/l; the foot and head moments of a head force over H·l, and of a uniform load over q·l²; the share of a
# head moment that reaches the foot; and c = χ·l₀²/e₂ for the uniform load.
_SYSTEMS: dict[System, tuple[float, tuple[float, float], tuple[float, float], float, float]] = {
    "cantilever": (2.0, (1.0, 0.0), (1 / 2, 0.0), 1.0, 16.0),
    "fixed_sway": (1.0, (1 / 2, -1 / 2), (1 / 3, -1 / 6), 0.0, 12.0),
    "pinned": (1.0, (0.0, 0.0), (0.0, 0.0), 0.0, 9.6),
    "fixed_pinned": (0.7, (0.0, 0.0), (1 / 8, 0.0), -0.5, 9.6),
    "fixed": (0.5, (0.0, 0.0), (1 / 12, 1 / 12), 0.0, 9.6),
}
_C_HEAD_FORCE = 12.0
_SINGLE_CURVATURE = threshold("single_curvature_ratio")


def soffit(lift: ColumnLift) -> Mm:
    """The top of the clear height. A lift that is nearly all joint keeps a little."""
    return round(max(lift.z[1] - lift.joint_depth, lift.z[0] + 0.1 * (lift.z[1] - lift.z[0])), 1)


def creep_coefficient(shape: Shape, basis: Basis) -> float:
    stated = basis.options.service.creep
    return basis.code.service.creep(basis.concrete, 2 * shape.area / shape.perimeter) if stated is None else stated


def loading_of(task: ColumnTask, index: int, shape: Shape) -> Loading:
    lift = task.part.lifts[index]
    basis = task.bases[lift.member.id]
    if lift.member.situations:
        return given_loading(lift.member, lift.member.situations, shape, basis)

    forces, length = task.forces.lifts[index], soffit(lift) - lift.z[0]
    cases = _governing_cases(forces, shape)
    n, foot, head = cases[:, :1], cases[:, 1:3], cases[:, 3:]
    l_0, restrained = (np.array(pair) for pair in zip(*(_held(task, index, way, shape) for way in (0, 1)), strict=True))
    ones = np.ones_like(foot)
    # A lift within a longer free length has no end at which the second-order moment is known to vanish.
    within = np.array(lift.free_length or (0, 0)) > lift.z[1] - lift.z[0] + 1
    sways = ~np.array(lift.braced) | within
    sags, pushed = _between_the_ends(task, lift, length)
    n, foot, head, ones = (np.tile(part, (len(sags), 1)) for part in (n, foot, head, ones))
    lines = np.repeat(sags, len(cases), axis=0).transpose(1, 0, 2)

    sustained = np.abs(forces.actions.total("quasi_permanent")).max(0)
    lean = l_0 / 400
    design = np.maximum(np.abs(foot), np.abs(head)) + np.abs(n) * lean + 1e-9
    ratio = foot * head / np.maximum(np.maximum(foot**2, head**2), 1.0)
    return Loading(
        names=(),
        length=length,
        n=n,
        foot=foot,
        head=head,
        sag=lines.max(0) + lines.min(0),
        sag_line=lines,
        shear=np.abs(foot - head) / (lift.z[1] - lift.z[0]) + pushed,
        l_0=l_0 * ones,
        sways=sways & (ones > 0),
        restrained=(restrained.T | within)[:, None] & (ones > 0),
        shape_factor=np.where(sways, np.interp(ratio, (0, _SINGLE_CURVATURE), (pi**2, C_CONSTANT)), C_CONSTANT),
        creep=creep_coefficient(shape, basis) * np.minimum((sustained[1:] + sustained[0] * lean) / design, 1.0),
    )


def _governing_cases(forces: LiftForces, shape: Shape) -> Floats:
    """Rows of N, then Mx and My at the foot and at the head, for the load patterns that press furthest outward.

    The patterns are those with the most and the least N, and those that are worst in eight directions of bending at
    the foot, at the head and at both together, for several measures of how much more N harms or helps.
    """
    weights = _pattern_weights(shape.width, shape.height)
    values = forces.actions.values.reshape(-1, 6)
    keys = values @ weights.T
    rows = forces.actions.mapped(lambda _: values[:, None]).when_greatest(keys[..., None])
    # N differs by the lift's own weight between its ends: the foot's where more harms, else the head's.
    harms = weights[:, 0] + weights[:, 3] >= 0
    cases = np.column_stack([np.where(harms, rows[:, 0], rows[:, 3]), rows[:, [1, 2, 4, 5]]]).round()
    return np.array(sorted(set(map(tuple, cases.tolist()))))


@lru_cache(maxsize=256)
def _pattern_weights(width: Mm, height: Mm) -> Floats:
    """Rows of weights on N, Mx and My at the foot and at the head."""
    bending = [(cos(k * pi / 4) / width, sin(k * pi / 4) / height) for k in range(8)]
    at_an_end = [(axial, *moments) for axial in (-0.3, 0.0, 0.3, 0.8) for moments in bending]
    none = (0.0, 0.0, 0.0)
    rows = [(1.0, 0.0, 0.0, *none), (*none, -1.0, 0.0, 0.0)]
    rows += [row for one in at_an_end for row in ((*one, *none), (*none, *one))]
    return np.array(rows + [(0.3, *moments) * 2 for moments in bending])


def _held(task: ColumnTask, index: int, way: int, shape: Shape) -> tuple[Mm, tuple[bool, bool]]:
    """The effective length along x or y, and whether the foot and the head are restrained."""
    lifts = task.part.lifts
    lift, basis = lifts[index], task.bases[lifts[index].member.id]
    first, last = task.part.free_stretch(index, way)
    length = soffit(lifts[last]) - lifts[first].z[0]
    if first == last and lift.free_length:
        length = max(length, lift.free_length[way] - lift.joint_depth)
    springs = task.forces.lifts[first].restraint[0, way], task.forces.lifts[last].restraint[1, way]
    stiffness = basis.concrete.E_cm * (shape.properties.i_z, shape.properties.i_y)[way] / length
    k_1, k_2 = (stiffness / spring if spring > 0 else inf for spring in springs)
    factor = basis.options.columns.effective_length_factor
    own = basis.code.columns.effective_length(length, k_1, k_2, lift.braced[way]).value
    l_0 = factor * length if factor else own * task.forces.lifts[index].leaning[way] ** 0.5
    return round(l_0), (bool(springs[0] > 0 or springs[1] <= 0), bool(springs[1] > 0))


def _between_the_ends(task: ColumnTask, lift: ColumnLift, length: Mm) -> tuple[Floats, Floats]:
    """The design moments (variant, position, direction) and the shear of its horizontal loads, as in a simple span.

    Loads that push opposite ways are not trusted to act together.
    """
    actions, member = task.basis.code.actions, lift.member
    base = float(task.part.frame.to_local(member.base_mm)[2])
    sags, shear = np.zeros((2, len(POSITIONS), 2)), np.zeros(2)
    for load in member.loads:
        if load.direction == "down":
            continue
        factor = actions.leading(load.action, load.factored)
        if isinstance(load, PointLoad):
            at = base + along(load, member, (0, member.height_mm), 0).start - lift.z[0]
            force = load.value_kN * KN * (0 < at < length)
            # The positions on both sides of the load take its peak.
            z = POSITIONS * length
            z = np.where((np.abs(z - at) < z[1]) & (z > 0) & (z < length), at, z)
            moment = force * np.minimum(z * (length - at), at * (length - z)) / length
        else:
            if isinstance(load, LineLoad):
                intensity = max(load.intensities, key=abs) * KN_M
            else:
                face = np.ptp(np.reshape(member.outline().bounds, (2, 2)), axis=0)[int(load.direction == "x")]
                intensity = load.value_kN_m2 * KN_M2 * (load.width_mm or face)
            moment, force = intensity * length**2 / 2 * POSITIONS * (1 - POSITIONS), intensity * length / 2
        way = (task.part.frame.axes @ member.frame().axes["xy".index(load.direction)])[:2]
        line = -factor * np.outer(moment, way)
        sags += [line.clip(max=0), line.clip(0)]
        shear += factor * np.abs(force * way)
    variants = [0 * sags[0], *(np.column_stack(pair) for pair in product(*sags.round().transpose(2, 0, 1)))]
    return np.unique(np.array(variants) + 0.0, axis=0), shear


def given_loading(column: Column, situations: Sequence[Situation], shape: Shape, basis: Basis) -> Loading:
    creep, factor = creep_coefficient(shape, basis), basis.options.columns.effective_length_factor
    rows = np.array(
        [[_given(column.height_mm, one.system, way, factor) for way in (one.x, one.y)] for one in situations]
    )
    foot, head, sag, shear, l_0, sways, foot_held, head_held, shape_factor = np.moveaxis(rows, -1, 0)
    return Loading(
        names=tuple(one.name or Phrase("situation {number}", number=k + 1) for k, one in enumerate(situations)),
        length=column.height_mm,
        n=np.array([[one.axial_kN * KN] for one in situations]),
        foot=foot,
        head=head,
        sag=sag,
        shear=shear,
        l_0=l_0,
        sways=sways > 0,
        restrained=np.array([foot_held, head_held]) > 0,
        shape_factor=shape_factor,
        creep=np.array([[creep * one.permanent_share] * 2 for one in situations]),
        checked=(column.checked_along != "y", column.checked_along != "x"),
    )


def _given(length: Mm, usual: System, bending: Bending, stated: float | None) -> tuple[float, ...]:
    system = bending.system or usual
    factor, of_force, of_uniform, carried, c_uniform = _SYSTEMS[system]
    force, uniform = bending.head_force_kN * KN, bending.uniform_kN_m * KN_M
    at_head = bending.head_moment_kNm * KNM
    at_foot = carried * at_head if bending.foot_moment_kNm is None else bending.foot_moment_kNm * KNM
    foot = force * length * of_force[0] + uniform * length**2 * of_uniform[0] + at_foot
    head = force * length * of_force[1] + uniform * length**2 * of_uniform[1] + at_head
    sag = -uniform * length**2 / 8
    parts = [
        (abs(force) * length * of_force[0], _C_HEAD_FORCE),
        (abs(uniform) * length**2 * max(of_uniform[0], 1 / 8), c_uniform),
        (max(abs(at_foot), abs(at_head)), C_CONSTANT),
    ]
    total = sum(moment for moment, _ in parts)
    return (
        foot,
        head,
        sag,
        abs(foot - head) / length + abs(uniform) * length / 2,
        bending.effective_length_mm or (stated or factor) * length,
        system in SWAYING,
        system != "pinned",
        system in ("fixed_sway", "fixed"),
        total / sum(moment / c for moment, c in parts) if total else pi**2,
    )
