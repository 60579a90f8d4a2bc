"""reinforced.ifc: the user's model with an assembly of reinforcement for each member, which itself stays untouched."""

from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

from adapters.ifc.own import BODY, MARKER
from adapters.ifc.writing.bars import BarWriter
from adapters.ifc.writing.carrier import carry, has_digest, is_as_written, with_digest
from adapters.ifc.writing.concrete import add_elements
from adapters.ifc.writing.mats import add_mat
from adapters.ifc.writing.step import Ref, listed, text
from adapters.ifc.writing.studs import add_rail
from adapters.ifc.writing.target import Target, new_target
from adapters.ifc.writing.tendons import add_tendon
from detailing.bars.cutting import PlacedMat, placed_mats
from detailing.bars.sets import BarSet, PlacedTendon, Studs
from detailing.geometry import Frame
from detailing.model import Building
from detailing.model.element import ADDED
from detailing.results.run import MemberResult, Result

_Steel = tuple[BarSet | PlacedMat | PlacedTendon | Studs, Frame]
"""With the axes of its part, which loose bars are given in. The others are in the model's."""


def write_ifc(result: Result, path: Path, source: Path | Building | None) -> None:
    """Unless `source` is an IFC file, a new IFC4 file that has the concrete too, and carries the model as stated."""
    steel: dict[str, list[_Steel]] = defaultdict(list)
    for detailed in result.details:
        cage, frame = detailed.cage, detailed.task.part.frame
        others = replace(cage, bars=tuple(bars for bars in cage.bars if bars.mat)).to_model(frame)
        own: list[BarSet | PlacedMat | PlacedTendon] = [
            *(bars for bars in cage.bars if not bars.mat),
            *placed_mats(others.bars),
            *others.tendons,
        ]
        for item in own:
            steel[item.host].append((item, frame))
        for rail in others.accessories:
            steel[rail.host] += [(rail.studs, frame)] if rail.studs else []
    building = result.building
    if isinstance(source, Path):
        from adapters.ifc.writing.source import existing_target

        members = [element for element in building.elements if element.is_member]
        target = existing_target(source, {m.id for m in members}, {m.id for m in members if m.id not in result.member})
        target.hosts |= {m.id: target.hosts[m.part_of] for m in members if m.part_of in target.hosts}
        # The stand-in for a member that cannot be designed is not its shape.
        bodiless = [
            member
            for member in members
            if member.id not in target.hosts and (steel[member.id] or not member.cannot_design)
        ]
        bodiless += [e for e in building.elements if ADDED in e.id and steel[e.id.partition(ADDED)[0]]]
        add_elements(target, result, bodiless, keep_ids=False)
        for element in bodiless:
            target.describe(target.hosts[element.id][0], MARKER, {"Role": f"IFCLABEL('{BODY}')"})
    else:
        target = new_target(building, result.structure.storeys.values())
        add_elements(target, result, building.elements, keep_ids=True)
        carry(target, source or building)

    writer, world = BarWriter(target), Frame.turned(building.origin_mm)
    for member in result.members:
        if steel[member.id]:
            _add_assembly(target, writer, member, steel[member.id], world)
    writer.add_types()
    content = target.finished()
    in_step = not isinstance(source, Path) or (has_digest(content) and is_as_written(source))
    path.write_text(with_digest(content) if in_step else content, "utf-8", newline="\n")


def _add_assembly(target: Target, writer: BarWriter, member: MemberResult, steel: list[_Steel], world: Frame) -> None:
    step, (host, container) = target.step, target.hosts[member.id]
    place, seen = step.placement(world), Counter[str]()
    parts: list[Ref] = []
    for item, frame in steel:
        if isinstance(item, Studs):
            seen["stud rail"] += 1
            parts.append(add_rail(target, item, f"stud rail {seen['stud rail']} in {member.id}", place))
            continue
        # A set is known by what it is, so it keeps its GlobalId while its neighbours change.
        if isinstance(item, PlacedMat):
            name = f"mat {item.mat.number}"
        else:
            name = f"{item.role} {item.name}" if isinstance(item, BarSet) else f"tendon {item.name}"
        seen[name] += 1
        key = f"{name} {seen[name]} in {member.id}"
        if isinstance(item, BarSet):
            parts.append(writer.add(item, frame, key, place, member.status))
        elif isinstance(item, PlacedMat):
            parts.append(add_mat(target, item, key, place, member.status))
        else:
            parts += add_tendon(target, item, key, place)
    key, name = f"reinforcement of {member.id}", f"Reinforcement of {member.name or member.id}"
    assembly = step.rooted("IFCELEMENTASSEMBLY", key, name, "$", place, "$", "$", ".SITE.", ".REINFORCEMENT_UNIT.")
    step.rooted("IFCRELAGGREGATES", f"parts of {key}", None, assembly, listed(parts))
    step.rooted("IFCRELASSIGNSTOPRODUCT", f"host of {key}", None, listed([assembly]), "$", host)
    values = {"Host": f"IFCLABEL({text(member.id)})", "MemberStatus": f"IFCLABEL('{member.status}')"}
    target.describe(assembly, MARKER, values)
    if storey := container or target.storey(member.storey):
        target.contained[storey].append(assembly)
