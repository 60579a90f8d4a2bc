"""The steel that placed bars give each cell of a slab, with each bar's force growing from its ends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil, hypot

import numpy as np
from scipy import sparse

from detailing.bars.boxes import spread
from detailing.bars.sets import BarSet
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.grid import along
from detailing.members.slab.thermal_breaks import lap_with_connectors
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.placed_legs import Legs, developed_at, leg_rows, legs_along, table_of
from detailing.thresholds import threshold
from detailing.units import Floats

_IN_STEP = threshold("slab_bar_shift_ignored")
_LONE_WIDTH = threshold("slab_single_bar_width")
_SKEW = 0.014  # a flatter slope is read as straight
_SKEW_PIECE = 200.0
_LEAST_COSINE = threshold("slab_skew_bar_cosine")
_BENDING_ROLES = ("bottom", "top", "edge", "trimming")


@dataclass(frozen=True, eq=False)
class SlabSteel:
    """For each layer and cell."""

    anchored: Floats
    """mm²/mm that can yield."""
    present: Floats
    """mm²/mm, anchored or not."""
    d: Floats
    diameter: Floats
    spacing: Floats
    unspread: Floats
    """Anchored, in the cell itself, for means over a wider strip."""
    sets: Sequence[BarSet] = ()


def placed_steel(slab: DesignGrid, sets: Sequence[BarSet]) -> SlabSteel:
    """A cell has the steel that lies in it or, if that is more, the mean over its strip."""
    found = [leg for bars in sets if bars.role in _BENDING_ROLES for leg in _legs(slab, bars)]
    layers = {key: table_of(rows for layer, rows in found if layer == key) for key in np.ndindex(2, 2)}
    local = np.zeros((5, 2, 2, *slab.grid.shape))
    for (face, axis), layer in layers.items():
        if len(layer):
            along(local[:, face, axis], axis)[:] = _rasters(slab, layer, axis)
    anchored, present, bars, height, size = local
    if slab.is_strip:
        return _of_strip(slab, local, [layers[0, 0], layers[1, 0]])
    mean_anchored, mean_present, mean_bars, mean_height, mean_size = map(slab.averaged, local)
    in_cell = anchored >= mean_anchored
    steel = _placed(
        slab,
        np.maximum(anchored, mean_anchored),
        np.maximum(present, mean_present),
        np.maximum(bars, mean_bars),
        np.where(in_cell, height, mean_height),
        np.where(in_cell, size, mean_size),
        anchored,
    )
    return replace(steel, sets=sets)


def _placed(
    slab: DesignGrid, anchored: Floats, present: Floats, bars: Floats, height: Floats, size: Floats, unspread: Floats
) -> SlabSteel:
    some = anchored > 1e-6
    per_area = some / np.maximum(anchored, 1e-6)
    above_soffit = height * per_area + slab.plates[0].z[0] - slab.z[0]
    depths = np.array([slab.h - above_soffit[0], above_soffit[1]]) + slab.overlap
    # Bars beside a step serve the cells beyond it too, but lend them no depth outside their concrete.
    d = np.where(some & (depths < slab.h + slab.overlap), depths, slab.h - slab.basis.cover)
    return SlabSteel(
        anchored * some, present, d.clip(1), (size * per_area).clip(6), 1 / np.maximum(bars, 1e-4), unspread
    )


def _of_strip(slab: DesignGrid, local: Floats, faces: Sequence[Legs]) -> SlabSteel:
    """A strip acts as one, and stands for a wider slab: a bar that its width rounds up to is not counted."""
    means = local.copy()
    width = slab.grid.step[1] * slab.grid.shape[1]
    x = slab.grid.lines[0]
    for face, layer in enumerate(faces):
        means[:, face, 0] = (local[:, face, 0].mean(axis=-1))[..., None]
        within = (layer["a"][:, None] <= x) & (x <= layer["b"][:, None])
        nominal = (layer["area"] / layer["spacing"] / layer["count"]) @ within
        counted = np.minimum(layer["area"] @ within / width, nominal)
        means[:, face, 0] *= (counted / np.maximum(means[1, face, 0, :, 0], 1e-9))[:, None]
        means[2, face, 0] = ((1 / layer["spacing"] / layer["count"]) @ within)[:, None]
        # The cross bars stand for bars that go on.
        middle = local[:, face, 1, :, slab.grid.shape[1] // 2]
        means[:, face, 1] = middle[..., None]
    means[:, :, 1] = np.maximum(means[:, :, 1], np.array([slab.averaged(field)[:, 1] for field in means]))
    anchored, present, bars, height, size = means
    return _placed(slab, anchored, present, bars, height, size, anchored)


def _legs(slab: DesignGrid, bars: BarSet) -> Iterator[tuple[tuple[int, int], Legs]]:
    """The level legs that run along an axis or nearly so, with the face and the axis of their layer."""
    sides = np.diff(bars.points, axis=0)
    longest = int((sides**2).sum(axis=1).argmax())
    for axis, leg in legs_along(bars, (0, 1), _LEAST_COSINE):
        if abs(sides[leg, 2]) >= 1:
            continue
        z = bars.points[leg, 2] + bars.offsets[0, 2]
        cell = _cell_of(slab, bars, leg, z) if len(slab.plates) > 1 else (0, 0)
        single = slab.plates[slab.plate[cell]].is_single
        face = int(not single and z > slab.z[0][cell] + slab.h[cell] / 2)
        bond = mesh_bond(slab.basis, bars.diameter, face, float(slab.h[cell]))
        rows = leg_rows(bars, leg, (axis, 1 - axis, 2), bond)
        rows["spacing"] = bars.spacing or _LONE_WIDTH
        if abs(slope := sides[leg, 1 - axis] / sides[leg, axis]) > _SKEW:
            rows = _in_steps(rows, slope)
        else:
            rows["at"] = bars.points[longest, 1 - axis] + _in_step(bars.offsets[:, 1 - axis], bars.spacing)
        if bars.role in ("bottom", "top"):
            lap_with_connectors(slab, rows, axis)
        yield from (((served, axis), rows) for served in ((0, 1) if single else (face,)))


def _cell_of(slab: DesignGrid, bars: BarSet, leg: int, z: float) -> tuple[int, int]:
    """A bar that laps into a thickening belongs to the thin slab; one that laps over a step, to its own."""
    start, end = bars.points[leg : leg + 2, :2] + bars.offsets[bars.count // 2, :2]
    i, j = slab.grid.cells(np.array([start, (start + end) / 2, end]))
    soffit, top = slab.z[:, i, j]
    depths = np.where((soffit < z) & (z < top), top - soffit, np.inf)
    if np.isfinite(depths[1]):
        depths[(soffit < soffit[1] - 1) | (top > top[1] + 1)] = np.inf
    thinnest = 1 if depths[1] <= depths.min() else int(depths.argmin())
    return i[thinnest], j[thinnest]


def _in_steps(legs: Legs, slope: float) -> Legs:
    """Skew legs as short pieces along the axis, with the part of their area that acts along it."""
    run, secant = legs["b"][0] - legs["a"][0], hypot(1, slope)
    count = ceil(run * secant / _SKEW_PIECE)
    pieces, before = np.tile(legs, count), np.repeat(np.arange(count) * run / count, len(legs))
    pieces["a"] += before
    pieces["b"] = pieces["a"] + run / count
    pieces["at"] += (before + run / count / 2) * slope
    pieces["area"] /= secant**4
    pieces["tips"] = False
    pieces["ends"] += np.column_stack([before, before[::-1]])[..., None, None] * secant * np.array([-1, 1, 0])
    return pieces


def _in_step(offsets: Floats, spacing: float | None) -> Floats:
    if not spacing:
        return offsets
    nominal = np.round(offsets / spacing) * spacing
    return np.where(np.abs(offsets - nominal) <= _IN_STEP, nominal, offsets)


def _rasters(slab: DesignGrid, legs: Legs, axis: int) -> Floats:
    """(5, along, across): anchored and present area, bars per mm, and anchored area times height and diameter."""
    grid = slab.grid
    u = grid.lines[axis]
    first = np.searchsorted(u, legs["a"])
    counts = np.searchsorted(u, legs["b"]) - first
    leg, cell = spread(first, counts)
    share = developed_at(slab.basis.code, legs, leg, u[cell])
    starts = np.append(0, np.cumsum(counts))
    lengthwise = [sparse.csc_array((v, cell, starts), shape=(len(u), len(legs))) for v in (share, np.ones(len(leg)))]

    step, rows = grid.step[1 - axis], grid.shape[1 - axis]
    low, high = ((legs["at"] + side * legs["spacing"] / 2 - grid.origin[1 - axis]) / step for side in (-1, 1))
    first = np.floor(low).astype(np.intp).clip(0, rows)
    counts = np.ceil(high).astype(np.intp).clip(0, rows) - first
    leg, row = spread(first, counts)
    density = (np.minimum(high[leg], row + 1) - np.maximum(low[leg], row)) / legs["spacing"][leg]
    starts, area = np.append(0, np.cumsum(counts)), legs["area"]
    factors = (area, area, np.ones(len(legs)), area * (legs["level"] - slab.plates[0].z[0]), area * legs["diameter"])
    return np.array(
        [
            (lengthwise[which] @ sparse.csr_array((density * f[leg], row, starts), shape=(len(legs), rows))).toarray()
            for which, f in zip((0, 1, 1, 0, 0), factors, strict=True)
        ]
    )
