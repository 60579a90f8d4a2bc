"""The true plan of one facet of a curved wall."""

import numpy as np
import shapely

from detailing.members.shaping import Curve, shaping_of
from detailing.phrases import Phrase
from detailing.results.run import Detailed
from drawings.kit import XY, Context, Layer, View, dimension, draw_concrete, leader
from drawings.kit.cuts import draw_cut_bars


def true_plan(detailed: Detailed, z: float, context: Context) -> list[View]:
    """Through the level `z`. The other views show it unrolled."""
    if not isinstance(curve := shaping_of(detailed.task), Curve):
        return []
    radius, half, sets = curve.wall.radius, curve.wall.thickness_mm / 2, detailed.cage.bars
    view = View(context, Phrase("True plan, R = {radius} at the middle plane", radius=context.length(radius)), 20, XY)
    (start, end), beyond = detailed.task.part.elevation.bounds[::2], 700

    def band(first: float, last: float) -> shapely.Polygon:
        rim = [(x, side * half, 0) for side in (-1, 1) for x in np.linspace(first, last, 13)[::-side]]
        return shapely.Polygon(curve.bent(np.array(rim))[:, :2])

    for first, last in ((start - beyond, start), (end, end + beyond), (start, end)):
        plan = band(first, last)
        if first == start:
            view.outline(plan, Layer.CONCRETE_BEYOND)
            for pier in shapely.get_parts(detailed.task.part.elevation & shapely.LineString([(start, z), (end, z)])):
                draw_concrete(view, band(*pier.bounds[::2]) if pier.length else plan)
        elif any(bars.bounds()[0, 0] < (first + last) / 2 < bars.bounds()[1, 0] for bars in sets):
            view.outline(plan, Layer.CONCRETE_BEYOND)
    level = [bool(np.ptp(bars.points[:, 2]) < 1) for bars in sets]
    x0, y0, x1, y1 = view.bounds()
    for bars, targets in draw_cut_bars(view, sets, z, level, (x0 - 200, y0 - 200, x1 + 200, y1 + 200)):
        leader(view, bars.mark, f"Ø{bars.diameter:g}", targets)
    at = view.bounds()[1] - 6 * view.scale
    dimension(view, (start, at), (end, at))
    return [view]
