"""Bodies for the elements that the file does not have: those of a JSON model or of an analysis model."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely
from shapely import LinearRing, Polygon

from adapters.ifc.writing.step import Ref, Step, element_guid, listed, text
from adapters.ifc.writing.target import Target
from detailing.geometry import Frame, Prism
from detailing.model import Beam, Element, Stair, Wall
from detailing.model.base import Point3
from detailing.results.run import Result

_TYPES = {"beam": ".BEAM.", "slab": ".FLOOR.", "column": ".COLUMN.", "wall": ".SOLIDWALL.", "footing": ".NOTDEFINED."}
_PROUD = 10.0
"""An opening stands out of both faces, so that no skin is left."""


def add_elements(target: Target, result: Result, elements: Iterable[Element], keep_ids: bool) -> None:
    """With `keep_ids`, an id that is a GlobalId stays one."""
    step = target.step
    covers = {key: basis for detailed in result.details for key, basis in detailed.task.bases.items()}
    for element in elements:
        body = element.body()
        place = step.placement(Frame(body.frame.origin + result.building.origin_mm, body.frame.axes))
        guid = element_guid(element.id, keep_ids)
        head = (text(guid), step.history, text(element.name or element.id), "$", "$")
        name, tail = _entity(element, step.is_2x3)
        shape = step.shape(target.context, *_solids(step, element, body))
        ref = step.add(f"IFC{name.upper()}", *head, place, shape, text(element.id), *tail)
        storey = target.storey(result.structure.storeys.get(element.id, element.storey))
        target.hosts[element.id] = ref, storey
        if storey:
            target.contained[storey].append(ref)
        if isinstance(element, Beam):
            _add_openings(target, element, ref, result.building.origin_mm)
        target.made_of[f"{element.material.capitalize()} {element.concrete or ''}".strip()].append(ref)
        bearing = "IFCBOOLEAN(.T.)" if element.role == "structural" else "IFCBOOLEAN(.F.)"
        target.describe(ref, f"Pset_{name}Common", {"LoadBearing": bearing})
        if element.is_member and element.id in covers and not step.is_2x3:
            basis = covers[element.id]
            values = {
                "StrengthClass": f"IFCLABEL({text(basis.concrete.name)})",
                "ExposureClass": f"IFCLABEL({text(basis.exposure)})",
                "ConcreteCover": f"IFCPOSITIVELENGTHMEASURE({step.length(basis.cover)})",
            }
            target.describe(ref, "Pset_ConcreteElementGeneral", values)


def _entity(element: Element, is_2x3: bool) -> tuple[str, list[str]]:
    """Its class without the prefix, and its attributes after the tag."""
    if not isinstance(element, Stair):
        untyped = is_2x3 and element.kind in ("beam", "column", "wall")
        return element.kind.capitalize(), [] if untyped else [_TYPES[element.kind]]
    if not element.steps:
        return "Slab", [".FLOOR."]
    return "StairFlight", [str(element.steps), str(element.steps), "$", "$", *[".STRAIGHT."] * (not is_2x3)]


def _add_openings(target: Target, beam: Beam, host: Ref, origin: Point3) -> None:
    step, frame = target.step, beam.frame()
    (_, right, _), (_, left, _) = beam.body().to_local(frame).bounds()
    x, y, z = frame.axes
    side = Frame(frame.to_model([0, left + _PROUD, 0]) + origin, np.array([x, z, -y]))
    for number, opening in enumerate(beam.openings, 1):
        key = f"opening {number} of {beam.id}"
        shape = step.shape(
            target.context, "SweptSolid", [_extrusion(step, opening.outline(), left - right + 2 * _PROUD)]
        )
        kind = [] if step.is_2x3 else [".OPENING."]
        void = step.rooted("IFCOPENINGELEMENT", key, "Opening", "$", step.placement(side), shape, "$", *kind)
        step.rooted("IFCRELVOIDSELEMENT", f"has {key}", None, host, void)


def _solids(step: Step, element: Element, body: Prism) -> tuple[str, list[Ref]]:
    if isinstance(element, Beam) and element.taper:
        section, knots = element.section.polygon(), element.taper.knots(element.length)
        rings = [[(y, z, x) for y, z in element.taper.corners(section, x).round(3).tolist()] for x in knots]
        return "Brep", [_loft(step, rings)]
    if isinstance(element, Wall) and element.curve_deg:
        bent = (prism.to_local(body.frame) for prism in element.curved_bodies())
        return "SweptSolid", [_extrusion(step, prism.profile, prism.depth, prism.frame) for prism in bent]
    items = [_extrusion(step, polygon, body.depth) for polygon in shapely.get_parts(body.profile)]
    added = [prism.to_local(body.frame) for prism in element.attached()]
    return "SweptSolid", items + [_extrusion(step, prism.profile, prism.depth, prism.frame) for prism in added]


def _loft(step: Step, rings: list[list[Point3]]) -> Ref:
    """Through anticlockwise rings of equally many corners. The sides are triangles, since they may be warped."""
    loops = [rings[0][::-1], rings[-1]]
    for near, far in pairwise(rings):
        for i in range(len(near)):
            loops += [[near[i - 1], near[i], far[i]], [near[i - 1], far[i], far[i - 1]]]
    corners = [list(dict.fromkeys(loop)) for loop in loops]
    polygons = [step.add("IFCPOLYLOOP", listed(map(step.point, loop))) for loop in corners if len(loop) > 2]
    faces = [step.add("IFCFACE", listed([step.add("IFCFACEOUTERBOUND", loop, ".T.")])) for loop in polygons]
    return step.add("IFCFACETEDBREP", step.add("IFCCLOSEDSHELL", listed(faces)))


def _extrusion(step: Step, polygon: Polygon, depth: float, frame: Frame | None = None) -> Ref:
    def curve(ring: LinearRing) -> Ref:
        return step.shared("IFCPOLYLINE", listed(map(step.point, ring.coords)))

    outer, holes = curve(polygon.exterior), [curve(ring) for ring in polygon.interiors]
    if holes:
        profile = step.shared("IFCARBITRARYPROFILEDEFWITHVOIDS", ".AREA.", "$", outer, listed(holes))
    else:
        profile = step.shared("IFCARBITRARYCLOSEDPROFILEDEF", ".AREA.", "$", outer)
    position = step.axes(frame or Frame.turned((0, 0, 0)))
    return step.add("IFCEXTRUDEDAREASOLID", profile, position, step.direction((0, 0, 1)), step.length(depth))
