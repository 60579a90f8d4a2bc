"""The checks of a wall's piers: strength, cracks and the limits on the meshes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from detailing.checks.builder import at_least, at_most, met, ratios, resisted
from detailing.codes import ClauseValue, Criterion
from detailing.members.surface.minimum_reinforcement import clear_spacing, minimum_for_cracks
from detailing.members.surface.unit_width import UnitWidth, creep_coefficient
from detailing.members.wall.actions import FOOT, HEAD, MIDDLE, PierForces, Rows
from detailing.members.wall.concrete import SHORTEST_MESH
from detailing.members.wall.joints import sliding_checks
from detailing.members.wall.panel import Panel
from detailing.members.wall.provided_steel import Uprights, WallSteel
from detailing.members.wall.strips import StripResults, counted, effective_length, rate, strip_shape
from detailing.phrases import Phrase
from detailing.reinforcement.anchorage import bond_of
from detailing.results.findings import Check
from detailing.sections import Bars, Section, elastic_state
from detailing.structure.ranges import length, middle
from detailing.thresholds import threshold
from detailing.units import METRE, Bools, Floats, Ints, Mm

_WATERTIGHT = {"damp": threshold("damp_proof_wall"), "dry": threshold("watertight_wall")}
_WIDEST_GAP = threshold("wall_local_spacing")


def cracks_under(panel: Panel, rows: Rows) -> Bools:
    stress = 6 * np.abs(rows.moment) / panel.t**2 - rows.n / panel.t
    return np.asarray(stress > panel.basis.concrete.f_ctk)


def minimum_vertical(actions: PierForces, slender: Bools, diameter: Mm) -> list[ClauseValue]:
    """For each window, in mm²/mm of both faces."""
    panel, rows = actions.panel, actions.ultimate
    basis, code = panel.basis, panel.basis.code
    n = np.zeros(len(slender))
    np.maximum.at(n, rows.window, rows.n)
    cracked = np.bincount(rows.window, cracks_under(panel, rows), len(n)) > 0
    for_cracks = _crack_steel(panel, diameter, tension=False) if cracked.any() else None
    found = []
    for window, pier in enumerate(actions.pier_of.tolist()):
        rules = [
            code.walls.min_vertical(
                float(n[window]), panel.thickest, basis.concrete, basis.steel, bool(slender[window])
            )
        ]
        if panel.piers[pier] in panel.posts:
            rules.append(code.columns.min_steel(float(n[window]), panel.t, basis.steel))
        if for_cracks and cracked[window]:
            rules.append(for_cracks)
        found.append(max(rules, key=float))
    return found


def _crack_steel(panel: Panel, diameter: Mm, tension: bool) -> ClauseValue | None:
    """Of both faces."""
    basis = panel.basis
    if not basis.options.service.check_cracks:
        return None
    axis = panel.t / 2 if panel.central else basis.cover + diameter / 2
    if tight := basis.options.walls.watertight:
        high = tight == "dry" or basis.options.service.requirement == "high"
        service = basis.options.service.model_copy(update={"requirement": "high" if high else "increased"})
        basis = replace(basis, options=basis.options.model_copy(update={"service": service}))
    return minimum_for_cracks(basis, panel.thickest, diameter, axis, tension, faces=2)


def is_restrained(panel: Panel) -> bool:
    options = panel.basis.options
    return options.walls.restrained or bool(options.walls.watertight) or options.service.requirement != "normal"


def watertight_checks(panel: Panel) -> list[Check]:
    if not (tight := panel.basis.options.walls.watertight):
        return []
    least = ClauseValue(_WATERTIGHT[tight], panel.basis.code.service.watertight_clause)
    return [at_least(Phrase("Thickness of a watertight wall"), least, panel.t, "mm", "", Phrase("Thicken the wall."))]


def minimum_horizontal(actions: PierForces, vertical: float, slender: bool, diameter: Mm, lapped: Mm) -> ClauseValue:
    """In mm²/mm of both faces, beside the mean `vertical` steel, whose bars of the `lapped` diameter it holds."""
    panel = actions.panel
    n = float(actions.ultimate.n.max())
    rules = [panel.basis.code.walls.min_horizontal(vertical, n, panel.thickest, panel.basis.concrete, slender)]
    if is_restrained(panel) and (restraint := _crack_steel(panel, diameter, tension=True)):
        rules.append(restraint)
    if (across := panel.basis.code.anchorage.lap_transverse_steel(lapped)).value:
        lap = bond_of(panel.basis, lapped).lap.full
        inputs = {"n": panel.faces, "A_st": across.value, "l_0": lap}
        rules.append(ClauseValue(3 * panel.faces * across.value / lap, across.clause, "n · A_st / (l_0 / 3)", inputs))
    return max(rules, key=float)


@dataclass(frozen=True, eq=False)
class Piers:
    """The piers with the upright steel that was placed."""

    actions: PierForces
    steel: Uprights
    exact: bool = True

    @property
    def panel(self) -> Panel:
        return self.actions.panel

    @cached_property
    def rating(self) -> StripResults:
        return rate(self.actions, self.steel, self.exact)

    @cached_property
    def least(self) -> list[ClauseValue]:
        return minimum_vertical(self.actions, self.rating.slender, self.steel.diameter)

    @property
    def mean_vertical(self) -> float:
        """Steel that only the edge bars of a narrow pier bring asks for no more horizontal steel."""
        needed = np.array([rule.value for rule in self.least])
        return float(np.minimum(self.steel.present, np.maximum(2 * needed, self.steel.present.min())).mean())

    @cached_property
    def shear(self) -> ClauseValue:
        rows = self.actions.ultimate
        used = np.minimum(ratios(np.abs(rows.moment), self.rating.resistance), 1.5)
        # The axial stress is that of a section, and shear passes sideways from its pulled end to the rest.
        n = np.where(rows.n < 0, np.maximum(rows.n, np.minimum(rows.around, -1e-3)), rows.n)
        return self._unit_width(self.rating.area).shear(used, n)

    def _unit_width(self, area: Floats) -> UnitWidth:
        """`area` is that of all faces."""
        return UnitWidth(self.panel.basis, self.panel.t, area / self.panel.faces, self.panel.t / 2 + self.steel.y)

    @cached_property
    def cracks(self) -> tuple[Ints, Criterion] | None:
        """The service rows that crack, and their check."""
        panel, actions, steel = self.panel, self.actions, self.steel
        if not panel.basis.options.service.check_cracks or not cracks_under(panel, actions.ultimate).any():
            return None
        rare = actions.rows("characteristic")
        area = counted(panel, steel.anchored[rare.anchorage, rare.window])
        kept = np.flatnonzero(cracks_under(panel, rare) & (area > 0))
        if not len(kept):
            return None
        both = actions.lasting, actions.rows("frequent")
        n, m = np.hstack([[rows.n[kept], np.abs(rows.moment[kept])] for rows in both])
        each = np.tile(area[kept], 2)[:, None] * METRE / 2 * [1, 1]
        section = Section(
            strip_shape(panel.t),
            panel.basis.concrete.law,
            (Bars(0.0, [-steel.y, abs(steel.y)], each, panel.basis.steel.law),),
        )
        state = elastic_state(
            section,
            panel.basis.concrete.E_cm,
            m * METRE,
            -n * METRE,
            cracked=True,
            creep=creep_coefficient(panel.basis, panel.t),
        )
        lasting, frequent = np.where(state.found, state.bar_stresses.max(axis=-1), np.inf).clip(0).reshape(2, -1)
        spacing = np.pi / 4 * steel.diameter**2 * panel.faces / steel.present[rare.window[kept]]
        strip = self._unit_width(area[kept])
        x = np.minimum(state.x[: len(kept)], 0.9 * strip.d)
        return rare.window[kept], strip.cracks_at(lasting, frequent, x, steel.diameter, spacing)

    @cached_property
    def sliding(self) -> dict[int, Check]:
        return sliding_checks(self.actions, self.steel)

    def shortfall(self) -> Floats:
        """For each window, the utilisation of the checks that more upright steel would mend."""
        rows, used = self.actions.ultimate, np.zeros(len(self.steel.present))
        np.maximum.at(used, rows.window, np.maximum(self.rating.governing, ratios(rows.shear, self.shear.value)))
        if self.cracks:
            np.maximum.at(used, self.cracks[0], self.cracks[1].utilisation)
        return np.maximum(used, max((check.utilisation for check in self.sliding.values()), default=0.0))


def strength_checks(piers: Piers) -> list[Check]:
    panel, actions, rating, rows = piers.panel, piers.actions, piers.rating, piers.actions.ultimate
    basis = panel.basis
    levels = {FOOT: Phrase("foot"), MIDDLE: Phrase("mid-height"), HEAD: Phrase("head")}

    def where(row: int) -> str:
        place = panel.place(tuple(actions.windows[rows.window[row]].tolist()))
        return Phrase("{level}, {place}", level=levels[int(rows.level[row])], place=place)

    row = rating.worst_section
    inputs = {"n_d": rows.n, "a_s": rating.area, "l_0": effective_length(panel), "e_i": rating.e_i, "e_2": rating.e_2}
    inputs |= {"m_1": np.abs(rows.moment), "m_Rd": rating.resistance}
    rule = ClauseValue(rating.resistance[row], basis.code.columns.clause, "m_Rd(n_d) ≥ m_1 + n_d · (e_i + e_2)")
    rule = replace(rule, inputs=ClauseValue(rows.n, "", "", inputs).at(row).inputs)
    # Past the squash load there is no resistance, and even no moment at all must fail.
    moment = max(rating.moment[row], METRE * (rating.resistance[row] <= 0))
    thicken = Phrase("Thicken the wall or use stronger concrete.")
    steel_stress = basis.code.bearing.bar_stress(basis.concrete, basis.steel)
    inputs = {"t": panel.t, "a_s": rating.area, "f_cd": basis.concrete.f_cd, "σ_s": steel_stress}
    squash = (panel.t - rating.area) * basis.concrete.f_cd + rating.area * steel_stress
    crushing = ClauseValue(squash, rule.clause, "(t − a_s) · f_cd + a_s · σ_s", inputs)
    checks = [
        resisted(Phrase("Axial force with bending"), moment, rule, "kNm/m", where(row), _advice(piers, row)),
        resisted(Phrase("Axial force"), rows.n.clip(0), crushing, "kN/m", where, thicken),
        resisted(Phrase("Shear across the wall"), rows.shear, piers.shear, "kN/m", where, thicken),
        _bearing(actions),
        *piers.sliding.values(),
    ]
    if (rows.n < -1).any():
        a_s, f_yd = counted(panel, piers.steel.anchored[rows.anchorage, rows.window]), basis.steel.f_yd
        ties = ClauseValue(a_s * f_yd, basis.code.walls.membrane_clause, "a_s · f_yd", {"a_s": a_s, "f_yd": f_yd})
        longer = Phrase("Lengthen or thicken the wall.")
        checks.insert(0, resisted(Phrase("Vertical tension"), (-rows.n).clip(0), ties, "kN/m", where, longer))
    demand, resistance, whole, bow = rating.nonlinear
    if demand.any():
        inputs = {"M": whole, "N_d": rows.n, "w": bow / np.maximum(rows.n, 1e-9)}
        rule = ClauseValue(resistance, basis.code.columns.general_method_clause, "max(M − N_d · w, 0)", inputs)
        checks.append(
            resisted(Phrase("First-order moment, by nonlinear analysis"), demand, rule, "kNm/m", where, thicken)
        )
    if piers.cracks:
        windows, criterion = piers.cracks
        checks.append(met(criterion, lambda k: panel.place(tuple(actions.windows[windows[k]].tolist())), thicken))
    return checks


def _advice(piers: Piers, row: int) -> Phrase:
    panel, rows = piers.panel, piers.actions.ultimate
    loose = piers.rating.area[row] < 0.5 * piers.steel.present[rows.window[row]]
    if loose and rows.anchorage[row] == FOOT and (rows.n[row] < 0 or not panel.held):
        return Phrase("The foot cannot be anchored: give the wall concrete to stand in, or hold it otherwise.")
    if loose and rows.anchorage[row] == HEAD and rows.n[row] < 0.2 * panel.t * panel.basis.concrete.f_cd:
        return Phrase("The bars are not fully anchored at the head: thicken the floor or the wall.")
    if not panel.held:
        return Phrase('Thicken the wall. If its top is held, say so with walls.head = "held".')
    return Phrase("Thicken the wall or use stronger concrete.")


def _bearing(actions: PierForces) -> Check:
    """All that lies on a strip together, before the load has spread. Each contact has its own check too."""
    panel = actions.panel
    forces, f_cd = panel.task.forces, panel.basis.concrete.f_cd
    rule = ClauseValue(f_cd * panel.t, panel.basis.code.bearing.clause, "f_cd · t", {"f_cd": f_cd, "t": panel.t})

    # Concrete as long as the wall is thick bears together, however the strips are cut.
    (start, *_, end), size = forces.edges, min(panel.t, length(panel.x))
    firsts = np.append(forces.edges, forces.edges - size).clip(start, end - size)[:, None]
    means = np.diff(forces.edges.clip(firsts, firsts + size)) / size
    n = forces.head.mapped(lambda values: values[..., 0] @ means.T).envelope()[1].clip(0)
    # The load of a wall above is in the windows, where the bars help.
    n *= ~panel.is_under_a_wall(firsts[:, 0] + size / 2)

    def where(k: int) -> str:
        return panel.place((firsts[k, 0], firsts[k, 0] + size))

    advice = Phrase("Spread the load over a longer bearing, or thicken the wall.")
    return resisted(Phrase("Bearing at the head"), n, rule, "kN/m", where, advice)


def vertical_limits(piers: Piers) -> list[Check]:
    panel, steel, windows = piers.panel, piers.steel, piers.actions.windows
    code, more = panel.basis.code, Phrase("Place more bars.")
    worst = int(ratios([rule.value for rule in piers.least], steel.present).round(6).argmax())
    widest = code.walls.max_vertical_spacing(panel.t)
    spacing = np.maximum(steel.spacing, steel.widest / _WIDEST_GAP)
    gap = clear_spacing(panel.basis, steel.diameter)
    thicken, place = Phrase("Thicken the wall."), panel.place(tuple(windows[worst].tolist()))
    return [
        at_least(
            Phrase("Minimum vertical reinforcement"), piers.least[worst], steel.present[worst], "mm²/m", place, more
        ),
        at_most(
            Phrase("Maximum vertical reinforcement"),
            steel.present.max(),
            code.walls.max_vertical(panel.t),
            "mm²/m",
            "",
            thicken,
        ),
        at_most(Phrase("Spacing of vertical bars"), spacing, widest, "mm", lambda k: panel.place(panel.piers[k]), more),
        # Beside each bar lies its starter.
        at_least(Phrase("Clear spacing"), gap, min(steel.closest, 1000) - 2 * steel.diameter, "mm", "", thicken),
    ]


def horizontal_checks(piers: Piers, placed: WallSteel) -> list[Check]:
    panel, code, more = piers.panel, piers.panel.basis.code, Phrase("Place more bars.")
    checks = []
    for pier in panel.piers:
        z = panel.clear_height(pier)
        if min(length(pier), length(z)) < SHORTEST_MESH:
            continue
        (area, spacing, diameter), where = placed.horizontals(middle(pier), z), panel.place(pier)
        slender, lapped = bool(piers.rating.slender.any()), round(piers.steel.diameter)
        least = minimum_horizontal(piers.actions, piers.mean_vertical, slender, diameter or 8, lapped)
        widest = code.walls.max_horizontal_spacing(panel.t)
        checks.append(at_least(Phrase("Minimum horizontal reinforcement"), least, area, "mm²/m", where, more))
        checks.append(at_most(Phrase("Spacing of horizontal bars"), spacing, widest, "mm", where, more))
        if pier in panel.posts:
            closest = code.columns.tie_spacing(piers.steel.diameter, min(panel.t, length(pier)))
            checks.append(at_most(Phrase("Tie spacing"), spacing, closest, "mm", where, more))
    return checks
