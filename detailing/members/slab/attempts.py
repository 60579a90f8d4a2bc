"""A plan's bars as they are laid, and what they still lack."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from scipy import ndimage

from detailing.bars.sets import BarSet
from detailing.members.common.limits_of_help import HOPELESS
from detailing.members.slab.bar_plan import BarPlan
from detailing.members.slab.clash_avoidance import Loose
from detailing.members.slab.context import SlabContext
from detailing.members.slab.deflection import deflection_ratios, deflection_shortfall, within_reach
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.edges import Trimming, edge_diameter, u_bars
from detailing.members.slab.layer_checks import LayerCheck, layer_checks
from detailing.members.slab.layout import SlabLayout
from detailing.members.slab.mats import with_mats
from detailing.members.slab.provided_steel import SlabSteel, placed_steel
from detailing.members.slab.punching.integrity_steel import integrity, integrity_bars
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.required_steel import MOST_FOR_PUNCHING, punching_shortfall
from detailing.members.slab.serviceability import Serviceability
from detailing.members.slab.shear import OneWayShear
from detailing.members.slab.step_loops import step_loops
from detailing.members.slab.steps import free_steps, widened
from detailing.units import Bools, Floats, Mm

_NO_BARS = 1e6  # a utilisation that only a resistance of nothing gives
_OTHER_MESH = 0.8  # bars with less than this share of a cell's planned depth belong to the plate beside it


@dataclass(frozen=True, eq=False)
class Attempt:
    plan: BarPlan
    layer: SlabLayout
    batches: list[list[Loose]]
    skew: list[BarSet]
    shear: OneWayShear
    lacking: Floats
    """How many times its placed steel each layer and cell needs."""
    for_punching: Bools
    hopeful: Bools
    """The cells of the members that some bars may save. No search is spent on the others."""
    faults: tuple[float, int, int]
    """Of those members: the most that a layer lacks, how many supports punch, and how many panels sag too far."""

    @property
    def placed(self) -> SlabSteel:
        return self.shear.placed

    @property
    def is_sound(self) -> bool:
        return self.faults == (1.0, 0, 0)

    @cached_property
    def rank(self) -> tuple[float, ...]:
        """The best is the least."""
        return *self.faults, 0 if self.hopeful.all() else int((self.lacking > 1).sum())

    @cached_property
    def worst(self) -> tuple[int, ...]:
        """The layer and cell that lacks most."""
        return tuple(map(int, np.unravel_index((self.lacking * self.hopeful).argmax(), self.lacking.shape)))

    def strengthened(self, reserve: float, most: Mm = np.inf) -> BarPlan:
        """With more steel where it is lacking."""
        return self.plan.with_more(_raised(self.plan, self, reserve), most)


def attempt(context: SlabContext, taken: Floats, plan: BarPlan) -> Attempt:
    """`taken` are the levels of other members' long bars, as for `SlabLayout`."""
    slab, service, sites = context.slab, context.service, context.sites
    layer = _layer(plan, sites, taken)
    skew = [bars for trimming in _trimmings(layer) for bars in trimming.skew()]
    through = (
        one for site in sites for column in site.hangers for axis in (0, 1) for one in integrity(layer, column, axis)
    )
    inner = chain(skew, (loose.bars for loose in chain(through, plan.patches)))
    batches = [*with_mats(layer, list(_batches(layer, plan.wide_u_bars)), inner, sites), list(plan.patches)]
    placed = placed_steel(slab, [*(loose.bars for batch in batches for loose in batch), *skew])
    punching, punched, lost = punching_shortfall(sites, placed, layer)
    punching *= slab.checked
    shear, sags = OneWayShear(context.shear, placed), deflection_ratios(service, placed.anchored, placed.d)
    checks = list(layer_checks(slab, placed, service))
    helps, bending = _may_gain(plan, placed), _utilisation(slab, checks)
    strength = np.maximum(bending, shear.shortfall()) * helps
    lacking = np.max([strength, punching, deflection_shortfall(service, sags) * helps], axis=0)

    sagging = service.panels[sags > 1] if len(sags) else np.zeros(0, np.intp)
    too_weak = slab.overloaded | (shear.beyond_help() & (bending <= 1).all(axis=(0, 1))) | _at_weak_steps(slab, checks)
    hopeless = [*slab.panel[too_weak], *(slab.panel[site.cell] for site in lost)]
    hopeless += [*service.panels[~within_reach(service, sags)]] if len(sagging) else []
    ids = np.array([panel.member.id for panel in slab.task.part.panels])
    saved = ~np.isin(ids, ids[np.setdiff1d(hopeless, -1).astype(np.intp)])
    hopeful = saved[slab.panel] | (~slab.inside & saved.all())
    faults = (
        round(max(float((strength * hopeful).max()), 1), 4),
        sum(bool(hopeful[site.cell]) for site in punched),
        len(np.unique(sagging[saved[sagging]])),
    )
    return Attempt(plan, layer, batches, skew, shear, lacking, punching > 1, hopeful, faults)


def shortfall_of(sets: Sequence[BarSet], plan: BarPlan, service: Serviceability) -> Floats:
    """How many times its steel each layer and cell needs, once the bars are seated."""
    placed = placed_steel(slab := service.slab, sets)
    return np.asarray(_utilisation(slab, layer_checks(slab, placed, service)) * _may_gain(plan, placed))


def _layer(plan: BarPlan, sites: Sequence[PunchingSite], taken: Floats) -> SlabLayout:
    through = [integrity_bars(column, 1 - plan.levels.outer)[1] for site in sites for column in site.hangers]
    beneath = max([float(plan.levels.thickness[:, 1 - plan.levels.outer].max()), *through])
    return SlabLayout(plan.levels, plan.meshes, beneath, taken, plan.tight_bends)


def _trimmings(layer: SlabLayout) -> list[Trimming]:
    return [] if layer.slab.is_strip else [Trimming(layer, plate) for plate in layer.slab.plates]


def _batches(layer: SlabLayout, wide_u_bars: bool) -> Iterator[list[Loose]]:
    """In the order of seating. The outer direction comes first, since its bent ends cross the inner layers."""
    meshes, trimmings = layer.meshes, _trimmings(layer)
    for axis in (layer.levels.outer, 1 - layer.levels.outer):
        own = [mesh for mesh in meshes if mesh.axis == axis]
        yield [loose for mesh in own for loose in layer.base(mesh)]
        yield [loose for trimming in trimmings for loose in trimming.square(axis)]
        yield [loose for mesh in own for loose in layer.extras(mesh)]
        for plate in () if layer.slab.is_strip else layer.slab.plates:
            closest = min((mesh for mesh in own if mesh.plate is plate), key=lambda mesh: mesh.spacing)
            yield list(u_bars(layer, closest, edge_diameter(meshes, plate, axis), wide_u_bars))
        yield list(step_loops(layer, axis))


def _at_weak_steps(slab: DesignGrid, checks: Sequence[LayerCheck]) -> Bools:
    """On both sides of those that share too little depth for the shear, or for any bar to pass."""
    weak = np.zeros(slab.checked.shape, bool)
    for check in (check for check in checks if check.at_step):
        weak[check.cells] |= check.utilisation > (_NO_BARS if check.wants_steel else HOPELESS)
    return widened(slab, np.asarray(weak.any(axis=(0, 1)))) if weak.any() else weak[0, 0]


def _utilisation(slab: DesignGrid, checks: Iterable[LayerCheck]) -> Floats:
    """The utilisation of each cell in the checks that more steel would help."""
    worst = np.zeros(slab.checked.shape)
    wanted = [basis.options.service for basis in slab.task.bases.values()]
    for check in checks:
        if check.wants_steel and (not check.switch or any(getattr(options, check.switch) for options in wanted)):
            worst[check.cells] = np.maximum(worst[check.cells], check.utilisation - 1e-9)
    return worst


def _may_gain(plan: BarPlan, placed: SlabSteel) -> Bools:
    """Where more steel may be laid."""
    slab = plan.least.slab
    free = placed.anchored < slab.maximum_steel(placed.d)
    for mesh in plan.meshes:
        if mesh.given and not mesh.plate.given.add_extras:
            free[mesh.face, mesh.axis][slab.plate == slab.plates.index(mesh.plate)] = False
    return np.asarray(free)


def _raised(plan: BarPlan, attempt: Attempt, reserve: float) -> Floats:
    slab, placed, lacking = plan.least.slab, attempt.placed, attempt.lacking
    laid = np.maximum(plan.need, placed.anchored)
    for mesh in plan.meshes:
        cells = slab.plate == slab.plates.index(mesh.plate)
        laid[mesh.face, mesh.axis][cells] = laid[mesh.face, mesh.axis][cells].clip(mesh.area)
    factors = np.where(lacking > 1, lacking.clip(1, 1.6) * reserve, 0)
    # At the rim of a thickening the thin slab's bars carry the cell, so it is they that are raised.
    at_rim = (placed.d < _OTHER_MESH * plan.least.d) & (placed.anchored > 0)
    beside = np.stack([slab.grid.widened((factors * at_rim)[:, axis], 200, axis) for axis in (0, 1)], axis=1)
    thinner = slab.h < ndimage.maximum_filter(slab.h, 5)
    if steps := free_steps(slab):  # and at a step, the bars of both sides
        thinner |= steps.beside
    more = laid * np.maximum(factors * ~at_rim, beside * thinner)
    more = np.stack([slab.grid.widened(more[:, axis], 200, 1 - axis) for axis in (0, 1)], axis=1)
    more = np.minimum(
        more, np.where(attempt.for_punching, MOST_FOR_PUNCHING * plan.least.d, slab.maximum_steel(plan.least.d))
    )
    return np.asarray(np.maximum(plan.need, more * slab.checked))
