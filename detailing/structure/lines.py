"""Beam lines: collinear beams joined through their joints, with the depth that slabs cut away added back."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from detailing.model import Beam
from detailing.structure.bodies import Body
from detailing.structure.drafts import LineDraft, PieceDraft
from detailing.structure.haunches import with_haunches
from detailing.structure.plan import Axis, Index, groups, grown, polygons
from detailing.structure.ranges import (
    common,
    hull,
    length,
    merged,
    middle,
    neat,
    overlap,
    shifted,
    widened,
    without,
)
from detailing.structure.standalone import given_supports
from detailing.structure.system import Range
from detailing.structure.tolerances import GAP, IN_LINE, JOINT, SLIVER, STEP, TOUCH
from detailing.thresholds import threshold
from detailing.units import KN_M3

_IN_ONE_LINE, _OFFSET = threshold("continuous_beams_overlap"), threshold("modelling_offset")


def find_lines(bodies: Index[Body]) -> list[LineDraft]:
    beams = [body for body in bodies.items if body.kind == "beam"]
    pairs = Index([beam for beam in beams if beam.joins and not beam.has_placed_steel]).pairs(JOINT)
    joined = groups(beams, _one_at_each_end([p for p in pairs if _in_line(*p) and _continuous(*p, bodies)]))
    slabs = Index([body for body in bodies.items if body.kind == "slab" and body.joins])
    return [_line(group, slabs) for group in joined]


def _one_at_each_end(pairs: Sequence[tuple[Body, Body]]) -> list[tuple[Body, Body]]:
    """Where two beams side by side could carry on from one, the wider does."""
    kept, partners = [], dict[tuple[Body, bool], Body]()
    for a, b in sorted(pairs, key=lambda pair: -min(pair[0].web, pair[1].web)):
        ends = {(one, _beyond_middle(one, other)): other for one, other in ((a, b), (b, a))}
        if all(end not in partners or _in_line(partners[end], other) for end, other in ends.items()):
            kept.append((a, b))
            for end, other in ends.items():
                partners.setdefault(end, other)
    return kept


def _beyond_middle(beam: Body, other: Body) -> bool:
    return middle(_stretch(other, beam.axis)) > beam.length / 2


def _stretch(beam: Body, axis: Axis) -> Range:
    start, end = axis.locate(beam.axis.origin)[0], axis.locate(beam.axis.point(beam.length))[0]
    return min(start, end), max(start, end)


def _heights(beam: Body, at: tuple[float, float]) -> Range:
    return shifted((beam.profile.bounds[1], 0), beam.top + beam.slope * beam.axis.locate(at)[0])


def _in_line(a: Body, b: Body) -> bool:
    if a.axis.sine(b.axis) > IN_LINE or abs(a.slope - b.slope * a.axis.cosine(b.axis)) > IN_LINE / 2:
        return False
    if abs(a.axis.locate(b.axis.point(b.length / 2))[1]) > max(GAP, abs(a.web - b.web) / 2 + TOUCH):
        return False
    heights = _heights(a, b.axis.origin), _heights(b, b.axis.origin)
    return overlap(*heights) >= _IN_ONE_LINE * min(map(length, heights))


def _hinged(beam: Body, towards: Body) -> bool:
    assert isinstance(beam.member, Beam)
    return beam.member.hinges[_beyond_middle(beam, towards)]


def _continuous(a: Body, b: Body, bodies: Index[Body]) -> bool:
    """Concrete fills the gap between the two, and they do not end on supports of their own."""
    if _hinged(a, b) or _hinged(b, a):
        return False
    gap = common((0, a.length), _stretch(b, a.axis))[::-1]
    if _steps_at_a_column(a, b, gap, bodies):
        return False
    if length(gap) <= TOUCH:
        return True
    z, strip = common(a.z, b.z), a.axis.box(gap, (-a.web / 2, a.web / 2))
    around = [body for body in bodies.near(strip, widened(z, GAP), SLIVER) if body.kind in ("column", "wall", "beam")]
    joint = [body for body in around if body not in (a, b) and body.plan.distance(strip) <= TOUCH]
    filled = [a.axis.extent(body.plan)[0] for body in joint if body.cast and _fills(body, z)]
    if length(gap) > GAP:
        return not without(gap, (widened(x, GAP) for x in filled)) and not _twins(filled, gap)
    under = [a.axis.extent(body.plan)[0] for body in around if body.kind != "beam" and body.z[0] < z[0] - GAP]
    across = [a.axis.extent(body.plan)[0] for body in around if a.axis.sine(body.axis) > 0.5 and body.kind == "beam"]
    return not _twins(under + across, gap)


def _steps_at_a_column(a: Body, b: Body, gap: Range, bodies: Index[Body]) -> bool:
    """No top bar can pass such a step, so each beam is anchored in the column, which joins them."""
    if a.slope or abs(a.top - b.top) <= GAP:
        return False
    around = bodies.near(a.axis.box(widened(gap, max(1, -length(gap))), (-1, 1)), widened(hull([a.z, b.z]), GAP), TOUCH)
    soffit = min(a.z[0], b.z[0])
    columns = [body for body in around if body.kind == "column" and body.cast and body.z[0] < soffit + GAP]
    # A beam that was only cut under a slab has its top in that slab.
    tops = [max([beam.top, *(s.z[1] for s in _slabs_on(beam, bodies))]) for beam in (a, b)]
    return bool(columns) and abs(tops[0] - tops[1]) > GAP


def _slabs_on(beam: Body, bodies: Index[Body]) -> list[Body]:
    near = bodies.near(beam.plan.centroid, widened(beam.z, GAP))
    return [body for body in near if body.kind == "slab" and body.joins]


def _fills(body: Body, z: Range) -> bool:
    if body.kind != "wall":
        return not is_lower_pedestal(body.z, z) if body.kind == "column" else overlap(body.z, z) > 0
    return body.z[0] < z[0] + GAP


def is_lower_pedestal(column: Range, beam: Range) -> bool:
    """By their heights: the column reaches neither under the beam nor up to its top, so no bar can pass through it."""
    return beam[0] - GAP < column[0] and column[1] < beam[1] - GAP and length(column) > SLIVER


def _twins(supports: Sequence[Range], gap: Range) -> bool:
    """A slit runs between the supports at this gap: a movement joint."""
    slits = [(a[1], b[0]) for a, b in pairwise(merged(supports, TOUCH))]
    return any(overlap(slit, gap) > TOUCH for slit in slits)


def _axis(group: Sequence[Body]) -> Axis:
    """Along the longest beam, from the line's start, pointing as the building's axes do."""
    main = max(group, key=lambda beam: round(beam.length))
    if len(group) == 1 and (main.has_placed_steel or given_supports(main.member)):
        return main.axis
    axis = main.axis if main.axis.forward else main.axis.reversed()
    return Axis(axis.point(min(_stretch(beam, axis)[0] for beam in group)), axis.direction)


def _line(group: Sequence[Body], slabs: Index[Body]) -> LineDraft:
    axis = _axis(group)
    slope = group[0].slope * (1 if group[0].axis.cosine(axis) > 0 else -1)
    modelled = sorted((_piece(beam, axis) for beam in group), key=lambda piece: (piece.x[0], -piece.x[1]))
    pieces = [part for piece in _distinct(modelled) for part in _with_slab(piece, axis, slabs)]
    for before, after in pairwise(pieces):
        joint = neat((before.x[1] + after.x[0]) / 2)
        before.x, after.x = (before.x[0], joint), (joint, after.x[1])
    bodies = [piece.body for piece in modelled]
    _align(pieces)
    pieces = [part for piece in pieces for part in with_haunches(piece, axis)]
    bounds = np.array([piece.outline.bounds for piece in pieces])
    top = float(bounds[:, 3].max())
    for piece in pieces:
        piece.outline = shapely.transform(piece.outline, lambda yz: (yz - np.array([0, top])).round(2) + 0.0)
    x, y = (pieces[0].x[0], pieces[-1].x[1]), (float(bounds[:, 0].min()), float(bounds[:, 2].max()))
    return LineDraft(
        kind="beam",
        id=pieces[0].body.member.id,
        bodies=bodies,
        plan=axis.box(x, y),
        z=hull([beam.z for beam in group] if slope else [(float(bounds[:, 1].min()), top)]),
        axis=axis,
        x=x,
        y=y,
        pieces=pieces,
        top=top,
        slope=slope,
        web=max(beam.web for beam in group),
    )


def _align(pieces: Sequence[PieceDraft]) -> None:
    """Beams of one size that are drawn a little out of line get the section that they share, and keep their weight."""
    main = max(pieces, key=lambda piece: round(length(piece.x))).outline
    like = [
        piece
        for piece in pieces
        if np.abs(np.subtract(piece.outline.bounds, main.bounds)).max() <= _OFFSET
        and abs(piece.body.web - pieces[0].body.web) <= TOUCH
        and piece.outline.area > piece.outline.envelope.area - 1
    ]
    if len({piece.body for piece in like}) < 2:
        return
    bounds = np.array([piece.outline.bounds for piece in like])
    shared = shapely.box(*bounds[:, :2].max(axis=0), *bounds[:, 2:].min(axis=0))
    for piece in (piece for piece in like if piece.outline.area > 1.001 * shared.area):
        weight = piece.body.member.unit_weight * piece.outline.area / shared.area / KN_M3
        piece.body = replace(piece.body, member=piece.body.member.model_copy(update={"weight_kN_m3": round(weight, 2)}))
        piece.outline = shared


def _piece(beam: Body, axis: Axis) -> PieceDraft:
    """Its outline has the model's heights, as they would be at the line's start."""
    flip = np.array([1 if beam.axis.cosine(axis) > 0 else -1, 1])
    corner = np.array([axis.locate(beam.axis.point(beam.length / 2))[1], _heights(beam, axis.origin)[1]])
    return PieceDraft(beam, _stretch(beam, axis), shapely.transform(beam.profile, lambda yz: yz * flip + corner))


def _distinct(pieces: Sequence[PieceDraft]) -> list[PieceDraft]:
    """Without those that lie along another."""
    kept = [pieces[0]]
    for piece in pieces[1:]:
        if piece.x[1] > kept[-1].x[1] + GAP:
            kept.append(piece)
    return kept


def _with_slab(piece: PieceDraft, axis: Axis, slabs: Index[Body]) -> list[PieceDraft]:
    """The piece with the slab's concrete over or under its web, cut in several where only some of it has any."""
    beam = piece.body
    if not beam.joins or beam.slope:
        return [piece]
    web = shifted((-beam.web / 2, beam.web / 2), axis.locate(beam.axis.point(beam.length / 2))[1])
    strip = axis.box(piece.x, web)
    shares: list[tuple[Range, Polygon]] = []
    for slab in slabs.near(strip, widened(beam.z, GAP)):
        z = slab.z_near(strip)
        if slab.falls and (length(z) > slab.web + GAP / 4 or overlap(z, beam.z) < -GAP):
            continue
        z = (z[0], z[0] + slab.web) if slab.falls else z
        z = hull([z, common(widened(z, GAP), beam.z)]) if overlap(z, beam.z) < 0 else z
        if shapely.box(web[0] + 1, z[0] + 1, web[1] - 1, z[1] - 1).within(piece.outline):
            continue
        for part in polygons(slab.plan.intersection(strip)):
            x, y = axis.extent(part)
            shares.append((x, shapely.box(y[0], z[0], y[1], z[1])))
    if not shares:
        return [piece]
    cuts = _cuts(piece.x, [end for x, _ in shares for end in x])
    result: list[PieceDraft] = []
    for x in pairwise(cuts):
        outline = _united(piece.outline, [box for at, box in shares if overlap(at, x) > length(x) / 2], web)
        if result and outline.equals(result[-1].outline):
            result[-1].x = result[-1].x[0], x[1]
        else:
            result.append(PieceDraft(beam, x, outline))
    return result


def _cuts(whole: Range, places: Sequence[float]) -> list[float]:
    cuts = [whole[0]]
    for place in sorted(places):
        if cuts[-1] + STEP < place < whole[1] - STEP:
            cuts.append(place)
    return [*cuts, whole[1]]


def _united(outline: Polygon, boxes: Sequence[Polygon], web: Range) -> Polygon:
    """A slab that only laps onto the beam, too narrow for a cage, adds nothing to it."""
    if not boxes:
        return outline
    plain = shapely.union_all([outline, *boxes])
    if plain.area > plain.envelope.area - 1:
        return plain.envelope
    added = grown(grown(shapely.union_all(boxes), GAP / 2), -GAP / 2)
    if added.is_empty or added.bounds[2] - added.bounds[0] < 0.45 * length(web):
        return outline
    whole = grown(grown(outline.union(added), 1), -1).simplify(1)
    return whole if whole.geom_type == "Polygon" else outline
