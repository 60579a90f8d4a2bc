"""Moments and shears in an arm, from the equilibrium of all that lies on one side of a straight cut."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from detailing.analysis.envelopes import Situation
from detailing.members.footing.segments import FootingTask, Segment, segments_of
from detailing.members.footing.soil_pressure import ElasticBed, SoilResponse
from detailing.thresholds import threshold
from detailing.units import Bools, Floats, Mm

_LONG, _STEP_SHARE = threshold("footing_sliced_length"), threshold("footing_step_share")


@dataclass(frozen=True, eq=False)
class Envelope:
    """For the bars along one axis, at each cut and per mm of its width. All are magnitudes."""

    sagging: Floats
    hogging: Floats
    shear: Floats
    shifted: tuple[Floats, Floats]
    """The sagging and the hogging moment whose force the bars must have anchored there."""

    def moment(self, face: int) -> Floats:
        """That which puts the bottom (0) or the top (1) in tension."""
        return self.hogging if face else self.sagging


class Statics:
    def __init__(self, arm: Segment) -> None:
        self.arm, self.bed = arm, ElasticBed(arm)
        self._bedded: dict[Situation, SoilResponse] = {}
        self._envelopes: dict[tuple[int, Situation], Envelope] = {}

    def bedded(self, situation: Situation = "ultimate") -> SoilResponse:
        if situation not in self._bedded:
            self._bedded[situation] = self.bed.under(situation)
        return self._bedded[situation]

    @cached_property
    def faces(self) -> list[Floats]:
        """For each axis, (n, 2): the stretches under what stands on it. A wall that runs that way has its two ends."""
        boxes = np.array([post.plan.bounds for post in self.arm.footprints]).reshape(-1, 2, 2)
        faces = []
        for axis in (0, 1):
            stretches = boxes[:, :, axis]
            lengths, across = (np.diff(boxes[:, :, way], axis=1)[:, 0] for way in (axis, 1 - axis))
            runs = lengths > 3 * across
            # A wall's end does not relieve the cut beside it if other walls bring most of the load.
            ends = stretches[runs].reshape(-1, 1).repeat(2, axis=1) if axis == 0 or runs.all() else np.zeros((0, 2))
            faces.append(np.concatenate([stretches[~runs], ends]))
        return faces

    @cached_property
    def cuts(self) -> list[Floats]:
        """For each axis, at the tiles' edges, at and beside the faces, and under the loads."""
        cuts, arm = [], self.arm
        for axis, edges in enumerate(self.bed.edges):
            away = self.shear_distance + 0.5
            # The peak lies off the middle of an eccentric load.
            under = np.linspace(self.faces[axis][:, 0], self.faces[axis][:, 1], 9).ravel()
            extra = [under, *((self.faces[axis] + [-by, by]).ravel() for by in (0, away))]
            places = np.unique(np.concatenate([edges[1:-1], (edges[:-1] + edges[1:]) / 2, *extra]).round(1))
            cuts.append(places[(places > arm.bounds[0, axis] + 1) & (places < arm.bounds[1, axis] - 1)])
        return cuts

    @cached_property
    def widths(self) -> list[Floats]:
        """Of the concrete at each cut."""
        arm, widths = self.arm, []
        for axis, cuts in enumerate(self.cuts):
            width = np.full(len(cuts), arm.sides[1 - axis])
            if arm.plan.area < 0.9999 * arm.sides.prod():
                ends = np.empty((len(cuts), 2, 2))
                ends[..., axis], ends[..., 1 - axis] = cuts[:, None], arm.bounds[:, 1 - axis] + [-1, 1]
                width = shapely.length(shapely.intersection(shapely.linestrings(ends), arm.plan))
            widths.append(np.maximum(width, 1))
        return widths

    @property
    def least_depth(self) -> Mm:
        """An effective depth that no usual layer falls below."""
        return max(self.arm.h - self.arm.basis.cover - 35, self.arm.h / 3)

    @cached_property
    def shear_distance(self) -> Mm:
        d = self.least_depth
        return float(self.arm.basis.code.shear.design_distance(0.0, d, 0.9 * d, 1.0, stirrups=False))

    def beyond_faces(self, axis: int) -> Floats:
        """From each cut to the nearest face; 0 under a load."""
        cuts, faces = self.cuts[axis][:, None], self.faces[axis]
        return np.asarray(np.maximum(faces[:, 0] - cuts, cuts - faces[:, 1]).clip(0).min(axis=1, initial=1e6))

    def sheared(self, axis: int) -> Bools:
        """The cuts at which shear is checked. Nearer to a load it is carried by a direct strut."""
        return self.beyond_faces(axis) >= self.shear_distance

    def envelope(self, axis: int, situation: Situation = "ultimate") -> Envelope:
        if (axis, situation) not in self._envelopes:
            self._envelopes[axis, situation] = self._envelope(axis, situation)
        return self._envelopes[axis, situation]

    def _envelope(self, axis: int, situation: Situation) -> Envelope:
        bedded = self.bedded(situation)
        lift = (bedded.pressure - bedded.weight[:, None, None]) * self.bed.areas
        forces = np.array(self._resultants(axis, lift.sum(axis=2 - axis), bedded.actions))
        moment, shear = forces * bedded.stands[:, None] / self.widths[axis]
        if axis == 1:
            crowded = self._crowding(bedded)
            moment, shear = moment * crowded, shear * crowded
            if self.arm.sides[0] > _LONG * self.arm.sides[1] and len(self.arm.centres):
                more = self._cantilevers(lift, bedded)
                moment, shear = np.vstack([moment, more[0]]), np.vstack([shear, more[1]])
        moment, shear = np.where(moment > 0, moment * self._eased(axis), moment), np.abs(shear)
        # As in a tied arch, the soil's thrust is tied back from where it acts all the way to the load.
        lever = np.clip(self.beyond_faces(axis), self.arm.h - self.arm.basis.cover, 3 * self.arm.h)
        sagging, hogging = (
            np.minimum(m + shear * reach, m.max(axis=1, keepdims=True)).max(axis=0).clip(0)
            for m, reach in ((moment, lever), (-moment, self.arm.h - self.arm.basis.cover))
        )
        return Envelope(
            moment.max(axis=0).clip(0), (-moment).max(axis=0).clip(0), shear.max(axis=0), (sagging, hogging)
        )

    def _eased(self, axis: int) -> Floats:
        """At each cut, the depth of the base over that with its steps, which eases the bars as less moment would."""
        cuts, rise = self.cuts[axis], np.zeros(len(self.cuts[axis]))
        # A step deepens a cut only if all that bends there stands on it.
        for post in self.arm.footprints if len(self.arm.footprints) == 1 else ():
            start, end = post.plan.bounds[axis::2]
            rise = np.minimum(cuts - start, end - cuts).clip(0, post.rise)
        return np.asarray(self.least_depth / (self.least_depth + _STEP_SHARE * rise))

    def _resultants(self, axis: int, lift: Floats, actions: Floats) -> tuple[Floats, Floats]:
        """The sagging moment and the shear of the soil's net lift and of the loads that lie before each cut."""
        arm, cuts, edges = self.arm, self.cuts[axis], self.bed.edges[axis]
        _, lifted, lever = passed(cuts, self.bed.middles[axis], np.diff(edges))
        # A box that overhangs the edge is narrowed, so that its load stays where it is.
        centres = arm.centres[:, axis]
        room = 2 * np.minimum(centres - edges[0], edges[-1] - centres).clip(1)
        sizes = np.minimum(arm.sizes[:, axis], room)
        within, share, arm_length = passed(cuts, centres, sizes)
        n, m = actions[..., 0], actions[..., 1 + axis]
        moment = lift @ lever - n @ arm_length + m @ (share**2 * (3 - 2 * share))
        shear = lift @ lifted - n @ share + m @ (6 * within / sizes[:, None])
        return moment, shear

    def _crowding(self, bedded: SoilResponse) -> float:
        """Bending across an oblong arm gathers under its loads: half of it within one width round each."""
        arm = self.arm
        n = bedded.actions[..., 0].max(axis=0).clip(0)
        if n.sum() <= 0:
            return 1.0
        apart = np.abs(arm.centres[:, :1] - arm.centres[:, 0])
        inside = ((arm.sides[1] / 2 - apart) / arm.sizes[:, 0] + 0.5).clip(0, 1)
        densest = (inside @ n).max() / arm.sides[1] / (n.sum() / arm.sides[0])
        return float(max((1 + densest) / 2, 1.0))

    def _cantilevers(self, lift: Floats, bedded: SoilResponse) -> tuple[Floats, Floats]:
        """Across slices about one width long, each taken from the edge that is further from the loads."""
        arm, (x, y), cuts = self.arm, self.bed.edges, self.cuts[1]
        count = min(round(arm.sides[0] / arm.sides[1]), len(x) - 1)
        of_tile = np.arange(len(x) - 1) * count // (len(x) - 1)
        of_load = of_tile[(np.searchsorted(x, arm.centres[:, 0]) - 1).clip(0, len(x) - 2)]
        slices = np.arange(count)[:, None]
        tiles = (of_tile == slices) * 1.0
        lifts = (tiles @ lift).reshape(-1, len(y) - 1)
        actions = (bedded.actions[:, None] * (of_load == slices)[..., None]).reshape(len(lifts), -1, 3)
        moment, shear = self._resultants(1, lifts, actions)
        n = bedded.actions[..., 0].max(axis=0).clip(1)
        beyond = cuts > n @ arm.centres[:, 1] / n.sum()
        net = (lifts.sum(axis=1) - actions[..., 0].sum(axis=1))[:, None]
        turning = lifts @ self.bed.middles[1] - actions[..., 0] @ arm.centres[:, 1] - actions[..., 2].sum(axis=1)
        moment, shear = moment - beyond * (net * cuts - turning[:, None]), shear - beyond * net
        per_length = np.outer(bedded.stands, 1 / (tiles @ np.diff(x))).reshape(-1, 1)
        # Where a load stands outboard it hangs on the slices beside it, which the whole cut accounts for.
        pressed = moment > 0
        return moment * per_length * pressed, shear * per_length * pressed


@lru_cache(maxsize=64)
def statics_of(task: FootingTask) -> tuple[Statics, ...]:
    """Of each arm. Design and verification share them."""
    return tuple(Statics(arm) for arm in segments_of(task))


def passed(cuts: Floats, centres: Floats, sizes: Floats) -> tuple[Floats, Floats, Floats]:
    """(loads, cuts), for even loads of one unit: s·(1 − s), the share s before the cut, and that share's moment."""
    past = cuts - (centres - sizes / 2)[:, None]
    share = (past / sizes[:, None]).clip(0, 1)
    return share * (1 - share), share, share * (past - share * sizes[:, None] / 2)
