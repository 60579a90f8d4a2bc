"""The places at which a stair is checked, with the concrete and the forces there. Arrays are (faces, stations)."""

from dataclasses import dataclass, fields
from functools import lru_cache
from math import hypot

import numpy as np
import shapely

from detailing.analysis.envelopes import Effects, Situation
from detailing.analysis.stairs import StairForces
from detailing.members.task import Task
from detailing.structure.stairs.part import Stairway
from detailing.structure.stairs.strips import Strip, full_waist, strips_of
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints, Mm

StairTask = Task[Stairway, StairForces]
_STEP = 80.0
_FIXITY, _FIXED_LENGTH = threshold("stair_end_fixity"), threshold("stair_end_fixity_length")
FRICTION = threshold("corbel_horizontal_force")
_SERVICE: tuple[Situation, ...] = ("characteristic", "frequent", "quasi_permanent")


@dataclass(frozen=True, eq=False)
class Stations:
    strip: Ints
    panel: Ints
    x: Floats
    area: Floats
    """In plan, that each stands for."""
    faces: Floats
    """The z of the soffit and of the top of the waist."""
    cosine: Floats
    """Of the panel's steepest slope."""
    slope: Floats
    """Along the strip."""
    checked: Bools
    """It lies neither in a support, nor at a free edge, nor in the corner behind a nib."""
    middle: Bools
    """Of a span that is long enough to have a mesh of its own."""
    moment: Floats
    """ULS, as magnitudes."""
    chord: Floats
    """The same for the tension chord: shifted by the depth, with axial tension and unintended restraint."""
    service: Floats
    """(3, faces, stations): characteristic, frequent and quasi-permanent."""
    lasting: Floats
    """With all of the quasi-permanent load present, sagging positive."""
    shear: Floats
    """Upright."""

    @property
    def h(self) -> Floats:
        return np.asarray((self.faces[1] - self.faces[0]) * self.cosine)


def along_strips(task: StairTask, effects: Effects) -> list[Effects]:
    ends = np.cumsum([len(x) for x in task.forces.x])[:-1]
    return [Effects(effects.cases, values) for values in np.split(effects.values, ends, axis=1)]


@lru_cache(8)
def stations_of(task: StairTask) -> Stations:
    each = zip(strips_of(task.part), task.forces.x, along_strips(task, task.forces.moments), strict=True)
    found = [_of_strip(task, number, *own) for number, own in enumerate(each)]
    return Stations(*(np.concatenate([getattr(one, f.name) for one in found], axis=-1) for f in fields(Stations)))


def _of_strip(task: StairTask, number: int, strip: Strip, nodes: Floats, moments: Effects) -> Stations:
    panels = [task.part.panels[span.panel] for span in strip.spans]
    edges = [x + way for span in strip.spans for x, way in zip(span.x, (1, -1), strict=True)]
    edges += [x + way for support in strip.supports for x, way in zip(support.x, (-1, 1), strict=True)]
    middles = [
        sum(s.x) / 2 for s, p in zip(strip.spans, panels, strict=True) if s.x[1] - s.x[0] > 3 * p.h and not p.nib
    ]
    x = np.unique(np.clip([*edges, *middles, *nodes, *np.arange(*strip.x, _STEP)], strip.x[0] + 1, strip.x[1] - 1))
    span = strip.span_at(x)
    lines = np.array([own.faces for own in strip.spans])[span].T
    chords = shapely.linestrings(
        np.stack([np.column_stack([x, 0 * x + z]) for z in strip.section.bounds[1::2]], axis=1)
    )
    solid, planes = shapely.bounds(shapely.intersection(chords, strip.section))[:, 1::2].T, lines[1] + lines[0] * x
    faces = np.array([np.fmax(planes[0], solid[0]), np.fmin(planes[1], solid[1])])
    # What hangs below the joint with the floor at its foot carries nothing.
    for foot in (s for s in strip.supports if s.end is not None and s.monolithic and s.x[0] == s.x[1]):
        own = strip.spans[-(foot.end or 0)]
        if own.faces[0].slope * (1 - 2 * (foot.end or 0)) > 0:
            faces[0] = np.where((own.x[0] <= x) & (x <= own.x[1]), faces[0].clip(foot.by.z[0]), faces[0])
    faces[1] = np.maximum(faces[1], faces[0] + 1)
    cosine, slope = np.array([1 / hypot(1, *panel.gradient) for panel in panels])[span], lines[0, 0]
    h, nib = np.array([panel.h for panel in panels])[span], np.array([panel.nib for panel in panels])[span]

    def magnitudes(situation: Situation, at: Floats) -> Floats:
        low, high = moments.envelope(situation)
        return np.array([np.interp(at, nodes, side) for side in (high, -low)]).clip(0)

    shears = moments.mapped(lambda m: np.diff(m) / np.diff(nodes)).magnitude()
    shear = shears[(np.searchsorted(nodes, x) - 1).clip(0, len(shears) - 1)]
    d, moment = h - task.basis.cover, magnitudes("ultimate", x)
    shift = task.basis.code.shear.shift(d, 0.9 * d, 1.0, stirrups=False) / np.hypot(1, slope)
    peaks = (magnitudes("ultimate", nodes)[:, None] * (np.abs(nodes - x[:, None]) <= shift[:, None])).max(axis=2)
    chord = np.max([peaks, magnitudes("ultimate", x - shift), magnitudes("ultimate", x + shift)], axis=0)
    # A slope turns some of the upright shear into axial force, and a nib takes the friction of its bearing.
    chord += (chord > 0) * shear * (np.abs(slope) / np.hypot(1, slope) * (d - h / 2) + FRICTION * nib * d)
    for end in (s for s in strip.supports if s.end is not None and s.monolithic and not s.doubt):
        near = np.abs(x - end.axis) < _FIXED_LENGTH * (strip.x[1] - strip.x[0])
        chord[1] = np.maximum(chord[1], _FIXITY * moment[0].max() * near)
    checked = _checked(task, strip, x, h)
    return Stations(
        np.full(len(x), number),
        np.array([own.panel for own in strip.spans])[span],
        x,
        np.gradient(x) * strip.width if len(x) > 1 else np.zeros(1),
        faces,
        cosine,
        slope,
        checked,
        np.isin(x, middles) & checked,
        moment,
        chord,
        np.array([magnitudes(situation, x) for situation in _SERVICE]),
        np.interp(x, nodes, moments.total("quasi_permanent")),
        shear,
    )


def _checked(task: StairTask, strip: Strip, x: Floats, h: Floats) -> Bools:
    panels, checked = task.part.panels, np.ones(len(x), bool)
    for end, way in enumerate((-1, 1)):
        support, span = strip.support_at(end), strip.spans[-end]
        if support and not support.doubt:
            checked &= way * (support.x[1 - end] - x) > 0
        else:
            checked &= way * ((support.x[1 - end] if support else span.x[end]) - x) > h + task.basis.cover
        if panels[span.panel].nib:
            behind = way * (span.x[1 - end] - x)
            checked &= (behind < 0) | (behind > h)
    number = strip.spans[0].panel
    if panels[number].gradient[1 - strip.axis]:
        low, high = full_waist(task.part, number)
        checked &= low < strip.at < high
    return checked & (not all(panels[span.panel].nib for span in strip.spans))


def across(task: StairTask, strip: Strip, number: int) -> tuple[Mm, Mm]:
    """The sides of one of a strip's panels."""
    panel = task.part.panels[number]
    return full_waist(task.part, number) if panel.gradient[1 - strip.axis] else panel.plan.bounds[1 - strip.axis :: 2]
