"""The steel that each cell of each layer needs: bending, minimum reinforcement, cracks, punching and deflection."""

from collections.abc import Callable, Sequence
from math import pi

import numpy as np

from detailing.codes import ClauseValue, Junction
from detailing.members.slab.deflection import stiffened
from detailing.members.slab.grid import along
from detailing.members.slab.layout import SlabLayout
from detailing.members.slab.links import link_cover
from detailing.members.slab.minimum_reinforcement import MinimumSteel
from detailing.members.slab.provided_steel import SlabSteel
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.serviceability import Serviceability
from detailing.members.surface.unit_width import steel_for
from detailing.units import Floats, Mm

_RESERVE = 1.03
_CLOSE = 100.0
_BEFORE_LINKS = 1.5  # top steel is raised up to this many times before links are placed
MOST_FOR_PUNCHING = 0.02
_HOPELESS = 1.04  # what bars that are rounded up may gain past maximum reinforcement


def required_steel(least: MinimumSteel, service: Serviceability, sites: Sequence[PunchingSite]) -> Floats:
    slab, d = least.slab, least.d
    most = slab.maximum_steel(d)
    need = np.maximum(least.for_bending, least.brittle.value * least.main)
    need = np.maximum(need, np.maximum(least.across(np.full(d.shape, np.inf)).value, least.at_supports))
    _raise_for_cracks(need, least, service)
    need = stiffened(need, least, service, most)
    bending = np.minimum(need, most)
    need = bending.copy()
    for site in sites:
        for (face, axis), floor in _for_punching(site, bending, d, slab.basis.cover, at_first=True)[0].items():
            window = along(need[face, axis], axis)[site.strips[axis]]
            np.maximum(window, floor, out=window)
    return np.asarray(need * slab.checked)


def _raise_for_cracks(need: Floats, least: MinimumSteel, service: Serviceability) -> None:
    """As if the bars lay close; the placed ones are checked, and raised again if need be."""
    slab = least.slab
    wanted = [basis.options.service for basis in slab.task.bases.values()]
    cells = least.for_bending > 0.5 * need
    for _ in range(4):
        a_s, d = need[cells], least.d[cells]
        ratio = np.zeros(len(a_s))
        if any(options.check_cracks for options in wanted):
            diameter = np.sqrt(4 / pi * a_s * _CLOSE).clip(8, 20)
            ratio = service.cracks(cells, a_s, d, diameter, np.full(len(d), _CLOSE)).utilisation ** 0.7
        if any(options.check_stresses for options in wanted):
            ratio = np.maximum(ratio, service.stresses(cells, a_s, d)[0].utilisation)
        need[cells] = a_s * np.where(ratio > 1, ratio * 1.01, 1)
        cells[cells] = ratio > 1
        if not cells.any():
            return


def _for_punching(
    site: PunchingSite, a_s: Floats, d: Floats, cover: Mm, at_first: bool = False
) -> tuple[dict[tuple[int, int], float], bool, bool]:
    """By face and axis, the strips' steel that just lets the site hold; whether it holds now; and whether it can.

    `at_first` it is with a reserve, and enough to do without links if a little more steel can.
    """
    basis, rules, reserve = site.slab.basis, site.slab.basis.code.punching, _RESERVE if at_first else 1.0
    patterns = site.junctions(a_s, d, cover)
    first = max(patterns, key=lambda junction: junction.V)

    def holds(rule: Callable[[Junction], ClauseValue], x: float, y: float, margin: float = reserve) -> bool:
        steel = site.steel(a_s, 0, x), site.steel(a_s, 1, y)
        return all(rule(junction).value >= margin * junction.V for junction in site.with_steel(patterns, steel))

    def least(rule: Callable[[Junction], ClauseValue], high: float) -> tuple[float, float] | None:
        both = _least(lambda floor: holds(rule, floor, floor), high)
        if not both or first.position not in ("edge", "corner"):
            return None if both is None else (both, both)
        # The narrow strip square to an edge needs far more than the one along it.
        x = _least(lambda floor: holds(rule, floor, both), both) or 0.0
        return x, _least(lambda floor: holds(rule, x, floor), both) or 0.0

    most, links = MOST_FOR_PUNCHING * min(first.depths), site.allows_links(first)
    limit = site.max_resistance if links else rules.resistance
    plain = min(max(_BEFORE_LINKS * max(first.a_s), 0.005 * first.d), most)
    found = (least(rules.resistance, plain) if links and at_first else None) or least(limit, most)
    sound = found == (0, 0)
    found = found or ((most, most) if holds(limit, most, most, 1 / _HOPELESS) else None)
    floors = {(site.face, axis): found[axis] if found else 0.0 for axis in (0, 1)}
    for side, moment in ((site, rules.min_moment(first)), (site.opposite, site.opposite_moment(first))):
        for axis in (0, 1) if moment else ():
            area = float(steel_for(reserve * moment, side.steel(d, axis) or first.d, basis))
            if side.steel(a_s, axis) < area:
                floors[side.face, axis], sound = max(floors.get((side.face, axis), 0), area), False
    return floors, sound, found is not None


def punching_shortfall(
    sites: Sequence[PunchingSite], placed: SlabSteel, layer: SlabLayout
) -> tuple[Floats, list[PunchingSite], list[PunchingSite]]:
    """How many times its placed steel each support needs in its strips; those that fail; those past saving."""
    factors, a_s = np.zeros(placed.d.shape), placed.unspread
    failing, lost = list[PunchingSite](), list[PunchingSite]()
    for site in sites:
        floors, sound, within_reach = _for_punching(site, a_s, placed.d, link_cover(layer, site))
        failing += [site] * (not sound)
        lost += [site] * (not within_reach)
        for (face, axis), floor in floors.items():
            side = site if face == site.face else site.opposite
            if floor:
                window = along(factors[face, axis], axis)[site.strips[axis]]
                np.maximum(window, side.steel(a_s, axis, floor) / max(side.steel(a_s, axis), 1e-6), out=window)
    return factors, failing, lost


def _least(holds: Callable[[float], bool], high: float) -> float | None:
    low = 0.0
    if holds(low):
        return low
    if not holds(high):
        return None
    for _ in range(6):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
