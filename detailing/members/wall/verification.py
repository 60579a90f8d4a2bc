"""Verifying a wall from its placed bars."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from detailing.bars.sets import STEEL_DENSITY, Cage
from detailing.checks.builder import worst_of_each
from detailing.members.common.batter import leaning
from detailing.members.surface.mats import mat_notes
from detailing.members.wall.actions import FOOT, HEAD
from detailing.members.wall.bearings import splitting_checks
from detailing.members.wall.breakout import breakout_check
from detailing.members.wall.concrete import WallTask
from detailing.members.wall.deep_beams import WallBeam, span_checks
from detailing.members.wall.in_plane import InPlane, forces_in
from detailing.members.wall.joints import is_too_much_for_a_dry_foot
from detailing.members.wall.panel import Panel
from detailing.members.wall.piers import (
    Piers,
    horizontal_checks,
    is_restrained,
    strength_checks,
    vertical_limits,
    watertight_checks,
)
from detailing.members.wall.provided_steel import WallSteel
from detailing.members.wall.strips import effective_length, strip_cut
from detailing.phrases import Phrase
from detailing.results.findings import Curve, Diagram, Findings
from detailing.structure.plan import polygons
from detailing.structure.ranges import length, middle, total
from detailing.units import KN, KNM, KNM_M, METRE, MM2_M


def verify(task: WallTask, cage: Cage) -> tuple[Findings, ...]:
    plane = forces_in(task)
    panel, actions = plane.panel, plane.actions
    placed, beams = (
        WallSteel(actions, leaning(task.part, cage.bars, -1)),
        [WallBeam(actions, span) for span in panel.spans],
    )
    piers = Piers(actions, placed.uprights)
    checks = [*strength_checks(piers), *(c for beam in beams for kind in span_checks(beam, placed) for c in kind)]
    checks += [*vertical_limits(piers), *horizontal_checks(piers, placed), *splitting_checks(panel, placed)]
    checks += watertight_checks(panel)
    checks += [*plane.level_checks(placed), *plane.strut_checks()]
    checks += [check for web in plane.webs for check in plane.web_checks(web, placed)]
    breakout = breakout_check(actions, placed)
    checks += [breakout] if breakout and breakout.holds else []
    figures = [_interaction(piers), *([_forces(piers)] if len(actions.windows) > 2 else [])]
    figures += [_struts(panel, beams, placed)] if beams else []
    values, required = _values(piers, beams), _required_kg(piers, beams, plane)
    notes = (*_notes(piers), *mat_notes(panel.basis.options.walls.mats, cage))
    found = Findings(task.part.member.id, worst_of_each(checks), values, notes, required, tuple(figures))
    if panel.on_joints and (_hangs_on_its_foot(piers) or is_too_much_for_a_dry_foot(actions)):
        reason = Phrase("The joint at its foot must carry tension, and joints of precast panels are not designed.")
        return (replace(found, cannot_design=reason),)
    if is_too_much_for_a_dry_foot(actions):
        reason = Phrase(
            "Its foot would lift or slide, and what it stands on takes no starters. "
            "If that is concrete cast for this building, say so in a rule; else anchor the wall to it."
        )
        return (replace(found, cannot_design=reason),)
    if breakout and not breakout.holds:
        # Its resistance is a lower bound, so the wall is not known to fail.
        reason = Phrase(
            "Its starters pull {pull:.0f} kN/m at {place}, and the concrete round them is sure to hold only "
            "{held:.0f} kN/m. Thicken what it stands on there, or design links for that pull.",
            pull=breakout.demand,
            place=breakout.where,
            held=breakout.resistance,
        )
        return (replace(found, cannot_design=reason),)
    return (found,)


def _hangs_on_its_foot(piers: Piers) -> bool:
    anchored = piers.steel.anchored.copy()
    anchored[FOOT] = 0
    loose = Piers(piers.actions, replace(piers.steel, anchored=anchored), exact=False)
    return bool(((loose.shortfall() > 1) & (piers.shortfall() <= 1)).any())


def _values(piers: Piers, beams: list[WallBeam]) -> dict[str, float]:
    panel, rating, rows = piers.panel, piers.rating, piers.actions.ultimate
    row = rating.worst_section
    values = {
        "thickness_mm": panel.t,
        "clear_height_mm": panel.height,
        "l_0_mm": effective_length(panel),
        "slenderness": effective_length(panel) * 12**0.5 / panel.t,
        "n_d_max_kN_m": rows.n.max(),
        "n_d_kN_m": rows.n[row],
        "m_1_kNm_m": abs(rows.moment[row]) / KNM_M,
        "e_i_mm": rating.e_i[row],
        "e_2_mm": rating.e_2[row],
        "m_d_kNm_m": rating.moment[row] / KNM_M,
        "m_Rd_kNm_m": rating.resistance[row] / KNM_M,
        "a_s_vertical_mm2_m": piers.steel.present[rows.window[row]] / MM2_M,
    }
    if beams:
        beam = max(beams, key=lambda beam: beam.moment(beam.span.is_cantilever))
        values |= {
            "span_mm": length(beam.span.axes),
            "M_d_span_kNm": beam.moment(beam.span.is_cantilever) / KNM,
            "V_d_span_kN": beam.shear / KN,
        }
    return {key: float(value) for key, value in values.items()}


def _notes(piers: Piers) -> tuple[str, ...]:
    panel, notes = piers.panel, list(_of_its_kind(piers.panel))
    if panel.central:
        notes.append(Phrase("It is too thin for two meshes, and has one in its middle."))
    if not panel.held:
        notes.append(Phrase("Its top is taken as free to sway across the wall."))
    if not panel.held and not panel.task.part.member.is_pushed:
        notes.append(Phrase("No wind, earth pressure or handrail load is given on it, and none is assumed."))
    if panel.task.part.void_buckling_length == effective_length(panel) > (2 - panel.held) * panel.height:
        notes.append(Phrase("No floor holds part of it, which lengthens its effective length."))
    if any(not seat.part for _, seat in panel.seats):
        notes.append(Phrase("No foundation is modelled: it must hold the wall with starters like its vertical bars."))
    elif panel.on_joints or (piers.steel.anchored[FOOT][piers.actions.seated > 0.5] <= 0).any():
        notes.append(Phrase("Part of its foot has no concrete to take starters, and is checked without them."))
    if total(panel.ledges) > 0.2 * length(panel.x):
        notes.append(Phrase("The floor covers only part of its thickness, so its bars stop below that floor."))
    if panel.lies_loose_under_concrete:
        notes.append(Phrase("The concrete on its head is not carried by it, and no bars cross that joint."))
    if any(span.unseated for span in panel.spans):
        notes.append(Phrase("It spans between its supports, and is designed there as a deep beam."))
    if not is_restrained(panel) and length(panel.x) > max(3 * panel.height, 10_000):
        notes.append(Phrase("Cracks from restrained shrinkage are not controlled; walls.restrained asks for that."))
    return tuple(notes)


def _of_its_kind(panel: Panel) -> Iterator[Phrase]:
    if panel.thickest > panel.t:
        yield Phrase("It is battered. Its forces across the wall are scaled to the thickness at its top.")
    if panel.basis.options.walls.watertight:
        yield Phrase("It is watertight only if its joints are sealed and the concrete is made for that.")


def _required_kg(piers: Piers, beams: list[WallBeam], plane: InPlane) -> float:
    panel, rows, basis = piers.panel, piers.actions.ultimate, piers.panel.basis
    block = np.minimum(rows.n.clip(0) / basis.concrete.f_cd, panel.t)
    lever = panel.t / 2 + piers.steel.y
    steel = (piers.rating.moment - rows.n * (panel.t - block) / 2) / (0.95 * lever * basis.steel.f_yd)
    need = np.zeros((HEAD + 1, len(piers.steel.present)))
    np.maximum.at(need, (rows.level, rows.window), np.minimum(steel, piers.rating.area))
    volume = (need.mean() + plane.level_steel()) * total(panel.piers) * panel.height
    for beam in beams:
        pulls = (beam.moment(top) / beam.lever_arm(0.9 * length(beam.span.z), 0, top) for top in beam.ties)
        volume += sum(pulls) / basis.steel.f_yd * length(beam.span.x)
    return float(volume * STEEL_DENSITY)


def _interaction(piers: Piers) -> Diagram:
    rating, rows = piers.rating, piers.actions.ultimate
    row = rating.worst_section
    surface = strip_cut(piers.panel, float(rating.area[row]), piers.steel.y).surface()
    mine = (rows.window == rows.window[row]) & (rows.level == rows.level[row])
    curves = (
        Curve(Phrase("Resistance"), np.abs(surface.m_y[0]) / KNM, -surface.n[0] / KN, "resistance"),
        Curve(Phrase("Design actions"), rating.moment[mine] / KNM_M, rows.n[mine], "points"),
    )
    return Diagram(Phrase("Axial force with bending"), "m [kNm/m]", "n [kN/m]", curves)


def _forces(piers: Piers) -> Diagram:
    actions = piers.actions
    most = actions.effects.component(0).envelope()[1].T
    # Windows overlap, so each is drawn as a step up to halfway to the middles of its neighbours.
    x, middles = actions.windows.copy(), actions.windows.mean(axis=1)
    (joined,) = (np.diff(actions.pier_of) == 0).nonzero()
    x[joined, 1] = x[joined + 1, 0] = (middles[joined] + middles[joined + 1]) / 2
    breaks = 2 * (np.flatnonzero(np.diff(actions.pier_of)) + 1)
    x = np.insert((x.ravel() - piers.panel.x[0]) / METRE, breaks, np.nan)
    most = np.insert(most.repeat(2, axis=1), breaks, np.nan, axis=1)
    curves = Curve(Phrase("foot"), x, most[0]), Curve(Phrase("head"), x, most[-1], "outline")
    return Diagram(Phrase("Axial force along the wall"), "x [m]", "n [kN/m]", curves)


def _struts(panel: Panel, beams: list[WallBeam], placed: WallSteel) -> Diagram:
    gap = [(np.nan, np.nan)]
    outline = [point for ring in shapely.get_rings(polygons(panel.outline)) for point in (*ring.coords, *gap)]
    struts, ties = [], []
    for beam in beams:
        span, (left, right) = beam.span, beam.span.axes
        tie = placed.chord(span, top=span.is_cantilever)
        z = beam.lever_arm(beam.depth(tie.z, span.is_cantilever), tie.area * panel.basis.steel.f_yd, span.is_cantilever)
        ties += [(left, tie.z), (right, tie.z), *gap]
        if span.is_cantilever:
            struts += [(span.axes[span.supports[0] is None], tie.z - z), (middle(span.x), tie.z), *gap]
        else:
            quarter = (right - left) / 4
            struts += [(left, tie.z), (left + quarter, tie.z + z), (right - quarter, tie.z + z), (right, tie.z), *gap]
    x, z = (np.array([*outline, *struts, *ties]) - (panel.x[0], panel.z[0])).T / METRE
    first, second = len(outline), len(outline) + len(struts)
    curves = (
        Curve(Phrase("Wall"), x[:first], z[:first], "outline"),
        Curve(Phrase("Struts"), x[first:second], z[first:second], "strut"),
        Curve(Phrase("Ties"), x[second:], z[second:], "tie"),
    )
    return Diagram(Phrase("Struts and ties"), "x [m]", "z [m]", curves, true_shape=True)
