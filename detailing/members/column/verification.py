"""Checks a stack from its placed bars alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailing.bars.sets import Cage, bar_area
from detailing.checks.builder import at_least, at_most
from detailing.members.column import detailing_rules, figures
from detailing.members.column.cells import sides
from detailing.members.column.context import context_of, continues, open_foot, open_head
from detailing.members.column.corbels import with_corbel_checks
from detailing.members.column.ducts import net_shape, with_duct_check
from detailing.members.column.head_laps import knee_lap, with_dowels, with_knees
from detailing.members.column.joint_shear import JointPanel, joint_check
from detailing.members.column.laps import Lap, lap_tie_checks
from detailing.members.column.loading import ColumnTask, soffit
from detailing.members.column.provided_steel import END_GAP, ProvidedSteel, Upright
from detailing.members.column.shear import leg_areas, shear_check
from detailing.members.column.strength import UNANCHORED, Station, strength_checks
from detailing.members.common.column_section import Cut
from detailing.members.common.second_order import Loading, Slender
from detailing.members.task import Basis, Knee
from detailing.phrases import Phrase, joined
from detailing.reinforcement.anchorage import bond_of
from detailing.results.findings import Check, Findings
from detailing.sections import Shape
from detailing.structure.system import Range
from detailing.units import KN, Mm

OPEN_FOOT = Phrase("The connection at the foot is not designed; the bars are taken as anchored there.")
OPEN_HEAD = Phrase("The connection at the head is not designed; the bars are taken as anchored there.")
_GAP = Phrase("It needs starter bars, but the model leaves a gap under its foot. Close the gap.")


@dataclass(frozen=True, eq=False)
class _Lift:
    shape: Shape
    basis: Basis
    loading: Loading
    clear: Range
    """From its foot to the soffit."""
    open_foot: bool
    open_head: bool
    panels: tuple[JointPanel, ...]
    net: Shape
    """Less its open ducts."""
    knees: tuple[Knee, ...]

    def cut(self, bars: Sequence[Upright], z: Mm, areas: Sequence[float]) -> Cut:
        return Cut.of(self.net, self.basis, np.array([bar.at(z) for bar in bars]).reshape(-1, 2), np.array(areas))


def verify(task: ColumnTask, cage: Cage) -> tuple[Findings, ...]:
    placed, stack = ProvidedSteel(cage.bars, task.basis.code.anchorage.lap_gap_diameters), task.part
    context = context_of(task)
    by_member: dict[str, list[tuple[str, Findings]]] = {}
    for index, lift in enumerate(stack.lifts):
        basis, clear = task.bases[lift.member.id], (round(lift.z[0], 1), soffit(lift))
        ends = open_foot(stack, index), open_head(stack, index)
        net = net_shape(context.shapes[index], stack, [lift])
        knees = task.knees if lift is stack.lifts[-1] else ()
        own = _Lift(
            context.shapes[index], basis, context.loadings[index], clear, *ends, context.panels[index], net, knees
        )
        by_member.setdefault(lift.member.id, []).append((lift.storey, _verify_lift(task, index, own, placed)))
    findings = [_merged(found) for found in by_member.values()]
    return with_corbel_checks(task, cage, [with_duct_check(task, cage, found) for found in findings])


def _verify_lift(task: ColumnTask, index: int, lift: _Lift, placed: ProvidedSteel) -> Findings:
    stack, member = task.part, task.part.lifts[index].member
    shape, basis, clear = lift.shape, lift.basis, lift.clear
    body = placed.body(*clear)
    if not any(bar.area for bar in body):
        least = basis.code.columns.min_steel(float(lift.loading.n.max()), shape.area, basis.steel)
        advice = Phrase("Add bars or use thicker ones.")
        return Findings(
            member.id, (at_least(Phrase("Minimum longitudinal reinforcement"), least, 0, "mm²", advice=advice),)
        )

    xy = np.array([bar.at(clear[1]) for bar in body])
    stations, laps, checks = _follow_down(lift, body, placed)
    slender = Slender(lift.loading, stations[0].cut, basis)
    strength, outcomes = strength_checks(slender, stations)
    if outcomes[-1].utilisation.max() > 1:
        closer = _follow_down(lift, body, placed, exact=True)[0]
        if (again := strength_checks(slender, closer))[0][0].utilisation < strength[0].utilisation:
            stations, (strength, outcomes) = closer, again
    ties = placed.ties(*clear)
    a_sw = leg_areas(shape, [(form.points, form.diameter) for form in ties]) / max(
        detailing_rules.tie_spacing(ties, clear), 1
    )
    shear = shear_check(lift.loading, slender.body, a_sw, basis)
    checks = [*strength, *([shear] if shear else []), *(_joint_shear(p, shape, placed) for p in lift.panels), *checks]
    checks += detailing_rules.bar_limits(shape, body, xy, float(lift.loading.n.max()), basis)
    checks += detailing_rules.min_side_checks(shape, clear, context_of(task).around, member.precast, basis)
    floor = stack.lifts[index].z[1]
    laps += _dowel_laps(lift, placed, floor)
    if lift.knees:
        laps.append(knee_lap(round(floor, 1), max(bar.diameter for bar in body), basis))
    checks += detailing_rules.tie_limits(shape, body, xy, ties, clear, [lap[:2] for lap in laps], basis)
    checks += [check for lap in laps for check in lap_tie_checks(lap, ties, clear, basis.code)]
    if continues(stack, index) and floor > clear[1]:
        usual = basis.code.columns.tie_spacing(min(bar.diameter for bar in body if bar.area), sides(shape)[0])
        checks.append(detailing_rules.joint_ties(placed.ties(clear[1] - 400, floor + 400), (clear[1], floor), usual))

    values = figures.values(slender, outcomes)
    if member.situations:
        values |= figures.largest_head_forces(member, slender, stations, a_sw)
    gap = _fails_for_a_gap(task, index, lift, checks)
    return Findings(
        member.id,
        tuple(check for check in checks if check.holds or not gap),
        values,
        _notes(task, index, lift, any(not bar.area for bar in body)),
        figures.required_mass(slender, outcomes, floor - clear[0]),
        figures.diagrams(slender, stations, outcomes),
        _GAP if gap else "",
    )


def _fails_for_a_gap(task: ColumnTask, index: int, lift: _Lift, checks: Sequence[Check]) -> bool:
    """Starters cannot cross a gap that the model leaves under the foot. Whether it is built so, nobody can tell."""
    failing = [check for check in checks if not check.holds]
    if not failing or any(c.advice != UNANCHORED or c.where != Phrase("foot") for c in failing):
        return False
    return _over_a_gap(task, index, lift)


def _over_a_gap(task: ColumnTask, index: int, lift: _Lift) -> bool:
    foot = lift.clear[0]
    return not index and not context_of(task).around.solid(foot - 2, foot - 1).intersects(lift.shape.polygon)


def _joint_shear(panel: JointPanel, shape: Shape, placed: ProvidedSteel) -> Check:
    ties = placed.ties(*panel.beams.z)
    legs = (panel.counts(form.levels) * leg_areas(shape, [(form.points, form.diameter)])[panel.way] for form in ties)
    return joint_check(panel, float(sum(legs)))


def _dowel_laps(lift: _Lift, placed: ProvidedSteel, floor: Mm) -> list[Lap]:
    """Dowels for the storey above lap with this lift's bars from their lower tips up."""
    dowels = [bar for bar in placed.uprights if bar.role == "starter" and lift.clear[0] < bar.low < lift.clear[1]]
    return [Lap(min(bar.low for bar in dowels), floor, max(bar.diameter for bar in dowels))] if dowels else []


def _follow_down(
    lift: _Lift, body: list[Upright], placed: ProvidedSteel, exact: bool = False
) -> tuple[list[Station], list[Lap], list[Check]]:
    """Follows each bar from the head down through its laps: the sections that can govern, the laps, their checks.

    The bars of the lap above the floor are taken at the foot. If `exact`, that lap and the foot are two sections.
    """
    (foot, head), basis = lift.clear, lift.basis
    areas, stations = [bar.area for bar in body], [Station(Phrase("head"), 1.0, _at_head(lift, body, placed))]
    laps: list[Lap] = []
    xy, sizes = np.array([bar.at(head) for bar in body]), np.array([bar.diameter for bar in body])
    checks = [detailing_rules.clear_spacing(xy, sizes, range(len(body)), lift.basis)]
    bars, weakest, level = body, lift.cut(body, head, areas), foot
    while pairs := [
        (k, bar, lower) for k, bar in enumerate(bars) if (lower := placed.partners.get(bar)) and lower.high > foot
    ]:
        start, end = max(bar.low for _, bar, _ in pairs), max(lower.high for _, _, lower in pairs)
        at_foot = all(lower.low < foot for _, _, lower in pairs) and start < foot + 1000
        tension = lift.loading.stretches_foot(lift.shape) or not at_foot
        laps.append(Lap(start, end, max(min(bar.diameter, lower.diameter) for _, bar, lower in pairs)))
        lap_shares, lap_checks = _lap(lift, bars, pairs, start, tension)
        checks += lap_checks
        areas = [
            min(areas[k], bar_area(lower.diameter) * share)
            for (k, _, lower), share in zip(pairs, lap_shares, strict=True)
        ]
        bars, level = [lower for _, _, lower in pairs], start
        if at_foot and not exact:
            break
        position = min(max((start - foot) / (head - foot), 0.0), 1.0)
        stations.append(
            Station(
                Phrase("lap at {height:.1f} m", height=(start - foot) / 1e3), position, lift.cut(bars, start, areas)
            )
        )
        level = foot
        if at_foot:
            break
        weakest = min(
            weakest, lift.cut(bars, start - 1000, areas), key=lambda cut: cut.area + 1e-3 * (cut is not weakest)
        )

    # Bars that are lapped again lower down are anchored by that lap.
    shares = [1.0 if bar in placed.partners else bar.anchored(basis, foot, upward=False) for bar in bars]
    if lift.open_foot:
        shares = [float(bar.low < foot + END_GAP) for bar in bars]
    stations.append(Station(Phrase("foot"), 0.0, lift.cut(bars, level, np.multiply(areas, shares).tolist())))
    return [Station(Phrase("mid-height"), 0.5, weakest), *stations], laps, checks


def _at_head(lift: _Lift, body: list[Upright], placed: ProvidedSteel) -> Cut:
    """With the share of each bar that is anchored above the soffit, or handed on by a lap."""
    (foot, head), basis = lift.clear, lift.basis
    shares = np.array([1.0 if lift.open_head else bar.anchored(basis, head, upward=True) for bar in body])
    dowels = [bar for bar in placed.uprights if bar.role == "starter" and foot < bar.low < head]
    own, others = (np.reshape([(*b.at(head), b.low, b.high, b.diameter) for b in g], (-1, 5)) for g in (body, dowels))
    shares = with_knees(shares, own[:, :2], own[:, 4], lift.knees, lift.shape, basis)
    shares, xy = with_dowels(shares, own, others, head, basis)
    return Cut.of(lift.net, basis, xy, shares * [bar.area for bar in body])


def _lap(
    lift: _Lift, bars: list[Upright], pairs: list[tuple[int, Upright, Upright]], start: Mm, tension: bool
) -> tuple[list[float], list[Check]]:
    """The share of the lower bars' area that a lap brings into play, and the lap's checks."""
    shares, lengths = [], {}
    for _, bar, lower in pairs:
        size, overlap = min(bar.diameter, lower.diameter), lower.high - bar.low
        bond = bond_of(lift.basis, size)
        share = min(overlap / bond.lap_rule(tension).value, 1.0)
        lengths[size, overlap] = bond.lap_rule(tension, share)
        shares.append(share * (size / lower.diameter) ** 2)
    (_, overlap), rule = max(lengths.items(), key=lambda item: item[1].value / item[0][1])
    both = [*bars, *(lower for _, _, lower in pairs)]
    xy, sizes = np.array([bar.at(start) for bar in both]), np.array([bar.diameter for bar in both])
    most = lift.basis.code.columns.max_steel(lift.shape.area, at_lap=True)
    area = sum(bar.area for bar in both)
    return shares, [
        at_least(Phrase("Lap length"), rule, overlap + 0.1, "mm", advice=Phrase("Use thinner bars.")),
        at_most(Phrase("Maximum reinforcement at laps"), area, most, "mm²", advice=Phrase("Enlarge the section.")),
        detailing_rules.clear_spacing(xy, sizes, [*range(len(bars)), *(k for k, _, _ in pairs)], lift.basis),
    ]


def _notes(task: ColumnTask, index: int, lift: _Lift, idle_bars: bool) -> tuple[str, ...]:
    member, options, notes = task.part.lifts[index].member, lift.basis.options, []
    if lift.open_foot:
        notes.append(OPEN_FOOT)
    elif _over_a_gap(task, index, lift):
        notes.append(Phrase("The model leaves a gap under its foot, so it has no starter bars. Close the gap."))
    if lift.open_head and (lift.loading.restrained[1].any() or lift.loading.head.any()):
        notes.append(OPEN_HEAD)
    notes += [
        Phrase("Its outer bars hand {force:.0f} kN to the beam's top bars by a lap.", force=knee.force / KN)
        for knee in lift.knees
    ]
    if member.checked_along != "both":
        notes.append(Phrase("Bending and buckling are checked along {axis} only, as asked.", axis=member.checked_along))
    if options.service.creep is not None:
        notes.append(Phrase("The creep coefficient is set to {creep:g}.", creep=options.service.creep))
    if options.columns.effective_length_factor:
        factor = options.columns.effective_length_factor
        notes.append(Phrase("The effective length is set to {factor:g} times the clear height.", factor=factor))
    if (factor := options.columns.stiffness_factor) < 1 and not member.situations:
        notes.append(Phrase("It holds its floors with {factor:g} times its uncracked stiffness.", factor=factor))
    if idle_bars:
        notes.append(Phrase("The thin bars on the other two faces hold the ties and are not counted."))
    if member.precast:
        notes.append(Phrase("Lifting and transport of the precast column are not checked."))
    return tuple(notes)


def _merged(lifts: list[tuple[str, Findings]]) -> Findings:
    """Each check at its worst place in the member, with the figures of the lift that governs."""
    worst: dict[tuple[str, str], Check] = {}
    for storey, found in lifts:
        for check in found.checks:
            # Each given situation keeps its own check of the section.
            key = (check.title, getattr(check.where, "fields", {}).get("situation", ""))
            if key not in worst or check.utilisation > worst[key].utilisation:
                where = joined([storey, check.where], ", ") if check.where else storey
                worst[key] = replace(check, where=where) if len(lifts) > 1 and storey else check
    governing = max((found for _, found in lifts), key=lambda found: found.checks[0].utilisation)
    return replace(
        governing,
        checks=tuple(worst.values()),
        notes=tuple(dict.fromkeys(note for _, found in lifts for note in found.notes)),
        cannot_design=lifts[0][1].cannot_design,
        required_kg=sum(found.required_kg for _, found in lifts),
    )
