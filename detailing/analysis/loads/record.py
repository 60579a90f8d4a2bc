"""The loads on each part, and the collector that gathers them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from detailing.analysis.combinations import Case, Loading, add
from detailing.analysis.floors.model import Patch, RibLoad
from detailing.analysis.part_index import PartIndex
from detailing.units import Floats, Newton


@dataclass(frozen=True, eq=False)
class TransferredLoad:
    """Load on its way down, in the model's axes."""

    source: str
    """The part that hands it over; empty for a load from the input."""
    at: Floats
    """(n, 3)."""
    loading: Loading
    """(n, 3): the downward force, and the moments N·ex and N·ey."""
    reach: Floats | None = None
    """(n, 2): each force is spread from this far before its point to this far after it."""

    def resultant(self) -> tuple[Floats, Loading]:
        """The middle of the points, and the force and moments about it."""
        middle = self.at.mean(axis=0)
        values = np.array(list(self.loading.values())).reshape(-1, len(self.at), 3)
        totals = values.sum(axis=1)
        totals[:, 1:] += values[:, :, 0] @ (self.at - middle)[:, :2]
        return middle, dict(zip(self.loading, totals, strict=True))


def plain(forces: Floats) -> Floats:
    """Forces (n,) as the values of a transferred load, with no moments."""
    return np.outer(forces, [1.0, 0, 0])


class HorizontalLoad(NamedTuple):
    at: Floats
    """(n, 3) in the model."""
    loading: Loading
    """(n, 2), in the model's axes."""


@dataclass(frozen=True, eq=False)
class Loads:
    """By the part's id."""

    transfers: Mapping[str, Sequence[TransferredLoad]]
    patches: Mapping[str, Sequence[Patch]]
    rib_loads: Mapping[str, Sequence[RibLoad]]
    horizontal: Mapping[str, Sequence[HorizontalLoad]]
    weights: Mapping[str, Floats]
    """Of a column's lifts or a wall's strips, or of a footing."""
    bearers: Mapping[str, Sequence[str]]
    """By the id of an element that is in no part itself: the parts on which it weighs."""
    applied: Loading
    """The sums of the input, which only serve to check the reactions."""
    straight_to_soil: Loading
    """What the model of the building does not carry."""


@dataclass(frozen=True, eq=False)
class LoadCollector(PartIndex):
    """The fields are those of `Loads`. It lives only while they are gathered."""

    transfers: defaultdict[str, list[TransferredLoad]] = field(default_factory=lambda: defaultdict(list))
    patches: defaultdict[str, list[Patch]] = field(default_factory=lambda: defaultdict(list))
    rib_loads: defaultdict[str, list[RibLoad]] = field(default_factory=lambda: defaultdict(list))
    horizontal: defaultdict[str, list[HorizontalLoad]] = field(default_factory=lambda: defaultdict(list))
    weights: dict[str, Floats] = field(default_factory=dict)
    bearers: defaultdict[str, dict[str, None]] = field(default_factory=lambda: defaultdict(dict))
    applied: Loading = field(default_factory=dict)
    straight_to_soil: Loading = field(default_factory=dict)

    def apply(self, case: Case, force: Newton, on_soil: bool = False) -> None:
        """Counts a load of the input."""
        for total in (self.applied, self.straight_to_soil)[: 1 + on_soil]:
            add(total, {case.on(""): np.array(force)})

    def closed(self) -> Loads:
        return Loads(
            {key: tuple(self.transfers[key]) for key in self.parts},
            {key: tuple(self.patches[key]) for key in self.parts},
            {key: tuple(self.rib_loads[key]) for key in self.parts},
            {key: tuple(self.horizontal[key]) for key in self.parts},
            dict(self.weights),
            {key: tuple(parts) for key, parts in self.bearers.items()},
            dict(self.applied),
            dict(self.straight_to_soil),
        )
