"""One beam line alone on rigid supports, under given loads."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from detailing.analysis.combinations import PERMANENT
from detailing.analysis.floors.model import CLAMPED, RIGID, Joint, Model, Place, Rib, RibLoad, summed
from detailing.analysis.floors.rib import RibResult
from detailing.analysis.floors.solver import System
from detailing.analysis.stiffness import beam_stiffness, span_ends
from detailing.codes import DesignCode
from detailing.errors import CannotDesignError
from detailing.phrases import Phrase
from detailing.structure.system import BeamLine
from detailing.units import Floats, Mm, Newton


class Force(NamedTuple):
    """Downward, in all, spread evenly from `start` to `end`; at a point where they are equal."""

    start: Mm
    end: Mm
    value: Newton


@dataclass(frozen=True, eq=False)
class LineResponse:
    x: Floats
    """Rising; a station stands twice where the shear jumps."""
    moment: Floats
    """Sagging positive."""
    shear: Floats
    deflection: Floats
    """Downward."""
    reactions: Floats
    """Upward, one for each of the line's supports."""


def on_bearings(rib: Rib, fixed: Sequence[bool]) -> Model:
    """The rib on a rigid bearing at each of its supports."""
    clamp = ((np.array([1.0, 0]), CLAMPED / RIGID),)
    joints = (
        Joint(0, None, np.array([[x, 0.0]]), np.array([RIGID]), clamp if held else (), fork=0)
        for x, held in zip(rib.supports, fixed, strict=True)
    )
    return Model((rib,), tuple(joints))


def bare_model(line: BeamLine, edges: Floats, bending: Floats, loads: Sequence[RibLoad]) -> Model:
    """Supports are pinned, unless the user fixed them or the line hangs on one alone that is cast with it."""
    axes = span_ends(line)
    fixed = [
        any(
            abs(s.axis - x) < 1 and (s.fixed or (s.monolithic and not s.hinged and len(axes) == 1))
            for s in line.supports
        )
        for x in axes
    ]
    return on_bearings(Rib(Place(), edges, bending, float(bending.min()), axes, tuple(loads)), fixed)


def solve_line(line: BeamLine, code: DesignCode, loads: Sequence[Force] = ()) -> LineResponse:
    """With the uncracked stiffness of the section and its flanges, and no weight of its own."""
    stiffness = beam_stiffness(line, code)
    given = [RibLoad(PERMANENT, *load) for load in loads]
    system = System(bare_model(line, stiffness.edges, stiffness.whole, given), rib_element=250)
    cases, nodal = system.loads()
    solution = system.solve(cases, nodal) if line.supports else None
    if solution is None or solution.mechanisms:
        raise CannotDesignError(Phrase("It cannot stand on its own supports alone."))
    result = solution.bodies[0]
    assert isinstance(result, RibResult)
    owners = [np.argmin([max(s.x[0] - x, x - s.x[1]) for s in line.supports]) for x in span_ends(line)]
    reactions = summed(np.array(owners), np.array(solution.joints)[:, 0, 0, 0], len(line.supports))
    return LineResponse(result.x, result.moment[0], result.shear[0], result.deflection[0], reactions)
