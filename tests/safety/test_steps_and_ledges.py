"""Steps of beams, ledges of slabs and curved walls, where a review found too little checked."""

from detailing import Building, detail

STEPPED = {
    "id": "B",
    "start_mm": [0, 0, 0],
    "end_mm": [6300, 0, 0],
    "section": {"shape": "rectangle", "width_mm": 300, "height_mm": 500},
    "loads": [{"type": "point", "value_kN": 95, "at_mm": 3150, "action": "permanent"}],
    "supports": [{"at_mm": 150, "length_mm": 300}, {"at_mm": 6150, "length_mm": 300}],
    "haunches": [{"from_mm": 2300, "to_mm": 4000, "depths_mm": [300, 300], "face": "bottom"}],
}


def designed(**fields):
    return detail(Building.model_validate({"format": 1, **fields}))


def test_the_bars_of_a_short_step_are_checked_in_service():
    """They lie 750 mm down, 300 mm under the core's, and so are strained the most."""
    (member,) = designed(beams=[STEPPED], settings={"code": "ec2", "service": {"check_deflection": False}}).members
    (stress,) = (check for check in member.checks if check.title == "Steel stress, SLS, bottom")
    assert stress.inputs["d"] > 740


def test_a_ledge_shorter_than_its_flight_is_wide_takes_all_the_load():
    """The flight brings over 35 kN to 300 mm of ledge."""
    side = [[0, 0], [2700, 1800], [3200, 1800], [3200, 1650], [3000, 1650], [3000, 1500], [2610, 1500], [360, 0]]
    flight = {"id": "F", "start_mm": [0, 600, 0], "end_mm": [2700, 600, 1800], "width_mm": 1000, "waist_mm": 200}
    flight |= {"steps": 10, "precast": True, "imposed_kN_m2": 10, "profile_mm": side}
    base = {"id": "base", "thickness_mm": 240, "on_ground": True}
    base |= {"outline_mm": [[-900, 0], [900, 0], [900, 1200], [-900, 1200]]}
    floor = {
        "id": "floor",
        "thickness_mm": 300,
        "top_mm": 1800,
        "outline_mm": [[3210, 0], [4700, 0], [4700, 3000], [3210, 3000]],
        "ledges": [{"start_mm": [3210, 450], "end_mm": [3210, 750], "width_mm": 200, "depth_mm": 140}],
        "held_down": True,
        "supports": [{"at_mm": [3210, y], "to_mm": [4700, y]} for y in (100, 2900)],
    }
    checks = designed(stairs=[flight], slabs=[base, floor]).member["floor"].checks
    assert next(check for check in checks if check.name == "Shear of a ledge").demand > 35 / 0.3


def test_the_facets_of_a_loaded_curved_wall_are_joined():
    wall = {"id": "W", "start_mm": [3000, 0], "end_mm": [1500, 2598], "curve_deg": 60, "thickness_mm": 250}
    result = designed(walls=[wall | {"height_mm": 2000, "pressures": [{"bottom_kN_m2": -20, "top_kN_m2": 0}]}])
    assert [len(facet.junctions) for facet in result.structure.walls].count(0) == 0
