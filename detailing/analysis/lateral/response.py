"""Puts wind and earthquake on the building's model, and checks how far it sways."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import compress
from typing import Literal

import numpy as np

from detailing.analysis.building_model.gravity import Response
from detailing.analysis.building_model.masonry import MasonryBody
from detailing.analysis.building_model.second_order import amplified
from detailing.analysis.building_model.stability import Stability
from detailing.analysis.building_model.walls import ShellBody
from detailing.analysis.combinations import ON_FIRM_SOIL, REVERSIBLE, Case, phase_share
from detailing.analysis.lateral.earthquake import KINDS, EarthquakeLoads, main_period, on_firm_soil, site_spectrum
from detailing.analysis.lateral.levels import Levels, swaying_floors
from detailing.analysis.lateral.record import NO_EARTHQUAKE, Action, BuildingCheck, Lateral, Level, Mode
from detailing.analysis.lateral.wind import WindLoads
from detailing.codes import ClauseValue, Criterion
from detailing.fem.cholesky import Factors
from detailing.phrases import Phrase, some_of
from detailing.structure.tolerances import HEADROOM
from detailing.thresholds import threshold
from detailing.units import Floats

_IN_SERVICE, _BRACING = threshold("service_building_stiffness"), threshold("bracing_member_share")
_WIND_KINDS = "", " torsion"


def lateral_response(gravity: Response, stability: Stability, factors: Factors) -> tuple[Response, Lateral | None]:
    """With the cases of wind and earthquake added. There is no record where no floor sways."""
    loaded, floors = stability.model.loaded, swaying_floors(stability.model)
    spectrum = site_spectrum(loaded)
    if not floors:
        return gravity, None
    building = _Swaying(gravity, Levels(floors, stability.masses, loaded), stability, factors)
    wind, missing = WindLoads(building.levels, loaded), []
    if wind.pushes.any():
        building.blow(wind)
    if wind.plane_frames:
        names = some_of(wind.plane_frames)
        missing.append(Phrase("Plane frames get only the wind that is given: {names}.", names=names))
    if not loaded.building.settings.wind.apply:
        missing.append(Phrase("Wind on the building is not checked, beyond the loads that are given."))
    modes = building.shake(EarthquakeLoads(spectrum, building.levels, stability)) if spectrum else ()
    if not spectrum:
        missing.append(NO_EARTHQUAKE)
        for key in sorted(building.bracing) or [part.id for part, _ in stability.storeys]:
            loaded.notes.remark(key, NO_EARTHQUAKE)
    actions = tuple(sorted(building.actions, key=lambda one: (one.action != "wind", one.direction)))
    record = Lateral(building.record(), actions, tuple(building.checks), tuple(missing), spectrum, modes)
    return building.response, record


class _Swaying:
    def __init__(self, response: Response, levels: Levels, stability: Stability, factors: Factors) -> None:
        self.response, self.levels, self._stability, self._factors = response, levels, stability, factors
        self._loaded, self._axes = stability.model.loaded, levels.frame.axes[:2, :2]
        self._swapped = bool(abs(self._axes[0, 1]) > abs(self._axes[0, 0]) + 1e-9)
        self.actions, self.checks, self.bracing = list[Action](), list[BuildingCheck](), set[str]()
        self._bracers: list[frozenset[str]] = []
        self._names = [floor[-1].storey or floor[-1].label for floor in levels.floors]
        bodies, block = stability.model.uprights, levels.block_of
        heads = np.array([bodies[part.id].at_level(k + 1).mean(axis=0) for part, k in stability.storeys])
        self._under = levels.nearest(
            np.column_stack([levels.frame.to_local(heads), [block[part.id] for part, _ in stability.storeys]])
        )
        """The level over each of the stability's storeys; -1 for one that misses the middle of that level's storey."""
        middles = (levels.z - levels.heights / 2)[self._under]
        self._under[(stability.z[:, 0] > middles) | (stability.z[:, 1] <= middles)] = -1
        self._judged = [k for k in range(levels.count) if levels.heights[k] >= HEADROOM and self._is_braced_here(k)]
        """The levels whose drift is limited."""

    def _is_braced_here(self, level: int) -> bool:
        """A roof of steel or timber has bracing that is not in the model, also where it lies on ring beams."""
        floor, under = self.levels.floors[level], compress(self._stability.storeys, self._under == level)
        if not any(member.is_member for part in floor for member in part.members):
            return False
        decked = sum(part.footprint.area for part in floor if part.kind == "slab") > self.levels.plans[level].area / 2
        return decked or any(part.members[0].is_member for part, _ in under)

    def blow(self, wind: WindLoads) -> None:
        levels, rules = self.levels, self._loaded.code.wind
        loads = levels.loads(*(pushes.reshape(4, -1, 3) for pushes in (wind.pushes, wind.at_feet)))
        solution = self._factors.solve(loads)
        cases = tuple(Case("wind", pattern=axis + kind) for axis in REVERSIBLE for kind in _WIND_KINDS)
        self.response = self.response.plus(Response(cases, amplified(solution, self._stability, self._factors)))
        motions = levels.motions(solution).reshape(wind.pushes.shape) / _IN_SERVICE
        for axis in (0, 1):
            base = float((wind.pushes + wind.at_feet)[axis, 0, :, axis].sum())
            action = self._add("wind", axis, wind.pushes[axis], motions[axis], solution[:, 2 * axis], base)
            for k in self._judged:
                self._check(
                    Phrase("Storey drift under wind"), action.drifts[k], rules.drift_limit(levels.heights[k]), k
                )
                if levels.below[k] >= 0 and levels.carries[k, self._judged].sum() == 1:
                    height = float(levels.heights @ levels.carries[:, k])
                    self._check(Phrase("Sway under wind"), action.sways[k], rules.sway_limit(height), k, True)
        if len(self._judged) < levels.count:
            self._loaded.notes.assume(Phrase("Drift is not checked under floors with no concrete, nor in low storeys."))

    def shake(self, quake: EarthquakeLoads) -> tuple[Mode, ...]:
        levels, rules = self.levels, self._loaded.code.earthquake
        _, heaviest = max(quake.vibrating, key=lambda block: round(levels.weights[block[0]].sum()))
        firm, settings = on_firm_soil(self._stability), self._loaded.building.settings
        for axis, pushes in enumerate(quake.pushes):
            kinds = {kind: number for number, kind in enumerate(KINDS) if pushes[number].any()}
            solution = self._factors.solve(loads := levels.loads(pushes[list(kinds.values())]))
            cases = tuple(Case("earthquake", pattern=REVERSIBLE[axis] + kind) for kind in kinds)
            self.response = self.response.plus(Response(cases, solution))
            if firm:
                again = tuple(case._replace(name=ON_FIRM_SOIL) for case in cases)
                self.response = self.response.plus(Response(again, firm.solve(loads)))
            motions, base = quake.motions(pushes), float(pushes[0, :, axis].sum())
            if "bedding_kN_m3" in settings.soil.model_fields_set:
                on_springs = levels.motions(self._factors.solve(levels.loads(pushes)))
                motions = on_springs + (1 - settings.earthquake.stiffness) * motions
            motions *= quake.spectrum.q
            action = self._add("earthquake", axis, pushes, motions, solution[:, 0], base, main_period(heaviest, axis))
            for k, theta in enumerate(quake.sensitivities[axis]):
                self._check(Phrase("Second order under earthquake"), theta, rules.sensitivity_limit(), k, unit="")
                if k in self._judged and (limit := rules.drift_limit(quake.spectrum, levels.heights[k])):
                    self._check(Phrase("Storey drift under earthquake"), action.drifts[k], limit, k)
        return tuple(sorted(self._modes(quake), key=lambda mode: -round(mode.period, 6)))

    def _modes(self, quake: EarthquakeLoads) -> Iterator[Mode]:
        levels = self.levels
        for rows, modes in quake.vibrating:
            grounds = np.tile(np.eye(2, 3), len(rows))[:: -1 if self._swapped else 1]
            shares = modes.participation(grounds).T ** 2 / modes.masses[::3].sum()
            for period, share, own in zip(modes.periods, shares, modes.shapes.T, strict=True):
                shape = np.zeros((levels.count, 3))
                shape[rows] = own.reshape(-1, 3)
                shape[:, :2] = shape[:, :2] @ self._axes
                sizes = (shape * levels.radii[:, None] ** [0, 0, 1]).ravel()
                largest = sizes[np.abs(sizes / np.abs(sizes).max()).round(4).argmax()]
                yield Mode(int(levels.block[rows[0]]), float(period), share, shape / largest)

    def _add(
        self,
        name: Literal["wind", "earthquake"],
        axis: int,
        pushes: Floats,
        motions: Floats,
        solution: Floats,
        base: float,
        period: float | None = None,
    ) -> Action:
        """The first of the cases (cases, levels, 3) is the main one, and `solution` is its."""
        levels, shares = self.levels, [defaultdict[str, float](float) for _ in self._names]
        shears = self._shears(solution[:, None]) @ self._axes[axis]
        for (part, _), level, shear in zip(self._stability.storeys, self._under, shears.tolist(), strict=True):
            if level >= 0 and abs(shear) > 1:
                shares[level][part.id] += shear
        storeys = (pushes.reshape(len(pushes), -1) @ levels.summing().T).reshape(pushes.shape)
        kinds = KINDS if name == "earthquake" else _WIND_KINDS
        mixes = np.array([[phase_share(kind, late) for kind in kinds] for late in (False, True)])
        action = Action(
            name,
            "xy"[axis ^ self._swapped],
            self._axes[axis],
            pushes[0, :, axis],
            storeys[0, :, axis],
            np.abs(storeys[1:, :, 2]).sum(axis=0),
            motions[0, :, axis],
            np.max([levels.worst_drifts(motions * mix[:, None, None], axis) for mix in mixes], axis=0),
            base,
            tuple(map(dict, shares)),
            period,
        )
        self.actions.append(action)
        self._bracers = [self._bracing_of(k, own) for k, own in enumerate(shares)]
        self.bracing = self.bracing.union(*self._bracers)
        return action

    def _shears(self, solution: Floats) -> Floats:
        """(the stability's storeys, 2) in the model's axes, at half their height."""
        found = []
        for body in self._stability.model.uprights.values():
            found.append(own := body.resultants(solution)[0, :, 1:].copy())
            if isinstance(body, MasonryBody):
                own[0, 0] = body.racking_force(solution)[0]
            elif isinstance(body, ShellBody):
                membrane = body.shell.forces(body.own(solution))[0, 0]
                own[0, 0] = membrane[:, membrane.shape[1] // 2, 2] @ np.diff(body.shell.x)
        return np.asarray(np.einsum("sw,swi->si", np.concatenate(found), self._stability.axes))

    def _bracing_of(self, level: int, shares: dict[str, float]) -> frozenset[str]:
        """Where no concrete braces it, the floor itself answers for the storey."""
        least = _BRACING * sum(map(abs, shares.values())) / max(len(shares), 1)
        parts = [self._loaded.parts[key] for key, shear in shares.items() if abs(shear) >= least]
        concrete = [part for part in parts if any(member.is_member for member in part.members)]
        return frozenset(part.id for part in concrete or self.levels.floors[level])

    def _check(
        self, title: Phrase, value: float, limit: ClauseValue, level: int, all_down: bool = False, unit: str = "mm"
    ) -> None:
        """Of the action that was added last."""
        storeys = np.flatnonzero(self.levels.carries[:, level]) if all_down else [level]
        demand = ClauseValue(abs(value), limit.clause, limit.formula, limit.inputs)
        where = Phrase("{level}, along {direction}", level=self._names[level], direction=self.actions[-1].direction)
        parts = frozenset[str]().union(*(self._bracers[k] for k in storeys))
        advice = Phrase("Brace the building with more or longer walls, or stiffen its frames.")
        self.checks.append(BuildingCheck(Criterion(title, demand, limit.value, unit), where, parts, advice))

    def record(self) -> tuple[Level, ...]:
        levels, frame = self.levels, self.levels.frame
        twisted = self._factors.solve(levels.loads(np.outer(levels.weights * levels.radii, [0, 0, 1])[None]))
        centres = np.stack([levels.centres, levels.centres_of_twist(levels.motions(twisted)[0])], axis=1)
        columns = levels.block, levels.z, levels.heights, map(frame.plan_to_model, levels.plans), levels.weights
        return tuple(
            Level(name, int(block), float(z), float(height), plan, float(weight), *(at @ self._axes + frame.origin[:2]))
            for name, block, z, height, plan, weight, at in zip(self._names, *columns, centres, strict=True)
        )
