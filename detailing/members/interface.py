"""What the pipeline asks of a kind of member. Each kind's package states it as `KIND`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from math import inf
from typing import Generic, TypeVar

from detailing.analysis.envelopes import Effects
from detailing.bars.sets import BarSet, Cage
from detailing.members.task import Seated, Task
from detailing.phrases import Phrase
from detailing.results.findings import Findings
from detailing.units import Mm

PartT = TypeVar("PartT")
ForcesT = TypeVar("ForcesT")


class Stage(IntEnum):
    """The order in which cages are placed. Each is designed round the bars of the stages before it."""

    FOOTINGS = auto()
    GROUND_SLABS = auto()
    COLUMNS = auto()
    WALLS = auto()
    BEAMS = auto()
    SLABS = auto()
    STAIRS = auto()


@dataclass(frozen=True)
class Deepening(Generic[PartT, ForcesT]):
    """How a deeper part is tried."""

    depths: Callable[[PartT], Mapping[str, Mm]]
    """By member."""
    task: Callable[[Task[PartT, ForcesT], Mm], Task[PartT, ForcesT]]
    """With every member deeper by so much, and that weight added."""
    step: Mm
    advice: Callable[[Mm], Phrase]
    lavish: float = inf
    """kg/m³ from which a deeper part is tried for its steel."""


@dataclass(frozen=True)
class MemberKind(Generic[PartT, ForcesT]):
    design: Callable[[Task[PartT, ForcesT], tuple[BarSet, ...]], Cage]
    """Places its bars round those that are already there. All are in the part's frame."""
    verify: Callable[[Task[PartT, ForcesT], Cage], Sequence[Findings]]
    """Checks any bars, for each of its members."""
    stage: Callable[[PartT], Stage]
    main_effects: Callable[[ForcesT], Sequence[Effects]]
    """Of like parts, the one where these are greatest is designed."""
    lead: int = 0
    """It is placed so many ranks ahead of the others of its stage."""
    ducts: Callable[[Task[PartT, ForcesT]], Sequence[BarSet]] = lambda task: ()
    """They lie where the engineer put them, so every member must give way."""
    beyond_help: Callable[[Task[PartT, ForcesT]], Sequence[Findings]] = lambda task: ()
    """For each member of a part that no bars could save, why not. Such a part is not designed."""
    bearings: Callable[[PartT, ForcesT], Iterable[tuple[str, Seated]]] = lambda part, forces: ()
    """What it lays loose on other parts, by their id and in the model's axes. Their ledges are designed for it."""
    deepening: Deepening[PartT, ForcesT] | None = None
    remedy: Callable[[Task[PartT, ForcesT], Sequence[Findings]], tuple[Findings, ...]] | None = None
    """In place of `deepening`: the findings of a failing part, with advice that it has tried."""
