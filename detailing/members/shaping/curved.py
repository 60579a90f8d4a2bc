"""A facet of a curved wall is designed on its chord. Its level bars are then bent to the radius, and lap on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby, pairwise
from math import atan2, floor, pi, radians, sin, sqrt, tan
from typing import Any

import numpy as np
import shapely

from detailing.bars.sets import BarSet, Cage, Freedom
from detailing.bars.shapes import WIDE
from detailing.checks.builder import resisted
from detailing.codes import ClauseValue
from detailing.geometry import Frame, Prism
from detailing.members.shaping.plain import Shaping
from detailing.members.task import Task
from detailing.model import Wall
from detailing.model.curves import SHARPEST_FACET, bent_prisms
from detailing.phrases import Phrase
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.results.findings import Findings
from detailing.structure.system import WallJunction
from detailing.structure.tolerances import GAP, TOUCH
from detailing.thresholds import threshold
from detailing.units import Floats, Mm

_SPALLING = threshold("curved_bar_spalling")
_STRAIGHT = 2.5
"""A leg that would miss the arc by less stays straight."""
_AT_THE_END = 80.0
_ACROSS = 600.0


class _Bent(Prism):
    """Concrete in its true shape."""


class Curve(Shaping):
    @property
    def wall(self) -> Wall:
        wall: Wall = self.task.part.member
        return wall

    @cached_property
    def _chord(self) -> tuple[Mm, Mm]:
        ends = self.task.part.frame.to_local([(*self.wall.start_mm, 0), (*self.wall.end_mm, 0)])[:, 0]
        return float(ends.min()), float(ends.max())

    @cached_property
    def centre(self) -> Floats:
        return np.asarray(self.task.part.frame.to_local([*self.wall.centre, 0])[:2])

    @property
    def _turn(self) -> float:
        """Radians per mm of the chord."""
        return radians(abs(self.wall.curve_deg)) / (self._chord[1] - self._chord[0])

    def bent(self, points: Floats) -> Floats:
        side, angle = np.sign(self.centre[1]), (points[..., 0] - self.centre[0]) * self._turn
        radius = self.wall.radius - side * points[..., 1]
        x, y = self.centre[0] + radius * np.sin(angle), self.centre[1] - side * radius * np.cos(angle)
        return np.stack([x, y, points[..., 2]], axis=-1)

    def _flat(self, points: Floats) -> Floats:
        side, (x, y) = np.sign(self.centre[1]), np.moveaxis(points[..., :2] - self.centre, -1, 0)
        along, across = np.arctan2(x, -side * y) / self._turn, side * (self.wall.radius - np.hypot(x, y))
        return np.stack([self.centre[0] + along, across, points[..., 2]], axis=-1).round(3) + 0.0

    @cached_property
    def key(self) -> object:
        return self._turn_to_lift, np.round(self.centre).tolist()

    @cached_property
    def _turn_to_lift(self) -> int:
        """0 and 1 in turn along the wall."""
        x, y = np.add(self.wall.start_mm, self.wall.end_mm) / 2 - self.wall.centre
        return floor(atan2(y, x) / radians(abs(self.wall.curve_deg)) + 0.237) % 2

    def _end_at(self, body: Prism) -> tuple[int, Frame] | None:
        """If it is a wall that goes on round the same curve: at which end, and its axes were the two in line."""
        (x0, _, x1, _), (along, up, _) = body.plan, body.frame.axes
        if up[2] < 0.999 or abs(body.depth - self.wall.thickness_mm) > TOUCH:
            return None
        tips = body.frame.to_model([(x0, 0, body.depth / 2), (x1, 0, body.depth / 2)])
        flat = self._flat(tips)
        if np.abs(flat[:, 1]).max() > GAP / 4 or abs(along[0]) < 0.8:
            return None
        for end, way in enumerate((-1, 1)):
            if way * (flat[:, 0].mean() - self._chord[end]) > 0:
                sense = np.sign(along[0])
                axes = np.array([(sense, 0, 0), (0, 0, 1), (0, -sense, 0)], float)
                near = int((way * flat[:, 0]).argmin())
                origin = np.array([flat[near, 0] - sense * (x0, x1)[near], sense * body.depth / 2, tips[0, 2]])
                return end, Frame(origin, axes)
        return None

    def _goes_on(self, junction: WallJunction) -> bool:
        at_an_end = any(junction.x[0] - GAP < x < junction.x[1] + GAP for x in self._chord)
        slight = abs(sin(junction.angle)) < sin(radians(SHARPEST_FACET + 1))
        return junction.kind == "wall" and junction.monolithic and at_an_end and slight

    @cached_property
    def ideal(self) -> Task[Any, Any]:
        """The facets beside it lie in line."""
        junctions = []
        for junction in self.task.part.junctions:
            if self._goes_on(junction):
                end = int(sum(junction.x) > sum(self._chord))
                first, last = sorted((self._chord[end], self._chord[end] + (2 * end - 1) * GAP))
                junction = replace(junction, x=(first, last), angle=pi * (1 - end))
            junctions.append(junction)
        bodies = (body for body in self.task.concrete if not isinstance(body, _Bent))
        concrete = tuple(replace(body, frame=found[1]) if (found := self._end_at(body)) else body for body in bodies)
        return replace(self.task, part=replace(self.task.part, junctions=tuple(junctions)), concrete=concrete)

    @cached_property
    def _elevation(self) -> shapely.Geometry:
        """Of all that lies in the line of the chord."""
        in_line = (
            shapely.transform(body.profile, lambda xy, at=body.frame: at.to_model(xy @ np.eye(2, 3))[:, ::2])
            for body in self.ideal.concrete
            if self._is_in_line(body)
        )
        joined = shapely.union_all(
            [self.task.part.elevation, *(one.buffer(TOUCH, join_style="mitre") for one in in_line)]
        )
        return joined.buffer(-TOUCH, join_style="mitre").union(self.task.part.elevation).simplify(0.5)

    def _is_in_line(self, body: Prism) -> bool:
        sides = body.bounds()[:, 1]
        is_centred = np.abs(sides).min() > self.wall.thickness_mm / 2 - 1 and abs(sides.sum()) < TOUCH
        return bool(abs(body.frame.axes[2, 1]) > 0.9999 and is_centred)

    def true_concrete(self) -> tuple[Prism, ...]:
        """Less the chords, which lie in the air on the hollow side."""
        return tuple(body for body in self.task.concrete if not (self._is_in_line(body) or self._end_at(body)))

    def more_concrete(self) -> list[Prism]:
        bodies = bent_prisms(self._elevation, self.wall.thickness_mm, self.bent)
        return [_Bent(body.frame, body.profile, body.depth) for body in bodies]

    def obstacles(self, sets: tuple[BarSet, ...]) -> tuple[BarSet, ...]:
        """Long bars of floors stay as they are."""
        follows = [np.ptp(b.points[:, :2], axis=0).max() < _ACROSS or max(b.mandrels, default=0) > WIDE for b in sets]
        own = self._straightened([bars for bars, does in zip(sets, follows, strict=True) if does])
        return (*own, *(bars for bars, does in zip(sets, follows, strict=True) if not does))

    def true_cage(self, ideal: Cage) -> Cage:
        return replace(ideal, bars=tuple(one for bars in self._lapped(ideal.bars) for one in self._curved(bars)))

    def ideal_cage(self, true: Cage) -> Cage:
        return replace(true, bars=tuple(self._straightened(true.bars)))

    def _lapped(self, sets: tuple[BarSet, ...]) -> Iterator[BarSet]:
        """Where the wall goes on, its level bars do too, by an anchorage, in place of U-bars and dowels."""
        basis, left = self.task.basis, list(sets)
        ends = {int(sum(j.x) > sum(self._chord)) for j in self.task.part.junctions if self._goes_on(j)}
        room = self._elevation.buffer(-basis.cover, join_style="mitre")
        for bars in (bars for bars in sets if bars.role == "horizontal" and len(bars.points) == 2 and not bars.mat):
            left.remove(bars)
            wanted = rounded_up(bond_of(basis, bars.diameter, good=False).straight.full, 50)
            at = np.sort(bars.points, axis=0) + bars.offsets[:, None]
            lifts = np.zeros(bars.count)
            for end in sorted(ends, reverse=True):
                edge, way = self._chord[end], 2 * end - 1
                lanes = shapely.linestrings([[(edge, z), (edge + way * wanted, z)] for z in at[:, 0, 2].tolist()])
                runs_on = (np.abs(at[:, end, 0] - edge) < basis.cover + _AT_THE_END) & shapely.covers(room, lanes)
                at[runs_on, end, 0] = edge + way * wanted
                # Those of every second facet lie where the U-bars did, beside their neighbours'.
                lifts[runs_on] = -way * bars.diameter * self._turn_to_lift
                left = [_without(other, edge, at[runs_on, 0, 2], bars.diameter) for other in left]
            at[..., 2] += lifts[:, None]
            for number, (_, rows) in enumerate(groupby(at.tolist(), lambda row: (row[0][0], row[1][0]))):
                own = np.array(list(rows))
                spare = np.ptp(own[0, :, 0]) - rounded_down(np.ptp(own[0, :, 0]) + 0.01, 1)
                points = own[0] - np.array([(0, 0, 0), (spare, 0, 0)])
                freedom = tuple(Freedom(f.direction, np.min(f.back), np.min(f.forward)) for f in bars.freedom)
                name = bars.name + f" {number}" * bool(number)
                yield replace(bars, name=name, points=points, offsets=own[:, 0] - own[0, 0], freedom=freedom)
        yield from (bars for bars in left if bars.count)

    def _curved(self, bars: BarSet) -> Iterator[BarSet]:
        """A set for each upright row, since each has a direction or a radius of its own."""
        places, row_of = np.unique(bars.offsets[:, :2].round(2), axis=0, return_inverse=True)
        is_long = np.ptp(bars.points[:, 0]) > _AT_THE_END
        for number, place in enumerate(places):
            rows, flat = row_of.ravel() == number, bars.points + np.append(place, 0)
            points, mandrels = self._with_arcs(flat, bars.shape.mandrels, bars.diameter)
            angle = np.sign(self.centre[1]) * (flat[:, 0].mean() - self.centre[0]) * self._turn
            freedom = tuple(
                Freedom(f.direction @ Frame.turned((0, 0, 0), angle).axes, _of(f.back, rows), _of(f.forward, rows))
                for f in bars.freedom
                if not is_long or abs(f.direction[2]) > 0.9
            )
            yield replace(
                bars,
                name=f"{bars.name} ~{number + 1}",
                points=points,
                offsets=bars.offsets[rows] * (0, 0, 1),
                freedom=freedom,
                mandrel=min(mandrels, default=0.0),
                mandrels=mandrels if max(mandrels, default=0) > min([*mandrels, WIDE]) else (),
            )

    def _with_arcs(self, flat: Floats, mandrels: tuple[Mm, ...], diameter: Mm) -> tuple[Floats, tuple[Mm, ...]]:
        """A leg along the wall becomes one wide bend, whose corner lies where its tangents meet."""
        points, bends, side = [self.bent(flat[0])], list[Mm](), np.sign(self.centre[1])
        for leg, (a, b) in enumerate(pairwise(flat)):
            middle, half = (a + b) / 2, abs(b[0] - a[0]) * self._turn / 2
            radius = self.wall.radius - side * middle[1]
            if radius * half**2 / 2 > _STRAIGHT and abs(a[1] - b[1]) < 1:
                points.append(self.bent(middle - (0, side * radius * (1 / np.cos(half) - 1), 0)))
                # It leaves room for the bends at its ends.
                beside = max(mandrels[max(leg - 1, 0) : leg + 1], default=-diameter) + diameter
                bends.append(rounded_down(2 * (radius - (0.6 * beside + 1) / tan(half)) - diameter, 10))
            points.append(self.bent(b))
            bends += mandrels[leg : leg + 1]
        true = np.array(points)
        for tip, corner in ((0, 1), (-1, -2)) if mandrels else ():
            # On the hollow side, a short end leg would come out shorter than a shop can bend it.
            leg, wanted = true[tip] - true[corner], np.linalg.norm(flat[tip] - flat[corner])
            true[tip] = true[corner] + leg * max(wanted / np.linalg.norm(leg), 1) if bends[tip] < WIDE else true[tip]
        return true, tuple(bends)

    def _straightened(self, sets: Sequence[BarSet]) -> Iterator[BarSet]:
        """The rows of one set are one again."""
        rows: dict[object, tuple[BarSet, list[Floats]]] = {}
        for bars in sets:
            mandrels = np.array(bars.shape.mandrels, float)
            corners, kept = bars.points[np.r_[True, mandrels < WIDE, True]], tuple(mandrels[mandrels < WIDE].tolist())
            flat = self._flat(corners + bars.offsets[:, None])
            name = bars.name.partition(" ~")[0]
            shape = ((flat[0] - flat[0, 0]).round() + 0.0).tobytes()
            key = bars.host, name, bars.mark, bars.pour, bars.diameter, shape
            bends = {"mandrel": max(kept, default=0.0), "mandrels": kept if len(set(kept)) > 1 else ()}
            first = replace(bars, name=name, points=flat[0], freedom=(), **bends)  # type: ignore[arg-type]
            rows.setdefault(key, (first, []))[1].append(flat[:, 0])
        for first, starts in rows.values():
            yield replace(first, offsets=np.concatenate(starts) - first.points[0])

    def completed(self, found: Findings, true: Cage) -> Findings:
        """A bar that yields at the hollow face pulls at its cover."""
        basis, checks = self.task.basis, []
        for bars in (bars for bars in true.bars if bars.role == "horizontal" and bars.spacing):
            if (radius := float(np.hypot(*(bars.points[0, :2] - self.centre)))) < self.wall.radius - bars.diameter:
                width = min((bars.spacing or 0) - bars.diameter, 2 * sqrt(3) * (basis.cover + bars.diameter / 2))
                inputs = {"k": _SPALLING, "f_ctd": basis.concrete.f_ctd, "b_u": width}
                rule = ClauseValue(
                    _SPALLING * basis.concrete.f_ctd * width, Phrase("equilibrium"), "k · f_ctd · b_u", inputs
                )
                advice = Phrase("Give it more cover, or thinner horizontal bars.")
                pull = bars.area * basis.steel.f_yd / radius
                checks.append(resisted(Phrase("Deviation force of curved bars"), pull, rule, "kN/m", advice=advice))
        note = Phrase(
            "It is one facet of a curved wall, analysed on its chord. Its level bars are bent to the radius, "
            "{radius:.0f} mm at the middle plane.",
            radius=self.wall.radius,
        )
        worst = sorted(checks, key=lambda check: check.utilisation)[-1:] if found.checks else []
        return replace(found, checks=(*found.checks, *worst), notes=(*found.notes, note))


def _of(room: Mm | Floats, rows: np.ndarray) -> Mm | Floats:
    return room[rows] if isinstance(room, np.ndarray) else room


def _without(bars: BarSet, edge: Mm, levels: Floats, diameter: Mm) -> BarSet:
    """Less the level bars that close or join the mesh at this edge, at these levels."""
    if bars.role != "edge" or np.ptp(bars.points[:, 2]) > 1 or not bars.count:
        return bars
    x, z = bars.points[:, 0] + bars.offsets[:, :1], bars.points[0, 2] + bars.offsets[:, 2]
    there = (x.min(axis=1) < edge + _AT_THE_END) & (x.max(axis=1) > edge - _AT_THE_END)
    # In a short facet, the legs of the other end's U-bars come as near.
    there &= np.abs(x[:, 1] - edge) < 2 * _AT_THE_END if len(bars.points) > 2 else True
    kept = ~(there & (np.abs(z[:, None] - levels) < 2 * diameter).any(axis=1))
    freedom = tuple(Freedom(f.direction, _of(f.back, kept), _of(f.forward, kept)) for f in bars.freedom)
    return replace(bars, offsets=bars.offsets[kept], freedom=freedom)
