"""Cantilevers against EN 1992-1-1 (7.18) to (7.21), integrated against the moment of a unit load at the tip."""

from math import cos, radians, sin

import numpy as np
import pytest

from detailing.members.slab.context import context_of
from detailing.model import Slab
from tests.buildings import rectangle
from tests.members.slab.floors import alone, slab_task

H, D, CREEP, SHRINKAGE = 220, 185, 2.0, 4e-4


def curvature(lasting, frequent, top, bottom, skew=1.0):
    """Hogging positive. Sagging stays uncracked, and `skew` is what the top bars are worth in a crack."""
    modulus, m_cr = 32_837 / (1 + CREEP), 2.9 * H**2 / 6
    n, states = 200_000 / modulus, []
    for cracked in (False, True):
        a, b = n * top * (skew if cracked else 1), n * bottom
        first = a * D + b * (H - D)
        x = np.sqrt((a + b) ** 2 + 2 * first) - a - b if cracked else (H**2 / 2 + first) / (H + a + b)
        inertia = (x**3 + (0 if cracked else (H - x) ** 3)) / 3 + a * (D - x) ** 2 + b * (H - D - x) ** 2
        states.append((lasting / modulus + SHRINKAGE * (first - (a + b) * x)) / inertia)
    zeta = np.where(frequent > m_cr, 1 - 0.5 * (m_cr / np.maximum(frequent, 1)) ** 2, 0)
    return (1 - zeta) * states[0] + zeta * states[1]


def tips(outline, supports, top, bottom, **more):
    """The places of the cantilevers' tips and their deflections, with even meshes."""
    loads = {"imposed_kN_m2": 3, "finishes_kN_m2": 2}
    plate = Slab(id="S", outline_mm=outline, thickness_mm=H, supports=supports, **loads, **more)
    service = {"creep": CREEP, "shrinkage_per_mille": SHRINKAGE * 1000}
    task = slab_task(alone(plate, code="ec2", service=service))
    survey, service = context_of(task).slab, context_of(task).service
    ones = np.ones((2, 2, *survey.grid.shape))
    sag = service.sags(ones * np.reshape([bottom, top], (2, 1, 1, 1)), D * ones)[0]
    at = task.forces.nodes[survey.spans.nodes[survey.spans.tips]]
    return task.part.frame.to_model(np.column_stack([at, 0 * at[:, 0]]))[:, :2], sag.deflection[survey.spans.tips]


def line(a, b, **more):
    return {"at_mm": a, "to_mm": b, **more}


@pytest.mark.parametrize(
    ("span", "reach", "bottom"), [(6000, 2800, 0.75), (6000, 2800, 3.0), (4000, 2500, 0.4), (5000, 3200, 2.0)]
)
def test_a_balcony_behind_which_the_span_has_light_or_heavy_bars(span, reach, bottom):
    supports = [line((x, 0), (x, 8000)) for x in (0, span)]
    at, found = tips(rectangle(0, 0, span + reach, 8000), supports, 0.75, bottom)
    x = np.linspace(0, span + reach, 2001)
    lasting, frequent = (
        np.where(x < span, q * reach**2 * x / span - 7.5e-3 * x * (span - x), q * (span + reach - x) ** 2) / 2
        for q in (8.4e-3, 9e-3)
    )
    chi = curvature(lasting, frequent, 0.75, bottom)
    lever = np.minimum(reach * x / span, span + reach - x)
    # The product counts no lift beyond that of the plain section with creep.
    safe = np.where(frequent < 0, np.maximum(chi, lasting * (1 + CREEP) / (32_837 * H**3 / 12)), chi)
    middle = found[np.abs(at - (span + reach, 4000)).sum(axis=1).argmin()]
    assert np.trapezoid(chi * lever, x) < found.max()
    assert middle == pytest.approx(np.trapezoid(safe * lever, x), rel=0.08)


def test_a_canopy_askew_to_the_bars():
    """At 45° a square mesh strains twice as much across a crack. The wing with the long edges sets the bars' axes."""
    reach, a, b = 2800, np.array([0, 0]), np.array([14_000, 14_000])
    out = reach * np.array([sin(radians(45)), -cos(radians(45))])
    outline = [tuple(p) for p in (a, a + out, b + out, b, (0, 14_000))]
    at, found = tips(
        outline,
        [line(tuple(a), tuple(b), type="fixed"), line(tuple(b), (0, 14_000)), line((0, 14_000), (0, 0))],
        1.0,
        1.0,
    )
    x = np.linspace(0, reach, 501)
    chi = curvature(8.4e-3 * x**2 / 2, 9e-3 * x**2 / 2, 1.0, 1.0, skew=0.5)
    middle = found[np.abs(at - (a + b) / 2 - out).sum(axis=1).argmin()]
    assert middle == pytest.approx(np.trapezoid(chi * x, x), rel=0.08)


def ring(x0, y0, x1, y1):
    corners = rectangle(x0, y0, x1, y1)
    return [line(corners[i - 1], corners[i]) for i in range(4)]


SLOTTED = ((0, 0), (12_600, 0), (12_600, 9000), (6600, 9000), (6600, 1000), (6000, 1000), (6000, 9000), (0, 9000))


@pytest.mark.parametrize(
    ("outline", "supports", "openings", "tip"),
    [
        (rectangle(0, 0, 7000, 7000), ring(0, 0, 5000, 5000), (), (7000, 7000)),
        (
            rectangle(0, 0, 14_000, 14_000),
            ring(0, 0, 14_000, 14_000) + ring(2000, 2000, 12_000, 12_000),
            (rectangle(4000, 4000, 10_000, 10_000),),
            (7000, 4000),
        ),
        (SLOTTED, [line((x, 0), (x, 9000)) for x in (0, 4000, 8600, 12_600)], (), (6000, 7000)),
    ],
    ids=["round a corner", "a gallery round a void", "facing another wing"],
)
def test_the_very_tip_is_checked(outline, supports, openings, tip):
    at, found = tips(outline, supports, 0.75, 0.75, openings_mm=openings)
    near = np.linalg.norm(at - tip, axis=1) < 300
    assert near.any() and found[near].max() > 0.5 * 8.4e-3 * 2000**4 / (8 * 32_837 * H**3 / 12) * (1 + CREEP)


def test_an_overhang_is_checked_between_its_columns():
    supports = [{"at_mm": (x, y)} for x in (1000, 8000) for y in (1000, 8000)]
    task = slab_task(alone(Slab(id="S", outline_mm=rectangle(0, 0, 9000, 9000), thickness_mm=H, supports=supports)))
    spans = context_of(task).slab.spans
    near = np.linalg.norm(task.forces.nodes[spans.nodes] - (4500, 0), axis=1) < 300
    assert near.any() and spans.length[near] == pytest.approx(7000)
