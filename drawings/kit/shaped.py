"""Curved walls and slabs with a fall are drawn straight and level, as they were designed."""

from dataclasses import replace

from detailing.members.shaping import shaping_of
from detailing.results.run import Detailed


def as_designed(detailed: Detailed) -> Detailed:
    shaping = shaping_of(detailed.task)
    if shaping.ideal is detailed.task:
        return detailed
    return replace(detailed, task=shaping.ideal, cage=shaping.ideal_cage(detailed.cage))
