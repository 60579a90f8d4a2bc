"""Groundwater under slabs on the soil."""

from detailing.analysis.combinations import WATER
from detailing.analysis.loads.assignment import press_panel
from detailing.analysis.loads.record import LoadCollector
from detailing.units import WATER_WEIGHT


def apply_groundwater(collector: LoadCollector) -> None:
    level = collector.building.settings.soil.water_mm
    for field in (field for field in collector.slabs.values() if field.on_ground):
        for number, panel in enumerate(field.panels):
            if level is not None and level > panel.z[0]:
                press_panel(field, number, WATER, -WATER_WEIGHT * (level - panel.z[0]), None, collector)
