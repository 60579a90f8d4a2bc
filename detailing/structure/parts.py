"""The finished parts: each draft frozen, in its own frame."""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot, pi

import numpy as np
import shapely

from detailing.geometry import Frame
from detailing.model import Beam, Column, Footing, Slab, Wall
from detailing.structure.axes import main_direction
from detailing.structure.bodies import Body
from detailing.structure.drafts import Draft, FieldDraft, LineDraft, Link, PanelDraft, StackDraft, WallDraft, monolithic
from detailing.structure.fields import LEAST_AREA
from detailing.structure.plan import Axis, canonical, centre, edges, polygons
from detailing.structure.ranges import common, length, merged, middle, neat, neat_range, overlap, shifted, widened
from detailing.structure.system import (
    BeamLine,
    BeamPiece,
    BeamSupport,
    ColumnLift,
    ColumnStack,
    Contact,
    Crossing,
    Flange,
    Foundation,
    Pile,
    Range,
    Seat,
    SlabField,
    SlabPanel,
    WallJunction,
    WallPanel,
)
from detailing.structure.tolerances import ALONGSIDE, GAP, SLIVER, TOUCH


def beam_line(line: LineDraft, flanges: Sequence[Flange], building: Frame) -> BeamLine:
    """x is 0 at the line's start, except that a beam on supports of its own keeps the start that the user gave it."""
    stretch = hypot(1, line.slope)
    given = _given_bearings(line, stretch)
    keeps_start = given or line.bodies[0].has_placed_steel
    start = 0.0 if keeps_start else line.x[0]

    def along(x: Range) -> Range:
        return neat((x[0] - start) * stretch), neat((x[1] - start) * stretch)

    def heights(link: Link) -> Range:
        z = link.other.z if link.other and link.other.kind in ("column", "wall") else link.z
        return neat_range(shifted(z, -line.top - line.slope * middle(link.x)))

    supports = [
        BeamSupport(
            other.kind,
            other.id,
            neat(middle(x)),
            x,
            neat_range(link.y),
            heights(link),
            monolithic(line, other),
            lap=link.lap,
            hinged=_has_hinge(line, link.x) or _is_hinged_to(line, link),
        )
        for link in line.supports
        if (other := link.other) and (x := along(link.x)) and all(overlap(x, bearing.x) < 0 for bearing in given)
    ]
    crossings = [
        Crossing(link.other.kind, link.other.id, along(link.x), heights(link), link.carried)
        for link in line.crossings
        if link.other
    ]
    pieces = [
        BeamPiece(piece.body.member, along(piece.x), canonical(piece.outline), piece.haunch)
        for piece in line.pieces
        if isinstance(piece.body.member, Beam)
    ]
    ends = [building.to_model([*line.axis.point(x), line.top + line.slope * x]) for x in (start, line.x[1])]
    return BeamLine(
        line.id,
        line.label,
        line.storey,
        Frame.along(*ends),
        tuple(pieces),
        tuple(sorted([*supports, *given], key=lambda support: support.axis)),
        along(line.x),
        tuple(replace(flange, x=along(flange.x)) for flange in flanges),
        tuple(sorted(crossings, key=lambda crossing: crossing.x)),
        line.on_ground,
    )


def _given_bearings(line: LineDraft, stretch: float) -> list[BeamSupport]:
    bearings: list[BeamSupport] = []
    for body in line.bodies:
        assert isinstance(body.member, Beam)
        for given in body.member.supports:
            x = line.axis.locate(body.axis.point(given.at_mm / stretch))[0]
            y0, soffit, y1, _ = line.piece_at(x).outline.bounds
            at = neat(x * stretch)
            faces = neat_range(widened((at, at), given.length_mm / 2))
            if all(abs(at - other.axis) > 1 for other in bearings):
                hinged = _has_hinge(line, widened((x, x), given.length_mm / 2))
                fixed, z = given.type == "fixed" and not hinged, (soffit, soffit)
                bearings.append(BeamSupport("bearing", "", at, faces, (y0, y1), z, False, fixed, hinged=hinged))
    return bearings


def _has_hinge(line: LineDraft, x: Range, beams: Sequence[Body] = ()) -> bool:
    """Whether one of its beams, or of these others, ends in this stretch with a hinge."""
    ends = [
        line.axis.locate(body.axis.point(at))
        for body in beams or line.bodies
        for hinge, at in zip(getattr(body.member, "hinges", ()), (0, body.length), strict=False)
        if hinge
    ]
    return any(overlap((at, at), x) >= -SLIVER and abs(aside) <= SLIVER + line.web for at, aside in ends)


def _is_hinged_to(line: LineDraft, link: Link) -> bool:
    """The beam that carries it has the hinge between them. Across that beam's end, a hinge would free no moment."""
    carrier = link.other
    return (
        isinstance(carrier, LineDraft)
        and carrier.axis.sine(line.axis) < 0.7
        and _has_hinge(line, link.x, carrier.bodies)
    )


def slab_field(field: FieldDraft, building: Frame) -> SlabField:
    """x follows the slab's own edges, so that a wing at an angle has its bars along that wing."""
    turned = Axis.turned((0, 0), main_direction(edges(field.plan)))
    turned = turned if turned.sine(Axis()) > 1e-4 else Axis()
    x, y = turned.extent(field.plan)
    axis = Axis(turned.point(x[0], y[0]), turned.direction)
    frame = axis.frame(building)
    panels = [
        SlabPanel(area.body.member, canonical(axis.to_local(plan)), area.z, _insulation(area, plan, axis))
        for area in field.areas
        for plan in polygons(area.plan, min(LEAST_AREA, area.plan.area / 2))
        if isinstance(area.body.member, Slab)
    ]
    given = [
        contact for panel in {p.member.id: p for p in panels}.values() for contact in _given_contacts(panel, frame)
    ]
    supports = _in_order([_contact(field, link, axis) for link in field.supports])
    standing = _in_order([_contact(field, link, axis) for link in field.standing])
    return SlabField(
        field.id, field.label, field.storey, frame, tuple(panels), (*supports, *given), standing, field.on_ground
    )


def _insulation(area: PanelDraft, plan: shapely.Polygon, axis: Axis) -> shapely.Polygon:
    return axis.to_local(area.insulation) if area.insulation.intersects(plan) else shapely.Polygon()


def _in_order(contacts: Sequence[Contact]) -> tuple[Contact, ...]:
    return tuple(sorted(contacts, key=lambda contact: (contact.kind, *(round(v) for v in contact.plan.bounds))))


def _contact(part: Draft, link: Link, axis: Axis) -> Contact:
    other = link.other
    assert other
    line = axis.to_local(other.axis.segment(link.x, middle(link.y))) if other.kind in ("beam", "wall") else None
    z = neat_range(link.z if other.kind == "beam" else other.z)
    plan = canonical(axis.to_local(link.plan))
    # A pile or its cap holds a slab at a point, and may punch it.
    kind = "bearing" if other.piles else other.kind
    return Contact(kind, other.id, plan, line, z, monolithic(part, other), carried=link.carried, lap=link.lap)


def _given_contacts(panel: SlabPanel, frame: Frame) -> list[Contact]:
    slab, soffit = panel.member, (panel.z[0], panel.z[0])
    own = Axis.turned((float(frame.origin[0]), float(frame.origin[1])), frame.angle)
    given = [(s.at_mm, s.to_mm, s.width_mm, s.type) for s in slab.supports]
    if slab.strip:
        given += [((s.at_mm, 0), (s.at_mm, slab.strip.width_mm), s.length_mm, s.type) for s in slab.strip.supports]
    contacts = []
    for start, end, width, kind in given:
        half = max(width, 2) / 2
        if end is None or end == start:
            line, plan = None, Axis(own.locate(start)).box((-half, half), (-half, half))
        else:
            line = shapely.linestrings([own.locate(start), own.locate(end)])
            plan = line.buffer(half, cap_style="flat")
        contacts.append(Contact("bearing", "", canonical(plan), line, soffit, False, kind == "fixed"))
    return contacts


def _seat(link: Link, single: bool, x: Range | None = None) -> Seat:
    if link.other is None:
        return Seat("bearing" if single else "ground", "", 0, x)
    return Seat(link.other.kind, link.other.id, neat(link.depth), x, link.beside)


def column_stack(stack: StackDraft, lifts: Sequence[ColumnLift], building: Frame, single: bool) -> ColumnStack:
    seat = _seat(stack.supports[0], single)
    frame = stack.axis.frame(building)
    return ColumnStack(stack.id, stack.label, lifts[0].storey, frame, tuple(lifts), seat, stack.strapped)


def wall_panel(
    panel: WallDraft, above: Sequence[Draft], braced: bool, tied: bool, building: Frame, single: bool
) -> WallPanel:
    wall = panel.bodies[0].member
    assert isinstance(wall, Wall)
    whole = len(panel.supports) == 1 and length(panel.supports[0].x) >= length(panel.x) - 1
    seats = [_seat(link, single, None if whole else neat_range(link.x)) for link in panel.supports]
    junctions = [
        WallJunction(other.kind, other.id, neat_range(link.x), _angle(panel, other), monolithic(panel, other))
        for link in panel.junctions
        if (other := link.other)
    ]
    in_plane = [other.id for other in above if other.kind == "wall" and other.axis.sine(panel.axis) < ALONGSIDE]
    return WallPanel(
        panel.id,
        panel.label,
        panel.storey,
        panel.axis.frame(building),
        wall,
        canonical(panel.elevation),
        neat(panel.joint_depth),
        tuple(seats),
        tuple(junctions),
        tuple(dict.fromkeys(in_plane)),
        braced,
        tied,
        openings=tuple(map(neat_range, merged((opening.x for opening in panel.openings), TOUCH))),
        lintels=tuple(map(neat_range, panel.lintels)),
    )


def _angle(panel: WallDraft, other: Draft) -> float:
    """From the wall's x to the other wall, as that runs away from the junction."""
    if other.kind != "wall":
        return 0.0
    ends = [panel.axis.locate(other.axis.point(x)) for x in other.x]
    if other.axis.sine(panel.axis) < ALONGSIDE:
        near, far = sorted(ends, key=lambda end: abs(end[0] - middle(panel.x)))
    else:
        near, far = sorted(ends, key=lambda end: abs(end[1]))
    return round(Axis.through(near, far).angle, 6)


def foundation(footing: Draft, standing: Sequence[tuple[Draft, Link]], building: Frame) -> Foundation:
    member = footing.bodies[0].member
    assert isinstance(member, Footing | Column)
    is_round = isinstance(member, Column) and member.section.shape == "circle"
    angle = 0.0 if is_round else main_direction(edges(footing.plan))
    x, y = Axis.turned((0, 0), angle).extent(footing.plan)
    axis = Axis.turned(centre(footing.plan), angle + (pi / 2 if length(y) > length(x) + 1 else 0))
    contacts = [_contact(footing, _footprint(part, link), axis) for part, link in standing]
    plan = canonical(axis.to_local(footing.plan))
    frame = axis.frame(building)
    piles = [
        Pile(p.member, canonical(axis.to_local(p.plan)), p.z) for p in footing.piles if isinstance(p.member, Column)
    ]
    piles.sort(key=lambda pile: np.round(pile.centre, -1).tolist())
    return Foundation(
        footing.id, footing.label, footing.storey, frame, member, plan, footing.z, _in_order(contacts), tuple(piles)
    )


def _footprint(part: Draft, link: Link) -> Link:
    """The link from a part to its footing, as the footing sees it."""
    if part.kind in ("wall", "beam"):
        x = common(link.x, widened(part.x, GAP))
        return Link(part, x, part.y, part.z, part.axis.box(x, part.y))
    return Link(part, plan=part.plan_at(part.z[0] + 1) if part.kind == "column" else link.plan)
