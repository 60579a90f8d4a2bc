"""The main bars for one choice of means, picked again until their checks hold."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from detailing.bars.sets import BarSet
from detailing.members.beam.checks.bending import Resistances
from detailing.members.beam.checks.longitudinal_bars import LongitudinalBars
from detailing.members.beam.demands.profile import BOTTOM, TOP
from detailing.members.beam.demands.stress_field import COT_CAPS, Truss
from detailing.members.beam.layout.bar_selection import Pick, Picker
from detailing.members.beam.layout.chords import Chord
from detailing.members.beam.layout.end_anchorage import Anchors, Mode
from detailing.members.beam.layout.feedback import Feedback, Verdict
from detailing.members.beam.layout.given import fixed_pick
from detailing.members.beam.layout.haunches import level_bars
from detailing.members.beam.layout.main_bars import ChordBars
from detailing.members.beam.layout.required_steel import Needs, needs_of
from detailing.members.beam.layout.site import Site, box_of
from detailing.members.beam.layout.u_bars import loops_for
from detailing.members.common.obstacles import Obstacles
from detailing.units import Floats

_ROUNDS = 6


@dataclass(frozen=True)
class Means:
    """What a layout may use to anchor its bars."""

    cap: float = COT_CAPS[0]
    wide_bends: bool = False
    """Even in a joint that another beam's bars must pass."""
    long_legs: bool = False
    """Top bars reach down into a column, past the joint at which its concrete would have stopped."""
    loops: tuple[tuple[int, int], ...] = ()
    """Face and end."""
    short_legs: bool = False
    """Those of the bottom bars stop under all layers of the top bars."""
    corner_laps: bool = False
    """At a frame corner all top bars end over the support, with stock length to spare for a lap down it."""


@dataclass(frozen=True, eq=False)
class Trial:
    site: Site
    bars: tuple[BarSet, ...]
    state: Resistances
    truss: Truss
    verdict: Verdict
    met: int
    """Bars that its ends run into."""

    @property
    def faults(self) -> tuple[float, int]:
        return round(self.verdict.unsafe + 0.005 * bool(self.verdict.unsafe), 2), self.verdict.unfit


def best_trial(site: Site, means: Means, futile: Callable[[Trial], bool] | None = None) -> Trial:
    """No steel is added to a first round that is `futile`."""
    needs, trials = needs_of(site.truss, site.depths), []
    rooms: dict[Chord, Anchors] = {}
    for _ in range(_ROUNDS):
        bars, stuck, met = main_bars(site, rooms, needs, means)
        state = Resistances(LongitudinalBars(site.demands, bars))
        truss = state.truss(means.cap)
        trials.append(Trial(site, bars, state, truss, verdict := Feedback(state, truss, needs).verdict(), met))
        if verdict.passes or (stuck and (len(trials) > 1 or verdict.far_too_weak)):
            break
        if futile and len(trials) == 1 and futile(trials[0]):
            break
        if np.array_equal(verdict.needs.pull, needs.pull) and np.array_equal(verdict.needs.present, needs.present):
            break
        needs = verdict.needs
    best = min(trials, key=lambda trial: trial.faults)
    if best.verdict.passes:
        return best
    # The bars that would mend another fault may be the ones that find no anchorage.
    at_ends = np.logical_or.reduce([trial.verdict.at_ends for trial in trials])
    return replace(best, verdict=replace(best.verdict, at_ends=at_ends))


def main_bars(
    site: Site, rooms: dict[Chord, Anchors], needs: Needs, means: Means
) -> tuple[tuple[BarSet, ...], bool, int]:
    """With whether they are the most that fits, and the bars they meet. The top is first: its hooks lie outermost."""
    bars, stuck, free, met = list(site.placed), False, False, 0
    box = box_of(site.truss)
    in_joints = site.obstacles + Obstacles.of(site.placed, box)
    for face in (TOP, BOTTOM):
        if any((bar.role == "top") == (face == TOP) for bar in site.placed):
            continue
        earlier: list[BarSet] = []
        # Long legs of the top bars pass through the bottom layers.
        through = bars[len(site.placed) :] if means.long_legs else []
        above = bars if means.short_legs and face == BOTTOM else []
        for chord in sorted(site.chords[face], key=lambda chord: not chord.fixed):
            if earlier or through or above or means.corner_laps or chord not in rooms:
                # So will those that lap at a corner, which are still short.
                in_the_way = (in_joints if means.corner_laps else site.obstacles) + Obstacles.of(
                    [*through, *earlier], box
                )
                room = site.room(chord, in_the_way, means.long_legs, above, means.corner_laps)
                rooms[chord] = Anchors(room, (_widest_bend(chord, 0, means), _widest_bend(chord, 1, means)))
            anchors = rooms[chord]
            at_line_end = (chord.spans[0].index == 0, chord.spans[-1] is site.demands.spans[-1])
            looped = [end for end in (0, 1) if (face, end) in means.loops and at_line_end[end]]
            force = np.maximum(needs.moment[face] / site.truss.z, needs.pull[face])[chord.rows]
            loops = [found for end in looped if (found := loops_for(anchors, end, float(force[-end])))]
            straight = (any(loop.end == 0 for loop in loops), any(loop.end == 1 for loop in loops))
            if loops:
                first, last = anchors.best
                anchors = Anchors(
                    anchors.room, ("straight" if straight[0] else first, "straight" if straight[1] else last)
                )
            relief = np.sum([loop.force() for loop in loops], axis=0) if loops else 0.0
            pick = fixed_pick(anchors, needs, chord.fixed) if chord.fixed else _picked(anchors, needs, relief)
            stuck, free = stuck or pick.shortfall > 0, free or not chord.fixed
            builder = ChordBars(anchors, pick, in_joints, straight)
            earlier += [*builder.bars(), *(bar for loop in loops for bar in loop.bars(pick))]
            in_joints, met = builder.obstacles, met + builder.met
        bars += earlier
    return (*bars, *level_bars(site)), stuck or not free, met


def _picked(anchors: Anchors, needs: Needs, relief: Floats | float) -> Pick:
    """A further round often asks nothing new of one face."""
    at = (anchors.room.chord.face, anchors.room.chord.rows)
    key = np.array([needs.moment[at], needs.pull[at], needs.present[at]]).tobytes()
    if key not in anchors.picks:
        anchors.picks[key] = Picker(anchors, needs, relief).pick()
    return anchors.picks[key]


def _widest_bend(chord: Chord, end: int, means: Means) -> Mode:
    support = chord.spans[-end].supports[end]
    crossings = chord.demands.task.part.crossings
    shared = support and any(c.kind == "beam" and c.x[0] < support.x[1] and support.x[0] < c.x[1] for c in crossings)
    return "hook" if (shared or support is None) and not means.wide_bends else "bend"
