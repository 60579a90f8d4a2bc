"""The bars of a nib: level loops round its tip, and under or round them the links. All are in the nib's frame."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import ceil

import numpy as np

from detailing.bars.bending_limits import shortest_end_leg, shortest_middle_leg
from detailing.bars.clashes import find_clashes
from detailing.bars.sets import BarSet, Role, bar_area
from detailing.members.strut_and_tie.nib import LINKS, LOOPS, WEB, Nib
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.units import Mm

_SIZES, _LINK_SIZES, _MOST_LAYERS = (8, 22), (8, 12), 4
_BEHIND = 45.0  # left for the bars at the far face
_STEP = 10.0


def nib_bars(nib: Nib, host: str, name: str, others: Sequence[BarSet], anchored_from: Mm) -> list[BarSet]:
    """The lightest loops that hold, or else the strongest; as wide as lets them pass between the `others`."""
    sizes = [size for size in nib.basis.diameters if _SIZES[0] <= size <= _SIZES[1]] or nib.basis.diameters[:1]
    reach = np.array([[-nib.back, -nib.width / 2, -nib.h - 300], [nib.length, nib.width / 2, 0]])
    near = [bars for bars in others if (bars.bounds()[0] < reach[1]).all() and (bars.bounds()[1] > reach[0]).all()]
    best: tuple[float, _Layout | None] = np.inf, None
    for layers, size in sorted(product(range(1, _MOST_LAYERS + 1), sizes), key=lambda c: c[0] * (c[1] ** 2 + 60)):
        beside = 3 * _LINK_SIZES[1] if nib.node or not nib.is_short else size / 2  # the bend of a link
        layout = _Layout(nib, size, layers, nib.width / 2 - nib.basis.cover - beside, near, anchored_from)
        if not layout.fits:
            continue
        layout = layout if layout.used() > 1 else layout.cleared()
        if (used := layout.used()) < best[0]:
            best = used, layout
        if used <= 1:
            break
    if not (chosen := best[1]):
        return []
    chosen = chosen if best[0] <= 1 else chosen.cleared()
    sets = [*chosen.loops(), *chosen.cleared_links(nib.h + nib.tie(chosen.loops(), anchored_from).level)]
    return [replace(bars, host=host, name=f"{name} {number}") for number, bars in enumerate(sets, 1)]


@dataclass(frozen=True, eq=False)
class _Layout:
    nib: Nib
    size: Mm
    layers: int
    half: Mm
    """From the middle to each leg of the loops."""
    others: Sequence[BarSet]
    anchored_from: Mm

    @property
    def fits(self) -> bool:
        hairpin = self.nib.basis.code.bars.mandrel(self.size, "hook") + self.size
        deepest = min(self.nib.h / 2, self.nib.depths[1] - self.nib.basis.cover - self.size)
        return 2 * self.half >= max(hairpin, shortest_middle_leg(self.size)) and -self._levels()[-1] <= deepest

    def used(self) -> float:
        steel = self.nib.tie(self.loops(), self.anchored_from)
        return self.nib.tie_force(self.nib.h + steel.level) / max(steel.anchored * self.nib.basis.steel.f_yd, 1.0)

    def cleared(self) -> "_Layout":
        best = np.inf, self
        for half in np.arange(self.half, 0.4 * self.half, -_STEP).tolist():
            if best[0] and (layout := replace(self, half=half)).fits:
                clashes = find_clashes([*layout.loops(), *self.others])
                met = sum(min(clash.sets) < self.layers for clash in clashes)
                best = (met, layout) if met < best[0] else best
        return best[1]

    def cleared_links(self, d: Mm) -> list[BarSet]:
        """In a short nib each is a level loop, which narrows where it would meet the hook of a stirrup."""
        if not self.nib.is_short:
            return list(self.links(d))
        narrower = (replace(self, half=half) for half in np.arange(self.half, 0.4 * self.half, -_STEP).tolist())
        choices = zip(self.links(d), *(layout.links(d) for layout in narrower if layout.fits), strict=True)
        return [next((link for link in own if self._is_clear(link)), own[0]) for own in choices]

    def _is_clear(self, link: BarSet) -> bool:
        return all(min(clash.sets) > 0 for clash in find_clashes([link, *self.others]))

    def _free(self, z: Mm, size: Mm) -> Mm:
        """The first level from z down that no level bar takes."""
        taken = (
            (level, bars.diameter)
            for bars in self.others
            if len(bars.points) > 3 and np.ptp(bars.points[1:-1, 2]) < 1
            for level in (bars.points[1, 2] + bars.offsets[:, 2]).tolist()
        )
        for level, other in sorted(taken, reverse=True):
            z = level - (size + other) / 2 if abs(z - level) < (size + other) / 2 else z
        return z

    def _levels(self) -> list[Mm]:
        basis = self.nib.basis
        pitch = self.size + basis.code.bars.clear_spacing(self.size, basis.concrete.aggregate)
        levels = [self._free(-basis.cover - _LINK_SIZES[1] * (not self.nib.is_short) - self.size / 2, self.size)]
        while len(levels) < self.layers:
            levels.append(self._free(levels[-1] - pitch, self.size))
        return levels

    def _loop(self, role: Role, size: Mm, start: tuple[Mm, Mm], tip: tuple[Mm, Mm], tail: Mm = 0) -> BarSet:
        basis, half = self.nib.basis, self.half
        leg = [(start[0], half, start[1] - tail)] * bool(tail) + [(start[0], half, start[1]), (tip[0], half, tip[1])]
        points = np.vstack([leg, np.array(leg[::-1]) * (1, -1, 1)])
        least = basis.code.bars.mandrel(size, "hook")
        # A wide bend anchors more, but leaves the corners under the bearing bare.
        mandrel = max(least, rounded_down(min(8 * size, 2 * half - 3 * size), size)) if role == LOOPS else least
        mandrels = (least, mandrel, mandrel, least) if tail and mandrel > least else ()
        return BarSet("", "", role, size, points, mandrel, steel=basis.steel.name, mandrels=mandrels)

    def _tip(self, z: Mm, size: Mm) -> Mm:
        """How far a loop at this level has its cover."""
        nib, inset = self.nib, self.nib.basis.cover + size / 2
        slope = (nib.h - nib.depths[1]) / nib.length
        under = (nib.h + z - inset * np.hypot(1, slope)) / slope if slope > 0 else np.inf
        return float(min(nib.length - inset, under))

    def _start(self, size: Mm) -> tuple[Mm, bool]:
        """Where the legs end behind the face, and whether they need hooks there."""
        room, needed = (
            self.nib.back - self.nib.basis.cover - _BEHIND,
            bond_of(self.nib.basis, size, False).straight.full,
        )
        wanted = rounded_up(needed + self.anchored_from, 50)
        return -min(room, wanted), room < wanted

    def loops(self) -> list[BarSet]:
        """Their hooks lie within each other."""
        start, hooked = self._start(self.size)
        tail = rounded_up(max(shortest_end_leg(self.size), 15 * self.size), 10) * hooked
        return [
            self._loop(LOOPS, self.size, (start + 2 * k * self.size * hooked, z), (self._tip(z, self.size), z), tail)
            for k, z in enumerate(self._levels())
        ]

    def links(self, d: Mm) -> Iterator[BarSet]:
        nib, basis, lowest = self.nib, self.nib.basis, self._levels()[-1]
        stretch = (lowest, -0.8 * nib.h) if nib.is_short else (0.0, min(nib.arm, self._tip(lowest, 0) - 5 * self.size))
        sizes = [s for s in basis.diameters if _LINK_SIZES[0] <= s <= _LINK_SIZES[1]] or basis.diameters[:1]
        counts = {size: max(ceil(nib.links_needed(d).value / (2 * bar_area(size))), 2) for size in sizes}
        room = abs(stretch[1] - stretch[0])
        size = next((size for size, count in counts.items() if count * (size + 30) <= room), sizes[-1])
        count = max(min(counts[size], int(room // (size + 20))), 1)
        places = stretch[0] + (stretch[1] - stretch[0]) * (np.arange(count) + (1 if nib.is_short else 0.5)) / count
        start = max(self._start(size)[0], self._start(self.size)[0] + 2 * self.layers * self.size + size)
        if nib.is_short:
            for z in (self._free(z, size) for z in places.tolist()):
                yield self._loop(WEB, size, (start, z), (rounded_down(self._tip(z, size) - start, 10) + start, z))
            return
        # A loop along the soffit holds the links' lower corners.
        slope, thin = (nib.h - nib.depths[1]) / nib.length, sizes[0]
        outside = 3 * _LINK_SIZES[1] if nib.node else size  # in a beam, it passes under the top bars
        inset = (basis.cover + outside + thin / 2) * float(np.hypot(1, slope)) + slope * size / 2
        tip, end = nib.length - basis.cover - thin / 2, max(start, -20 * thin)
        shift = self._free(inset - nib.h, thin) - (inset - nib.h) if not slope else 0.0
        base = inset - nib.h + (shift + 2 * thin + size if shift else 0)
        yield self._loop(WEB, thin, (end, base + slope * end), (tip, base + slope * tip))
        mandrel = basis.code.bars.mandrel(size, "stirrup")
        top, y = self._levels()[0] + (self.size + size) / 2, self.half + (mandrel + size) / 2
        for x in places.round().tolist():
            low = base + slope * x - (thin + size) / 2 * float(np.hypot(1, slope)) - slope * size / 2
            tail = min(12 * size, top - low - size)
            path = [(-y, top - tail), (-y, top), (y, top), (y, low), (-y, low), (-y, top), (12 * size - y, top)]
            yield BarSet("", "", LINKS, size, np.insert(path, 0, x, axis=1), mandrel, steel=basis.steel.name)
