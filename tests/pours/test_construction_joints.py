from collections import Counter
from functools import cache
from math import pi

import numpy as np
import pytest
from pydantic import ValidationError

from detailing import detail
from detailing.model import Building, Settings
from drawings.plan_set import plan_set
from tests.buildings import building_of, frame, wall
from tests.drawings.legibility import flaws_of
from tests.drawings.reading import listed_counts, texts_of

TITLE = "Shear in a construction joint"


def across(x, **more):
    return {"construction_joints": [{"from_mm": (x, 0), "to_mm": (x, 1000), **more}]}


@cache
def result():
    return detail(frame(1, 1, 1, settings=across(1500)))


def strip(x, **more):
    supports = [{"at_mm": 100, "length_mm": 200}, {"at_mm": 4100, "length_mm": 200}]
    slab = {"id": "S", "thickness_mm": 200, "finishes_kN_m2": 0, "imposed_kN_m2": 4}
    slab["strip"] = {"length_mm": 4200, "width_mm": 2000, "supports": supports}
    return detail(Building.model_validate({"format": 1, "slabs": [slab], "settings": across(x, **more)}))


def test_a_floor_is_cast_in_bays_and_no_later_bar_enters_the_first():
    assert [pour.name for pour in result().pours[1:]] == ["Floor, Level 1, bay 1", "Floor, Level 1, bay 2"]
    reach = {"P02": [], "P03": []}
    for bars in (bars for detailed in result().details for bars in detailed.placed.bars if bars.pour in reach):
        reach[bars.pour].append(bars.shape.centre_line()[:, 0].min() + bars.offsets[:, 0])
    assert np.concatenate(reach["P02"]).max() < 1500 < np.concatenate(reach["P03"]).min() + 5


def test_each_bay_draws_the_joint_and_lists_its_own_bars():
    for job, pour in zip(plan_set(result())[-2:], result().pours[1:], strict=True):
        sheets = job.sheets()
        assert sum(map(listed_counts, sheets), Counter()) == {p.mark: p.count for p in result().of_pour(pour).positions}
        assert {"Construction joint", "1500"} <= {text for sheet in sheets for text in texts_of(sheet)}
        assert [flaw for sheet in sheets for flaw in flaws_of(sheet)] == []


def test_only_what_the_joint_cuts_is_checked():
    checked = {member.id for member in result().members if any(check.title == TITLE for check in member.checks)}
    assert checked == {"S1", "BX1-0-0", "BX1-0-1"}


def test_the_bars_that_cross_carry_the_shear_by_friction():
    found = strip(1100)
    (check,) = (check for check in found.member["S"].checks if check.title == TITLE)
    assert check.demand == pytest.approx((1.35 * 5 + 1.5 * 4) * 1.0, rel=0.02)
    long = [b for b in found.details[0].cage.bars if b.points[:, 0].min() < 500 and b.points[:, 0].max() > 1400]
    per_metre = sum(bars.count * pi / 4 * bars.diameter**2 for bars in long) / 2
    assert check.resistance == pytest.approx(0.7 * per_metre * 435 / 1000, rel=0.02)


def test_a_joint_that_no_anchored_bar_crosses_withholds_the_verdict():
    member = strip(60).member["S"]
    assert member.status == "skipped" and "construction joint 1" in member.reason


def test_a_joint_beside_a_column_withholds_the_verdict():
    members = detail(frame(1, 1, 1, span=(3000, 2500), settings=across(450))).member
    assert all(
        members[key].status == "skipped" and "Move the joint" in members[key].reason for key in ("S1", "BX1-0-0")
    )


def test_a_joint_that_cuts_nothing_is_named_and_one_without_direction_refused():
    assert "Construction joint 1 of the settings cuts no slab, beam or wall." in strip(1100, storey="Roof").warnings
    with pytest.raises(ValidationError, match="same point"):
        Settings.model_validate({"construction_joints": [{"from_mm": (0, 0), "to_mm": (0, 0)}]})


@cache
def basement_wall():
    return detail(building_of(wall("W", (0, 0), (9000, 0), (0, 2500), 250), settings=across(4000)))


def test_a_wall_is_cast_in_bays_and_its_bars_lap_just_beyond_the_joint():
    found = basement_wall()
    assert [pour.name.split(", ")[-1] for pour in found.pours] == ["bay 1", "bay 2"] and found.ok
    level = [bars for bars in found.details[0].placed.bars if bars.role == "horizontal"]
    first, second = (np.array([b.bounds()[:, 0] for b in level if b.pour == pour]) for pour in ("P01", "P02"))
    assert 4000 < second[:, 0].min() < 4100
    assert 40 * level[0].diameter <= first[:, 1].max() - second[:, 0].min() < 90 * level[0].diameter


def test_a_walls_horizontal_bars_carry_the_shear_of_its_joint():
    (check,) = (check for check in basement_wall().member["W"].checks if check.title == TITLE)
    bars = next(bars for bars in basement_wall().details[0].cage.bars if bars.role == "horizontal")
    assert check.resistance == pytest.approx(0.7 * 2 * bars.area / bars.spacing * 435, rel=0.2)


def test_a_slabs_mesh_stands_out_of_the_first_bay_by_no_more_than_a_lap():
    base = [bars for each in result().details for bars in each.placed.bars if " base" in bars.name]
    assert all(bars.bounds()[1, 0] < 1600 + 90 * bars.diameter for bars in base if bars.pour == "P02")


def test_a_beams_bars_lap_just_beyond_the_joint():
    beams = [each for each in result().details if each.task.part.members[0].id.startswith("BX")]
    for role in ("bottom", "top"):
        sets = [bars for each in beams for bars in each.placed.bars if bars.role == role and "through" in bars.name]
        first, second = ([bars for bars in sets if bars.pour == pour] for pour in ("P02", "P03"))
        for earlier, later in zip(first, second, strict=True):
            assert 1500 < later.bounds()[0, 0] < 1800 and earlier.count == later.count
            assert 40 <= (earlier.bounds()[1, 0] - later.bounds()[0, 0]) / later.diameter < 90
        assert first
    assert result().ok and not result().conflicts
