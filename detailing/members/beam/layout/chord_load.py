"""A chord's needs, and what each size of bar can do about them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from detailing.members.beam.demands.profile import BOTTOM
from detailing.members.beam.demands.spans import tidy
from detailing.members.beam.layout.end_anchorage import Anchors
from detailing.members.beam.layout.haunch_steel import haunch_forces
from detailing.members.beam.layout.options import Office, coarse_step
from detailing.units import Floats, Ints, Mm

_CRACKED = 0.45  # x/d in service, after creep, of a section as heavy as one that sheds moment
_MARGIN = 1.001  # between the table here and the kernel that verifies


@dataclass(frozen=True, eq=False)
class ChordLoad:
    """Arrays end in the chord's stations."""

    anchors: Anchors
    office: Office
    moment: Floats
    pull: Floats
    present: Floats
    relief: Floats | float
    service: Floats | None = None
    _depths: dict[tuple[float, ...], list[Mm]] = field(default_factory=dict, init=False)

    @property
    def x(self) -> Floats:
        return self.anchors.x

    def force(self, steel: Floats, depth: Floats, rows: slice) -> tuple[Floats, Floats]:
        """For each chord of this yield force at this depth: the force needed, and the most that is ductile alone."""
        chord = self.anchors.room.chord
        demands, first = chord.demands, chord.rows.start
        lever, plain = np.empty((2, len(steel), rows.stop - rows.start))
        for span in chord.spans:
            own = demands.rows[span.index]
            at = slice(max(own.start - first - rows.start, 0), max(own.stop - first - rows.start, 0))
            if at.start < min(at.stop, lever.shape[1]):
                zone, d = demands.zones[span.index][chord.face], np.maximum(span.profile.height - depth, 10.0)
                most = zone.force_at(demands.depth_limit(chord.face) * d)
                lever[:, at], plain[:, at] = (d - zone.centre_of(np.minimum(steel, most)))[:, None], most[:, None]
        relief = self.relief[rows] if isinstance(self.relief, np.ndarray) else self.relief
        if haunches := demands.haunches:
            gain, deeper, helped = (
                values[chord.face, chord.rows][rows]
                for values in (haunches.gain, haunches.stretched, haunch_forces(demands))
            )
            moment, plain = self.moment[rows] - helped * deeper, plain * (1 + gain / demands.height[chord.rows][rows])
            return np.maximum(_MARGIN * moment / (lever + 0.9 * gain), self.pull[rows]) - relief - helped, plain
        force = np.maximum(_MARGIN * self.moment[rows] / lever, self.pull[rows])
        if self.service is not None and self.service[rows].any():
            # The outermost bars of a cracked section are stressed the most.
            height, seat = demands.height[chord.rows][rows], self.anchors.room.seat + 8
            d = np.maximum(height - depth[:, None], 10.0)
            outermost = (height - seat - _CRACKED * d) / ((1 - _CRACKED) * d)
            force = np.maximum(force, self.service[rows] * outermost / ((1 - _CRACKED / 3) * d))
        return force - relief, plain

    @cached_property
    def rough_force(self) -> Floats:
        chord = self.anchors.room.chord
        d = np.maximum(chord.demands.height[chord.rows] - self.anchors.room.seat - 10, 10)
        if haunches := chord.demands.haunches:
            d = d + (haunches.gain + haunches.stretched)[chord.face, chord.rows]
        return np.asarray(np.maximum(self.moment / (0.92 * d), self.pull))

    @cached_property
    def sizes(self) -> Floats:
        return np.array(self.office.diameters)

    def shares(self, upper: bool, sizes: Ints, rows: slice) -> Floats:
        """(sizes, stations): the most that is anchored, in the outer layer or in those above."""
        room, table = self.anchors.room, np.zeros((len(self.office.diameters), rows.stop - rows.start))
        flange = room.chord.profile.flange(room.chord.face)
        bent = not (flange and flange.holds_bars) or bool(room.chord.profile.ledge(room.chord.face))
        for size in set(sizes.tolist()):
            d = self.office.diameters[size]
            table[size] = self.anchors.most(d, room.seat + d / 2 + upper * (d + 25), bent)[rows]
        return table[sizes]

    @cached_property
    def bonds(self) -> Floats:
        """(2, sizes): the full and the least anchorage length."""
        room = self.anchors.room
        depth = room.seat + (100 if room.chord.face == BOTTOM else 0)
        return np.array([room.chord.bond(d, depth).straight for d in self.office.diameters]).T

    def upper_depths(self, below: Mm, diameter: Mm, rows: int, stations: slice) -> list[Mm]:
        if not rows:
            return []
        if (key := (below, diameter, rows, stations.start, stations.stop)) in self._depths:
            return self._depths[key]
        room, depths = self.anchors.room, self._depths.setdefault(key, [])
        edge, knots = room.seat + below, room.knots((self.x[stations.start] - 300, self.x[stations.stop - 1] + 300))
        for _ in range(rows):
            depths.append(room.above(edge, below, diameter, knots))
            edge, below = depths[-1] + diameter / 2, diameter
        return depths

    @cached_property
    def step(self) -> Mm:
        return coarse_step(self.anchors.room.chord.basis.options.bars)

    def _axis_near(self, x: Mm) -> Mm:
        axes = (support.axis for support in self.anchors.room.chord.demands.task.part.supports)
        return tidy(min(axes, key=lambda axis: round(abs(axis - x)), default=0.0))

    def extent(self, excess: Floats, force: Floats, strength: Floats, size: Ints, rows: slice) -> Floats:
        """Far enough that the force grows in time, and the least anchorage past where the bars are first needed."""
        x, (full, least), step = self.x[rows], self.bonds[:, size], self.step
        if not strength.any():
            return np.full((2, len(size)), self.anchors.room.stretch[0])
        # `excess` has one row for all combinations, or a row for each.
        needed, each = excess > 0, np.arange(len(excess))
        growth = np.where(needed, _share(force / np.maximum(strength, 1.0)[:, None]) * full[:, None], -1e9)
        ends = []
        for sign, order in ((-1, slice(None)), (1, slice(None, None, -1))):
            at, over = x[order], excess[:, order]
            first = needed[:, order].argmax(axis=1)
            before = np.maximum(first - 1, 0)
            share = _share((most := over[each, first]) / np.maximum(most - over[each, before], 1e-9))
            crossing = sign * (at[first] + (at[before] - at[first]) * share)
            ends.append(np.maximum((growth + sign * x).max(axis=1), crossing + least) + 5)
        # Both ends lie a round distance from the nearest support's axis.
        axis, grid = self._axis_near(float(x.mean())), self.anchors.room.chord.basis.options.bars.length_step_mm
        behind, beyond = np.ceil((ends[0] + axis) / grid - 1e-9), np.ceil((ends[1] - axis) / grid - 1e-9)
        rounded = step * np.ceil((behind + beyond) * grid / step - 1e-9)
        start = axis - grid * (behind + (np.rint(rounded / grid) - behind - beyond) // 2)
        # Rounding must not push a bar to the chord's end, where it would get a hook.
        low, high = self.anchors.room.stretch
        start = np.where(-ends[0] >= low, np.maximum(start, low), start)
        start = np.where(
            (ends[1] <= high) & (-ends[0] >= low), np.minimum(start, np.maximum(high - rounded, low)), start
        )
        end = np.where(ends[1] <= high, np.minimum(start + rounded, high), np.maximum(start + rounded, ends[1]))
        return np.where(needed.any(axis=1) & (strength > 0), [start, end], low)


def _share(ratio: Floats) -> Floats:
    return np.minimum(np.maximum(ratio, 0), 1)
