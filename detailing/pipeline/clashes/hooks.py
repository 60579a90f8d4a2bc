"""Closing a column's hoops at the corner where their hooks miss the legs that beams send down."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailing.bars.cages import upright_legs
from detailing.bars.clashes import TOLERANCE
from detailing.bars.sets import BarSet, Cage
from detailing.units import Floats

_MIRRORS = np.array([(1, 1, 1), (-1, -1, 1), (-1, 1, 1), (1, -1, 1)])
_SQUARE = 0.9  # of its box, that a rectangular hoop fills


def with_hooks_turned(cage: Cage, others: Sequence[BarSet]) -> Cage:
    """A rectangular hoop that is turned over keeps its place and its mark. Like hoops of a member turn together."""
    if not len(legs := upright_legs(others)):
        return cage
    legs, sets = np.vstack([legs, upright_legs(cage.bars)]), list(cage.bars)
    alike: dict[tuple[str, bytes], list[int]] = {}
    for index, bars in enumerate(sets):
        if bars.role == "tie" and len(bars.points) == 7:
            alike.setdefault((bars.host, bars.points[:, :2].tobytes()), []).append(index)
    for indices in alike.values():
        hoops = [sets[index] for index in indices]
        line = shapely.linestrings(hoops[0].shape.centre_line()[:, :2])
        if not _met(hoops, hoops[0].points, legs) or line.convex_hull.area < _SQUARE * line.envelope.area:
            continue
        middle = np.append(np.reshape(line.bounds, (2, 2)).mean(axis=0), 0)
        met = [_met(hoops, middle + mirror * (hoops[0].points - middle), legs) for mirror in _MIRRORS]
        for index in indices if (best := met.index(min(met))) else ():
            sets[index] = replace(sets[index], points=middle + _MIRRORS[best] * (sets[index].points - middle))
    return cage if sets == list(cage.bars) else replace(cage, bars=tuple(sets))


def _met(hoops: Sequence[BarSet], points: Floats, legs: Floats) -> int:
    """How often the two tails of hoops with these corners run into an upright leg."""
    first = hoops[0]
    starts = np.concatenate([bars.offsets + np.array([0, 0, bars.points[0, 2]]) for bars in hoops])
    hoop, leg = np.nonzero((legs[:, 2] < starts[:, 2:]) & (starts[:, 2:] < legs[:, 3]))
    ways = points[[1, -2], :2] - points[[0, -1], :2]
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    seen = (legs[leg, :2] - starts[hoop, :2])[:, None] - points[[0, -1], :2]
    along = (seen * ways).sum(axis=2).clip(0, first.shape.straights[[0, -1]])
    gaps = np.linalg.norm(seen - along[..., None] * ways, axis=2) - (legs[leg, 4:] + first.diameter) / 2
    return int((gaps < -TOLERANCE).sum())
