"""The sheet of one type of column stack."""

from collections.abc import Sequence
from math import ceil

from detailing.members.column import OPEN_FOOT, OPEN_HEAD, corbels_of
from detailing.phrases import Phrase, joined
from detailing.results.run import Detailed
from detailing.structure.system import ColumnStack
from drawings.column.elevation import elevation, outer_bars
from drawings.column.lifts import LiftBars, by_lift, stand_level
from drawings.column.section import end_plan, section, section_scale
from drawings.kit import Context, Sheet, View, compose, extracts, letter, level_text
from drawings.kit.alike import labels_of, parts_of, where_used
from drawings.kit.nibs import nib_views

_MOST_NAMED = 6
_TALLEST = 330.0
"""An elevation, on paper."""


def sheets(details: Sequence[Detailed], context: Context) -> list[Sheet]:
    lifts = by_lift(details[0])
    # Lifts with the same concrete and marks share a section.
    keys = [
        (one.shape, *sorted((b.mark, len(dots)) for b, dots in one.cut), *(t.mark for t in one.cut_ties))
        for one in lifts
    ]
    distinct = list(dict.fromkeys(keys))
    names = [letter(distinct.index(key)) for key in keys]

    scale, strips = _strips(lifts)
    views = []
    for strip in strips:
        title = Phrase("Elevation") if strip.start == 0 else Phrase("Elevation, continued")
        views.append(elevation(context, title, details, lifts[strip], names[strip], scale))
    cut_scale = max(section_scale(one, 100 if max(one.shape.width, one.shape.height) <= 2000 else 210) for one in lifts)
    for number, key in enumerate(distinct):
        title = Phrase("Section {name}–{name}", name=letter(number))
        views.append(section(context, title, lifts[keys.index(key)], cut_scale))
    for one in lifts:
        storey = one.name(stand_level(details))
        if one.starters and not context.pour:
            views.append(
                end_plan(context, Phrase("Starters {storey}", storey=storey), one, one.starters, max(cut_scale, 20))
            )
        if one.bent_at_head:
            views.append(end_plan(context, Phrase("Head {storey}", storey=storey), one, one.bent_at_head, cut_scale))
    ties = [bars for one in lifts for bars in one.ties]
    views += extracts(context, ties, max(cut_scale, 20), Phrase("Ties drawn out"), width=150)
    corbels, foot = [nib for _, nib in corbels_of(details[0].task)], lifts[0].lift.z[0]
    heights = (context.length(nib.frame.origin[2] - foot) for nib in corbels)
    titles = [Phrase("Corbel, {height} above the foot", height=height) for height in heights]
    views += nib_views(details[0], corbels, titles, context)

    remarks = _open_ends(details, context)
    if any(outer_bars(bars, scale) for bars in lifts[0].uprights):
        remarks.append(Phrase("The elevation shows only the outer bars of a close row; the sections show all."))
    labels, count = [detailed.task.part.label for detailed in details], len(details)
    title = Phrase("Column {name}", name=labels[0])
    if count > 1:
        title = Phrase("Columns {names}", names=labels_of(details))
    if count > _MOST_NAMED:
        title = Phrase("Column type {label}, {count} columns", label=labels[0], count=count)
    subtitle = _storeys(details[0].task.part) if stand_level(details) else Phrase("see the table")
    return compose(
        context, title, views, details, remarks=remarks, panels=_where_used(details, context), subtitle=subtitle
    )


def _open_ends(details: Sequence[Detailed], context: Context) -> list[str]:
    """Each with the columns that it holds for, unless that is all of them."""
    remarks: list[str] = []
    for note in (OPEN_FOOT, OPEN_HEAD):
        noted = {key for key, member in context.members.items() if note in member.notes}
        if labels := [part.label for part in parts_of(details) if any(m.id in noted for m in part.members)]:
            is_plain = len(labels) == len(details) and not context.gathered
            remarks.append(note if is_plain else joined([", ".join(labels), note], ": "))
    return remarks


def _storeys(stack: ColumnStack) -> str:
    storeys = [lift.storey for lift in stack.lifts if lift.storey]
    return " – ".join(dict.fromkeys(storeys[:1] + storeys[-1:]))


def _where_used(details: Sequence[Detailed], context: Context) -> list[View]:
    """The structural plans have their names in the model."""
    header = [Phrase("Column"), Phrase("Storey"), Phrase("Foot"), Phrase("Top level"), Phrase("Stands on")]
    rows = []
    for stack in parts_of(details):
        levels = (level_text(context.height(z)) for z in (stack.lifts[0].z[0], stack.lifts[-1].z[1]))
        rows.append([stack.label, _storeys(stack), *levels, context.labels.get(stack.seat.part, "")])
    return where_used(context, header, rows, "llrrl")


def _strips(lifts: Sequence[LiftBars]) -> tuple[int, list[slice]]:
    """The scale, and the lifts of each elevation where one would be too tall."""
    heights = [one.lift.z[1] - one.lift.z[0] for one in lifts]
    widest = max(one.shape.width for one in lifts)
    scale = 25 if sum(heights) / 25 <= _TALLEST and widest <= 2000 else 50
    while max(heights) / scale > 1.5 * _TALLEST:
        scale *= 2
    tallest = min(_TALLEST, 1.15 * sum(heights) / scale / ceil(sum(heights) / scale / _TALLEST))
    strips, start = [], 0
    for end in range(1, len(lifts) + 1):
        if end == len(lifts) or sum(heights[start : end + 1]) / scale > tallest:
            strips.append(slice(start, end))
            start = end
    return scale, strips
