"""What was chosen for a wall, and the planes that its bars lie in."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from shapely import Geometry, box, union_all

from detailing.bars.bending_limits import shortest_end_leg
from detailing.bars.sets import BarSet
from detailing.members.common.obstacles import Obstacles, dodged
from detailing.members.surface.meshes import Mesh
from detailing.members.task import Basis
from detailing.members.wall.end_bars import EndBars
from detailing.members.wall.panel import Panel
from detailing.members.wall.pieces import Moved, Point, WallBar, as_sets, loop_mandrel
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.system import Range
from detailing.units import Bools, Floats, Mm

_SLAB_BARS, _BEAM_BARS, _BEAM_DEPTH = 45.0, 135.0, 350.0
STARTER_INSET = 4.0  # for thicker horizontal bars in a wall below, which may be laid later
_RESERVE = 1.3  # of the 2 mm of cover that verification forgives


class Lane(NamedTuple):
    """The place of one vertical bar on each face."""

    x: Mm
    diameter: Mm
    spacing: Mm | None
    room: Range
    """How far it may be pushed back and forward."""
    in_pier: bool
    prefix: str = ""
    """Of the names of its bars: extra bars are sets of their own."""


class Fixed(NamedTuple):
    """The meshes that the engineer gave."""

    vertical: bool
    horizontal: bool


_NONE_FIXED, _NO_END_BARS = Fixed(False, False), EndBars()


@dataclass(frozen=True, eq=False)
class Layout:
    panel: Panel
    obstacles: Obstacles
    vertical: Mesh
    horizontal: Mesh
    doubled: Sequence[Range] = ()
    """Where extra vertical bars lie between the others."""
    stirrups: Sequence[tuple[Range, Mesh]] = ()
    """The upright bars in each span."""
    capped: bool = False
    """Further bars anchor the verticals at the head."""
    fixed: Fixed = _NONE_FIXED
    ends: EndBars = _NO_END_BARS
    wire_levels: Sequence[Mm] = ()
    """In a wall of mats, where all horizontal bars lie."""
    hooked: bool = False
    """The horizontal bars of a central mesh are bent up where no other bar anchors them."""

    @property
    def basis(self) -> Basis:
        return self.panel.basis

    @property
    def step(self) -> Mm:
        return self.basis.options.bars.length_step_mm

    @cached_property
    def edge_diameter(self) -> Mm:
        """Of the vertical bars at a free end or beside an opening."""
        panel, size = self.panel, max(self.vertical.diameter, self.ends.diameter)
        room = panel.t - 2 * self.basis.cover - 2 * self.horizontal.diameter
        wanted = next((d for d in self.basis.diameters if d >= self.basis.options.walls.trimming_diameter_mm), size)
        return (
            max(wanted, size) if wanted <= (room if panel.central else room / 4) and not self.fixed.vertical else size
        )

    @cached_property
    def mesh_plane(self) -> Mm:
        """Of a central mesh's verticals. The whole mesh leaves the middle where a beam's bars run along there."""
        panel, size = self.panel, self.edge_diameter
        low, high = (panel.x[0], -panel.t / 2, panel.z[0] + self.basis.cover), (panel.x[1], panel.t / 2, self.ceiling)
        taken = self.obstacles[self.obstacles.lengthwise & ~self.obstacles.movable.any(axis=1)].blocked(low, high, 1)
        return float(dodged(np.zeros(1), taken, size / 2, *self.inward_room(0, size, panel.t))[0])

    def vertical_planes(self, diameter: Mm) -> tuple[Mm, ...]:
        """Vertical bars lie inside the horizontal ones."""
        y = self.panel.t / 2 - self.basis.cover - self.horizontal.diameter - diameter / 2
        return (self.mesh_plane,) if self.panel.central else (-y, y)

    @cached_property
    def horizontal_planes(self) -> tuple[Mm, ...]:
        y = self.panel.t / 2 - self.basis.cover - self.horizontal.diameter / 2
        if self.panel.central:
            return (self.mesh_plane + self.panel.level_side * (self.edge_diameter + self.horizontal.diameter) / 2,)
        return -y, y

    def inward_room(self, y: Mm, diameter: Mm, most: Mm) -> Range:
        """How far an upright bar may be pushed back and forward across the wall, away from the horizontal bars."""
        if self.panel.central:
            play = max(min(self.panel.t / 2 - self.basis.cover - diameter / 2, most) - abs(y), 0.0)
            return (play, 0.0) if self.panel.level_side > 0 else (0.0, play)
        return most * (y > 0), most * (y < 0)

    def inner_planes(self, diameter: Mm) -> tuple[Mm, ...]:
        """For further level bars: inside the verticals and starters, or on the roomier side of a central mesh."""
        if self.panel.central:
            side = self.panel.level_side * (1 if self.mesh_plane else -1)
            return (self.mesh_plane + side * (self.edge_diameter + diameter) / 2,)
        part = self.panel.task.part
        lapped = bool(part.above) or any(seat.kind == "wall" for seat in part.seats)
        taken = max(self.edge_diameter, max(self.vertical.diameter, self.ends.diameter) + STARTER_INSET * lapped)
        y = self.vertical_planes(taken)[1] - (taken + diameter) / 2
        gap = self.basis.code.bars.clear_spacing(diameter, self.basis.concrete.aggregate)
        return (-y, y) if 2 * y >= diameter + gap else (0.0,)

    @cached_property
    def end_distance(self) -> Mm:
        """From an upright edge to the first vertical bar, whose starter must miss the bend of the U-bars."""
        starter = max(self.vertical.diameter, self.ends.diameter)
        size, lane = self.horizontal.diameter, starter + self.edge_diameter / 2
        if self.panel.central:
            return self.basis.cover + lane
        bend = loop_mandrel(self.basis, size, 2 * self.horizontal_planes[1]) / 2
        return self.basis.cover + size + bend + lane - starter / 2

    @cached_property
    def room(self) -> Geometry:
        """The elevation inside the cover, less the columns."""
        panel = self.panel
        columns = [box(x0, panel.z[0] - 1, x1, panel.z[1] + 1) for x0, x1 in panel.columns]
        outline = panel.outline.difference(union_all(columns)) if columns else panel.outline
        return outline.buffer(-self.basis.cover, join_style="mitre")

    @cached_property
    def whole_room(self) -> Geometry:
        """With the columns, which the bars of a span may run into."""
        return self.panel.outline.buffer(-self.basis.cover, join_style="mitre") if self.panel.columns else self.room

    @cached_property
    def closed_ends(self) -> Floats:
        """(n, 2): where the backs of U-bars and hoops may cross the wall."""
        zones, cover = np.array(self.panel.zones), self.basis.cover
        back = self.end_distance - max(self.vertical.diameter, self.ends.diameter) - self.edge_diameter / 2
        return np.concatenate([zones[:, :1] + [cover, back], zones[:, 1:] - [back, cover]])

    @property
    def under_beam(self) -> bool:
        return self.panel.z[1] - self.panel.soffit >= _BEAM_DEPTH

    @cached_property
    def ceiling(self) -> Mm:
        """The highest that a level leg may lie in the floor at the head, under that floor's top bars."""
        panel = self.panel
        depth, top = panel.z[1] - panel.soffit, panel.z[1] - self.basis.cover
        if not depth:
            return top
        return max(top - (_BEAM_BARS if self.under_beam else _SLAB_BARS), min(panel.soffit + depth / 2 + 4, top))

    def under_others(self, x: Range, z: Mm) -> Mm:
        """The level at or below z for the top of a sill's U-bars, where a slab's bars run through it."""
        size, y = self.vertical.diameter, self.panel.t / 2 - self.basis.cover
        blocked = self.obstacles.blocked((x[0], -y, z - 120), (x[1], y, z), 2, longest=1)
        return float(dodged(np.array([z - size]), blocked, size, 90, 0)[0] + size)

    def leg(self, lap: Mm, most: Mm, diameter: Mm) -> Mm:
        """The length of a leg that laps; 0 if there is no room for one that can be bent."""
        wanted = rounded_up(lap, self.step)
        length = wanted if wanted <= most else rounded_down(most, self.step)
        return length if length >= max(shortest_end_leg(diameter), 8 * diameter) else 0.0

    def gathered(self, bars: Iterable[WallBar]) -> list[BarSet]:
        return as_sets(bars, self.panel.task.part.member.id, self.basis.steel.name)

    def covers(self, bars: Sequence[WallBar]) -> Bools:
        """Whether each bar keeps its cover in the modelled concrete."""
        groups: dict[tuple[Mm, tuple[Point, ...], Mm], list[int]] = {}
        for row, bar in enumerate(bars):
            groups.setdefault((bar.diameter, bar.shape, bar.mandrel), []).append(row)
        at, covered = np.array([bar.at for bar in bars], float), np.zeros(len(bars), bool)
        sets = [
            BarSet("", "", "edge", diameter, np.array(shape, float), mandrel, at[rows])
            for (diameter, shape, mandrel), rows in groups.items()
        ]
        order = [row for rows in groups.values() for row in rows]
        covered[order] = ~self.panel.solid.bare(sets, self.basis.cover + _RESERVE)
        return covered

    def first_covered(self, places: Sequence[Moved]) -> list[WallBar]:
        """For each place, the first of its choices whose bars all lie in concrete. A choice may be empty."""
        chosen: list[WallBar] = []
        waiting, turn = [place for place in places if place.choices], 0
        while waiting:
            tried = [(k, bar) for k, place in enumerate(waiting) for bar in place[turn]]
            covered = self.covers([bar for _, bar in tried])
            bare = {k for (k, _), ok in zip(tried, covered.tolist(), strict=True) if not ok}
            chosen += [bar for k, bar in tried if k not in bare]
            turn += 1
            waiting = [waiting[k] for k in sorted(bare) if len(waiting[k].choices) > turn]
        return chosen
