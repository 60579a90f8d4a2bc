"""The loads of the input, read into cases, newtons and the model's coordinates."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon

from detailing.analysis.combinations import FREE, PERMANENT, Case
from detailing.analysis.floors.model import RibLoad, subdivided
from detailing.analysis.part_index import PartIndex
from detailing.errors import InputError
from detailing.model import Beam, Column, Element, Footing, Slab, Wall
from detailing.model.loads import AreaLoad, LineLoad, Load, Place, PointLoad
from detailing.phrases import Phrase
from detailing.thresholds import threshold
from detailing.units import KN, KN_M, KN_M2, Floats, Mm

_DESIGN_OVER_SERVICE = threshold("design_over_service_load")
_SAMPLE = 200.0
_HEADROOM = threshold("sheltering_slab_height")
_ASIDE = threshold("load_beside_member")


def load_cases(load: Load, element: Element, index: PartIndex) -> list[tuple[Case, float]]:
    """The cases of a load, each with the multiple of the stated value that it holds."""
    category: str = load.action
    if load.action == "imposed":
        category = load.use or (element.use if isinstance(element, Slab) else None) or index.building.settings.loads.use
    case = _imposed(load, element, category) if load.action == "imposed" else Case(category, name=load.case)
    if not load.factored:
        return [(case, 1)]
    design = (case._replace(level="design"), 1.0)
    if load.service is not None and load.value:
        return [design, (case._replace(level="service"), load.service / load.value)]
    text = Phrase("Factored loads with no service value count as permanent, at design value / 1.35: {names}.", names="")
    index.notes.assume(text, element)
    return [design, (PERMANENT._replace(level="service"), 1 / _DESIGN_OVER_SERVICE)]


def _imposed(load: Load, element: Element, use: str) -> Case:
    """It is patterned, unless that would part a force from its moment, or from the horizontal force of its `case`."""
    place = getattr(load, "at_mm", None)
    partners = (
        other
        for other in element.loads
        if other.case == load.case and place is not None
        if getattr(other, "at_mm", None) == place
    )
    if load.case and any(other.direction != "down" for other in (load, *partners)):
        return Case(use, name=load.case)
    off_centre = getattr(load, "eccentricity_mm", 0) or (isinstance(element, Column) and isinstance(place, tuple))
    # A beam's spans share out a line load, and its offset with it.
    if any(getattr(load, "moment_kNm", ())) or (off_centre and (place is not None or not isinstance(element, Beam))):
        return Case(use, name=f"{element.id} load {element.loads.index(load) + 1}")
    return Case(use, pattern=FREE, name=load.case)


def _refuse(element: Element, remedy: str) -> InputError:
    return InputError(f"A load on {element.kind} {element.id!r} cannot be used: {remedy}.")


def refuse_unused_keys(load: Load, element: Element) -> None:
    """A key that would change nothing on this element was meant to change something."""
    in_plan = element.kind in ("slab", "footing", "stair")
    remedies = {
        'use needs action = "imposed"': load.use and load.action != "imposed",
        "a service value needs factored = true": load.service is not None and not load.factored,
        "only a downward load on a beam, wall or column takes eccentricity_mm": getattr(load, "eccentricity_mm", 0)
        and (in_plan or load.direction != "down"),
        "only a slab or footing takes outline_mm; give width_mm": getattr(load, "outline_mm", None) and not in_plan,
        "a slab or footing takes outline_mm, not width_mm": getattr(load, "width_mm", None)
        and in_plan
        and not getattr(element, "strip", None),
        "an area load on a wall's face acts along y, over all of it": isinstance(load, AreaLoad)
        and isinstance(element, Wall)
        and (load.direction == "x" or (load.direction == "y" and load.width_mm)),
    }
    for remedy, needed in remedies.items():
        if needed:
            raise _refuse(element, remedy)
    if _in_metres(load, element):
        raise _refuse(element, "its place seems to be in metres; write millimetres")


def _in_metres(load: Load, element: Element) -> bool:
    """Such a load would shrink to nothing, or slide onto the support at the origin."""
    size = float(np.ptp(element.body().bounds(), axis=0).max())
    if isinstance(load, LineLoad) and load.from_mm is not None and load.to_mm is not None:
        return bool(0 < np.linalg.norm(np.subtract(load.to_mm, load.from_mm)) <= 1.5 * size / 1000)
    return isinstance(load, PointLoad) and bool(0.1 < np.abs(load.at_mm).max() <= size / 1000)


def _distance(place: Place, element: Element) -> Mm:
    if not isinstance(place, tuple):
        return place
    if isinstance(element, Beam | Wall):
        frame = element.frame()
        if abs(frame.to_local([*place, 0])[1]) > element.body().to_local(frame).bounds()[:, 1].max() + _ASIDE:
            raise _refuse(element, f"{list(place)} lies beside it; give a distance along it, and eccentricity_mm")
        return float((np.array(place) - frame.origin[:2]) @ frame.axes[0, :2] / (frame.axes[0, :2] ** 2).sum())
    if isinstance(element, Slab):
        return place[0]
    raise _refuse(element, "place it by its height above the foot")


def along(load: Load, element: Element, whole: tuple[Mm, Mm], width: Mm) -> RibLoad:
    """A load on a member that has one axis, by distance from its start. Area loads cover `width` unless they say."""
    if isinstance(load, PointLoad):
        at = _distance(load.at_mm, element)
        return RibLoad(PERMANENT, at, at, load.value_kN * KN, 0, load.eccentricity_mm)
    if isinstance(load, AreaLoad):
        start, end = whole
        width = load.width_mm or width
        if load.outline_mm and isinstance(element, Slab):
            plan = Polygon(load.outline_mm)
            start, _, end, _ = plan.bounds
            width = plan.area / (end - start)
        return RibLoad(PERMANENT, start, end, load.value_kN_m2 * KN_M2 * width * (end - start))
    first, last = (value * KN_M for value in load.intensities)
    start = whole[0] if load.from_mm is None else _distance(load.from_mm, element)
    end = whole[1] if load.to_mm is None else _distance(load.to_mm, element)
    if isinstance(element, Slab) and load.from_mm is not None and (load.to_mm is None or start == end):
        return RibLoad(PERMANENT, start, start, (first + last) / 2 * width)
    if start == end:
        raise _refuse(element, "from_mm and to_mm must differ")
    force, rise = (first + last) / 2 * abs(end - start), (last - first) * (end - start)
    return RibLoad(PERMANENT, min(start, end), max(start, end), force, rise, load.eccentricity_mm)


def scaled(load: RibLoad, case: Case, multiple: float) -> RibLoad:
    return load._replace(case=case, force=load.force * multiple, rise=load.rise * multiple)


def sampled(load: RibLoad) -> tuple[Floats, Floats]:
    """Places and forces with the load's resultant and moment."""
    if load.start == load.end:
        return np.array([load.start]), np.array([load.force])
    edges = subdivided(np.array([0.0, 1.0]), 2 * _SAMPLE / (load.end - load.start))
    along = (edges[:-1, None] + np.diff(edges)[:, None] * (0.5 + np.array([-1, 1]) / np.sqrt(12))).ravel()
    return load.start + along * (load.end - load.start), (load.force + load.rise * (along - 0.5)) / len(along)


def as_points(load: Load, element: Element) -> tuple[Floats, Floats]:
    """A downward load as points (n, 3) on the element's top, with their forces."""
    if isinstance(element, Column):
        if isinstance(load, PointLoad) and isinstance(load.at_mm, tuple):
            load = load.model_copy(update={"at_mm": element.height_mm})
        heights, forces = sampled(along(load, element, (0, element.height_mm), element.outline().length))
        return element.frame().to_model(np.outer(heights, [0, 0, 1])), forces
    if isinstance(element, Beam | Wall):
        if isinstance(element, Wall):
            top, width = element.height_mm, element.thickness_mm
        else:
            right, _, left, top = element.section.polygon().bounds
            width = left - right
        x, forces = sampled(along(load, element, (0, element.length), width))
        return element.frame().to_model(np.column_stack([x, 0 * x, 0 * x + top])), forces
    assert isinstance(element, Slab | Footing)
    points, forces = _in_plan(load, element)
    return np.column_stack([points, np.full(len(points), element.top_mm)]), forces


def _in_plan(load: Load, element: Slab | Footing) -> tuple[Floats, Floats]:
    if isinstance(load, AreaLoad):
        plan = element.plan() if load.outline_mm is None else Polygon(load.outline_mm)
        points, areas = tiles(plan)
        return points, areas * load.value_kN_m2 * KN_M2
    if isinstance(load, PointLoad):
        if not isinstance(load.at_mm, tuple):
            raise _refuse(element, "give at_mm as [x, y] in plan")
        return np.array([load.at_mm], float), np.array([load.value_kN * KN])
    return _line_in_plan(load, element)


def _line_in_plan(load: LineLoad, element: Element) -> tuple[Floats, Floats]:
    if not (isinstance(load.from_mm, tuple) and isinstance(load.to_mm, tuple)) or load.from_mm == load.to_mm:
        raise _refuse(element, "give from_mm and to_mm as two points [x, y] in plan")
    start, run = np.array(load.from_mm), np.subtract(load.to_mm, load.from_mm)
    length = float(np.hypot(*run))
    first, last = (value * KN_M * length for value in load.intensities)
    x, forces = sampled(RibLoad(PERMANENT, 0, length, (first + last) / 2, last - first))
    return start + np.outer(x / length, run), forces


def tiles(plan: Polygon) -> tuple[Floats, Floats]:
    """The centres and areas of small pieces of a plan, cut along its own longest edge so that they turn with it."""
    corners = shapely.get_coordinates(plan.convex_hull)
    edges = np.diff(corners, axis=0)
    lengths = np.hypot(*edges.T)
    longest = lengths.round(2).argmax()
    c, s = edges[longest] / lengths[longest]
    turn = np.array([[c, -s], [s, c]])
    own = shapely.make_valid(shapely.transform(plan, lambda xy: (xy - corners[0]) @ turn))
    x0, y0, x1, y1 = own.bounds
    size = max(2 * _SAMPLE, np.sqrt((x1 - x0) * (y1 - y0) / 2000))
    xs, ys = subdivided(np.array([x0, x1]), size), subdivided(np.array([y0, y1]), size)
    pieces = shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel()
    shapely.prepare(own)
    pieces = pieces[shapely.intersects(own, pieces)]
    cut = ~shapely.covers(own, pieces)
    pieces[cut] = shapely.intersection(pieces[cut], own)
    pieces = pieces[shapely.area(pieces) > 0]
    return shapely.get_coordinates(shapely.centroid(pieces)) @ turn.T + corners[0], shapely.area(pieces)


def floor_loads(slab: Slab) -> Iterator[tuple[Case, float]]:
    """The pressures over the whole of a slab. The allowance for partitions is imposed load."""
    variable = (slab.imposed_kN_m2 or 0) + (slab.partitions_kN_m2 or 0)
    listed = (
        (PERMANENT, slab.finishes_kN_m2),
        (Case(slab.use or "B", pattern=FREE), variable),
        (Case("snow"), slab.snow_kN_m2),
    )
    return ((case, value * KN_M2) for case, value in listed if value)


def under_snow(slab: Slab, index: PartIndex) -> Polygon | None:
    """The part of a slab that the project's snow load reaches, where the slab states none of its own."""
    if slab.snow_kN_m2 is not None or not index.building.settings.loads.snow_kN_m2:
        return None
    # A finish lying on a slab leaves the snow to that slab.
    others = [other for other in index.building.slabs if other.role != "ignored" and other.id != slab.id]
    lying = slab.role == "load"
    covers = [
        other.plan()
        for other in others
        if other.top_mm - slab.top_mm > _HEADROOM
        or (lying and other.role == "structural" and abs(other.top_mm - slab.top_mm) <= _HEADROOM)
    ]
    bare = slab.plan().difference(shapely.union_all(covers))
    return bare if bare.area > 1e4 else None
