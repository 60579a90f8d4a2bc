"""Membrane forces and moments together, against the equilibrium of a section."""

from dataclasses import replace

import numpy as np
import pytest

from detailing.analysis.envelopes import Cases, Effects
from detailing.members import slab as slabs
from detailing.members.common.compressed_floors import second_order_factor
from detailing.members.slab.design_grid import DesignGrid
from detailing.structure.system import Contact
from tests.buildings import rectangle
from tests.members.slab.floors import Detailed, alone, on_lines, slab_task

F_YD, F_CD = 500 / 1.15, 20.0


def one_way(code="sia262"):
    """It spans 4 m along y."""
    plan = on_lines(rectangle(0, 0, 5000, 4200), 220, (0, 2), imposed_kN_m2=3, finishes_kN_m2=1.5)
    return slab_task(alone(plan, code=code, loads={"partitions_kN_m2": 0}))


def under(task, n):
    """With these design forces, which come with the own weight."""
    forces = task.forces
    own = forces.moments.cases.factors["self_weight"][0, 1] / 1.35
    values = own[:, None, None] * np.tile(n, (len(forces.triangles), 1))
    return replace(task, forces=replace(forces, membrane=replace(forces.moments, values=values)))


def designed(task):
    cage = slabs.design(task, ())
    return Detailed(task, cage, slabs.verify(task, cage))


def test_tension_and_bending_get_the_steel_of_equilibrium():
    task, n, m = one_way(), 200.0, (1.35 * 7 + 1.5 * 3) * 4000**2 / 8 / 1e3
    found = designed(under(task, (0, n, 0)))
    d = found.values["d_bottom_y_mm"]
    thrust = F_CD * (d - np.sqrt(d**2 - 2 * (m - n * (d - 110)) / F_CD))
    assert not found.failing
    assert 1.0 < found.values["a_s_required_bottom_y_mm2_m"] / (1e3 * (thrust + n) / F_YD) < 1.15
    assert "Bending, bottom" in found.with_bars(slabs.design(task, ()).bars).failing


@pytest.mark.parametrize("reverses", [False, True])
def test_the_compression_zone_is_that_of_the_forces_that_act_together(reverses):
    """The pull of a force that acts in either sense needs steel, and leaves the zone under its push as it is."""
    task, n, m = under(one_way(), (0, -300.0, 0)), 300.0, (1.35 * 7 + 1.5 * 3) * 4000**2 / 8 / 1e3
    if reverses:
        task = with_opposite_case(task)
    found = designed(task)
    d, inertia = found.values["d_bottom_y_mm"], 220**3 / 12
    about_bars = (m + n * (d - 110)) * second_order_factor(task.basis, n, inertia, 4000)
    x = (d - np.sqrt(d**2 - 2 * about_bars / F_CD)) / 0.85
    assert 1.0 <= found.check("Ductility, x/d").demand / (x / d) < 1.08


def with_opposite_case(task):
    """A further case, which may be absent, turns the membrane force round."""
    cases = task.forces.moments.cases
    factors = {key: np.pad(table, ((0, 0), (0, 0), (0, 1))) for key, table in cases.factors.items()}
    factors["ultimate"][:, 1, -1] = 1
    cases = Cases((*cases.names, "opposite"), factors)
    every = {name: e for name, e in vars(task.forces).items() if isinstance(e, Effects)}
    changed = {
        name: Effects(cases, np.concatenate([e.values, [e.total() * -2 * (name == "membrane")]]))
        for name, e in every.items()
    }
    return replace(task, forces=replace(task.forces, **changed))


def test_shear_in_the_plane_needs_its_steel_both_ways():
    values = designed(under(one_way(), (0, 0, 500.0))).values
    assert values["a_s_bottom_x_mm2_m"] + values["a_s_top_x_mm2_m"] > 1e3 * 500 / F_YD


@pytest.mark.parametrize(("n_xy", "holds"), [(600.0, True), (1250.0, False)])
def test_the_compression_field_is_checked(n_xy, holds):
    """It has 2·n_xy, and the whole depth would carry 0.55 · 20 · 220 = 2420 N/mm."""
    check = designed(under(one_way(), (0, 0, n_xy))).check("Compression in the slab's plane")
    assert check.demand == pytest.approx(2 * n_xy) and check.resistance < 2420 and check.holds == holds


def test_tension_lowers_the_shear_resistance_by_the_eurocodes_term():
    task = one_way("ec2")
    plain = designed(task)
    pulled = Detailed(task, plain.cage, slabs.verify(under(task, (0, 110.0, 0)), plain.cage)).check("Shear")
    assert plain.check("Shear").resistance - pulled.resistance == pytest.approx(0.15 * 0.5 * pulled.inputs["d"], 0.05)


def test_compression_saves_no_steel():
    task = one_way()
    key = "a_s_required_bottom_y_mm2_m"
    assert designed(under(task, (0, -300.0, 0))).values[key] > designed(task).values[key]


@pytest.mark.parametrize(("holds", "span"), [(True, 4000), (False, 8000)])
def test_a_wall_that_the_slab_hangs_from_parts_its_span(holds, span):
    plan = on_lines(rectangle(0, 0, 5000, 8200), 220, (0, 2))
    middle = {"at_mm": (0, 4100), "to_mm": (5000, 4100)}
    supports = (*plan.supports, type(plan.supports[0])(**middle))
    held = slab_task(alone(plan.model_copy(update={"supports": supports})))
    wall = next(c for c in held.part.supports if abs(c.plan.centroid.y - 4100) < 200)
    task = held if holds else slab_task(alone(plan))
    above = Contact("wall", "W", wall.plan, wall.axis, (0, 3000), True)
    field = replace(task.part, supports=tuple(c for c in task.part.supports if c is not wall), standing=(above,))
    assert np.median(DesignGrid(replace(task, part=field)).spans.length) == pytest.approx(span, rel=0.02)
