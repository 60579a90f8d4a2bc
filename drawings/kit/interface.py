"""What the plan set and the report ask of a kind of member. Each kind's package states it as `KIND`."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from shapely import Geometry

from detailing.members.interface import Stage
from detailing.results.run import Detailed, Result
from drawings.kit.alike import Neighbours
from drawings.kit.context import Context
from drawings.kit.sheet import Sheet

PartT = TypeVar("PartT")
Draw = Callable[[Sequence[Detailed], Context], list[Sheet]]


class Sketch(NamedTuple):
    """A dimensioned outline at the head of a part's calculation."""

    title: str
    outline: Geometry
    shaded: Sequence[Geometry] = ()


@dataclass(frozen=True)
class SheetKind(Generic[PartT]):
    stage: Stage
    """Sheets are numbered in the order of building."""
    sheets: Draw
    """Of the parts of one type."""
    overview: Draw | None = None
    """Of all parts of the kind."""
    neighbours: Callable[[PartT], Neighbours] = lambda part: []
    sketch: Callable[[PartT], Sketch] | None = None
    context: Callable[[Context, PartT, Result], Context] = lambda context, part, result: context
    """Adds what its sheet shows of other parts."""
    in_pour: Callable[[Detailed, Collection[int], str], Detailed] = lambda detailed, lifts, pour: detailed
    """Of a part that is cast in several pours: these lifts of it, as that pour's sheets show them."""
    symbol: Callable[[PartT], Geometry] | None = None
    """Lines in its frame. With these the structural plans show a kind that they do not know, within its footprint."""
    cast_in: Draw | None = None
    """Of like parts with only the bars that another pour takes in, where the general views would not do."""
