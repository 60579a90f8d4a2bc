"""A footing's sheet: a plan of each mesh, two sections and the bars drawn out."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailing.bars.sets import BarSet
from detailing.phrases import Phrase
from detailing.results.run import Detailed
from detailing.structure.system import Foundation
from drawings.kit import (
    DOWN,
    LEFT,
    UP,
    XY,
    XZ,
    YZ,
    Context,
    Layer,
    Sheet,
    View,
    align,
    chain,
    compose,
    cut,
    draw_bars,
    draw_concrete,
    extracts,
    fitting_scale,
    flag_conflicts,
    leader,
    level,
    level_text,
    model_names,
    section_mark,
    table,
)
from drawings.kit.alike import name_in_view, names_in_table, parts_of, where_used
from drawings.kit.bars import spread
from drawings.kit.cuts import draw_cut_bars
from drawings.kit.rows import dimension_laps, draw_row, rows_of

_ABOVE = 700.0
_MOST_CORNERS = 40


def sheets(details: Sequence[Detailed], context: Context) -> list[Sheet]:
    first, count = details[0], len(details)
    part: Foundation = first.task.part
    sets, at = first.cage.bars, _cut_point(part)
    title = Phrase("Plan") if part.is_bare_pile else Phrase("Bottom bars")
    plans = [_plan(first, title, [bars for bars in sets if bars.role != "top"], at, context)]
    if tops := [bars for bars in sets if bars.role == "top"]:
        plans.append(_plan(first, Phrase("Top bars"), tops, None, context))
    flag_conflicts(plans[0], details)
    ways = (0,) if part.is_bare_pile else (0, 1)
    sections = [_section(first, way, at, plans[0].scale, context, with_level=count == 1) for way in ways]
    align(sections)
    remarks = [
        Phrase("Lay a row at its spacing from the middle, and share what is left between its two outer gaps."),
        Phrase("Cast on blinding. Fix the starters of the columns and walls before casting."),
    ]
    if part.piles:
        shaft = Phrase("Lap the piles' starters with their cages, which the piling contractor details for these loads.")
        remarks = [*remarks[: 0 if part.is_bare_pile else None], shaft]
    views = [*plans, *sections, *extracts(context, sets, max(plans[0].scale, 25), width=180)]
    panels = [*_where_used(details, context), *_pile_loads(details, context)]
    return compose(context, _title(part, count), views, details, remarks=remarks, panels=panels)


def _title(part: Foundation, count: int) -> Phrase:
    if part.is_bare_pile:
        return Phrase("Pile head {label}, {count}×", label=part.label, count=count)
    if count > 1:
        return Phrase("Footing type {label}, {count} footings", label=part.label, count=count)
    return Phrase("Footing {label}", label=part.label)


def _pile_loads(details: Sequence[Detailed], context: Context) -> list[View]:
    """Of each footing, the design loads on its worst pile."""
    rows = []
    for detailed in details:
        piles = (context.members.get(pile.member.id) for pile in detailed.task.part.piles)
        if loads := [pile.values for pile in piles if pile and "N_d_min_kN" in pile.values]:
            picks = (max, "N_d_kN"), (min, "N_d_min_kN"), (max, "V_d_kN"), (max, "M_d_kNm")
            rows.append([detailed.task.part.label, *(f"{pick(v[key] for v in loads):.0f}" for pick, key in picks)])
    header = ["", "max N [kN]", "min N [kN]", "V [kN]", "M [kNm]"]
    return table(context, Phrase("Design loads on one pile"), header, rows, "lrrrr") if rows else []


def _cut_point(part: Foundation) -> tuple[float, float]:
    """Through a pile, or else through the largest thing that stands on it."""
    if part.piles:
        return part.piles[0].centre
    posts = [contact.plan & part.plan for contact in part.standing if contact.kind != "slab"]
    spot = max((post for post in posts if post.area), key=lambda post: round(post.area), default=part.plan)
    spot = spot.centroid if spot.contains(spot.centroid) else spot.representative_point()
    return round(spot.x, 1), round(spot.y, 1)


def _spread_axis(bars: BarSet) -> int:
    return int(np.ptp(bars.points[:, :2], axis=0).argmin())


def _plan(detailed: Detailed, title: str, sets: list[BarSet], at: tuple[float, float] | None, context: Context) -> View:
    part: Foundation = detailed.task.part
    x0, y0, x1, y1 = part.plan.bounds
    scales: tuple[int, ...] = (20, 25, 50, 100) if x1 - x0 < 3000 else (25, 50, 100) if x1 - x0 <= 9000 else (50, 100)
    scales = scales[1:] if context.gathered and scales[0] == 20 else scales
    view = View(context, title, fitting_scale(x1 - x0, 1.5 * (y1 - y0), scales), XY)
    u = view.scale
    view.outline(part.plan, Layer.CONCRETE)
    posts = [contact for contact in part.standing if contact.kind != "slab"]
    for contact in posts:
        draw_concrete(view, contact.plan)
    _draw_piles_and_steps(view, part)
    starters = [bars for bars in sets if bars.role == "starter" or bars.name.startswith("pocket")]
    for bars in starters:
        draw_bars(view, bars)
    sets = [bars for bars in sets if bars not in starters]
    with view.lines_first():
        if at:
            section_mark(view, (x0 - 3 * u, at[1]), (x1 + 3 * u, at[1]), "A", UP)
        if at and not part.is_bare_pile:
            section_mark(view, (at[0], y0 - 3 * u), (at[0], y1 + 3 * u), "B", LEFT)
        dimension_laps(view, rows := rows_of([bars for bars in sets if bars.role != "side"], XY))
        for row in rows:
            sense = 2 * _spread_axis(row.bars) - 1
            draw_row(view, row, 0.5 + 0.3 * sense, 0.4 - 0.12 * sense)
    if at:
        corners = shapely.get_coordinates([part.plan, *(contact.plan & part.plan for contact in posts)])
        choices = corners, shapely.get_coordinates(part.plan), np.reshape(part.plan.bounds, (2, 2))
        corners = next(each for each in choices if len(each) < _MOST_CORNERS)
        if part.piles:
            corners = np.vstack([np.reshape(part.plan.bounds, (2, 2)), [pile.centre for pile in part.piles]])
        left, low, _, _ = view.bounds()
        for way, edge in enumerate((low, left)):
            chain(view, corners[:, way], edge - 7 * u, upright=bool(way))
            if len(set(corners[:, way].round().tolist())) > 2:
                chain(
                    view,
                    (corners[:, way].min(), corners[:, way].max()),
                    view.bounds()[1 - way] - 6 * u,
                    upright=bool(way),
                )
        for contact in posts if len(posts) > 1 else ():
            x, y = contact.plan.centroid.coords[0]
            view.text(name_in_view(context, part, contact.part), (x, y - u), align="centre", tied_to=(x, y))
    return view


def _draw_piles_and_steps(view: View, part: Foundation) -> None:
    for pile in () if part.is_bare_pile else part.piles:
        view.outline(pile.plan, Layer.HIDDEN)
    for step in part.member.attached():
        view.outline(step.to_local(part.frame).footprint(), Layer.CONCRETE_BEYOND)


def _section(
    detailed: Detailed, way: int, at: tuple[float, float], scale: int, context: Context, with_level: bool
) -> View:
    """Along x for `way` 0, along y for 1."""
    part: Foundation = detailed.task.part
    plane, depth, (bottom, top) = (XZ, YZ)[way], at[1 - way], part.z
    own = cut([part.member.body().to_local(part.frame)], plane, depth)
    start, end = part.plan.bounds[way::2] if own.is_empty else own.bounds[::2]
    scale = scale if end - start > 4000 else min(scale, 25)
    view = View(context, Phrase("Section {name}–{name}", name="AB"[way]), scale, plane)
    lowest = min([bottom, *(bars.bounds()[0, 2] for bars in detailed.cage.bars)])
    window = start - 100, lowest - 100, end + 100, top + _ABOVE + sum(step.depth for step in part.member.attached())
    draw_concrete(view, cut(detailed.task.concrete, plane, depth), window)
    for bars in context.starters:
        near = np.abs(plane.depth(bars.points.mean(axis=0) + bars.offsets) - depth) < 300
        if near.any():
            draw_bars(view, bars, np.flatnonzero(near).tolist(), Layer.NEIGHBOURS, window)
    sets = [bars for bars in detailed.cage.bars if bars.role != "starter"]
    for pile in (pile for pile in part.piles if abs(pile.centre[1 - way] - depth) < pile.diameter / 2):
        for bars in (bars for bars in detailed.cage.bars if bars.host == pile.member.id):
            draw_bars(view, bars)
            tip = bars.points[0, way] + bars.offsets[:, way].max(), bars.points[0, 2] + 150
            leader(view, bars.mark, f"{bars.count} Ø{bars.diameter:g}", tip)
            joint = pile.z[1] if part.is_bare_pile else bottom
            chain(view, (*bars.points[:, 2], joint), pile.centre[way] - pile.diameter / 2 - 3 * scale, upright=True)
    for bars in (bars for bars in sets if bars.name.startswith("pocket")):
        draw_bars(view, bars)
        leader(view, bars.mark, f"{bars.count} Ø{bars.diameter:g}", plane.project(bars.points[2:4]), UP)
        if bars.role == "tie":
            levels = bars.points[0, 2] + bars.offsets[:, 2]
            chain(view, (top, *levels), bars.bounds()[0, way] - 10 * scale, upright=True)
    sets = [bars for bars in sets if not bars.name.startswith("pocket")]
    flat = [spread(plane.depth(bars.points)) < 1 for bars in sets]
    for bars, targets in draw_cut_bars(view, sets, depth, flat, window):
        towards, beyond = (UP, top) if bars.role == "top" else (DOWN, bottom)
        leader(view, bars.mark, f"Ø{bars.diameter:g}", targets, towards, beyond)
    if not part.is_bare_pile:
        chain(view, (bottom, top), start - 10 * scale, upright=True)
    if part.piles and sets:
        chain(view, (bottom, min(bars.bounds()[0, 2] for bars in sets)), end + 5 * scale, upright=True)
    if with_level:
        level(view, (end + 12 * scale, _level_of(part)), _level_of(part))
    return view


def _level_of(part: Foundation) -> float:
    """Of the underside of what is cast on the ground."""
    return part.z[part.is_bare_pile]


def _where_used(details: Sequence[Detailed], context: Context) -> list[View]:
    names = (
        (Phrase("Pile"), Phrase("Head"))
        if details[0].task.part.is_bare_pile
        else (Phrase("Footing"), Phrase("Underside"))
    )
    header = [*names, Phrase("Carries"), Phrase("Name in the model")]
    rows = []
    for part in parts_of(details):
        carried = names_in_table(context, part, (post.part for post in part.standing))
        rows.append([part.label, level_text(context.height(_level_of(part))), carried, model_names([part.member])])
    return where_used(context, header, rows, "lrll")
