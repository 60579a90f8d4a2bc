"""The top and bottom bars, picked and placed as in any beam: round the tendons and the bars of other members."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from detailing.bars.sets import BarSet, PlacedTendon
from detailing.members.beam.demands.envelope import Demands, beam_demands
from detailing.members.beam.demands.profile import BOTTOM, TOP
from detailing.members.beam.demands.spans import Span
from detailing.members.beam.layout.hoops import Hoop
from detailing.members.beam.layout.means import Means
from detailing.members.beam.layout.required_steel import Needs, guessed_truss
from detailing.members.beam.layout.site import Site
from detailing.members.beam.layout.stirrup_sizes import Size, stirrup_diameters
from detailing.members.beam.layout.trial import main_bars
from detailing.members.beam.prestress.cage import HEIGHT_STEP, CageSection
from detailing.members.beam.prestress.girder import Girder
from detailing.members.beam.prestress.pitch import draped, stock_length
from detailing.members.common.obstacles import Obstacles
from detailing.units import Floats, Mm

_FOR_LAPS = 12.0  # what a beam's bars keep, beyond their clear spacing, from steel that runs beside them
_CORNER_BAR = 30.0


class GirderSite(Site):
    """A beam's site with the girder's own stirrups and ties, and with the tendons in the way."""

    def __init__(self, girder: Girder, near: Obstacles, size: Size, tendons: Sequence[PlacedTendon]) -> None:
        demands = _demands(girder)
        super().__init__(guessed_truss(demands, Means().cap), near, sizes=[size] * len(demands.spans))
        self._step = HEIGHT_STEP * girder.pitched
        below, above = self.bindings[0].covers
        # Hooks point into the core, where they would meet a bar that is not seated in the corner.
        seated = self.bindings[0].closure == "hooks" and size.diameter <= min(stirrup_diameters(girder.basis))
        hooked = girder.basis.options.beams.stirrup_closure == "hooks" or (seated and not girder.pitched)
        covers = below, above - self._step
        self.section = CageSection(girder, self.stirrup, size.legs, tendons, covers, "hooks" if hooked else "lapped")
        self.obstacles = near + _tendons(self.section, tendons) + self._loose_hoops()

    def hoops(self, span: Span) -> list[Hoop]:
        room = self.section
        ties = (room.tie(face, room.stirrup) for face in ((BOTTOM,) if self._step else (BOTTOM, TOP)))
        # A thinner stirrup turns a tighter corner, towards the bars of a flange or beside an inner leg.
        thinnest = stirrup_diameters(room.girder.basis)[: bool(room.girder.profile.flanges) or room.legs > 2]
        sizes = sorted({room.stirrup, *thinnest}, reverse=True)
        top = room.girder.section.top - self._step
        return [*(hoop for size in sizes for hoop in room.hoops(size, top)), *filter(None, ties)]

    def _loose_hoops(self) -> Obstacles:
        """Those that hold no main bars: the stirrups of a widened web, and the ties of a pitched flange."""
        room, top = self.section, self.section.girder.section.top - self._step
        placed = [
            (x, hoop) for a, b, width in room.blocks for hoop in room.hoops(room.stirrup, top, width) for x in (a, b)
        ]
        if self._step and (tie := room.tie(TOP, room.stirrup)):
            placed += [(x, tie) for x in self.demands.x[::2].tolist()]
        low, high = room.girder.ends[0] + 300, room.girder.ends[1] - 300
        return _fixed(
            [(np.insert(hoop.segments, 0, np.clip(x, low, high), 2), hoop.diameter / 2) for x, hoop in placed]
        )

    def bars(self, pull: Floats, present: Floats, means: Means) -> list[BarSet]:
        """`pull` and `present` are those of `Needs`."""
        bars, *_ = main_bars(self, {}, Needs(0 * pull, pull, present), means)
        return [draped(self.section.girder, b) if b.role == "top" and b not in self.placed else b for b in bars]


def _demands(girder: Girder) -> Demands:
    """Under a pitched top the bars lie a step lower, and grow as they are draped."""
    task, options = girder.task, girder.basis.options
    if not girder.pitched:
        return girder.demands
    bars = options.bars.model_copy(update={"stock_length_mm": stock_length(girder)})
    basis = replace(task.basis, options=options.model_copy(update={"bars": bars}))
    return beam_demands(replace(task, basis=basis, layers=replace(task.layers, under_slab=HEIGHT_STEP)))


def _fixed(parts: Sequence[tuple[Floats, Mm]]) -> Obstacles:
    """From segments (n, 2, 3) with their radius."""
    ends = np.concatenate([np.empty((0, 2, 3)), *(segments for segments, _ in parts)])
    radii = np.repeat([radius for _, radius in parts], [len(segments) for segments, _ in parts]).astype(float)
    return Obstacles(ends, radii, np.zeros((len(ends), 3), bool))


def _tendons(room: CageSection, tendons: Sequence[PlacedTendon]) -> Obstacles:
    """At the ends no bar lies over or under a tendon, where its hook would meet it, unless it is a corner bar."""
    girder, parts = room.girder, []
    for tendon in tendons:
        radius, y = tendon.diameter / 2, tendon.points[0, 1]
        # With gaps, each stretch of the tendon is an obstacle of its own, which only the bars that pass it avoid.
        x = np.union1d(tendon.points[:, 0], np.linspace(*girder.ends, 13))
        x = np.column_stack([x[:-1] + radius, x[1:] - radius])[np.diff(x) > 2 * radius]
        pieces = np.stack([x, y + 0 * x, np.interp(x, *tendon.points.T[::2])], axis=-1)
        parts.append((pieces, max(radius - _FOR_LAPS, 0.5)))
        beside = max(min(y - low, high - y) for low, high in girder.profile.web_ranges)
        if beside - radius >= room.cover + room.stirrup + _CORNER_BAR:
            ends = np.add(girder.ends, (200, -200))
            parts.append((np.array([[(x, y, girder.bottom), (x, y, girder.section.top)] for x in ends]), radius + 3))
    return _fixed(parts)
