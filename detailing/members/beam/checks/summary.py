"""The figures and the notes that an engineer would follow, for the spans of one member."""

from collections.abc import Iterator, Sequence
from math import atan, degrees

import numpy as np

from detailing.bars.sets import STEEL_DENSITY, BarSet
from detailing.members.beam.checks.assessment import Assessment
from detailing.members.beam.checks.bending import end_halves
from detailing.members.beam.checks.flanges import FlangeSteel
from detailing.members.beam.demands.compression_zone import compression_zone
from detailing.members.beam.demands.envelope import Demands
from detailing.members.beam.demands.minimum_reinforcement import MinimumReinforcement
from detailing.members.beam.demands.profile import BOTTOM, FACES, TOP, Face
from detailing.members.beam.demands.spans import Span, slab_overhangs
from detailing.members.beam.demands.stations import integral
from detailing.phrases import Phrase
from detailing.structure.system import Range
from detailing.units import KN, KN_M, KNM, KNM_M, MM2_M


def values_of(found: Assessment, spans: tuple[Span, ...]) -> dict[str, float]:
    demands = found.state.demands
    rows = slice(demands.rows[spans[0].index].start, demands.rows[spans[-1].index].stop)
    values = {"span_mm": max(span.length for span in spans)}
    for face, suffix in ((BOTTOM, ""), (TOP, "_top")):
        if demands.moments[face, rows].max() > 0.01 * demands.moments[:, rows].max() > 0:
            figures = _bending(found, face, demands.peak(face, rows))
            values |= {f"{name}{suffix}_{unit}".rstrip("_"): value for name, unit, value in figures}
    values |= _shear(found, rows)
    if halves := [half for half in end_halves(demands) if half.span in spans]:
        values["F_anchor_kN"] = max(found.truss.support_force(half).value for half in halves) / KN
    if flanges := [f for f in found.flanges if f.truss.span in spans and f.truss.flange.face == TOP]:
        values |= _flange(max(flanges, key=lambda flange: flange.needed[0].max()))
    if found.deflections:
        values |= {"creep": found.service.creep, "shrinkage_per_mille": 1000 * found.service.shrinkage}
    return {name: float(value) for name, value in values.items()}


def _bending(found: Assessment, face: Face, row: int) -> list[tuple[str, str, float]]:
    state, demands = found.state, found.state.demands
    shapes, index = demands.working_shapes(face)
    at, shape, basis = state.grid[row], shapes[index[row]], demands.basis
    moment, z = demands.moments[face, row], state.z[face, at]
    width = float(shape.width_at(shape.top - 1 if face == BOTTOM else shape.bottom + 1))
    needed = compression_zone(shape, basis.concrete.law, basis.steel.eps_ud, face).force_for(moment, state.d[face, at])
    return [
        ("M_Ed", "kNm", moment / KNM),
        ("M_Rd", "kNm", state.moment[face, at] / KNM),
        ("M_cr", "kNm", MinimumReinforcement(demands, face).cracking.value[row] / KNM),
        ("b_eff", "mm", width),
        ("A_s_req", "mm2", needed / demands.basis.steel.f_yd),
        ("A_s", "mm2", state.force[face, at] / demands.basis.steel.f_yd),
        ("d", "mm", state.d[face, at]),
        ("x", "mm", state.neutral[face, at]),
        ("z", "mm", z),
        ("F_chord", "kN", moment / z / KN if z else 0.0),
    ]


def _shear(found: Assessment, rows: slice) -> dict[str, float]:
    truss, web, demands = found.truss, found.web, found.state.demands
    needed = truss.stirrup_steel[rows]
    # Of the stations that need the most stirrups, the one that has the fewest.
    row = rows.start + int(np.where(needed >= needed.max() * (1 - 1e-6), web.placed[0, rows], np.inf).argmin())
    values = {
        "V_Ed_face_kN": demands.shear[rows].max() / KN,
        "V_Ed_kN": truss.shear[row] / KN,
        "V_Rd_s_kN": web.resistance.value[row] / KN,
        "V_Rd_max_kN": truss.strut.value[row] / KN,
        "strut_angle_deg": degrees(atan(1 / truss.cot[row])),
        "field_length_mm": truss.z[row] * truss.cot[row],
        "a_sw_req_mm2_m": needed.max() / MM2_M,
        "a_sw_mm2_m": web.placed[0, row] / MM2_M,
    }
    if demands.torsion[rows].any():
        values |= {
            "T_Ed_kNm": demands.torsion[rows].max() / KNM,
            "A_sl_torsion_mm2": truss.torsion_bars.value[rows].max(),
        }
    return values


def _flange(flange: FlangeSteel) -> dict[str, float]:
    row = int(flange.needed[0].round(9).argmax())
    return {
        "flange_pull_kN_m": flange.truss.pull[row] / KN_M,
        "flange_moment_kNm_m": flange.truss.moment / KNM_M,
        "flange_a_s_req_mm2_m": flange.needed[0, row] / MM2_M,
        "flange_a_s_mm2_m": flange.layers[0][0, row] / MM2_M,
    }


def required_kg(found: Assessment, stretches: list[Range]) -> float:
    """The chords under the shifted envelope, the stirrups and the flanges' ties."""
    truss, demands = found.truss, found.state.demands
    chords = sum(truss.chord_moments[face] for face in FACES) / (truss.z * demands.basis.steel.f_yd)
    area = chords + found.web.needed * (demands.height + demands.web_width - 4 * demands.basis.cover)
    for flange in found.flanges:
        low, _, high, _ = flange.truss.flange.region.bounds
        area[flange.truss.rows] += flange.needed.sum(axis=0) * (high - low)
    volume = integral(demands.x, area)
    return STEEL_DENSITY * sum(float(np.ptp(np.interp(x, demands.x, volume))) for x in stretches)


def notes_of(found: Assessment, spans: tuple[Span, ...]) -> tuple[str, ...]:
    demands = found.state.demands
    notes: list[str] = []
    if demands.delta < 1:
        notes.append(
            Phrase("Moments over inner supports are lowered by {share:.0f} %.", share=100 * (1 - demands.delta))
        )
    notes += [
        Phrase("At its outer column it sheds {share:.0f} % of the elastic moment into the span.", share=100 * share)
        for end, share in enumerate(demands.shed)
        if share and demands.spans[-end] in spans
    ]
    notes += construction_notes(demands, found.bars, spans)
    for span in spans:
        notes += [*_section_notes(found, span), *_span_notes(found, span)]
    return tuple(dict.fromkeys(notes))


def construction_notes(demands: Demands, bars: Sequence[BarSet], spans: tuple[Span, ...]) -> Iterator[str]:
    """Those of a prestressed girder too."""
    if camber := demands.basis.options.service.precamber_mm:
        yield Phrase("Build in a precamber of {camber:g} mm.", camber=camber)
    soffit = min(span.profile.shape.bottom for span in demands.spans)
    if any(b.role == "top" and b.points[:, 2].min() + b.offsets[0, 2] < soffit for b in bars):
        yield Phrase("Top bars reach down into a column: fix them before it is cast to the soffit.")
    for profile in dict.fromkeys(span.profile for span in spans):
        if (ledge := profile.flange(BOTTOM)) and max(ledge.overhangs) >= 100 and not profile.flange(TOP):
            yield Phrase("Given loads act on top. Its ledge carries only the members that the model lays on it.")


def may_buckle(demands: Demands, span: Span) -> bool:
    """Sideways, by the code's limit on slenderness."""
    shape = span.profile.shape
    if span.slabs or demands.task.part.on_ground or span.bedded or not any(span.supports):
        return False
    width = float(shape.width_at(shape.bottom + 30 if span.cantilever else shape.top - 30))
    # A beam that is cast into it holds it there.
    holds = [sum(c.x) / 2 for c in demands.task.part.crossings if c.kind == "beam" and span.x[0] < c.x[0] < span.x[1]]
    length = 2 * span.length if span.cantilever else float(np.diff(sorted([*span.x, *holds])).max())
    return bool(demands.basis.code.bending.lateral_slenderness(length, width, shape.height) > 1)


def _section_notes(found: Assessment, span: Span) -> Iterator[str]:
    demands, profile = found.state.demands, span.profile
    if demands.haunches and any(haunch.span is span for haunch in demands.haunches.all):
        yield Phrase("Its depth changes within a span. Bars along a sloping face are not counted for bending.")
    elif span.stepped:
        yield Phrase("The section changes within a span; only the part that runs through is reinforced and counted.")
    if demands.slabs[span.index] != slab_overhangs(demands.basis.code, span):
        yield Phrase("The slab counts as a flange only as far as its minimum reinforcement ties it to the web.")
    if span.hung:
        yield Phrase("The slab hangs from the beam, so the stirrups also lift its load.")
    if not span.slabs and not demands.task.part.on_ground:
        if may_buckle(demands, span):
            yield Phrase("The beam is slender, and its top is taken to be held sideways.")
        if (
            abs(profile.shape.properties.i_yz)
            > 0.1 * (profile.shape.properties.i_y * profile.shape.properties.i_z) ** 0.5
        ):
            yield Phrase("The section is not symmetric; it is taken to be held sideways.")


def _span_notes(found: Assessment, span: Span) -> Iterator[str]:
    demands = found.state.demands
    if demands.task.part.supports and span.bedded:
        yield Phrase("It rests on supports all along, so it gets the minimum cage.")
    if demands.openings_in(span):
        yield Phrase("Openings are checked for strength and deflection; crack widths at their corners are not.")
    if span.deep:
        yield Phrase("A span under twice its depth is designed with level ties and a shortened lever arm.")
    if span.cantilever and span.x[1] - span.x[0] < found.truss.z[demands.rows[span.index].start]:
        yield Phrase(
            "The short overhang is designed as a corbel; what rests on it must stay half a depth from its tip."
        )
