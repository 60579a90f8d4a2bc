"""Every sheet of a result, as numbered jobs: pour by pour, or one for each type of member."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from detailing.phrases import Phrase
from detailing.results.run import Detailed, Result
from drawings import joints
from drawings.jobs import Gathering, SheetJob, by_kind, gathered_sheets, guarded, light, narrowed, type_job, verdicts
from drawings.kinds import sheet_kind_of
from drawings.kit import Context
from drawings.kit.alike import by_type
from drawings.kit.context import OfficeBlock
from drawings.plans import foundation_loads, storey, storey_sheet
from drawings.pour_jobs import pour_jobs


def plan_set(result: Result, title_block: OfficeBlock | None = None) -> list[SheetJob]:
    """In the order of building. Number 0 is left for the index."""
    labels = {part.id: part.label for part in result.structure.parts}
    context = Context(
        result.settings,
        labels=labels,
        project=result.building.name,
        title_block=title_block,
        origin=result.building.origin_mm,
        grid=result.structure.grid,
    )
    plans = list(guarded("structural plans", _storey_jobs(result, context), context))
    loads = list(guarded("foundation loads", _base_jobs(result, context), context))
    details = list(guarded("joints", _joint_jobs(result, context), context))
    kinds = by_kind(result.details).items()
    if result.settings.drawings.sheets == "pour" and len(result.details) > 1 and result.pours:
        pours = list(pour_jobs(result, context))
        loads += [job for kind, own in kinds for job in guarded(kind, _overview_jobs(result, own, context), context)]
        general = (
            ("001", Phrase("Structural plans"), _with_numbers(plans, pours)),
            ("002", Phrase("Foundation loads and schedules"), loads),
            ("003", Phrase("Joint details"), details),
        )
        return [
            SheetJob(title, gathered_sheets, Gathering(title, "", {"": tuple(jobs)}), context, number=number)
            for number, title, jobs in general
            if jobs
        ] + pours
    members = (job for kind, own in kinds for job in guarded(kind, _member_jobs(result, own, context), context))
    jobs = [replace(job, number=f"{n:03}") for n, job in enumerate((*plans, *loads, *members, *details), 1)]
    return _with_numbers(jobs, jobs)


def _with_numbers(jobs: Sequence[SheetJob], numbered: Sequence[SheetJob]) -> list[SheetJob]:
    """The structural plans say where each member's bars are drawn."""
    numbers: Mapping[str, str] = {member: job.number for job in numbered for member in job.members}
    return [
        replace(job, subject=job.subject.numbered(numbers)) if job.draw is storey_sheet.sheets else job for job in jobs
    ]


def _storey_jobs(result: Result, context: Context) -> Iterator[SheetJob]:
    for plan in storey.storeys(result):
        yield SheetJob(plan.name, storey_sheet.sheets, plan, context)


def _base_jobs(result: Result, context: Context) -> Iterator[SheetJob]:
    if base := foundation_loads.base(result):
        yield SheetJob("foundation loads", foundation_loads.sheets, base, context)


def _joint_jobs(result: Result, context: Context) -> Iterator[SheetJob]:
    for joint in joints.typical_joints(result):
        own = replace(context, members=verdicts(result, joint.members), conflicts=joint.conflicts)
        yield SheetJob(joint.place, joints.sheets, joint, own)


def _overview_jobs(result: Result, details: list[Detailed], context: Context) -> Iterator[SheetJob]:
    kind = sheet_kind_of(details[0].task.part)
    if kind.overview and sum(len(d.task.part.members) for d in details) > 1:
        own = replace(narrowed(context, result, details), conflicts=())
        yield SheetJob(
            f"{details[0].task.part.kind}s",
            kind.overview,
            tuple(chain(*map(light, by_type(details, by_pour=False)))),
            own,
        )


def _member_jobs(result: Result, details: list[Detailed], context: Context) -> Iterator[SheetJob]:
    yield from _overview_jobs(result, details, context)
    yield from (type_job(result, alike, context) for alike in by_type(details, by_pour=False))
