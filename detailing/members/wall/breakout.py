"""Whether the starters can tear the concrete that they stand in out of a slab or footing."""

import numpy as np

from detailing.checks.builder import resisted
from detailing.codes import ClauseValue
from detailing.members.surface.unit_width import UnitWidth
from detailing.members.wall.actions import FOOT, PierForces
from detailing.members.wall.provided_steel import WallSteel
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.thresholds import threshold
from detailing.units import Floats

_REACHING = threshold("starter_reaching_share")


def breakout_check(actions: PierForces, placed: WallSteel) -> Check | None:
    """The concrete above the ends of short starters, in shear without links, on each side to which the seat runs on.

    Starters that reach the far mesh close a frame corner, and their pull is in the seat's own check of shear.
    A beam's stirrups and a wall's bars take it on.
    """
    panel, rows, legs = actions.panel, actions.ultimate, placed.upright_legs
    foot, windows, window = panel.z[0], actions.windows, rows.window
    legs = legs[(legs["role"] == "starter") & (legs["a"] < foot)]
    needed, short = (foot - legs["a"]) / _REACHING, np.zeros(len(legs), bool)
    for (start, end), seat in panel.seats:
        if seat.kind in ("slab", "footing"):
            short |= (start <= legs["at"]) & (legs["at"] <= end) & (needed < seat.depth)
    if not short.any():
        return None
    # A seat is given with its greatest depth.
    short &= panel.solid.holds(np.column_stack([legs["at"], legs["level"], foot - needed]))
    areas = ((windows[:, :1] <= legs["at"]) & (legs["at"] <= windows[:, 1:])) * legs["area"]
    share = areas @ short / areas.sum(axis=1).clip(1e-9)
    turned = np.abs(rows.moment) / (panel.faces * panel.face_lever) - rows.n / 2
    pull = np.maximum(turned, -rows.n).clip(0) * share[window] * (rows.anchorage == FOOT)
    if pull.max() < 1:
        return None
    embedded = (areas @ (short * (foot - legs["a"])) / (areas @ short).clip(1e-9)).clip(1)
    # The slab's bars are not known here, so it is taken to have the least, and those at their yield.
    one_side = UnitWidth(panel.basis, embedded, 0 * embedded, embedded).shear(1.0)
    sides = _sides(actions, embedded)
    inputs = {"n": sides[window], "h_ef": embedded[window], "v_Rd": np.asarray(one_side.value)[window]}
    rule = ClauseValue(inputs["n"] * inputs["v_Rd"], one_side.clause, "n · v_Rd(d = h_ef)", inputs)
    return resisted(
        Phrase("Breakout of the starters"), pull, rule, "kN/m", lambda row: panel.place(tuple(windows[window[row]]))
    )


def _sides(actions: PierForces, embedded: Floats) -> Floats:
    """For each window, 2 where the seat runs on as far as it is deep beyond both faces, and else 1."""
    panel, x = actions.panel, actions.windows.mean(axis=1)
    z, y = panel.z[0] - embedded / 2, panel.t / 2 + embedded
    both = panel.solid.holds(np.column_stack([x, y, z])) & panel.solid.holds(np.column_stack([x, -y, z]))
    return np.asarray(1.0 + both, float)
