"""Where columns and walls stand on their seats, and whether they are fixed there."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import shapely

from detailing.analysis.loads.self_weight import strip_areas
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import lift_stiffness, modulus
from detailing.structure.system import BeamLine, ColumnStack, Seat, SlabField, WallPanel
from detailing.structure.tolerances import STEP
from detailing.units import Floats, Ints

JOINT_THICKNESS = 30.0
"""A joint gives way as so much concrete would."""


class Foot(NamedTuple):
    part: ColumnStack | WallPanel
    seat: Seat
    at: Floats
    """(n, 3) in the model."""
    reach: Floats | None
    """(n, 2), along a wall."""
    pressing: Floats
    """(n,): the joint's stiffness."""
    turning: float
    """Its stiffness against turning over `pressing`; 0 for a hinge. A wall turns across itself."""


def floors_on(wall: WallPanel, loaded: LoadedStructure) -> list[BeamLine | SlabField]:
    """The slabs at its head, and then the beams."""
    at_head = (part for part in loaded.resting_on[wall.id] if abs(loaded.levels[part.id] - wall.top) <= STEP)
    return sorted(dict.fromkeys(at_head), key=lambda part: part.kind, reverse=True)


def stands_free(wall: WallPanel, loaded: LoadedStructure) -> bool:
    """Whether nothing holds its head across the wall, so that it is a cantilever."""
    if stated := wall.member.options.walls.head:
        return stated == "free"
    if not wall.member.is_member:
        return not floors_on(wall, loaded)
    return not wall.tied and (wall.joint_depth <= 0 or wall.id in loaded.restraints.overturning_supports)


def seat_of_strips(wall: WallPanel, edges: Floats) -> tuple[tuple[Seat, ...], Ints]:
    """The seats, and for each strip the number of its own, or -1 where it does not bear."""
    seats = wall.seats or (Seat("ground", ""),)
    middles, bottom = (edges[:-1] + edges[1:]) / 2, wall.elevation.bounds[1]
    numbers = np.full(len(middles), -1)
    for number, seat in enumerate(seats):
        start, end = seat.x or (-np.inf, np.inf)
        under = (start < middles) & (middles < end)
        if not under.any():
            under[np.abs(middles - (start + end) / 2).argmin()] = True
        numbers[under & (numbers < 0)] = number
    solid = strip_areas(wall.elevation, edges, (bottom, bottom + 600)) > 250 * np.diff(edges)
    return seats, np.where(solid, numbers, -1) if (solid & (numbers >= 0)).any() else numbers


def feet_of(strips: Mapping[str, Floats], loaded: LoadedStructure) -> list[Foot]:
    """`strips` has the edges along each wall's foot."""
    feet = [_column_foot(stack, loaded) for stack in loaded.structure.columns]
    return feet + [foot for wall in loaded.structure.walls for foot in _wall_feet(wall, strips[wall.id], loaded)]


def _column_foot(stack: ColumnStack, loaded: LoadedStructure) -> Foot:
    lift, seat = stack.lifts[0], loaded.walls.get(stack.seat.part)
    at = stack.frame.to_model([[*shapely.get_coordinates(lift.outline.centroid)[0], lift.z[0]]])
    axial, *bending = lift_stiffness(lift, loaded.code)
    pinned = lift.member.foot == "pinned" or (seat is not None and not seat.member.is_member)
    return Foot(stack, stack.seat, at, None, np.array([1e3 * axial]), 0 if pinned else 100 * max(bending) / axial)


def _wall_feet(wall: WallPanel, edges: Floats, loaded: LoadedStructure) -> Iterator[Foot]:
    """A wall that is held at its head is fixed at its foot only where it has starters."""
    member = wall.member
    (seats, numbers), free = seat_of_strips(wall, edges), stands_free(wall, loaded)
    cast_to = {junction.part for junction in wall.junctions if junction.monolithic}
    for number, seat in enumerate(seats):
        mine = numbers == number
        if not mine.any() or (seat.beside and seat.part in cast_to and member.is_member):
            continue
        x, lengths = (edges[:-1] + edges[1:])[mine] / 2, np.diff(edges)[mine]
        if len(x) == 1 and member.is_member:
            # Two points can hold a moment in the wall's plane.
            x, lengths = x + lengths * np.array([-0.25, 0.25]), lengths.repeat(2) / 2
        at = wall.frame.to_model(np.column_stack([x, 0 * x, 0 * x + wall.elevation.bounds[1]]))
        pressing = modulus(member, loaded.code) * member.thickness_mm * lengths / JOINT_THICKNESS
        fixed = free or (member.is_member and seat.depth > 0)
        reach = np.outer(lengths / 2, wall.frame.axes[0, :2])
        yield Foot(wall, seat, at, reach, pressing, fixed * member.thickness_mm**2 / 12)
