"""What changed on a sheet since its last issue, and the clouds round it.

Each view is cut into tiles in its own axes, so one that only moved on the paper is not clouded.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from detailing.units import Floats, Ints
from drawings.kit.layers import Layer
from drawings.kit.primitives import Circles, Dimension, Lines, Point, Text
from drawings.kit.view import View

_TILE = 40.0
_SCALLOP = 7.0
_MIX = np.array([2654435761, 40503 * 65599])
_BITS = 2**32 - 1


@dataclass(frozen=True)
class Issue:
    revision: str
    date: str


@dataclass(frozen=True, eq=False)
class Tiles:
    boxes: Floats
    """(n, 4) on paper."""
    digests: Ints
    """(n,) of 32 bits."""

    def unlike(self, earlier: Ints) -> list[list[float]]:
        """The boxes of those that the earlier issue lacks."""
        return list(self.boxes[~np.isin(self.digests, earlier)].round(1).tolist())


def tiles_of(placed: Sequence[tuple[View, Point]]) -> Tiles:
    traces = [_traces(view) for view, _ in placed]
    pieces = [piece for each in traces for piece in each]
    if not pieces:
        return Tiles(np.zeros((0, 4)), np.zeros(0, np.int64))
    views = np.repeat(np.arange(len(placed)), [sum(len(points) for points, _ in each) for each in traces])
    scales = np.array([[view.scale] for view, _ in placed])
    exact = np.floor(np.concatenate([points for points, _ in pieces]) / scales[views] * 10 + 0.377).astype(np.int64)
    cells = exact // round(_TILE * 10)
    _, first, which = np.unique(cells @ (1, 2**20) + views * 2**40, return_index=True, return_inverse=True)
    mixed = ((exact @ _MIX) ^ np.concatenate([salts for _, salts in pieces])) & _BITS
    sums, owners = np.zeros(len(first), np.int64), views[first]
    np.add.at(sums, which, (mixed ^ (mixed >> 15)) * 73244475 & _BITS)
    bounds = (np.array([view.bounds() for view, _ in placed]) / scales).reshape(-1, 2, 2)[owners]
    reach = (np.stack([cells[first], cells[first] + 1], axis=1) * _TILE).clip(bounds[:, :1], bounds[:, 1:])
    corners = np.array([corner for _, corner in placed])[owners, None]
    return Tiles((reach - bounds[:, :1] + corners).reshape(-1, 4), sums & _BITS)


def _traces(view: View) -> list[tuple[Floats, Ints]]:
    """Points, each with a number for what else tells its item from another."""
    shapes, anchors, salts = list[tuple[Floats, int]](), list[Point](), list[int]()
    for item in view.items:
        if isinstance(item, Text):
            anchors.append(item.at)
            salts.append(zlib.crc32(item.text.encode()))
        elif isinstance(item, Dimension):
            anchors += item.start, item.end, item.label.at
            salts += [zlib.crc32(item.label.text.encode())] * 3
        elif isinstance(item, Circles):
            shapes.append((item.centres, item.layer.value[0] + round(item.radius * 320)))
        elif view.scale > 1 or item.layer is not Layer.NEIGHBOURS:
            shapes.append(
                (item.points.reshape(-1, 2) if isinstance(item, Lines) else item.rings[0], item.layer.value[0])
            )
    texts = [(np.array(anchors, float), np.array(salts))] if anchors else []
    return texts + [(points, np.full(len(points), salt)) for points, salt in shapes]


def clouds(boxes: Sequence[Sequence[float]]) -> list[Lines]:
    """One round each patch of boxes that touch."""
    if not boxes:
        return []
    near = shapely.union_all(shapely.buffer(shapely.box(*np.transpose(boxes)), 6, join_style="mitre"))
    patches = shapely.union_all(shapely.envelope(shapely.get_parts(near))).buffer(-3.5, quad_segs=2)
    drawn = []
    for patch in shapely.get_parts(shapely.orient_polygons(patches)):
        count = max(round(patch.exterior.length / _SCALLOP), 4)
        points = shapely.line_interpolate_point(patch.exterior, np.linspace(0, 1, count + 1), normalized=True)
        drawn.append(
            Lines(Layer.REVISIONS, shapely.get_coordinates(points)[None], False, np.r_[np.full(count, 0.5), 0])
        )
    return drawn
