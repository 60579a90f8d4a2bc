"""Stresses, cracks and long-term deflection of a slab with given steel."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from detailing.analysis.envelopes import SITUATIONS, Effects, Situation
from detailing.checks.deflection import AllowedDeflection, allowed_deflections
from detailing.codes import Criterion
from detailing.members.slab.cantilevers import Cantilevers
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.thermal_breaks import connector_sag
from detailing.members.surface.curvature import CrackedSections
from detailing.members.surface.unit_width import cracking_moment, creep_coefficient, shrinkage_strain
from detailing.units import Bools, Floats, Ints

_COARSE = 2  # curvatures are summed over every second cell
_FEW = (..., slice(None, None, _COARSE), slice(None, None, _COARSE))


@dataclass(frozen=True, eq=False)
class SpanDeflection:
    """One limit at each point of `DesignGrid.spans`."""

    rule: AllowedDeflection
    deflection: Floats
    elastic: Floats
    factor: Floats
    """Long-term over elastic."""

    @property
    def ratio(self) -> Floats:
        return np.asarray(self.deflection / self.rule.limit.value)


@dataclass(frozen=True, eq=False)
class Serviceability:
    slab: DesignGrid

    @cached_property
    def creep(self) -> float:
        return creep_coefficient(self.slab.basis, self._notional_size)

    @cached_property
    def shrinkage(self) -> float:
        return shrinkage_strain(self.slab.basis, self._notional_size)

    @property
    def _notional_size(self) -> float:
        return self.slab.typical_h * (2 if self.slab.task.part.on_ground else 1)

    def cracks(self, cells: Bools, a_s: Floats, d: Floats, diameter: Floats, spacing: Floats) -> Criterion:
        """At the chosen cells of the four layers; the other arguments are for those cells."""
        lasting, frequent = (m[cells] for m in self._crack_moments)
        return self.slab.unit_width(cells, a_s, d).cracks(lasting, frequent, self.creep, diameter, spacing)

    def stresses(self, cells: Bools, a_s: Floats, d: Floats) -> list[Criterion]:
        return self.slab.unit_width(cells, a_s, d).stresses(self._rare_moments[cells], self.creep)

    def sags(self, a_s: Floats, d: Floats) -> list[SpanDeflection]:
        """The elastic deflection, raised as cracking, creep and shrinkage raise the curvature."""
        slab, spans = self.slab, self.slab.spans
        if not len(spans.length) or slab.task.part.on_ground:
            return []
        factors, creep = self._factors(a_s, d), self.creep
        added = self._cantilevers.added(a_s, d, creep, self.shrinkage) if len(spans.tips) else None

        @cache
        def deflection(situation: Situation, long_term: bool = False) -> Floats:
            elastic = self._greatest(situation)
            both = np.tile(elastic * factors[not long_term], (2, 1))
            if added:
                both[:, spans.tips] = elastic[spans.tips] * (1 + creep * long_term) + added(situation, long_term)
            return np.asarray(both + connector_sag(slab, situation))

        final, lasting = deflection("quasi_permanent", True), self._greatest("quasi_permanent")
        factor = np.divide(final.max(axis=0), lasting, out=factors[0].copy(), where=lasting > 0.01)
        options = [slab.task.bases[panel.member.id].options.service for panel in slab.task.part.panels]
        code, sags = slab.basis.code, []
        for rule in allowed_deflections(code, options, spans.length, slab.options.brittle_finishes, owner=self.panels):
            situation = SITUATIONS[rule.combination]
            total = final + deflection(situation) - deflection("quasi_permanent")
            total -= deflection("self_weight") if rule.after_finishes else rule.precamber
            sags.append(SpanDeflection(rule, total.max(axis=0).clip(0), self._greatest(situation), factor))
        return sags

    @cached_property
    def _greatest(self) -> Callable[[Situation], Floats]:
        elastic = self.elastic
        return cache(lambda situation: elastic.envelope(situation)[1])

    @cached_property
    def cracked(self) -> Bools:
        """The cells of each layer whose curvature more steel would lessen."""
        return np.asarray(self._crack_moments[1] > cracking_moment(self.slab.h, self.slab.basis))

    @cached_property
    def _cantilevers(self) -> Cantilevers:
        return Cantilevers(self.slab, self.elastic.mapped(lambda w: w[:, self.slab.spans.tips]))

    @cached_property
    def panels(self) -> Ints:
        """The panel of each point of `DesignGrid.spans`."""
        return self.slab.node_panel[self.slab.spans.nodes]

    @cached_property
    def _crack_moments(self) -> tuple[Floats, Floats]:
        return self.slab.shifted("quasi_permanent"), self.slab.shifted("frequent")

    @cached_property
    def _rare_moments(self) -> Floats:
        return self.slab.shifted("characteristic")

    @cached_property
    def elastic(self) -> Effects:
        """Below the chord between the supports."""
        spans, forces = self.slab.spans, self.slab.task.forces
        ends = self.slab.nearest_nodes(spans.ends)
        reach = np.linalg.norm(spans.ends - forces.nodes[spans.nodes, None], axis=2)
        weights = reach[:, ::-1] / reach.sum(axis=1, keepdims=True)
        return forces.deflection.mapped(lambda w: w[:, spans.nodes] - (w[:, ends] * weights).sum(axis=2))

    def _factors(self, a_s: Floats, d: Floats) -> tuple[Floats, Floats]:
        """Σ m·χ over Σ m²/EI in each bay, as in a virtual work equation: long term, and at once."""
        slab, few = self.slab, _FEW
        # Where no bars are asked for, as in the rim at an edge, a section is as stiff as the one beside it.
        cells = *np.indices((2, 2, 1, 1))[:2], *slab.nearest_checked[few]
        m, h, a_s, d = slab.moments("quasi_permanent")[few], slab.h[few], a_s[cells].clip(1e-2), d[cells]
        d = d * h / slab.h[cells[2:]]
        bent = m > 1
        back = (a_s[::-1] * slab.two_faces[few])[bent], (h - d[::-1])[bent]
        m, h, frequent = m[bent], np.broadcast_to(h, m.shape)[bent], slab.moments("frequent")[few][bent]
        sections = CrackedSections(slab.basis, h, frequent, (a_s[bent], d[bent]), back, a_s[bent])
        per_moment, shrinking = sections.curvature(self.creep, self.shrinkage)
        works = np.zeros((3, *bent.shape))
        curvatures = (
            12 * m / (h * h**2) / slab.basis.concrete.E_cm,
            m * per_moment + shrinking,
            m * sections.curvature(0, 0)[0],
        )
        works[:, bent] = m * curvatures
        sums = np.pad(np.sum(works, axis=(1, 2)).cumsum(axis=1).cumsum(axis=2), ((0, 0), (1, 0), (1, 0)))
        (i0, j0), (i1, j1) = (np.array(slab.grid.cells(corner)) // _COARSE for corner in self.bays)
        elastic, long_term, short_term = (
            sums[:, i1 + 1, j1 + 1] - sums[:, i0, j1 + 1] - sums[:, i1 + 1, j0] + sums[:, i0, j0]
        )
        elastic = np.maximum(elastic, 1e-12)
        return np.maximum(long_term / elastic, 1 + self.creep), np.maximum(short_term / elastic, 1.0)

    @cached_property
    def bays(self) -> tuple[Floats, Floats]:
        """The low and the high corner of the square whose curvature decides each point's deflection."""
        spans = self.slab.spans
        middle, half = spans.ends.mean(axis=1), spans.length[:, None] / 2
        return middle - half, middle + half
