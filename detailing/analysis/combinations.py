"""Load cases, and their factors in the ULS and SLS combinations."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise, product
from typing import Literal, NamedTuple, get_args

import numpy as np

from detailing.analysis.envelopes import Cases, Effects, Situation
from detailing.codes import DesignCode
from detailing.units import Floats

FREE = "free"
"""The pattern of a load that may stand on any bay, before the bays are known."""
_ROUND_OFF = np.array([0.1, 100.0, 100.0])
"""In N and Nmm: far above what the solver leaves of a zero, and far below any load."""


class Case(NamedTuple):
    category: str
    """`self_weight`, `permanent`, `prestress`, `sway`, a use from A to H, `snow`, `wind`, `water` or `earthquake`."""
    level: Literal["characteristic", "design", "service"] = "characteristic"
    """A load given factored is two cases: its `design` value for the ultimate situation, its `service` for the rest."""
    pattern: str = ""
    """Variable cases that differ in this are present or absent independently."""
    name: str = ""
    """The `case` that the input states, or a single load. It does the same, and is kept all the way down."""

    @property
    def permanent(self) -> bool:
        return self.category in ("self_weight", "permanent")

    @property
    def action(self) -> str:
        """Imposed loads of all uses lead together, as one action."""
        return "imposed" if len(self.category) == 1 else self.category

    @property
    def axis(self) -> str:
        """That of `REVERSIBLE` along which it acts; empty if it has one sense only."""
        return self.pattern[:2] if self.pattern[:2] in REVERSIBLE else ""

    def on(self, pattern: str) -> "Case":
        return Case(self.category, self.level, pattern, self.name)


SELF_WEIGHT = Case("self_weight")
PERMANENT = Case("permanent")
WATER = Case("water")
"""Groundwater at its highest, which may be absent."""
PRESTRESS = Case("prestress")
"""What is caused by hindering a post-tensioned beam from bending. It fades with time, so it never counts as help."""
SWAY = Case("sway", "design")
"""What the building's inclination and second order do."""
REVERSIBLE = "±x", "±y"
"""A pattern that begins so acts in either sense along this axis of the building, and, but for earthquake, never with
one along the other."""
OUT_OF_PHASE = "out of phase"
"""An earthquake's pattern that ends so is uncorrelated with the one along its axis."""

ON_FIRM_SOIL = "on firm soil"
"""The name of an earthquake's cases with footings that hardly move. They are an alternative to those with none."""
Loading = dict[Case, Floats]
"""Arrays of one shape, by case. A case that is left out is zero."""


def add(total: Loading, more: Mapping[Case, Floats]) -> None:
    for case, values in more.items():
        total[case] = total[case] + values if case in total else values


def denoised(actions: Floats) -> Floats:
    """(..., a force and its moments), with round-off set to zero, so that its sign decides nothing."""
    return np.where(np.abs(actions) > _ROUND_OFF[: actions.shape[-1]], actions, 0.0)


def effects_of(loading: Mapping[Case, Floats], code: DesignCode, shape: tuple[int, ...] = ()) -> Effects:
    """`shape` is that of the values where there may be no case at all."""
    loading = loading or {SELF_WEIGHT: np.zeros(shape)}
    cases = tuple(sorted(loading))
    return Effects(combinations(cases, code), np.array([loading[case] for case in cases], float))


@lru_cache(maxsize=512)
def combinations(cases: tuple[Case, ...], code: DesignCode) -> Cases:
    """One combination for each variable action that can lead, and for each axis of the reversible actions.

    The wind that the model gives and that on the envelope are alternatives. Earthquake has ultimate ones of its own.
    """
    present = {case.action for case in cases}
    leaders: list[str] = [action for action in ("imposed", "snow", "wind") if action in present] or [""]
    axes = sorted({case.axis for case in cases} - {""}) or [""]
    winds = sorted({bool(case.axis) for case in cases if case.action == "wind"}) or [False]
    late = {case.axis for case in cases if case.pattern.endswith(OUT_OF_PHASE)}
    soils = sorted({case.name for case in cases if case.action == "earthquake"})
    quakes = tuple((axis, twists, soil) for soil in soils for axis in axes for twists in (False, axis in late))
    ordinary = tuple(product(winds, leaders, axes))
    table = np.array([_factor_table(case, ordinary, quakes, code) for case in cases]).transpose(1, 2, 0)
    factors, firsts = {}, [0, *range(len(quakes) + len(ordinary), len(table) + 1, len(ordinary))]
    for situation, (first, last) in zip(get_args(Situation), pairwise(firsts), strict=True):
        factors[situation] = table[list({table[row].tobytes(): row for row in range(first, last)}.values())]
    names = tuple(" ".join(word for word in case if word and word != "characteristic") for case in cases)
    return Cases(names, factors)


@lru_cache(maxsize=4096)
def _factor_table(
    case: Case, ordinary: tuple[tuple[bool, str, str], ...], quakes: tuple[tuple[str, bool, str], ...], code: DesignCode
) -> Floats:
    """(combinations, 2), situation after situation. The parts of a building draw their cases from the same few."""
    rows: list[tuple[float, float]] = []
    for situation in get_args(Situation):
        for on_envelope, leader, axis in ordinary:
            absent = case.action == "earthquake" or (case.action == "wind" and bool(case.axis) != on_envelope)
            rows.append(
                (0, 0) if absent else _along(axis, case, _factors(case, situation, case.action == leader, code))
            )
        rows += [_seismic_factors(*quake, case, code) for quake in quakes if situation == "ultimate"]
    return np.array(rows, float) + 0.0


def _along(axis: str, case: Case, factors: tuple[float, float]) -> tuple[float, float]:
    if not case.axis:
        return factors
    return (-factors[1], factors[1]) if case.axis == axis else (0, 0)


def phase_share(pattern: str, late: bool) -> float:
    """At the peak of the shear or, `late`, of what is out of phase with it. The two cover the root of the squares."""
    return 1 if pattern.endswith("torsion") or pattern.endswith(OUT_OF_PHASE) == late else 2**0.5 - 1


def _seismic_factors(axis: str, late: bool, soil: str, case: Case, code: DesignCode) -> tuple[float, float]:
    """The lasting loads with their inclination, the earthquake along one axis, and a share of it along the other."""
    if case.action == "earthquake":
        share = phase_share(case.pattern, late) if case.axis == axis else code.earthquake.other_direction
        return (-share, share) if case.name == soil else (0, 0)
    if case.category == SWAY.category:
        return _along(axis, case, (0, 1 / code.actions.gamma_g))
    return _factors(case, "quasi_permanent", False, code)


def _factors(case: Case, situation: Situation, leads: bool, code: DesignCode) -> tuple[float, float]:
    if case.category == PRESTRESS.category:
        return 0, situation not in ("permanent", "self_weight")
    if situation == "ultimate":
        return _ultimate_factors(case, leads, code)
    if case.level == "design" or (situation == "self_weight" and case != SELF_WEIGHT):
        return 0, 0
    if case.permanent:
        return 1, 1
    rare, frequent, lasting = code.actions.psi(case.category)
    greatest = {
        "characteristic": 1 if leads else rare,
        "frequent": frequent if leads else lasting,
        "quasi_permanent": lasting,
    }
    return 0, greatest.get(situation, 0)


def _ultimate_factors(case: Case, leads: bool, code: DesignCode) -> tuple[float, float]:
    actions = code.actions
    if case.level == "service":
        return 0, 0
    if case.level == "design":
        return (actions.gamma_g_favourable / actions.gamma_g if case.permanent else 0), 1
    if case.permanent:
        return actions.gamma_g_favourable, actions.gamma_g
    return 0, actions.gamma_q if leads else actions.accompanying(case.category)
