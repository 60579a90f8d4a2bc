"""Sloping slabs that are no part of the structure: roofs, ramps and stairs bear where their undersides touch it."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import Polygon

from detailing.analysis.combinations import PERMANENT, Case, Loading, add
from detailing.analysis.floors.model import summed
from detailing.analysis.loads.assignment import note_unused_horizontal
from detailing.analysis.loads.given import as_points, floor_loads, load_cases, tiles, under_snow
from detailing.analysis.loads.record import LoadCollector, TransferredLoad, plain
from detailing.analysis.loads.roof_thrust import Plane, push_eaves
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
            planes = [
                Plane(slab, some, _stands([slab], some), *_loads(slab, collector))
                for slab, some in zip(roof, own, strict=True)
            ]
            _hand_to(planes, push_eaves(planes, list(_leaning_pairs(roof)), collector), collector)
            for slab in roof:
                text = Phrase("Taken to bear only where their sloping undersides touch: {names}.", names="")
                collector.notes.assume(text, slab)
            borne.update(keys)
    return borne


def _stands(roof: Sequence[Slab], seats: Sequence[tuple[Top, Polygon]]) -> bool:
    around = shapely.convex_hull(shapely.geometrycollections([plan for _, plan in seats]))
    return bool(seats and around.contains(shapely.union_all([slab.plan() for slab in roof]).centroid))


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


def _loads(slab: Slab, collector: LoadCollector) -> tuple[Floats, Loading]:
    """Points in plan, with their forces."""
    points, areas = tiles(slab.plan())
    found = [(points, {PERMANENT: areas * slab.unit_weight * slab.thickness_mm})]
    for case, pressure in floor_loads(slab):
        add(found[0][1], {case: areas * pressure})
    if bare := under_snow(slab, collector):
        points, areas = tiles(bare)
        found.append((points, {Case("snow"): areas * collector.building.settings.loads.snow_kN_m2 * KN_M2}))
    for load in slab.loads:
        if load.direction == "down":
            at, forces = as_points(load, slab)
            found.append((at[:, :2], {case: forces * times for case, times in load_cases(load, slab, collector)}))
        else:
            note_unused_horizontal(slab, collector)
    return _together(found)


def _together(loads: Sequence[tuple[Floats, Loading]]) -> tuple[Floats, Loading]:
    points, loading, first = np.concatenate([at for at, _ in loads]), Loading(), 0
    for at, forces in loads:
        add(loading, {case: np.pad(values, (first, len(points) - first - len(at))) for case, values in forces.items()})
        first += len(at)
    return points, loading


def _hand_to(roof: Sequence[Plane], thrusts: Loading, collector: LoadCollector) -> None:
    points, loading = _together([(plane.points, plane.loading) for plane in roof])
    seats = [seat for plane in roof for seat in plane.seats]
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
        for plane in roof:
            collector.bearers[plane.slab.id][top.part] = None


def _levered(loading: Loading, points: Floats, places: Floats, thrusts: Loading) -> Loading:
    """Forces at the places with the moment that they had at the points, so an overhang presses its side the more."""
    weights = np.abs(list(loading.values())).sum(axis=0) + 1e-9
    arms = places - np.average(places, axis=0, weights=weights)
    shares = weights[:, None] * arms @ np.linalg.pinv(weights * arms.T @ arms, rcond=1e-6)
    moments = {case: values @ (points - places) - thrusts.get(case.on(""), 0) for case, values in loading.items()}
    return {case: values + shares @ moments[case] for case, values in loading.items()}
