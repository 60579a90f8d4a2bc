"""The level steel that a wall needs, on bands of upright cuts. Each face is a membrane: EN 1992-1-1 Annex F."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil

import numpy as np

from detailing.analysis.envelopes import Effects
from detailing.members.surface.parallel_bars import chords
from detailing.members.wall.actions import WINDOW
from detailing.members.wall.concrete import crosses
from detailing.members.wall.cuts import M_X, V_X, centres, in_layers
from detailing.members.wall.panel import Panel
from detailing.structure.ranges import length, middle
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Ints

UNCRACKED = threshold("wall_negligible_tension")
_SAMPLES = (np.arange(4) + 0.5) / 4


def face_forces(panel: Panel, forces: Floats, axis: int) -> Floats:
    """(4, ..., 3): n_x, n_z and |n_xz| of both faces, under the patterns that ask most of the bars along x or z."""
    layers = np.moveaxis(in_layers(forces, panel.face_lever), -2, 1)
    keys = np.concatenate([layers @ [1 - 0.8 * axis, 0.2 + 0.8 * axis, way] for way in (1, -1)], axis=1)
    table = Effects(panel.task.forces.head.cases, np.concatenate([layers] * 2, axis=1)).when_greatest(keys[..., None])
    table[..., 2] = np.abs(table[..., 2])
    return table


@dataclass(frozen=True, eq=False)
class Bands:
    """Arrays run over the bands of all cuts. The weight of a band fades towards the middles of its neighbours."""

    panel: Panel

    @cached_property
    def _stations(self) -> Floats:
        """(cuts, 4): where each lies, a place in the cells that it reads, where its bars count, and what they join."""
        panel, edges = self.panel, self.panel.cuts.shell.x
        joints = [junction for junction in panel.task.part.junctions if junction.monolithic]
        zones, x = np.array(panel.zones), centres(edges)
        x = x[[not any(j.x[0] < at < j.x[1] for j in joints) for at in x.tolist()]]
        x = x[np.searchsorted(zones.ravel(), x) % 2 == 1]
        zone = zones[np.searchsorted(zones[:, 1], x)]
        # Within a thickness of an edge, the force is still passing into the bars.
        inset = np.minimum(panel.t, np.diff(zone)[:, 0] / 2)
        found = np.column_stack([x, x, x.clip(zone[:, 0] + inset, zone[:, 1] - inset), np.nan * x]).tolist()
        for junction in joints:
            # Of two walls in line, one has the bars across their joint.
            if junction.kind == "wall" and not crosses(junction) and junction.part < panel.task.part.id:
                continue
            for face, way in zip(junction.x, (-1, 1), strict=True):
                if panel.x[0] < face + way * panel.t < panel.x[1]:
                    cell = float(np.diff(edges)[panel.cuts.column_at(np.array(face + way))])
                    within = (panel.x[0] < middle(junction.x) < panel.x[1]) * (cell - length(junction.x)) / 2
                    found.append([face, face + way * max(within, 1), face + way, middle(junction.x)])
        return np.reshape(found, (-1, 4))

    @cached_property
    def _table(self) -> Floats:
        """(bands, 6): the cut, the foot and the top of its concrete, the band's middle and depth, and which end."""
        panel, at, found = self.panel, self._stations[:, 2], []
        beams = [span for span in panel.spans if span.is_beam]
        for cut, stretches in enumerate(chords(panel.outline, 1, at[:, None] + [-0.04, 0.04])):
            own = [span.z for span in beams if span.x[0] - 2 < at[cut] < span.x[1] + 2]
            for low, high in stretches:
                clear = min(high, panel.soffit) - low
                count = max(ceil(clear / WINDOW), 2) * (clear >= 2 * panel.least_span_depth)
                for k in range(count):
                    z = low + (k + 0.5) * clear / count
                    if not any(bottom < z < top for bottom, top in own):
                        found.append((cut, low, high, z, clear / count, (k == count - 1) - (k == 0)))
        table = np.reshape(found, (-1, 6))
        # A neighbour may be lower than this wall. If it is only a lintel, its own ties are what joins the two.
        joined = self._stations[table[:, 0].astype(np.intp), 3]
        (asked,) = np.nonzero((joined < panel.x[0]) | (joined > panel.x[1]))
        absent = np.zeros(len(table), bool)
        for z in (table[asked, 3], table[asked, 1] + panel.least_span_depth) if len(asked) else ():
            absent[asked] |= ~panel.solid.holds(np.column_stack([joined[asked], 0 * z, z]))
        return table[~absent]

    @cached_property
    def cut(self) -> Ints:
        return self._table[:, 0].astype(np.intp)

    @cached_property
    def x(self) -> Floats:
        """Where the bars are counted. Those of a nib shorter than the wall is thick count in the wall behind it."""
        panel, x = self.panel, self._stations[self.cut, 2]
        for start, end in (zone for zone in panel.zones if length(zone) < panel.t):
            (bands,) = np.nonzero((start < x) & (x < end) & np.isnan(self._stations[self.cut, 3]))
            levels = chords(panel.outline, 0, self.z[bands, None] + [-0.04, 0.04]) if len(bands) else []
            for band, stretches in zip(bands.tolist(), levels, strict=True):
                for low, high in (one for one in stretches if one[0] < x[band] < one[1]):
                    inset = min(panel.t, (high - low) / 2)
                    x[band] = min(max(x[band], low + inset), high - inset)
        return np.asarray(x)

    @property
    def z(self) -> Floats:
        return self._table[:, 3]

    @property
    def depth(self) -> Floats:
        return self._table[:, 4]

    def weights(self, z: Floats) -> Floats:
        """(bands, levels)."""
        level, depth, end = self._table[:, 3:].T[..., None]
        off = (z - level) / depth
        return np.asarray(np.where(off * end > 0, 1, 1 - np.abs(off)).clip(0))

    def holds(self, low: Floats, high: Floats) -> Bools:
        """(bands, stretches): whether these reach into the concrete that each band is part of."""
        return np.asarray((high > self._table[:, 1:2] + 1) & (low < self._table[:, 2:3] - 1))

    @cached_property
    def _forces(self) -> Floats:
        """(cases, bands, 8), per mm of each band."""
        cuts, (x, read, *_) = self.panel.cuts, self._stations[self.cut].T
        edges, columns = cuts.shell.z, cuts.column_at(read)
        z = edges[:-1, None] + np.diff(edges)[:, None] * _SAMPLES
        weights = self.weights(z.ravel()).reshape(-1, *z.shape) / len(_SAMPLES)
        weights *= (self.holds(edges[:-1], edges[1:]) * np.diff(edges) / self.depth[:, None])[..., None]
        sums = cuts.weighted(columns, weights.sum(axis=2), (weights * (z - centres(edges)[:, None])).sum(axis=2))
        sums[..., M_X] += sums[..., V_X] * (x - centres(cuts.shell.x)[columns])
        return sums

    @cached_property
    def _faces(self) -> Floats:
        return face_forces(self.panel, self._forces, 0)

    @cached_property
    def pull(self) -> Floats:
        """N/mm on the level bars of both faces. Upright compression flattens the struts, as far as the code allows."""
        panel, (n_x, n_z, shear) = self.panel, np.moveaxis(self._faces, -1, 0)
        flattest = panel.basis.code.shear.flattest_cot(panel.basis.concrete, shear, panel.t, 1.0)
        pull = (n_x + shear / (-n_z / shear.clip(1e-9)).clip(1, flattest)).max(axis=0)
        return np.asarray(pull * (pull > UNCRACKED * panel.t))

    @property
    def shear(self) -> Floats:
        """In the wall's plane, with its twist."""
        return np.asarray(self._faces[..., 2].max(axis=0))

    @cached_property
    def across(self) -> Floats:
        """The shear that the wall carries sideways."""
        return Effects(self.panel.task.forces.head.cases, self._forces[..., V_X]).magnitude()

    def first_guess(self) -> float:
        """mm²/mm of level mesh, on the low side: the ties of the spans may carry what lies near them."""
        near = np.zeros(len(self.x), bool)
        for span in self.panel.spans:
            beside = np.abs(self.x - middle(span.x)) < length(span.x) / 2 + WINDOW / 2
            near |= beside & (self.weights(np.array(span.z[: 2 - span.unseated])).max(axis=1) > 0.3)
        return float(self.pull[~near].max(initial=0)) / self.panel.basis.steel.f_yd
