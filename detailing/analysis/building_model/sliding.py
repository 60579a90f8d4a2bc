"""Which foundations can only slide together, and what presses and pushes them."""

from collections.abc import Iterator, Mapping

import numpy as np

from detailing.analysis.building_model.gravity import Response
from detailing.analysis.building_model.model import BuildingModel
from detailing.analysis.case_selection import select, sizes_of
from detailing.analysis.envelopes import Effects
from detailing.structure.plan import groups
from detailing.units import Floats


def sliding_actions(
    model: BuildingModel, response: Response, on_soil: Mapping[str, Floats]
) -> Iterator[tuple[str, Effects]]:
    """`on_soil` (cases, 3) is, by part, the downward force and the horizontal ones along the model's x and y."""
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
        if not bedded or any(getattr(part, "piles", ()) for part in group):
            continue
        total = np.sum([on_soil[key] for key in bedded], axis=0)
        total[np.abs(total) < 10] = 0
        if total[:, 1:].any():
            sliding = select(response.cases, sizes_of(total * (0.01, 1, 1))).of(total, loaded.code)
            yield from ((key, sliding) for key in bedded)
