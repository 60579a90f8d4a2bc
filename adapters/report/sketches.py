"""Sketches of one part: its system or outline, and a section with the placed bars."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import shapely

from adapters.report.paper import Viewport, dimensions
from adapters.report.rows import Figure, fixed_figure
from adapters.report.systems import beam_system, column_system, strip_system
from adapters.typeset.document import WIDTH
from adapters.typeset.picture import BLUE, RED, TEXT, Picture
from detailing.phrases import Phrase
from detailing.results.findings import Findings
from detailing.results.run import Detailed
from detailing.structure.system import BeamLine, ColumnStack, SlabField
from detailing.units import METRE
from drawings.beam.cage import BeamCage
from drawings.kinds import sheet_kind_of
from drawings.kit import XY, YZ, Plane, crossings
from drawings.kit.fonts import text_width

_CONCRETE = "#e6e8eb"
_FACES = {"top": "↑ ", "bottom": "↓ ", "longitudinal": ""}


def sketches(detailed: Detailed, found: Findings) -> Iterator[Figure]:
    """Sections are cut in the member that `found` is about."""
    part = detailed.task.part
    if isinstance(part, BeamLine):
        outline, span = longest_span(part, found.member)
        at, loaded = sum(span) / 2, any(member.loads for member in part.members)
        least = min(max(16 * len(part.supports), 100 if loaded and len(part.supports) > 2 else 70), WIDTH)
        yield Figure(Phrase("System, with the greatest design reactions in kN"), partial(beam_system, detailed), least)
        yield fixed_figure(Phrase("Section at x = {x:.2f} m", x=at / METRE), _section(detailed, outline, YZ, at, 50))
        if (beam := BeamCage(detailed)).openings:
            yield Figure(Phrase("Openings in the web"), partial(_pierced, beam), WIDTH)
    elif isinstance(part, ColumnStack):
        lift = next((lift for lift in part.lifts if lift.member.id == found.member), part.lifts[0])
        for number, situation in enumerate(lift.member.situations[:3], 1):
            yield fixed_figure(Phrase("Situation {number}", number=number), column_system(lift, situation))
        if not lift.member.situations:
            title: str = Phrase("System") if all(lift.braced) else Phrase("System, swaying")
            yield fixed_figure(title, column_system(lift, None))
        at, width = 0.3 * lift.z[0] + 0.7 * lift.z[1], 90 if lift.member.situations else 40
        yield fixed_figure(Phrase("Section"), _section(detailed, lift.outline, XY, at, width))
    elif isinstance(part, SlabField) and part.panels[0].member.strip:
        yield Figure(Phrase("System"), partial(strip_system, part.panels[0].member), WIDTH)
    elif sketch := sheet_kind_of(part).sketch:
        title, shape, shaded = sketch(part)
        yield fixed_figure(title, _outline(shape, shaded))


def longest_span(line: BeamLine, member: str) -> tuple[shapely.Geometry, tuple[float, float]]:
    """The member's section, and the ends of the longest span or overhang within it."""
    piece = max(line.pieces, key=lambda p: (p.member.id == member, round(p.x[1] - p.x[0])))
    axes = [piece.x[0], *(s.axis for s in line.supports if piece.x[0] < s.axis < piece.x[1]), piece.x[1]]
    span = int(np.diff(axes).round().argmax())
    return piece.outline, (axes[span], axes[span + 1])


def _sized(shape: shapely.Geometry, width: float, height: float) -> tuple[Picture, Viewport]:
    x0, y0, x1, y1 = shape.bounds
    paper = Viewport(shape.bounds, (width - 9, height), (7, 3))
    picture, (right, bottom) = Picture(max(paper.size[0] + 9, 34), paper.size[1] + 10), paper.corner + paper.size
    picture.area(paper.shape(shape), _CONCRETE)
    dimensions(picture, (7, right), [f"{x1 - x0:.0f}"], bottom + 5, False)
    dimensions(picture, (3, bottom), [f"{y1 - y0:.0f}"], 4.5, True)
    return picture, paper


def _outline(shape: shapely.Geometry, shaded: Sequence[shapely.Geometry]) -> Picture:
    x0, y0, x1, y1 = shape.bounds
    picture, paper = _sized(shape, 120 if x1 - x0 > 5 * (y1 - y0) else 70, 36)
    for plan in shaded:
        picture.area(paper.shape(plan.intersection(shape.envelope)), "#9aa0a8")
    return picture


def _pierced(beam: BeamCage, width: float) -> Picture:
    """The elevation, with the openings measured along it."""
    (start, _, bottom), (end, _, top) = beam.box.tolist()
    picture, paper = _sized(shapely.box(start, bottom, end, top) - shapely.union_all(beam.openings), width, 20)
    xs = sorted({start, end, *(x for hole in beam.openings for x in hole.bounds[::2])})
    texts = [f"{size:.0f}" for size in np.diff(xs)]
    dimensions(picture, paper.at([(x, 0) for x in xs])[:, 0].tolist(), texts, picture.height + 3, False)
    picture.height += 5
    return picture


def _section(detailed: Detailed, outline: shapely.Geometry, plane: Plane, at: float, width: float) -> Picture:
    picture, paper = _sized(outline, width, 30)
    inside, main = outline.envelope.buffer(5), {role: Counter[float]() for role in _FACES}
    for bars in detailed.cage.bars:
        depths = plane.depth(bars.points + bars.offsets[:, None])
        if not depths.min() - 1000 < at < depths.max() + 1000:
            continue
        if np.ptp(depths[0]) < 2 * bars.diameter and np.abs(depths[:, 0] - at).min() <= (bars.spacing or 300) * 0.6:
            away = np.abs(depths[:, 0] - at)
            layer = bars.offsets[away <= away.min() + 4 * bars.diameter]  # ties side by side lie on each other
            seen = shapely.linestrings(plane.project(bars.shape.centre_line() + layer[:, None]))
            for piece in shapely.get_parts(shapely.clip_by_rect(seen, *inside.bounds)):
                picture.line(paper.at(shapely.get_coordinates(piece)), BLUE, 0.2)
        elif len(centres := crossings(plane, bars, at)):
            centres = centres[shapely.contains_xy(inside, *centres.T)]
            picture.dots(paper.at(centres), max(bars.diameter / 2 * paper.scale, 0.2))
            main.get(bars.role, Counter())[bars.diameter] += len(centres)
    for role, counts in main.items():
        if text := " + ".join(f"{counts[diameter]}Ø{diameter:g}" for diameter in sorted(+counts, reverse=True)):
            picture.text(_FACES[role] + text, 7, picture.height + 0.6, anchor="start")
            picture.height += 3.2
            picture.width = picture.width = max(picture.width, 12 + text_width(text, TEXT))
    for tendon in detailed.cage.tendons:
        order = plane.depth(tendon.points).argsort()
        path, depth = plane.project(tendon.points)[order], plane.depth(tendon.points)[order]
        centre = [[np.interp(at, depth, path[:, axis]) for axis in (0, 1)]]
        picture.dots(paper.at(centre), max(tendon.diameter / 2 * paper.scale, 0.25), RED)
    return picture
