"""Cutting a bar that is longer than the stock into lapped pieces."""

from collections.abc import Callable
from math import ceil

import numpy as np

from detailing.members.task import Basis
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.system import Range
from detailing.units import Floats, Mm

_STAGGER = 1.3  # lap lengths between the middles of neighbouring laps. EN 1992-1-1 8.7.2(3)


def piece_count(length: Mm, stock: Mm, lap: Mm) -> int:
    """The fewest. A stock length that laps would use up leaves the bar whole, to fail the check of its length."""
    return ceil((length - lap) / (stock - lap) - 1e-9) if lap < stock < length else 1


def equal_pieces(stretch: Range, stock: Mm, lap: Mm, step: Mm, odd: bool = False) -> list[Range]:
    """Of one mark, overlapping by at least `lap`. An `odd` number keeps the laps away from the middle."""
    start, end = stretch
    count = piece_count(end - start, rounded_down(stock, step), lap)
    if count == 1 or end - start <= stock:
        return [stretch]
    count += odd and count % 2 == 0
    piece = rounded_up((end - start + (count - 1) * lap) / count, step)
    return [(at, at + piece) for at in np.linspace(start, end - piece, count).round(1).tolist()]


def assembly_pieces(basis: Basis, diameter: Mm, stretch: Range) -> list[Range]:
    """Of a straight bar at any height that carries no calculated force: lapped as in poor bond."""
    office, lap = basis.options.bars, bond_of(basis, diameter, False).lap.full
    return equal_pieces(stretch, office.stock_length_mm, lap, office.length_step_mm)


def stock_pieces(stretch: Range, stock: Mm, lap: Mm, step: Mm, staggered: bool = False) -> list[Range]:
    """Whole stock bars and a rest. Staggered, the same bars lie the other way round if that parts their laps."""
    start, length = stretch[0], stretch[1] - stretch[0]
    if length <= stock or stock < (1 + _STAGGER) * lap + step:
        return equal_pieces(stretch, stock, lap, step)

    def laid(lead: Mm, order: int = 1) -> Floats:
        whole = piece_count(length - lead + lap, stock, lap) - 1
        rest = length - lead - whole * (stock - lap) + lap
        bars = [lead, *[stock] * whole, min(rounded_up(max(rest, (1 + _STAGGER) * lap), step), stock)][::order]
        overlap = (sum(bars) - length) / (len(bars) - 1)
        starts = start + np.round(np.cumsum([0, *bars[:-1]]) - overlap * np.arange(len(bars)), 1)
        return np.column_stack([starts, starts + bars])

    def apart(other: Floats) -> Mm:
        mine, theirs = ((bars[:-1, 1] + bars[1:, 0]) / 2 for bars in (plain, other))
        return min(float(np.abs(mine[:, None] - theirs).min()), _STAGGER * lap)

    # A short piece lapped to a stock bar is mostly lap.
    lead = rounded_down(stock * 2 / 3, step) if length < 1.2 * stock else stock
    plain = laid(lead)
    others = (laid(lead, -1), *(laid(rounded_down(stock / share, step)) for share in (2, 3, 1.5)))
    return [(a, b) for a, b in (max(others, key=apart) if staggered else plain).tolist()]


def sited_pieces(
    stretch: Range, stock: Mm, lap: Mm, step: Mm, legs: Range, site: Callable[[Mm, Mm], tuple[Mm, Mm]]
) -> list[Range]:
    """Lapped where the member chooses. `legs` is what the bends at each end add.

    From a piece's start and its furthest end, `site` gives the middle and the length of the next lap.
    """
    pieces, (start, tip), leg = [], stretch, legs[0]
    while tip - start + leg + legs[1] > stock and stock - leg > 1.5 * lap:
        reach = start + step * ((stock - leg) // step)
        middle, length = site(start, reach)
        end = min(start + step * ceil((middle + length / 2 - start) / step), reach)
        pieces.append((start, end))
        start, leg = end - rounded_up(end - min(middle + length / 2, end) + length, step), 0.0
    if pieces:
        start = tip - min(step * ceil((tip - start) / step), max(stock - legs[1], tip - start))
    return [*pieces, (start, tip)]
