"""Punching of a footing, on perimeters near the column, less the soil's pressure inside them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from detailing.bars.sets import bar_area
from detailing.checks.builder import resisted
from detailing.checks.punching import minimum_moment_checks
from detailing.checks.punching_perimeters import Perimeters, mean_levers
from detailing.codes import Junction, Position
from detailing.codes.interface.punching import R_S_OVER_SPAN
from detailing.members.footing.provided_steel import BOTTOM, Key, LayerSteel
from detailing.members.footing.segments import ColumnFootprint, Segment
from detailing.members.footing.statics import Statics
from detailing.members.surface.unit_width import moment_resistance
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.thresholds import threshold
from detailing.units import Floats, Mm, Mm2, Newton

_TOGETHER = threshold("footing_columns_together")
_MOMENT_WEIGHTS = (0, 1, 2)  # of M/√A beside V: where the least β governs, under SIA 262, and under the Eurocode
_LEAST_SHARE = threshold("footing_perimeter_share")


@dataclass(frozen=True)
class Cone:
    """One perimeter under a pattern that may be the worst for it."""

    distance: Mm
    u: Mm
    area: Mm2
    V: Newton
    eccentricity: tuple[Mm, Mm]
    levers: tuple[Mm, Mm]


@dataclass(frozen=True, eq=False)
class PunchingSite:
    centre: Floats
    position: Position
    u_0: Mm
    sides: tuple[Mm, Mm]
    spans: tuple[Mm, Mm]
    to_edges: tuple[Mm, Mm]
    cones: tuple[Cone, ...]


def punching_sites(statics: Statics) -> list[PunchingSite]:
    """A wall only shears the footing if it runs over half of it, is longer than that is wide, or ends at its edges."""
    arm, d = statics.arm, statics.least_depth
    inner = [post for post in arm.footprints if _has_room(arm, post, d)]
    compact = [post for post in inner if np.ptp(_sides(post)) < 4 * d]
    oblong = [post for post in inner if post not in compact and (2 * _sides(post) < arm.sides).all()]
    oblong = [post for post in oblong if _sides(post).max() < arm.sides.min()]
    groups = [post for post in _joined(compact, d) if _has_room(arm, post, d)]
    found = [_punch(statics, post, in_full=post not in compact) for post in (*compact, *oblong, *groups)]
    return [punch for punch in found if punch.cones]


def _sides(post: ColumnFootprint) -> Floats:
    return np.asarray(np.ptp(shapely.get_coordinates(post.plan), axis=0))


def _has_room(arm: Segment, post: ColumnFootprint, d: Mm) -> bool:
    return bool((arm.sides - _sides(post)).min() > d)


def _joined(posts: list[ColumnFootprint], d: Mm) -> Iterator[ColumnFootprint]:
    """Each post with those whose cones meet its own, as one."""
    plans = np.array([post.plan for post in posts], object)
    gaps = shapely.distance(plans[:, None], plans[None]).round()
    groups = {tuple(np.flatnonzero(row <= gap).tolist()) for row in gaps for gap in row[row <= _TOGETHER * d]}
    for group in (list(group) for group in sorted(groups) if len(group) > 1):
        yield ColumnFootprint(
            shapely.union_all(plans[group]).convex_hull, np.concatenate([posts[k].rows for k in group])
        )


def _punch(statics: Statics, post: ColumnFootprint, in_full: bool) -> PunchingSite:
    """Long sides count `in_full` round a wall or a group, whose load does not gather at the corners of one column."""
    arm, d, rules = statics.arm, statics.least_depth, statics.arm.basis.code.punching
    box = np.reshape(post.plan.bounds, (2, 2))
    margins = (box - arm.bounds) * [[1], [-1]]
    flush = int((margins.min(axis=0) < d / 2).sum()) if margins.max(axis=0).min() > d else 0
    position: Position = ("inner", "edge", "corner")[flush]
    around = Perimeters.of_column(post.plan, post.plan.buffer(50 * d, quad_segs=1), d, arm.basis.code)
    distances = np.array(rules.footing_distances(d, float(margins.max(axis=0).min())))
    if flush:
        # The perimeter runs square to an edge that is near.
        stretched = np.where(margins < d / 2, np.add(arm.bounds, [[-1], [1]]), box)
        around = replace(around, core=shapely.box(*stretched.ravel()))
    zones = shapely.buffer(around.core, distances, quad_segs=8)
    lines = shapely.intersection(shapely.boundary(zones), arm.plan)
    kept = shapely.length(lines) > _LEAST_SHARE * shapely.length(shapely.buffer(post.plan, distances, quad_segs=2))
    lengths = shapely.length(lines if in_full or around.flanks.is_empty else shapely.difference(lines, around.flanks))
    inside = shapely.intersection(zones, arm.plan)

    bedded, centre = statics.bedded(), box.mean(axis=0)
    actions = bedded.actions[:, post.rows]
    n = actions[..., 0].sum(axis=1)
    moments = (actions[..., 1:] + actions[..., :1] * (arm.centres[post.rows] - centre)).sum(axis=1)
    x, y = np.meshgrid(*statics.bed.middles, indexing="ij")
    away = shapely.distance(around.core, shapely.points(x, y))
    lift = (bedded.pressure - bedded.weight[:, None, None]) * bedded.stands[:, None, None]
    cones = []
    for k in np.flatnonzero(kept & (lengths > 0)).tolist():
        tiles = statics.bed.areas * (away <= max(distances[k], away.min()))
        area = float(inside[k].area)
        middle = shapely.get_coordinates(lines[k].centroid)[0]
        weights = np.array([tiles, tiles * (x - middle[0]), tiles * (y - middle[1])]) * (area / max(tiles.sum(), 1))
        borne = np.tensordot(lift, weights, ((1, 2), (1, 2)))
        # What the column brings and the soil inside does not take crosses the perimeter, about its centroid.
        v, soil = n - borne[:, 0], borne[:, 1:]
        crossing = moments + np.outer(n, centre - middle) - soil
        shears = v + np.outer(_MOMENT_WEIGHTS, np.hypot(*crossing.T)) / np.sqrt(area)
        for worst in np.unique(shears.round().argmax(axis=1)):
            if v[worst] > 0.05 * abs(n[worst]):
                e_x, e_y = (crossing[worst] / v[worst]).round().tolist()
                levers = mean_levers(lines[k])
                cones.append(Cone(float(distances[k]), float(lengths[k]), area, float(v[worst]), (e_x, e_y), levers))
    reach = np.minimum(np.abs(arm.bounds - centre).max(axis=0), 1.5 * arm.sides[1]) / R_S_OVER_SPAN
    u_0 = post.plan.buffer(1, quad_segs=1).boundary.intersection(arm.plan).length
    near = margins.min(axis=0)
    to_edges = np.where(bool(flush) & (near < d / 2), near.clip(0) + _sides(post) / 2, np.inf)
    return PunchingSite(centre, position, float(u_0), tuple(_sides(post)), tuple(reach), tuple(to_edges), tuple(cones))


def punching_checks(statics: Statics, punch: PunchingSite, layers: Mapping[Key, LayerSteel]) -> list[Check]:
    """None without a whole bottom mesh, for which the checks of bending then speak."""
    if (BOTTOM, 0) not in layers or (BOTTOM, 1) not in layers:
        return []
    basis = statics.arm.basis
    rules, both = basis.code.punching, [layers[BOTTOM, axis] for axis in (0, 1)]
    a_s = [
        float(layer.anchored[np.abs(cuts - at) <= 2 * layer.d + punch.u_0 / 8].max(initial=1e-6))
        for layer, cuts, at in zip(both, statics.cuts, punch.centre, strict=True)
    ]
    # The bars lie closer at the edges, and those do not help here.
    a_s = [min(area, bar_area(layer.diameter) / max(layer.spacing, 1)) for area, layer in zip(a_s, both, strict=True)]
    m_x, m_y = (float(moment_resistance(area, layer.d, basis)) for area, layer in zip(a_s, both, strict=True))
    where = Phrase("at x = {x:.0f} mm", x=punch.centre[0] - statics.arm.bounds[0, 0])
    advice = Phrase("Thicken the footing, enlarge the column or use stronger concrete.")
    junctions = [
        Junction(
            *(basis.concrete, basis.steel, punch.position, cone.V, (both[0].d, both[1].d), punch.u_0, cone.u),
            *(cone.area, (a_s[0], a_s[1]), (m_x, m_y), punch.spans, cone.eccentricity),
            distance=cone.distance,
            footing=True,
            sides=punch.sides,
            levers=cone.levers,
            to_edges=punch.to_edges,
        )
        for cone in punch.cones
    ]
    junction, rule = max(((j, rules.resistance(j)) for j in junctions), key=lambda pair: pair[0].V / pair[1].value)
    rule = replace(rule, inputs={**rule.inputs, "a": junction.distance or 0})
    least = minimum_moment_checks(Phrase("Minimum moment for punching"), junction, basis.code, where, advice)
    return [resisted(Phrase("Punching"), junction.V, rule, "kN", where, advice), *least]
