"""A fire heats a stair from below."""

from collections.abc import Iterator

import shapely

from detailing.members.fire.heated_members import HeatedMember, heated_in
from detailing.members.stair.stations import StairTask
from detailing.structure.stairs.part import StairPanel, Stairway

_FAR = 1e7


@heated_in.register(Stairway)
def _panels(stair: Stairway, task: StairTask, rated: set[str]) -> Iterator[HeatedMember]:
    return (_panel(task, panel) for panel in stair.panels if panel.member.id in rated and not panel.nib)


def _panel(task: StairTask, panel: StairPanel) -> HeatedMember:
    basis, (soffit, _) = task.bases[panel.member.id], panel.faces(panel.axis, 0)
    limits = basis.code.fire.slab(basis.options.fire.minutes, False)
    return HeatedMember(
        panel.member.id,
        panel.h,
        lambda used, bars: limits,
        (panel.axis, 2),
        shapely.linestrings([(x, soffit.at(x)) for x in (-_FAR, _FAR)]),
        lambda at: shapely.contains_xy(panel.plan, at[:, :2]) & (at[:, 2] > at[:, :2] @ panel.gradient + panel.z[0]),
        ("bottom", "distribution"),
        basis.options.slabs.min_diameter_mm / 2,
    )
