"""The verdict on each element of the input, gathered from the parts that it belongs to."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from detailing.bars.sets import BarSet
from detailing.bearing import verify_bearing
from detailing.checks.builder import met, resisted, worst_of_each
from detailing.codes import ClauseValue
from detailing.members.task import Basis
from detailing.model import Element, Shapeless
from detailing.phrases import Phrase, joined
from detailing.pipeline.designers import product_fault
from detailing.pipeline.floor_units import left_to_suppliers
from detailing.pipeline.member_groups import states_bars
from detailing.pipeline.tasks import Prepared
from detailing.reinforcement.anchorage import length_values
from detailing.results.findings import Check, Findings
from detailing.results.run import Conflict, Detailed, LeftOut, MemberResult, Status
from detailing.structure.openings import lintels_under
from detailing.structure.system import BeamLine, SlabField, Structure


class Verdicts:
    def __init__(
        self,
        prepared: Prepared,
        details: Sequence[Detailed],
        declined: Mapping[str, str],
        conflicts: Sequence[Conflict],
        hopeless: Mapping[str, Sequence[Findings]],
    ) -> None:
        self._structure, self._building, self._declined = prepared.structure, prepared.building, declined
        self._forces = prepared.forces
        self._notes, self._units = prepared.notes, left_to_suppliers(prepared)
        self._parts: dict[str, list[str]] = defaultdict(list)
        self._findings: dict[str, dict[str, Findings]] = defaultdict(dict)
        self._bars: dict[str, list[BarSet]] = defaultdict(list)
        self._bases: dict[str, Basis] = {}
        self._conflicts: dict[str, list[Conflict]] = defaultdict(list)
        for part in self._structure.parts:
            for member in part.members:
                self._parts[member.id].append(part.id)
        for key, findings in ((key, one) for key, found in hopeless.items() for one in found):
            self._findings[findings.member][key] = findings
        for detailed in details:
            for findings in detailed.findings:
                self._findings[findings.member][detailed.task.part.id] = findings
            for bars in detailed.cage.bars:
                self._bars[bars.host].append(bars)
                self._bases[bars.host] = detailed.task.bases.get(bars.host, detailed.task.basis)
        self._bearing = verify_bearing(prepared.structure, prepared.forces, prepared.tasks, details, product_fault)
        for conflict in conflicts:
            for host in dict.fromkeys(conflict.hosts):
                self._conflicts[host].append(conflict)

    def split(self, wanted: set[str]) -> tuple[tuple[MemberResult, ...], tuple[LeftOut, ...]]:
        """Each element once: as a member if it is structural concrete and `wanted`, else as left out."""
        members, left_out = [], []
        elements = {element.id: element for element in self._building.elements}
        for element in self._building.listed:
            concrete = element.is_member if isinstance(element, Element) else element.structural_concrete
            if not concrete:
                left_out.append(LeftOut(element.id, element.name, why_left_out(element, self._structure)))
            elif element.id in self._units:
                left_out.append(LeftOut(element.id, element.name, self._units[element.id]))
            elif element.id not in wanted:
                left_out.append(LeftOut(element.id, element.name, Phrase("its storey was not asked for")))
            elif isinstance(element, Shapeless):
                members.append(_bare(element, element.storey, element.reason))
            elif host := elements.get(self._structure.absorbed.get(element.id, "")):
                members.append(self._absorbed(element, host))
            else:
                members.append(self._member(element))
        return _no_better_than_their_parts(self._no_better_than_their_lintels(members), elements), tuple(left_out)

    def _no_better_than_their_lintels(self, members: list[MemberResult]) -> list[MemberResult]:
        """A floor is analysed on a firm wall. Over an opening, it has that only if what spans there is verified."""
        found, parts = {member.id: member for member in members}, {part.id: part for part in self._structure.parts}
        for floor in (part for part in parts.values() if isinstance(part, BeamLine | SlabField)):
            for lintel in (found[m.id] for over in lintels_under(floor, parts) for m in over.members if m.id in found):
                # One that only lacks other loads is verified for those of the floor.
                verified = lintel.checks and not any(f.cannot_design for f in self._findings[lintel.id].values())
                if not verified or lintel.status == "fails":
                    name = lintel.name or lintel.id
                    reason = Phrase("It rests on {part} over an opening, and that is not verified.", part=name)
                    for key in (m.id for m in floor.members if m.id in found and found[m.id].status == "ok"):
                        found[key] = replace(found[key], status="skipped", reason=reason, follows=lintel.id)
        return list(found.values())

    def _storey(self, element: Element) -> str:
        return self._structure.storeys.get(element.id, element.storey)

    def _member(self, element: Element) -> MemberResult:
        found, sets = list(self._findings[element.id].values()), self._bars[element.id]
        every = [*found, self._bearing[element.id]] if element.id in self._bearing else found
        own = [check for findings in every for check in findings.checks]
        checks = worst_of_each(own + self._uplift(element) + self._of_the_building(element))
        status, reason = _verdict(checks, self._why_skipped(element))
        governing = max(found, key=_utilisation, default=None)
        notes = [note for findings in every for note in findings.notes] + conflict_notes(self._conflicts[element.id])
        notes += self._notes.get(element.id, ())
        for part in self._parts[element.id]:
            notes += filter(None, [self._forces.uplift.get(part), *self._forces.notes.get(part, ())])
        lengths = length_values(self._bases[element.id], (bars.diameter for bars in sets)) if sets else {}
        return replace(
            _bare(element, self._storey(element), reason),
            status=status,
            checks=checks,
            values={**(governing.values if governing else {}), **lengths},
            notes=tuple(dict.fromkeys(notes)),
            parts=tuple(self._parts[element.id]),
            steel_kg=sum(bars.mass for bars in sets),
            required_kg=sum(findings.required_kg for findings in found),
            volume_m3=element.volume / 1e9,
            pieces=sum(bars.count for bars in sets),
            marks=len({bars.mark for bars in sets}),
        )

    def _uplift(self, element: Element) -> list[Check]:
        """The analysis takes every support to resist uplift. That fails unless the user states a tie-down."""
        advice = Phrase("Tie it down and set held_down, or add weight over the support.")
        parts = [
            part for part in self._findings[element.id] if part in self._forces.hold_down and not element.held_down
        ]
        title, rule = Phrase("Uplift at a support"), ClauseValue(0, Phrase("equilibrium"))
        return [resisted(title, self._forces.hold_down[part], rule, "kN", advice=advice) for part in parts]

    def _of_the_building(self, element: Element) -> list[Check]:
        """Sway and drift count against what braces, and floating against the raft."""
        checks = self._forces.floating + self._forces.at_supports
        checks += self._forces.lateral.checks if self._forces.lateral else ()
        mine = (check for check in checks if not check.parts.isdisjoint(self._findings[element.id]))
        return [met(check.criterion, check.where, check.advice) for check in mine]

    def _absorbed(self, element: Element, host: Element) -> MemberResult:
        note = Phrase("It lies within {name} ({id}) and shares its design.", name=host.name, id=host.id)
        if not host.is_member or element.cannot_design:
            return _bare(element, self._storey(element), element.cannot_design or note)
        shared = self._member(host)
        return replace(
            _bare(element, self._storey(element), shared.reason),
            status=shared.status,
            checks=shared.checks,
            notes=(note, *([Phrase("Its own given bars are not used.")] if states_bars(element) else [])),
            parts=shared.parts,
        )

    def _why_skipped(self, element: Element) -> str:
        lost = (self._forces.unsolved.get(part) for part in self._parts[element.id])
        if getattr(element, "floor_unit", False) and (
            reason := self._structure.skipped.get(element.id) or next(lost, "")
        ):
            return reason
        if reason := element.cannot_design or self._structure.skipped.get(element.id):
            return reason
        unchecked = Phrase("A fault of the product, not of the model: nothing was checked. Please report it.")
        for part in self._parts[element.id]:
            findings = self._findings[element.id].get(part)
            if findings is None or not findings.checks:
                return (findings.cannot_design if findings else "") or self._declined.get(part) or unchecked
            # What the analysis lacks is often why the design stopped short, too.
            if reason := self._forces.unchecked.get(part) or findings.cannot_design:
                return reason
        return self._bearing[element.id].cannot_design if element.id in self._bearing else unchecked


def foreseen(prepared: Prepared) -> list[MemberResult]:
    """The members that no design could make `ok`."""
    structure, parts = prepared.structure, defaultdict[str, list[str]](list)
    for part in structure.parts:
        for member in part.members:
            parts[member.id].append(part.id)
    failing = (check for check in prepared.forces.at_supports if check.criterion.utilisation > 1)
    hopeless = {part: check.advice for check in failing for part in check.parts}
    hopeless |= prepared.forces.unchecked
    found = [_bare(e, e.storey, e.reason) for e in prepared.building.shapeless if e.structural_concrete]
    for element in (element for element in prepared.building.elements if element.is_member):
        own = tuple(parts[structure.absorbed.get(element.id, element.id)])
        withheld = (prepared.declined.get(part) or hopeless.get(part) for part in own)
        if reason := element.cannot_design or structure.skipped.get(element.id) or next(filter(None, withheld), ""):
            found.append(replace(_bare(element, structure.storeys.get(element.id, element.storey), reason), parts=own))
    return found


def _no_better_than_their_parts(
    members: list[MemberResult], elements: Mapping[str, Element]
) -> tuple[MemberResult, ...]:
    """A body that was split is known to its author by the id of its first member."""
    found, order = {member.id: member for member in members}, ("ok", "skipped", "fails")
    for part in members:
        whole = found.get(elements[part.id].part_of) if part.id in elements else None
        if whole and order.index(part.status) > order.index(whole.status):
            reason = Phrase("Its part {id}: {reason}", id=part.id, reason=part.reason)
            checks = worst_of_each([*whole.checks, *part.checks])
            found[whole.id] = replace(whole, status=part.status, reason=reason, checks=checks, follows=part.id)
    return tuple(found.values())


def why_left_out(element: Element | Shapeless, structure: Structure) -> str:
    if isinstance(element, Shapeless):
        return element.reason
    roles = {
        "structural": Phrase("carries load, is not designed"),
        "load": Phrase("counted as a load"),
        "ignored": Phrase("ignored"),
    }
    materials = {
        "concrete": Phrase("concrete"),
        "steel": Phrase("steel"),
        "masonry": Phrase("masonry"),
        "timber": Phrase("timber"),
        "other": Phrase("not concrete"),
    }
    what, role = element.reason or materials[element.material], roles[element.role]
    skipped = list(filter(None, [structure.skipped.get(element.id)]))
    if what.endswith("."):
        return joined([role, joined([what, *skipped])], ": ")
    return joined([joined([what, role], "; "), *skipped], ". ")


def _bare(element: Element | Shapeless, storey: str, reason: str) -> MemberResult:
    return MemberResult(
        element.id, element.name, storey, element.kind, "skipped", reason, (), {}, (), (), 0, 0, 0, 0, 0
    )


def _utilisation(findings: Findings) -> float:
    """Rounded, so that round-off does not choose between parts that mirror each other."""
    return round(max((check.utilisation for check in findings.checks if not check.limit), default=0), 6)


def failing_checks(checks: Sequence[Check]) -> list[Check]:
    """The worst first, and strength before detailing."""
    return sorted((check for check in checks if not check.holds), key=lambda c: (c.limit, -round(c.utilisation, 6)))


def _verdict(checks: Sequence[Check], why_skipped: str) -> tuple[Status, str]:
    if not (failing := failing_checks(checks)):
        return ("skipped", why_skipped) if why_skipped else ("ok", "")
    advice = dict.fromkeys(check.advice for check in failing[:2])
    return "fails", joined([*map(_shortfall, failing[:2]), *filter(None, [*advice, why_skipped])])


def _shortfall(check: Check) -> Phrase:
    # Four digits, with no exponent for a large force.
    demand, resistance = (float(f"{value:.4g}") for value in (check.demand, check.resistance))
    figures = {"name": check.title, "demand": demand, "resistance": resistance}
    if not check.unit:
        return Phrase("{name}: {demand:.9g} against {resistance:.9g}.", **figures)
    return Phrase("{name}: {demand:.9g} against {resistance:.9g} {unit}.", **figures, unit=check.unit)


def conflict_notes(conflicts: Sequence[Conflict]) -> list[str]:
    notes: list[str] = []
    if clashes := sum(conflict.kind == "clash" for conflict in conflicts):
        notes.append(Phrase("Clashes left to clear on site: {count}.", count=clashes))
    if exposed := len(conflicts) - clashes:
        notes.append(Phrase("Bars with too little cover: {count}.", count=exposed))
    return notes
