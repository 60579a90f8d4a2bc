"""How a slab's plans are shared out over sheets."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from math import ceil
from typing import NamedTuple

import numpy as np
import shapely

from detailing.bars.cutting import placed_mats
from detailing.bars.sets import BarSet
from detailing.members.shaping import Fall, shaping_of
from detailing.phrases import Phrase, joined
from detailing.results.run import Detailed
from drawings.kit import (
    ROOM,
    Context,
    Sheet,
    View,
    Window,
    compose,
    extracts,
    flag_conflicts,
    letter,
    level_text,
    model_names,
)
from drawings.kit.alike import parts_of, where_used
from drawings.kit.construction_joints import draw_joints
from drawings.kit.mats import draw_mats
from drawings.kit.shaped import as_designed
from drawings.slab import punching, stud_rails
from drawings.slab.base_mesh import state_base_mesh
from drawings.slab.field import Laid, SlabCage, turned_north
from drawings.slab.formwork import draw_formwork, label_formwork
from drawings.slab.keys import key_plan, layer_key
from drawings.slab.ledges import ledge_details
from drawings.slab.plan import draw_sets, is_at_home
from drawings.slab.sections import SectionLine, choose_cuts, mark_cut, section

_SCALE = 50
_BORDER = 70.0
"""For chains and labels round a plan, on paper."""
_OVERLAP = 750.0
_ONE_SHEET = 150_000.0
"""The plan area on paper, in mm², up to which both faces share a sheet."""
_NEAR, _MOST_CROWDED = 30.0, 16
"""Where more sets than this have the middles of three others so near on paper, each direction gets its own plan."""
_FACES = {False: Phrase("Bottom bars"), True: Phrase("Top bars")}
_MATS = {False: Phrase("Bottom mats"), True: Phrase("Top mats")}


class _Shared(NamedTuple):
    """By all the sheets of a slab."""

    details: Sequence[Detailed]
    slab: SlabCage
    scale: int
    tiles: list[Window]
    zones: list[punching.PunchingZone]
    cuts: list[SectionLine]


def sheets(details: Sequence[Detailed], context: Context) -> list[Sheet]:
    details = turned_north([as_designed(detailed) for detailed in details])
    slab = SlabCage(details[0], context.grid)
    tiles = _tiles(slab)
    x0, y0, x1, y1 = slab.window
    faces = [top for top in (False, True) if any(laid.top == top for laid in slab.laid)] or [False]
    scale = _scale(slab)
    together = len(tiles) == 1 and ((x1 - x0) / scale + _BORDER) * ((y1 - y0) / scale + _BORDER) < _ONE_SHEET
    groups = [faces] if together else [[top] for top in faces]
    shared = _Shared(details, slab, scale, tiles, punching.zones(slab), choose_cuts(slab))
    return [sheet for group, tile in product(groups, tiles) for sheet in _sheets(shared, group, tile, context)]


def _scale(slab: SlabCage) -> int:
    """A small slab is drawn larger, and so is a crowded one that a sheet can then still hold."""
    size = max(slab.window[2] - slab.window[0], slab.window[3] - slab.window[1])
    crowds = (
        _crowd([laid for laid in slab.laid if laid.top == top and not laid.bars.mat], _SCALE) for top in (False, True)
    )
    return 25 if size <= 3500 or (size <= 9000 and max(crowds) > _MOST_CROWDED) else _SCALE


def _tiles(slab: SlabCage) -> list[Window]:
    """Equal parts that each fit on A0. The outer ones reach beyond the slab, to hold every bar."""
    edges = []
    for i in (0, 1):
        low, high = slab.window[i], slab.window[i + 2]
        room = (ROOM[i] - _BORDER) * _SCALE
        count = 1 if high - low <= room else ceil((high - low) / (room - 2 * _OVERLAP))
        edges.append([low - 2000, *np.linspace(low, high, count + 1)[1:-1].tolist(), high + 2000])
    tiles = [(x0, y0, x1, y1) for y0, y1 in list(pairwise(edges[1]))[::-1] for x0, x1 in pairwise(edges[0])]
    return [t for t in tiles if shapely.box(*t).intersects(slab.plan) or any(is_at_home(s.box, t) for s in slab.laid)]


def _sheets(shared: _Shared, faces: list[bool], tile: Window, context: Context) -> list[Sheet]:
    details, slab, scale, tiles, all_zones, all_cuts = shared
    around = shapely.box(*tile).buffer(_OVERLAP, join_style="mitre")
    seen = slab.plan & around
    window: Window = slab.window if len(tiles) == 1 else (seen if seen.area else around).bounds
    is_upper = faces[-1] or not any(laid.top for laid in slab.laid)
    zones = [zone for zone in all_zones if is_at_home(zone.box, tile)] if is_upper else []
    grids = [bars for bars in slab.links if bars.spacing and is_upper and is_at_home(bars.bounds()[:, :2], tile)]
    rails = [group for group in stud_rails.rail_groups(slab) if is_upper and is_at_home(group.box, tile)]
    cuts = {
        letter(n): place
        for n, place in enumerate(all_cuts)
        if is_at_home(place.middle[None], tile) and place.top in faces
    }
    context = _with_own_conflicts(context, details, slab, faces, tile)
    views = []
    for top in faces:
        if wires := [laid.bars for laid in slab.laid if laid.top == top and laid.bars.mat]:
            views.append(view := View(context, _MATS[top], scale))
            draw_formwork(view, slab, window)
            draw_mats(view, _mats_at_home(wires, tile), np.reshape(window, (2, 2)))
            label_formwork(view, slab, window, with_level=False)
        for title, sets in (plans := _plans(slab, top, scale)):
            view = View(context, title, scale)
            draw_formwork(view, slab, window)
            with view.lines_first():
                for name, place in cuts.items():
                    if place.top == top:
                        mark_cut(view, place, name)
                for zone in zones if top == faces[-1] else ():
                    punching.mark_zone(view, zone)
                for group in rails if top == faces[-1] else ():
                    stud_rails.mark_rails(view, group)
                for bars in grids if top == faces[-1] and (sets is plans[-1][1]) else ():
                    punching.draw_grid(view, slab, bars)
                datums = [[*slab.grid.lines[i], *slab.window[i::2]] for i in (0, 1)]
                draw_joints(view, slab.part, slab.plan & shapely.box(*window), (datums[0], datums[1]))
                draw_sets(view, slab, [laid for laid in sets if context.lists(laid.bars)], window, tile)
                flag_conflicts(view, details, marks={b.mark for b in (*(laid.bars for laid in sets), *slab.links)})
            label_formwork(view, slab, window, with_level=len(details) == 1)
            slab.grid.measure(view, window)
            state_base_mesh(view, [] if wires else sets)
            views.append(view)
    views += [section(slab, place, name, context) for name, place in cuts.items()]
    counts = Counter(zone.name for zone in zones)
    for name, count in counts.items():
        views.append(punching.detail(slab, next(zone for zone in zones if zone.name == name), count, context))
    views += stud_rails.rail_details(slab, rails, context)
    views += ledge_details(slab, context) if tile == tiles[0] and not faces[0] else []
    own = [laid.bars for laid in slab.laid if laid.top in faces and is_at_home(laid.box, tile) and not laid.bars.mat]
    own += _mats_at_home([laid.bars for laid in slab.laid if laid.top in faces], tile)
    own += [row.bars for zone in zones for row in zone.rows] + grids
    views += extracts(context, [bars for bars in own if len(bars.points) > 2], 25, Phrase("Bent bars"), 175)
    panels = [*_where_used(details, context), *layer_key(slab, context)]
    panels += [key_plan(slab, tiles, tile, context)] if len(tiles) > 1 else []
    title = _title(details, faces, tiles.index(tile) + 1 if len(tiles) > 1 else 0)
    if not is_upper or tile != tiles[0]:  # chairs are listed once, with the top bars
        details = [replace(detailed, cage=replace(detailed.cage, accessories=())) for detailed in details]
    return compose(
        context,
        title,
        views,
        details,
        bars=own,
        remarks=[
            *_own_covers(slab),
            *_bottom_covers(slab),
            *_remarks(len(tiles), bool(zones)),
            *([fall.note] if isinstance(fall := shaping_of(details[0].task), Fall) else []),
            *[stud_rails.REMARK] * bool(rails),
        ],
        panels=panels,
        keyed=bool(context.joints) or not context.grid,
    )


def _mats_at_home(sets: Sequence[BarSet], tile: Window) -> list[BarSet]:
    """The wires of the mats that a tile lists."""
    boxes = ((mat, np.concatenate([bars.bounds()[:, :2] for bars in mat.wires])) for mat in placed_mats(sets))
    return [bars for mat, box in boxes if is_at_home(np.array([box.min(0), box.max(0)]), tile) for bars in mat.wires]


def _with_own_conflicts(
    context: Context, details: Sequence[Detailed], slab: SlabCage, faces: list[bool], tile: Window
) -> Context:
    """Without those that the sheet of another face or another part shows."""
    frames = {detailed.task.part.id: detailed.task.part.frame for detailed in details}
    marks = {laid.bars.mark for laid in slab.laid if laid.top in faces} | {bars.mark for bars in slab.links}
    own = [
        conflict
        for conflict in context.conflicts
        if marks & set(conflict.marks)
        and any(is_at_home(frames[key].to_local([conflict.at])[:, :2], tile) for key in conflict.parts if key in frames)
    ]
    return replace(context, conflicts=tuple(own))


def _plans(slab: SlabCage, top: bool, scale: int) -> list[tuple[str, list[Laid]]]:
    sets = [laid for laid in slab.laid if laid.top == top and not laid.bars.mat]
    level = [laid for laid in sets if abs(laid.along[0]) > 0.707]
    if len(level) in (0, len(sets)) or _crowd(sets, scale) <= _MOST_CROWDED:
        return [(_FACES[top], sets)]
    upright = [laid for laid in sets if abs(laid.along[0]) <= 0.707]
    return [
        (Phrase("{bars} along {axis}", bars=_FACES[top], axis=axis), own)
        for axis, own in (("x", level), ("y", upright))
    ]


def _crowd(sets: Sequence[Laid], scale: int) -> int:
    middles = np.array([laid.box.mean(axis=0) for laid in sets]).reshape(-1, 2)
    return int(((np.abs(middles[:, None] - middles).max(axis=2) < _NEAR * scale).sum(axis=1) > 3).sum())


def _title(details: Sequence[Detailed], faces: list[bool], part: int) -> str:
    label, count = details[0].task.part.label, len(details)
    words = [
        Phrase("Slab {label}", label=label)
        if count == 1
        else Phrase("Slab type {label}, {count} slabs", label=label, count=count)
    ]
    words += [_FACES[faces[0]]] if len(faces) == 1 else []
    return joined([*words, *([Phrase("Part {number}", number=part)] if part else [])], " – ")


def _own_covers(slab: SlabCage) -> list[Phrase]:
    """The notes state the largest."""
    task = slab.detailed.task
    less = [] if slab.part.on_ground else [m for m in slab.part.members if task.bases[m.id].cover < task.basis.cover]
    return [
        Phrase(
            "Cover at the top and underside of {names}: {cover:g} mm.",
            names=model_names([member for member in less if task.bases[member.id].cover == cover]),
            cover=cover,
        )
        for cover in sorted({task.bases[member.id].cover for member in less})
    ]


def _bottom_covers(slab: SlabCage) -> list[Phrase]:
    """On blinding it is more than the cover that the notes state."""
    covers = set()
    for panel in slab.part.panels:
        lowest = [s.z - s.bars.diameter / 2 for s in slab.laid if not s.top and s.bars.host == panel.member.id]
        if lowest and slab.part.on_ground:
            covers.add(round(min(lowest) - panel.z[0]))
    if not covers or min(covers) < slab.detailed.task.basis.cover + 3:
        return []
    return [Phrase("Cover at the underside: {cover} mm.", cover=min(covers))]


def _remarks(tiles: int, has_links: bool) -> list[str]:
    remarks: list[str] = [
        Phrase("Each set is one bar and a line from its first bar to its last. Upright legs are drawn folded down."),
        Phrase("Sets start at an edge, a support, a lap or the next set, or are dimensioned from the nearest axis."),
        Phrase(
            "Thin lines: the base mesh, with its laps. Thick lines: extra and edge bars. Grey: other members' bars."
        ),
        Phrase("Sets of one layer that cover the same strip are laid in turn, one between the other."),
    ]
    if has_links:
        remarks.append(
            Phrase(
                "Punching details are turned or mirrored to suit the edge. "
                "Rows are counted and measured from the support."
            )
        )
    if tiles > 1:
        remarks.append(Phrase("A set in brackets is listed on the next part's sheet."))
    return remarks


def _where_used(details: Sequence[Detailed], context: Context) -> list[View]:
    rows = []
    for part in parts_of(details):
        top = max(panel.z[1] for panel in part.panels) + part.frame.origin[2]
        names = model_names(part.members)
        rows.append([part.label, part.storey, level_text(context.height(top)), names])
    return where_used(
        context, [Phrase("Slab"), Phrase("Storey"), Phrase("Top level"), Phrase("Name in the model")], rows, "llrl"
    )
