"""The level bars of the meshes: straight, hooked in a thin wall, or closed round a short pier."""

from collections.abc import Iterator, Sequence
from itertools import compress
from math import ceil

import numpy as np

from detailing.bars.bending_limits import shortest_end_leg
from detailing.bars.sets import Role
from detailing.members.common.obstacles import dodged
from detailing.members.surface.parallel_bars import centred, chords
from detailing.members.wall.layout import Layout
from detailing.members.wall.pieces import Moved, WallBar, Z, along, as_hoop
from detailing.members.wall.run_ends import FREE, MESH_OF_OTHER, Run, RunEnds
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.laps import equal_pieces
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.ranges import hull, length, overlap, widened
from detailing.structure.system import Range
from detailing.units import Floats, Mm

_HOOPED = 900.0  # up to this length one closed bar takes the place of two bars and two U-bars
_SHORTEST = 150.0


def level_bars(layout: Layout, ties: Sequence[WallBar]) -> list[WallBar]:
    panel, mesh = layout.panel, layout.horizontal
    lap = mesh_bond(layout.basis, mesh.diameter, 1, 1000.0).lap.full
    lap += layout.vertical.spacing * bool(layout.wire_levels)  # wires end short of an edge
    bars: list[WallBar] = []
    choices: list[Moved] = []
    ends = RunEnds(layout, lap, ties)
    runs = list(_runs(layout, ties))
    in_nibs = _nib_hoops(layout, runs)
    for run in runs:
        if run in in_nibs:
            bars.append(in_nibs[run])
            continue
        hoop = None
        # Where the bars of a span lie at this level, they close and continue the run.
        crowded = [_crowded(run, end, mesh.diameter, ties) for end in (0, 1)]
        if not panel.central and length(run.x) <= _HOOPED and not any(crowded):
            hoop = _hoop(layout, run, run.x) if panel.is_square_at(run.x, (run.z, run.z + 1)) else None
        if layout.hooked:
            free = [not any(ends.at(run, end)[1]) for end in (0, 1)]
            choices += [Moved([[_hooked(layout, bar, run, free)], [bar]]) for bar in _straight(layout, run, lap)]
        else:
            bars += [hoop] if hoop else _straight(layout, run, lap)
        for end in (end for end in (0, 1) if not crowded[end]):
            own, onward = ends.at(run, end)
            own = [] if hoop else own
            if onward and not run.extra:
                choices.append(Moved([*onward, own], (0.0, 0.0, run.z)))
            else:
                bars += Moved([own], (0.0, 0.0, run.z))[0]
    return bars + layout.first_covered(choices)


def _hoop(layout: Layout, run: Run, x: Range) -> WallBar | None:
    bar = _of_mesh(layout, "hoops", "tie", run)._replace(at=(round(x[0], 1), 0, run.z))
    return as_hoop(bar, layout.basis, 0, rounded_down(length(x) + 0.2, 2), layout.horizontal_planes[1])


def _nib_hoops(layout: Layout, runs: Sequence[Run]) -> dict[Run, WallBar]:
    """The legs of U-bars would not be anchored in a nib, so one hoop holds it to the cross wall."""
    cover, hoops = layout.basis.cover, {}
    for run in runs:
        own = widened(run.x, cover)
        if (whole := layout.panel.with_cross_walls(own)) != own and not run.extra:
            x = hull([run.x, widened(whole, -cover - MESH_OF_OTHER)])
            if hoop := _hoop(layout, run, x):
                hoops[run] = hoop
    return dict(compress(hoops.items(), layout.covers(list(hoops.values())))) if hoops else {}


def _hooked(layout: Layout, bar: WallBar, run: Run, free: list[bool]) -> WallBar:
    """Bent up in the wall's plane, at those ends of the run that are `free` and that this piece reaches."""
    size, (start, y, z), r = bar.diameter, bar.at, bar.diameter / 2
    mandrel, tips = layout.basis.code.bars.mandrel(size), (start, start + bar.shape[-1][0])
    bent = [is_free and abs(tip - edge) < 2 * layout.step for is_free, tip, edge in zip(free, tips, run.x, strict=True)]
    if not any(bent):
        return bar
    first, last = (run.x[end] + (r, -r)[end] if bent[end] else tips[end] for end in (0, 1))
    rise, span = max(shortest_end_leg(size), mandrel / 2 + 6 * size) - r, round(last - first, 1)
    shape = (*[(0.0, 0.0, rise)] * bent[0], along(0, 0), along(0, span), *[(span, 0.0, rise)] * bent[1])
    return bar._replace(shape=shape, mandrel=mandrel, at=(round(first, 1), y, z))


def _crowded(run: Run, end: int, diameter: Mm, ties: Sequence[WallBar]) -> bool:
    near = (bar for bar in ties if abs(bar.at[2] - run.z) < 1.5 * diameter + bar.diameter / 2 - 1)
    return any(bar.at[0] - 1200 < run.x[end] < bar.at[0] + bar.shape[-1][0] + 1200 for bar in near)


def _runs(layout: Layout, ties: Sequence[WallBar]) -> Iterator[Run]:
    panel, mesh = layout.panel, layout.horizontal
    half = 1.5 * mesh.diameter
    margin = layout.basis.cover + half + FREE
    low, high = (
        panel.z[0] + rounded_up(margin, 5),
        panel.soffit - (margin if panel.soffit == panel.z[1] else half + FREE),
    )
    if high < low:
        return
    closer = bool(panel.posts) and mesh.spacing > panel.tie_spacing(layout.vertical.diameter)
    count = ceil(panel.height / mesh.spacing - 1e-3)
    pitch = panel.height / count
    # At their nominal spacing, unless the first and the last would then be pushed far inward.
    first = round((panel.height - (count - 1) * mesh.spacing) / 2, -1)
    if not closer and first > margin - mesh.spacing / 3:
        z = panel.z[0] + first + mesh.spacing * np.arange(count)
    else:
        z = panel.z[0] + pitch * (np.arange(count) + 0.5)
    extra = np.zeros(count, bool)
    if closer:
        z, extra = panel.z[0] + pitch * np.arange(2 * count) / 2 + pitch / 4, np.arange(2 * count) % 2 == 1
    z = z.clip(low, high)
    reach = max(pitch / (4 if closer else 2) - half - 2, 0)
    z = dodged(
        np.asarray(z, float), _blocked(layout, ties), half, np.minimum(z - low, reach), np.minimum(high - z, reach)
    )
    if layout.wire_levels:
        z, extra = np.array(layout.wire_levels), np.zeros(len(layout.wire_levels), bool)
    for level, more, stretches in zip(
        z.tolist(), extra, chords(layout.room, 0, z[:, None] + [-half - FREE, half + FREE]), strict=True
    ):
        for x in stretches:
            if not more:
                yield Run(level, x, mesh.spacing)
                continue
            for post in panel.posts:
                inside = max(x[0], post[0] + layout.basis.cover), min(x[1], post[1] - layout.basis.cover)
                if overlap(x, post) > _SHORTEST:
                    yield Run(level, inside, mesh.spacing, extra=True)


def _blocked(layout: Layout, ties: Sequence[WallBar]) -> Floats:
    """Levels at which other bars cross the wall or the joints at its ends."""
    panel = layout.panel
    ends = [x for junction in panel.task.part.junctions if junction.monolithic for x in junction.x]
    reach = min([panel.x[0], *ends]), max([panel.x[1], *ends])
    y = panel.t / 2 - layout.basis.cover
    found = layout.obstacles.blocked((reach[0], -y, panel.z[0]), (reach[1], y, panel.soffit), 2, longest=10)
    own = [(bar.at[2] - bar.diameter / 2, bar.at[2] + bar.diameter / 2) for bar in ties]
    return np.concatenate([found, np.reshape(own, (-1, 2))])


def _straight(layout: Layout, run: Run, lap: Mm) -> Iterator[WallBar]:
    size, step = layout.horizontal.diameter, layout.step
    if length(run.x) < _SHORTEST:
        return
    start, end = centred(run.x, step if length(run.x) < 1000 else 2 * step)
    # It starts a round distance from the edge.
    odd = (start - run.x[0] + layout.basis.cover) % 10
    odd *= odd <= start - run.x[0]
    longest = layout.basis.options.bars.stock_length_mm - layout.hooked * 30 * size
    pieces = equal_pieces((start - odd, end - odd), longest, lap, step)
    for face, y in enumerate(layout.horizontal_planes):
        name = "horizontal" if layout.panel.central else f"{('near', 'far')[face]} horizontal"
        for k, piece in enumerate(pieces):
            shape, at = (along(0, 0), along(0, length(piece))), (round(piece[0], 1), y, run.z + k % 2 * size)
            yield _of_mesh(layout, name, "horizontal", run)._replace(shape=shape, at=at)


def _of_mesh(layout: Layout, name: str, role: Role, run: Run) -> WallBar:
    size, given = layout.horizontal.diameter, layout.fixed.horizontal
    return WallBar(name, role, size, (), spacing=run.spacing, given=given, ways=(Z,), room=(FREE, FREE))
