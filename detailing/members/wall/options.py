"""The meshes that a wall could have, with what each gives and costs."""

from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import Literal, NamedTuple

import numpy as np

from detailing.bars.cost import Prices
from detailing.bars.notation import parse_bars
from detailing.bars.sets import STEEL_DENSITY, bar_area
from detailing.members.surface.bar_selection import bars_cost, cheapest
from detailing.members.surface.meshes import Mesh, allowed_spacings, meshes_of, stock_sizes
from detailing.members.surface.parallel_bars import at_round_pitch
from detailing.members.wall.actions import WINDOW, PierForces
from detailing.members.wall.bearings import bearings, splitting_steel
from detailing.members.wall.panel import Panel
from detailing.members.wall.pieces import can_loop
from detailing.members.wall.piers import minimum_horizontal
from detailing.structure.ranges import length, merged, total
from detailing.structure.system import Range
from detailing.units import Floats, Mm

AIM = 0.98  # of each resistance, since bars may yet be pushed aside
_CLOSEST = 75.0
_INSET = 35.0  # from the cover to the first vertical bar, about
# In diameters, for one mesh and for two: what starters, caps and end bars add to each bar.
_ENDS = {1: 90, 2: 140}


class Option(NamedTuple):
    """A vertical mesh as it would be laid, with a whole number of bars in each pier."""

    cost: float
    area: float
    """mm²/mm of all faces, between two bars."""
    mesh: Mesh


@dataclass(frozen=True, eq=False)
class MeshOptions:
    actions: PierForces
    level_steel: float
    """mm²/mm that the forces ask of the horizontal mesh."""

    @property
    def panel(self) -> Panel:
        return self.actions.panel

    @cached_property
    def _prices(self) -> Prices:
        return Prices.of(self.panel.basis.options.bars.simplicity)

    @cached_property
    def _rows(self) -> dict[Mm, tuple[int, Mm]]:
        """For each spacing: the count of bars on one face, and the widest that they then lie apart."""
        panel, found = self.panel, {}
        widest = panel.basis.code.walls.max_vertical_spacing(panel.t).value
        for spacing in allowed_spacings(panel.basis.options.walls.spacings, widest):
            rows = [at_round_pitch(pier, panel.basis.cover + _INSET, spacing) for pier in panel.piers]
            # The gaps at a pier's ends are narrower, and only a long pier has a window without one.
            gaps = [np.diff(row) if len(row) > 1 else np.array([spacing]) for row in rows]
            pitch = max(one.max() if one.sum() > 1.5 * WINDOW else one.mean() for one in gaps)
            found[spacing] = sum(map(len, rows)), min(float(pitch), spacing)
        return found

    def _bars_cost(self, count: float, diameter: Mm, run: Mm) -> float:
        """Of so many bars on each face, with their end bars."""
        faces = self.panel.faces
        return bars_cost(self._prices, count * faces, diameter, run + _ENDS[faces] * diameter, pieces=2)

    def vertical_cost(self, count: float, diameter: Mm) -> float:
        """Thin bars need thicker ones at the edges, with a mark of their own."""
        panel = self.panel
        thicker = max(bar_area(panel.basis.options.walls.trimming_diameter_mm) - bar_area(diameter), 0)
        edges = 2 * len(panel.piers) * panel.faces * thicker * length(panel.z) * STEEL_DENSITY
        return self._bars_cost(count, diameter, length(panel.z)) + self._prices.cost(edges, 0, thicker > 0)

    def mean_area(self, vertical: Mesh) -> float:
        """mm²/mm of all faces, over the piers."""
        return (
            self.panel.faces * self._rows[vertical.spacing][0] * bar_area(vertical.diameter) / total(self.panel.piers)
        )

    def horizontal_cost(self, mesh: Mesh) -> float:
        return self._bars_cost(self._levels(mesh), mesh.diameter, length(self.panel.x))

    def _levels(self, mesh: Mesh) -> int:
        return ceil(self.panel.height / mesh.spacing - 1e-3)

    def verticals(self, horizontal: Mm) -> list[Option]:
        """Those that fit inside horizontal bars of this diameter, the cheapest first."""
        panel = self.panel
        fitting = [size for size in sizes_of(panel) if fits(panel, size, horizontal)] or sizes_of(panel)[:1]
        options = [
            Option(self.vertical_cost(count, size), panel.faces * bar_area(size) / pitch, Mesh(size, spacing))
            for size in fitting
            for spacing, (count, pitch) in self._rows.items()
            if spacing >= min(3 * size + 25, max(self._rows))
        ]
        return sorted(options, key=lambda option: (option.cost, option.mesh.diameter, -option.mesh.spacing))

    def vertical(self, need: Floats, horizontal: Mm, thin: bool, between: Range) -> tuple[Mesh, list[Range]]:
        """The cheapest base mesh, doubled where it is too weak. `thin` favours bars that anchor sooner.

        Its diameter lies `between` two others, if any such fits.
        """
        rising = sorted(need.tolist())
        offers, options = [], self.verticals(horizontal)
        for cost, area, mesh in [one for one in options if between[0] < one.mesh.diameter < between[1]] or options:
            weak = 1 - bisect(rising, area) / len(rising)
            can_double = mesh.spacing / 2 >= max(_CLOSEST, 4 * mesh.diameter + 30) and weak < 1
            cost *= (1 + min(1.5 * weak, 1) * can_double) * (1 + thin * mesh.diameter / 8)
            offers.append((rising[-1] / (area * (1 + can_double)), [cost], (area, mesh, can_double)))
        area, mesh, can_double = cheapest(offers)
        return mesh, merged(map(tuple, self.actions.windows[(need > area) & can_double].tolist()))

    def horizontal(self, vertical: float, slender: bool, size: Mm | None = None, lapped: Mm = 0) -> Mesh:
        """Beside this much `vertical` steel. With `size`, that diameter is kept if any spacing makes it enough."""
        panel, basis, thinnest = self.panel, self.panel.basis, sizes_of(self.panel)[0]
        sizes = [d for d in sizes_of(panel) if fits(panel, thinnest, d) and d <= 20] or [thinnest]
        others = [self.level_steel, basis.options.walls.horizontal_percent / 100 * panel.t * AIM]
        others += [basis.code.walls.deep_beam_mesh(panel.t).value * 1.1 for span in panel.spans if span.unseated]
        others += [splitting_steel(panel, bearing).value for bearing in bearings(panel)]
        widest = basis.code.walls.max_horizontal_spacing(panel.t).value
        if panel.posts:
            widest = min(widest, 2 * panel.tie_spacing(thinnest))
        # Over a low pier or a short span the count of bars may round down.
        tops = [one.chords[0][1] for one in panel.slices if len(one.chords) == 1]
        ragged = 1.15 if min(tops) < panel.soffit - 35 else 1.0
        offers = []
        needs = {d: max(minimum_horizontal(self.actions, vertical, slender, d, lapped).value, *others) for d in sizes}
        for mesh in meshes_of(sizes, basis.options.walls.spacings, widest / ragged):
            area = bar_area(mesh.diameter) * self._levels(mesh) / panel.height if ragged == 1 else mesh.area / ragged
            costs = size not in (None, mesh.diameter), self.horizontal_cost(mesh), -mesh.spacing
            offers.append((needs[mesh.diameter] / (AIM * area * panel.faces), costs, mesh))
        return cheapest(offers)


def given_mesh(panel: Panel, name: Literal["vertical", "horizontal"]) -> Mesh | None:
    text = getattr(panel.task.part.member.bars, name, None)
    group = parse_bars(text)[0] if text else None
    return Mesh(group.diameter, group.spacing) if group and group.spacing else None


def sizes_of(panel: Panel) -> list[Mm]:
    return stock_sizes(panel.basis, panel.basis.options.walls.min_diameter_mm)


def fits(panel: Panel, vertical: Mm, horizontal: Mm) -> bool:
    room = panel.t - 2 * panel.basis.cover
    if panel.central:
        return vertical + 2 * horizontal <= room
    widths = (horizontal, room - horizontal), (vertical, room - 2 * horizontal - vertical)
    return all(can_loop(panel.basis, *loop) for loop in widths)
