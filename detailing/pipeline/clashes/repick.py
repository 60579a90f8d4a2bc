"""Picking a part's bars again once all its neighbours are known, where they meet bars that cannot be pushed aside."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from math import inf
from typing import NamedTuple

import numpy as np

from detailing.bars.clashes import Clash, clashes_of, find_clashes
from detailing.bars.sets import MAIN, BarSet, Cage, Role
from detailing.members.beam.demands.envelope import beam_demands
from detailing.members.common.cages import FIXING
from detailing.pipeline.clashes.hooks import with_hooks_turned
from detailing.pipeline.clashes.modify import alter_part
from detailing.pipeline.corners import with_corner_laps
from detailing.pipeline.designers import Declined, Verified, design_part, verify_part
from detailing.pipeline.tasks import AnyTask
from detailing.structure.system import BeamLine, ColumnStack, WallPanel

_CROWDED = 12  # clashes, which no other diameter will clear


class Job(NamedTuple):
    task: AnyTask
    obstacles: tuple[BarSet, ...]
    """In the model's axes."""
    tasks: dict[str, AnyTask]
    cages: dict[str, Cage]
    """Its own, and those of the supports that it may lap with."""
    known: tuple[bool, ...]
    """For each obstacle: whether its own search has already tried to pass it."""


def second_pick(
    task: AnyTask,
    obstacles: tuple[BarSet, ...],
    tasks: Mapping[str, AnyTask],
    placed: Mapping[str, Cage | Declined],
    earlier: Collection[BarSet],
) -> Job | None:
    """None for a part that got no bars. `earlier` are the obstacles of its first design, if that was its own."""
    passed = set(earlier) if set(earlier) <= set(obstacles) else set()
    supports = task.part.supports if isinstance(task.part, BeamLine) else ()
    parts = (task.part.id, *(support.part for support in supports))
    cages = {part: cage for part in parts if isinstance(cage := placed.get(part), Cage)}
    known = tuple(bars in passed for bars in obstacles)
    return Job(task, obstacles, {part: tasks[part] for part in cages}, cages, known) if task.part.id in cages else None


def pick_again(job: Job) -> Cage | None:
    """A cage with no new fault that meets fewer bars, for a beam half as many; None if there is none."""
    task, cage, best = job.task, job.cages[job.task.part.id], None
    if isinstance(task.part, WallPanel):
        from detailing.members.wall.panel import Panel  # a model with no wall never loads their package

        # A thin wall's one mesh moves aside for the bars of a beam that run along it.
        beams = [bars.to_local(task.part.frame) for bars in job.obstacles if bars.role in ("bottom", "top")]
        along = [bars for bars in beams if np.ptp(bars.points[:, 1]) < 0.1 * np.ptp(bars.points[:, 0])]
        return _laid_again(job, cage, "vertical", along if along and Panel(task).central else ())
    if isinstance(task.part, ColumnStack):
        legs = [bars.to_local(task.part.frame) for bars in job.obstacles if bars.role in ("top", "bottom", "starter")]
        # Its bent heads turn to miss the legs that stand in the joint.
        bent = any(bars.role == "longitudinal" and np.ptp(bars.points[-2:, 2]) < 1 for bars in cage.bars)
        turned = with_hooks_turned(_laid_again(job, cage, "longitudinal", legs * bent) or cage, legs)
        return None if turned is cage else turned
    firm = [bars.to_local(task.part.frame) for bars in job.obstacles if not bars.freedom]
    if not (clashes := _met(cage, firm)) or not isinstance(before := verify_part((task, cage)), Verified):
        return None
    # Turning a hook or drawing it back leaves the bars in their places, and is much the quickest to find.
    modified = alter_part((task, cage, before, [(c.sets[0], c.bars[0]) for c in clashes], tuple(firm)))
    if modified and not _met(turned := with_corner_laps(task, modified.cage, job.tasks, job.cages), firm):
        return turned
    fewest = len(clashes)
    # A beam that is too weak or sticks out of its concrete is not worth the search.
    lost = before.exposed or any(not c.holds and c.clause != FIXING for found in before.findings for c in found.checks)
    # Nor is one at the limit of its section, which has one cage at the most.
    lost = lost or (isinstance(task.part, BeamLine) and any(beam_demands(task).shed))
    # The same search round the same bars would end the same.
    known = [True] * len(cage.bars) + [k for k, bars in zip(job.known, job.obstacles, strict=True) if not bars.freedom]
    repeats = any(job.known) and all(known[max(clash.sets)] for clash in clashes)
    for other in islice(_choices(task, cage), int(repeats), 0 if lost else 1 if fewest > _CROWDED else None):
        layers = replace(other.layers, met_before=inf if other is task else fewest, last_resorts=False)
        if isinstance(found := design_part((replace(other, layers=layers), job.obstacles)), Cage):
            found = with_corner_laps(task, found, job.tasks, job.cages)
            if 2 * (met := len(_met(found, firm))) <= fewest and _no_worse(verify_part((task, found)), before):
                best, fewest = found, met
        if not fewest:
            break
    return best


def _laid_again(job: Job, cage: Cage, role: Role, others: Sequence[BarSet]) -> Cage | None:
    """With all its neighbours known, if its bars of this role then meet fewer of the `others`."""

    def met(cage: Cage) -> int:
        own = [bars for bars in cage.bars if bars.role == role]
        return sum(clash.sets[0] < len(own) <= clash.sets[1] for clash in find_clashes([*own, *others]))

    if not (others and (clashes := met(cage))):
        return None
    if not isinstance(found := design_part((job.task, job.obstacles)), Cage) or met(found) >= clashes:
        return None
    before = verify_part((job.task, cage))
    return found if isinstance(before, Verified) and _no_worse(verify_part((job.task, found)), before) else None


def _no_worse(after: Verified | Declined, before: Verified) -> bool:
    return isinstance(after, Verified) and after.faults <= before.faults and len(after.exposed) <= len(before.exposed)


def _met(cage: Cage, firm: Sequence[BarSet]) -> list[Clash]:
    """The clashes in which neither bar can be pushed."""
    steel = [*cage.bars, *firm]
    own = [(index, row) for index, bars in enumerate(cage.bars) if not bars.freedom for row in range(bars.count)]
    return [clash for clash in clashes_of(steel, own) if not any(steel[index].freedom for index in clash.sets)]


def _choices(task: AnyTask, cage: Cage) -> Iterator[AnyTask]:
    """As it is, with fewer and thicker bars, and with thinner ones."""
    yield task
    basis, options = task.basis, task.basis.options
    stock = options.beams.main_diameters_mm or tuple(int(d) for d in basis.diameters if 10 <= d <= 32)
    used = [bars.diameter for bars in cage.bars if bars.role in MAIN] or [0]
    for sizes in ([d for d in stock if d > min(used)], [d for d in stock if d < max(used)]):
        if sizes:
            beams = options.beams.model_copy(update={"main_diameters_mm": tuple(sizes)})
            yield replace(task, basis=replace(basis, options=options.model_copy(update={"beams": beams})))
