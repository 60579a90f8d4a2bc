"""Clearing the clashes between cages, then verifying the bars where they have come to lie."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from detailing.bars.clashes import Clash
from detailing.bars.cloud import Steel
from detailing.bars.sets import BarSet, Cage
from detailing.bars.shifting import nudge
from detailing.geometry import Frame
from detailing.phrases import Phrase
from detailing.pipeline.designers import Declined, Verified, verify_part
from detailing.pipeline.parallel import Mapper, Progress
from detailing.pipeline.tasks import AnyTask
from detailing.units import Floats

Owner = tuple[str, int | None]
"""A part's id, and the index of one of its sets; None for a tendon."""


@dataclass(frozen=True, eq=False)
class LeftClash:
    owners: tuple[Owner, Owner]
    at: Floats
    """In the model."""
    depth: float
    rows: tuple[int, int]
    """Of each set's offsets."""


@dataclass(frozen=True, eq=False)
class Settled:
    cages: dict[str, Cage]
    verdicts: dict[str, Verified | Declined]
    clashes: list[LeftClash]
    reshaped: frozenset[str] = frozenset()
    """The parts in which bars were turned, shortened or left out."""


def settle(
    tasks: Mapping[str, AnyTask],
    planned: Mapping[str, Cage],
    axes: Frame,
    spread: Mapper,
    progress: Progress,
    verified: Mapping[Cage, Verified],
) -> Settled:
    """A part that pushing would make fail keeps its bars where they were planned, and the others give way.

    The cages that are `verified` already are not verified again.
    """
    cages, frozen = dict(planned), set[str]()
    verdicts: dict[str, Verified | Declined] = {p: verified[cage] for p, cage in planned.items() if cage in verified}
    while True:
        progress(Phrase("Clearing clashes"), 0, 1)
        pushed, clashes = cleared(tasks, cages, frozen, axes)
        cages |= pushed
        due = [part for part in cages if part in pushed or part not in verdicts]
        for done, verdict in enumerate(spread(verify_part, [(tasks[part], cages[part]) for part in due])):
            verdicts[due[done]] = verdict
            progress(Phrase("Verifying"), done + 1, len(due))
        suspects = [part for part in pushed if _faults(verdicts[part])]
        before = dict(zip(suspects, spread(verify_part, [(tasks[p], planned[p]) for p in suspects]), strict=True))
        harmed = [part for part in suspects if _faults(before[part]) < _faults(verdicts[part])]
        if not harmed:
            return Settled(cages, {part: verdicts[part] for part in cages}, clashes)
        frozen.update(harmed)
        cages |= {part: planned[part] for part in harmed}
        verdicts |= {part: before[part] for part in harmed}


def _faults(verdict: Verified | Declined) -> float:
    return len(verdict.faults) if isinstance(verdict, Verified) else float("inf")


def cleared(
    tasks: Mapping[str, AnyTask], cages: Mapping[str, Cage], frozen: set[str], axes: Frame
) -> tuple[dict[str, Cage], list[LeftClash]]:
    """The cages that changed, and the clashes left. Boxes are tightest in the building's own axes."""
    owners: list[Owner] = []
    steel: list[Steel] = []
    frames = {part: tasks[part].part.frame.to_frame(axes) for part in cages}
    for part, cage in cages.items():
        seen = cage.to_model(frames[part])
        owners += [*((part, index) for index in range(len(seen.bars))), *((part, None) for _ in seen.tendons)]
        steel += [*(replace(bars, freedom=()) if part in frozen else bars for bars in seen.bars), *seen.tendons]
    moved, clashes = nudge(steel)
    pushed: dict[str, list[BarSet]] = {}
    for (part, index), old, new in zip(owners, steel, moved, strict=True):
        if new is not old and isinstance(new, BarSet) and index is not None:
            sets = pushed.setdefault(part, list(cages[part].bars))
            local = new.to_local(frames[part])
            sets[index] = replace(sets[index], offsets=local.offsets, freedom=local.freedom)
    changed = {part: replace(cages[part], bars=tuple(sets)) for part, sets in pushed.items()}
    return changed, [_left(clash, owners, axes) for clash in clashes]


def _left(clash: Clash, owners: list[Owner], axes: Frame) -> LeftClash:
    return LeftClash((owners[clash.sets[0]], owners[clash.sets[1]]), axes.to_model(clash.at), clash.depth, clash.bars)
