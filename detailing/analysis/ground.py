"""What reaches the foundations and the ground."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from detailing.analysis.combinations import Loading, add, effects_of
from detailing.analysis.forces import BaseReaction
from detailing.analysis.loads.record import TransferredLoad
from detailing.analysis.part_index import PartIndex
from detailing.codes import DesignCode
from detailing.units import Newton


class Grounded(NamedTuple):
    """What a part puts on one that lies on the soil, or on the ground itself."""

    carrier: str
    load: TransferredLoad

    def forces(self) -> Loading:
        return {case: values[:, 0].sum() for case, values in self.load.loading.items()}


def base_reactions(grounded: Sequence[Grounded], index: PartIndex) -> Iterator[BaseReaction]:
    for carrier, load in grounded:
        if carrier not in index.beams:
            at, loading = load.resultant()
            yield BaseReaction(load.source, at, effects_of(loading, index.code, (3,)), carrier in index.parts)


def foundation_loads(grounded: Sequence[Grounded], index: PartIndex) -> dict[str, Newton]:
    feet = defaultdict[str, Loading](dict)
    for one in grounded:
        if (source := index.parts.get(one.load.source)) and source.kind in ("column", "wall"):
            add(feet[source.members[0].id], one.forces())
    return {key: float(effects_of(loading, index.code).envelope()[1]) for key, loading in feet.items()}


def design_totals(sides: Sequence[Iterable[Loading]], code: DesignCode) -> list[Newton]:
    """The sum of each side with every load present, in one and the same combination."""
    totals = Loading()
    for unit, loadings in zip(np.eye(len(sides)), sides, strict=True):
        for case, force in (item for loading in loadings for item in loading.items()):
            add(totals, {case.on(""): unit * force})
    return [float(total) for total in effects_of(totals, code, (len(sides),)).total()]
