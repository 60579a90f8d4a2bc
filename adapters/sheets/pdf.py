"""Sheets as one PDF at true scale, with searchable text and a bookmark each.

It is written directly: a page is a few drawing operators, and so it can be made where the sheet is drawn.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np

from adapters.sheets.pdf_file import PdfFile, embed_font, main_font, text_string, wide_font
from detailing.units import Floats
from drawings.kit.fonts import CAP_HEIGHT, is_wide, text_width
from drawings.kit.layers import DASHES, Layer
from drawings.kit.patches import direction
from drawings.kit.primitives import Area, Circles, Lines, Primitive, Text, strokes, texts_among
from drawings.kit.sheet import Sheet
from drawings.kit.view import SHARE_LEFT

_POINTS_PER_MM = 72 / 25.4
_K = 0.5523  # four cubic curves with handles this long are a circle
_QUARTERS = np.outer([1, 1j, -1, -1j], [1 + _K * 1j, _K + 1j, 1j])
_CIRCLE = np.append(1, _QUARTERS).view(float).reshape(-1, 2)
_CURVE = "%d %d %d %d %d %d c "
_WIDE = 2
_STEPS = 100
"""In a mm. Whole numbers are written three times as fast as decimals."""


@dataclass(frozen=True)
class PdfPage:
    bookmark: str
    width: float
    height: float
    content: bytes
    """Deflated."""
    characters: frozenset[str]


def to_page(sheet: Sheet) -> PdfPage:
    unit = _POINTS_PER_MM / _STEPS
    content = f"{unit:.8f} 0 0 {unit:.8f} 0 0 cm 1 J 1 j\n"
    content += "".join(_pen(layer) + "".join(map(_operators, items)) for layer, items in sheet.by_layer())
    characters = frozenset(_in_one_plane("".join(item.text for item in texts_among(sheet.items))))
    _, width, height = sheet.paper
    return PdfPage(f"{sheet.number}  {sheet.title}", width, height, zlib.compress(content.encode(), 1), characters)


def to_pdf(pages: Sequence[PdfPage], title: str) -> bytes:
    file = PdfFile()
    tree, outline = file.reserve(), file.reserve()
    characters = sorted({character for page in pages for character in page.characters})
    narrow, wide = [c for c in characters if not is_wide(c)], list(filter(is_wide, characters))
    fonts = " ".join(f"/F{int(bold)} {embed_font(file, main_font(bold, narrow), narrow)}" for bold in (False, True))
    if wide:
        fonts += f" /F{_WIDE} {embed_font(file, wide_font(wide), wide)}"
    kids = [
        file.add(
            f"<</Type/Page/Parent {tree}/MediaBox[0 0 {page.width * _POINTS_PER_MM:.3f} "
            f"{page.height * _POINTS_PER_MM:.3f}]/Resources<</Font<<{fonts}>>>>/Contents {file.stream(page.content)}>>"
        )
        for page in pages
    ]
    file.put(tree, f"<</Type/Pages/Count {len(kids)}/Kids[{' '.join(kids)}]>>")
    marks = [file.reserve() for _ in pages]
    for i, page in enumerate(pages):
        links = (f"/Prev {marks[i - 1]}" if i else "") + (f"/Next {marks[i + 1]}" if i + 1 < len(marks) else "")
        file.put(marks[i], f"<</Title{text_string(page.bookmark)}/Parent {outline}/Dest[{kids[i]}/Fit]{links}>>")
    file.put(outline, f"<</Type/Outlines/Count {len(marks)}/First {marks[0]}/Last {marks[-1]}>>")
    root = file.add(f"<</Type/Catalog/Pages {tree}/Outlines {outline}/ViewerPreferences<</PrintScaling/None>>>>")
    return file.finished(root, file.add(f"<</Title{text_string(title)}/Producer(rc-detailing)>>"))


def _pen(layer: Layer) -> str:
    pen = layer.pen
    colour = " ".join(f"{part / 255:.3f}" for part in bytes.fromhex(pen.colour[1:]))
    dashes = " ".join(f"{dash * _STEPS:.0f}" for dash in DASHES.get(pen.dashes, ()))
    return f"{colour} RG {colour} rg {pen.weight * _STEPS:.0f} w [{dashes}] 0 d\n"


def _operators(item: Primitive) -> str:
    if isinstance(item, Text):
        return _text(item)
    if isinstance(item, Lines):
        return (_path(item.points, item.closed) if item.bulges is None else _bent(item.points, item.bulges)) + "S\n"
    if isinstance(item, Circles):
        points = item.centres[:, None] + _CIRCLE * item.radius
        return _filled_in("%d %d m " + _CURVE * 4, points) + ("f\n" if item.filled else "S\n")
    if isinstance(item, Area):
        return "".join(_path(ring[None], True) for ring in item.rings) + "f*\n"
    ends = tuple(value * _STEPS + 0.5 for line in strokes(item) for value in line)
    return "%d %d m %d %d l " * (len(ends) // 4) % ends + "S\n" + _text(item.label)


def _filled_in(template: str, points: Floats) -> str:
    return (template * len(points)) % tuple((points * _STEPS + 0.5).astype(int).ravel().tolist())


def _path(points: Floats, closed: bool) -> str:
    return _filled_in("%d %d m " + "%d %d l " * (points.shape[1] - 1) + "h " * closed, points)


def _bent(points: Floats, bulges: Floats) -> str:
    """One cubic curve for each bend, which is true to 0.4 % of its radius up to 135°."""
    line = points[0, :, 0] + 1j * points[0, :, 1]
    template, corners = "%d %d m ", [line[0]]
    for start, end, bulge in zip(line[:-1].tolist(), line[1:].tolist(), bulges.tolist(), strict=False):
        if bulge:
            handle, turn = (end - start) / 3, complex(1 - bulge**2, 2 * bulge)
            corners += [start + handle * turn.conjugate(), end - handle * turn]
        template += _CURVE if bulge else "%d %d l "
        corners.append(end)
    first = np.array(corners).view(float).reshape(-1, 2)
    return _filled_in(template, first + (points[:, :1] - points[0, 0]))


def _text(item: Text) -> str:
    _, text, (x, y), *style = item
    template, dx, dy = _set(text, *style)
    return template % (x * _STEPS + dx, y * _STEPS + dy)


@lru_cache(4096)
def _set(text: str, height: float, align: str, angle: float, bold: bool) -> tuple[str, float, float]:
    """The operators with room for the place, and from the text's anchor to its start."""
    (c, s), back = direction(angle), text_width(text, height, bold) * SHARE_LEFT[align] * _STEPS
    size = height / CAP_HEIGHT * _STEPS
    runs = "".join(
        f"/F{_WIDE if wide else int(bold)} {size:.1f} Tf<{''.join(run).encode('utf-16-be').hex()}>Tj"
        for wide, run in groupby(_in_one_plane(text), is_wide)
    )
    return f"BT {c:.4f} {s:.4f} {-s:.4f} {c:.4f} %d %d Tm{runs} ET\n", 0.5 - back * c, 0.5 - back * s


def _in_one_plane(text: str) -> str:
    """Characters are their own two-byte codes."""
    return text if max(text, default="") <= "\uffff" else "".join(c if c <= "\uffff" else "\ufffd" for c in text)
