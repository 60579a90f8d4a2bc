"""EN 1998-1: earthquake, ductility class L."""

from collections.abc import Mapping
from typing import ClassVar

from detailing.codes.clause_value import ClauseValue
from detailing.codes.interface.earthquake import Earthquake, Spectrum
from detailing.errors import InputError
from detailing.units import GRAVITY, Mm

_TYPE_1 = {
    "A": (1.00, 0.15, 0.4, 2.0),
    "B": (1.20, 0.15, 0.5, 2.0),
    "C": (1.15, 0.20, 0.6, 2.0),
    "D": (1.35, 0.20, 0.8, 2.0),
    "E": (1.40, 0.15, 0.5, 2.0),
}
_TYPE_2 = {
    "A": (1.00, 0.05, 0.25, 1.2),
    "B": (1.35, 0.05, 0.25, 1.2),
    "C": (1.50, 0.10, 0.25, 1.2),
    "D": (1.80, 0.10, 0.30, 1.2),
    "E": (1.60, 0.05, 0.25, 1.2),
}


class EnEarthquake(Earthquake):
    zones: ClassVar[Mapping[str, float]] = {}
    importances: ClassVar = {"I": 0.8, "II": 1.0, "III": 1.2, "IV": 1.4}
    ordinary = "II"
    start, least = 2 / 3, 0.2

    def spectrum(self, site: str | float, ground: str, importance: str | None, q: float, steel: str) -> Spectrum:
        if isinstance(site, str) and not self.zones:
            raise InputError("This code has no zones. Give earthquake.acceleration_m_s2 in place of earthquake.zone.")
        if steel == "A":
            raise InputError(
                "Under this code an earthquake needs steel of class B or C. Set materials.steel, and use no mats."
            )
        return super().spectrum(site, ground, importance, q, steel)

    def _grounds(self, site: str | float) -> tuple[str, Mapping[str, tuple[float, float, float, float]]]:
        kind = 2 if self.parameters["spectrum_type"] == 2 else 1
        return f"EN 1998-1:2004 3.2.2.5, spectrum_type = {kind}", _TYPE_2 if kind == 2 else _TYPE_1

    def greatest_q(self, steel: str) -> float:
        return 1.5

    def drift_limit(self, spectrum: Spectrum, h: Mm) -> ClauseValue | None:
        nu = 0.5 if spectrum.importance in ("I", "II") else 0.4
        return ClauseValue(0.005 * h / nu, "EN 1998-1 (4.31)", "0.005 · h / ν", {"h": h, "ν": nu})

    def correction(self, spectrum: Spectrum, T: float, storeys: int) -> float:
        return 0.85 if 2 * spectrum.T_C >= T and storeys > 2 else 1.0

    def advises_ductility(self, spectrum: Spectrum) -> bool:
        return spectrum.a_g > 0.08 * GRAVITY and spectrum.a_g * spectrum.S > 0.1 * GRAVITY
