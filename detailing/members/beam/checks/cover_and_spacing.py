"""Whether the main bars lie in the section with their cover, and leave room for the concrete."""

from collections.abc import Iterator

import numpy as np
import shapely

from detailing.codes import ClauseValue
from detailing.members.beam.checks.haunches import beyond_core
from detailing.members.beam.checks.longitudinal_bars import LongitudinalBars
from detailing.members.beam.checks.rating import Places, Rating, enlarged, places_of
from detailing.members.beam.demands.profile import TOP, Profile
from detailing.members.beam.demands.spans import Span
from detailing.members.task import Basis
from detailing.phrases import Phrase
from detailing.sections import Shape
from detailing.thresholds import threshold
from detailing.units import Floats, Ints, Mm

_PLAY = threshold("beam_cover_tolerance")


def fit_ratings(rebars: LongitudinalBars) -> Iterator[Rating]:
    if not rebars.all:
        return
    owner = np.repeat(np.arange(len(rebars.all)), rebars.count.astype(np.intp))
    yield from _clear_spacing(rebars, owner)
    yield _cover(rebars, owner)
    yield from _vibrator_ratings(rebars)


def _clear_spacing(rebars: LongitudinalBars, owner: Ints) -> Iterator[Rating]:
    demands, basis = rebars.demands, rebars.demands.basis
    y = np.array([y for rebar in rebars.all for y in rebar.y])
    z, diameter, start, end = rebars.z[owner], rebars.diameter[owner], rebars.start[owner], rebars.end[owner]
    a, b = np.triu_indices(len(y), 1)
    low, high = np.maximum(start[a], start[b]), np.minimum(end[a], end[b])
    gap = np.hypot(y[a] - y[b], z[a] - z[b]) - (diameter[a] + diameter[b]) / 2
    head_to_tail = (start[a] - start[b]) * (end[a] - end[b]) > 0
    longest_lap = np.array([rebar.bond.lap.full for rebar in rebars.all])[owner]
    lapped = head_to_tail & (gap > -2) & (high - low < 1.5 * np.maximum(longest_lap[a], longest_lap[b]) + 500)
    pairs = np.flatnonzero((high > low) & ~(lapped & (gap < 2)) & (gap < 80))
    if not len(pairs):
        return
    larger = np.maximum(diameter[a], diameter[b])[pairs]
    least = {size: basis.code.bars.clear_spacing(size, basis.concrete.aggregate) for size in set(larger.tolist())}
    rule = ClauseValue(np.array([least[size] for size in larger.tolist()]), basis.code.bars.spacing_clause)
    gaps = np.where(np.abs(gap[pairs] - rule.value) < _PLAY, rule.value, np.maximum(gap[pairs], 0.0))
    # A pair concerns every span that it runs through.
    reaches = np.array([span.x for span in demands.spans]) + np.array([-300, 300])
    span, pair = np.nonzero((low[pairs] < reaches[:, 1:]) & (high[pairs] > reaches[:, :1]))
    x = np.clip((low + high)[pairs][pair] / 2, reaches[span, 0] + 300, reaches[span, 1] - 300)
    rule = ClauseValue(rule.value[pair], rule.clause)
    yield Places(span, x).at_least(Phrase("Clear spacing of bars"), rule, gaps[pair], "mm", _wider)


def cover_in(shape: Shape, y: Floats, z: Floats, diameter: Floats) -> Floats:
    """Of bars or tendons; 0 outside."""
    points = shapely.points(y + 0 * z, z)
    inside = shapely.distance(shape.polygon.boundary, points) * shapely.contains(shape.polygon, points)
    return np.asarray(np.maximum(inside - diameter / 2, 0.0))


def _cover(rebars: LongitudinalBars, owner: Ints) -> Rating:
    demands, basis = rebars.demands, rebars.demands.basis
    bars = np.concatenate([rebar.y for rebar in rebars.all]), rebars.z[owner], rebars.diameter[owner]
    cover = {profile: cover_in(profile.shape, *bars) for profile in dict.fromkeys(s.profile for s in demands.spans)}
    least = []
    for span, beyond in zip(demands.spans, beyond_core(rebars)[:, owner], strict=True):
        own = np.where(beyond, cover_in(span.pour, *bars), cover[span.profile]) if beyond.any() else cover[span.profile]
        least.append(own[((rebars.start < span.x[1]) & (rebars.end > span.x[0]))[owner]].min(initial=1e3))
    places = places_of([(span.index, sum(span.x) / 2) for span in demands.spans])
    placed = np.where(np.abs(np.array(least) - basis.cover) < _PLAY, basis.cover, least)
    advice = Phrase("Move the bars inward, inside the stirrups.")
    return places.at_least(
        Phrase("Cover of the main bars"),
        ClauseValue(basis.cover, basis.code.cover.clause),
        placed,
        "mm",
        advice,
    )


def vibrator_gap(basis: Basis, profile: Profile) -> Mm:
    """The office's, or a third of what the stirrups of a narrow web enclose."""
    narrowest = min(high - low for low, high in profile.web_ranges)
    return min(basis.options.beams.vibrator_gap_mm, max(narrowest - 2 * basis.cover - 20, 0) // 3)


def _vibrator_ratings(rebars: LongitudinalBars) -> Iterator[Rating]:
    """Seen from above, at each end and the middle of a span. Two bars alone leave what they can."""
    demands = rebars.demands
    wanted, points, gaps = min(vibrator_gap(demands.basis, span.profile) for span in demands.spans), [], []
    raised = np.ravel(beyond_core(rebars).any(axis=0))  # few and wide apart
    top = [rebar for rebar, above in zip(rebars.all, raised, strict=True) if rebar.face == TOP and not above]
    for span in demands.spans if wanted else ():
        for x in (span.x[0], sum(span.x) / 2, span.x[1]):
            bars = sorted((y - s.diameter / 2, y + s.diameter / 2) for s in top if s.x[0] < x < s.x[1] for y in s.y)
            open_gaps, reached = [], bars[0][1] if bars else 0.0
            for low, high in bars[1:]:
                open_gaps += [low - reached] if low - reached > 2 else []
                reached = max(reached, high)
            if len(open_gaps) > 1:
                points.append((span.index, x))
                gaps.append(max(open_gaps) + _PLAY / 2)
    if points:
        rule = ClauseValue(wanted, Phrase("office standard"))
        yield places_of(points).at_least(Phrase("Gap for the vibrator"), rule, np.array(gaps), "mm", _wider)


def _wider(span: Span, ratio: float) -> str:
    return Phrase("Widen the web to {b:.0f} mm, or use fewer, thicker bars.", b=enlarged(span.profile.web_width, 1.1))
