"""The structural system of a building, found from its geometry."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from detailing.geometry import Frame
from detailing.model import Building, Element
from detailing.structure import parts
from detailing.structure.assumptions import assumptions
from detailing.structure.axes import building_frame
from detailing.structure.bodies import body_of
from detailing.structure.drafts import Draft, FieldDraft, LineDraft, Link
from detailing.structure.duplicates import find_duplicates, find_stand_ins
from detailing.structure.flanges import find_flanges
from detailing.structure.grid import made_grid
from detailing.structure.labels import labels_of, relabelled
from detailing.structure.lifts import find_lifts
from detailing.structure.load_paths import stranded
from detailing.structure.network import Network, connect
from detailing.structure.plan import Index
from detailing.structure.ranges import neat
from detailing.structure.stairs.find import set_stairs_apart, with_stairs
from detailing.structure.standalone import separate
from detailing.structure.storeys import Storeys, find_levels, label, level_of
from detailing.structure.system import ColumnStack, Floor, Part, Structure
from detailing.structure.unheld_walls import Voids
from detailing.structure.wall_heads import tied_panels

PartT = TypeVar("PartT", bound=Part)


def find_structure(building: Building) -> Structure:
    """Every element that bears ends up in a part, in `absorbed` or in `skipped`."""
    bearing, stairs = set_stairs_apart([element for element in building.elements if element.role == "structural"])
    together, singles = separate(bearing)
    counts: Counter[str] = Counter()
    found = [_find(together, building, counts, single=False)] if together or not singles else []
    found += [_find([element], building, counts, single=True) for element in singles]
    storeys = {element.id: element.storey for element in building.elements}
    structure = Structure(
        tuple(floor for one in found for floor in one.floors),
        tuple(stack for one in found for stack in one.columns),
        tuple(panel for one in found for panel in one.walls),
        tuple(footing for one in found for footing in one.foundations),
        storeys | {key: storey for one in found for key, storey in one.storeys.items()},
        found[0].skipped,
        found[0].absorbed,
        found[0].assumptions if together else (),
        found[0].frame,
        stranded=found[0].stranded,
        grid=found[0].grid,
    )
    return with_stairs(structure, stairs, building, counts) if stairs else structure


def _find(elements: Sequence[Element], building: Building, counts: Counter[str], single: bool) -> Structure:
    frame = building_frame(elements)
    bodies = [body_of(element, frame) for element in elements]
    skipped = find_stand_ins(bodies)
    hosts = find_duplicates([body for body in bodies if body.member.id not in skipped])
    stand_ins = set(skipped)
    known = {body.member.id for body in bodies}
    hosts |= {c.element: e.id for e in elements for c in getattr(e, "corbels", ()) if c.element in known - {e.id}}
    while True:
        # What is taken out may have carried some of the rest, so the rest is connected anew.
        network = connect([body for body in bodies if body.member.id not in hosts and body.member.id not in skipped])
        if not (lost := stranded(network.drafts)):
            break
        skipped |= lost
    structure = _finish(network, building, frame, counts, single)
    structure = replace(structure, grid=building.grid or made_grid(structure))
    labels = labels_of(structure, counts)
    structure = relabelled(structure, labels)
    for draft in network.drafts:
        draft.label = labels.get(draft.id, draft.label)
    hosts |= _unused(network, structure)
    absorbed, storeys = {}, dict(structure.storeys)
    for guest, host in hosts.items():
        while host in hosts:
            host = hosts[host]
        if host in skipped:
            skipped[guest] = skipped[host]
        else:
            absorbed[guest], storeys[guest] = host, storeys[host]
    structure = replace(structure, stranded=frozenset(skipped.keys() - stand_ins))
    notes = assumptions(network, structure, len(absorbed))
    return replace(structure, storeys=storeys, skipped=skipped, absorbed=absorbed, assumptions=notes)


def _unused(network: Network, structure: Structure) -> dict[str, str]:
    """The elements that were joined into a part and gave it no concrete of their own, each with one that did."""
    members = {part.id: [member.id for member in part.members] for part in structure.parts}
    return {
        body.member.id: members[draft.id][0]
        for draft in network.drafts
        for body in draft.bodies
        if body.member.id not in members[draft.id]
    }


def _finish(network: Network, building: Building, frame: Frame, counts: Counter[str], single: bool) -> Structure:
    levels = find_levels(network)
    storeys = Storeys(building.storeys, network, levels)
    label(network, levels, counts)
    braced = bool(building.settings.stability.braced)
    standing: dict[Draft, list[tuple[Draft, Link]]] = {draft: [] for draft in network.drafts}
    for draft in network.drafts:
        for link in draft.supports:
            if link.other:
                standing[link.other].append((draft, link))

    columns = [parts.column_stack(stack, find_lifts(stack, storeys, braced), frame, single) for stack in network.stacks]
    walls, tied = [], tied_panels(network.panels)
    stated = {panel for panel in network.panels if panel.bodies[0].member.options.walls.head == "held"}
    voids = Voids(network.panels, Index([*network.lines, *network.fields]), tied | stated)
    for panel in network.panels:
        panel.storey = storeys.of_upright(panel.z, panel.bodies[0].member.storey)
        above = [draft for draft, _ in standing[panel] if draft.cast]
        wall = parts.wall_panel(panel, above, braced, panel in tied, frame, single)
        width, buckling_length = neat(voids.widest(panel)), neat(voids.buckling_length(panel))
        walls.append(replace(wall, void_width=width, void_buckling_length=buckling_length))
    for footing in network.footings:
        footing.storey = storeys.of_floor([footing])
    foundations = [parts.foundation(footing, standing[footing], frame) for footing in network.footings]
    floors = _floors(network, levels, storeys, frame)
    structure = Structure(floors, _by_label(columns), _by_label(walls), _by_label(foundations), frame=frame)
    return replace(structure, storeys=_element_storeys(structure))


def _floors(
    network: Network, levels: Sequence[Sequence[LineDraft | FieldDraft]], storeys: Storeys, frame: Frame
) -> tuple[Floor, ...]:
    flanges = find_flanges(network.fields)
    floors = []
    for level in levels:
        storey = storeys.of_floor(level)
        for part in level:
            part.storey = storey
        lines = [parts.beam_line(part, flanges.get(part, ()), frame) for part in level if isinstance(part, LineDraft)]
        fields = [parts.slab_field(part, frame) for part in level if isinstance(part, FieldDraft)]
        floors.append(Floor(storey, level_of(level), frame, _by_label(lines), _by_label(fields)))
    return tuple(floors)


def _by_label(found: Sequence[PartT]) -> tuple[PartT, ...]:
    return tuple(sorted(found, key=lambda part: int(part.label[1:])))


def _element_storeys(structure: Structure) -> dict[str, str]:
    """An element that runs through several storeys belongs to the lowest."""
    storeys: dict[str, str] = {}
    for part in structure.parts:
        if isinstance(part, ColumnStack):
            storeys |= {lift.member.id: lift.storey for lift in reversed(part.lifts)}
        else:
            for member in part.members:
                storeys.setdefault(member.id, part.storey)
    return storeys
