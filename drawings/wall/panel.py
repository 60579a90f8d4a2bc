"""A wall's bars and concrete, sorted as its sheet needs them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely import Geometry

from detailing.bars.sets import BarSet
from detailing.members.wall import batter_at
from detailing.results.run import Detailed
from detailing.structure.system import WallPanel
from drawings.kit import XZ, cut, fitting_scale
from drawings.kit.bars import spread
from drawings.kit.rows import Row, rows_of

_SMALL, _LONG = 6000.0, 14_000.0
_LOW = 2500.0
"""A lower wall would be a mere line at 1:100, and rather gets a long sheet."""
_ROOM_FOR_A_ROW = 800.0
"""In mm² on paper. With less, the elevations are drawn larger."""


@dataclass(frozen=True, eq=False)
class WallCage:
    detailed: Detailed
    gathered: bool = False
    """It shares its sheet, and is drawn larger than 1:50 only if it is crowded and not long."""

    @property
    def part(self) -> WallPanel:
        part: WallPanel = self.detailed.task.part
        return part

    @property
    def sets(self) -> tuple[BarSet, ...]:
        return self.detailed.cage.bars

    @property
    def half(self) -> float:
        """Of its thickness."""
        return self.part.member.thickness_mm / 2

    def faces(self, z: float) -> tuple[float, float]:
        """Where they lie at this level."""
        near, far = batter_at(self.part, np.array(z)).clip(0).tolist()
        return -self.half - near, self.half + far

    @cached_property
    def is_upright(self) -> list[bool]:
        """For each set: its plane or its line stands across the wall, so its row runs along it."""
        return [spread(bars.points[:, 0]) < 1 for bars in self.sets]

    @cached_property
    def rows(self) -> dict[bool, list[Row]]:
        """By whether they are upright."""
        pairs = [pair for pair in zip(self.sets, self.is_upright, strict=True) if not pair[0].mat]
        return {way: rows_of([bars for bars, upright in pairs if upright == way], XZ) for way in (True, False)}

    @cached_property
    def reach(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top of the wall and its bars."""
        corners = np.concatenate([bars.bounds() for bars in self.sets])[:, ::2]
        corners = np.concatenate([corners, np.reshape(self.part.elevation.bounds, (2, 2))])
        (left, bottom), (right, top) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        return left, bottom, right, top

    @cached_property
    def concrete(self) -> Geometry:
        """In its middle plane."""
        return cut(self.detailed.task.concrete, XZ, 0.0, self.reach)

    @cached_property
    def scale(self) -> int:
        """Of the elevations."""
        left, bottom, right, top = self.reach
        is_crowded = self.part.elevation.area / 50**2 < _ROOM_FOR_A_ROW / (1 + self.gathered) * max(
            map(len, self.rows.values())
        )
        is_crowded &= not self.gathered or right - left < _LONG
        scales = (
            (25, 50, 100)
            if is_crowded or (max(right - left, top - bottom) < _SMALL and not self.gathered)
            else (50, 100)
        )
        if top - bottom < _LOW and right - left > 900 * 25:
            return 50
        return fitting_scale(right - left, top - bottom, scales, (900, 340))
