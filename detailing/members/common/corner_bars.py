"""Thin assembly bars for the corners of hoops that no other bar holds, in beams, girders and walls alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, product
from math import ceil
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from detailing.bars.boxes import overlap
from detailing.bars.cages import CORNER_REACH, Sections
from detailing.bars.clashes import TOLERANCE, clashes_among
from detailing.bars.cloud import Cloud, Steel
from detailing.bars.cover import Bodies
from detailing.bars.sets import MAIN, BarSet, Cage, Role
from detailing.members.common.cages import hoop_axes
from detailing.members.task import Basis, Task
from detailing.reinforcement.laps import assembly_pieces
from detailing.structure.system import BeamLine, ColumnStack, Range
from detailing.units import Floats, Ints, Mm

# Along, across and up, between like corners of two hoops that one bar passes. Under a pitched top they rise in steps.
_SAME_CORNER = np.array([600.0, 20.0, 35.0])
_IN_FLANGE = 8.0
_PAST_HOOP = 30.0  # so that the last hoop can still be pushed
_SHORTEST = 300.0
# From a bar's seat, across and up; or else round the bend, against the hoop's other leg.
_STEPS = (*product((0, 3, 6, 10, 15, 22), repeat=2), *product((-5, -10, -15), (3, 10, 17, 24, 31)))
_INWARD = np.array(sorted(_STEPS, key=lambda step: abs(step[0]) + 1.1 * step[1]), float)


def with_corner_bars(task: Task[Any, Any], cage: Cage, obstacles: Sequence[BarSet]) -> Cage:
    """The web comes first, since its bars may hold a flange's ties too. A column's pattern leaves no corner empty."""
    turns = (False, True) if any(bars.role == "flange" for bars in cage.bars) else (False,)
    for axis, flange in product(() if isinstance(task.part, ColumnStack) else hoop_axes(task.part), turns):
        sets, firm = dict[object, BarSet](), [bars for bars in obstacles if bars.stays_across(np.eye(3)[axis])]
        for bars in _corner_bars(task, cage, firm, Sections(cage, axis), flange):
            start = bars.points[0] * (np.arange(3) != axis)
            key = bars.host, (bars.points - start).round().tobytes()
            if like := sets.get(key):
                bars = replace(like, offsets=np.vstack([like.offsets, bars.points[0] - like.points[0]]))
            sets[key] = bars
        named = (replace(b, name=f"corner bars {len(cage.bars) + n}") for n, b in enumerate(sets.values()))
        cage = replace(cage, bars=(*cage.bars, *named))
    return cage


def _corner_bars(
    task: Task[Any, Any], cage: Cage, firm: Sequence[Steel], cuts: Sections, flange: bool
) -> Iterator[BarSet]:
    basis, part = task.basis, task.part
    thin = next((d for d in basis.diameters if d >= _IN_FLANGE), basis.diameters[-1])
    # No thicker than the main bars, so that a second layer keeps its clear spacing.
    main = [max(bars.diameter, thin) for bars in cage.bars if bars.role in MAIN]
    size = float(thin if flange else min([basis.options.beams.assembly_diameter_mm, *main]))
    hoops = [h for h in cuts.hoops if (h.bars.role == "flange") == flange]
    if not (empty := np.concatenate([np.zeros(0), *(cuts.corner_gaps(h).ravel() for h in hoops)]) > CORNER_REACH).any():
        return
    places, ways = (np.concatenate(column) for column in zip(*(h.seats(size) for h in hoops), strict=True))
    hosts = np.repeat([h.bars.host for h in hoops], [h.bars.count * len(h.corners) for h in hoops])
    joints = [support.x for support in part.supports if support.monolithic] if isinstance(part, BeamLine) else []
    apart = np.column_stack([np.searchsorted(np.sort(np.ravel(joints)), places[:, 0]), np.sign(ways[:, 1])])
    tree = KDTree(np.hstack([places / _SAME_CORNER, 2 * apart]))
    links = tree.query_pairs(1, np.inf, output_type="ndarray").T
    _, chains = connected_components(coo_array((np.ones(links.shape[1]), links), (len(places),) * 2), directed=False)
    tips = np.concatenate([(bars.points + bars.offsets[[0, -1], None]) @ cuts.axes[0] for bars in cage.bars], axis=None)
    for rows in (np.flatnonzero(empty & (chains == chain)) for chain in np.unique(chains[empty])):
        seats, inward = places[rows[np.argsort(places[rows, 0], kind="stable")]], np.sign(ways[rows].sum(axis=0))
        first, last = seats[[0, -1], 0]
        low = max([tips.min(), *(_short_of(task, end, seats[0], 1) for _, end in joints if end <= first)])
        high = min([tips.max(), *(_short_of(task, start, seats[-1], -1) for start, _ in joints if start >= last)])
        for piece, x in enumerate(_pieces(basis, size, (first, last), (low, high))):
            points = _line(seats, inward, x) + np.array([0, inward[0] * size * (piece % 2), 0])
            steps = np.pad(_INWARD * inward, ((0, 0), (1, 0))) @ cuts.axes
            mandrel = basis.code.bars.mandrel(size, "bend") * (len(points) > 2)
            role: Role = "flange" if flange else "side"
            bars = BarSet(str(hosts[rows[0]]), "", role, size, points @ cuts.axes, mandrel, steps, basis.steel.name)
            if (bars := bars if flange else _spaced(basis, bars, cage)).count:
                yield _clearest(bars, [*cage.bars, *cage.tendons, *firm])


def _short_of(task: Task[Any, Any], face: Mm, seat: Floats, onward: int) -> Mm:
    """Where a bar ends at a joint. Beside a narrower column it needs its cover, and so does the last hoop."""
    cast = not task.concrete or Bodies(task.concrete).holds(np.array([(face - 5 * onward, *seat[1:])]))[0]
    return face if cast else face + onward * task.basis.cover


def _spaced(basis: Basis, trials: BarSet, cage: Cage) -> BarSet:
    """The places that keep the clear spacing. With none the corner stays empty, where a crowded layer would fail."""
    main, met = [bars for bars in cage.bars if bars.role in MAIN], np.zeros(trials.count, np.intp)
    gaps = [basis.code.bars.clear_spacing(max(trials.diameter, b.diameter), basis.concrete.aggregate) for b in main]
    for gap in set(gaps):
        wide = replace(trials, diameter=trials.diameter + 2 * gap)
        met += bars_met(wide, [bars for bars, own in zip(main, gaps, strict=True) if own == gap])
    return replace(trials, offsets=trials.offsets[met == 0])


def _pieces(basis: Basis, size: Mm, hoops: Range, room: Range) -> list[Range]:
    step = basis.options.bars.length_step_mm
    length = min(step * ceil(max(hoops[1] - hoops[0] + 2 * _PAST_HOOP, _SHORTEST) / step), room[1] - room[0])
    start = float(np.clip((sum(hoops) - length) / 2, room[0], room[1] - length))
    return assembly_pieces(basis, size, (start, start + length))


def _line(seats: Floats, inward: Floats, x: Range) -> Floats:
    """Inside the thickest of the hoops, and following them under a pitched top."""
    y, z = np.where(inward > 0, seats[:, 1:].max(axis=0), seats[:, 1:].min(axis=0))
    if np.ptp(seats[:, 2]) <= _SAME_CORNER[2]:
        return np.array([(at, y, z) for at in x])
    kinks = shapely.get_coordinates(shapely.simplify(shapely.linestrings(seats[:, ::2]), _SAME_CORNER[2]))
    stops = [x[0], *(at for at in kinks[1:-1, 0] if x[0] + _SHORTEST < at < x[1] - _SHORTEST), x[1]]
    levels = np.interp(stops, kinks[:, 0], kinks[:, 1])
    passed = seats[(seats[:, 0] >= x[0]) & (seats[:, 0] <= x[1])]
    sunk = (inward[1] * (passed[:, 2] - np.interp(passed[:, 0], stops, levels))).max(initial=0)
    return np.column_stack([stops, np.full(len(stops), y), levels + inward[1] * sunk])


def _clearest(trials: BarSet, others: Sequence[Steel]) -> BarSet:
    """One bar, at the first of its offsets at which it meets the fewest others."""
    best = bars_met(trials, others).argmin() if bars_met(replace(trials, offsets=trials.offsets[:1]), others)[0] else 0
    return replace(trials, points=trials.points + trials.offsets[best], offsets=np.zeros((1, 3)))


def bars_met(trials: BarSet, others: Sequence[Steel]) -> Ints:
    """How many bars it meets at each of its offsets."""
    sets = [item for item in others if isinstance(item, BarSet)]
    near = overlap(np.reshape([bars.bounds() for bars in sets], (-1, 6)), trials.bounds().reshape(1, 6))
    nearby: list[Steel] = [*compress(sets, near), *(item for item in others if not isinstance(item, BarSet))]
    if not nearby:
        return np.zeros(trials.count, np.intp)
    cloud = Cloud([trials, *nearby], TOLERANCE / 2)
    pairs = cloud.pairs_of(np.arange(trials.count))
    clashes = clashes_among(cloud, pairs[np.maximum(pairs.bar, pairs.other_bar) >= trials.count])
    return np.bincount(np.array([clash.bars[0] for clash in clashes], int), minlength=trials.count)
