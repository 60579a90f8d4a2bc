"""From a slab's forces to its cage: plan, mend what the laid bars lack, seat them, and patch what seating cost."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from detailing.bars.mats import Mat
from detailing.bars.sets import Accessory, BarSet, Cage
from detailing.members.slab.added_bars import patches, rib_bars
from detailing.members.slab.attempts import Attempt, attempt, shortfall_of
from detailing.members.slab.bar_plan import has_beams
from detailing.members.slab.clash_avoidance import Seating, long_bars
from detailing.members.slab.context import context_of
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.layout import SlabLayout
from detailing.members.slab.limits_of_help import beyond_help
from detailing.members.slab.mats import stack_of
from detailing.members.slab.mending import mended, raised_until_sound
from detailing.members.slab.plates import SlabTask
from detailing.members.slab.punching.integrity_steel import integrity
from detailing.members.slab.punching.link_rows import row_links, rows_at, short_of_links
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.punching.stud_rails import stud_rails, stud_rows
from detailing.members.slab.shear import OneWayShear
from detailing.members.slab.shear_links import shear_links
from detailing.members.slab.thermal_breaks import connectors
from detailing.members.slab.verification import verify
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.phrases import Phrase
from detailing.reinforcement.rounding import rounded_down
from detailing.units import METRE, Floats, Ints, Mm

_ONCE_SEATED = 2.0  # the same for the attempts after seating, which add only a few short bars
# On the force. Links move to pass between the bars, which shortens perimeters and parts rows; mostly the first does.
_SPANS = 0.9  # of a slab's width
_LINK_RESERVES = (1.03, 1.13)
_CHAIR_PITCH = 700.0
_LOWEST_CHAIR = 30.0


def top_layers_depths(task: SlabTask) -> dict[Mm, Mm]:
    """By the level of the slab's top: how far below it the top bars reach. `design` keeps to it over beams."""
    if not has_beams(task) or beyond_help(task):
        return {}
    levels = context_of(task).first_plan.levels
    slab = levels.slab
    layers = max(levels.cover(plate, TOP) + levels.within(plate)[TOP].sum() for plate in slab.plates)
    depths: dict[Mm, Mm] = {}
    for plate in slab.plates:
        # Beside a small step the bars of the lower side run on into the higher.
        top = min(one.faces[TOP] for one in slab.plates if one is plate or plate.index in one.within[TOP])
        depths[plate.z[1]] = max(depths.get(plate.z[1], 0.0), float(layers + plate.z[1] - top))
    return depths


def design(task: SlabTask, obstacles: tuple[BarSet, ...]) -> Cage:
    """Mats lose depth in their laps. Where that costs a check, loose bars take their place."""
    cage = _designed(task, obstacles)
    if not any(bars.mat for bars in cage.bars) or (worst := _worst(task, cage)) <= 1:
        return cage
    options = task.basis.options
    options = options.model_copy(update={"slabs": options.slabs.model_copy(update={"mats": None})})
    loose = _designed(replace(task, basis=replace(task.basis, options=options)), obstacles)
    return loose if _worst(task, loose) < worst else cage


def _worst(task: SlabTask, cage: Cage) -> float:
    """The greatest utilisation of a failing check; 0 if all hold."""
    return max((c.utilisation for found in verify(task, cage) for c in found.checks if not c.holds), default=0.0)


def _designed(task: SlabTask, obstacles: tuple[BarSet, ...]) -> Cage:
    context = context_of(task)
    slab, sites, plan = context.slab, context.sites, context.first_plan
    depth = float(slab.z[BOTTOM].min()), float(slab.z[TOP].max())
    taken = long_bars(obstacles, depth)
    best = mended(context, replace(plan, levels=replace(plan.levels, others=obstacles)), taken)
    bars = _seated(best, sites, obstacles, depth)

    def lacking_in(sets: Sequence[BarSet]) -> Floats:
        return np.asarray(shortfall_of(sets, best.plan, context.service) * best.hopeful)

    lacking, lay = lacking_in(bars), partial(attempt, context, taken)
    # A bent end that is pulled in to pass other bars is anchored less.
    for more, tight in ((True, False), (False, True), (True, True)) if best.is_sound else ():
        if lacking.max() <= 1:
            break
        plan = replace(best, lacking=lacking).strengthened(_ONCE_SEATED) if more else best.plan
        if (again := raised_until_sound(lay(replace(plan, tight_bends=tight)), lay)).is_sound:
            other = _seated(again, sites, obstacles, depth)
            if (less := lacking_in(other)).max() < lacking.max():
                best, bars, lacking = again, other, less
    if in_ribs := [one for rib in context.ribs for one in rib_bars(best.layer, rib, bars)]:
        lacking = lacking_in(bars := [*bars, *in_ribs])
    # The lightest patches that mend all that patches can.
    unpatched, short = bars, np.count_nonzero(lacking > 1)
    for loose in patches(best.layer, lacking, best.placed.present) if short else ():
        patched = [*unpatched, *Seating((*obstacles, *unpatched), depth).seat(loose)]
        if (left := np.count_nonzero(lacking_in(patched) > 1)) < short:
            bars, short = patched, left
        if not short:
            break
    items = *_chairs(best.layer), *_rails(best, sites), *(one.accessory() for one in connectors(slab))
    return Cage(tuple(_listed(slab, bars)), accessories=tuple(items))


def _rails(best: Attempt, sites: Sequence[PunchingSite]) -> list[Accessory]:
    return [rail for site in sites if site.has_studs for rail in stud_rails(best.layer, site, best.placed)]


def _seated(
    best: Attempt, sites: Sequence[PunchingSite], obstacles: tuple[BarSet, ...], depth: tuple[Mm, Mm]
) -> list[BarSet]:
    """With the integrity bars and the links."""
    layer, batches, shear = best.layer, [*best.batches], best.shear
    # Integrity bars must pass through the column, so they are seated first.
    for axis in (layer.levels.outer, 1 - layer.levels.outer):
        batches.insert(
            0, [loose for site in sites for column in site.hangers for loose in integrity(layer, column, axis)]
        )
    if rails := _rails(best, sites):
        shear = OneWayShear(shear.forces.with_rows(stud_rows(sites, rails)), best.placed)
    reserves = dict.fromkeys(sites, _LINK_RESERVES[0])
    for _ in _LINK_RESERVES:
        rows = [loose for site in sites for loose in row_links(layer, site, best.placed, reserves[site])]
        if rows:
            shear = OneWayShear(shear.forces.with_rows(rows_at(sites, [loose.bars for loose in rows])), best.placed)
        seating = Seating(obstacles, depth)
        bars = [
            *(bars for batch in (*batches, [*rows, *shear_links(shear, layer)]) for bars in seating.seat(batch)),
            *best.skew,
        ]
        if not (short := short_of_links(sites, best.placed, bars)):
            break
        reserves |= dict.fromkeys(short, _LINK_RESERVES[1])
    return bars


def _served(plans: Floats, sets: Sequence[BarSet]) -> Ints:
    """The plan in which the middle bar's middle lies, unless that bar spans another and is only anchored there."""
    bars = [one.points[:, :2] + one.offsets[one.count // 2, :2] for one in sets]
    middles = np.reshape([points.mean(axis=0) for points in bars], (-1, 2)).round() + 0.3
    nearest = shapely.STRtree(plans).query_nearest(shapely.points(middles), all_matches=False)[1]
    if len(plans) == 1 or not bars:
        return np.asarray(nearest)
    ends = np.array([(points.min(axis=0), points.max(axis=0)) for points in bars])
    boxes, rows = shapely.bounds(plans).reshape(-1, 1, 2, 2), np.arange(len(bars))
    common = np.minimum(boxes[..., 1, :], ends[:, 1]) - np.maximum(boxes[..., 0, :], ends[:, 0])
    along = np.ptp(ends, axis=1).argmax(axis=1)
    shares = (common / np.ptp(boxes, axis=2))[:, rows, along] * (common >= 0).all(axis=2)
    is_balcony = (shares > _SPANS) & (common[:, rows, along] > np.ptp(ends, axis=1).max(axis=1) / 3)
    anchored = is_balcony.any(axis=0) & (shares[nearest, rows] < 0.5)
    return np.asarray(np.where(anchored, is_balcony.argmax(axis=0), nearest))


def _listed(slab: DesignGrid, sets: Sequence[BarSet]) -> Iterator[BarSet]:
    """Each set under the slab that it serves, with a name of its own."""
    panels = slab.task.part.panels
    nearest = _served(np.array([panel.plan for panel in panels], object), sets)
    seen: Counter[str] = Counter()
    hosts: dict[Mat, str] = {}
    for bars, panel in zip(sets, nearest, strict=True):
        seen[bars.name] += 1
        name = f"{bars.name} {seen[bars.name]}"
        host = hosts.setdefault(bars.mat, panels[panel].member.id) if bars.mat else panels[panel].member.id
        yield replace(bars, host=host, name=name, steel=bars.steel if bars.mat else slab.basis.steel.name)


def _chairs(layer: SlabLayout) -> Iterator[Accessory]:
    """Continuous chairs that stand on layer 2 and carry layer 3."""
    levels, slab, stacks = layer.levels, layer.slab, stack_of(layer, BOTTOM) + stack_of(layer, TOP)
    for panel, plate in zip(slab.task.part.panels, slab.plate_of_panel, strict=True):
        height = rounded_down(levels.gap(slab.plates[plate]) - stacks, 5)
        if height > 0 and levels.thickness[TOP].any():
            name = Phrase("Chairs") if height >= _LOWEST_CHAIR else Phrase("Spacer strips")
            yield Accessory(panel.member.id, name, round(panel.plan.area / _CHAIR_PITCH / METRE), "m", height)
