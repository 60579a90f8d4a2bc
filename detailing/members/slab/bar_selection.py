"""The base mesh and the extras of each plate and layer, at the least cost of steel and labour."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import ceil, floor

import numpy as np
from scipy import ndimage

from detailing.bars.cost import Prices
from detailing.bars.mats import StockMat
from detailing.bars.notation import parse_bars
from detailing.bars.sets import STEEL_DENSITY
from detailing.members.slab.grid import along
from detailing.members.slab.minimum_reinforcement import MinimumSteel
from detailing.members.slab.plates import stock
from detailing.members.slab.slab_mesh import ASIDE, SlabMesh, mesh_area, zone_step
from detailing.members.slab.zones import ExtraSizes, ExtraZone, find_zones, with_fewer_marks
from detailing.members.surface.bar_selection import bars_cost, cheapest
from detailing.members.surface.mats import mats_on_offer
from detailing.members.surface.meshes import TOP, allowed_spacings
from detailing.reinforcement.anchorage import mesh_bond
from detailing.reinforcement.rounding import rounded_up
from detailing.units import Floats, Mm

_WASTE = 1.35  # of rectangles over the patches that they cover
_ZONE_AREA = 8e6  # the usual size of a zone
_MATTED = 0.6  # the share of a face that a mat should serve without extras
_BINS = 48
_EDGE = 600.0
_TRIES = 8  # base meshes whose zones are worked out, in a small plate
_SMALL = 100e6
_PROMISING = 1.2
_UNHANDY = 2.0  # on extras so thick that they hardly turn within the slab


@dataclass(frozen=True)
class _Base:
    diameters: tuple[Mm, ...]
    spacing: Mm
    own: float = 0
    extras: float = 0
    """The costs of the base bars and of the extras."""
    zones: tuple[ExtraZone, ...] | None = None
    """None while the extras are only estimated."""

    @property
    def cost(self) -> float:
        return self.own + self.extras

    @property
    def area(self) -> float:
        return mesh_area(self.diameters, self.spacing)


def pick_meshes(
    least: MinimumSteel, need: Floats, thickest: Floats, before: Sequence[SlabMesh] = ()
) -> tuple[SlabMesh, ...]:
    """No free bar of a layer is thicker than `thickest`, which is (face, axis). `before` is an earlier pick."""
    meshes, mats = [], _mat_meshes(least, need, thickest)
    for index, axis in np.ndindex(len(least.slab.plates), 2):
        layers = [_Layer(least, need, index, face, axis, thickest[:, axis]) for face in (0, 1)]
        meshes += [mats[index, face, axis] for face in (0, 1) if (index, face, axis) in mats]
        layers = [layer for layer in layers if layer.is_needed and (index, layer.face, axis) not in mats]
        offers = [layer.offers(before) for layer in layers]
        # Both faces share their lanes where they can, so that one U-bar serves both.
        shared = [s for s in (offers[0] if offers else ()) if all(s in offer for offer in offers)]
        for layer, offer in zip(layers, offers, strict=True):
            if shared and not least.slab.is_strip:
                base = offer[min(shared, key=lambda s: round(sum(other[s].cost for other in offers), 3))]
            else:
                base = min(offer.values(), key=lambda base: round(base.cost, 3))
            meshes.append(layer.mesh(base))
    return tuple(meshes)


def _mat_meshes(least: MinimumSteel, need: Floats, thickest: Floats) -> dict[tuple[int, int, int], SlabMesh]:
    """By plate, face and axis. Of the mats that give the minimum, the lightest that leaves most cells no extras."""
    slab, meshes = least.slab, dict[tuple[int, int, int], SlabMesh]()
    stocks = [] if slab.is_strip else mats_on_offer(slab.basis, slab.options.mats)
    for index, face in np.ndindex(len(slab.plates) * bool(stocks), 2):
        layers = [_Layer(least, need, index, face, axis, thickest[:, axis]) for axis in (0, 1)]
        if layers[0].plate.is_single or any(layer.given for layer in layers):
            continue
        usual = [float(np.quantile(layer.need[layer.cells], _MATTED)) if layer.cells.any() else 0.0 for layer in layers]
        sides = np.ptp(np.reshape(layers[0].plate.plan.bounds, (2, 2)), axis=0).round()
        offers = []
        for mat in stocks:
            long = int(sides[1] > sides[0] if mat.wires[0].area == mat.wires[1].area else usual[1] > usual[0])
            if all(layer.takes(mat, layer.axis == long) for layer in layers):
                short = max(usual[axis] / mat.wires[axis != long].area for axis in (0, 1))
                offers.append((short, [mat.wires[0].area], (mat, long)))
        if offers:
            mat, long = cheapest(offers)
            meshes |= {(index, face, layer.axis): layer.of_mat(mat, layer.axis == long) for layer in layers}
    return meshes


class _Layer:
    def __init__(self, least: MinimumSteel, need: Floats, index: int, face: int, axis: int, thickest: Floats) -> None:
        self.least, self.slab, self.face, self.axis = least, least.slab, face, axis
        self.basis, self.plate = self.slab.basis, self.slab.plates[index]
        self.prices = Prices.of(self.basis.options.bars.simplicity)
        self.cells = self.slab.inside & (self.slab.plate == index)
        self.served = slice(None) if self.plate.is_single else slice(face, face + 1)
        self.need = need[self.served, axis].max(axis=0) * self.cells
        self.is_main = bool((least.main[self.served, axis] & self.cells).any())
        self.given = parse_bars(self.plate.given.of(face, axis) or "") if self.plate.given.of(face, axis) else ()
        in_tension = self.need.any() or (self.slab.options.restrained and self.basis.options.service.check_cracks)
        on_top = not self.plate.is_single and (self.given or not self.slab.is_strip or in_tension)
        self.is_needed = face != TOP or bool(on_top)
        self.handy = max(self.plate.h / 12, 12)
        self.sizes = stock(self.basis, min(max(self.plate.h / 9, 12), self.plate.room, thickest[face]))
        # A base bar's U-bar lies in the other face too.
        self.base_sizes = (
            self.sizes if self.slab.is_strip else stock(self.basis, min(*thickest, self.handy, self.sizes[-1]))
        )

    def offers(self, before: Sequence[SlabMesh]) -> dict[Mm, _Base]:
        """The cheapest base mesh at each spacing."""
        if self.given:
            spacing = (self.given[0].spacing or 0) / len(self.given)
            return {spacing: _Base(tuple(sorted((g.diameter for g in self.given), reverse=True)), spacing)}
        options, rules = self.slab.options, self.basis.code.slabs
        widest = rules.max_spacing(self.plate.h, main=self.is_main).value
        spacings = allowed_spacings(options.spacings_mm, widest)
        counts, edges = self._histogram()
        bases = list(self._bases())
        floors = np.array([self._floor(max(base)) for base in bases])
        found = [base for spacing in spacings for base in self._estimates(bases, spacing, counts, edges, floors)]
        found.sort(key=lambda base: round(base.cost, 3))
        tries = _TRIES if self.plate.plan.area < _SMALL else _TRIES // 2
        promising = [base for base in found[:tries] if base.cost < _PROMISING * found[0].cost]
        last = [
            (m.diameters, m.spacing) for m in before if (m.plate, m.face, m.axis) == (self.plate, self.face, self.axis)
        ]
        rest = found[len(promising) :]
        if last:  # those that lost to it are passed over, but for the one that now promises most
            promising = [base for base in found if base is found[0] or (base.diameters, base.spacing) in last]
            rest = [base for base in rest if base not in promising]
        costed = sorted([*map(self._costed, promising), *rest], key=lambda base: round(base.cost, 3))
        return {base.spacing: base for base in reversed(costed)}

    def mesh(self, base: _Base) -> SlabMesh:
        zones = self._zones(base) if base.zones is None else base.zones
        lanes = self._lanes(base)
        return SlabMesh(self.plate, self.face, self.axis, base.diameters, base.spacing, lanes, zones, bool(self.given))

    def takes(self, mat: StockMat, lengthwise: bool) -> bool:
        """Whether its wires give the minimum, and three mats on each other leave room for the other face."""
        wires, widest = mat.wires[not lengthwise], self.basis.code.slabs.max_spacing(self.plate.h, main=self.is_main)
        fits = self.plate.room >= 1.5 * mat.thickest + self.base_sizes[0] and mat.thickest <= self.sizes[-1]
        return fits and wires.pitch <= widest.value and wires.area >= self._floor(wires.diameter)

    def of_mat(self, mat: StockMat, lengthwise: bool) -> SlabMesh:
        """The extras make up for the depth that a mat loses where it rests on others."""
        wires = mat.wires[not lengthwise]
        share = 1 - (2 * mat.thickest + self.base_sizes[0]) / (self.plate.h - self.basis.cover - mat.thickest)
        mesh = self.mesh(_Base((wires.diameter * share**0.5,), wires.pitch))
        loose = min(size for size in stock(self.basis) if size >= wires.diameter)
        return replace(mesh, diameters=(loose,), mat=mat, lengthwise=lengthwise)

    def _zones(self, base: _Base) -> tuple[ExtraZone, ...]:
        if (self.given and not self.plate.given.add_extras) or self.need.max() <= base.area:
            return ()
        lacking = self._by_lane(along(self.need, self.axis) - base.area - 1e-9, self._lanes(base), base.spacing)
        extras, (low, high) = self._extras(base.spacing), self.slab.plan.bounds[self.axis :: 2]
        zones = find_zones(lacking, self.slab.grid.lines[self.axis], extras)
        return tuple(zones and with_fewer_marks(zones, (low + self.basis.cover, high - self.basis.cover), extras))

    def _costed(self, base: _Base) -> _Base:
        """With its real zones in place of the estimate."""
        zones = self._zones(base)
        step = zone_step(self.basis.options.bars.length_step_mm)
        kinds = [(zone.diameter, rounded_up(zone.end - zone.start, step)) for zone in zones]
        extras = self.prices.mark * (len(zones) + len(set(kinds))) / 2
        for zone, (size, length) in zip(zones, kinds, strict=True):
            extras += bars_cost(self.prices, len(zone.lanes), size, length * (_UNHANDY if size > self.handy else 1))
        return replace(base, extras=extras, zones=zones)

    def _bases(self) -> Iterator[tuple[Mm, ...]]:
        yield from ((size,) for size in self.base_sizes)
        if self.slab.options.alternate_diameters:
            yield from ((thick, thin) for thin, thick in pairwise(self.base_sizes))

    def _floor(self, diameter: Mm) -> float:
        """What the base mesh alone must give."""
        if self.basis.options.service.check_cracks and (self.is_main or self.slab.options.restrained):
            return max(self._least_area, float(self.least.for_cracks(self.plate.h, diameter).value))
        return self._least_area

    @cached_property
    def _least_area(self) -> float:
        """Distribution steel is never laid as extras."""
        needed = self.least.brittle.value[self.served, self.axis][:, self.cells] if self.is_main else self.need
        return float(needed.max(initial=0))

    def _histogram(self) -> tuple[Floats, Floats]:
        """The plan area that needs each amount of steel, with the length that bars run on beyond the need."""
        run_on = 0.6 * mesh_bond(self.basis, self.sizes[len(self.sizes) // 2], self.face, self.plate.h).straight.full
        need = along(self.need, self.axis)[:, ::2]
        widened = ndimage.maximum_filter1d(need, 2 * self.slab.grid.count(run_on, self.axis) + 1, axis=0)[::2]
        peak = max(float(self.need.max()), 1e-6)
        counts = np.bincount(np.ceil(widened.ravel() / peak * _BINS - 1e-9).astype(np.intp), minlength=_BINS + 1)
        return np.asarray(counts * 4 * self.slab.grid.cell_area, float), np.arange(_BINS + 1) * peak / _BINS

    def _estimates(
        self, bases: list[tuple[Mm, ...]], spacing: Mm, counts: Floats, edges: Floats, floors: Floats
    ) -> list[_Base]:
        """For each base mesh; `counts` is the plan area that needs each of the amounts `edges`."""
        areas = np.array([mesh_area(base, spacing) for base in bases])
        extras, plan = self._extras(spacing), self.plate.plan
        lacking = edges - areas[:, None] - 1e-9
        covered = (lacking > 0) * counts
        # A zone's bars are sized for its peak, not for each cell.
        size = extras.size_for(np.minimum((lacking + lacking[:, -1:]) / 2, 2 * lacking))
        # A thicker bar is anchored over a longer way, and takes depth from the layer inside it.
        sized = extras.areas[size] * (0.7 + 0.02 * extras.diameters[size])
        sized *= np.where(extras.diameters[size] > self.handy, _UNHANDY, 1)
        thickest = np.maximum(extras.diameters[size[:, -1]] * (lacking[:, -1] > 0), [max(base) for base in bases])
        lost = 2 * counts @ edges * STEEL_DENSITY * thickest / self.plate.h
        waste = 1.0 if self.slab.is_strip else _WASTE
        extra_mass = waste * (covered * sized).sum(axis=1) * STEEL_DENSITY
        extra_area = covered.sum(axis=1)
        zones = (lacking[:, -1] > 0) + extra_area / _ZONE_AREA * (not self.slab.is_strip)
        edge_area = 0 if self.slab.is_strip else plan.length / 2 * 50 * np.array([max(base) for base in bases])
        pieces = (plan.length / (4 if self.slab.is_strip else 2) + plan.area / 12_000) / spacing
        mass = areas * (plan.area + edge_area) * STEEL_DENSITY + lost
        # Where a zone meets an edge its bars must turn, so there the base mesh makes up for thick extras.
        turning = extras.areas[extras.diameters <= max(self.handy, extras.diameters[0])][-1]
        short = np.max([floors - areas, lacking[:, -1] - extras.areas[-1], self._at_edges - areas - turning], axis=0)
        own = self.prices.cost(mass, pieces, np.array([2.0 * len(base) for base in bases])) + 1e9 * short.clip(0)
        more = self.prices.cost(extra_mass, waste * extra_area / 3000 / spacing, zones)
        return [_Base(base, spacing, *costs) for base, *costs in zip(bases, own.tolist(), more.tolist(), strict=True)]

    @cached_property
    def _at_edges(self) -> float:
        """The most that bending needs where the bars are about to end."""
        near = self.slab.grid.widened(np.pad(~self.slab.inside, 1, constant_values=True), _EDGE, self.axis)
        need = np.minimum(self.least.for_bending[self.served, self.axis].max(axis=0), self.need)
        return float(need[near[1:-1, 1:-1]].max(initial=0))

    def _extras(self, spacing: Mm) -> ExtraSizes:
        clear = self.basis.code.bars.clear_spacing
        sizes = [s for s in self.sizes if s + clear(s, self.basis.concrete.aggregate) <= spacing / 2] or self.sizes[:1]
        bonds = tuple(mesh_bond(self.basis, size, self.face, self.plate.h) for size in sizes)
        return ExtraSizes(
            np.array(sizes, float), bonds, spacing, self.prices, zone_step(self.basis.options.bars.length_step_mm)
        )

    def _lanes(self, base: _Base) -> Floats:
        low, high = self.plate.plan.bounds[1 - self.axis :: 2]
        fills_strip = self.slab.is_strip and self.axis == 0
        # The first bar across an edge's bent ends lies clear of their bends.
        margin = self.basis.cover + (
            max(base.diameters) / 2 if fills_strip else 2 * min(max(self.sizes), self.handy) + ASIDE
        )
        if len(self.slab.plates) > 1:  # the next plate may begin where this one ends
            margin = 0
        count = max(floor((high - low - 2 * margin) / base.spacing + 1e-6) + 1, 1)
        count = min(count, ceil((high - low) / base.spacing - 1e-6))
        return np.asarray(round((low + high - (count - 1) * base.spacing) / 2) + np.arange(count) * base.spacing)

    def _by_lane(self, lacking: Floats, lanes: Floats, spacing: Mm) -> Floats:
        """The most that is lacking in the cells that each lane of extras serves."""
        grid, across = self.slab.grid, 1 - self.axis
        borders = np.concatenate([[lanes[0] - spacing], lanes, [lanes[-1] + spacing]]) - grid.origin[across]
        borders /= grid.step[across]
        first, last = np.floor(borders[:-1] + 1e-6), np.ceil(borders[1:] - 1e-6) - 1
        rows = np.minimum(first[:, None] + np.arange((last - first).max() + 1), last[:, None])
        return np.asarray(lacking[:, rows.clip(0, grid.shape[across] - 1).astype(np.intp)].max(axis=2).clip(0))
