"""Which parts are alike but for their place and their loads, and how one's cage becomes another's."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from hashlib import blake2b
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from detailing.analysis.envelopes import Effects
from detailing.bars.sets import BarSet, Cage
from detailing.geometry import Frame
from detailing.members.kinds import kind_of
from detailing.members.shaping import shaping_of
from detailing.model import Element
from detailing.pipeline.tasks import AnyTask
from detailing.structure.system import Part, Seat, WallPanel
from detailing.units import Floats, Mm

_REACH = 1500.0  # no bar goes further into a support
_NAMES = {"id", "label", "storey", "frame", "part", "slab"}
# The part holds the geometry in its own axes, and the forces hold the loads.
_PLACE_AND_LOADS = {
    "id", "name", "storey", "reason", "loads", "use", "imposed_kN_m2", "finishes_kN_m2", "partitions_kN_m2",
    "snow_kN_m2", "start_mm", "end_mm", "length_mm", "base_mm", "height_mm", "top_mm", "rotation_deg", "outline_mm",
    "openings_mm", "pressures",
}  # fmt: skip


def kin_of(task: AnyTask) -> str:
    """Equal for parts with the same concrete, supports and basis. Given bars and tendons are a part's own."""
    part = task.part
    if any(states_bars(member) or getattr(member, "prestress", None) for member in part.members):
        return str(part.id)
    top = part.datum
    seen = (part.extent[0, 2] - top - _REACH, _REACH)
    # Of two walls that meet, their ids decide which one has the corner bars.
    corners = [junction.part < part.id for junction in part.junctions] if isinstance(part, WallPanel) else []
    # A column adds the effect of these itself, so its forces do not show them.
    pushed = () if isinstance(part, WallPanel) else part.members
    pushes = [load for member in pushed for load in member.loads if load.direction != "down"]
    return repr((task.basis, task.layers, shaping_of(task).key, corners, pushes, *_traits(part, "", top, seen)))


def states_bars(element: Element) -> bool:
    bars = getattr(element, "bars", None)
    return bool(bars and bars.model_fields_set)


def _traits(value: Any, name: str, top: Mm, seen: tuple[Mm, Mm]) -> Iterator[object]:
    if isinstance(value, Element):
        yield value.model_dump(exclude=_PLACE_AND_LOADS, exclude_defaults=True)
    elif isinstance(value, shapely.Geometry):
        lowered = shapely.transform(value, lambda xz: xz - (0, top)) if name == "elevation" else value
        yield shapely.normalize(shapely.transform(lowered, _whole)).wkb
    elif name == "z":
        yield _whole(np.clip(np.subtract(value, top), *seen)).tolist()
    elif name == "above":
        yield len(value)
    elif isinstance(value, Seat) and value.depth > _REACH:
        yield from _traits(replace(value, depth=_REACH), name, top, seen)
    elif is_dataclass(value):
        for field in (field for field in fields(value) if field.name not in _NAMES):
            yield from _traits(getattr(value, field.name), field.name, top, seen)
    elif isinstance(value, tuple):
        yield len(value)
        for item in value:
            yield from _traits(item, name, top, seen)
    elif isinstance(value, float):
        yield float(_whole(np.degrees(value) if name == "angle" else np.array(value)))
    else:
        yield value


def _whole(figures: Floats) -> Floats:
    # The odd offset keeps halves, which are common, from rounding either way.
    return np.floor(figures + 0.377)


def load_of(task: AnyTask) -> float:
    """One figure for how hard a part works, good only for comparing it with its kin."""
    load = sum(map(_mean, kind_of(task.part).main_effects(task.forces)))
    return float(f"{load:.4g}")


def _mean(effects: Effects) -> float:
    return float(effects.magnitude().mean()) if effects.values.size else 0.0


def forces_digest(task: AnyTask) -> bytes:
    """Equal where the forces agree in single precision."""
    digest = blake2b(digest_size=16)
    for array in _arrays((task.forces, task.knees)):
        digest.update((np.asarray(array).round(6).astype(np.float32) + 0).tobytes())
    return digest.digest()


def _arrays(value: Any) -> Iterator[Floats]:
    if isinstance(value, Effects):
        yield from (value.values, *value.cases.factors.values())
    elif is_dataclass(value) or isinstance(value, tuple):
        for item in value if isinstance(value, tuple) else (getattr(value, field.name) for field in fields(value)):
            yield from _arrays(item)
    elif isinstance(value, np.ndarray | float):
        yield np.asarray(value)


def overlay(part: Part) -> Frame:
    """In these axes of its own, each of the like parts lies in the same place."""
    return Frame(part.frame.to_model([0, 0, part.datum]), part.frame.axes)


def places_of(sets: Sequence[BarSet], part: Part) -> list[bytes]:
    """For each set, given in the model's axes: equal where it lies in the same way to a like part."""
    if not sets:
        return []
    frame = overlay(part)
    points = _whole(frame.to_local(np.concatenate([bars.points + bars.offsets[0] for bars in sets]))).tobytes()
    offsets = _whole(np.concatenate([bars.offsets - bars.offsets[0] for bars in sets]) @ frame.axes.T).tobytes()
    ends = np.cumsum([(0, 0), *((bars.points.size, bars.offsets.size) for bars in sets)], axis=0) * 8
    return [
        f"{bars.role} {bars.diameter:g} {len(bars.points)} ".encode() + points[a:c] + offsets[b:d]
        for bars, ((a, b), (c, d)) in zip(sets, pairwise(ends.tolist()), strict=True)
    ]


def handed_on(cage: Cage, giver: Part, taker: Part) -> Cage:
    """The giver's cage, in the taker's frame and listed under the taker's members."""
    hosts = {old.id: new.id for old, new in zip(giver.members, taker.members, strict=True)}
    lift = np.array([0, 0, taker.datum - giver.datum])
    return Cage(
        tuple(replace(bars, host=hosts[bars.host], points=bars.points + lift) for bars in cage.bars),
        accessories=tuple(
            replace(item.moved(lambda feet: feet + lift), host=hosts[item.host]) for item in cage.accessories
        ),
    )
