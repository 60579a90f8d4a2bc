"""SIA 261:2020 chapter 16: earthquake, with non-ductile behaviour."""

from collections.abc import Mapping
from typing import ClassVar

from detailing.codes.clause_value import ClauseValue
from detailing.codes.interface.earthquake import Earthquake, Spectrum
from detailing.units import Mm

_GROUNDS = {
    "A": (1.00, 0.07, 0.25, 2.0),
    "B": (1.20, 0.08, 0.35, 2.0),
    "C": (1.45, 0.10, 0.40, 2.0),
    "D": (1.70, 0.10, 0.50, 2.0),
    "E": (1.70, 0.09, 0.25, 2.0),
}


class SiaEarthquake(Earthquake):
    zones: ClassVar = {"Z1a": 0.6, "Z1b": 0.8, "Z2": 1.0, "Z3a": 1.3, "Z3b": 1.6}
    importances: ClassVar = {"I": 1.0, "II": 1.2, "III": 1.5}
    ordinary = "I"
    start, least = 0.67, 0.1
    eccentricity_spread = 0.5
    needs_regular_plan = True
    elastic_overturning_clause = "SIA 261:2020 16.5"

    def _grounds(self, site: str | float) -> tuple[str, Mapping[str, tuple[float, float, float, float]]]:
        return "SIA 261:2020 16.2.4", _GROUNDS

    def greatest_q(self, steel: str) -> float:
        return 1.5 if steel == "A" else 2.0

    def drift_limit(self, spectrum: Spectrum, h: Mm) -> ClauseValue | None:
        if spectrum.importance != "III":
            return None
        return ClauseValue(h / 500 / 0.5, "SIA 260 4.4.4.5", "h / 500 / 0.5", {"h": h})
