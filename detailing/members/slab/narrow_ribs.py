"""The ribs that openings, slots and notches leave of a slab. Too narrow for its raster, they are cut as beams."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np
import shapely

from detailing.analysis.envelopes import Effects
from detailing.bars.sets import BarSet
from detailing.checks.builder import resisted
from detailing.codes import ClauseValue
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.membrane import layer_moments
from detailing.members.slab.places import where
from detailing.members.slab.slab_raster import RIM
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.members.surface.unit_width import UnitWidth, cracking_moment
from detailing.phrases import Phrase
from detailing.plan_shapes import crossings, polygons, segments
from detailing.reinforcement.anchorage import Bond, mesh_bond
from detailing.reinforcement.crossing_bars import bars_across
from detailing.results.findings import Check
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Mm

_FACING = threshold("rib_edges_cosine")
_PLAIN = threshold("rib_plain_moment")
_SLEEVE = threshold("rib_smallest_opening")
_PITCH = 50.0  # between cuts
_SAMPLES = 12  # across one
_FACET = 250.0  # of a curved edge, only the narrowest place is cut
_UNMESHED = 300.0  # the analysis may pass over an opening, and the rib then takes this much of it at most


@dataclass(frozen=True, eq=False)
class NarrowRib:
    """Arrays run over its cuts, and forces are per mm of its width."""

    slab: DesignGrid
    axes: Floats
    """(2, 2): the directions along it and across it."""
    u: Floats
    sides: Floats
    """(cuts, 2), across."""
    moments: Floats
    """(cuts, face), each held for d to either side."""
    shear: Floats
    tension: Floats

    @cached_property
    def middles(self) -> Floats:
        return np.column_stack([self.u, self.sides.mean(axis=1)]) @ self.axes

    @cached_property
    def width(self) -> Floats:
        return np.asarray(self.sides[:, 1] - self.sides[:, 0])

    @cached_property
    def cell(self) -> tuple[int, int]:
        """The slab's nearest to its middle."""
        i, j = self.slab.grid.cells(self.middles[len(self.u) // 2])
        return int(i), int(j)

    @property
    def panel(self) -> int:
        return int(self.slab.node_panel[self.slab.nearest_nodes(self.middles[len(self.u) // 2])])

    def near(self, sets: Sequence[BarSet]) -> list[BarSet]:
        low, high = self.middles.min(axis=0) - self.width.max(), self.middles.max(axis=0) + self.width.max()
        boxes = np.reshape([bars.bounds()[:, :2] for bars in sets], (-1, 2, 2))
        return [sets[k] for k in np.flatnonzero(((boxes[:, 0] < high) & (boxes[:, 1] > low)).all(axis=1)).tolist()]

    def checks(self, sets: Sequence[BarSet]) -> list[Check]:
        """Bending at the bottom, at the top, and shear. A moment that is far from cracking the rib needs no bars."""
        basis, h, (a_s, d) = self.slab.basis, float(self.slab.h[self.cell]), self._steel(sets)
        plain = ClauseValue(_PLAIN * cracking_moment(h, basis), Phrase("uncracked section"), f"{_PLAIN:g} · m_cr")

        def place(cut: int) -> str:
            return where(self.slab, self.middles[cut])

        checks, used = [], np.zeros(self.moments.shape)
        for face, title in enumerate((Phrase("Bending in a rib, bottom"), Phrase("Bending in a rib, top"))):
            rule, moments = UnitWidth(basis, h, a_s[face], d[face]).bending(), self.moments[:, face]
            cracks = moments > plain.value
            used[:, face] = moments / np.maximum(rule.value, plain.value)
            demand, rule = (moments * cracks, rule) if cracks.any() else (moments, plain)
            checks.append(resisted(title, demand, rule, "kNm/m", place))
        pulled = self.moments.argmax(axis=1), np.arange(len(self.u))
        n = -basis.code.shear.tension_beside_ratio(self.tension)
        rule = UnitWidth(basis, h, a_s[pulled], d[pulled]).shear(used.max(axis=1).clip(0, 1), n)
        return [*checks, resisted(Phrase("Shear in a rib"), self.shear, rule, "kN/m", place)]

    def _steel(self, sets: Sequence[BarSet]) -> tuple[Floats, Floats]:
        """(face, cuts): the anchored area per mm, and its depth."""
        basis, (soffit, top), count = self.slab.basis, self.slab.z[:, *self.cell], len(self.u)

        def bond(bars: BarSet) -> Bond:
            return mesh_bond(basis, bars.diameter, int(bars.bounds()[1, 2] > (soffit + top) / 2), top - soffit)

        normal, sets = np.append(self.axes[0], 0), [bars for bars in sets if bars.role != "punching"]
        cut, at, area = bars_across(sets, self.u[:, None] * normal, normal, bond)
        t, z = at[:, :2] @ self.axes[1], at[:, 2]
        area = area * ((self.sides[cut, 0] < t) & (t < self.sides[cut, 1]))
        a_s, d = np.zeros((2, 2, count))
        for face, depth in ((BOTTOM, top - z), (TOP, z - soffit)):
            own = area * ((depth > (top - soffit) / 2) | (not self.slab.two_faces[self.cell]))
            total = np.bincount(cut, own, count)
            a_s[face] = total / self.width
            d[face] = np.where(total > 0, np.bincount(cut, own * depth, count) / total.clip(1e-9), (top - soffit) / 2)
        return a_s, d


def find_ribs(slab: DesignGrid) -> tuple[NarrowRib, ...]:
    if slab.is_strip or not (stretches := list(_between_edges(slab))):
        return ()
    forces = slab.task.forces
    triangles = shapely.STRtree(shapely.polygons(forces.nodes[forces.triangles]))
    return tuple(rib for stretch in stretches if (rib := _cut(slab, triangles, *stretch)))


def _widest(slab: DesignGrid) -> Mm:
    """A wider rib has a row of cells that the raster checks."""
    return 2 * _rim(slab) + float(slab.grid.step.max())


def _between_edges(slab: DesignGrid) -> Iterator[tuple[Floats, Floats, Mm]]:
    """For two edges that face each other across a rib: its axes, the cuts along it, and where it lies across."""
    rings = shapely.get_rings(shapely.orient_polygons(polygons(slab.solid)))
    starts, ends = segments(rings[2 * shapely.minimum_bounding_radius(rings) > _SLEEVE])
    ways = (ends - starts) / np.linalg.norm(ends - starts, axis=1, keepdims=True).clip(1e-9)
    edges = shapely.linestrings(np.stack([starts, ends], axis=1))
    i, j = shapely.STRtree(edges).query(edges, "dwithin", _widest(slab))
    facing = (i < j) & ((ways[i] * ways[j]).sum(axis=1) < -_FACING)
    found = []
    for a, b in zip(i[facing].tolist(), j[facing].tolist(), strict=True):
        way = (ways[a] - ways[b]) / np.linalg.norm(ways[a] - ways[b])
        axes = np.array([way, way[::-1] * (-1, 1)])
        first, second = np.array([starts[a], ends[a]]) @ axes.T, np.array([ends[b], starts[b]]) @ axes.T
        low, high = max(first[0, 0], second[0, 0]), min(first[1, 0], second[1, 0])
        u = np.linspace(low + 1, high - 1, max(ceil((high - low) / _PITCH), 1) + 1)
        left, right = (np.interp(u, *edge.T) for edge in (first, second))
        if high > low + 2 and (narrow := (right > left) & (right - left < _widest(slab))).any():
            found.append(
                (round(float((right - left)[narrow].min())), axes, u[narrow], (left + right)[narrow].mean() / 2)
            )
    taken = np.empty((0, 2))
    for _, axes, u, t in sorted(found, key=lambda stretch: stretch[0]):
        middles = np.column_stack([u, np.full(len(u), t)]) @ axes
        if np.ptp(u) > _FACET or not (np.linalg.norm(taken - middles[0], axis=1) < 2 * _FACET).any():
            taken = np.vstack([taken, middles])
            yield axes, u, t


def _cut(slab: DesignGrid, triangles: shapely.STRtree, axes: Floats, u: Floats, t: Mm) -> NarrowRib | None:
    """None if it lies on supports all along."""
    lane, low, high, _ = crossings(shapely.transform(slab.solid, lambda xy: xy @ axes.T), 1, u)
    if not len(lane):
        return None
    apart = np.where(np.diff(lane) == 0, low[1:] - high[:-1], 0).clip(0, 2 * _UNMESHED) / 2
    order = np.lexsort((np.maximum(low - t, t - high), lane))
    own = order[np.unique(lane[order], return_index=True)[1]]
    own = own[_spans(slab, axes, u[lane[own]], low[own], high[own])]
    if not len(own):
        return None
    u, sides = u[lane[own]], np.column_stack([low, high])[own]
    edges = np.column_stack([low - np.append(0, apart), low, high, high + np.append(apart, 0)])[own]
    smoothed, membrane, load, element = _resultants(slab, triangles, axes, u, edges)
    h = slab.h[slab.grid.cells(np.column_stack([u, sides.mean(axis=1)]) @ axes)]
    width, values = sides[:, 1] - sides[:, 0], smoothed.values.copy()
    whole, shear = values[..., 0] * width, np.zeros(values.shape[:2])
    for run in np.split(np.arange(len(u)), np.flatnonzero(np.diff(u) > 1.5 * _PITCH) + 1):
        beyond = np.column_stack([u[run[[0, -1]]] + np.array([-2, 2]) * _rim(slab), sides[run[[0, -1]]].mean(axis=1)])
        roots = shapely.contains_xy(slab.solid, *(beyond @ axes).T)
        whole[:, run], shear[:, run] = _to_roots(u[run], whole[:, run], load * width[run].mean(), element, roots)
    values[..., 0] = whole / width
    both = (layer_moments(m, membrane, h / 2, "ultimate") for m in (smoothed, Effects(smoothed.cases, values)))
    layers = np.maximum(*both)[..., 0].clip(0)
    shifted = (layers * (np.abs(u[:, None] - u) <= slab.typical_d)[..., None]).max(axis=1)
    tension = membrane.envelope()[1][:, 0].clip(0) if membrane else np.zeros(len(u))
    return NarrowRib(slab, axes, u, sides, shifted, Effects(smoothed.cases, shear / width).magnitude(), tension)


def _to_roots(u: Floats, moment: Floats, load: Floats, element: Mm, roots: Bools) -> tuple[Floats, Floats]:
    """The moment and the shear (cases, cuts). Statics go on over the element at a root, whose nodes are smoothed."""
    if len(u) < 2:
        return moment, 0 * moment
    slopes = np.diff(moment) / np.diff(u)
    whole, shear = moment.copy(), np.column_stack([slopes, slopes[:, -1]])
    inset = min(int(np.searchsorted(u, u[0] + element)), (len(u) - 1) // 2 if roots.all() else max(len(u) - 3, 0))
    for end in np.flatnonzero(roots):
        at = len(u) - 1 - inset if end else inset
        rows, slope = slice(at, None) if end else slice(at + 1), slopes[:, [at - end]]
        away = u[rows] - u[at]
        whole[:, rows] = moment[:, [at]] + slope * away - load[:, None] * away * (away + (2 * end - 1) * element) / 2
        shear[:, rows] = slope - load[:, None] * (away + (end - 0.5) * element)
    return whole, shear


def _rim(slab: DesignGrid) -> Mm:
    return slab.basis.cover + RIM


def _spans(slab: DesignGrid, axes: Floats, u: Floats, low: Floats, high: Floats) -> Floats:
    """Which cuts count: none at a free tip, in a support that is cast with the rib, or on one that runs along it."""
    rim, middle = _rim(slab), (low + high) / 2
    onward = [shapely.contains_xy(slab.solid, *(np.column_stack([u + by, middle]) @ axes).T) for by in (-rim, rim)]
    held = [
        c.plan
        for c in slab.task.part.supports
        if c.monolithic or (c.axis is not None and np.ptp(shapely.get_coordinates(c.axis) @ axes[0]) > _widest(slab))
    ]
    cuts = shapely.linestrings(np.stack([np.column_stack([u, side]) @ axes for side in (low + 5, high - 5)], axis=1))
    free = ~np.isin(np.arange(len(u)), shapely.STRtree(held).query(cuts, "intersects")[0])
    return np.asarray(onward[0] & onward[1] & free & (high - low < _widest(slab)))


def _resultants(
    slab: DesignGrid, triangles: shapely.STRtree, axes: Floats, u: Floats, edges: Floats
) -> tuple[Effects, Effects | None, Floats, Mm]:
    """Moments and membrane forces in the rib's axes, its load by case, and the length of its elements.

    `edges` (cuts, 4) bound the rib and its share of the openings.
    """
    forces, widths = slab.task.forces, np.diff(edges)
    t = edges[:, :3, None] + widths[..., None] * (np.arange(_SAMPLES) + 0.5) / _SAMPLES
    points = np.column_stack([u.repeat(3 * _SAMPLES), t.ravel()]) @ axes
    point, triangle = triangles.query(shapely.points(points), "intersects")
    point, first = np.unique(point, return_index=True)
    triangle, weights = triangle[first], np.zeros((len(point), len(u)))
    weights[np.arange(len(point)), point // (3 * _SAMPLES)] = (widths / widths[:, 1:2]).ravel()[point // _SAMPLES]
    weights /= _SAMPLES
    corners = forces.nodes[forces.triangles[triangle]]
    towards = np.linalg.solve(
        (corners[:, 1:] - corners[:, :1]).swapaxes(1, 2), (points[point] - corners[:, 0])[..., None]
    )
    shares = np.column_stack([1 - towards.sum(axis=1), towards[..., 0]])
    (c, s), _ = axes
    turn = np.array([[c * c, s * s, -c * s], [s * s, c * c, c * s], [2 * c * s, -2 * c * s, c * c - s * s]])

    def summed(tensors: Floats) -> Floats:
        return np.asarray(weights.T @ tensors @ turn)

    return (
        forces.moments.mapped(lambda m: summed(np.einsum("cpkm,pk->cpm", m[:, forces.triangles[triangle]], shares))),
        forces.membrane.mapped(lambda n: summed(n[:, triangle])) if forces.membrane else None,
        forces.pressure.values[:, triangle].sum(axis=1) / max(len(triangle), 1) * (forces.soil is None),
        float(np.ptp(corners @ axes[0], axis=1).max(initial=0)),
    )
