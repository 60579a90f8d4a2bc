"""The lines that a plan is set out from, and the chains that measure them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from detailing.geometry import Frame
from detailing.model.building import GridLine
from detailing.results.run import Detailed
from detailing.structure.grid import lines_through
from detailing.structure.system import Range
from drawings.kit.concrete import Window
from drawings.kit.dimensions import axis, chain
from drawings.kit.layers import Layer
from drawings.kit.view import View

_SQUARE = 2.0
"""An axis that drifts less over the plan runs along its edge."""
_BESIDE = 600.0
_OUTWARD = np.array([-1, -1, 1, 1])


def _ends_of(grid: Sequence[GridLine]) -> np.ndarray:
    return np.array([[(*line.start_mm, 0), (*line.end_mm, 0)] for line in grid], float).reshape(-1, 2, 3)


def axes_across(grid: Sequence[GridLine], alike: Sequence[Detailed], i: int, reach: Range) -> dict[float, str]:
    """The names of the axes that cross x (0) or y (1) of these like parts within `reach`, by their places.

    None unless all the parts meet the same.
    """
    ends, found = _ends_of(grid), list[dict[float, str]]()
    for part in (detailed.task.part for detailed in alike):
        local, middle = part.frame.to_local(ends), part.extent[:, 1 - i].mean()
        (a, b), (near, far) = local[..., i].T, local[..., 1 - i].T - middle
        with np.errstate(divide="ignore", invalid="ignore"):
            at = a - near * (b - a) / (far - near)
        crosses = (np.abs(far - near) > np.abs(b - a)) & (np.minimum(near, far) < 2 * _BESIDE)
        crosses &= (np.maximum(near, far) > -2 * _BESIDE) & (reach[0] <= at) & (at <= reach[1])
        found.append({float(at[n].round()): grid[n].name for n in np.flatnonzero(crosses).tolist()})
        if found[-1] != found[0]:
            return {}
    return found[0]


@dataclass(frozen=True)
class AxisGrid:
    lines: tuple[tuple[float, ...], tuple[float, ...]]
    """The x of those that run along y, and the y of those along x."""
    named: tuple[tuple[str, Geometry], ...] = ()
    """The building's axes, also those that run askew."""

    @classmethod
    def of(
        cls, grid: Sequence[GridLine], frame: Frame, window: Window, supports: Iterable[Geometry], least_gap: float
    ) -> "AxisGrid":
        """The building's `grid` in a plan in `frame`. Where none runs square to that, the middles of the supports."""
        box = shapely.box(*np.add(window, _BESIDE * _OUTWARD))
        far, middle = np.hypot(*np.subtract(window[2:], window[:2])) + 2 * _BESIDE, np.reshape(window, (2, 2)).mean(0)
        given = frame.to_local(_ends_of(grid))[..., :2]
        ways = given[:, 1] - given[:, 0]
        ways /= (np.hypot(*ways.T) * np.sign(ways[np.arange(len(ways)), np.abs(ways).argmax(axis=1)]))[:, None]
        feet = given[:, 0] + ((middle - given[:, 0]) * ways).sum(axis=1, keepdims=True) * ways
        whole = shapely.intersection(shapely.linestrings(np.stack([feet - far * ways, feet + far * ways], axis=1)), box)
        is_near = shapely.dwithin(shapely.linestrings(given), box, 2 * _BESIDE)
        kept = np.flatnonzero((shapely.length(whole) > 0) & is_near)
        named, ends = [(grid[n].name, whole[n]) for n in kept.tolist()], shapely.bounds(whole[kept]).reshape(-1, 2, 2)
        middles, is_square = ends.mean(axis=1).round(1), np.ptp(ends, axis=1) < _SQUARE
        square = [set(middles[is_square[:, i], i].tolist()) for i in (0, 1)]
        own = ((), ()) if all(square) else lines_through(list(supports), least_gap)
        xs, ys = (tuple(sorted(square[i])) or own[i] for i in (0, 1))
        return cls((xs, ys), tuple(named))

    def within(self, window: Window) -> "AxisGrid":
        xs, ys = (
            tuple(at for at in self.lines[i] if window[i] - _BESIDE <= at <= window[i + 2] + _BESIDE) for i in (0, 1)
        )
        return AxisGrid((xs, ys))

    def draw(self, view: View, window: Window) -> None:
        (x0, y0, x1, y1), (xs, ys), over = window, self.within(window).lines, 4 * view.scale
        lines = [[(x, y0 - over), (x, y1 + over)] for x in xs] + [[(x0 - over, y), (x1 + over, y)] for y in ys]
        lines += [ends.tolist() for _, ends in self._ends(window) if np.ptp(ends, axis=0).min() >= _SQUARE]
        view.lines(lines, Layer.AXES)

    def measure(self, view: View, window: Window, others: Sequence[Sequence[float]] = ((), ())) -> None:
        """Chains below and left of all that is drawn, to any `others` too; the axes' names above and right of it."""
        outer = np.array(view.bounds()[2:])
        for name, (start, end) in self._ends(window):
            way = (end - start) / np.hypot(*(end - start))
            i = int(way.argmax())
            end = end - way * max(_BESIDE - 4 * view.scale, 0)
            axis(view, tuple(end), tuple(end + way * (max(outer[i] - end[i], 0) + view.scale)), name)
        for i, lines in enumerate(self.within(window).lines):
            ends = [window[i], window[i + 2]]
            aside = [at for at in others[i] if all(abs(at - line) > 5 for line in lines)]
            is_parted = any(min(abs(line - end) for end in ends) > 1 for line in lines)
            chains = [[*lines, *aside]] * bool(aside) + [[*ends, *lines]] * is_parted + [ends]
            for stations in chains:
                chain(view, stations, view.bounds()[1 - i] - 7 * view.scale, upright=bool(i))

    def _ends(self, window: Window) -> list[tuple[str, np.ndarray]]:
        box = shapely.box(*np.add(window, _BESIDE * _OUTWARD))
        seen = shapely.intersection(np.array([line for _, line in self.named], object), box)
        pairs = zip(self.named, seen, shapely.length(seen).tolist(), strict=True)
        return [(name, shapely.get_coordinates(line)) for (name, _), line, length in pairs if length > 0]
