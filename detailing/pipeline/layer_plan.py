"""The layer plan of each floor: which beams have their bars outermost, and the room left for the slab's."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from detailing.members.task import Layers, Task
from detailing.phrases import Phrase
from detailing.pipeline.designers import top_layers_depths
from detailing.pipeline.knees import with_knees
from detailing.pipeline.parallel import Mapper, Progress
from detailing.structure.system import BeamLine, ColumnStack, Flange, Floor, Structure
from detailing.units import Mm

# A beam that stands this far above the slab has its top bars over the slab's.
_UPSTAND = 60.0
_LIGHT, _HEAVY = 0.08, 0.15  # M / (b · h² · f_cd)


def plan_layers(
    tasks: Mapping[str, Task[Any, Any]], structure: Structure, spread: Mapper, progress: Progress
) -> dict[str, Task[Any, Any]]:
    planned = dict(tasks)
    with_beams = [floor for floor in structure.floors if any(line.id in tasks for line in floor.beams)]
    slabs = [tasks[slab.id] for floor in with_beams for slab in floor.slabs if slab.id in tasks]
    depths: dict[str, Mapping[Mm, Mm]] = {}
    for slab, found in zip(slabs, spread(top_layers_depths, slabs), strict=True):
        depths[slab.part.id] = found
        progress(Phrase("Planning the layers"), len(depths), len(slabs))
    for floor in with_beams:
        lines, own = [line for line in floor.beams if line.id in tasks], depths.keys() & {s.id for s in floor.slabs}
        outer, light = _runs_along_x_outermost(floor, lines, tasks), _with_depth_to_spare(lines, tasks)
        for line in lines:
            flanges = [f for f in line.flanges if f.slab in own and _step_down(line, f) < _UPSTAND]
            below_slab = max((_reach(line, flange, depths[flange.slab]) for flange in flanges), default=0.0)
            room = max(0.0, round(below_slab - tasks[line.id].basis.cover, 1))
            rank = int(_along_x(line, floor) != outer) + 2 * (line.id in light)
            layers = Layers(room, rank, _is_braced(line, tasks))
            planned[line.id] = replace(tasks[line.id], layers=layers)
    return with_knees(planned, spread)


def _with_depth_to_spare(lines: list[BeamLine], tasks: Mapping[str, Task[Any, Any]]) -> set[str]:
    """In a floor with heavy beams, the light ones that carry none. They take the levels that are left."""
    ratios = {}
    for line in lines:
        task, outline = tasks[line.id], min((piece.outline for piece in line.pieces), key=lambda one: one.area)
        strength = outline.area * (outline.bounds[3] - outline.bounds[1]) * task.basis.concrete.f_cd
        ratios[line.id] = round(float(task.forces.moment.magnitude().max()) / strength, 3)
    carrying = {line.id for line in lines if any(c.carried and c.kind == "beam" for c in line.crossings)}
    return {key for key, ratio in ratios.items() if ratio < _LIGHT and max(ratios.values()) > _HEAVY} - carrying


def _is_braced(line: BeamLine, tasks: Mapping[str, Task[Any, Any]]) -> bool:
    carriers = [tasks[support.part].part for support in line.supports if support.part in tasks]
    lifts = [lift for part in carriers if isinstance(part, ColumnStack) for lift in part.lifts]
    return bool(lifts) and all(all(lift.braced) for lift in lifts)


def _reach(line: BeamLine, flange: Flange, depths: Mapping[Mm, Mm]) -> Mm:
    """How far the slab's top bars reach below the beam's top."""
    top = line.frame.origin[2] + flange.z[1]
    return _step_down(line, flange) + depths[min(depths, key=lambda level: abs(level - top))] if depths else 0.0


def _step_down(line: BeamLine, flange: Flange) -> Mm:
    """How far the slab's top lies below the beam's."""
    beside = [piece for piece in line.pieces if piece.x[0] < flange.x[1] and flange.x[0] < piece.x[1]]
    return float(min((piece.outline.bounds[3] for piece in beside), default=0.0) - flange.z[1])


def _along_x(line: BeamLine, floor: Floor) -> bool:
    return bool(abs(line.frame.axes[0] @ floor.frame.axes[0]) > 0.7)


def _runs_along_x_outermost(floor: Floor, lines: list[BeamLine], tasks: Mapping[str, Task[Any, Any]]) -> bool:
    """The direction that carries more beams wins; failing that, the one with the larger moment."""

    def weight(along_x: bool) -> tuple[int, float]:
        own = [line for line in lines if _along_x(line, floor) == along_x]
        carried = sum(crossing.carried and crossing.kind == "beam" for line in own for crossing in line.crossings)
        moment = max((tasks[line.id].forces.moment.magnitude().max() for line in own), default=0.0)
        return carried, float(f"{moment:.2g}")

    return weight(True) >= weight(False)
