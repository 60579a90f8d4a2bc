"""What must be said of a fitted shape: why it cannot be designed, and what was guessed to fit it."""

from adapters.ifc.reading.classification import Nature
from adapters.ifc.reading.features import has_ducts, is_pierced_upright
from adapters.ifc.reading.grades import is_too_weak
from adapters.ifc.reading.kinds import is_bent_band
from adapters.ifc.reading.layers import Peeled
from adapters.ifc.reading.shape_fitting import FittedShape
from adapters.ifc.reading.solids import Solid
from adapters.ifc.reading.sources import Source
from adapters.ifc.reading.vocabulary import (
    INSULATION,
    LIGHTWEIGHT,
    PRESTRESSED,
    SANDWICH,
    UNREINFORCED,
    VOIDED,
)
from detailing.model.element import Kind
from detailing.model.slab import BLOCK
from detailing.phrases import Phrase
from detailing.thresholds import threshold

_EXACT = threshold("unreported_fit_loss")


def obstacle(source: Source, solid: Solid, shape: FittedShape, layered: Peeled | None) -> str:
    """Why this concrete cannot be designed, if it cannot."""
    if source.existing:
        return Phrase("It is marked as existing, so its bars are not known. It bears and weighs, but is not checked.")
    if source.rough:
        return Phrase("Its body is missing or cannot be meshed. A stand-in bears and weighs for it.")
    if "rise" in shape.fields and shape.stand_in:
        return Phrase("Sloping slabs are not designed. A stand-in bears and weighs for it.")
    if shape.stand_in and shape.kind == "column" and solid.volume > 0.5 * solid.box.volume and has_ducts(solid):
        return Phrase("Ducts or holes run through it, and bars are not laid round them. Its shaft bears and weighs.")
    if shape.stand_in and shape.kind == "beam" and is_pierced_upright(solid):
        return Phrase("Upright holes run through it, and bars are not laid round them. A stand-in bears and weighs.")
    if shape.stand_in or (shape.kind == "slab" and is_bent_band(source, solid)):
        return Phrase("It is curved, bent, sloping, stepped or deeply recessed. A stand-in bears and weighs for it.")
    if layered is None:
        return Phrase("Its layers do not add up to its thickness, so the place of its concrete is not known.")
    if source.mixed and shape.kind in ("wall", "slab"):
        return Phrase("It is of several materials, but the file does not say where its concrete lies.")
    if shape.kind == "slab" and solid.box.length < 2 * shape.fields["thickness_mm"]:
        return BLOCK
    if _is_one_solid_plate(source, shape) and SANDWICH(f"{source.words} {source.material_names}"):
        return Phrase("By its name it is a sandwich panel, but the file does not say where its bearing leaf lies.")
    return _unfit_for_its_kind(source, shape) or _unfit_concrete(source)


def _unfit_for_its_kind(source: Source, shape: FittedShape) -> str:
    if shape.kind == "slab" and VOIDED(f"{source.words} {source.material_names}"):
        return Phrase("By its name it is hollow or ribbed, though it is modelled solid. It is not designed.")
    return ""


def _unfit_concrete(source: Source) -> str:
    if len(source.makeup.materials) < 2 and LIGHTWEIGHT(
        f"{source.material_names} {source.properties.text('strengthclass')}"
    ):
        return Phrase("Lightweight concrete is not designed.")
    if is_too_weak(source):
        return Phrase("Its concrete is weaker than C12/15, which is not designed.")
    return ""


def _is_one_solid_plate(source: Source, shape: FittedShape) -> bool:
    return shape.kind in ("wall", "slab") and len(source.makeup.materials) < 2 and not source.added_weight


def shape_guesses(source: Source, solid: Solid, nature: Nature, layered: Peeled) -> list[Phrase]:
    shape, found = layered.shape, []
    if source.part_of == source.id:
        found.append(Phrase("One body is split into straight and level members; their ids end in /2, /3 and so on."))
    if shape.stand_in and not nature.is_member and source.stated != "stair":
        found.append(Phrase("A simpler shape of the same weight stands in for it."))
    if not nature.is_member or shape.stand_in or source.rough:
        return found
    if shape.kind != source.stated != "pile":
        found.append(_TAKEN_AS[shape.kind])
    if shape.lost > _EXACT * solid.volume:
        found.append(
            Phrase(
                "Designed as the largest prism within it. Haunches, corbels and notched ends weigh, but get no bars."
            )
        )
    if PRESTRESSED(f"{source.words} {source.material_names}"):
        found.append(Phrase("By its name it is prestressed, but no tendons are read; designed with bars alone."))
    if UNREINFORCED(f"{source.words} {source.material_names}"):
        found.append(Phrase("By its name it is unreinforced, but it is designed with bars and is not checked without."))
    if shape.recessed:
        found.append(Phrase("Its niches and recesses are taken as openings right through it."))
    if _is_one_solid_plate(source, shape) and INSULATION(source.material_names):
        found.append(Phrase("Its material's name hints at insulation, but it has no layers; taken as solid concrete."))
    if layered.above or layered.below:
        found.append(Phrase("Only the concrete core bears; the other layers count as load."))
    if layered.side_guessed:
        found.append(Phrase("The file does not say on which side its layers begin; check where the concrete lies."))
    return found


_TAKEN_AS: dict[Kind, Phrase] = {
    "beam": Phrase("Taken as a beam by its shape, whatever its IFC class."),
    "slab": Phrase("Taken as a slab by its shape, whatever its IFC class."),
    "column": Phrase("Taken as a column by its shape, whatever its IFC class."),
    "wall": Phrase("Taken as a wall by its shape, whatever its IFC class."),
    "footing": Phrase("Taken as a footing by its shape and name, whatever its IFC class."),
}
