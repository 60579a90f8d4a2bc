"""The words and colours that the report and the overview page share."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import lru_cache

from adapters.typeset.document import fixed
from detailing.phrases import Phrase
from detailing.results.findings import Check
from drawings.kit.verdicts import STATUS, ratio

KIND = {
    "slab": Phrase("Slab"), "beam": Phrase("Beam"), "column": Phrase("Column"), "wall": Phrase("Wall"),
    "footing": Phrase("Footing"), "stair": Phrase("Stair"),
}  # fmt: skip
ROLES = {
    "bottom": Phrase("bottom bars"), "top": Phrase("top bars"), "side": Phrase("side bars"),
    "stirrup": Phrase("stirrups"), "hanger": Phrase("hangers"), "flange": Phrase("flange bars"),
    "torsion": Phrase("torsion bars"), "bursting": Phrase("bursting steel"),
    "longitudinal": Phrase("longitudinal bars"), "tie": Phrase("column ties"), "starter": Phrase("starters"),
    "vertical": Phrase("vertical bars"), "horizontal": Phrase("horizontal bars"), "edge": Phrase("edge bars"),
    "trimming": Phrase("trimming bars"), "punching": Phrase("shear links"), "integrity": Phrase("integrity bars"),
    "robustness": Phrase("robustness ties"),
    "distribution": Phrase("distribution bars"),
}  # fmt: skip

_STEPS = (0.5, 0.7, 0.9)
LEGEND = (
    ("#dbe9f6", "≤ 0.50"), ("#9ecae1", "≤ 0.70"), ("#5ba3cf", "≤ 0.90"), ("#f2c55c", "≤ 1.00"),
    ("#f0604d", STATUS["fails"]), ("#b08ad0", STATUS["skipped"]), ("#d9d9d9", Phrase("Left out")),
)  # fmt: skip


def colour_of(status: str, utilisation: float) -> str:
    """Any status but the three is that of an element left out."""
    step = bisect_left(_STEPS, utilisation) if status == "ok" else {"fails": -3, "skipped": -2}.get(status, -1)
    return LEGEND[step][0]


@lru_cache(16384)
def figure(value: float) -> str:
    """To four significant digits, but never with fewer than it has before the point."""
    size = abs(value)
    if size < 1e-10:  # what is left of rounding
        return "0"
    if 1e9 <= size < float("inf") or size < 1e-4:
        digits, power = f"{value:.3e}".split("e")
        return f"{float(digits):g}·10".replace("-", "−") + str(int(power)).translate(_RAISED)
    return f"{value + 0.0:.4g}".replace("-", "−") if size < 999.9 else fixed(value)


_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def eta(utilisation: float) -> str:
    return f"η = {ratio(utilisation)}".replace("= >", ">").replace(" ", "\xa0")


def governing(checks: Iterable[Check]) -> Check | None:
    counted = (check for check in checks if not (check.limit and check.holds))
    return max(counted, key=lambda check: check.utilisation, default=None)


def utilisation_of(checks: Iterable[Check]) -> float:
    return check.utilisation if (check := governing(checks)) else 0.0
