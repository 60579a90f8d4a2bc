"""A beam line cut into spans, each with one section and its effective flanges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce
from itertools import pairwise

import numpy as np
import shapely

from detailing.analysis.forces import BeamForces
from detailing.codes import DesignCode
from detailing.codes.interface.bending import SpanKind
from detailing.errors import CannotDesignError
from detailing.members.beam.demands.profile import BOTTOM, TOP, Profile, profile_of, rounded_shape, without_grooves
from detailing.members.beam.demands.solid import is_solid
from detailing.members.task import Task
from detailing.phrases import Phrase
from detailing.sections import Shape
from detailing.structure.ranges import overlap
from detailing.structure.system import BeamLine, BeamSupport, Range
from detailing.thresholds import threshold
from detailing.units import Mm

BeamTask = Task[BeamLine, BeamForces]

_THROUGH = threshold("stepped_section_depth")
NO_FORCE = 1.0  # N, and
NO_MOMENT = 1e3  # Nmm: less is round-off of the analysis, whose sign must decide nothing
_SHORTEST = threshold("shortest_beam_span")
_TOP_BARS = threshold("top_bar_depth")
_DEEP = threshold("beam_deep_span_over_depth")
_UPSTAND = threshold("upstand_share")
_CARRIES_NOTHING = threshold("idle_overhang_shear")


@dataclass(frozen=True)
class Support:
    index: int
    kind: str
    axis: Mm
    x: Range
    y: Range
    monolithic: bool
    fixed: bool
    direct: bool
    """It presses on the soffit, where a carrying beam would hold this one by its side."""
    holds_top: bool
    """It is cast with the beam up to its top bars. A carrier that ends lower restrains nothing."""

    @property
    def width(self) -> Mm:
        return self.x[1] - self.x[0]


@dataclass(frozen=True)
class SlabSide:
    """A slab that is cast with the whole of a span, on one side."""

    side: int
    z: Range
    reach: Mm


@dataclass(frozen=True, eq=False)
class Span:
    index: int
    x: Range
    """Between the supports' faces, or out to a free end."""
    supports: tuple[Support | None, Support | None]
    profile: Profile
    slabs: tuple[SlabSide, ...]
    stepped: bool
    """Its pieces differ, and only the section that they share counts."""
    l_0: Mm = 0
    bedded: bool = False
    """It rests on something over its whole length."""
    hung: bool = False
    """A slab hangs from it, along some or all of its length, so the stirrups must lift the load."""
    outline: Shape | None = None
    """Round all its pieces, where they differ."""

    @property
    def pour(self) -> Shape:
        """The section whose depth decides the bond."""
        return self.outline or self.profile.shape

    @cached_property
    def axes(self) -> Range:
        left, right = (
            face if support is None else _effective_axis(support, face, self.profile.height)
            for support, face in zip(self.supports, self.x, strict=True)
        )
        return left, right

    @cached_property
    def length(self) -> Mm:
        return self.axes[1] - self.axes[0]

    @property
    def cantilever(self) -> bool:
        return not self.bedded and (self.supports[0] is None) != (self.supports[1] is None)

    @property
    def deep(self) -> bool:
        return not self.bedded and None not in self.supports and self.length < _DEEP * self.profile.height

    @cached_property
    def top_slabs(self) -> tuple[SlabSide, ...]:
        middle = self.profile.shape.top - self.profile.height / 2
        return tuple(slab for slab in self.slabs if slab.z[0] + slab.z[1] >= 2 * middle - 1)


def tidy(value: float) -> Mm:
    """To a tenth of a millimetre, off the ties on which round figures fall."""
    return round(float(value) + 1e-3, 1) + 0.0


def tidy_range(pair: Range) -> Range:
    return tidy(pair[0]), tidy(pair[1])


def _effective_axis(support: Support, face: Mm, height: Mm) -> Mm:
    """A wall along the beam holds it near its edge, however long the wall is."""
    return min(max(support.axis, face - height), face + height)


def spans_of(task: BeamTask) -> tuple[Span, ...]:
    line = task.part
    start, end = tidy(line.pieces[0].x[0]), tidy(line.pieces[-1].x[1])
    supports = [_support(task, index, support) for index, support in enumerate(line.supports)]
    spans = _spans_between(task, supports, (start, end))
    if not spans:
        # It lies on walls all along. Columns still part it, since their cages take over there.
        columns = [support for support in supports if support.kind == "column" and support.monolithic]
        spans = _spans_between(task, columns, (start, end)) or [_span(line, 0, (start, end), (None, None))]
        spans = [replace(span, bedded=True) for span in spans]
    if (longest := max(spans, key=lambda span: span.length)).deep and longest.profile.height > 1000:
        raise CannotDesignError(Phrase("It is a deep beam, with a span under twice its depth."))
    return tuple(replace(span, l_0=_zero_moment_length(task.basis.code, spans, span)) for span in spans)


def _spans_between(task: BeamTask, supports: Sequence[Support], whole: Range) -> list[Span]:
    spans: list[Span] = []
    for left, right in pairwise([None, *supports, None]):
        x = (left.x[1] if left else whole[0], right.x[0] if right else whole[1])
        if x[1] - x[0] >= _SHORTEST:
            span = _span(task.part, len(spans), x, (left, right))
            if not _idle_stub(task, span):
                spans.append(span)
    return spans


def span_at(spans: Sequence[Span], x: Mm) -> Span:
    """Or the nearest."""
    return min(spans, key=lambda span: max(span.x[0] - x, x - span.x[1]))


def _support(task: BeamTask, index: int, support: BeamSupport) -> Support:
    piece = task.part.piece_at(support.axis)
    direct = support.kind not in ("beam", "slab") or support.z[1] <= piece.outline.bounds[1] + 30
    x, y = tidy_range(support.x), tidy_range(support.y)
    holds_top, top = support.monolithic, piece.outline.bounds[3] - _TOP_BARS
    if holds_top and support.z[1] < top and task.concrete:
        holds_top = bool(is_solid(task.concrete, np.array([sum(x) / 2, piece.outline.centroid.x, top])))
    return Support(index, support.kind, tidy(support.axis), x, y, support.monolithic, support.fixed, direct, holds_top)


def _span(line: BeamLine, index: int, x: Range, supports: tuple[Support | None, Support | None]) -> Span:
    overlaps = [min(piece.x[1], x[1]) - max(piece.x[0], x[0]) for piece in line.pieces]
    least = min(max(overlaps), _SHORTEST / 2)
    pieces = [piece for piece, overlap in zip(line.pieces, overlaps, strict=True) if overlap >= least]
    outlines = [piece.outline for piece in pieces]
    shared = reduce(shapely.intersection, (piece.core for piece in pieces))
    tallest = max(outline.bounds[3] - outline.bounds[1] for outline in outlines)
    if shared.is_empty or shared.geom_type != "Polygon" or shared.bounds[3] - shared.bounds[1] < _THROUGH * tallest:
        raise CannotDesignError(Phrase("Its section steps within a span, and too little of it runs through."))
    profile = profile_of(without_grooves(rounded_shape(shared)))
    slabs = (_slab(line, x, side, profile) for side in (-1, 1))
    stepped = any(outline.area > 1.02 * shared.area for outline in outlines)
    hung = any(overlap(flange.x, x) >= _SHORTEST and _hangs(flange.z, profile) for flange in line.flanges)
    whole = rounded_shape(shapely.box(*shapely.total_bounds(outlines))) if stepped else None
    return Span(index, x, supports, profile, tuple(slab for slab in slabs if slab), stepped, hung=hung, outline=whole)


def _hangs(z: Range, profile: Profile) -> bool:
    """Whether a slab lies mostly in the lower half, or reaches into it with a good part of the web above."""
    top, middle = profile.shape.top, profile.shape.top - profile.height / 2
    low = max(z[0], profile.shape.bottom)
    return low + z[1] < 2 * middle - 1 or (low < middle and top - z[1] > _UPSTAND * profile.height)


def _slab(line: BeamLine, x: Range, side: int, profile: Profile) -> SlabSide | None:
    """An opening beside the middle of a span cuts its flange."""
    margin = 0.1 * (x[1] - x[0])
    low, high = x[0] + margin, x[1] - margin
    beside = [flange for flange in line.flanges if flange.side == side and flange.x[1] > low and flange.x[0] < high]
    covered = low
    for flange in sorted(beside, key=lambda flange: flange.x[0]):
        # Between two bays a crossing web stands in for the slab.
        bridged = any(c.x[0] - 50 <= covered and flange.x[0] <= c.x[1] + 50 for c in line.crossings)
        if flange.x[0] <= covered + 50 or bridged:
            covered = max(covered, flange.x[1])
    if covered < high:
        return None
    bottom = max(profile.shape.bottom, *(flange.z[0] for flange in beside))
    top = min(profile.shape.top, *(flange.z[1] for flange in beside))
    reach = tidy(min(flange.reach for flange in beside))
    return SlabSide(side, tidy_range((bottom, top)), reach) if top - bottom >= 50 and reach > 0 else None


def solid_stretch(line: BeamLine, span: Span) -> Range:
    """How far the span's webs go on into its supports. A smaller piece that lies along a wall stops them."""
    start, end = tidy_range(line.reach)
    for piece in line.pieces:
        (low, high), (left, bottom, right, top) = tidy_range(piece.x), piece.outline.bounds
        shape, across = span.profile.shape, span.profile.across
        smaller = left > across[0] + 1 or right < across[1] - 1 or bottom > shape.bottom + 1 or top < shape.top - 1
        # The webs may go on through a short wall of concrete, but not into masonry.
        walls = [
            s.x
            for s in line.supports
            if s.kind == "wall" and overlap(s.x, (low, high)) > 1 + shape.height * s.monolithic
        ]
        if smaller and walls and high <= span.x[0] + 1:
            start = max(start, min(high, tidy(walls[-1][1])))
        if smaller and walls and low >= span.x[1] - 1:
            end = min(end, max(low, tidy(walls[0][0])))
    return start, end


def _idle_stub(task: BeamTask, span: Span) -> bool:
    """An overhang that only gives the bars room to anchor: a short one, or one within a beam that crosses."""
    crossing = [c.x for c in task.part.crossings if c.kind == "beam" and not c.carried]
    in_joint = any(start - 1 <= span.x[0] and span.x[1] <= end + 1 for start, end in crossing)
    if not span.cantilever or (span.x[1] - span.x[0] > span.profile.height / 2 and not in_joint):
        return False
    within = (task.forces.x > span.x[0] + 0.5) & (task.forces.x < span.x[1] + 0.5)
    if span.supports[0] is None:
        within = (task.forces.x > span.x[0] - 0.5) & (task.forces.x < span.x[1] - 0.5)
    shear = task.forces.shear.magnitude()[within].max(initial=0.0)
    return bool(shear < _CARRIES_NOTHING * task.basis.concrete.f_ctm * span.profile.web_width * span.profile.height)


def _zero_moment_length(code: DesignCode, spans: list[Span], span: Span) -> Mm:
    if span.cantilever:
        return span.length
    held = [
        support is not None and (support.monolithic or support.fixed or 0 <= span.index + step < len(spans))
        for support, step in zip(span.supports, (-1, 1), strict=True)
    ]
    kinds: tuple[SpanKind, ...] = ("simple", "end", "inner")
    return code.bending.zero_moment_length(kinds[sum(held)], span.length)


def slab_overhangs(code: DesignCode, span: Span) -> tuple[SlabSide, ...]:
    """The slabs on top, cut to their effective width."""
    if span.cantilever:
        return ()
    return tuple(replace(s, reach=round(code.bending.effective_overhang(s.reach, span.l_0))) for s in span.top_slabs)


def effective_shape(code: DesignCode, span: Span, slabs: tuple[SlabSide, ...] = ()) -> Shape:
    """The section with its own flanges cut to their effective width, and with these slabs."""
    profile = span.profile
    hogs = span.cantilever or span.l_0 < span.length
    lengths = {TOP: span.l_0, BOTTOM: span.l_0 if span.cantilever or not hogs else 0.3 * span.length}
    cuts = []
    for flange in profile.flanges:
        l_0, (low, high) = lengths[flange.face], flange.region.bounds[1::2]
        left, right = (code.bending.effective_overhang(overhang, l_0) for overhang in flange.overhangs)
        cuts += [(-1e6, low, profile.across[0] - left, high), (profile.across[1] + right, low, 1e6, high)]
        for (_, a), (b, _) in pairwise(profile.web_ranges):
            inner = code.bending.effective_overhang((b - a) / 2, l_0)
            cuts += [(a + inner, low, b - inner, high)] if 2 * inner < b - a - 1 and not profile.hollow else []
    return _joined(profile, tuple(cuts), slabs) if cuts or slabs else profile.shape


@lru_cache(maxsize=1024)
def _joined(profile: Profile, cuts: tuple[tuple[Mm, Mm, Mm, Mm], ...], slabs: tuple[SlabSide, ...]) -> Shape:
    polygon = profile.shape.polygon
    for cut in cuts:
        smaller = polygon.difference(shapely.box(*cut))
        polygon = smaller if smaller.geom_type == "Polygon" else polygon
    for slab in slabs:
        edge = profile.across[slab.side > 0]
        polygon = polygon.union(shapely.box(edge - slab.side, slab.z[0], edge + slab.side * slab.reach, slab.z[1]))
    return rounded_shape(polygon)
