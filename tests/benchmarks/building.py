"""An IFC file through every output, against IfcOpenShell only opening and meshing it on two threads.

python -m tests.benchmarks.building MODEL.ifc [ROUNDS]
"""

import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks.timing import python, whole_run

PEER = """
import sys, ifcopenshell, ifcopenshell.geom
model = ifcopenshell.open(sys.argv[1])
shapes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, 2)
more = shapes.initialize()
while more:
    shapes.get()
    more = shapes.next()
"""


def main(model, rounds=2):
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    pairs = [(python("-c", PEER, Path(model).absolute()), whole_run(model, "--no-cache")) for _ in range(int(rounds))]
    peer, ours = map(min, zip(*pairs, strict=True))
    print(f"every output: {ours}; IfcOpenShell {peer}")
    print(f"  {ours.seconds / peer.seconds:.1f} times (target 6, under 1000 MB)")
    with TemporaryDirectory() as os.environ["DETAILING_CACHE"]:
        print(f"filling the cache: {whole_run(model)}; again, unchanged: {whole_run(model)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
