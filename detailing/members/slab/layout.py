"""The base bars and the extras of a mesh."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from itertools import compress
from typing import Literal

import numpy as np
import shapely

from detailing.bars.bending_limits import shortest_end_leg
from detailing.bars.sets import BarSet
from detailing.members.slab.clash_avoidance import Loose, Play
from detailing.members.slab.levels import Levels
from detailing.members.slab.plates import Plate, shrunk, stock
from detailing.members.slab.slab_mesh import ASIDE, SlabMesh, zone_step
from detailing.members.slab.zones import ExtraZone
from detailing.members.surface.meshes import BOTTOM, TOP
from detailing.members.surface.parallel_bars import Region, Run, Turn, bar_set, in_rows, swept
from detailing.plan_shapes import polygons, shared_area
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.development import mandrel_for
from detailing.reinforcement.laps import stock_pieces
from detailing.reinforcement.rounding import rounded_down, rounded_up
from detailing.structure.system import Range
from detailing.units import Bools, Floats, Mm

SKEW_STEP = 500.0  # bars at a skew edge come in lengths this far apart
INWARD = 80.0  # a bent end may be pulled in this far, to pass a beam's or wall's bars
_SHORTEST, _SITE_STEP = 300.0, 50.0
_BETWEEN_BENDS = 21  # diameters: the shortest extra that is bent at both ends, across a rib beside an opening
_UNANCHORED = 25.0  # what a zone has to spare; an extra that an edge cuts by more is bent back
_SHAPES = 128  # kept, since each attempt asks for much the same
_Hooks = tuple[bool, bool]


def _entering(mesh: SlabMesh, runs: list[Run]) -> list[Run]:
    """Any other is only the lap, in the next plate, of a bar that its own plate has no room for."""
    ends = np.reshape([[(u, mesh.lanes[run.lane]) for u in run.ends] for run in runs], (-1, 2, 2))
    return list(compress(runs, shapely.intersects(mesh.plate.plan, shapely.linestrings(np.roll(ends, mesh.axis, 2)))))


@lru_cache(maxsize=_SHAPES)
def _core(plate: Plate, faces: tuple[int, ...], margin: Mm) -> shapely.Geometry:
    return shrunk(shared_area(*(plate.concrete[face] for face in faces)), margin - 0.05)


@lru_cache(maxsize=_SHAPES)
def _region(
    plate: Plate, core: shapely.Geometry, ribs: shapely.Geometry, axis: int, clear: Mm, lap: Mm | None
) -> Region:
    concrete = core.difference(swept(core.boundary, 1 - axis, clear)) if clear else core
    usable = concrete.difference(ribs)
    if lap is not None:
        sides = np.abs(np.diff(shapely.get_coordinates(polygons(plate.plan)[0].exterior), axis=0))
        reach = rounded_up(lap + 50 + (SKEW_STEP if sides.min(axis=1).max() > 1 else 0), 50)
        usable = usable.intersection(plate.plan.union(swept(plate.plan.boundary, axis, reach)))
    shapely.prepare(concrete)
    return Region(axis, concrete, usable)


class SlabLayout:
    """Lays bars at the levels of one field."""

    def __init__(self, levels: Levels, meshes: Sequence[SlabMesh], beneath: Mm, taken: Floats, tight: bool) -> None:
        """`beneath` is the thickest bar of the inner direction, integrity bars and returning legs included.

        `taken` holds the axis, the height and the diameter of each level at which beams or walls have long bars.
        `tight` bends keep to a hook's mandrel.
        """
        self._taken, self._tight = taken, tight
        self.gave_way = False
        """Extras were laid thinner than picked, to pass those bars."""
        self.levels, self.meshes, self.beneath = levels, meshes, beneath
        self.slab, self.basis = levels.slab, levels.slab.basis
        self.office = self.basis.options.bars

    def region(self, plate: Plate, faces: tuple[int, ...], axis: int, clear: Mm = ASIDE) -> Region:
        """With `clear` to spare on both sides of every bar, and reaching a lap into the plates next to this one."""
        if plate.concrete[0].equals_exact(plate.concrete[1], 0.1):
            faces = (BOTTOM,)
        lap = None
        if len(self.slab.plates) > 1:
            lap = mesh_bond(self.basis, float(self.levels.within(plate)[:, axis].max()), TOP, plate.h).lap.full
        clear = 0 if self.slab.is_strip else clear
        return _region(plate, self.core(plate, faces), self.slab.ribs[axis], axis, clear, lap)

    def core(self, plate: Plate, faces: tuple[int, ...]) -> shapely.Geometry:
        return _core(plate, faces, self.levels.margin)

    def z_spare(self, plate: Plate, face: int, axis: int, diameter: Mm) -> Mm:
        """For a bar that may be thicker than its layer. In the outer direction it then lies within the inner layer."""
        levels = self.levels
        thickness = levels.within(plate)[face]
        if axis != levels.outer or diameter <= thickness[axis] or not thickness.any() or plate.is_single:
            return levels.z(plate, face, axis, diameter)
        return levels.z_inside(plate, face, diameter, min(self.beneath, max(plate.room, thickness.max())))

    def turn(self, plate: Plate, face: int, axis: int, diameter: Mm, z: Mm, anchored: Mm = 0) -> tuple[Turn, Mm]:
        """The bend at an edge that gives this much anchorage, and the length of its returning leg; 0 if it has none."""
        mandrel = self.basis.code.bars.mandrel(diameter, "hook")
        tail = mandrel / 2 + diameter / 2 + self.basis.code.anchorage.hook_tail(diameter)
        shortest = max(shortest_end_leg(diameter) - diameter / 2, tail)
        room = self.levels.z(plate, 1 - face, axis, 0) - z
        leg = rounded_down(abs(room) + diameter / 2, 10) - diameter / 2
        if leg >= max(shortest, anchored + 2 * diameter):
            return Turn(float(np.copysign(leg, room)), 0, mandrel), 0
        turn = Turn.of(self._returning(plate, face, axis, diameter, z) - z, diameter, self.basis)
        height = np.hypot(turn.rise, turn.lean)
        mandrel = mandrel_for(mesh_bond(self.basis, diameter, face, plate.h), anchored, height - diameter)
        if mandrel > turn.mandrel and not self._tight:
            turn, shortest = replace(turn, mandrel=mandrel), shortest + (mandrel - turn.mandrel) / 2
        wanted = max(shortest, anchored + 2 * diameter - height)
        return turn, rounded_up(wanted + diameter / 2, zone_step(self.office.length_step_mm)) - diameter / 2

    def base(self, mesh: SlabMesh, rest: Callable[[int, Range], Iterable[Range]] | None = None) -> Iterator[Loose]:
        """A mesh of mats has only the `rest` of each lane's bar."""
        if mesh.mat and not rest:
            return
        bent = self.slab.is_strip and mesh.axis == 0
        groups: dict[tuple[Mm, Mm, Mm], list[int]] = defaultdict(list)
        runs = self.region(mesh.plate, (mesh.face,), mesh.axis).runs(mesh.lanes)
        for run in _entering(mesh, runs) if len(self.slab.plates) > 1 else runs:
            whole = run.ends if bent else self._cut(run)
            for start, end in (
                bar for bar in (rest(run.lane, whole) if rest else [whole]) if bar[1] - bar[0] >= _SHORTEST
            ):
                groups[start, end, mesh.diameters[run.lane % len(mesh.diameters)]].append(run.lane)
        for (start, end, diameter), lanes in groups.items():
            starts = np.full(len(lanes), start)
            anchored = mesh_bond(self.basis, diameter, mesh.face, mesh.plate.h).straight.full * (mesh.face != BOTTOM)
            for loose in self._sets(
                mesh, mesh.lanes, lanes, starts, end - start, diameter, (bent, bent), "base", anchored
            ):
                yield replace(loose, bars=replace(loose.bars, given=mesh.given))

    def extras(self, mesh: SlabMesh) -> Iterator[Loose]:
        if not mesh.zones:
            return
        runs = defaultdict(list)
        # Those of the inner direction keep out of the bends of the outer.
        thickest = float(self.levels.within(mesh.plate)[:, self.levels.outer].max())
        clear = ASIDE if mesh.axis == self.levels.outer else max(ASIDE, 4 * thickest)
        for run in self.region(mesh.plate, (mesh.face,), mesh.axis, clear).runs(mesh.between):
            if mesh.plate.is_single:  # its extras end within the flat U-bars
                run = run._replace(ends=(run.ends[0] + INWARD, run.ends[1] - INWARD), closed=(False, False))
            runs[run.lane].append(run._replace(lane=0))
        for zone in mesh.zones:
            groups: dict[tuple[int, Mm, _Hooks, Mm, Mm], list[tuple[int, Mm]]] = defaultdict(list)
            cut_in = cache(partial(self._cut_extra, zone, self.slab.datum[mesh.axis]))  # most lanes are alike
            for lane in zone.lanes:
                # Either side of an opening or a thickening, a lane has a bar of its own.
                for index, cut in enumerate(filter(None, map(cut_in, runs[lane]))):
                    groups[index, *cut[1:]].append((lane, cut[0]))
            for (_, length, hooks, anchored, size), bars in groups.items():
                lanes, starts = [lane for lane, _ in bars], np.array([start for _, start in bars])
                diameter = self._turning(mesh, size, anchored) if any(hooks) else size
                yield from self._sets(mesh, mesh.between, lanes, starts, length, diameter, hooks, "extra", anchored)

    def aside(self, bars: BarSet, axis: int, spacing: Mm) -> Play:
        most = min(ASIDE, spacing / 2 - 1)
        if not self.slab.is_strip:
            return Play(1 - axis, most, most)
        low, high = np.reshape(self.slab.plan.bounds, (2, 2))[:, 1 - axis]
        box, cover = bars.bounds()[:, 1 - axis], self.basis.cover
        return Play(1 - axis, *np.clip([box[0] - low - cover, high - box[1] - cover], 0, most))

    def _returning(self, plate: Plate, face: int, axis: int, diameter: Mm, z: Mm) -> Mm:
        """The height of a returning leg: in the other face, or further in if a beam's bars cross it there."""
        spare = self.z_spare(plate, 1 - face, axis, diameter)
        play = abs(spare - z) - self.basis.code.bars.mandrel(diameter, "hook") - diameter
        tried = spare + np.sign(z - spare) * np.arange(0, max(play, 1), 5)
        return float(tried[self._clear(axis, tried, diameter).argmax()])

    def _clear(self, axis: int, heights: Floats, diameter: Mm) -> Bools:
        _, taken, sizes = self._taken[self._taken[:, 0] != axis].T
        return np.asarray((np.abs(heights[:, None] - taken) > (sizes + diameter) / 2 - 1).all(axis=1))

    def _turning(self, mesh: SlabMesh, diameter: Mm, unanchored: Mm) -> Mm:
        """The thickest bar that turns within its lane and past the beams' bars, and gives more than a straight one."""
        straight = 1 - unanchored / mesh_bond(self.basis, diameter, mesh.face, mesh.plate.h).straight.full
        turning = []
        for size in (size for size in stock(self.basis)[::-1] if straight < (size / diameter) ** 2 <= 1):
            z = self.levels.z(mesh.plate, mesh.face, mesh.axis, size)
            turn, back = self.turn(mesh.plate, mesh.face, mesh.axis, size, z, unanchored)
            if abs(turn.lean) > mesh.spacing / 2:
                continue
            turning.append(size)
            if not back or self._clear(mesh.axis, np.array([z + turn.rise]), size)[0]:
                self.gave_way |= len(turning) > 1
                return size
        return turning[0] if turning else diameter

    def _cut(self, run: Run) -> tuple[Mm, Mm]:
        """To a rounded length. The U-bars reach over what is left at the ends."""
        (start, end), step = run.ends, self.office.length_step_mm
        if not any(run.skew):
            length = rounded_down(run.length, step)
            start += (run.length - length) // 2
            return start, start + length
        step = rounded_up(SKEW_STEP if run.length > 4 * SKEW_STEP else SKEW_STEP / 2, step)
        if all(run.skew):
            start = rounded_up(start, step)
        length = rounded_down(end - start, step)
        return (end - length, end) if run.skew == (True, False) else (start, start + length)

    def _cut_extra(self, zone: ExtraZone, datum: Mm, run: Run) -> tuple[Mm, Mm, _Hooks, Mm, Mm] | None:
        """Of a zone's bar in one run: start, length, bent ends, the anchorage that they must give, and diameter."""
        start, end = max(run.ends[0], zone.start), min(run.ends[1], zone.end)
        hooks = (run.closed[0] and zone.start < start - _UNANCHORED, run.closed[1] and zone.end > end + _UNANCHORED)
        # Across a narrow rib a thinner bar is bent where the zone's own has no room.
        most = min(zone.diameter, (end - start) / _BETWEEN_BENDS)
        size = max((size for size in self.basis.diameters if size <= most), default=0) if all(hooks) else zone.diameter
        if not size or (not all(hooks) and end - start < min(_SHORTEST, zone.end - zone.start)):
            return None
        full = mesh_bond(self.basis, size, TOP, self.slab.typical_h).straight.full
        anchored = min(rounded_up(max(hooks[0] * (start - zone.start), hooks[1] * (zone.end - end)), 50), full)
        anchored = full if any(hooks) and any(run.skew) else anchored
        step = zone_step(self.office.length_step_mm)
        if all(hooks) and not any(run.skew):
            return start, run.length, hooks, anchored, size
        if all(hooks):
            length = max(rounded_down(run.length + size, step) - size, _BETWEEN_BENDS * size)
            return start + (run.length - length) // 2, length, hooks, full, size
        if not any(hooks):  # it is set out from the supports' axes
            start = max(datum + rounded_down(start - datum, _SITE_STEP), run.ends[0])
        longest = rounded_down(run.length - INWARD * any(hooks), step if any(run.skew) else self.office.length_step_mm)
        length = min(rounded_up(end - start, 2 * step if any(run.skew) else step), longest)
        if length < _SHORTEST:
            return None
        length -= any(hooks) * size / 2  # so that the outer dimension is round
        spare = rounded_down(max(length - end + start, 0) / 2, _SITE_STEP)
        wanted = start if hooks[0] else end - length if hooks[1] else start - spare
        return min(max(wanted, run.ends[0]), run.ends[1] - length), length, hooks, anchored, size

    def _sets(
        self,
        mesh: SlabMesh,
        places: Floats,
        lanes: list[int],
        starts: Floats,
        length: Mm,
        diameter: Mm,
        hooks: _Hooks,
        kind: Literal["base", "extra"],
        anchored: Mm,
    ) -> Iterator[Loose]:
        """Bars of one length, in pieces where that passes the stock length. Bent ends anchor them by `anchored`."""
        z = self.levels.z(mesh.plate, mesh.face, mesh.axis, diameter)
        turn, back = self.turn(mesh.plate, mesh.face, mesh.axis, diameter, z, min(anchored, length - INWARD))
        if all(hooks):  # the returning legs stop short of each other
            back = min(back, rounded_down((length - diameter) / 2, 10) - diameter / 2)
        hooked = sum(hooks) * (abs(turn.rise) + abs(turn.lean) + back)
        longest = rounded_down(self.office.stock_length_mm - hooked, self.office.length_step_mm)
        step = len(mesh.diameters) if kind == "base" else 1
        # Laps are long enough for all bars in one place. Only those that would split the cover are staggered.
        staggered = length > longest and bool(self.basis.code.anchorage.lap_transverse_steel(diameter).value)
        step *= 2 if staggered and step % 2 else 1
        lap = mesh_bond(self.basis, diameter, mesh.face, mesh.plate.h).lap.full
        if any(hooks) and not self.slab.is_strip:
            legs = [at for end, leg in enumerate(((1, back), (length - 1, length - back))) if hooks[end] for at in leg]
            region = self.region(mesh.plate, (BOTTOM, TOP), mesh.axis)
            turn, fits = region.leaning(turn, starts[:, None] + np.clip(legs, 1, length - 1), places[lanes])
            fits &= abs(turn.lean) <= mesh.spacing / 2
            if not fits.all():  # these stay straight
                rest = np.array(lanes)[~fits].tolist()
                yield from self._sets(mesh, places, rest, starts[~fits], length, diameter, (False, False), kind, 0)
            lanes, starts = np.array(lanes)[fits].tolist(), starts[fits]
        for row in in_rows(lanes, step):
            is_other = staggered and lanes[row[0]] % 2 == 1
            pieces = stock_pieces((0, length), longest, lap, self.office.length_step_mm, is_other)
            for index, piece in enumerate(pieces):
                bent = hooks[0] and index == 0, hooks[1] and index == len(pieces) - 1
                points = turn.bar(piece, bent, z, back)
                t = places[[lanes[position] for position in row]]
                bars = bar_set(
                    "top" if mesh.face else "bottom", diameter, mesh.axis, points, t, starts[row], turn.mandrel
                )
                number = self.levels.number(mesh.face, mesh.axis)
                bars = replace(bars, name=f"layer {number} {kind}", spacing=step * mesh.spacing, layer=number)
                pull = None
                if bent[0] != bent[1] and len(pieces) == 1 and not self.slab.is_strip:
                    pull = Play(mesh.axis, INWARD * bent[1], INWARD * bent[0])
                yield Loose(bars, self.aside(bars, mesh.axis, mesh.spacing), pull)
