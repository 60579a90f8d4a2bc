"""What goes on a beam's sheet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from detailing.members.beam import dapped_ends
from detailing.phrases import Phrase
from detailing.results.run import Detailed
from drawings.beam.cage import BeamCage
from drawings.beam.elevation import elevation
from drawings.beam.sections import choose_cuts, section, section_scale
from drawings.kit import Context, Sheet, View, align, alike, compose, extracts, flag_conflicts, level_text, model_names
from drawings.kit.alike import names_in_table, parts_of
from drawings.kit.nibs import is_nib_bar, nib_views
from drawings.kit.tables import table


def sheets(details: Sequence[Detailed], context: Context) -> list[Sheet]:
    label, count = details[0].task.part.label, len(details)
    title = (
        Phrase("Beam {label}", label=label)
        if count == 1
        else Phrase("Beam type {label}, {count} beams", label=label, count=count)
    )
    remarks = _stirrup_depths(details[0])
    return compose(
        context, title, views(details, context), details, remarks=remarks, panels=where_used(details, context)
    )


def _stirrup_depths(detailed: Detailed) -> list[Phrase]:
    """The cover alone does not place a cage that lies under a slab's top layers, or on another beam's bars."""
    (bottom, top), cover = BeamCage(detailed).box[:, 2].tolist(), detailed.task.basis.cover
    reach = [z for bars in detailed.cage.bars if bars.role == "stirrup" for z in bars.bounds()[:, 2].tolist()]
    height, depth = round(min(reach, default=bottom) - bottom), round(top - max(reach, default=top))
    remarks = (
        (height, Phrase("The stirrups stand {height} mm above the beam's soffit.", height=height)),
        (depth, Phrase("The stirrups end {depth} mm below the beam's top.", depth=depth)),
    )
    return [remark for gap, remark in remarks if gap >= cover + 5]


def views(details: Sequence[Detailed], context: Context) -> list[View]:
    """The elevation, in the line's x and z; then the sections and the stirrups."""
    first_cage, nibs = details[0].cage, [end.nib for end in dapped_ends(details[0].task)]
    shaft = replace(first_cage, bars=tuple(bars for bars in first_cage.bars if not is_nib_bar(bars)))
    cage = BeamCage(replace(details[0], cage=shaft) if nibs else details[0])
    titles = [Phrase("Dapped end, right") if nib.frame.axes[0, 0] > 0 else Phrase("Dapped end, left") for nib in nibs]
    cuts = choose_cuts(cage)
    main = elevation(cage, cuts, context, details)
    flag_conflicts(main, details)
    first = {name: x for x, name in reversed(cuts)}
    scale = section_scale(cage, many=context.gathered or (len(first) > 5 and main.scale > 25))
    sections = [section(cage, first[name], name, scale, context) for name in dict.fromkeys(name for _, name in cuts)]
    align(sections)
    across = [bars for run in cage.across for bars in (run.sets[:: len(run.sets) - 1] if run.varies else run.sets)]
    return [
        main,
        *sections,
        *extracts(context, across, max(scale, 20), Phrase("Stirrups and cross bars"), 175),
        *_varying_stirrups(cage, context),
        *nib_views(details[0], nibs, titles, context),
    ]


def _varying_stirrups(cage: BeamCage, context: Context) -> list[View]:
    """Only the first and the last of each run are drawn out."""
    rows = [
        [context.length(bars.bounds()[:, 0].mean() - cage.box[0, 0]), str(bars.mark), context.length(height)]
        for run in cage.across
        for bars in run.sets
        if run.varies and (height := float(np.ptp(bars.bounds()[:, 2])))
    ]
    header = [Phrase("From the left end"), Phrase("Mark"), Phrase("Height")]
    return table(context, Phrase("Stirrups of varying height"), header, rows, "rrr", None, most_rows=24) if rows else []


def where_used(details: Sequence[Detailed], context: Context) -> list[View]:
    header = [
        Phrase("Beam"),
        Phrase("Storey"),
        Phrase("Top level"),
        Phrase("Supports, left to right"),
        Phrase("Carries"),
        Phrase("Name in the model"),
    ]
    rows = []
    for line in parts_of(details):
        supports = names_in_table(context, line, (support.part for support in line.supports), " – ")
        carried = names_in_table(context, line, (other.part for other in line.crossings if other.carried))
        top = level_text(context.height(line.frame.origin[2]))
        rows.append([line.label, line.storey, top, supports, carried, model_names(line.members)])
    return alike.where_used(context, header, rows, "llrlll")
