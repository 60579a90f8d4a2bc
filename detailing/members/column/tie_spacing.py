"""The levels of the ties: closer at ends and laps, and in joints between the layers of the beams and slabs."""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, inf

import numpy as np
import shapely
from shapely import Polygon

from detailing.bars.sets import BarSet, Freedom
from detailing.members.column.cells import sides
from detailing.members.column.joint_shear import HOOP_GAP, JointPanel
from detailing.members.column.joints import Head
from detailing.members.column.laps import END_DISTANCE, Lap
from detailing.members.column.shear import tie_legs
from detailing.members.column.starters import starter_ties
from detailing.members.column.tie_shapes import Tie
from detailing.members.column.trial import Trial
from detailing.reinforcement.rounding import rounded_down, site_spacing
from detailing.structure.system import Range
from detailing.units import Floats, Mm

_TOUCHING = 35.0  # two layers of ties that would lie nearer are one
_CRANK = 12  # bar diameters under a lap
_SHIFTS = np.array(sorted(range(-35, 36, 5), key=abs), dtype=float)
_UP = np.array([0.0, 0.0, 1.0])


def crossing_levels(obstacles: Sequence[BarSet], outlines: Sequence[Polygon]) -> Floats:
    """(n, 2): the bottom and top of each level bar that was placed earlier and may cross the column."""
    plan = shapely.total_bounds(outlines)
    found = set()
    for bars in obstacles:
        low, high = bars.bounds()
        if (low[:2] < plan[2:]).all() and (high[:2] > plan[:2]).all():
            z = bars.points[:, 2]
            levels = z[:-1][np.abs(np.diff(z)) < 1][:, None] + np.unique(bars.offsets[:, 2].round())
            found |= {(level - bars.diameter / 2, level + bars.diameter / 2) for level in levels.ravel().tolist()}
    return np.array(sorted(found)).reshape(-1, 2)


def _aside(levels: Floats, taken: Floats, clear: Mm) -> Floats:
    """Each level, or the nearest one at which no earlier bar crosses."""
    if not len(taken):
        return levels
    options = levels[:, None] + _SHIFTS
    free = ((options[..., None] < taken[:, 0] - clear) | (options[..., None] > taken[:, 1] + clear)).all(-1)
    return np.asarray(levels + _SHIFTS[free.argmax(1)])


def tie_sets(chosen: Trial, laps: Sequence[Lap], continues: bool, taken: Floats) -> list[BarSet]:
    run, pattern, joint = chosen.run, chosen.pattern, chosen.joint
    assert joint is not None
    rules = run.basis.code.columns
    limit = rules.tie_spacing(pattern.diameters[pattern.carries].min(), sides(run.shape)[0]).value
    close = min(chosen.spacing, site_spacing(rules.close_tie_factor * limit))
    # Hooks that point into the core would meet its ducts.
    shaft_ties = pattern.plain_ties if run.lifts[0].member.ducts else pattern.ties
    stack = np.ptp(_layers(pattern.ties)) / 2 * pattern.spec.wire.diameter + pattern.spec.wire.diameter
    half = stack - pattern.spec.wire.diameter / 2 * (len(pattern.ties) == 1)
    code, lapped = run.basis.code, []
    for lap in laps:
        spacing = max(site_spacing(min(lap.tie_spacing(pattern.spec.wire.diameter, code), close)), stack + HOOP_GAP)
        lapped.append((lap.start - lap.overhang(code), lap.end + lap.overhang(code), min(spacing, close)))
    cranks = [(lap.start - _CRANK * lap.diameter, lap.start) for lap in laps if lap.end != run.head.floor]
    sets = []
    for k, (lift, head) in enumerate(zip(run.lifts, run.heads, strict=True)):
        name, host, last = f"lift {run.first + k + 1}", lift.member.id, head is run.head
        low, high = lift.z[0] + END_DISTANCE, head.soffit - END_DISTANCE
        if k == 0 and not (run.lapped or any(chosen.starters)):
            low = max(low, run.bottom + head.cover + stack)
        if last and not continues:
            high = min(high, head.ceiling - stack)
        low, end_zone = round(low, 1), ceil((sides(run.shape)[1] - END_DISTANCE) / close - 1e-6) * close
        tight, near = [(low, low + end_zone), (high - end_zone, high), *cranks], [lap.end + 25 for lap in laps]
        zones = _zones(low, high, lapped, tight, chosen.spacing, close, near)
        for number, (levels, spacing) in enumerate(zones, 1):
            sets += _sets(
                chosen, shaft_ties, host, f"{name} ties {number}", _aside(levels, taken, half), spacing, (low, high)
            )
        top = head.floor + END_DISTANCE if continues or not last else None
        # Hooks into the core would stand where the bars of beams turn down.
        ties = pattern.plain_ties if head.floor > head.soffit or (last and joint.plain) else shaft_ties
        bounds = (high + 2 * stack, head.floor - stack if top else head.ceiling - stack)
        free = _free_in_joint(head, joint.bands if last else [], bool(top), stack)
        # In the cover of the floor, no layer crosses the column.
        in_cover = [head.soffit + stack, head.floor - stack][: 1 + bool(top)]
        levels = _in_joint(free, in_cover, high, top, limit, stack)
        if panels := [panel for panel in run.panels[k] if panel.needs_hoops]:
            thickness = (np.ptp(_layers(ties)) + 1) * pattern.spec.wire.diameter
            levels = _for_shear(levels, free, panels, tie_legs(run.shape, ties), thickness)
        sets += _sets(chosen, ties, host, f"{name} joint ties", _aside(levels, taken, half), None, bounds, play=60)
    if run.foot and any(chosen.starters):
        hoops, heights = starter_ties(pattern, chosen.starters, run.foot)
        bounds = (min(heights, default=0) - 10, max(heights, default=0) + 10)
        sets += _sets(chosen, hoops, run.lifts[0].member.id, "starter ties", np.array(heights), None, bounds)
    return sets


def _zones(
    low: Mm, high: Mm, laps: list[tuple[Mm, Mm, Mm]], tight: list[Range], usual: Mm, close: Mm, near: list[Mm]
) -> list[tuple[Floats, Mm]]:
    """Levels from `low` to `high`, by zone, set out upward at the exact spacings. An odd gap lies between two zones.

    `laps` have their own spacing and a tie at each end, and the `tight` ranges have the `close` one.
    A tie that falls on one of the `near` levels serves as that at a lap's end.
    """
    if high - low < END_DISTANCE:
        return [(np.array([(low + high) / 2]), close)]
    limits = [*laps, *((*zone, close) for zone in tight)]
    stops = sorted({high, *(z for lap in laps for z in lap[:2] if z < high - _TOUCHING)})
    zones: list[tuple[list[Mm], Mm]] = []
    z, step = low, 0.0
    while z < high:
        running = bool(zones) and abs(step - zones[-1][1]) < 0.5
        ahead = usual * (1 if running and step > close else 2)  # a zone of fewer ties is not worth setting out
        spacing = close if any(a < z + ahead - 1 and b > z + 1 for a, b, _ in limits) else usual
        spacing = min([spacing, *(s for a, b, s in laps if a < z + 1 < b)])
        if running and spacing >= step - 0.5:
            zones[-1][0].append(z)
        else:
            zones.append(([z], spacing))
        left = next((stop for stop in stops if stop >= z + _TOUCHING), high) - z
        step = left if left <= spacing else spacing if left >= spacing + _TOUCHING else _halved(left)
        step = spacing if spacing < left and any(abs(z + spacing - tip) < 1 for tip in near) else step
        z = round(z + step, 1)
    zones[-1][0].append(high)
    return [(np.array(levels), spacing) for levels, spacing in zones]


def _halved(gap: Mm) -> Mm:
    """The first of two steps, a round one unless either would be too short."""
    return step if (step := rounded_down(gap / 2, 25)) >= _TOUCHING else gap / 2


def _free_in_joint(head: Head, bent: list[Range], goes_on: bool, stack: Mm) -> Floats:
    """The levels at which a tie may lie, outside the crossing layers."""
    free = np.arange(head.soffit + stack, (head.floor if goes_on else head.ceiling) - stack, 5.0)
    for bands in (bent, head.crossing[1]):
        outside = np.array([(free < low - stack) | (free > high + stack) for low, high in bands]).all(0)
        # Where the layers leave no room, the resolver must find some; our own bends are never crossed.
        free = free[outside] if len(bands) and (outside.any() or bands is bent or not goes_on) else free
    return free


def _for_shear(levels: Floats, free: Floats, panels: Sequence[JointPanel], legs: Floats, thickness: Mm) -> Floats:
    """The usual levels if they carry the joint's shear; else as few as do, singly or in pairs, as far as they fit."""
    needs = [(panel, count) for panel in panels if (count := panel.hoops(legs)) < inf]
    for pile in (np.zeros(1), np.array([-thickness, thickness]) / 2):
        for count in range(1, len(free)):
            if all(panel.counts(levels) >= needed for panel, needed in needs):
                return levels
            piles = _nearest_free(np.linspace(free[0], free[-1], count), free, len(pile) * thickness + HOOP_GAP)
            levels = max(levels, (piles[:, None] + pile).ravel(), key=len)
            if len(piles) < count:
                break
    return levels


def _in_joint(free: Floats, spare: list[Mm], below: Mm, above: Mm | None, spacing: Mm, stack: Mm) -> Floats:
    """Between the ties `below` and `above` the joint, as many as its depth asks for; at `spare` levels if need be."""
    if not len(free):
        return free
    end = above or free[-1]
    count = ceil((end - below) / spacing - 1e-6) - bool(above)
    even = np.linspace(below, end, count + 1 + bool(above))[1 : count + 1]
    ways = (even, free), (np.linspace(free[0], free[-1], count), free), (even, np.append(free, spare))
    return max((_nearest_free(targets, levels, 2 * stack + 10) for targets, levels in ways), key=len)


def _nearest_free(targets: Floats, free: Floats, apart: Mm) -> Floats:
    levels = []
    for target in targets.tolist():
        if len(free):
            levels.append(free[np.abs(free - target).argmin()])
            free = free[np.abs(free - levels[-1]) >= apart]
    return np.sort(levels)


@lru_cache(maxsize=512)
def _layers(ties: tuple[Tie, ...]) -> list[int]:
    """Ties that cross or touch in plan lie on one another: each one's place in the pile, in diameters."""
    layers: list[int] = []
    for k, tie in enumerate(ties):
        taken = {layers[j] for j in range(k) if ties[j].line.dwithin(tie.line, tie.wire.diameter)}
        layers.append(next(layer for step in range(k + 1) for layer in (step, -step) if layer not in taken))
    return layers


def _sets(
    chosen: Trial,
    ties: tuple[Tie, ...],
    host: str,
    name: str,
    levels: Floats,
    spacing: Mm | None,
    bounds: Range,
    play: Mm = 25,
) -> list[BarSet]:
    if not len(levels):
        return []
    groups: dict[bytes, list[tuple[Tie, Mm]]] = {}
    for tie, layer in zip(ties, _layers(ties), strict=True):
        form = ((tie.points - tie.points[0]).round(1) + 0.0).tobytes()
        groups.setdefault(form, []).append((tie, layer * tie.wire.diameter))
    bars, sets = chosen.run.lifts[0].member.bars, []
    for number, group in enumerate(groups.values(), 1):
        tie, lifted = group[0]
        shifts = np.array([(*other.points[0] - tie.points[0], up - lifted) for other, up in group])
        heights = np.tile(levels, len(group))
        freedom = Freedom(_UP, np.clip(heights - bounds[0], 0, play), np.clip(bounds[1] - heights, 0, play))
        sets.append(
            BarSet(
                host,
                f"{name} {'hoop' if tie.closed else 'cross-tie'} {number}",
                "tie",
                tie.wire.diameter,
                np.column_stack([tie.points, np.full(len(tie.points), levels[0] + lifted)]),
                tie.wire.mandrel,
                (shifts[:, None] + (levels - levels[0])[:, None] * _UP).reshape(-1, 3),
                chosen.run.basis.steel.name,
                spacing,
                given=bool(bars and bars.ties),
                freedom=(freedom,),
                mandrels=tie.mandrels if len(set(tie.mandrels)) > 1 else (),
            )
        )
    return sets
