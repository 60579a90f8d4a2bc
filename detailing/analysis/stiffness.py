"""Stiffnesses of the uncracked members, as the floor models need them."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from detailing.codes import DesignCode
from detailing.codes.interface.bending import SpanKind
from detailing.errors import CannotDesignError
from detailing.model import Element
from detailing.sections import Properties, Shape
from detailing.structure.system import BeamLine, BeamPiece, ColumnLift, Range, SlabPanel
from detailing.thresholds import threshold
from detailing.units import Floats, Mm, MPa

_MODULI = {
    "concrete": threshold("concrete_modulus"),
    "steel": threshold("steel_modulus"),
    "masonry": threshold("masonry_modulus"),
    "timber": threshold("timber_modulus"),
    "other": threshold("other_modulus"),
}
_CRACKED_THROUGH = dict.fromkeys(("masonry", "other"), threshold("masonry_beam_stiffness"))
_MOST_PLATE_SHARE = threshold("flange_moment_share")
_SHORTEST_UPRIGHT = 1000.0


def modulus(element: Element, code: DesignCode) -> MPa:
    return _concrete_modulus(element.concrete, code) if element.material == "concrete" else _MODULI[element.material]


@lru_cache(maxsize=64)
def _concrete_modulus(grade: str | None, code: DesignCode) -> MPa:
    try:
        return code.materials.concrete(grade).E_cm if grade else _MODULI["concrete"]
    except CannotDesignError:
        return _MODULI["concrete"]


def properties(outline: Polygon) -> Properties:
    return _properties(outline.wkb)


@lru_cache(maxsize=1024)
def _properties(outline: bytes) -> Properties:
    largest = max(shapely.get_parts(shapely.from_wkb(outline)), key=shapely.area)
    return Shape.from_polygon(largest).properties


@dataclass(frozen=True, eq=False)
class BeamStiffness:
    edges: Floats
    whole: Floats
    """EI of the section with its effective flanges, between the edges."""
    rib: Floats
    """That less what the plate has by itself over the effective width."""
    share: float
    """Times the rib's forces, it adds those of the plate that bends with it."""
    twisting: float
    centroid: Floats
    """The height of the whole section's, between the edges."""


def extent(line: BeamLine) -> Range:
    places = [*line.reach, *(x for piece in line.pieces for x in piece.x), *(s.axis for s in line.supports)]
    return min(places), max(places)


def slopes(line: BeamLine) -> bool:
    return bool(abs(line.frame.axes[0, 2]) > 1e-3)


def cosine(line: BeamLine) -> float:
    """Of its slope. A rib has upright forces and deflections, so its moments are those of the beam over this."""
    return round(float(np.hypot(*line.frame.axes[0, :2])), 9)


def is_long(line: BeamLine, x: Range) -> bool:
    """Whether a support of this length carries the beam along a line, not at a point."""
    _, bottom, _, top = line.pieces[0].outline.bounds
    return bool(x[1] - x[0] > max(2 * (top - bottom), 1000) + 1)


def span_ends(line: BeamLine) -> tuple[Mm, ...]:
    """The axes of the supports, and both ends of those that run along the beam."""
    ends = [s.x if s.kind not in ("column", "bearing") and is_long(line, s.x) else (s.axis,) for s in line.supports]
    return tuple(sorted({round(x, 3) for pair in ends for x in pair}))


def beam_stiffness(line: BeamLine, code: DesignCode) -> BeamStiffness:
    start, end = extent(line)
    axes = span_ends(line)
    edges = np.unique(np.round([start, end, *axes, *(piece.x[0] for piece in line.pieces[1:])], 3))
    rows = []
    for left, right in pairwise(edges.tolist()):
        middle = (left + right) / 2
        piece = line.piece_at(middle)
        *inertias, centroid = _tee(
            line, piece, (left, right), _zero_moment_length(axes, middle, (start, end), code), code
        )
        effective = modulus(piece.member, code) * _CRACKED_THROUGH.get(piece.member.material, 1)
        rows.append([*(effective * np.array(inertias)), centroid])
    whole, rib, plate, centroids = np.array(rows).T
    long = np.diff(edges) > 0.3 * np.diff(edges).max()
    twisting = modulus(line.pieces[0].member, code) * torsion_constant(properties(line.pieces[0].outline))
    return BeamStiffness(edges, whole, rib, float(1 + (plate / rib)[long].max()), twisting, centroids)


def torsion_constant(section: Properties) -> float:
    """GJ over E, by Saint-Venant's estimate for compact sections and with G = E / 2.4."""
    return section.area**4 / (40 * (section.i_y + section.i_z)) / 2.4


def _zero_moment_length(axes: tuple[Mm, ...], x: Mm, ends: Range, code: DesignCode) -> Mm:
    before, after = [a for a in axes if a < x], [a for a in axes if a > x]
    span = (after[0] if after else ends[1]) - (before[-1] if before else ends[0])
    kinds: tuple[SpanKind, ...] = ("simple", "end", "inner")
    kind = kinds[(len(before) > 1) + (len(after) > 1)] if before and after else "cantilever"
    return code.bending.zero_moment_length(kind, span)


def _tee(line: BeamLine, piece: BeamPiece, x: Range, l_0: Mm, code: DesignCode) -> tuple[float, float, float, Mm]:
    """Second moments: of the T-section, of its rib, and of the plate whose forces count as the beam's; its centroid."""
    web = properties(piece.outline)
    parts, thickness = [(web.area, web.z, web.i_y)], 0.0
    for flange in line.flanges:
        covered = (min(x[1], flange.x[1]) - max(x[0], flange.x[0])) / (x[1] - x[0])
        if covered > 0:
            depth = flange.z[1] - flange.z[0]
            area = covered * code.bending.effective_overhang(flange.reach, l_0) * depth
            parts.append((area, sum(flange.z) / 2, area * depth**2 / 12))
            thickness = max(thickness, depth)
    areas, heights, own = np.array(parts).T
    centroid = areas @ heights / areas.sum()
    whole = own.sum() + areas @ (heights - centroid) ** 2
    y0, z0, y1, z1 = piece.outline.bounds
    over_web = min(web.area / (z1 - z0), y1 - y0) * min(thickness, z1 - z0) ** 3 / 12
    plate = own[1:].sum() + over_web
    rib = max(whole - plate, web.i_y / 2)
    # Beside a shallow beam most of the effective width is plain slab, and is designed as such.
    return whole, rib, min(plate, max(_MOST_PLATE_SHARE * rib, over_web)), centroid


def plate_rigidity(panel: SlabPanel, code: DesignCode) -> float:
    return modulus(panel.member, code) * (panel.z[1] - panel.z[0]) ** 3 / 12


def lift_stiffness(lift: ColumnLift, code: DesignCode) -> Floats:
    """EA/L, then EI/L for bending along x and along y."""
    section, length = properties(lift.outline), max(lift.z[1] - lift.z[0], _SHORTEST_UPRIGHT)
    return modulus(lift.member, code) * np.array([section.area, section.i_z, section.i_y]) / length
