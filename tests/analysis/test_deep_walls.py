"""A wall that is continuous over its seats."""

import numpy as np
import pytest
from pytest import approx

from detailing import Building
from tests.analysis.solving import WEIGHTLESS, Solved, line, service, solved
from tests.buildings import beam, column, wall
from tests.conftest import ROOT
from tests.verification import sources
from tests.verification.evidence import compare, example
from tests.verification.models.grid import Grid
from tests.verification.models.plane_stress import Membrane


@example("walls", "Reactions of a wall over two spans", sources.PLANE_STRESS)
def test_the_inner_column_gets_the_reaction_of_a_plane_stress_model():
    """`tests/cases/wall-beam-inner-reaction.json`: a wall of 2800 × 250 mm over two spans of 8 m, with 130 kN/m
    permanent and 45 kN/m imposed. The model has elements of 50 mm, and the columns as springs. Their weight is added to
    its reactions.
    """
    forces = Solved(
        Building.model_validate_json((ROOT / "tests/cases/wall-beam-inner-reaction.json").read_text())
    ).forces
    grid, modulus = Grid(16_400, 2800, 50), 33_620
    seats = np.array([grid.lengths(a, 0, b, 0) for a, b in ((0, 400), (7975, 8425), (16_000, 16_400))])
    loads = (1.35 * 130 + 1.5 * 45) * grid.lengths(0, 2800, 16_400, 2800) + 1.35 * 25e-6 * 250 * grid.areas()
    model = Membrane(grid, 250, modulus, seats.sum(axis=0) * 250 * modulus / 3000, loads)
    end, inner, _ = ((seats > 0) @ model.reactions + 1.35 * 25e-6 * 250 * 3000 * seats.sum(axis=1)) / 1e3
    compare("inner column", "kN", forces.foundation_loads["C1"] / 1e3, inner, 0.02)
    compare("end column", "kN", forces.foundation_loads["C0"] / 1e3, end, 0.03)
    assert forces.reactions == approx(forces.applied)


def test_a_slender_wall_over_three_spans_is_a_continuous_beam():
    """Equal spans on thin posts give the inner supports 1.1 q l."""
    posts = [column(f"C{k}", (k * 20_000, 0), (0, 2000), (100, 400), **WEIGHTLESS) for k in range(4)]
    result = solved(*posts, wall("W", (-50, 0), (60_050, 0), (2000, 3000), loads=[line(10)], **WEIGHTLESS))
    assert result["C1"].lifts[0].actions.total("characteristic")[0, 0] == approx(1.1 * 10 * 20_000, rel=0.01)


@pytest.mark.parametrize("end", [0, 100])
def test_a_beam_that_ends_at_a_corner_is_fixed_in_the_wall_that_runs_on(end):
    """A propped cantilever of 5 m under 30 kN/m has 94 kNm; a wall of 3 m is nearly that stiff."""
    walls = wall("X", (-2000, 0), (0, 0)), wall("Y", (0, 0), (0, 3000)), wall("Z", (-1000, -5000), (1000, -5000))
    result = solved(*walls, beam("B", (0, -5000), (0, end), 3000, (200, 600), loads=[line(30)], **WEIGHTLESS))
    assert 0.7 * 94e6 < -service(result["B"].moment).min() < 94e6
