"""Wind on each block of the building, from its envelope above the terrain."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from detailing.analysis.floors.model import cells
from detailing.analysis.lateral.levels import ADJOINING, Levels, quarter_turned
from detailing.analysis.part_index import PartIndex
from detailing.codes.interface.wind import WindSite
from detailing.errors import InputError
from detailing.phrases import Phrase
from detailing.structure.plan import groups
from detailing.thresholds import threshold
from detailing.units import KN_M2, METRE, Mm

_NARROWEST = threshold("narrowest_building")
_STRIP = 1500.0


class _Prism(NamedTuple):
    plan: shapely.Polygon
    bottom: Mm
    top: Mm
    level: int


class WindLoads:
    """`pushes` and `at_feet` are (axes, 2, levels, 3): the wind along each axis, and its torsion."""

    def __init__(self, levels: Levels, index: PartIndex) -> None:
        self._levels, self._index, self._settings = levels, index, index.building.settings.wind
        self._site = index.code.wind.site(
            self._settings.reference_kN_m2, self._settings.terrain, index.building.settings.loads.altitude_m
        )
        self.pushes, self.at_feet = np.zeros((2, 2, 2, levels.count, 3))
        self.plane_frames: list[str] = []
        """The labels of those that get none."""
        storeys = map(_Prism, levels.envelopes(), levels.z - levels.heights, levels.z, range(levels.count))
        prisms = [*storeys, *self._on_roofs()] if self._settings.apply else []
        for block in sorted({levels.block[prism.level] for prism in prisms}):
            if not shapely.is_empty(shapely.buffer(levels.plans[levels.block == block], -_NARROWEST / 2)).all():
                self._blow([prism for prism in prisms if levels.block[prism.level] == block])
            else:
                self.plane_frames.append(levels.floors[int(np.argmax(levels.block == block))][0].label)
        if self.pushes.any():
            _note_site(self._site, index)

    def _on_roofs(self) -> Iterator[_Prism]:
        """Parapets, gables, roofs and whatever else rises over the highest level at its place."""
        levels, building = self._levels, self._index.building
        found = []
        for wall in (wall for wall in building.walls if wall.role != "ignored"):
            plan = shapely.LineString([wall.start_mm, wall.end_mm]).buffer(wall.thickness_mm / 2, cap_style="flat")
            found.append((plan, wall.base_mm + wall.height_mm))
        for slab in (slab for slab in building.slabs if slab.role != "ignored"):
            plan = slab.plan().convex_hull
            found.append((plan, slab.top_mm + np.ptp(shapely.get_coordinates(plan) @ slab.rise)))
        for plan, top in ((levels.frame.plan_to_local(plan), top) for plan, top in found):
            under = np.flatnonzero(shapely.dwithin(levels.plans, plan, ADJOINING))
            if len(under) and top > levels.z[under[-1]] + 1:
                yield _Prism(plan, levels.z[under[-1]], top, int(under[-1]))

    def _blow(self, prisms: list[_Prism]) -> None:
        """On one block. At each height, what adjoins in plan is one body; bodies do not shelter each other."""
        lowest, top = min(prism.bottom for prism in prisms), max(prism.top for prism in prisms)
        stated = self._index.building.settings.soil.terrain_mm
        terrain = lowest if stated is None else stated
        if top <= terrain:
            return
        self._judge_height(top - terrain, prisms)
        edges = cells(max(terrain, lowest), top, _STRIP, tuple(z for prism in prisms for z in prism[1:3]))
        for z, height in zip((edges[:-1] + edges[1:]) / 2, np.diff(edges), strict=True):
            here = [prism for prism in prisms if prism.bottom < z <= prism.top]
            plans = np.array([prism.plan for prism in here], object)
            near = shapely.STRtree(plans).query(plans, "dwithin", ADJOINING).T.tolist()
            for body in groups(range(len(here)), near):
                self._on_body([here[k] for k in body], z, height, terrain, top)

    def _on_body(self, prisms: list[_Prism], z: Mm, height: Mm, terrain: Mm, top: Mm) -> None:
        levels, rules, settings = self._levels, self._index.code.wind, self._settings
        corners = shapely.bounds([prism.plan for prism in prisms]).reshape(-1, 2, 2)
        low, high = corners[:, 0].min(axis=0), corners[:, 1].max(axis=0)
        shares = shapely.area([prism.plan for prism in prisms])
        shares /= shares.sum()
        places = corners.mean(axis=1) + (low + high) / 2 - shares @ corners.mean(axis=1)
        for axis, heading in enumerate(np.eye(2)):
            b, d = (high - low)[[1 - axis, axis]]
            pressure = rules.net_pressure(self._site, z - terrain, top - terrain, b, d)
            force = pressure * b * height * settings.solidity * (settings.dynamic_factor or 1)
            for prism, share, at in zip(prisms, shares, places, strict=True):
                # The facade spans between the floors.
                level, below = prism.level, levels.below[prism.level]
                down = float(np.clip((levels.z[level] - z) / levels.heights[level], 0, 1))
                lower = (self.pushes, below) if below >= 0 else (self.at_feet, level)
                for (total, number), part in (((self.pushes, level), 1 - down), (lower, down)):
                    arm = quarter_turned(at - levels.centres[number]) @ heading
                    unit = [[*heading, arm], [0, 0, rules.eccentricity * b]]
                    total[axis, :, number] += force * share * part * np.array(unit)

    def _judge_height(self, height: Mm, prisms: list[_Prism]) -> None:
        rules, depth = self._index.code.wind, min(self._levels.sizes[prism.level].min() for prism in prisms)
        if height > rules.highest:
            raise InputError(
                f"The building rises {height / METRE:.0f} m over the terrain, beyond the code's rules for wind. "
                "Correct soil.terrain_mm, or set wind.apply = false and give the wind as loads."
            )
        if self._settings.dynamic_factor is None and not rules.is_static(height, depth):
            text = Phrase("The building may swing in gusts. wind.dynamic_factor is taken as 1; confirm it.")
            self._index.notes.assume(text)


def _note_site(site: WindSite, index: PartIndex) -> None:
    settings = index.building.settings
    fields = {"pressure": site.reference / KN_M2, "terrain": site.terrain, "clause": index.code.wind.clause}
    if settings.wind.reference_kN_m2 and settings.wind.terrain:
        index.notes.assume(Phrase("Wind by {clause}: {pressure:g} kN/m² in terrain {terrain}.", **fields))
    else:
        text = Phrase(
            "Wind by {clause} on an assumed lowland site: {pressure:g} kN/m² in terrain {terrain}. "
            "Give wind.reference_kN_m2 and wind.terrain.",
            **fields,
        )
        index.notes.assume(text)
    if settings.soil.terrain_mm is None:
        index.notes.assume(Phrase("With no soil.terrain_mm, wind acts on the whole height, and no earth on any wall."))
