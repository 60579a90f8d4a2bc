"""Wind on a whole building, and its sway in service."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

from detailing.codes.clause_value import ClauseValue
from detailing.codes.interface.base import Rules, Setting, looked_up
from detailing.units import KN_M2, METRE, Mm, MPa


class WindSite(NamedTuple):
    reference: MPa
    terrain: str


class Wind(Rules):
    """A building is `h` high, `b` wide across the wind and `d` deep."""

    clause: ClassVar[str]
    lowland: ClassVar[WindSite]
    terrains: ClassVar[Mapping[str, tuple[float, ...]]]
    highest: ClassVar[Mm] = 200 * METRE
    eccentricity = Setting("wind_eccentricity")

    def site(self, reference_kN_m2: float | None, terrain: str | None, altitude_m: float | None = None) -> WindSite:
        """What is not given is that of an ordinary lowland site."""
        name, _ = looked_up(self.terrains, terrain or self.lowland.terrain, "wind.terrain")
        reference = reference_kN_m2 * KN_M2 if reference_kN_m2 else self.lowland.reference
        return WindSite(reference * self._altitude_factor(altitude_m or 0), name)

    def _altitude_factor(self, altitude_m: float) -> float:
        return 1.0

    @abstractmethod
    def peak_pressure(self, site: WindSite, z: Mm) -> MPa: ...

    @abstractmethod
    def net_pressure(self, site: WindSite, z: Mm, h: Mm, b: Mm, d: Mm) -> MPa:
        """On the windward and the leeward face together, at this height."""

    def is_static(self, h: Mm, d: Mm) -> bool:
        """Whether the dynamic factor may be taken as 1."""
        return h <= 15 * METRE or h <= min(100 * METRE, 4 * d)

    def drift_limit(self, h: Mm) -> ClauseValue:
        """Of one storey, under the characteristic wind."""
        ratio = self.parameters["storey_drift_ratio"]
        return ClauseValue(h / ratio, "SIA 260 Tab. 4", f"h / {ratio:g}", {"h": h})

    @abstractmethod
    def sway_limit(self, height: Mm) -> ClauseValue:
        """Of a building of several storeys, under the characteristic wind."""
