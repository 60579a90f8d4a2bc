"""Triangles over a slab.

The mesh follows the outline, and the support lines as far as that leaves no slivers: a line beside a longer one is left
out, and a point too near an earlier one is merged into it. Supports need no node, as they act through the shapes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Polygon

from detailing.analysis.floors.model import Plate, subdivided
from detailing.fem.nearest import tree_of
from detailing.structure.plan import grown
from detailing.thresholds import threshold
from detailing.units import Floats, Ints, Mm

MOST_NODES = 60_000
COARSEST = threshold("coarsest_plate_mesh")
_FINEST, _USUAL = 150.0, 500.0
_AMPLE_NODES = 2500
_NEAREST_EDGE = 0.137
"""Of the mesh size. A line nearer than this to the outline is taken to lie on it."""
_CRUMB = 1e5
_DETAIL = 15.0
"""Steps in the outline below this are smoothed away."""
_SLIT = 19.0
"""The widest that is closed. The bars of a slab stop at one of over 20 mm."""


@dataclass(frozen=True, eq=False)
class PlateMesh:
    nodes: Floats
    triangles: Ints
    """Anticlockwise."""
    panel: Ints
    plan: Polygon
    neighbours: Ints
    """(n, 2): pairs of sides, numbered 3 × triangle + first corner, that meet with no support line or step between."""


def mesh_size(panels: Sequence[Polygon], supports: Sequence[Polygon | LineString]) -> Mm:
    """A twelfth of the longest span, or an eighth in a large slab, but never so fine as to pass `MOST_NODES`."""
    area = sum(panel.area for panel in panels)
    least = float(np.sqrt(area / MOST_NODES))
    size = _USUAL
    if supports:
        plan = shapely.union_all(panels)
        probes = shapely.points(_lattice(plan, max(np.sqrt(area) / 20, 50)))
        if len(probes):
            _, distances = shapely.STRtree(supports).query_nearest(probes, return_distance=True, all_matches=False)
            span = 2 * distances.max()
            size = float(np.clip(np.clip(np.sqrt(area / _AMPLE_NODES), span / 12, span / 8), _FINEST, _USUAL))
    return float(np.ceil(max(size, least) / 50 - 0.01) * 50)


def mesh_plate(plate: Plate) -> PlateMesh:
    plan, size = _without_crumbs(_outline(plate.panels)), plate.size
    shapely.prepare(plan)
    lines = _distinct_lines(plate, plan)
    rim, edges = _rim(plan, [*lines, *shapely.boundary(plate.posts)], size)
    points, edges = _with_lines(rim, edges, lines, size)
    points = np.concatenate([points, _round_posts(plate, plan, lines, points)])
    lattice = _lattice(plan, size)
    points = np.concatenate([points, lattice[tree_of(points).query(lattice)[0] > 0.61 * size]])
    nodes, triangles, seams = _triangulate(points, edges, plan)
    panel = np.zeros(len(triangles), np.intp)
    if len(plate.panels) > 1:
        panel = nearest_shape(plate.panels, nodes[triangles].mean(axis=1))
    pairs = _neighbours(triangles, seams)
    rigidity = np.array(plate.rigidity)[panel[pairs // 3]]
    return PlateMesh(nodes, triangles, panel, plan, pairs[rigidity[:, 0] == rigidity[:, 1]])


def _neighbours(triangles: Ints, seams: Ints) -> Ints:
    def keys(start: Ints, end: Ints) -> Ints:
        return np.asarray(np.minimum(start, end) * triangles.size + np.maximum(start, end))

    sides = keys(triangles.ravel(), np.roll(triangles, -1, axis=1).ravel())
    order = np.argsort(sides, kind="stable")
    shared = np.flatnonzero(np.diff(sides[order]) == 0)
    shared = shared[~np.isin(sides[order[shared]], keys(*seams.T))]
    return np.column_stack([order[shared], order[shared + 1]])


def nearest_shape(shapes: Sequence[Polygon], points: Floats) -> Ints:
    """For each point, the shape that holds it, or else the nearest."""
    tree, found = shapely.STRtree(shapes), np.full(len(points), -1, np.intp)
    spots = shapely.points(points)
    shape, spot = shapely.STRtree(spots).query(shapes, predicate="intersects")
    found[spot] = shape
    if (lost := found < 0).any():
        found[lost] = tree.query_nearest(spots[lost], all_matches=False)[1]
    return found


def _triangulate(points: Floats, edges: Ints, plan: Polygon) -> tuple[Floats, Ints, Ints]:
    """The nodes, the constrained Delaunay triangles within the plan, and the forced edges."""
    import pythoncdt as cdt

    points, index = np.unique(points.round(2) + 0.0, axis=0, return_inverse=True)
    edges = index[edges]
    mesher = cdt.Triangulation(cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.TRY_RESOLVE, 0.05)
    mesher.insert_vertices(np.ascontiguousarray(points))
    mesher.insert_edges(np.ascontiguousarray(edges[edges[:, 0] != edges[:, 1]], np.uintc))
    mesher.erase_super_triangle()
    vertices = mesher.vertices_array()
    nodes = np.column_stack([vertices["x"], vertices["y"]])
    triangles = mesher.triangles_array()["vertices"].astype(np.intp)
    # Points rounded off a skew edge can enclose a triangle with next to no height.
    a, b = (nodes[triangles[:, k]] - nodes[triangles[:, 0]] for k in (1, 2))
    heights = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / np.maximum(np.hypot(*a.T), np.hypot(*b.T))
    kept = (heights > 0.1) & shapely.contains_xy(plan, *nodes[triangles].mean(axis=1).T)
    used, triangles = np.unique(triangles[kept], return_inverse=True)
    seams = np.array([(edge.v1, edge.v2) for edge in mesher.fixed_edges_iter()])
    return nodes[used], triangles.reshape(-1, 3), np.searchsorted(used, seams[np.isin(seams, used).all(axis=1)])


def _outline(panels: Sequence[Polygon]) -> Polygon:
    closed = grown(shapely.union_all(grown(panels, _SLIT / 2)), -_SLIT / 2)
    opened = grown(grown(closed, -_DETAIL), _DETAIL)
    plan = shapely.set_precision(closed if opened.is_empty else opened, 0.01).normalize()
    return plan.simplify(_DETAIL).normalize()


def _without_crumbs(plan: Polygon) -> Polygon:
    """Smoothing can cut a scrap loose. Its load is not lost: each panel's is scaled to its true area."""
    parts = shapely.get_parts(plan)
    return shapely.multipolygons(parts[shapely.area(parts) >= min(_CRUMB, shapely.area(parts).max())])


def _distinct_lines(plate: Plate, plan: Polygon) -> list[LineString]:
    """The support lines and the changes of thickness, within the plan and cut where they cross."""
    lines = sorted(plate.lines, key=lambda line: -round(line.length))
    if len(set(plate.rigidity)) > 1:
        corners, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(plate.panels)), return_index=True)
        lines += list(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)[np.diff(ring) == 0]))
    ends = np.array([shapely.get_coordinates(line)[[0, -1]] for line in lines]).reshape(-1, 2, 2)
    along = ends[:, 1] - ends[:, 0]
    along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
    gap, whole = plate.size / 4, np.array(lines, object)
    later, earlier = shapely.STRtree(whole).query(whole, predicate="dwithin", distance=gap)
    beside = (earlier < later) & (np.abs((along[later] * along[earlier]).sum(axis=1)) > 0.97)
    for one, other in sorted(zip(later[beside], earlier[beside], strict=True)):
        lines[one] = lines[one].difference(whole[other].buffer(gap, cap_style="flat"))
    inner = shapely.intersection(shapely.union_all(lines, grid_size=0.01), grown(plan, -_NEAREST_EDGE * plate.size))
    return [line for line in shapely.get_parts(inner.normalize()) if line.length > 0]


def _rim(plan: Polygon, supports: list[LineString], size: Mm) -> tuple[Floats, Ints]:
    """Points round every ring, with one abreast of each support's corner near it, and the edges between them."""
    marks = shapely.points(shapely.get_coordinates(supports))
    points, edges, count = [], [], 0
    for ring in shapely.get_rings(shapely.get_parts(plan)):
        corners = shapely.get_coordinates(ring)
        along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(corners, axis=0).T))])
        met = marks[shapely.dwithin(ring, marks, size / 2)]
        fixed = along.tolist()
        for at in np.unique(shapely.line_locate_point(ring, met).round(2)):
            if np.abs(np.array(fixed) - at).min() > _NEAREST_EDGE * size:
                fixed.append(at)
        stations = subdivided(np.sort(fixed), size)[:-1]
        points.append(np.column_stack([np.interp(stations, along, corners[:, k]) for k in (0, 1)]))
        numbers = count + np.arange(len(stations))
        edges.append(np.column_stack([numbers, np.roll(numbers, -1)]))
        count += len(stations)
    return np.concatenate(points), np.concatenate(edges)


def _with_lines(rim: Floats, edges: Ints, lines: list[LineString], size: Mm) -> tuple[Floats, Ints]:
    """The rim with the points and edges of the lines. The ends of lines have first claim to their places."""
    points, line = shapely.get_coordinates(shapely.segmentize(lines, size * 1.0001), return_index=True)
    joined = np.diff(line) == 0
    order = np.argsort(np.append(joined, False) & np.append(False, joined), kind="stable") if len(line) else line
    offered = np.concatenate([rim, points[order].round(2)])
    kept, number = np.unique(_merged(offered, len(rim), size / 5, 1.03 * _NEAREST_EDGE * size), return_inverse=True)
    number = number[len(rim) + np.argsort(order)]
    return offered[kept], np.concatenate([edges, np.column_stack([number[:-1], number[1:]])[joined]])


def _round_posts(plate: Plate, plan: Polygon, lines: list[LineString], taken: Floats) -> Floats:
    size = plate.size
    points = np.concatenate([np.zeros((0, 2)), *(_round_post(post, size) for post in (*plate.posts, *plate.standing))])
    points = points[shapely.contains_xy(grown(plan, -size / 7), *points.T)].round(2)
    near = shapely.STRtree(lines).query(shapely.points(points), predicate="dwithin", distance=size / 4.1)[0]
    offered = np.concatenate([taken, np.delete(points, near, axis=0)])
    return offered[np.unique(_merged(offered, len(taken), size / 5, size / 5))[len(taken) :]]


def _round_post(post: Polygon, size: Mm) -> Floats:
    """Its centre, and rings at and beyond its faces, where moments change fastest."""
    x0, y0, x1, y1 = post.bounds
    half = np.maximum([(x1 - x0) / 2, (y1 - y0) / 2], size / 4)
    ring = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)])
    angles = np.arange(12) * np.pi / 6
    beyond = np.column_stack([np.cos(angles), np.sin(angles)]) * (1.2 * half + size / 2)
    return np.concatenate([[(0, 0)], ring * half, beyond]) + np.array([x0 + x1, y0 + y1]) / 2


def _merged(points: Floats, fixed: int, gap: Mm, gap_to_fixed: Mm) -> Ints:
    """The number of each point, or of the earlier one within the gap that it joins. The first `fixed` all stay."""
    pairs = tree_of(points).query_pairs(max(gap, gap_to_fixed) * 0.999, output_type="ndarray")
    distances = np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T).round(2)
    close = (pairs[:, 1] >= fixed) & (distances < np.where(pairs[:, 0] < fixed, gap_to_fixed, gap))
    pairs, distances = pairs[close], distances[close]
    numbers = list(range(len(points)))
    for earlier, later in pairs[np.lexsort((pairs[:, 0], distances, pairs[:, 1]))].tolist():
        if numbers[earlier] == earlier and numbers[later] == later:
            numbers[later] = earlier
    return np.array(numbers, np.intp)


def _lattice(plan: Polygon, size: Mm) -> Floats:
    """Staggered rows of points inside the plan."""
    x0, y0, x1, y1 = np.round(plan.bounds, 2)
    xs, ys = subdivided(np.array([x0, x1]), size), subdivided(np.array([y0, y1]), size)
    x, y = np.meshgrid(xs, ys[1:-1])
    x[::2] += (xs[1] - xs[0]) / 2
    inside = shapely.contains_xy(grown(plan, -size / 4), x, y)
    return np.column_stack([x[inside], y[inside]])
