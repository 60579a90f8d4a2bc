"""Earthquake, for structures of low ductility."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from detailing.codes.clause_value import ClauseValue, Result, Values
from detailing.codes.interface.base import Rules, looked_up
from detailing.errors import InputError
from detailing.units import METRE, Mm


class Spectrum(NamedTuple):
    """Of design accelerations, in mm/s² over periods in s."""

    clause: str
    importance: str
    a_g: float
    """With the factor of importance."""
    S: float
    T_B: float
    T_C: float
    T_D: float
    q: float
    start: float
    """At T = 0, over a_g·S."""
    least: float
    """Beyond T_C, over a_g."""

    def at(self, T: Values) -> Result:
        rising = self.start + (2.5 / self.q - self.start) * np.divide(T, self.T_B)
        falling = 2.5 / self.q * self.T_C / np.maximum(T, self.T_C) * self.T_D / np.maximum(T, self.T_D)
        shape = np.where(np.less(T, self.T_B), rising, falling)
        return self.a_g * np.maximum(self.S * shape, self.least * np.greater(T, self.T_C))


class Earthquake(Rules):
    zones: ClassVar[Mapping[str, float]]
    """Ground accelerations in m/s²."""
    importances: ClassVar[Mapping[str, float]]
    ordinary: ClassVar[str]
    """The class of importance of homes and offices."""
    start: ClassVar[float]
    least: ClassVar[float]
    other_direction: ClassVar = 0.3
    accidental_eccentricity: ClassVar = 0.05
    eccentricity_spread: ClassVar = 0.0
    """The share by which the lateral force method varies the real eccentricity."""
    needs_regular_plan: ClassVar = False
    elastic_overturning_clause: ClassVar = ""
    """Where overturning is checked with q = 1."""
    least_snow_share: ClassVar = 0.0
    negligible_sensitivity: ClassVar = 0.1
    damping: ClassVar = 0.05

    def spectrum(self, site: str | float, ground: str, importance: str | None, q: float, steel: str) -> Spectrum:
        """`site` is a zone or an acceleration in m/s², and `steel` the lowest class of ductility of the bars."""
        if q > (most := self.greatest_q(steel)):
            raise InputError(
                f"earthquake.q = {q:g} needs ductile design, which is not done. With class {steel} steel, "
                f"this code allows {most:g}."
            )
        acceleration = looked_up(self.zones, site, "earthquake.zone")[1] if isinstance(site, str) else site
        name, factor = looked_up(self.importances, importance or self.ordinary, "earthquake.importance")
        clause, grounds = self._grounds(site)
        S, T_B, T_C, T_D = looked_up(grounds, ground, "earthquake.ground")[1]
        return Spectrum(clause, name, factor * acceleration * METRE, S, T_B, T_C, T_D, q, self.start, self.least)

    @abstractmethod
    def _grounds(self, site: str | float) -> tuple[str, Mapping[str, tuple[float, float, float, float]]]:
        """The spectrum's clause, and S, T_B, T_C and T_D by ground class."""

    @abstractmethod
    def greatest_q(self, steel: str) -> float: ...

    @abstractmethod
    def drift_limit(self, spectrum: Spectrum, h: Mm) -> ClauseValue | None:
        """For q times the elastic drift, with brittle fittings. None where the code asks for none."""

    def correction(self, spectrum: Spectrum, T: float, storeys: int) -> float:
        """λ of the lateral force method."""
        return 1.0

    def allows_lateral_forces(self, spectrum: Spectrum, T: float) -> bool:
        return min(4 * spectrum.T_C, 2.0) >= T

    def advises_ductility(self, spectrum: Spectrum) -> bool:
        return False

    def sensitivity_limit(self) -> ClauseValue:
        """Of θ = P·d_r / (V·h)."""
        return ClauseValue(0.3, "EN 1998-1 4.4.2.2")
