"""Gathers what the file says of each element that may bear or weigh, before any of it is judged."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Literal

from adapters.ifc.own import own_elements
from adapters.ifc.reading.bodies import BODY, BodyReader, body_of, has_body
from adapters.ifc.reading.composites import core_of, layer_direction
from adapters.ifc.reading.entities import (
    Entity,
    Model,
    all_of,
    label_of,
    parts_of,
    text,
    type_of,
    whole_of,
)
from adapters.ifc.reading.flaws import required
from adapters.ifc.reading.guesses import Guesses
from adapters.ifc.reading.levels import building_of, container_of, storey_names
from adapters.ifc.reading.materials import Makeup, makeup_of
from adapters.ifc.reading.properties import PROPERTIES, PropertyReader, PropertySets
from adapters.ifc.reading.solids import Solid, together
from adapters.ifc.reading.vocabulary import (
    ACCESSORY,
    CONCRETE,
    EXISTING,
    FOOTING,
    LIFTING,
    MASONRY,
    MEMBER,
    NOTHING,
    PILE,
    PRECAST,
    REMOVED,
    STEEL,
    TIMBER,
    UNKNOWN,
    Substance,
    substance,
)
from detailing.errors import InputError
from detailing.model.building import MOST_ELEMENTS
from detailing.model.element import Kind
from detailing.phrases import Phrase
from detailing.units import Floats, Newton

Class = Literal["beam", "slab", "column", "wall", "footing", "pile", "stair", "roof", "other"]

LISTED: dict[str, Class] = {
    "IfcBeam": "beam", "IfcSlab": "slab", "IfcColumn": "column", "IfcWall": "wall", "IfcFooting": "footing",
}  # fmt: skip
"""Every element of these classes is accounted for, whatever becomes of it."""
_FURTHER: dict[str, Class] = {
    "IfcPile": "pile", "IfcStair": "stair", "IfcStairFlight": "stair", "IfcRamp": "stair", "IfcRampFlight": "stair",
    "IfcRoof": "roof", "IfcMember": "other", "IfcPlate": "other", "IfcBuildingElementProxy": "other",
    "IfcChimney": "other", "IfcBuildingElementPart": "other", "IfcRailing": "other", "IfcShadingDevice": "other",
    "IfcCivilElement": "other", "IfcElementAssembly": "other", "IfcDeepFoundation": "pile",
}  # fmt: skip
_CLASSES = LISTED | _FURTHER
_UNCLASSED = ("IfcBuildingElementProxy", "IfcBuildingElementPart", "IfcCivilElement", "IfcElementAssembly")
_FITTED_OUT = ("IfcCovering", "IfcCurtainWall", "IfcRailing", "IfcShadingDevice", "IfcPlate")
"""They weigh, whether they are read or not."""
_PLAIN_BODY = 200
"""In records."""
NO_MEMBER = Phrase("Not read, since neither class, name nor material says that it is a member.")
_MAKING = ("constructionmethod", "castingmethod", "castunittype", "herstellungsart", "bauweise")
_STATUS = (
    "status", "renovationstatus", "umbaustatus", "umbaukategorie", "etatderenovation", "renovatiestatus",
    "phasecreated", "phaseerstellt", "phasedecreation",
)  # fmt: skip
_DEMOLISHED_IN = ("phasedemolished", "phaseabgebrochen", "phasededemolition")


@dataclass(frozen=True, eq=False)
class Source:
    id: str
    name: str
    stated: Class
    """What its IFC class says it is."""
    listed: bool = True
    unclassed: bool = False
    """A proxy or the like, whose class says nothing."""
    nameless: bool = False
    """Neither class, name nor material says that it is a member. It is one only if the structure needs it."""
    needed: bool = False
    """It is of no structural class, but a slab or beam would fall without it."""
    taken_for: Kind | None = None
    """Where what lies under and on it shows what it is."""
    part_of: str = ""
    """The id of the element that it was split from."""
    centre: tuple[float, float] | None = None
    """Of the curved wall that it is a facet of."""
    words: str = ""
    """Its name and its type's."""
    predefined: str = ""
    storey: str = ""
    building: int = 0
    """The number of its building's record."""
    makeup: Makeup = field(default_factory=Makeup)
    properties: PropertySets = field(default_factory=lambda: PropertySets({}))
    assembly: str = ""
    """The name and the making of the assembly that it is a part of."""
    solid: Solid | None = None
    items: tuple[Solid, ...] = ()
    """Those that make up `solid`."""
    reinforced: bool = False
    """The file gives it bars."""
    in_parts: bool = False
    """It has no body, since its parts are elements of their own."""
    mixed: bool = False
    """Other materials lie within `solid`, and the file does not say where."""
    existing: bool = False
    """It stands already, beside what is to be built."""
    rough: bool = False
    """Its body is missing or broken, and `solid` is a stand-in."""
    bodiless: bool = False
    """The file gives it no body at all."""
    axis: Floats | None = None
    """Where it is rough, the corners of its axis."""
    layer_direction: Floats | None = None
    """In the world."""
    added_weight: Newton = 0
    """Of parts that are not in `solid`."""

    @property
    def load_bearing(self) -> bool | None:
        return self.properties.flag("loadbearing", "tragend", "tragendesbauteil")

    @property
    def making(self) -> str:
        """Precast or in situ, where a property says so."""
        return self.properties.text(*_MAKING)

    @property
    def is_removed(self) -> bool:
        demolished_in = self.properties.text(*_DEMOLISHED_IN)
        return REMOVED(self.properties.text(*_STATUS)) or bool(demolished_in and not NOTHING(demolished_in))

    @property
    def material_names(self) -> str:
        return " | ".join(text(material, "Name") for material in self.makeup.materials)

    @property
    def label(self) -> str:
        return without_number(self.name) or self.id

    def moved(self, shift: Floats) -> "Source":
        solid, axis = self.solid and self.solid.moved(shift), None if self.axis is None else self.axis + shift
        return replace(self, solid=solid, items=tuple(item.moved(shift) for item in self.items), axis=axis)


def gather(model: Model, bodies: BodyReader, properties: PropertyReader, guesses: Guesses) -> list[Source]:
    own = own_elements(model)
    elements = [element for element in all_of(model, *_CLASSES) if element.id() not in own]
    if len(elements) > MOST_ELEMENTS:
        raise InputError(f"the model has {len(elements)} elements; the limit is {MOST_ELEMENTS}")
    assemblies = cache(partial(_assembly_words, properties=properties, guesses=guesses))
    storeys = storey_names(model, guesses)
    read = {e: source for e in elements if (source := _source(e, bodies, properties, assemblies, storeys, guesses))}
    for element, source in read.items():
        with guesses.reading(element, PROPERTIES):
            if any(part.is_a("IfcReinforcingElement") and part.id() not in own for part in parts_of(element)):
                read[element] = replace(source, reinforced=True)
        if (source.solid is None or source.rough) and any(part in read for part in parts_of(element)):
            read[element] = replace(source, solid=None, in_parts=True)
    for element in (e for e in all_of(model, *_UNCLASSED, *_FITTED_OUT) if e not in read):
        with guesses.reading(element, BODY):
            _name_the_unread(element, guesses)
    return with_own_ids(_with_the_existing(list(read.values()), guesses))


def _with_the_existing(sources: list[Source], guesses: Guesses) -> list[Source]:
    """A model that has nothing new in it was drawn in the wrong phase, or is to be designed all the same."""
    existing = {source for source in sources if EXISTING(source.properties.text(*_STATUS))}
    if existing and all(s in existing or s.is_removed or not s.listed for s in sources):
        guesses.add(Phrase("Every member is marked as existing; they are designed as new."))
        return sources
    return [replace(source, existing=True) if source in existing else source for source in sources]


def _name_the_unread(element: Entity, guesses: Guesses) -> None:
    if _is_within_another(element):
        return
    if any(map(element.is_a, _FITTED_OUT)):
        guesses.add(Phrase("Not read; the finishes and loads in the settings must cover their weight."), element.is_a())
    elif has_body(element):
        guesses.add(NO_MEMBER, without_number(label_of(element)))


def _is_within_another(element: Entity) -> bool:
    """Its whole accounts for it."""
    whole = whole_of(element)
    if whole is None or whole.is_a("IfcElementAssembly"):
        return False
    is_layer = element.is_a("IfcBuildingElementPart") and any(map(whole.is_a, (*_CLASSES, *_FITTED_OUT)))
    return bool(is_layer or whole.is_a("IfcCurtainWall"))


def without_number(name: str) -> str:
    """Some exporters append a running number."""
    return re.sub(r"\s*:\s*\d+$", "", name)


def _assembly_words(whole: Entity, properties: PropertyReader, guesses: Guesses) -> str:
    if not whole.is_a("IfcElementAssembly"):
        return text(whole, "Name")
    with guesses.reading(whole, PROPERTIES, *(text(part, "GlobalId") for part in parts_of(whole))):
        if PRECAST(properties.of(whole).text(*_MAKING)):
            return "precast"
    lifted = any(LIFTING(text(part, "Name")) for part in parts_of(whole))
    return "precast" if lifted or text(whole, "AssemblyPlace") == "FACTORY" else text(whole, "Name")


def _source(
    element: Entity,
    bodies: BodyReader,
    properties: PropertyReader,
    assemblies: Callable[[Entity], str],
    storeys: dict[Entity, str],
    guesses: Guesses,
) -> Source | None:
    if _is_within_another(element) and not any(map(element.is_a, LISTED)):
        return None
    class_name = next(name for name in _CLASSES if element.is_a(name))
    with required(f"the type or the storey of #{element.id()}"):
        kind, whole, storey = type_of(element), whole_of(element), container_of(element, "IfcBuildingStorey")
        building = building_of(element)
    name = text(element, "Name")
    names = (name, text(element, "ObjectType"), text(kind, "Name"))
    stated = (text(element, "PredefinedType"), text(kind, "PredefinedType"))
    source = Source(
        id=text(element, "GlobalId") or f"#{element.id()}",
        name=name,
        stated=_CLASSES[class_name],
        listed=class_name in LISTED,
        unclassed=class_name in _UNCLASSED,
        words=" | ".join(dict.fromkeys(filter(None, names))),
        predefined=next((value for value in stated if value not in ("", "NOTDEFINED")), ""),
        storey=storeys.get(storey, ""),
        building=building,
        assembly=assemblies(whole) if whole else "",
    )
    with guesses.reading(element, Phrase("the material"), source.id):
        source = replace(source, makeup=makeup_of(element, bodies.placements.millimetres))
    with guesses.reading(element, BODY):
        if not source.listed and not _matters(element, source, whole):
            if not _could_be_a_prop(element, source):
                return None
            source = replace(source, nameless=True)
    with guesses.reading(element, PROPERTIES, source.id):
        source = replace(source, properties=properties.of(element, source.makeup.materials))
    return _with_solid(source, element, bodies, guesses)


def _matters(element: Entity, source: Source, whole: Entity | None) -> bool:
    """Whether an element of a further class may bear or weigh. This is decided before meshing, which is slow."""
    parts = parts_of(element)
    if element.is_a("IfcElementAssembly") and any(part.is_a("IfcElement") and has_body(part) for part in parts):
        return False
    in_layers = any(part.is_a("IfcBuildingElementPart") for part in parts)
    if not has_body(element) and not in_layers and (parts or (source.stated == "other" and not element.Representation)):
        return False
    if source.stated != "other":
        return not (whole and has_body(whole) and any(map(whole.is_a, _CLASSES)))
    if source.predefined in ("MULLION", "CURTAIN_PANEL", "STRINGER", "PROVISIONFORVOID", "PROVISIONFORSPACE"):
        return False
    found: list[Substance | None] = [s for s in source.makeup.substances if s != UNKNOWN] or [substance(source.words)]
    named = MEMBER(source.words) or FOOTING(source.words) or PILE(source.words)
    if any(map(element.is_a, _UNCLASSED)):
        return named or found[0] in (CONCRETE, MASONRY)
    return (named or not ACCESSORY(source.words)) and (
        CONCRETE in found or (element.is_a("IfcMember") and found[0] in (STEEL, TIMBER, None))
    )


def _could_be_a_prop(element: Entity, source: Source) -> bool:
    """A proxy with so plain a body that it is quickly meshed."""
    if not element.is_a("IfcBuildingElementProxy") or not has_body(element) or ACCESSORY(source.words):
        return False
    items = [item for shape in body_of(element) for item in shape.Items]
    solid = not source.predefined.startswith("PROVISION") and not any(s.is_finish for s in source.makeup.substances)
    return solid and len(items) == 1 and len(element.file.traverse(items[0])) < _PLAIN_BODY


def _with_solid(source: Source, element: Entity, bodies: BodyReader, guesses: Guesses) -> Source:
    with guesses.reading(element, BODY):
        if core := core_of(element, source.makeup, bodies):
            return replace(
                source,
                solid=together(core.items),
                items=tuple(core.items),
                makeup=core.makeup,
                added_weight=core.added_weight,
                mixed=core.mixed,
                layer_direction=layer_direction(element, core, bodies),
            )
    with guesses.reading(element, BODY):
        source = replace(source, bodiless=not has_body(element))
    solid = bodies.rough_solid(element, source.makeup.profile)
    return replace(source, solid=solid, rough=True, axis=bodies.axis(element))


def with_own_ids(sources: list[Source]) -> list[Source]:
    """Copying in some programs repeats a GlobalId. The first keeps it, and the others get a number after it."""
    seen: Counter[str] = Counter()
    own = []
    for source in sources:
        seen[source.id] += 1
        own.append(source if seen[source.id] == 1 else replace(source, id=f"{source.id}~{seen[source.id]}"))
    return own
