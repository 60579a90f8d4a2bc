"""The arrangements of bars that a section may get: the engineer's, or all that keep to the rules."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from math import ceil, pi

import numpy as np

from detailing.bars.notation import parse_bars
from detailing.bars.sets import bar_area
from detailing.codes import DesignCode
from detailing.errors import CannotDesignError
from detailing.members.column.bar_arrangement import Pattern, Spec, pattern_of
from detailing.members.column.cells import cells_of, sides
from detailing.members.column.tie_shapes import Wire
from detailing.members.task import Basis
from detailing.model.column import ColumnBars
from detailing.phrases import Phrase
from detailing.reinforcement.rounding import rounded_up
from detailing.sections import Shape
from detailing.units import Mm, Mm2

_CLOSEST_PITCH = 70.0
_USUAL_INSET = 18.0


@dataclass(frozen=True)
class Candidate:
    """The fields of a `Spec` that are a choice, and how many bars they make."""

    division: tuple[int, int]
    corner: Mm
    faces: tuple[Mm, Mm]
    count: int
    idle: int | None = None

    @property
    def largest(self) -> Mm:
        return max(self.corner, *self.faces)

    @cached_property
    def area(self) -> Mm2:
        """Exact where all bars are alike."""
        return self.count * bar_area(self.corner)

    def spec(self, shape: Shape, tie: Mm, basis: Basis, stagger: int = 0) -> Spec:
        held = rounded_up(2 * self.corner, tie) if stagger else self.largest
        office, wire, cover = basis.options.bars, Wire.of(tie, held, basis.code), tie_cover(basis, self.largest, tie)
        limits = basis.code.columns.max_unheld_distance, office.stock_length_mm, office.transport_width_mm
        return Spec(shape, cover, wire, self.division, self.corner, self.faces, *limits, self.idle, stagger)


def tie_cover(basis: Basis, bar: Mm, tie: Mm) -> Mm:
    """Thick bars need more cover for their bond than the exposure gives them."""
    usual = basis.code.cover.nominal(basis.exposure)
    if basis.cover < usual:
        return basis.cover
    return max(basis.cover, basis.code.cover.nominal(basis.exposure, diameter=bar) - tie)


def largest_pitch(shape: Shape, code: DesignCode) -> Mm:
    side = code.columns.corner_bars_suffice
    return max(code.columns.max_bar_spacing, side if sides(shape)[1] <= side else 0.0)


def free_candidates(shape: Shape, basis: Basis) -> tuple[Candidate, ...]:
    least = max(basis.code.columns.min_diameter, basis.options.columns.min_diameter_mm)
    diameters = tuple(float(d) for d in basis.diameters if d >= least) or (float(basis.diameters[-1]),)
    return _free_candidates(shape, basis.cover, basis.code, diameters)


@lru_cache(maxsize=256)
def _free_candidates(shape: Shape, cover: Mm, code: DesignCode, diameters: tuple[Mm, ...]) -> tuple[Candidate, ...]:
    divisions = _divisions(shape, cover, code)
    return tuple(Candidate(division, d, (d, d), count) for division, count in divisions for d in diameters)


@lru_cache(maxsize=256)
def _divisions(shape: Shape, cover: Mm, code: DesignCode) -> list[tuple[tuple[int, int], int]]:
    """Each with its number of bars."""
    cells, most = cells_of(shape, cover), largest_pitch(shape, code)
    if cells.kind == "round":
        around = 2 * pi * (cells.radius - _USUAL_INSET)
        least = max(code.columns.min_bars_round, 2 * ceil(around / most / 2))
        return [((n, 0), n) for n in range(least, max(least, int(around / _CLOSEST_PITCH)) + 1, 2)]
    if cells.kind == "polygon":
        longest = max(np.linalg.norm(ring - np.roll(ring, 1, 0), axis=1).max() for ring in cells.rings)
        counts = {_count(shape, cover, code, (k, 0)): (k, 0) for k in range(int(longest / _CLOSEST_PITCH) + 1, 0, -1)}
        return [(division, count) for count, division in sorted(counts.items()) if count]
    both = [max(span, 1.0) for span in spans(shape, cover)]
    first, second = (range(ceil(span / most), max(ceil(span / most), int(span / _CLOSEST_PITCH)) + 1) for span in both)
    # Bars on one pair of faces, or evenly all round: other mixes gain little.
    return [
        ((a, b), 2 * (a + b))
        for a, b in product(first, second)
        if a == first[0] or b == second[0] or min(abs(a * both[1] / both[0] - b), abs(b * both[0] / both[1] - a)) < 0.6
    ]


@lru_cache(maxsize=256)
def spans(shape: Shape, cover: Mm) -> list[Mm]:
    """Roughly, between the corner bars of a rectangle's first and second side."""
    ring = cells_of(shape, cover).rings[0]
    return [float(np.linalg.norm(ring[k + 1] - ring[k])) - 2 * _USUAL_INSET for k in (0, 1)]


@lru_cache(maxsize=1024)
def sketch(shape: Shape, cover: Mm, code: DesignCode, division: tuple[int, int]) -> Pattern | None:
    """Where a division puts the bars, roughly, whatever their size."""
    return pattern_of(Spec(shape, cover, Wire.of(8, 12, code), division, 12, (12, 12), np.inf, np.inf, np.inf))


def _count(shape: Shape, cover: Mm, code: DesignCode, division: tuple[int, int]) -> int:
    pattern = sketch(shape, cover, code, division)
    return len(pattern.xy) if pattern else 0


def given_candidate(bars: ColumnBars | None, shape: Shape, basis: Basis, turned: bool) -> Candidate | None:
    """`turned` says that the member's width lies nearer the stack's y than its x."""
    if bars and bars.longitudinal:
        return _all_round(bars.longitudinal, shape, basis)
    if not bars or not (bars.along_width or bars.along_height):
        return None
    if cells_of(shape, basis.cover).kind != "rectangle":
        raise CannotDesignError(Phrase("Bars by face need a rectangular section; give them as longitudinal."))
    faces = [parse_bars(text)[0] if text else None for text in (bars.along_width, bars.along_height)]
    faces = faces[::-1] if turned else faces
    corner = max(face.diameter for face in faces if face)
    thin = float(min((d for d in basis.diameters if d >= max(corner / 2, 12)), default=corner))
    most = largest_pitch(shape, basis.code)
    a, b = (
        (face.count or 2) - 1 if face else ceil(span / most)
        for face, span in zip(faces, spans(shape, basis.cover), strict=True)
    )
    first, second = (face.diameter if face else thin for face in faces)
    return Candidate((a, b), corner, (first, second), 2 * (a + b), faces.index(None) if None in faces else None)


def _all_round(text: str, shape: Shape, basis: Basis) -> Candidate:
    groups = parse_bars(text)
    count, kind = sum(group.count or 0 for group in groups), cells_of(shape, basis.cover).kind
    corner, rest = groups[0].diameter, groups[-1].diameter
    divisions = []
    if kind == "round" and len(groups) == 1 and count >= 3:
        divisions = [(count, 0)]
    elif kind == "rectangle" and count % 2 == 0 and (len(groups) == 1 or groups[0].count == 4):
        first, second = spans(shape, basis.cover)
        divisions = [(a, count // 2 - a) for a in range(1, count // 2)]
        divisions.sort(key=lambda gaps: max(first / gaps[0], second / gaps[1]))
    elif kind == "polygon" and len(groups) == 1:
        divisions = [division for division, n in _divisions(shape, basis.cover, basis.code) if n == count]
    if not divisions:
        raise CannotDesignError(Phrase("The given bars {bars} cannot be spread evenly round this section.", bars=text))
    return Candidate(divisions[0], corner, (rest, rest), count)
