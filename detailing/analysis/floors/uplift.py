"""Uplift and overturning at supports that the model treats as held, though the part merely lies on them."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from detailing.analysis.combinations import SELF_WEIGHT, WATER, Case, denoised
from detailing.analysis.envelopes import Effects
from detailing.analysis.floors.assembly import Rest
from detailing.analysis.floors.model import Joint, Place
from detailing.analysis.forces import SlabForces
from detailing.analysis.part_index import PartIndex
from detailing.codes import ClauseValue, Criterion
from detailing.phrases import Phrase
from detailing.structure.ranges import overlap
from detailing.structure.system import BeamLine, BeamSupport, Contact, SlabField, WallPanel
from detailing.structure.tolerances import GAP
from detailing.thresholds import threshold
from detailing.units import KN, KNM, Floats, Newton

_LEVER = threshold("seat_lever_share")
_HARMLESS_TORQUE_KNM = (threshold("negligible_torque_unrestrained"), threshold("negligible_torque_restrained"))
_HARMLESS_PULL = threshold("negligible_soil_tension")
_NEGLIGIBLE_UPLIFT = threshold("negligible_uplift") * KN
_HARMLESS_UPLIFT = threshold("negligible_uplift_share")
_HOLDING_REACH = threshold("holding_slab_reach")
_SPREAD = np.tan(np.radians(threshold("wall_load_spread")))


def report_uplift(part: BeamLine | SlabField, reactions: Effects, index: PartIndex, held: Floats | float = 0.0) -> None:
    """Supports that the part merely lies on, and that it would have to pull. `held` is added to the reactions."""
    if not part.members[0].is_member:
        return
    least = np.maximum(reactions.envelope()[0], reactions.mapped(lambda values: values + held).envelope()[0])
    supports: Sequence[BeamSupport | Contact] = part.rests_on
    loose = [
        force
        for support, force in zip(supports, least, strict=True)
        if not support.monolithic and not support.fixed and not _is_weighted(part, support)
    ]
    if min(loose, default=0) < -_NEGLIGIBLE_UPLIFT:
        index.notes.uplift[part.id] = text = Phrase(
            "{part} lifts off a support with up to {force:.1f} kN. Tie it down there.",
            part=part.label,
            force=-min(loose) / KN,
        )
        index.notes.assume(text)
        pressing = int((denoised(least[:, None]) > 0).sum())
        if pressing < 2 or -min(loose) > _HARMLESS_UPLIFT * reactions.total().sum():
            index.notes.must_be_held(part.id, float(-min(loose)))


def _is_weighted(part: BeamLine | SlabField, support: BeamSupport | Contact) -> bool:
    """A wall or column passes its load through the beam or slab at this support."""
    if isinstance(part, SlabField):
        assert isinstance(support, Contact)
        above = [one.kind for one in part.standing if one.plan.intersects(support.plan)]
    else:
        assert isinstance(support, BeamSupport)
        above = [one.kind for one in part.crossings if not one.carried and overlap(one.x, support.x) > -GAP]
    return support.kind in ("wall", "column") and any(kind in ("wall", "column") for kind in above)


def holding_down(
    line: BeamLine,
    place: Place,
    under: Mapping[str, Sequence[tuple[Rest, Joint, Floats]]],
    cases: Sequence[Case],
    index: PartIndex,
) -> Floats:
    """(cases, supports): the reactions of its slabs beside each support, and the weight of the walls over it.

    A beam cannot lift off without them. A slab that only the beam carries has no such reactions, and tips with it.
    """
    held = np.zeros((len(cases), len(line.supports)))
    if all(support.monolithic for support in line.supports):
        return held
    seats = np.array([(support.axis, 0) for support in line.supports])
    slabs = dict.fromkeys(flange.slab for flange in line.flanges)
    for rest, joint, forces in (entry for slab in slabs for entry in under.get(slab, ())):
        if rest.kind != "beam":
            away = np.linalg.norm(place.to_own(joint.points)[:, None] - seats, axis=2)
            nearest = away.argmin(axis=1)[:, None] == np.arange(len(seats))
            held += forces[:, :, 0] @ (nearest & (away < _HOLDING_REACH))
    passing = [one.part for slab in slabs for one in index.slabs[slab].standing if not one.carried]
    carried = {crossing.part for crossing in line.crossings if crossing.carried}
    for number, support in enumerate(line.supports if SELF_WEIGHT in cases else ()):
        top = line.frame.to_model([support.axis, 0, line.piece_at(support.axis).outline.bounds[3]])
        homes = index.homes[index.walls[support.part].member.id] if support.kind == "wall" else []
        keys = {*(home.id for home in homes), *passing} - carried
        walls = (index.walls[key] for key in sorted(keys) if key in index.walls)
        held[cases.index(SELF_WEIGHT), number] += sum(_weight_over(wall, top) for wall in walls)
    return held


def _weight_over(wall: WallPanel, point: Floats) -> Newton:
    """Of the wedge of the wall that this point of the model would have to lift."""
    x, y, z = wall.frame.to_local(point)
    height = wall.elevation.bounds[3] - z
    if height <= 0 or abs(y) > wall.member.thickness_mm / 2:
        return 0.0
    wedge = shapely.Polygon([(x, z), (x + _SPREAD * height, z + height), (x - _SPREAD * height, z + height)])
    return float(wedge.intersection(wall.elevation).area * wall.member.thickness_mm * wall.member.unit_weight)


def check_rolling(line: BeamLine, support: BeamSupport, actions: Effects, index: PartIndex) -> None:
    """`actions` (2,) are the reaction and the torque that the support takes."""
    if support.monolithic or support.fixed or not line.members[0].is_member:
        return
    outline = line.piece_at(support.axis).outline
    right, bottom, left, _ = outline.bounds
    right, _, left, _ = outline.intersection(shapely.box(right, bottom, left, bottom + 30)).bounds
    lever = _LEVER * max(min(left, support.y[1]) - max(right, support.y[0]), 0)
    excess = actions.mapped(lambda values: values @ np.array([[-lever, -lever], [1, -1]])).envelope()[1].max()
    torque, clamped = actions.magnitude()[1] / KNM, any(other.monolithic or other.fixed for other in line.supports)
    if min(excess / KNM, torque) <= _HARMLESS_TORQUE_KNM[clamped]:
        return
    if support.kind == "bearing" or all(member.held_down for member in line.members):
        index.notes.remark(
            line.id, Phrase("A support must hold it against a torque of {torque:.0f} kNm.", torque=torque)
        )
    elif clamped or any(crossing.kind == "beam" for crossing in line.crossings):
        # Its other joints might take the torque, which the model does not try.
        text = Phrase(
            "A torque of {torque:.0f} kNm would roll it off a support. Clamp it there and set held_down.", torque=torque
        )
        index.notes.withhold(text, line.id)
    else:
        restoring = max(torque * KNM - excess, 0)
        demand = ClauseValue(torque * KNM, Phrase("equilibrium"), "T ≤ R · e", {"e": lever})
        advice = Phrase("It would roll off. Clamp it there and set held_down.")
        index.notes.check(Criterion(Phrase("Overturning at a support"), demand, restoring, "kNm"), advice, line.id)


def check_soil_pull(field: SlabField, forces: SlabForces, lifts_off: bool, index: PartIndex) -> None:
    """Where it `lifts_off` under groundwater, the model and the check against floating see to the water."""
    if forces.soil is None:
        return
    wet = np.array(forces.soil.cases.names) == WATER.category
    on_footings = forces.reactions.component(0).mapped(
        lambda values: values[:, [c.kind == "footing" for c in field.supports]]
    )
    if wet.any() and on_footings.envelope("characteristic")[0].clip(max=0).sum() < -5 * _NEGLIGIBLE_UPLIFT:
        index.notes.withhold(Phrase("The groundwater lifts it off its footings, and no bars tie it there."), field.id)
    areas = shapely.area(shapely.polygons(forces.nodes[forces.triangles]))
    least = forces.soil.mapped(lambda values: values * ~(wet & lifts_off)[:, None]).envelope()[0]
    pull = (-least).clip(0)[forces.triangles].mean(axis=1) @ areas
    load = (
        forces.soil.mapped(lambda values: values * ~wet[:, None]).total().clip(0)[forces.triangles].mean(axis=1) @ areas
    )
    if pull > _HARMLESS_PULL * load + _NEGLIGIBLE_UPLIFT:
        text = Phrase("It lifts off the soil, which the analysis takes to hold it down. Make it heavier or larger.")
        index.notes.withhold(text, field.id)
