"""A haunched beam as short pieces of their mean depth, which weigh, bend and meet their supports as it does."""

from collections.abc import Iterator
from itertools import pairwise
from math import ceil, hypot

import numpy as np
import shapely

from detailing.model import Beam
from detailing.structure.drafts import PieceDraft
from detailing.structure.plan import Axis
from detailing.structure.ranges import neat

_LONGEST = 400.0
_END = 5.0
"""A level piece at each end, which may be run on through a support."""


def with_haunches(piece: PieceDraft, axis: Axis) -> Iterator[PieceDraft]:
    """The piece's outline has the model's heights, as they would be at the line's start."""
    body, beam = piece.body, piece.body.member
    if not (isinstance(beam, Beam) and beam.haunches):
        yield piece
        return
    start, aside = axis.locate(body.axis.origin)
    way = np.sign(body.axis.cosine(axis))
    scale = way * hypot(1, body.slope)
    top = body.top + body.slope * body.axis.locate(axis.origin)[0]
    # A slab may already have given it some of that depth.
    had = np.array([top + body.profile.bounds[1] - piece.z[0], piece.z[1] - top]).clip(0)
    own = [_END, beam.length - _END, *(x for haunch in beam.haunches for x in (haunch.from_mm, haunch.to_mm))]
    knots = {neat(start + min(max(x, _END), beam.length - _END) / scale) for x in own}
    knots = {x for x in knots if piece.x[0] + 1 < x < piece.x[1] - 1}

    def added(a: float, b: float) -> np.ndarray:
        """By face, at both ends."""
        at = np.clip((np.array([a + 0.1, b - 0.1]) - start) * scale, _END, beam.length - _END)
        return np.asarray((np.transpose([beam.added_depths(x) for x in at]) - had[:, None]).clip(0).round(1))

    for first, last in pairwise([piece.x[0], *sorted(knots), piece.x[1]]):
        count = ceil((last - first) / _LONGEST) if np.ptp(added(first, last), axis=1).max() > 1 else 1
        for a, b in pairwise(np.linspace(first, last, count + 1).round(2).tolist()):
            depths, boxes = added(a, b), [piece.outline]
            for face, depth in enumerate(depths.mean(axis=1).tolist()):
                y = way * (np.array(beam.face_range(face)) - beam.section.polygon().bounds[0] + body.profile.bounds[0])
                levels = piece.z[face] + (2 * face - 1) * np.array([-1, depth])
                boxes += [shapely.box(*np.column_stack([y + aside, levels]).round(2).ravel())] if depth else []
            bottom, upper = map(tuple, depths.tolist())
            yield PieceDraft(body, (a, b), shapely.union_all(boxes).simplify(0.1), (bottom, upper))
