"""The closing tables: the steel used against the steel needed, in total and member by member."""

from collections.abc import Sequence

from adapters.naming import Names, clipped
from adapters.report.part_types import PartType
from adapters.report.wording import governing
from adapters.typeset.document import Cell, Document, alarm, bold, faint, fixed, lines
from detailing.phrases import Phrase, some_of
from detailing.results.run import MemberResult, Result
from drawings.kit.names import KINDS, label_order
from drawings.kit.verdicts import STATUS, ratio

_HEADER = (Phrase("Placed kg"), Phrase("Required kg"), "kg/m³", Phrase("Pieces"), Phrase("Marks"))


def member_name(member: MemberResult) -> Cell:
    return lines(clipped(member.name, 56), faint(clipped(member.id, 70)))


def _figures(members: Sequence[MemberResult], marks: int) -> list[Cell]:
    """A member whose bars are all listed under its neighbour still has concrete, and still needs steel."""
    designed = [member for member in members if member.checks or member.pieces]
    steel, volume = sum(m.steel_kg for m in designed), sum(m.volume_m3 for m in designed)
    required, pieces = sum(m.required_kg for m in designed), sum(m.pieces for m in designed)
    return [fixed(steel), fixed(required), fixed(steel / volume) if volume else "–", fixed(pieces), str(marks)]


def add_economy(document: Document, result: Result, names: Names) -> None:
    marks: dict[str, set[int]] = {}
    for position in result.positions:
        for bars in position.sets:
            marks.setdefault(bars.host, set()).add(position.mark)

    def row(title: str, members: Sequence[MemberResult]) -> list[Cell]:
        placed, required = sum(m.steel_kg for m in members), sum(m.required_kg for m in members if m.checks)
        count = len({mark for member in members for mark in marks.get(member.id, ())})
        return [title, *_figures(members, count), f"{placed / required:.2f}" if required >= 0.5 else "–"]

    document.heading(Phrase("Economy"), 1, new_page=len(result.members) > 1)
    document.paragraph(
        Phrase("Required is the steel that the forces need, without minimum steel, anchorages or laps."), sticky=True
    )
    by_kind = {title: [m for m in result.members if m.kind == kind] for kind, title in KINDS.items()}
    by_storey = {name or "–": [m for m in result.members if m.storey == name] for name in names.storeys}
    for title, groups in ((Phrase("Members"), by_kind), (Phrase("Storey"), by_storey if len(by_storey) > 1 else {})):
        if rows := [row(name, members) for name, members in groups.items() if members]:
            total = [[bold(cell) for cell in row(Phrase("Total"), result.members)]] * (len(rows) > 1)
            document.table((title, *_HEADER, Phrase("Placed / required")), (0, *[22] * 5, 28), "lrrrrrr", rows + total)
    if len(by_storey) > 1 and any(m.kind == "wall" and len(m.parts) > 1 for m in result.members):
        document.small(Phrase("A wall modelled through several storeys counts here under the storey of its element."))


def add_members(document: Document, result: Result, types: Sequence[PartType], names: Names) -> None:
    if len(result.members) < 2:
        return
    type_of = {detailed.task.part.id: each.label for each in types for detailed in each.details}
    kinds = list(KINDS)

    def order(member: MemberResult) -> tuple[int, list[tuple[str | int, ...]]]:
        return kinds.index(member.kind), sorted(label_order(names.label[part]) for part in member.parts)

    document.heading(Phrase("All members"), 1)
    header = (Phrase("Part"), Phrase("Type"), Phrase("Member"), Phrase("Governing check"), "η", *_HEADER)
    for storey in names.storeys:
        rows: list[list[Cell]] = []
        for member in sorted((m for m in result.members if m.storey == storey), key=order):
            check, stamp = governing(member.checks), "" if member.status == "ok" else alarm(STATUS[member.status])
            verdict = [lines(stamp, check.title if check else ""), ratio(member.utilisation) if check else "–"]
            labels = [names.labels(member.parts), some_of((type_of.get(part, "") for part in member.parts), 3)]
            rows.append([*labels, member_name(member), *verdict, *_figures([member], member.marks)])
        if storey and rows:
            document.paragraph(bold(storey), sticky=True)
        document.table(header, (12, 12, 0, 38, 9, 12, 14, 10, 12, 12), "llllrrrrrr", rows)
