"""How a fire reaches each member, and what the code's table then asks of it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import singledispatch
from math import inf, pi, sqrt
from typing import Any

import numpy as np
import shapely

from detailing.analysis.envelopes import Effects
from detailing.analysis.forces import LiftForces
from detailing.bars.sets import MAIN
from detailing.codes.interface.fire import FireLimits, HeatedColumn
from detailing.members.task import Basis, Task
from detailing.model.column import SWAYING, Column
from detailing.reinforcement.rounding import rounded_up
from detailing.sections import Shape
from detailing.structure.ranges import length
from detailing.structure.system import BeamLine, ColumnLift, ColumnStack, Part, SlabField, WallPanel
from detailing.thresholds import threshold
from detailing.units import KN, KNM, METRE, Bools, Floats, Mm, Mm2

_THINNEST_BEAM_BAR = 10.0
_OVER_THE_SOFFIT = 50.0  # where a beam's bottom bars lie
_FAR = 1e7
_DEEP_LINTEL, _DOOR = threshold("fire_deep_lintel"), threshold("fire_short_lintel")


@dataclass(frozen=True, eq=False)
class HeatedMember:
    member: str
    size: Mm
    limits: Callable[[float, Sequence[Mm2]], FireLimits]
    """By the member's utilisation when cold, and the area of each main bar in its section."""
    plane: tuple[int, int]
    """The axes of its section."""
    faces: shapely.Geometry
    """The heated ones, in that plane."""
    holds: Callable[[Floats], Bools]
    """Whether points (n, 3) lie in it."""
    roles: tuple[str, ...]
    """Of the bars that bear."""
    inset: Mm
    """The least that their axes lie inside the cover."""
    sides: shapely.Geometry | None = None
    """Of a beam."""
    web: Mm = inf
    height: Mm = 0
    """Of a wall."""
    prestressed: bool = False
    past_the_laps: Mm = 0
    """The level at which a column's bars are counted."""


def heated_members(task: Task[Any, Any], members: Iterable[str]) -> Iterator[HeatedMember]:
    """Those of them that have a rating. Soil shields what lies on it."""
    part = task.part
    rated = {key for key in members if key in task.bases and task.bases[key].options.fire.minutes}
    if part.on_ground or not rated:
        return
    if isinstance(part, BeamLine):
        yield from (_beam(task, n) for n, piece in enumerate(part.pieces) if piece.member.id in rated)
    elif isinstance(part, SlabField):
        yield from (_slab(task, n) for n, panel in enumerate(part.panels) if panel.member.id in rated)
    elif isinstance(part, ColumnStack):
        yield from (_column(task, n) for n, lift in enumerate(part.lifts) if lift.member.id in rated)
    elif isinstance(part, WallPanel):
        yield _wall(task)
    else:
        yield from heated_in(part, task, rated)


@singledispatch
def heated_in(part: Part, task: Task[Any, Any], rated: set[str]) -> Iterator[HeatedMember]:
    """Any further kind registers its own."""
    raise LookupError(f"no fire exposure is registered for {type(part).__name__}")


def fire_covers(task: Task[Any, Any]) -> dict[str, Mm]:
    """By member: enough whatever bars are picked. Members of one rating get the same, so that their bars line up."""
    by_rating: dict[int, Mm] = {}
    for heated in heated_members(task, task.bases):
        basis, limits = task.bases[heated.member], heated.limits(1.0, ())
        fire, minutes = basis.code.fire, basis.options.fire.minutes
        limits = max(limits, heated.limits(1.0, [inf]), key=lambda each: each.depth.value)
        depth = limits.depth.value + limits.at_corners + fire.strand_allowance * heated.prestressed
        by_rating[minutes] = max(by_rating.get(minutes, 0), rounded_up(depth - heated.inset * fire.to_axis, 5))
    return {key: by_rating.get(basis.options.fire.minutes, 0) for key, basis in task.bases.items()}


def is_flat(slab: SlabField) -> bool:
    """A column carries it with no beam or wall between."""
    lines = [contact.plan for contact in slab.supports if contact.axis]
    return any(not c.axis and not shapely.dwithin(lines, c.plan, 1).any() for c in slab.supports)


def _beam(task: Task[BeamLine, Any], number: int) -> HeatedMember:
    piece = task.part.pieces[number]
    basis, (left, soffit, right, top) = task.bases[piece.member.id], piece.outline.bounds
    levels = [min(soffit + _OVER_THE_SOFFIT, (soffit + top) / 2), *np.linspace(soffit, top, 12)[1:-1]]
    widths = shapely.length(piece.outline.intersection(shapely.linestrings([[(left, z), (right, z)] for z in levels])))
    options, limits = basis.options.beams, basis.code.fire.beam(basis.options.fire.minutes, float(widths[0]))
    stirrup = min(options.stirrup_diameters_mm or (8,))
    return HeatedMember(
        piece.member.id,
        float(widths[0]),
        lambda used, bars: limits,
        (1, 2),
        shapely.clip_by_rect(piece.outline.exterior, -_FAR, -_FAR, _FAR, top - 1),
        lambda at: shapely.contains_xy(piece.outline, at[:, 1:]) & (at[:, 0] > piece.x[0]) & (at[:, 0] < piece.x[1]),
        MAIN,
        stirrup + min(options.main_diameters_mm or (_THINNEST_BEAM_BAR,)) / 2,
        shapely.clip_by_rect(piece.outline.exterior, -_FAR, soffit + 1, _FAR, top - 1),
        float(widths.min()),
        prestressed=bool(piece.member.prestress),
    )


def _slab(task: Task[SlabField, Any], number: int) -> HeatedMember:
    panel = task.part.panels[number]
    basis, soffit = task.bases[panel.member.id], panel.z[0]
    limits = basis.code.fire.slab(basis.options.fire.minutes, is_flat(task.part))
    return HeatedMember(
        panel.member.id,
        length(panel.z),
        lambda used, bars: limits,
        (0, 2),
        shapely.linestrings([(-_FAR, soffit), (_FAR, soffit)]),
        lambda at: shapely.contains_xy(panel.plan, at[:, :2]) & (at[:, 2] > soffit),
        ("bottom",),
        basis.options.slabs.min_diameter_mm / 2,
    )


def _load_level(basis: Basis, force: Effects, squash: float, used: float) -> float:
    """μ_fi. Since the interaction of N and M is convex, N_Ed/N_Rd is at most n + used·(1 − n)."""
    design, in_fire = (float(force.envelope(situation)[1].max()) for situation in ("ultimate", "quasi_permanent"))
    if design <= 0:
        return basis.code.fire.load_ratio
    n = min(design / squash, 1)
    return round(min(in_fire / design, basis.code.fire.load_ratio) * min(n + used * (1 - n), 1), 3)


def _wall(task: Task[WallPanel, Any]) -> HeatedMember:
    wall, basis = task.part, task.bases[task.part.member.id]
    t, (start, foot, end, head) = wall.member.thickness_mm, wall.elevation.bounds
    fire, options = basis.code.fire, basis.options.fire
    seated = sum(length(seat.x or (start, end)) for seat in wall.seats if seat.kind != "column" and not seat.beside)
    voids = shapely.bounds(shapely.get_parts(wall.elevation.convex_hull.difference(wall.elevation))).reshape(-1, 4)
    widths, depths = voids[:, 2] - voids[:, 0], head - voids[:, 3]
    has_beam = bool(((depths > wall.joint_depth) & (widths > np.maximum(_DEEP_LINTEL * depths, _DOOR))).any())
    spans = has_beam or (bool(wall.seats) and seated < (end - start) / 2)

    def limits(used: float, bars: Sequence[Mm2]) -> FireLimits:
        level = _load_level(basis, task.forces.foot.component(0), t * basis.concrete.f_cd, used)
        own, beam = fire.wall(options.minutes, level, options.wall_sides), fire.beam(options.minutes, t)
        return replace(beam, size=own.size, at_corners=0, web=None) if spans else own

    return HeatedMember(
        wall.member.id,
        t,
        limits,
        (0, 1),
        shapely.multilinestrings([[(-_FAR, y), (_FAR, y)] for y in (-t / 2, t / 2)]),
        lambda at: shapely.contains_xy(wall.elevation, at[:, ::2]) & (np.abs(at[:, 1]) < t / 2),
        ("vertical", "horizontal", "trimming") if spans else ("vertical",),
        basis.options.walls.min_diameter_mm / 2,
        height=head - foot - wall.joint_depth,
    )


def _column(task: Task[ColumnStack, Any], number: int) -> HeatedMember:
    lift, forces = task.part.lifts[number], task.forces.lifts[number]
    basis, shape = task.bases[lift.member.id], Shape.from_polygon(lift.outline)
    sides, squash = np.array([shape.width, shape.height]), shape.area * basis.concrete.f_cd
    inertia = np.array([shape.properties.i_z, shape.properties.i_y])
    is_round = abs(shape.perimeter**2 / shape.area - 4 * pi) < 0.2
    # An angle or a cross is as thin as its legs.
    least = float(sides.min() if is_round or shape.area > 0.95 * sides.prod() else _thickest(lift.outline))
    clear = length(lift.z) - lift.joint_depth
    if lift.member.situations:
        lengths, braced, thrust, moments = _given(lift.member, basis.code.fire.load_ratio)
    else:
        lengths, braced = _lengths(task.part, number, forces, inertia, basis), all(lift.braced)
        lasting = forces.actions.total("quasi_permanent")
        thrust, moments = float(lasting[0, 0]), np.abs(lasting[:, 1:]).max(axis=0)
    column = HeatedColumn(
        sides=(least, float(max(shape.area / least, least)) if not is_round else least),
        is_round=is_round,
        length=clear,
        effective_length=round(float(lengths.max())),
        slenderness=float((lengths / np.sqrt(inertia / shape.area)).max()),
        braced=braced,
        restrained=not lift.member.situations and bool((forces.restraint > 0).all()),
        load_level=basis.code.fire.load_ratio,
        stress_level=thrust / squash,
        eccentricity=float((moments / sides).max() / max(thrust, 1)),
        bars=4,
    )

    def limits(used: float, bars: Sequence[Mm2]) -> FireLimits:
        axial = forces.actions.component(0)
        level = column.load_level if lift.member.situations else _load_level(basis, axial, squash, used)
        placed = replace(column, load_level=level, bars=len(bars), steel_level=sum(bars) * basis.steel.f_yd / squash)
        return basis.code.fire.column(basis.options.fire.minutes, placed)

    options = basis.options.columns
    return HeatedMember(
        lift.member.id,
        least,
        limits,
        (0, 1),
        lift.outline.exterior,
        lambda at: (
            shapely.contains_xy(lift.outline, at[:, :2]) & (np.abs(at[:, 2] - lift.z[0] - clear / 2) < clear / 2)
        ),
        ("longitudinal",),
        options.min_tie_diameter_mm + options.min_diameter_mm / 2,
        past_the_laps=lift.z[0] + 0.9 * clear,
    )


def _thickest(outline: shapely.Polygon) -> Mm:
    """The lesser of the largest circle within it, and the thickness of a strip of its area and perimeter."""
    quarter = outline.length / 4
    strip = quarter - sqrt(quarter**2 - outline.area) if quarter**2 > outline.area else inf
    return round(float(min(2 * shapely.maximum_inscribed_circle(outline, 0.2).length, strip)))


def _lengths(stack: ColumnStack, number: int, forces: LiftForces, inertia: Floats, basis: Basis) -> Floats:
    """(2,): effective in a fire, which weakens one storey while the cold ones clamp its ends."""
    lift: ColumnLift = stack.lifts[number]
    free = np.maximum(lift.free_length or 0, np.full(2, length(lift.z)))
    inner = 0 < number < len(stack.lifts) - 1 and basis.options.fire.minutes > 30
    lengths = []
    for way, springs in enumerate(forces.restraint.T):
        clamped = (springs > 0).all() and not lift.member.precast and free[way] == length(lift.z)
        if factor := basis.options.columns.effective_length_factor:
            lengths.append(factor * free[way])
        elif lift.braced[way]:
            lengths.append(free[way] * ((0.5 if inner else 0.7) if clamped else 1.0))
        else:
            clear = free[way] - lift.joint_depth
            k = [basis.concrete.E_cm * inertia[way] / clear / spring if spring > 0 else inf for spring in springs]
            lengths.append(basis.code.columns.effective_length(clear, k[0], k[1], False).value)
    return np.array(lengths)


def _given(column: Column, load_ratio: float) -> tuple[Floats, bool, float, Floats]:
    """The effective lengths, whether it is braced, and N and the moments in a fire, of its most eccentric situation."""
    metres, rows, lengths, braced = column.height_mm / METRE, [], np.zeros(2), True
    for situation in column.situations:
        moments = []
        for way, bending in enumerate((situation.x, situation.y)):
            sways = (bending.system or situation.system) in SWAYING
            lengths[way] = max(lengths[way], bending.effective_length_mm or column.height_mm * (1 + sways))
            braced &= not sways
            ends = max(abs(bending.head_moment_kNm), abs(bending.foot_moment_kNm or 0))
            moments.append((ends + abs(bending.uniform_kN_m) * metres**2 / 8) * KNM)
        rows.append((max(situation.axial_kN * KN, 1), np.array(moments)))
    thrust, eccentricities = max(n for n, _ in rows), np.max([m / n for n, m in rows], axis=0)
    return lengths, braced, load_ratio * thrust, load_ratio * thrust * eccentricities
