"""The chapters that say what the calculation rests on."""

from collections import Counter
from collections.abc import Iterator

from adapters.naming import clipped
from adapters.report.formulas import listed, symbols
from adapters.report.wording import figure
from adapters.typeset.document import Cell, Document, bold, faint, fixed
from detailing.model import Element, Slab
from detailing.model.loads import AreaLoad, LineLoad, Load, Place
from detailing.model.wall import Pressure, Wall
from detailing.phrases import Phrase, joined, some_of
from detailing.results.run import Result
from detailing.units import KN, KN_M2, KNM
from drawings.kit.names import KINDS, label_order, legible_name

_ACTIONS = {
    "permanent": Phrase("permanent"), "imposed": Phrase("imposed"), "snow": Phrase("snow"), "wind": Phrase("wind"),
    "water": Phrase("water"),
}  # fmt: skip
_SYSTEMS = {
    "cantilever": Phrase("cantilever"), "fixed_sway": Phrase("fixed at both ends, swaying"),
    "pinned": Phrase("pinned at both ends"), "fixed_pinned": Phrase("fixed at the foot, pinned at the head"),
    "fixed": Phrase("fixed at both ends"),
}  # fmt: skip
_MOST_LOADS = 400


def add_basis(document: Document, result: Result) -> None:
    document.heading(Phrase("Assumptions, and what is not checked"), 2)
    document.items(result.assumptions)
    _add_materials(document, result)
    _add_loads(document, result)
    _add_parameters(document, result)


def _add_parameters(document: Document, result: Result) -> None:
    parameters, rows = result.code.parameters, list[list[Cell]]()
    for row in parameters.table:
        value, meaning = parameters[row.name], document.say(row.meaning)
        is_set, text = value != row.default, figure(value) + row.unit
        origin = Phrase("set") if is_set else Phrase("assumed") if row.unconfirmed else ""
        rows.append([symbols(meaning), bold(text) if is_set else text, origin, faint(row.name)])
    document.heading(Phrase("Code parameters"), 2)
    document.table(
        (Phrase("Parameter"), Phrase("Value"), "", Phrase("Key in the settings")), (0, 16, 20, 46), "lrll", rows
    )


def _add_materials(document: Document, result: Result) -> None:
    bases = [(result.member[k].kind, b) for d in result.details for k, b in d.task.bases.items() if k in result.member]
    if not bases:
        return
    document.heading(Phrase("Materials"), 2)
    concretes = {basis.concrete.name: basis.concrete for _, basis in bases}
    steels = {basis.steel.name: basis.steel for _, basis in bases}
    values = {name: {"f_ck": c.f_ck, "f_cd": c.f_cd, "f_ctm": c.f_ctm, "E_cm": c.E_cm} for name, c in concretes.items()}
    values |= {name: {"f_yk": s.f_yk, "f_yd": s.f_yd, "E_s": s.E_s} for name, s in steels.items()}
    rows: list[list[Cell]] = [[name, symbols(listed(inputs))] for name, inputs in values.items()]
    document.table((Phrase("Material"), Phrase("Strengths and moduli in MPa")), (30, 0), "ll", rows)
    uses = Counter(
        (KINDS[kind], b.concrete.name, b.steel.name, b.exposure, f"{b.cover:g}", f"{b.concrete.aggregate:g}")
        for kind, b in bases
    )
    header = (
        Phrase("Members"), Phrase("Concrete"), Phrase("Steel"), Phrase("Exposure"), Phrase("Cover mm"),
        Phrase("Aggregate mm"), Phrase("No."),
    )  # fmt: skip
    document.table(header, (30, 0, 0, 0, 0, 0, 14), "llllrrr", [[*use, str(count)] for use, count in uses.items()])


def _add_loads(document: Document, result: Result) -> None:
    actions, forces = result.code.actions, result.forces
    document.heading(Phrase("Loads"), 2)
    document.paragraph(
        Phrase(
            "Permanent loads count {g:g} times, or {least:g} times where they help; the leading variable load counts "
            "{q:g} times ({clause}). Own weight follows from the geometry, except under given design situations.",
            g=actions.gamma_g,
            least=actions.gamma_g_favourable,
            q=actions.gamma_q,
            clause=actions.clause,
        )
    )
    header = (
        Phrase("Storey"), Phrase("Slabs"), "h mm", Phrase("Use"), Phrase("Own weight"), Phrase("Finishes"),
        Phrase("Partitions"), Phrase("Imposed"), Phrase("Snow"),
    )  # fmt: skip
    if rows := list(_floor_loads(result)):
        document.paragraph(Phrase("Characteristic floor loads in kN/m²:"), sticky=True)
        document.table(header, (0, 24, 12, 15, 20, 18, 20, 18, 14), "llrcrrrrr", rows)
        if snow := result.settings.loads.snow_kN_m2:
            document.paragraph(Phrase("Slabs with nothing above them carry {snow:g} kN/m² of snow.", snow=snow))
    rows = [_load_row(element, load) for element in result.building.elements for load in element.loads]
    rows += [_pressure_row(wall, pressure) for wall in result.building.walls for pressure in wall.pressures]
    header = (Phrase("Element"), Phrase("Load"), Phrase("Action"), Phrase("Value"), Phrase("Place in mm"))  # type: ignore[assignment]
    document.table(header, (0, 0, 30, 28, 42), "lllrr", rows[:_MOST_LOADS])
    if len(rows) > _MOST_LOADS:
        document.paragraph(Phrase("{count} more loads are given in the model.", count=len(rows) - _MOST_LOADS))
    _add_situations(document, result)
    document.paragraph(
        Phrase(
            "Equilibrium, with every design load present: {applied} kN are applied and {reactions} kN supported.",
            applied=fixed(forces.applied / KN, 1),
            reactions=fixed(forces.reactions / KN, 1),
        )
    )


def _floor_loads(result: Result) -> Iterator[list[Cell]]:
    rows: dict[tuple[str, ...], list[str]] = {}
    for field in (field for floor in result.structure.floors for field in floor.slabs):
        for slab in (panel.member for panel in field.panels):
            own = slab.thickness_mm * slab.unit_weight / KN_M2
            loads = (own, slab.finishes_kN_m2, slab.partitions_kN_m2, slab.imposed_kN_m2, slab.snow_kN_m2)
            figures = (f"{load:.2f}" if load else "–" for load in loads)
            rows.setdefault((field.storey, f"{slab.thickness_mm:.0f}", slab.use or "–", *figures), []).append(
                field.label
            )
    return ([storey or "–", some_of(labels, 12), *rest] for (storey, *rest), labels in rows.items())


def _place(place: Place | None) -> str:
    return "" if place is None else f"({place[0]:.0f}, {place[1]:.0f})" if isinstance(place, tuple) else f"{place:.0f}"


def _load_row(element: Element, load: Load) -> list[Cell]:
    if isinstance(load, AreaLoad):
        value = f"{figure(load.value)} kN/m²"
        place = f"b = {load.width_mm:.0f}" if load.width_mm else some_of(map(_place, load.outline_mm or ()), 4)
    elif isinstance(load, LineLoad):
        value = " … ".join(dict.fromkeys(map(figure, load.intensities))) + " kN/m"
        place = f"{_place(load.from_mm) or 0} … {_place(load.to_mm) or 'l'}" if load.from_mm or load.to_mm else ""
        if isinstance(element, Slab) and load.from_mm is not None and load.to_mm is None:  # across a strip
            place = _place(load.from_mm)
    else:
        moments = (f"M_{axis} = {figure(size)} kNm" for axis, size in zip("xy", load.moment_kNm, strict=True) if size)
        value = ", ".join([*[f"{figure(load.value)} kN"] * bool(load.value), *moments]) or "0 kN"
        place = _place(load.at_mm)
    if not isinstance(load, AreaLoad) and load.eccentricity_mm:
        place = f"{place}  e = {load.eccentricity_mm:.0f}".strip()
    action: list[str] = [_ACTIONS[load.action], load.use or "", Phrase("design value") if load.factored else ""]
    action.append("" if load.direction == "down" else Phrase("along {axis}", axis=load.direction))
    return [
        clipped(legible_name(element), 80),
        some_of((clipped(load.name, 120), clipped(load.case, 40)), 2),
        joined(list(filter(None, action)), ", "),
        symbols(value),
        place,
    ]


def _pressure_row(wall: Wall, one: Pressure) -> list[Cell]:
    ends = one.bottom_kN_m2, one.bottom_kN_m2 if one.top_kN_m2 is None else one.top_kN_m2
    action: list[str] = [
        _ACTIONS[one.action],
        *[Phrase("design value")] * one.factored,
        Phrase("along {axis}", axis="y"),
    ]
    place = f"z = {one.from_mm:.0f} … {one.to_mm or wall.height_mm:.0f}"
    place += f", x = {one.along_mm[0]:.0f} … {one.along_mm[1]:.0f}" if one.along_mm else ""
    value = " … ".join(dict.fromkeys(map(figure, ends))) + " kN/m²"
    return [clipped(legible_name(wall), 80), clipped(one.name, 120), joined(action, ", "), value, place]


def _add_situations(document: Document, result: Result) -> None:
    rows: list[list[Cell]] = []
    for column in result.building.columns:
        for number, situation in enumerate(column.situations, 1):
            bent = [(axis, b) for axis, b in (("x", situation.x), ("y", situation.y)) if b != type(b)()]
            for axis, bending in bent or [("–", situation.x)]:
                loads = (bending.head_force_kN, bending.uniform_kN_m, bending.head_moment_kNm, bending.foot_moment_kNm)
                names = clipped(legible_name(column), 80), f"{number}  {clipped(situation.name, 80)}"
                figures = [figure(load) if load else "–" for load in (situation.axial_kN, *loads)]
                rows.append([*names, _SYSTEMS[bending.system or situation.system], axis, *figures])
    header = (
        Phrase("Column"), Phrase("Design situation"), Phrase("System"), Phrase("Axis"), "N kN", "H kN", "q kN/m",
        Phrase("M head kNm"), Phrase("M foot kNm"),
    )  # fmt: skip
    document.table(header, (0, 0, 0, 12, 15, 14, 14, 16, 16), "lllcrrrrr", rows)


def add_base_reactions(document: Document, result: Result) -> None:
    labels = {part.id: part.label for part in result.structure.parts}
    rows: list[list[Cell]] = []
    for reaction in sorted(result.forces.base, key=lambda each: label_order(labels.get(each.part, ""))):
        (least, greatest), service = reaction.force.envelope(), reaction.force.envelope("characteristic")[1]
        moments = reaction.force.magnitude()[1:] / KNM
        place = (reaction.at + result.building.origin_mm)[:2] / 1000
        forces = [fixed(value) for value in (service[0] / KN, least[0] / KN, greatest[0] / KN, *moments)]
        rows.append([labels.get(reaction.part, ""), *(fixed(value, 2) for value in place), *forces])
    if len(rows) > 1:
        document.heading(Phrase("Loads at the base"), 2)
        header = ("x m", "y m", "N_k kN", "N_d,min kN", "N_d,max kN", "M_x,d kNm", "M_y,d kNm")
        document.table((Phrase("Part"), *map(symbols, header)), [0] * 8, "lrrrrrrr", rows)
