"""What the analysis has to say besides the forces. No calculation reads any of it back."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from detailing.analysis.lateral.record import BuildingCheck
from detailing.codes import Criterion
from detailing.model import Element
from detailing.phrases import Phrase, some_of
from detailing.structure.system import Part
from detailing.units import Newton

_MOST_NAMED = 8


class Notes:
    def __init__(self, homes: Mapping[str, Sequence[Part]]) -> None:
        self._homes = homes
        self._assumed: dict[str, Phrase] = {}
        self._named: dict[str, dict[str, None]] = {}
        self._remarks: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self.withheld: dict[str, str] = {}
        self.checks: list[BuildingCheck] = []
        self.uplift: dict[str, str] = {}
        self.hold_down: dict[str, Newton] = {}

    def assume(self, phrase: Phrase, about: Element | None = None, name: str = "") -> None:
        """Lists an assumption once. One `about` elements has a field `names`, which gathers them, and shows on each."""
        self._assumed.setdefault(phrase.template if about else phrase, phrase)
        if about:
            name = name or about.name or about.id
            self._named.setdefault(phrase.template, {})[name] = None
            for part in self._homes.get(about.id, ()):
                self.remark(part.id, _naming(phrase, name))

    def remark(self, part: str, phrase: Phrase) -> None:
        """An assumption that is shown on this part's members."""
        self._remarks[part][phrase] = None

    def withhold(self, reason: Phrase, *parts: str) -> None:
        """These parts lack a force, and so are never `ok`. Each keeps its first reason."""
        for part in parts:
            self.withheld.setdefault(part, reason)

    def check(self, criterion: Criterion, advice: Phrase, *parts: str) -> None:
        """One that no bars can change, such as the equilibrium of a part on its support."""
        self.checks.append(BuildingCheck(criterion, "", frozenset(parts), advice))

    def must_be_held(self, part: str, uplift: Newton) -> None:
        self.hold_down[part] = max(self.hold_down.get(part, 0), uplift)

    def assumptions(self) -> tuple[str, ...]:
        return tuple(
            _naming(phrase, some_of(list(self._named[key]), _MOST_NAMED)) if key in self._named else phrase
            for key, phrase in self._assumed.items()
        )

    def remarks(self) -> dict[str, tuple[str, ...]]:
        return {key: tuple(remarks) for key, remarks in self._remarks.items()}


def _naming(phrase: Phrase, names: str) -> Phrase:
    return type(phrase)(phrase.template, **{**phrase.fields, "names": names})
