"""The page of `inspect`: what each element was taken for, and what it rests on."""

from collections.abc import Sequence
from functools import partial

from adapters.overview.building import building_data
from adapters.overview.shell import cause_data, page_of
from adapters.report.wording import KIND, colour_of
from detailing.language import translate
from detailing.model import Element
from detailing.phrases import Phrase, joined, some_of
from detailing.pipeline.assumptions import ranked_assumptions
from detailing.pipeline.tasks import Prepared
from detailing.pipeline.verdicts import foreseen, why_left_out
from detailing.results.run import Cause
from detailing.structure.system import Part
from drawings.kit.names import KINDS

_COLOURS = {"slab": "#cfe0f0", "beam": "#4f94c9", "column": "#2f9a78", "wall": "#a5d3b5", "footing": "#c9a66b"}
_COLOURS["stair"] = "#9db8d6"
_GROUPS = {
    **{kind: (colour, KINDS[kind], "solid") for kind, colour in _COLOURS.items()},
    "withheld": (colour_of("skipped", 0), Phrase("Cannot be designed"), "solid"),
    "stranded": (colour_of("fails", 0), Phrase("Rests on nothing"), "solid"),
    "structural": (colour_of("", 0), Phrase("carries load, is not designed"), "solid"),
    "load": ("#e8c36a", Phrase("counted as a load"), "faint"),
    "ignored": ("#9a9a9a", Phrase("ignored"), "hidden"),
}


def understood_page(prepared: Prepared, causes: Sequence[Cause]) -> bytes:
    building, structure = prepared.building, prepared.structure
    say = partial(translate, language=building.settings.language)
    withheld, labels = {m.id: m.reason for m in foreseen(prepared)}, {part.id: part.label for part in structure.parts}
    homes: dict[str, list[Part]] = {element.id: [] for element in building.elements}
    for part in structure.parts:
        for member in part.members:
            homes[member.id].append(part)

    def group(element: Element) -> str:
        if element.id in structure.stranded:
            return "stranded"
        return "withheld" if element.id in withheld else element.kind if element.is_member else element.role

    def facts(element: Element) -> list[str]:
        parts = homes[structure.absorbed.get(element.id, element.id)]
        carriers = some_of((labels.get(key, "") for part in parts for key in part.carriers), 30)
        return [
            joined([KIND.get(element.kind, element.kind), element.name or element.id]),
            " · ".join(filter(None, (some_of(p.label for p in parts), element.id, structure.storeys.get(element.id)))),
            withheld.get(element.id, element.reason) if element.is_member else why_left_out(element, structure),
            Phrase("It rests on {parts}.", parts=carriers) if carriers else "",
        ]

    data = {
        "words": {"bodiless": Phrase("Elements with no usable body")},
        "title": " · ".join(filter(None, (building.name, say(Phrase("The structure as understood"))))),
        "causes": cause_data(causes, say),
        "warnings": [say(text) for text in prepared.warnings],
        "assumptions": [say(text) for text in ranked_assumptions(prepared)],
        "leftOut": [(e.id, f"{e.name} ({e.id}): {say(e.reason)}") for e in building.shapeless],
        "groups": [(colour, say(title), mode) for colour, title, mode in _GROUPS.values()],
        "building": building_data(
            building, structure, {e.id: list(_GROUPS).index(group(e)) for e in building.elements}
        ),
        "elements": [(element.id, [say(text) for text in facts(element)]) for element in building.elements],
    }
    return page_of(data, "understood.html", ["understood.js"], building.settings.language, say)
