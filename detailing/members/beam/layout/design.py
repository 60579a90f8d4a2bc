"""The cage of a beam line: main bars until their checks hold, then all that lies across them."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import takewhile

import numpy as np

from detailing.bars.clashes import find_clashes
from detailing.bars.sets import BarSet, Cage
from detailing.errors import CannotDesignError
from detailing.members.beam.corners import corners_of
from detailing.members.beam.demands.envelope import beam_demands
from detailing.members.beam.demands.profile import BOTTOM, TOP
from detailing.members.beam.demands.spans import BeamTask
from detailing.members.beam.demands.stress_field import COT_CAPS, Truss
from detailing.members.beam.layout.chords import INTO_COLUMN, LAP_LEG
from detailing.members.beam.layout.completion import other_bars
from detailing.members.beam.layout.corner_laps import with_lap
from detailing.members.beam.layout.haunches import with_haunch_bars
from detailing.members.beam.layout.openings import clear_of_refused
from detailing.members.beam.layout.required_steel import guessed_truss
from detailing.members.beam.layout.site import Site, box_of
from detailing.members.beam.layout.stirrup_sizes import suffice
from detailing.members.beam.layout.trial import Means, Trial, best_trial
from detailing.members.common.obstacles import Obstacles
from detailing.units import Mm

_Attempt = Callable[[], Trial]

_OF_WALLS = ("vertical", "starter", "edge", "trimming")  # they could be nudged, but are passed if that costs no check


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
    hopeful = task.layers.last_resorts and not best.verdict.crushed
    if hopeful and not best.verdict.passes and best.verdict.at_ends.any() and not best.verdict.overloaded:
        thickest = max((bars.diameter for bars in best.bars), default=0.0)
        thinner = _results(partial(_best_layout, thin, obstacles) for thin in _with_thin_bars(task, thickest))
        enough = takewhile(lambda trial: not trial.verdict.far_too_weak, thinner)
        best = next((trial for trial in enough if trial.verdict.passes), best)
    if hopeful and not (best.verdict.passes or best.verdict.far_too_weak) and obstacles:
        lopsided = replace(task, layers=replace(task.layers, mirrored=False))
        best = next((t for t in _results([partial(_best_layout, lopsided, obstacles)]) if t.verdict.passes), best)
    if best.verdict.passes and not _can_lap(best, obstacles):
        best = next((trial for trial in _for_corner_laps(best, obstacles) if _can_lap(trial, obstacles)), best)
    bars = (*best.bars, *clear_of_refused(best.site.demands, other_bars(best)))
    return Cage(with_haunch_bars(best.site, bars, obstacles))


def _can_lap(trial: Trial, obstacles: tuple[BarSet, ...]) -> bool:
    """At each frame corner where top bars may miss the support, or be too near the stock length to reach down it."""
    demands = trial.site.demands
    stock = demands.basis.options.bars.stock_length_mm
    long = any(bars.role == "top" and bars.length + 2 * LAP_LEG > stock for bars in trial.bars)
    corners = [corner for corner in corners_of(demands) if corner.closes and (corner.overhangs or long)]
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


def _with_thin_bars(task: BeamTask, thickest: Mm) -> Iterator[BeamTask]:
    """Thinner bars can be anchored in a thin wall or on a short seat, unless the office has named its sizes."""
    options, stock = task.basis.options, [int(d) for d in task.basis.diameters]
    if options.beams.main_diameters_mm:
        return
    changes: list[dict[str, object]] = [
        {"main_diameters_mm": sizes, "assembly_diameter_mm": sizes[0]}
        for low, high in ((10, 16), (8, 10))
        if high < thickest and (sizes := tuple(d for d in stock if low <= d <= high))
    ]
    if changes and stock[0] < 8:
        # The very thinnest only top up a light beam.
        changes.append({**changes[-1], "main_diameters_mm": tuple(d for d in stock if d <= 10), "bars_per_layer": 2})
    for change in changes:
        beams = options.beams.model_copy(update=change)
        yield replace(task, basis=replace(task.basis, options=options.model_copy(update={"beams": beams})))


def _best_layout(task: BeamTask, obstacles: tuple[BarSet, ...]) -> Trial:
    guess = guessed_truss(beam_demands(task), COT_CAPS[0])
    best = _fitted(guess, Obstacles.of(obstacles, box_of(guess), firm=_OF_WALLS))
    if not best.verdict.passes and not best.verdict.crushed:
        for trial in _results(_other_trials(best, guess, obstacles)):
            best = min(best, trial, key=lambda trial: trial.faults)
            if best.verdict.passes:
                break
        else:
            found = _heedless(guess, obstacles, best.truss.cap) if task.layers.last_resorts else None
            return _cleaner(found, obstacles) if found else best
    return _cleaner(best, obstacles) if best.verdict.passes and best.met else best


def _results(attempts: Iterable[_Attempt]) -> Iterator[Trial]:
    """One that leaves the stirrups no room is passed over."""
    for attempt in attempts:
        try:
            trial = attempt()
        except CannotDesignError:
            continue
        yield trial


def _fitted(guess: Truss, near: Obstacles, nested: bool = False, heeds_slab: bool = True) -> Trial:
    """Again with other stirrups, if those that were guessed do not suffice and others fit."""
    trial = best_trial(Site(guess, near, nested=nested, heeds_slab=heeds_slab), Means())
    if not suffice(trial.truss, trial.site.bindings):
        with suppress(CannotDesignError):
            trial = best_trial(Site(guess, near, trial.truss, nested, heeds_slab=heeds_slab), Means())
    return trial


def _with_means(
    first: Trial, near: Obstacles, means: Means, inward: Mm = 0, futile: Callable[[Trial], bool] | None = None
) -> Trial:
    """Its stirrups suit the first trial's real lever arm, or else the steeper struts."""
    guess, real = first.site.truss, first.truss
    if means.cap != real.cap:
        guess, real = guessed_truss(guess.demands, means.cap), replace(real, cap=means.cap)
    return best_trial(Site(guess, near, real, inward=inward, heeds_slab=first.site.heeds_slab), means, futile)


def _other_trials(first: Trial, guess: Truss, obstacles: tuple[BarSet, ...]) -> Iterator[_Attempt]:
    """For a layout that does not pass, the least trouble first."""
    near = Obstacles.of(obstacles, box_of(guess, INTO_COLUMN))
    if any(len(chords) > 1 for chords in first.site.chords.values()):
        yield partial(_fitted, guess, near, nested=True)
    # Between the layers of a crossing beam, bars may find no room for their laps.
    if first.verdict.far_too_weak and (near.crossing & ~near.movable.any(axis=1)).any():
        yield partial(_with_means, first, near, Means(), _NEXT_GAP)
    if first.verdict.overloaded:
        return
    if any(bars.role in _OF_WALLS for bars in obstacles):
        yield partial(_fitted, guess, near)
    if first.verdict.at_ends.any():
        for means in _further_means(tuple((face, end) for face, end in np.argwhere(first.verdict.at_ends).tolist())):
            yield partial(_with_means, first, near, means)


def _heedless(guess: Truss, obstacles: tuple[BarSet, ...], cap: float) -> Trial | None:
    """No beam shall fail for another's hooks or a slab's layers: such a clash is reported. Crossing layers stay."""
    near = Obstacles.of(tuple(bars for bars in obstacles if bars.role not in _OF_WALLS), box_of(guess))
    through = near.crossing & (near.run(0) < 0.5 * near.run(1)) & near.touching(1, (-1, 1))
    near = near[through | (near.run(2) > guess.demands.height.min())]
    for heeds_slab in [True] * bool(obstacles) + [False] * bool(guess.demands.task.part.flanges):
        trials = list(_results([partial(_fitted, guess, near, heeds_slab=heeds_slab)]))
        if trials and trials[0].verdict.at_ends.any() and not trials[0].verdict.overloaded:
            further = Means(wide_bends=True), Means(cap, wide_bends=True, long_legs=True)
            trials += _results([partial(_with_means, trials[0], near, means) for means in further])
        if passing := [trial for trial in trials if trial.verdict.passes]:
            return min(passing, key=lambda trial: _clashes(trial, obstacles))
    return None


def _cleaner(best: Trial, obstacles: tuple[BarSet, ...]) -> Trial:
    """Wider bends and steeper struts need fewer bars in a tight joint, and a deeper layer finds other gaps."""
    if not 0 < (fewest := _clashes(best, obstacles)) < best.site.demands.task.layers.met_before:
        return best
    task, near = best.site.demands.task, Obstacles.of(obstacles, box_of(best.truss, INTO_COLUMN), firm=_OF_WALLS)
    # A wide bend would sweep through the lanes of a beam that crosses the joint later.
    first = not task.layers.rank and any(c.kind == "beam" and not c.carried for c in task.part.crossings)
    options = [(inward, means) for inward, means in _CLEANER if not (means.wide_bends and first)]
    options = [(inward, means) for inward, means in options if inward <= _MOST_INWARD * best.site.demands.height.min()]

    def futile(trial: Trial) -> bool:
        """More steel meets no fewer bars."""
        return _clashes(trial, obstacles) >= fewest

    for trial in _results([partial(_with_means, best, near, means, inward, futile) for inward, means in options]):
        if _is_sound(trial) and (met := _clashes(trial, obstacles)) < fewest:
            best, fewest = trial, met
        if not fewest:
            break
    return best


def _clashes(trial: Trial, obstacles: tuple[BarSet, ...]) -> int:
    firm = [bars for bars in obstacles if not bars.freedom]
    return sum(min(clash.sets) < len(trial.bars) for clash in find_clashes([*trial.bars, *firm]))


def _further_means(faults: tuple[tuple[int, int], ...]) -> Iterator[Means]:
    """For ends that lack anchorage, given by face and end, the least trouble first."""
    top, bottom = (any(face == own for face, _ in faults) for own in (TOP, BOTTOM))
    yield Means(wide_bends=True)
    if top:
        yield Means(wide_bends=True, long_legs=True)
    if bottom:
        yield from (Means(cap, True, top) for cap in COT_CAPS[1:])
    yield Means(COT_CAPS[1], True, top, faults)
