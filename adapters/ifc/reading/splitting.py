"""Splits one body that is several members: groups, walls or beams round corners, slabs with steps or downstands."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components
from shapely import Polygon

from adapters.ifc.reading.curves import arc_of, facets
from adapters.ifc.reading.flights import flight_of, flights_and_landings, is_turning_stair
from adapters.ifc.reading.prisms import samples
from adapters.ifc.reading.solids import Neighbours, Solid, cut, level_faces, pieces, shells, tidied, together
from adapters.ifc.reading.sources import Class, Source
from detailing.geometry import Frame, Prism
from detailing.thresholds import threshold
from detailing.units import CONCRETE_WEIGHT, Floats, Mm

_KEPT = threshold("split_volume_share")
Piece = tuple[Class, Prism]
Region = tuple[Mm, Mm, Polygon]
"""Of a slab: its soffit, its top and its plan."""

_WIDEST_BAND, _NARROWEST_BAND = threshold("widest_split_band"), threshold("narrowest_split_band")
_MOST_CORNERS, _MOST_ITEMS = 400, 500
_THINNEST_MEMBER, _SHORTEST_MEMBER, _SMALLEST = 140, 1500, 500
_LEAST_OUTSTAND = threshold("smallest_pad_outstand")
_APART: dict[Class, tuple[Mm, Mm]] = {
    "column": (50, 1000), "footing": (50, 50), "other": (50, 50), "beam": (1500, 1000), "wall": (np.inf, 1000),
}  # fmt: skip
"""The gaps, in plan and in height, from which items are members of their own."""
_LEAST_KINK = np.sin(np.radians(20))
"""Straight lengths that meet at less than this are the facets of a curve."""
_LOWEST_CURVE = 400
_LEAST_DOWNSTAND = threshold("smallest_downstand")
_SHALLOW_STEP, _CONTINUOUS = threshold("shallow_slab_step"), threshold("continuous_slabs_overlap")


def split(source: Source, concrete: Neighbours) -> list[Source]:
    """Its members, of which the largest keeps the id; or itself."""
    found = [member for group in _groups(source) for member in _members(group, concrete)]
    if len(found) < 2:
        return found if found[0].centre else [source]
    return [
        replace(member, id=f"{source.id}/{number}" if number > 1 else source.id, part_of=source.id)
        for number, member in enumerate(sorted(found, key=_largest_first), 1)
    ]


def _largest_first(source: Source) -> tuple[float, ...]:
    assert source.solid
    return (-round(source.solid.volume, -5), *source.solid.bounds.round().ravel().tolist())


def _groups(source: Source) -> list[Source]:
    """A family or block exported as one element: items that lie apart, or that are a slab and its columns."""
    items = source.items
    if len(items) == 1 and source.stated in ("column", "footing", "other"):
        items = tuple(shells(items[0]))
    if source.solid is None or not 1 < len(items) <= _MOST_ITEMS or len(source.makeup.layers) > 1:
        return [source]
    frame = source.stated in ("other", "slab") and _is_a_frame(items)
    groups = list(items) if frame else _lying_apart(items, source.stated)
    stated: Class = "other" if frame else source.stated
    if len(groups) < 2 or any(group.box.least < _NARROWEST_BAND or _size(group) < _SMALLEST for group in groups):
        return [source]
    more = source.added_weight / source.solid.volume
    return [replace(source, stated=stated, solid=group, items=(), added_weight=more * group.volume) for group in groups]


def _is_a_frame(items: tuple[Solid, ...]) -> bool:
    """Each has the size of a member; some stand and some lie."""
    sized = all(item.box.least >= _THINNEST_MEMBER and _size(item) >= _SHORTEST_MEMBER for item in items)
    return sized and len({item.box.height >= _SHORTEST_MEMBER for item in items}) == 2


def _size(solid: Solid) -> Mm:
    return max(solid.box.length, solid.box.height)


def _lying_apart(items: tuple[Solid, ...], stated: Class) -> list[Solid]:
    """Exporters cut a member in pieces where another runs through it, so those stay together."""
    in_plan, in_height = _APART.get(stated, (np.inf, 50))
    plans = np.array([item.plan.convex_hull for item in items])
    low, high = np.array([item.bounds[:, 2] for item in items]).T
    near = (shapely.distance(plans[:, None], plans[None]) <= in_plan) & (low[:, None] - high <= in_height)
    count, labels = connected_components(near & near.T, directed=False)
    return [together([items[i] for i in np.flatnonzero(labels == label)]) for label in range(count)]


def _members(source: Source, concrete: Neighbours) -> list[Source]:
    solid, layers = source.solid, source.makeup.layers
    if solid is None or source.rough or (solid.prism and solid.prism.is_box):
        return [source]
    # Layers that read the same from both sides lie alike in every length of a wall.
    if len(layers) > 1 and (source.stated != "wall" or layers != layers[::-1]):
        return [source]
    if flight_of(source):
        return [source]
    if source.stated in ("wall", "other") and solid.box.height > _LOWEST_CURVE and (arc := arc_of(solid)):
        found: list[Piece] = [("wall", prism) for prism in facets(solid, arc)]
        source = replace(source, centre=arc.centre, taken_for="wall")
    elif is_turning_stair(source):
        found = flights_and_landings(solid)
    elif source.stated in ("wall", "beam", "other"):
        found = _straight_lengths(solid, source.stated)
    elif solid.prism:
        found = []
    else:
        found = (
            _levels(solid, concrete)
            if source.stated == "slab"
            else _on_a_pad(solid)
            if source.stated == "column"
            else []
        )
    if len(found) < 2 - bool(source.centre):
        return [replace(source, centre=None)]
    # What the pieces leave out, such as a kerb or the outside of a skew corner, still weighs.
    kept = _volume([prism for _, prism in found])
    if kept < _KEPT * solid.volume:
        return [replace(source, centre=None)]
    more = (source.added_weight + max(0.0, solid.volume - kept) * CONCRETE_WEIGHT) / kept
    return [
        replace(source, stated=stated, solid=Solid(prism), items=(), added_weight=more * prism.volume)
        for stated, prism in found
    ]


def _on_a_pad(solid: Solid) -> list[Piece]:
    """A column that is modelled in one with its footing."""
    (low, high), tops = solid.bounds[:, 2].tolist(), level_faces(solid.triangles, upward=True)
    if len(tops) != 2:
        return []
    joint = tops[0][0]
    pad, shaft = cut(solid.triangles, (low + joint) / 2), cut(solid.triangles, (joint + high) / 2)
    if len(pieces(pad)) != 1 or len(pieces(shaft)) != 1 or not pad.contains(shaft.buffer(_LEAST_OUTSTAND)):
        return []
    footing = Prism(Frame.turned([0, 0, low]), pad, joint - low)
    column = Prism(Frame.turned([0, 0, joint]), shaft, high - joint)
    exact = abs((footing.volume + column.volume) / solid.volume - 1) < 0.01
    return [("footing", footing), ("column", column)] if exact and 200 <= footing.depth < column.depth else []


def _volume(prisms: list[Prism]) -> float:
    """What they share counts once. It is taken as their common plan over their common height."""
    plans = np.array([prism.footprint() for prism in prisms])
    low, high = np.array([prism.bounds()[:, 2].round(1) for prism in prisms]).T
    shared = 0.0
    for bottom, top in pairwise(np.union1d(low, high)):
        here = plans[(low <= bottom) & (high >= top)]
        shared += (shapely.area(here).sum() - shapely.union_all(here).area) * (top - bottom)
    return sum(prism.volume for prism in prisms) - shared


def _straight_lengths(solid: Solid, stated: Class) -> list[Piece]:
    box = solid.box
    if box.width < 600 or solid.volume > 0.6 * box.volume or solid.plan.area > 0.7 * box.length * box.width:
        return []
    found = []
    for frame, length, width in _strips(solid.plan):
        x, y, z = frame.axes
        side = Frame(frame.to_model([0, width, 0]), np.array([x, z, -y]))
        triangles, (low, high) = side.to_local(solid.triangles), solid.bounds[:, 2]
        sections = [cut(triangles, depth) for depth in (1, width / 2, width - 1)]
        elevation = tidied(shapely.intersection_all([shapely.box(0, low, length, high), *sections]))
        found += [(stated, Prism(side, part, width)) for part in pieces(elevation) if part.area > 1e4]
    return found


def _strips(plan: Polygon) -> list[tuple[Frame, Mm, Mm]]:
    """The longest rectangles that make up a band, each as the frame at a corner, its length and its width.

    None if they leave some of it out, or follow a curve.
    """
    if shapely.get_num_coordinates(plan) > _MOST_CORNERS:
        return []
    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(shapely.orient_polygons(plan))))
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    runs = edges[:, 1] - edges[:, 0]
    strips, rectangles, left = [], [], plan
    for i in np.argsort(-np.hypot(*runs.T).round(1), kind="stable"):
        strip = _strip_on(Frame.turned([*edges[i, 0], 0], float(np.arctan2(*runs[i, ::-1]))), i, edges, plan)
        rectangle = strip[0].plan_to_model(shapely.box(0, 0, *strip[1:])) if strip else Polygon()
        if strip and rectangle.intersection(left).area > 0.3 * rectangle.area:
            strips.append(strip)
            rectangles.append(rectangle)
            left = left.difference(rectangle)
    for (one, first), (other, second) in combinations(zip(strips, rectangles, strict=True), 2):
        if 0.005 < abs(one[0].axes[0] @ other[0].axes[1]) < _LEAST_KINK and first.distance(second) < 50:
            return []
    return strips if left.area < 0.05 * plan.area else []


def _strip_on(frame: Frame, edge: int, edges: Floats, plan: Polygon) -> tuple[Frame, Mm, Mm] | None:
    """From this edge, along which the frame's x runs, to the nearest that faces it; and on as far as the plan goes."""
    x, y = np.moveaxis((edges - frame.origin[:2]) @ frame.axes[:2, :2].T, -1, 0)
    start, end = np.maximum(x[:, 1], 0), np.minimum(x[:, 0], x[edge, 1])
    facing = np.flatnonzero((np.ptp(y, axis=1) < 2) & (y[:, 0] > 1) & (end - start > 10))
    if not len(facing):
        return None
    other = facing[y[facing, 0].argmin()]
    width, within = float(y[other].min()), (start[other] + end[other]) / 2
    if not _NARROWEST_BAND <= width <= _WIDEST_BAND:
        return None
    lane = shapely.box(x.min() - 10, 0.5, x.max() + 10, width - 0.5)
    blocked = shapely.bounds(pieces(lane.difference(frame.plan_to_local(plan))))
    first, last = blocked[blocked[:, 2] <= within, 2], blocked[blocked[:, 0] >= within, 0]
    if not len(first) or not len(last) or last.min() - first.max() < 1.5 * width:
        return None
    return Frame(frame.to_model([first.max(), 0, 0]), frame.axes), float(last.min() - first.max()), width


def _levels(solid: Solid, concrete: Neighbours) -> list[Piece]:
    """A slab for each pair of levels, and beams where a narrow band is much deeper than the slab beside it."""
    tops, soffits = level_faces(solid.triangles, upward=True), level_faces(solid.triangles, upward=False)
    if not 1 < len(tops) * len(soffits) <= 100:
        return []
    regions = [
        (low, high, part)
        for high, top in tops
        for low, soffit in soffits
        if high > low
        for part in pieces(tidied(top.intersection(soffit).buffer(0)))
    ]
    if abs(sum(plan.area * (high - low) for low, high, plan in regions) / solid.volume - 1) > 0.01:
        return []
    regions = [_before_the_cut(region, regions, concrete) for region in regions]
    wide = [not plan.buffer(-_WIDEST_BAND / 2 - 1, join_style="mitre").is_empty for *_, plan in regions]
    fields = [region for region, is_wide in zip(regions, wide, strict=True) if is_wide]
    bands = [region for region, is_wide in zip(regions, wide, strict=True) if not is_wide]
    if not fields:
        return []
    thinnest = min(high - low for low, high, _ in fields)
    beams = [beam for band in bands if band[1] - band[0] >= thinnest + _LEAST_DOWNSTAND for beam in _beams(*band)]
    shared = min(high for _, high, _ in fields) - max(low for low, _, _ in fields)
    if not beams and shared >= (1 - _SHALLOW_STEP) * max(high - low for low, high, _ in fields):
        return []
    slabs: list[Piece] = []
    for low, high in dict.fromkeys(field[:2] for field in fields):
        own = shapely.union_all([plan for *levels, plan in fields if levels == [low, high]])
        through = [plan for bottom, top, plan in bands if bottom <= low and top >= high]
        reach = own.buffer(_WIDEST_BAND, join_style="mitre").intersection(shapely.union_all([own, *through]))
        plans = [part for part in pieces(tidied(reach)) if part.intersects(own)]
        slabs += [("slab", Prism(Frame.turned([0, 0, low]), plan, high - low)) for plan in plans]
    covered = shapely.union_all([prism.footprint() for _, prism in (*slabs, *beams)])
    return slabs + beams if covered.area > 0.99 * solid.plan.area and not _is_cranked(slabs, beams) else []


def _before_the_cut(region: Region, regions: list[Region], concrete: Neighbours) -> Region:
    """A groove that other concrete fills, such as a strip footing under a raft, is no step: they are one pour."""
    low, high, plan = region
    for bottom, top, other in sorted(regions, key=lambda one: -one[2].area):
        if bottom <= low and top >= high and top - bottom > high - low and other.dwithin(plan, 1):
            points = np.vstack([samples(plan, *gap) for gap in ((bottom, low), (high, top)) if gap[1] > gap[0]])
            if not len(points) or concrete.contains(points).all():
                return bottom, top, plan
    return region


def _is_cranked(slabs: list[Piece], beams: list[Piece]) -> bool:
    """Top and soffit step the same way with no beam there, and so far that the two are no longer one slab."""
    webs = shapely.union_all([beam.footprint() for _, beam in beams]).buffer(10)
    for (_, one), (_, other) in combinations(slabs, 2):
        below, above = one.bounds()[:, 2] - other.bounds()[:, 2]
        joint = one.footprint().buffer(1).intersection(other.footprint())
        shared = min(one.bounds()[1, 2], other.bounds()[1, 2]) - max(one.bounds()[0, 2], other.bounds()[0, 2])
        if (
            below * above > 1
            and shared < _CONTINUOUS * min(one.depth, other.depth)
            and joint.difference(webs).area > 100
        ):
            return True
    return False


def _beams(low: Mm, high: Mm, plan: Polygon) -> list[Piece]:
    return [
        ("beam", Prism(Frame.turned(frame.to_model([0, 0, low]), frame.angle), shapely.box(0, 0, *sizes), high - low))
        for frame, *sizes in _strips(plan)
        if sizes[1] >= 150 and sizes[0] >= 3 * max(sizes[1], high - low)
    ]
