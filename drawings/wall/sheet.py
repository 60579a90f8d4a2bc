"""What goes on a wall's sheet."""

from collections.abc import Sequence

import numpy as np

from detailing.bars.sets import BarSet
from detailing.phrases import Phrase
from detailing.results.run import Detailed
from drawings.kit import (
    XZ,
    Context,
    Layer,
    Sheet,
    View,
    align,
    chain,
    compose,
    cross_openings,
    extracts,
    level_text,
    model_names,
)
from drawings.kit.alike import labels_of, names_in_table, parts_of, where_used
from drawings.kit.bars import spread
from drawings.kit.mats import draw_mats
from drawings.kit.shaped import as_designed
from drawings.wall.curve import true_plan
from drawings.wall.elevation import elevation
from drawings.wall.panel import WallCage
from drawings.wall.sections import Cuts, choose_cuts, level_sections, upright_section


def sheets(details: Sequence[Detailed], context: Context) -> list[Sheet]:
    first, count = details[0], len(details)
    wall = WallCage(as_designed(first), context.gathered)
    label, cuts = wall.part.label, choose_cuts(wall)
    main, second = (elevation(wall, details, cuts, context, upright, upright) for upright in (True, False))
    second.include([(main.bounds()[0], second.bounds()[1])])  # so that one stands under the other
    uprights = [upright_section(wall, x, name, context) for x, name in cuts.upright]
    align(uprights)
    bent = extracts(context, [bars for bars in first.cage.bars if len(bars.points) > 2], 25, width=175)
    views = [main, second, *_laying_plan(wall, context), *uprights, *level_sections(wall, *cuts.level, context)]
    views += [*true_plan(first, cuts.level[0], context), *bent]
    remarks = [Phrase("Lay a row at its spacing from the middle, and share what is left between its two outer gaps.")]
    if any(bars.name.startswith("near") for bars in first.cage.bars):
        remarks.append(Phrase("2 × means on each face. The horizontal bars lie outside the vertical ones."))
    if not context.pour and any(bars.role == "starter" for bars in first.cage.bars):
        remarks.append(Phrase("Fix the starters before the member below is cast."))
    if any(bars.mat for bars in first.cage.bars):
        remarks.append(Phrase("Within the mats, a row of starters or U-bars has one beside each wire."))
    title = Phrase("Wall {label}", label=label)
    if count > 1:
        title = Phrase("Wall type {label}, {count} walls", label=label, count=count)
    return compose(context, title, views, details, remarks=remarks, panels=_where_used(details, context))


def cast_in(details: Sequence[Detailed], context: Context) -> list[Sheet]:
    """An elevation for each way that such bars run, and a section in the plane that the heaviest are bent in."""
    wall = WallCage(as_designed(details[0]), context.gathered)
    bars = max(wall.sets, key=lambda bars: round(bars.mass, 3))
    x, _, z = (bars.points + bars.offsets[bars.count // 2]).mean(axis=0).tolist()
    is_flat = bars.role != "trimming" and spread(bars.points[:, 0]) > 1 > spread(bars.points[:, 2])
    cuts = Cuts([], (z, "A")) if is_flat else Cuts([(x, "A")], (z, ""))
    ways = [way for way, rows in wall.rows.items() if rows] or [True]
    views = [elevation(wall, details, cuts, context, way, way == ways[0]) for way in ways]
    if levels := {end for row in wall.rows[False] for end in _lowest_and_highest(row.bars)}:
        stations = [wall.part.elevation.bounds[1], *levels]
        chain(views[-1], stations, views[-1].bounds()[2] + 6 * wall.scale, upright=True)
    views += _laying_plan(wall, context)
    views += level_sections(wall, z, "A", context) if is_flat else [upright_section(wall, x, "A", context)]
    views += true_plan(details[0], z, context)
    views += extracts(context, [bars for bars in details[0].cage.bars if len(bars.points) > 2], 25, width=175)
    title = Phrase("Cast in for {parts}", parts=labels_of(details))
    return compose(context, title, views, details, is_member=False)


def _lowest_and_highest(bars: BarSet) -> tuple[float, float]:
    """The levels of their main legs, to 10 mm."""
    levels = (bars.points[bars.shape.straights.argmax(), 2] + bars.offsets[:, 2]).round(-1).tolist()
    return min(levels), max(levels)


def _laying_plan(wall: WallCage, context: Context) -> list[View]:
    """Both faces have the same mats."""
    if not (near := [bars for bars in wall.sets if bars.mat and bars.points[0, 1] < 0]):
        return []
    view = View(context, Phrase("Mats, on each face"), wall.scale, XZ)
    view.outline(wall.part.elevation, Layer.CONCRETE)
    cross_openings(view, wall.part.elevation)
    draw_mats(view, near, np.reshape(wall.part.elevation.bounds, (2, 2)))
    return [view]


def _where_used(details: Sequence[Detailed], context: Context) -> list[View]:
    header = [
        Phrase("Wall"), Phrase("Storey"), Phrase("Foot"), Phrase("Top level"), Phrase("Stands on"), Phrase("Meets"),
        Phrase("Name in the model"),
    ]  # fmt: skip
    rows = []
    for part in parts_of(details):
        levels = (level_text(context.height(z)) for z in part.elevation.bounds[1::2])
        seats, others = (
            names_in_table(context, part, (one.part for one in each)) for each in (part.seats, part.junctions)
        )
        rows.append([part.label, part.storey, *levels, seats, others, model_names(part.members)])
    return where_used(context, header, rows, "llrrlll")
