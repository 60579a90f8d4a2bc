"""A metre of wall under axial force and bending across it, checked as a slender column that bends one way."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from detailing.checks.builder import ratios
from detailing.members.common.column_section import Cut
from detailing.members.common.general_method import stability
from detailing.members.common.second_order import C_CONSTANT, Loading, Slender
from detailing.members.surface.unit_width import creep_coefficient
from detailing.members.wall.actions import FOOT, HEAD, MIDDLE, PierForces, Rows
from detailing.members.wall.panel import Panel
from detailing.members.wall.provided_steel import Uprights
from detailing.sections import Bars, Interaction, Section, Shape
from detailing.thresholds import threshold
from detailing.units import METRE, Bools, Floats, Ints, Mm

_GRADE = 1.02  # steel is rounded down to powers of this, so that like sections are calculated once
_TRACE = 0.2  # mm² in a metre, standing for no steel
_SIGNIFICANT = threshold("wall_slender_moment")


@dataclass(frozen=True)
class StripCut(Cut):
    def surface(self, first_yield: bool = False) -> Interaction:
        return _surface(self, first_yield)


@dataclass(frozen=True, eq=False)
class _Strips(Slender):
    """Strips with unlike steel: the curvature is that of the strongest, the slenderness limit that of the weakest."""

    weakest: Cut

    @cached_property
    def slenderness_limit(self) -> Floats:
        return Slender(self.loading, self.weakest, self.basis).slenderness_limit


@lru_cache(maxsize=2048)
def _surface(cut: StripCut, first_yield: bool) -> Interaction:
    x, y, areas = cut.table.T
    section = Section(cut.shape, cut.concrete.law, (Bars(x, y, areas, cut.steel.law),))
    return Interaction.of(section, 4, 64, first_yield=first_yield)


@lru_cache(maxsize=64)
def strip_shape(t: Mm) -> Shape:
    return Shape.of(np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [METRE / 2, t / 2])


def strip_cut(panel: Panel, area: float, y: Mm) -> StripCut:
    """With `area` mm²/mm in all, half at y and half at −y; a central mesh has it all at y."""
    each = max(round(area * METRE / 2, 1), _TRACE)
    return StripCut(
        strip_shape(panel.t),
        panel.basis.concrete,
        panel.basis.steel,
        ((0.0, y if panel.central else -y, each), (0.0, y, each)),
    )


def effective_length(panel: Panel) -> Mm:
    if stated := panel.basis.options.walls.effective_length_factor:
        return stated * panel.height
    return max((1.0 if panel.held else 2.0) * panel.height, panel.task.part.void_buckling_length)


@dataclass(frozen=True, eq=False)
class StripResults:
    """For each of the ultimate rows, per mm of wall. A row that cannot govern may be rated with less than its steel."""

    moment: Floats
    resistance: Floats
    used: Floats
    e_2: Floats
    e_i: Floats
    area: Floats
    slender: Bools
    """For each window."""
    nonlinear: Floats
    """(4, rows): the figures of a `Stability`; 0 where that cannot govern."""

    @property
    def worst_section(self) -> int:
        return int(self.used.round(6).argmax())

    @property
    def governing(self) -> Floats:
        """The utilisation of the section, or that of the nonlinear analysis if it is more."""
        return np.maximum(self.used, ratios(*self.nonlinear[:2]))


def counted(panel: Panel, area: Floats) -> Floats:
    """Steel beyond the share at which a wall's bars must be tied is left out."""
    most = np.minimum(area, panel.basis.code.walls.ties_above * panel.t)
    return np.where(most > 1e-3, _GRADE ** np.floor(np.log(np.maximum(most, 1e-3)) / np.log(_GRADE)), 0.0)


def rate(actions: PierForces, steel: Uprights, exact: bool = True) -> StripResults:
    """Rows are rated with the least steel among them, and again with their own only while they may govern.

    Unless `exact`, a row that holds is not looked at again.
    """
    panel, rows = actions.panel, actions.ultimate
    area, body = counted(panel, steel.anchored[rows.anchorage, rows.window]), counted(panel, steel.present)[rows.window]
    return _rated(actions, area.tobytes(), body.tobytes(), steel.y, exact)


@lru_cache(maxsize=600)
def _rated(actions: PierForces, anchored: bytes, present: bytes, y: Mm, exact: bool) -> StripResults:
    """Pushing a bar aside mostly leaves the rounded steel as it was."""
    panel, rows, area, body = actions.panel, actions.ultimate, np.frombuffer(anchored), np.frombuffer(present)
    share, bowed = _sustained_share(actions, rows), MIDDLE if panel.held else FOOT
    found = np.zeros((10, len(area)))
    done, open_rows = np.zeros(len(area), bool), np.ones(len(area), bool)
    while open_rows.any():
        chosen = np.flatnonzero(open_rows)
        strongest, weakest = (strip_cut(panel, steel_of(body[chosen]), y) for steel_of in (np.max, np.min))
        slender = _Strips(_loading(panel, rows, chosen, share), strongest, panel.basis, weakest)
        bow = slender.deflection.e_2[:, 1]
        for level in np.unique(rows.level[chosen]).tolist():
            mine = rows.level[chosen] == level
            least = area[chosen[mine]].min()
            outcome = slender.at(level / 2, strip_cut(panel, least, y))
            nonlinear, holds = np.zeros((4, len(chosen))), mine & (outcome.utilisation <= 1)
            if level == bowed:
                strips = Slender(slender.loading, strip_cut(panel, body[chosen[mine]].min(), y), panel.basis)
                if s := stability(strips, [replace(outcome, utilisation=np.where(holds, outcome.utilisation, 0))]):
                    nonlinear = np.nan_to_num([s.demand, s.resistance, s.moment, s.bow], posinf=0)[..., 1]
            used = np.maximum(outcome.utilisation, ratios(*nonlinear[:2]))
            results = np.abs(outcome.moments[:, 1]), outcome.resistance, used, bow, slender.imperfection[:, 1]
            found[:, chosen[mine]] = np.array([*results, outcome.utilisation, *nonlinear])[:, mine]
            done[chosen[mine]] = area[chosen[mine]] <= least
        open_rows = ~done & (found[2] > (min(found[2, done].max(), 1.0) if exact else 1.0))
        # Steps of a few per cent are not worth a round each once the worst row is known to fail.
        if found[2, done].max() > 1:
            area = np.where(open_rows, _coarser(area, open_rows), area)
    moment, resistance = found[:2] / METRE
    bent = (rows.level == bowed) & (rows.n * found[3] > _SIGNIFICANT * resistance)
    slender_windows = np.bincount(rows.window, bent, len(actions.windows)) > 0
    return StripResults(moment, resistance, found[5], found[3], found[4], area, slender_windows, found[6:] / METRE)


def _coarser(area: Floats, rows: Bools) -> Floats:
    step = _GRADE**5
    rounded = step ** np.floor(np.log(np.maximum(area, 1e-3)) / np.log(step) + 1e-9)
    return np.where(rows & (area > 0), rounded, area)


def _sustained_share(actions: PierForces, rows: Rows) -> Floats:
    """The quasi-permanent over the design moment, each with a lean of l₀/400."""
    lean = effective_length(actions.panel) / 400
    lasting = actions.lasting

    def bending(of: Rows) -> Floats:
        return np.maximum(np.abs(of.foot), np.abs(of.head)) + np.abs(of.sag) + np.abs(of.n) * lean

    most = np.zeros((HEAD + 1, len(actions.windows)))
    np.maximum.at(most, (lasting.level, lasting.window), bending(lasting))
    return np.minimum(most[rows.level, rows.window] / (bending(rows) + 1e-9), 1.0)


def _loading(panel: Panel, rows: Rows, chosen: Ints, share: Floats) -> Loading:
    def across(values: Floats) -> Floats:
        return np.outer(values[chosen], [0, METRE])

    ones = np.ones((len(chosen), 2))
    ends = np.array([True, panel.task.part.joint_depth > 0]) & (not panel.held)
    return Loading(
        names=(),
        length=panel.height,
        n=rows.n[chosen, None] * METRE,
        foot=across(rows.foot),
        head=across(rows.head),
        sag=across(rows.sag),
        shear=across(rows.shear),
        l_0=ones * [1.0, effective_length(panel)],
        sways=(ones > 0) & (not panel.held),
        restrained=ends[:, None, None] & (ones > 0),
        shape_factor=ones * C_CONSTANT,
        creep=ones * creep_coefficient(panel.basis, panel.t) * share[chosen, None],
        checked=(False, True),
    )
