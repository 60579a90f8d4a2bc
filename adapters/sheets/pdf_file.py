"""The objects of a PDF file, and the shipped fonts among them. ISO 32000-1, 7.5 and 9.7."""

import io
import zlib
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from fontTools.ttLib import TTFont

from adapters.sheets.font_subset import subset
from drawings.kit.fonts import CAP_HEIGHT, FILES, advance


class PdfFile:
    """Objects are known by their reference: `12 0 R`."""

    def __init__(self) -> None:
        self._objects: list[bytes] = []

    def reserve(self) -> str:
        self._objects.append(b"")
        return f"{len(self._objects)} 0 R"

    def put(self, reference: str, body: str) -> None:
        self._objects[int(reference.split()[0]) - 1] = body.encode()

    def add(self, body: str) -> str:
        self.put(reference := self.reserve(), body)
        return reference

    def stream(self, deflated: bytes, keys: str = "") -> str:
        reference = self.add(f"<</Filter/FlateDecode/Length {len(deflated)}{keys}>>")
        self._objects[-1] += b"\nstream\n" + deflated + b"\nendstream"
        return reference

    def finished(self, root: str, info: str) -> bytes:
        data, table = bytearray(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"), ["0000000000 65535 f \n"]
        for number, body in enumerate(self._objects, 1):
            table.append(f"{len(data):010} 00000 n \n")
            data += b"%d 0 obj\n%b\nendobj\n" % (number, body)
        trailer = f"trailer\n<</Size {len(table)}/Root {root}/Info {info}>>\nstartxref\n{len(data)}\n%%EOF\n"
        return bytes(data) + f"xref\n0 {len(table)}\n{''.join(table)}{trailer}".encode()


def text_string(text: str) -> str:
    return f"<feff{text.encode('utf-16-be', 'replace').hex()}>"


class Font(NamedTuple):
    name: str
    bold: bool
    glyphs: dict[int, int]
    """By Unicode number."""
    deflated: bytes
    size: int


def embed_font(file: PdfFile, font: Font, characters: Sequence[str]) -> str:
    """A character's code is its Unicode number; one that the font lacks shows as a box and can still be searched."""
    name, bold, glyphs, deflated, size = font
    table = bytearray(2 * ord(max(characters)) + 2)
    for code in map(ord, characters):
        table[2 * code : 2 * code + 2] = glyphs.get(code, 0).to_bytes(2)
    widths = " ".join(f"{ord(character)}[{advance(character, bold) * 1000:.1f}]" for character in characters)
    descriptor = file.add(
        f"<</Type/FontDescriptor/FontName/{name}/Flags 4/FontBBox[-550 -380 1340 1040]/ItalicAngle 0/Ascent 905"
        f"/Descent -212/CapHeight {CAP_HEIGHT * 1000:.0f}/StemV 80"
        f"/FontFile2 {file.stream(deflated, f'/Length1 {size}')}>>"
    )
    descendant = file.add(
        f"<</Type/Font/Subtype/CIDFontType2/BaseFont/{name}/FontDescriptor {descriptor}/W[{widths}]"
        f"/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"
        f"/CIDToGIDMap {file.stream(zlib.compress(table))}>>"
    )
    meanings = "".join(f"1 beginbfchar <{ord(c):04x}> <{ord(c):04x}> endbfchar\n" for c in characters)
    to_unicode = (
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Unicode def /CMapType 2 def\n"
        f"1 begincodespacerange <0000> <ffff> endcodespacerange\n{meanings}"
        "endcmap CMapName currentdict /CMap defineresource pop end end"
    )
    return file.add(
        f"<</Type/Font/Subtype/Type0/BaseFont/{name}/Encoding/Identity-H/DescendantFonts[{descendant}]"
        f"/ToUnicode {file.stream(zlib.compress(to_unicode.encode()))}>>"
    )


def main_font(bold: bool, characters: Sequence[str]) -> Font:
    return _main_subset(bold, frozenset(map(ord, characters)).union(range(32, 127)))


@lru_cache(32)
def _main_subset(bold: bool, codes: frozenset[int]) -> Font:
    data, glyphs = _shipped(bold)
    data = subset(data, (glyphs[code] for code in codes if code in glyphs))
    return Font(f"SHEETS+{FILES[bold].stem}", bold, glyphs, zlib.compress(data, 3), len(data))


@cache
def _shipped(bold: bool) -> tuple[bytes, dict[int, int]]:
    return (data := FILES[bold].read_bytes()), _glyph_numbers(data)


def wide_font(characters: Sequence[str]) -> Font:
    from adapters.sheets.wide_font import wide_subset  # seldom needed

    data = wide_subset("".join(characters))
    return Font("SHEETS+WenQuanYiMicroHei", False, _glyph_numbers(data), zlib.compress(data, 3), len(data))


def _glyph_numbers(data: bytes) -> dict[int, int]:
    with TTFont(io.BytesIO(data), lazy=True) as font:
        numbers = font.getReverseGlyphMap()
        return {code: numbers[glyph] for code, glyph in (font.getBestCmap() or {}).items()}
