"""The sheet of a wall."""

from detailing.members.interface import Stage
from detailing.phrases import Phrase
from detailing.structure.system import WallPanel
from drawings.kit.alike import Neighbours
from drawings.kit.interface import SheetKind, Sketch
from drawings.wall.sheet import cast_in, sheets

__all__ = ["KIND", "cast_in", "sheets"]


def _neighbours(panel: WallPanel) -> Neighbours:
    return [(other.part, (sum(other.x) / 2, 1e4 * (other.kind == "wall"))) for other in panel.junctions]


KIND = SheetKind(
    Stage.WALLS,
    sheets,
    neighbours=_neighbours,
    sketch=lambda panel: Sketch(Phrase("Elevation"), panel.elevation),
    cast_in=cast_in,
)
