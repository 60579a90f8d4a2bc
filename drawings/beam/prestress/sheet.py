"""What goes on a prestressed girder's sheet."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from detailing.bars.sets import STEEL_DENSITY
from detailing.phrases import Phrase
from detailing.results.run import Detailed
from drawings.beam.elevation import elevation
from drawings.beam.prestress.girder import GirderCage
from drawings.beam.prestress.tendons import draw_across, draw_along, end_view, profile, stressing_table
from drawings.beam.sections import choose_cuts, section, section_scale
from drawings.beam.sheet import where_used
from drawings.kit import Context, Sheet, align, compose, extracts, flag_conflicts, letter


def sheets(details: Sequence[Detailed], context: Context) -> list[Sheet]:
    cage, count = GirderCage(details[0]), len(details)
    tendons, values = details[0].cage.tendons, details[0].findings[0].values if details[0].findings else {}
    cuts = _cuts(cage)
    main = elevation(cage, cuts, context, details)
    cage.draw_taper(main)
    if tendons[0].post_tensioned:
        draw_along(main, tendons)
    flag_conflicts(main, details)
    scale = section_scale(cage, many=False)
    sections = [section(cage, x, name, scale, context) for x, name in cuts]
    for view, (x, _) in zip(sections, cuts, strict=True):
        draw_across(view, tendons, x)
    align(sections)
    like_ends = all(abs(tendon.points[0, 2] - tendon.points[-1, 2]) < 1 for tendon in tendons)
    across = [bars for run in cage.across for bars in run.sets]
    views = [
        main,
        profile(cage, values, main.scale, context),
        *sections,
        *(end_view(cage, end, context) for end in ((0,) if like_ends else (0, 1))),
        *extracts(context, across, max(scale, 20), Phrase("Stirrups and cross bars"), 190),
    ]
    label = cage.line.label
    title = (
        Phrase("Prestressed beam {label}", label=label)
        if count == 1
        else Phrase("Prestressed beam type {label}, {count} beams", label=label, count=count)
    )
    remarks = list(_remarks(cage, values))
    panels = [*stressing_table(cage, values, context), *where_used(details, context)]
    return compose(context, title, views, details, remarks=remarks, panels=panels)


def _cuts(cage: GirderCage) -> list[tuple[float, str]]:
    """Each is drawn, since the tendons differ where the bars do not."""
    if cage.member.taper:
        start, end = cage.knots[0], cage.knots[-1]
        places = [start + share * (end - start) for share in (0.03, 0.2, 0.5)]
    else:
        first = {name: x for x, name in reversed(choose_cuts(cage))}
        axes = [support.axis for support in cage.line.supports]
        places = sorted(first.values())
        for x in (*((a + b) / 2 for a, b in pairwise(axes)), *axes[1:-1]):
            places += [x] * all(abs(x - other) > 600 for other in places)
    return [(x, letter(number)) for number, x in enumerate(sorted(places))]


def _remarks(cage: GirderCage, values: Mapping[str, float]) -> Iterator[str]:
    tendons, system = cage.detailed.cage.tendons, cage.member.prestress
    assert system
    mass = sum(t.area * np.linalg.norm(np.diff(t.points, axis=0), axis=1).sum() for t in tendons) * STEEL_DENSITY
    yield Phrase(
        "Prestressing steel {steel}, strands Ø{diameter:g} of {area} mm², {mass:.0f} kg in one beam.",
        steel=tendons[0].steel,
        diameter=system.strand_diameter,
        area=system.strand_area,
        mass=mass,
    )
    if values:
        yield Phrase(
            "Transfer the prestress at f_ck(t) ≥ {strength:.0f} MPa. Camber at transfer: {camber:.0f} mm.",
            strength=np.ceil(values["f_ck_transfer_MPa"] - 1e-6),
            camber=values["camber_at_transfer_mm"],
        )
    if system.pretensioned and not system.sudden_release:
        yield Phrase("Release the strands gradually.")
    if not system.pretensioned:
        yield Phrase(
            "Friction {mu:g}, wobble {wobble:g} mrad/m, draw-in {slip:g} mm. Δl is before draw-in; "
            "the start is stressed first. Grout the ducts. Add the spirals of the anchors' approval.",
            mu=system.friction,
            wobble=system.wobble_mrad_m,
            slip=system.draw_in_mm,
        )
    if np.abs(tendons[0].points[[0, -1], 0] - cage.line.reach).max() > 1:
        yield Phrase("The anchors lie in a pocket, since the joint is not solid out to its face.")
    if any(run.bar.role == "flange" for run in cage.across):
        yield Phrase(
            "A flange tie stands beside each stirrup; where those are 100 mm apart or less, beside every other."
        )
    if "fork_torque_kNm" in values:
        yield Phrase(
            "Hold the girder in a fork at each support, for {torque:.0f} kNm.", torque=values["fork_torque_kNm"]
        )
