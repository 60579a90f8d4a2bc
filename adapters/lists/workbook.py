"""schedule.xlsx. Text is always written as text, so no name becomes a formula or a link."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache, lru_cache
from io import BytesIO
from pathlib import Path
from textwrap import wrap
from typing import Any

import xlsxwriter
from PIL import Image, ImageDraw, ImageFont

from adapters.lists.contents import DECIMALS, FIGURES, BarList, Table, Value
from adapters.lists.sketch import TEXT, BarSketch
from detailing.language import translate
from detailing.phrases import Phrase
from drawings.kit.fonts import CAP_HEIGHT, FILES, plain

_DOTS_PER_MM = 9
_SCREEN_PER_MM = 4.2
_SKETCH_PIXELS = 235
_FIGURES = "0123456789.°×=Ddh "
_FONT = {"font_name": "Arial", "font_size": 10}
_CELL = {"bottom": 1, "bottom_color": "#C4C8CE", "valign": "vcenter", "text_wrap": True}
_LOOSE = {"valign": "top", "text_wrap": True}
_LOOKS: dict[str, dict[str, object]] = {
    "loose": _LOOSE,
    "title": {"bold": True, "font_size": 13},
    "stamp": {**_LOOSE, "bold": True, "font_color": "#B3261E"},
    "header": {**_CELL, "bold": True, "bg_color": "#E9EDF1"},
    "cell": _CELL,
    "alarm": {**_CELL, "font_color": "#B3261E"},
    "total": {"bold": True, "top": 1},
}


def write_workbook(bars: BarList, path: Path) -> None:
    data = BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "default_format_properties": _FONT}) as file:
        file.set_properties({"created": datetime(2000, 1, 1)})  # the clock would change the bytes
        book = _Book(file, bars)
        book.marks()
        book.summaries()
        book.call_off()
    path.write_bytes(data.getvalue())


class _Book:
    def __init__(self, file: Any, bars: BarList) -> None:
        self._file, self._bars = file, bars
        self._widths: Sequence[int] = ()
        self._formats: dict[tuple[int | None, str], Any] = {}

    def marks(self) -> None:
        bars = self._bars
        sheet = self._sheet(Phrase("Bar list"), (6, 7, 4, 9, 10, 9, 8, 8, 34, 16, 12, 15, 16, 7))
        row = self._head(sheet)
        for note in bars.notes:
            self._line(sheet, row, note, "loose")
            row += 1
        more = (Phrase("Steel"), Phrase("Shape"), Phrase("Sketch"), Phrase("Legs"), Phrase("Mandrel"), Phrase("Parts"))
        decimals = (*DECIMALS, *[None] * 7, 3)
        self._fitted_row(sheet, first := row + 1, (*FIGURES, *more, Phrase("Remarks"), "Σ m"), decimals, "header")
        for row, mark in enumerate(bars.marks, first + 1):
            texts = mark.steel, mark.code, "", mark.legs, mark.mandrels, mark.parts, mark.warning
            self._row(sheet, row, (*mark.figures, *texts, mark.outer_m), decimals, "alarm" if mark.warning else "cell")
            self._sketch(sheet, row, mark.sketch, max(-(-len(mark.legs) // 15), -(-len(mark.parts) // 14)))
        sums = [sum(mark.figures[i] for mark in bars.marks) for i in (1, 4, 5)]
        total = (Phrase("Total"), sums[0], "", "", *sums[1:], *[""] * 8)
        self._row(sheet, first + len(bars.marks) + 1, total, decimals, "total")
        sheet.repeat_rows(first)
        sheet.set_landscape()

    def summaries(self) -> None:
        sheet = self._sheet(Phrase("Totals"), (22, 20, *[11] * 7))
        row = self._head(sheet)
        for table in self._bars.summaries:
            self._line(sheet, row, table.title, "title")
            row = self._table(sheet, row + 1, table) + 1

    def call_off(self) -> None:
        table = self._bars.call_off
        sheet = self._sheet(table.title, (26, *[11] * 6))
        first = self._head(sheet)
        sheet.autofilter(first, 0, self._table(sheet, first, table) - 1, len(table.header) - 1)
        sheet.repeat_rows(first)

    def _say(self, text: str) -> str:
        return plain(translate(text, self._bars.head.language))

    def _sheet(self, name: str, widths: Sequence[int]) -> Any:
        sheet = self._file.add_worksheet("".join(c for c in self._say(name) if c not in "[]:*?/\\")[:31])
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.6, 0.4, 0.75, 0.65)
        sheet.hide_gridlines(2)
        head, font = self._bars.head, '&"Arial,Regular"&8 '
        project, warning, title = (
            self._say(text).replace("&", "&&") for text in (head.project, head.warning, head.title)
        )
        sheet.set_header(f'&L{font}{project[:140].rstrip("&")}&R&"Arial,Bold"&9&KB3261E {warning}')
        sheet.set_footer(f"&L{font}{title}&R{font}&P / &N")
        self._widths = widths
        return sheet

    def _head(self, sheet: Any) -> int:
        """Returns the first free row."""
        head = self._bars.head
        lines = [
            (head.title, "title"),
            *((f"{self._say(key)}: {self._say(value)}", "loose") for key, value in head.fields),
        ]
        lines += [(text, "stamp") for text in (head.warning, *self._bars.warnings) if text]
        for row, (text, style) in enumerate(lines):
            self._line(sheet, row, text, style)
        return len(lines) + 1

    def _line(self, sheet: Any, row: int, text: str, style: str) -> None:
        """Across the sheet. Merged cells do not grow with their text, so the row's height is set."""
        sheet.merge_range(row, 0, row, len(self._widths) - 1, "", self._format(None, style))
        self._row(sheet, row, [text], [None], style)
        sheet.set_row(row, 20 if style == "title" else min(14 * (1 + len(self._say(text)) // sum(self._widths)), 400))

    def _table(self, sheet: Any, row: int, table: Table) -> int:
        rows = [(table.header, "header"), *((values, "cell") for values in table.rows)]
        for values, style in rows + [(table.total, "total")] * bool(table.total):
            self._fitted_row(sheet, row, values, table.decimals, style)
            row += 1
        return row

    def _fitted_row(
        self, sheet: Any, row: int, values: Sequence[Value], decimals: Sequence[int | None], style: str
    ) -> None:
        """As high as its longest text needs, since LibreOffice does not grow a row."""
        self._row(sheet, row, values, decimals, style)
        texts = ((self._say(v), width) for v, width in zip(values, self._widths, strict=False) if isinstance(v, str))
        if (lines := max((len(wrap(text, width - 1)) for text, width in texts), default=1)) > 1:
            sheet.set_row(row, min(14 * lines, 400))

    def _row(self, sheet: Any, row: int, values: Sequence[Value], decimals: Sequence[int | None], style: str) -> None:
        for column, (value, places) in enumerate(zip(values, decimals, strict=True)):
            look = self._format(places, style)
            if not isinstance(value, str):
                sheet.write_number(row, column, round(value, 4), look)
            elif value:
                # XlsxWriter takes a text within <r> and </r> for its own markup.
                sheet.write_string(row, column, self._say(value)[:32000] + " " * value.endswith("</r>"), look)
            else:
                sheet.write_blank(row, column, None, look)

    def _format(self, places: int | None, style: str) -> Any:
        if (places, style) not in self._formats:
            look = _LOOKS[style]
            if places is not None:
                look = {**look, "num_format": f"0.{'0' * places}".rstrip("."), "align": "right"}
            elif style in ("header", "cell", "alarm"):
                look = {**look, "indent": 1}
            self._formats[places, style] = self._file.add_format(look)
        return self._formats[places, style]

    def _sketch(self, sheet: Any, row: int, sketch: BarSketch, lines: int) -> None:
        """The row gets the height of its sketch, or of so many lines of text."""
        per_mm = min(_SCREEN_PER_MM, _SKETCH_PIXELS / sketch.width)
        height = max(round(sketch.height * per_mm) + 10, 17 * lines + 6)
        sheet.set_row_pixels(row, height)
        place = {
            "x_offset": (_SKETCH_PIXELS + 6 - sketch.width * per_mm) // 2,
            "y_offset": (height - sketch.height * per_mm) // 2,
            "x_scale": per_mm / _DOTS_PER_MM,
            "y_scale": per_mm / _DOTS_PER_MM,
        }
        sheet.insert_image(row, 8, "sketch.png", {"image_data": BytesIO(_png(sketch)), "object_position": 1, **place})


@cache
def _glyphs() -> dict[str, tuple[Image.Image, float]]:
    """Each drawn once, with its advance: setting whole texts would take most of the workbook's time."""
    size = TEXT / CAP_HEIGHT * _DOTS_PER_MM
    font, glyphs = ImageFont.truetype(FILES[False], size, layout_engine=ImageFont.Layout.BASIC), {}
    for character in _FIGURES:
        mask = Image.new("L", (round(size), round(size)))
        ImageDraw.Draw(mask).text((0, round(size) - 2), character, 255, font, anchor="ls")
        glyphs[character] = mask, font.getlength(character)
    return glyphs


@lru_cache(4096)
def _png(sketch: BarSketch) -> bytes:
    image = Image.new("L", (round(sketch.width * _DOTS_PER_MM), round(sketch.height * _DOTS_PER_MM)), 255)
    points = [(point.real * _DOTS_PER_MM, point.imag * _DOTS_PER_MM) for point in sketch.line]
    ImageDraw.Draw(image).line(points, 0, 3)
    for text, at in sketch.labels:
        glyphs = [_glyphs()[character] for character in text if character in _FIGURES]
        x, base = at.real * _DOTS_PER_MM - sum(advance for _, advance in glyphs) / 2, at.imag + TEXT / 2
        for mask, advance in glyphs:
            image.paste(0, (round(x), round(base * _DOTS_PER_MM) + 2 - mask.height), mask)
            x += advance
    data = BytesIO()
    image.save(data, "PNG", compress_level=1)
    return data.getvalue()
