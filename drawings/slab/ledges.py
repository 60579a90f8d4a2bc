"""A section through each ledge of a slab."""

import numpy as np

from detailing.phrases import Phrase
from drawings.kit import XZ, Context, View, bar_text, chain, cut, draw_concrete, leader
from drawings.kit.cuts import draw_cut_bars
from drawings.slab.field import SlabCage

_BEHIND = 700.0


def ledge_details(slab: SlabCage, context: Context) -> list[View]:
    views = []
    for member in {panel.member.id: panel.member for panel in slab.part.panels}.values():
        for shape in member.seats():
            frame, depth = shape.frame.to_frame(slab.part.frame), shape.depths[0]
            view = View(context, Phrase("Ledge, {length} long", length=context.length(shape.width)), 10, XZ)
            top, u = member.thickness_mm - depth, view.scale
            window = (-_BEHIND, -depth - 100, shape.length + 100, top + 100)
            bodies = (body.to_local(shape.frame) for body in (member.body(), shape.body()))
            draw_concrete(view, cut(bodies, XZ, 0), window)
            sets = [bars.to_local(frame) for bars in slab.detailed.cage.bars]
            flat = [bool(np.ptp(bars.points[:, 1]) < np.ptp(bars.points[:, 0])) for bars in sets]
            with view.lines_first():
                shown = draw_cut_bars(view, sets, 0, flat, window)
                chain(view, (-depth, 0, top), shape.length + 8 * u, upright=True)
                chain(view, (0, shape.length), -depth - 8 * u)
            for bars, targets in shown:
                leader(view, bars.mark, bar_text(context, bars), targets)
            views.append(view)
    return views
