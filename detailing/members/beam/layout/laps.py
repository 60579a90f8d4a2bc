"""Where a beam's bars are lapped: where they carry the least."""

from itertools import chain

import numpy as np

from detailing.members.beam.demands.profile import BOTTOM
from detailing.members.beam.layout.chords import Chord
from detailing.members.beam.layout.options import coarse_step
from detailing.reinforcement.anchorage import Lengths
from detailing.reinforcement.laps import sited_pieces
from detailing.reinforcement.rounding import rounded_up
from detailing.structure.system import Range
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

_LEAST_SHARE = threshold("beam_shortest_lap_share")
_LOW_USE = 0.5  # of the bars' strength: a lap is at its shortest
_SOON, _LATE = 0.3, 0.55  # of a span, to the middle of an L-bar's lap
_SHORTER = (0.85, 0.7, 0.6, 0.5, 0.4)  # of the stock length


def _lap_sites(chord: Chord, use: Floats) -> list[Mm]:
    """Over the inner supports for bottom bars, and in the spans for top bars."""
    demands = chord.demands
    if chord.face == BOTTOM:
        return [(a.x[1] + b.x[0]) / 2 for a, b in zip(chord.spans, chord.spans[1:], strict=False)]
    sites = []
    for span in (span for span in chord.spans if not span.cantilever):
        rows = demands.rows[span.index]
        x, own = demands.x[rows], use[rows.start - chord.rows.start : rows.stop - chord.rows.start]
        slack = x[own <= own.min() + 0.3]
        sites.append(float(np.clip(sum(span.x) / 2, slack[0], slack[-1])))
    return sites


def _beside_supports(chord: Chord, at: Mm) -> bool:
    """A bottom bar that is lapped there is too short to be span steel that runs into the support."""
    return chord.face == BOTTOM and any(
        0 < inward * (at - face) < (span.x[1] - span.x[0]) / 4
        for span in chord.spans
        for face, inward, support in zip(span.x, (1, -1), span.supports, strict=True)
        if support and not span.cantilever
    )


def cut_to_stock(
    chord: Chord,
    tips: Range,
    legs: Range,
    lap: Lengths,
    use: Floats,
    l_bars: tuple[Mm | None, Mm | None] = (None, None),
) -> list[Range]:
    """`legs` is what the bends at each end add, and `use` the share of their strength that the bars need.

    An end with an L-bar laps soon after the x in `l_bars`. Two of them are both outer pieces, so the count is odd.
    """
    office, x, sites = chord.basis.options.bars, chord.demands.x[chord.rows], _lap_sites(chord, use)
    stock, step = office.stock_length_mm, office.length_step_mm
    least = max(lap.least, _LEAST_SHARE * lap.full)

    def lap_at(middle: Mm) -> Mm:
        outside = np.maximum(np.abs(x - middle) - least / 2 - 200, 0)
        return rounded_up(min(max(least, float((1.03 * use * lap.full - outside).max())), lap.full) + 1, step)

    def site(start: Mm, reach: Mm) -> tuple[Mm, Mm]:
        usual = [
            s
            for s in sites
            if start + max(0.25 * stock, lap.full) < s < tips[1] - lap.full and s + lap_at(s) / 2 <= reach
        ]
        if usual:
            middle = usual[-1]
        else:
            last = min(reach - lap.full / 2 - 15, tips[1] - lap.full)
            options = np.linspace(last, min(start + max(0.4 * stock, lap.full), last), 12)
            middle = min(
                options.tolist(), key=lambda at: (_beside_supports(chord, at), round(float(np.interp(at, x, use)), 1))
            )
        return middle, lap_at(middle)

    def l_bar(end: int, clear: Mm, reach: float) -> tuple[Range, Mm]:
        """With the tip of the bar that it laps with. It goes on by up to `reach` of the span for a lower force."""
        inward, span = 1 - 2 * end, chord.spans[-end]
        nearest = inward * (clear - span.x[end]) + lap.full / 2 + coarse_step(office) + step
        options = span.x[end] + inward * np.arange(nearest, max(reach * span.length, nearest + 1), 100.0)
        grades = np.maximum(np.interp(options, x, use), _LOW_USE).round(1)
        middle = float(options[-1] if reach > _SOON else options[grades.argmin()])
        length = lap_at(middle)
        tip = tips[end] + inward * rounded_up(inward * (middle - tips[end]) + length / 2, step)
        return (min(tip, tips[end]), max(tip, tips[end])), tip - inward * length

    def with_l_bars(reach: float, longest: Mm) -> list[Range]:
        first, last = (None if clear is None else l_bar(end, clear, reach) for end, clear in enumerate(l_bars))
        between = first[1] if first else tips[0], last[1] if last else tips[1]
        pieces = sited_pieces(between, longest, lap.full, step, (legs[0] * (not first), legs[1] * (not last)), site)
        return [*([first[0]] if first else []), *pieces, *([last[0]] if last else [])]

    if None in l_bars:
        return with_l_bars(_SOON, stock)
    ways = chain([(_SOON, stock), (_LATE, stock)], ((_SOON, stock * share) for share in _SHORTER))
    return next((pieces for way in ways if len(pieces := with_l_bars(*way)) % 2), with_l_bars(_SOON, stock))
