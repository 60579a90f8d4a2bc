"""Verification of a slab from its placed bars alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from detailing.bars.sets import STEEL_DENSITY, BarSet, Cage
from detailing.checks.builder import required, worst_of_each
from detailing.checks.sliding import sliding_checks
from detailing.codes import ClauseValue
from detailing.members.slab.bearings import bearing_checks
from detailing.members.slab.context import context_of
from detailing.members.slab.deflection import deflection_checks
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.figures import figures, key_values
from detailing.members.slab.layer_checks import MORE_STEEL, THICKER, LayerCheck, layer_checks
from detailing.members.slab.narrow_ribs import NarrowRib
from detailing.members.slab.places import Found, where, worst_by_panel
from detailing.members.slab.plates import SlabTask
from detailing.members.slab.provided_steel import placed_steel
from detailing.members.slab.punching.checks import brittle_panels, has_no_strip, site_checks, strutted_panels
from detailing.members.slab.punching.link_rows import rows_at
from detailing.members.slab.punching.stud_rails import stud_rows
from detailing.members.slab.shear import OneWayShear
from detailing.members.slab.steps import free_steps, loop_checks, widened
from detailing.members.slab.thermal_breaks import connectors
from detailing.members.surface.mats import mat_notes
from detailing.members.surface.meshes import BOTTOM
from detailing.members.surface.unit_width import steel_for
from detailing.phrases import Phrase
from detailing.results.findings import Check, Findings
from detailing.units import KN_M2, KN_M3, Bools, Mm

_STEPPED = Phrase("More bending passes through a step in its level than the bars there carry. Put a beam under it.")
_NO_FLOOR = Phrase("It states a thermal break, but meets no floor without one. Both must be cast in place.")
_RIBBED = Phrase("A support stands under a rib that is too narrow for bars across it. Model the rib as a beam.")
_STRUTTED = Phrase(
    "A column stands within two depths of its supports, as on a pile cap. It needs a strut-and-tie design; "
    "as a slab it would punch."
)


def verify(task: SlabTask, cage: Cage) -> tuple[Findings, ...]:
    context = context_of(task)
    slab, service, sites, ribs = context.slab, context.service, context.sites, context.ribs
    placed, rows = placed_steel(slab, cage.bars), rows_at(sites, cage.bars)
    rows = [links or studs for links, studs in zip(rows, stud_rows(sites, cage.accessories), strict=True)]
    layers, steps = list(layer_checks(slab, placed, service)), free_steps(slab)
    # Inclined bars through a step might do, and are not designed. So what fails beside one proves nothing.
    at_steps = steps.beside & _failing_cells(slab, layers) if steps else np.zeros(slab.grid.shape, bool)
    loops = list(loop_checks(slab, cage.bars))
    in_ribs = [(rib, check) for rib in ribs for check in rib.checks(rib.near(cage.bars))]
    at_sites = [
        (panel, check, not check.holds and has_no_strip(site, placed))
        for site, row in zip(sites, rows, strict=True)
        for panel, check in site_checks(site, placed, row, cage.bars)
    ]
    sliding = sliding_checks(task.forces.sliding, task.basis.options.footings.friction, task.basis.code)
    found = [
        *(item for check in layers for item in _worst_of(slab, check, at_steps)),
        *OneWayShear(context.shear.with_rows(rows), placed).checks(cage.bars),
        *((panel, check) for panel, check, undecided in at_sites if not undecided),
        *deflection_checks(slab, placed.anchored, placed.d, service),
        *((rib.panel, check) for rib, check in in_ribs if check.holds),
        *((panel, check) for panel, check in loops if check.holds),
        *_soil(slab),
        *((panel, check) for panel in range(len(task.part.panels)) for check in sliding),
        *_bearings(slab, cage.bars),
    ]
    own: dict[str, list[Check]] = defaultdict(list)
    for panel, check in found:
        own[task.part.panels[panel].member.id].append(check)
    given = any(bars.given for bars in cage.bars)
    required = steel_for(slab.moments() * slab.checked, placed.d, slab.basis)
    ids = [panel.member.id for panel in task.part.panels]
    brittle = {ids[panel] for panel in brittle_panels(sites, placed, rows)}
    punched = {member for member in own if any(c.name.startswith("Punching") and not c.holds for c in own[member])}
    reasons = {ids[panel]: _STRUTTED for panel in strutted_panels(sites) if ids[panel] in punched}
    reasons |= {ids[panel]: _RIBBED for panel, _, undecided in at_sites if undecided}
    reasons |= {ids[rib.panel]: _weak_rib(rib, check) for rib, check in in_ribs if not check.holds}
    joined = {one.panel.member.id for one in connectors(slab)}
    reasons |= {
        p.member.id: _NO_FLOOR for p in task.part.panels if p.member.thermal_break and p.member.id not in joined
    }
    if steps:
        weak = {*slab.panel[widened(slab, at_steps) & slab.inside].tolist(), *(k for k, c in loops if not c.holds)}
        reasons |= {ids[panel]: _STEPPED for panel in weak}

    def findings(member: str) -> Findings:
        cells = np.isin(slab.panel, [panel for panel, owner in enumerate(ids) if owner == member])
        if not (slab.checked & cells).any():
            return Findings(member, (), cannot_design=Phrase("The slab is too narrow, or lies wholly on its supports."))
        values = key_values(slab, placed, service, required, cells)
        for connector in (one for one in connectors(slab) if one.panel.member.id == member):
            values |= {key: max(value, values.get(key, 0)) for key, value in connector.values().items()}
        return Findings(
            member,
            _one_thickness(worst_of_each(own[member]), given),
            values,
            (
                *_notes(slab, member),
                *mat_notes(slab.options.mats, cage),
                *([task.basis.code.punching.brittle_caveat] if member in brittle else []),
            ),
            float((required * cells).sum() * slab.grid.cell_area * STEEL_DENSITY),
            figures(slab, placed, member),
            cannot_design=reasons.get(member, ""),
        )

    return tuple(findings(member.id) for member in task.part.members)


def _weak_rib(rib: NarrowRib, check: Check) -> Phrase:
    """Stirrups might do, or the slab round it might do without it. Neither is designed, so it is no failure."""
    return Phrase(
        "A rib {width:.0f} mm wide carries more than its bars do at {place}. {check}: {demand:.1f} against "
        "{resistance:.1f} {unit}. Widen it, or model it as a beam, or leave it out.",
        width=rib.width.min(),
        place=check.where,
        check=check.title,
        demand=check.demand,
        resistance=check.resistance,
        unit=check.unit,
    )


def _notes(slab: DesignGrid, member: str) -> Iterator[str]:
    options = slab.task.bases[member].options.service
    yield from (one.note() for one in connectors(slab) if one.panel.member.id == member)
    if options.precamber_mm:
        yield Phrase("The slab is built with a precamber of {camber:g} mm.", camber=options.precamber_mm)
    if not slab.options.restrained and not slab.is_strip:
        yield Phrase("Slabs are taken as free to shrink; set slabs.restrained where they are not.")
    if slab.options.restrained and slab.options.base_friction and slab.task.part.on_ground:
        yield Phrase(
            "Only friction of {friction:g} restrains the slab; set slabs.restrained where pits or piles hold it.",
            friction=slab.options.base_friction,
        )
    if any(contact.kind in ("wall", "beam") and not contact.monolithic for contact in slab.task.part.supports):
        yield Phrase("A slab modelled with under 50 mm of bearing on masonry or steel is taken to have 100 mm.")
    if slab.task.part.on_ground:
        yield Phrase("Slabs on the ground are taken as cast on blinding.")
        if min(plate.covers[BOTTOM] for plate in slab.plates) < slab.basis.code.cover.against_ground():
            yield Phrase("The bottom cover is less than blinding asks for; cast the slab on a membrane.")
    if any(plate.is_single for plate in slab.plates):
        yield Phrase("The slab is too thin for four layers and has one mesh.")


def _failing_cells(slab: DesignGrid, checks: Sequence[LayerCheck]) -> Bools:
    failing = np.zeros(slab.panel.size, bool)
    for check in (check for check in checks if not check.holds):
        failing[np.flatnonzero(check.cells)[check.exceeded] % failing.size] = True
    return failing.reshape(slab.panel.shape)


def _worst_of(slab: DesignGrid, check: LayerCheck, undecided: Bools) -> Found:
    cells = np.flatnonzero(check.cells)
    in_plan = cells % slab.panel.size
    kept = np.flatnonzero(~undecided.take(in_plan))
    for panel, worst in worst_by_panel(slab.panel.take(in_plan[kept]), check.utilisation[kept]):
        index = int(kept[worst])
        member = slab.task.part.panels[panel].member.id
        if check.switch and not getattr(slab.task.bases[member].options.service, check.switch):
            continue
        cell = tuple(map(int, np.unravel_index(cells[index], check.cells.shape)))
        yield panel, check.check_at(index, where(slab, slab.place(cell)), check.advice)


def _bearings(slab: DesignGrid, sets: Sequence[BarSet]) -> Found:
    for at, check in bearing_checks(slab, sets):
        if (panel := int(slab.panel[slab.grid.cells(at)])) >= 0:
            yield panel, replace(check, where=where(slab, at))


def _soil(slab: DesignGrid) -> Found:
    forces, soil = slab.task.forces, slab.basis.soil
    if forces.soil is None:
        return
    pressure = forces.soil.envelope("characteristic")[1][forces.triangles].mean(axis=1)
    name, clause = Phrase("Soil pressure"), Phrase("stated allowable value")
    advice = Phrase("Make the slab thicker or larger, or state the soil's allowable pressure.")
    for panel, worst in worst_by_panel(forces.panel, pressure):
        place = where(slab, forces.nodes[forces.triangles[worst]].mean(axis=0))
        peak, k_s = float(pressure[worst]), soil.bedding_kN_m3 * KN_M3
        rule = ClauseValue(peak, clause, "k_s · w", {"k_s": k_s, "w": peak / k_s})
        yield panel, required(name, rule, soil.allowable_kN_m2 * KN_M2, "kN/m²", place, advice)


def _one_thickness(checks: tuple[Check, ...], given: bool) -> tuple[Check, ...]:
    """Failing checks that ask for a thicker slab all give the advice of the one that asks for most."""
    asking = [c for c in checks if not c.holds and (c.advice in (MORE_STEEL, THICKER) or _advised(c))]
    if given:  # more steel may be all that they lack
        asking = [check for check in asking if check.advice != MORE_STEEL]
    most = max(asking, key=lambda check: (_advised(check), check.advice == THICKER), default=None)
    if most is None or len(asking) < 2:
        return checks
    advice = most.advice
    if "camber" in getattr(advice, "fields", {}):  # which would cure only one of them
        advice = Phrase("Make the slab about {h:.0f} mm thick.", h=_advised(most))
    return tuple(replace(check, advice=advice) if check in asking else check for check in checks)


def _advised(check: Check) -> Mm:
    return float(getattr(check.advice, "fields", {}).get("h", 0))
