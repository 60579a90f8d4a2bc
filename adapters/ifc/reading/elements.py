"""One element of the building from one element of the file."""

from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel

from adapters.ifc.reading.batter import batter_of
from adapters.ifc.reading.bodies import BODY
from adapters.ifc.reading.classification import STAIR_LOAD_KN_M2, Nature
from adapters.ifc.reading.curves import curve_round
from adapters.ifc.reading.fit_warnings import obstacle, shape_guesses
from adapters.ifc.reading.grades import grades_of, says_precast
from adapters.ifc.reading.guesses import Guesses, Place
from adapters.ifc.reading.kinds import is_floor_unit, is_named_a_unit, is_pile, is_plumb, kinds_of
from adapters.ifc.reading.layers import Peeled, peeled, thickness_of, weight_of
from adapters.ifc.reading.shape_fitting import FittedShape, pile_shape, shape_of, stand_in
from adapters.ifc.reading.solids import Neighbours, Solid
from adapters.ifc.reading.sources import Source
from adapters.ifc.reading.vocabulary import CONCRETE, UNKNOWN
from detailing.model import Beam, Column, Element, Footing, Slab, Wall
from detailing.model.building import Shapeless
from detailing.model.element import Kind
from detailing.model.loads import AreaLoad
from detailing.model.slab import FLOOR_UNIT
from detailing.phrases import Phrase
from detailing.thresholds import threshold
from detailing.units import KN_M2, KN_M3

Part = TypeVar("Part", bound=BaseModel)

CLASSES: dict[Kind, type[Element]] = {"beam": Beam, "slab": Slab, "column": Column, "wall": Wall, "footing": Footing}
_KIND_OF_CLASS: dict[str, Kind] = {kind: kind for kind in CLASSES} | {"pile": "column", "stair": "slab", "roof": "slab"}
_INTRICATE: dict[Kind, int] = {"beam": 60, "column": 60, "footing": 60, "slab": 2000, "wall": 5000}
"""What does not bear is not worth fitting if it has more triangles."""
_INTRICATE_STAIR = 200
_TRIFLE = 2e7
"""In mm³. What is ignored keeps its body, so that a setting can bring it back, unless it is smaller than this."""
_FULL_BUILD_UP = threshold("full_floor_build_up")


def changed(part: Part, **fields: Any) -> Part:
    """Not validated again, which would turn a Phrase into a plain string."""
    return part.model_copy(update=fields)


def element_of(
    source: Source, nature: Nature, concrete: Neighbours, guesses: Guesses, place: Place
) -> Element | Shapeless:
    """`place` is where it lies, as far as that is known."""
    solid, name = source.solid, source.name or source.id
    if nature.guessed:
        guesses.add(nature.reason, source.label)
    if source.in_parts:
        return _shapeless(source, nature, nature.reason)
    if is_pile(source) and not (solid and is_plumb(solid)):
        return _shapeless(source, nature, Phrase("Piles that rake, or have no body, are not designed."))
    if is_pile(source) and nature.role != "structural" and not source.is_removed:
        nature = Nature(nature.substance)  # whatever else its name says, such as "pipe"
    slight = solid is not None and (solid.volume < _TRIFLE or solid.box.least < 10)
    if nature.role == "ignored" and (slight or not solid):
        return _shapeless(source, nature, nature.reason)
    if solid:
        try:
            element = _shaped(source, solid, nature, concrete, guesses)
        except Exception as error:
            if nature.role == "ignored" or slight:
                reason = nature.reason if nature.role == "ignored" else Phrase("Too small or too thin to matter.")
                return _shapeless(source, Nature(nature.substance, "ignored"), reason)
            guesses.drop(name, BODY, error)
        else:
            if source.rough and nature.role != "ignored" and not slight:
                guesses.add(
                    Phrase("Its body cannot be read, and a stand-in may bear and weigh otherwise."), source.label
                )
                guesses.withhold(Phrase("the weight of {name}, whose body was not read", name=name), source.id)
                label = Phrase("the forces from resting on {name}, whose body was not read", name=name)
                guesses.unread_supports[source.id] = label
            return element
    reason = Phrase("It has no body that can be read, so its weight is missing.")
    if nature.role != "ignored":
        guesses.add(reason, source.label)
        guesses.withhold(Phrase("the weight of {name}, whose body was not read", name=name), place)
    return _shapeless(source, nature, reason)


def _shapeless(source: Source, nature: Nature, reason: str) -> Shapeless:
    listed = Shapeless(
        id=source.id,
        name=source.name,
        storey=source.storey,
        kind="column" if is_pile(source) else _KIND_OF_CLASS.get(source.stated, "beam"),
        reason=reason,
        structural_concrete=nature.is_member,
    )
    return changed(listed, reason=reason)


def _whole_shape(source: Source, solid: Solid, nature: Nature, concrete: Neighbours) -> tuple[FittedShape, bool]:
    """With all its layers; and whether it is a precast floor unit."""
    if is_pile(source):
        return pile_shape(solid), False
    kinds = kinds_of(source, solid)
    if nature.is_member and kinds[0] in ("beam", "slab") and is_floor_unit(solid):
        return stand_in(solid, "slab"), True
    intricate = _INTRICATE_STAIR if source.stated == "stair" else _INTRICATE[kinds[0]]
    if nature.role != "structural" and not solid.prism and len(solid.triangles) > intricate:
        return stand_in(solid, kinds[0]), False
    shape = shape_of(solid, kinds, concrete if nature.is_member or nature.substance == UNKNOWN else Neighbours([]))
    return shape, nature.is_member and shape.kind == "slab" and is_named_a_unit(source, solid)


def _shaped(source: Source, solid: Solid, nature: Nature, concrete: Neighbours, guesses: Guesses) -> Element:
    whole, unit = _whole_shape(source, solid, nature, concrete)
    layered = peeled(whole, source, nature.substance) if nature.role == "structural" else Peeled(whole)
    shape = layered.shape if layered else whole
    fields = shape.fields | _weights(source, nature, layered or Peeled(whole))
    if source.centre and shape.kind == "wall":
        fields |= curve_round(source.centre, fields)
    if nature.is_member and (batter := batter_of(solid, shape)):
        fields |= batter
        layered = layered and replace(layered, shape=replace(shape, lost=0))
    if unit:
        fields["floor_unit"] = True
    if nature.substance == CONCRETE:
        fields |= grades_of(source, guesses if nature.is_member else Guesses())
        fields |= {"precast": True} if unit or says_precast(source) else {}
    else:
        fields["material"] = (
            "masonry" if nature.substance == UNKNOWN and shape.kind == "wall" else nature.substance.material
        )
    if nature.role != "structural":
        fields["role"] = nature.role
    if source.part_of and source.part_of != source.id:
        fields["part_of"] = source.part_of
    if shape.kind == "slab" and source.stated == "footing":
        fields["on_ground"] = True
    if shape.kind == "slab" and source.stated == "stair" and nature.role == "load":
        fields["imposed_kN_m2"] = STAIR_LOAD_KN_M2
    texts = {"reason": nature.reason}
    # Also where it is no member, since a setting may say that it is one.
    if nature.substance in (CONCRETE, UNKNOWN) or shape.stand_in or source.rough:
        texts["cannot_design"] = FLOOR_UNIT if unit else obstacle(source, solid, shape, layered)
    texts = {field: phrase for field, phrase in texts.items() if phrase}
    element = CLASSES[shape.kind](id=source.id, name=source.name, storey=source.storey, **fields, **texts)
    if nature.role != "ignored":
        for guess in shape_guesses(source, solid, nature, layered or Peeled(whole)):
            guesses.add(guess, source.label)
    return changed(element, **texts)


def _weights(source: Source, nature: Nature, layered: Peeled) -> dict[str, Any]:
    """What lies outside the body weighs through a higher unit weight, or as a load where it is a slab's layers."""
    shape, layers, fields = layered.shape, source.makeup.layers, dict[str, Any]()
    own = nature.substance.weight_kN_m3 * KN_M3
    if nature.role == "load" and len(layers) > 1:
        own = weight_of(layers) / thickness_of(layers)
    weight = own * (1 + shape.lost / shape.volume) + source.added_weight / shape.volume
    extra = weight_of(layered.above + layered.below)
    if shape.kind == "slab" and thickness_of(layered.above) >= _FULL_BUILD_UP:
        fields["finishes_kN_m2"] = round(extra / KN_M2, 2)
    elif shape.kind == "slab" and extra:
        fields["loads"] = (AreaLoad(value_kN_m2=round(extra / KN_M2, 2)),)
    elif extra:
        weight += extra / shape.fields["thickness_mm"]
    if (
        nature.substance.material == "other"
        or "steps" in shape.fields
        or abs(weight / (nature.substance.weight_kN_m3 * KN_M3) - 1) > 0.005
    ):
        fields["weight_kN_m3"] = round(min(weight / KN_M3, 200), 2)
    return fields
