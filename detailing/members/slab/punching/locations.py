"""One place where a slab may punch, and the junction that its steel makes there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from detailing.checks.punching_perimeters import Perimeters, leans_outward, mean_levers
from detailing.codes import ClauseValue, Junction
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.grid import along
from detailing.members.surface.unit_width import moment_resistance
from detailing.units import Bools, Floats, Mm


@dataclass(frozen=True, eq=False)
class PunchingSite:
    slab: DesignGrid
    perimeters: Perimeters
    face: int
    """In tension."""
    actions: Floats
    """(patterns, 3): the force through the perimeter, and its moments about the support's centre."""
    lasting: float = 0
    """The unfactored force, at a column that needs integrity steel."""
    is_support: bool = True
    parts: tuple["PunchingSite", ...] = ()
    """Of a group, each of its supports as if it stood alone."""

    @property
    def hangers(self) -> list["PunchingSite"]:
        """The columns here that need integrity bars."""
        return [site for site in self.parts or (self,) if site.lasting]

    @cached_property
    def opposite(self) -> "PunchingSite":
        """The same place, for the bars of the other face."""
        return replace(self, face=1 - self.face)

    def opposite_moment(self, junction: Junction) -> float:
        """The least resistance that the code asks of the other face."""
        return self.slab.basis.code.punching.min_opposite_moment(junction) * self.is_support

    @cached_property
    def centre(self) -> Floats:
        return np.asarray(shapely.get_coordinates(self.perimeters.support.centroid)[0].round(1))

    @cached_property
    def seat(self) -> Floats:
        """(2, 2): the bounds of that part of the support which the slab lies on."""
        covered = self.perimeters.support.intersection(self.slab.plan)
        return np.reshape((covered if covered.area else self.perimeters.support).bounds, (2, 2)).round(1)

    @cached_property
    def cell(self) -> tuple[int, int]:
        """The thinnest slab at the support."""
        slab, (low, high) = self.slab, np.reshape(self.perimeters.support.bounds, (2, 2))
        window = slab.grid.window(low - 100, high + 100)
        h = np.where(slab.inside[window], slab.h[window], np.inf)
        i, j = np.unravel_index(h.argmin(), h.shape)
        return int(window[0].start + i), int(window[1].start + j)

    @property
    def h(self) -> Mm:
        return float(self.slab.h[self.cell])

    @cached_property
    def spans(self) -> tuple[Mm, Mm]:
        clear = float(self.perimeters.sides.max() + 3 * self.h)
        return self.slab.supports.spans_beside(self.centre, self.slab.plan.bounds, clear)

    @cached_property
    def strips(self) -> list[tuple[slice, slice]]:
        """For each axis, (along, across): the cells whose bars count, out to d beyond both faces."""
        d, sides, windows = self.slab.likely_depth(self.h), self.perimeters.sides, []
        for axis in (0, 1):
            from_edge = self.perimeters.to_edges[axis] + sides[axis] / 2
            width = self.slab.basis.code.punching.strip_width(float(sides[1 - axis]), d, self.spans, from_edge)
            half = np.roll([sides[axis] / 2 + d, width / 2], axis)
            window = self.slab.grid.window(self.centre - half, self.centre + half)
            windows.append((window[axis], window[1 - axis]))
        return windows

    def steel(self, a_s: Floats, axis: int, floor: float = 0) -> float:
        """The mean of a field over the strip, on the weaker side of the support."""
        sides = self._sides[axis]
        values = np.maximum(along(a_s[self.face, axis], axis)[self.strips[axis]], floor)
        return min((float(values[row][cells].mean()) for row, cells in sides), default=floor)

    def junction(self, steel: Floats, depths: Floats, link_cover: Mm) -> Junction:
        """Under the worst pattern."""
        resistance = self.slab.basis.code.punching.resistance
        patterns = self.junctions(steel, depths, link_cover)
        return max(patterns, key=lambda junction: round(junction.V / max(resistance(junction).value, 1), 6))

    def junctions(self, steel: Floats, depths: Floats, link_cover: Mm) -> list[Junction]:
        """With these fields of steel and of effective depth, under each pattern that no other outdoes."""
        basis, perimeters, a_s = self.slab.basis, self.perimeters, (self.steel(steel, 0), self.steel(steel, 1))
        d = (min(self.steel(depths, 0) or self.h, self.h), min(self.steel(depths, 1) or self.h, self.h))
        distance = basis.code.punching.control_distance(sum(d) / 2)
        if distance not in self._controls:
            self._controls[distance] = self._control(distance)
        u, area, levers, off_centre = self._controls[distance]
        faces = min(perimeters.faces, sum(part.perimeters.faces for part in self.parts) or np.inf)
        at_wall = perimeters.position.startswith("wall")
        along_edge = perimeters.edge_along
        common = Junction(
            *(basis.concrete, basis.steel, perimeters.position, 0.0, d, faces, u),
            *(area, a_s, self._resistances(a_s, d), self.spans),
            edge_along=along_edge,
            edge_side=0.0 if along_edge is None else float(perimeters.sides[along_edge]),
            sides=tuple(perimeters.sides.round(1)),
            levers=levers,
            to_edges=perimeters.to_edges,
            link_cover=link_cover,
            sigma_cp=-float(self._tension.mean()) / self.h,
        )
        if at_wall:
            common = replace(common, strip_moments=self._strip_moments)
        patterns = [
            replace(
                common,
                V=float(V),
                eccentricity=None if at_wall else tuple((moments / V + off_centre).round(1)),
                outward=leans_outward(moments / V, off_centre),
            )
            for V, moments in zip(self.actions[:, 0].clip(1), self.actions[:, 1:], strict=True)
        ]
        sizes = np.array([(j.V, *np.abs(j.eccentricity or (0, 0)) * j.V, j.outward) for j in patterns])
        return [j for j, own in zip(patterns, sizes, strict=True) if np.all(sizes[np.all(sizes >= own, axis=1)] == own)]

    def is_on_ribs(self, axis: int) -> bool:
        """No cell of this support strip is far enough from the edges and the supports to be checked in bending."""
        return not along(self.slab.checked[self.face, axis], axis)[self.strips[axis]].any()

    @property
    def has_studs(self) -> bool:
        """In place of links. A raft keeps links, since the rules for studs are those of suspended slabs."""
        return self.slab.options.punching_studs and not self.slab.task.part.on_ground

    def max_resistance(self, junction: Junction) -> ClauseValue:
        rules, factor = self.slab.basis.code.punching, self.slab.options.stud_max_factor
        return rules.max_with_studs(junction, factor) if self.has_studs else rules.max_resistance(junction)

    def allows_links(self, junction: Junction) -> bool:
        rules = self.slab.basis.code.punching
        limits = (rules.stud_limits if self.has_studs else rules.row_limits)(junction.d)
        wanted = self.slab.options.punching_links or self.has_studs
        return wanted and self.h >= limits.min_thickness and junction.d >= limits.min_depth

    def with_steel(self, patterns: Sequence[Junction], a_s: tuple[float, float]) -> Iterator[Junction]:
        m_Rd = self._resistances(a_s, patterns[0].depths)
        return (replace(junction, a_s=a_s, m_Rd=m_Rd) for junction in patterns)

    @cached_property
    def _controls(self) -> dict[Mm, tuple[Mm, float, tuple[Mm, Mm], Floats]]:
        return {}

    def _control(self, distance: Mm) -> tuple[Mm, float, tuple[Mm, Mm], Floats]:
        """The perimeter's length, the area within it, its levers, and the way from its centroid to the support."""
        perimeters, line = self.perimeters, self.perimeters.counted(distance)
        # What a neighbour takes of the perimeter it also takes of the load, which leaves the rest in balance.
        whole = line if perimeters.ceded is None else replace(perimeters, ceded=None).counted(distance)
        off_centre = self.centre - shapely.get_coordinates(whole.centroid)[0] if whole.length else np.zeros(2)
        return max(line.length, 1e-3), perimeters.area(distance), mean_levers(whole), off_centre

    @cached_property
    def _strip_moments(self) -> tuple[float, float]:
        return self._moment(0), self._moment(1)

    def _moment(self, axis: int) -> float:
        """The largest mean design moment over the strip."""
        slab = self.slab
        moments, cells = (
            along(f[self.face, axis], axis)[self.strips[axis]] for f in (slab.design_moments, slab.checked)
        )
        return float((moments.sum(axis=1) / cells.sum(axis=1).clip(1)).max())

    @cached_property
    def _tension(self) -> Floats:
        """In the plane of each support strip."""
        if self.slab.membrane is None:
            return np.zeros(2)
        return np.array([self.steel(self.slab.in_plane[0], axis) for axis in (0, 1)])

    def _resistances(self, a_s: tuple[float, float], d: tuple[Mm, Mm]) -> tuple[float, float]:
        """Of the bars that a tension in the slab's plane leaves free."""
        m_x, m_y = moment_resistance(np.array(a_s), np.array(d), self.slab.basis)
        m_x, m_y = np.maximum((m_x, m_y) - self._tension * self.h / 2, (m_x / 100, m_y / 100))
        return float(m_x), float(m_y)

    @cached_property
    def _sides(self) -> list[list[tuple[int | slice, Bools]]]:
        return [[(row, cells) for row, cells in self._rows(axis) if cells.any()] for axis in (0, 1)]

    def _rows(self, axis: int) -> list[tuple[int | slice, Bools]]:
        """The rows of the strip that count, with their cells. Where only narrow ribs meet, that is all of it."""
        if self.is_on_ribs(axis):
            return [(slice(None), along(self.slab.inside, axis)[self.strips[axis]])]
        checked = along(self.slab.checked[self.face, axis], axis)[self.strips[axis]]
        rows = np.flatnonzero(checked.any(axis=1)).tolist()
        outermost = [row for row in rows if row in (0, len(checked) - 1)] or rows[:1] + rows[-1:]
        return [(row, checked[row]) for row in outermost]
