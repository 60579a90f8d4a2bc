"""What the sections of a stair do not show: hangers behind nibs, bars at re-entrant kinks, and cast joints."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from detailing.analysis.stairs import StairForces
from detailing.bars.sets import BarSet
from detailing.checks.builder import Comparison, at_most
from detailing.codes import ClauseValue
from detailing.members.stair.stations import FRICTION, StairTask, stations_of
from detailing.members.task import Seated
from detailing.model import Element
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.structure.stairs.part import Stairway
from detailing.structure.stairs.strips import Strip, strips_of


def hangers(
    task: StairTask, sets: Sequence[BarSet], member: Element | None = None
) -> Iterator[tuple[Strip, Comparison]]:
    """The upright legs just behind a nib lift its whole reaction. They must be bent round at both ends."""
    stations, f_yd = stations_of(task), task.basis.steel.f_yd
    for number, strip in enumerate(strips_of(task.part)):
        for end in (end for end in (0, 1) if len(strip.spans) > 1):
            span = strip.spans[-end]
            nib = task.part.panels[span.panel]
            if not nib.nib or (member and nib.member is not member):
                continue
            (low, high), area = nib.plan.bounds[1 - strip.axis :: 2], 0.0
            for bars in sets:
                for leg in np.flatnonzero(np.abs(bars.shape.directions[1:-1, 2]) > 0.99) + 1:
                    feet = bars.points[leg] + bars.offsets
                    behind, aside = (2 * end - 1) * (span.x[1 - end] - feet[:, strip.axis]), feet[:, 1 - strip.axis]
                    reaches = bars.points[leg : leg + 2, 2].max() > sum(nib.z) / 2
                    area += (
                        reaches * bars.area * ((behind > 0) & (behind < nib.h) & (low < aside) & (aside < high)).sum()
                    )
            force = (1 + FRICTION) * stations.shear[(stations.strip == number) & (stations.panel == span.panel)].max()
            a_s = area / (high - low)
            rule = ClauseValue(a_s * f_yd, Phrase("equilibrium"), "a_s · f_yd", {"a_s": a_s, "f_yd": f_yd})
            yield strip, Comparison(Phrase("Hangers behind the nib"), float(force), rule.value, rule, "kN/m")


def bearings(stair: Stairway, forces: StairForces) -> Iterator[tuple[str, Seated]]:
    """Each strip's, where it lies loose."""
    supports = [(strip, support) for strip in strips_of(stair) for support in strip.supports]
    for (strip, support), force in zip(supports, forces.reactions.envelope()[1].tolist(), strict=True):
        if not support.monolithic and support.x[1] > support.x[0]:
            sides = np.array([support.x, (strip.at - strip.width / 2, strip.at + strip.width / 2)])
            plan = stair.frame.plan_to_model(shapely.box(*sides[:: 1 - 2 * strip.axis].T.ravel()))
            level = support.by.z[1] + stair.frame.origin[2]
            yield support.by.part, Seated(plan, (level, level + stair.panels[strip.spans[0].panel].h), force)


def bent_round_kinks(task: StairTask, sets: Sequence[BarSet], member: Element) -> Check:
    """A bend whose resultant points to the face that it lies at would burst the cover."""
    panels, count = [panel for panel in task.part.panels if panel.member is member], 0
    for bars in (bars for bars in sets if len(bars.points) > 2):
        corners, directions = bars.points[1:-1] + bars.offsets[bars.count // 2], bars.shape.directions
        pulls = np.diff(directions, axis=0)[:, 2] * (np.abs(directions[1:, 2]) + np.abs(directions[:-1, 2]) < 0.99)
        for panel in panels:
            height = (corners[:, 2] - corners[:, :2] @ panel.gradient - panel.z[0]) / (panel.z[1] - panel.z[0])
            bursts = np.where(pulls < 0, height, 1 - height) < 1 / 3
            within = shapely.intersects_xy(panel.plan, *corners[:, :2].T) & (np.abs(height - 0.5) < 0.5)
            count += bars.count * bool((bursts & within & (np.abs(pulls) > 0.01)).any())
    advice = Phrase("Let the bars cross there, and anchor them at the far face.")
    return at_most(
        Phrase("Bars bent round a re-entrant kink"), count, ClauseValue(0, Phrase("equilibrium")), "", "", advice
    )


def unjoined(task: StairTask, sets: Sequence[BarSet]) -> str:
    """Why a joint cannot be designed, where a stair abuts its support and no bar passes into that."""
    boxes = np.array([bars.bounds() for bars in sets]).reshape(-1, 2, 3)
    stations = stations_of(task)
    for strip in (strips_of(task.part)[number] for number in np.unique(stations.strip[stations.checked])):
        for support in (s for s in strip.supports if s.monolithic and not s.doubt and s.x[0] == s.x[1]):
            point = np.array((support.x[0], strip.at)[:: 1 - 2 * strip.axis])
            reach = np.array((-task.basis.cover, strip.width)[:: 1 - 2 * strip.axis])
            if not ((boxes[:, 0, :2] - reach < point) & (point < boxes[:, 1, :2] + reach)).all(axis=1).any():
                return Phrase("No bars were found that join it to its support. Detail that joint yourself.")
    return ""
