"""What inclination and second order add at the ends of a swaying column, for the floors and footings that hold it."""

from math import inf, pi

import numpy as np
import shapely

from detailing.analysis.column_ends import FOOT, HEAD
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import modulus, properties
from detailing.structure.system import ColumnStack
from detailing.thresholds import threshold
from detailing.units import Mm, Newton

CRACKED = threshold("second_order_stiffness")
_YIELD_STRAIN = threshold("second_order_yield_strain")


def end_restraints(stack: ColumnStack, number: int, way: int, loaded: LoadedStructure) -> tuple[float, float]:
    """At the two ends of the length over which this lift buckles."""
    (first, last), held = stack.free_stretch(number, way), loaded.restraints.of_columns[stack.id][:, :, way]
    return held[first, FOOT], held[last, HEAD]


def sway_shear(
    stack: ColumnStack, number: int, way: int, thrust: Newton, lever: Mm, leaning: float, loaded: LoadedStructure
) -> Newton:
    """The shear that gives a lift those moments, where `thrust` times `lever` is the storey moment that makes it drift.

    The moment is magnified by EN 1992-1-1 (5.30), but by no more than the nominal curvature gives.
    """
    lift, rules, springs = stack.lifts[number], loaded.code.columns, end_restraints(stack, number, way, loaded)
    if thrust <= 0 or max(springs) <= 0:
        return 0.0
    section, height = properties(lift.outline), np.ptp(shapely.get_coordinates(lift.outline)[:, way])
    free = lift.free_length[way] if lift.free_length else lift.z[1] - lift.z[0]
    length = max(free - lift.joint_depth, 1)
    stiffness = modulus(lift.member, loaded.code) * (section.i_z, section.i_y)[way]
    k_1, k_2 = (stiffness / length / spring if spring > 0 else inf for spring in springs)
    l_0 = rules.effective_length(length, k_1, k_2, False).value * leaning**0.5
    lean = thrust * rules.inclination(length).value * l_0 / 2
    spare = max(pi**2 * CRACKED * stiffness / l_0**2 - thrust, 1e-9)
    yielding = _YIELD_STRAIN / (0.45 * 0.85 * height) * l_0**2 / 10
    ends = np.count_nonzero(springs)
    first = thrust * lever * free / (lift.z[1] - lift.z[0]) / ends
    return float((lean + thrust * min((first + lean) / spare, yielding)) * ends / free)
