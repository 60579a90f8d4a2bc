"""Beam lines and slab fields as ribs and plates, with the loads that they have been handed."""

from dataclasses import replace
from typing import Literal

import numpy as np
import shapely
from shapely import Polygon

from detailing.analysis.floors.mesh import mesh_size
from detailing.analysis.floors.model import Place, Plate, Rib, RibLoad, Spots
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import cosine, modulus, span_ends
from detailing.analysis.tendons import primary_moment
from detailing.geometry import Frame
from detailing.structure.system import BeamLine, Contact, SlabField
from detailing.thresholds import threshold
from detailing.units import KN_M3, Floats

_UNDESIGNED = threshold("undesigned_floor_stiffness")
_CENTRAL = threshold("negligible_beam_eccentricity")


def body_of(part: BeamLine | SlabField, frame: Frame, loaded: LoadedStructure) -> Rib | Plate:
    """`frame` is the floor's."""
    return _rib(part, frame, loaded) if isinstance(part, BeamLine) else _plate(part, frame, loaded)


def _rib(line: BeamLine, frame: Frame, loaded: LoadedStructure) -> Rib:
    stiffness = loaded.stiffness[line.id]
    faces = [*(s.x for s in line.supports), *(c.x for c in line.crossings), *(p.x for p in line.pieces)]
    marks = [round(x, 3) for pair in faces for x in pair]
    loads = (*loaded.loads.rib_loads[line.id], *_transfers_on(line, stiffness.edges, loaded))
    place, step = Place.of(line.frame, frame), 250 if line.flanges else 100
    prestress = primary_moment(line, stiffness, loaded.code)
    return Rib(
        place,
        stiffness.edges,
        stiffness.rib / cosine(line) ** 2,
        stiffness.twisting,
        span_ends(line),
        loads,
        tuple(marks),
        step,
        None if prestress is None else np.vstack([prestress[0], prestress[1] / cosine(line)]),
    )


def _transfers_on(line: BeamLine, edges: Floats, loaded: LoadedStructure) -> list[RibLoad]:
    loads = []
    plan = Place(line.frame.origin[:2], line.frame.axes[:2, :2])
    for transfer in loaded.loads.transfers[line.id]:
        x, y = plan.to_own(transfer.at[:, :2]).T
        half = 0 if transfer.reach is None else np.abs(transfer.reach @ plan.gradients[:, 0])
        offsets = y * (bool(transfer.source) and twists(line, y))
        rows = np.column_stack([np.clip([x - half, x + half], edges[0], edges[-1]).T, offsets]).round(1).tolist()
        for case, values in transfer.loading.items():
            loads += [
                RibLoad(case, a, b, f, 0, e) for (a, b, e), f in zip(rows, values[:, 0].tolist(), strict=True) if f
            ]
    return loads


def twists(line: BeamLine, y: Floats) -> bool:
    """Whether loads this far beside its axis twist a beam. A slab or the soil would hold it."""
    return not line.flanges and not line.on_ground and round(abs(float(y.mean())), 2) >= _CENTRAL


def _plate(field: SlabField, frame: Frame, loaded: LoadedStructure) -> Plate:
    lines = tuple(tidy(c.axis) for c in field.supports if form(c) == "line")
    posts = tuple(tidy(c.plan) for c in field.supports if form(c) == "post")
    panels = tuple(tidy(panel.plan) for panel in field.panels)
    spots = [
        Spots(case, field.frame.to_local(transfer.at)[:, :2].round(2), values[:, 0])
        for transfer in loaded.loads.transfers[field.id]
        for case, values in transfer.loading.items()
    ]
    share = _UNDESIGNED if _only_loads_its_supports(field) else 1
    plate = Plate(
        Place.of(field.frame, frame),
        panels,
        tuple(share * modulus(p.member, loaded.code) * round(p.z[1] - p.z[0], 2) ** 3 / 12 for p in field.panels),
        lines,
        posts,
        mesh_size(panels, [*lines, *posts]),
        tuple(loaded.loads.patches[field.id]),
        tuple(spots),
        tuple(tidy(c.plan) for c in field.standing if c.axis is None and c.carried),
        bedding(loaded) if field.on_ground else 0,
    )
    # Poisson's ratio would lead load to the corners.
    return plate if share == 1 else replace(plate, poisson=0)


def _only_loads_its_supports(field: SlabField) -> bool:
    """Nothing shows that a floor which is not designed could relieve the beams and lintels under it."""
    if field.on_ground or any(member.is_designed for member in field.members):
        return False
    return not any(contact.carried for contact in field.standing) and any(form(c) == "line" for c in field.supports)


def bedding(loaded: LoadedStructure) -> float:
    return loaded.building.settings.soil.bedding_kN_m3 * KN_M3


def form(contact: Contact) -> Literal["line", "post", "bed"]:
    if contact.axis is not None and contact.axis.length > 1:
        return "line"
    return "bed" if contact.kind in ("slab", "footing", "ground") else "post"


def tidy(shape: Polygon) -> Polygon:
    """Without the noise that turning and moving the model leaves."""
    rounded = shapely.transform(shape, lambda xy: xy.round(2) + 0.0).normalize()
    return rounded if rounded.is_valid else rounded.buffer(0)
