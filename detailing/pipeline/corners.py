"""Frame corners need the cages of two parts, so they are laid and verified here."""

from collections.abc import Mapping
from dataclasses import replace

from detailing.bars.sets import BarSet, Cage
from detailing.checks.builder import worst_of_each
from detailing.members.beam import Corner, frame_corners, with_lap
from detailing.phrases import Phrase
from detailing.pipeline.designers import Declined, Verified
from detailing.pipeline.tasks import AnyTask
from detailing.results.findings import Findings
from detailing.structure.system import BeamLine

_TOO_WIDE = Phrase(
    "It is wider than its support, and too few of its top bars lie over that to lap at the frame corner."
)


_NO_LAP = Phrase("Its outer bars are to lap with the top bars of the beam at its head, and that lap does not hold.")


def _corners(
    task: AnyTask, tasks: Mapping[str, AnyTask], cages: Mapping[str, Cage | Declined]
) -> list[tuple[Corner, tuple[BarSet, ...]]]:
    """Each with the bars of its support, in the beam's axes."""
    if not isinstance(task.part, BeamLine):
        return []
    return [
        (corner, cage.to_model(tasks[corner.support.part].part.frame).to_local(task.part.frame).bars)
        for corner in frame_corners(task)
        if isinstance(cage := cages.get(corner.support.part), Cage)
    ]


def with_corner_laps(
    task: AnyTask, cage: Cage, tasks: Mapping[str, AnyTask], cages: Mapping[str, Cage | Declined]
) -> Cage:
    """A part's cage, lapped with the `cages` that are already placed."""
    for corner, carrier in _corners(task, tasks, cages):
        if (lapped := tuple(with_lap(corner, cage.bars, carrier))) != cage.bars:
            cage = replace(cage, bars=lapped)
    return cage


def with_corner_checks(
    tasks: Mapping[str, AnyTask], cages: Mapping[str, Cage], verdicts: Mapping[str, Verified | Declined]
) -> dict[str, Verified | Declined]:
    """The beam answers for the corner. A column that counts on the lap is no better than that."""
    checked = dict(verdicts)
    for part, verdict in verdicts.items():
        if isinstance(verdict, Verified) and (corners := _corners(tasks[part], tasks, cages)):
            findings = (_with_checks(found, cages[part], corners) for found in verdict.findings)
            checked[part] = replace(verdict, findings=tuple(findings))
    for part, task in tasks.items():
        for corner in frame_corners(task) if task.knees and isinstance(task.part, BeamLine) else ():
            column = checked.get(corner.support.part)
            carriers = [carrier for one, carrier in _corners(task, tasks, cages) if one.outward == corner.outward]
            if corner.promised and isinstance(column, Verified):
                checks = corner.checks(cages[part].bars, carriers[0]) if part in cages else ()
                top = tasks[corner.support.part].part.lifts[-1].member.id
                if not (first := next(iter(checks), None)) or not first.holds:
                    findings = (replace(f, cannot_design=_NO_LAP) if f.member == top else f for f in column.findings)
                    checked[corner.support.part] = replace(column, findings=tuple(findings))
    return checked


def _with_checks(found: Findings, cage: Cage, corners: list[tuple[Corner, tuple[BarSet, ...]]]) -> Findings:
    """Where the beam is wider than its support, more of its bars could lie over that, so a failure proves nothing."""
    own = [(corner, carrier) for corner, carrier in corners if corner.member == found.member and found.checks]
    checks = [(corner, check) for corner, carrier in own for check in corner.checks(cage.bars, carrier)]
    wider = [corner.overhangs for corner, check in checks if not check.holds]
    if wider and all(wider) and all(check.holds for check in found.checks):
        return replace(found, cannot_design=_TOO_WIDE)
    return replace(found, checks=(*found.checks, *worst_of_each(check for _, check in checks)))
