"""The meshes and extras that are picked for a slab, and the levels that they take."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailing.errors import CannotDesignError
from detailing.members.slab.bar_selection import pick_meshes
from detailing.members.slab.clash_avoidance import Loose
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.edges import edge_diameter
from detailing.members.slab.levels import Levels
from detailing.members.slab.minimum_reinforcement import MinimumSteel
from detailing.members.slab.plates import SlabTask
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.required_steel import required_steel
from detailing.members.slab.serviceability import Serviceability
from detailing.members.slab.slab_mesh import SlabMesh
from detailing.members.surface.meshes import TOP
from detailing.phrases import Phrase
from detailing.units import Floats, Mm


@dataclass(frozen=True, eq=False)
class BarPlan:
    least: MinimumSteel
    need: Floats
    meshes: tuple[SlabMesh, ...]
    levels: Levels
    tight_bends: bool = False
    """Wide bends anchor more, but nothing at a section that lies within the curve."""
    wide_u_bars: bool = False
    """They anchor more of a moment at an edge, and leave less room for the bars along it."""
    patches: tuple[Loose, ...] = ()

    def with_more(self, need: Floats, most: Mm = np.inf) -> "BarPlan":
        """No bar is thicker than `most`, and over beams the top layers get no thicker."""
        thickest = np.full((2, 2), most)
        if has_beams(self.least.slab.task):
            thickest[TOP] = np.minimum(self.levels.thickness[TOP], most)
        picked = _picked(self.least, need, self.levels, thickest, self.meshes if np.isinf(most) else ())
        return replace(picked, tight_bends=self.tight_bends, wide_u_bars=self.wide_u_bars)


def has_beams(task: SlabTask) -> bool:
    return any(contact.kind == "beam" and contact.monolithic for contact in task.part.supports)


def first_plan(slab: DesignGrid, service: Serviceability, sites: Sequence[PunchingSite]) -> BarPlan:
    if not slab.checked.any():
        raise CannotDesignError(Phrase("The slab is too narrow, or lies wholly on its supports."))
    moments = slab.design_moments
    by_axis = (moments**2).sum(axis=(0, 2, 3)) if not slab.is_strip else np.array([1.0, 0.0])
    outer = "xy".index(slab.options.outer_layers) if slab.options.outer_layers else int(by_axis[1] > 1.05 * by_axis[0])
    peak = moments.max(axis=(2, 3)) / (0.75 * slab.typical_h * slab.basis.steel.f_yd)
    guess = np.sqrt(peak * 150).clip(slab.options.min_diameter_mm, max(slab.typical_h / 12, 12)).round()
    levels = Levels(slab, outer, guess)
    least = MinimumSteel(slab, levels.depths())
    return _picked(least, required_steel(least, service, sites), levels, np.full((2, 2), np.inf))


def _picked(
    least: MinimumSteel, need: Floats, levels: Levels, thickest: Floats, meshes: tuple[SlabMesh, ...] = ()
) -> BarPlan:
    """Picks again, with more steel, for as long as thicker bars leave less depth than was assumed."""
    slab = least.slab
    for _ in range(3):
        meshes = pick_meshes(least, need, thickest, meshes)
        levels = replace(levels, thickness=_thicknesses(slab, meshes))
        d = levels.depths()
        if (d >= least.d - 0.01)[need > 0].all():
            break
        d = np.minimum(d, least.d)
        need = need * (least.d / d) ** 1.15
        least = MinimumSteel(slab, d)
    return BarPlan(least, need, meshes, levels)


def _thicknesses(slab: DesignGrid, meshes: Sequence[SlabMesh]) -> Floats:
    thickness = np.zeros((2, 2))
    for mesh in meshes:
        at_edges = 0 if slab.is_strip else edge_diameter(meshes, mesh.plate, mesh.axis)
        faces = slice(None) if mesh.plate.is_single else mesh.face
        thickness[faces, mesh.axis] = np.maximum(thickness[faces, mesh.axis], max(mesh.thickest, at_edges))
    return thickness
