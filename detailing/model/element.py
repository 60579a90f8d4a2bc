"""What every element of a building states, whatever its kind."""

from typing import ClassVar, Literal

from pydantic import Field

from detailing.geometry import Prism
from detailing.model.base import Cover, Grade, Strict
from detailing.model.loads import Load
from detailing.model.options import Options
from detailing.units import KN_M3

Kind = Literal["beam", "slab", "column", "wall", "footing", "stair"]
Material = Literal["concrete", "steel", "masonry", "timber", "other"]
Role = Literal["structural", "load", "ignored"]

ADDED = "/added"
"""In the id of concrete that the reader adds to close a joint. It is ignored, but written to the IFC."""

_WEIGHTS_KN_M3: dict[Material, float] = {"concrete": 25, "steel": 78.5, "masonry": 18, "timber": 5, "other": 10}


class Element(Strict):
    kind: ClassVar[Kind]

    id: str = Field(min_length=1)
    name: str = ""
    part_of: str = ""
    """Where one body was split into members, the id of the first. Its verdict is never better than this one's."""
    storey: str = ""
    """Found from the geometry if left out."""
    material: Material = "concrete"
    role: Role = "structural"
    """`structural` bears and weighs, `load` only weighs, `ignored` does neither."""
    reason: str = ""
    """Why the element has this role or material."""
    cannot_design: str = ""
    """Why its concrete is beyond the product. It is then `skipped`, but still bears and weighs."""
    concrete: Grade | None = None
    steel: Grade | None = None
    exposure: Grade | None = None
    cover_mm: Cover | None = None
    precast: bool = False
    held_down: bool = False
    """The engineer ties it down where it would lift off a support."""
    weight_kN_m3: float | None = Field(None, ge=0, le=200)
    loads: tuple[Load, ...] = ()
    unused_loads: tuple[str, ...] = ()
    """Names of loads on it that the model cannot state. It and what carries it get bars, but are never `ok`."""
    options: Options = Options()

    @property
    def has_mats(self) -> bool:
        """Welded mesh is asked for, which is of ductility class A."""
        return bool({"slab": self.options.slabs.mats, "wall": self.options.walls.mats}.get(self.kind))

    @property
    def is_member(self) -> bool:
        """Structural concrete, which is designed or `skipped`. All else is left out."""
        return self.material == "concrete" and self.role == "structural"

    @property
    def is_designed(self) -> bool:
        return self.is_member and not self.cannot_design

    @property
    def unit_weight(self) -> float:
        """N/mm³."""
        return (_WEIGHTS_KN_M3[self.material] if self.weight_kN_m3 is None else self.weight_kN_m3) * KN_M3

    @property
    def volume(self) -> float:
        return self.body().volume

    def body(self) -> Prism:
        """The solid as modelled."""
        raise NotImplementedError

    def stand_in(self) -> "Element":
        """What weighs for it where it is no part of the structure."""
        return self

    def attached(self) -> list[Prism]:
        """What is cast on to its body: corbels, steps."""
        return []
