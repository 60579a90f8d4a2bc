"""Positions along the beam for bars that lie across it."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor

import numpy as np

from detailing.structure.system import Range
from detailing.units import Floats, Mm

Zone = tuple[Mm, Mm, Mm]
"""Start, end and spacing."""
Run = tuple[Mm, list[Mm]]
"""A spacing, and the positions that keep it."""

CLOSEST = 50.0  # between bars across the beam, that can still be built
_FIRST = 50.0  # from a support's face
_LEAST_EDGE = 25.0


@dataclass(frozen=True)
class Gap:
    """Where an opening leaves the stirrups out. From each of its `edges` outward, `count` stand close together."""

    edges: Range
    spacing: Mm
    count: int

    def group(self, end: int) -> list[Mm]:
        return sorted(self.edges[end] + (2 * end - 1) * self.spacing * i for i in range(self.count))

    @property
    def positions(self) -> list[Mm]:
        return self.group(0) + self.group(1)


def runs_round(zones: Sequence[Zone], gaps: Sequence[Gap]) -> list[Run]:
    """The groups at each gap, and the zones' own spacings between them."""
    runs: list[Run] = []
    for before, after in pairwise([None, *gaps, None]):
        left, right = before.group(1) if before else [], after.group(0) if after else []
        if before and after and right[0] - left[-1] < CLOSEST:
            (start, end), spacing = (left[0], right[-1]), min(before.spacing, after.spacing)
            count = int((end - start) / (0.9 * spacing)) + 1
            post = np.linspace(start, end, count) if count > 1 else np.array([(start + end) / 2])
            runs.append((spacing, post.round().tolist()))
            continue
        start, end = left[-1] if left else zones[0][0], right[0] if right else zones[-1][1]
        half = min(s for a, b, s in zones if a <= max(start, end) and b >= min(start, end)) / 2
        start, end = start + half * bool(left), end - half * bool(right)
        own = [(max(a, start), min(b, end), s) for a, b, s in zones if min(b, end) > max(a, start)]
        runs += [(before.spacing, left)] if before else []
        runs += runs_of(own) if end - start > (0 if left and right else _LEAST_EDGE) and own else []
        runs += [(after.spacing, right)] if after else []
    return runs


def zones_of(x: Floats, allowed: Floats, stretch: Range, worth: float) -> list[Zone]:
    """From the spacing allowed at each station. A zone must save `worth` bars, or it joins a closer neighbour."""
    between = np.minimum(allowed[:-1], allowed[1:])
    changes = np.flatnonzero(np.diff(between)) + 1
    edges = [stretch[0], *x[changes].tolist(), stretch[1]]
    zones = list(zip(edges, edges[1:], between[np.append(0, changes)].tolist(), strict=False))
    while True:
        savings = []
        for index, (start, end, spacing) in enumerate(zones):
            closer = [zones[i][2] for i in (index - 1, index + 1) if 0 <= i < len(zones) and zones[i][2] < spacing]
            if closer:
                saved = (end - start) * (1 / max(closer) - 1 / spacing)
                savings.append((round(saved if end - start >= 3 * spacing else 0.0, 6), index, max(closer)))
        if not savings or min(savings)[0] >= max(worth, 0.5):
            return zones
        _, index, spacing = min(savings)
        zones[index] = (zones[index][0], zones[index][1], spacing)
        zones = joined_zones(zones)


def joined_zones(zones: Sequence[Zone]) -> list[Zone]:
    joined = [zones[0]]
    for start, end, spacing in zones[1:]:
        if spacing == joined[-1][2]:
            joined[-1] = (joined[-1][0], end, spacing)
        else:
            joined.append((start, end, spacing))
    return joined


def runs_of(zones: Sequence[Zone]) -> list[Run]:
    """Set out from both ends at the exact spacings. The widest zone takes up what is left, in its two outer gaps."""
    widest = max(range(len(zones)), key=lambda i: (zones[i][2], round(zones[i][1] - zones[i][0])))
    start, end, spacing = zones[0][0], zones[-1][1], zones[widest][2]
    left = _walk(zones[: widest + 1])
    flipped = _walk([(-b, -a, s) for a, b, s in reversed(zones[widest:])])
    right = [(s, [-x for x in reversed(positions)]) for s, positions in reversed(flipped)]
    low = left[-1][1][-1] if left else start + min(_FIRST, spacing / 2) - spacing
    high = right[0][1][0] if right else end - min(_FIRST, spacing / 2) + spacing
    count = max(ceil((high - low) / spacing - 1e-9) - 1, 0 if left or right else 1)
    first = low + spacing if right and not left else high - spacing * count if left and not right else None
    if first is None:
        count = count if left else max(ceil((end - start) / spacing - 1e-9), 1)
        first = (low + high - spacing * (count - 1)) / 2
        # A round distance from the face, where the gaps at both ends allow.
        lowest, highest = high - spacing * count, low + spacing
        if not left:
            lowest, highest = max(end - spacing * (count - 0.5), start + _LEAST_EDGE), start + spacing / 2
            highest = min(highest, end - _LEAST_EDGE - spacing * (count - 1))
        rounds = (start + _FIRST * whole((first - start) / _FIRST) for whole in (floor, ceil))
        first = next(
            (at for at in rounds if lowest - 1e-6 <= at <= highest + 1e-6 and abs(at - first) < spacing / 3), first
        )
    middle = [min(max(first + spacing * i, start + _LEAST_EDGE), end - _LEAST_EDGE) for i in range(count)]
    # A last gap too narrow for the concrete is shared with the one before it.
    if len(middle) > 1 and bool(left) != bool(right):
        near, inner, limit = (0, 1, low) if left else (-1, -2, high)
        if abs(middle[near] - limit) < spacing / 2:
            middle[near] = (middle[inner] + limit) / 2
    return [
        (s, [round(x) * 1.0 for x in positions]) for s, positions in (*left, (spacing, middle), *right) if positions
    ]


def _walk(zones: Sequence[Zone]) -> list[Run]:
    """Up to the first position within the last zone."""
    if len(zones) == 1:
        return []
    at = zones[0][0] + min(_FIRST, zones[0][2] / 2)
    runs: list[Run] = [(zones[0][2], [at])]
    while at < zones[-1][0]:
        step = next(s for _, b, s in zones if b > at)
        step = min(s for a, b, s in zones if b > at and a < at + step)
        at += step
        if step == runs[-1][0]:
            runs[-1][1].append(at)
        else:
            runs.append((step, [at]))
    return runs


class Taken:
    """The stretches of x that bars across the beam already fill."""

    def __init__(self) -> None:
        self._stretches: list[Range] = []

    def add(self, x: Mm, behind: Mm, ahead: Mm) -> None:
        insort(self._stretches, (x - behind, x + ahead))

    def nearest(self, x: Mm, behind: Mm, ahead: Mm, gap: Mm = 0.0) -> Mm:
        """The free position closest to x, for a bar that reaches so far behind and ahead of it."""
        near = self._stretches[bisect_left(self._stretches, (x - 200,)) : bisect_right(self._stretches, (x + 200,))]
        options = [x, *(a - ahead - gap for a, _ in near), *(b + behind + gap for _, b in near)]
        free = (
            at for at in options if all(at + ahead + gap <= a + 1e-6 or at - behind - gap >= b - 1e-6 for a, b in near)
        )
        return min(free, key=lambda at: (round(abs(at - x), 3), at), default=x)
