"""Where the parts of a pour lie on the grid."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from detailing.geometry import Frame
from detailing.phrases import Phrase
from detailing.pours.casts import Cast
from detailing.pours.order import Pour
from detailing.results.run import Result
from detailing.structure.grid import north_up
from detailing.units import Floats
from drawings.kit import Context, Layer, View, Window, fitting_scale, label_along, leader, merged
from drawings.kit.gaps import break_lines_at_texts
from drawings.kit.gathering import Key
from drawings.kit.grid import AxisGrid
from drawings.kit.sheet import write_title

_ROOM_FOR_A_LABEL = 400.0
"""In mm² on paper."""
_LONG = 4.0
_BORDER = 52.0
"""For the chains and the axes' names, on paper."""


class Outline(NamedTuple):
    id: str
    label: str
    kind: str
    plan: Geometry
    side: Floats
    """(2,): from the part to whoever looks at its elevation."""


@dataclass(frozen=True, eq=False)
class KeyPlan:
    frame: Frame
    own: tuple[Outline, ...]
    guests: tuple[Outline, ...]
    """Those of other pours whose bars it takes in."""

    def key(self, context: Context) -> Key:
        x0, y0, x1, y1 = window = window_of((*self.own, *self.guests))
        scale = _scale(window, len(self.own))
        return Key(partial(_key_plan, self, context), ((x1 - x0) / scale + _BORDER, (y1 - y0) / scale + _BORDER + 8))


def key_plan_of(result: Result, pour: Pour, guests: Collection[Cast]) -> KeyPlan:
    frame = north_up(result.structure.frame)

    def seen(cast: Cast) -> Outline:
        part, plans = cast.part, [solid.footprint() for solid in cast.solids]
        plan = frame.plan_to_local(plans[0] if len(plans) == 1 else merged(plans))
        return Outline(part.id, part.label, part.kind, plan, -(frame.axes @ part.frame.axes[1])[:2])

    return KeyPlan(frame, tuple(map(seen, (*pour.casts, *pour.stubs))), tuple(map(seen, guests)))


def window_of(parts: Sequence[Outline]) -> Window:
    x0, y0, x1, y1 = shapely.total_bounds([part.plan for part in parts]).tolist()
    return x0, y0, x1, y1


def measure(view: View, grid: AxisGrid, window: Window, parts: Sequence[Outline]) -> None:
    """The grid, and from it the axes of those parts that stand beside it."""
    middles: tuple[list[float], list[float]] = ([], [])
    for part in (part for part in parts if part.kind in ("column", "wall", "beam", "footing")):
        box, width = np.reshape(part.plan.bounds, (2, 2)), axis_of(part.plan)[1]
        for i in (0, 1):
            middles[i].extend([float(box[:, i].mean().round())] * bool(np.ptp(box[:, i]) < 1.1 * width))
    most = (window[2] - window[0]) / view.scale / 8
    grid.measure(view, window, [at if len(set(at)) < most else () for at in middles])


def _scale(window: Window, labels: int) -> int:
    width, height = window[2] - window[0], window[3] - window[1]
    roomy = [scale for scale in (200, 100) if width * height / scale**2 > _ROOM_FOR_A_LABEL * labels]
    least = roomy[0] if roomy else 100 if max(width, height) > 8000 else 50
    return fitting_scale(width, height, [s for s in (50, 100, 200, 500, 1000) if s >= least], (340, 240))


def _key_plan(key: KeyPlan, context: Context, ids: Collection[str]) -> View:
    """The parts with these `ids` are shaded dark and named."""
    named = list({part.id: part for part in (*key.guests, *key.own) if part.id in ids}.values())
    window = window_of((*key.own, *key.guests))
    view = View(context, Phrase("Key plan"), u := _scale(window, len(named)))
    grid = AxisGrid.of(context.grid, key.frame, window, [part.plan for part in (*key.own, *key.guests)], 8 * u)
    grid.draw(view, window)
    for part in key.own:
        view.fill(part.plan, Layer.SUPPORT_FILL if part.id in ids and part.kind != "slab" else Layer.FILL)
        view.outline(part.plan, Layer.CONCRETE if part.id in ids else Layer.CONCRETE_BEYOND)
    for part in (part for part in key.guests if part.id in ids):
        view.outline(part.plan, Layer.HIDDEN)
    elevations = [p for p in named if p.kind == "wall" or (p.kind == "beam" and any(p is own for own in key.own))]
    with view.lines_first():
        for part in sorted(named, key=lambda part: round(part.plan.area)):
            (start, end), width = axis_of(part.plan)
            if np.hypot(*(end - start)) > max(_LONG * width, 12 * u):
                label_along(view, 0, part.label, start, end, clear=width / 2)
            else:
                leader(view, 0, part.label, part.plan.representative_point().coords[0])
            if any(part is each for each in elevations):
                tip, (x, y) = 0.8 * start + 0.2 * end + part.side * (width / 2 + 0.4 * u), part.side * u
                view.lines(tip + np.array([(0, 0), (2 * x - y, 2 * y + x), (2 * x + y, 2 * y - x)]), Layer.FRAME, True)
    measure(view, grid, window, named)
    if elevations:
        left, low, _, _ = view.bounds()
        view.text(Phrase("Each elevation is seen from its triangle."), (left, low - 5 * u))
    view.include(np.add(view.bounds()[2:], (3 * u, 0)))
    break_lines_at_texts(view)
    write_title(view)
    return view


def axis_of(plan: Geometry) -> tuple[Floats, float]:
    """The ends of its long axis, and its width."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(plan if plan.area else plan.buffer(1, quad_segs=1)))
    a, b, c = corners[:3]
    a, c = (a, c) if np.hypot(*(b - a)) > np.hypot(*(c - b)) else (c, a)
    return np.array([a, b]) + (c - b) / 2, float(np.hypot(*(c - b)))
