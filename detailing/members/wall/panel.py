"""A wall as a structure: what it stands and hangs on, and the spans between those supports."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress, pairwise

import numpy as np

from detailing.members.surface.parallel_bars import chords
from detailing.members.wall.concrete import JOINT, WallConcrete, crosses
from detailing.members.wall.cuts import N_XZ, Cuts, covered
from detailing.members.wall.gaps import STEP, Gaps, WallSpan
from detailing.structure.ranges import common, hull, length, merged, middle, total, widened, within, without
from detailing.structure.system import Range, Seat
from detailing.thresholds import threshold
from detailing.units import Mm

_BENT_END = 120.0  # behind a face, for a tie to pass the U-bars of a pier and turn
_HANGING = threshold("wall_hanging_share")


@dataclass(frozen=True, eq=False)
class Panel(WallConcrete):
    @cached_property
    def cuts(self) -> Cuts:
        assert self.task.forces.shell is not None
        return Cuts(
            self.task.forces.shell, [middle(j.x) for j in self.task.part.junctions if j.monolithic and crosses(j)]
        )

    @property
    def held(self) -> bool:
        stated, part = self.basis.options.walls.head, self.task.part
        return stated == "held" if stated else part.tied or (part.braced and part.joint_depth > 0)

    @cached_property
    def seats(self) -> list[tuple[Range, Seat]]:
        """Not the walls and columns that it is cast to, and hangs on."""
        part = self.task.part
        cast_to = {junction.part for junction in part.junctions if junction.monolithic}
        return [(seat.x or self.x, seat) for seat in part.seats if not (seat.beside and seat.part in cast_to)]

    def stands_at(self, x: Mm, z: Mm) -> bool:
        """Whether a lower edge at this level lies on a seat. The foot may follow a floor that falls."""
        if z > self.z[0] + STEP or not any(start <= x <= end for (start, end), _ in self.seats):
            return False
        return z < self.z[0] + 1 or bool(self.solid.holds(np.array([[x, 0.0, z - JOINT]]))[0])

    @cached_property
    def dry_seats(self) -> list[Range]:
        """Those that take no starters."""
        return merged(x for x, seat in self.seats if seat.part and seat.depth <= 0)

    @cached_property
    def _carrying(self) -> list[Range]:
        """The seats, less the stretches over which a floor hangs from the wall."""
        forces, seats = self.task.forces, merged((x for x, _ in self.seats), 1)
        pressing, strips = forces.foot.total()[:, 0], list(pairwise(forces.edges.round(1).tolist()))
        slack = merged(compress(strips, pressing < _HANGING * np.average(pressing, weights=np.diff(forces.edges))), 1)
        floors = merged((x for x, seat in self.seats if seat.kind in ("slab", "beam")), 1)
        hanging = [
            x
            for floor in floors
            for x in within(slack, floor, self.height / 2)
            if covered(forces.edges, np.array([x]))[0] @ pressing < 0 and total(within(self.piers, x)) > self.t
        ]
        left = [x for seat in seats for x in without(seat, hanging, 20)]
        return left if self._hung or any(within(left, pier, 20) for pier in self.piers) else seats

    @cached_property
    def bearing(self) -> list[Range]:
        """The stretches of piers that a seat carries."""
        return [x for pier in self.piers for x in within(self._carrying, pier, 20)]

    @cached_property
    def _hung(self) -> list[Range]:
        """The walls and columns at its ends that hold it up."""
        shell, found = self.cuts.shell, []
        shear = shell.membrane.total()[..., N_XZ] @ np.diff(shell.z)
        sides = {seat.part for seat in self.task.part.seats if seat.beside}
        for x, beside in ((j.x, j.part in sides or not self.seats) for j in self.task.part.junctions if j.monolithic):
            for end, way in enumerate((-1, 1)):
                inside = self.cuts.column_at(np.array(x[1 - end] - way * self.t))
                if x[0] - JOINT < self.x[end] < x[1] + JOINT and (beside or way * shear[inside] > 0):
                    inner = min(x[0], self.x[1]) if end else max(x[1], self.x[0])
                    found.append((round(inner, 1), x[1]) if end else (x[0], round(inner, 1)))
        return found

    def concrete_behind(self, span: WallSpan, end: int) -> Mm:
        """How far it runs on, in this wall or the next, behind one face of a span."""
        return self.concrete_beyond(span.x[end], 2 * end - 1, middle(span.z))

    @property
    def least_span_depth(self) -> Mm:
        """Two Ø12 bars with 30 mm between them, inside Ø8 stirrups."""
        return 2 * self.basis.cover + 70

    @cached_property
    def spans(self) -> list[WallSpan]:
        held = [*self.columns, *self._hung]
        piers, supports = (merged([*stretches, *held], 1) for stretches in (self.piers, self.bearing))
        gaps = Gaps(self.slices, self.z, self._carrying, piers, 2 * self.basis.cover + 41, self.least_span_depth)
        found = gaps.spans(self.x, supports)
        return [self._under_slope(span) if span.is_cantilever else self._over_neighbours(span) for span in found]

    def _over_neighbours(self, span: WallSpan) -> WallSpan:
        """A tie cannot end in a slender mullion, so it lies high enough to pass over the next opening."""
        reach = common(widened(span.x, self.basis.cover + _BENT_END), self.x)
        (solid,) = chords(self.outline, 1, np.array([widened(reach, -1)]))
        low = min((low for low, high in solid if high >= span.z[1] - 1), default=span.z[0])
        higher = span.z[0] + 1 < low <= min(middle(span.z), span.z[1] - self.least_span_depth)
        return replace(span, z=(round(low, 1), span.z[1])) if higher and not span.unseated else span

    def _under_slope(self, span: WallSpan) -> WallSpan:
        """A cantilever's tie is level, so it lies as low as a sloping edge comes over it and its anchorage."""
        reach = common(widened(span.x, length(span.z)), hull([span.x, *filter(None, span.supports)]))
        (solid,) = chords(self.outline, 1, np.array([widened(reach, -1)]))
        top = max((high for low, high in solid if low <= span.z[0] + 1), default=span.z[1])
        lower = span.z[0] + self.least_span_depth <= top < span.z[1] - 1
        return replace(span, z=(span.z[0], round(top, 1))) if lower else span

    @property
    def on_joints(self) -> bool:
        """It is precast, so what ties its foot to its seats is not designed."""
        return self.task.part.member.precast and any(seat.part and seat.depth <= 0 for _, seat in self.seats)

    @property
    def lies_loose_under_concrete(self) -> bool:
        """As the wall of a pit does under a raft, which the soil carries."""
        part = self.task.part
        if part.joint_depth > 0 or part.above or part.member.precast or self.task.forces.head.values.any():
            return False
        probes = [(x, 0.0, self.z[1] + JOINT) for x in np.linspace(*self.x, 5)[1:-1].tolist()]
        return bool(self.solid.holds(np.array(probes)).all())
