"""Bars that clash or lack cover: a numbered ring at each place, and a list."""

from collections.abc import Collection, Iterable, Sequence
from math import dist

import numpy as np

from detailing.phrases import Phrase, joined
from detailing.results.run import Conflict, Detailed
from drawings.kit.alike import top_of
from drawings.kit.concrete import Window
from drawings.kit.context import Context
from drawings.kit.layers import Layer
from drawings.kit.primitives import Point
from drawings.kit.tables import stamps
from drawings.kit.view import View

_RADIUS = 3.0
_RING = (_RADIUS * np.exp(2j * np.pi * np.arange(24) / 24)).view(float).reshape(-1, 2)
"""As straight lines, which can give way to a text that is already there."""
_IN_A_ROW, _MOST_NUMBERED = 4, 60


def conflict_stamps(context: Context) -> list[View]:
    lines = [_text(context, n, conflict) for n, conflict in enumerate(context.conflicts[:_MOST_NUMBERED], 1)]
    if more := len(context.conflicts) - len(lines):
        lines.append(Phrase("{count} more are ringed; results.json lists them all.", count=more))
    return stamps(context, Phrase("Bars to adjust"), lines)


def flag_conflicts(
    view: View, details: Sequence[Detailed], window: Window | None = None, marks: Collection[int] | None = None
) -> None:
    """Those of all these like parts, in a view that is in the first one's axes.

    With `marks`, only where one of these is concerned.
    """
    if not view.context.conflicts:
        return
    parts = {detailed.task.part.id: detailed.task.part for detailed in details}
    rises = {key: top_of(part) - top_of(details[0].task.part) for key, part in parts.items()}
    places = []
    for number, conflict in enumerate(view.context.conflicts, 1):
        key = next((key for key in conflict.parts if key in parts), None)
        if key and (marks is None or any(mark in marks for mark in conflict.marks)):
            x, y = view.plane.project(parts[key].frame.to_local(conflict.at) - (0, 0, rises[key])).tolist()
            if window is None or (window[0] <= x <= window[2] and window[1] <= y <= window[3]):
                places.append((number, (x, y)))
    ring_conflicts(view, places)


def ring_conflicts(view: View, places: Iterable[tuple[int, Point]]) -> None:
    """The first with their numbers in the list. Those that lie within one ring share it."""
    u = view.scale
    rings: dict[Point, list[int]] = {}
    for number, at in places:
        own = rings.setdefault(next((ring for ring in rings if dist(ring, at) < _RADIUS * u), at), [])
        own += [number] * (number <= _MOST_NUMBERED)
    view.lines(np.reshape(list(rings), (-1, 1, 2)) + _RING * u, Layer.WARNINGS, closed=True)
    for (x, y), numbers in rings.items():
        for row in range(0, len(numbers), _IN_A_ROW):
            text = "!" + ", ".join(map(str, numbers[row : row + _IN_A_ROW]))
            view.text(text, (x + 3.4 * u, y + (2 - row) * u), bold=True, layer=Layer.WARNINGS, tied_to=(x, y))


def _text(context: Context, number: int, conflict: Conflict) -> str:
    parts = ", ".join(dict.fromkeys(context.labels.get(part, part) for part in conflict.parts))
    marks = "/".join(map(str, conflict.marks))
    if conflict.kind == "clash":
        what = Phrase("Marks {marks} overlap by {depth:.0f} mm.", marks=marks, depth=conflict.depth)
    else:
        what = Phrase("Mark {marks} lacks {depth:.0f} mm of cover.", marks=marks, depth=conflict.depth)
    x, y, z = (conflict.at + context.origin) / 1000
    return joined([f"!{number}  {parts} ({x:.2f}, {y:.2f}, {z:.2f} m):", what])
