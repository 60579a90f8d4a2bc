"""The forces of like beam lines taken together, so that one cage is designed for them all."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import get_args

import numpy as np
from scipy.linalg import block_diag

from detailing.analysis.envelopes import Cases, Effects, Situation
from detailing.analysis.forces import BeamForces
from detailing.members.beam.demands.spans import BeamTask
from detailing.members.beam.demands.stations import parted
from detailing.units import Floats

_MOST_LINES = 8
_COVERED = 0.01  # of the peak: a line that exceeds the others by no more adds nothing
_NOT_BY_STATION = ("x", "reactions", "carried")


def for_all(tasks: Sequence[BeamTask]) -> BeamTask:
    """The first task, with the combinations of those others that govern somewhere. Itself if none does."""
    first, knees = tasks[0], tuple(dict.fromkeys(knee for task in tasks for knee in task.knees))
    lines = _governing([_at_stations(task.forces, first.forces.x) for task in tasks])
    if len(lines) == 1 and knees == first.knees:
        return first
    names = [field.name for field in fields(BeamForces) if field.name != "x"]
    effects = {name: [own for line in lines if (own := getattr(line, name))] for name in names}
    forces = replace(first.forces, **{name: _side_by_side(own) for name, own in effects.items() if own})  # type: ignore[arg-type]
    return replace(first, forces=forces, knees=knees)


def _at_stations(forces: BeamForces, x: Floats) -> BeamForces:
    if np.array_equal(source := parted(forces.x), target := parted(x)):
        return forces
    weights = np.array([np.interp(target, source, one) for one in np.eye(len(source))])
    along = {name: own for name, own in vars(forces).items() if own is not None and name not in _NOT_BY_STATION}
    return replace(forces, x=x, **{name: own.mapped(lambda values: values @ weights) for name, own in along.items()})


def _governing(lines: list[BeamForces]) -> list[BeamForces]:
    """The first, and one by one the line that exceeds those so far the most."""
    rows = []
    for line in lines:
        (low, high), shear = line.moment.envelope(), line.shear.magnitude()
        rows.append([np.maximum(-low, 0), np.maximum(high, 0), shear, line.torsion.magnitude()])
    table = np.array(rows)
    peaks = table.max(axis=(0, 2))
    table /= np.maximum([peaks[:2].max(), peaks[:2].max(), peaks[2], peaks[:2].max() / 10], 1.0)[:, None]
    chosen = [0]
    while len(chosen) < _MOST_LINES:
        excess = (table - table[chosen].max(axis=0)).max(axis=(1, 2)).round(4)
        if excess.max() <= _COVERED:
            break
        chosen.append(int(excess.argmax()))
    return [lines[index] for index in chosen]


def _side_by_side(effects: list[Effects]) -> Effects:
    """Each keeps its own combinations, in which the others' cases are absent."""
    factors = {
        situation: np.stack([block_diag(*(e.cases.factors[situation][:, side] for e in effects)) for side in (0, 1)], 1)
        for situation in get_args(Situation)
    }
    names = tuple(name for own in effects for name in own.cases.names)
    return Effects(Cases(names, factors), np.concatenate([own.values for own in effects]))
