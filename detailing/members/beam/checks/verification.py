"""The findings of each member of a beam line."""

import numpy as np

from detailing.bars.sets import Cage
from detailing.members.beam.checks.assessment import Assessment, assess
from detailing.members.beam.checks.figures import figures_of
from detailing.members.beam.checks.rating import Rating
from detailing.members.beam.checks.summary import may_buckle, notes_of, required_kg, values_of
from detailing.members.beam.demands.envelope import Demands, beam_demands
from detailing.members.beam.demands.spans import BeamTask, Span, solid_stretch
from detailing.phrases import Phrase
from detailing.results.findings import Findings
from detailing.structure.system import BeamPiece, Range
from detailing.thresholds import threshold

_MUCH_LARGER = threshold("stepped_section_ratio")


def verify(task: BeamTask, cage: Cage) -> tuple[Findings, ...]:
    """From the placed bars alone. A member answers for every span that it is part of."""
    found = assess(beam_demands(task), cage.bars)
    pieces: dict[str, list[BeamPiece]] = {}
    for piece in task.part.pieces:
        pieces.setdefault(piece.member.id, []).append(piece)
    return tuple(_findings(found, own) for own in pieces.values())


def _findings(found: Assessment, pieces: list[BeamPiece]) -> Findings:
    member = pieces[0].member
    spans = _spans_of(found.state.demands.spans, (pieces[0].x[0], pieces[-1].x[1]))
    demands = found.state.demands
    if refused := [reason for opening, reason in demands.refusals.items() if reason and opening.span in spans]:
        return Findings(member.id, (), cannot_design=refused[0])
    middle, solid = (pieces[0].x[0] + pieces[-1].x[1]) / 2, [solid_stretch(demands.task.part, span) for span in spans]
    if not any(start <= middle <= end for start, end in solid):
        return Findings(member.id, (), cannot_design=Phrase("It lies along a wall, beside spans of a larger section."))
    if not demands.task.bases[member.id].options.beams.held_sideways and any(may_buckle(demands, s) for s in spans):
        reason = Phrase(
            "It is slender enough to buckle sideways, which is not checked. Widen it, or set beams.held_sideways."
        )
        return Findings(member.id, (), cannot_design=reason)
    worst: dict[str, tuple[float, Rating, int]] = {}
    whole = len(spans) == len(demands.spans)
    for rating in found.ratings:
        if (at := rating.worst(None if whole else spans)) is not None:
            ratio = float(rating.utilisation[at])
            if rating.title not in worst or ratio > worst[rating.title][0] + 1e-9:
                worst[rating.title] = ratio, rating, at
    failing = [(rating, at) for ratio, rating, at in worst.values() if ratio > 1 + 1e-9]
    if failing and all(_is_underrated(demands, rating, at) for rating, at in failing):
        reason = Phrase(
            "Its section steps within a span. Only the part that runs through is counted, and fails: {check}.",
            check=failing[0][0].title,
        )
        return Findings(member.id, (), cannot_design=reason)
    required = required_kg(found, [piece.x for piece in pieces])
    return Findings(
        member.id,
        tuple(rating.check_in(demands.spans[rating.span[at]], at) for _, rating, at in worst.values()),
        values_of(found, spans),
        notes_of(found, spans),
        required,
        figures_of(found, spans),
    )


def _is_underrated(demands: Demands, rating: Rating, at: int) -> bool:
    """Whether the beam is much larger there than the section that was checked, so that a failure proves nothing."""
    span = demands.spans[rating.span[at]]
    piece = demands.task.part.piece_at(float(rating.x[at]))
    # The depth of its haunches was counted, as far as it can be.
    haunches = [one for one in demands.haunches.all if one.span is span] if demands.haunches else []
    added = span.profile.web_width * sum(float(haunch.at(np.array(sum(piece.x) / 2))) for haunch in haunches)
    return bool(span.stepped and piece.outline.area > _MUCH_LARGER * (span.profile.shape.area + added))


def _spans_of(spans: tuple[Span, ...], x: Range) -> tuple[Span, ...]:
    overlaps = [min(span.x[1], x[1]) - max(span.x[0], x[0]) for span in spans]
    least = min(max(overlaps), 50.0)
    inside = [index for index, overlap in enumerate(overlaps) if overlap >= least]
    return spans[inside[0] : inside[-1] + 1]
