"""One IfcReinforcingBar for each set, with a mapped item for each of its bars, and a type for each mark and role."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from adapters.ifc.own import MARKER
from adapters.ifc.writing.solids import bar_solid, own_frame
from adapters.ifc.writing.step import Ref, listed, real, text
from adapters.ifc.writing.target import Target
from detailing.bars.cages import is_closed_hoop
from detailing.bars.dimensions import outer_dimensions
from detailing.bars.sets import BarSet
from detailing.bars.shapes import Shape
from detailing.geometry import Frame
from detailing.units import Floats

_ROLES = {
    "stirrup": ".SHEAR.", "hanger": ".SHEAR.", "tie": ".LIGATURE.", "bursting": ".LIGATURE.", "edge": ".EDGE.",
    "trimming": ".EDGE.", "punching": ".PUNCHING.",
}  # fmt: skip


class _Form(NamedTuple):
    """A set's bars in axes of their own."""

    frame: Frame
    """In the part's."""
    source: Ref
    items: str
    function: str


class BarWriter:
    def __init__(self, target: Target) -> None:
        self._target, self._step = target, target.step
        self._forms: dict[tuple[int, str, bytes, bytes], _Form] = {}
        self._maps: dict[tuple[int, str, bytes], Ref] = {}
        self._items: dict[tuple[Ref, tuple[float, ...]], Ref] = {}
        self._sets: dict[tuple[object, ...], tuple[tuple[Ref, ...], tuple[Ref, ...]]] = {}
        self._typed: dict[tuple[int, str], list[tuple[BarSet, Ref, Ref]]] = defaultdict(list)

    def add(self, bars: BarSet, part: Frame, key: str, parent: Ref, status: str) -> Ref:
        """`bars` are in the axes of their `part`, and `parent` places the model's in the world."""
        step, form = self._step, self._form(bars)
        kind = _ROLES.get(form.function, ".MAIN.")
        shape = step.shape(self._target.context, "MappedRepresentation", [form.items])
        place = step.placement(Frame(part.to_model(form.frame.origin), form.frame.axes @ part.axes), parent)
        name = f"{bars.count}Ø{bars.diameter:g}" + (f"@{bars.spacing:.0f}" if bars.spacing else "") + f" {bars.role}"
        head = (text(bars.role), place, shape, text(str(bars.mark)))
        # From IFC4 on the grade is a material, and the role is the type's alone.
        grade, role = (text(bars.steel), kind) if step.is_2x3 else ("$", "$")
        ref = step.rooted("IFCREINFORCINGBAR", key, name, *head, grade, *self._sizes(bars), role, ".TEXTURED.")
        self._target.made_of[bars.steel].append(ref)
        likeness = form.source, form.function, bars.count, bars.pour, bars.spacing, bars.layer, status
        if likeness not in self._sets:
            self._sets[likeness] = self._properties(bars, form.function, status), self._quantities(bars)
        self._target.define(ref, "IFCPROPERTYSET", MARKER, self._sets[likeness][0])
        self._target.define(ref, "IFCELEMENTQUANTITY", "Qto_ReinforcingElementBaseQuantities", self._sets[likeness][1])
        self._typed[bars.mark, kind].append((bars, ref, form.source))
        return ref

    def _form(self, bars: BarSet) -> _Form:
        """Like parts have the same."""
        key = bars.mark, bars.role, bars.points.tobytes(), bars.offsets.tobytes()
        if key not in self._forms:
            frame = own_frame(bars.points)
            source = self._map(bars, frame.to_local(bars.points))
            offsets = ((bars.offsets - bars.offsets[0]) @ frame.axes.T).round(2).tolist()
            items = ",".join([self._item(source, offset) for offset in offsets])
            first = Frame(frame.origin + bars.offsets[0], frame.axes)
            self._forms[key] = _Form(first, source, items, _function(bars, frame))
        return self._forms[key]

    def add_types(self) -> None:
        """IFC2X3 has none."""
        step = self._step
        for (mark, role), uses in {} if step.is_2x3 else self._typed.items():
            bars, key = uses[0][0], f"mark {mark} of {self._target.key_of(uses[0][1])}"
            maps = listed(dict.fromkeys(source for _, _, source in uses))
            legs = listed(f"IFCLENGTHMEASURE({step.length(leg)})" for leg in outer_dimensions(bars.shape))
            head = ("$", "$", maps, text(str(mark)), "$", role, *self._sizes(bars))
            kind = step.rooted("IFCREINFORCINGBARTYPE", key, f"Mark {mark}", *head, ".TEXTURED.", "'outer legs'", legs)
            step.rooted("IFCRELDEFINESBYTYPE", f"is {key}", None, listed(ref for _, ref, _ in uses), kind)

    def _sizes(self, bars: BarSet) -> tuple[str, str, str]:
        step = self._step
        return step.length(bars.diameter), real(bars.area / self._target.area_unit_mm2), step.length(bars.length)

    def _map(self, bars: BarSet, points: Floats) -> Ref:
        key = bars.mark, bars.role, (points.round(2) + 0.0).tobytes()
        if key not in self._maps:
            step, shape = self._step, Shape(points, bars.diameter, bars.shape.mandrels)
            body = step.body(self._target.context, "AdvancedSweptSolid", [bar_solid(self._target, shape, bars.role)])
            self._maps[key] = step.add("IFCREPRESENTATIONMAP", step.axes(Frame.turned((0, 0, 0))), body)
        return self._maps[key]

    def _item(self, source: Ref, offset: list[float]) -> Ref:
        key, step = (source, tuple(offset)), self._step
        if key not in self._items:
            shift = step.shared("IFCCARTESIANTRANSFORMATIONOPERATOR3D", "$", "$", step.point(offset), "$", "$")
            self._items[key] = step.add("IFCMAPPEDITEM", source, shift)
        return self._items[key]

    def _properties(self, bars: BarSet, function: str, status: str) -> tuple[Ref, ...]:
        step = self._step
        values = {
            "Mark": f"IFCLABEL('{bars.mark}')",
            "Role": f"IFCLABEL('{function}')",
            "Count": f"IFCINTEGER({bars.count})",
            "Diameter": f"IFCLENGTHMEASURE({step.length(bars.diameter)})",
            "BarLength": f"IFCLENGTHMEASURE({step.length(round(bars.length))})",
            "Mass_kg": f"IFCREAL({real(bars.mass, 3)})",
            "Steel": f"IFCLABEL({text(bars.steel)})",
            "MemberStatus": f"IFCLABEL('{status}')",
        }
        if bars.pour:
            values["Pour"] = f"IFCLABEL('{bars.pour}')"
        if bars.spacing:
            values["Spacing"] = f"IFCLENGTHMEASURE({step.length(bars.spacing)})"
        if bars.layer:
            values["Layer"] = f"IFCINTEGER({bars.layer})"
        if bars.shape.mandrels:
            values["Mandrel"] = f"IFCLENGTHMEASURE({step.length(min(bars.shape.mandrels))})"
        return self._target.properties(values)

    def _quantities(self, bars: BarSet) -> tuple[Ref, ...]:
        step = self._step
        formula, kilogram = "$" * (not step.is_2x3), step.shared("IFCSIUNIT", "*", ".MASSUNIT.", ".KILO.", ".GRAM.")
        count = f"{bars.count}{'' if step.is_4x3 else '.'}"
        return (
            step.shared("IFCQUANTITYCOUNT", "'Count'", "$", "$", count, *formula),
            step.shared(
                "IFCQUANTITYLENGTH", "'Length'", "$", "$", step.length(round(bars.count * bars.length)), *formula
            ),
            step.shared("IFCQUANTITYWEIGHT", "'Weight'", "$", kilogram, real(bars.mass, 3), *formula),
        )


def _function(bars: BarSet, frame: Frame) -> str:
    """A closed hoop round a flange is the stirrup of the bars in it, and no bar along the flange."""
    if bars.role == "flange" and is_closed_hoop(bars, np.roll(frame.axes, 1, axis=0)):
        return "stirrup"
    return bars.role
