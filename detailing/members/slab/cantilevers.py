"""The deflection of cantilevers, from the curvature that cracking, creep and shrinkage impose on the plate.

The span behind lifts a tip, so its elastic deflection is a small difference, and no ratio to it holds. One solution of
the plate under the added curvature equals the virtual work equation for every tip, whichever way it points.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.spatial import KDTree

from detailing.analysis.envelopes import Effects, Situation
from detailing.fem import dkt
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.surface.curvature import CrackedSections
from detailing.members.surface.meshes import TOP
from detailing.units import Floats, Ints

_GAUSS = np.full((3, 3), 1 / 6) + np.eye(3) / 2
_ON_AXIS = 30.0
# Times the plate's rigidity. Supports turn almost freely, which is the safe side; a canopy on one wall stays stable.
_HELD, _TURNING = 1e6, 1e-4


@dataclass(frozen=True, eq=False)
class Cantilevers:
    """Fields are at three points in each triangle, and for the two principal directions there."""

    slab: DesignGrid
    elastic: Effects
    """(tips,): below their roots."""

    def added(self, a_s: Floats, d: Floats, creep: float, shrinkage: float) -> Callable[[Situation, bool], Floats]:
        """What each tip sags beyond the uncracked plate with creep, in a situation; long term, or at once.

        It is (2, tips): with the spans behind as they are, and with them uncracked, since their cracks may not form.
        """
        slab, (frequent, ways) = self.slab, self._principal
        face, (i, j) = (frequent < 0).astype(np.intp), self._cells
        cells = *np.indices((2, 2, 1))[:2], i, j
        areas, depths, h = a_s[cells].clip(1e-2), d[cells], slab.h[slab.grid.cells(self._points)]
        shares = ways[..., :2].transpose(2, 0, 1)  # cos² to each axis
        along, skew, depth = (
            np.einsum("adp,fap->fdp", shares, areas),
            # The stiffest truss of orthogonal bars and struts that carries a force askew to them.
            np.einsum("adp,fap->fdp", shares ** (2 / 3), areas ** (-1 / 3)) ** -3,
            np.einsum("adp,fap->fdp", shares, depths),
        )
        own, other = ((side, *np.indices(face.shape)) for side in (face, 1 - face))
        back = along[other] * slab.two_faces[slab.grid.cells(self._points)], h - depth[other]
        sections = CrackedSections(slab.basis, h, np.abs(frequent), (along[own], depth[own]), back, skew[own])
        plain = 12 / h**3 / slab.basis.concrete.E_cm
        per_moment, shrinking = sections.curvature(creep, shrinkage)
        lasting = per_moment - (1 + creep) * plain, np.where(face, -shrinking, shrinking)
        at_once = sections.curvature(0.0, 0.0)[0] - plain, 0 * shrinking

        def at_tips(situation: Situation, long_term: bool) -> Floats:
            (compliance, free), m = lasting if long_term else at_once, (self._moments(situation) * ways).sum(axis=2)
            curvature = m * compliance + free
            variants = curvature, np.where(face, curvature, curvature.clip(max=0))
            return self._solved(np.einsum("vdp,dpk->pkv", variants, ways).reshape(-1, 2)).T

        return at_tips

    @cached_property
    def _points(self) -> Floats:
        forces = self.slab.task.forces
        return np.asarray((_GAUSS @ forces.nodes[forces.triangles]).reshape(-1, 2).round(1))

    @cached_property
    def _cells(self) -> Ints:
        """(2, face, axis, points): where the steel of each layer is read."""
        i, j = self.slab.grid.cells(self._points)
        return self.slab.nearest_checked[..., i, j]

    def _moments(self, situation: Situation) -> Floats:
        """(points, 3), under the pattern that is worst for the nearest tip."""
        if situation not in self._known:
            slab, forces = self.slab, self.slab.task.forces
            nodal = forces.moments.when_greatest(self._keys, situation) * (1, *[not slab.is_strip] * 2)
            self._known[situation] = (_GAUSS @ nodal[forces.triangles]).reshape(-1, 3).round(3)
        return self._known[situation]

    @cached_property
    def _known(self) -> dict[Situation, Floats]:
        return {}

    @cached_property
    def _keys(self) -> Floats:
        nodes, spans = self.slab.task.forces.nodes.round(1), self.slab.spans
        return np.asarray(self.elastic.values.round(6)[:, KDTree(nodes[spans.nodes[spans.tips]]).query(nodes)[1], None])

    @cached_property
    def _principal(self) -> tuple[Floats, Floats]:
        """The principal frequent moments (2, points), and cos², sin² and 2·sin·cos of their directions."""
        m = self._moments("frequent")
        twice = np.arctan2(2 * m[:, 2] + 0.0, m[:, 0] - m[:, 1] + 0.0)
        cos, sin = (np.outer([1, -1], part(twice)) for part in (np.cos, np.sin))
        ways = np.stack([(1 + cos) / 2, (1 - cos) / 2, sin], axis=2)
        return (m * ways).sum(axis=2), ways

    @cached_property
    def _solved(self) -> Callable[[Floats], Floats]:
        """From sagging curvatures (points · 3, n) to deflections (tips, n)."""
        slab, forces, spans = self.slab, self.slab.task.forces, self.slab.spans
        nodes, merged = np.unique(forces.nodes.round(1), axis=0, return_inverse=True)
        corners, count = forces.nodes[forces.triangles], 3 * len(nodes)
        areas, gradients = dkt.areas_and_gradients(corners)
        strains = np.einsum("gc,tckn->tgkn", _GAUSS, dkt.curvatures(corners, gradients))
        unknowns = (3 * merged[forces.triangles][:, :, None] + np.arange(3)).reshape(-1, 1, 1, 9)
        rows = np.arange(0, strains.size + 1, 9)
        columns = np.broadcast_to(unknowns, strains.shape).ravel()
        curvature = sparse.csr_array((-strains.ravel(), columns, rows), shape=(len(rows) - 1, count))
        cells = slab.grid.cells(self._points)
        rigidity = np.outer((slab.h[cells] / slab.typical_h) ** 3 * np.abs(areas).repeat(3) / 3, [1, 1, 0.5])
        work = curvature.T @ sparse.diags_array(rigidity.ravel())
        springs, points = np.full((len(nodes), 3), (1e-16, 1e-10, 1e-10)), shapely.points(nodes)
        tree = shapely.STRtree(points)
        for contact in (*slab.task.part.supports, *slab.lifting):
            axis = contact.axis or contact.plan.centroid
            held = tree.query(axis, "dwithin", axis.distance(points[tree.nearest(axis)]) + _ON_AXIS)
            springs[held] += _HELD, *[_HELD if contact.fixed else _TURNING] * 2
        stiffness = (work @ curvature + sparse.diags_array(springs.ravel())).tocsc()
        factors = splu(stiffness, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        # Within a support that is cast with it, the slab does not crack.
        bends = (slab.counted[TOP].any(axis=0) | ~slab.supported)[cells].repeat(3)[:, None]
        return lambda imposed: factors.solve(work @ (imposed * bends))[3 * merged[spans.nodes[spans.tips]]]
