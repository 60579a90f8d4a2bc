"""A sound slab or footing does not fail on the bars that the product picked, and those bars carry it."""

from pathlib import Path

import numpy as np
import pytest
import shapely

from detailing.bars.sets import Cage
from detailing.members import slab as slabs
from detailing.members.slab.attempts import Attempt
from detailing.members.slab.context import context_of
from detailing.model import Building, Slab
from detailing.pipeline.tasks import prepare
from tests.buildings import column, flat_slab, moved, rectangle, slab, wall
from tests.generated.collapse import SPREAD, _bending
from tests.generated.irregular import Irregular
from tests.generated.plate import Plate
from tests.generated.solids import Strengths
from tests.generated.steel import Steel
from tests.members.slab.floors import alone, detailed, on_lines, slab_task
from tests.members.solo import Solo


def case(name):
    return Building.model_validate_json((Path(__file__).parents[2] / "cases" / f"{name}.json").read_text("utf-8"))


def test_extras_lie_on_both_sides_of_a_thickening():
    assert not detailed(case("raft-thickening")).failing


@pytest.mark.parametrize(("rib", "code"), [(300, "sia262"), (350, "sia262"), (375, "ec2"), (455, "sia262")])
def test_a_rib_between_an_opening_and_the_edge_gets_bars_across_it(rib, code):
    corners = rectangle(0, 0, 9400, 8600)
    walls = [wall(f"W{i}", corners[i - 1], corners[i]) for i in range(4)]
    opening = rectangle(3700, 8700 - rib - 2400, 4900, 8700 - rib)
    floor = slab("S", (-100, -100, 9500, 8700), thickness=220, openings_mm=[opening], finishes_kN_m2=2)
    found = Solo(floor, *walls, wall("M", (5500, 0), (5500, 8600)), code=code)
    assert not found.failing() and not [fault for fault in found.faults() if " meets " not in fault]


def test_steel_for_deflection_is_near_the_least_that_works():
    """Ø14@125 with Ø10 elsewhere passes with 1070 kg."""
    found = detailed(case("deflection-steel"))
    assert not found.failing
    assert sum(bars.mass for bars in found.cage.bars) < 1.1 * 1070


def test_the_rim_in_which_no_bar_is_anchored_yet_is_no_hinge():
    """The twisting corners crack up to the edges. Even cracked all over, Timoshenko's square plate sags only so far."""
    plan = on_lines(rectangle(0, 0, 7000, 7000), 180, imposed_kN_m2=2, finishes_kN_m2=6)
    context = context_of(slab_task(alone(plan, service={"creep": 2.0, "shrinkage_per_mille": 0})))
    a_s, d, n = 1.5, 145, 205_000 / (33_600 / 3)
    x = np.sqrt((n * a_s) ** 2 + 2 * n * a_s * d) - n * a_s
    elastic = 0.00406 * 11.1e-3 * 6800**4 * 0.96 / (33_600 / 3)
    sags = context.service.sags(a_s * context.slab.checked, np.full(context.slab.checked.shape, float(d)))
    assert 0.85 * elastic / (180**3 / 12) < sags[0].deflection.max() < elastic / (x**3 / 3 + n * a_s * (d - x) ** 2)


def test_a_check_names_its_place_in_the_models_axes():
    plan = on_lines(rectangle(0, 0, 4000, 3000), 200, top_mm=3000)
    where = detailed(moved(alone(plan), 30)).check("Deflection").where
    middle = shapely.Polygon(moved(alone(plan), 30).slabs[0].outline_mm).centroid
    assert [where.fields[axis] for axis in "xy"] == pytest.approx([middle.x / 1e3, middle.y / 1e3], abs=0.3)


def test_a_door_sill_gets_u_bars_as_long_as_it_allows():
    sill = slab("S", (0, -100, 500, 500), thickness=200)
    found = detailed(alone(sill, wall("W", (-2000, 50), (2500, 50), thickness=300)))
    assert not found.failing and found.mass("bottom", "top", "edge", "trimming") < 150 * 0.06


def test_a_slab_that_fails_anyway_costs_no_search(monkeypatch):
    laid = []
    monkeypatch.setattr(Attempt, "strengthened", lambda self, *_: laid.append(self) or self.plan)
    found = detailed(flat_slab(span=(7000, 7000), thickness=170, settings={"loads": {"imposed_kN_m2": 5}}))
    assert "Punching" in found.failing and len(laid) <= 1


def test_extras_are_set_out_at_round_distances_from_the_columns():
    found = detailed(flat_slab(span=(6350, 6350), thickness=280))
    centre = np.median([contact.plan.centroid.coords[0] for contact in found.task.part.supports], axis=0)
    straight = [
        bars.points[:, :2] - centre for bars in found.cage.bars if " extra" in bars.name and len(bars.points) == 2
    ]
    ends = np.array([points[:, np.ptp(points, axis=0).argmax()] for points in straight])
    assert len(ends) > 1 and (ends % 50 == 0).all()


def test_a_pile_cap_is_not_judged_as_a_slab():
    model = case("pile-cap-as-slab")
    posts = tuple(post.model_copy(update={"pile": False}) for post in model.columns)
    task = slab_task(model.model_copy(update={"columns": posts}))
    assert "strut-and-tie" in slabs.verify(task, Cage(()))[0].cannot_design


def test_integrity_bars_pass_through_a_small_drop_panel():
    panel = rectangle(4600, 4600, 5800, 5800)
    thin = slab("S", (0, 0, 10_400, 10_400), thickness=260, openings_mm=[panel])
    drop = Slab(id="D", outline_mm=panel, top_mm=3000, thickness_mm=400)
    posts = [column(f"C{x}-{y}", (x, y)) for x in (200, 5200, 10_200) for y in (200, 5200, 10_200)]
    assert not detailed(alone(thin, drop, *posts)).failing


def test_a_strip_no_wider_than_deep_needs_no_cross_bars():
    model = case("frost-strip-250")
    assert not Solo(*model.footings, *model.walls).failing()


@pytest.mark.parametrize(("sides", "edges"), [((5000, 5000), None), ((6500, 4000), None), ((4000, 5000), (0, 1, 3))])
def test_twist_in_the_corners_of_edge_bearings_is_carried(sides, edges):
    """The elastic twist peaks where the bars end. A lower bound shows that the load is carried all the same."""
    h, imposed = 200, 12
    plan = on_lines(rectangle(0, 0, *sides), h, edges, imposed_kN_m2=imposed, finishes_kN_m2=0, top_mm=0)
    found = detailed(alone(plan, service={"check_deflection": False}, loads={"partitions_kN_m2": 0}))
    assert not found.failing
    frame = found.task.part.frame
    steel, lines = (
        Steel([[bars.to_model(frame) for bars in found.cage.bars]]),
        [np.linspace(100, side - 100, 19) for side in sides],
    )
    plate, strips = Plate(*lines, np.ones((18, 18), bool)), np.zeros((2, 2, 19 * 19))
    for axis in (0, 1):
        across = lines[1 - axis]
        borders = np.concatenate([[-SPREAD], (across[1:] + across[:-1]) / 2, [sides[1 - axis] + SPREAD]])
        for at in lines[axis]:
            nodes, legs = np.flatnonzero(plate.nodes[:, axis] == at), steel.along(axis).cut(axis, at)
            middle, width = legs.start[:, 1 - axis, None], plate.widths[axis][nodes]
            force = (
                legs.force(Strengths())[:, None]
                * np.diff(borders.clip(middle - SPREAD, middle + SPREAD))
                / (2 * SPREAD)
            )
            strips[axis][:, nodes] = _bending(force, -legs.start[:, 2:], h, (width, width), Strengths())
    x, y = plate.nodes.T
    held = np.array([y == y.min(), x == x.max(), y == y.max(), x == x.min()])[list(edges or range(4))].any(axis=0)
    load = plate.quarters.sum(axis=1).A1 * (1.35 * 5 + 1.5 * imposed) / 1000
    assert plate.collapse(load, np.where(held, np.inf, np.nan), strips)[0] > 1


def test_links_that_were_moved_to_pass_the_bars_still_hold():
    settings = {"code": "ec2-de", "loads": {"imposed_kN_m2": 5}}
    assert not detailed(flat_slab(span=(7000, 7000), thickness=330, settings=settings)).failing


def round_a_shaft(rib, far):
    out = rib - 100
    corners = rectangle(0, 0, 2000, 2000)
    shaft = [wall(f"W{i}", corners[i - 1], corners[i]) for i in range(4)]
    posts = [column(f"C{i}", at) for i, at in enumerate([(0, far), (far, far), (far, 0)])]
    opening = rectangle(100, 100, 1900, 1900)
    floor = slab("S", (-out, -out, far + 200, far + 200), thickness=280, openings_mm=[opening], imposed_kN_m2=5)
    return floor, *shaft, *posts


@pytest.mark.parametrize(("rib", "code"), [(280, "ec2"), (290, "ec2-de")])
def test_a_rib_beside_a_shaft_gets_thin_bars_across_it(rib, code):
    """It is too narrow for the U-bars and the extras of the slab round it."""
    assert not Solo(*round_a_shaft(rib, 5500), code=code).failing()


def test_the_corner_of_a_shaft_punches_with_no_less_than_a_shell_model_gives():
    """Under 8.5 kN/m², MITC4 shells of 100 mm in OpenSees put 160 kN on the last 400 mm of its two walls."""
    sites = context_of(slab_task(alone(*round_a_shaft(300, 6500), code="ec2", wind={"apply": False}))).sites
    (corner,) = (site for site in sites if site.perimeters.position == "wall corner")
    assert 1 < corner.actions[0, 0] / (160e3 * (1.35 + 1.5 * 5 / 8.5)) < 1.12


@pytest.mark.parametrize(("half", "is_designed"), [(110, False), (160, True)])
def test_a_support_under_a_narrow_rib_does_not_fail_for_want_of_bars_across_it(half, is_designed):
    rib = [(1500 + half, 3100), (1500 + half, 5120), (1500 - half, 5120), (1500 - half, 3100)]
    outline = [(-100, -100), (3100, -100), (3100, 3100), *rib, (-100, 3100)]
    corners = rectangle(0, 0, 3000, 3000)
    walls = [wall(f"W{i}", corners[i - 1], corners[i]) for i in range(4)]
    floor = Slab(id="S", outline_mm=outline, top_mm=3000, thickness_mm=260)
    found = Solo(floor, *walls, column("C", (1500, 5000), size=(2 * half, 240)), code="sia262")
    if is_designed:
        assert not found.failing() and not found.found.cannot_design
    else:
        assert "Model the rib as a beam" in found.found.cannot_design


def test_a_shortfall_at_one_column_does_not_strengthen_the_whole_mesh():
    """Away from its columns, minimum reinforcement is nearly all that this floor needs."""
    task = next(task for task in prepare(Irregular(99).building).tasks.values() if task.part.kind == "slab")
    cage = slabs.design(task, ())
    assert all(check.holds for found in slabs.verify(task, cage) for check in found.checks)
    assert max(b.area / b.spacing for b in cage.bars if " base" in b.name and b.count > 30) < 0.004 * 260
