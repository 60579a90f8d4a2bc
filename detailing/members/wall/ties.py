"""The bars along the top and the bottom of each span, and along each sill."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from math import ceil, sqrt

import numpy as np

from detailing.bars.bending_limits import shortest_end_leg
from detailing.bars.notation import parse_bars
from detailing.bars.sets import bar_area
from detailing.members.common.obstacles import dodged
from detailing.members.surface.parallel_bars import chords
from detailing.members.wall.concrete import crosses
from detailing.members.wall.deep_beams import WallBeam
from detailing.members.wall.gaps import WallSpan
from detailing.members.wall.layout import Layout
from detailing.members.wall.pieces import Moved, Point, WallBar, X, Y, Z, loop_mandrel
from detailing.members.wall.provided_steel import tie_bond
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.laps import equal_pieces
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.ranges import length, overlap, widened
from detailing.structure.system import Range
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

_END_FIXITY = threshold("lintel_end_fixity")
_RESERVE = 1.05
_LARGEST = 26.0
_HOOK = 8.0  # diameters that a bend is worth, about
_BEHIND_U_BARS = 35.0  # from the outermost upright bar: past the backs of the U-bars that close the end
_BEHIND_MESH = 55.0  # inside the cover of another wall: past its mesh and the backs of the corner U-bars


@dataclass(frozen=True)
class Tie:
    span: WallSpan
    diameter: Mm
    count: int
    edge: Mm
    """The outside of the upright bars that enclose it."""
    inward: int
    """1 if further rows lie above the first, −1 if below."""
    given: bool = False
    tail: Mm = 0.0
    """It runs at least this far behind its supports."""
    bends: Floats = field(default_factory=lambda: np.empty((0, 2)))
    """Where the bent legs of other ties stand in the way of its own."""


def ties_for(layout: Layout, beams: list[WallBeam], more: Floats) -> list[WallBar]:
    """`more` (spans, 2) multiplies the steel that the forces at the bottom and the top ask for."""
    ties = [tie for beam, factor in zip(beams, more, strict=True) for tie in _of_span(layout, beam, factor)]
    rows: list[list[list[WallBar]]] = []
    for tie in [*ties, *_sills(layout, ties)]:
        rows += _rows(layout, tie, [choices[0][0] for choices in rows])
    settled = [bar for choices in rows if len(choices) == 1 for bar in choices[0]]
    whole = settled + layout.first_covered([Moved(choices) for choices in rows if len(choices) > 1])
    return [piece for bar in whole for piece in _of_stock(layout, bar)]


def _of_stock(layout: Layout, bar: WallBar) -> Iterator[WallBar]:
    """Lapped away from the middle of the span. Every second piece lies one diameter further inside."""
    size, (x, y, z), stock = bar.diameter, bar.at, layout.basis.options.bars.stock_length_mm
    run, legs = bar.shape[-1][0], (abs(bar.shape[0][2]), abs(bar.shape[-1][2]))
    if run + sum(legs) + 2 * size <= stock:
        yield bar
        return
    lap = bond_of(layout.basis, size, good=False).lap.full + layout.step
    for k, (start, end) in enumerate(equal_pieces((0, run), stock - sum(legs) - 2 * size, lap, layout.step, odd=True)):
        tip = round(end - start, 1)
        first = [bar.shape[0]] if legs[0] and k == 0 else []
        last = [(tip, 0.0, bar.shape[-1][2])] if legs[1] and end > run - 1 else []
        shape = (*first, (0.0, 0.0, 0.0), (tip, 0.0, 0.0), *last)
        inward = k % 2 * size * (-1 if y > 0 else 1)
        at = (x + start, y, z + inward) if layout.panel.central else (x + start, y + inward, z)
        yield bar._replace(shape=shape, mandrel=bar.mandrel * (len(shape) > 2), at=at)


def _sizes(layout: Layout) -> list[Mm]:
    """The diameters that fit beside or between the verticals."""
    panel, basis = layout.panel, layout.basis
    room = panel.t / 2 - basis.cover - layout.edge_diameter / 2
    if not panel.central:
        room = 2 * layout.vertical_planes(layout.edge_diameter)[1] - layout.edge_diameter
    fitting = [size for size in basis.diameters if size <= min(room, _LARGEST)] or list(basis.diameters[:1])
    return [size for size in fitting if size >= basis.options.walls.trimming_diameter_mm] or fitting[-1:]


def _pitch(layout: Layout, diameter: Mm) -> Mm:
    return diameter + layout.basis.code.bars.clear_spacing(diameter, layout.basis.concrete.aggregate) + 10


def _of_span(layout: Layout, beam: WallBeam, factor: Floats) -> Iterator[Tie]:
    span, basis, f_yd = beam.span, layout.basis, layout.basis.steel.f_yd
    edges = span.z[0] + basis.cover, min(span.z[1] - basis.cover, layout.ceiling)
    text = getattr(layout.panel.task.part.member.bars, "lintel", None)
    behind = min(layout.panel.concrete_behind(span, end) for end in (0, 1) if span.supports[end]) - _BEHIND_MESH
    for top in (False, True):
        if text:
            group = parse_bars(text)[0]
            yield Tie(span, group.diameter, group.count or 1, edges[top], 1 - 2 * top, True, top * beam.tail)
            continue
        main, options, fixing = top == span.is_cantilever, [], top * _END_FIXITY * beam.moment(False)
        for size in _sizes(layout):
            across = len(layout.inner_planes(size))
            # On a short support, thin bars anchor more of their steel.
            held = min(max(behind + _HOOK * size, size) / tie_bond(layout.panel, span, size, top).straight.full, 1.0)
            for rows in range(1, max(int(0.25 * length(span.z) / _pitch(layout, size)), 1) + 1):
                area = rows * across * bar_area(size)
                inset = _inset(layout, size) + (rows - 1) / 2 * _pitch(layout, size)
                d = max(edges[1] - inset - span.z[0] if top else span.z[1] - edges[0] - inset, 1.0)
                z = beam.lever_arm(d, area * f_yd, top)
                moment = float(beam.moments(top, d, z).max()) * (top in beam.ties)
                if span.is_beam and not span.is_cantilever and not span.is_deep:
                    moment = max(moment, fixing)
                need = _RESERVE * factor[int(top)] * moment / (z * f_yd)
                need /= held if top in beam.ties and (top or span.is_deep or factor[0] > 1) else 1
                if main and not span.is_deep:
                    need = max(need, 1.02 * beam.minimum_tie(d).value)
                cramped = (top in beam.ties) * _bend_before_the_face(layout, span, size)
                options.append((max(need / area, 1.0), cramped, area * (1 + 0.1 * rows), size, rows * across))
                if area >= need:
                    break
        *_, size, count = min(options)
        # The top of a deep beam is in compression, and a beam in the wall's head has top bars of its own.
        bare = top and (
            (span.unseated and (span.is_deep or not span.is_beam))
            or (layout.under_beam and span.z[1] > layout.panel.soffit)
        )
        if top in beam.ties or not bare:
            yield Tie(span, size, count, edges[top], 1 - 2 * top, tail=top * beam.tail)


def _bend_before_the_face(layout: Layout, span: WallSpan, diameter: Mm) -> Mm:
    """Where the wall ends on a short seat. A bend that starts in front of the face anchors nothing there."""
    panel, radius = layout.panel, (layout.basis.code.bars.mandrel(diameter) + diameter) / 2
    seats = [abs(span.x[end] - panel.x[end]) for end in (0, 1) if span.supports[end]]
    taken = layout.end_distance + _BEHIND_U_BARS + diameter / 2
    runs_on = any(junction.monolithic for junction in panel.task.part.junctions)
    return 0.0 if runs_on else max(radius + taken - min(seats, default=np.inf), 0.0)


def _sills(layout: Layout, ties: list[Tie]) -> Iterator[Tie]:
    panel, size = layout.panel, _sizes(layout)[0]
    for one in panel.slices:
        for below in one.chords[:-1]:
            has_one = any(t.inward < 0 and overlap(t.span.x, one.x) > 1 and t.span.z[1] == below[1] for t in ties)
            if not has_one and length(one.x) > 300 and length(below) > 2 * layout.basis.cover + 100:
                span = WallSpan(one.x, below, (panel.x, panel.x), unseated=False)
                edge = layout.under_others(one.x, below[1] - layout.basis.cover)
                yield Tie(span, size, len(layout.inner_planes(size)), edge, -1)


def _inset(layout: Layout, diameter: Mm) -> Mm:
    """From the outside of the enclosing bars to the axis of a bar that sits in their bend."""
    size, r = max(layout.vertical.diameter, layout.ends.diameter), diameter / 2
    if layout.panel.central:
        return 10 + r
    y = layout.vertical_planes(size)[1]
    bend = loop_mandrel(layout.basis, size, 2 * y) / 2
    off_centre = max(layout.inner_planes(diameter)[-1] - (y - size / 2 - bend), 0)
    return size + max(bend - sqrt(max((bend - r) ** 2 - off_centre**2, 0)), r) + 1


def _rows(layout: Layout, tie: Tie, earlier: list[WallBar]) -> list[list[list[WallBar]]]:
    """For each row of a tie, the ways of laying it."""
    planes, size, span = layout.inner_planes(tie.diameter), tie.diameter, tie.span
    anchorage = rounded_up(tie_bond(layout.panel, span, size, tie.inward < 0).straight.full + 10, layout.step)
    z = tie.edge + tie.inward * _inset(layout, size)
    reach = widened(span.x, max(anchorage, _tail(layout, tie)))
    # Where a neighbour's bars reach into the same pier, these pass beside them.
    met = [bar for bar in earlier if overlap((bar.at[0], bar.at[0] + bar.shape[-1][0]), reach) > 0]
    taken = np.reshape([(bar.at[2] - bar.diameter / 2, bar.at[2] + bar.diameter / 2) for bar in met], (-1, 2))
    legs = [(bar.at[0] + x, bar.at[2] + rise, bar.diameter) for bar in met for x, _, rise in bar.shape if rise]
    bends = np.reshape([(x - d / 2, x + d / 2) for x, tip, d in legs if abs(tip - z) < anchorage], (-1, 2))
    rows, room = [], (0.0, 15.0) if tie.inward > 0 else (15.0, 0.0)
    for row in range(ceil(tie.count / len(planes))):
        wanted = np.array([z + tie.inward * row * _pitch(layout, size)]).round(1)
        level = float(dodged(wanted, taken, size / 2, 80 * (tie.inward < 0), 80 * (tie.inward > 0))[0])
        choices, lanes = [], _past_columns(layout, reach, level, size)
        for shape in _shapes(layout, replace(tie, bends=bends), level, anchorage, row):
            mandrel = layout.basis.code.bars.mandrel(size) if len(shape) > 2 else 0
            moved = tuple((round(x - shape[0][0], 1), 0.0, rise) for x, _, rise in shape)
            # A bent bar gives way along itself, and a straight one inward, to the starters that pass it.
            ways = Z, X if mandrel else Y
            bar = WallBar("trimming", "trimming", size, moved, mandrel, None, tie.given, ways)
            places = [(y, (12.0, 12.0) if mandrel else _inward(layout, y, size)) for y in lanes]
            laid = [bar._replace(at=(shape[0][0], y, level), room=(*room, *aside)) for y, aside in places]
            choices.append(laid[: tie.count - row * len(planes)])
        rows += [choices] if choices else []
    return rows


def _inward(layout: Layout, y: Mm, diameter: Mm) -> Range:
    most = 0.0 if layout.panel.central else min(max(abs(y) - _pitch(layout, diameter) / 2, 0.0), 30.0)
    return most * (y > 0), most * (y < 0)


def _tail(layout: Layout, tie: Tie) -> Mm:
    """With some to spare, for a bar that is moved aside later."""
    return rounded_up(tie.tail + 20, layout.step)


def _past_columns(layout: Layout, x: Range, z: Mm, diameter: Mm) -> list[Mm]:
    """The planes of a row, drawn inward until they miss the upright bars of other members."""
    planes, half = np.array(layout.inner_planes(diameter)), layout.panel.t / 2
    if len(planes) == 2:
        bars = layout.obstacles.upright.blocked((x[0], -half, z - diameter), (x[1], half, z + diameter), 1)
        # Starters from above will be pushed inside this wall's horizontal bars.
        inside = layout.horizontal_planes[1] - layout.horizontal.diameter / 2
        bars = bars + (-inside - bars[:, :1]).clip(0) - (bars[:, 1:] - inside).clip(0)
        inward = (np.abs(planes) - _pitch(layout, diameter) / 2).clip(0)
        planes = dodged(planes, bars, diameter / 2, inward * (planes > 0), inward * (planes < 0))
    return list(planes.tolist())


def _shapes(layout: Layout, tie: Tie, z: Mm, anchorage: Mm, row: int) -> list[list[Point]]:
    """With the ends taken into the walls that this one ends at, if that is needed; then within this wall alone."""
    span, r, cover = tie.span, tie.diameter / 2, layout.basis.cover
    stretches = chords(layout.whole_room, 0, np.array([[z - r, z + r]]))[0]
    room = next((x for x in stretches if overlap(x, span.x) > length(span.x) / 2), None)
    if room is None:
        return []
    clear = max(layout.end_distance - cover - layout.vertical.diameter, 0) + 12
    ends = []
    for end, way in ((0, -1), (1, 1)):
        tip = room[end] - way * clear
        short = way * (tip - span.x[end]) < anchorage and span.supports[end]
        beyond = _tips_beyond(layout, span, end, room[end], anchorage) if short else []
        tips = [far for far in beyond if way * (far - tip) > 0]
        ends.append([_end(layout, tie, end, (x, z), anchorage, row, inside=x == tip) for x in (*tips, tip)])
    return [[*left[::-1], *right] for left, right in product(*ends)]


def _tips_beyond(layout: Layout, span: WallSpan, end: int, edge: Mm, anchorage: Mm) -> list[Mm]:
    """Where a tie may end in the walls and columns that follow this edge, the furthest first."""
    panel, cover, way, tips = layout.panel, layout.basis.cover, 2 * end - 1, set[Mm]()
    for junction in panel.task.part.junctions:
        if (
            junction.monolithic
            and way * (junction.x[1 - end] - edge) < anchorage
            and way * (junction.x[end] - edge) > 0
        ):
            far = junction.x[end] - way * (cover + (12 if panel.central else _BEHIND_MESH))
            if junction.kind == "wall" and not crosses(junction):
                far = span.x[end] + way * min(anchorage, panel.concrete_behind(span, end) - cover - _BEHIND_MESH)
            tips.add(far)
    return sorted(tips, reverse=bool(end))


def _end(layout: Layout, tie: Tie, end: int, tip: tuple[Mm, Mm], anchorage: Mm, row: int, inside: bool) -> list[Point]:
    """Straight where there is room. Otherwise bent down, or up from the foot, the inner rows inside the outer."""
    panel, span, size, way, (x, z) = layout.panel, tie.span, tie.diameter, 2 * end - 1, tip
    behind, r = way * (x - span.x[end]), size / 2
    if behind >= anchorage or span.supports[end] is None:
        return [(span.x[end] + way * min(max(anchorage, _tail(layout, tie)), behind), 0.0, 0.0)]
    least = max(shortest_end_leg(size), layout.basis.code.bars.mandrel(size) / 2 + 6 * size)
    rows = ceil(tie.count / len(layout.inner_planes(size)))
    for down in (True, False):
        # Bottom bars that turn down leave the outermost place to the top bars.
        corner = _nested(layout, tie, x, end, rows - row + 1 if down and tie.inward > 0 else row)
        heights = panel.z[0] + layout.basis.cover, layout.ceiling
        if inside:
            found = chords(layout.whole_room, 1, np.array([[corner - r, corner + r]]))[0]
            heights = next((c for c in found if c[0] <= z <= c[1]), (z, z))
        below = 80 if span.unseated and tie.inward < 0 else 20
        most = z - heights[0] - below if down else min(heights[1], layout.ceiling) - z - 120
        wanted = rounded_up(max(anchorage - way * (corner - span.x[end]) + 4 * size, least), layout.step)
        if (leg := min(wanted, rounded_down(most, 10))) >= least and (leg == wanted or not down or tie.inward < 0):
            return [(corner, 0.0, 0.0), (corner, 0.0, r - leg if down else leg - r)]
    return [(x, 0.0, 0.0)]


def _nested(layout: Layout, tie: Tie, tip: Mm, end: int, outside: int) -> Mm:
    """The corner of a bend with so many others `outside` it. Each misses the backs of the U-bars."""
    diameter, blocked = tie.diameter, np.vstack([layout.closed_ends, tie.bends])
    way, corner = 2 * end - 1, tip + (2 * end - 1) * (diameter / 2 + 4)
    for _ in range(outside + 1):
        wanted = np.array([corner - way * (diameter + 4)])
        corner = float(dodged(wanted, blocked, diameter / 2, 80 * end, 80 * (1 - end))[0])
    return corner
