"""One floor, exported in several ways, is the same building and gets the same bars."""

import random
import runpy
from collections import Counter

import numpy as np
import pytest

from adapters.ifc.reader import read_ifc
from detailing import detail
from detailing.geometry import Frame
from tests import buildings
from tests.adapters.ifc.export import BODIES, UNITS, Export, guid

FLOOR = {"bays_x": [5000, 4000], "bays_y": [4500], "overhang": 50, "footings": True, "walls": ("west",)}


def exported(tmp_path, building, **way):
    return Export(**way).add_building(building).read(tmp_path)


@pytest.mark.parametrize(
    ("schema", "unit", "body"),
    [
        ("IFC2X3", "m", "brep"),
        ("IFC2X3", "foot", "clipped"),
        ("IFC4", "inch", "mapped"),
        ("IFC4", "m", "mirrored"),
        ("IFC4X3", "cm", "mesh"),
    ],
)
def test_schema_unit_and_kind_of_body_change_nothing(tmp_path, schema, unit, body):
    floor = buildings.frame(**FLOOR)
    assert exported(tmp_path, floor, schema=schema, unit=unit, body=body) == exported(tmp_path, floor)


@pytest.mark.parametrize("seed", range(6))
def test_random_frames_come_back_where_they_were_put(tmp_path, seed):
    pick, given = random.Random(seed), buildings.random_frame(seed)
    angle, origin = pick.uniform(0, 360), (pick.uniform(2.4e9, 2.8e9), pick.uniform(1e9, 1.3e9), 437_250)
    read = exported(tmp_path, given, unit=pick.choice(list(UNITS)), body=BODIES[seed], angle=angle, origin=origin)
    found = {element.id: element for element in read.elements}
    assert len(found) == len(given.elements) and read.origin_mm[2] == 437_250
    site = Frame.turned(np.subtract(origin, read.origin_mm), np.radians(angle))
    for element in given.elements:
        twin = found[guid(element.id)]
        assert (twin.kind, twin.is_member, twin.cannot_design) == (element.kind, True, "")
        assert twin.body().volume == pytest.approx(element.body().volume, rel=1e-5)
        corners = site.to_local(twin.body().corners().reshape(-1, 3))
        assert np.array([corners.min(axis=0), corners.max(axis=0)]) == pytest.approx(element.body().bounds(), abs=0.1)
        assert np.abs(twin.body().bounds()).max() < 100_000


def bars_of(building):
    result = detail(building)
    assert result.positions and all(member.status != "skipped" for member in result.members)
    counts = Counter()
    for position in result.positions:
        counts[position.bar.diameter, round(position.bar.length)] += position.count
    return counts


@pytest.fixture(scope="module")
def plain_bars(tmp_path_factory):
    return bars_of(exported(tmp_path_factory.mktemp("plain"), buildings.frame(**FLOOR, style="cut")))


@pytest.mark.parametrize(
    ("style", "way"),
    [
        ("cut", {"schema": "IFC2X3", "unit": "m", "body": "brep", "angle": 36.3, "origin": (2.6e9, 1.2e9, 450_000)}),
        ("cut", {"schema": "IFC4X3", "unit": "inch", "body": "mesh", "angle": 200}),
        ("overlapping", {"body": "mapped", "angle": 90}),
    ],
)
def test_every_export_gets_the_same_bars(tmp_path, plain_bars, style, way):
    assert bars_of(exported(tmp_path, buildings.frame(**FLOOR, style=style), **way)) == plain_bars


def test_the_sample_is_what_its_script_writes(tmp_path, samples, monkeypatch):
    monkeypatch.syspath_prepend(samples)
    runpy.run_path(str(samples / "make_office.py"))["main"](tmp_path / "office.ifc")
    office = read_ifc(samples / "office.ifc")
    assert read_ifc(tmp_path / "office.ifc") == office
    kinds = {"beam": 63, "column": 33, "footing": 12, "wall": 12, "slab": 6, "stair": 4}
    assert Counter(e.kind for e in office.listed) == kinds
    assert office.assumptions == ()
