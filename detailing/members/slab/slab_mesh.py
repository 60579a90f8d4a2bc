"""One layer of a plate: its base bars and its zones of extras."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from detailing.bars.mats import StockMat
from detailing.bars.sets import bar_area
from detailing.members.slab.plates import Plate
from detailing.members.slab.zones import ExtraZone
from detailing.units import Floats, Mm

ASIDE = 40.0  # how far a bar may be moved from its lane


@dataclass(frozen=True, eq=False)
class SlabMesh:
    """One layer of one plate."""

    plate: Plate
    face: int
    axis: int
    diameters: tuple[Mm, ...]
    """Lane after lane takes the next."""
    spacing: Mm
    lanes: Floats
    """Where the base bars lie. Lane k of the extras lies half a spacing before lane k of these."""
    zones: tuple[ExtraZone, ...]
    given: bool
    mat: StockMat | None = None
    """Its wires lie in the lanes; `diameters` is then that of the loose bars that complete them."""
    lengthwise: bool = False
    """They are the mat's lengthwise wires."""

    @property
    def area(self) -> float:
        """Of the base bars, per mm."""
        return self.mat.wires[not self.lengthwise].area if self.mat else mesh_area(self.diameters, self.spacing)

    @property
    def thickest(self) -> Mm:
        return max((*self.diameters, *(zone.diameter for zone in self.zones)))

    @property
    def between(self) -> Floats:
        return np.append(self.lanes, self.lanes[-1] + self.spacing) - self.spacing / 2


def mesh_area(diameters: tuple[Mm, ...], spacing: Mm) -> float:
    return sum(map(bar_area, diameters)) / len(diameters) / spacing


def zone_step(length_step: Mm) -> Mm:
    """Extras come in few lengths."""
    return ceil(250 / length_step) * length_step
