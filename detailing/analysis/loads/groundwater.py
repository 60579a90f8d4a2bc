"""Groundwater under slabs and footings."""

import numpy as np

from detailing.analysis.combinations import WATER
from detailing.analysis.loads.assignment import press_panel
from detailing.analysis.loads.given import tiles
from detailing.analysis.loads.record import LoadCollector, TransferredLoad, plain
from detailing.units import WATER_WEIGHT


def apply_groundwater(collector: LoadCollector) -> None:
    level = collector.building.settings.soil.water_mm
    if level is None:
        return
    for field in (field for field in collector.slabs.values() if field.on_ground):
        for number, panel in enumerate(field.panels):
            if level > panel.z[0]:
                press_panel(field, number, WATER, -WATER_WEIGHT * (level - panel.z[0]), None, collector)
    for key, footing in collector.footings.items():
        if level > footing.z[0] and not any(load.name == "water" for load in footing.member.loads):
            # The water over it presses down, or lifts the slab there, so its own volume counts.
            force = -WATER_WEIGHT * (min(level, footing.z[1]) - footing.z[0])
            points, areas = tiles(footing.footprint)
            at = np.column_stack([points, np.full(len(points), footing.top)])
            collector.transfers[key].append(TransferredLoad("", at, {WATER: plain(force * areas)}))
            collector.apply(WATER, force * areas.sum())
