"""Slabs and beams in their own plane: membranes, and frames that bend sideways."""

from dataclasses import replace
from functools import partial

import numpy as np

from detailing.analysis.beam_axes import axis_nodes
from detailing.analysis.building_model.bodies import Body
from detailing.analysis.floors.mesh import mesh_plate
from detailing.analysis.floors.model import Plate
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import modulus, properties, slopes
from detailing.fem.assembly import Elements
from detailing.fem.frame import FrameElements
from detailing.fem.motion import Motion
from detailing.fem.triangles import MembraneElements, Triangles
from detailing.structure.ranges import length
from detailing.structure.system import BeamLine, SlabField
from detailing.thresholds import threshold
from detailing.units import Floats

_CRACKED = threshold("cracked_wall_bending")
_AMPLE_NODES, _FINEST = 250, 600.0
_SLACK = 1e-4


def membrane_of(plate: Plate, field: SlabField, loaded: LoadedStructure) -> MembraneElements:
    """On a coarser mesh than the plate's, as forces in the plane change slowly."""
    size = max(np.round(np.sqrt(sum(panel.area for panel in plate.panels) / _AMPLE_NODES), -2), _FINEST)
    mesh = mesh_plate(replace(plate, size=size, lines=(), posts=(), standing=()))
    stretching = np.array([modulus(panel.member, loaded.code) * length(panel.z) for panel in field.panels])
    return MembraneElements(Triangles(mesh.nodes, mesh.triangles), stretching[mesh.panel])


class SlabBody(Body):
    per_node = 2

    def __init__(self, field: SlabField, first: int, membrane: MembraneElements) -> None:
        self.field, self.first, self.membrane, self.count = field, first, membrane, membrane.count

    def elements(self) -> list[Elements]:
        return self.membrane.elements(self.first)

    def motion(self, points: Floats) -> Motion:
        frame = self.field.frame
        return self.membrane.motion(self.first, frame.to_local(points)[:, :2]).in_model(frame.axes)

    def nodes(self) -> Floats:
        """(n, 2) in the model's plan."""
        return np.asarray(self.membrane.mesh.nodes @ self.field.frame.axes[:2, :2] + self.field.frame.origin[:2])


class BeamBody(Body):
    """Its rib in the floor's model bends it in the upright plane. If it slopes, its nodes rise and sink with that."""

    def __init__(self, line: BeamLine, first: int, loaded: LoadedStructure) -> None:
        self.line, self.first, self._on_floor = line, first, partial(loaded.on_floor, line.id)
        self.x = axis_nodes(line, bool(loaded.loads.horizontal[line.id]))
        nodes = self._on_floor(line.frame.to_model(np.outer(self.x, [1, 0, 0]))[:, :2])
        piece = min(line.pieces, key=lambda piece: piece.outline.area)
        section, slack = properties(piece.outline), _SLACK * slopes(line)
        own = [section.area, slack * section.i_z, _CRACKED * section.i_z, slack * section.i_y]
        rigidities = np.tile(modulus(piece.member, loaded.code) * np.array(own), (len(nodes) - 1, 1))
        self.frame = FrameElements(first, nodes, line.frame.axes, rigidities)
        self.count = self.frame.count

    def elements(self) -> list[Elements]:
        return self.frame.elements()

    def motion(self, points: Floats) -> Motion:
        return self.frame.motion(self._on_floor(points[:, :2]))

    def forces(self, solution: Floats, x: Floats) -> Floats:
        """(2, cases, stations): the compression, and the moment that bends it sideways."""
        element = np.searchsorted(self.x[1:-1], x)
        start, end = self.frame.sections(solution)[:, element].transpose(2, 3, 0, 1)
        share = ((x - self.x[element]) / self.frame.lengths[element]).clip(0, 1)
        return np.array([-start[0], -start[5] - share * (end[5] - start[5])])
