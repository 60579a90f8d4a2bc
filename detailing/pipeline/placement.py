"""Placing the cages in the order of the site, each around those that are already there."""

from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np

from detailing.bars.boxes import grown, overlap, overlapping_pairs
from detailing.bars.sets import BarSet, Cage
from detailing.geometry import Frame
from detailing.members.interface import Stage
from detailing.members.kinds import kind_of
from detailing.phrases import Phrase
from detailing.pipeline.clashes.repick import Job, pick_again, second_pick
from detailing.pipeline.corners import with_corner_laps
from detailing.pipeline.designers import Declined, Verified
from detailing.pipeline.group_design import Sharing
from detailing.pipeline.parallel import Mapper, Progress
from detailing.pipeline.tasks import AnyTask
from detailing.units import Floats

_NEAR = 150.0


def place_cages(
    tasks: Sequence[AnyTask], axes: Frame, spread: Mapper, progress: Progress, verified: dict[Cage, Verified]
) -> dict[str, Cage | Declined]:
    """By part id, in the order of `tasks`. `verified` gains the verdicts that are reached on the way."""
    neighbours = _neighbours(tasks, axes)
    by_id = {task.part.id: task for task in tasks}
    outcomes: dict[str, Cage | Declined] = {}
    ducts = [tuple(duct.to_model(t.part.frame) for duct in kind_of(t.part).ducts(t)) for t in tasks]
    placed = dict(enumerate(ducts))
    sharing, waves = Sharing(spread, verified), _waves(tasks, neighbours)

    def obstacles(index: int) -> tuple[BarSet, ...]:
        return _obstacles(tasks[index], [placed[other] for other in neighbours[index]])

    def take(index: int, outcome: Cage | Declined) -> None:
        task = tasks[index]
        outcomes[task.part.id] = outcome
        if isinstance(outcome, Cage):
            outcomes[task.part.id] = cage = with_corner_laps(task, outcome, by_id, outcomes)
            placed[index] = ducts[index] + cage.to_model(task.part.frame).bars
        progress(Phrase("Placing bars"), len(outcomes), len(tasks))

    def again_for(index: int) -> Job | None:
        task = tasks[index]
        return second_pick(task, obstacles(index), by_id, outcomes, sharing.passed.get(task.part.id, ()))

    stages = [stage_of(task)[0] for task in tasks]
    beams = [wave for wave in waves if stages[wave[0]] == Stage.BEAMS]
    by_beams = {other for wave in beams for index in wave for other in neighbours[index]}
    supports = [[i for i in w if i in by_beams] for w in waves if stages[w[0]] in (Stage.COLUMNS, Stage.WALLS)]
    for wave in waves:
        for index, outcome in zip(wave, sharing.cages_for([(tasks[i], obstacles(i)) for i in wave]), strict=True):
            take(index, outcome)
        # All beams are there now, and the slabs can still make way.
        for again in (*supports, *reversed(beams)) if wave in beams[-1:] else ():
            jobs = {i: job for i in again if (job := again_for(i))}
            for index, better in zip(jobs, spread(pick_again, list(jobs.values())), strict=True):
                if better:
                    take(index, better)
                    for other in (i for i in neighbours[index] if stages[index] < stages[i] == Stage.BEAMS):
                        take(other, outcomes[tasks[other].part.id])  # its corner laps are with these new bars
    return {part: outcomes[part] for part in by_id}


def _neighbours(tasks: Sequence[AnyTask], axes: Frame) -> dict[int, list[int]]:
    boxes = np.array([_box_in(axes, task) for task in tasks]).reshape(-1, 6)
    neighbours: dict[int, list[int]] = {index: [] for index in range(len(tasks))}
    for i, j in zip(*(side.tolist() for side in overlapping_pairs(grown(boxes, _NEAR), boxes)), strict=True):
        if i != j:
            neighbours[i].append(j)
    return neighbours


def _box_in(axes: Frame, task: AnyTask) -> Floats:
    corners = np.stack(np.meshgrid(*task.part.extent.T), axis=-1).reshape(-1, 3)
    seen = axes.to_local(task.part.frame.to_model(corners))
    return np.concatenate([seen.min(axis=0), seen.max(axis=0)]).round(1)


def stage_of(task: AnyTask) -> tuple[Stage, int]:
    """A part gives way to those of earlier stages."""
    kind = kind_of(task.part)
    return kind.stage(task.part), task.layers.rank - kind.lead


def _waves(tasks: Sequence[AnyTask], neighbours: Mapping[int, list[int]]) -> list[list[int]]:
    """No two neighbours share a wave, so a wave's parts can be designed at the same time."""
    stages = [stage_of(task) for task in tasks]
    turns: dict[int, int] = {}
    waves: dict[tuple[int, int, int], list[int]] = {}
    for index, stage in enumerate(stages):
        taken = {turns[other] for other in neighbours[index] if other in turns and stages[other] == stage}
        turns[index] = next(turn for turn in count() if turn not in taken)
        waves.setdefault((*stage, turns[index]), []).append(index)
    return [waves[key] for key in sorted(waves)]


def _obstacles(task: AnyTask, cages: list[tuple[BarSet, ...]]) -> tuple[BarSet, ...]:
    sets = [bars for cage in cages for bars in cage]
    if not sets:
        return ()
    frame = task.part.frame
    window = grown(task.part.extent.reshape(1, 6), _NEAR)
    boxes = np.zeros((len(sets), 6))
    for rows, origin in (([b.points for b in sets], frame.origin), ([b.offsets for b in sets], 0.0)):
        firsts, stacked = np.cumsum([0, *map(len, rows[:-1])]), (np.concatenate(rows) - origin) @ frame.axes.T
        boxes += np.hstack([np.minimum.reduceat(stacked, firsts), np.maximum.reduceat(stacked, firsts)])
    return tuple(bars for bars, near in zip(sets, overlap(boxes.round(1), window), strict=True) if near)
