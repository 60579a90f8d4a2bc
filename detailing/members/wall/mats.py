"""A wall's piers in stock mats, which stand upright and lap side by side. All other bars stay loose.

Every other mat is turned over, so all vertical wires lie in one plane. In a lap they lie half a pitch apart.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count, product
from math import ceil

import numpy as np
import shapely

from detailing.bars.mats import EDGE, MAT_STEEL, Mat, StockMat
from detailing.bars.sets import BarSet, Cage
from detailing.bars.shifting import nudge
from detailing.members.surface.mats import beyond_mats, mat_lap, mats_on_offer
from detailing.members.surface.meshes import Mesh, stock_sizes
from detailing.members.wall.horizontals import level_bars
from detailing.members.wall.layout import Lane, Layout
from detailing.members.wall.options import fits
from detailing.members.wall.pieces import WallBar, along
from detailing.members.wall.verification import verify
from detailing.members.wall.verticals import crossing_bars, upright_bars
from detailing.reinforcement.anchorage import bond_of
from detailing.structure.system import Range
from detailing.units import Floats, Mm

_NARROWEST = 1000.0
_BESIDE = 45.0  # from a loose bar at the pier's end to the first wire
_PLAY = 20.0
_WIRE = "wire "
Ties = Callable[[Layout, list[BarSet]], list[WallBar]]


def with_mats(loose: Layout, ties: Ties, obstacles: Sequence[BarSet]) -> Cage | None:
    """The lightest mat that holds, alone or with loose verticals between its wires. `loose` has the other choices."""
    panel, basis = loose.panel, loose.basis
    if panel.central or panel.posts or any(loose.fixed):
        return None
    stocks = mats_on_offer(basis, basis.options.walls.mats)
    doublings: list[Sequence[Range]] = [(), loose.doubled] if loose.doubled else [()]
    for stock, doubled in (*product(stocks, doublings), *product(stocks, [panel.piers])):
        size = stock_sizes(basis, max(stock.thickest, basis.options.walls.min_diameter_mm))[0]
        first = panel.z[0] + basis.cover + stock.overhang(0)
        levels = np.arange(first, panel.soffit - basis.cover - 2 * size - _PLAY, stock.wires[1].pitch)
        if len(levels) < 2 or not fits(panel, max(size, loose.ends.diameter), size):
            continue
        upright, level = (Mesh(size, wires.pitch) for wires in stock.wires)
        layout = replace(loose, vertical=upright, horizontal=level, doubled=doubled, wire_levels=levels.tolist())
        cage = _Laying(layout, stock).cage(ties)
        if not any(bars.mat for bars in cage.bars):
            return None
        if all(check.holds for check in verify(panel.task, cage)[0].checks):
            steel = [*cage.bars, *obstacles]
            if not any(steel[index].mat for clash in nudge(steel)[1] for index in clash.sets if index < len(cage.bars)):
                return cage
    return None


class _Laying:
    def __init__(self, layout: Layout, stock: StockMat) -> None:
        self._layout, self._stock = layout, stock
        self._rows: list[list[Floats]] = []
        """For each pier, the places of the vertical wires of each mat."""

    def cage(self, ties: Ties) -> Cage:
        layout, bars = self._layout, upright_bars(self._layout, relaid=self._relaid)
        bars = [bar._replace(name=bar.name.removeprefix(_WIRE)) if bar.role != "vertical" else bar for bar in bars]
        verticals = {(bar.at[0], bar.at[1] > 0): bar for bar in bars if bar.name.startswith(_WIRE)}
        mats = [(x, n % 2, far) for row in self._rows for n, x in enumerate(row) for far in (False, True)]
        uprights = layout.gathered(bar for bar in bars if not bar.name.startswith(_WIRE))
        wires = [
            one
            for (x, turn, far), number in zip(mats, count(1))
            for one in self._wires([verticals[at, far] for at in x.tolist()], turn, number)
        ]
        in_spans = ties(layout, [*uprights, *wires])
        level = [piece for bar in level_bars(layout, in_spans) for piece in self._rest(bar)]
        return Cage((*uprights, *layout.gathered([*level, *in_spans]), *wires))

    def _relaid(self, lanes: list[Lane]) -> list[Lane]:
        """In each plain pier, wires take the place of the lanes between the bars at its ends."""
        layout, panel, mesh = self._layout, self._layout.panel, self._layout.vertical
        for start, end in panel.piers:
            own = [lane for lane in lanes if start < lane.x < end]
            plain = [n for n, lane in enumerate(own) if lane.prefix in ("", "extra ") and 0 < n < len(own) - 1]
            if not plain:
                continue
            left, right = own[plain[0] - 1].x, own[plain[-1] + 1].x
            face = shapely.box(left, panel.z[0] + layout.basis.cover + 1, right, layout.wire_levels[-1] + EDGE)
            longest = min(self._stock.size[0], layout.basis.options.bars.stock_length_mm)
            if right - left < _NARROWEST or panel.z[1] - panel.z[0] > longest or not layout.room.contains(face):
                continue
            if not (row := self._row((left + _BESIDE, right - _BESIDE))):
                continue
            self._rows.append(row)
            x = np.sort(np.concatenate(row))
            between = ((x[:-1] + x[1:]) / 2)[np.diff(x) > 0.9 * mesh.spacing].tolist()
            extra = [at for at in between if any(low < at < high for low, high in layout.doubled)]
            lanes = [lane for lane in lanes if not left < lane.x < right]
            for prefix, places in ((_WIRE, x.tolist()), ("extra ", extra)):
                lanes += [Lane(at, mesh.diameter, mesh.spacing, (_PLAY, _PLAY), True, prefix) for at in places]
        return lanes

    def _row(self, room: Range) -> list[Floats]:
        wires, width = self._stock.wires[0], room[1] - room[0]
        overlap = (ceil((self._lap - 2 * self._stock.overhang(1)) / wires.pitch - 0.5) + 0.5) * wires.pitch
        whole = (wires.count - 1) * wires.pitch
        if whole - overlap < overlap + wires.pitch:
            return []
        starts = np.arange(max(ceil((width - wires.pitch - whole) / (whole - overlap)), 0) + 1) * (whole - overlap)
        row = [at + wires.pitch * np.arange(min((width - at) // wires.pitch + 1, wires.count)) for at in starts]
        # Off the middle of its room, if its wires then miss the bars that a cross wall brings.
        slack, taken = (width - row[-1][-1]) / 2, crossing_bars(self._layout, room)
        aside = np.arange(0, slack + _PLAY, 4.0)
        starts = round(room[0] + slack) + np.column_stack([aside, -aside]).ravel()
        places = (starts[:, None] + np.concatenate(row))[..., None]
        met = (taken[:, 0] < places + wires.diameter / 2) & (places - wires.diameter / 2 < taken[:, 1])
        return [(x + starts[met.sum(axis=(1, 2)).argmin()]).round(1) for x in row]

    @property
    def _lap(self) -> Mm:
        return mat_lap(self._stock, 1, bond_of(self._layout.basis, self._stock.wires[1].diameter, good=False))

    def _wires(self, verticals: list[WallBar], turn: int, number: int) -> Iterator[BarSet]:
        stock, levels, (x, y, _) = self._stock, self._layout.wire_levels, verticals[0].at
        upright, level = stock.wires
        height = max(bar.shape[-1][2] for bar in verticals)
        across = min(ceil((height - 2 * stock.overhang(0)) / level.pitch) + 1, level.count)
        mat = Mat(stock, (len(verticals), across), number, turn)
        name, apart = f"mat {number} wires", (upright.diameter + level.diameter) / 2 * (-1 if turn else 1)
        bars = [
            bar._replace(name=name, diameter=stock.diameter(0, n), ways=(), room=()) for n, bar in enumerate(verticals)
        ]
        shape, y = (along(0, 0), along(0, mat.size[1])), y + (apart if y > 0 else -apart)
        first = WallBar(name, "horizontal", level.diameter, shape, spacing=level.pitch)
        bars += [first._replace(at=(x - stock.overhang(1), y, z)) for z in levels]
        return (replace(one, steel=MAT_STEEL, mat=mat) for one in self._layout.gathered(bars))

    def _rest(self, bar: WallBar) -> list[WallBar]:
        """What is left of a level bar beside the mats. It lies to the side of the wires that no U-bar takes."""
        if bar.role != "horizontal":
            return [bar]
        layout, (x, y, z), edge = self._layout, bar.at, self._stock.overhang(1)
        mats = [(float(row[0][0] - edge), float(row[-1][-1] + edge)) for row in self._rows]
        whole, lap = (x, x + bar.shape[-1][0]), bond_of(layout.basis, bar.diameter, good=False).lap.full
        if not any(low < whole[1] and whole[0] < high for low, high in mats):
            return [bar]
        z = min(layout.wire_levels, key=lambda level: abs(level - z))
        pieces = []
        for low, high in beyond_mats(whole, mats, lap, layout.vertical.spacing + layout.step, 2 * layout.step):
            lift = -bar.diameter if any(a < high <= b for a, b in mats) else bar.diameter
            pieces.append(bar._replace(shape=(along(0, 0), along(0, high - low)), at=(round(low, 1), y, z + lift)))
        return pieces
