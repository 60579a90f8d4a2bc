"""Which beams carry axial force themselves, and where their axes have nodes."""

import numpy as np

from detailing.analysis.floors.model import cells
from detailing.analysis.stiffness import extent, slopes, span_ends
from detailing.structure.ranges import length, merged, total
from detailing.structure.system import BeamLine
from detailing.units import Floats

_BEAM_ELEMENT, _ELEMENTS_UNDER_LOAD = 1500.0, 60
_WITHIN_SLAB = 0.8


def slab_around(line: BeamLine) -> str | None:
    """The slab that takes a beam's place in their plane, being cast along nearly all of it."""
    whole = sum(length(piece.x) for piece in line.pieces)
    for slab in dict.fromkeys(flange.slab for flange in line.flanges):
        if total(merged((flange.x for flange in line.flanges if flange.slab == slab), 1)) >= _WITHIN_SLAB * whole:
            return slab
    return None


def axis_nodes(line: BeamLine, is_pushed: bool) -> Floats:
    start, end = extent(line)
    size = (end - start) / _ELEMENTS_UNDER_LOAD if is_pushed else np.inf if slopes(line) else _BEAM_ELEMENT
    return cells(start, end, size, (*span_ends(line), *(sum(crossing.x) / 2 for crossing in line.crossings)))
