"""Curved walls, slabs with a fall and the ledges of slabs, from their elements to their verdicts."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from detailing.model import Building, Slab
from detailing.pipeline.designers import design_part, verify_part
from detailing.pipeline.tasks import prepare
from tests.buildings import building_of, rectangle, wall
from tests.members.stair.stairs import GOING, RISER, precast, with_floors


def designed(building, key):
    prepared = prepare(building)
    assert prepared.forces.reactions == pytest.approx(prepared.forces.applied)
    task = next(task for task in prepared.tasks.values() if key in (member.id for member in task.part.members))
    cage = design_part((task, ()))
    verdict = verify_part((task, cage))
    assert (verdict.faults, verdict.exposed) == (set(), ())
    return task, cage


def failing(task, cage, bars):
    found = verify_part((task, replace(cage, bars=tuple(bars)))).findings
    return {str(check.title) for one in found for check in one.checks if not check.holds}


def test_the_level_bars_of_a_curved_wall_follow_its_arc_and_lap_on():
    base = Slab(id="G", outline_mm=rectangle(1500, -500, 4600, 3600), top_mm=0, thickness_mm=300, on_ground=True)
    task, cage = designed(building_of(wall("W", (4000, 0), (2588, 3050), (0, 2000), curve_deg=49.7), base), "W/2")
    level = [bars.to_model(task.part.frame) for bars in cage.bars if bars.role == "horizontal"]
    for bars in level:
        radii = np.hypot(*bars.shape.centre_line()[:, :2].T)
        assert np.ptp(radii) < 3 and abs(radii.mean() - 4000) == pytest.approx(70, abs=8)
        assert bars.length > task.part.member.length + 500
    assert failing(task, cage, (bars for bars in cage.bars if bars.role != "horizontal"))


def test_the_bars_of_a_slab_follow_its_fall():
    fields = {"id": "S", "outline_mm": rectangle(-100, 0, 3100, 2000), "top_mm": 3000, "thickness_mm": 200}
    walls = [wall(f"W{x}", (x, 0), (x, 2000), (0, 2804 + 0.04 * x), material="masonry") for x in (0, 3000)]
    task, cage = designed(building_of(Slab(**fields, rise=(0.04, 0)), *walls), "S")
    ways = (bars.to_model(task.part.frame).shape.directions[0] for bars in cage.bars if len(bars.points) == 2)
    assert {round(z / x, 3) for x, _, z in ways if abs(x) > 0.9} == {0.04}
    with pytest.raises(ValidationError, match="slopes so much"):
        Slab(**fields, rise=(0.1, 0))


def test_a_ledge_carries_its_flight_by_hairpins_and_hangers():
    (flight,), edge = precast().stairs, 12 * GOING + 460
    stairs = [flight.model_dump(exclude_defaults=True)]
    given = with_floors((edge, -1000, edge + 2000, 2000), 12 * RISER, stairs).model_dump(exclude_defaults=True)
    given["slabs"][1]["ledges"] = [{"start_mm": (edge, 0), "end_mm": (edge, 1100), "width_mm": 150, "depth_mm": 110}]
    task, cage = designed(Building.model_validate(given | {"format": 1}), "floor")
    for name, check in (("hairpins", "Bending of a ledge"), ("hangers", "Hangers of a ledge")):
        assert check in failing(task, cage, (bars for bars in cage.bars if name not in bars.name))
