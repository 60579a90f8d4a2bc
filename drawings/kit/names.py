"""The names of members and parts, as a table gives them."""

import re
from collections.abc import Iterable

from detailing.model import Element
from detailing.phrases import Phrase
from drawings.kit.fonts import is_legible

KINDS: dict[str, str] = {
    "slab": Phrase("Slabs"), "beam": Phrase("Beams"), "column": Phrase("Columns"), "wall": Phrase("Walls"),
    "footing": Phrase("Footings"), "stair": Phrase("Stairs"),
}  # fmt: skip


def legible_name(element: Element) -> str:
    """With its id, where the font cannot show the name."""
    if not element.name:
        return element.id
    return element.name if is_legible(element.name) else f"{element.id}: {element.name}"


def model_names(elements: Iterable[Element]) -> str:
    """Exported names are `family:type:number`; what one shares with the one before is left out."""
    names, before = [], ""
    for name in dict.fromkeys(map(legible_name, elements)):
        kind, _, own = name.rpartition(":")
        names.append(own if kind and kind == before else name)
        before = kind
    return ", ".join(names)


def label_order(label: str) -> tuple[str, ...]:
    """B2, B10, C1."""
    return tuple(piece.zfill(9) if piece.isdigit() else piece for piece in re.split(r"(\d+)", label))
