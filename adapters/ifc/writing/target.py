"""The file that the bars go into: the user's own, or a new one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib.metadata import version

from adapters.ifc.own import APPLICATION
from adapters.ifc.writing.step import Ref, Step, listed, text
from detailing.geometry import Frame
from detailing.model import Building

_NEW_HEAD = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('ViewDefinition [DesignTransferView]'),'2;1');
FILE_NAME('reinforced.ifc','1970-01-01T00:00:00',(''),(''),'rc-detailing','rc-detailing','');
FILE_SCHEMA(('IFC4'));
ENDSEC;
DATA;
"""
TAIL = "ENDSEC;\nEND-ISO-10303-21;\n"


@dataclass
class Target:
    head: str
    """The file's text up to the end of its entities."""
    step: Step
    context: Ref
    storeys: Mapping[str, Ref]
    """By name; "" is the place for what has no storey."""
    hosts: dict[str, tuple[Ref, Ref | None]] = field(default_factory=dict)
    """Each element that is in the file, and its container, by id."""
    project: Ref = "$"
    """Of a new file."""
    area_unit_mm2: float = 1e6
    angle_unit_rad: float = 1.0
    force_unit_n: float = 1.0
    contained: dict[Ref, list[Ref]] = field(default_factory=lambda: defaultdict(list))
    made_of: dict[str, list[Ref]] = field(default_factory=lambda: defaultdict(list))
    """The new elements, by the name of their material."""
    _described: dict[tuple[str, str, tuple[Ref, ...]], list[Ref]] = field(default_factory=lambda: defaultdict(list))

    def storey(self, name: str) -> Ref | None:
        return self.storeys.get(name) or self.storeys.get("")

    def describe(self, element: Ref, name: str, values: Mapping[str, str]) -> None:
        self.define(element, "IFCPROPERTYSET", name, self.properties(values))

    def properties(self, values: Mapping[str, str]) -> tuple[Ref, ...]:
        return tuple(self.step.shared("IFCPROPERTYSINGLEVALUE", text(k), "$", v, "$") for k, v in values.items())

    def define(self, element: Ref, entity: str, name: str, entries: tuple[Ref, ...]) -> None:
        """Gives an element a set of properties or quantities. Equal sets are written once."""
        self._described[entity, name, entries].append(element)

    def key_of(self, element: Ref) -> str:
        """Its GlobalId, from which those of its relations are made."""
        return self.step.line_of(element).partition("'")[2][:22]

    def finished(self) -> str:
        step = self.step
        for (entity, name, refs), elements in self._described.items():
            key, method = (
                f"{name} of {self.key_of(elements[0])}",
                ["'BaseQuantities'"] * (entity == "IFCELEMENTQUANTITY"),
            )
            definition = step.rooted(entity, key, name, *method, listed(refs))
            step.rooted("IFCRELDEFINESBYPROPERTIES", f"has {key}", None, listed(elements), definition)
        for name, elements in self.made_of.items():
            material = step.add("IFCMATERIAL", text(name), *["$"] * (0 if step.is_2x3 else 2))
            key = f"material of {self.key_of(elements[0])}"
            step.rooted("IFCRELASSOCIATESMATERIAL", key, None, listed(elements), material)
        for storey, elements in self.contained.items():
            key = f"contains {self.key_of(elements[0])}"
            step.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", key, None, listed(elements), storey)
        return self.head + "\n".join([*step.lines, TAIL])


def add_history(step: Step) -> None:
    """It carries no date, so that the same input gives the same bytes."""
    name = text(APPLICATION)
    maker = step.add("IFCORGANIZATION", "$", name, "$", "$", "$")
    user = step.add("IFCPERSONANDORGANIZATION", step.add("IFCPERSON", name, name, *"$" * 6), maker, "$")
    application = step.add("IFCAPPLICATION", maker, text(version(APPLICATION)), name, name)
    step.history = step.add("IFCOWNERHISTORY", user, application, "$", ".NOCHANGE.", "$", "$", "$", "0")


def add_context(step: Step) -> Ref:
    world = step.axes(Frame.turned((0, 0, 0)))
    return step.add("IFCGEOMETRICREPRESENTATIONCONTEXT", "$", "'Model'", "3", "1.E-05", world, "$")


def new_target(building: Building, storey_names: Iterable[str]) -> Target:
    """An IFC4 file in millimetres, with a site, a building and its storeys."""
    step = Step(1, "IFC4", 1.0)
    add_history(step)
    model = add_context(step)
    body = step.add(
        "IFCGEOMETRICREPRESENTATIONSUBCONTEXT", "'Body'", "'Model'", *"****", model, "$", ".MODEL_VIEW.", "$"
    )
    names = (
        ("LENGTH", ".MILLI.", "METRE"), ("AREA", "$", "SQUARE_METRE"), ("VOLUME", "$", "CUBIC_METRE"),
        ("PLANEANGLE", "$", "RADIAN"), ("MASS", ".KILO.", "GRAM"), ("FORCE", "$", "NEWTON"),
    )  # fmt: skip
    units = [step.shared("IFCSIUNIT", "*", f".{kind}UNIT.", prefix, f".{name}.") for kind, prefix, name in names]
    title = building.settings.project.name or building.name or "Model"
    assignment = step.add("IFCUNITASSIGNMENT", listed(units))
    project = step.rooted("IFCPROJECT", f"project {title}", title, "$", "$", "$", listed([model]), assignment)

    def space(entity: str, name: str, z: float, *rest: str) -> Ref:
        place = step.placement(Frame.turned((0, 0, z)))
        return step.rooted(entity, f"{entity} {name} of {title}", name, "$", place, "$", "$", ".ELEMENT.", *rest)

    site, house = space("IFCSITE", "Site", 0, *"$" * 5), space("IFCBUILDING", title, 0, *"$" * 3)
    levels = dict.fromkeys(filter(None, storey_names), 0.0) | {s.name: s.elevation_mm for s in building.storeys}
    base = building.origin_mm[2]
    storeys = {name: space("IFCBUILDINGSTOREY", name, z + base, step.length(z + base)) for name, z in levels.items()}
    for number, (whole, parts) in enumerate(((project, [site]), (site, [house]), (house, list(storeys.values())))):
        if parts:
            step.rooted("IFCRELAGGREGATES", f"level {number} of {title}", None, whole, listed(parts))
    return Target(_NEW_HEAD, step, body, {**storeys, "": house}, project=project)
