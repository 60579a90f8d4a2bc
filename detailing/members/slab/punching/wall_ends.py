"""The ends and corners of walls at which a slab may punch, and the force that each takes."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry, Polygon

from detailing.analysis.envelopes import Effects
from detailing.checks.punching_perimeters import Perimeters
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.plates import shrunk, snapped
from detailing.members.slab.punching.column_groups import TOUCH, acts_as_column
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.surface.meshes import TOP
from detailing.plan_shapes import polygons, segments
from detailing.structure.system import Contact
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

_SAMPLES = 20  # along each stretch of a support
_LEAST_SINE = threshold("meeting_walls_sine")
_ROUND_A_SHAFT, _WITHIN_THE_SLAB = threshold("reaction_spread_at_shaft"), threshold("reaction_spread_at_wall")


def at_walls(slab: DesignGrid, supports: Sequence[Contact]) -> Iterator[PunchingSite]:
    """The ends and corners of walls, and of beams on a column, that point into the slab."""
    lines = [c for c in supports if not acts_as_column(c) and c.axis is not None]
    if not lines:
        return
    grown = shapely.buffer([c.plan for c in supports], TOUCH, join_style="mitre")
    network = snapped(shrunk(shapely.union_all(grown), TOUCH))
    shapely.prepare([network, slab.plan])
    joined = shapely.STRtree([c.plan for c in lines])
    columns = [c.plan for c in supports if acts_as_column(c) and len(joined.query(c.plan, "dwithin", TOUCH))]
    ends = [(shapely.get_coordinates(plan.centroid)[0], plan.area**0.5) for plan in columns]
    ends += _ends_of([c for c in lines if c.kind != "beam"])
    seen = np.empty((0, 2))
    for end, thickness in ((end.round(1), round(thickness, 1)) for end, thickness in ends):
        if (np.linalg.norm(seen - end, axis=1) < 2 * thickness).any():
            continue
        seen = np.vstack([seen, end])
        h = float(slab.h[slab.grid.cells(end)])
        d = slab.likely_depth(h)
        reach = max(1.5 * d, thickness)
        if not _opens_to_slab(slab.plan, network, end, reach + 1.5 * thickness):
            continue
        stub, arms = _stub(network, end, reach, thickness)
        ahead = -np.sum(arms, axis=0) / np.linalg.norm(np.sum(arms, axis=0)) if arms else np.zeros(2)
        if arms and shapely.contains_xy(slab.plan, *(end + ahead * (thickness + 2 * d))):
            counted = reach - thickness / 2 * (len(arms) > 1)  # a corner's faces count from where they meet
            perimeters = Perimeters.of_wall(stub, end, arms, counted, slab.plan, d, slab.basis.code)
            met = [lines[index] for index in joined.query(stub, "dwithin", TOUCH)]
            if any(line.kind == "beam" for line in met):
                force = _inflow(slab, perimeters, d)
            elif all(line.monolithic for line in met):
                within = shapely.Point(end - ahead * (thickness + d)).buffer(d / 2, quad_segs=2)
                spread = _ROUND_A_SHAFT if len(arms) > 1 and slab.plan.disjoint(within) else _WITHIN_THE_SLAB
                # The model cannot say where within its last stretch the force acts, so all of that counts.
                share = partial(_spread_share, end, max(reach, _last_stretch(slab, end)), spread * h)
                force = _borne(slab, _piece_at(network, end), share)
            else:  # masonry gives way under a peak in the model itself
                force = _borne(slab, stub, lambda at: np.ones(len(at)))
            if (V := float(force.envelope()[1])) > 0:
                yield PunchingSite(slab, perimeters, TOP, np.array([[V, 0, 0]]))


def _ends_of(walls: Sequence[Contact]) -> list[tuple[Floats, Mm]]:
    """With their thickness. Two walls that end at each other do so where their axes cross, however they butt."""
    axes = np.reshape([shapely.get_coordinates(wall.axis)[[0, -1]] for wall in walls], (-1, 2, 2))
    ways, ends = axes[:, 1] - axes[:, 0], axes.reshape(-1, 2)
    lengths = np.linalg.norm(ways, axis=1)
    ways, thickness = (
        (ways / lengths[:, None]).repeat(2, 0),
        (shapely.area([w.plan for w in walls]) / lengths).repeat(2),
    )
    own, other = shapely.STRtree(points := shapely.points(ends)).query(points, "dwithin", 1.5 * thickness)
    sines = np.linalg.det(np.stack([ways[own], ways[other]], axis=1))
    own, other, sines = (values[np.abs(sines) > _LEAST_SINE] for values in (own, other, sines))
    ends[own] += ways[own] * (np.linalg.det(np.stack([ends[other] - ends[own], ways[other]], axis=1)) / sines)[:, None]
    return list(zip(ends, thickness.tolist(), strict=True))


def _opens_to_slab(plan: Geometry, network: Geometry, at: Floats, radius: Mm) -> bool:
    """Whether the slab lies free over more than a right angle round this point. It spares most joints a closer look."""
    angles = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    ring = at[0] + radius * np.cos(angles), at[1] + radius * np.sin(angles)
    free = shapely.contains_xy(plan, *ring) & ~shapely.contains_xy(network, *ring)
    return bool(ndimage.minimum_filter1d(free, 20, mode="wrap").any())


def _borne(slab: DesignGrid, supports: Geometry, share: Callable[[Floats], Floats]) -> Effects:
    """What these supports give the slab, each place (n, 2) with its share."""
    forces = slab.task.forces
    assert forces.bearing is not None and forces.bearing_at is not None
    steps = (np.arange(_SAMPLES)[:, None] + 0.5) / _SAMPLES
    places = forces.bearing_at[:, :1] + steps * np.diff(forces.bearing_at, axis=1)
    shares, on = np.zeros(places.shape[:2]), shapely.intersects_xy(supports.buffer(1), places[..., 0], places[..., 1])
    shares[on] = share(places[on])
    return forces.bearing.mapped(lambda values: values @ shares.mean(axis=1))


def _last_stretch(slab: DesignGrid, end: Floats) -> Mm:
    assert slab.task.forces.bearing_at is not None
    return float(np.linalg.norm(slab.task.forces.bearing_at - end, axis=2).max(axis=1).min())


def _spread_share(end: Floats, reach: Mm, length: Mm, places: Floats) -> Floats:
    """How much of a thin plate's reaction at these places a plate with shear strain brings within `reach` of the end.

    On a straight support, shear strain smooths the reaction with the kernel exp(−|s| / l), for l² = 2·D / (κ·G·h).
    An end reflects it, so no force is lost.
    """
    s = np.linalg.norm(places - end, axis=1)
    inner, outer = np.exp(-np.abs(reach - s) / length) / 2, np.exp(-(reach + s) / length) / 2
    return np.asarray(np.where(s < reach, 1 - inner, inner) - outer)


def _piece_at(shape: Geometry, at: Floats) -> Polygon:
    pieces = polygons(shape)
    return pieces[shapely.distance(pieces, shapely.Point(at)).argmin()] if len(pieces) else Polygon()


def _inflow(slab: DesignGrid, perimeters: Perimeters, d: Mm) -> Effects:
    """The shear that crosses a line 2·d from the support, and the load within that."""
    forces = slab.task.forces
    starts, ends = segments(perimeters.line(2 * d).segmentize(50))
    middles, normals = (starts + ends) / 2, (ends - starts)[:, ::-1] * (1, -1)
    centre = shapely.get_coordinates(perimeters.support.centroid)[0]
    normals *= np.sign(((middles - centre) * normals).sum(axis=1))[:, None]
    triangle = slab.triangle[slab.grid.cells(middles)]
    crossing = np.einsum("cij,ij->c", forces.shears.values[:, triangle], normals * (triangle >= 0)[:, None])
    within = forces.pressure.values[:, triangle].mean(axis=1) * np.linalg.norm(normals, axis=1).sum() * 1.5 * d
    return Effects(forces.shears.cases, crossing + within)


def _stub(network: Geometry, end: Floats, reach: Mm, thickness: Mm) -> tuple[Polygon, list[Floats]]:
    """The wall near an end, and the ways in which it goes on: one, two at a corner, or none if it is neither."""
    point = shapely.Point(end)
    piece = _piece_at(network.intersection(point.buffer(reach + 2 * thickness, quad_segs=4)), end)
    leaving = polygons(piece.difference(point.buffer(reach + thickness, quad_segs=4)))
    rays = shapely.get_coordinates(shapely.centroid(leaving)) - end
    arms = list(rays / np.linalg.norm(rays, axis=1, keepdims=True))
    if len(arms) > 2 or (len(arms) == 2 and arms[0] @ arms[1] < -0.8):
        return Polygon(), []
    return piece.intersection(point.buffer(np.hypot(reach, thickness / 2), quad_segs=4)), arms
