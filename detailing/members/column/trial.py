"""One arrangement of bars for a run, laid out with its ties and ends, and tried."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain
from math import inf

import numpy as np

from detailing.bars.notation import BarGroup, parse_bars
from detailing.members.column.bar_arrangement import Pattern, pattern_of
from detailing.members.column.candidates import Candidate, largest_pitch, spans
from detailing.members.column.cells import cells_of, sides
from detailing.members.column.detailing_rules import widest_pitch
from detailing.members.column.head_laps import with_dowels, with_knees
from detailing.members.column.joint_shear import wants_thicker_hoops
from detailing.members.column.joints import Above, Anchor, Joint, join, lap_places
from detailing.members.column.laps import Lap
from detailing.members.column.runs import Run
from detailing.members.column.shear import shear_utilisation, tie_legs
from detailing.members.column.starters import Starter, starters_for
from detailing.members.common.column_section import Cut
from detailing.members.common.general_method import stability
from detailing.members.common.second_order import WITHIN, Slender
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.development import developed
from detailing.reinforcement.rounding import site_spacing
from detailing.units import Floats, Mm

_CLOSEST_TIES, _CLOSEST_AT_LAPS = 75.0, 60.0
_LARGEST_TIE = 16
_THICKEST_PLAIN = 20  # two thicker bars would need too wide a bend
_FOR_BEAMS, _FOR_CONCRETE = 210.0, 100.0  # clear, between the bars
_ANCHORS: tuple[Anchor, ...] = ("straight", "bent in", "bent out", "bent high")
_WIDE: dict[Anchor, Anchor] = {"bent out": "wide", "bent high": "wide high"}  # they hinder other bars most


@dataclass(frozen=True, eq=False)
class Weakness:
    """A load that a section did not carry."""

    n: float
    moments: Floats
    resistance: float


@dataclass(frozen=True, eq=False)
class Trial:
    run: Run
    pattern: Pattern
    spacing: Mm
    """Of the ties, away from ends and laps."""
    given: bool
    utilisation: float = inf
    weakness: Weakness | None = None
    joint: Joint | None = None
    """At its head. None while the section itself is too weak."""
    starters: tuple[Starter | None, ...] = ()
    lifts: tuple[Slender, ...] = ()

    @property
    def holds(self) -> bool:
        return self.utilisation <= WITHIN

    @property
    def is_anchored(self) -> bool:
        """At its head, in full."""
        full = bond_of(self.run.head.basis, self.largest).straight.full
        return self.run.open_head or (self.joint is not None and bool(self.joint.anchored.min() >= full))

    @property
    def clear(self) -> Mm:
        return self.run.basis.code.bars.clear_spacing(self.largest, self.run.basis.concrete.aggregate)

    @cached_property
    def largest(self) -> Mm:
        return float(self.pattern.diameters.max())


def attempt(
    run: Run,
    candidate: Candidate,
    upper: Trial | None,
    *,
    given: bool = False,
    lenient: bool = False,
    thorough: bool = False,
) -> Trial | None:
    """Lays a candidate out and tries it. None if it cannot be built or, being our own choice, breaks a rule.

    It stops at the first weakness, unless asked to be `thorough`.
    """
    trial = _with_ties(run, candidate, upper, given)
    if trial is None or not (given or lenient or _keeps_spacing(trial)):
        return None
    # Where bars are lapped, those nearer the core must do alone.
    pattern = trial.pattern
    places = lap_places(pattern, trial.clear)
    body = Cut.of(run.net, run.basis, pattern.xy, pattern.areas)
    lapped = _cut(trial, places, pattern.areas)
    splices = run.splices(trial.largest, upper is not None)
    trial, used = replace(trial, lifts=tuple(Slender(loading, body, run.basis) for loading in run.loadings)), 0.0
    for lift, slender in zip(run.lifts, trial.lifts, strict=True):
        loading, outcomes = slender.loading, []
        stations = [(0.0, lapped if run.lapped or run.foot else body), (1.0, body), (0.5, body)]
        stations += [(at, lapped) for z in splices if 0 <= (at := (z - lift.z[0]) / loading.length) < 1]
        for position, cut in stations:
            outcomes.append(outcome := slender.at(position, cut))
            case = int(outcome.utilisation.argmax())
            used = max(used, float(outcome.utilisation[case]))
            if used > WITHIN and not thorough:
                # Only what every other candidate must carry too may rule it out.
                bow = slender.thrust * outcome.bow_share * slender.deflection.e_2 * slender.is_softened
                moments = np.copysign((np.abs(outcome.moments) - bow).clip(0), outcome.moments)[case]
                weakness = Weakness(float(loading.n[case, 0]), moments, float(outcome.resistance[case]))
                return replace(trial, utilisation=used, weakness=weakness)
        if found := stability(slender, outcomes):
            used = max(used, float(found.utilisation.max()))
            if used > WITHIN and not thorough:
                return replace(trial, utilisation=used)
    return with_ends(replace(trial, utilisation=used), upper)


def _with_ties(run: Run, candidate: Candidate, upper: Trial | None, given: bool) -> Trial | None:
    """With the thinnest ties that the rules and the shear allow, as far apart as they allow."""
    basis, rules = run.basis, run.basis.code.columns
    bars = run.lifts[0].member.bars
    fixed = parse_bars(bars.ties)[0] if bars and bars.ties else None
    trial = None
    for tie in _tie_diameters(run, candidate, upper, fixed):
        pattern = pattern_of(candidate.spec(run.cage, tie, basis, 0 if given else _stagger(run, candidate, upper)))
        if pattern is None:
            break
        if fixed and fixed.spacing:
            return Trial(run, pattern, fixed.spacing, given)
        body = Cut.of(run.net, basis, pattern.xy, pattern.areas)
        spacing = site_spacing(rules.tie_spacing(pattern.diameters[pattern.carries].min(), sides(run.shape)[0]).value)
        legs = tie_legs(run.shape, pattern.ties)
        while True:
            trial = Trial(run, pattern, spacing, given)
            if all(shear_utilisation(loading, body, legs / spacing, basis).max() < 1 for loading in run.loadings):
                if not wants_thicker_hoops(chain(*run.panels), tie_legs(run.shape, pattern.plain_ties), tie):
                    return trial
                break
            spacing = site_spacing(spacing - 1)
            if spacing < _CLOSEST_TIES:
                break
    return trial


def _stagger(run: Run, candidate: Candidate, upper: Trial | None) -> int:
    """Four thin bars lap side by side in the hoop's bends, with no crank, where that leaves the beams their room."""
    if (
        candidate.count > 4
        or candidate.corner > _THICKEST_PLAIN
        or cells_of(run.cage, run.basis.cover).kind != "rectangle"
    ):
        return 0
    room = _FOR_BEAMS if run.head.crossing[0] else _FOR_CONCRETE
    if min(spans(run.cage, run.basis.cover)) - 2 * candidate.corner < room or run.splices(candidate.corner, True):
        return 0
    above = upper.pattern.spec.stagger if upper and upper.run.cage == run.cage else 0
    return -above or int(run.lapped and run.alike_below > 0)


def _tie_diameters(run: Run, candidate: Candidate, upper: Trial | None, fixed: BarGroup | None) -> Iterator[Mm]:
    if fixed:
        yield fixed.diameter
        return
    basis = run.basis
    least = max(basis.code.columns.tie_diameter(candidate.largest).value, basis.options.columns.min_tie_diameter_mm)
    if upper and upper.run.cage == run.cage:
        least = max(least, upper.pattern.spec.wire.diameter)
    stocked = [float(d) for d in basis.diameters if d >= least] or [float(basis.diameters[-1])]
    stocked = [d for d in stocked if d == stocked[0] or d <= _LARGEST_TIE]
    if run.lapped or run.foot or run.knees or run.splices(candidate.largest, upper is not None):
        lap = Lap(0, run.lap(candidate.largest), candidate.largest)
        stocked = [d for d in stocked if lap.tie_spacing(d, basis.code) >= _CLOSEST_AT_LAPS] or stocked[-1:]
    yield from stocked


def _keeps_spacing(trial: Trial) -> bool:
    run, pattern = trial.run, trial.pattern
    pitch = _pitch(pattern)
    lappable = np.isfinite(lap_places(pattern, trial.clear)).all()
    return bool(lappable and pattern.clear_gap >= trial.clear and pitch <= largest_pitch(run.shape, run.basis.code))


@lru_cache(maxsize=1024)
def _pitch(pattern: Pattern) -> Mm:
    return widest_pitch(pattern.spec.shape, pattern.xy)


def _cut(trial: Trial, xy: Floats, areas: Floats) -> Cut:
    return Cut.of(trial.run.net, trial.run.basis, np.nan_to_num(xy), areas * np.isfinite(xy[:, 0]))


def _used(trial: Trial, lift: int, position: float, cut: Cut) -> float:
    return float(trial.lifts[lift].at(position, cut).utilisation.max())


def with_ends(trial: Trial, upper: Trial | None) -> Trial:
    """Adds the starters and the simplest head that holds."""
    run, pattern, used = trial.run, trial.pattern, trial.utilisation
    starters = tuple(starters_for(pattern, run.foot, trial.clear)) if run.foot else ()
    if starters:
        shares = np.array([developed(run.head.basis, s.diameter, s.anchored) if s else 0.0 for s in starters])
        places = np.array([s.points[-1, :2] if s else (np.nan, np.nan) for s in starters])
        if shares.min() < 1 or not np.array_equal(places, lap_places(pattern, trial.clear)):
            used = max(used, _used(trial, 0, 0.0, _cut(trial, places, pattern.areas * shares)))
    options = []
    for joint in _joints(trial, upper):
        options.append((max(head_utilisation(trial, joint), _foot_above(joint, upper), WITHIN), joint))
        if options[-1][0] <= WITHIN:
            break
    at_head, joint = min(options, key=lambda option: option[0])
    return replace(trial, joint=joint, starters=starters, utilisation=max(used, at_head))


def _joints(trial: Trial, upper: Trial | None) -> Iterator[Joint]:
    run, above = trial.run, None
    head = run.head
    if upper:
        room = upper.run.head.soffit - upper.run.bottom - 20
        above = Above(upper.pattern, upper.run.lap(upper.largest), room, upper.clear)
    anchors = _ANCHORS[: 1 if run.open_head else 4 if head.crossing[0] else 3]
    if any(panel.needs_hoops for panel in run.panels[-1]):
        anchors = (anchors[0], *anchors[:0:-1])  # high legs leave room for the joint's hoops
    else:
        anchors += tuple(_WIDE[anchor] for anchor in anchors if anchor in _WIDE)
    for dowels_only in (False, True) if upper else (False,):
        for anchor in anchors:
            joint = join(trial.pattern, head, above, anchor, dowels_only=dowels_only)
            yield joint
            if joint.anchored.min() >= bond_of(head.basis, trial.largest).straight.full:
                break


def head_utilisation(trial: Trial, joint: Joint) -> float:
    run, pattern, used = trial.run, trial.pattern, 0.0
    for lift, head in enumerate(run.heads[:-1] if run.open_head else run.heads):
        lengths = joint.anchored + run.head.soffit - head.soffit
        if lengths.min() < bond_of(head.basis, trial.largest).straight.full:
            shares = np.array([developed(head.basis, *bar) for bar in zip(pattern.diameters, lengths, strict=True)])
            xy = pattern.xy
            if head is run.head:
                shares = with_knees(shares, xy, pattern.diameters, run.knees, run.shape, run.basis)
                shares, xy = with_dowels(shares, *_lapping(trial, joint), head.soffit, run.basis)
            used = max(used, _used(trial, lift, 1.0, _cut(trial, xy, pattern.areas * shares)))
    return used


def _lapping(trial: Trial, joint: Joint) -> tuple[Floats, Floats]:
    """The bars and the dowels at the head, each with x, y, both tips and the diameter."""
    ends = zip(trial.pattern.xy, joint.tops, trial.pattern.diameters, strict=True)
    bars = [(*xy, trial.run.bottom, top[-1, 2], size) for xy, top, size in ends]
    return np.array(bars), np.reshape([(*line[0], line[1, 2], size) for size, line in joint.dowels], (-1, 5))


def _foot_above(joint: Joint, upper: Trial | None) -> float:
    """The utilisation at the foot of the run above, where this joint's laps are not the ones that it counted on."""
    if upper is None or np.array_equal(joint.places, lap_places(upper.pattern, upper.clear)):
        return 0.0
    used = _used(upper, 0, 0.0, _cut(upper, joint.places, upper.pattern.areas))
    if upper.utilisation > WITHIN:
        used = 0.0
    return max(used, 1.0 * bool(np.isnan(joint.places).any()))
