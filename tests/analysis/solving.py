"""Runs the analysis on small models for the tests."""

from functools import partial
from unittest.mock import patch

import numpy as np

from detailing.analysis.building import analyse
from detailing.analysis.floors.model import Plate
from detailing.codes import design_code
from detailing.model import Beam
from detailing.settings import apply_settings
from detailing.structure.find import find_structure
from tests.buildings import building_of

E = 10_000 * 38 ** (1 / 3)
"""Of C30/37, by SIA 262."""
WEIGHTLESS = {"weight_kN_m3": 0}
BARE = {"weight_kN_m3": 0, "finishes_kN_m2": 0, "imposed_kN_m2": 0}


class Solved:
    def __init__(self, building):
        self.building = apply_settings(building, None).building
        self.code = design_code(self.building.settings.code)
        self.forces = analyse(self.building, find_structure(self.building), self.code)
        self.structure = self.forces.structure

    def part(self, member):
        return next(part for part in self.structure.parts if any(m.id == member for m in part.members))

    def __getitem__(self, member):
        return self.forces.parts[self.part(member).id]


def solved(*elements, **more):
    return Solved(building_of(*elements, **more))


def single(length, supports, *loads, **more):
    """A weightless 300 × 600 beam. A support is a place, or (place, "fixed")."""
    bearings = [{"at_mm": s[0], "type": s[1]} if isinstance(s, tuple) else {"at_mm": s} for s in supports]
    section = {"shape": "rectangle", "width_mm": 300, "height_mm": 600}
    return Beam(id="B", length_mm=length, section=section, supports=bearings, loads=loads, **{**WEIGHTLESS, **more})


def line(value, **more):
    return {"type": "line", "value_kN_m": value, **more}


def point(value, at, **more):
    return {"type": "point", "value_kN": value, "at_mm": at, **more}


def area(value, **more):
    return {"type": "area", "value_kN_m2": value, **more}


def service(effects):
    """With every load present, unfactored."""
    return effects.total("characteristic")


def at(forces, values, x):
    return np.interp(x, forces.x, values)


def with_poisson(building, poisson):
    """Solved with another Poisson's ratio, to meet published tables."""
    with patch("detailing.analysis.floors.bodies.Plate", partial(changed_plate, poisson)):
        return Solved(building)


def changed_plate(poisson, *fields):
    return Plate(*fields, poisson=poisson)


def in_model(result, member, situation="characteristic"):
    """A slab's nodes and its total moments, in the model's axes."""
    forces, frame = result[member], result.part(member).frame
    turn = frame.axes[:2, :2]
    tensors = turn.T @ forces.moments.total(situation)[:, [[0, 2], [2, 1]]] @ turn
    return forces.nodes @ turn + frame.origin[:2], tensors[:, [0, 1, 0], [0, 1, 1]]


def across(result, member, x):
    """The integral of a slab's total mx along the cut at this x of the model."""
    nodes, moments = in_model(result, member)
    triangles, total = result[member].triangles, 0.0
    for corners in triangles[(nodes[triangles, 0].min(axis=1) < x) & (nodes[triangles, 0].max(axis=1) > x)]:
        rows = np.column_stack([nodes[corners], moments[corners, 0]])
        pairs = [(a, b) for a, b in zip(rows, np.roll(rows, 1, axis=0), strict=True) if (a[0] < x) != (b[0] < x)]
        one, other = (a + (b - a) * (x - a[0]) / (b[0] - a[0]) for a, b in pairs)
        total += abs(one[1] - other[1]) * (one[2] + other[2]) / 2
    return total


def beam_moment(result, member, x, values=None):
    """Sagging, at this x of the model."""
    forces = result[member]
    along = result.part(member).frame.to_model(np.outer(forces.x, [1, 0, 0]))[:, 0]
    order = np.argsort(along)
    return np.interp(x, along[order], (service(forces.moment) if values is None else values)[order])
