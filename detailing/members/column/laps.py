"""The ties that keep the laps of a column's bars from splitting the concrete."""

from collections.abc import Sequence
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from detailing.bars.sets import bar_area
from detailing.checks.builder import at_least, at_most
from detailing.codes import DesignCode
from detailing.members.column.provided_steel import TieForm
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.structure.system import Range
from detailing.thresholds import threshold
from detailing.units import Mm

END_DISTANCE = threshold("floor_confines_lap")
_PLAY = 20.0  # for ties that lie on one another, or are pushed aside


class Lap(NamedTuple):
    start: Mm
    end: Mm
    diameter: Mm

    def overhang(self, code: DesignCode) -> Mm:
        """Where the ties beyond its ends are laid: well within the distance that is allowed."""
        return 50.0 if code.anchorage.lap_end_tie_distance(self.diameter).value > 60 else 25.0

    def tie_spacing(self, tie: Mm, code: DesignCode) -> Mm:
        """The largest at which one leg of each hoop adds up to what the outer thirds need."""
        count = ceil(code.anchorage.lap_transverse_steel(self.diameter).value / bar_area(tie) - 1e-6)
        return ((self.end - self.start) / 3 - _PLAY) / count // 5 * 5 if count else inf


def lap_tie_checks(lap: Lap, ties: Sequence[TieForm], clear: Range, code: DesignCode) -> list[Check]:
    """As far as the lap lies in the clear height: within a floor, that floor confines it."""
    hoops, third = [form for form in ties if form.closed], (lap.end - lap.start) / 3
    rule, reach = code.anchorage.lap_transverse_steel(lap.diameter), code.anchorage.lap_end_tie_distance(lap.diameter)
    advice, checks = Phrase("Use thicker ties or thinner bars."), []
    for tip, inward in ((lap.start, 1), (lap.end, -1)):
        depths = [(form.levels - tip) * inward for form in hoops]
        inner = tip + inward * third
        if rule.value and clear[0] - 1 <= tip <= clear[1] + 1 and clear[0] < inner < clear[1] - END_DISTANCE:
            counts = (np.count_nonzero((depth > -0.5) & (depth < third + 0.5)) for depth in depths)
            area = min((n * bar_area(form.diameter) for n, form in zip(counts, hoops, strict=True)), default=0.0)
            checks.append(at_least(Phrase("Ties at a lap"), rule, area, "mm²", advice=advice))
        if clear[0] + END_DISTANCE + _PLAY < tip < clear[1] - END_DISTANCE - _PLAY:
            beyond = min((-depth[depth < 0].max(initial=-third) for depth in depths), default=third)
            closer = Phrase("Put the ties closer.")
            checks.append(at_most(Phrase("Tie beyond the end of a lap"), float(beyond), reach, "mm", advice=closer))
    return checks
