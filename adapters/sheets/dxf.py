"""A sheet as DXF: the main view at 1:1 in model space, with the paper enlarged round it.

ezdxf makes the document. The entities are set into it as text, which is many times faster than an object for each.
"""

import re
from functools import cache, lru_cache
from itertools import count, pairwise
from math import dist

import numpy as np

from adapters.sheets.dxf_document import DIMENSION_STYLE, TEXT_STYLES, blank
from detailing.units import Floats
from drawings.kit.layers import Layer
from drawings.kit.patches import direction
from drawings.kit.primitives import EXTENSION, Area, Circles, Dimension, Lines, Point, Primitive, Text, strokes
from drawings.kit.sheet import Sheet

_ALIGNS = {"left": 0, "centre": 1, "right": 2}
_VERTEX = "10\n%.2f\n20\n%.2f\n"
_LINE = "100\nAcDbLine\n" + _VERTEX + "11\n%.2f\n21\n%.2f\n"
_OUTER, _INNER = 1 + 2, 16 + 2  # a hatch's boundaries, both as polylines
_ROTATED_WITH_OWN_BLOCK_AND_TEXT_PLACE = 0 + 32 + 128
_IN_CAD_FONTS = str.maketrans({"–": "-", "−": "-", "…": "...", "’": "'"})
_CONTROLS = re.compile(r"%(?=[%<])|\\(?=\S)|\^")


def to_dxf(sheet: Sheet) -> bytes:
    scale = sheet.scales[0] if sheet.scales else 1
    text, space, table, first_handle = blank(sheet.paper, scale, sheet.unit_mm)
    body = _Body(scale, sheet.unit_mm, space, table, first_handle)
    entities = "".join(body.entities(item) for _, items in sheet.by_layer() for item in items)
    text = re.sub(r"(?<=\$HANDSEED\n  5\n)\w+", body.handle(), text, count=1)
    cuts = [
        _end(text, "ENDTAB", "BLOCK_RECORD"), _end(text, "ENDSEC", "BLOCKS"), _end(text, "ENDSEC", "ENTITIES")
    ]  # fmt: skip
    head, blocks, start, tail = (text[a:b] for a, b in pairwise([0, *cuts, len(text)]))
    return "".join([head, *body.records, blocks, *body.blocks, start, entities, tail]).encode()


def _end(text: str, end: str, name: str) -> int:
    """Where a table or section ends."""
    return text.index(f"  0\n{end}\n", text.index(f"  2\n{name}\n"))


class _Body:
    def __init__(self, scale: int, unit_mm: int, space: str, table: str, first_handle: int) -> None:
        self._unit_mm = unit_mm
        self._scale, self._space, self._table, self._handles = scale, space, table, count(first_handle)
        self.records: list[str] = []
        self.blocks: list[str] = []

    def handle(self) -> str:
        return f"{next(self._handles):X}"

    def entities(self, item: Primitive) -> str:
        if isinstance(item, Text):
            return self._text(item, self._space)
        if isinstance(item, Lines):
            return self._lines(item)
        if isinstance(item, Circles):
            return self._circles(item)
        if isinstance(item, Area):
            paths = [self._boundary(ring, _INNER if i else _OUTER) for i, ring in enumerate(item.rings)]
            return self._hatch(item.layer, paths)
        return self._dimension(item)

    def _head(self, kind: str, layer: Layer, owner: str) -> str:
        return _head(kind, layer) % (next(self._handles), owner)

    def _point(self, code: int, point: Point) -> str:
        return f"{code}\n{point[0] * self._scale:.2f}\n{code + 10}\n{point[1] * self._scale:.2f}\n"

    def _text(self, item: Text, owner: str) -> str:
        layer, text, (x, y), height, align, angle, bold = item
        u = self._scale
        at = f"{x * u:.2f}\n2%d\n{y * u:.2f}\n"
        return (
            f"{self._head('TEXT', layer, owner)}100\nAcDbText\n10\n{at % 0}40\n{height * u:g}\n1\n{_literal(text)}\n"
            f"50\n{angle:g}\n7\n{TEXT_STYLES[bold]}\n72\n{_ALIGNS[align]}\n11\n{at % 1}100\nAcDbText\n"
        )

    def _lines(self, item: Lines) -> str:
        corners = item.points.shape[1]
        kind, template = "LINE", _LINE
        if corners > 2:
            bulges = [0] * corners if item.bulges is None else item.bulges.tolist()
            kind, template = "LWPOLYLINE", f"100\nAcDbPolyline\n90\n{corners}\n70\n{int(item.closed)}\n"
            template += "".join(f"{_VERTEX}42\n{bulge:.6f}\n" if bulge else _VERTEX for bulge in bulges)
        rows = (item.points * self._scale).reshape(len(item.points), -1).tolist()
        template = _head(kind, item.layer) + template
        return "".join(
            [template % (handle, self._space, *row) for row, handle in zip(rows, self._handles, strict=False)]
        )

    def _circles(self, item: Circles) -> str:
        radius = item.radius * self._scale
        if item.filled:  # a wide polyline would show hollow in LibreCAD
            ends = item.centres[:, None] + np.array([(-item.radius, 0), (item.radius, 0)])
            return self._hatch(item.layer, [self._boundary(pair, _OUTER, is_round=True) for pair in ends])
        return "".join(
            self._head("CIRCLE", item.layer, self._space)
            + f"100\nAcDbCircle\n{self._point(10, centre)}40\n{radius:.2f}\n"
            for centre in item.centres.tolist()
        )

    def _boundary(self, points: Floats, flags: int, is_round: bool = False) -> str:
        vertices = ((_VERTEX + "42\n1\n" * is_round) * len(points)) % tuple((points * self._scale).ravel().tolist())
        return f"92\n{flags}\n72\n{int(is_round)}\n73\n1\n93\n{len(points)}\n{vertices}97\n0\n"

    def _hatch(self, layer: Layer, paths: list[str]) -> str:
        return (
            f"{self._head('HATCH', layer, self._space)}100\nAcDbHatch\n10\n0\n20\n0\n30\n0\n210\n0\n220\n0\n230\n1\n"
            f"2\nSOLID\n70\n1\n71\n0\n91\n{len(paths)}\n{''.join(paths)}75\n0\n76\n1\n98\n0\n"
        )

    def _dimension(self, item: Dimension) -> str:
        """A figure that the entity measures stays live. Others are stated: LibreCAD ignores an entity's own factor."""
        label, drawn = item.label, dist(item.start, item.end) * self._scale
        c, s = direction(label.angle)
        start, end = ((x + s * EXTENSION, y - c * EXTENSION) for x, y in (item.start, item.end))
        middle = (label.at[0] - s * label.height / 2, label.at[1] + c * label.height / 2)
        measured = {f"{round(drawn + noise) / self._unit_mm:.10g}" for noise in (-0.1, 0.1)}
        text = "<>" if measured == {label.text} else _literal(label.text)
        factor = item.length / drawn
        own_style = f"1001\nACAD\n1000\nDSTYLE\n1002\n{{\n1070\n144\n1040\n{factor / self._unit_mm:.6g}\n1002\n}}\n"
        return (
            f"{self._head('DIMENSION', item.layer, self._space)}100\nAcDbDimension\n280\n0\n2\n{self._picture(item)}\n"
            f"3\n{DIMENSION_STYLE}\n{self._point(10, item.end)}{self._point(11, middle)}"
            f"70\n{_ROTATED_WITH_OWN_BLOCK_AND_TEXT_PLACE}\n71\n5\n1\n{text}\n100\nAcDbAlignedDimension\n"
            f"{self._point(13, start)}{self._point(14, end)}50\n{label.angle:g}\n100\nAcDbRotatedDimension\n"
            f"{own_style if abs(factor - 1) > 1e-6 else ''}"
        )

    def _picture(self, item: Dimension) -> str:
        """Adds the block that shows a dimension until a CAD program draws it anew, and returns its name."""
        name, record, u = f"*D{len(self.blocks) + 1}", self.handle(), self._scale
        self.records.append(
            f"0\nBLOCK_RECORD\n5\n{record}\n330\n{self._table}\n100\nAcDbSymbolTableRecord\n"
            f"100\nAcDbBlockTableRecord\n2\n{name}\n340\n0\n70\n0\n280\n1\n281\n0\n"
        )
        line = _head("LINE", item.layer) + _LINE
        lines = [line % (next(self._handles), record, a * u, b * u, c * u, d * u) for a, b, c, d in strokes(item)]
        self.blocks.append(
            f"{self._head('BLOCK', item.layer, record)}100\nAcDbBlockBegin\n2\n{name}\n70\n1\n10\n0\n20\n0\n30\n0\n"
            f"3\n{name}\n1\n\n{''.join(lines)}{self._text(item.label, record)}"
            f"{self._head('ENDBLK', item.layer, record)}100\nAcDbBlockEnd\n"
        )
        return name


@cache
def _head(kind: str, layer: Layer) -> str:
    """With room for the handle and the owner."""
    return f"0\n{kind}\n5\n%X\n330\n%s\n100\nAcDbEntity\n8\n{layer.name}\n"


@lru_cache(4096)
def _literal(text: str) -> str:
    """A space breaks up what CAD programs would read as a code: `%%c`, `%<`, `\\P`, `\\U+`, `^I`."""
    return _CONTROLS.sub(r"\g<0> ", text).translate(_IN_CAD_FONTS)
