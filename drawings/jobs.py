"""Sheets as jobs that can be drawn anywhere and in any order."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from detailing.phrases import Phrase
from detailing.pours.casts import casts_of
from detailing.results.run import Detailed, MemberResult, Result
from drawings.kinds import sheet_kind_of
from drawings.kit import Context, Sheet, compose, stamps
from drawings.kit.alike import keyed
from drawings.kit.gathering import Kind, gather
from drawings.kit.sheet import Block, Missing
from drawings.kit.title_block import framed
from drawings.pours.key_plan import KeyPlan

Draw = Callable[[Any, Context], list[Sheet]]


@dataclass(frozen=True, eq=False)
class SheetJob:
    name: str
    """What it shows, for a message and a file name."""
    draw: Draw
    subject: Any
    context: Context
    members: tuple[str, ...] = ()
    """The ids of the members whose bars it shows."""
    number: str = ""
    pours: tuple[str, ...] = ()
    """The ids of those that it is needed for."""

    def unframed(self) -> list[Sheet]:
        """Several sheets of job 12 are 12.1, 12.2, …; those of pour P03 are P03-1, P03-2, …"""
        sheets, mark = self.draw(self.subject, self.context), "-" if self.context.pour else "."
        is_counted = len(sheets) > 1 or bool(self.context.pour)
        return [replace(sheet, number=self.number + f"{mark}{n}" * is_counted) for n, sheet in enumerate(sheets, 1)]

    def sheets(self) -> list[Sheet]:
        return [framed(sheet, sheet.number, self.context) for sheet in self.unframed()]


@dataclass(frozen=True, eq=False)
class Gathering:
    title: str
    subtitle: str
    kinds: Mapping[str, tuple[SheetJob, ...]]
    """By their titles."""
    key: KeyPlan | None = None


def gathered_sheets(subject: Gathering, context: Context) -> list[Sheet]:
    """A job that fails leaves a stamp in place of its views, and so costs no other."""
    kinds, missing = list[Kind](), list[Missing]()
    for title, jobs in subject.kinds.items():
        blocks: list[Block] = []
        for job in jobs:
            own = replace(job.context, gathered=True)
            try:
                sheets = job.draw(job.subject, own)
            except Exception as error:
                missing.append(Missing(job.name, job.members, f"{type(error).__name__}: {error}"))
                sheets = compose(own, job.name, stamps(own, Phrase("missing"), [missing[-1].error]))
            blocks += [sheet.block for sheet in sheets if sheet.block]
        kinds.append(Kind(title, blocks))
    key = subject.key.key(context) if subject.key else None
    first, *others = gather(replace(context, gathered=True), subject.title, subject.subtitle, kinds, key)
    return [replace(first, missing=tuple(missing)), *others]


def guarded(name: str, jobs: Iterator[SheetJob], context: Context) -> Iterator[SheetJob]:
    """An error in listing one kind of sheet becomes a job that fails with it, and so costs no other kind."""
    try:
        yield from jobs
    except Exception as error:
        yield SheetJob(name, _fail, f"{type(error).__name__}: {error}", context)


def _fail(message: str, context: Context) -> list[Sheet]:
    raise RuntimeError(message)


def by_kind(details: Iterable[Detailed]) -> dict[str, list[Detailed]]:
    """Those that have steel, in the order of placing."""
    kinds: dict[str, list[Detailed]] = {}
    for detailed in sorted(details, key=lambda detailed: sheet_kind_of(detailed.task.part).stage):
        if detailed.cage.bars or detailed.cage.tendons:
            kinds.setdefault(detailed.task.part.kind, []).append(detailed)
    return kinds


def type_job(result: Result, alike: Sequence[Detailed], context: Context) -> SheetJob:
    part, group = alike[0].task.part, light(alike)
    kind = sheet_kind_of(part)
    own = keyed(narrowed(context, result, group), group, kind.neighbours)
    cut = (joint for pour in result.pours for joint in pour.joints if any(map(joint.cuts, casts_of(part))))
    own = replace(own, joints=tuple(dict.fromkeys(cut)))
    pours = tuple(sorted({bars.pour for detailed in alike for bars in detailed.cage.bars}))
    return SheetJob(part.label, kind.sheets, group, kind.context(own, part, result), tuple(own.members), pours=pours)


def light(alike: Sequence[Detailed]) -> tuple[Detailed, ...]:
    """Without what is large and not drawn, since a job may be sent to another process. All get the first one's bars."""
    bars = tuple(replace(bars, freedom=()) if bars.freedom else bars for bars in alike[0].cage.bars)
    return tuple(
        replace(
            detailed,
            task=replace(detailed.task, forces=None, concrete=() if n else detailed.task.concrete),
            cage=replace(detailed.cage, bars=bars),
            findings=tuple(
                replace(found, checks=(), figures=()) for found in detailed.findings if detailed.cage.tendons
            ),
        )
        for n, detailed in enumerate(alike)
    )


def narrowed(context: Context, result: Result, details: Sequence[Detailed]) -> Context:
    ids = {detailed.task.part.id for detailed in details}
    hosts = {bars.host for detailed in details for bars in detailed.cage.bars}
    members = verdicts(result, (member.id for detailed in details for member in detailed.task.part.members))
    own = (c for c in result.conflicts if ids & set(c.parts) and (hosts & set(c.hosts) or len(c.hosts) < len(c.parts)))
    return replace(context, members=members, conflicts=tuple(own))


def verdicts(result: Result, ids: Iterable[str]) -> dict[str, MemberResult]:
    """A pile keeps its loads, which its sheet lists."""
    members = (result.member[key] for key in ids if key in result.member)
    return {m.id: replace(m, checks=(), values=m.values if "N_d_min_kN" in m.values else {}) for m in members}
