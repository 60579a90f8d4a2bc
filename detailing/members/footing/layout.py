"""The bars of an arm: a bottom mesh with its ends bent up, and a top mesh that is bent down only for anchorage."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from detailing.bars.bending_limits import shortest_end_leg, shortest_middle_leg
from detailing.bars.sets import BarSet, Freedom
from detailing.members.footing.provided_steel import Key
from detailing.members.footing.segments import Segment
from detailing.members.surface.meshes import BOTTOM, TOP, Mesh, layer_number
from detailing.members.surface.parallel_bars import Turn, at_round_pitch, bar_set, centred, chords, spread_evenly
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.laps import equal_pieces
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.ranges import widened
from detailing.structure.system import Range
from detailing.units import Floats, Mm

_FREE = 20.0  # how far a bar may be pushed aside
_SHORTEST = 150.0
_STRIP = 4.0  # the bars along an arm this many times as long as wide are straight


@dataclass(frozen=True)
class LayerChoice:
    mesh: Mesh
    count: int | None = None
    given: bool = False
    tall_legs: bool = False
    """The legs go as far as they can, for anchorage. Top bars have none otherwise."""


def outer_axis(arm: Segment) -> int:
    """The direction of the lowest and the highest layer: across a strip under a wall, else along."""
    return int(any(np.ptp(post.plan.bounds[::2]) > arm.sides[0] / 2 for post in arm.footprints))


def depth_of(arm: Segment, key: Key, diameters: Mapping[Key, Mm]) -> Mm:
    face, axis = key
    under = 0.0 if axis == outer_axis(arm) else diameters.get((face, 1 - axis), 0.0)
    return arm.h - arm.basis.cover - arm.raised * (face == BOTTOM) - under - diameters[key] / 2


def lay(arm: Segment, choices: Mapping[Key, LayerChoice], prefix: str) -> list[BarSet]:
    """In the footing's frame."""
    room = arm.plan.buffer(-arm.basis.cover, join_style="mitre")
    return [bars.to_model(arm.frame) for key in sorted(choices) for bars in _layer(arm, room, key, choices, prefix)]


def _leg(arm: Segment, key: Key, choices: Mapping[Key, LayerChoice]) -> Mm:
    """The outer height of the bent ends; 0 for straight bars."""
    room = _leg_room(arm, key, choices)
    if not room:
        return 0.0
    choice = choices[key]
    least = _shortest_leg(arm, choice.mesh.diameter)
    if room < least:
        return room if _is_bent_back(arm, key, choices) else 0.0
    return room if choice.tall_legs else min(room, rounded_up(max(least, 15 * choice.mesh.diameter), 50))


def _shortest_leg(arm: Segment, diameter: Mm) -> Mm:
    return max(shortest_end_leg(diameter), arm.basis.code.bars.mandrel(diameter) / 2 + 6 * diameter)


def _leg_room(arm: Segment, key: Key, choices: Mapping[Key, LayerChoice]) -> Mm:
    """The height that its ends may take; 0 if they are to be straight."""
    if key not in choices or (key[0] == TOP and not choices[key].tall_legs):
        return 0.0
    diameters, basis = {k: c.mesh.diameter for k, c in choices.items()}, arm.basis
    runs_on = key[1] == 0 and arm.sides[0] > _STRIP * arm.sides[1] and not choices[key].tall_legs
    if runs_on or arm.sides[key[1]] < 2 * basis.cover + 20 * diameters[key]:
        return 0.0
    opposite = sum(size for (face, _), size in diameters.items() if face != key[0])
    # A top bar's leg ends above the bends of the bottom ones.
    opposite += (arm.raised + basis.code.bars.mandrel(_bottom_legs(arm, choices)) / 3) if key[0] == TOP else 0
    return max(rounded_down(depth_of(arm, key, diameters) + diameters[key] / 2 - basis.cover - opposite - 2, 10), 0)


def _is_bent_back(arm: Segment, key: Key, choices: Mapping[Key, LayerChoice]) -> bool:
    """A hook of 180° fits where a leg does not. Only one layer has them, or they would meet at the corners."""

    def needs_it(one: Key) -> bool:
        size = choices[one].mesh.diameter
        least = max(arm.basis.code.bars.mandrel(size) + 2 * size, shortest_middle_leg(size))
        return choices[one].tall_legs and least <= _leg_room(arm, one, choices) < _shortest_leg(arm, size)

    return not arm.task.part.piles and needs_it(key) and not any(needs_it(one) for one in choices if one < key)


def _bottom_legs(arm: Segment, choices: Mapping[Key, LayerChoice]) -> Mm:
    """The diameter of the thickest that are bent up."""
    bent = (choice for key, choice in choices.items() if key[0] == BOTTOM and _leg(arm, key, choices))
    return max((choice.mesh.diameter for choice in bent), default=0.0)


def _layer(
    arm: Segment, room: shapely.Geometry, key: Key, choices: Mapping[Key, LayerChoice], prefix: str
) -> Iterator[BarSet]:
    (face, axis), basis, choice = key, arm.basis, choices[key]
    diameter, office = choice.mesh.diameter, basis.options.bars
    # The outermost bars lie inside the bends of those that cross them.
    crossing = choices[face, 1 - axis].mesh.diameter if _leg(arm, (face, 1 - axis), choices) else 0.0
    inset = basis.cover + diameter / 2 + (crossing + basis.code.bars.mandrel(crossing) / 2 + 12 if crossing else 0)
    leg, lengths = _leg(arm, key, choices), mesh_bond(basis, diameter, face, arm.h)
    # Legs from the top stand inside those from the bottom.
    within = _bottom_legs(arm, choices) + 2 if face == TOP and leg else 0.0
    inset, bent_back = inset + within, bool(leg) and _is_bent_back(arm, key, choices)
    low, high = arm.bounds[:, 1 - axis].tolist()
    places = at_round_pitch((low, high), inset, choice.mesh.spacing)
    if choice.count:
        places = (
            np.linspace(low + inset, high - inset, choice.count) if choice.count > 1 else places[[len(places) // 2]]
        )
    longest = office.stock_length_mm - 2 * (leg + 15 * diameter * bent_back)
    back, forward = (places - low - inset).clip(0, _FREE), (high - inset - places).clip(0, _FREE)
    lanes = np.column_stack([places - back - diameter / 2, places + forward + diameter / 2])
    groups: dict[tuple[Mm, bool, bool], list[tuple[Mm, Mm, Mm, Mm]]] = {}
    for row, stretches in enumerate(chords(room, axis, lanes)):
        for stretch in stretches:
            whole = widened(_cut_to_step(stretch, arm), -rounded_up(within, 10))
            pieces = equal_pieces(whole, longest, lengths.lap.full + office.length_step_mm, office.length_step_mm)
            for k, (start, end) in enumerate(pieces):
                aside = k % 2 * (diameter if forward[row] >= back[row] else -diameter)
                hooks = [
                    bool(leg) and end - start > 20 * diameter and at_end for at_end in (k == 0, k == len(pieces) - 1)
                ]
                free = (back[row], forward[row]) if len(pieces) == 1 else (0.0, 0.0)
                if end - start >= _SHORTEST:
                    groups.setdefault((round(end - start), hooks[0], hooks[1]), []).append(
                        (start, places[row] + aside, *free)
                    )

    d = depth_of(arm, key, {k: c.mesh.diameter for k, c in choices.items()})
    z = arm.task.part.z[0] + d if face else arm.task.part.z[1] - d
    number, r = layer_number(face, axis == outer_axis(arm)), diameter / 2
    turn = Turn((leg - r) * (-1 if face else 1), 0, basis.code.bars.mandrel(diameter))
    for index, ((length, *bent), rows) in enumerate(groups.items(), 1):
        u, t, *room_aside = np.array(rows).T
        tail = (rounded_down(min(15 * diameter, length / 2 - diameter), 10) - r) * bent_back
        points = turn.bar((r * bent[0], length - r * bent[1]), bent, z, tail)
        yield replace(
            bar_set("top" if face else "bottom", diameter, axis, points, t, u, turn.mandrel),
            host=arm.task.part.member.id,
            name=f"{prefix}layer {number} bars {index}",
            steel=basis.steel.name,
            spacing=None if choice.count else choice.mesh.spacing,
            layer=number,
            given=choice.given,
            freedom=(Freedom(np.eye(3)[1 - axis], *room_aside),),
        )


def _cut_to_step(stretch: Range, arm: Segment) -> Range:
    """Bars that follow a slanting edge are cut in coarser steps, to share marks."""
    step, length = arm.basis.options.bars.length_step_mm, stretch[1] - stretch[0]
    whole = np.abs(arm.sides - 2 * arm.basis.cover - length).min() < 1
    return centred(stretch, min(step, 20) if whole else 2 * step)


def links_between(arms: Sequence[Segment], sets: Sequence[BarSet]) -> list[BarSet]:
    """Straight bars across each joint between two arms, on the bottom meshes. They tie, and are not counted on."""
    task, basis = arms[0].task, arms[0].basis
    bottom = [bars for bars in sets if bars.role == "bottom"]
    diameter = min(bars.diameter for bars in bottom)
    z = max(bars.points[:, 2].min() + bars.diameter / 2 for bars in bottom) + diameter / 2
    room = task.part.plan.buffer(-basis.cover - 60, join_style="mitre")
    reach = rounded_up(mesh_bond(basis, diameter, BOTTOM, arms[0].h).straight.full + basis.cover, 50)
    plans = [arm.frame.plan_to_model(arm.plan) for arm in arms]
    links: list[BarSet] = []
    for i, j in zip(*shapely.STRtree(plans).query(plans, "dwithin", 1), strict=True):
        joint = shapely.get_coordinates(plans[i].boundary.intersection(plans[j].buffer(1)))
        if i >= j or len(joint) < 2 or z > task.part.z[1] - basis.cover - 60:
            continue
        places, across = _along_joint(joint)
        kept = places[shapely.contains(room, shapely.linestrings(places[:, None] + np.outer([-reach, reach], across)))]
        if len(kept):
            level = np.column_stack([kept, np.full(len(kept), z)])
            free = Freedom(np.array([across[1], -across[0], 0]), 50, 50), Freedom(np.eye(3)[2], 0, 40)
            points = level[0] + np.outer([-reach, reach], [*across, 0])
            host, name = task.part.member.id, f"joint {i + 1}-{j + 1}"
            links.append(
                BarSet(host, name, "edge", diameter, points, 0, level - level[0], basis.steel.name, freedom=free)
            )
    return links


def _along_joint(points: Floats) -> tuple[Floats, Floats]:
    """Places on the straight joint through these points, and the direction square to it."""
    first = points[np.linalg.norm(points - points.mean(axis=0), axis=1).argmax()]
    run = points[np.linalg.norm(points - first, axis=1).argmax()] - first
    length = max(float(np.hypot(*run)), 1e-6)
    return first + np.outer(spread_evenly((0, length), 150, 200), run / length), np.array([-run[1], run[0]]) / length
