"""What the pages share. All their texts are JSON that the script sets as text, so no name becomes markup."""

import json
import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from hashlib import sha256
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from detailing.phrases import Phrase
from detailing.results.run import Cause
from drawings.kit.fonts import is_wide

Say = Callable[[str], str]
_FOLDER = Path(__file__).parent
_BEYOND_LATIN = re.compile("[\u2e80-\uffff]")
_WORDS = {
    "causes": Phrase("Why members are not ok"), "show": Phrase("Show"), "copy": Phrase("Copy"),
    "paths": Phrase("Load paths"), "height": Phrase("Up to"), "full": Phrase("Full screen"),
    "turn": Phrase("Drag to turn, with Shift to move; scroll to zoom."), "whole": Phrase("Whole view"),
    "pick": Phrase("Click a member to choose it, or a colour to hide it."),
    "assumptions": Phrase("Assumptions, and what is not checked"), "leftOut": Phrase("Elements left out"),
}  # fmt: skip


def cause_data(causes: Iterable[Cause], say: Say) -> list[dict[str, Any]]:
    return [vars(cause) | {"text": say(cause.text)} for cause in causes]


def page_of(data: dict[str, Any], main: str, scripts: Sequence[str], language: str, say: Say) -> bytes:
    """`main` and `scripts` name files of this folder."""

    def read(*names: str) -> str:
        return "".join((_FOLDER / name).read_text("utf-8") for name in names)

    data = data | {"words": {key: say(word) for key, word in (_WORDS | data["words"]).items()}}
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    script = read("shell.js", "orbit.js", "solids.js", "building.js", *scripts)
    page = Template(read("shell.html")).substitute(
        language=language,
        title=escape(data["title"]),
        style=read("page.css"),
        main=read(main),
        data=text,
        font=_wide_font(text),
        script=script,
        digest=b64encode(sha256(script.encode()).digest()).decode(),
    )
    return page.encode("utf-8", "replace")


def _wide_font(text: str) -> str:
    """For the names in Chinese and the like, which the reader's machine may have no font for."""
    if not (characters := "".join(filter(is_wide, set(_BEYOND_LATIN.findall(text))))):
        return ""
    from adapters.sheets.wide_font import wide_subset  # seldom needed

    return b64encode(wide_subset(characters)).decode()
