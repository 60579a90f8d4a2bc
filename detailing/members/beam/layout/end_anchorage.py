"""What bars can anchor at the two ends of a chord."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from detailing.bars.bending_limits import shortest_end_leg
from detailing.members.beam.demands.profile import BOTTOM
from detailing.members.beam.layout.chords import LONGEST_L_BAR
from detailing.members.beam.layout.room import Room
from detailing.reinforcement.anchorage import Bond
from detailing.reinforcement.development import grown_each
from detailing.structure.system import Range
from detailing.units import Floats, Mm

if TYPE_CHECKING:
    from detailing.members.beam.layout.bar_selection import Pick
    from detailing.members.beam.layout.extras import Choice

Mode = Literal["straight", "hook", "bend"]
MODES: tuple[Mode, ...] = ("straight", "hook", "bend")

_PAST_TOP_HOOKS = 20.0
_FREE = 0.4  # of a span: the laps of L-bars can wait so long


@dataclass(frozen=True)
class Ending:
    tip: Mm
    mandrel: Mm = 0
    leg: Mm = 0
    """Its outer length."""


@dataclass(frozen=True, eq=False)
class Anchors:
    room: Room
    best: tuple[Mode, Mode]
    """The widest bend allowed at each end."""

    picks: dict[bytes, "Pick"] = field(default_factory=dict, init=False)
    """Those made so far, by what they were to carry."""
    choices: dict[object, tuple["Choice | None", float]] = field(default_factory=dict, init=False)
    """Likewise the extras of single stretches, each with the cost up to which it was searched."""
    _shares: dict[tuple[Mm, Mm, bool], Floats] = field(default_factory=dict, init=False)

    @cached_property
    def x(self) -> Floats:
        return self.room.chord.demands.x[self.room.chord.rows]

    def ending(self, end: int, bond: Bond, depth: Mm, mode: Mode, deeper: Mm = 0) -> Ending:
        """The nearest to `mode` that fits. Upper layers nest inside the outer one, and bottom hooks inside top ones."""
        room, terminal = self.room, self.room.terminals[end]
        wide = (bond.bend_mandrel, max(10 * bond.diameter, bond.hook_mandrel), bond.hook_mandrel)
        for mandrel in {"straight": (), "hook": wide[2:], "bend": wide}[mode]:
            if leg := terminal.leg(room.chord.basis, bond, depth + deeper, mandrel):
                nested = depth - bond.diameter / 2 - room.seat
                return Ending(terminal.hook_limit - terminal.outward * 5 * round(nested / 5), mandrel, leg)
        return Ending(terminal.tip(bond))

    def _ways(self, end: int, bond: Bond, ending: Ending) -> list[tuple[float, ...]]:
        """Each ramp, followed by the sign of x towards the end and by the x of its tip."""
        terminal = self.room.terminals[end]
        crowded = self.room.chord.face == BOTTOM and terminal.support and terminal.support.monolithic
        tip = ending.tip - terminal.outward * _PAST_TOP_HOOKS * bool(crowded and not terminal.runs_on)
        return [(*ramp, terminal.outward, tip) for ramp in terminal.ways(bond, tip, ending.mandrel, ending.leg)]

    def _grown(self, ways: list[tuple[float, ...]]) -> Floats:
        table = np.array(ways)[:, None]
        return grown_each(table, table[..., 3] * (table[..., 4] - self.x))

    def share(self, end: int, bond: Bond, ending: Ending) -> Floats:
        return np.asarray(self._grown(self._ways(end, bond, ending)).max(axis=0, initial=0.0))

    def most(self, diameter: Mm, depth: Mm, bent: bool = True) -> Floats:
        """The share of its yield force that a bar over the whole chord has at each station."""
        if (key := (diameter, depth, bent)) not in self._shares:
            bond, ways = self.room.chord.bond(diameter, depth), []
            for end in (0, 1):
                modes: tuple[Mode, ...] = ("straight", self.best[end]) if bent else ("straight",)
                ways.append([way for m in modes for way in self._ways(end, bond, self.ending(end, bond, depth, m))])
            shares = np.maximum.reduceat(self._grown(ways[0] + ways[1]), [0, len(ways[0])])
            self._shares[key] = np.maximum(np.minimum(*shares), 0.0)
        return self._shares[key]

    def splices(self, x: Range) -> tuple[bool, bool]:
        """At which ends a bar over this stretch is to give way to an L-bar."""
        left, right = self.room.terminals
        return left.spliced and x[0] < left.limit, right.spliced and x[1] > right.limit

    def is_beside_l_bars(self, x: Range) -> bool:
        """Whether bars over this stretch end before those lap, so that the inner lane of each pair is free."""
        left, right = self.room.chord.spans[0], self.room.chord.spans[-1]
        at_start, at_end = self.splices(x)
        return (at_start and x[1] < left.x[0] + _FREE * left.length) or (
            at_end and x[0] > right.x[1] - _FREE * right.length
        )

    def needs_laps(self, diameter: Mm, start: Mm, end: Mm) -> bool:
        """For a bar between these two, either of which may lie beyond the chord."""
        left, right = self.room.terminals
        stock = self.room.chord.basis.options.bars.stock_length_mm
        stock -= left.reserve * (start < left.limit) + right.reserve * (end > right.limit)
        length = min(end, right.limit) - max(start, left.limit)
        if length > LONGEST_L_BAR and any(self.splices((start, end))):
            return True
        if length < stock - 1200:
            return False
        bond = self.room.chord.bond(diameter, self.room.seat)
        tips = max(start, left.tip(bond)), min(end, right.tip(bond))
        hooks = (start < tips[0] and not left.runs_on) + (end > tips[1] and not right.runs_on)
        return tips[1] - tips[0] + hooks * shortest_end_leg(diameter) > stock
