"""Stairs, ramps and sloping slabs: their loads, their forces, and the reactions that they hand to the building."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from detailing.analysis.combinations import FREE, SELF_WEIGHT, Case, Loading, add, effects_of
from detailing.analysis.envelopes import Effects
from detailing.analysis.forces import Outcome, PartForces
from detailing.analysis.loads.given import as_points, floor_loads, load_cases, tiles, under_snow
from detailing.analysis.loads.record import LoadCollector, TransferredLoad, plain
from detailing.analysis.stair_grillage import Grillage, GrillageResult
from detailing.analysis.stiffness import modulus
from detailing.model import Slab, Stair
from detailing.phrases import Phrase
from detailing.structure.stairs.part import Neighbour, StairPanel, Stairway
from detailing.structure.stairs.strips import shallow_joint
from detailing.units import KN, KN_M2, KN_M3, Bools, Floats

_SLIGHT = 0.02
"""Of a case's largest reaction: a smaller uplift is no case of its own in the building."""


@dataclass(frozen=True, eq=False)
class StairForces:
    x: tuple[Floats, ...]
    """The nodes of each of the stair's strips. Moments are linear between them."""
    moments: Effects
    """(nodes,), strip after strip: per mm, sagging positive."""
    deflection: Effects
    """(nodes,), downward, uncracked and short-term."""
    reactions: Effects
    """(supports,), strip after strip: upward."""
    doubt: str = ""
    """Why a joint or a support that it needs cannot be designed."""


def carry_stairs(collector: LoadCollector) -> Outcome:
    """The load of one that does not stand is still to be placed."""
    forces, unsolved = dict[str, PartForces](), dict[str, str]()
    for stair in collector.structure.stairs:
        bedding = collector.building.settings.soil.bedding_kN_m3 * KN_M3 * stair.on_ground
        grillage = Grillage(stair, [modulus(panel.member, collector.code) for panel in stair.panels], bedding)
        loading = _loading(grillage, collector)
        cases = sorted(loading)
        if not (solved := _solved(grillage, effects_of(loading, collector.code))):
            unsolved[stair.id] = Phrase(
                "It does not stand on hinged supports. Each flight and landing needs a floor, beam or wall to span to; "
                "cantilevered and free-standing stairs are not designed. If soil carries it, set on_ground."
            )
            continue
        result, held = solved
        by_case = (dict(zip(cases, values, strict=True)) for values in vars(result).values())
        moments, deflection, reactions = (effects_of(values, collector.code) for values in by_case)
        doubt = next((s.doubt for (_, s), used in zip(grillage.supports, held, strict=True) if used and s.doubt), "")
        doubt = doubt or shallow_joint(stair)
        forces[stair.id] = StairForces(tuple(grillage.x), moments, deflection, reactions, doubt)  # type: ignore[assignment]
        for case, shares in zip(cases, result.reactions, strict=True):
            collector.apply(case, loading[case].sum(), stair.on_ground)
            if not stair.on_ground:
                shares *= loading[case].sum() / (shares.sum() or 1)
        _hand_on(grillage, dict(zip(cases, result.reactions, strict=True)), held, collector)
        _mark(grillage, reactions, held, collector)
    return Outcome(forces, unsolved)


def _solved(grillage: Grillage, loads: Effects) -> tuple[GrillageResult, Bools] | None:
    """Of the doubtful supports, those at a flight's end and columns under it count; infill, then others, if needed.

    Bearings do not pull.
    """
    panels, weights = grillage.stair.panels, loads.cases.factors["ultimate"][0, 1]
    sound = np.array([not support.doubt for _, support in grillage.supports], bool)
    ends = [panels[strip.spans[-(support.end or 0)].panel] for strip, support in grillage.supports]
    ends_a_flight = np.array([panel.is_flight for panel in ends], bool)
    loose = np.array([not support.monolithic for _, support in grillage.supports], bool)
    posts = np.array([s.by.kind == "column" and s.end is None for _, s in grillage.supports], bool)
    infill = np.array([bool(support.by.infill) for _, support in grillage.supports], bool)
    firm = sound | ends_a_flight | posts
    for held in (firm & ~infill, *[firm] * bool(infill.any()), np.ones(len(sound), bool)):
        result = grillage.solve(loads.values, held)
        while result:
            lifting = loose & (weights @ result.reactions < -1)
            if not lifting.any() or not (freed := grillage.solve(loads.values, held & ~lifting)):
                return result, held
            result, held = freed, held & ~lifting
    return None


def _loading(grillage: Grillage, collector: LoadCollector) -> Loading:
    """Forces at the crossings of the strips. The imposed load of each flight and landing comes and goes by itself."""
    stair, loading = grillage.stair, Loading()
    for pattern, member in enumerate(stair.members):
        own = np.flatnonzero([stair.panels[number].member is member for number in grillage.panels])
        own = own if len(own) else np.arange(len(grillage.panels))
        for case, at, forces in _loads([p for p in stair.panels if p.member is member], grillage, collector):
            nearest = ((at[:, None] - grillage.points[own]) ** 2).sum(axis=2).round(1).argmin(axis=1)
            spread = np.bincount(own[nearest], forces, len(grillage.points)).astype(float)
            add(loading, {case.on(str(pattern)) if case.pattern else case: spread})
    return loading


def _loads(
    panels: list[StairPanel], grillage: Grillage, collector: LoadCollector
) -> Iterator[tuple[Case, Floats, Floats]]:
    """Of one member: points in the stair's plan, with their forces."""
    stair, member = grillage.stair, panels[0].member
    slab = member.stand_in() if isinstance(member, Stair) else _as_landing(member, stair, collector)
    cells = [_cells(panel, grillage) for panel in panels]
    at, areas = (np.concatenate(column) for column in zip(*cells, strict=True))
    depths = [panel.z[1] - panel.z[0] + _half_a_riser(panel) for panel in panels]
    volumes = areas * np.repeat(depths, [len(own) for _, own in cells])
    yield SELF_WEIGHT, at, volumes * member.unit_weight * member.volume / volumes.sum()
    yield from ((case, at, areas * pressure) for case, pressure in floor_loads(slab))
    if bare := under_snow(slab, collector):
        points, open_areas = tiles(stair.frame.plan_to_local(bare))
        yield Case("snow"), points, open_areas * collector.building.settings.loads.snow_kN_m2 * KN_M2
    for load in slab.loads:
        if load.direction != "down" or any(getattr(load, "moment_kNm", ())):
            text = Phrase("Horizontal loads and moments on {part} are not analysed.", part=stair.label)
            collector.notes.withhold(text, stair.id, *stair.carriers)
        if load.direction == "down":
            points, forces = as_points(load, slab)
            for case, multiple in load_cases(load, slab, collector):
                yield case, stair.frame.to_local(points)[:, :2], forces * multiple


def _half_a_riser(panel: StairPanel) -> float:
    flight = panel.member
    return (
        flight.slope * flight.run / flight.steps / 2
        if isinstance(flight, Stair) and flight.steps and panel.slopes
        else 0
    )


def _as_landing(slab: Slab, stair: Stairway, collector: LoadCollector) -> Slab:
    imposed = max(member.imposed_kN_m2 or 0 for member in stair.members if isinstance(member, Stair))
    if imposed <= (slab.imposed_kN_m2 or 0):
        return slab
    collector.notes.assume(Phrase("These landings get the imposed load of their flights: {names}.", names=""), slab)
    return slab.model_copy(update={"imposed_kN_m2": imposed})


def _cells(panel: StairPanel, grillage: Grillage) -> tuple[Floats, Floats]:
    """The centres and areas of the pieces that the strips cut a panel into."""
    ys, xs = (
        np.unique([round(s.at + side * s.width / 2, 3) for s in grillage.strips if s.axis == axis for side in (-1, 1)])
        for axis in (0, 1)
    )
    pieces = shapely.intersection(shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel(), panel.plan)
    pieces = pieces[shapely.area(pieces) > 0]
    return shapely.get_coordinates(shapely.centroid(pieces)), shapely.area(pieces)


def _hand_on(grillage: Grillage, reactions: Loading, held: Bools, collector: LoadCollector) -> None:
    """The patterns that press on a support are one case in the building, and those that lift it another."""
    merged = Loading()
    for case, values in reactions.items():
        lifts = (values < -_SLIGHT * values.max(initial=0)) & bool(case.pattern)
        add(merged, {case.on(FREE) if case.pattern else case: values * ~lifts})
        add(merged, {Case(case.category, case.level, name="lifted by stairs"): values * lifts} if lifts.any() else {})
    parts = np.array([support.by.part for _, support in grillage.supports])
    places = [
        (
            *(support.axis, strip.at)[:: 1 - 2 * strip.axis],
            _seat_level(strip.spans[-(support.end or 0)].faces[0].at(support.axis), support.by),
        )
        for strip, support in grillage.supports
    ]
    for part in dict.fromkeys(parts[held].tolist()):
        mine = held & (parts == part)
        at = grillage.stair.frame.to_model(np.array(places)[mine])
        loading = {case: plain(values[mine].round(6)) for case, values in merged.items() if values[mine].any()}
        # A cast joint holds a beam against the twist of the reaction; a bearing does not.
        is_loose = any(
            s.by.part == part and s.by.kind == "beam" and not (s.monolithic or s.by.infill)
            for _, s in grillage.supports
        )
        collector.transfers[part].append(TransferredLoad(grillage.stair.id * is_loose, at, loading))


def _seat_level(soffit: float, carrier: Neighbour) -> float:
    return carrier.z[0] if carrier.infill else min(max(soffit, carrier.z[0]), carrier.z[1])


def _mark(grillage: Grillage, reactions: Effects, held: Bools, collector: LoadCollector) -> None:
    stair = grillage.stair
    collector.notes.remark(
        stair.id,
        Phrase("Analysed as strips on hinged supports, with no help from torsion or folded-plate action."),
    )
    for name in dict.fromkeys(s.by.infill for (_, s), used in zip(grillage.supports, held, strict=True) if used):
        text = Phrase("Its landing stands only by bearing on {name}, which is otherwise taken not to bear.", name=name)
        if name:
            collector.notes.remark(stair.id, text)
            collector.notes.assume(Phrase("These stairs bear on masonry infill: {names}.", names=""), stair.members[0])
    parts = np.array([support.by.part for _, support in grillage.supports])
    loose = np.array([not support.monolithic for _, support in grillage.supports], bool)
    for part in dict.fromkeys(parts[held].tolist()):
        least, greatest = reactions.mapped(lambda values, key=part: values[:, parts == key].sum(axis=1)).envelope()  # type: ignore[misc]
        fields = {"stair": stair.label, "part": collector.parts[part].label, "force": float(greatest) / KN}
        for key in (stair.id, part):
            collector.notes.remark(
                key, Phrase("{stair} bears on {part} with a design force of {force:.1f} kN.", **fields)
            )
        if least < -KN and loose[parts == part].all():
            collector.notes.must_be_held(stair.id, -float(least))
