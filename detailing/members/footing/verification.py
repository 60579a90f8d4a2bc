"""Verifying a footing from its placed bars."""

from collections.abc import Mapping

import numpy as np

from detailing.bars.sets import STEEL_DENSITY, Cage
from detailing.checks.builder import worst_of_each
from detailing.checks.sliding import sliding_checks
from detailing.members.footing.layer_checks import layer_checks, peak_moment
from detailing.members.footing.provided_steel import BOTTOM, KEYS, TOP, Key, LayerSteel, placed_layers
from detailing.members.footing.punching import punching_checks, punching_sites
from detailing.members.footing.segments import FootingTask
from detailing.members.footing.soil_checks import allowable_pressure, soil_checks
from detailing.members.footing.statics import Statics, statics_of
from detailing.members.surface.unit_width import moment_resistance, steel_for
from detailing.phrases import Phrase
from detailing.results.findings import Curve, Diagram, Findings
from detailing.thresholds import threshold
from detailing.units import KN, KN_M2, KNM_M, METRE, MM2_M

_NARROWEST = threshold("footing_sliver")


def verify(task: FootingTask, cage: Cage) -> tuple[Findings, ...]:
    every = list(statics_of(task))
    main = max(every, key=lambda statics: (len(statics.arm.centres) > 0, statics.arm.plan.area))
    checks = sliding_checks(task.forces.sliding, task.basis.options.footings.friction, task.basis.code)
    for statics in every:
        layers = placed_layers(statics, cage.bars)
        if statics is main:
            values, figures = _values(statics, layers), _figures(statics, layers)
        elif not len(statics.arm.centres) and statics.arm.plan.buffer(-task.basis.cover - _NARROWEST).is_empty:
            continue
        checks += soil_checks(statics)
        checks += [check for key in KEYS for check in layer_checks(statics, key, layers)]
        checks += [check for punch in punching_sites(statics) for check in punching_checks(statics, punch, layers)]
    required = sum(map(_required_kg, every))
    return (Findings(task.part.member.id, worst_of_each(checks), values, _notes(every), required, figures),)


def _values(statics: Statics, layers: Mapping[Key, LayerSteel]) -> dict[str, float]:
    rare = statics.bedded("characteristic")
    values = {
        "N_k_kN": float(rare.actions[..., 0].sum(axis=1).max()) / KN,
        "N_d_kN": float(statics.bedded().actions[..., 0].sum(axis=1).max()) / KN,
        "area_m2": statics.arm.plan.area / METRE**2,
        "soil_pressure_kN_m2": float(rare.peak[rare.stands].max(initial=0)) / KN_M2,
    }
    for (face, axis), layer in layers.items():
        name = f"{('bottom', 'top')[face]}_{('along', 'across')[axis]}"
        values[f"m_d_{name}_kNm_m"] = peak_moment(statics, (face, axis)) / KNM_M
        values[f"a_s_{name}_mm2_m"] = layer.area / MM2_M
        values[f"d_{name}_mm"] = layer.d
    return values


def _notes(every: list[Statics]) -> tuple[str, ...]:
    task, allowed = every[0].arm.task, allowable_pressure(every[0])
    notes = [
        Phrase(
            "The soil is taken to bear {pressure:g} kN/m². Backfill and settlement are not checked.",
            pressure=allowed,
        )
    ]
    if any(statics.bed.waves for statics in every):
        bedding = task.basis.soil.bedding_kN_m3
        notes.append(Phrase("It bends along its length on a bedding of {bedding:g} kN/m³.", bedding=bedding))
    if any(statics.arm.held for statics in every):
        notes.append(
            Phrase("The walls that run across it resist its tilting, as far as it carries the torsion uncracked.")
        )
    if task.forces.horizontal is not None:
        friction = task.basis.options.footings.friction
        notes.append(Phrase("The design friction on the soil is taken as {friction:g}.", friction=friction))
    if len(every) > 1:
        notes.append(Phrase("It is designed as {count} strips, each under its own loads.", count=len(every)))
    if (task.forces.standing < 0).any():
        width = task.basis.options.footings.loaded_width_mm
        notes.append(Phrase("Loads with no column or wall under them are spread over {width:g} mm.", width=width))
    if not len(task.forces.points):
        notes.append(Phrase("Nothing stands on it."))
    return tuple(notes)


def _required_kg(statics: Statics) -> float:
    volume = 0.0
    for axis in (0, 1):
        envelope = statics.envelope(axis)
        a_s = sum(steel_for(m, statics.least_depth, statics.arm.basis) for m in (envelope.sagging, envelope.hogging))
        volume += float(np.trapezoid(a_s * statics.widths[axis], statics.cuts[axis]))
    return volume * STEEL_DENSITY


def _figures(statics: Statics, layers: Mapping[Key, LayerSteel]) -> tuple[Diagram, ...]:
    arm, rare = statics.arm, statics.bedded("characteristic")
    titles = Phrase("Moments along the footing"), Phrase("Moments across the footing")
    figures = []
    for axis in (0, 1):
        x, envelope = (statics.cuts[axis] - arm.bounds[0, axis]) / METRE, statics.envelope(axis)
        curves = [Curve(Phrase("Design moment"), x, envelope.sagging / KNM_M)]
        if envelope.hogging.max() > 0.02 * envelope.sagging.max():
            curves.append(Curve(Phrase("Design moment"), x, -envelope.hogging / KNM_M))
        for face, sign in ((BOTTOM, 1), (TOP, -1)):
            if layer := layers.get((face, axis)):
                m_Rd = sign * moment_resistance(layer.anchored, layer.d, arm.basis) / KNM_M
                curves.append(Curve(Phrase("Resistance"), x, m_Rd, "resistance"))
        figures.append(Diagram(titles[axis], "x [m]", "m [kNm/m]", tuple(curves), y_down=True))
    if rare.stands.any():
        x = (statics.bed.middles[0] - arm.bounds[0, 0]) / METRE
        pressure = (rare.pressure * (statics.bed.areas > 0))[rare.stands].max(axis=(0, 2)) / KN_M2
        allowed = Curve(Phrase("Allowable"), x, np.full(len(x), allowable_pressure(statics)), "resistance")
        soil = Curve(Phrase("Soil pressure"), x, pressure), allowed
        figures.append(Diagram(Phrase("Soil pressure"), "x [m]", "σ [kN/m²]", soil, y_down=True))
    return tuple(figures)
