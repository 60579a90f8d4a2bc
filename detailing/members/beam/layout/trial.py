"""The main bars for one choice of means, picked again until their checks hold."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from detailing.bars.sets import BarSet
from detailing.members.beam.checks.bending import Resistances
from detailing.members.beam.checks.longitudinal_bars import LongitudinalBars
from detailing.members.beam.demands.profile import BOTTOM, TOP
from detailing.members.beam.demands.stress_field import Truss
from detailing.members.beam.layout.bar_selection import Pick, Picker
from detailing.members.beam.layout.chords import Chord
from detailing.members.beam.layout.end_anchorage import Anchors, Mode
from detailing.members.beam.layout.feedback import Feedback, Verdict
from detailing.members.beam.layout.given import fixed_pick
from detailing.members.beam.layout.haunches import level_bars
from detailing.members.beam.layout.main_bars import ChordBars
from detailing.members.beam.layout.means import Means
from detailing.members.beam.layout.required_steel import Needs, needs_of
from detailing.members.beam.layout.site import Site, box_of
from detailing.members.beam.layout.u_bars import loops_for
from detailing.members.common.obstacles import Obstacles
from detailing.units import Bools, Floats

_ANCHORED = 0.95
_ROUNDS = 6
_PATIENCE = 3  # rounds in a row that come no closer


@dataclass(frozen=True, eq=False)
class Trial:
    site: Site
    means: Means
    bars: tuple[BarSet, ...]
    state: Resistances
    truss: Truss
    verdict: Verdict
    met: int
    """Bars that its ends run into."""

    @property
    def faults(self) -> tuple[float, int]:
        return round(self.verdict.unsafe + 0.005 * bool(self.verdict.unsafe), 2), self.verdict.unfit

    @property
    def unanchored(self) -> Bools:
        """(face, end): where force is lacking, and the bars that are there cannot give theirs."""
        force = self.state.force[:, self.state.grid[[0, -1]]]
        whole = self.state.present_area[:, [0, -1]] * self.site.demands.basis.steel.f_yd
        return np.asarray(self.verdict.at_ends & (force <= _ANCHORED * whole))


def best_trial(site: Site, means: Means, futile: Callable[[Trial], bool] | None = None) -> Trial:
    """No steel is added to a first round that is `futile`."""
    needs, trials = needs_of(site.truss, site.depths), []
    rooms: dict[Chord, Anchors] = {}
    for _ in range(_ROUNDS):
        bars, stuck, met = main_bars(site, rooms, needs, means)
        state = Resistances(LongitudinalBars(site.demands, bars))
        truss = state.truss(means.cap)
        trials.append(Trial(site, means, bars, state, truss, verdict := Feedback(state, truss, needs).verdict(), met))
        if verdict.passes or (stuck and (len(trials) > 1 or verdict.far_too_weak)):
            break
        if futile and len(trials) == 1 and futile(trials[0]):
            break
        if verdict.unsafe and min(trials, key=lambda trial: trial.faults) in trials[:-_PATIENCE]:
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
            at_line_end = (chord.spans[0].index == 0, chord.spans[-1] is site.demands.spans[-1])
            before = rooms.get(chord)
            if earlier or through or above or means.corner_laps or not before:
                # So will those that lap at a corner, which are still short.
                in_the_way = (in_joints if means.corner_laps else site.obstacles) + Obstacles.of(
                    [*through, *earlier], box
                )
                room = site.room(chord, in_the_way, means.long_legs, above, means.corner_laps, means.l_bars)
            else:
                room = before.room
            first, last = (
                "straight" if face == BOTTOM and pushed and at_line_end[end] else _widest_bend(chord, end, means)
                for end, pushed in enumerate(needs.pushed)
            )
            if not before or (before.room, before.best) != (room, (first, last)):
                rooms[chord] = Anchors(room, (first, last))
            anchors = rooms[chord]
            looped = [end for end in (0, 1) if (face, end) in means.loops and at_line_end[end]]
            force = np.maximum(needs.moment[face] / site.truss.z, needs.pull[face])[chord.rows]
            loops = [found for end in looped if (found := loops_for(anchors, end, float(force[-end])))]
            straight = (any(loop.end == 0 for loop in loops), any(loop.end == 1 for loop in loops))
            if loops:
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
        anchors.picks[key] = Picker(anchors, needs, relief).pick(next(iter(anchors.picks.values()), None))
    return anchors.picks[key]


def _widest_bend(chord: Chord, end: int, means: Means) -> Mode:
    support = chord.spans[-end].supports[end]
    crossings = chord.demands.task.part.crossings
    shared = support and any(c.kind == "beam" and c.x[0] < support.x[1] and support.x[0] < c.x[1] for c in crossings)
    wide = means.wide_bends and not (means.hooks_below and chord.face == BOTTOM)
    return "hook" if (shared or support is None) and not wide else "bend"
