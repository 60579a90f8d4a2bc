"""The bars of a span's haunches: stirrups that follow the face, and bars along it that cross at re-entrant kinks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import hypot

import numpy as np

from detailing.bars.sets import BarSet, Role
from detailing.members.beam.demands.envelope import Demands
from detailing.members.beam.demands.haunches import SHORTEST, Haunch, LevelStretch
from detailing.members.beam.demands.profile import BOTTOM, TOP, inward
from detailing.members.beam.demands.solid import is_solid
from detailing.members.beam.demands.spans import span_at
from detailing.members.beam.layout.chords import member_at
from detailing.members.beam.layout.haunch_steel import CLEAR, level_steel
from detailing.members.beam.layout.site import Site
from detailing.members.common.corner_bars import bars_met
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.laps import assembly_pieces
from detailing.structure.system import Range
from detailing.units import Floats, Mm

_NAME = "haunch"
_INSETS = np.arange(0, 44, 2.0)
_PAST_AXIS = 150.0


def level_bars(site: Site, embedded: bool = False) -> Iterator[BarSet]:
    """They go on into the supports only if `embedded`, since their lanes there are found last."""
    demands, basis = site.demands, site.demands.basis
    for number, stretch in enumerate(demands.haunches.levels if demands.haunches else ()):
        (count, size), haunch = level_steel(demands, number), stretch.haunch
        z = float(haunch.level(np.array(stretch.depth - _seat(site, haunch) - size / 2)))
        ends = [_level_end(site, stretch, end, z, size) if embedded else stretch.x[end] for end in (0, 1)]
        lanes = np.linspace(*_corner_lanes(site, haunch, size)[0], count).round(1)
        role: Role = "bottom" if haunch.face == BOTTOM else "top"
        for piece, x in enumerate(assembly_pieces(basis, size, (ends[0], ends[1]))):
            points = np.array([(at, 0, z + inward(haunch.face) * size * (piece % 2)) for at in x])
            yield _set(demands, f"{_NAME} {number + 1}.{piece + 1}", role, size, points, lanes)


def with_haunch_bars(site: Site, sets: Sequence[BarSet], obstacles: Sequence[BarSet]) -> tuple[BarSet, ...]:
    if not (haunches := site.demands.haunches):
        return tuple(sets)
    placed = [one for bars in sets if not bars.name.startswith(_NAME) for one in _following(site, bars)]
    choices: list[Sequence[BarSet]] = [(bars,) for bars in level_bars(site, embedded=True)]
    for number, haunch in enumerate(haunches.all, 1):
        # Where the core's bars leave them no lane, they end under those. They are not counted on.
        choices += zip(*(_sloping_bars(site, haunch, number, crossing) for crossing in (True, False)), strict=True)
    for choice in choices:
        others = [*placed, *(other for other in obstacles if not other.freedom)]
        placed.append(min((_in_free_lanes(bars, others) for bars in choice), key=lambda found: found[0])[1])
    return tuple(placed)


def _set(demands: Demands, name: str, role: Role, size: Mm, points: Floats, lanes: Floats) -> BarSet:
    host, basis = member_at(demands, float(points[:, 0].mean())).id, demands.basis
    mandrel = basis.code.bars.mandrel(size, "bend") * (len(points) > 2)
    return BarSet(host, name, role, size, points, mandrel, np.outer(lanes, (0, 1, 0)), basis.steel.name, layer=1)


def _sunk(site: Site, haunch: Haunch) -> Mm:
    """How much further in a cage lies at this face than at the core's, to leave a slab its top layers."""
    task, own = site.demands.task, site.bindings[haunch.span.index].covers[TOP]
    return max(task.basis.cover + task.layers.under_slab - own, 0) * (haunch.face == TOP)


def _seat(site: Site, haunch: Haunch) -> Mm:
    """From the face to the inside of the stirrups."""
    return site.bindings[haunch.span.index].covers[haunch.face] + site.stirrup + _sunk(site, haunch)


def _corner_lanes(site: Site, haunch: Haunch, size: Mm) -> list[Range]:
    """Of each hoop, the outer one first."""
    hoops = [hoop for hoop in site.hoops(haunch.span) if hoop.kind != "flange"]
    edges = [(hoop.corners[:, 0], max(hoop.mandrel, size) / 2 + hoop.diameter / 2) for hoop in hoops]
    return [(float(y.min() + clear), float(y.max() - clear)) for y, clear in edges]


def _level_end(site: Site, stretch: LevelStretch, end: int, z: Mm, size: Mm) -> Mm:
    haunch, at, way, cover = stretch.haunch, stretch.x[end], 2 * end - 1, site.demands.basis.cover
    if haunch.at(np.array(at + way * 2.0)) > stretch.depth - cover and abs(at - haunch.span.x[end]) > 1:
        return at - way * (site.stirrup + 5)  # from the kink on, the stirrups are shorter
    start = np.array([at - way * SHORTEST / 2, z])
    return float(_run_on(site, haunch, start, np.array([way, 0.0]), size)[0])


def _run_on(site: Site, haunch: Haunch, start: Floats, way: Floats, size: Mm, more: Mm = SHORTEST / 2) -> Floats:
    """The tip of a bar that goes on from `start` for `more` and an anchorage, or as far as it keeps its cover."""
    demands, span, end = site.demands, haunch.span, int(way[0] > 0)
    basis, support = demands.basis, span.supports[end]
    steps = np.arange(0, more + bond_of(basis, size).straight.full + 10, 10)
    points, clear = start + steps[:, None] * way, basis.cover + size / 2
    # Past the middle of a support lie the bars from the next span, or the legs of the top bars.
    inner = support is not None and 0 <= span.index + 2 * end - 1 < len(demands.spans)
    limit = demands.task.part.reach[end]
    if support and (inner or support.monolithic):
        limit = span.axes[end] + np.sign(way[0]) * (_PAST_AXIS if inner else size)
    core = span.profile.shape
    fits = way[0] * (limit - points[:, 0]) >= 0
    fits &= inward(haunch.face) * (points[:, 1] - core.properties.z) < core.height / 2 - clear - 3 * CLEAR / 2
    right, left = _corner_lanes(site, haunch, size)[0]
    ahead, aside = way * basis.cover, np.array([-way[1], way[0]]) * (clear - 1)
    probes = [(dx, y, dz) for dx, dz in (ahead, aside, -aside) for y in (right - clear + 1, left + clear - 1)]
    at = np.insert(points, 1, 0, axis=1)[:, None] + probes
    if demands.task.concrete:
        fits &= is_solid(demands.task.concrete, at).all(axis=1)
    else:
        fits &= haunch.at(points[:, 0] + ahead[0]) + inward(haunch.face) * (points[:, 1] - haunch.level(0 * steps)) > 0
    return np.asarray(points[max(int(np.append(fits, False).argmin()) - 1, 0)])


def _sloping_bars(site: Site, haunch: Haunch, number: int, crossing: bool) -> Iterator[BarSet]:
    """At an outer kink they bend and lap on. At a re-entrant one their pull would burst the cover, so they go on."""
    demands, basis = site.demands, site.demands.basis
    size, sign, seat = float(basis.options.beams.assembly_diameter_mm), inward(haunch.face), _seat(site, haunch)

    def line(slope: float, x: Mm) -> float:
        """The z of a bar along a face of this slope through the haunch's own at x."""
        inside = (seat + size / 2) * hypot(1, slope) + _rounding(slope, site.stirrup)
        return float(haunch.level(haunch.at(np.array(x)) - inside))

    for piece, (x, depths) in enumerate(haunch.stretches(), 1):
        slope, within = (depths[1] - depths[0]) / (x[1] - x[0]), np.clip(x, *haunch.span.x)
        if abs(depths[1] - depths[0]) <= 1 or abs(slope) > 1.5:
            continue
        middle, half = np.array([within.mean(), line(slope, within.mean())]), np.ptp(within) / 2 * hypot(1, slope)
        sides: list[list[Floats]] = []
        for end, way in enumerate((-1, 1)):
            along, beyond = way * np.array([1, -sign * slope]) / hypot(1, slope), x[end] + way * np.array([2.0, 22.0])
            onward = float(np.diff(haunch.at(beyond))[0]) / (20 * way)
            goes_on = haunch.at(beyond).min() > 0 and abs(haunch.at(beyond)[0] - depths[end]) < 5
            if goes_on and way * (slope - onward) > 0.02 and within[end] == x[end] != haunch.span.x[end]:
                # It lies inside the bars that it laps with.
                inner = sign * max([size, *(bars.diameter for bars in level_bars(site))]) * (abs(onward) < 1e-3)
                gap = line(onward, x[end]) + inner - (middle[1] - sign * slope * (x[end] - middle[0]))
                corner = middle + along * (x[end] - middle[0] + gap / (sign * (onward - slope))) / along[0]
                tip = _run_on(site, haunch, corner, way * np.array([1, -sign * onward]) / hypot(1, onward), size, 0)
                sides.append([corner, tip] if np.hypot(*(tip - corner)) > 12 * size else [corner])
            else:
                tip = _run_on(site, haunch, middle, along, size, half)
                beyond_bars = sign * (tip[1] - haunch.span.profile.level(haunch.face)) - seat + size
                sides.append([tip if crossing or beyond_bars < 0 else tip - along * beyond_bars / abs(along[1])])
        points = np.insert(np.array([*sides[0][::-1], *sides[1]]).round(1), 1, 0, axis=1)
        for hoop, lanes in enumerate(dict.fromkeys(_corner_lanes(site, haunch, size)), 1):
            yield _set(demands, f"{_NAME} {number} slope {piece}.{hoop}", "edge", size, points, np.array(lanes))


def _rounding(slope: float, stirrup: Mm) -> Mm:
    """How much shorter than the face a stirrup may be on a slope, for its own thickness and a round length."""
    return (abs(slope) * stirrup + 5) * (abs(slope) > 1e-3)


def _following(site: Site, bars: BarSet) -> Iterator[BarSet]:
    """A set of hoops, parted into those of one depth."""
    demands = site.demands
    assert demands.haunches
    if bars.role not in ("stirrup", "hanger"):
        yield bars
        return
    x, cover = bars.points[0, 0] + bars.offsets[:, 0], demands.basis.cover
    added, spans = np.zeros((2, len(x))), [span_at(demands.spans, at) for at in x.tolist()]
    for haunch in demands.haunches.all:
        slope = (haunch.at(x + 1) - haunch.at(x - 1)) / 2
        depth = haunch.at(x) - cover * (np.hypot(1, slope) - 1) - np.abs(slope) * bars.diameter / 2
        # Beside a step it needs its cover too.
        beside = np.minimum(*(haunch.at(x + way * (cover + bars.diameter)) for way in (-1, 1)))
        depth = np.where(beside < depth - 2 * (cover + bars.diameter), beside, depth) - _sunk(site, haunch)
        depth = np.where(np.abs(slope) > 1e-3, depth // 5 * 5, np.floor(depth + 0.1))
        added[haunch.face] += depth.clip(0) * [span is haunch.span for span in spans]
    if not added.any():
        yield bars
        return
    lowest = bars.points[:, 2] < bars.points[:, 2].min() + 1
    for number, (depths, run) in enumerate(groupby(range(len(x)), lambda row: tuple(added[:, row])), 1):
        rows = list(run)
        points = bars.points + np.outer(np.where(lowest, -depths[BOTTOM], depths[TOP]), (0, 0, 1))
        yield replace(
            bars,
            name=f"{bars.name}.{number}",
            points=points + bars.offsets[rows[0]],
            offsets=bars.offsets[rows] - bars.offsets[rows[0]],
            freedom=tuple(
                replace(way, back=_room(way.back, rows, depths), forward=_room(way.forward, rows, depths))
                for way in bars.freedom
            ),
        )


def _room(room: Mm | Floats, rows: list[int], depths: tuple[Mm, ...]) -> Floats:
    """A hoop on a slope would leave its bars or its cover, and so would the last before a step."""
    own = np.array(room[rows] if isinstance(room, np.ndarray) else [room] * len(rows), float)
    own[[0, -1]] = np.minimum(own[[0, -1]], 3 if any(depths) else np.inf)
    return own


def _in_free_lanes(bars: BarSet, others: Sequence[BarSet]) -> tuple[int, BarSet]:
    """Drawn together as little as lets them pass the core's and the supports' bars; with how many they meet."""
    lanes = bars.offsets[:, 1]
    inner = (lanes.mean() - lanes) / max(np.ptp(lanes) / 2, 1.0)
    insets = _INSETS[max(np.ptp(lanes) - (bars.count - 1) * (bars.diameter + CLEAR / 2), 0) / 2 >= _INSETS]
    trials = np.outer((lanes + insets[:, None] * inner).round(1), (0, 1, 0))
    met = bars_met(replace(bars, offsets=trials), others).reshape(len(insets), -1).sum(axis=1)
    return int(met.min()), replace(bars, offsets=trials.reshape(len(insets), -1, 3)[met.argmin()])
