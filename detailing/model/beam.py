"""A beam, in a building or alone on its own supports."""

from itertools import pairwise
from math import dist
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from shapely import LineString, Point, Polygon, box

from detailing.geometry import Frame, Prism
from detailing.model.base import Length, Point3, Size, Strict
from detailing.model.beam_bars import BeamBars
from detailing.model.element import Element, Kind
from detailing.model.loads import distances
from detailing.model.nibs import NibShape
from detailing.model.prestress import Prestress
from detailing.model.sections import Section
from detailing.model.supports import Bearing, check_place
from detailing.model.taper import Taper

_CIRCLE_SIDES = 32


class WebOpening(Strict):
    """A hole across the whole width of the beam."""

    at_mm: float
    """Its centre, from the beam's start."""
    z_mm: float
    """Its centre, in the section's coordinates."""
    length_mm: Size | None = None
    height_mm: Size | None = None
    diameter_mm: Size | None = None
    """Of a round one, in place of `length_mm` and `height_mm`."""

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        if [self.length_mm, self.height_mm].count(None) != (2 if self.diameter_mm else 0):
            raise ValueError("give either length_mm and height_mm, or diameter_mm")
        return self

    @property
    def size(self) -> tuple[float, float]:
        """Its length and height, whatever its shape."""
        return self.diameter_mm or self.length_mm or 0.0, self.diameter_mm or self.height_mm or 0.0

    def outline(self) -> Polygon:
        """(x, z) in the beam's frame."""
        length, height = self.size
        if self.diameter_mm:
            return Point(self.at_mm, self.z_mm).buffer(length / 2, _CIRCLE_SIDES // 4)
        return box(self.at_mm - length / 2, self.z_mm - height / 2, self.at_mm + length / 2, self.z_mm + height / 2)


class Dap(Strict):
    """A notch in the soffit at a beam's end. The nib over it bears."""

    length_mm: Size
    depth_mm: Size
    """Of the nib."""


class Haunch(Strict):
    """Depth that is added over a stretch, as wide as the section is at that face. Equal depths make a step."""

    from_mm: float
    to_mm: float
    """Both from the beam's start."""
    depths_mm: tuple[Annotated[float, Field(ge=0, le=5000)], Annotated[float, Field(ge=0, le=5000)]]
    """What is added at `from_mm` and at `to_mm`."""
    face: Literal["bottom", "top"] = "bottom"


class Beam(Element):
    kind: ClassVar[Kind] = "beam"

    section: Section
    start_mm: Point3 = (0, 0, 0)
    """At the top of the section, where y is 0."""
    end_mm: Point3 | None = None
    length_mm: Length | None = None
    """In place of `end_mm`: the beam runs along x."""
    supports: tuple[Bearing, ...] = ()
    hinges: tuple[bool, bool] = (False, False)
    """Whether the start and the end pass no moment."""
    dapped_ends: tuple[Dap | None, Dap | None] = (None, None)
    """At the start and the end of a precast beam, within its length."""
    haunches: tuple[Haunch, ...] = ()
    """Where it is deeper than `section`, which runs through."""
    openings: tuple[WebOpening, ...] = ()
    bars: BeamBars = BeamBars()
    prestress: Prestress | None = None
    taper: Taper | None = None
    """A pitched top or a widened web, on a prestressed beam."""

    @model_validator(mode="after")
    def _has_an_axis(self) -> Self:
        if (self.end_mm is None) == (self.length_mm is None):
            raise ValueError("give either end_mm or length_mm")
        if dist(self.start_mm[:2], self.end[:2]) < 50:
            raise ValueError("the beam is under 50 mm long in plan; if these are metres, write millimetres")
        for support in self.supports:
            check_place(support.at_mm, self.length, "support", "beam")
        for place in distances(self.loads):
            check_place(place, self.length, "load", "beam")
        return self

    @model_validator(mode="after")
    def _prestress_fits(self) -> Self:
        if self.prestress:
            self.prestress.check_fit(self.length, self.section.polygon().bounds)
        if self.taper:
            if not self.prestress:
                raise ValueError("only a prestressed beam can have a taper")
            self.taper.check_fit(self.section.polygon(), self.length)
        return self

    @model_validator(mode="after")
    def _daps_fit(self) -> Self:
        _, bottom, _, top = self.section.polygon().bounds
        for dap in filter(None, self.dapped_ends):
            if not self.precast or self.prestress:
                raise ValueError("only a precast beam without prestress can have dapped ends")
            if dap.depth_mm >= top - bottom or dap.length_mm > self.length / 4:
                raise ValueError("a dapped end must be shallower than its beam, and within a quarter of its length")
        return self

    @model_validator(mode="after")
    def _haunches_fit(self) -> Self:
        if self.haunches and (self.prestress or any(self.dapped_ends) or self.section.shape == "circle"):
            raise ValueError("a beam with haunches can have no prestress, dapped ends or round section")
        for haunch in self.haunches:
            if not (0 <= haunch.from_mm <= haunch.to_mm - 5 and haunch.to_mm <= self.length + 1):
                raise ValueError(f"a haunch needs from_mm before to_mm, both within the beam's {self.length:g} mm")
            if not any(haunch.depths_mm):
                raise ValueError("a haunch needs a depth at one end at least")
        stretches = sorted((haunch.face, haunch.from_mm, haunch.to_mm) for haunch in self.haunches)
        if any(a[0] == b[0] and b[1] < a[2] for a, b in pairwise(stretches)):
            raise ValueError("two haunches of one face overlap")
        return self

    @property
    def volume(self) -> float:
        if self.taper:
            return self.taper.volume(self.section.polygon(), self.length)
        return super().volume + sum(body.volume for body in self._haunch_bodies())

    def face_range(self, face: int) -> tuple[float, float]:
        """The y of the section at its bottom (0) or top (1)."""
        section = self.section.polygon()
        right, left = section.bounds[::2]
        level = section.bounds[1 + 2 * face] + 0.01 * (1 - 2 * face)
        right, _, left, _ = section.intersection(LineString([(right, level), (left, level)])).bounds
        return round(right, 2), round(left, 2)

    def added_depths(self, x: float) -> tuple[float, float]:
        """By its haunches, at the bottom and at the top."""
        here = [haunch for haunch in self.haunches if haunch.from_mm <= x <= haunch.to_mm]
        depths = {h.face: float(np.interp(x, (h.from_mm, h.to_mm), h.depths_mm)) for h in here}
        return depths.get("bottom", 0.0), depths.get("top", 0.0)

    def _haunch_bodies(self) -> list[Prism]:
        bodies = []
        for haunch in self.haunches:
            frame, face, x = self.frame(), int(haunch.face == "top"), (haunch.from_mm, haunch.to_mm)
            (right, left), level = self.face_range(face), self.section.polygon().bounds[1 + 2 * face]
            outer = [(at, (2 * face - 1) * depth) for at, depth in zip(x, haunch.depths_mm, strict=True) if depth]
            side = Frame(frame.to_model([0, left, level]), frame.axes[[0, 2, 1]] * [[1], [1], [-1]])
            bodies.append(Prism(side, Polygon([(x[0], 0), *outer, (x[1], 0)]), left - right))
        return bodies

    @property
    def end(self) -> Point3:
        x, y, z = self.start_mm
        return self.end_mm or (x + (self.length_mm or 0), y, z)

    @property
    def length(self) -> float:
        return dist(self.start_mm, self.end)

    def frame(self) -> Frame:
        """x along the beam from its start; y and z are the section's own coordinates."""
        top = Frame.along(self.start_mm, self.end)
        return Frame(top.to_model([0, 0, -self.section.polygon().bounds[3]]), top.axes)

    def body(self) -> Prism:
        """With a taper, the prism that encloses it."""
        frame, section = self.frame(), self.section.polygon()
        profile = self.taper.envelope(section, self.length) if self.taper else section
        first, last = (dap.length_mm if dap else 0 for dap in self.dapped_ends)
        along = Frame(frame.to_model([first, 0, 0]), np.roll(frame.axes, -1, axis=0))
        return Prism(along, profile, self.length - first - last)

    def nibs(self) -> list[NibShape]:
        """Each is as wide as the section is at its underside."""
        found = []
        for way, dap in ((way, dap) for way, dap in zip((-1, 1), self.dapped_ends, strict=True) if dap):
            frame, section = self.frame(), self.section.polygon()
            y0, _, y1, top = section.bounds
            right, z, left, _ = section.intersection(box(y0, top - dap.depth_mm, y1, top - dap.depth_mm + 1)).bounds
            at = frame.to_model([dap.length_mm if way < 0 else self.length - dap.length_mm, (right + left) / 2, z])
            own = Frame(at, frame.axes * [[way], [-way], [-1]])
            found.append(NibShape(own, dap.length_mm, left - right, (dap.depth_mm, dap.depth_mm), self.length / 2))
        return found

    def attached(self) -> list[Prism]:
        return [*(nib.body() for nib in self.nibs()), *self._haunch_bodies()]
