"""The places where a slab may punch: columns, the ends and corners of walls, and point loads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely
from shapely import Polygon

from detailing.analysis.envelopes import Effects
from detailing.checks.punching_perimeters import Perimeters
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.plates import snapped
from detailing.members.slab.punching.column_groups import TOUCH, acts_as_column, find_groups
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.punching.wall_ends import at_walls
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.model.loads import PointLoad
from detailing.plan_shapes import polygons
from detailing.structure.system import Contact
from detailing.thresholds import threshold
from detailing.units import KN, Floats, Mm

Groups = list[list[int]]

_NEIGHBOUR = threshold("neighbouring_supports_gap")
_TOGETHER = threshold("point_loads_together")
# Patterns are those with the greatest V ± Mx/b ± My/b, for b of these times the perimeter's size. Each holds the force
# and both moments, so a load that gives only one of them is never left in or out by the round-off of another.
_LEVERS = (100, 1, 0.25)
LOAD_PATCH = threshold("point_load_patch")


def find_sites(slab: DesignGrid) -> tuple[PunchingSite, ...]:
    if slab.is_strip:
        return ()
    field, forces = slab.task.part, slab.task.forces
    loads = _point_loads(slab)
    groups = find_groups(field.supports, slab.typical_d, slab.basis.code)
    grouped = {index for rows in groups for index in rows}
    standing = _at_columns(slab, field.standing, forces.standing, _standing_groups(slab), BOTTOM)
    sites = (
        *_with_heads(
            _at_columns(slab, field.supports, forces.reactions, groups, TOP), list(_round_heads(slab, groups))
        ),
        *at_walls(slab, [contact for index, contact in enumerate(field.supports) if index not in grouped]),
        *_at_loads(slab, *loads),
        *(_with_loads(site, *loads) for site in standing),
    )
    # No cone forms in a slab that ends within d of the support all round.
    return tuple(site for site in sites if not site.perimeters.support.buffer(site.h).contains(slab.plan))


def _depth(slab: DesignGrid, at: Floats) -> Mm:
    return slab.likely_depth(float(slab.h[slab.grid.cells(at)]))


def _at_columns(
    slab: DesignGrid, contacts: Sequence[Contact], forces: Effects, groups: Groups, face: int
) -> list[PunchingSite]:
    sites = []
    for rows in groups:
        site = _at_group(slab, contacts, forces, rows, face)
        if site and len(rows) > 1:
            site = replace(
                site, parts=tuple(filter(None, (_at_group(slab, contacts, forces, [k], face) for k in rows)))
            )
        sites += [site] if site else []
    supports = np.array([site.perimeters.support for site in sites])
    for index, site in enumerate(sites):
        gaps = shapely.distance(site.perimeters.support, supports).round()
        near = [k for k in np.argsort(gaps, kind="stable")[:3] if k != index and gaps[k] <= _NEIGHBOUR]
        if near:
            sites[index] = replace(site, perimeters=site.perimeters.beside(supports[near]))
    return sites


def _at_group(
    slab: DesignGrid,
    contacts: Sequence[Contact],
    forces: Effects,
    rows: list[int],
    face: int,
    head: Polygon | None = None,
) -> PunchingSite | None:
    """None if it never presses on the slab. With a `head`, it is the thinner slab round that which punches."""
    plans = [contacts[index].plan for index in rows]
    whole = shapely.union_all([snapped(plan.buffer(LOAD_PATCH / 2) if plan.area < 1 else plan) for plan in plans])
    whole = whole if head is None else head
    centre = shapely.get_coordinates(whole.convex_hull.centroid)[0]
    d = _depth(slab, centre) if head is None else slab.likely_depth(_thinnest_round(slab, head))
    perimeters = Perimeters.of_column(whole, slab.plan, d, slab.basis.code)
    values = forces.values[:, rows].sum(axis=1)
    values[:, 1:] += forces.values[:, rows, 0] @ (shapely.get_coordinates(shapely.centroid(plans)) - centre).round()
    # What acts within d/2 of the face goes straight into the column.
    values[:, 0] -= _pressure(slab, centre, face) * perimeters.area(d / 2)
    net = Effects(forces.cases, values)
    mixes = product((1,), (-1, 1), (-1, 1))
    size = perimeters.area(d / 2) ** 0.5
    keys = [values @ np.divide(mix, (1, lever * size, lever * size)) for mix in mixes for lever in _LEVERS]
    actions = np.unique(np.array([net.when_greatest(key[:, None]) for key in keys]).round(), axis=0)
    if actions[:, 0].max() <= 0:
        return None
    hangs = (
        face == TOP
        and head is None
        and len(rows) == 1
        and contacts[rows[0]].axis is None
        and not slab.task.part.on_ground
    )
    lasting = float(net.envelope("characteristic")[1][0]) if hangs else 0.0
    return PunchingSite(slab, perimeters, face, actions[actions[:, 0] > 0], lasting)


def _with_heads(columns: list[PunchingSite], heads: list[PunchingSite]) -> list[PunchingSite]:
    """No cone forms within a head that reaches out no further than it is deep."""
    for head in heads:
        plan, slab = head.perimeters.support, head.slab
        depth = float(slab.h[slab.grid.cells(head.centre)]) - head.h
        within = [site for site in columns if site.perimeters.support.buffer(depth, join_style="mitre").covers(plan)]
        parts = tuple(part for site in within for part in site.parts or (site,))
        columns = [*(site for site in columns if site not in within), replace(head, parts=parts)]
    return columns


def _round_heads(slab: DesignGrid, groups: Groups) -> Iterator[PunchingSite]:
    """A head whose sides count in full. Round a wider drop panel, the slab is checked in one-way shear."""
    supports, forces = slab.task.part.supports, slab.task.forces
    for rows in groups if len(slab.plates) > 1 else ():
        column = shapely.union_all([supports[row].plan for row in rows]).convex_hull
        plate = slab.plates[slab.plate[slab.grid.cells(shapely.get_coordinates(column.centroid)[0])]]
        for head in (head for head in polygons(plate.plan) if head.intersects(column)):
            h, (a, b) = _thinnest_round(slab, head), np.ptp(shapely.get_coordinates(head), axis=0).tolist()
            if h < plate.h - 1 and slab.basis.code.punching.counted_sides(a, b, slab.likely_depth(h)) == (a, b):
                yield from filter(None, [_at_group(slab, supports, forces.reactions, rows, TOP, head)])


def _thinnest_round(slab: DesignGrid, head: Polygon) -> Mm:
    return float(slab.h[slab.cells_of([head], slab.grid.step.max()) & slab.inside].min(initial=slab.h.max()))


def _standing_groups(slab: DesignGrid) -> Groups:
    """A column hands its load to a beam or wall under it, or to a wall that is cast with it."""
    field = slab.task.part
    lines = shapely.STRtree([contact.plan for contact in field.supports if not acts_as_column(contact)])
    on_slab = [c.carried and not len(lines.query(c.plan, "dwithin", TOUCH)) for c in field.standing]
    stiff = [index for index, c in enumerate(field.standing) if c.monolithic or acts_as_column(c)]
    found = find_groups([field.standing[index] for index in stiff], slab.typical_d, slab.basis.code)
    return [rows for group in found if (rows := [stiff[k] for k in group if on_slab[stiff[k]]])]


def _pressure(slab: DesignGrid, at: Floats, face: int) -> Floats:
    forces = slab.task.forces
    triangle = slab.triangle[slab.grid.cells(at)]
    downward = forces.pressure.values[:, triangle] * (triangle >= 0)
    if forces.soil is not None:
        downward = downward - forces.soil.values[:, slab.nearest_nodes(at)]
    return np.asarray(downward if face == TOP else -downward)


def _point_loads(slab: DesignGrid) -> tuple[Floats, Floats]:
    """The places and the design values of those that press on the slab between its supports."""
    field, actions = slab.task.part, slab.basis.code.actions
    rows = []
    for load in (load for member in field.members for load in member.loads if isinstance(load, PointLoad)):
        if isinstance(load.at_mm, tuple) and load.direction == "down" and load.value_kN > 0:
            at = field.frame.to_local([*load.at_mm, 0])[:2].round(1)
            factor = actions.leading(load.action, load.factored)
            if shapely.intersects_xy(slab.plan, *at) and not slab.supported[slab.grid.cells(at)]:
                rows.append((*at, factor * load.value_kN * KN))
    table = np.reshape(rows, (-1, 3))
    return table[:, :2], table[:, 2]


def _at_loads(slab: DesignGrid, places: Floats, values: Floats) -> Iterator[PunchingSite]:
    """Each load with those on its own patch, and with all whose cones meet its own."""
    groups = {
        tuple(np.flatnonzero(np.linalg.norm(places - at, axis=1) <= reach).tolist())
        for at in places
        for reach in (LOAD_PATCH, _TOGETHER / 2 * _depth(slab, at), _TOGETHER * _depth(slab, at))
    }
    for group in map(list, sorted(groups)):
        patch = shapely.union_all(shapely.box(*(places[group] - LOAD_PATCH / 2).T, *(places[group] + LOAD_PATCH / 2).T))
        perimeters = Perimeters.of_column(patch, slab.plan, _depth(slab, places[group[0]]), slab.basis.code)
        yield PunchingSite(slab, perimeters, BOTTOM, np.array([[values[group].sum(), 0, 0]]), is_support=False)


def _with_loads(site: PunchingSite, places: Floats, values: Floats) -> PunchingSite:
    """A column that the slab carries punches together with the loads beside it."""
    near = shapely.dwithin(site.perimeters.support, shapely.points(places), 2 * _depth(site.slab, site.centre))
    return replace(site, actions=site.actions + np.array([values[near].sum(), 0, 0]))
