"""A stair's sheet: a section along each flight and across each landing, a plan of each face, and the bars drawn out."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailing.bars.sets import BarSet
from detailing.model import Stair
from detailing.phrases import Phrase
from detailing.results.run import Detailed
from detailing.structure.stairs.part import StairPanel, Stairway
from detailing.structure.stairs.strips import Strip, strips_of
from detailing.units import Floats
from drawings.kit import (
    LEFT,
    UP,
    XY,
    XZ,
    YZ,
    Context,
    Layer,
    Sheet,
    View,
    chain,
    compose,
    crossings,
    cut,
    dimension,
    draw_bars,
    draw_concrete,
    draw_dots,
    extracts,
    fitting_scale,
    flag_conflicts,
    layer_on,
    leader,
    letter,
    level,
    level_text,
    merged,
    model_names,
    section_mark,
)
from drawings.kit.alike import name_in_view, names_in_table, parts_of, where_used
from drawings.kit.rows import draw_row, rows_of
from drawings.stair.symbol import symbol

_AROUND = 750.0


def sheets(details: Sequence[Detailed], context: Context) -> list[Sheet]:
    first, count = details[0], len(details)
    stair: Stairway = first.task.part
    cuts = _cuts(stair)
    sections = [_section(first, strip, letter(n), context, with_levels=count == 1) for n, strip in enumerate(cuts)]
    plans = [_plan(first, cuts, is_top, context) for is_top in (False, True)]
    flag_conflicts(plans[0], details)
    remarks = [Phrase("Bars cross at re-entrant kinks. Never bend one round such a corner.")] * (len(stair.panels) > 1)
    if not context.pour and any(bars.role == "starter" for bars in first.cage.bars):
        remarks.append(Phrase("Fix the starters before their wall or floor is cast, and roughen the joint."))
    title = Phrase("Stair {label}", label=stair.label)
    if not any(panel.is_flight for panel in stair.panels):
        title = Phrase("Sloping slab {label}", label=stair.label)
    views = [*sections, *plans, *extracts(context, first.cage.bars, 50, width=240)]
    return compose(context, title, views, details, remarks=remarks, panels=_where_used(details, context))


def _cuts(stair: Stairway) -> list[Strip]:
    """Through the middle of each panel that no earlier cut shows in that direction. A flight is only cut lengthwise."""
    cuts: list[Strip] = []
    panels = sorted(enumerate(stair.panels), key=lambda each: not each[1].slopes)
    for across in (0, 1):
        for number, panel in panels:
            axis = (panel.axis + across) % 2
            is_end = isinstance(panel.member, Stair) and not panel.slopes
            if is_end or (across and panel.is_flight) or any(c.axis == axis and number in c.band[1:] for c in cuts):
                continue
            middle = panel.plan.centroid.coords[0][1 - axis]
            own = [strip for strip in strips_of(stair) if strip.axis == axis and number in strip.band[1:]]
            cuts += sorted(own, key=lambda strip: round(abs(strip.at - middle)))[:1]
    return cuts


def _axis_of(bars: BarSet) -> int:
    return int(np.ptp(bars.points[:, :2], axis=0).argmax())


def _section(detailed: Detailed, strip: Strip, name: str, context: Context, with_levels: bool) -> View:
    stair: Stairway = detailed.task.part
    plane, (x0, z0, x1, z1) = (XZ, YZ)[strip.axis], strip.section.bounds
    scale = fitting_scale(x1 - x0 + 2 * _AROUND, z1 - z0, (20, 25, 50, 100)[context.gathered :], (270, 200))
    view = View(context, Phrase("Section {name}–{name}", name=name), scale, plane)
    window = x0 - _AROUND, z0 - _AROUND / 2, x1 + _AROUND, z1 + _AROUND / 2
    concrete, near = cut(detailed.task.concrete, plane, strip.at), strip.section.buffer(_AROUND)
    draw_concrete(view, shapely.union_all([p for p in shapely.get_parts(concrete) if p.intersects(near)]), window)
    view.outline(strip.section, Layer.CONCRETE_BEYOND)
    for support in (support for support in strip.supports if not support.monolithic):
        body = shapely.box(support.reach[0], support.by.z[0], support.reach[1], support.by.z[1]) - concrete.buffer(1)
        draw_concrete(view, body - strip.section, window, is_cut=False)
    shown: dict[int, tuple[BarSet, Floats]] = {}
    for bars in detailed.cage.bars:
        if len(targets := _draw_in_section(view, bars, strip)):
            shown.setdefault(bars.mark, (bars, targets))
    for span in strip.spans:
        panel, x = stair.panels[span.panel], span.x[0] + 0.6 * (span.x[1] - span.x[0])
        foot, slope = np.array([x, span.faces[0].at(x)]), span.faces[0].slope
        if not panel.gradient[1 - strip.axis]:
            dimension(view, foot, foot + np.array([-slope, 1]) / np.hypot(1, slope) * panel.h)
    for bars, targets in shown.values():
        text = f"Ø{bars.diameter:g}" + (f"/{context.length(bars.spacing)}" if bars.spacing and bars.count > 1 else "")
        leader(view, bars.mark, text, targets, *_outward(strip, targets[0]))
    _dimension(view, stair, strip, with_levels)
    return view


def _draw_in_section(view: View, bars: BarSet, strip: Strip) -> Floats:
    """The nearest bar of a row that runs along, or the dots of one that crosses. Returns places for its label."""
    own = strip.section.buffer(_AROUND / 10)
    if _axis_of(bars) != strip.axis:
        points = crossings(view.plane, bars, strip.at)
        points = points[shapely.contains_xy(own, *points.T)]
        draw_dots(view, points, bars.diameter, layer_on(view, bars))
        return np.asarray(np.roll(points, -(len(points) // 3), axis=0)[:6])
    away = np.abs(bars.points[0, 1 - strip.axis] + bars.offsets[:, 1 - strip.axis] - strip.at)
    line = shapely.LineString(view.plane.project(bars.points + bars.offsets[away.argmin()]))
    if away.min() > 0.75 * (bars.spacing or 0) or not line.intersects(own):
        return np.empty((0, 2))
    draw_bars(view, bars, [int(away.argmin())])
    corners = shapely.get_coordinates(line)
    if bars.role in ("starter", "edge"):  # where it does not lie beside a main bar
        outermost = np.abs(corners[1:] + corners[:-1] - sum(strip.x))[:, 0].argmax()
        return np.asarray(corners[outermost] + np.outer((0.5, 0.8), corners[outermost + 1] - corners[outermost]))
    leg = np.hypot(*np.diff(corners, axis=0).T).argmax()
    return np.asarray(corners[leg] + np.outer((0.5, 0.4, 0.6, 0.3), corners[leg + 1] - corners[leg]))


def _outward(strip: Strip, target: Floats) -> tuple[tuple[float, float], float]:
    """The side on which a bar's label stands, and the face beyond which."""
    x = float(np.clip(target[0], *strip.x))
    soffit, top = (line.at(x) for line in strip.spans[int(strip.span_at(np.array(x)))].faces)
    return ((0.0, 1.0), top + 150) if target[1] > (soffit + top) / 2 else ((0.0, -1.0), soffit - 50)


def _dimension(view: View, stair: Stairway, strip: Strip, with_levels: bool) -> None:
    u, (_, low, right, _) = view.scale, view.bounds()
    stops = [strip.x[0], *(span.x[1] for span in strip.spans)]
    panels = [stair.panels[span.panel] for span in strip.spans]
    texts = [_steps(view, panel, span.x[1] - span.x[0]) for panel, span in zip(panels, strip.spans, strict=True)]
    chain(view, stops, low - 7 * u, texts=texts)
    if len(stops) > 2:
        chain(view, strip.x, low - 14 * u)
    tops = [(x, span.faces[1].at(x)) for span in strip.spans for x in span.x]
    ends = {round(z): x for x, z in (tops[0], tops[-1])}
    if len(ends) > 1:
        chain(view, ends, right + 7 * u, upright=True)
    for z, x in ends.items() if with_levels else ():
        level(view, (x + np.sign(x - sum(strip.x) / 2) * _AROUND / 2, z), z + stair.frame.origin[2])


def _steps(view: View, panel: StairPanel, length: float) -> str:
    """`7 × 270/180 = 1890`: the going and the riser."""
    flight, say = panel.member, view.context.length
    if not (isinstance(flight, Stair) and flight.steps and panel.slopes and abs(flight.run - length) < 5):
        return ""
    going = flight.run / flight.steps
    return f"{say(length)} = {flight.steps} × {say(going)}/{say(going * flight.slope)}"


def _is_top(bars: BarSet, stair: Stairway) -> bool:
    if bars.role in ("bottom", "top"):
        return bars.role == "top"
    middle = (bars.points + bars.offsets[bars.count // 2]).mean(axis=0)
    panel = min(stair.panels, key=lambda panel: panel.plan.distance(shapely.Point(middle[:2])))
    return bars.role != "distribution" or bool(middle[2] - middle[:2] @ panel.gradient > sum(panel.z) / 2)


def _plan(detailed: Detailed, cuts: Sequence[Strip], is_top: bool, context: Context) -> View:
    stair: Stairway = detailed.task.part
    x0, y0, x1, y1 = stair.plan.bounds
    title = Phrase("Top bars, starters and U-bars") if is_top else Phrase("Bottom bars")
    view = View(context, title, fitting_scale(x1 - x0 + 1500, y1 - y0, (25, 50, 100), (270, 200)), XY)
    u, around = view.scale, stair.plan.buffer(_AROUND / 2, join_style="mitre")
    others = {key: merged(other.plan for other in stair.neighbours if other.part == key) for key in stair.carriers}
    for plan in others.values():
        view.outline(plan.boundary & around, Layer.CONCRETE_BEYOND)
    for panel in stair.panels:
        view.outline(panel.plan, Layer.CONCRETE)
    sets = [bars for bars in detailed.cage.bars if _is_top(bars, stair) == is_top]
    with view.lines_first():
        if not is_top:
            view.outline(symbol(stair), Layer.HATCH)
            for n, strip in enumerate(cuts):
                ends = [(x, strip.at)[:: 1 - 2 * strip.axis] for x in (strip.x[0] - 3 * u, strip.x[1] + 3 * u)]
                section_mark(view, np.array(ends[0]), np.array(ends[1]), letter(n), (UP, LEFT)[strip.axis])
        for n, row in enumerate(rows_of(sets, XY)):
            draw_row(view, row, (0.25, 0.75, 0.05, 0.95, 0.5)[n % 5], (0.35, 0.45, 0.25)[n % 3])
    for part, plan in others.items() if not is_top else ():
        if not (outside := (plan & around) - stair.plan).is_empty:
            x, y = outside.representative_point().coords[0]
            view.text(name_in_view(context, stair, part), (x, y), align="centre", tied_to=(x, y))
    corners, (left, low, _, _) = shapely.get_coordinates([panel.plan for panel in stair.panels]), view.bounds()
    for way, edge in enumerate((low, left)) if not is_top else ():
        chain(view, corners[:, way] if len(corners) < 40 else stair.plan.bounds[way::2], edge - 7 * u, bool(way))
    return view


def _where_used(details: Sequence[Detailed], context: Context) -> list[View]:
    header = [Phrase("Stair"), Phrase("Level at the foot"), Phrase("Rests on"), Phrase("Name in the model")]
    rows = [
        [
            part.label,
            level_text(context.height(part.frame.origin[2])),
            names_in_table(context, part, part.carriers),
            model_names(part.members),
        ]
        for part in parts_of(details)
    ]
    return where_used(context, header, rows, "lrll")
