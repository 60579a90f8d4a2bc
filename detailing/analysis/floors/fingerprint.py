"""Tells equal floor models from different ones, so that each is solved once."""

from hashlib import sha256

import numpy as np
import shapely

from detailing.analysis.combinations import Case
from detailing.analysis.floors.model import Model, RibLoad


def fingerprint(model: Model) -> bytes:
    """Equal for models whose figures agree in single precision."""
    shape: list[object] = []
    figures: list[float] = []
    _flatten(model, shape, figures)
    rounded = np.array(figures).round(9).astype(np.float32) + 0
    return sha256(repr(shape).encode() + rounded.tobytes()).digest()


def _flatten(value: object, shape: list[object], figures: list[float]) -> None:
    if isinstance(value, float | int):
        figures.append(value)
    elif isinstance(value, Case | str | None):
        shape.append(value)
    elif isinstance(value, RibLoad):
        shape.append(value.case)
        figures += value[1:]
    elif isinstance(value, tuple):
        shape.append(len(value))
        for item in value:
            _flatten(item, shape, figures)
    elif isinstance(value, np.ndarray):
        shape.append(value.size)
        figures += value.ravel().tolist()
    elif isinstance(value, shapely.Geometry):
        _flatten(shapely.get_coordinates(value), shape, figures)
    else:
        _flatten(tuple(vars(value).values()), shape, figures)
