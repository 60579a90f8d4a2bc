"""The font for Chinese, Japanese and Korean, cut down to the characters in use, since the whole weighs 5 MB.

fontTools' own subsetter first reads all 49 000 glyphs. This reads only those asked for.
"""

import io
import struct
from collections import deque
from functools import cache, lru_cache
from typing import Any

import numpy as np
from fontTools.fontBuilder import FontBuilder
from fontTools.ttLib import newTable
from fontTools.ttLib.sfnt import SFNTReader
from fontTools.ttLib.tables._g_l_y_f import Glyph

from drawings.kit.fonts import EM, WIDE_FILE

_ASCENT, _DESCENT = 1800, 400


@lru_cache(16)
def wide_subset(characters: str) -> bytes:
    """As a TrueType file, in which each glyph fills a square."""
    cmap, outlines, places = _tables()
    numbers = _glyph_numbers(cmap, characters)
    glyphs = _glyphs(outlines, places, [0, *numbers.values()])
    font = FontBuilder(EM)
    font.updateHead(created=0, modified=0)
    font.font.recalcTimestamp = False
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({code: _name(number) for code, number in numbers.items()})
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics({name: (EM, getattr(glyph, "xMin", 0)) for name, glyph in glyphs.items()})
    font.setupHorizontalHeader(ascent=_ASCENT, descent=-_DESCENT)
    font.setupNameTable({"familyName": "WenQuanYi Micro Hei", "styleName": "Regular"}, mac=False)
    font.setupOS2(usWinAscent=_ASCENT, usWinDescent=_DESCENT, fsType=0, ulUnicodeRange1=0, ulCodePageRange1=1)
    font.setupPost(keepGlyphNames=False)
    font.save(stream := io.BytesIO())
    return stream.getvalue()


@cache
def _tables() -> tuple[bytes, bytes, bytes]:
    with WIDE_FILE.open("rb") as file:
        tables = SFNTReader(file, fontNumber=0)
        return tables["cmap"], tables["glyf"], tables["loca"]


@cache
def _glyph_table(count: int) -> Any:
    """It only names the components of composed glyphs."""
    (table := newTable("glyf")).setGlyphOrder([_name(number) for number in range(count)])
    return table


def _glyphs(outlines: bytes, places: bytes, numbers: list[int]) -> dict[str, Any]:
    """By name, with those that they are composed of."""
    starts = np.frombuffer(places, ">u4")
    table = _glyph_table(len(starts) - 1)
    glyphs: dict[str, Any] = {}
    waiting = deque(numbers)
    while waiting:
        number = waiting.popleft()
        glyph = glyphs[_name(number)] = Glyph(outlines[starts[number] : starts[number + 1]])
        glyph.expand(table)
        glyph.removeHinting()
        waiting.extend(int(component.glyphName[1:]) for component in getattr(glyph, "components", ()))
    return glyphs


def _name(number: int) -> str:
    return f"g{number}" if number else ".notdef"


def _glyph_numbers(cmap: bytes, characters: str) -> dict[int, int]:
    """By Unicode number, from the subtable of format 12: runs of first code, last code and first glyph."""
    starts = (start for _, _, start in struct.iter_unpack(">HHL", cmap[4 : 4 + 8 * int.from_bytes(cmap[2:4])]))
    start = next(start for start in starts if int.from_bytes(cmap[start : start + 2]) == 12)
    runs = np.frombuffer(cmap, ">u4", 3 * int.from_bytes(cmap[start + 12 : start + 16]), start + 16).reshape(-1, 3)
    codes = sorted(set(map(ord, characters)))
    found = zip(codes, runs[np.searchsorted(runs[:, 0], codes, "right") - 1].tolist(), strict=True)
    return {code: glyph + code - first for code, (first, last, glyph) in found if first <= code <= last}
