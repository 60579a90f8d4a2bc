"""The whole calculation, from a model to its result."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from detailing.bars.sets import Cage
from detailing.model import Building, Settings
from detailing.phrases import Phrase
from detailing.pipeline.assumptions import ranked_assumptions
from detailing.pipeline.causes.find import find_causes
from detailing.pipeline.clashes.resolve import resolve_clashes
from detailing.pipeline.clashes.shift import Settled, settle
from detailing.pipeline.construction_joints import joints_of, with_joint_checks
from detailing.pipeline.corners import with_corner_checks
from detailing.pipeline.designers import Declined, Verified
from detailing.pipeline.given_bars import unplaced_given_bars
from detailing.pipeline.joint_laps import with_joint_laps
from detailing.pipeline.marking import in_pours, marked, type_labels, with_marks_of
from detailing.pipeline.parallel import Mapper, Progress, mapper, silent
from detailing.pipeline.placement import place_cages
from detailing.pipeline.places import with_world_places
from detailing.pipeline.remedies import with_remedies
from detailing.pipeline.scope import members_asked_for, refuse_if_nothing_stands
from detailing.pipeline.tasks import AnyTask, prepare
from detailing.pipeline.tie_plan import with_ties
from detailing.pipeline.verdicts import Verdicts, conflict_notes
from detailing.results.run import Conflict, Detailed, Result


def detail(
    building: Building,
    settings: Settings | None = None,
    *,
    storeys: Sequence[str] = (),
    marks: Mapping[str, int] | None = None,
    executor: Executor | None = None,
    progress: Progress = silent,
) -> Result:
    """Finds the structure, carries the loads down, places the bars and verifies them.

    `settings` override those in the model. With `storeys`, only these are detailed, under the loads from all above.
    `marks` are those of an earlier result, which equal shapes keep. The result never depends on the `executor`.
    """
    return calculate(building, settings, storeys, marks or {}, mapper(executor), progress)


def calculate(
    building: Building,
    settings: Settings | None,
    storeys: Sequence[str],
    used_marks: Mapping[str, int],
    spread: Mapper,
    progress: Progress,
) -> Result:
    progress(Phrase("Analysing"), 0, 1)
    prepared = with_ties(prepare(building, settings, spread, progress))
    wanted, axes = members_asked_for(prepared, storeys), prepared.structure.frame
    refuse_if_nothing_stands(prepared)
    tasks = {key: task for key, task in prepared.tasks.items() if any(m.id in wanted for m in task.part.members)}

    verified: dict[Cage, Verified] = {}
    designed = place_cages(list(tasks.values()), axes, spread, progress, verified)
    planned = {key: cage for key, cage in designed.items() if isinstance(cage, Cage)}
    joints, idle_joints = joints_of(prepared.building, prepared.structure)
    planned = with_joint_laps(joints, tasks, planned)
    settled = resolve_clashes(tasks, settle(tasks, planned, axes, spread, progress, verified), axes, spread)
    settled = replace(settled, verdicts=with_corner_checks(tasks, settled.cages, settled.verdicts))
    settled = replace(settled, verdicts=with_remedies(tasks, settled.cages, settled.verdicts, spread))
    settled = replace(settled, verdicts=with_joint_checks(joints, tasks, settled.cages, settled.verdicts))
    planned |= {part: settled.cages[part] for part in planned if part in settled.reshaped}
    # Marks come last, since one new shape shifts many, and work that saw them could not be reused.
    planned, marks = marked(planned, used_marks)
    settled = replace(settled, cages={key: with_marks_of(planned[key], cage) for key, cage in settled.cages.items()})

    outcomes = (*designed.items(), *settled.verdicts.items())
    declined = {**prepared.declined, **{key: o.reason for key, o in outcomes if isinstance(o, Declined)}}
    hopeless = {key: o.findings for key, o in outcomes if isinstance(o, Declined)}
    details, pours = in_pours(_details(tasks, planned, settled, wanted), prepared.structure, wanted, joints)
    conflicts = _conflicts(tasks, settled, {(d.task.part.id, b.host) for d in details for b in d.cage.bars})
    members, left_out = Verdicts(prepared, details, declined, conflicts, hopeless).split(wanted)
    members = tuple(with_world_places(member, np.array(building.origin_mm)) for member in members)
    return Result(
        building=prepared.building,
        settings=prepared.building.settings,
        code=prepared.code,
        structure=prepared.structure,
        forces=prepared.forces,
        details=details,
        members=members,
        left_out=left_out,
        conflicts=conflicts,
        assumptions=ranked_assumptions(prepared),
        warnings=(*prepared.warnings, *idle_joints, *unplaced_given_bars(details), *conflict_notes(conflicts)),
        marks=marks,
        causes=find_causes(building, settings, prepared, members, spread),
        pours=pours,
    )


def _details(
    tasks: Mapping[str, AnyTask], planned: Mapping[str, Cage], settled: Settled, wanted: set[str]
) -> tuple[Detailed, ...]:
    verdicts = {part: verdict for part, verdict in settled.verdicts.items() if isinstance(verdict, Verified)}
    kept = {part: _of(planned[part], wanted) for part in verdicts}
    labels = type_labels(tasks, kept, {part: not verdict.faults for part, verdict in verdicts.items()})
    return tuple(
        Detailed(tasks[part], _of(settled.cages[part], wanted), verdict.findings, labels[part])
        for part, verdict in verdicts.items()
    )


def _of(cage: Cage, hosts: set[str]) -> Cage:
    return replace(cage, bars=tuple(bars for bars in cage.bars if bars.host in hosts))


def _conflicts(tasks: Mapping[str, AnyTask], settled: Settled, issued: set[tuple[str, str]]) -> tuple[Conflict, ...]:
    conflicts = []
    for clash in settled.clashes:
        parts = tuple(part for part, _ in clash.owners)
        sets = [settled.cages[part].bars[index] for part, index in clash.owners if index is not None]
        hosts, marks = tuple(bars.host for bars in sets), tuple(bars.mark for bars in sets)
        if all(index is None or (part, settled.cages[part].bars[index].host) in issued for part, index in clash.owners):
            conflicts.append(Conflict("clash", clash.at, parts, hosts, marks, clash.depth))
    for part, verdict in settled.verdicts.items():
        for exposure in verdict.exposed if isinstance(verdict, Verified) else ():
            bars, at = settled.cages[part].bars[exposure.set], tasks[part].part.frame.to_model(exposure.at)
            if (part, bars.host) in issued:
                conflicts.append(Conflict("cover", at, (part,), (bars.host,), (bars.mark,), exposure.depth))
    return tuple(conflicts)
