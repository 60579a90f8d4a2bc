"""Foundations that can only slide or tip together."""

from collections.abc import Container, Iterator, Mapping, Sequence

import numpy as np
import shapely

from detailing.analysis.building_model.member_forces import Handed
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.case_selection import select, sizes_of
from detailing.analysis.combinations import Case, combinations
from detailing.analysis.envelopes import Cases, Effects
from detailing.analysis.part_index import PartIndex
from detailing.codes import ClauseValue, Criterion, DesignCode
from detailing.phrases import Phrase
from detailing.structure.plan import groups
from detailing.units import Floats


def cast_together(model: BuildingModel, on_soil: Container[str]) -> Iterator[list[str]]:
    """Of the parts on the soil, by their ids. Groups with piles are left out."""
    loaded = model.loaded
    on_footings = {part.id for key in loaded.footings for part in loaded.resting_on[key]}
    joining = on_footings.union(model.uprights)
    cast = {
        key: part
        for key, part in loaded.parts.items()
        if key in on_soil or (key in joining and all(m.is_member and not m.precast for m in part.members))
    }
    links = [(cast[k.source], cast[k.carrier]) for k in model.joints.links if k.source in cast and k.carrier in cast]
    for group in groups(list(cast.values()), links):
        bedded = [part.id for part in group if part.id in on_soil]
        if bedded and not any(getattr(part, "piles", ()) for part in group):
            yield bedded


def sliding_actions(on_soil: Floats, cases: Sequence[Case], code: DesignCode) -> Effects | None:
    """`on_soil` (cases, 3) is the downward force, and the horizontal ones along the model's x and y."""
    total = np.where(np.abs(on_soil) < 10, 0, on_soil)
    return select(cases, sizes_of(total * (0.01, 1, 1))).of(total, code) if total[:, 1:].any() else None


def check_overturning(
    bedded: list[str],
    cases: tuple[Case, ...],
    handed: Sequence[Handed],
    on_soil: Mapping[str, Floats],
    index: PartIndex,
) -> None:
    """About each edge of the group, where the code lets no behaviour factor lessen the earthquake for that."""
    shaking = np.array([case.action == "earthquake" for case in cases])
    if not (shaking.any() and (clause := index.code.earthquake.elastic_overturning_clause)):
        return
    plan = shapely.union_all([index.parts[key].footprint for key in bedded])
    middle = shapely.get_coordinates(plan.centroid)[0]
    base = min(index.parts[key].extent[0, 2] + index.parts[key].frame.origin[2] for key in bedded)
    actions = np.zeros((len(cases), 3))
    for one in (one for one in handed if one.carrier in bedded and one.source not in bedded):
        loads = one.loads
        actions[:, 1:] += loads[..., 1:].sum(axis=1) + loads[..., 0] @ (one.at[:, :2] - middle)
        actions[:, 1:] += (one.at[:, 2] - base) @ one.actions[..., :2]
    actions[:, 0] = sum(on_soil[key][:, 0] for key in bedded)
    actions[shaking] *= index.building.settings.earthquake.q

    corners = shapely.get_coordinates(shapely.orient_polygons(plan.convex_hull)) - middle
    outward = np.diff(corners, axis=0)[:, ::-1] * (1, -1)
    outward /= np.hypot(*outward.T)[:, None]
    reach = (corners[1:] * outward).sum(axis=1)
    every = combinations(cases, index.code)
    seismic = every.factors["ultimate"][every.factors["ultimate"][:, 1, shaking].any(axis=1)]
    both = np.stack([actions[:, 1:] @ outward.T, actions[:, :1] * reach], axis=2)
    tipping, holding = (
        Effects(Cases(every.names, {"ultimate": seismic}), both).when_greatest(both[..., :1] - both[..., 1:]).T
    )
    edge = (tipping / holding.clip(1)).round(6).argmax()
    demand = ClauseValue(max(tipping[edge], 0), clause, "q · M_d ≤ N · a", {"a": reach[edge]})
    criterion = Criterion(Phrase("Overturning in an earthquake, q = 1"), demand, max(holding[edge], 0), "kNm")
    index.notes.check(criterion, Phrase("Widen the foundation, or join it to others."), *bedded)
