"""The steel of a prestressed girder: start with the least, and add to whatever verification finds short."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from math import ceil

import numpy as np

from detailing.bars.notation import parse_bars
from detailing.bars.sets import BarSet, Cage, bar_area
from detailing.members.beam.demands.profile import BOTTOM, FACES, TOP, Face
from detailing.members.beam.demands.spans import BeamTask
from detailing.members.beam.demands.stress_field import COT_CAPS
from detailing.members.beam.layout.chords import INTO_COLUMN
from detailing.members.beam.layout.means import Means
from detailing.members.beam.layout.stirrup_sizes import Size, stirrup_diameters
from detailing.members.beam.prestress.assessment import GirderAssessment
from detailing.members.beam.prestress.cage import CageSection
from detailing.members.beam.prestress.chords import GirderSite
from detailing.members.beam.prestress.flanges import flange_checks
from detailing.members.beam.prestress.girder import Girder, girder_of
from detailing.members.beam.prestress.provided_steel import GirderBars, chord_bars, girder_with
from detailing.members.beam.prestress.required_steel import lacking_force, next_present, next_pull
from detailing.members.beam.prestress.skin_bars import flange_sets, side_rows, side_sets
from detailing.members.beam.prestress.stirrups import StirrupZone, cross_sets, first_zones, inside_hooks, zones_for
from detailing.members.beam.prestress.strands import pick_strands
from detailing.members.beam.prestress.stress_field import GirderTruss
from detailing.members.beam.prestress.tendons import given_strands, place_strands, place_tendons
from detailing.members.common.obstacles import Obstacles
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.units import Mm, Mm2, MPa

_ROUNDS = 14
_PATIENCE = 5  # rounds that bring no better cage
_MOST_EASED = 200.0
_MOST_BOOST = 2.0
_PER_BAR = 40.0  # mm² of steel that are worth one bar fewer
_TORSION_CAP = 1.5  # flatter struts would ask more of the side bars than they save in stirrups
_THICKEST_IN_FLANGE = 25.0
_LEGS = Phrase("Spacing of stirrup legs")


@dataclass(frozen=True)
class CagePlan:
    zones: tuple[StirrupZone, ...]
    ties: tuple[Mm, ...]
    pull: tuple[tuple[float, ...], ...]
    """For each face, the force asked of its main bars at the stations of the demands."""
    present: tuple[tuple[float, ...], ...]
    """Likewise the area, anchored or not."""
    flange_bar: Mm
    """The diameter of those along the top flange."""
    legs: int
    means: Means
    side: Mm2 = 0.0
    cap: float = COT_CAPS[0]
    boost: float = 1.0
    at_ends: float = 0.0
    """mm²/mm of stirrups in the end zones, where their level legs fell short."""
    reserved: Mm = 0.0
    """The room kept for stirrups. It never shrinks, so that the bars settle."""
    strands: int = 0
    eased: MPa = 0.0
    """Taken off the highest stress at the jack, for the limit at SLS."""
    fine: bool = False
    """Whether it is checked at close stations."""


def design(task: BeamTask, obstacles: tuple[BarSet, ...]) -> Cage:
    """If no cage passes, the one that comes closest."""
    girder = girder_of(task)
    left, bottom, right, top = girder.section.polygon.bounds
    box = np.array([(girder.ends[0], left, bottom - INTO_COLUMN), (girder.ends[1], right, top)])
    near = Obstacles.of(obstacles, box)
    faults, cage = _best(girder, near)
    if faults[0] and len(near):
        # No girder shall fail for another beam's hooks: that clash is reported. Columns and crossing layers stay.
        heedless = _best(girder, near[(near.crossing & near.touching(1, (-1, 1))) | (near.run(2) > top - bottom)])
        cage = heedless[1] if heedless[0][0] < faults[0] else cage
    return cage


def _best(girder: Girder, near: Obstacles) -> tuple[tuple[int, float], Cage]:
    """With the number of checks that it fails, and the worst of them."""
    plan, trials = _first_plan(girder), list[tuple[tuple[int, float], Cage]]()
    for number in range(_ROUNDS):
        plan = replace(plan, reserved=max(plan.reserved, *plan.ties, *(zone.diameter for zone in plan.zones)))
        earlier, (cage, main) = plan, _cage(girder, plan, near)
        found = GirderAssessment(girder_with(girder.task, cage.bars, plan.fine), cage)
        if number and not plan.fine and all(check.holds for check in found.checks):
            # Only a cage that passes at the main stations is worth the close ones, which verification takes.
            plan, found = replace(plan, fine=True), GirderAssessment(girder_with(girder.task, cage.bars), cage)
        if number:
            failing = [check for check in found.checks if not check.holds]
            trials.append(((len(failing), round(_worst(failing), 1)), cage))
            scores = [score for score, _ in trials]
            if not failing or scores.index(min(scores)) < len(scores) - _PATIENCE:
                break
        plan = _improved(plan, found, chord_bars(found.girder, main), number)
        if number and plan == earlier:
            break
    return min(trials, key=lambda trial: trial[0])


def _first_plan(girder: Girder) -> CagePlan:
    size, given = stirrup_diameters(girder.basis)[0], girder.member.bars
    ties = size, parse_bars(given.flange)[0].diameter if given.flange else size
    pull, flange_bar = (0.0,) * len(girder.demands.x), float(girder.basis.options.beams.assembly_diameter_mm)
    return CagePlan(
        tuple(first_zones(girder)), ties, (pull, pull), (pull, pull), flange_bar, given.stirrup_legs or 2, Means()
    )


def _cage(girder: Girder, plan: CagePlan, near: Obstacles) -> tuple[Cage, list[BarSet]]:
    """With its main bars."""
    fixed = place_tendons(girder, plan.eased) or place_strands(girder, given_strands(girder), plan.eased)
    site = GirderSite(girder, near, Size(plan.reserved, plan.legs), fixed)
    room, main = site.section, site.bars(np.array(plan.pull), np.array(plan.present), plan.means)
    bars, sizes = list(main), (float(girder.basis.options.beams.assembly_diameter_mm), plan.flange_bar)
    for flange in girder.profile.flanges:
        bars += flange_sets(room, flange, sizes[flange.face], GirderBars(girder, main))
    bars += [*_sides(room, plan.side, bars, near), *cross_sets(room, inside_hooks(plan.zones, main), plan.ties, near)]
    checked = girder_with(girder.task, bars) if plan.fine else girder
    return Cage(tuple(bars), fixed or pick_strands(checked, room, bars, plan.strands, plan.eased)), main


def _sides(room: CageSection, area: Mm2, chords: list[BarSet], near: Obstacles) -> Iterator[BarSet]:
    girder, per_row = room.girder, 2 * len(room.girder.profile.webs)
    if text := girder.member.bars.side:
        groups = parse_bars(text)
        rows = max(sum(group.count or 0 for group in groups) // per_row, 1)
        return side_sets(room, groups[0].diameter, rows, chords, near, given=True)
    least = side_rows(room) * bool(area or girder.height.max() >= girder.code.service.skin_depth)
    sizes = [d for d in girder.basis.diameters if 8 <= d <= 20] or [girder.basis.diameters[0]]
    options = [(rows * per_row * bar_area(d), d, rows) for d in sizes for rows in range(least, 2 * least + 1)]
    enough = [option for option in options if option[0] >= area] or [max(options)]
    _, size, rows = min(enough, key=lambda option: option[0] + _PER_BAR * per_row * option[2])
    return side_sets(room, size, rows, chords, near)


def _worst(checks: list[Check]) -> float:
    return max((check.utilisation for check in checks), default=0.0)


def _improved(plan: CagePlan, found: GirderAssessment, main: GirderBars, number: int) -> CagePlan:
    girder, truss = found.girder, _field(found, plan.cap)
    sides = list(truss.side_checks(found.sides))
    plan = _with_stirrups(plan, found, truss, bool(number))
    if (short := _worst(sides)) > 1:
        placed = float(found.sides.area.sum(1)[girder.in_span].min())
        plan = replace(plan, side=min(max(1.1 * plan.side, min(short, 20) * placed, sides[0].demand), 2e4))
    limits = [*found.service.tendon_checks(), *islice(found.handling.tendon_checks(), 2)]
    if (excess := max(check.demand - check.resistance for check in limits)) > 0 and not girder.system.jack_stress_MPa:
        plan = replace(plan, eased=min(plan.eased + 10 * ceil(min(excess, _MOST_EASED) / 8), _MOST_EASED))
    strands = sum(tendon.points[0, 2] < girder.gross[1].min() for tendon in found.cage.tendons)
    return replace(_with_chords(plan, found, truss, main), cap=truss.cap, strands=int(strands))


def _with_stirrups(plan: CagePlan, found: GirderAssessment, truss: GirderTruss, settled: bool) -> CagePlan:
    girder, legs, boost, webs = found.girder, plan.legs, plan.boost, len(found.girder.profile.webs)
    failing = {check.title for check in found.stirrup_checks(truss) if not check.holds} if settled else set()
    if not girder.member.bars.stirrup_legs:
        inner = girder.web / webs - 2 * girder.basis.cover - min(stirrup_diameters(girder.basis))
        most = girder.code.shear.max_spacing_across(truss.demands.height, truss.d, truss.strut_ratio).value
        legs = next((n for n in (2, 4, 6) if (inner[girder.in_span] / (n - 1) <= most).all()), 8)
        # Inner legs that moved aside for the ducts may have left too wide a gap.
        legs = max(legs, min(plan.legs + 2 * (_LEGS in failing), 10) * settled)
    at_ends = plan.at_ends
    if settled and (across := _worst(found.across_the_ends)) > 1:
        placed = max(found.hoops.between(*zone.stretch()) / zone.length for zone in found.zones)
        at_ends = min(across, _MOST_BOOST) * max(at_ends, placed)
    zones = tuple(zones_for(truss, found.zones, legs, boost, at_ends))
    while failing - {_LEGS} and zones == plan.zones and boost < _MOST_BOOST:
        boost *= 1.1
        zones = tuple(zones_for(truss, found.zones, legs, boost, at_ends))
    ties = tuple(_tie(plan, found, truss, face) for face in FACES) if settled or zones == plan.zones else plan.ties
    reserved = plan.reserved
    if _worst(found.hanger_checks()) > 1:
        reserved = next((d for d in stirrup_diameters(girder.basis) if d > reserved), reserved)
    return replace(plan, zones=zones, ties=ties, legs=legs, boost=boost, at_ends=at_ends, reserved=reserved)


def _with_chords(plan: CagePlan, found: GirderAssessment, truss: GirderTruss, main: GirderBars) -> CagePlan:
    """Against bending sideways, the bars in the top flange's tips help the most."""
    girder, sideways = found.girder, _worst(list(found.stability.verdict.checks[1:]))
    thicker = [d for d in girder.basis.diameters if plan.flange_bar < d <= _THICKEST_IN_FLANGE]
    if sideways > 1 and thicker and any("top flange bars" in bars.name for bars in found.cage.bars):
        size = next((d for d in thicker if d >= plan.flange_bar * min(sideways, 1.5)), thicker[-1])
        plan, sideways = replace(plan, flange_bar=size), 0.0
    pull = [next_pull(found, truss, face, main, np.array(plan.pull[face]), sideways * (face == TOP)) for face in FACES]
    near_end = [np.abs(girder.x - girder.spans[-end].x[end]) < girder.height for end in (0, 1)]
    unanchored = tuple(
        (face, end)
        for face in FACES
        for end in (0, 1)
        if plan.pull[face][-end] > 0 and (lacking_force(found, truss, face)[near_end[end]] > 0).any()
    )
    present = tuple(tuple(next_present(found, face, np.array(plan.present[face])).tolist()) for face in FACES)
    plan = replace(plan, pull=tuple(tuple(row.tolist()) for row in pull), present=present)
    return replace(plan, means=_further(plan.means, unanchored))


def _further(means: Means, unanchored: tuple[tuple[int, int], ...]) -> Means:
    """The next way to anchor bars, for the faces and ends that more bars did not mend."""
    if not unanchored:
        return means
    if not means.wide_bends:
        return replace(means, wide_bends=True)
    if not means.long_legs and any(face == TOP for face, _ in unanchored):
        return replace(means, long_legs=True)
    return replace(means, loops=tuple(sorted({*means.loops, *unanchored})))


def _field(found: GirderAssessment, cap: float) -> GirderTruss:
    """Struts get steeper where that saves the anchorage at a support, which more bars hardly would."""
    girder = found.girder
    twisted = girder.torsion.any() or found.stability.slender
    fields = [truss for truss in found.trusses if truss.cap <= min(cap, _TORSION_CAP if twisted else cap)]
    z = girder.all_along(fields[0].z)
    ends = girder.live & ((girder.x < girder.spans[0].x[0] + z) | (girder.x > girder.spans[-1].x[1] - z))
    anchored = (truss for truss in fields if (truss.acting[BOTTOM] <= found.bending.resistance(False)[0])[ends].all())
    return next(anchored, fields[min(1, len(fields) - 1)])


def _tie(plan: CagePlan, found: GirderAssessment, truss: GirderTruss, face: Face) -> Mm:
    girder, size = found.girder, plan.ties[face]
    if not (flange := girder.profile.flange(face)) or (face == TOP and girder.member.bars.flange):
        return size
    check, _ = flange_checks(truss, flange, found.cage.bars)
    return size if check.holds else next((d for d in stirrup_diameters(girder.basis) if d > size), size)
