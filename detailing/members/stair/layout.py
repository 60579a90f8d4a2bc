"""A stair's cage: bars side by side across each band of strips, those that would meet set beside each other."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise, product
from math import ceil, hypot

import numpy as np
import shapely

from detailing.bars.sets import BarSet, Cage, Freedom
from detailing.members.stair.kinks import PARALLEL
from detailing.members.stair.strip_bars import Dodge, Mesh, Path, StripBars
from detailing.members.task import Basis
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.rounding import rounded_down
from detailing.structure.ranges import merged
from detailing.structure.stairs.part import Stairway
from detailing.structure.stairs.strips import Strip, cut, full_waist, strips_of
from detailing.structure.system import Range
from detailing.units import Floats, Mm

Band = tuple[int, ...]
Joint = tuple[Band, int]
"""One end of a band."""
_PUSH = 0.45
"""Of the spacing: how far a bar may be pushed aside."""
_SMALL_STEP = 20.0
_cut = lru_cache(2048)(cut)


@dataclass(frozen=True, eq=False)
class Layout:
    stair: Stairway
    basis: Basis
    meshes: Mapping[Band, Mesh]
    dodges: Mapping[Joint, Dodge]
    laid: dict[tuple[Band, Dodge, Dodge], list[tuple[BarSet, Joint | None]]] = field(default_factory=dict)
    """The bands so far. Layouts that differ only in their dodges share it."""

    @cached_property
    def sets(self) -> list[tuple[BarSet, Joint | None]]:
        """Each with the joint that it belongs to."""
        return [one for band in self.meshes for one in self._band(band)]

    def _band(self, band: Band) -> list[tuple[BarSet, Joint | None]]:
        if (key := (band, *self._dodges_of(band))) not in self.laid:
            name = f"{'xy'[band[0]]} {'-'.join(map(str, band[1:]))}"
            self.laid[key] = [
                (replace(bars, name=f"{name} {bars.name} {row}.{n}"), joint)
                for row, across in enumerate(self._widths(band), 1)
                for n, (bars, joint) in enumerate(self._across(band, across), 1)
            ]
        return self.laid[key]

    def _dodges_of(self, band: Band) -> tuple[Dodge, Dodge]:
        return self.dodges.get((band, 0), Dodge()), self.dodges.get((band, 1), Dodge())

    @property
    def cage(self) -> Cage:
        return Cage(tuple(bars for bars, _ in self.sets))

    @cached_property
    def _outer(self) -> dict[int, Mm]:
        outer = dict.fromkeys(range(len(self.stair.panels)), 0.0)
        for (axis, *numbers), mesh in self.meshes.items():
            outer |= {n: max(outer[n], *mesh.diameters) for n in numbers if self.stair.panels[n].axis == axis}
        return outer

    @cached_property
    def _sunk(self) -> dict[tuple[int, int], Mm]:
        sunk: dict[tuple[int, int], Mm] = {}
        for (a, b), face in product((pair for s in strips_of(self.stair) for pair in pairwise(s.spans)), (0, 1)):
            one, other, way = a.faces[face], b.faces[face], 1 - 2 * face
            step = (other.at(a.x[1]) - one.at(a.x[1])) * way
            if (other.slope - one.slope) * way < PARALLEL and abs(step) <= _SMALL_STEP:
                proud = a if step > 0 else b
                sunk[proud.panel, face] = abs(step) / hypot(1, proud.faces[face].slope)
        return sunk

    def _widths(self, band: Band) -> Iterator[Range]:
        axis, *numbers = band
        bounds = [
            full_waist(self.stair, n) if p.gradient[1 - axis] else p.plan.bounds[1 - axis :: 2]
            for n in numbers
            for p in [self.stair.panels[n]]
        ]
        lanes = [(s.at - s.width / 2, s.at + s.width / 2) for s in strips_of(self.stair) if s.band == band]
        for low, high in merged(lanes, 1):
            low, high = max(low, *(a for a, _ in bounds)), min(high, *(b for _, b in bounds))
            if high > low:
                yield low, high

    def _across(self, band: Band, across: Range) -> Iterator[tuple[BarSet, Joint | None]]:
        axis, mesh = band[0], self.meshes[band]
        rise, step = self.stair.panels[band[1]].gradient[1 - axis], max(mesh.diameters) + 1
        stretch = hypot(1, rise)
        margin = self.basis.cover + step / 2 + abs(rise) * self.basis.cover
        low, high = min(across[0] + margin, sum(across) / 2), max(across[1] - margin, sum(across) / 2)
        known: dict[object, list[tuple[Path, int]]] = {}

        def paths(at: Mm) -> Iterator[tuple[Path, int]]:
            for strip in _cut(self.stair, axis, round(at, 1), min(margin, (across[1] - across[0]) / 2) - 1):
                if strip.band == band:
                    key, dodges = _likeness(strip), self._dodges_of(band)
                    if key not in known:
                        known[key] = _slots(
                            StripBars(self.stair, self.basis, strip, mesh, self._outer, self._sunk, dodges).paths()
                        )
                    yield from known[key]

        beside = step / stretch * max((slot for _, slot in paths((low + high) / 2)), default=0)
        room = high - low - beside
        count = ceil(room * stretch / mesh.spacing - 0.01) + 1 if room > mesh.spacing / 3 else 1
        places = np.linspace(low, high - beside, count) if count > 1 else np.array([low + room / 2])
        alike: dict[object, tuple[Path, Floats, list[Floats]]] = {}
        to_space = np.eye(3)[[axis, 2]]
        for at in places.tolist():
            for path, slot in paths(at):
                xz, aside = self._rounded(np.array(path.points)), slot * step / stretch
                points = xz @ to_space + np.array([axis * (at + aside), (1 - axis) * (at + aside), rise * aside])
                key = path.name, path.panel, ((xz - xz[0]).round() + 0.0).tobytes()
                alike.setdefault(key, (path, points, []))[2].append(points[0])
        way = np.insert([0, rise], 1 - axis, 1) / stretch
        for path, points, starts in alike.values():
            at_ = np.array(starts)[:, 1 - axis]
            back, forward = (np.clip(gap * stretch, 0, _PUSH * mesh.spacing) for gap in (at_ - low, high - at_))
            bars = self._set(path, points, np.array(starts) - points[0], mesh.spacing)
            yield replace(bars, freedom=(Freedom(way, back, forward),)), None if path.end is None else (band, path.end)

    def _rounded(self, points: Floats) -> Floats:
        """A straight bar is cut to whole centimetres."""
        if len(points) > 2:
            return points
        middle, length = points.mean(axis=0), float(np.linalg.norm(points[1] - points[0]))
        return np.asarray(middle + (points - middle) * max(rounded_down(length, 10), 10) / length)

    def _set(self, path: Path, points: Floats, offsets: Floats, spacing: Mm) -> BarSet:
        """A bend that carries the bar's force has a wide mandrel; that of a hook or a U has the smallest."""
        bond, upright = bond_of(self.basis, path.diameter), np.abs(np.diff(points[:, :2], axis=0)).sum(axis=1) < 1
        # In a thin nib, a U is bent as a stirrup is.
        back = np.abs(np.diff(points[:, 2]))[1:-1][upright[1:-1]].min(initial=1e6) - path.diameter
        hook = float(np.clip(back, self.basis.code.bars.mandrel(path.diameter, "stirrup"), bond.hook_mandrel))
        mandrels = tuple(np.where(upright[:-1] | upright[1:], hook, bond.bend_mandrel).tolist())
        return BarSet(
            self.stair.panels[path.panel].member.id,
            path.name,
            path.role,
            path.diameter,
            points,
            min(mandrels, default=0),
            offsets,
            self.basis.steel.name,
            spacing,
            mandrels=mandrels if len(set(mandrels)) > 1 else (),
        )


def _likeness(strip: Strip) -> object:
    return strip.spans, tuple((s.x, s.reach, s.by.z, s.end, s.monolithic, s.doubt) for s in strip.supports)


def _slots(paths: list[Path]) -> list[tuple[Path, int]]:
    """Each bar lies so many diameters to the side that it meets no other."""
    lines, slots = [shapely.LineString(path.points) for path in paths], list[int]()
    for path, line in zip(paths, lines, strict=True):
        taken = {
            slot
            for other, near, slot in zip(paths, lines, slots, strict=False)
            if line.dwithin(near, (path.diameter + other.diameter) / 2)
        }
        slots.append(min(set(range(len(paths))) - taken))
    return list(zip(paths, slots, strict=True))
