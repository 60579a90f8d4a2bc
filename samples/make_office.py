"""Writes office.ifc: a three-storey frame with a stair core and a cantilevered bay, on pads.

    python samples/make_office.py [OUTPUT]

It is modelled as CAD programs do it: beams end at the faces of their supports and overlap the slab.
"""

import sys
from itertools import pairwise, product
from pathlib import Path

from authoring import Model, rectangle, square

X = {"A": 0, "B": 6000, "C": 12_000, "D": 15_000, "E": 21_000}
Y = {"1": 0, "2": 6000, "3": 12_000}
LEVELS = {"Ground floor": 0, "First floor": 3600, "Second floor": 7000, "Roof": 10_400}
CORE = {"C2", "D2", "C3", "D3"}
CANTILEVERS, CANTILEVER = "BCD", 1800
SLAB, GROUND_SLAB, WALL, COLUMN, BEAM_WIDTH, BEAM_DEPTH = 220, 200, 300, 400, 300, 550
FOOTING_TOP, CORE_OUTSTANDS, CORE_DEPTH, JOINT = -500, (1500, 3000), 1200, 100
PADS = {"B2": (3000, 700), "B1": (2600, 600)} | dict.fromkeys(("A1", "A3", "E1", "E3"), (1800, 500))
EDGE_PAD = (2400, 600)
WELL = X["C"] + WALL / 2, Y["2"] + 1800, X["D"] - WALL / 2, Y["3"] - WALL / 2


def foundations(model):
    storey = "Ground floor"
    for (i, x), (j, y) in product(X.items(), Y.items()):
        if i + j not in CORE:
            side, depth = PADS.get(i + j, EDGE_PAD)
            plan = square(x, y, side)
            model.member("IfcFooting", f"Pad {i}{j}", storey, plan, FOOTING_TOP - depth, FOOTING_TOP, "PAD_FOOTING")
    plan = rectangle(-COLUMN / 2, -COLUMN / 2, X["E"] + COLUMN / 2, Y["3"] + COLUMN / 2)
    floor = model.member("IfcSlab", "Ground slab", storey, plan, -GROUND_SLAB, 0, "BASESLAB")
    # The core braces the building, so its walls share one base. That rocks, and is kept clear of the floor.
    model.member("IfcFooting", "Core base", storey, core_base(0), -CORE_DEPTH, 0, "PAD_FOOTING")
    model.opening(floor, "Core", storey, core_base(JOINT), -GROUND_SLAB - 50, 50)


def core_base(margin):
    x, y = (outstand + margin for outstand in CORE_OUTSTANDS)
    return rectangle(X["C"] - x, Y["2"] - y, X["D"] + x, Y["3"] + y)


def core_sides():
    """The walls of the core; those along x run through the corners."""
    west, east, south, north, half = X["C"], X["D"], Y["2"], Y["3"], WALL / 2
    return {
        "south": rectangle(west - half, south - half, east + half, south + half),
        "north": rectangle(west - half, north - half, east + half, north + half),
        "west": rectangle(west - half, south + half, west + half, north - half),
        "east": rectangle(east - half, south + half, east + half, north - half),
    }


def columns_and_walls(model, storey, top):
    floor = LEVELS[storey]
    bottom = floor or FOOTING_TOP
    for (i, x), (j, y) in product(X.items(), Y.items()):
        if i + j not in CORE:
            model.member("IfcColumn", f"Column {i}{j}", storey, square(x, y, COLUMN), bottom, top - SLAB, "COLUMN")
    for side, plan in core_sides().items():
        wall = model.member("IfcWall", f"Core wall {side}", storey, plan, floor, top - SLAB, "SHEAR")
        # The short walls brace the weak direction, so the door is in a long one.
        if side == "east":
            door = rectangle(X["D"] - WALL, Y["2"] + 750, X["D"] + WALL, Y["2"] + 1750)
            model.opening(wall, "Door", storey, door, floor, floor + 2200)


def beams(model, storey):
    top, half = LEVELS[storey], BEAM_WIDTH / 2

    def beam(name, *corners):
        model.member("IfcBeam", name, storey, rectangle(*corners), top - BEAM_DEPTH, top, "BEAM")

    def face(node):
        return (WALL if node in CORE else COLUMN) / 2

    for (j, y), (a, b) in product(Y.items(), pairwise(X)):
        if not {a + j, b + j} <= CORE:
            beam(f"Beam {j}/{a}-{b}", X[a] + face(a + j), y - half, X[b] - face(b + j), y + half)
    for (i, x), (a, b) in product(X.items(), pairwise(Y)):
        if not {i + a, i + b} <= CORE:
            beam(f"Beam {i}/{a}-{b}", x - half, Y[a] + face(i + a), x + half, Y[b] - face(i + b))
    for i in CANTILEVERS:
        beam(f"Cantilever {i}", X[i] - half, -CANTILEVER, X[i] + half, -COLUMN / 2)


def slab(model, storey):
    top, edge = LEVELS[storey], COLUMN / 2
    left, right = X[CANTILEVERS[0]] - edge, X[CANTILEVERS[-1]] + edge
    south_west, *others = rectangle(-edge, -edge, X["E"] + edge, Y["3"] + edge)
    plan = [south_west, (left, -edge), (left, -CANTILEVER), (right, -CANTILEVER), (right, -edge), *others]
    roof = storey == "Roof"
    plate = model.member("IfcSlab", f"{storey} slab", storey, plan, top - SLAB, top, "ROOF" if roof else "FLOOR")
    if not roof:
        model.opening(plate, "Stair opening", storey, rectangle(*WELL), top - SLAB - 50, top + 50)


def main(path):
    model = Model("Office", LEVELS)
    foundations(model)
    for below, above in pairwise(LEVELS):
        columns_and_walls(model, below, LEVELS[above])
        beams(model, above)
        slab(model, above)
    for below, above in pairwise(list(LEVELS)[:-1]):
        model.dog_leg(below, LEVELS[above], WELL, width=1250, steps=10, going=280)
    model.write(path)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("office.ifc"))
