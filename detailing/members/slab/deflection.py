"""A slab's deflection against its limits, and the steel that is added to keep within them."""

import numpy as np

from detailing.checks.builder import resisted
from detailing.codes import ClauseValue, DeflectionLimit
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.minimum_reinforcement import MinimumSteel
from detailing.members.slab.places import Found, where, worst_by_panel
from detailing.members.slab.serviceability import Serviceability
from detailing.phrases import Phrase
from detailing.reinforcement.rounding import rounded_up
from detailing.units import Bools, Floats

_RESERVE = 1.02
# Times the steel for strength, and the share of that in the compressed face, where it resists creep and shrinkage.
_STIFFENING = (*((1.13**step, 0.0) for step in range(1, 10)), (3.0, 0.3), (3.0, 0.6), (3.0, 1.0), (5.0, 1.0))
_HOPELESS = 1.1
_NOMINAL = 0.2  # mm²/mm, that the base mesh will give anyway


def stiffened(need: Floats, least: MinimumSteel, service: Serviceability, most: Floats) -> Floats:
    """More steel where the bays that sag too far are cracked, unless no sensible amount would do."""
    slab = least.slab

    def ratios(a_s: Floats) -> Floats:
        return deflection_ratios(service, np.maximum(a_s, _NOMINAL * slab.inside), least.d)

    def raised(factor: float, opposite: float) -> Floats:
        strength = least.for_bending * service.cracked
        a_s = np.minimum(factor * strength, 0.85 * most)
        return np.maximum(need, np.maximum(a_s, opposite * a_s[::-1]))

    failing = ratios(need) > 1
    if not failing.any():
        return need
    failing &= within_reach(service, ratios(raised(*_STIFFENING[-1])))
    result = need
    for step in _STIFFENING:
        if not failing.any():
            break
        result = np.where(_bays(service, failing), raised(*step), result)
        failing &= ratios(result) > 1
    return result


def deflection_shortfall(service: Serviceability, ratios: Floats) -> Floats:
    """How many times its placed main steel a bay needs that just sags too far; 0 elsewhere."""
    if not (ratios > 1).any():
        return np.zeros(service.cracked.shape)
    near = (ratios > 1) & within_reach(service, ratios)
    cells = _bays(service, near)
    # A cracked slab's deflection falls with about the cube root of its steel.
    return np.asarray(cells * service.cracked * (_RESERVE * ratios[near].max(initial=0)) ** 3)


def deflection_ratios(service: Serviceability, a_s: Floats, d: Floats) -> Floats:
    """At each point of `DesignGrid.spans`; 0 where deflection is not checked."""
    task = service.slab.task
    wanted = np.array([task.bases[panel.member.id].options.service.check_deflection for panel in task.part.panels])
    sags = service.sags(a_s, d) if wanted.any() else []
    return np.max([sag.ratio for sag in sags], axis=0) * wanted[service.panels] if sags else np.zeros(0)


def within_reach(service: Serviceability, ratios: Floats) -> Bools:
    """The points of those panels in which no bay is past help. The others must be made thicker anyway."""
    return ~np.isin(service.panels, service.panels[ratios > _HOPELESS])


def _bays(service: Serviceability, chosen: Bools) -> Bools:
    grid = service.slab.grid
    (i0, j0), (i1, j1) = (grid.cells(corner[chosen]) for corner in service.bays)
    marks = np.zeros((grid.shape[0] + 1, grid.shape[1] + 1))
    for i, j, sign in ((i0, j0, 1), (i1 + 1, j0, -1), (i0, j1 + 1, -1), (i1 + 1, j1 + 1, 1)):
        np.add.at(marks, (i, j), sign)
    return np.asarray(marks.cumsum(axis=0).cumsum(axis=1)[:-1, :-1] > 0)


def deflection_checks(slab: DesignGrid, a_s: Floats, d: Floats, service: Serviceability) -> Found:
    for sag in service.sags(a_s, d):
        for panel, worst in worst_by_panel(service.panels, sag.ratio):
            member = slab.task.part.panels[panel].member.id
            if not slab.task.bases[member].options.service.check_deflection:
                continue
            w, limit, node = (
                float(sag.deflection[worst]),
                float(np.take(sag.rule.limit.value, worst)),
                slab.spans.nodes[worst],
            )
            at = slab.task.forces.nodes[node]
            h = rounded_up(float(slab.h[slab.grid.cells(at)]) * max(w / limit, 1) ** 0.4 + 1, 10)
            name, advice = _sag_name(sag.rule), Phrase("Make the slab about {h:.0f} mm thick.", h=h)
            camber = rounded_up(w - limit + slab.task.bases[member].options.service.precamber_mm, 5)
            if camber <= np.take(sag.rule.max_precamber, worst) and not sag.rule.after_finishes:
                advice = Phrase(
                    "Make the slab about {h:.0f} mm thick, or precamber it by {camber:.0f} mm.", h=h, camber=camber
                )
            inputs = {
                "l": float(slab.spans.length[worst]),
                "w_el": float(sag.elastic[worst]),
                "w/w_el": float(sag.factor[worst]),
            }
            rule = ClauseValue(limit, sag.rule.limit.clause, f"l / {inputs['l'] / limit:.4g}", inputs)
            yield panel, resisted(name, w, rule, "mm", where(slab, at), advice)


def _sag_name(rule: DeflectionLimit) -> Phrase:
    if not rule.after_finishes:
        return Phrase("Deflection")
    if rule.combination == "frequent":
        return Phrase("Deflection after finishes")
    return Phrase("Deflection after brittle finishes")
