"""The walls that the product does not design, and why."""

import numpy as np

from detailing.errors import CannotDesignError
from detailing.members.surface.parallel_bars import chords
from detailing.members.wall.concrete import WallTask
from detailing.members.wall.gaps import STEP, WallSpan
from detailing.members.wall.panel import Panel
from detailing.phrases import Phrase
from detailing.structure.ranges import length, middle, widened
from detailing.thresholds import threshold

_ONE_MESH = threshold("wall_room_for_one_mesh")
_DOWNSTAND = threshold("wall_half_joint_depth")


def panel_of(task: WallTask) -> Panel:
    """Raises CannotDesignError for a wall that is beyond the product."""
    panel = Panel(task)
    if panel.t - 2 * task.basis.cover < _ONE_MESH or (panel.central and panel.thickest > panel.t):
        raise CannotDesignError(Phrase("The wall is too thin to hold a mesh inside its cover."))
    if min(length(panel.x), length(panel.z)) < 2 * task.basis.cover + 45:
        raise CannotDesignError(Phrase("The wall is too small to hold bars inside its cover."))
    if not panel.piers:
        raise CannotDesignError(Phrase("No part of the wall runs unbroken from its foot to its head."))
    if not panel.bearing and any(span.supports == (None, None) for span in panel.spans):
        raise CannotDesignError(Phrase("It spans as a deep beam, but no solid part of it stands on a support."))
    if any(span.supports == (None, None) for span in panel.spans):
        raise CannotDesignError(Phrase("Part of the wall is cut off from its supports."))
    if any(_tapers_past_its_tie(panel, span) for span in panel.spans):
        raise CannotDesignError(Phrase("It overhangs with a sloping foot and top, and sloping ties are not designed."))
    if _has_half_joints(panel):
        raise CannotDesignError(Phrase("It reaches down between its supports, and half joints are not designed."))
    return panel


def _tapers_past_its_tie(panel: Panel, span: WallSpan) -> bool:
    """Both edges of this cantilever slope, and no level bar runs the length of its upper half."""
    if not span.is_cantilever or length(span.x) < length(span.z):
        return False
    (solid,) = chords(panel.outline, 1, np.array([widened(span.x, -1)]))
    ends = [chords(panel.outline, 1, np.array([[x - 1, x + 1]]))[0] for x in widened(span.x, -2)]
    raked = all(ends) and min(abs(ends[0][-1][k] - ends[1][-1][k]) for k in (0, 1)) > STEP
    return raked and all(high <= middle(span.z) for _, high in solid)


def _has_half_joints(panel: Panel) -> bool:
    """Between its seats it reaches further down than the panel, which begins at their top."""
    part = panel.task.part
    if panel.origin[2] > panel.z[0] - _DOWNSTAND or any(seat.kind == "wall" for seat in part.seats):
        return False
    probes = np.array([(middle(span.x), 0, panel.z[0] - _DOWNSTAND) for span in panel.spans if span.unseated])
    if not len(probes):
        return False
    bodies = np.sum([body.contains(probes) for body in panel.solid.prisms], axis=0)
    return bool((part.member.body().to_local(part.frame).contains(probes) & (bodies <= 1)).any())
