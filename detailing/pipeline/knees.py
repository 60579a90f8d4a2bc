"""The plan of each frame corner at which a column's bars are too thick to be anchored straight.

Bent heads would cross the lanes of the beam's bars. So the force goes round in the legs of the beam's top bars alone.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from detailing.errors import CannotDesignError
from detailing.members.beam import Corner, frame_corners
from detailing.members.task import Knee, Task
from detailing.pipeline.parallel import Mapper
from detailing.structure.system import BeamLine, ColumnStack
from detailing.units import Newton

_SQUARE = 0.99
_MOST_FORCE = 0.25  # of b · h · f_cd: more would make the beam's end brittle


def with_knees(tasks: Mapping[str, Task[Any, Any]], spread: Mapper) -> dict[str, Task[Any, Any]]:
    """Each beam offers the most that it could take, and the column asks for what it needs of that."""
    offers: dict[str, dict[Corner, Knee]] = {}
    for corner in _closing_corners(tasks):
        beam, column = corner.task, tasks[corner.support.part]
        x, y, _ = (column.part.frame.axes @ beam.part.frame.axes[0] * corner.outward).tolist()
        web = beam.part.piece_at(corner.face).outline.area * beam.basis.concrete.f_cd
        if max(abs(x), abs(y)) > _SQUARE:
            offers.setdefault(column.part.id, {})[corner] = Knee(
                (round(x), round(y)), min(_MOST_FORCE * web, corner.most_turned)
            )
    jobs = [replace(tasks[part], knees=tuple(own.values())) for part, own in offers.items()]
    planned = dict(tasks)
    for (part, own), forces in zip(offers.items(), spread(asked_of_knees, jobs), strict=True):
        for (corner, knee), force in zip(own.items(), forces, strict=False):
            for key, outward in ((part, knee.outward), (corner.task.part.id, (corner.outward, 0))):
                planned[key] = replace(planned[key], knees=(*planned[key].knees, Knee(outward, force)))
    return planned


def asked_of_knees(task: Task[Any, Any]) -> tuple[Newton, ...]:
    from detailing.members.column import knee_forces

    try:
        return knee_forces(task)
    except Exception:
        # The column's own design meets the same error, and reports it.
        return ()


def _closing_corners(tasks: Mapping[str, Task[Any, Any]]) -> Iterator[Corner]:
    """On columns, where the bars of both members are the product's to pick and can lie beside each other."""
    for task in (task for task in tasks.values() if isinstance(task.part, BeamLine)):
        with suppress(CannotDesignError):
            for corner in frame_corners(task):
                column = tasks.get(corner.support.part)
                if corner.closes and not corner.overhangs and column and isinstance(column.part, ColumnStack):
                    top = column.part.lifts[-1].member
                    if not (top.bars or top.situations or any(m.bars.model_fields_set for m in task.part.members)):
                        yield corner
