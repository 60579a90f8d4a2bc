"""A TrueType font with only the outlines in use. The glyphs keep their numbers, so no other table changes."""

import struct
from collections.abc import Iterable, Iterator

import numpy as np

_KEPT = (b"cvt ", b"fpgm", b"glyf", b"head", b"hhea", b"hmtx", b"loca", b"maxp", b"prep")
"""What a PDF needs of an embedded font (ISO 32000-1, 9.9), in the order of the directory."""
_LONG_PLACES = slice(50, 52)  # of `head`
_MORE = 0x20
_COMPONENT_BYTES = {0x01: 2, 0x08: 2, 0x40: 4, 0x80: 8}
"""What each flag adds to the six bytes of a component."""


def subset(font: bytes, glyphs: Iterable[int]) -> bytes:
    records = struct.iter_unpack(">4sLLL", font[12 : 12 + 16 * int.from_bytes(font[4:6])])
    tables = {tag: font[start : start + size] for tag, _, start, size in records if tag in _KEPT}
    kind, step = (">u4", 1) if int.from_bytes(tables[b"head"][_LONG_PLACES]) else (">u2", 2)
    places = (np.frombuffer(tables[b"loca"], kind).astype(int) * step).tolist()
    outlines, waiting = [b""] * (len(places) - 1), [0, *glyphs]
    while waiting:
        number = waiting.pop()
        outlines[number] = tables[b"glyf"][places[number] : places[number + 1]]
        waiting += _components(outlines[number])
    tables[b"glyf"] = b"".join(outlines)
    tables[b"loca"] = (np.cumsum([0, *map(len, outlines)]) // step).astype(kind).tobytes()
    directory, body = struct.pack(">LHHHH", 0x10000, len(tables), 128, 3, 16 * len(tables) - 128), b""
    for tag, table in sorted(tables.items()):
        padded = table + b"\0" * (-len(table) % 4)
        checksum = int(np.frombuffer(padded, ">u4").sum(dtype=np.uint32))
        directory += struct.pack(">4sLLL", tag, checksum, 12 + 16 * len(tables) + len(body), len(table))
        body += padded
    return directory + body


def _components(outline: bytes) -> Iterator[int]:
    """The glyphs that it is composed of, as Ä is of A and its dots."""
    at, flags = 10, _MORE * (int.from_bytes(outline[:2], signed=True) < 0)
    while flags & _MORE:
        flags, number = struct.unpack_from(">HH", outline, at)
        at += 6 + sum(size for flag, size in _COMPONENT_BYTES.items() if flags & flag)
        yield number
