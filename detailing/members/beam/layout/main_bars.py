"""From the picked groups of a chord to bars: anchored at the ends, and lapped at stock length."""

from collections.abc import Iterator
from dataclasses import replace
from math import isinf, pi

import numpy as np

from detailing.bars.bending_limits import shortest_end_leg
from detailing.bars.sets import BarSet, bar_area
from detailing.members.beam.corners import knee_force
from detailing.members.beam.demands.profile import BOTTOM, TOP, Face, inward
from detailing.members.beam.layout.bar_selection import Group, Pick
from detailing.members.beam.layout.chords import member_at
from detailing.members.beam.layout.end_anchorage import MODES, Anchors, Ending, Mode
from detailing.members.beam.layout.ends import as_obstacles, end_line, setback
from detailing.members.beam.layout.laps import cut_to_stock
from detailing.members.beam.layout.options import coarse_step
from detailing.members.common.obstacles import Obstacles
from detailing.reinforcement.anchorage import Bond
from detailing.reinforcement.development import grown
from detailing.units import Floats, Mm

_JOINT = 400.0  # from a chord's end: nearer than this, an end may meet other members' bars


def bar_points(ends: tuple[Ending, Ending], face: Face, z: Mm, diameter: Mm) -> tuple[Floats, tuple[Mm, ...]]:
    """At y = 0, with the mandrel of each bend."""
    halves = []
    for outward, end in zip((-1, 1), ends, strict=True):
        x = end.tip - outward * diameter / 2 * bool(end.mandrel)
        halves.append([(x, 0.0, z)] + [(x, 0.0, z + inward(face) * (end.leg - diameter / 2))] * bool(end.mandrel))
    return np.array(halves[0][::-1] + halves[1]), tuple(end.mandrel for end in ends if end.mandrel)


def _added(end: Ending, diameter: Mm) -> Mm:
    """To the length between the tips, by a bend and its leg."""
    return end.leg - diameter - (2 - pi / 2) * (end.mandrel + diameter) / 2 if end.mandrel else 0.0


class ChordBars:
    """`obstacles` grows by each end that is placed, and `met` counts those that the ends could not avoid."""

    def __init__(self, anchors: Anchors, pick: Pick, obstacles: Obstacles, straight: tuple[bool, bool]) -> None:
        """Where an end is `straight`, loops take the place of hooks."""
        self.anchors, self.pick, self.obstacles = anchors, pick, obstacles
        self.room, self.chord, self.met = anchors.room, anchors.room.chord, 0
        self.groups = [part for group in pick.groups for part in self._by_bending(group)]
        self.modes = tuple("straight" if straight[end] else self._mode(end) for end in (0, 1))

    def _by_bending(self, group: Group) -> list[Group]:
        """Bars in a flange cannot bend up, so they part from those in the web."""
        inside = tuple(y for y in group.row.lanes if self.room.can_bend(y))
        beside = tuple(y for y in group.row.lanes if y not in inside)
        if not (inside and beside and any(map(isinf, group.x))):
            return [group]
        named = ((inside, group.name), (beside, f"{group.name} in the flange"))
        return [replace(group, row=replace(group.row, lanes=lanes), name=name) for lanes, name in named]

    def _bond(self, group: Group) -> Bond:
        return self.chord.bond(group.row.diameter, group.row.depth)

    def _ending(self, group: Group, end: int, mode: Mode) -> Ending:
        if not isinf(group.x[end]):
            return Ending(group.x[end])
        bends = all(self.room.can_bend(y) for y in group.row.lanes)
        depth, deeper = group.row.depth, group.row.deepest - group.row.depth
        return self.anchors.ending(end, self._bond(group), depth, mode if bends else "straight", deeper)

    def _mode(self, end: int) -> Mode:
        """The plainest that anchors the force. Top bars always turn down into a joint, or at a cantilever's tip."""
        terminal, x = self.room.terminals[end], self.anchors.x
        turns = self.chord.face == TOP and (terminal.support is None or terminal.support.monolithic)
        allowed = MODES[turns : MODES.index(self.anchors.best[end]) + 1] or ("hook",)
        if len(allowed) == 1 or (terminal.corner and knee_force(self.chord.demands.task, end)):
            return allowed[-1]
        near = np.abs(x - terminal.face) < min(max(self._bond(g).straight.full for g in self.groups), np.ptp(x) / 2)
        first, last = x[near][[0, -1]].tolist() if near.any() else (0.0, 0.0)
        reaching, lacks = [group for group in self.groups if group.x[0] < last and first < group.x[1]], []
        for mode in allowed:
            held = np.zeros_like(x)
            for group in reaching:
                bond, strength = self._bond(group), len(group.row.lanes) * bar_area(group.row.diameter)
                share = self.anchors.share(end, bond, self._ending(group, end, mode))
                if not isinf(other := group.x[1 - end]):
                    share = np.minimum(share, grown(terminal.ways(bond, terminal.face), terminal.outward * (x - other)))
                held += self.chord.basis.steel.f_yd * strength * share
            lacks.append(max(float((self.pick.force - held)[near].max(initial=0.0)), 0.0))
            if lacks[-1] <= 1:
                break
        return allowed[lacks.index(min(lacks))]

    def bars(self) -> Iterator[BarSet]:
        through = [group for group in self.groups if group.name.startswith("through")]
        area = sum(len(group.row.lanes) * bar_area(group.row.diameter) for group in through)
        use = np.clip(self.pick.force / (area * self.chord.basis.steel.f_yd), 0, 1)
        for group in sorted(self.groups, key=lambda group: group.row.layer):
            # Through bars carry the force alone until extras join, which may be needed in full anywhere.
            yield from self._pieces(group, use if group in through else np.ones_like(use))

    def _pieces(self, group: Group, use: Floats) -> Iterator[BarSet]:
        row, chord = group.row, self.chord
        ends = [self._ending(group, end, self.modes[end]) for end in (0, 1)]
        stretches = [(ends[0].tip, ends[1].tip)]
        if row.paired or row.stacked:
            left, right = (_added(ends[end], row.diameter) + self.room.terminals[end].reserve for end in (0, 1))
            stretches = cut_to_stock(
                chord, stretches[0], (left, right), self._bond(group).lap, use, self._l_bars(group)
            )
        else:
            ends = self._within_stock(ends, row.diameter)
        middle = sum(chord.across) / 2
        # An L-bar, and the piece that laps with the next span's bars, is an outer one.
        first_end, last_end = self.room.terminals
        turn = (len(stretches) - 1) * (last_end.runs_on > first_end.runs_on)
        from_end = (len(stretches) - 1) * (not first_end.spliced) if first_end.spliced or last_end.spliced else None
        for number, (start, stop) in enumerate(stretches):
            # Every second piece lies inside its neighbours.
            z = chord.z(row.piece(not (number + (from_end or 0)) % 2, middle).depth)
            lanes = row.piece(not (number + (turn if from_end is None else from_end)) % 2, middle).lanes
            first = self._cleared(ends[0], 0, lanes, z, row.diameter) if number == 0 else Ending(start)
            last = self._cleared(ends[1], 1, lanes, z, row.diameter) if number == len(stretches) - 1 else Ending(stop)
            free = (number > 0 or not isinf(group.x[0]), number < len(stretches) - 1 or not isinf(group.x[1]))
            points, mandrels = bar_points(self._rounded(group, first, last, free), chord.face, z, row.diameter)
            suffix = f" piece {number + 1}" if len(stretches) > 1 else ""
            yield BarSet(
                member_at(chord.demands, (start + stop) / 2).id,
                f"{'bottom' if chord.face == BOTTOM else 'top'} {chord.spans[0].index + 1} {group.name}{suffix}",
                "bottom" if chord.face == BOTTOM else "top",
                row.diameter,
                points,
                max(mandrels, default=0.0),
                np.array([(0.0, y, 0.0) for y in lanes]),
                chord.basis.steel.name,
                layer=row.layer,
                given=group.given,
                mandrels=mandrels if len(set(mandrels)) > 1 else (),
            )

    def _l_bars(self, group: Group) -> tuple[Mm | None, Mm | None]:
        """For each end that gets one, the x that it must pass before it laps: that of the extras in the inner lanes."""
        extras = [g.x for g in self.groups if g.row.layer == 1 and self.anchors.is_beside_l_bars(g.x)]
        (left, right), (at_start, at_end) = self.room.terminals, self.anchors.splices(group.x)
        return (
            max([left.face, *(b for a, b in extras if isinf(a))]) if at_start else None,
            min([right.face, *(a for a, b in extras if isinf(b))]) if at_end else None,
        )

    def _within_stock(self, ends: list[Ending], diameter: Mm) -> list[Ending]:
        length = ends[1].tip - ends[0].tip + sum(_added(end, diameter) for end in ends)
        over, bent = length - self.chord.basis.options.bars.stock_length_mm, sum(bool(end.mandrel) for end in ends)
        if over <= 0 or not bent:
            return ends
        least = shortest_end_leg(diameter)
        return [replace(e, leg=max(10 * ((e.leg - over / bent) // 10), least)) if e.mandrel else e for e in ends]

    def _rounded(self, group: Group, first: Ending, last: Ending, free: tuple[bool, bool]) -> tuple[Ending, Ending]:
        """An end in the open makes up for what a joint took, so that like bars get the same length."""
        office, length = self.chord.basis.options.bars, last.tip - first.tip
        spare = office.stock_length_mm - length - sum(_added(end, group.row.diameter) for end in (first, last))
        # An end within a joint has been cleared where it is.
        low, high = self.room.stretch[0] + _JOINT, self.room.stretch[1] - _JOINT
        for other in self.groups:
            high = min(high, (last.tip + other.x[0]) / 2) if other.x[0] >= group.x[1] else high
            low = max(low, (first.tip + other.x[1]) / 2) if other.x[1] <= group.x[0] else low
        # A piece between L-bars must not grow into the lanes of the extras beside them.
        spliced = (group.row.paired or group.row.stacked) and any(self.anchors.splices(group.x))
        for step in (coarse_step(office), office.length_step_mm)[spliced:]:
            more = -length % step if abs(length % step) > 0.01 else 0.0
            if more <= spare and free[1] and last.tip + more <= high:
                return first, Ending(last.tip + more)
            if more <= spare and free[0] and first.tip - more >= low:
                return Ending(first.tip - more), last
        return first, last

    def _over_support(self, end: int, lanes: tuple[Mm, ...], diameter: Mm) -> bool:
        support, edge = self.room.terminals[end].support, self.chord.basis.cover + 1.5 * diameter
        return support is not None and support.y[0] + edge < min(lanes) and max(lanes) < support.y[1] - edge

    def _cleared(self, ending: Ending, end: int, lanes: tuple[Mm, ...], z: Mm, diameter: Mm) -> Ending:
        terminal = self.room.terminals[end]
        if terminal.runs_on or abs(ending.tip - terminal.limit) > _JOINT:
            return ending
        line = end_line(ending, terminal.outward, self.chord.face, z, diameter)
        others = self.obstacles
        if terminal.corner and ending.mandrel and self._over_support(end, lanes, diameter):
            # The leg may go on down the support to lap with its bars, so it must miss all there but the ties.
            others = others[~(others.movable[:, 2] & (others.extent(2)[1] < line[-1, 1] - diameter))]
            line[-1, 1] = min(line[-1, 1], self.chord.profile.level(BOTTOM))
        # A clash is reported and can be mended on site; an end drawn out of its support cannot.
        behind = terminal.outward * (ending.tip - terminal.face)
        most = (
            behind - max(ending.mandrel / 2 + diameter + 10, 0.3 * behind * bool(ending.mandrel))
            if terminal.support and behind > 0
            else 125.0
        )
        if terminal.opens and terminal.support:
            most = min(most, behind - terminal.support.width / 2 - diameter)
        distance, met = setback(line, lanes, diameter, terminal.outward, others, most)
        back, self.met = terminal.outward * distance, self.met + met
        if terminal.corner and ending.mandrel:  # even of a wider layer, some legs go down
            line[-1, 1] = min(line[-1, 1], self.chord.profile.level(BOTTOM))
        self.obstacles += as_obstacles(line - (back, 0.0), lanes, diameter)
        return replace(ending, tip=ending.tip - back)
