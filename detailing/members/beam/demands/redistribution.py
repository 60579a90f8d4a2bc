"""Moments that a line sheds from its supports into its spans."""

from math import ceil

import numpy as np

from detailing.analysis.envelopes import Effects
from detailing.members.beam.demands.compression_zone import CompressionZone
from detailing.members.beam.demands.spans import NO_MOMENT, BeamTask, Span, tidy
from detailing.structure.system import Range
from detailing.thresholds import threshold
from detailing.units import Floats, Ints

_UNCRACKED = threshold("hinged_joint_moment")
_TWO_LAYERS = 40.0  # from the cover to their centroid
_WHOLE_BARS = 0.93  # bars come a little stronger than they need be


def redistributed(
    task: BeamTask, spans: tuple[Span, ...], x: Floats, delta: float, at_ends: tuple[float, float] = (0.0, 0.0)
) -> tuple[Effects, Effects]:
    """Moments and shears. Each load case sheds its own share, so every pattern stays in equilibrium.

    `at_ends` are the shares to be shed at the faces of the two outer columns.
    """
    forces = task.forces
    held = [(span, end) for span in spans if None not in span.supports for end in (0, 1)]
    shares = {(span, end): share for span, end in held if (share := _shed_share(task, spans, span, end, x, delta))}
    for end in np.flatnonzero(at_ends).tolist():
        span, least = spans[-end], forces.moment.envelope()[0]
        at_face, at_axis = np.interp(span.x[end], x, least), least[_between(x, span.axes)[-end]]
        shares[span, end] = at_ends[end] * float(at_face / min(at_axis, at_face))
    if not shares:
        return forces.moment, forces.shear
    moment, shear = forces.moment.values.copy(), forces.shear.values.copy()
    for (span, end), share in shares.items():
        rows = _between(x, span.axes)
        slope = -share * forces.moment.values[:, rows[-end], None] / (span.axes[end] - span.axes[1 - end])
        moment[:, rows] += slope * (x[rows] - span.axes[1 - end])
        shear[:, rows] += slope
    return Effects(forces.moment.cases, moment), Effects(forces.shear.cases, shear)


def end_share(task: BeamTask, span: Span, end: int, moment: float, shear: float, zone: CompressionZone) -> float:
    """Of the hogging moment at the face of an outer column, what the section would need compression steel for.

    Such steel finds no anchorage there. A hinge is allowed in a braced frame, but not in its knees, and only as far as
    the code asks no shallower compression zone for it and the web keeps its strength.
    """
    basis, rules, support, height = task.basis, task.basis.code.bending, span.supports[end], span.profile.height
    if None in span.supports or not (support and support.kind == "column" and support.holds_top):
        return 0.0
    if task.part.supports[support.index].z[1] <= span.profile.shape.top + height:
        return 0.0
    d, limit = height - basis.cover - task.layers.under_slab - _TWO_LAYERS, rules.max_depth_ratio(basis.steel).value
    force = float(zone.force_at(limit * d))
    excess = 1 - _WHOLE_BARS * force * (d - float(zone.centre_of(force))) / max(moment, NO_MOMENT)
    most = min(basis.options.beams.end_redistribution_percent / 100, 1 - rules.min_redistribution(basis.steel).value)
    # In service the moment stays elastic, so shedding more would save no steel.
    rare = float(rare_hogging(task, np.array(span.x[end])))
    share = min(ceil(100 * min(excess, 1 - rare / _WHOLE_BARS / max(moment, NO_MOMENT))) / 100, most)
    strut = basis.code.shear.beside_hinges(True).strut(basis.concrete, span.profile.web_width, 0.8 * d, 1.0)
    if share <= 0 or shear > strut.value or rules.max_depth_ratio(basis.steel, 1 - share).value < limit:
        return 0.0
    return float(share)


def rare_hogging(task: BeamTask, x: Floats) -> Floats:
    """The characteristic moment, scaled so that bars which yield under it are at their stress limit in service."""
    basis, least = task.basis, task.forces.moment.envelope("characteristic")[0]
    scale = basis.steel.f_yd / basis.code.service.steel_stress_limit(basis.steel).value
    return np.asarray(-np.interp(x, task.forces.x, least) * scale * basis.options.service.check_stresses)


def _shed_share(task: BeamTask, spans: tuple[Span, ...], span: Span, end: int, x: Floats, delta: float) -> float:
    if not 0 <= span.index + 2 * end - 1 < len(spans):
        return float(_is_hinge(task, span, end, x))
    return (1 - delta) * may_redistribute(spans, span, end)


def may_redistribute(spans: tuple[Span, ...], span: Span, end: int) -> bool:
    """Over a support between two spans of like length. EN 1992-1-1 5.5(4)."""
    near = spans[max(span.index + 2 * end - 1, 0) :][:1]
    inner = any(other is not span and not other.cantilever and 0.5 <= other.length / span.length <= 2 for other in near)
    return inner and None not in span.supports


def _is_hinge(task: BeamTask, span: Span, end: int, x: Floats) -> bool:
    """No top bar reaches into a carrier that ends below them. A moment too small to crack that joint needs none."""
    support = span.supports[end]
    if support is None or not support.monolithic or support.holds_top:
        return False
    hogging = -float(np.interp(span.x[end], x, task.forces.moment.envelope()[0]))
    depth = max(task.part.supports[support.index].z[1] - span.profile.shape.bottom, 0.0)
    return NO_MOMENT < hogging < _UNCRACKED * task.basis.concrete.f_ctm * span.profile.web_width * depth**2 / 6


def _between(x: Floats, axes: Range) -> Ints:
    return np.flatnonzero((x >= tidy(axes[0]) - 0.01) & (x <= tidy(axes[1]) + 0.01))
