"""The forces in a wall's piers, as means over overlapping windows along it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import ceil

import numpy as np

from detailing.analysis.envelopes import Effects, Situation
from detailing.members.common.batter import batter_at
from detailing.members.wall.cuts import M_XZ, M_Z, N_XZ, N_Z, V_Z, centres, covered, level_sums
from detailing.members.wall.panel import Panel
from detailing.structure.system import Range
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints

FOOT, MIDDLE, HEAD = range(3)
WINDOW = threshold("wall_averaging_length")
# The zones of a window, from the bottom up: the joint, a quarter, the middle half, a quarter and the joint.
_LEVELS = np.array([FOOT, FOOT, MIDDLE, HEAD, HEAD])
_ANCHORAGES = np.array([FOOT, MIDDLE, MIDDLE, MIDDLE, HEAD])
_PRESSED, _BENT, _PULLED, _SHEARED = range(4)
# What each of those makes greatest, in terms of n, its tilt, the shear along the wall, m, and the shear across it.
_KEYS = (
    [(1, way, 0, 0, 0) for way in (1, -1)],
    [(1, 0, 0, way, 0) for way in (1, -1)],
    [(-1, *ways, 0) for ways in product((1, -1), repeat=3)],
    [(0, 0, 0, 0, way) for way in (1, -1)],
)
_SHEAR_BY_DEPTH = 0.4  # with the same bars, the resistance grows at least with this power of d
_LEVER = 0.3  # of the thickness, to weigh a moment against a force


@dataclass(frozen=True, eq=False)
class Rows:
    """First-order forces per mm of wall: a row for each window, zone and governing load pattern."""

    window: Ints
    level: Ints
    anchorage: Ints
    """The level whose anchored steel counts."""
    n: Floats
    foot: Floats
    head: Floats
    sag: Floats
    shear: Floats
    around: Floats
    """The mean of n over a clear height of the pier, round the window."""

    @property
    def moment(self) -> Floats:
        """At each row's own level."""
        middle = (self.foot + self.head) / 2 + self.sag
        return np.asarray(np.choose(self.level, (self.foot, middle, self.head)))


def windows_in(stretch: Range, width: float) -> Floats:
    """(windows, 2), each overlapping half of the next."""
    start, end = stretch
    size = min(width, end - start)
    firsts = np.linspace(start, end - size, ceil(2 * (end - start - size) / width - 1e-3) + 1)
    return np.column_stack([firsts, firsts + size])


@dataclass(frozen=True, eq=False)
class PierForces:
    panel: Panel

    @cached_property
    def windows(self) -> Floats:
        """(windows, 2)."""
        return np.concatenate([windows_in(pier, max(WINDOW, 4 * self.panel.t)) for pier in self.panel.piers])

    @cached_property
    def pier_of(self) -> Ints:
        return np.asarray(np.searchsorted(np.array(self.panel.piers)[:, 1], self.windows.mean(axis=1)))

    @cached_property
    def lengths(self) -> Floats:
        """Of its pier, that each window stands for."""
        return np.asarray((np.diff(self.panel.piers)[:, 0] / np.bincount(self.pier_of))[self.pier_of])

    def share_on(self, stretches: list[Range]) -> Floats:
        """Of each window."""
        ends = np.reshape(stretches, (-1, 2))
        lengths = np.minimum(self.windows[:, 1:], ends[:, 1]) - np.maximum(self.windows[:, :1], ends[:, 0])
        return np.asarray(lengths.clip(0).sum(axis=1) / np.diff(self.windows)[:, 0])

    @cached_property
    def seated(self) -> Floats:
        return self.share_on([x for x, _ in self.panel.seats])

    @cached_property
    def heights(self) -> Floats:
        """Of the rows of cells under the floor, as shares of the clear height."""
        shares = (centres(self.panel.cuts.shell.z) - self.panel.z[0]) / self.panel.height
        return np.asarray(shares[: max(int((shares < 1).sum()), 1)])

    @cached_property
    def means(self) -> Floats:
        """(cases, windows, rows, 8)."""
        count, edges = len(self.heights), self.panel.cuts.shell.z
        means = self.panel.cuts.means(self.windows)[:, :, :count]
        if count > 1:
            # The model has the pressure at its nodes. Between them, the wall bends a little more.
            pressure = np.gradient(means[..., V_Z], centres(edges)[:count], axis=-1)
            means[..., M_Z] -= pressure * np.diff(edges)[:count] ** 2 / 8
        return means

    def _widened(self, size: Floats | float) -> Floats:
        """The windows, at least this long as far as their piers are."""
        ends = np.array(self.panel.piers)[self.pier_of]
        size = np.minimum(np.maximum(size, np.diff(self.windows)), np.diff(ends))
        starts = (self.windows.mean(axis=1, keepdims=True) - size / 2).clip(ends[:, :1], ends[:, 1:] - size)
        return np.hstack([starts, starts + size])

    def _tilt(self, moments: Floats) -> Floats:
        """What the moments of the piers in their plane add to one half of each window, and take from the other."""
        share = 4 * np.diff(self.windows) / np.diff(self.panel.piers)[self.pier_of] ** 3
        return np.asarray(moments[:, self.pier_of] * share)

    @cached_property
    def effects(self) -> Effects:
        """(windows, stations, 7) at the foot, each row of cells and the head: the keys' terms, m_xz and n around."""
        panel, means, piers = self.panel, self.means, np.array(self.panel.piers)
        forces = panel.task.forces
        values = np.zeros((*means.shape[:2], len(self.heights) + 2, 7))
        values[:, :, 1:-1, :6] = means[..., [N_Z, N_Z, N_XZ, M_Z, V_Z, M_XZ]] * [-1, 0, 1, 1, 1, 1]
        values[:, :, 1:-1, 1] = -self._tilt(panel.cuts.pressing(piers)[1][..., : len(self.heights)])
        values[:, :, :1, 1] = self._tilt(level_sums(forces.edges, piers, forces.foot.values[..., :1])[1])
        on_windows = covered(forces.edges, self.windows) / np.diff(self.windows)
        around = self._widened(panel.height)
        values[:, :, 1:-1, 6] = -panel.cuts.pressing(around)[0][..., : len(self.heights)] / np.diff(around)
        inset = min(panel.t / 2 / panel.height, 0.5)
        for end, joint, at in ((0, forces.foot, inset), (-1, forces.head, 1 - inset)):
            values[:, :, end, :4:3] = on_windows @ joint.values
            values[:, :, end, 6] = joint.values[..., 0] @ (covered(forces.edges, around) / np.diff(around)).T
            values[:, :, end, 4] = means[..., V_Z] @ _extrapolation(self.heights, at)
        # A long foot yields together, so its moment is a mean over twice the length.
        wide, whole = self._widened(2 * np.diff(self.windows)), self.seated > 0.99
        values[:, ~whole, 0, 1] = 0
        values[:, whole, 0, 3] = forces.foot.values[..., 1] @ (covered(forces.edges, wide) / np.diff(wide))[whole].T
        return Effects(forces.head.cases, values)

    @cached_property
    def pull(self) -> Floats:
        """The greatest upright tension in each window."""
        return np.asarray(-self.effects.component(0).envelope()[0].min(axis=1))

    @cached_property
    def _governing(self) -> tuple[Ints, Floats]:
        """(windows, zones, keys): the station and the terms that are worst under the design loads."""
        at, (off, terms) = self.heights, (np.abs(self.heights - 0.5), np.concatenate(_KEYS, dtype=float))
        inner = at <= max(0.25, at[0]), off <= max(0.25, off.min()), at >= min(0.75, at[-1])
        zones = np.zeros((len(_LEVELS), len(at) + 2), bool)
        zones[0, 0], zones[1:-1, 1:-1], zones[-1, -1] = True, inner, True
        terms[:, 3] /= _LEVER * self.panel.t
        most = self.effects.mapped(lambda values: values[..., :5] @ terms.T).envelope()[1]
        group = np.repeat(np.arange(len(_KEYS)), [len(keys) for keys in _KEYS])
        most += self.effects.component(5).magnitude()[..., None] * (group == _PULLED) / (_LEVER * self.panel.t)
        allowed = zones[:, None, :, None] & (group == np.arange(len(_KEYS))[:, None, None])
        ranked = np.where(allowed, most.round(3)[:, None, None], -np.inf)
        station, key = np.divmod(ranked.reshape(*ranked.shape[:3], -1).argmax(axis=-1), len(terms))
        return station, terms[key]

    def rows(self, situation: Situation) -> Rows:
        """The same places in every situation. Where the wall is pulled, its shear and twist ask for more steel."""
        panel, values, (station, terms) = self.panel, self.effects.values, self._governing
        window, zone, key = np.asarray(np.indices(station.shape))
        own = values[:, window, station]
        ends = values[..., 3][:, window[..., None], [0, -1]]
        together = Effects(self.effects.cases, np.concatenate([own, ends], axis=-1))
        table = together.when_greatest((own[..., :5] * terms).sum(axis=-1, keepdims=True), situation)
        n, tilt, along, m, across, twist, around, foot, head = np.moveaxis(table, -1, 0)
        n = n + np.abs(tilt) * (key < _PULLED) - (np.abs(tilt) + np.abs(along)) * (key == _PULLED)
        m = m + np.copysign(twist, m) * (key == _PULLED)
        level, anchorage = _LEVELS[zone], _ANCHORAGES[zone]
        # A dry joint opens instead, and the starters of a wall above lap with the bars under the floor.
        released = np.array([self.share_on(panel.dry_seats) > self.seated / 2, n[:, 0, 0] > np.inf, self.continued])
        n = np.where(released[anchorage, window], n.clip(0), n)
        at = np.concatenate([[0], self.heights, [1]])[station]
        if panel.thickest > panel.t:
            m, foot, across = (
                self._on_top_section(n, m, at),
                self._on_top_section(n, foot, 0 * at),
                across * self._depths(at) ** _SHEAR_BY_DEPTH,
            )
        sag = self._sag(m, foot, head, at) * (level == MIDDLE)
        columns = n, np.where(level == FOOT, m, foot), np.where(level == HEAD, m, head), sag, np.abs(across), around
        kept = (anchorage != FOOT) | (self.seated[window] > 0.01)
        return Rows(window[kept], level[kept], anchorage[kept], *(column[kept] for column in columns))

    @cached_property
    def continued(self) -> Bools:
        x = self.windows @ np.array([[0.9, 0.5, 0.1], [0.1, 0.5, 0.9]])
        return np.asarray(self.panel.is_under_a_wall(x.ravel()).reshape(x.shape).any(axis=1))

    def _depths(self, at: Floats) -> Floats:
        """Of a battered wall: the effective depth at its top over that at these shares of the height."""
        panel, d = self.panel, self.panel.t - self.panel.basis.cover - 15
        return np.asarray(d / (d + batter_at(panel.task.part, panel.z[0] + at * panel.height).sum(axis=-1).clip(0)))

    def _on_top_section(self, n: Floats, m: Floats, at: Floats) -> Floats:
        """The moment that pulls as hard on the bars of that section. The force's own lever does not grow."""
        by_force = np.minimum(n.clip(0) * self.panel.t / 2, np.abs(m))
        return np.asarray(np.copysign(by_force + (np.abs(m) - by_force) * self._depths(at), m))

    def _sag(self, m: Floats, foot: Floats, head: Floats, at: Floats) -> Floats:
        """None where the end moments alone stand for as much."""
        panel, foot_larger = self.panel, np.abs(foot) > np.abs(head)
        ends = np.where(foot_larger, head, foot), np.where(foot_larger, foot, head)
        usual = panel.basis.code.columns.equivalent_moment(*ends) if panel.held else np.abs(foot + head) / 2
        needed = panel.task.part.member.is_pushed or np.abs(m) > usual + 1
        return np.asarray((m - foot - (head - foot) * at).round() * needed)

    @cached_property
    def ultimate(self) -> Rows:
        return self.rows("ultimate")

    @cached_property
    def lasting(self) -> Rows:
        return self.rows("quasi_permanent")


def _extrapolation(places: Floats, at: float) -> Floats:
    """The weights of values at the places, along the straight line through the two that are nearest."""
    weights, nearest = np.zeros(len(places)), np.argsort(np.abs(places - at), kind="stable")[:2]
    share = (at - places[nearest[0]]) / np.diff(places[nearest])
    weights[nearest] = [1 - share.sum(), *share]
    return weights
