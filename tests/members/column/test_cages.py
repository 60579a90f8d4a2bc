"""Cages are buildable, hold by their own verification, and lose that when bars are taken away."""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely

from detailing.bars.clashes import find_clashes
from detailing.bars.sets import BarSet, Cage
from detailing.codes import CODE_NAMES
from detailing.errors import CannotDesignError
from detailing.geometry import Frame, Prism
from detailing.members.column import design, verify
from detailing.members.column.bar_selection import allowed_candidates, pick
from detailing.members.column.cost import Pricing
from detailing.members.column.runs import runs_of
from detailing.members.column.trial import attempt
from detailing.structure.system import Seat
from tests.members.column.stacks import BENDING, check, detailed, failures, faults, stack, storey
from tests.members.cross_sections import circle, polygon, rectangle

SQUARE = rectangle(400, 400)
ANGLE = polygon((0, 0), (700, 0), (700, 250), (250, 250), (250, 600), (0, 600))
TEE = {"shape": "T", "height_mm": 600, "web_mm": 250, "flange_width_mm": 750, "flange_thickness_mm": 250}
BOX = {"shape": "box", "width_mm": 1000, "height_mm": 800, "web_mm": 220, "top_mm": 220, "bottom_mm": 220}
HEXAGON = polygon((0, 0), (300, 0), (450, 260), (300, 520), (0, 520), (-150, 260))
CHAMFERED = polygon((20, 0), (380, 0), (400, 20), (400, 380), (380, 400), (20, 400), (0, 380), (0, 20))


def sound(task):
    cage, findings = detailed(task)
    assert not failures(findings)
    assert not faults(task, cage)
    return cage, findings


def named(cage, part):
    return [bars for bars in cage.bars if part in bars.name]


@pytest.mark.parametrize(
    ("section", "code"),
    list(zip([SQUARE, circle(450), ANGLE, TEE, BOX, HEXAGON, CHAMFERED], CODE_NAMES * 3, strict=False)),
)
def test_each_kind_of_section(section, code):
    sound(stack(storey(section, 2500), storey(section, 900), code=code))


def random_stack(seed):
    choose = random.Random(seed)
    size, is_round = [choose.randrange(250, 701, 50) for _ in "xy"], choose.random() < 0.2
    storeys = []
    for below in range(count := choose.randint(1, 3)):
        area = size[0] * size[is_round ^ 1] * (0.78 if is_round else 1)
        n = area * 0.011 * (count - below) / count * choose.uniform(0.3, 1)
        moments = [[choose.uniform(-1, 1) * area * min(size) * 7e-7 for _ in "xy"] for _ in "fh"]
        section = circle(size[0]) if is_round else rectangle(*size)
        storeys.append(storey(section, n, *moments, height=choose.choice([1200, 2800, 3200, 4000])))
        size = [max(side - choose.choice([0, 0, 0, 50, 100]), 250) for side in size]
    return stack(
        *storeys, code=choose.choice(CODE_NAMES), slab=choose.choice([250, 350, 600]), footing=choose.choice([400, 800])
    )


@pytest.mark.parametrize("seed", range(8))
def test_random_stacks(seed):
    sound(random_stack(seed))


def test_four_thin_bars_lap_side_by_side_without_a_crank():
    cage, _ = sound(stack(storey(SQUARE), storey(SQUARE), storey(SQUARE)))
    lifts = [named(cage, f"lift {number} bars") for number in (1, 2, 3)]
    assert all(len(sets) == 1 and sets[0].count == 4 and len(sets[0].points) == 2 for sets in lifts)
    for (lower,), (upper,) in pairwise(lifts):
        apart = np.linalg.norm((upper.points[0] + upper.offsets - lower.points[0] - lower.offsets)[:, :2], axis=1)
        assert apart == pytest.approx(lower.diameter, abs=0.5)


def test_ties_are_set_out_at_their_nominal_spacing():
    cage, _ = sound(stack(storey(SQUARE), storey(SQUARE)))
    zones = [bars for bars in cage.bars if bars.spacing]
    assert len(zones) >= 6
    for bars in zones:
        levels = bars.points[0, 2] + bars.offsets[:, 2]
        assert (levels % 25 == 0).all() and (np.diff(levels)[:-1] == bars.spacing).all()


@pytest.mark.parametrize("height", range(3205, 3300, 15))
def test_a_tie_stands_just_beyond_each_lap_whatever_the_levels(height):
    sound(stack(storey(rectangle(250, 250), 200, height=height), storey(rectangle(250, 250), 100), code="ec2"))


def test_thick_bars_pass_a_joint_straight_and_are_cranked_above_it():
    cage, _ = sound(stack(storey(SQUARE, 4000), storey(SQUARE, 4000)))
    assert named(cage, "lift 1 bars")
    for bars in named(cage, "lift 1 bars"):
        assert bars.points[1].tolist() == [*bars.points[0, :2], 3200]
    assert not named(cage, "dowels")
    assert named(cage, "lift 1 joint ties")


def test_bars_below_lap_with_the_dowels_of_stronger_ones_and_need_no_bend():
    cage, _ = sound(stack(storey(SQUARE, 300, (0, 0), (70, 0)), storey(SQUARE, 100, (150, 0), (0, 0)), slab=250))
    lower, upper = (named(cage, f"lift {number} bars") for number in (1, 2))
    assert named(cage, "dowels") and sum(b.count * b.area for b in lower) < sum(b.count * b.area for b in upper)
    assert all(np.diff(bars.points[:, 2]).min() > 0 for bars in lower)


def test_a_small_step_is_cranked_in_the_joint_and_a_large_one_gets_dowels():
    cranked, _ = sound(stack(storey(SQUARE), storey(rectangle(350, 350)), slab=500))
    assert named(cranked, "lift 1 bars") and not named(cranked, "dowels")
    for bars in named(cranked, "lift 1 bars"):
        step = bars.points[2] - bars.points[1]
        assert 25 < np.hypot(*step[:2]) <= step[2] / 6
    stepped, _ = sound(stack(storey(SQUARE), storey(rectangle(250, 250), 300), slab=250))
    assert sum(bars.count for bars in named(stepped, "dowels")) == 4


def test_a_roof_moment_bends_the_bars_over_and_fails_without_the_bends():
    task = stack(storey(SQUARE, 150, (20, 0), (-55, 0)), slab=280)
    cage, _ = sound(task)
    assert {len(bars.points) for bars in named(cage, "lift 1 bars")} == {3}
    cut_off = [replace(bars, points=bars.points[:2]) if bars.role == "longitudinal" else bars for bars in cage.bars]
    worst = check(verify(task, Cage(tuple(cut_off))), BENDING)
    assert (worst.holds, worst.where) == (False, "head")


def test_given_ties_just_too_far_apart_fail():
    findings = detailed(stack(storey(SQUARE, bars={"longitudinal": "4Ø18", "ties": "Ø8@280"})))[1]
    assert [name for _, name, *_ in failures(findings)] == ["Tie spacing"]


def test_verify_notices_what_is_missing():
    task = stack(storey(rectangle(600, 600), 600, (220, 0), (0, 0)), storey(rectangle(600, 600), 300, (200, 0), (0, 0)))
    cage, _ = sound(task)

    def failing(change):
        changed = [bars for bars in map(change, cage.bars) if bars]
        return {(member, name) for member, name, *_ in failures(verify(task, Cage(tuple(changed))))}

    def short_lap(bars):
        return (
            replace(bars, points=np.minimum(bars.points, [np.inf, np.inf, 3550]))
            if "lift 1 bars" in bars.name
            else bars
        )

    assert ("C0", BENDING) in failing(lambda bars: None if bars.role == "starter" else bars)
    assert {("C1", BENDING), ("C1", "Lap length")} <= failing(short_lap)
    assert ("C0", "Distance to a held bar") in failing(lambda bars: None if "cross-tie" in bars.name else bars)
    assert ("C0", "Tie spacing") in failing(lambda b: replace(b, offsets=b.offsets[::2]) if b.role == "tie" else b)
    assert ("C0", "Tie diameter") in failing(lambda bars: None if bars.role == "tie" else bars)
    assert ("C1", "Least longitudinal steel") in failing(lambda bars: None if "lift 2 bars" in bars.name else bars)


def test_ties_pushed_aside_within_their_freedom_still_hold():
    task = stack(storey(SQUARE), storey(SQUARE))
    moved = []
    for bars in design(task).bars:
        offsets = bars.offsets.copy()
        if bars.freedom:
            offsets[0, 2] -= bars.freedom[0].back[0]
        moved.append(replace(bars, offsets=offsets))
    assert not failures(verify(task, Cage(tuple(moved))))


def test_ties_keep_clear_of_a_slab_that_was_placed_before():
    task = stack(storey(SQUARE))
    level = named(design(task), "lift 1 ties 2")[0].points[0, 2]
    mesh = BarSet("slab", "mesh", "bottom", 12, np.array([(-900, 0, level), (900, 0, level)]))
    cage = design(task, (mesh,))
    assert not find_clashes([*cage.bars, mesh])
    assert not failures(verify(task, cage))


def test_the_cage_keeps_inside_a_joint_that_is_modelled_narrower():
    task = stack(storey(SQUARE, 200, (20, 0), (-40, 0)), slab=500)
    lift = task.part.lifts[0]
    short = lift.member.model_copy(update={"height_mm": 2700})
    beam = Prism(Frame.turned((0, 0, 2700)), shapely.box(-3000, -150, 3000, 200), 500)
    part = replace(task.part, lifts=(replace(lift, member=short),))
    sound(replace(task, part=part, concrete=(task.concrete[0], short.body(), beam)))


def test_starters_move_in_to_stand_in_a_narrower_wall():
    task = stack(storey(SQUARE), footing=2000)
    wall = Prism(Frame.turned((0, 0, -2000)), shapely.box(-3000, -140, 3000, 140), 2000)
    cage, _ = sound(
        replace(task, part=replace(task.part, seat=Seat("wall", "", 2000)), concrete=(wall, *task.concrete[1:]))
    )
    assert sum(bars.count for bars in named(cage, "starters")) == 4


def test_starters_miss_the_cage_of_another_stack_below():
    task = stack(storey(rectangle(250, 400), 300), footing=3200)
    below = [replace(bars, points=bars.points - [0, 0, 3200]) for bars in design(stack(storey(SQUARE), footing=0)).bars]
    carrier = Prism(Frame.turned((0, 0, -3200)), shapely.box(-200, -200, 200, 200), 3200)
    task = replace(task, part=replace(task.part, seat=Seat("column", "", 3200)), concrete=(carrier, *task.concrete[1:]))
    cage = design(task, below)
    assert not find_clashes([*below, *cage.bars])
    assert not failures(verify(task, cage))


def test_given_bars_are_kept_and_judged():
    bars = {"longitudinal": "4Ø26 + 4Ø20", "ties": "Ø10@200"}
    cage, _ = sound(stack(storey(SQUARE, 3000, bars=bars)))
    kept = [(bars.diameter, bars.given) for bars in named(cage, "lift 1 bars") for _ in bars.offsets]
    assert sorted(kept) == [(20, True)] * 4 + [(26, True)] * 4
    weak = detailed(stack(storey(SQUARE, 3600, bars={"longitudinal": "4Ø12", "ties": "Ø8@400"})))[1]
    assert {BENDING, "Least longitudinal steel", "Tie spacing"} <= {name for _, name, *_ in failures(weak)}
    for text in ("5Ø20", "60Ø40"):
        with pytest.raises(CannotDesignError, match="given bars"):
            design(stack(storey(SQUARE, bars={"longitudinal": text})))


def test_an_overloaded_column_gets_a_buildable_cage_and_fails():
    task = stack(storey(rectangle(300, 300), 5000))
    cage, findings = detailed(task)
    assert not faults(task, cage)
    assert "Enlarge" in check(findings, "Axial force").advice
    assert not check(findings, "Axial force").holds


def test_a_section_with_no_room_is_declined():
    with pytest.raises(CannotDesignError, match="too thin"):
        design(stack(storey(rectangle(90, 300))))


def test_bars_longer_than_the_stock_are_lapped():
    cage, _ = sound(stack(storey(rectangle(600, 600), height=9000), bars={"stock_length_mm": 6000}))
    assert named(cage, "piece 2")


def test_precast_columns_have_no_starters_and_say_so():
    cage, findings = sound(stack(storey(SQUARE, precast=True)))
    assert not named(cage, "starter")
    assert any("connection at the foot" in note for note in findings[0].notes)


@pytest.mark.parametrize(
    ("code", "section", "n", "moments"),
    [
        ("sia262", SQUARE, 3300, (40, 20)),
        ("ec2-de", SQUARE, 3650, (0, 0)),
        ("ec2", rectangle(300, 500), 600, (30, 170)),
        ("ec2-de", circle(450), 2000, (90, 40)),
        ("sia262", rectangle(300, 400), 300, (70, 50)),
    ],
)
def test_the_picker_is_within_three_per_cent_of_exhaustive_search(code, section, n, moments):
    (run,) = runs_of(stack(storey(section, n, moments, moments), code=code, slab=0, footing=0), ())
    pricing = Pricing.of(run, None)
    trials = [attempt(run, candidate, None) for candidate in allowed_candidates(run)]
    picked = pick(run, None)
    assert picked.holds
    assert pricing.cost(picked) <= 1.03 * min(pricing.cost(trial) for trial in trials if trial and trial.holds)


def test_bars_count_at_the_foot_where_they_stand_below_their_cranks():
    bars = {"longitudinal": "4Ø22"}
    lower, upper = storey(rectangle(250, 250), 300, bars=bars), storey(rectangle(250, 250), 100, bars=bars)
    # Two bars of 380 mm² yield, about 16 mm further from the compressed face than in the lap.
    outer = (760 * 435 * (200 - 40) + 100e3 * (125 - 40)) / 1e6
    for share, holds in ((0.93, True), (1.1, False)):
        upper |= {"foot": (share * outer, 0), "head": (-0.6 * outer, 0)}
        worst = check(detailed(stack(lower, upper))[1][1:], BENDING)
        assert worst.holds == holds
    assert worst.utilisation == pytest.approx(1.12, abs=0.06)
