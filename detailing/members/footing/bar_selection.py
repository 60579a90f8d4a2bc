"""Choosing a footing's meshes: the cheapest that the checks accept."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

import shapely

from detailing.bars.cost import Prices
from detailing.bars.notation import parse_bars
from detailing.bars.sets import Accessory, BarSet, Cage
from detailing.bars.shifting import nudge
from detailing.errors import CannotDesignError
from detailing.members.footing.layer_checks import is_main, layer_checks, minimum_steel, peak_moment
from detailing.members.footing.layout import LayerChoice, depth_of, lay, links_between
from detailing.members.footing.provided_steel import BOTTOM, TOP, Key, LayerSteel, placed_layers
from detailing.members.footing.punching import punching_checks, punching_sites
from detailing.members.footing.segments import TOO_SMALL, FootingTask, Segment
from detailing.members.footing.statics import Statics, statics_of
from detailing.members.surface.bar_selection import bars_cost, cheapest, verify_and_raise
from detailing.members.surface.meshes import Mesh, meshes_of, stock_sizes
from detailing.members.surface.unit_width import steel_for
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.units import Mm

_ROUNDS = 8
_TALL_LEGS, _THIN_BARS = 1, 2  # what is tried in turn for anchorage, before more steel
_RESERVE = 1.01
_MOST_STEEL = 0.015  # of the section; past this a footing should be thickened
_OF_THE_CONCRETE = ("Shear", "Punching", "Bending")
_LIGHTER = 0.8
_IN_REACH = 1.5  # no other bars mend such a check if it falls further short
_GIVEN = {(BOTTOM, 0): "bottom_along", (BOTTOM, 1): "bottom_across", (TOP, 0): "top_along", (TOP, 1): "top_across"}
_Checks = Callable[[Key, Mapping[Key, LayerSteel], list[BarSet]], list[Check]]


def design(task: FootingTask, obstacles: tuple[BarSet, ...] = ()) -> Cage:
    every = [
        Statics(replace(one.arm, raised=by)) if (by := _raised(one.arm, obstacles)) else one for one in statics_of(task)
    ]
    arms = [one.arm for one in every]
    sets = [bars for k, one in enumerate(every, 1) for bars in _arm_bars(one, f"arm {k} " * (len(arms) > 1))]
    if not sets:
        raise CannotDesignError(TOO_SMALL)
    if len(arms) > 1:
        sets += links_between(arms, sets)
    if task.part.plan.area < 0.999 * task.part.plan.envelope.area:
        # Along a slanting edge or a joint, the legs of one row stand among the bars of another.
        sets = [bars for bars in nudge(sets)[0] if isinstance(bars, BarSet)]
    return Cage(tuple(sets), accessories=chairs(task, sets))


def _raised(arm: Segment, obstacles: tuple[BarSet, ...]) -> Mm:
    """Only footings come before footings, and they matter only where the model lets two overlap."""
    lowest, raised = arm.task.part.z[0] + arm.basis.cover, 0.0
    inside = arm.frame.plan_to_model(arm.plan).buffer(-arm.basis.cover)
    for bars in obstacles:
        top = bars.points[:, 2].min() + bars.diameter / 2 - lowest
        lines = shapely.linestrings((bars.points + bars.offsets[:, None])[..., :2])
        if bars.role == "bottom" and raised < top < min(80, arm.h / 4) and shapely.intersects(inside, lines).any():
            raised = float(round(top))
    return raised


class _Demand(NamedTuple):
    """What a layer must have beyond its first estimate."""

    area: float = 0.0
    anchoring: int = 0
    mesh: Mesh | None = None
    """In place of the cheapest."""


class _Attempt(NamedTuple):
    demands: dict[Key, _Demand]
    choices: dict[Key, LayerChoice]
    sets: list[BarSet]
    layers: dict[Key, LayerSteel]
    failing: dict[Key, list[Check]]

    def faults(self) -> tuple[int, float]:
        used = [check.utilisation for checks in self.failing.values() for check in checks]
        return len(used), round(min(max(used, default=0.0), 100), 1)


def _arm_bars(statics: Statics, prefix: str) -> list[BarSet]:
    posts = punching_sites(statics)

    def checks(key: Key, layers: Mapping[Key, LayerSteel], _: list[BarSet]) -> list[Check]:
        punching = (check for post in posts if key[0] == BOTTOM for check in punching_checks(statics, post, layers))
        return [*layer_checks(statics, key, layers), *punching]

    return meshes(statics, prefix, checks)


def meshes(statics: Statics, prefix: str, checks_of: _Checks, tall_legs: bool = False) -> list[BarSet]:
    """Steel is added while it mends a check. Where none does, the bars that come nearest show what is lacking."""
    if statics.arm.h < 2 * statics.arm.basis.cover + 25:
        raise CannotDesignError(TOO_SMALL)
    fixed = _fixed(statics.arm)
    tops = any(is_main(statics, (TOP, axis)) or (TOP, axis) in fixed for axis in (0, 1))
    keys = [(face, axis) for face in (BOTTOM, TOP)[: 1 + tops] for axis in (0, 1)]
    keys.sort(key=lambda key: -peak_moment(statics, key))

    def attempt(demands: dict[Key, _Demand]) -> _Attempt:
        choices: dict[Key, LayerChoice] = {}
        for key, (area, anchoring, mesh) in demands.items():
            picked = mesh or _cheapest(statics, key, area, choices, anchoring == _THIN_BARS)
            choice = fixed.get(key) or LayerChoice(picked)
            choices[key] = replace(choice, tall_legs=anchoring >= _TALL_LEGS)
        layers = placed_layers(statics, sets := lay(statics.arm, choices, prefix))
        checks = {key: checks_of(key, layers, sets) for key in keys}
        return _Attempt(demands, choices, sets, layers, {key: [c for c in checks[key] if not c.holds] for key in keys})

    first = {key: _Demand(anchoring=_TALL_LEGS * (tall_legs and key[0] == BOTTOM)) for key in keys}
    tried: list[_Attempt] = verify_and_raise(first, attempt, lambda done: _stronger(statics.arm.h, done), _ROUNDS)
    best = min(tried, key=_Attempt.faults)
    for key in (key for key in keys * 2 if key not in fixed):
        best = _best_of_all(statics, key, best, attempt)
    return best.sets


def _best_of_all(
    statics: Statics, key: Key, best: _Attempt, attempt: Callable[[dict[Key, _Demand]], _Attempt]
) -> _Attempt:
    """Where a layer still falls short, every mesh is tried, from the lightest on until the concrete crushes."""
    every = (check for checks in best.failing.values() for check in checks)
    if not best.failing[key] or any(c.name in _OF_THE_CONCRETE and c.utilisation > _IN_REACH for c in every):
        return best
    basis, h = statics.arm.basis, statics.arm.h
    options, widest = basis.options.footings, basis.code.slabs.max_spacing(h, is_main(statics, key)).value
    kept = {other: demand._replace(mesh=best.choices[other].mesh) for other, demand in best.demands.items()}
    least = float(steel_for(peak_moment(statics, key), h - basis.cover, basis))
    offered = meshes_of(
        stock_sizes(basis, options.min_diameter_mm, (h - 2 * basis.cover) / 4), options.spacings_mm, widest
    )
    if all(check.name in _OF_THE_CONCRETE for check in best.failing[key]):
        least = max(least, _LIGHTER * best.choices[key].mesh.area)  # these ask for more steel, or for more depth
    for mesh in sorted((m for m in offered if least <= m.area <= 2 * _MOST_STEEL * h), key=lambda mesh: mesh.area):
        trial = attempt(kept | {key: _Demand(0, _TALL_LEGS, mesh)})
        best = trial if trial.faults() < best.faults() else best
        if not best.failing[key] or any(check.name.startswith("Depth") for check in trial.failing[key]):
            break
    return best


def _stronger(h: Mm, tried: list[_Attempt]) -> dict[Key, _Demand] | None:
    last, demands = tried[-1], dict(tried[-1].demands)
    for key in (key for key in demands if last.failing[key] and key in last.layers):
        area, anchoring, _ = demands[key]
        if anchoring < _THIN_BARS and any(check.name.startswith("Anchorage") for check in last.failing[key]):
            demands[key] = _Demand(area, anchoring + 1)
        elif not last.choices[key].given and last.layers[key].area < _MOST_STEEL * h:
            excess = max(check.utilisation for check in last.failing[key])
            demands[key] = _Demand(max(last.choices[key].mesh.area, area) * min(max(excess, 1.1), 1.4), anchoring)
    return None if demands == last.demands else demands


def _fixed(arm: Segment) -> dict[Key, LayerChoice]:
    fixed = {}
    for key, field in _GIVEN.items():
        if text := getattr(arm.task.part.member.bars, field, None):
            group = parse_bars(text)[0]
            spacing = group.spacing or arm.sides[1 - key[1]] / (group.count or 1)
            fixed[key] = LayerChoice(Mesh(group.diameter, spacing), group.count, given=True)
    return fixed


def _cheapest(statics: Statics, key: Key, need: float, chosen: Mapping[Key, LayerChoice], thin: bool) -> Mesh:
    """`thin` asks for thin bars, which anchor sooner, whatever the labour."""
    arm, basis, crossing = statics.arm, statics.arm.basis, (key[0], 1 - key[1])
    options, moment = basis.options.footings, peak_moment(statics, key)
    across = chosen[crossing].mesh.area if crossing in chosen and is_main(statics, crossing) else 0.0
    sizes = stock_sizes(basis, options.min_diameter_mm, (arm.h - 2 * basis.cover) / 4)
    needed = {}
    for size in sizes:
        d = depth_of(arm, key, {key: size, crossing: chosen[crossing].mesh.diameter if crossing in chosen else size})
        least = minimum_steel(statics, key, d, size, 1.1 * across).value
        needed[size] = max(need, _RESERVE * max(float(steel_for(moment, d, basis)), least))
    offered = meshes_of(sizes, options.spacings_mm, basis.code.slabs.max_spacing(arm.h, is_main(statics, key)).value)
    prices, width, length = Prices.of(basis.options.bars.simplicity), arm.sides[1 - key[1]], arm.sides[key[1]]
    shared = chosen[crossing].mesh.diameter if crossing in chosen and abs(width - length) < 1 else None

    def costs(mesh: Mesh) -> tuple[float, ...]:
        cost = bars_cost(prices, width / mesh.spacing, mesh.diameter, length) + prices.mark * (mesh.diameter != shared)
        return (mesh.diameter, mesh.area) if thin else (cost,)

    most = 1.3 * _MOST_STEEL * arm.h
    return cheapest((min(needed[mesh.diameter], most) / mesh.area, costs(mesh), mesh) for mesh in offered)


def chairs(task: FootingTask, sets: list[BarSet]) -> tuple[Accessory, ...]:
    """Two to a square metre, from the bottom mesh to the top one."""
    undersides = [bars.points[:, 2].max() - bars.diameter / 2 for bars in sets if bars.role == "top"]
    if not undersides:
        return ()
    height = min(undersides) - max(b.points[:, 2].min() + b.diameter / 2 for b in sets if b.role == "bottom")
    count = max(round(2 * task.part.plan.area / 1e6), 4)
    return (Accessory(task.part.member.id, Phrase("Chairs"), count, "pcs", round(height / 10) * 10),)
