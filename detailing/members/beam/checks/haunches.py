"""What the placed bars of a span's haunches give, and whether its stirrups reach into them."""

from collections.abc import Iterator, Sequence

import numpy as np

from detailing.bars.sets import BarSet
from detailing.codes import ClauseValue
from detailing.members.beam.checks.longitudinal_bars import LongitudinalBars
from detailing.members.beam.checks.rating import Places, Rating
from detailing.members.beam.demands.haunches import Haunches
from detailing.members.beam.demands.profile import FACES, inward, opposite
from detailing.phrases import Phrase
from detailing.units import Bools, Floats, Ints


def beyond_core(rebars: LongitudinalBars) -> Bools:
    """(spans, bars): those that lie in a haunch."""
    found = np.zeros((len(rebars.demands.spans), len(rebars.all)), bool)
    for haunch in rebars.demands.haunches.all if rebars.demands.haunches else ():
        beyond = inward(haunch.face) * (haunch.span.profile.level(haunch.face) - rebars.z) > -rebars.diameter / 2
        found[haunch.span.index] |= beyond & (rebars.start < haunch.x[-1]) & (rebars.end > haunch.x[0])
    return found


def counted(rebars: LongitudinalBars, haunches: Haunches, row: Ints, anchored: Floats) -> tuple[Floats, Floats]:
    """(stations, bars): the anchored shares less the haunches' idle bars, and what the stirrups let those have."""
    demands, beyond = rebars.demands, beyond_core(rebars)[rebars.demands.span_of[row]]
    anchored = anchored * (~beyond | ((haunches.stretched[:, row].T @ rebars.on) > 0))
    ultimate = anchored.copy()
    for on, most in zip(rebars.on, haunches.brought_down(demands.shear, demands.basis)[:, row], strict=True):
        force = (anchored * beyond * on) @ rebars.area * demands.basis.steel.f_yd
        ultimate *= np.where(beyond & on, np.minimum(most / np.maximum(force, 1.0), 1.0)[:, None], 1.0)
    return anchored, ultimate


def haunch_ratings(rebars: LongitudinalBars, sets: Sequence[BarSet]) -> Iterator[Rating]:
    """Each outer stirrup passes the core's bars by the depth that is counted there."""
    demands = rebars.demands
    if not (haunches := demands.haunches):
        return
    hoops = [(x, *bars.bounds()[:, 2]) for bars in sets if bars.role == "stirrup" for x in _places(bars)]
    x, *edges = np.reshape(hoops, (-1, 3)).T
    for face in FACES:
        depth = np.maximum(haunches.gain[opposite(face)], haunches.stretched[face])
        needed = np.interp(x, demands.x, depth)
        rows = np.minimum(np.searchsorted(demands.x, x), len(demands.x) - 1)
        needed = np.minimum(needed, np.minimum(depth[rows], depth[(rows - 1).clip(0)]))
        spans = demands.span_of[rows]
        within = np.array([span.x for span in demands.spans])[spans].T
        core = rebars.on[face] & ~beyond_core(rebars)[spans] & rebars.present(x)
        reach = np.where(core, inward(face) * (rebars.z - edges[face][:, None]), np.inf).min(axis=1, initial=np.inf)
        if (own := (needed > 0) & (within[0] < x) & (x < within[1]) & np.isfinite(reach)).any():
            rule, advice = ClauseValue(needed[own], Phrase("equilibrium")), Phrase("Let the stirrups follow the face.")
            yield Places(spans, x)[own].at_least(Phrase("Stirrups in a haunch"), rule, reach[own], "mm", advice)


def _places(bars: BarSet) -> list[float]:
    return list((bars.points[0, 0] + bars.offsets[:, 0]).tolist())
