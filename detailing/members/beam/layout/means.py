"""What a layout may use to anchor its bars, and which of that its ends are bound to need."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from detailing.bars.sets import bar_area
from detailing.members.beam.corners import knee_force
from detailing.members.beam.demands.profile import BOTTOM, TOP, Face
from detailing.members.beam.demands.stress_field import COT_CAPS
from detailing.members.beam.layout.chords import Chord, terminal_of
from detailing.members.beam.layout.options import main_diameters
from detailing.members.beam.layout.site import Site
from detailing.reinforcement.development import grown
from detailing.units import Bools, Mm, Mm2, Newton

_LANE = 55.0  # of the web's width, for each bar that turns down between the bars of a column
_WORTH_ITS_STEEL = 0.75  # a bar of which less is anchored is too thick for the joint
_SECOND_LAYER, _TWO_LAYERS = 1.4, 1.8  # what two layers anchor over one: with wide bends, and with hooks
_SHALLOW = 0.6  # of the largest ductile force: beyond it the section cannot spare the depth of a second layer


@dataclass(frozen=True)
class Means:
    cap: float = COT_CAPS[0]
    wide_bends: bool = False
    """Even in a joint that another beam's bars must pass."""
    hooks_below: bool = False
    """Those wide bends are for the top bars alone."""
    long_legs: bool = False
    """Top bars reach down into a column, past the joint at which its concrete would have stopped."""
    loops: tuple[tuple[int, int], ...] = ()
    """Face and end."""
    short_legs: bool = False
    """Those of the bottom bars stop under all layers of the top bars."""
    corner_laps: bool = False
    """At a frame corner all top bars end over the support, with stock length to spare for a lap down it."""
    l_bars: tuple[bool, bool] = (False, False)
    """At each end of the line: long top bars lap with short ones there, which can be cast into the support."""


def first_means(site: Site) -> Means:
    """Hooks, unless they cannot anchor the top bars' force in a column."""
    demands, heavy, long = site.demands, [False, False], False
    for end in (0, 1):
        chord, support = site.chords[TOP][-end], demands.spans[-end].supports[end]
        if chord.fixed or not (support and support.holds_top and support.kind == "column"):
            continue
        d, knee = site.depths[TOP, -end], bool(knee_force(demands.task, end))
        force = site.truss.chord_moments[TOP, -end] / (0.9 * d)
        layers = (
            1 if force > _SHALLOW * demands.zones[-end][TOP].force_at(demands.depth_limit(TOP) * d) else _TWO_LAYERS
        )
        heavy[end] = knee or force > layers * _in_one_layer(site, chord, end, Means())
        if heavy[end]:
            long |= knee or force > _SECOND_LAYER * _in_one_layer(site, chord, end, Means(wide_bends=True))
    # A line that is lapped anyway loses no lane by L-bars.
    lapped = bool(long and np.ptp(demands.task.part.reach) > demands.basis.options.bars.stock_length_mm)
    l_bars = lapped and bool(heavy[0]), lapped and bool(heavy[1])
    return Means(wide_bends=any(heavy), hooks_below=any(heavy), long_legs=bool(long), l_bars=l_bars)


def _in_one_layer(site: Site, chord: Chord, end: int, means: Means) -> Newton:
    """With the best size of bar."""
    basis, (seat, far_seat) = chord.basis, (site.seat(chord.spans[-end], face) for face in (TOP, BOTTOM))
    terminal = terminal_of(chord, end, site.obstacles, seat, far_seat, chord.stretch[end], means.long_legs)
    behind, best = np.array(terminal.outward * (terminal.hook_limit - terminal.face)), 0.0
    for diameter in main_diameters(basis, seat):
        bond = chord.bond(diameter, seat + diameter / 2)
        mandrel = bond.bend_mandrel if means.wide_bends else bond.hook_mandrel
        leg = terminal.leg(basis, bond, seat + diameter / 2, mandrel)
        share = float(grown(terminal.ways(bond, terminal.hook_limit, mandrel, leg), behind)) if leg else 0.0
        if best and share < _WORTH_ITS_STEEL:
            break
        best = max(best, share * bar_area(diameter))
    return _layer(site, chord, best)


def further_means(first: Means, at_ends: Bools, unanchored: Bools) -> Iterator[Means]:
    """For ends that lack force, given by face and end, the least trouble first."""
    top, wide = bool(at_ends[TOP].any()), replace(first, wide_bends=True)
    wide = replace(wide, hooks_below=first.hooks_below and not at_ends[BOTTOM].any())
    widest = replace(wide, long_legs=top or first.long_legs)
    yield from (means for means in dict.fromkeys((wide, widest)) if means != first)
    if at_ends[BOTTOM].any():
        yield from (replace(widest, cap=cap) for cap in COT_CAPS[1:])
    if at_ends[BOTTOM].any() or unanchored.any():
        yield replace(widest, cap=COT_CAPS[1], loops=tuple((face, end) for face, end in np.argwhere(at_ends).tolist()))


def could_carry(site: Site, face: Face, end: int, diameter: Mm) -> bool:
    """Whether two layers of these bars could anchor the force that an end of the line needs."""
    chord, truss = site.chords[face][-end], site.truss
    return bool(
        truss.chord_moments[face, -end] / truss.z[-end] < _SECOND_LAYER * _layer(site, chord, bar_area(diameter))
    )


def _layer(site: Site, chord: Chord, anchored: Mm2) -> Newton:
    lanes = max((chord.across[1] - chord.across[0] - 2 * (chord.basis.cover + site.stirrup)) // _LANE, 2)
    return lanes * anchored * chord.basis.steel.f_yd
