"""A beam's bars and concrete, sorted as its sheet needs them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry, Polygon

from detailing.bars.sets import BarSet
from detailing.results.run import Detailed
from detailing.structure.system import BeamLine, Range
from detailing.units import Floats
from drawings.kit import XZ, YZ, Plane, Window, cut, merged
from drawings.kit.bars import spread


@dataclass(frozen=True, eq=False)
class BarRun:
    """Bars of one mark along the same stretch, seen as one in the elevation."""

    sets: tuple[BarSet, ...]
    x: Range
    z: float
    """Of the longest leg."""

    @property
    def bar(self) -> BarSet:
        return self.sets[0]

    @property
    def aside(self) -> float:
        """How far its outermost bar lies from the web's middle."""
        return max(float(np.abs(bars.points[0, 1] + bars.offsets[:, 1]).max()) for bars in self.sets)

    @property
    def count(self) -> int:
        return sum(bars.count for bars in self.sets)

    @property
    def varies(self) -> bool:
        """Stirrups along a sloping face, each with a height of its own."""
        return self.sets[0].mark != self.sets[-1].mark


@dataclass(frozen=True, eq=False)
class BeamCage:
    detailed: Detailed

    @property
    def line(self) -> BeamLine:
        line: BeamLine = self.detailed.task.part
        return line

    @cached_property
    def box(self) -> Floats:
        """(2, 3) round the line's own concrete."""
        outlines = np.array([piece.outline.bounds for piece in self.line.pieces])
        start, end = self.line.pieces[0].x[0], self.line.pieces[-1].x[1]
        return np.array([[start, *outlines[:, :2].min(axis=0)], [end, *outlines[:, 2:].max(axis=0)]])

    @cached_property
    def reach(self) -> Floats:
        """(2, 3) round its concrete and its bars."""
        boxes = np.array([self.box, *(bars.bounds() for bars in self.detailed.cage.bars)])
        return np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])

    @cached_property
    def along(self) -> list[BarRun]:
        """The bars that run along the beam, from the top down, and the corner bars first."""
        runs = _runs([bars for bars in self.detailed.cage.bars if spread(bars.points[:, 0]) > 20])
        return sorted(runs, key=lambda run: (-round(run.z / 50), -round(run.aside / 40), run.x))

    @cached_property
    def across(self) -> list[BarRun]:
        """Stirrups and flange bars, from left to right."""
        runs = _runs([bars for bars in self.detailed.cage.bars if spread(bars.points[:, 0]) <= 20])
        runs = _in_series(runs) if any(np.any(piece.haunch) for piece in self.line.pieces) else runs
        return sorted(runs, key=lambda run: (run.bar.role == "flange", run.x[0]))

    @cached_property
    def openings(self) -> list[Polygon]:
        """(x, z), from left to right."""
        holes = []
        for member in {piece.member.id: piece.member for piece in self.line.pieces}.values():
            for opening in member.openings:
                x, z = shapely.get_coordinates(opening.outline()).T
                corners = self.line.frame.to_local(member.frame().to_model(np.c_[x, np.zeros(len(x)), z]))
                holes.append(Polygon(corners[:, ::2]))
        return sorted(holes, key=lambda hole: hole.bounds)

    def face(self, bars: BarSet, z: float) -> int:
        """1 for the top, -1 for the bottom, 0 between: by the bars' role, or else by their height `z`."""
        if bars.role in ("top", "bottom"):
            return 1 if bars.role == "top" else -1
        bottom, top = self.box[:, 2].tolist()
        band = min((top - bottom) / 2, max(150, (top - bottom) / 5))
        return 1 if z >= top - band else -1 if z <= bottom + band else 0

    def elevation(self) -> Geometry:
        own = [shapely.box(p.x[0], p.core.bounds[1], p.x[1], p.core.bounds[3]) for p in self.line.pieces]
        own = [] if any(piece.member.nibs() for piece in self.line.pieces) else own
        return merged([*own, cut(self.detailed.task.concrete, XZ, 0, self._window(XZ))])

    def outline(self, x: float) -> Geometry:
        return self.line.piece_at(x).core

    def section(self, x: float) -> Geometry:
        concrete = merged([self.outline(x), cut(self.detailed.task.concrete, YZ, x, self._window(YZ))])
        for low, high in self.gaps(x):
            concrete -= shapely.box(self.box[0, 1] - 1, low, self.box[1, 1] + 1, high)
        return concrete

    def _window(self, plane: Plane) -> Window:
        (x0, y0), (x1, y1) = plane.project(self.reach).tolist()
        return x0, y0, x1, y1

    def gaps(self, x: float) -> list[Range]:
        """The bottom and top of each opening that a section passes through."""
        met = [hole for hole in self.openings if hole.bounds[0] < x < hole.bounds[2]]
        return [(hole & shapely.LineString([(x, hole.bounds[1]), (x, hole.bounds[3])])).bounds[1::2] for hole in met]


def _runs(sets: Sequence[BarSet]) -> list[BarRun]:
    groups: dict[tuple[int, ...], list[tuple[BarSet, Range, float]]] = {}
    for bars in sets:
        leg = int(bars.shape.straights.argmax())
        (xs, _, zs), (along, _, up) = bars.points.T.tolist(), bars.offsets.T.tolist()
        x, z = (min(xs) + min(along), max(xs) + max(along)), (zs[leg] + zs[leg + 1]) / 2 + sum(up) / len(up)
        key = (bars.mark, round(x[0] / 50), round(x[1] / 50), round(z / 50), round(bars.spacing or 0))
        groups.setdefault(key, []).append((bars, x, z))
    return [BarRun(tuple(entry[0] for entry in group), *group[0][1:]) for group in groups.values()]


def _in_series(runs: Sequence[BarRun]) -> list[BarRun]:
    """Single stirrups of one size and spacing that follow each other are one run, as long as they grow or shrink."""
    series: list[BarRun] = []
    for run in sorted(runs, key=lambda run: (round(run.aside), run.x)):
        last = series[-1] if series else None
        heights = [np.ptp(bars.points[:, 2]) for bars in (*last.sets, run.bar)] if last else []
        if (
            last
            and (last.count == len(last.sets) and run.count == 1 and len(set(np.sign(np.diff(heights)))) == 1)
            and (last.bar.diameter, last.bar.spacing, last.aside) == (run.bar.diameter, run.bar.spacing, run.aside)
            and run.x[0] - last.x[1] < (run.bar.spacing or 0) + 45
        ):
            series[-1] = BarRun((*last.sets, run.bar), (last.x[0], run.x[1]), last.z)
        else:
            series.append(run)
    return series


def in_lanes(ranges: Sequence[Range]) -> list[int]:
    """For each range the first lane in which it meets no earlier one."""
    lanes: list[list[Range]] = []
    chosen = []
    for low, high in ranges:
        free = (i for i, lane in enumerate(lanes) if all(high <= a or b <= low for a, b in lane))
        chosen.append(next(free, len(lanes)))
        if chosen[-1] == len(lanes):
            lanes.append([])
        lanes[chosen[-1]].append((low, high))
    return chosen
