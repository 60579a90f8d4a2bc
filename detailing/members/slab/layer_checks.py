"""The checks of the four layers, at every cell."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import ndimage

from detailing.checks.builder import Comparison
from detailing.codes import ClauseValue, Criterion
from detailing.codes.clause_value import Values
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.minimum_reinforcement import MinimumSteel
from detailing.members.slab.provided_steel import SlabSteel
from detailing.members.slab.serviceability import Serviceability
from detailing.members.slab.steps import shared_sections
from detailing.members.surface.unit_width import compression_depth, steel_for
from detailing.phrases import Phrase
from detailing.thresholds import threshold
from detailing.units import Bools

_STRESSED = threshold("slab_service_check_utilisation")
MORE_STEEL = Phrase("Place more steel, or make the slab thicker.")
_CLOSER = Phrase("Lay the bars closer.")
THICKER = Phrase("Make the slab thicker or its concrete stronger.")
_Switch = Literal["", "check_cracks", "check_stresses"]


@dataclass(frozen=True, eq=False, kw_only=True)
class LayerCheck(Comparison):
    """A comparison at the chosen cells of the four layers."""

    cells: Bools
    advice: str = MORE_STEEL
    switch: _Switch = ""
    """The setting that turns it off."""
    at_step: bool = False

    @property
    def wants_steel(self) -> bool:
        return self.advice is MORE_STEEL


def layer_checks(slab: DesignGrid, placed: SlabSteel, service: Serviceability) -> Iterator[LayerCheck]:
    least = MinimumSteel(slab, placed.d)
    yield from _strength(slab, placed)
    yield from _detailing_rules(slab, placed, least)
    cells = least.for_bending > _STRESSED * placed.anchored
    cells &= placed.anchored > 0
    a_s, d = placed.anchored[cells], placed.d[cells]
    cracks = service.cracks(cells, a_s, d, placed.diameter[cells], placed.spacing[cells])
    yield _met(cracks, cells, "check_cracks")
    for stress, advice in zip(service.stresses(cells, a_s, d), (MORE_STEEL, THICKER), strict=False):
        yield replace(_met(stress, cells, "check_stresses"), advice=advice)


def _met(criterion: Criterion, cells: Bools, switch: _Switch) -> LayerCheck:
    rule = criterion.demand
    return LayerCheck(criterion.name, rule.value, criterion.limit, rule, criterion.unit, cells=cells, switch=switch)


def _strength(slab: DesignGrid, placed: SlabSteel) -> Iterator[LayerCheck]:
    basis, moments = slab.basis, slab.design_moments
    for face, name in enumerate((Phrase("Bending, bottom"), Phrase("Bending, top"))):
        cells = moments > 1e-3
        cells[1 - face] = False
        rule = slab.unit_width(cells, placed.anchored[cells], placed.d[cells]).bending()
        yield LayerCheck(name, moments[cells], rule.value, rule, "kNm/m", cells=cells)
    cells = moments > 1e-3
    rule = basis.code.bending.max_depth_ratio(basis.steel, determinate=slab.is_determinate)
    d, thrust = placed.d[cells], slab.in_plane[1][cells] / basis.steel.f_yd
    # The force in the concrete, as an area of steel. In a plate, what a zone's bars give beyond the need stays elastic.
    force = placed.anchored[cells] + thrust if slab.is_strip else steel_for(slab.concrete_moments[cells], d, basis)
    depth = compression_depth(np.maximum(force, thrust), basis) / d
    yield LayerCheck(Phrase("Ductility, x/d"), depth, rule.value, rule, "", limit=True, cells=cells, advice=THICKER)
    if shared := shared_sections(slab, placed):
        cells, m, v, section = shared
        rule = section.bending()
        yield LayerCheck(Phrase("Bending at a step"), m, rule.value, rule, "kNm/m", cells=cells, at_step=True)
        rule = section.shear(1.0)
        yield LayerCheck(
            Phrase("Shear at a step"), v, rule.value, rule, "kN/m", cells=cells, advice=THICKER, at_step=True
        )
    if slab.membrane is not None:
        yield _compression_field(slab, placed)


def _compression_field(slab: DesignGrid, placed: SlabSteel) -> LayerCheck:
    """The membrane forces have the depth that the compression zones of bending leave."""
    basis, cells = slab.basis, slab.checked
    bending = np.minimum(slab.design_moments, slab.concrete_moments)  # neither is less than the moment alone
    zones = steel_for(bending, placed.d, basis).max(axis=1) * basis.steel.f_yd / basis.concrete.f_cd
    core = np.broadcast_to((slab.h - zones.sum(axis=0)).clip(slab.h / 10), cells.shape)[cells]
    web = basis.code.shear.strut(basis.concrete, 1.0, 1.0, 1.0)  # at 45° it is half the strength of cracked concrete
    rule = ClauseValue(2 * web.value * core, web.clause, "ν · f_cd · t", {"ν · f_cd": 2 * web.value, "t": core})
    title, force = Phrase("Compression in the slab's plane"), slab.in_plane[2][cells]
    return LayerCheck(title, force, rule.value, rule, "kN/m", cells=cells, advice=THICKER)


def _detailing_rules(slab: DesignGrid, placed: SlabSteel, least: MinimumSteel) -> Iterator[LayerCheck]:
    code = slab.basis.code
    # The outermost bar lies up to a spacing from an edge or a beam, so amounts per metre mean little there.
    inner = np.stack(
        [ndimage.minimum_filter1d(slab.counted[:, axis], 7, -1 - axis, mode="constant") for axis in (0, 1)], 1
    )
    inner &= ndimage.minimum_filter(slab.inside, 7, mode="constant")
    # At the rim of a thickening, the count takes in bars of the thinner slab.
    inner &= ndimage.minimum_filter(np.where(slab.inside, slab.h, np.inf), 3) >= slab.h
    for axis in (0, 1) if len(slab.plates) > 1 else ():  # a mesh also ends where the next plate's begins
        around = (extreme(slab.plate, 5, 1 - axis) for extreme in (ndimage.minimum_filter1d, ndimage.maximum_filter1d))
        inner[:, axis] &= np.equal(*around)
    if slab.is_strip:
        inner = inner.any(axis=-1, keepdims=True) & slab.checked
    main = least.main & inner

    def amount(title: str, cells: Bools, rule: ClauseValue) -> LayerCheck:
        def chosen(figure: Values) -> Values:
            return np.broadcast_to(figure, cells.shape)[cells] if np.ndim(figure) else figure

        rule = replace(rule, value=chosen(rule.value), inputs={key: chosen(v) for key, v in rule.inputs.items()})
        return LayerCheck(title, rule.value, placed.present[cells], rule, "mm²/m", limit=True, cells=cells)

    yield amount(Phrase("Minimum reinforcement"), main, least.brittle)
    across = least.across(placed.anchored)
    yield amount(Phrase("Distribution reinforcement"), (across.value > 0) & inner, across)
    shares = np.reshape([code.slabs.span_steel_at_support, code.slabs.end_fixity], (2, 1, 1, 1))
    inputs = {"k": shares, "a_s,span": least.at_supports / shares.clip(1e-9)}
    rule = ClauseValue(least.at_supports, code.slabs.clause, "k · a_s,span", inputs)
    yield amount(Phrase("Steel at supports"), (least.at_supports > 0) & inner, rule)

    sizes = np.ceil(placed.diameter - 0.01).astype(np.intp)
    cracking, spaced = slab.checked & inner if slab.options.restrained else main, main | (across.value > 0) & inner
    for h in sorted({plate.h for plate in slab.plates}):
        own = np.isin(slab.plate, [index for index, plate in enumerate(slab.plates) if plate.h == h])
        for size in np.flatnonzero(np.bincount(sizes[cracking & own])).tolist():
            title, rule = Phrase("Minimum reinforcement for crack control"), least.for_cracks(h, float(size))
            yield replace(amount(title, cracking & own & (sizes == size), rule), switch="check_cracks")
        for is_main in (True, False):
            cells, rule = spaced & own & (main == is_main), code.slabs.max_spacing(h, main=is_main)
            title, spacing = Phrase("Bar spacing"), placed.spacing[cells].round(1)
            yield LayerCheck(title, spacing, rule.value, rule, "mm", limit=True, cells=cells, advice=_CLOSER)
