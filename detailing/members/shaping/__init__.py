"""Curved walls and slabs with a fall. Their bars are laid and checked straight and level, and then take that shape."""

from functools import lru_cache
from typing import Any

from detailing.members.shaping.curved import Curve
from detailing.members.shaping.falling import Fall
from detailing.members.shaping.plain import Shaping
from detailing.members.task import Task
from detailing.structure.system import SlabField, WallPanel

__all__ = ["Curve", "Fall", "Shaping", "shaping_of"]


@lru_cache(16)
def shaping_of(task: Task[Any, Any]) -> Shaping:
    if isinstance(task.part, WallPanel) and task.part.member.curve_deg:
        return Curve(task)
    if isinstance(task.part, SlabField) and task.part.panels[0].member.falls:
        return Fall(task)
    return Shaping(task)
