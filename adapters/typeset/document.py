"""A document as a list of blocks. Its texts reach typst as JSON strings, which are never read as markup."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import isfinite
from typing import Any, NamedTuple, TypeAlias

from adapters.naming import clipped
from adapters.typeset.picture import Picture
from detailing.language import translate
from detailing.phrases import Phrase
from detailing.results.run import Result
from drawings.kit.fonts import CAP_HEIGHT, plain, text_width

WIDTH = 180.0
"""Of the text, in mm."""
_LONG_WORD = re.compile(r"\S{24,}")
_SYLLABLE = re.compile(r".{1,15}?[-:_/]|.{1,12}")
_TABLE_CAPITALS = 7.5 * 25.4 / 72 * CAP_HEIGHT
_LONGEST = 6000
_CHARACTERS_ACROSS = 140
"""About so many fill a line in the size of the tables."""


class Styled(NamedTuple):
    style: str
    body: "Cell"


Cell: TypeAlias = str | Styled | Picture | list["Cell"]
BREAK = Styled("break", "")
FILL = Styled("fill", "")
"""Pushes what follows to the end of its line."""


def bold(body: Cell) -> Cell:
    return Styled("bold", body)


def faint(body: Cell) -> Cell:
    return Styled("faint", body) if body else ""


def alarm(body: Cell) -> Cell:
    return Styled("alarm", body)


def lines(*cells: Cell) -> Cell:
    """Those that are not empty, one under the other."""
    filled = [cell for cell in cells if cell]
    return filled[0] if len(filled) == 1 else [piece for cell in filled for piece in (BREAK, cell)][1:]


def fixed(value: float, decimals: int = 0) -> str:
    """Thousands are set apart from five digits on."""
    if not isfinite(value):
        return "∞" if value > 0 else "–"
    value = round(value, decimals) + 0.0
    return f"{value:{',' if abs(value) >= 1e4 else ''}.{decimals}f}".replace(",", "\xa0").replace("-", "−")


@dataclass(frozen=True)
class Letterhead:
    """What a document says of itself."""

    title: str
    language: str
    project: str
    fields: tuple[tuple[str, str], ...]
    warning: str
    """For every page."""


def head_of(result: Result, title: str) -> Letterhead:
    project, states = result.settings.project, {member.status for member in result.members}
    fields = (
        (Phrase("Project"), name := project.name or result.building.name),
        (Phrase("Project number"), project.number),
        (Phrase("Site"), project.site),
        (Phrase("Client"), project.client),
        (Phrase("Engineer"), project.engineer),
        (Phrase("Contractor"), project.contractor),
        (Phrase("Plan number"), project.plan_number),
        (Phrase("Revision"), project.revision),
        (Phrase("Date"), project.date),
        (Phrase("Design code"), result.code.edition),
    )
    warning = Phrase("Incomplete: members are not designed") if "skipped" in states else ""
    warning = Phrase("FAILS: not for construction") if "fails" in states else warning
    running = " · ".join(
        filter(None, (clipped(name, 70), clipped(project.plan_number, 30), clipped(project.revision, 10)))
    )
    return Letterhead(title, result.settings.language, running, tuple(field for field in fields if field[1]), warning)


class Document:
    def __init__(self, head: Letterhead, numbered: bool = False) -> None:
        self._head, self._numbered = head, numbered
        self._blocks: list[dict[str, Any]] = []

    def say(self, text: str) -> str:
        return translate(text, self._head.language)

    def heading(self, text: str, level: int, new_page: bool = False) -> None:
        self._add("heading", body=self._cell(text), level=level, new_page=new_page)

    def contents(self, title: str) -> None:
        self._add("contents", title=self._cell(title))

    def paragraph(self, body: Cell, sticky: bool = False) -> None:
        """A `sticky` one stays on the page of what follows."""
        self._add("paragraph", body=self._cell(body), sticky=sticky)

    def small(self, body: Cell) -> None:
        """A paragraph in the size of the tables."""
        self._add("small", body=self._cell(body))

    def settings(self, toml: str) -> None:
        """To be copied, so no mark is put into its long words."""
        self._add("settings", body="\n".join(map(plain, toml.splitlines())))

    def items(self, items: Iterable[Cell]) -> None:
        if cells := [self._cell(item) for item in items]:
            self._add("items", items=cells)

    def stamp(self, title: str, texts: Iterable[Cell]) -> None:
        self._add("stamp", title=self._cell(title), body=self._cell(lines(*texts)))

    def table(
        self,
        header: Sequence[Cell],
        widths: Sequence[float],
        aligns: str,
        rows: Sequence[Sequence[Cell]],
    ) -> None:
        """Widths are in mm, and columns of width 0 share what is left. `aligns` has l, c or r for each.

        A column widens to the longest word of its title, which depends on the language. A small table stays on
        one page.
        """
        if rows:
            titles, cells = [self._cell(c) for c in header], [self._cell(cell) for row in rows for cell in row]
            words = [title.split() if isinstance(title, str) else [] for title in titles]
            least = [2.2 + max((text_width(word, _TABLE_CAPITALS, True) for word in each), default=0) for each in words]
            widths = [width and round(max(width, needed), 1) for width, needed in zip(widths, least, strict=True)]
            whole = len(rows) <= 12 and all(isinstance(cell, str) and len(cell) < 80 for cell in cells)
            layout = {"widths": widths, "aligns": list(aligns), "whole": whole}
            self._add("table", header=titles, cells=cells, **layout)

    def columns(self, entries: Sequence[Cell], count: int, title: str = "") -> None:
        """Short entries, read down each column in turn."""
        if not entries:
            return
        cells, characters = [self._cell(entry) for entry in entries], _CHARACTERS_ACROSS / count
        depths = [1 + int(_length(cell) / characters) for cell in cells]
        share, columns = -(-sum(depths) // count), [list[Any]() for _ in range(count)]
        for cell, above in zip(cells, accumulate(depths, initial=0), strict=False):
            columns[above // share] += cell, "\n"
        self._add("columns", cells=[_joined(column[:-1]) for column in columns], title=self._cell(title))

    def signatures(self, titles: Sequence[str]) -> None:
        """A line to sign on over each."""
        self._add("signatures", titles=[self._cell(title) for title in titles])

    def figures(self, figures: Sequence[tuple[Cell, Picture]]) -> None:
        """One row, with their titles."""
        titles, pictures = ([self._cell(cell) for cell in cells] for cells in zip(*figures, strict=True))
        self._add("figures", titles=titles, pictures=pictures)

    def data(self) -> dict[str, Any]:
        head = self._head
        return {
            "title": self._cell(head.title),
            "language": head.language,
            "project": self._cell(head.project),
            "warning": self._cell(head.warning),
            "fields": [self._cell(text) for field in head.fields for text in field],
            "numbered": self._numbered,
            "blocks": self._blocks,
        }

    def _add(self, kind: str, **fields: object) -> None:
        self._blocks.append({"kind": kind, **fields})

    def _cell(self, cell: Cell) -> Any:
        if isinstance(cell, str):
            text = self.say(cell)
            if not text.replace("\xa0", "").isprintable() or len(text) > _LONGEST:
                text = plain(text[:_LONGEST]) + "…" * (len(text) > _LONGEST)
            return _LONG_WORD.sub(_breakable, text) if len(text) >= 24 else text
        if isinstance(cell, Styled):
            return "\n" if cell is BREAK else {"style": cell.style, "body": self._cell(cell.body)}
        if isinstance(cell, Picture):
            return {"style": "picture", "svg": cell.svg(), "width": round(cell.width, 2)}
        return _joined(map(self._cell, cell))


def _joined(cells: Iterable[Any]) -> Any:
    """Flat, with neighbouring texts as one: typst pays for each piece."""
    pieces: list[Any] = []
    for cell in cells:
        for piece in cell if isinstance(cell, list) else (cell,):
            if pieces and isinstance(piece, str) and isinstance(pieces[-1], str):
                pieces[-1] += piece
            else:
                pieces.append(piece)
    return pieces[0] if len(pieces) == 1 else pieces or ""


def _length(cell: Any) -> int:
    if isinstance(cell, list):
        return sum(map(_length, cell))
    return len(cell) if isinstance(cell, str) else _length(cell.get("body", ""))


def _breakable(word: re.Match[str]) -> str:
    """A name that is one long word would run out of its column. It breaks at its punctuation, if it has any."""
    return "\u200b".join(_SYLLABLE.findall(word[0]))
