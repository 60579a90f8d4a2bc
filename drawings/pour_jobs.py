"""The sheets of one pour: its members by kind, and then the bars of others that it takes in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from detailing.bars.sets import Cage
from detailing.phrases import Phrase
from detailing.pours.casts import Cast, casts_of
from detailing.pours.order import Pour
from detailing.results.run import Detailed, Result
from drawings.jobs import Draw, Gathering, SheetJob, by_kind, gathered_sheets, guarded, light, narrowed, type_job
from drawings.kinds import sheet_kind_of
from drawings.kit import Context, merged
from drawings.kit.alike import by_type, retyped
from drawings.kit.names import KINDS
from drawings.kit.shaped import as_designed
from drawings.pours import guests, starters
from drawings.pours.key_plan import KeyPlan, key_plan_of


def pour_jobs(result: Result, context: Context) -> Iterator[SheetJob]:
    for n, pour in enumerate(result.pours):
        later = {cast.part.id: cast for other in reversed(result.pours[n + 1 :]) for cast in reversed(other.casts)}
        yield from guarded(pour.id, _pour_job(result, pour, later, replace(context, pour=pour.id)), context)


def _pour_job(result: Result, pour: Pour, later: dict[str, Cast], context: Context) -> Iterator[SheetJob]:
    lifts: dict[str, set[int]] = {}
    for cast in (*pour.casts, *pour.stubs):
        if any(member.id in result.member for member in cast.members):
            lifts.setdefault(cast.part.id, set()).add(cast.lift)
    own, others = list[Detailed](), list[Detailed]()
    for detailed in result.details:
        if (part := detailed.task.part).id in lifts:
            own.append(sheet_kind_of(part).in_pour(detailed, lifts[part.id], pour.id))
        elif sets := tuple(bars for bars in detailed.cage.bars if bars.pour == pour.id):
            others.append(replace(detailed, cage=Cage(sets)))
    # Like parts may be cut at different places.
    cut = {cast.part.id for cast in pour.casts for joint in pour.joints if any(map(joint.cuts, casts_of(cast.part)))}
    own = [replace(each, type_label="") if each.task.part.id in cut else each for each in own]
    kinds = {
        KINDS.get(kind, kind): tuple(type_job(result, alike, context) for alike in by_type(each))
        for kind, each in by_kind(own).items()
    }
    rising = {
        detailed: later[detailed.task.part.id]
        for detailed in others
        if detailed.task.part.id in later and any(bars.role != "tie" for bars in detailed.cage.bars)
    }
    key = key_plan_of(result, pour, [rising.get(each) or next(casts_of(each.task.part)) for each in others])
    if others:
        kinds[Phrase("Cast-in bars")] = tuple(
            SheetJob(name, draw, subject, replace(narrowed(context, result, details), conflicts=()))
            for name, draw, subject, details in _guests(pour, others, rising, key)
        )
    if kinds:
        members = tuple(dict.fromkeys(member for job in chain(*kinds.values()) for member in job.members))
        subject = Gathering(pour.title, pour.storey, kinds, key)
        yield SheetJob(pour.id, gathered_sheets, subject, context, members, pour.id, (pour.id,))


def _guests(
    pour: Pour, others: Sequence[Detailed], rising: Mapping[Detailed, Cast], key: KeyPlan
) -> Iterator[tuple[str, Draw, object, Sequence[Detailed]]]:
    """The walls' starters, the other bars of `rising` parts, and those in the heads of parts that are cast."""
    casts = {cast.part.id: cast for cast in rising.values()}
    walls, starting, finishing = (list[Detailed]() for _ in range(3))
    for detailed in others:
        rows = tuple(bars for bars in detailed.cage.bars if detailed in rising and starters.is_in_a_row(detailed, bars))
        if rows:
            walls.append(retyped(as_designed(replace(detailed, cage=Cage(rows)))))
        part, rest = detailed.task.part, tuple(bars for bars in detailed.cage.bars if bars not in rows)
        if rest and sheet_kind_of(part).cast_in:
            starting.append(retyped(replace(detailed, cage=Cage(rest)), detailed.type_label or part.id))
        elif rest and detailed in rising:
            starting += [retyped(replace(detailed, cage=Cage(sets))) for sets in guests.by_place(rest)]
        elif rest:
            finishing.append(retyped(replace(detailed, cage=Cage(rest))))
    if walls:
        each = tuple(_starting(pour, alike, casts) for alike in by_type(walls))
        yield Phrase("Wall starters"), starters.sheets, starters.WallStarters(each, key), walls
    for alike in by_type(starting):
        if own := sheet_kind_of(part := alike[0].task.part).cast_in:
            yield part.label, own, light(alike), alike
        else:
            yield part.label, guests.starting, _starting(pour, alike, casts), alike
    if finishing:
        yield pour.id, guests.finishing, tuple(map(light, by_type(finishing))), finishing


def _starting(pour: Pour, alike: Sequence[Detailed], casts: Mapping[str, Cast]) -> guests.Starting:
    cast = casts[alike[0].task.part.id]
    part, corners = cast.part, np.concatenate([bars.bounds() for bars in alike[0].placed.bars])
    low, high = corners.min(axis=0) - 500, corners.max(axis=0) + 500
    near = [each for each in (*pour.casts, *pour.stubs) if (each.box[0] < high).all() and (each.box[1] > low).all()]
    solids = [solid for each in near for solid in each.solids] + [solid for each in pour.heads for solid in each.head]
    outline = merged(solid.to_local(part.frame).footprint() for solid in cast.solids)
    return guests.Starting(light(alike), outline, tuple(solid.to_local(part.frame) for solid in solids))
