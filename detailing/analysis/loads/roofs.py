"""Sloping slabs that are no part of the structure: roofs, ramps and stairs bear where their undersides touch it."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import Polygon

from detailing.analysis.combinations import PERMANENT, Case, Loading, add
from detailing.analysis.floors.model import summed
from detailing.analysis.loads.assignment import note_unused_horizontal
from detailing.analysis.loads.given import as_points, floor_loads, load_cases, tiles, under_snow
from detailing.analysis.loads.record import HorizontalLoad, LoadCollector, TransferredLoad, plain
from detailing.analysis.loads.tops import Top, nearest_on
from detailing.model import Slab
from detailing.phrases import Phrase
from detailing.structure.plan import groups
from detailing.structure.system import ColumnStack, WallPanel
from detailing.structure.tolerances import GAP, SLIVER, TOUCH
from detailing.thresholds import threshold
from detailing.units import KN_M2, Floats, Mm

_CLEAR, _SUNK = threshold("roof_gap"), threshold("resting_element_sunk")
_RATHER_A_BEAM = threshold("roof_prefers_beam")
_FAR = 1e6
_ON_A_SEAT = 24


def bear_roofs(loose: Sequence[Slab], tops: Sequence[Top], collector: LoadCollector) -> set[str]:
    """Hands the load of each roof to the nearest place where it touches, and says which slabs that was done for.

    Slabs that lean on each other are one roof. One that could not stand on those places is left to the caller.
    """
    sloping = {slab.id: slab for slab in loose if any(slab.rise) and slab.id not in collector.structure.absorbed}
    borne: set[str] = set()
    for keys in groups(list(sloping), _leaning_pairs(list(sloping.values()))):
        roof = [sloping[key] for key in keys]
        own = [list(_seats(slab, tops, collector)) for slab in roof]
        seats = [seat for some in own for seat in some]
        if _stands(roof, seats):
            thrusts = _push_eaves(roof, own, collector)
            _hand_to(seats, roof, thrusts, collector)
            for slab in roof:
                text = Phrase("Taken to bear only where their sloping undersides touch: {names}.", names="")
                collector.notes.assume(text, slab)
            borne.update(keys)
    return borne


def _stands(roof: Sequence[Slab], seats: Sequence[tuple[Top, Polygon]]) -> bool:
    around = shapely.convex_hull(shapely.geometrycollections([plan for _, plan in seats]))
    return bool(seats and around.contains(shapely.union_all([slab.plan() for slab in roof]).centroid))


def _push_eaves(
    roof: Sequence[Slab], own: Sequence[Sequence[tuple[Top, Polygon]]], collector: LoadCollector
) -> Loading:
    """Concrete planes that stand only by leaning on each other are an arch with hinges at the eaves and the seams.

    Returns the moments (2,) of the thrusts about the level zero, as N·ex and N·ey. Other roofs are taken to be tied.
    """
    leaning = [k for k, slab in enumerate(roof) if slab.material == "concrete" and not _stands([slab], own[k])]
    if not leaning:
        return {}
    if not all(own[k] for k in leaning):
        text = Phrase("The thrust of the roof {name} is not analysed.", name=roof[0].name or roof[0].id)
        collector.notes.withhold(text, *(top.part for seats in own for top, _ in seats))
        return {}
    eaves = [_eave_points(seats) for seats in own]
    forces, turning = _seam_forces(roof, [points[:, :3].T @ points[:, 3] for points in eaves])
    moments, thrusts = Loading(), Loading()
    for row, k in enumerate(leaning):
        uphill, eave = np.divide(roof[k].rise, np.hypot(*roof[k].rise)), eaves[k][:, 3] @ eaves[k][:, :2]
        for at, by_case in _loads(roof[k], collector):
            for case, values in by_case:
                add(moments, {case.on(""): np.eye(len(leaning))[row] * (values @ (at - eave) @ uphill)})
    pushes = forces @ -np.linalg.pinv(turning[leaning])
    for seats, points, push in zip(own, eaves, pushes, strict=True):
        for (top, _), some in zip(seats, np.split(points, len(seats)) if seats else (), strict=True):
            loading = {case: np.outer(some[:, 3], push @ moment) for case, moment in moments.items()}
            collector.horizontal[top.part].append(HorizontalLoad(some[:, :3], loading))
            add(thrusts, {case: some[:, 2] @ values for case, values in loading.items()})
    return thrusts


def _eave_points(seats: Sequence[tuple[Top, Polygon]]) -> Floats:
    """(n, 4): as many points on each seat, with their shares of the plane's thrust."""
    rows = [np.zeros((0, 4))]
    for top, plan in seats:
        rim = shapely.get_exterior_ring(plan.buffer(1).convex_hull)
        places = shapely.get_coordinates(rim.interpolate((np.arange(_ON_A_SEAT) + 0.5) / _ON_A_SEAT, normalized=True))
        rows.append(np.column_stack([places, np.full((_ON_A_SEAT, 2), (top.z, rim.length))]))
    points = np.concatenate(rows)
    points[:, 3] /= points[:, 3].sum()
    return points


def _seam_forces(roof: Sequence[Slab], eaves: Sequence[Floats]) -> tuple[Floats, Floats]:
    """From a level and an upright unit force in each seam, to the level force on each plane (planes, 2, forces), and
    to the moment that turns it down about its eave (planes, forces).
    """
    numbers, pairs = {slab.id: k for k, slab in enumerate(roof)}, list(_leaning_pairs(roof))
    forces, turning = np.zeros((len(roof), 2, len(pairs), 2)), np.zeros((len(roof), len(pairs), 2))
    for seam, keys in enumerate(pairs):
        one, other = (roof[numbers[key]] for key in keys)
        at = shapely.get_coordinates(one.plan().buffer(GAP).intersection(other.plan().buffer(GAP)).centroid)[0]
        across = np.subtract(one.rise, other.rise)
        across = across / np.hypot(*across) if across.any() else np.divide(one.rise, np.hypot(*one.rise))
        for slab, sign in ((one, 1), (other, -1)):
            k, uphill = numbers[slab.id], np.divide(slab.rise, np.hypot(*slab.rise))
            run = (at - eaves[k][:2]) @ uphill
            forces[k, :, seam, 0] = sign * across
            turning[k, seam] = sign * run * np.array([across @ slab.rise, -1])
    return forces.reshape(len(roof), 2, -1), turning.reshape(len(roof), -1)


def _underside(slab: Slab, points: Floats) -> Floats:
    lowest = (np.array(slab.outline_mm) @ slab.rise).min()
    return np.asarray(slab.top_mm - slab.thickness_mm + points @ slab.rise - lowest)


def _leaning_pairs(slabs: Sequence[Slab]) -> Iterator[tuple[str, str]]:
    plans = np.array([slab.plan() for slab in slabs], object)
    for i, j in shapely.STRtree(plans).query(plans, predicate="dwithin", distance=GAP).T.tolist():
        if i < j:
            seam = shapely.get_coordinates(plans[i].buffer(GAP).intersection(plans[j].buffer(GAP)))
            if np.abs(_underside(slabs[i], seam) - _underside(slabs[j], seam)).max() < _SUNK:
                yield slabs[i].id, slabs[j].id


def _band(slab: Slab, low: Mm, high: Mm) -> Polygon:
    """The plan over which the underside lies between these heights."""
    start, slope = np.array(slab.plan().centroid.coords[0]), float(np.hypot(*slab.rise))
    up = np.array(slab.rise) / slope
    ends = start + np.outer((np.array([low, high]) - _underside(slab, start)) / slope, up)
    side = _FAR * np.array([-up[1], up[0]])
    return Polygon([ends[0] - side, ends[1] - side, ends[1] + side, ends[0] + side])


def _seats(slab: Slab, tops: Sequence[Top], collector: LoadCollector) -> Iterator[tuple[Top, Polygon]]:
    plan = slab.plan().buffer(GAP, join_style="mitre")
    low, high = np.sort(_underside(slab, np.array(slab.outline_mm)))[[0, -1]]
    shapely.prepare(plan)
    for top in tops:
        part, lowest = collector.parts[top.part], top.z - _SUNK
        # A wall or column that rises past the underside is met on the way up.
        if isinstance(part, WallPanel):
            lowest = min(lowest, part.elevation.bounds[1] + SLIVER)
        elif isinstance(part, ColumnStack):
            lowest = min(lowest, part.lifts[-1].z[0] + SLIVER)
        if lowest <= high and top.z + _CLEAR >= low and plan.intersects(top.plan):
            seat = top.plan.intersection(plan).intersection(_band(slab, lowest, top.z + _CLEAR))
            if seat.area > 1e3:
                # Where a level top runs on under the rising roof, only its first stretch touches.
                first = max(top.z, _underside(slab, shapely.get_coordinates(seat)).min())
                yield top, seat.intersection(_band(slab, lowest, first + TOUCH))


def _loads(slab: Slab, collector: LoadCollector) -> Iterator[tuple[Floats, list[tuple[Case, Floats]]]]:
    """Points in plan, with their forces by case."""
    points, areas = tiles(slab.plan())
    pressures = [(PERMANENT, slab.unit_weight * slab.thickness_mm), *floor_loads(slab)]
    yield points, [(case, areas * pressure) for case, pressure in pressures]
    if bare := under_snow(slab, collector):
        points, areas = tiles(bare)
        yield points, [(Case("snow"), areas * collector.building.settings.loads.snow_kN_m2 * KN_M2)]
    for load in slab.loads:
        if load.direction == "down":
            at, forces = as_points(load, slab)
            yield at[:, :2], [(case, forces * multiple) for case, multiple in load_cases(load, slab, collector)]
        else:
            note_unused_horizontal(slab, collector)


def _hand_to(
    seats: Sequence[tuple[Top, Polygon]], roof: Sequence[Slab], thrusts: Loading, collector: LoadCollector
) -> None:
    loads = [load for slab in roof for load in _loads(slab, collector)]
    points, loading, first = np.concatenate([at for at, _ in loads]), Loading(), 0
    for at, forces in loads:
        for case, values in forces:
            add(loading, {case: np.pad(values, (first, len(points) - first - len(at)))})
        first += len(at)
    plans = np.array([plan for _, plan in seats], object)
    detours = np.array([_RATHER_A_BEAM * (top.panel is not None) - top.z / _FAR for top, _ in seats])
    nearest = (shapely.distance(plans[:, None], shapely.points(points)).round() + detours[:, None]).argmin(axis=0)
    places = nearest_on(plans[nearest], points).round()
    loading = _levered(loading, points, places, thrusts)
    for number in np.unique(nearest):
        mine, (top, _) = nearest == number, seats[number]
        # Many tiles meet at one place, and each point load on a beam costs time.
        distinct, slots = np.unique(places[mine], axis=0, return_inverse=True)
        at = np.column_stack([distinct, np.full(len(distinct), top.z)])
        for case, values in loading.items():
            collector.apply(case, values[mine].sum())
            collector.transfers[top.part].append(
                TransferredLoad("", at, {case: plain(summed(slots, values[mine], len(at)))})
            )
        for slab in roof:
            collector.bearers[slab.id][top.part] = None


def _levered(loading: Loading, points: Floats, places: Floats, thrusts: Loading) -> Loading:
    """Forces at the places with the moment that they had at the points, so an overhang presses its side the more."""
    weights = np.abs(list(loading.values())).sum(axis=0) + 1e-9
    arms = places - np.average(places, axis=0, weights=weights)
    shares = weights[:, None] * arms @ np.linalg.pinv(weights * arms.T @ arms, rcond=1e-6)
    moments = {case: values @ (points - places) - thrusts.get(case.on(""), 0) for case, values in loading.items()}
    return {case: values + shares @ moments[case] for case, values in loading.items()}
