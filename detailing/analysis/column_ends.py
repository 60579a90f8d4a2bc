"""Where floors meet a column, and how stiff its lifts and its seat are against turning there."""

import numpy as np

from detailing.analysis.part_index import PartIndex
from detailing.analysis.pile_springs import pile_rocking
from detailing.analysis.stiffness import lift_stiffness, plate_rigidity, properties, span_ends
from detailing.structure.system import BeamLine, ColumnStack, Foundation, SlabField
from detailing.structure.tolerances import GAP, HEADROOM, STEP
from detailing.thresholds import threshold
from detailing.units import KN_M3, Floats, Mm

_ROCKING = threshold("rocking_subgrade_factor")
_NEARLY_FIXED = threshold("stiffest_base_restraint")
_CRACKED = threshold("cracked_column_stiffness")
FOOT, HEAD = 0, 1


def lift_at(stack: ColumnStack, level: Mm) -> int:
    """The lift whose head is at this level, or that passes it."""
    below = [number for number, lift in enumerate(stack.lifts) if level <= lift.z[1] + STEP]
    return below[0] if below else len(stack.lifts) - 1


def at_foot(stack: ColumnStack, level: Mm) -> bool:
    """Whether a floor at this level, such as a ground beam, meets the column at its foot and so heads no lift."""
    lift = stack.lifts[0]
    return level < min(lift.z[0] + HEADROOM, sum(lift.z) / 2, lift.z[1] - lift.joint_depth - GAP)


def node_at(stack: ColumnStack, level: Mm) -> int:
    """The lift at whose head a floor at this level meets the column; -1 for its foot."""
    return -1 if at_foot(stack, level) else lift_at(stack, level)


def foot_restraint(stack: ColumnStack, index: PartIndex) -> Floats:
    """Of what the column stands on, along its x and y."""
    most = _NEARLY_FIXED * lift_stiffness(stack.lifts[0], index.code)[1:]
    seat = index.parts.get(stack.seat.part)
    if stack.lifts[0].member.foot == "pinned":
        return np.zeros(2)
    if isinstance(seat, Foundation):
        parallel = (stack.frame.axes[:2] @ seat.frame.axes[:2].T) ** 2
        return np.asarray(np.minimum(parallel @ rocking_stiffness(seat, index), most))
    if isinstance(seat, SlabField):
        return most.clip(max=min(plate_rigidity(p, index.code) for p in seat.panels))
    if isinstance(seat, BeamLine):
        stiffness, axes = index.stiffness[seat.id], span_ends(seat)
        span = max(np.diff(axes), default=np.ptp(stiffness.edges))
        parallel = (stack.frame.axes[:2] @ seat.frame.axes[0]) ** 2
        bending, twisting = 2 * stiffness.whole.min() / span, stiffness.twisting / span
        return np.asarray(np.minimum(parallel * bending + (1 - parallel) * twisting, most))
    return np.asarray(most)


def foot_fixity(stack: ColumnStack, index: PartIndex) -> Floats:
    """From 0 for a hinge to 1 for a clamp."""
    if stack.seat.part in index.footings:
        restraint = foot_restraint(stack, index)
        return np.asarray(restraint / (restraint + 4 * lift_stiffness(stack.lifts[0], index.code)[1:]))
    return np.full(2, float(stack.seat.part not in index.parts and stack.lifts[0].member.foot != "pinned"))


def turning(stack: ColumnStack, number: int, cracked: bool, index: PartIndex) -> tuple[Floats, Floats]:
    """The stiffness of the lifts below and above a joint."""
    below = lift_stiffness(stack.lifts[number], index.code)[1:] * (4 if number else 3 + foot_fixity(stack, index))
    lifts, factors = stack.lifts[number : number + 2], stiffness_factors(stack, cracked)[number : number + 2]
    above = 4 * lift_stiffness(lifts[1], index.code)[1:] if len(lifts) > 1 else np.zeros(2)
    return factors[0] * below, factors[-1] * above


def stiffness_factors(stack: ColumnStack, cracked: bool) -> list[float]:
    """On the bending stiffness of each lift."""
    factors = [lift.member.options.columns.stiffness_factor for lift in stack.lifts]
    return [*factors[:-1], _CRACKED] if cracked else factors


def rocking_stiffness(footing: Foundation, index: PartIndex) -> Floats:
    """On its soil or its piles, against tilting along its x and y."""
    soil, section = index.building.settings.soil, properties(footing.plan)
    if footing.piles:
        return pile_rocking(footing, index.code, soil)
    return np.array([section.i_z, section.i_y]) * _ROCKING * soil.bedding_kN_m3 * KN_M3
