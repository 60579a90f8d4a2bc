"""Concrete roof planes that stand only by leaning on each other, with hinges at their eaves and seams.

They push their eaves no more than equilibrium needs: a gable roof as an arch, and a hipped one not at all.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from detailing.analysis.combinations import Loading, add
from detailing.analysis.loads.record import HorizontalLoad, LoadCollector
from detailing.analysis.loads.tops import Top
from detailing.model import Slab
from detailing.phrases import Phrase
from detailing.structure.tolerances import GAP
from detailing.units import Floats

_ON_A_SEAT = 24
_SLIGHT = 0.02
"""Of a plane's load: a smaller thrust is round-off of its outline."""


class Plane(NamedTuple):
    slab: Slab
    seats: Sequence[tuple[Top, shapely.Polygon]]
    stands: bool
    """On those seats alone."""
    points: Floats
    loading: Loading
    """Downward, at those points of the plan."""

    @property
    def uphill(self) -> Floats:
        return np.asarray(np.divide(self.slab.rise, np.hypot(*self.slab.rise)))


def push_eaves(roof: Sequence[Plane], seams: Sequence[tuple[str, str]], collector: LoadCollector) -> Loading:
    """Returns the moments (2,) of the thrusts about the level zero. Roofs of other materials are taken to be tied."""
    leaning = [k for k, plane in enumerate(roof) if plane.slab.material == "concrete" and not plane.stands]
    if not leaning:
        return {}
    if not all(roof[k].seats for k in leaning):
        text = Phrase("The thrust of the roof {name} is not analysed.", name=roof[0].slab.name or roof[0].slab.id)
        collector.notes.withhold(text, *(top.part for plane in roof for top, _ in plane.seats))
        return {}
    eaves = [_eave_points(plane) for plane in roof]
    middles = [points[:, 3] @ points[:, :2] for points in eaves]
    moments, thrusts, weight = Loading(), Loading(), 0.0
    for unit, k in zip(np.eye(len(leaning)), leaning, strict=True):
        for case, forces in roof[k].loading.items():
            add(moments, {case.on(""): unit * (forces @ (roof[k].points - middles[k]) @ roof[k].uphill)})
            weight += np.abs(forces).sum() / len(leaning)
    for plane, points, push in zip(roof, eaves, _least_thrusts(roof, seams, middles, leaning), strict=True):
        if not plane.seats or sum(np.hypot(*push @ moment) for moment in moments.values()) < _SLIGHT * weight:
            text = Phrase(
                "These roof planes hold each other, and their own bars must tie the eaves: {names}.", names=""
            )
            collector.notes.assume(text, plane.slab)
            continue
        for (top, _), some in zip(plane.seats, np.split(points, len(plane.seats)), strict=True):
            loading = {case: np.outer(some[:, 3], push @ moment) for case, moment in moments.items()}
            collector.horizontal[top.part].append(HorizontalLoad(some[:, :3], loading))
            add(thrusts, {case: some[:, 2] @ forces for case, forces in loading.items()})
    return thrusts


def _eave_points(plane: Plane) -> Floats:
    """(n, 4): as many points on each seat, with their shares of the plane's thrust."""
    rows = [np.zeros((0, 4))]
    for top, plan in plane.seats:
        rim = plan.buffer(1).convex_hull.exterior
        places = shapely.get_coordinates(rim.interpolate((np.arange(_ON_A_SEAT) + 0.5) / _ON_A_SEAT, normalized=True))
        rows.append(np.column_stack([places, np.full((_ON_A_SEAT, 2), (top.z, rim.length))]))
    points = np.concatenate(rows)
    points[:, 3] /= points[:, 3].sum()
    return points


def _least_thrusts(
    roof: Sequence[Plane], seams: Sequence[tuple[str, str]], eaves: Sequence[Floats], leaning: list[int]
) -> Floats:
    """(planes, 2, leaning): the level force on each plane's eave, from the moments that turn the leaning ones down.

    The unknowns are a force in the middle of each seam.
    """
    numbers = {plane.slab.id: k for k, plane in enumerate(roof)}
    level, turning = np.zeros((len(roof), 2, len(seams), 3)), np.zeros((len(roof), len(seams), 3))
    for seam, keys in enumerate(seams):
        sides = [numbers[key] for key in keys]
        at = shapely.intersection(*(roof[k].slab.plan().buffer(GAP) for k in sides)).centroid.coords[0]
        for k, sign in zip(sides, (1, -1), strict=True):
            level[k, :, seam, :2] = sign * np.eye(2)
            turning[k, seam] = sign * ((at - eaves[k]) @ roof[k].uphill) * np.array([*roof[k].slab.rise, -1])
    thrusts, held = level.reshape(2 * len(roof), -1), turning.reshape(len(roof), -1)[leaning]
    # The trace shares the load among seams that could each take it.
    cheap = np.linalg.solve(thrusts.T @ thrusts + 1e-4 * np.eye(3 * len(seams)), held.T)
    return np.asarray((thrusts @ cheap @ -np.linalg.pinv(held @ cheap)).reshape(len(roof), 2, -1))
