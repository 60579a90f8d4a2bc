"""The way from a part's true shape to the one that its kind designs, and back. For most parts the two are one."""

from dataclasses import dataclass
from typing import Any

from detailing.bars.sets import BarSet, Cage
from detailing.geometry import Prism
from detailing.members.task import Task
from detailing.results.findings import Findings


@dataclass(frozen=True, eq=False)
class Shaping:
    """All is in the part's frame."""

    task: Task[Any, Any]

    @property
    def ideal(self) -> Task[Any, Any]:
        return self.task

    @property
    def key(self) -> object:
        """What like parts must agree in to share a cage."""
        return None

    def more_concrete(self) -> list[Prism]:
        """What the true bars lie in, beyond the members' bodies."""
        return []

    def true_concrete(self) -> tuple[Prism, ...]:
        return self.task.concrete

    def obstacles(self, sets: tuple[BarSet, ...]) -> tuple[BarSet, ...]:
        return sets

    def true_cage(self, ideal: Cage) -> Cage:
        return ideal

    def ideal_cage(self, true: Cage) -> Cage:
        return true

    def completed(self, found: Findings, true: Cage) -> Findings:
        """With the checks and notes that its shape adds."""
        return found
