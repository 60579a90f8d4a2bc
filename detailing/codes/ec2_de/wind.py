"""DIN EN 1991-1-4/NA: wind."""

from typing import ClassVar

from detailing.codes.ec2.wind import EnWind
from detailing.codes.interface.wind import WindSite
from detailing.units import KN_M2, METRE, Mm, MPa

_ABOVE_50_M = {"inland": "II", "coast": "I"}


class DinWind(EnWind):
    clause = "DIN EN 1991-1-4/NA NA.B"
    lowland = WindSite(0.39 * KN_M2, "inland")
    terrains: ClassVar = {
        "inland": (1.7, 0.37, 7, 1.5),
        "coast": (2.3, 0.27, 4, 1.8),
        "I": (2.6, 0.19, 2, 1.9),
        "II": (2.1, 0.24, 4, 1.7),
        "III": (1.6, 0.31, 8, 1.5),
        "IV": (1.1, 0.40, 16, 1.3),
    }
    """The profile's factor and exponent, z_min in m, and the factor below that."""
    leeward: ClassVar = 0.3, 0.5, 0.5
    least_correlation: ClassVar = 1.0

    def peak_pressure(self, site: WindSite, z: Mm) -> MPa:
        terrain = _ABOVE_50_M.get(site.terrain, site.terrain) if z > 50 * METRE else site.terrain
        factor, exponent, z_min, low = self.terrains[terrain]
        return float((low if z <= z_min * METRE else factor * (z / METRE / 10) ** exponent) * site.reference)

    def _altitude_factor(self, altitude_m: float) -> float:
        """NA.A.2. It ends at 1100 m, and is carried on above that."""
        return max(0.2 + altitude_m / 1000, 1.0)

    def is_static(self, h: Mm, d: Mm) -> bool:
        return h <= 25 * METRE
