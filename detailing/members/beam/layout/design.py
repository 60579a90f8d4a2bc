"""The cage of a beam line: main bars until their checks hold, then all that lies across them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from detailing.bars.cages import upright_legs
from detailing.bars.clashes import clashes_of
from detailing.bars.sets import BarSet, Cage
from detailing.errors import CannotDesignError
from detailing.members.beam.corners import corners_of
from detailing.members.beam.demands.envelope import beam_demands
from detailing.members.beam.demands.profile import FACES
from detailing.members.beam.demands.spans import BeamTask
from detailing.members.beam.demands.stress_field import COT_CAPS, Truss
from detailing.members.beam.layout.chords import INTO_COLUMN, LAP_LEG, LONGEST_L_BAR
from detailing.members.beam.layout.completion import other_bars
from detailing.members.beam.layout.corner_laps import with_lap
from detailing.members.beam.layout.haunches import with_haunch_bars
from detailing.members.beam.layout.means import Means, could_carry, first_means, further_means
from detailing.members.beam.layout.openings import clear_of_refused
from detailing.members.beam.layout.required_steel import guessed_truss
from detailing.members.beam.layout.site import Site, box_of
from detailing.members.beam.layout.stirrup_sizes import suffice
from detailing.members.beam.layout.trial import Trial, best_trial
from detailing.members.common.cages import may_lie_off_centre, stands_off_centre
from detailing.members.common.obstacles import Obstacles
from detailing.units import Mm

_Attempt = Callable[[], Trial]

_OF_WALLS = ("vertical", "starter", "edge", "trimming")  # they could be nudged, but are passed if that costs no check


_ALONG = np.array([1.0, 0.0, 0.0])
_NEXT_GAP = 25.0
_MOST_INWARD = 0.15  # of the depth, at each face: more would leave a thick skin of plain concrete
# How much further in the bars lie, and their means.
_CLEANER = (
    (0, Means(short_legs=True)),
    (_NEXT_GAP, Means()),
    (0, Means(COT_CAPS[2], short_legs=True)),
    (0, Means(wide_bends=True, short_legs=True)),
    (0, Means(wide_bends=True, long_legs=True)),
    (_NEXT_GAP, Means(COT_CAPS[2], wide_bends=True, long_legs=True)),
    (70, Means(COT_CAPS[2], long_legs=True)),
)


def design(task: BeamTask, obstacles: tuple[BarSet, ...]) -> Cage:
    """If no cage passes, the one that comes closest, and of those the first and lightest."""
    best = _best_layout(task, obstacles)
    if task.layers.last_resorts and not (best.verdict.passes or best.verdict.crushed):
        best = next((trial for trial in _last_resorts(best, obstacles) if trial.verdict.passes), best)
    if best.verdict.passes:
        best = _cleaner(best, obstacles)
    if best.verdict.passes and not _can_lap(best, obstacles):
        best = next((trial for trial in _for_corner_laps(best, obstacles) if _can_lap(trial, obstacles)), best)
    if best.verdict.passes and (ends := _cast_in_early(best, obstacles)) != best.means.l_bars:
        trials = _results([partial(best_trial, best.site, replace(best.means, l_bars=ends))])
        # A piece that laps under its L-bar would leave the stirrups' corners empty all along.
        level = (trial for trial in trials if _top_levels(trial) <= _top_levels(best))
        sound = (trial for trial in level if _is_sound(trial) and _can_lap(trial, obstacles))
        best = next((trial for trial in sound if _clashes(trial, obstacles) <= _clashes(best, obstacles)), best)
    bars = (*best.bars, *clear_of_refused(best.site.demands, other_bars(best)))
    return Cage(with_haunch_bars(best.site, bars, obstacles))


def _top_levels(trial: Trial) -> int:
    return len({round(bars.points[:, 2].max()) for bars in trial.bars if bars.role == "top" and "through" in bars.name})


def _cast_in_early(trial: Trial, obstacles: tuple[BarSet, ...]) -> tuple[bool, bool]:
    """The ends at which a long top bar reaches below the soffit, and so would come with the pour of its support."""
    demands, bars = trial.site.demands, list(trial.bars)
    for corner in (corner for corner in corners_of(demands) if corner.closes):
        bars = with_lap(corner, bars, obstacles)
    legs = upright_legs([b for b in bars if b.role == "top" and not b.given and np.ptp(b.points[:, 0]) > LONGEST_L_BAR])
    first, last = (
        trial.means.l_bars[end]
        or bool((legs[(2 * end - 1) * (legs[:, 0] - span.x[end]) > 0, 2] < span.profile.shape.bottom).any())
        for end, span in enumerate((demands.spans[0], demands.spans[-1]))
    )
    return first, last


def _can_lap(trial: Trial, obstacles: tuple[BarSet, ...]) -> bool:
    """At each frame corner where top bars may miss the support, or be too near the stock length to reach down it."""
    demands = trial.site.demands
    stock = demands.basis.options.bars.stock_length_mm
    long = any(bars.role == "top" and bars.length + 2 * LAP_LEG > stock for bars in trial.bars)
    corners = [
        corner for corner in corners_of(demands) if corner.closes and (corner.overhangs or corner.promised or long)
    ]
    return all(c.holds for one in corners for c in one.checks(with_lap(one, trial.bars, obstacles), obstacles))


def _for_corner_laps(first: Trial, obstacles: tuple[BarSet, ...]) -> Iterator[Trial]:
    """Sound layouts whose top bars can lap at the corners: symmetric, and then off the middle."""
    task, means = first.site.demands.task, Means(first.truss.cap, corner_laps=True)
    near = Obstacles.of(obstacles, box_of(first.truss, INTO_COLUMN), firm=_OF_WALLS)
    for one in (task, replace(task, layers=replace(task.layers, mirrored=False))):
        guess = guessed_truss(beam_demands(one), means.cap)
        site = partial(Site, guess, near, first.truss, heeds_slab=first.site.heeds_slab)
        ways = means, replace(means, wide_bends=True, long_legs=True)
        yield from filter(_is_sound, _results(partial(_at, site, way) for way in ways))


def _at(site: Callable[[], Site], means: Means) -> Trial:
    return best_trial(site(), means)


def _is_sound(trial: Trial) -> bool:
    return trial.verdict.passes and trial.truss.strut_ratio.max() <= 1 and suffice(trial.truss, trial.site.bindings)


def _last_resorts(best: Trial, obstacles: tuple[BarSet, ...]) -> Iterator[Trial]:
    """Off the middle, with thinner bars, and through other bars. The first comes last where it has no excuse."""
    task, tried = best.site.demands.task, [best]
    lopsided = (
        [partial(_lopsided, best)] if obstacles and task.layers.mirrored and not best.verdict.far_too_weak else []
    )
    excused = bool(lopsided) and may_lie_off_centre(task)
    yield from _results(lopsided * excused)
    if best.unanchored.any() and not best.verdict.overloaded:
        for trial in _results(partial(_best_layout, thin, obstacles) for thin in _with_thin_bars(best)):
            if trial.verdict.far_too_weak:
                break
            yield trial
            tried.append(trial)
    for trial in tried:
        yield from _heedless(trial, obstacles)
    yield from _results(lopsided * (not excused))


def _lopsided(best: Trial) -> Trial:
    task = best.site.demands.task
    demands = beam_demands(replace(task, layers=replace(task.layers, mirrored=False)))
    return _fitted(guessed_truss(demands, best.means.cap), best.site.obstacles, best.means)


def _with_thin_bars(best: Trial) -> Iterator[BeamTask]:
    """Thinner bars can be anchored in a thin wall or on a short seat, unless the office has named its sizes."""
    task, thickest = best.site.demands.task, max((bars.diameter for bars in best.bars), default=0.0)
    options, stock = task.basis.options, [int(d) for d in task.basis.diameters]
    if options.beams.main_diameters_mm:
        return
    ends = np.argwhere(best.verdict.at_ends).tolist()
    changes: list[dict[str, object]] = [
        {"main_diameters_mm": sizes, "assembly_diameter_mm": sizes[0]}
        for low, high in ((10, 16), (8, 10))
        if high < thickest and (sizes := tuple(d for d in stock if low <= d <= high))
        if all(could_carry(best.site, FACES[face], end, sizes[-1]) for face, end in ends)
    ]
    if changes and stock[0] < 8:
        # The very thinnest only top up a light beam.
        changes.append({**changes[-1], "main_diameters_mm": tuple(d for d in stock if d <= 10), "bars_per_layer": 2})
    for change in changes:
        beams = options.beams.model_copy(update=change)
        yield replace(task, basis=replace(task.basis, options=options.model_copy(update={"beams": beams})))


def _best_layout(task: BeamTask, obstacles: tuple[BarSet, ...]) -> Trial:
    """Of those that pass the bars in their way."""
    guess = guessed_truss(beam_demands(task), COT_CAPS[0])
    best = _fitted(guess, Obstacles.of(obstacles, box_of(guess, INTO_COLUMN), firm=_OF_WALLS))
    if not best.verdict.passes and not best.verdict.crushed:
        for trial in _results(_other_trials(best, guess, obstacles)):
            best = min(best, trial, key=lambda trial: trial.faults)
            if best.verdict.passes:
                break
    return best


def _results(attempts: Iterable[_Attempt]) -> Iterator[Trial]:
    """One that leaves the stirrups no room is passed over."""
    for attempt in attempts:
        try:
            trial = attempt()
        except CannotDesignError:
            continue
        yield trial


def _fitted(
    guess: Truss, near: Obstacles, means: Means | None = None, nested: bool = False, heeds_slab: bool = True
) -> Trial:
    """Again with other stirrups, if those that were guessed do not suffice and others fit."""
    site = Site(guess, near, nested=nested, heeds_slab=heeds_slab)
    trial = best_trial(site, means or first_means(site))
    if not suffice(trial.truss, trial.site.bindings):
        with suppress(CannotDesignError):
            trial = best_trial(Site(guess, near, trial.truss, nested, heeds_slab=heeds_slab), trial.means)
    return trial


def _with_means(
    first: Trial, near: Obstacles, means: Means, inward: Mm = 0, futile: Callable[[Trial], bool] | None = None
) -> Trial:
    """Its stirrups suit the first trial's real lever arm, or else the steeper struts."""
    guess, real = first.site.truss, first.truss
    if means.cap != real.cap:
        guess, real = guessed_truss(guess.demands, means.cap), replace(real, cap=means.cap)
    site = Site(guess, near, real, inward=inward, heeds_slab=first.site.heeds_slab)
    # The next gap between crossing layers may lie much deeper than a slight shortfall is worth.
    must = first.verdict.far_too_weak or futile is not None
    if not must and (first.site.depths - site.depths > _MOST_INWARD * site.demands.height).any():
        return first
    return best_trial(site, means, futile)


def _other_trials(first: Trial, guess: Truss, obstacles: tuple[BarSet, ...]) -> Iterator[_Attempt]:
    """For a layout that does not pass, the least trouble first."""
    near = Obstacles.of(obstacles, box_of(guess, INTO_COLUMN))
    if any(len(chords) > 1 for chords in first.site.chords.values()):
        yield partial(_fitted, guess, near, nested=True)
    # Between the layers of a crossing beam, bars may find no room for their laps or for a thicker size.
    if (first.verdict.far_too_weak or not first.means.wide_bends) and (near.crossing & ~near.movable.any(axis=1)).any():
        yield partial(_with_means, first, near, first.means, _NEXT_GAP)
    if first.verdict.overloaded:
        return
    if any(bars.role in _OF_WALLS for bars in obstacles):
        yield partial(_fitted, guess, near)
    if first.verdict.at_ends.any():
        for means in further_means(first.means, first.verdict.at_ends, first.unanchored):
            yield partial(_with_means, first, near, means)


def _heedless(best: Trial, obstacles: tuple[BarSet, ...]) -> Iterator[Trial]:
    """No beam shall fail for another's hooks or a slab's layers: such a clash is reported. Crossing layers stay."""
    guess, has_slab = best.site.truss, bool(best.site.demands.task.part.flanges)
    near = Obstacles.of(tuple(bars for bars in obstacles if bars.role not in _OF_WALLS), box_of(guess))
    through = near.crossing & (near.run(0) < 0.5 * near.run(1)) & near.touching(1, (-1, 1))
    near = near[through | (near.run(2) > guess.demands.height.min())]
    means = replace(best.means, loops=())
    widest = replace(means, wide_bends=True, hooks_below=False, long_legs=True) if best.verdict.at_ends.any() else means
    # What the freest layout cannot do, no other will.
    freest = [partial(_fitted, guess, near, widest, heeds_slab=False)] if obstacles or has_slab else []
    for trial in (trial for trial in _results(freest) if trial.verdict.passes):
        milder = dict.fromkeys((means, widest) if has_slab else {means} - {widest})
        yield from _results(partial(_fitted, guess, near, way) for way in milder)
        yield trial


def _cleaner(best: Trial, obstacles: tuple[BarSet, ...]) -> Trial:
    """The sound layout that meets the fewest bars."""
    if not 0 < (fewest := _clashes(best, obstacles)) < best.site.demands.task.layers.met_before:
        return best

    def futile(trial: Trial) -> bool:
        """More steel meets no fewer bars."""
        return _clashes(trial, obstacles) >= fewest

    for trial in _roomier(best, obstacles, futile):
        if _is_sound(trial) and (met := _clashes(trial, obstacles)) < fewest:
            best, fewest = trial, met
        if not fewest:
            break
    return best


def _roomier(base: Trial, obstacles: tuple[BarSet, ...], futile: Callable[[Trial], bool]) -> Iterator[Trial]:
    """Wider bends and steeper struts need fewer bars in a tight joint, and a deeper layer finds other gaps.

    Supports that stand to one side leave more room there. In a mere corner, a symmetric cage is worth the search.
    """
    task, near = base.site.demands.task, Obstacles.of(obstacles, box_of(base.truss, INTO_COLUMN), firm=_OF_WALLS)
    lopsided = [partial(_lopsided, base)] if task.layers.mirrored and may_lie_off_centre(task) else []
    if lopsided and stands_off_centre(task):
        base = next(_results([lopsided.pop()]), base)
        yield base
    # A wide bend would sweep through the lanes of a beam that crosses the joint later.
    first = not task.layers.rank and any(c.kind == "beam" and not c.carried for c in task.part.crossings)
    options = _CLEANER if base.met else [(inward, base.means) for inward in dict(_CLEANER) if inward]
    attempts = [
        partial(_with_means, base, near, replace(means, l_bars=base.means.l_bars), inward, futile)
        for inward, means in options
        if inward <= _MOST_INWARD * base.site.demands.height.min()
        and not (first and means.wide_bends > base.means.wide_bends)
    ]
    yield from _results([*attempts, *lopsided])


def _clashes(trial: Trial, obstacles: tuple[BarSet, ...]) -> int:
    """With bars that cannot give way. A wall's starters and caps are tied beside its verticals, with no play."""
    firm = [bars for bars in obstacles if bars.stays_across(_ALONG) or bars.role in ("starter", "edge")]
    own = [(index, row) for index, bars in enumerate(trial.bars) for row in range(bars.count)]
    return len(clashes_of([*trial.bars, *firm], own)) if firm or trial.met else 0
