"""The punching links of a column head, between the slab's bars."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailing.bars.cost import Prices
from detailing.bars.sets import STEEL_DENSITY, BarSet
from detailing.members.slab.clash_avoidance import Loose
from detailing.members.slab.layout import SlabLayout
from detailing.members.slab.links import WORTH_LINKS, is_patch, legs_of, link_core, link_cover, link_sets, link_sizes
from detailing.members.slab.provided_steel import SlabSteel
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.punching.resistance import LinkRow, design_rows, punching_checks
from detailing.units import Floats, Mm


def row_links(layer: SlabLayout, site: PunchingSite, placed: SlabSteel, reserve: float) -> Iterator[Loose]:
    """A set for each row."""
    slab, basis = layer.slab, layer.basis
    if site.has_studs:
        return
    junction = site.junction(placed.unspread, placed.d, link_cover(layer, site))
    rules = basis.code.punching
    if rules.resistance(junction).value >= junction.V or not site.allows_links(junction):
        return
    most = rules.max_resistance(junction).value
    if WORTH_LINKS * most < junction.V:
        return
    junction = replace(junction, V=reserve * min(junction.V, most))
    plate = slab.plates[slab.plate[site.cell]]
    leg_cost = Prices.of(layer.office.simplicity).piece / (2 * site.h * STEEL_DENSITY)
    core = link_core(layer, plate)
    for row in design_rows(junction, site.perimeters, basis.code, link_sizes(layer, plate), leg_cost):
        yield from link_sets(layer, plate, row.diameter, _legs(site, row, core), 1 - site.face)


def short_of_links(sites: Sequence[PunchingSite], placed: SlabSteel, sets: Sequence[BarSet]) -> list[PunchingSite]:
    """Those that more links would mend."""
    short = []
    for site, rows in zip(sites, rows_at(sites, sets), strict=True):
        if rows:
            code, junction = site.slab.basis.code, site.junction(placed.unspread, placed.d, rows[0].cover)
            holds = all(check.holds for check in punching_checks(junction, site.perimeters, code, rows, site.h))
            short += [site] * (not holds and code.punching.max_resistance(junction).value >= junction.V)
    return short


def _legs(site: PunchingSite, row: LinkRow, core: shapely.Geometry) -> Floats:
    line = shapely.line_merge(site.perimeters.line(row.distance).intersection(core))
    if line.is_empty:
        return np.empty((0, 2))
    points = shapely.line_interpolate_point(line, (np.arange(row.legs) + 0.5) / row.legs, normalized=True)
    return np.asarray(shapely.get_coordinates(points).round())


def rows_at(sites: Sequence[PunchingSite], sets: Sequence[BarSet]) -> list[list[LinkRow]]:
    """The placed links as rows round each site. A set belongs to the site that it keeps an even distance from."""
    found: list[list[LinkRow]] = [[] for _ in sites]
    cores = np.array([site.perimeters.core for site in sites])
    for bars in (bars for bars in sets if bars.role == "punching" and not is_patch(bars) and len(sites)):
        legs = shapely.points(legs_of(bars))
        near = np.argsort(shapely.distance(cores, legs[0]), kind="stable")[:4]
        distances = shapely.distance(cores[near, None], legs)
        best = int((distances.max(axis=1) + 2 * np.ptp(distances, axis=1)).argmin())
        site = sites[near[best]]
        cover = abs(bars.bounds()[1 - site.face, 2] - site.slab.z[1 - site.face][site.cell])
        found[near[best]].append(LinkRow(float(distances[best].mean()), bars.count, bars.diameter, round(cover, 1)))
    return [
        _joined(sorted(rows, key=lambda row: row.distance), site.h / 5) for rows, site in zip(found, sites, strict=True)
    ]


def _joined(rows: list[LinkRow], within: Mm) -> list[LinkRow]:
    joined: list[LinkRow] = []
    for row in rows:
        if joined and row.distance - joined[-1].distance < within:
            last = joined.pop()
            legs = last.legs + row.legs
            distance = (last.distance * last.legs + row.distance * row.legs) / legs
            row = LinkRow(distance, legs, min(last.diameter, row.diameter), max(last.cover, row.cover))
        joined.append(row)
    return joined
