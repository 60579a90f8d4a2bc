"""The basis of design of each member: its materials, exposure and cover under the code."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from detailing.analysis.forces import PartForces
from detailing.codes import DesignCode, design_code
from detailing.errors import CannotDesignError
from detailing.members.fire.heated_members import fire_covers
from detailing.members.kinds import kind_of
from detailing.members.task import Basis, Task
from detailing.model import Element, Settings
from detailing.model.options import ServiceOptions
from detailing.phrases import Phrase, Routine
from detailing.pipeline.designers import product_fault
from detailing.pipeline.governing_basis import governing
from detailing.settings.restraint import as_cast
from detailing.structure.system import Part
from detailing.thresholds import threshold
from detailing.units import Mm

_USUAL_COVER = dict.fromkeys(("beam", "column"), threshold("default_cover_beam_column"))
_USUAL_COVER |= dict.fromkeys(("slab", "wall", "stair"), threshold("default_cover_slab_wall"))
_CLIMATE = ("humidity_percent", "loading_age_days")


def parameters_with(settings: Settings, service: ServiceOptions) -> dict[str, float]:
    """The code's parameters, with the climate of these options where they change it."""
    stated = {key: getattr(service, key) for key in _CLIMATE}
    return settings.code_parameters | {k: v for k, v in stated.items() if v != ServiceOptions.model_fields[k].default}


class Bases:
    """Makes each basis, and keeps count of what it had to assume."""

    def __init__(self, settings: Settings, code: DesignCode) -> None:
        self._settings, self._code = settings, code
        self._assumed: dict[str, Phrase] = {}
        self._short: dict[str, Phrase] = {}
        self._joined: list[Phrase] = []
        self._aggregates: dict[str, Phrase] = {}
        self._unserved: dict[Phrase, None] = {}
        self._codes = {tuple(parameters_with(settings, settings.service).items()): code}
        self.notes: dict[str, tuple[str, ...]] = {}
        """By member: where the user's choices fall short of the code, or have no effect."""

    def _code_for(self, service: ServiceOptions) -> DesignCode:
        parameters = parameters_with(self._settings, service)
        key = tuple(parameters.items())
        if key not in self._codes:
            self._codes[key] = design_code(self._settings.code, parameters)
        return self._codes[key]

    def _service_notes(self, member: Element) -> Iterator[Phrase]:
        service = member.options.service
        if not service.check_cracks:
            yield Phrase("Cracks are not checked, as asked.")
        elif service.crack_width_mm and not self._code.service.calculates_crack_width:
            yield Phrase("This code calculates no crack width, so crack_width_mm is not used; set service.requirement.")
        if service.check_cracks:
            yield from self._code.service.crack_caveats(service.requirement)
        if not service.check_deflection:
            yield Phrase("Deflection is not checked, as asked.")
        if not service.check_stresses:
            yield Phrase("SLS stresses are not checked, as asked.")

    def of(self, member: Element, on_ground: bool, for_fire: Mm = 0) -> Basis:
        code, materials, bars = self._code_for(member.options.service), self._settings.materials, member.options.bars
        exposure = member.exposure or (materials.ground_exposure if on_ground else materials.exposure)
        # A slab has only its underside against the ground, and its own design adds the cover there.
        buried = on_ground and member.kind != "slab"
        needed = max(code.cover.nominal(exposure), code.cover.against_ground() if buried else 0)
        passable = code.cover.for_aggregate(bars.aggregate_mm)
        general = materials.cover_mm and (max(materials.cover_mm, needed) if on_ground else materials.cover_mm)
        cover = member.cover_mm or general or max(needed, passable, _USUAL_COVER.get(member.kind, 0))
        cover = member.cover_mm or max(cover, for_fire)
        fields = {"exposure": exposure, "cover": cover}
        if not (member.exposure and member.cover_mm):
            self._assumed[member.id] = Phrase("Exposure {exposure} with {cover:g} mm cover", **fields)
        self._aggregates[member.id] = Phrase("Largest aggregate {size:g} mm", size=bars.aggregate_mm)
        self._short.pop(member.id, None)
        if cover < needed:
            self._short[member.id] = Phrase(
                "The cover of {cover:g} mm is below the {needed:g} mm that the code asks for {exposure}",
                needed=needed,
                **fields,
            )
        elif cover < passable:
            self._short[member.id] = Phrase(
                "The cover of {cover:g} mm is too thin for aggregate of {size:g} mm",
                cover=cover,
                size=bars.aggregate_mm,
            )
        notes = [] if member.kind == "column" or not member.is_member else list(self._service_notes(member))
        self._unserved |= dict.fromkeys(notes)
        if member.id in self._short:
            notes.append(Phrase("{what}.", what=self._short[member.id]))
        self.notes[member.id] = tuple(notes)
        steel = code.materials.steel(member.steel or materials.steel)
        return Basis(
            code=code,
            concrete=code.materials.concrete(member.concrete or materials.concrete, bars.aggregate_mm),
            steel=replace(steel, ductility="A") if member.has_mats else steel,
            exposure=exposure,
            cover=cover,
            options=member.options,
            diameters=tuple(float(d) for d in sorted(set(bars.diameters_mm or code.bars.diameters))),
            soil=self._settings.soil,
        )

    def of_members(self, part: Part, forces: PartForces) -> dict[str, Basis]:
        """By id. The cover for fire depends on the part's shape and its loads."""
        members = [as_cast(member, part) for member in part.members]
        cold = {member.id: self.of(member, part.on_ground) for member in members}
        try:
            kind_of(part)  # which registers how a fire reaches it
            covers = fire_covers(Task(part, forces, cold[part.members[0].id], cold))
        except Exception as error:
            raise CannotDesignError(product_fault(error)) from error
        return {m.id: self.of(m, part.on_ground, covers[m.id]) if covers[m.id] else cold[m.id] for m in members}

    def joint(self, label: str, bases: Sequence[Basis]) -> Basis:
        basis, differing = governing(bases, self._settings)
        if differing:
            self._joined.append(
                Phrase(
                    "The members of {part} differ in their options; all get {options}.",
                    part=label,
                    options=", ".join(differing),
                )
            )
        return replace(basis, code=self._code_for(basis.options.service))

    def assumptions(self) -> list[Phrase]:
        return [Routine.of(text) for text in _counted(self._assumed) + _counted(self._aggregates)]

    def warnings(self) -> list[Phrase]:
        return [*_counted(self._short), *self._joined, *self._unserved]


def _counted(by_member: dict[str, Phrase]) -> list[Phrase]:
    return [Phrase("{what} (members: {count}).", what=what, count=n) for what, n in Counter(by_member.values()).items()]
