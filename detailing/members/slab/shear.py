"""Shear away from the places that punch: carried by the concrete, or by a patch of links."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from detailing.bars.sets import BarSet
from detailing.checks.builder import at_least, at_most, resisted
from detailing.codes import ClauseValue
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.links import (
    WORTH_LINKS,
    is_patch,
    legs_of,
)
from detailing.members.slab.places import Found, where, worst_by_panel
from detailing.members.slab.provided_steel import SlabSteel
from detailing.members.slab.shear_forces import ShearForces
from detailing.members.surface.unit_width import moment_resistance
from detailing.phrases import Phrase
from detailing.reinforcement.rounding import rounded_up
from detailing.results.findings import Check
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Mm

_FLATTEST = threshold("slab_link_cot_theta")
_BY_MORE_STEEL = 1.2  # up to this utilisation, more bending steel is tried


@dataclass(frozen=True, eq=False)
class OneWayShear:
    """Arrays run over the cells of the `forces`."""

    forces: ShearForces
    placed: SlabSteel

    @property
    def slab(self) -> DesignGrid:
        return self.forces.slab

    @cached_property
    def plain(self) -> ClauseValue:
        """Without links. The bars count as just yielding, unless that fails and they are further from it."""
        (v_x, v_y), layer = self.forces.components, self.forces.layer
        skew = np.arctan2(np.minimum(v_x, v_y), np.maximum(v_x, v_y))
        section = self.slab.unit_width(self.forces.cells, self.placed.anchored[layer], self.placed.d[layer])
        n = -self.slab.basis.code.shear.tension_beside_ratio(self.slab.in_plane[0][layer])
        rule = section.shear(1.0, n, skew)
        if (weak := self.forces.v > rule.value).any():
            ratio = np.where(weak & self.slab.checked[layer], self._bending_ratios.max(axis=(0, 1)), 1.0)
            rule = section.shear(ratio, n, skew)
        return rule

    def shortfall(self) -> Floats:
        """For each layer and cell, how many times its steel a slab needs that just fails and can have no links."""
        used = self.forces.v / self.plain.value
        helped = (used > 1) & (used < _BY_MORE_STEEL) & ~self.allows_links
        factors = np.zeros(self.placed.d.shape)
        if helped.any():
            strained = self._bending_ratios > 0.7 * self._bending_ratios.max(axis=(0, 1))
            factors[..., self.forces.cells] = strained * helped * used**4
            own = tuple(index[helped] for index in self.forces.layer)
            factors[own] = used[helped] ** 4
        return factors

    def beyond_help(self) -> Bools:
        """The cells of the plan that neither more bending steel nor links would save."""
        most = np.where(self.allows_links, WORTH_LINKS * self.strut[1].value, 0)
        cells = self.forces.cells.copy()
        cells[self.forces.cells] = self.forces.v > np.maximum(most, _BY_MORE_STEEL * self.plain.value)
        return cells

    def checks(self, sets: Sequence[BarSet]) -> Found:
        slab, basis, plain = self.slab, self.slab.basis, self.plain
        linked, places = np.zeros(len(self.forces.v), bool), np.argwhere(self.forces.cells)
        panels = slab.panel[self.forces.cells]
        if patches := [bars for bars in sets if is_patch(bars)]:
            counts = [self.forces.density(legs_of(bars)) for bars in patches]
            count, area = np.sum(counts, axis=0), np.array([bars.area for bars in patches]) @ counts
            linked = (self.forces.v > plain.value) & (count > 0) & self.allows_links
            (cot, strut), rules, count = self.strut, basis.code.shear, count.clip(1e-9)
            steel = rules.with_stirrups(area, 0.9 * self.placed.d[self.forces.layer], basis.steel, cot)
            widest = self.widest(min(bars.diameter for bars in patches))
            least = rules.min_stirrups(basis.concrete, basis.steel, 1.0)
            least = ClauseValue(100 * least.value, least.clause, f"100 · {least.formula}", least.inputs)
            for panel in np.unique(panels[linked]).tolist():
                own = linked & (panels == panel)

                def place(index: int) -> str:
                    return where(slab, slab.place(tuple(places[index])))

                advice = Phrase("Make the slab thicker or its concrete stronger.")
                yield panel, resisted(Phrase("Shear with links"), self.forces.v * own, steel, "kN/m", place, advice)
                yield (
                    panel,
                    resisted(Phrase("Shear, maximum resistance"), self.forces.v * own, strut, "kN/m", place, advice),
                )
                yield panel, at_most(Phrase("Spacing of shear links"), count**-0.5 * own, widest, "mm", place, advice)
                yield panel, at_least(Phrase("Minimum shear links"), least, 100 * area[own].min(), "%", advice=advice)
        for panel, worst in worst_by_panel(panels, self.forces.v / plain.value * ~linked):
            if not linked[worst]:
                yield panel, self._unlinked(plain.at(worst), float(self.forces.v[worst]), tuple(places[worst]))

    def _unlinked(self, rule: ClauseValue, v: float, cell: tuple[int, ...]) -> Check:
        h = float(self.slab.h[cell])
        advice = Phrase(
            "Make the slab about {h:.0f} mm thick.", h=(thicker := rounded_up(h * (v / rule.value) ** 1.3, 10))
        )
        if thicker > 2 * h:
            advice = Phrase("A slab cannot carry this; add a beam or a support here.")
        return resisted(Phrase("Shear"), v, rule, "kN/m", where(self.slab, self.slab.place(cell)), advice)

    @cached_property
    def _bending_ratios(self) -> Floats:
        """m_d / m_Rd of each layer."""
        slab, placed, cells = self.slab, self.placed, self.forces.cells
        resistance = moment_resistance(placed.anchored[..., cells], placed.d[..., cells], slab.basis)
        return np.asarray((slab.design_moments[..., cells] / np.maximum(resistance, 1e-9)).clip(0, 1))

    @cached_property
    def allows_links(self) -> Bools:
        slab = self.slab
        limits = slab.basis.code.punching.row_limits(slab.typical_d)
        deep = (slab.h[self.forces.cells] >= limits.min_thickness) & (
            self.placed.d[self.forces.layer] >= limits.min_depth
        )
        return np.asarray(deep & (slab.options.punching_links and not slab.is_strip))

    @cached_property
    def strut(self) -> tuple[Floats, ClauseValue]:
        """cot θ, and the most that links may carry."""
        basis, z = self.slab.basis, 0.9 * self.placed.d[self.forces.layer]
        share, clause = basis.code.slabs.link_share, basis.code.slabs.link_clause
        cot = np.minimum(basis.code.shear.flattest_cot(basis.concrete, self.forces.v / share, 1.0, z), _FLATTEST)
        web = basis.code.shear.strut(basis.concrete, 1.0, z, cot)
        return cot, ClauseValue(share * web.value, clause, f"({web.formula}) / {1 / share:g}", web.inputs)

    def widest(self, diameter: Mm) -> ClauseValue:
        d, h, code = self.placed.d[self.forces.layer], self.slab.h[self.forces.cells], self.slab.basis.code
        return code.shear.max_spacing_along(h, d, diameter, code.slabs.link_share * self.forces.v / self.strut[1].value)
