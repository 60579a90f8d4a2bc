"""What the bars at a lift's head gain by lapping with others: with dowels, or with the legs of a beam's top bars."""

from collections.abc import Sequence

import numpy as np

from detailing.bars.sets import bar_area
from detailing.members.column.laps import Lap
from detailing.members.task import Basis, Knee
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.development import developed, lap_length, lap_share
from detailing.reinforcement.rounding import rounded_up
from detailing.sections import Shape
from detailing.units import Floats, Mm

_WORTH_THE_LEVER = 0.15  # of a bar's force, since a dowel lies nearer the core


def knee_lap(floor: Mm, diameter: Mm, basis: Basis) -> Lap:
    """As far down as the legs of a beam's bars may be needed, for the ties that confine them."""
    return Lap(floor - rounded_up(basis.cover + bond_of(basis, diameter).lap.full), floor, diameter)


def with_knees(shares: Floats, xy: Floats, sizes: Floats, knees: Sequence[Knee], shape: Shape, basis: Basis) -> Floats:
    """The bars in the outer third share each knee's force. Anchorage and laps use the same bond, so they do not add."""
    low, high = np.reshape(shape.polygon.bounds, (2, 2))
    for knee in knees:
        outer = (xy - (low + high) / 2) / (high - low) @ knee.outward > 1 / 6
        strength = bar_area(1.0) * (sizes[outer] ** 2).sum() * basis.steel.f_yd
        shares = np.maximum(shares, outer * min(knee.force / max(strength, 1.0), 1.0))
    return shares


def with_dowels(shares: Floats, bars: Floats, dowels: Floats, soffit: Mm, basis: Basis) -> tuple[Floats, Floats]:
    """The share of each bar's force that passes the soffit, and where. Rows are x, y, both tips and the diameter."""
    shares, xy = shares.copy(), bars[:, :2].copy()
    apart = np.linalg.norm(bars[:, None, :2] - dowels[:, :2], axis=2)
    for _ in range(min(apart.shape)):
        k, partner = np.unravel_index(apart.round(1).argmin(), apart.shape)
        (*_, top, size), (*place, bottom, tip, other) = bars[k].tolist(), dowels[partner].tolist()
        length = lap_length(basis.code, np.array(top - bottom), apart[k, partner], size, other)
        passed = min(
            float(lap_share(length, np.array(bond_of(basis, size).lap))),
            float(lap_share(length, np.array(bond_of(basis, other).lap))) * (other / size) ** 2,
            developed(basis, other, tip - top) * (other / size) ** 2,
        )
        if bottom < soffit and passed > shares[k] + _WORTH_THE_LEVER:
            shares[k], xy[k] = passed, place
        apart[k], apart[:, partner] = np.inf, np.inf
    return shares, xy
