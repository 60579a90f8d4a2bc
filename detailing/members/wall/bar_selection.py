"""Choosing a wall's bars: the upright ones first, then the ties of its spans, then the horizontal mesh."""

from dataclasses import replace

import numpy as np

from detailing.bars.sets import BarSet, Cage
from detailing.members.common.batter import leaning
from detailing.members.common.obstacles import Obstacles
from detailing.members.surface.meshes import Mesh
from detailing.members.wall.bearings import splitting_checks
from detailing.members.wall.concrete import WallTask
from detailing.members.wall.deep_beam_bars import stronger, ties_of
from detailing.members.wall.horizontals import level_bars
from detailing.members.wall.in_plane import InPlane, forces_in
from detailing.members.wall.mats import with_mats
from detailing.members.wall.mesh_search import Attempt, MeshSearch
from detailing.members.wall.options import AIM
from detailing.members.wall.pieces import WallBar
from detailing.members.wall.piers import horizontal_checks
from detailing.members.wall.provided_steel import WallSteel

_LEVEL_ROUNDS, _WEB_ROUNDS = 3, 4
_UNANCHORED = 1.5  # a central mesh that falls so far short lacks anchorage, not steel
_NEAR = 700.0


def design(task: WallTask, obstacles: tuple[BarSet, ...] = ()) -> Cage:
    plane = forces_in(task)
    panel = plane.panel
    low, high = (panel.x[0], -panel.t / 2, panel.z[0]), (panel.x[1], panel.t / 2, panel.z[1])
    near = Obstacles.of(obstacles, np.add((low, high), ((-_NEAR, -_NEAR, -3000), (_NEAR, _NEAR, 50))), sharp=True)
    need, tried = plane.level_steel(), list[tuple[float, Cage]]()
    for _ in range(_LEVEL_ROUNDS):
        search = MeshSearch(plane, near, need)
        best, uprights, ties = _with_webs(search, search.lightened(search.strengthened()))
        used, mesh, level = _level_sets(plane, best, ties)
        tried.append((max(used, 1.0), Cage(tuple(leaning(task.part, (*uprights, *level))))))
        if used <= 1 or best.layout.fixed.horizontal or mesh.area * panel.faces < need:
            break
        need = mesh.area * panel.faces * min(1.03 * used, 3)
    if task.basis.options.walls.mats and (
        welded := with_mats(best.layout, lambda layout, sets: ties_of(layout, search.beams, sets)[0], obstacles)
    ):
        return welded
    least = min(used for used, _ in tried)
    return next(cage for used, cage in tried if used <= (1.1 * least if least > 1 else 1))


def _with_webs(search: MeshSearch, best: Attempt) -> tuple[Attempt, list[BarSet], list[WallBar]]:
    """With the upright bars and the ties. The stirrups were guessed before the ties gave the lever arm."""
    plane = search.plane
    for turn in range(_WEB_ROUNDS):
        layout, uprights = best.layout, best.all_uprights()
        ties, used = ties_of(layout, search.beams, uprights)
        placed = WallSteel(plane.actions, uprights)
        used += [max(check.utilisation for check in plane.web_checks(web, placed)) for web in plane.webs]
        if max(used, default=0) <= AIM or turn == _WEB_ROUNDS - 1:
            break
        webs = [(x, stronger(layout, x, web, one)) for (x, web), one in zip(layout.stirrups, used, strict=True)]
        if webs == layout.stirrups:
            break
        best = search.placed(replace(layout, stirrups=webs))
    return best, uprights, ties


def _level_sets(plane: InPlane, attempt: Attempt, ties: list[WallBar]) -> tuple[float, Mesh, list[BarSet]]:
    """The horizontal mesh closes up until the bars will do, as far as they are anchored and openings leave them."""
    layout, piers = attempt.layout, attempt.piers
    mesh, tried = layout.horizontal, []
    spacings = () if layout.fixed.horizontal else layout.basis.options.walls.spacings
    while True:
        sets = layout.gathered([*level_bars(replace(layout, horizontal=mesh), ties), *ties])
        placed = WallSteel(piers.actions, sets)
        checks = *horizontal_checks(piers, placed), *splitting_checks(layout.panel, placed), *plane.level_checks(placed)
        used = max(1.0, *(check.utilisation / (1 + 1e-9 if check.limit else AIM) for check in checks))
        tried.append((used, mesh, sets))
        closer = [one for one in spacings if one < mesh.spacing]
        if layout.panel.central and not layout.hooked and used > (_UNANCHORED if closer else 1):
            layout = replace(layout, hooked=True)
        elif used > 1 and closer:
            enough = (one for one in closer if one <= 1.05 * mesh.spacing / used)
            mesh = Mesh(mesh.diameter, max(enough, default=min(closer)))
        else:
            return min(tried, key=lambda one: round(one[0], 2) + (one[0] > 1))
