"""Finding a wall's vertical mesh: a first guess, more steel where the bars fall short, then a look for less."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from detailing.bars.sets import BarSet
from detailing.errors import CannotDesignError
from detailing.members.common.obstacles import Obstacles
from detailing.members.surface.bar_selection import verify_and_raise
from detailing.members.surface.meshes import Mesh
from detailing.members.wall.actions import HEAD, MIDDLE, PierForces
from detailing.members.wall.deep_beam_bars import web_of, web_steel
from detailing.members.wall.deep_beams import WallBeam
from detailing.members.wall.end_bars import EndBars, PulledEnds
from detailing.members.wall.in_plane import InPlane
from detailing.members.wall.layout import Fixed, Layout
from detailing.members.wall.options import AIM, MeshOptions, Option, fits, given_mesh, sizes_of
from detailing.members.wall.panel import Panel
from detailing.members.wall.pieces import WallBar
from detailing.members.wall.piers import Piers, minimum_vertical
from detailing.members.wall.provided_steel import Uprights, WallSteel
from detailing.members.wall.strips import effective_length
from detailing.members.wall.verticals import INWARD, upright_bars
from detailing.phrases import Phrase
from detailing.structure.ranges import overlap
from detailing.structure.system import Range
from detailing.units import Bools, Floats

_ROUNDS = 8
_LIGHTER_TRIES = 3
_DOUBLED = 1.4  # what extra bars between the others surely make of a mesh, in a narrow pier too
_WORTH_A_TRY = 0.98  # of the cost
_MANY_WINDOWS, _SLENDER = 6, 18.0  # and l₀ / t
_END_BAR = 26.0
_NO_END_BARS = EndBars()


@dataclass(frozen=True, eq=False)
class Attempt:
    layout: Layout
    in_piers: list[WallBar]
    """The upright bars that the piers are rated with."""
    piers: Piers

    def all_uprights(self) -> list[BarSet]:
        return self.layout.gathered([*self.in_piers, *upright_bars(self.layout, in_piers=False)])

    @cached_property
    def used(self) -> Floats:
        """For each window, of what is aimed at."""
        return self.piers.shortfall() / AIM

    @cached_property
    def least(self) -> Floats:
        return np.array([rule.value for rule in self.piers.least])

    @property
    def short(self) -> Bools:
        return np.asarray((self.used > 1) | (self.least > AIM * self.piers.steel.present))

    @property
    def is_loose_at_its_head(self) -> bool:
        piers = self.piers
        at_head = piers.rating.governing[piers.actions.ultimate.anchorage == HEAD]
        return bool(at_head.max() > AIM or (HEAD in piers.sliding and piers.sliding[HEAD].utilisation > AIM))

    @property
    def worst(self) -> float:
        return min(max(float(self.used.max()), 0.9), 1e3) * (1 + bool((self.least > self.piers.steel.present).any()))


class MeshSearch:
    def __init__(self, plane: InPlane, near: Obstacles, level_steel: float) -> None:
        self.plane, self.actions, self.panel, self.near = plane, plane.actions, plane.panel, near
        actions = plane.actions
        self.options = MeshOptions(actions, level_steel)
        self.beams = [WallBeam(actions, span) for span in self.panel.spans]
        self.vertical, self.horizontal = given_mesh(self.panel, "vertical"), given_mesh(self.panel, "horizontal")
        self.hanging = _hanging_steel(actions, self.beams)
        self.gives_way = _meets_beam(self.panel)
        self._known: dict[object, Attempt] = {}

    def strengthened(self) -> Attempt:
        """The first attempt that holds. If all fail, the lightest that comes about as close as any."""
        panel, given = self.panel, self.vertical
        most = panel.basis.code.walls.ties_above * panel.t
        need, thin, above, below = np.minimum(self._first_need(), most), False, 0.0, np.inf
        mean = given.area * panel.faces if given else 1.15 * float(need.mean())

        def attempt(plan: tuple[Mesh, bool]) -> Attempt:
            if given:
                return self._tried(given, [], *plan)
            size = plan[0].diameter
            pulled = PulledEnds(
                self.actions, [d for d in sizes_of(panel) if fits(panel, d, size + 2) and d <= _END_BAR]
            )
            vertical, doubled = self.options.vertical(pulled.left_to_mesh(need), size, thin, (above, below))
            base = 1.02 * panel.faces * vertical.area
            mesh = base * (1 + self.actions.share_on(doubled))
            thinnest = max(vertical.diameter, panel.basis.options.walls.trimming_diameter_mm)
            return self._tried(vertical, doubled, *plan, pulled.bars(need, base, mesh, thinnest))

        def raised(tried: list[Attempt]) -> tuple[Mesh, bool] | None:
            nonlocal need, thin, above, below
            now, before = tried[-1], tried[-2].piers.steel.present if len(tried) > 1 else 0
            used, short, steel, capped = now.used, now.short, now.piers.steel, now.layout.capped
            size = now.layout.vertical.diameter
            if not short.any() or (capped and (given or (need[short] >= most).all())):
                return None
            if not capped and now.is_loose_at_its_head:
                capped = True
            elif (
                len(tried) > 1 and tried[-2].used.max() <= 1 < used.max() and size > tried[-2].layout.vertical.diameter
            ):
                below = size  # thinner bars held and these do not, so the least steel is tried in those
            elif (np.isclose(steel.present, before) & (now.least > steel.present)).any():
                above = now.layout.edge_diameter  # a pier with only edge bars gains nothing from a closer mesh
            else:
                thin |= bool((steel.anchored[:, used > 1].min(axis=0) < 0.8 * steel.present[used > 1]).any())
                more = np.maximum(need, steel.present) * np.where(used > 1, np.clip(used**1.3, 1.08, 1.6), 0)
                # A narrow pier holds fewer bars than the mesh promises, so ask for more than this mesh gave on paper.
                more = np.max([more, now.least / AIM, 1.04 * np.maximum(need, self._promised(now.layout))], axis=0)
                need = np.where(short, np.minimum(more, most), need)
            return now.layout.horizontal, capped

        first = self.horizontal or self.options.horizontal(mean, False), _needs_caps(self.actions)
        attempts = verify_and_raise(first, attempt, raised, _ROUNDS)
        if not given and thin and min(one.worst for one in attempts) > 1 / AIM:
            # Where anchorage limits the bars, many thin ones give more than any thick ones.
            options, least = self.options.verticals(first[0].diameter), attempts[-1].least.max()
            enough = [one.mesh for one in options if _DOUBLED * one.area > least] or [options[-1].mesh]
            mesh = min(enough, key=lambda one: (one.diameter, one.spacing))
            attempts.insert(1, self._tried(mesh, panel.piers, first[0], attempts[-1].layout.capped))
        best = min(one.worst for one in attempts)
        return next(one for one in attempts if one.worst <= (max(best, 1) if best <= 1 / AIM else 1.15 * best))

    def lightened(self, best: Attempt) -> Attempt:
        """The steps up may have passed over a cheaper mesh that holds. Each is rated on paper before it is laid."""
        if self.vertical or best.short.any() or best.layout.ends.counts:
            return best
        steel, cheaper = best.piers.steel, self._cheaper_than(best)

        def will_do(area: float) -> bool:
            paper = self._on_paper(np.full(len(steel.present), area), steel)
            # Thinner bars lie further out and anchor sooner, which the paper rating does not see.
            return bool(paper.shortfall().max() <= 1.02 and self._floor(paper.rating.slender).max() <= area)

        areas = sorted({option.area for option, _ in cheaper})
        enough = areas[bisect_left(areas, True, key=will_do) :]
        for option, horizontal in [pair for pair in cheaper if pair[0].area in enough][:_LIGHTER_TRIES]:
            if not (now := self._tried(option.mesh, [], horizontal, best.layout.capped)).short.any():
                return now
        return best

    def _promised(self, layout: Layout) -> float:
        options = self.options.verticals(layout.horizontal.diameter)
        return next((option.area for option in options if option.mesh == layout.vertical), 0.0)

    def _on_paper(self, area: Floats, like: Uprights) -> Piers:
        """With this much steel in each window, lying and anchored like other steel."""
        steel = replace(like, present=area, anchored=like.anchored * area / like.present)
        return Piers(self.actions, steel, exact=False)

    def _first_need(self) -> Floats:
        """A slender wall needs more steel. Where that is likely or costly, a look on paper saves laying it twice."""
        panel, ones = self.panel, np.ones(len(self.hanging))
        need = np.maximum(_first_guess(self.actions), self._floor(ones < 0))
        if self.vertical or (len(need) < _MANY_WINDOWS and effective_length(panel) < _SLENDER * panel.t):
            return need
        y = 0.0 if panel.central else panel.t / 2 - panel.basis.cover - 15
        anchored = Uprights(ones, np.array([ones] * 3), y, 10.0, ones, ones, 0.0, 0.0)
        return np.maximum(need, self._floor(self._on_paper(1.15 * need, anchored).rating.slender))

    def _floor(self, slender: Bools) -> Floats:
        """mm²/mm that each window needs whatever its strength."""
        least = minimum_vertical(self.actions, slender, sizes_of(self.panel)[0])
        return np.maximum(self.hanging, [rule.value / AIM for rule in least])

    def _cheaper_than(self, best: Attempt) -> list[tuple[Option, Mesh]]:
        """Pairs of a vertical and a horizontal mesh, the cheapest first."""
        options, layout, slender = self.options, best.layout, bool(best.piers.rating.slender.any())
        vertical = options.vertical_cost(best.piers.steel.lanes, layout.vertical.diameter)
        most, found = _WORTH_A_TRY * (vertical + options.horizontal_cost(layout.horizontal)), []
        floor = self._floor(best.piers.rating.slender).max()
        for option in options.verticals(layout.horizontal.diameter):
            if option.cost < 1.08 * vertical and option.area >= floor:
                horizontal = self.horizontal or options.horizontal(
                    min(option.area, options.mean_area(option.mesh)), slender
                )
                cost = option.cost + options.horizontal_cost(horizontal)
                same = (option.mesh, horizontal.diameter) == (layout.vertical, layout.horizontal.diameter)
                heavier = option.mesh.spacing <= layout.vertical.spacing and option.mesh.area > layout.vertical.area
                heavier &= option.mesh.diameter >= layout.vertical.diameter and not layout.doubled
                if (
                    cost < most
                    and not heavier
                    and not (same and not layout.doubled)
                    and fits(self.panel, option.mesh.diameter, horizontal.diameter)
                ):
                    found.append((cost, option, horizontal))
        return [pair[1:] for pair in sorted(found, key=lambda pair: pair[0])]

    def _tried(
        self, vertical: Mesh, doubled: list[Range], horizontal: Mesh, capped: bool, ends: EndBars = _NO_END_BARS
    ) -> Attempt:
        if not fits(self.panel, vertical.diameter, horizontal.diameter):
            text = Phrase(
                "The wall is too thin for Ø{vertical:g} and Ø{horizontal:g} bars inside its cover.",
                vertical=vertical.diameter,
                horizontal=horizontal.diameter,
            )
            raise CannotDesignError(text)
        key = vertical, tuple(doubled), horizontal, capped, ends
        if key not in self._known:
            self._known[key] = self._laid(vertical, doubled, horizontal, capped, ends)
        return self._known[key]

    def _laid(self, vertical: Mesh, doubled: list[Range], horizontal: Mesh, capped: bool, ends: EndBars) -> Attempt:
        fixed = Fixed(bool(self.vertical), bool(self.horizontal))
        layout = Layout(self.panel, self.near, vertical, horizontal, doubled, (), capped, fixed, ends)
        webs = [(beam.span.x, web_of(layout, beam)) for beam in self.beams]
        # Away from any span the mesh runs on. Within one, an opening's concrete begins with that span's bars.
        webs += [(w.x, next((mesh for x, mesh in webs if overlap(x, w.x) > 1), vertical)) for w in self.plane.webs]
        return self.placed(replace(layout, stirrups=webs))

    def placed(self, layout: Layout) -> Attempt:
        """With the horizontal mesh that these upright bars ask for. A thicker one moves them inward."""
        uprights, size = upright_bars(layout, in_piers=True), layout.horizontal.diameter
        steel = WallSteel(self.actions, layout.gathered(uprights)).uprights
        if self.gives_way:
            steel = replace(steel, y=-max(layout.inward_room(0, layout.vertical.diameter, INWARD)))
        piers = Piers(self.actions, steel, exact=False)
        slender = bool(piers.rating.slender.any())
        horizontal = self.horizontal or self.options.horizontal(
            piers.mean_vertical, slender, size, layout.vertical.diameter
        )
        if horizontal.diameter > size and fits(
            self.panel, max(layout.vertical.diameter, layout.ends.diameter), horizontal.diameter
        ):
            return self.placed(replace(layout, horizontal=horizontal))
        if horizontal.diameter != size:
            horizontal = Mesh(size, min(layout.basis.options.walls.spacings))
        return Attempt(replace(layout, horizontal=horizontal), uprights, piers)


def _meets_beam(panel: Panel) -> bool:
    """A beam's bars may take the middle of a thin wall, and push its mesh aside."""
    if not panel.central:
        return False
    (x0, y0, z0), (x1, y1, z1) = panel.solid.boxes.transpose(1, 2, 0)
    along = (x0 < panel.x[1]) & (x1 > panel.x[0]) & (y0 < 0) & (y1 > 0) & (x1 - x0 > z1 - z0)
    under = along & (y1 - y0 < panel.t + 50) & (np.abs(z1 - panel.z[0]) < 200) & (z1 - z0 < 1000)
    return panel.task.part.joint_depth >= 200 or bool(under.any())


def _first_guess(actions: PierForces) -> Floats:
    """mm²/mm for each window, on the low side."""
    panel, rows, basis = actions.panel, actions.ultimate, actions.panel.basis
    d = panel.t / 2 if panel.central else panel.t - basis.cover - 15
    curvature = 2 * basis.steel.eps_yd / (0.9 * d)
    bow = curvature * effective_length(panel) ** 2 / 12 * (rows.level == MIDDLE if panel.held else 1)
    block = np.minimum(rows.n.clip(0) / basis.concrete.f_cd, panel.t / 2)
    moment = np.abs(rows.moment) + rows.n.clip(0) * bow * (block < 0.3 * panel.t) * 0.7
    steel = (moment - rows.n * (panel.t - block) / 2) / (0.95 * d * basis.steel.f_yd) * panel.faces
    need = np.zeros(len(actions.windows))
    np.maximum.at(need, rows.window, steel)
    return need


def _hanging_steel(actions: PierForces, beams: list[WallBeam]) -> Floats:
    """mm²/mm for each window: where the wall spans, its mesh is the span's upright steel."""
    need = np.zeros(len(actions.windows))
    for beam in beams:
        if beam.span.unseated:
            over = (actions.windows[:, 1] > beam.span.x[0]) & (actions.windows[:, 0] < beam.span.x[1])
            need[over] = np.maximum(need[over], 1.15 * web_steel(beam))
    return need


def _needs_caps(actions: PierForces) -> bool:
    """The top of the uppermost wall is closed; any other only if plain concrete cannot take the floor's moment."""
    panel, rows = actions.panel, actions.ultimate
    if not panel.central and not panel.task.part.above:
        return True
    head = rows.anchorage == HEAD
    n, lean = rows.n[head], max(panel.basis.code.columns.min_eccentricity(panel.t), effective_length(panel) / 400)
    plain = n * (panel.t - n / panel.basis.concrete.f_cd) / 2
    return bool((np.abs(rows.head[head]) + n.clip(0) * lean > 0.9 * plain + 1).any())
