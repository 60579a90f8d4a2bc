"""Typical sections through a slab."""

from dataclasses import dataclass

import numpy as np
import shapely

from detailing.bars.sets import HOOPS, BarSet
from detailing.geometry import Frame, Prism
from detailing.phrases import Phrase
from detailing.units import Floats
from drawings.kit import (
    DOWN,
    UP,
    Context,
    Layer,
    Plane,
    View,
    Window,
    chain,
    cut,
    cut_bars,
    draw_bars,
    draw_concrete,
    hatch,
    leader,
    section_mark,
)
from drawings.kit.bars import spread
from drawings.slab.chairs import draw_chairs
from drawings.slab.field import Laid, SlabCage

BELOW, ABOVE = 400.0, 200.0
"""How much of the supports a section shows."""
_HALF = 1300.0
_WHOLE = 7000.0
"""A slab up to this size is cut from edge to edge."""
_MOST_EDGES = 3
_MOST_LABELS = 10


@dataclass(frozen=True, eq=False)
class SectionLine:
    middle: Floats
    way: Floats
    half: float = _HALF
    top: bool = False
    """It belongs to the plan of the top bars."""

    @property
    def plane(self) -> Plane:
        return Plane((float(self.way[0]), float(self.way[1]), 0), (0, 0, 1))


def choose_cuts(slab: SlabCage) -> list[SectionLine]:
    """Along the most common U-bars, for the bottom plan; then over an inner support in each direction, for the top."""
    if np.ptp(np.reshape(slab.window, (2, 2)), axis=0).max() <= _WHOLE:
        return [*(_whole(slab, way) for way in np.eye(2)), *_through_links(slab), *_through_steps(slab)]
    edges: dict[int, list[Laid]] = {}
    for laid in slab.laid:
        if laid.bars.role == "edge" and len(laid.bars.points) > 2:
            edges.setdefault(laid.bars.mark, []).append(laid)
    cuts = []
    for group in sorted(edges.values(), key=lambda group: -sum(laid.bars.count for laid in group))[:_MOST_EDGES]:
        laid = max(group, key=lambda laid: laid.bars.count)
        middle = laid.ends.mean(axis=0) + laid.bars.offsets[laid.bars.count // 4, :2] + 30 * laid.across
        cuts.append(SectionLine(middle, laid.along, 800))
    cuts += [place for way in np.eye(2) if (place := _over_support(slab, way))] + _through_links(slab)
    cuts += _through_steps(slab)
    return cuts or [SectionLine(np.array(slab.plan.representative_point().coords[0]), np.array([1.0, 0.0]))]


def _through_links(slab: SlabCage) -> list[SectionLine]:
    """Through the largest grid of shear links, in the plane that they are bent in."""
    bars = max((bars for bars in slab.links if bars.spacing), key=lambda bars: bars.count, default=None)
    if bars is None:
        return []
    way = np.eye(2)[np.ptp(bars.points[:, :2], axis=0).argmax()]
    return [SectionLine(bars.points[:, :2].mean(axis=0) + bars.offsets[bars.count // 2, :2], way, 800, top=True)]


def _through_steps(slab: SlabCage) -> list[SectionLine]:
    """Across the longest row of loops at a step, and across the longest thermal break."""
    cuts = []
    if loops := [laid for laid in slab.laid if laid.bars.name.startswith("step loops")]:
        laid = max(loops, key=lambda laid: laid.bars.count)
        middle = laid.ends.mean(axis=0) + laid.bars.offsets[laid.bars.count // 2, :2]
        cuts.append(SectionLine(middle + 15 * laid.across, laid.along))
    if not (strip := max((panel.insulation for panel in slab.part.panels), key=lambda strip: strip.area)).is_empty:
        middle, edge = shapely.get_coordinates(shapely.shortest_line(strip.representative_point(), strip.boundary))
        cuts.append(SectionLine(middle, np.eye(2)[np.abs(edge - middle).argmax()], top=True))
    return cuts


def _whole(slab: SlabCage, way: Floats) -> SectionLine:
    """Where it passes through the most slab and the fewest supports."""
    box = np.reshape(slab.window, (2, 2))
    middles = (
        box.mean(axis=0) + np.array([[0.25], [-0.25], [0.1], [-0.1], [0.38], [-0.38]]) * np.ptp(box, axis=0) * way[::-1]
    )
    half = float(np.ptp(box @ way)) / 2 + 100
    lines = shapely.linestrings(middles[:, None] + np.array([[-half], [half]]) * way)
    clear = slab.plan - shapely.union_all([contact.plan for contact in slab.part.supports])
    return SectionLine(middles[shapely.length(shapely.intersection(lines, clear)).round(-1).argmax()], way, half)


def _over_support(slab: SlabCage, way: Floats) -> SectionLine | None:
    """Across the support under the most top steel, of those that lie well within the slab or else of all."""
    across = np.abs(way[::-1])
    contacts = [c for c in slab.part.supports if np.ptp(np.reshape(c.plan.bounds, (2, 2)) @ way) < 1500]
    tops = [laid for laid in slab.laid if laid.top and abs(laid.along @ way) > 0.99]
    if not contacts or not tops:
        return None
    boxes = shapely.bounds([contact.plan for contact in contacts]).reshape(-1, 2, 2)
    spots = boxes.mean(axis=1) + 0.15 * np.ptp(boxes, axis=1) * across
    clear = slab.plan - shapely.union_all([contact.plan for contact in slab.part.supports])
    inner = shapely.contains_xy(clear, *(spots[:, None] + np.array([[-900], [900]]) * way).T).sum(axis=0)
    areas = np.array([laid.box for laid in tops])
    covers = ((spots[:, None] >= areas[:, 0] - 100) & (spots[:, None] <= areas[:, 1] + 100)).all(axis=2)
    steel = covers @ [laid.bars.area / (laid.bars.spacing or 1000) for laid in tops]
    best = int(np.argmax(inner * 1000 + steel.round(3)))
    return SectionLine(spots[best], way, top=True) if inner[best] else None


def mark_cut(view: View, place: SectionLine, name: str) -> None:
    reach = place.half * place.way
    section_mark(view, place.middle - reach, place.middle + reach, name, (-place.way[1], place.way[0]))


def section(slab: SlabCage, place: SectionLine, name: str, context: Context, only_links: bool = False) -> View:
    view = View(context, Phrase("Section {name}–{name}", name=name), 20, place.plane)
    plane, (bottom, top), u = view.plane, slab.panel_at(place.middle).z, view.scale
    x, at = float(place.middle @ place.way), float(plane.depth([*place.middle, 0]))
    window = (x - place.half, bottom - BELOW, x + place.half, top + ABOVE)
    reach = place.half * np.abs(place.way) + 200
    sets, bodies = slab.near(np.array([place.middle - reach, place.middle + reach]))
    concrete = cut(bodies, plane, at, window)
    if breaks := [panel for panel in slab.part.panels if not panel.insulation.is_empty]:
        strips = cut([Prism(Frame.turned([0, 0, p.z[0]]), p.insulation, p.z[1] - p.z[0]) for p in breaks], plane, at)
        concrete -= strips
        view.outline(strips := shapely.clip_by_rect(strips, *window), Layer.CONCRETE)
        hatch(view, strips, 0.7)
    draw_concrete(view, concrete, window)
    loose = [contact.plan for contact in slab.part.supports if not contact.monolithic and contact.plan.area]
    loose = [plan for plan in loose if plan.dwithin(shapely.Point(place.middle), place.half)]
    bearings = cut([Prism(Frame.turned([0, 0, bottom - 200]), plan, 200) for plan in loose], plane, at) - concrete
    view.outline(bearings := shapely.clip_by_rect(bearings, *window), Layer.CONCRETE_BEYOND)
    hatch(view, bearings, 1.5)
    _draw_neighbours(view, slab, place, at, window)
    found: dict[tuple[int, int], tuple[BarSet, Floats]] = {}
    for bars in sets:
        if len(points := _draw(view, bars, at, window)) and (bars.role == "punching" or not only_links):
            found.setdefault((bars.mark, bars.layer), (bars, points))
    chain(view, [bottom, top], view.bounds()[0] - 4 * u, upright=True)
    for bars, points in sorted(found.values(), key=lambda entry: -len(entry[1]))[:_MOST_LABELS]:
        above = points[:, 1].mean() > (top + bottom) / 2
        text = f"Ø{bars.diameter:g}" + (f"/{context.length(bars.spacing)}" if bars.spacing else "")
        leader(view, bars.mark, text, points[:: 1 + len(points) // 8], UP if above else DOWN, top if above else bottom)
    if not only_links:
        line = shapely.LineString([(window[0], bottom - 5), (window[2], bottom - 5)])
        clear = (line - concrete - bearings) & shapely.transform(concrete, lambda xz: xz - (0, 10))
        panel = slab.panel_at(place.middle)
        clear &= cut([Prism(Frame.turned([0, 0, bottom - 10]), panel.plan, 10)], plane, at)
        near = [laid for laid in slab.laid if laid.bars in sets and bottom < laid.z < bottom + (top - bottom) / 3]
        draw_chairs(view, panel, slab.detailed.cage.accessories, near, clear)
    return view


def _draw_neighbours(view: View, slab: SlabCage, place: SectionLine, at: float, window: Window) -> None:
    """The bars of beams, walls and columns that the fixer meets."""
    ends = slab.part.frame.to_model(np.c_[place.middle + np.outer([-1, 1], place.way) * place.half, (0, 0)])[:, :2]
    low, high = ends.min(axis=0) - 200, ends.max(axis=0) + 200
    for bars in view.context.neighbours:
        if ((box := bars.bounds()[:, :2])[0] < high).all() and (box[1] > low).all():
            own = bars.to_local(slab.part.frame)
            depths = view.plane.depth(own.points) + view.plane.depth(own.offsets)[:, None]
            gaps = np.abs(depths.mean(axis=1) - at)
            if spread(depths[0]) > 0.8 * max(map(spread, own.points.T)) and own.role not in HOOPS:
                cut_bars(view, own, at, Layer.NEIGHBOURS, window)
            elif gaps.min() < 200:
                draw_bars(view, own, np.flatnonzero(gaps < gaps.min() + 20).tolist(), Layer.NEIGHBOURS, window)


def _draw(view: View, bars: BarSet, at: float, window: Window) -> Floats:
    """Cut bars as dots; of those that run along the section, the nearest. Returns points for a leader."""
    own, offsets = view.plane.depth(bars.points), view.plane.depth(bars.offsets)
    xs, shifts = view.plane.project(bars.points)[:, 0], view.plane.project(bars.offsets)[:, 0]
    gaps = np.abs(own.mean() + offsets - at)
    if xs.min() + shifts.min() > window[2] or xs.max() + shifts.max() < window[0] or gaps.min() > spread(own) + 200:
        return np.empty((0, 2))
    if spread(own) > 1 and bars.role != "punching":
        return cut_bars(view, bars, at, window=window)
    if bars.role == "punching" and bars.spacing:
        which = np.flatnonzero(gaps < bars.spacing / 2).tolist()
    elif bars.role == "punching":  # the nearest link on each side of the support
        sides = [shifts < shifts.mean() - 100, shifts >= shifts.mean() - 100]
        which = [int(np.where(side, gaps, np.inf).argmin()) for side in sides if (gaps[side] < 200).any()]
    else:
        which = [int(gaps.argmin())] if gaps.min() <= (bars.spacing or 150) / 2 + 10 else []
    if not which:
        return np.empty((0, 2))
    lines = draw_bars(view, bars, which, window=window)
    seen = shapely.clip_by_rect(shapely.linestrings(lines), *window)
    seen = seen[shapely.length(seen) > 1][:1]
    return np.asarray(
        shapely.get_coordinates(
            shapely.line_interpolate_point(seen[:, None], [0.5, 0.3, 0.7, 0.1, 0.9], normalized=True)
        )
    )
