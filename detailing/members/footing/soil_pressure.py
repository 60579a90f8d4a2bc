"""The soil's pressure under an arm. The soil takes no tension; a long arm bends on it, a short one stays plane."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, pi

import numpy as np
import shapely

from detailing.analysis.envelopes import Effects, Situation
from detailing.analysis.strip_waves import half_waves
from detailing.members.footing.segments import Segment
from detailing.units import KN_M3, Bools, Floats

_TILE, _LEAST_TILES, _MOST_TILES = 150.0, 20, 240
_ROUNDS = 30


@dataclass(frozen=True, eq=False)
class SoilResponse:
    """The load patterns that can govern, and the soil's answer to each."""

    actions: Floats
    """(patterns, loads, 3)."""
    weight: Floats
    """(patterns,): the arm's own, per area."""
    pressure: Floats
    """(patterns, tiles along x, tiles along y)."""
    peak: Floats
    contact: Floats
    """The share of the base that presses on the soil."""
    stands: Bools
    """False where no pressure can balance the loads."""


@dataclass(frozen=True, eq=False)
class ElasticBed:
    arm: Segment

    @cached_property
    def edges(self) -> tuple[Floats, Floats]:
        (x0, y0), (x1, y1) = self.arm.bounds
        along = min(max(2 * ceil((x1 - x0) / _TILE / 2), _LEAST_TILES), _MOST_TILES)
        return np.linspace(x0, x1, along + 1), np.linspace(y0, y1, _LEAST_TILES + 1)

    @cached_property
    def middles(self) -> tuple[Floats, Floats]:
        x, y = self.edges
        return (x[:-1] + x[1:]) / 2, (y[:-1] + y[1:]) / 2

    @cached_property
    def areas(self) -> Floats:
        """Of the concrete in each tile."""
        (x, y), plan = self.edges, self.arm.plan
        areas = np.outer(np.diff(x), np.diff(y))
        if plan.area < 0.9999 * areas.sum():
            tiles = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:])
            shapely.prepare(plan)
            cut = ~shapely.covers(plan, tiles)
            areas[cut] = shapely.area(shapely.intersection(tiles[cut], plan))
        return areas

    @cached_property
    def waves(self) -> int:
        """The sine waves that it bends in along its length; none if it is rigid."""
        arm = self.arm
        return half_waves(arm.sides[0], self._stiffness, self._bedding) if len(arm.centres) > 1 else 0

    @property
    def _stiffness(self) -> float:
        return self.arm.basis.concrete.E_cm * self.arm.h**3 / 12

    @property
    def _bedding(self) -> float:
        return self.arm.basis.soil.bedding_kN_m3 * KN_M3

    def _shapes(self, x: Floats, y: Floats, slope: bool = False) -> Floats:
        """(points, shapes): the ways in which it can settle, or their slopes along x."""
        (length, width), middle = self.arm.sides, self.arm.bounds.mean(axis=0)
        u, k = (x - middle[0]) / length, pi * np.arange(1, self.waves + 1)
        phase = np.outer(u + 0.5, k)
        if slope:
            return np.asarray(np.column_stack([0 * u, 0 * u + 1, 0 * u, k * np.cos(phase)]) / length)
        return np.column_stack([0 * u + 1, u, (y - middle[1]) / width, np.sin(phase)])

    @cached_property
    def _at_tiles(self) -> Floats:
        x, y = np.meshgrid(*self.middles, indexing="ij")
        return self._shapes(x.ravel(), y.ravel())

    @cached_property
    def _all_loads(self) -> Effects:
        """The actions in a row, then the own weight per area."""
        task, values = self.arm.task, self.arm.actions.values
        weight = task.forces.own_weight.values / task.part.plan.area
        return Effects(self.arm.actions.cases, np.column_stack([values.reshape(len(values), -1), weight]))

    @cached_property
    def _keys(self) -> Floats:
        """(cases, patterns): most and least load, most at each side and corner, most tilt, and most at each post."""
        arm, loads = self.arm, self._all_loads.values
        actions = arm.actions.values
        n = actions[..., 0].sum(axis=1) + loads[:, -1] * arm.plan.area
        offsets = arm.centres - shapely.get_coordinates(arm.plan.centroid)
        tilt = 6 * (actions[..., 1:] + actions[..., :1] * offsets).sum(axis=1) / arm.sides
        turns = tilt @ np.array([[1, 1, -1, -1], [1, -1, 1, -1]])
        # A post's force and moments are weighed together, as punching weighs them.
        mixes = np.array([[1, 0, 0], [1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]]).T
        posts = [
            actions[:, post.rows].sum(axis=1) / (1, *[post.plan.area**0.5 + arm.h] * 2) @ mixes
            for post in arm.footprints
        ]
        # To the newton, so that round-off brings no case in.
        return np.column_stack([n, -n, n[:, None] + turns, turns - n[:, None], *posts]).round()

    def under(self, situation: Situation) -> SoilResponse:
        rows = self._all_loads.mapped(lambda values: values[:, None]).when_greatest(self._keys[..., None], situation)
        rows = np.unique(np.column_stack([rows[:, :-1].round(), rows[:, -1].round(7)]), axis=0)
        actions, weight = rows[:, :-1].reshape(len(rows), -1, 3), rows[:, -1]
        (x, y), areas, shapes = self.arm.centres.T, self.areas.ravel(), self._at_tiles
        loads = actions[..., 0] @ self._shapes(x, y) + actions[..., 1] @ self._shapes(x, y, slope=True)
        loads += np.outer(weight, areas @ shapes)
        loads[:, 2] += actions[..., 2].sum(axis=1) / self.arm.sides[1]
        amounts = self._settled(loads)
        pressure = np.maximum(amounts @ shapes.T, 0)
        stands = np.abs(((pressure * areas) @ shapes - loads)[:, :3]).max(axis=1) <= 1e-3 * np.abs(loads[:, 0])
        rim = shapely.get_coordinates(self.arm.plan.segmentize(500) if self.waves else self.arm.plan)
        peak = (amounts @ self._shapes(*rim.T).T).max(axis=1).clip(0)
        contact = ((pressure > 0) @ areas / areas.sum()) * stands
        return SoilResponse(actions, weight, pressure.reshape(-1, *self.areas.shape), peak, contact, stands)

    def _settled(self, loads: Floats) -> Floats:
        """How much of each shape, as a pressure, once the tiles that would pull have let go."""
        areas, length, (x, y) = self.areas, self.arm.sides[0], self.middles
        bending = self._stiffness / self._bedding * areas.sum() / 2 * (pi * np.arange(1, self.waves + 1) / length) ** 4
        own = np.diag(np.concatenate([np.full(3, 1e-10 * areas.sum()), bending]))
        # Only the tilt across varies with y, so the tiles are summed across first.
        along, across = self._shapes(x, 0 * x + y.mean()), self._shapes(0 * y, y)[:, 2]
        amounts, pressing = np.zeros(loads.shape), np.ones((len(loads), *areas.shape), bool)
        moving = np.arange(len(loads))
        for _ in range(_ROUNDS):
            area, first, second = np.moveaxis((pressing[moving] * areas) @ across[:, None] ** np.arange(3), -1, 0)
            stiffness, coupling = (along.T * area[:, None]) @ along + own, first @ along
            stiffness[:, 2] += coupling
            stiffness[:, :, 2] += coupling
            stiffness[:, 2, 2] += second.sum(axis=1)
            amounts[moving] = found = np.linalg.solve(stiffness, loads[moving, :, None])[..., 0]
            now = (found @ along.T)[..., None] + found[:, 2, None, None] * across > 0
            changed = (now != pressing[moving]).any(axis=(1, 2))
            pressing[moving] = now
            moving = moving[changed]
            if not len(moving):
                break
        return amounts
