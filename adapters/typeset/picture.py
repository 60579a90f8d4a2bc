"""Small drawings for documents, as SVG in mm on paper with y down."""

import re
from base64 import b64encode
from html import escape
from math import isfinite
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike

from detailing.units import Floats
from drawings.kit.fonts import CAP_HEIGHT, FAMILY, plain, text_width

INK, GREY, RED, BLUE = "#111", "#667", "#b3261e", "#1f5fa8"
TEXT = 1.9
"""The height of capitals."""
_INDEX = re.compile(r"_([\w,]+)")
_FIGURE = re.compile(r"[\d.−\xa0]+")
_SHARE_BEFORE = {"start": 0, "middle": 0.5, "end": 1}
Anchor = Literal["start", "middle", "end"]


class Picture:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self._items: list[str] = []
        self._figures: dict[tuple[float, str], list[tuple[str, float, float]]] = {}

    def line(
        self, points: ArrayLike, colour: str = INK, width: float = 0.2, dashes: str = "", fill: str = "none"
    ) -> None:
        """(n, 2); a row that is not finite lifts the pen."""
        self.path(path_data(np.asarray(points, float)), colour, width, dashes, fill)

    def area(self, shape: shapely.Geometry, fill: str, colour: str = INK, width: float = 0.2) -> None:
        self.path(outline_data(shape), colour, width, "", fill)

    def box(self, x: float, y: float, width: float, height: float, fill: str) -> None:
        self.path(f"M{x:.2f} {y:.2f}h{width:.2f}v{height:.2f}h{-width:.2f}Z", GREY, 0.1, "", fill)

    def dots(self, centres: Floats, radii: ArrayLike, colour: str = INK) -> None:
        rows = np.column_stack([centres, np.broadcast_to(radii, len(centres))])
        circles = (
            f"M{x - r:.2f} {y:.2f}a{r} {r} 0 0 0 {2 * r} 0a{r} {r} 0 0 0 {-2 * r} 0"
            for x, y, r in np.unique(rows[np.isfinite(rows).all(axis=1)].round(2), axis=0).tolist()
        )
        self.path("".join(circles), "none", 0, "", colour, "nonzero")

    def text(
        self,
        text: str,
        x: float,
        y: float,
        height: float = TEXT,
        anchor: Anchor = "middle",
        colour: str = INK,
        angle: float = 0,
    ) -> None:
        """`y` is the middle of its capitals. The `Ed` of `M_Ed` is set lower, so this is not for the user's names."""
        if not angle and _FIGURE.fullmatch(text):
            left = x - _SHARE_BEFORE[anchor] * text_width(text, height)
            self._figures.setdefault((height, colour), []).append((f"{text} ", left, y + height / 2))
            return
        index = rf'<tspan font-size="{height * 1.15:.2f}" baseline-shift="-0.5">\1</tspan>'
        lowered = _INDEX.sub(index, escape(plain(text)))
        turn = f' transform="rotate({angle:.1f} {x:.2f} {y:.2f})"' if angle else ""
        self._items.append(
            f'<text x="{x:.2f}" y="{y + height / 2:.2f}" font-size="{height / CAP_HEIGHT:.2f}" '
            f'text-anchor="{anchor}" fill="{colour}"{turn}>{lowered}</text>'
        )

    def raster(self, png: bytes, x: float, y: float, width: float, height: float) -> None:
        self._items.append(
            f'<image x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}" preserveAspectRatio="none" '
            f'href="data:image/png;base64,{b64encode(png).decode()}"/>'
        )

    def svg(self) -> str:
        figures = "".join(_in_one_text(entries, *style) for style, entries in self._figures.items())
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width:.2f} {self.height:.2f}" '
            f'font-family="{FAMILY}" stroke-linejoin="round" style="font-kerning:none">'
            f"{''.join(self._items)}{figures}</svg>"
        )

    def path(
        self, data: str, colour: str, width: float, dashes: str = "", fill: str = "none", rule: str = "evenodd"
    ) -> None:
        if data:
            dashed = f' stroke-dasharray="{dashes}"' if dashes else ""
            self._items.append(
                f'<path d="{data}" fill="{fill}" fill-rule="{rule}" stroke="{colour}" stroke-width="{width}"{dashed}/>'
            )


def _in_one_text(entries: list[tuple[str, float, float]], height: float, colour: str) -> str:
    """Typst pays for each text, and a chart has many figures. So they are one text, whose pen jumps between them."""
    dx, dy, pen = [], [], (0.0, 0.0)
    for text, x, y in entries:
        rest = " 0" * (len(text) - 1)
        dx.append(f"{x - pen[0]:.3f}{rest}")
        dy.append(f"{y - pen[1]:.3f}{rest}")
        pen = x + text_width(text, height), y
    return (
        f'<text dx="{" ".join(dx)}" dy="{" ".join(dy)}" font-size="{height / CAP_HEIGHT:.4f}" fill="{colour}">'
        f"{''.join(text for text, _, _ in entries)}</text>"
    )


def path_data(points: Floats) -> str:
    pieces, command = [], "M%.2f %.2f"
    for x, y in points.tolist():
        if isfinite(x + y):
            pieces.append(command % (x, y))
            command = " %.2f %.2f"
        else:
            command = "M%.2f %.2f"
    return "".join(pieces)


def outline_data(shape: shapely.Geometry) -> str:
    is_simple = shape.geom_type == "Polygon" and not shapely.get_num_interior_rings(shape)
    rings = [shape] if is_simple else shapely.get_rings(shapely.get_parts(shape))
    return "".join(path_data(shapely.get_coordinates(ring)[:-1]) + "Z" for ring in rings if not ring.is_empty)
