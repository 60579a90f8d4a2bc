"""The worst place of a check in each of a field's panels, and how that place is named."""

from collections.abc import Iterator, Sequence

import numpy as np

from detailing.members.common.cages import place
from detailing.members.slab.design_grid import DesignGrid
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.units import METRE, Floats, Ints

Found = Iterator[tuple[int, Check]]
"""Checks, each with its panel."""


def where(slab: DesignGrid, at: Sequence[float] | Floats) -> Phrase:
    """Along a strip, or else at the slab's top in the model's axes."""
    if slab.is_strip:
        return Phrase("x = {x:.2f} m", x=at[0] / METRE)
    return place(slab.task.part.frame.to_model([at[0], at[1], slab.z[1][slab.grid.cells(np.asarray(at))]]))


def worst_by_panel(panel: Ints, ratio: Floats) -> Iterator[tuple[int, int]]:
    """Each panel, with the first place where its ratio is largest. NaN counts as largest."""
    if not len(panel):
        return iter(())
    ratio = np.where(np.isnan(ratio), np.inf, ratio).round(7)
    if panel.min() == panel.max():
        return iter([(int(panel[0]), int(ratio.argmax()))])
    peaks = np.full(panel.max() + 1, -np.inf)
    np.maximum.at(peaks, panel, ratio)
    at_peak = np.flatnonzero(ratio == peaks[panel])
    panels, first = np.unique(panel[at_peak], return_index=True)
    return zip(panels.tolist(), at_peak[first].tolist(), strict=True)
