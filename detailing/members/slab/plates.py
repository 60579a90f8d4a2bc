"""The concrete that a slab's bars may lie in, and its division into plates of one thickness and one base mesh."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import shapely
from shapely import Geometry

from detailing.analysis.forces import SlabForces
from detailing.errors import CannotDesignError
from detailing.geometry import Prism
from detailing.members.surface.meshes import stock_sizes
from detailing.members.task import Basis, Task
from detailing.model.slab import SlabBars
from detailing.phrases import Phrase
from detailing.plan_shapes import crossings, polygons, shared_area
from detailing.structure.system import SlabField
from detailing.structure.tolerances import GAP
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Mm

SlabTask = Task[SlabField, SlabForces]

_JOINT = threshold("slab_half_joint")
SMALL_STEP = 45.0  # layers either side of a lower step would run into each other
_THINNEST_INSIDE = 85.0  # what a plate must keep for its own layers, if they are to pass inside another's


@dataclass(frozen=True, eq=False)
class Plate:
    panels: tuple[int, ...]
    plan: Geometry
    z: tuple[Mm, Mm]
    faces: tuple[Mm, Mm]
    """The heights that cover is measured from: `z`, or a neighbour's across a small step."""
    given: SlabBars
    concrete: tuple[Geometry, Geometry]
    """Where the field has concrete at the height of this plate's bottom bars, and of its top bars."""
    covers: tuple[Mm, Mm]
    is_single: bool
    """Too thin for four layers, it has one mesh, which serves both faces."""
    within: tuple[tuple[int, ...], ...] = ((), ())
    """For each face, the plates across a small step whose layers its bars must pass inside, by their `index`."""

    @property
    def index(self) -> int:
        return self.panels[0]

    @property
    def h(self) -> Mm:
        return self.z[1] - self.z[0]

    @property
    def room(self) -> Mm:
        """For each layer."""
        return (self.faces[1] - self.faces[0] - sum(self.covers)) / (2 if self.is_single else 4)


def find_plates(task: SlabTask) -> tuple[Plate, ...]:
    groups: dict[tuple[Mm, Mm, Mm, SlabBars], list[int]] = {}
    for index, panel in enumerate(task.part.panels):
        basis = task.basis if task.part.on_ground else task.bases[panel.member.id]
        groups.setdefault((round(panel.z[0], 1), round(panel.z[1], 1), basis.cover, panel.member.bars), []).append(
            index
        )
    outlines = np.array([snapped(panel.plan) for panel in task.part.panels])
    plans = np.array([_closed(shapely.union_all(outlines[panels])) for panels in groups.values()])
    z, covers = np.array([key[:2] for key in groups]), np.array([key[2] for key in groups])
    whole, inward = _closed(shapely.union_all(plans)), np.array([1, -1])
    own = z * inward + covers[:, None]
    cast = shapely.difference(plans, shapely.union_all([panel.insulation for panel in task.part.panels]))
    planes, inside = _shared_planes(cast, own, np.ptp(z, axis=1))
    breaks = [snapped(panel.insulation) for panel in task.part.panels if not panel.insulation.is_empty]
    slices: dict[Mm, Geometry] = {}

    def solid(row: int, face: int) -> Geometry:
        # Just off the middle, where two bodies that make up a thickening may meet.
        heights = float((planes[row, face] - covers.min() + 1.5) * inward[face]), float(z[row].mean() + 0.3)
        for at in set(heights) - slices.keys():
            slices[at] = _slice(task.concrete, at, whole, list(plans[(z[:, 0] < at) & (at < z[:, 1])]))
        found = shared_area(*(slices[at] for at in heights))
        if (bare := (covers > covers.min()) & (own[:, face] > planes[row, face] + 0.05)).any():
            found = found.difference(shapely.union_all(plans[bare]))
        if breaks:  # no bar resumes beyond one
            parts = polygons(found.difference(shapely.union_all(breaks)))
            found = shapely.multipolygons(parts[shapely.intersects(parts, shrunk(plans[row], _JOINT))])
        return shapely.simplify(found, 0.2)

    plates, firsts = [], [panels[0] for panels in groups.values()]
    for row, ((z0, z1, cover, given), panels) in enumerate(groups.items()):
        bottom, top = ((planes[row] - cover) * inward).tolist()
        concrete, layers = (solid(row, 0), solid(row, 1)), _covers(task, top - bottom, cover)
        within = tuple(tuple(compress(firsts, inside[row, :, face])) for face in (0, 1))
        plates.append(Plate(tuple(panels), plans[row], (z0, z1), (bottom, top), given, concrete, *layers, within))
    return tuple(plates)


def _shared_planes(plans: Floats, own: Floats, h: Floats) -> tuple[Floats, Bools]:
    """Across a small step the outer layers join the inner, unless less depth is lost if those pass inside them.

    `own` is (plates, face): where each cover ends, measured inward. Gives the same once they are joined, and
    (plates, plates, face): whether the bars of the one pass inside those of the other.
    """
    step, areas = own[None] - own[:, None], shapely.area(plans)
    small = shapely.dwithin(plans[:, None], plans[None], 2 * _JOINT)[..., None] & (step > 0.05) & (step < SMALL_STEP)
    loss = SMALL_STEP - step
    passes = (areas[:, None, None] * step > areas[:, None] * loss) & (
        -own.sum(axis=1)[:, None] - loss >= _THINNEST_INSIDE
    )
    joins = small & ~passes & (step < h[:, None, None] / 5)
    return own + (step * joins).max(axis=1), (small & passes).swapaxes(0, 1)


def stock(basis: Basis, most: Mm = np.inf) -> list[Mm]:
    """The diameters that a slab may use, rising."""
    return stock_sizes(basis, basis.options.slabs.min_diameter_mm, most)


def _covers(task: SlabTask, h: Mm, cover: Mm) -> tuple[tuple[Mm, Mm], bool]:
    """On the ground the bottom cover is that for blinding, unless it is stated or the slab is too thin for it."""
    thinnest = stock(task.basis)[0]
    wanted = max(cover, task.basis.code.cover.against_ground()) if task.part.on_ground else cover
    if all(member.cover_mm for member in task.part.members):
        wanted = cover
    for bottom in (wanted, cover):
        if h - bottom - cover >= 2 * thinnest:
            return (bottom, cover), h - bottom - cover < 5 * thinnest
    raise CannotDesignError(
        Phrase("A slab {h:.0f} mm thick has no room for a mesh within {cover:.0f} mm of cover.", h=h, cover=cover)
    )


def snapped(shape: Geometry) -> Geometry:
    """On a 0.1 mm grid, so that noise in the model's coordinates changes no bar."""
    return shapely.set_precision(shapely.set_precision(shape, 0.1), 0)


def shrunk(shape: Geometry, by: Mm) -> Geometry:
    return shapely.buffer(shape, -by, join_style="mitre")


def _closed(shape: Geometry, gap: Mm = 2 * _JOINT) -> Geometry:
    return snapped(shapely.simplify(shrunk(shrunk(shape, -gap / 2), gap / 2), 0.2))


def _slice(bodies: Sequence[Prism], z: Mm, whole: Geometry, own: list[Geometry]) -> Geometry:
    upright = [abs(body.frame.axes[2, 2]) > 1 - 1e-6 for body in bodies]
    slabs = [b for b, level in zip(bodies, upright, strict=True) if level and b.profile.area > b.depth**2]
    cuts = [cut for body in slabs for cut in _cuts(body, z)] if bodies else own
    missing = whole.difference(shapely.union_all(cuts))
    if missing.area < 1e-7 * whole.area:
        return whole
    others = [body for body in bodies if body not in slabs]
    boxes = shapely.box(*np.reshape([body.bounds()[:, :2] for body in others], (-1, 4)).T)
    shapely.prepare(missing)
    cuts += [cut for body in compress(others, shapely.dwithin(missing, boxes, 2 * _JOINT)) for cut in _cuts(body, z)]
    # The analysis spans every gap that the structure has closed, so the bars must cross it too.
    return shapely.multipolygons(polygons(_closed(shapely.union_all(cuts), GAP + 2).intersection(whole)))


def _cuts(body: Prism, z: Mm) -> list[Geometry]:
    """Its plan at one height. A sloping body gives none, which is safe."""
    origin, axes = body.frame.origin, body.frame.axes
    if abs(axes[2, 2]) > 1 - 1e-6:
        low, high = sorted((origin[2], origin[2] + axes[2, 2] * body.depth))
        return [shapely.make_valid(body.frame.plan_to_model(body.profile))] if low < z < high else []
    if abs(axes[2, 2]) > 1e-4:
        return []
    level = np.array([-axes[2, 1], axes[2, 0], 0])
    outline = shapely.get_coordinates(body.profile) @ (to_upright := np.column_stack([axes[:2] @ level, axes[:2, 2]]))
    (left, low), (right, high) = outline.min(axis=0), outline.max(axis=0)
    if not low < z - origin[2] < high:
        return []
    starts, ends = np.array([[left], [right]])
    if body.profile.area < (right - left) * (high - low) * (1 - 1e-9):
        upright = shapely.transform(body.profile, lambda pq: pq @ to_upright)
        _, starts, ends, _ = crossings(upright, 0, np.array([z - origin[2]]))
    run = axes[2, :2] * body.depth
    a, b = (origin[:2] + np.outer(places, level[:2]) for places in (starts, ends))
    return list(shapely.polygons(np.stack([a, b, b + run, a + run], axis=1)))
