"""A slab with a fall is designed level, at its mean height, and its cage is tilted as a whole."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from detailing.bars.sets import BarSet, Cage
from detailing.geometry import Frame, Prism
from detailing.members.shaping.plain import Shaping
from detailing.members.task import Task
from detailing.model import Slab
from detailing.phrases import Phrase
from detailing.results.findings import Findings
from detailing.units import Floats


class Fall(Shaping):
    @property
    def slab(self) -> Slab:
        slab: Slab = self.task.part.panels[0].member
        return slab

    @cached_property
    def rise(self) -> Floats:
        """Per mm along the part's x and y."""
        return np.asarray(self.task.part.frame.axes[:2, :2] @ self.slab.rise)

    @property
    def key(self) -> object:
        return self.rise.round(5).tolist()

    @cached_property
    def _centre(self) -> Floats:
        return np.asarray(self.task.part.frame.to_local(self.slab.centre))

    @cached_property
    def _tilt(self) -> Frame:
        """The level slab's axes, as they lie in the true one."""
        axes = Frame.tilted(self._centre, self.rise).axes
        return Frame(self._centre - self._centre @ axes, axes)

    def _lift(self, points: Floats) -> Floats:
        return np.multiply.outer(points[..., :2] @ self.rise, (0, 0, 1))

    @cached_property
    def ideal(self) -> Task[Any, Any]:
        """What is tilted with it comes out level, and all else stays upright."""

        def levelled(body: Prism) -> Prism:
            if np.abs(body.frame.axes @ self._tilt.axes[2]).max() > 1 - 1e-7:
                level = body.to_local(self._tilt)
                return replace(level, frame=Frame(level.frame.origin.round(3), level.frame.axes.round(12)))
            lift = self._lift(body.bounds().mean(axis=0) - self._centre)
            return replace(body, frame=Frame(body.frame.origin - lift, body.frame.axes))

        return replace(self.task, concrete=tuple(map(levelled, self.task.concrete)))

    def obstacles(self, sets: tuple[BarSet, ...]) -> tuple[BarSet, ...]:
        return tuple(
            replace(b, points=b.points - self._lift(b.points - self._centre), offsets=b.offsets - self._lift(b.offsets))
            for b in sets
        )

    def true_cage(self, ideal: Cage) -> Cage:
        return ideal.to_model(self._tilt)

    def ideal_cage(self, true: Cage) -> Cage:
        level = true.to_local(self._tilt)
        sets = (replace(b, points=b.points.round(4) + 0.0, offsets=b.offsets.round(4) + 0.0) for b in level.bars)
        return replace(level, bars=tuple(sets))

    @property
    def note(self) -> Phrase:
        x, y = (100 * self.rise).round(1) + 0.0
        return Phrase(
            "It rises by {x:g} % along x and {y:g} % along y. It is analysed and drawn level, at the height of its "
            "centroid; lay the bars parallel to the formwork.",
            x=x,
            y=y,
        )

    def completed(self, found: Findings, true: Cage) -> Findings:
        return replace(found, notes=(*found.notes, self.note))
