"""Choices for the design and detailing of beams."""

from typing import Annotated, Literal

from pydantic import Field

from detailing.model.base import Strict

_Diameters = Annotated[tuple[Annotated[int, Field(ge=6, le=50)], ...], Field(min_length=1)]
_Spacings = Annotated[tuple[Annotated[int, Field(ge=50, le=600)], ...], Field(min_length=1)]


class BeamOptions(Strict):
    main_diameters_mm: _Diameters | None = None
    """For the top and bottom bars. If left out, those in stock from 12 to 32, or thinner to anchor in a thin wall."""
    assembly_diameter_mm: int = Field(12, ge=8, le=32)
    """For corner bars that only hold the stirrups."""
    pairs: bool = False
    """Main bars come in even numbers."""
    bars_per_layer: int | None = Field(None, ge=2, le=40)
    """The most in one layer; as many as fit if left out."""
    max_layers: int = Field(3, ge=1, le=6)
    vibrator_gap_mm: float = Field(50, ge=0, le=200)
    """One gap between the top bars is at least this wide."""
    stirrup_diameters_mm: _Diameters | None = None
    """Those in stock from 8 to 16 if left out."""
    stirrup_spacings_mm: _Spacings = (75, 100, 125, 150, 200, 250, 300)
    stirrup_closure: Literal["auto", "hooks", "bends"] = "auto"
    """`hooks` turn by 135°, `bends` by 90°. `auto` takes hooks unless they are in the way of the top bars."""
    strut_angle_deg: float | None = Field(None, ge=18, le=45)
    """The stress field gets whole fields near this angle; the most economical angle if left out."""
    flange_angle_deg: float = Field(45, ge=25, le=45)
    """At which the chord force spreads into a beam's own flange."""
    flange_spacings_mm: _Spacings = (125, 150, 200, 250)
    """Of the ties and extra bars across a beam's own flange."""
    redistribution_percent: float = Field(0, ge=0, le=30)
    """By how much the moments over inner supports are lowered, at the cost of the spans."""
    end_redistribution_percent: float = Field(25, ge=0, le=30)
    """The most by which a moment at an outer column of a braced frame is lowered to spare compression steel."""
    face_moments: bool = True
    """Design for the moment at a support's face, or rounded over a bearing, in place of the peak at its axis."""
    held_sideways: bool = False
    """Something that is not in the model, such as a roof deck, keeps the beam's top from buckling sideways."""
    brittle_finishes: bool = False
    """Partitions or glazing on the beam would crack, so the stricter limit on deflection applies."""
