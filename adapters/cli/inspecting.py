"""`detailing inspect`: the structure that was found, storey by storey."""

from collections import Counter
from itertools import pairwise
from pathlib import Path

from adapters.cli.flags import settings_from
from adapters.cli.terminal import print_causes, print_list, print_table
from adapters.files.single import write_whole
from adapters.models import model_json, read_model
from adapters.naming import clipped
from detailing.errors import InputError
from detailing.phrases import some_of
from detailing.pipeline.assumptions import ranked_assumptions
from detailing.pipeline.causes.find import find_causes
from detailing.pipeline.scope import members_asked_for
from detailing.pipeline.tasks import Prepared, prepare
from detailing.pipeline.verdicts import foreseen, why_left_out
from detailing.settings import merged
from detailing.structure.system import BeamLine, ColumnStack, Part, SlabField, WallPanel
from detailing.units import KN, METRE


def inspect_command(
    model: Path,
    out: Path | None,
    page: Path | None,
    settings: Path | None,
    code: str | None,
    imposed: float | None,
    finishes: float | None,
) -> None:
    for path, suffix, what in ((out, ".json", "the model is written as JSON"), (page, ".html", "the page is HTML")):
        if (
            path
            and path.exists()
            and any(given and given.exists() and path.samefile(given) for given in (model, settings))
        ):
            raise InputError(f"{path}: this is the input; name another file")
        if path and path.suffix.lower() != suffix:
            raise InputError(f"{path}: {what}; end the name in {suffix}")
    building = read_model(model)
    chosen = merged(building.settings, settings_from(settings, code, imposed, finishes))
    building = building.model_copy(update={"settings": chosen})
    try:
        prepared = prepare(building)
    except InputError as error:
        raise InputError(f"{model}: {error}") from None
    causes = find_causes(building, None, prepared, foreseen(prepared), map)
    print_causes(causes, None)
    _print(prepared)
    if page:
        from adapters.overview.understood import understood_page

        write_whole(page, understood_page(prepared, causes))
    if out:
        write_whole(out, model_json(building).encode())


def _print(prepared: Prepared) -> None:
    structure, building = prepared.structure, prepared.building
    labels = {part.id: part.label for part in structure.parts}
    by_storey: dict[str, list[Part]] = {storey.name: [] for storey in building.storeys}
    for part in structure.parts:
        by_storey.setdefault(part.storey, []).append(part)
    for storey, parts in by_storey.items():
        rows = [(p.label, _own_names(p), p.kind, p.members[0].material, _size(p), _carriers(p, labels)) for p in parts]
        print_table(storey, ("part", "in the model", "kind", "material", "size and loads", "rests on"), rows)
    left_out = Counter(
        f"{element.kind} {element.name}: {why_left_out(element, structure)}"
        for element in building.listed
        if not getattr(element, "is_member", False)
    )
    print_list("Left out", [f"{count} × {line}" for line, count in left_out.items()])
    print_list("Assumptions", ranked_assumptions(prepared))
    print_list("Warnings", [*prepared.warnings, *_nothing_to_design(prepared)])
    forces = prepared.forces
    print_list("Design loads", [f"{forces.applied / KN:.0f} kN applied, {forces.reactions / KN:.0f} kN of reactions"])


def _nothing_to_design(prepared: Prepared) -> list[str]:
    try:
        members_asked_for(prepared, ())
    except InputError as error:
        return [str(error)]
    return []


def _own_names(part: Part) -> str:
    return some_of((clipped(member.name or member.id, 30) for member in part.members), 1)


def _carriers(part: Part, labels: dict[str, str]) -> str:
    return "soil" if part.on_ground else ", ".join(dict.fromkeys(labels.get(s.part, s.kind) for s in part.rests_on))


def _size(part: Part) -> str:
    width, depth, _ = part.extent[1] - part.extent[0]
    match part:
        case BeamLine():
            y0, z0, y1, z1 = part.pieces[0].outline.bounds
            spans = " + ".join(f"{(b.axis - a.axis) / METRE:.2f}" for a, b in pairwise(part.supports))
            return f"{y1 - y0:.0f} × {z1 - z0:.0f}, " + (f"spans {spans} m" if spans else "no span between supports")
        case SlabField():
            kinds = dict.fromkeys(
                f"h {s.thickness_mm:g}, finishes {s.finishes_kN_m2:g} and imposed {s.imposed_kN_m2:g} kN/m² ({s.use})"
                for s in (panel.member for panel in part.panels)
            )
            return f"{sum(panel.plan.area for panel in part.panels) / METRE**2:.0f} m², {'; '.join(kinds)}"
        case ColumnStack():
            x0, y0, x1, y1 = part.lifts[0].outline.bounds
            lifts = " + ".join(f"{(lift.z[1] - lift.z[0]) / METRE:.2f}" for lift in part.lifts)
            return f"{x1 - x0:.0f} × {y1 - y0:.0f}, lifts {lifts} m, {'sways' if part.sways else 'braced'}"
        case WallPanel():
            return f"t {depth:g}, {width / METRE:.2f} × {(part.top - part.elevation.bounds[1]) / METRE:.2f} m"
    return part.describe()
