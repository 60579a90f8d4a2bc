"""Prints what the end or the corner of a wall takes from a slab in OpenSees, with shells. See `opensees_model`.

The slab is square and lies on a ring of walls. Planes of symmetry halve it at a wall's end, and quarter it at a core.
"""

from collections import defaultdict
from itertools import count, pairwise, product

import numpy as np
import openseespy.opensees as ops

E, TOP = 32_837.0, 3000
LEVELS = 0, 900, 1700, 2200, 2550, 2750, 2860, 2935, TOP
SLAB, WALL, HALF_WALL = 1, 2, 3


class Shells:
    def __init__(self, thickness):
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.section("ElasticMembranePlateSection", SLAB, E, 0.2, float(thickness), 0.0)
        ops.section("ElasticMembranePlateSection", WALL, E * 2**0.5, 0.0, 200 / 2**0.5, 0.0)
        ops.section("ElasticMembranePlateSection", HALF_WALL, E, 0.0, 100.0, 0.0)
        self.nodes, self.tags, self.loads = {}, count(1), defaultdict(float)
        self.load, step = 1.35 * (25e-6 * thickness + 5e-3), 3 * (thickness - 40) // 10
        self.graded = [*range(0, 6 * step, step), 480 + step, 750, 1000, 1400, 1900, 2500, 3200, 4000, 4800]
        """From the peak. The first five elements are 1.5 d."""

    def shell(self, section, *corners):
        for point in (point for point in corners if point not in self.nodes):
            self.nodes[point] = len(self.nodes) + 1
            ops.node(self.nodes[point], *map(float, point))
        ops.element("ShellMITC4", tag := next(self.tags), *(self.nodes[point] for point in corners), section)
        return tag

    def slab(self, xs, ys, hole=0):
        for (x0, x1), (y0, y1) in product(pairwise(xs), pairwise(ys)):
            if max(x1, y1) > hole:
                self.shell(SLAB, *(corners := ((x0, y0, TOP), (x1, y0, TOP), (x1, y1, TOP), (x0, y1, TOP))))
                for corner in corners:
                    self.loads[corner] += self.load * (x1 - x0) * (y1 - y0) / 4

    def wall(self, section, line):
        """Returns its last five elements under the slab."""
        cells = product(pairwise(line), pairwise(LEVELS))
        tags = [self.shell(section, (*a, low), (*b, low), (*b, high), (*a, high)) for (a, b), (low, high) in cells]
        return tags[:: 1 - len(LEVELS)][:5]

    def borne_by(self, heads):
        """In kN. The planes x = 0 and y = 0 are planes of symmetry."""
        for (x, y, z), node in self.nodes.items():
            held = (x == 0 or z == 0, y == 0 or z == 0, z == 0, y == 0, x == 0, x == 0 or y == 0)
            if any(held):
                ops.fix(node, *map(int, held))
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for point, force in self.loads.items():
            ops.load(self.nodes[point], 0.0, 0.0, -force, 0.0, 0.0, 0.0)
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("UmfPack")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        assert ops.analyze(1) == 0
        return -sum(np.reshape(ops.eleForce(tag), (4, 6))[2:, 2].sum() for tag in heads) / 1e3


def at_end(end, thickness):
    model = Shells(thickness)
    xs = [*model.graded, 5400, 5900]
    ys = sorted({100, 500, 11_400, 11_900, *(end + k * x for x in model.graded for k in (1, -1))})
    model.slab(xs, ys)
    for line in (product(xs, [100]), product(xs, [11_900]), product([5900], ys)):
        model.wall(WALL, line)
    return 2 * model.borne_by(model.wall(HALF_WALL, [(0, y) for y in ys if y <= end]))


def at_corner(side, core, thickness, is_open):
    """`core` is between the axes of its walls."""
    model, half, rim = Shells(thickness), core // 2, side // 2 - 100
    near = (half + k * x for x in model.graded for k in (1, -1))
    xs = sorted({0, rim - 500, rim, *(x for x in near if 100 < x < rim - 700)})
    model.slab(xs, xs, half * is_open)
    for line in (product(xs, [rim]), product([rim], xs)):
        model.wall(WALL, line)
    within = [x for x in xs if x <= half]
    return model.borne_by([*model.wall(WALL, product(within, [half])), *model.wall(WALL, product([half], within))])


if __name__ == "__main__":
    for case in ((5700, 260), (6000, 260), (6200, 300), (6000, 160), (6000, 400)):
        print(case, round(at_end(*case)))
    sizes = (16_000, 4000, 260), (12_000, 3000, 200), (19_000, 5000, 400), (16_000, 5000, 160), (8000, 2000, 200)
    print(round(at_corner(19_000, 5000, 320, True)), round(at_corner(19_000, 2400, 300, False)))
    for case in ((*size, is_open) for size in sizes for is_open in (True, False)):
        print(case, round(at_corner(*case)))
