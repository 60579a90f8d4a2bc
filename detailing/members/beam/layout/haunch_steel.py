"""The steel for the level stretches of haunches, which is settled before the core's."""

from functools import lru_cache
from math import ceil

import numpy as np

from detailing.bars.sets import bar_area
from detailing.members.beam.demands.envelope import Demands
from detailing.members.beam.demands.minimum_reinforcement import MinimumReinforcement
from detailing.members.beam.demands.profile import BOTTOM
from detailing.members.beam.layout.options import main_diameters
from detailing.reinforcement.anchorage import bond_of
from detailing.units import Floats, Mm

_SURPLUS, _LEAST_SHARE = 1.2, 0.75  # of the moment that the core lacks, and of the whole
CLEAR = 50.0


@lru_cache(maxsize=64)
def level_steel(demands: Demands, number: int) -> tuple[int, Mm]:
    """The count and diameter for a level stretch. The core keeps the moment that it has where these begin to count."""
    haunches, basis = demands.haunches, demands.basis
    assert haunches
    haunch, _, depth, _, rows = haunches.levels[number]
    moments, d = demands.moments[haunch.face, rows], 0.9 * (haunch.span.profile.height + depth)
    if not (moments > 0).any():
        return 2, float(basis.options.beams.assembly_diameter_mm)
    force = max(_SURPLUS * (moments.max() - moments[[0, -1]].max()), _LEAST_SHARE * moments.max()) / (0.9 * d)
    least = MinimumReinforcement(demands, haunch.face).against_rupture(np.full(len(rows), d)).value + 0 * demands.x
    area = max(force / basis.steel.f_yd, least[rows].max())
    sizes, room = main_diameters(basis, basis.cover + 10), haunch.span.profile.web_width - 2 * basis.cover - 30
    offers = [(max(ceil(area / bar_area(d)), 2), max(int((room + CLEAR) // (d + CLEAR)), 2), float(d)) for d in sizes]
    return next(((count, d) for count, most, d in offers if count <= most), offers[-1][1:])


@lru_cache(maxsize=64)
def haunch_forces(demands: Demands) -> Floats:
    """(2, stations): what the bars of the level stretches will take off the core's."""
    haunches, basis = demands.haunches, demands.basis
    assert haunches
    forces = haunches.brought_down(demands.shear, basis)
    for number, (haunch, x, *_, rows) in enumerate(haunches.levels):
        count, size = level_steel(demands, number)
        away = np.minimum(demands.x - x[0], x[1] - demands.x)[rows] - 2 * basis.cover
        share = np.minimum(away / bond_of(basis, size, haunch.face == BOTTOM).lap.full, 1)
        own = haunch.face, rows
        forces[own] = np.minimum(forces[own], share * count * bar_area(size) * basis.steel.f_yd)
    return forces
