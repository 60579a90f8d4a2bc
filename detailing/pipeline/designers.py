"""Handing a task to its kind of member, so that an error costs that part alone."""

import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from detailing.bars.bending_limits import bending_checks
from detailing.bars.cover import Exposure, find_exposed
from detailing.bars.sets import BarSet, Cage
from detailing.errors import CannotDesignError, InputError
from detailing.members.common.cages import cage_checks
from detailing.members.common.corner_bars import with_corner_bars
from detailing.members.fire.checks import with_fire_checks
from detailing.members.kinds import kind_of
from detailing.members.robustness.tie_bars import with_tie_bars
from detailing.members.robustness.tie_force import with_tie_checks
from detailing.members.shaping import shaping_of
from detailing.members.task import Task
from detailing.phrases import Phrase
from detailing.results.findings import Check, Findings
from detailing.units import Mm


@dataclass(frozen=True)
class Declined:
    reason: str
    transient: bool = False
    """An unexpected error, which the next run may not meet."""
    findings: tuple[Findings, ...] = ()
    """Of a part that no bars would save."""


@dataclass(frozen=True)
class Verified:
    findings: tuple[Findings, ...]
    exposed: tuple[Exposure, ...]

    @property
    def faults(self) -> set[tuple[str, str]]:
        """By member: the checks that fail, and what could not be checked."""
        failing = {(found.member, str(c.name)) for found in self.findings for c in found.checks if not c.holds}
        return failing | {(found.member, "") for found in self.findings if found.cannot_design or not found.checks}


def design_part(job: tuple[Task[Any, Any], tuple[BarSet, ...]]) -> Cage | Declined:
    """The obstacles come in the model's axes; the cage is in the part's."""
    task, obstacles = job
    try:
        shaping = shaping_of(task)
        task = shaping.ideal
        if hopeless := tuple(kind_of(task.part).beyond_help(task)):
            return Declined(hopeless[0].cannot_design, findings=hopeless)
        obstacles = shaping.obstacles(tuple(bars.to_local(task.part.frame) for bars in obstacles))
        cage = kind_of(task.part).design(task, obstacles)
        cage = with_corner_bars(task, replace(cage, bars=tuple(bars for bars in cage.bars if bars.count)), obstacles)
        return shaping.true_cage(with_tie_bars(task, cage, obstacles))
    except Exception as error:
        return _declined(error, task)


def verify_part(
    job: tuple[Task[Any, Any], Cage], rejects: Callable[[Verified], object] | None = None
) -> Verified | Declined:
    """If the caller `rejects` the cage on its kind's own checks, the verdict holds only those."""
    task, true = job
    try:
        shaping = shaping_of(task)
        task, cage = shaping.ideal, shaping.ideal_cage(true)
        found = with_tie_checks(kind_of(task.part).verify(task, cage), task, cage)
        own = Verified(tuple(shaping.completed(one, true) for one in found), ())
        if rejects and rejects(own):
            return own
        tied = cage_checks(task, cage)
        findings = tuple(_with_common_checks(one, task, cage, true, tied.get(one.member, [])) for one in own.findings)
        cover = min(basis.cover for basis in task.bases.values())
        return Verified(findings, tuple(find_exposed(true.bars, shaping.true_concrete(), cover)))
    except Exception as error:
        return _declined(error, task)


def top_layers_depths(task: Task[Any, Any]) -> dict[Mm, Mm]:
    from detailing.members import slab

    try:
        return dict(slab.top_layers_depths(shaping_of(task).ideal))
    except Exception:
        # The slab's own design meets the same error, and reports it.
        return {}


def product_fault(error: BaseException) -> Phrase:
    place = traceback.extract_tb(error.__traceback__)[-1]
    return Phrase(
        "A fault of the product, not of the model: {error} in {file}, line {line}. Please report it.",
        error=f"{type(error).__name__}: {error}"[:200],
        file=PurePath(place.filename).name,
        line=place.lineno,
    )


def _with_common_checks(
    findings: Findings, task: Task[Any, Any], cage: Cage, true: Cage, tied: list[Check]
) -> Findings:
    if not findings.checks:
        return findings
    own = [bars for bars in true.bars if bars.host == findings.member]
    bent = bending_checks(own, task.basis.code, task.basis.options.bars)
    return with_fire_checks(replace(findings, checks=(*findings.checks, *bent, *tied)), task, cage)


def _declined(error: Exception, task: Task[Any, Any]) -> Declined:
    if isinstance(error, InputError):
        member = task.part.members[0]
        raise InputError(f"{member.kind} {member.id!r}: {error}") from None
    return Declined(error.reason) if isinstance(error, CannotDesignError) else Declined(product_fault(error), True)
