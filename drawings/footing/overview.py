"""The plan of all footings, with a table of their types."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailing.phrases import Phrase
from detailing.results.run import Detailed
from detailing.structure.grid import north_up
from drawings.kit import (
    ROOM,
    XY,
    Context,
    Layer,
    Sheet,
    View,
    compose,
    draw_concrete,
    fitting_scale,
    leader,
    level_text,
    merged,
    table,
)
from drawings.kit.alike import by_type
from drawings.kit.concrete import clear_point
from drawings.kit.grid import AxisGrid


def overview(details: Sequence[Detailed], context: Context) -> list[Sheet]:
    axes = north_up(details[0].task.part.frame)
    parts = [detailed.task.part for detailed in details]
    plans = [axes.plan_to_local(part.frame.plan_to_model(part.plan)) for part in parts]
    x0, y0, x1, y1 = shapely.total_bounds(plans).tolist()
    room = (400, 400) if context.gathered else ROOM
    view = View(context, Phrase("Plan"), fitting_scale(x1 - x0, y1 - y0, (50, 100, 200, 500), room), XY)
    pieces: dict[str, list[shapely.Geometry]] = {}
    for part in parts:
        for contact in (contact for contact in part.standing if contact.kind != "slab"):
            pieces.setdefault(contact.part, []).append(axes.plan_to_local(part.frame.plan_to_model(contact.plan)))
    carried = [merged(each) for each in pieces.values()]
    grid = AxisGrid.of(context.grid, axes, (x0, y0, x1, y1), carried or plans, 8 * view.scale)
    grid.draw(view, (x0, y0, x1, y1))
    for plan in plans:
        view.outline(plan, Layer.CONCRETE)
    for part in (part for part in parts if not part.is_bare_pile):
        for pile in part.piles:
            view.outline(axes.plan_to_local(part.frame.plan_to_model(pile.plan)), Layer.HIDDEN)
    for plan in carried:
        draw_concrete(view, plan)
    types = by_type(details, by_pour=False)
    first_of = {detailed: alike[0].task.part.label for alike in types for detailed in alike}
    taken = shapely.union_all(carried)
    for detailed, plan in zip(details, plans, strict=True):
        label, kind = detailed.task.part.label, first_of[detailed]
        text = label if kind == label else Phrase("{label} as {type}", label=label, type=kind)
        leader(view, 0, text, clear_point(plan, taken))
    grid.measure(view, (x0, y0, x1, y1))
    remarks = [Phrase("Each type is drawn once. Set the footings out from the architect's plans.")]
    return compose(context, Phrase("Footing plan"), [view], remarks=remarks, panels=_types(types, context))


def _types(types: Sequence[Sequence[Detailed]], context: Context) -> list[View]:
    rows = []
    for alike in types:
        part, sets = alike[0].task.part, alike[0].cage.bars
        sides = [*np.diff(np.reshape(part.plan.bounds, (2, 2)), axis=0)[0], np.ptp(part.member.body().bounds()[:, 2])]
        meshes = [
            " + ".join(
                dict.fromkeys(
                    f"Ø{b.diameter:g}" + (f"/{context.length(b.spacing)}" if b.spacing else "")
                    for b in sets
                    if b.role == role
                )
            )
            for role in ("bottom", "top")
        ]
        levels = [d.task.part.member.body().bounds()[0, 2] for d in alike]
        undersides = ", ".join(dict.fromkeys(level_text(context.height(z)) for z in levels))
        rows.append([part.label, str(len(alike)), " × ".join(map(context.length, sides)), undersides, *meshes])
    header = [
        Phrase("Type"),
        Phrase("Count"),
        Phrase("Size"),
        Phrase("Underside"),
        Phrase("Bottom bars"),
        Phrase("Top bars"),
    ]
    return table(context, Phrase("Footings"), header, rows, "lrlrll")
