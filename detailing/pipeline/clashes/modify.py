"""Altering the single bars of one part that clash or lack cover, as far as its checks allow."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import inf

from detailing.bars.alteration_search import Bounds, Patience, Refit, find_refits, refitted
from detailing.bars.alterations import Kind
from detailing.bars.clashes import clashes_of
from detailing.bars.cloud import Steel
from detailing.bars.cover import Bodies
from detailing.bars.sets import HOOPS, Bar, BarSet, Cage
from detailing.members.beam import frame_corners
from detailing.members.common.cages import FIXING, held_axes
from detailing.members.shaping import shaping_of
from detailing.pipeline.designers import Verified, product_fault, verify_part
from detailing.pipeline.tasks import AnyTask
from detailing.structure.system import BeamLine, SlabField
from detailing.thresholds import threshold
from detailing.units import Mm

_ROUNDS = 4
_MUCH_WORSE = threshold("failing_member_growth")
_MOST_BARS = 400  # altered in one part and round; a part with more needs another design
# Verifying takes about as long as a part has bars, so a large part gets fewer tries.
_VERIFIED_BARS, _FEWEST_TRIES, _MOST_TRIES = 6000, 7, 16


@dataclass(frozen=True, eq=False)
class Modified:
    cage: Cage
    verdict: Verified
    reshaped: bool
    altered: tuple[Bar, ...] = ()


def alter_part(job: tuple[AnyTask, Cage, Verified, Sequence[Bar], tuple[Steel, ...]]) -> Modified | None:
    """Given the bars in trouble and the steel round them. None if nothing could be altered."""
    try:
        return _altered(*job)
    except Exception as error:
        # The bars stay as they were verified, and their conflicts are reported.
        _, cage, verdict, _, _ = job
        findings = tuple(replace(found, notes=(*found.notes, product_fault(error))) for found in verdict.findings)
        return Modified(cage, replace(verdict, findings=findings), False)


def _altered(
    task: AnyTask, cage: Cage, verdict: Verified, suspects: Sequence[Bar], around: tuple[Steel, ...]
) -> Modified | None:
    modifier, others, bounds = _Modifier(task, cage, verdict), (*around, *cage.tendons), _bounds(task, cage)
    # What is clear now stays so, and what cannot be helped is not tried again.
    planned = {_identity(cage.bars, bar) for bar in _every_bar(cage.bars)}
    done = planned - {_identity(cage.bars, bar) for bar in suspects}
    patience = Patience()
    for _ in range(_ROUNDS):
        sets = modifier.best.cage.bars
        suspects = [bar for bar in _every_bar(sets) if _identity(sets, bar) not in done]
        troubled = dict(list(_troubled(sets, others, suspects, modifier.best.verdict).items())[:_MOST_BARS])
        refused = modifier.refused(troubled) | _lapped(task, sets, troubled)
        refits = find_refits(sets, others, troubled, bounds, refused, patience)
        done |= {_identity(sets, bar) for bar in troubled.keys() - {refit.bar for refit in refits}}
        if not modifier.try_out(refits):
            break
    if (sets := modifier.best.cage.bars) is cage.bars:
        return None
    return replace(modifier.best, altered=tuple(bar for bar in _every_bar(sets) if _identity(sets, bar) not in planned))


def _lapped(task: AnyTask, sets: Sequence[BarSet], troubled: Mapping[Bar, bool]) -> set[tuple[Bar, Kind]]:
    """A leg that laps at a frame corner stays upright and long. That lap is verified later, with both cages."""
    if not isinstance(task.part, BeamLine):
        return set()
    closing = [corner for corner in frame_corners(task) if corner.closes]
    bars = [bar for bar, bare in troubled.items() if not bare and any(len(c.legs([sets[bar[0]]])) for c in closing)]
    kinds: tuple[Kind, ...] = ("turn", "shorten")
    return {(bar, kind) for bar in bars for kind in kinds}


def _bounds(task: AnyTask, cage: Cage) -> Bounds:
    # A slab on the ground was laid out with more cover below.
    lowest: dict[str, Mm] = {}
    for bars in cage.bars if isinstance(task.part, SlabField) and task.part.on_ground else ():
        lowest[bars.host] = min(float(bars.bounds()[0, 2]), lowest.get(bars.host, inf))
    return Bounds(
        Bodies(shaping_of(task).true_concrete()),
        {bars.host: task.bases.get(bars.host, task.basis).cover for bars in cage.bars},
        held_axes(task.part),
        lowest,
    )


def _troubled(
    own: Sequence[BarSet], others: Sequence[Steel], suspects: Collection[Bar], verdict: Verified
) -> dict[Bar, bool]:
    """With whether each lacks cover. The bar that meets the most others comes first, and then the shorter."""
    clashes, suspects = clashes_of([*own, *others], list(suspects)), set(suspects)
    met = Counter(bar for clash in clashes for bar in zip(clash.sets, clash.bars, strict=True) if bar in suspects)
    bare = {bar: True for exposure in verdict.exposed if (bar := (exposure.set, exposure.bar)) in suspects}
    order = sorted(met, key=lambda bar: (-met[bar], round(own[bar[0]].length), bar))
    return bare | {bar: bar in bare for bar in order}


class _Modifier:
    def __init__(self, task: AnyTask, cage: Cage, verdict: Verified) -> None:
        self.best, self._task = Modified(cage, verdict, False), task
        self._tries = min(max(_VERIFIED_BARS // sum(bars.count for bars in cage.bars), _FEWEST_TRIES), _MOST_TRIES)
        self._refused: dict[tuple[str, bytes], list[Kind]] = {}

    def refused(self, bars: Mapping[Bar, bool]) -> set[tuple[Bar, Kind]]:
        sets = self.best.cage.bars
        return {(bar, kind) for bar in bars for kind in self._refused.get(_identity(sets, bar), ())}

    def try_out(self, refits: Sequence[Refit]) -> bool:
        """Keeps those that the checks allow: all, or else group by group. Returns whether it is worth going on."""
        start, kept, batches = self.best, list[Refit](), [list(refits)]
        while refits and batches and self._tries:
            batch, self._tries = batches.pop(0), self._tries - 1
            sets = tuple(bars for bars in refitted(start.cage.bars, kept + batch) if bars.count)
            worse = partial(_is_worse, before=self.best.verdict, refits=batch)
            verdict = verify_part((self._task, cage := replace(start.cage, bars=sets)), worse)
            if isinstance(verdict, Verified) and not worse(verdict):
                kept += batch
                reshaped = start.reshaped or any(refit.kind not in ("shift", "lift") for refit in kept)
                self.best = Modified(cage, verdict, reshaped)
            elif groups := _divided(batch, start.cage.bars):
                batches += groups
            else:
                for refit in batch:
                    self._refused.setdefault(_identity(start.cage.bars, refit.bar), []).append(refit.kind)
        return bool(refits and self._tries and (len(kept) < len(refits) or self.best.verdict.exposed))


def _is_worse(after: Verified, before: Verified, refits: Sequence[Refit]) -> bool:
    """A member that is too weak anyway may fail further checks, if it keeps all its steel and nearly its strength."""
    weak = {member: used for member, used in _utilisations(before).items() if used > 1}
    if any(used > _MUCH_WORSE * weak.get(member, inf) for member, used in _utilisations(after).items()):
        return True
    new = after.faults - before.faults
    if any(c.clause == FIXING and (found.member, str(c.name)) in new for found in after.findings for c in found.checks):
        return True
    harmed = {member for member, _ in new}
    return bool(harmed) and (not harmed <= weak.keys() or any(refit.kind in ("shorten", "omit") for refit in refits))


def _utilisations(verdict: Verified) -> dict[str, float]:
    """Of each member's worst failing check that is no mere limit, or else 0."""
    return {
        found.member: max((c.utilisation for c in found.checks if not (c.holds or c.limit)), default=0.0)
        for found in verdict.findings
    }


def _divided(batch: list[Refit], sets: Sequence[BarSet]) -> list[list[Refit]]:
    """By what is done to which kind of bar, then by halves. Like hoops stand or fall together."""
    groups: dict[tuple[bool, str, Kind], list[Refit]] = {}
    for refit in batch:
        groups.setdefault((refit.bare, sets[refit.bar[0]].role, refit.kind), []).append(refit)
    if len(groups) > 1:
        return sorted(groups.values(), key=lambda group: (not group[0].bare, -len(group)))
    if len(batch) == 1 or (sets[batch[0].bar[0]].role in HOOPS and batch[0].kind != "double"):
        return []
    return [batch[: len(batch) // 2], batch[len(batch) // 2 :]]


def _identity(sets: Sequence[BarSet], bar: Bar) -> tuple[str, bytes]:
    """It outlasts the removal of other bars."""
    return sets[bar[0]].name, sets[bar[0]].offsets[bar[1]].tobytes()


def _every_bar(sets: Sequence[BarSet]) -> list[Bar]:
    return [(index, row) for index, bars in enumerate(sets) for row in range(bars.count)]
