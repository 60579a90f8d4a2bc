"""What lies under the bars of a plan: edges, openings, supports and thicknesses."""

import numpy as np
import shapely

from detailing.phrases import Phrase
from detailing.structure.system import Contact
from drawings.kit import LARGE, SMALL, Layer, View, Window, cross_openings, hatch, leader, level_text, merged
from drawings.kit.primitives import Text
from drawings.kit.view import ring
from drawings.slab.field import SlabCage


def draw_formwork(view: View, field: SlabCage, window: Window) -> None:
    x0, y0, x1, y1 = window
    frame, part = shapely.box(x0 - 1, y0 - 1, x1 + 1, y1 + 1), field.part
    edges = field.plan.boundary
    view.outline(edges & frame, Layer.CONCRETE)
    view.outline(frame.boundary & field.plan, Layer.AXES)
    if len(field.levels) > 1:
        steps = shapely.union_all([plan.boundary for plan in field.levels.values()])
        view.outline((steps - edges.buffer(5)) & frame, Layer.CONCRETE_BEYOND)
    for strip in (panel.insulation & frame for panel in part.panels if frame.intersects(panel.insulation)):
        view.outline(strip, Layer.CONCRETE)
        hatch(view, strip, 0.7)
    for ledge in (body.to_local(part.frame) for member in part.members for body in member.attached()):
        if ledge.footprint().intersects(frame):
            view.outline(ledge.footprint(), Layer.CONCRETE)
    cross_openings(view, field.plan, window)
    _draw_supports(view, part.supports, frame)
    view.outline(shapely.union_all([contact.plan for contact in part.standing]) & frame, Layer.NEIGHBOURS)
    field.grid.draw(view, window)


def _draw_supports(view: View, supports: tuple[Contact, ...], frame: shapely.Geometry) -> None:
    beams = merged([contact.plan for contact in supports if contact.kind == "beam"]) & frame
    cast = merged([contact.plan for contact in supports if contact.kind != "beam" and contact.monolithic]) & frame
    others = [
        contact.plan.buffer(20 * (contact.plan.area < 1))
        for contact in supports
        if contact.kind != "beam" and not contact.monolithic
    ]
    loose = merged(others) & frame
    view.fill(beams)
    view.fill(cast, Layer.SUPPORT_FILL)
    hatch(view, loose, 1.5)
    view.outline(merged([beams, cast, loose]), Layer.HIDDEN)


def label_formwork(view: View, field: SlabCage, window: Window, with_level: bool) -> None:
    """After the bars, whose labels matter more."""
    frame, u = shapely.box(*window), view.scale
    highest = max(top for _, top in field.levels)
    for (bottom, top), plan in field.levels.items():
        text = f"h = {view.context.length(top - bottom)}"
        if with_level:
            text += f"  {level_text(view.context.height(top + field.part.frame.origin[2]))}"
        elif drop := highest - top:
            text = view.say(Phrase("{size}, {drop} below the top level", size=text, drop=view.context.length(drop)))
        for seen in shapely.get_parts(plan & frame):
            if seen.area > (20 * u) ** 2:
                clear = seen - shapely.union_all([c.plan for c in (*field.part.supports, *field.part.standing)])
                _write_within(view, text, clear if clear.area > seen.area / 2 else seen)
    for strip in (panel.insulation & frame for panel in field.part.panels if frame.intersects(panel.insulation)):
        leader(view, 0, Phrase("Thermal break"), shapely.get_coordinates(strip))
    for contact in field.part.supports:
        is_shared = (field.part.id, contact.part) not in view.context.keys
        if contact.kind == "column" and is_shared and frame.intersects(contact.plan):
            _, _, x, y = contact.plan.bounds
            view.text(view.context.labels.get(contact.part, ""), (x + u, y + u), SMALL, tied_to=(x, y))


def _write_within(view: View, text: str, area: shapely.Geometry) -> None:
    """Near its middle; where it has no room, beside it with a line that leads in."""
    middle = shapely.maximum_inscribed_circle(area, 200).coords[0]
    shifts = np.array([place for radius in (0, 5, 10, 16, 22, 30, 40) for place in ring(radius, view.scale, 0.2)])
    shifts = shifts[shapely.intersects_xy(area, *(middle + shifts[:, 1:]).T)]
    view.write(item := view.settled(Text(Layer.TEXT, text, middle, LARGE, "centre", bold=True), shifts.tolist()))
    if not shapely.intersects_xy(area, *item.at):
        view.lines([middle, item.at], Layer.LABELS)
