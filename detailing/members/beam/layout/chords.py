"""The stretches over which one face's bars run on, their level in the joints, and the room at their ends."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil, pi

import numpy as np

from detailing.bars.bending_limits import shortest_end_leg
from detailing.bars.cages import mirrors
from detailing.members.beam.corners import corners_of
from detailing.members.beam.demands.envelope import Demands
from detailing.members.beam.demands.profile import BOTTOM, TOP, Face, Profile, inward
from detailing.members.beam.demands.spans import Span, Support, solid_stretch, tidy_range
from detailing.members.beam.layout.bar_positions import Free, without
from detailing.members.common.obstacles import Obstacles, shadows
from detailing.members.task import Basis
from detailing.model import Beam
from detailing.reinforcement.anchorage import Bond, bond_at
from detailing.reinforcement.development import Ramp, ramps
from detailing.structure.system import Range
from detailing.units import Floats, Mm

_SAME_WEB = 50.0  # bars run on where a web's face moves by no more than this
_SEAT_STEP = 5.0
_BEYOND_CORNER = 0.25  # of the anchorage: a leg for less would take too little of the force round
_MOST_DEPTH_LOST = 0.3
_SLAB_COVER = 25.0  # where the exposure asks for no more
THINNEST_MAIN = 12.0
LONGEST_L_BAR = 4500.0  # a longer bar is in the way while it stands out of a column or wall
LAP_LEG = 1500.0  # what the lap at a frame corner may add to a leg
INTO_COLUMN = 500.0  # how far below the soffit a top bar's leg may reach, where nothing else anchors it


@dataclass(frozen=True, eq=False)
class Chord:
    demands: Demands
    face: Face
    spans: tuple[Span, ...]
    fixed: str | None
    """The bars that the engineer wrote down for it."""
    heeds_slab: bool = True
    """It keeps clear of the levels at which the slab's bars will cross."""
    _bonds: dict[tuple[Mm, Mm], Bond] = field(default_factory=dict)

    @property
    def basis(self) -> Basis:
        return self.demands.basis

    @cached_property
    def rows(self) -> slice:
        return slice(self.demands.rows[self.spans[0].index].start, self.demands.rows[self.spans[-1].index].stop)

    @cached_property
    def profile(self) -> Profile:
        """The deepest."""
        return max((span.profile for span in self.spans), key=lambda profile: profile.height)

    @cached_property
    def across(self) -> Range:
        return max(s.profile.across[0] for s in self.spans), min(s.profile.across[1] for s in self.spans)

    @cached_property
    def mirror(self) -> Mm | None:
        """The y about which its bars are to be symmetric."""
        middle = sum(self.across) / 2
        symmetric = all(mirrors(span.profile.shape.polygon, 0, middle) for span in self.spans)
        return middle if symmetric and self.demands.task.layers.mirrored else None

    @cached_property
    def stretch(self) -> Range:
        """With its end supports."""
        reach = tidy_range(self.demands.task.part.reach)
        first, last = self.spans[0], self.spans[-1]
        start = reach[0] if first.index == 0 else self.demands.spans[first.index - 1].x[1]
        end = reach[1] if last is self.demands.spans[-1] else self.demands.spans[last.index + 1].x[0]
        line = self.demands.task.part
        return max(start, solid_stretch(line, first)[0]), min(end, solid_stretch(line, last)[1])

    def z(self, depth: Mm) -> Mm:
        return self.profile.level(self.face) + inward(self.face) * depth

    def depths(self, stretches: list[Range]) -> list[Range]:
        """Stretches of z, as distances from the face."""
        level, sign = self.profile.level(self.face), inward(self.face)
        return [(a - level, b - level) if sign > 0 else (level - b, level - a) for a, b in stretches]

    def bond(self, diameter: Mm, depth: Mm) -> Bond:
        if (diameter, depth) not in self._bonds:
            pour = max((span.pour for span in self.spans), key=lambda shape: shape.height)
            self._bonds[diameter, depth] = bond_at(self.basis, diameter, self.z(depth), pour)
        return self._bonds[diameter, depth]


def member_at(demands: Demands, x: Mm) -> Beam:
    return demands.task.part.piece_at(x).member


def member_of(demands: Demands, span: Span) -> Beam:
    """The one that has the most of it."""
    pieces = demands.task.part.pieces
    return max(pieces, key=lambda piece: round(min(piece.x[1], span.x[1]) - max(piece.x[0], span.x[0]))).member


def chords_of(demands: Demands, face: Face, heeds_slab: bool = True) -> list[Chord]:
    runs: list[tuple[list[Span], str | None]] = []
    for span in demands.spans:
        bars = member_of(demands, span).bars
        fixed = bars.top if face == TOP else bars.bottom
        joins = runs and solid_stretch(demands.task.part, span)[0] <= runs[-1][0][-1].x[1]
        if joins and runs[-1][1] == fixed and all(_in_line(other, span, face) for other in runs[-1][0]):
            runs[-1][0].append(span)
        else:
            runs.append(([span], fixed))
    return [Chord(demands, face, tuple(spans), fixed, heeds_slab) for spans, fixed in runs]


def _in_line(first: Span, second: Span, face: Face) -> bool:
    a, b = first.profile, second.profile
    if a is b:
        return True
    if abs(a.level(face) - b.level(face)) > 0.5 or len(a.webs) != len(b.webs):
        return False
    wings = [flange.region.bounds if (flange := p.flange(face)) and flange.holds_bars else None for p in (a, b)]
    return wings[0] == wings[1] and bool(np.abs(np.subtract(a.web_ranges, b.web_ranges)).max() <= _SAME_WEB)


def free_depths(chord: Chord, obstacles: Obstacles, x: Range) -> Free:
    """The distances from the face at which no level bar of another member crosses."""
    if not len(obstacles):
        return ((0.0, chord.profile.height),)
    near = obstacles.touching(0, x) & obstacles.crossing & ~obstacles.movable[:, 1:].any(axis=1)
    middle, width = sum(chord.across) / 2, chord.across[1] - chord.across[0]
    crossing = obstacles[near & obstacles.touching(1, (middle - width / 6, middle + width / 6))]
    return without([(0.0, chord.profile.height)], chord.depths(crossing.stretches(2)))


def slab_bands(chord: Chord) -> list[Range]:
    """The depths at which the bars of slabs will cross. A slab level with the beam has its top bars above the cage."""
    task, basis = chord.demands.task, chord.basis
    cover = basis.cover if basis.cover > 30 else _SLAB_COVER
    layers, top, bands = max(task.layers.under_slab + 10, 20.0), chord.profile.level(TOP), []
    beside = {tidy_range(f.z): 0 for f in task.part.flanges if f.x[1] > chord.stretch[0] and f.x[0] < chord.stretch[1]}
    for low, high in beside if chord.heeds_slab else ():
        under = max(cover, basis.code.cover.against_ground()) if task.part.on_ground else cover
        bands += [(low + under, low + under + layers)] + [(high - cover - layers, high - cover)] * (top - high > 50)
    return chord.depths(bands)


def first_fit(free: Free, depth: Mm, thickness: Mm) -> Mm:
    """The least depth from this one on at which a layer passes; this one if there is none."""
    return next((max(low, depth) for low, high in free if high - max(low, depth) >= thickness - 1e-6), depth)


def seat_of(chord: Chord, obstacles: Obstacles, least: Mm, diameters: Sequence[Mm], stirrup: Mm) -> Mm:
    """From the face to the outer layer, which passes inside the bars of beams that came first, and clear of a slab's.

    `diameters` fall from the likely one: thinner bars are taken if they fit a gap much nearer the face.
    """
    crossed = free_depths(chord, obstacles, chord.stretch)
    # Slab bars also run along the beam from its ends, so top bars under a band take their stirrups down with them.
    clear = without(crossed, [(low + 1, high + stirrup * (chord.face == TOP)) for low, high in slab_bands(chord)])
    for free in (clear, crossed):
        seats = [(first_fit(free, least, diameter), diameter) for diameter in diameters]
        seats = [(seat, size) for seat, size in seats if any(a <= seat and seat + size <= b + 1e-6 for a, b in free)]
        if seats and (nearest := min(seats)[0]) <= least + _MOST_DEPTH_LOST * chord.profile.height:
            seat, diameter = next(option for option in seats if option[0] < nearest + 30)
            seat = _between_bends(chord, obstacles, free, seat, diameter)
            rounded = least + _SEAT_STEP * ceil((seat - least) / _SEAT_STEP - 0.11)
            return rounded if first_fit(free, rounded, diameter) == rounded else seat
    return least


def _between_bends(chord: Chord, obstacles: Obstacles, free: Free, seat: Mm, diameter: Mm) -> Mm:
    """At a corner the other beam's bars bend down across this one's way, and a little deeper there is more room."""
    near = obstacles[obstacles.touching(0, chord.stretch) & ~obstacles.movable[:, 1:].any(axis=1)]
    band = sorted((chord.z(seat), chord.z(seat + diameter + 60)))
    near = near[near.touching(2, (band[0], band[1]))]
    if not ((near.run(1) > 2) & (near.run(2) > 2) & (near.run(0) < near.run(1))).any():
        return seat
    deeper = {first_fit(free, seat + step, diameter) for step in range(0, 61, 10)}
    seats = sorted(option for option in deeper if option <= seat + 60)
    widths = _open_widths(chord, near, seats, diameter)
    return seats[int((widths >= 0.8 * widths.max()).argmax())]


def _open_widths(chord: Chord, near: Obstacles, seats: list[Mm], diameter: Mm) -> Floats:
    """At each seat, how far apart the outermost free lanes are, plus how much is free between them."""
    levels = np.array([chord.z(seat + diameter / 2) for seat in seats])
    low, high = shadows(near.ends[..., 1:], near.radius + diameter / 2 - 0.5, levels)
    margin = chord.basis.cover + 8 + diameter / 2
    y = np.arange(chord.across[0] + margin, chord.across[1] - margin + 1, 2.0)[:, None]
    free = ~((y[..., None] > low) & (y[..., None] < high)).any(axis=2)
    if chord.mirror is not None:
        free = free & np.flip(free, axis=0)
    apart = np.where(free, y, -1e6).max(axis=0, initial=-1e6) - np.where(free, y, 1e6).min(axis=0, initial=1e6)
    return np.asarray(np.maximum(apart, 0) + free.sum(axis=0))


@dataclass(frozen=True)
class Terminal:
    """One end of a chord."""

    outward: int
    face: Mm
    """Of the support, or the tip of a cantilever."""
    support: Support | None
    limit: Mm
    """The x that a straight bar may reach."""
    hook_limit: Mm
    runs_on: bool
    """The bars anchor straight in the next span."""
    leg_room: Range
    """From the face, how far a bent leg may reach: short of the other chord, and at the very most."""
    pressed: bool
    corner: bool = False
    """Of a frame: the force must go round it, so a bar cannot be anchored before its bend alone."""
    reserve: Mm = 0
    """Of the stock length, for a leg that is yet to be lengthened down the support."""
    spliced: bool = False
    """Long bars end before it, and lap with short ones that go into the support."""
    opens: bool = False
    """Of a frame corner that opens: the bars must cross the middle of the support."""

    def tip(self, bond: Bond) -> Mm:
        if not self.runs_on or self.support is None:
            return self.limit
        length = max(bond.lap.full, self.support.width + bond.straight.least)
        return self.face + self.outward * min(50 * ceil(length / 50), abs(self.limit - self.face))

    def pressed_length(self, tip: Mm) -> Mm:
        behind = max(self.outward * (tip - self.face), 0.0)
        return min(behind, self.support.width) if self.pressed and self.support else 0.0

    def leg(self, basis: Basis, bond: Bond, depth: Mm, mandrel: Mm) -> Mm | None:
        """The outer length beyond which a bent leg adds nothing, as far as there is room; None if none fits."""
        diameter, radius = bond.diameter, (mandrel + bond.diameter) / 2
        bend = radius + diameter / 2
        least = 10 * ceil(max(shortest_end_leg(diameter), bend + basis.code.anchorage.hook_tail(diameter)) / 10)
        usual, most = (room - depth + diameter / 2 for room in self.leg_room)
        behind = self.outward * (self.hook_limit - self.face)
        if self.runs_on or least > most or (self.support and behind < bend + 30 and mandrel > bond.hook_mandrel):
            return None
        lacking = bond.straight.full - max(behind - 40 - bend, 0)
        beyond = min(bond.straight.full * mandrel / bond.bend_mandrel, lacking)
        if self.corner and lacking < _BEYOND_CORNER * bond.straight.full:
            beyond = bond.straight.full
        useful = bend + beyond - radius * pi / 2
        return float(max(least, min(50 * ceil(useful / 50), 10 * (usual // 10))))

    def ways(self, bond: Bond, tip: Mm, mandrel: Mm = 0, leg: Mm = 0) -> tuple[Ramp, ...]:
        return ramps(bond, mandrel, leg - mandrel / 2 - bond.diameter, self.pressed_length(tip))


def terminal_of(
    chord: Chord, end: int, obstacles: Obstacles, seat: Mm, far_seat: Mm, concrete_end: Mm, into_column: bool
) -> Terminal:
    """`far_seat` is that of the other face's bars, and `concrete_end` is where the concrete around this chord ends."""
    demands, span, outward = chord.demands, chord.spans[-end], 2 * end - 1
    support, cover, height = span.supports[end], chord.basis.cover, span.profile.height
    beyond = span.index + outward
    outer = not 0 <= beyond < len(demands.spans)
    runs_on = not outer and _encloses(demands.spans[beyond], span, chord.face, seat)
    runs_on = (
        runs_on and outward * (solid_stretch(demands.task.part, span)[end] - demands.spans[beyond].x[1 - end]) >= 0
    )
    limit = sum(demands.spans[beyond].x) / 2 if runs_on else concrete_end - outward * cover
    room = (height - far_seat - 40, height - far_seat - 26 * (chord.face == BOTTOM))
    if ledge := span.profile.ledge(chord.face):
        room = (min(room[0], ledge.thickness - cover - 20), min(room[1], ledge.thickness - cover - 20))
    if into_column and chord.face == TOP and support and support.monolithic and support.kind == "column":
        below = chord.profile.level(TOP) - demands.task.part.supports[support.index].z[0] - cover
        room = (max(room[0], min(below, height + INTO_COLUMN)),) * 2 if below > height else room
    corner = at_corner(chord, end)
    reach = height + INTO_COLUMN if corner else min(room[0], seat + 400)
    setback = _inside_ties(chord, end, obstacles, limit, (seat + 30, reach))
    hook_limit = limit - outward * 5.0 * ceil(setback / 5 - 0.11)
    pressed = outer and chord.face == BOTTOM and support is not None and support.direct
    opens = (
        chord.face == BOTTOM and outer and any(c.outward == outward and c.pulls[BOTTOM] for c in corners_of(demands))
    )
    return Terminal(outward, span.x[end], support, limit, hook_limit, runs_on, room, pressed, corner, opens=opens)


def at_corner(chord: Chord, end: int) -> bool:
    """Whether its force must go round a closing frame corner there."""
    outer = chord.face == TOP and chord.spans[-end] is chord.demands.spans[-end]
    return outer and any(c.outward == 2 * end - 1 and c.pulls[TOP] for c in corners_of(chord.demands))


def _inside_ties(chord: Chord, end: int, obstacles: Obstacles, limit: Mm, depths: Range) -> Mm:
    """How far short of the limit a hook's leg must stand, inside the ties of a column or the far bars of a wall."""
    if not len(obstacles):
        return 0.0
    band, middle = sorted(map(chord.z, depths)), sum(chord.across) / 2
    across = obstacles.crossing & obstacles.touching(2, (band[0], band[1]))
    across &= obstacles.touching(0, (limit - 25, limit + 25)) & (obstacles.run(0) < 0.1 * obstacles.run(1))
    across &= obstacles.touching(1, (middle - 20, middle + 20))
    return max([0.0, *((2 * end - 1) * (limit - edges[1 - end]) for edges in obstacles[across].stretches(0))])


def _encloses(neighbour: Span, span: Span, face: Face, seat: Mm) -> bool:
    """Whether the bars of one face of `span` would lie within the neighbour's stirrups."""
    own, other = span.profile, neighbour.profile
    if len(own.webs) != 1 or len(other.webs) != 1 or (own.flange(face) and own is not other):
        return own is other
    inside = inward(face) * (own.level(face) - other.level(face))
    within = other.across[0] <= own.across[0] + 0.5 and own.across[1] <= other.across[1] + 0.5
    return within and -0.5 <= inside <= other.height - seat - 200
