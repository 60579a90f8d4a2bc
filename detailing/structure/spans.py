"""The columns, walls and footings that a beam line rests on."""

from collections import defaultdict
from collections.abc import Sequence

from detailing.phrases import Phrase
from detailing.structure.drafts import Draft, LineDraft, Link, WallDraft, monolithic
from detailing.structure.lines import is_lower_pedestal
from detailing.structure.plan import Index
from detailing.structure.ranges import common, hull, length, middle, neat, overlap, total, widened, within, without
from detailing.structure.system import Range
from detailing.structure.tolerances import ALONGSIDE, GAP, JOINT, SLIVER, STEP, TOUCH
from detailing.thresholds import threshold
from detailing.units import Mm

LEAST_BEARING, BEAM_BEARING = threshold("assumed_slab_bearing"), threshold("assumed_beam_bearing")
_PRECEDENCE = {"column": 0, "wall": 1, "footing": 2}


def support_lines(lines: Sequence[LineDraft], uprights: Index[Draft], floors: Index[Draft]) -> None:
    offered, passing = {}, defaultdict[Draft | None, list[LineDraft]](list)
    corbelled = Index([other for other in uprights.items if any(body.corbels for body in other.bodies)])
    for line in lines:
        search = line.axis.box(widened(line.x, GAP), line.y)
        seats = [
            link for other in corbelled.near(search, widened(line.z, GAP), STEP) for link in _on_corbels(line, other)
        ]
        near = uprights.near(search, widened(line.z, GAP), GAP)
        near = [other for other in near if all(other is not seat.other for seat in seats)]
        offered[line] = _without_missed(line, seats + [link for other in near for link in _links(line, other)])
        for link in offered[line]:
            passing[link.other] += [] if _grazes(line, link) else [line]
    for line in lines:
        # A beam that passes beside a column rests on the beam that comes out of that column, if there is one.
        found = [
            link
            for link in offered[line]
            if not (_grazes(line, link) and any(_brackets(other, line) for other in passing[link.other]))
        ]
        for link in found:
            if _lies_on_top(line, link, uprights, floors):
                link.x = common(link.x, line.x)
        for link in _one_at_a_place(line, found):
            if _lies_on_a_footing(line, link):
                link.x = common(link.x, line.x)
            line.rest_on(link)
            assert link.other
            if link.other.kind == "column" and monolithic(line, link.other):
                link.other.z = hull([link.other.z, (link.other.z[0], line.z_over(link.x)[1])])
        line.supports.sort(key=lambda link: link.x)


def _lies_on_top(line: LineDraft, link: Link, uprights: Index[Draft], floors: Index[Draft]) -> bool:
    """It ends on the head of a wall that runs on, with no concrete beyond its end to run on into."""
    long = _along(line, link.other) or length(link.x) > JOINT
    if not (long and link.other and link.other.kind == "wall" and monolithic(line, link.other)):
        return False
    beyond = without(common(link.x, widened(line.x, GAP)), [line.x], TOUCH)
    level = line.z_over(common(link.x, line.x))[0] + 1.5 * GAP
    plans = [line.axis.box(x, widened(line.y, -TOUCH)) for x in beyond]
    near = (other for plan in plans for index in (uprights, floors) for other in index.near(plan, (level, level + 1)))
    return overlap(link.x, line.x) > TOUCH and not any(other.cast and other is not line for other in near)


def _lies_on_a_footing(line: LineDraft, link: Link) -> bool:
    """The footing ends at the soffit, so it has no concrete for the beam's end to run on into."""
    if link.other is None or link.other.kind != "footing" or overlap(link.x, line.x) < BEAM_BEARING:
        return False
    return link.z[1] < line.z_over(common(link.x, line.x))[0] + GAP


def _on_corbels(line: LineDraft, column: Draft) -> list[Link]:
    """A beam that is not cast with the column lies on the corbel under its soffit, or under its notched end."""
    links = []
    for plan, top in (corbel for body in column.bodies for corbel in body.corbels if not monolithic(line, column)):
        if (shared := plan.intersection(line.plan)).area > 1:
            x, y = line.axis.extent(shared)
            if line.z_over(x)[0] - GAP <= top < line.z_over(x)[1] - GAP and length(y) >= line.web / 3:
                links.append(Link(column, line.axis.extent(plan)[0], y, column.z, plan))
    return links


def _without_missed(line: LineDraft, links: Sequence[Link]) -> list[Link]:
    """A column that stands clear of the beam's side is no support, if the beam has others before and after it.

    Nor is a wall that it meets on a sliver, right beside one that it lies on.
    """
    firm = [link for link in links if not _on_a_sliver(line, link)]

    def is_missed(link: Link) -> bool:
        if _on_a_sliver(line, link) and any(overlap(other.x, link.x) > -SLIVER for other in firm):
            return True
        sides = {middle(other.x) > middle(link.x) for other in links if overlap(other.x, link.x) < 0}
        return len(sides) == 2 and _grazes(line, link) and overlap(link.y, line.y) < -TOUCH

    return [link for link in links if not is_missed(link)]


def _on_a_sliver(line: LineDraft, link: Link) -> bool:
    under = link.plan.intersection(line.axis.box(link.x, line.y)).area
    return link.other is not None and link.other.kind == "wall" and under < TOUCH * length(link.x)


def _grazes(line: LineDraft, link: Link) -> bool:
    at_column = link.other is not None and link.other.kind == "column"
    return at_column and overlap(link.y, line.piece_at(middle(link.x)).y) < min(GAP, line.web / 2)


def _brackets(other: LineDraft, line: LineDraft) -> bool:
    """It lies under the line, or is cast with it over half the line's depth or more."""
    if not monolithic(line, other) or other.axis.sine(line.axis) < 0.5 or other.plan.distance(line.plan) > GAP:
        return False
    own = line.z_over(common(line.axis.extent(other.plan)[0], line.x))
    z = other.z_over(common(other.axis.extent(line.plan)[0], other.x))
    return overlap(z, own) >= length(own) / 2 or (abs(z[1] - own[0]) <= GAP and other.plan.overlaps(line.plan))


def rest_ledges(lines: Sequence[LineDraft], uprights: Index[Draft]) -> None:
    """A beam that spans between nothing, and is cast against a wall's side, loads that wall."""
    for line in lines:
        if len(line.supports) < 2 and not line.on_ground and (walls := _walls_beside(line, uprights)):
            _give_up(line, Phrase("It is a ledge on the side of a wall; ledges and corbels are not designed."))
            for wall in walls:
                for x in without(common(wall.x, line.x), (link.x for link in line.supports), SLIVER):
                    line.rest_on(Link(wall.other, x, wall.y, wall.z, wall.plan))
            line.supports.sort(key=lambda link: link.x)


def _walls_beside(line: LineDraft, uprights: Index[Draft]) -> list[Link]:
    """The walls that it is cast against, over at least half its length."""
    near = uprights.near(line.plan, widened(line.z, -TOUCH), TOUCH)
    walls = [other for other in near if _along(line, other) and monolithic(line, other) and other.z[0] < line.z[0]]
    links = [Link(wall, *line.axis.extent(wall.plan), wall.z, wall.plan) for wall in walls]
    links = [link for link in links if overlap(link.x, line.x) > SLIVER and overlap(link.y, line.y) <= TOUCH]
    free = without(line.x, (link.x for link in line.supports))
    beside = total(x for link in links for x in within(free, link.x))
    return links if beside >= length(line.x) / 2 else []


def _give_up(line: LineDraft, reason: str) -> None:
    for body in line.bodies:
        body.member = body.member.model_copy(update={"cannot_design": body.member.cannot_design or reason})


def _along(line: LineDraft, other: Draft | None) -> bool:
    return other is not None and other.kind == "wall" and other.axis.sine(line.axis) < ALONGSIDE


def _links(line: LineDraft, other: Draft) -> list[Link]:
    z = line.z_over(common(line.axis.extent(other.plan)[0], line.x))
    if other.z[1] < z[0] - GAP or not _goes_under(other, line, z):
        return []
    if isinstance(other, WallDraft):
        plans = [other.axis.box(x, other.y) for x in other.stretches_under(min(z[0], other.z[1]))]
    else:
        plans = [other.plan_at(z[0] + TOUCH)]
    links = []
    for plan in plans:
        x, y = line.axis.extent(plan)
        shared = plan.intersection(line.axis.box(widened(line.x, JOINT), line.y))
        if shared.area > 1:
            x, across = line.axis.extent(shared)
            y = y if other.kind == "column" else common(y, widened(line.y, STEP))
        else:
            across = common(y, line.y)
        if overlap(x, line.x) >= -GAP and _bears(line, other, length(across)):
            links.append(Link(other, x, y, other.z, plan))
    return links


def _goes_under(other: Draft, line: LineDraft, z: Range) -> bool:
    """A column or wall that starts within the beam's depth holds it only if it has a foundation of its own."""
    if other.kind == "footing":
        return other.z[0] < z[1] - GAP
    if any(link.other is line for link in other.supports):
        return False
    beside = other.kind == "column" and other.plan.intersection(line.plan).area < line.web * TOUCH
    if beside and is_lower_pedestal(other.z, z):
        return False
    founded = any(link.other is None or link.other.kind == "footing" for link in other.supports)
    if other.kind == "column" and any(link.gap for link in other.supports):
        return other.z[0] <= z[1] + GAP
    return other.z[0] < (z[1] if founded else z[0]) - GAP


def _bears(line: LineDraft, other: Draft, across: float) -> bool:
    """Enough of the support lies under the web. Concrete cast against the beam's side holds it too."""
    if _along(line, other):
        return across >= min(line.web, length(other.y)) / 3
    if other.kind == "column" or (other.kind == "wall" and monolithic(line, other)):
        return across >= (-GAP if other.kind == "column" else -TOUCH)
    return across >= line.web / 3


def _one_at_a_place(line: LineDraft, found: Sequence[Link]) -> list[Link]:
    """Of supports that overlap, a column counts before a wall and a wall before a footing.

    At a corner of walls, the one that takes the beam's bars on in its own plane counts first, and else the cross wall.
    """

    def rank(link: Link) -> tuple[bool, int, bool, bool, float]:
        assert link.other
        aside = overlap(link.x, line.x) < -TOUCH or overlap(link.y, line.y) < -TOUCH
        runs_on = _along(line, link.other) and _takes_bars_on(line, link)
        return aside, _PRECEDENCE[link.other.kind], not runs_on, _along(line, link.other), -overlap(link.y, line.y)

    kept: list[Link] = []
    for link in sorted(found, key=rank):
        taken = [other.x for other in kept]
        if overlap(link.x, line.x) <= TOUCH and any(overlap(x, link.x) >= -GAP for x in taken):
            continue
        x = bearing(line, link)
        if not any(overlap(x, other) > 1 for other in taken):
            kept.append(Link(link.other, x, link.y, link.z, link.plan, lap=end_lap(line, link)))
        elif _along(line, link.other) or length(x) > 2 * JOINT:
            rest = within(without(x, taken), line.x, SLIVER)
            kept += [Link(link.other, stretch, link.y, link.z, link.plan) for stretch in rest]
    return kept


def _takes_bars_on(line: LineDraft, link: Link) -> bool:
    """The beam ends in the wall's end, and the wall runs on for the beam's depth."""
    z = line.z_at(middle(link.x))
    beyond = length(link.x) - overlap(link.x, line.x)
    flush = overlap(link.y, line.y) >= line.web - TOUCH and link.z[1] >= z[0] + length(z) / 2
    ends_in = -TOUCH <= overlap(link.x, line.x) <= SLIVER and beyond >= min(length(z), JOINT) - TOUCH
    return monolithic(line, link.other) and flush and ends_in


def short_lap(shared: Mm) -> Mm | None:
    """The length that lies on a support, if that is too short to count as its bearing."""
    return neat(max(shared, 0)) if shared < LEAST_BEARING / 2 else None


def end_lap(line: LineDraft, link: Link) -> Mm | None:
    """As `short_lap`, for a beam's end. A narrow support that it passes over is no such case."""
    passes = overlap(link.x, line.x) >= length(link.x) - 1
    return None if passes or monolithic(line, link.other) else short_lap(overlap(link.x, line.x))


def bearing(line: LineDraft, link: Link) -> Range:
    """The support's faces. One that runs on past the beam's end counts only as far as bars would go into it."""
    if monolithic(line, link.other):
        assert link.other
        long = link.other.kind == "footing" or _along(line, link.other) or length(link.x) > JOINT
        return common(link.x, widened(line.x, max(STEP, length(line.z_at(middle(link.x)))))) if long else link.x
    x = common(link.x, line.x)
    if length(x) >= LEAST_BEARING / 2:
        return x
    assumed = min(BEAM_BEARING, length(line.x) / 4)
    start = line.x[0] if middle(link.x) < middle(line.x) else line.x[1] - assumed
    return start, start + assumed


def reach_into_supports(line: LineDraft) -> None:
    """Runs the line's ends on through the supports and beams that they are cast with."""
    x = hull([line.x, *(link.x for link in line.supports if monolithic(line, link.other))])
    for link in line.crossings:
        level = overlap(link.z, line.z_over(link.x)) > length(line.z_over(link.x)) / 2
        crossing = link.other and link.other.kind == "beam" and link.other.axis.sine(line.axis) > 0.5
        if crossing and level and monolithic(line, link.other):
            x = hull([x, link.x])
    first, last = line.pieces[0], line.pieces[-1]
    first.x = x[0], first.x[1]
    last.x = last.x[0], x[1]
    line.x, line.plan = x, line.axis.box(x, line.y)
