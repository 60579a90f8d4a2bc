"""The report's chapters in their order: the verdict and what fails come first."""

from collections.abc import Iterable, Sequence

from adapters.naming import Names, clipped
from adapters.report.axonometric import axonometric, deflected_shapes
from adapters.report.basis import add_base_reactions, add_basis
from adapters.report.calculations import Calculations
from adapters.report.economy import add_economy, add_members, member_name
from adapters.report.formulas import CHECK_HEADER, CHECK_WIDTHS, check_row
from adapters.report.part_types import part_types
from adapters.report.plans import legend, plan_picture, plans
from adapters.report.rows import add_figures, fixed_figure
from adapters.report.stability import add_stability
from adapters.report.wall_forces import add_wall_forces
from adapters.typeset.document import Cell, Document, alarm, bold, fixed, head_of
from detailing.phrases import Phrase, some_of
from detailing.results.run import Cause, Conflict, MemberResult, Result
from detailing.units import METRE
from drawings.kit.names import KINDS
from drawings.kit.verdicts import STATUS, ratio

_MOST_IN_FULL = 12
"""With more types than this, each is set briefly."""
_MOST_CAUSES = 6
"""On the first page; the smaller ones go with the failures."""
_FIRST_ASSUMPTIONS = 6
_LONGEST_SETTINGS = 600


def report_document(result: Result) -> Document:
    head, names = head_of(result, Phrase("Structural calculation")), Names(result)
    document, types = Document(head, numbered=True), part_types(result, names)
    calculations = Calculations(document, result, names, len(types) > _MOST_IN_FULL)
    _add_verdict(document, result, names, head.warning)
    _add_causes(document, result.causes[:_MOST_CAUSES])
    document.paragraph(bold(Phrase("The first of the assumptions")), sticky=True)
    document.items(result.assumptions[1:_FIRST_ASSUMPTIONS])
    document.signatures([Phrase("Prepared: date and signature"), Phrase("Checked: date and signature")])
    document.contents(Phrase("Contents"))
    if has_findings := bool(head.warning or result.warnings or result.conflicts):
        document.heading(Phrase("Failures and warnings") if head.warning else Phrase("Warnings"), 1, new_page=True)
        _add_causes(document, result.causes[_MOST_CAUSES:], _MOST_CAUSES + 1)
        _add_failures(document, result, names)
        unsound = (each for each in types if each.unsound)
        for each in sorted(unsound, key=lambda each: -round(max(each.utilisations.values()), 6)):
            calculations.add(each)
        _add_conflicts(document, result, names)
    document.heading(Phrase("Basis of design"), 1, new_page=not has_findings or bool(head.warning))
    add_basis(document, result)
    _add_system(document, result)
    add_stability(document, result, names)
    for kind, title in KINDS.items():
        if sound := [each for each in types if each.kind == kind and not each.unsound]:
            document.heading(title, 1, new_page=True)
            for each in sound:
                calculations.add(each)
    add_economy(document, result, names)
    add_members(document, result, types, names)
    _add_by_reason(document, Phrase("Elements left out"), 1, ((e.reason, e.name or e.id) for e in result.left_out))
    return document


def _add_verdict(document: Document, result: Result, names: Names, warning: str) -> None:
    def row(title: Cell, members: Sequence[MemberResult]) -> list[Cell]:
        ok, fails, skipped = (sum(member.status == status for member in members) for status in STATUS)
        used = [member.utilisation for member in members if member.checks]
        counts = [str(len(members)), str(ok), *(alarm(str(count)) if count else "0" for count in (fails, skipped))]
        return [title, *counts, ratio(max(used)) if used else "–", fixed(sum(m.steel_kg for m in members))]

    if warning:
        named = {status: names.with_status(status) for status in ("fails", "skipped")}
        document.stamp(warning, ([bold(STATUS[status]), ": ", text] for status, text in named.items() if text))
    kinds = {kind: [member for member in result.members if member.kind == kind] for kind in KINDS}
    rows = [row(KINDS[kind], members) for kind, members in kinds.items() if members]
    total = [[bold(cell) for cell in row(Phrase("Total"), result.members)]] if len(rows) > 1 else []
    header = (Phrase("Members"), Phrase("No."), *STATUS.values(), Phrase("Greatest η"), Phrase("Steel kg"))
    document.table(header, [0] * 7, "lrrrrrr", rows + total)
    document.paragraph(Phrase("η is demand over resistance. Detailing limits count towards it only where they fail."))


def _add_causes(document: Document, causes: Sequence[Cause], first: int = 1) -> None:
    if causes:
        document.paragraph(bold(Phrase("Why members are not ok")), sticky=True)
    for number, cause in enumerate(causes, first):
        document.paragraph([bold(f"{number}. "), cause.text], sticky=bool(cause.settings))
        if len(cause.settings) > _LONGEST_SETTINGS:
            document.small(Phrase("The settings are long; copy them from index.html or results.json."))
        elif cause.settings:
            document.settings(cause.settings)


def _add_failures(document: Document, result: Result, names: Names) -> None:
    document.items(result.warnings)
    failing = sorted((m for m in result.members if m.status == "fails"), key=lambda m: -round(m.utilisation, 6))
    if failing:
        document.heading(Phrase("Members that fail"), 2)
        header = (Phrase("Part"), Phrase("Member"), Phrase("Storey"), "η", Phrase("Reason"))
        rows: list[list[Cell]] = [
            [names.labels(names.decisive_parts(m), 6), member_name(m), m.storey, alarm(ratio(m.utilisation)), m.reason]
            for m in failing
        ]
        document.table(header, (13, 42, 22, 10, 0), "lllrl", rows)
    # A member without bars has no calculation of its own.
    calculated = {found.member for detailed in result.details for found in detailed.findings}
    if bare := [(m, check) for m in failing if m.id not in calculated for check in m.checks if not check.holds]:
        places = (f"{document.say(check.clause)}; {clipped(m.name or m.id, 30)}" for m, check in bare)
        rows = [check_row(check, place, False) for (_, check), place in zip(bare, places, strict=True)]
        document.table(CHECK_HEADER, CHECK_WIDTHS, "llrrc", rows)
    skipped = [(m.reason, m.name or m.id) for m in result.members if m.status == "skipped"]
    _add_by_reason(document, Phrase("Members that are not designed"), 2, skipped)


def _add_conflicts(document: Document, result: Result, names: Names) -> None:
    alike: dict[tuple[tuple[str, ...], str], list[Conflict]] = {}
    for conflict in result.conflicts:
        alike.setdefault((conflict.parts, conflict.kind), []).append(conflict)
    kinds = {"clash": Phrase("overlap"), "cover": Phrase("missing cover")}
    rows = []
    for (parts, kind), conflicts in alike.items():
        worst = max(conflicts, key=lambda conflict: round(conflict.depth, 1))
        marks = some_of(("/".join(map(str, conflict.marks)) for conflict in conflicts), 6)
        place = ", ".join(fixed(value / METRE, 2) for value in worst.at + result.building.origin_mm)
        rows.append([names.labels(parts), marks, kinds[kind], str(len(conflicts)), fixed(worst.depth), place])
    if rows:
        document.heading(Phrase("Bars to adjust"), 2)
        header = (Phrase("Parts"), Phrase("Marks"), Phrase("Fault"), Phrase("No."), "max mm", "x, y, z [m]")
        document.table(header, (22, 0, 32, 13, 14, 52), "lllrrr", rows)


def _add_by_reason(document: Document, title: str, level: int, entries: Iterable[tuple[str, str]]) -> None:
    names: dict[str, list[str]] = {}
    for reason, name in entries:
        names.setdefault(document.say(reason), []).append(clipped(name, 60))
    if names:
        document.heading(title, level)
        rows = [[reason, str(len(each)), some_of(each, 12)] for reason, each in names.items()]
        document.table((Phrase("Reason"), Phrase("No."), Phrase("Elements")), (0, 12, 0), "lcl", rows)


def _add_system(document: Document, result: Result) -> None:
    """A member on its own has its sketch with its calculation."""
    if not (found := plans(result)) or len(result.structure.parts) < 2:
        return
    document.heading(Phrase("Structural system"), 1, new_page=True)
    document.paragraph(
        Phrase(
            "The building is one linear elastic model: columns are frames, walls are shells, and each floor is a "
            "model of plates and ribs, condensed onto its supports. A plan shows a floor with the walls and columns "
            "under it."
        )
    )
    document.figures([(Phrase("Beams and columns by their axes"), axonometric(result))])
    document.figures([(Phrase("Utilisation"), legend(document.say))])
    add_figures(document, (fixed_figure(plan.name or Phrase("Plan"), plan_picture(plan)) for plan in found))
    if model := result.forces.model:
        document.heading(Phrase("Deflected shapes"), 2)
        document.paragraph(Phrase("Of the concrete walls and the columns: elastic, without creep and without q."), True)
        add_figures(document, deflected_shapes(result, model))
    add_wall_forces(document, result)
    add_base_reactions(document, result)
