"""The forces of the columns, walls and footings, from the solution of the building's model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from detailing.analysis.building_model.bodies import downward
from detailing.analysis.building_model.columns import ColumnBody
from detailing.analysis.building_model.footings import FootingBody
from detailing.analysis.building_model.gravity import Response
from detailing.analysis.building_model.second_order import swaying_columns
from detailing.analysis.building_model.stability import Stability
from detailing.analysis.building_model.walls import ShellBody, WallBody
from detailing.analysis.case_selection import select, sizes_of
from detailing.analysis.column_ends import FOOT
from detailing.analysis.combinations import SELF_WEIGHT, SWAY, denoised
from detailing.analysis.forces import (
    ColumnForces,
    ColumnOnWall,
    FoundationForces,
    LiftForces,
    PartForces,
    ShellForces,
    WallForces,
)
from detailing.analysis.ground import Grounded
from detailing.analysis.loads.record import TransferredLoad
from detailing.structure.system import WallPanel
from detailing.units import Bools, Floats

_COLUMN_PATTERNS, _WALL_PATTERNS = 16, 8


class Handed(NamedTuple):
    """What one part puts on another, or a given load on it."""

    source: str
    carrier: str
    at: Floats
    reach: Floats | None
    actions: Floats
    """(cases, points, 6) in the model's axes."""
    bears: bool = True
    """If not, it only passes forces in a floor's plane, or through the side of a wall."""

    @property
    def loads(self) -> Floats:
        """(cases, points, 3): N, N·ex and N·ey."""
        return self.actions @ downward().T


class MemberForces:
    def __init__(self, stability: Stability, response: Response, handed: Sequence[Handed]) -> None:
        self.stability, self.model, self.loaded = stability, stability.model, stability.model.loaded
        self.cases, self.solution = response
        self._own_weight = np.array([case == SELF_WEIGHT for case in self.cases], float)
        self.on, self.under = defaultdict[str, list[Handed]](list), defaultdict[str, list[Handed]](list)
        for one in handed:
            self.on[one.carrier].append(one)
            self.under[one.source].append(one)

    def grounded(self) -> Iterator[Grounded]:
        for one in (one for handed in self.under.values() for one in handed if one.bears):
            if not one.carrier or self.loaded.parts[one.carrier].on_ground:
                loading = dict(zip(self.cases, one.loads, strict=True))
                yield Grounded(one.carrier, TransferredLoad(one.source, one.at, loading, one.reach))

    def by_part(self) -> Iterator[tuple[str, PartForces]]:
        swaying = swaying_columns(self.stability)
        for key, body in self.model.uprights.items():
            if isinstance(body, ColumnBody):
                yield key, self._column(body, swaying)
            elif isinstance(body, WallBody):
                yield key, self._wall(body)
        for footing in self.model.footings:
            yield footing.footing.id, self._footing(footing)

    def _given(self, key: str) -> list[Handed]:
        found = []
        for transfer in self.loaded.loads.transfers[key]:
            none = np.zeros((len(transfer.at), 3))
            loads = np.array([transfer.loading.get(case, none) for case in self.cases])
            found.append(Handed(transfer.source, key, transfer.at, transfer.reach, loads @ downward()))
        return found

    def _column(self, body: ColumnBody, swaying: Bools) -> ColumnForces:
        stack, loaded, lifts = body.stack, self.loaded, []
        actions, sway = body.actions(self.solution), np.array([case.on("") == SWAY for case in self.cases])
        actions[:, :, FOOT, 0] += np.outer(self._own_weight, loaded.loads.weights[stack.id])
        for number, lift in enumerate(stack.lifts):
            row, own = self.stability.rows[stack.id, number], denoised(actions[:, number])
            own[sway] *= np.append(1, ~swaying[row])
            kern = np.sqrt(lift.outline.area) / 6
            chosen = select(self.cases, sizes_of(own / (1, kern, kern)), own[:, FOOT, 0], _COLUMN_PATTERNS)
            x, y = self.stability.leaning[row].tolist()
            lifts.append(
                LiftForces(chosen.of(own, loaded.code), loaded.restraints.of_columns[stack.id][number], (x, y))
            )
        return ColumnForces(tuple(lifts))

    def _wall(self, body: WallBody) -> WallForces:
        wall, code, edges = body.wall, self.loaded.code, body.edges
        above = [one for one in (*self.on[wall.id], *self._given(wall.id)) if one.bears]
        head, foot = (
            self._on_strips(wall, edges, side) for side in (above, [k for k in self.under[wall.id] if k.bears])
        )
        stresses = [ends * (1, 6 / wall.member.thickness_mm) for ends in (head, foot)]
        fields = body.shell.forces(body.own(self.solution)) if isinstance(body, ShellBody) else None
        if fields is not None:
            stresses += [fields[0, ..., :3], fields[1, ..., :3] * 6 / wall.member.thickness_mm]
        chosen = select(self.cases, sizes_of(*stresses), foot[..., 0] @ np.diff(edges), _WALL_PATTERNS)
        columns = []
        for one in above:
            if stack := self.loaded.columns.get(one.source):
                start, _, end, _ = wall.frame.plan_to_local(stack.frame.plan_to_model(stack.lifts[0].outline)).bounds
                columns.append(ColumnOnWall((round(start, 1), round(end, 1)), chosen.of(one.loads[:, 0, 0], code)))
        shell = None
        if isinstance(body, ShellBody) and fields is not None:
            membrane, bending = (chosen.of(field, code) for field in fields)
            shell = ShellForces(body.shell.x, body.shell.z + body.levels[0], body.shell.fill, membrane, bending)
        ordered = tuple(sorted(columns, key=lambda column: column.x))
        return WallForces(edges, chosen.of(head, code), chosen.of(foot, code), ordered, shell)

    def _on_strips(self, wall: WallPanel, edges: Floats, handed: Sequence[Handed]) -> Floats:
        """(cases, strips, 2): per mm, the force, and the moment about the wall's middle plane."""
        (along, across), total = wall.frame.axes[:2, :2], np.zeros((len(self.cases), len(edges) - 1, 2))
        for one in handed:
            x, y, _ = wall.frame.to_local(one.at).round(2).T
            x, half = x.clip(edges[0], edges[-1]), 0 * x if one.reach is None else np.abs(one.reach @ along).round(2)
            half[half < 1] = wall.member.thickness_mm
            covered, loads = np.diff(np.clip(edges[:, None], x - half, x + half), axis=0), one.loads
            moments = loads[..., 1:] @ across + loads[..., 0] * y * bool(one.source)
            total += covered / covered.sum(axis=0) @ np.stack([loads[..., 0], moments], axis=2)
        return np.asarray(denoised(total) / np.diff(edges)[:, None])

    def _footing(self, body: FootingBody) -> FoundationForces:
        """The moment of each horizontal force about the underside is put on the points that bear."""
        footing, loaded = body.footing, self.loaded
        handed, turn = [*self.on[footing.id], *self._given(footing.id)], footing.frame.axes[:2, :2].T
        for at, loading in loaded.loads.horizontal[footing.id]:
            forces = np.array([loading.get(case, 0 * at[:, :2]) for case in self.cases])
            handed.append(Handed("", footing.id, at, None, forces @ np.eye(2, 6), False))
        points, standing, actions = [np.zeros((0, 2))], [np.zeros(0, np.intp)], [np.zeros((len(self.cases), 0, 3))]
        pushing, tilting = np.zeros((2, len(self.cases), 2))
        for one in handed:
            moments = one.actions[..., :2] * (one.at[:, 2:] - body.centre[0, 2]) @ turn
            pushing += one.actions[..., :2].sum(axis=1) @ turn
            if not one.bears:
                tilting += moments.sum(axis=1)
                continue
            points.append(footing.frame.to_local(one.at)[:, :2])
            actions.append(np.concatenate([one.loads[..., :1], one.loads[..., 1:] @ turn + moments], axis=2))
            standing.append(np.full(len(one.at), -1))
            if mine := [k for k, contact in enumerate(footing.standing) if contact.part == one.source]:
                plans = np.array([footing.standing[k].plan for k in mine])
                standing[-1] = np.take(
                    mine, shapely.distance(plans[:, None], shapely.points(points[-1])).argmin(axis=0)
                )
        if len(points) == 1 and tilting.any():
            points, standing, actions = [np.zeros((1, 2))], [np.array([-1])], [np.zeros((len(self.cases), 1, 3))]
        loads = np.concatenate(actions, axis=1)
        loads[..., 1:] += tilting[:, None] / max(loads.shape[1], 1)
        loads, pushing, kern = (
            denoised(loads),
            np.where(np.abs(pushing) > 1, pushing, 0),
            np.sqrt(footing.plan.area) / 20,
        )
        sizes = sizes_of(loads / (1, kern, kern), pushing / max(loads.shape[1], 1))
        chosen, code = select(self.cases, sizes, loads[..., 0].sum(axis=1), _WALL_PATTERNS), loaded.code
        return FoundationForces(
            np.concatenate(points).round(2),
            np.concatenate(standing),
            chosen.of(loads, code),
            chosen.of(self._own_weight * loaded.loads.weights[footing.id][0], code),
            chosen.of(pushing, code) if pushing.any() else None,
        )
