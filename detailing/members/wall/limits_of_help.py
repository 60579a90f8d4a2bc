"""A wall that no bars would save, and the same wall made thicker."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailing.errors import CannotDesignError
from detailing.members.common.limits_of_help import hopeless
from detailing.members.wall.bar_selection import design
from detailing.members.wall.concrete import WallTask
from detailing.members.wall.in_plane import forces_in
from detailing.members.wall.piers import Piers, strength_checks
from detailing.members.wall.provided_steel import Uprights
from detailing.members.wall.strips import effective_length
from detailing.members.wall.verification import verify
from detailing.phrases import Phrase
from detailing.reinforcement.rounding import rounded_up
from detailing.results.findings import Check, Findings
from detailing.units import Mm

_SUSPECT, _STOCKY = 0.5, 14.0  # of f_cd, and l₀ / t: a wall with less stress and no more slender is not hopeless
_THICKER, _STEP = (0.1, 0.3, 0.6), 50.0
_BELOW = 1500.0


def beyond_help(task: WallTask) -> list[Findings]:
    """Nothing where the engineer gave bars."""
    # Just past the squash or the yield load, the moment has no resistance at all. The force tells how far past.
    checks = [] if task.part.member.bars else [check for check in _with_most_steel(task) if check.resistance > 0]
    found = hopeless(task.part.member.id, checks)
    return [found] if found else []


def _with_most_steel(task: WallTask) -> list[Check]:
    plane = forces_in(task)
    panel, rows, ones = plane.panel, plane.actions.ultimate, np.ones(len(plane.actions.windows))
    checks = plane.strut_checks()
    bowed = max(effective_length(panel) / panel.t / _STOCKY, 1) ** 2
    if (
        bowed * np.abs(rows.n) + 6 * np.abs(rows.moment) / panel.t
    ).max() > _SUSPECT * panel.basis.concrete.f_cd * panel.t:
        most, y = panel.basis.code.walls.ties_above * panel.t * ones, panel.t / 2 - panel.basis.cover - 12
        steel = Uprights(most, np.array([most] * 3), y * (not panel.central), 8.0, ones, ones, 0.0, 0.0)
        checks += strength_checks(Piers(plane.actions, steel, exact=False))
    return checks


def remedy(task: WallTask, findings: Sequence[Findings]) -> tuple[Findings, ...]:
    """A thickness is advised only once the wall has been designed with it, under the same forces."""
    (found,), t = findings, task.part.member.thickness_mm
    asking = [check for check in found.checks if not check.holds and "hicken the wall" in check.advice]
    if not asking or task.part.member.bars:
        return (found,)
    others = {check.name for check in found.checks if not check.holds and check not in asking}
    sizes = dict.fromkeys(rounded_up(t * (1 + share), _STEP) for share in _THICKER)
    size = next((size for size in sizes if _holds(_thickened(task, size), others)), None)
    if size is None:
        advice = Phrase("Even {t:.0f} mm would not do. Check its supports and loads.", t=max(sizes))
    else:
        advice = Phrase("Make the wall about {t:.0f} mm thick, and what it stands on as wide.", t=size)
    return (replace(found, checks=tuple(replace(c, advice=advice) if c in asking else c for c in found.checks)),)


def _holds(task: WallTask, but_for: set[str]) -> bool:
    try:
        if not all(check.holds for check in _with_most_steel(task)):
            return False
        return {check.name for check in verify(task, design(task))[0].checks if not check.holds} <= but_for
    except CannotDesignError:
        return False


def _thickened(task: WallTask, t: Mm) -> WallTask:
    part = task.part
    member = part.member.model_copy(update={"thickness_mm": t})
    body, (x0, z0, x1, z1) = member.body().to_local(part.frame), part.elevation.bounds
    corners = body.frame.to_local(np.array([[x0, 0, z0 - _BELOW], [x1, 0, z1]]))[:, :2]
    wider = replace(body, profile=shapely.box(*corners.min(axis=0), *corners.max(axis=0)))
    return replace(task, part=replace(part, member=member), concrete=(*task.concrete, wider))
