"""Like parts on one sheet. The views show the first; what differs among them is stated part by part."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from hashlib import sha256
from math import dist
from typing import Any

import numpy as np

from detailing.phrases import Phrase
from detailing.results.run import Detailed
from detailing.structure.grid import letter
from detailing.structure.system import Part
from drawings.kit.context import Context
from drawings.kit.extracts import by_mark
from drawings.kit.names import label_order
from drawings.kit.primitives import Point
from drawings.kit.tables import table
from drawings.kit.view import View

_SAME_PLACE = 250.0
_SAME_BARS = 20.0
_LONGEST_STOREYS = 60
Neighbours = list[tuple[str, Point]]
"""The ids of the parts that a sheet names, with their places in the plan of its own part."""


def by_type(details: Iterable[Detailed], by_pour: bool = True) -> list[tuple[Detailed, ...]]:
    """In the order of their labels. A sheet lists one part's bars so many times, so none with other bars joins it."""
    groups: dict[object, list[Detailed]] = {}
    for detailed in details:
        counts = tuple((bars.mark, count) for bars, count in by_mark(detailed.cage.bars))
        pours = tuple((bars.mark, bars.count, bars.pour) for bars in detailed.cage.bars) if by_pour else ()
        groups.setdefault((detailed.type_label or detailed.task.part.id, counts, pours), []).append(detailed)
    return sorted(map(tuple, groups.values()), key=lambda group: label_order(group[0].task.part.label))


def retyped(detailed: Detailed, *concrete: object) -> Detailed:
    """A piece of a part, as a type with those that have this `concrete` and the same bars in about the same places."""
    places = [(np.floor(bars.bounds() / _SAME_BARS + 0.377) + 0.0).tobytes() for bars in detailed.cage.bars]
    basis, level = detailed.task.basis, round(detailed.task.part.frame.origin[2])
    likeness = repr((detailed.task.part.kind, basis.concrete.name, basis.cover, level, concrete, places))
    return replace(detailed, type_label=sha256(likeness.encode()).hexdigest())


def keyed(context: Context, details: Sequence[Detailed], neighbours: Callable[[Any], Neighbours]) -> Context:
    """Where the parts have different neighbours at one place, these get a key, such as `(a)`."""
    first, *others = (detailed.task.part for detailed in details)
    around = [(part, neighbours(part)) for part in others]
    keys: dict[tuple[str, str], str] = {}
    for neighbour, at in neighbours(first) if others else ():
        theirs = [(part.id, _at(own, at, neighbour)) for part, own in around]
        if neighbour and (first.id, neighbour) not in keys and any(other != neighbour for _, other in theirs):
            key = f"({letter(len(set(keys.values()))).lower()})"
            keys = {pair: key for pair in ((first.id, neighbour), *theirs) if pair[1]} | keys
    return replace(context, keys=keys)


def name_in_view(context: Context, part: Part, neighbour: str) -> str:
    return context.keys.get((part.id, neighbour)) or context.labels.get(neighbour, "")


def names_in_table(context: Context, part: Part, neighbours: Iterable[str], separator: str = ", ") -> str:
    """`(a) C2, C7`."""
    known = (key for key in dict.fromkeys(neighbours) if key in context.labels)
    return separator.join(f"{context.keys.get((part.id, key), '')} {context.labels[key]}".strip() for key in known)


def parts_of(details: Iterable[Detailed]) -> list[Any]:
    """From the bottom up."""
    parts = [detailed.task.part for detailed in details]
    return sorted(parts, key=lambda part: (round(top_of(part) + part.frame.origin[2], -1), label_order(part.label)))


def labels_of(details: Iterable[Detailed]) -> str:
    return ", ".join(sorted((detailed.task.part.label for detailed in details), key=label_order))


@lru_cache(64)
def top_of(part: Part) -> float:
    """The z in its own frame at which like parts match."""
    return float(part.extent[1, 2])


def storeys_of(details: Iterable[Detailed]) -> str:
    """For the title block."""
    storeys = list(dict.fromkeys(part.storey for part in parts_of(details) if part.storey))
    if len(text := ", ".join(storeys)) <= _LONGEST_STOREYS or len(storeys) == 1:
        return text
    return Phrase("{count} storeys: see the table", count=len(storeys))


def where_used(context: Context, header: Sequence[str], rows: Sequence[Sequence[str]], align: str) -> list[View]:
    """A row for each part. Empty columns are left out."""
    title = Phrase("Built {count} times", count=len(rows)) if len(rows) > 1 else ""
    used = [i for i in range(len(header)) if any(row[i] for row in rows)]
    header, *rows = ([row[i] for i in used] for row in (header, *rows))
    return table(context, title, header, rows, "".join(align[i] for i in used), tight=context.gathered)


def type_remarks(context: Context, details: Sequence[Detailed]) -> list[str]:
    if len(details) < 2:
        return []
    remarks: list[str] = [
        Phrase("The views count the bars of one part, the bar list those of all {count}.", count=len(details)),
        Phrase(
            "Drawn for {label}. At the others the adjoining concrete and bars may differ, "
            "and single bars may stand a little aside.",
            label=details[0].task.part.label,
        ),
    ]
    if context.keys and details[0].task.part.kind != "slab":
        remarks.append(Phrase("A letter in brackets stands for the adjoining part that the table names."))
    return remarks


def _at(neighbours: Neighbours, place: Point, rather: str) -> str:
    near = sorted((key != rather, gap, key) for key, at in neighbours if key and (gap := dist(at, place)) < _SAME_PLACE)
    return near[0][2] if near else ""
