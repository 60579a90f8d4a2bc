"""A wall that is not concrete: upright strips that cannot span, and a spring against racking where it braces."""

import numpy as np

from detailing.analysis.building_model.walls import WallBody
from detailing.analysis.feet import seat_of_strips
from detailing.analysis.loads.self_weight import wall_strips
from detailing.analysis.masonry_strips import loaded_at_foot, spread_down
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import modulus
from detailing.fem.assembly import Elements, from_strains
from detailing.fem.motion import Motion
from detailing.fem.springs import OPEN
from detailing.structure.system import WallPanel
from detailing.thresholds import threshold
from detailing.units import Floats

_RACKING_MODULUS = threshold("bracing_masonry_modulus")
_SLACK = 1e-7
_LEAST_ARM = 100.0
_AT_THE_FOOT = 0.1
"""Of its height. What meets it higher up loads its head."""


class MasonryBody(WallBody):
    """The unknowns are the rise of each strip's foot, then of its head; then, for foot and head, the movement along
    the wall, and across it at both ends.
    """

    per_node = 1

    def __init__(self, wall: WallPanel, first: int, loaded: LoadedStructure) -> None:
        super().__init__(wall, first)
        self.edges, self._weights = wall_strips(wall), loaded.loads.weights[wall.id]
        self.middles, widths = (self.edges[:-1] + self.edges[1:]) / 2, np.diff(self.edges)
        (seats, numbers), height, count = seat_of_strips(wall, self.edges), np.ptp(self.levels), len(widths)
        self.count, self.braces, self.lifted = 2 * count + 6, False, np.zeros(count, bool)
        pressed = loaded_at_foot(wall, self.edges, seats, numbers, loaded)
        bearing = widths * (numbers >= 0)
        arms = self.middles - bearing @ self.middles / bearing.sum()
        inertia = bearing @ arms**2
        tilt = bearing * arms / inertia if inertia > bearing.sum() * _LEAST_ARM**2 else 0 * arms
        # Spreading moves a load sideways, and the whole foot takes that moment back.
        down, self._own_down = (
            spread + np.outer(tilt, self.middles - self.middles @ spread)
            for spread in (spread_down(self.edges, strips, height) for strips in (pressed, numbers >= 0))
        )
        self._shortening = np.hstack([down.T, -np.eye(count), np.zeros((count, 6))])
        self._racking = np.concatenate([height * tilt, 0 * tilt, [-1, 0, 0, 1, 0, 0]])
        # The joint at its head is the other half of each strip's spring.
        self._pressing = 2 * modulus(wall.member, loaded.code) * wall.member.thickness_mm * widths / height
        solid, length = wall.elevation.area / height / widths.sum(), widths.sum()
        axial = _RACKING_MODULUS * wall.member.thickness_mm * length * solid**3
        can_brace = wall.member.material == "masonry" and tilt.any()
        self._sideways = axial / (2.88 * height + 4 * height**3 / length**2) * (1 if can_brace else _SLACK)

    def _springs(self) -> Floats:
        return np.append(self._pressing * np.where(self.lifted, OPEN, 1), self._sideways * (self.braces or _SLACK))

    def elements(self) -> list[Elements]:
        matrix = from_strains(np.vstack([self._shortening, self._racking])[None], self._springs()[None])
        return [Elements(self.first + np.arange(self.count)[None], matrix)]

    def motion(self, points: Floats) -> Motion:
        """A load beside its middle plane does not bend it."""
        (x, _, z), count, rows = self.wall.frame.to_local(points).round(3).T, len(self.middles), np.arange(len(points))
        height, run = np.ptp(self.levels), (x - self.edges[0]) / np.ptp(self.edges)
        up = (z - self.levels[0]) / height
        strip = np.searchsorted(self.middles[1:-1], x)
        following = np.minimum(strip + 1, count - 1)
        share = (x - self.middles[strip]) / (self.middles[following] - self.middles[strip]).clip(1) * (count > 1)
        # On its own strip's middle, a point moves with that alone.
        share = np.where(np.abs(share - share.round()) < 1e-4, share.round(), share)
        weights, ends = np.zeros((len(points), 6, 8)), np.column_stack([1 - run, run])
        weights[:, 2, 0], weights[:, 2, 1] = 1 - share, share
        weights[:, 0, 2], weights[:, 0, 5] = 1 - up, up
        weights[:, 1, 3:5], weights[:, 1, 6:] = ends * (1 - up)[:, None], ends * up[:, None]
        weights[:, 3, 3:5], weights[:, 3, 6:] = ends / height, -ends / height
        rising = np.column_stack([strip, following]) + count * (up > _AT_THE_FOOT)[:, None]
        unknowns = np.hstack([rising, 2 * count + np.arange(6) + 0 * rows[:, None]])
        return Motion(self.first + unknowns, weights).in_model(self.wall.frame.axes)

    def weights(self) -> tuple[Motion, Floats, Floats]:
        x = self.middles
        at = self.wall.frame.to_model(np.column_stack([x, 0 * x, 0 * x + self.levels[0]]))
        return self.motion(at), np.full(len(x), self.levels[1]), self._own_down @ self._weights

    def strip_forces(self, solution: Floats) -> Floats:
        """(strips, cases): the compression at the head of each, whether it is in contact or not."""
        return np.asarray(self._pressing[:, None] * (self._shortening @ self.own(solution)))

    def racking_force(self, solution: Floats) -> Floats:
        return np.asarray(self._springs()[-1] * self._racking @ self.own(solution))

    def resultants(self, solution: Floats) -> Floats:
        return np.multiply.outer(~self.lifted @ self.strip_forces(solution), [[1.0, 0, 0]])
