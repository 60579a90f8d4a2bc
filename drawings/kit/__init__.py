"""What every kind of sheet is drawn with."""

from detailing.structure.grid import letter
from drawings.kit.bars import (
    bar_text,
    crossings,
    cut_bars,
    distribution_line,
    draw_bars,
    draw_dots,
    layer_of,
    layer_on,
)
from drawings.kit.concrete import Window, cross_openings, cut, draw_concrete, hatch, merged
from drawings.kit.conflicts import flag_conflicts
from drawings.kit.context import Context
from drawings.kit.dimensions import axis, chain, dimension, level, level_text, section_mark
from drawings.kit.extracts import by_mark, draw_out, extract_points, extracts
from drawings.kit.labels import DOWN, LEFT, RIGHT, UP, comb, label_along, label_at, leader
from drawings.kit.layers import Layer
from drawings.kit.names import model_names
from drawings.kit.packing import ROOM, align, fitting_scale, in_rows
from drawings.kit.panels import bar_list
from drawings.kit.sheet import Sheet, compose
from drawings.kit.tables import paragraphs, stamps, table
from drawings.kit.view import HEADING, LARGE, NORMAL, SMALL, XY, XZ, YZ, Plane, View

__all__ = [
    "DOWN", "HEADING", "LARGE", "LEFT", "NORMAL", "RIGHT", "ROOM", "SMALL", "UP", "XY", "XZ", "YZ", "Context",
    "Layer", "Plane", "Sheet", "View", "Window", "align",
    "axis", "bar_list", "bar_text", "by_mark", "chain", "comb",
    "compose", "cross_openings",
    "crossings", "cut", "cut_bars", "dimension", "distribution_line", "draw_bars", "draw_concrete",
    "draw_dots", "draw_out", "extract_points", "extracts", "fitting_scale", "flag_conflicts", "hatch",
    "in_rows", "label_along", "label_at", "layer_of", "layer_on", "leader", "letter", "level", "level_text",
    "merged", "model_names", "paragraphs", "section_mark", "stamps", "table",
]  # fmt: skip
