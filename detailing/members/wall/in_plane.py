"""The checks of what a wall carries sideways and in its plane: level bars, struts, sills and construction joints."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from detailing.analysis.envelopes import Effects
from detailing.checks.builder import ratios, resisted
from detailing.codes import ClauseValue
from detailing.members.surface.unit_width import UnitWidth
from detailing.members.wall.actions import WINDOW, PierForces, windows_in
from detailing.members.wall.bands import UNCRACKED, Bands, face_forces
from detailing.members.wall.concrete import WallTask
from detailing.members.wall.cuts import N_XZ, centres, covered, level_sums
from detailing.members.wall.gaps import WallSpan
from detailing.members.wall.panel import Panel
from detailing.members.wall.provided_steel import WallSteel
from detailing.members.wall.refusals import panel_of
from detailing.phrases import Phrase
from detailing.results.findings import Check
from detailing.structure.ranges import length, middle, overlap
from detailing.structure.system import Range
from detailing.units import Floats

_PIER_LEVER = 0.8
_FLATTEST = 2.5


@dataclass(frozen=True)
class Web:
    """The concrete over or under an opening, with the pull per mm on its upright bars."""

    x: Range
    z: Range
    pull: float
    at_foot: float


@dataclass(frozen=True, eq=False)
class InPlane:
    actions: PierForces

    @property
    def panel(self) -> Panel:
        return self.actions.panel

    @cached_property
    def bands(self) -> Bands:
        return Bands(self.panel)

    @cached_property
    def pier_shears(self) -> Floats:
        panel, rows = self.panel, len(self.actions.heights)
        sums = level_sums(panel.cuts.shell.x, np.array(panel.piers), panel.cuts.fields[:, :, :rows, N_XZ])[0]
        return np.asarray(Effects(panel.task.forces.head.cases, sums).magnitude().max(axis=1))

    @cached_property
    def _truss(self) -> tuple[Floats, Floats]:
        """For each pier: the lever arm, and the cotangent of its struts."""
        basis = self.panel.basis
        z = _PIER_LEVER * np.array([length(self.panel.with_cross_walls(pier)) for pier in self.panel.piers])
        return z, np.asarray(basis.code.shear.flattest_cot(basis.concrete, self.pier_shears, self.panel.t, z))

    def level_steel(self) -> float:
        """mm²/mm of level mesh, on the low side."""
        basis, (z, cot) = self.panel.basis, self._truss
        shears = self.pier_shears * (self.pier_shears > self._plain(z).value)
        return max(
            float(np.max(basis.code.shear.required_stirrups(shears, z, basis.steel, cot))), self.bands.first_guess()
        )

    def _plain(self, z: Floats) -> ClauseValue:
        basis = self.panel.basis
        return basis.code.shear.without_stirrups(basis.concrete, basis.steel, self.panel.t, z, 0 * z)

    def level_checks(self, placed: WallSteel) -> list[Check]:
        """Those that more level bars would mend."""
        panel, bands, basis = self.panel, self.bands, self.panel.basis
        z, cot = self._truss
        # The cross wall lengthens a nib's lever arm only as far as hoops reach into it.
        z = np.minimum(z, [_PIER_LEVER * max(length(pier), placed.hooped_length(pier)) for pier in panel.piers])
        a_s = np.array([placed.horizontals(middle(pier), panel.clear_height(pier))[0] for pier in panel.piers])
        truss, advice = (
            basis.code.shear.with_stirrups(a_s, z, basis.steel, cot),
            Phrase("Lengthen or thicken the wall."),
        )
        checks, plain = [], self._plain(z)
        for pier, x in enumerate(panel.piers):
            rule = max(truss.at(pier), plain.at(pier), key=float)
            name = Phrase("Shear in the wall's plane")
            checks.append(resisted(name, self.pier_shears[pier], rule, "kN", panel.place(x), advice))
        if not len(bands.x):
            return checks
        a_s, f_yd = placed.across(bands), basis.steel.f_yd
        rule = ClauseValue(a_s * f_yd, basis.code.walls.membrane_clause, "a_s · f_yd", {"a_s": a_s, "f_yd": f_yd})
        thicken, used = (
            Phrase("Thicken the wall."),
            np.minimum(ratios(bands.pull.clip(UNCRACKED * panel.t), rule.value), 1.5),
        )
        d = panel.t / 2 if panel.central else panel.t - basis.cover - 10
        shear = UnitWidth(basis, panel.t, a_s / panel.faces, d).shear(used)
        return [
            *checks,
            resisted(Phrase("Horizontal tension and bending"), bands.pull, rule, "kN/m", self._band, thicken),
            resisted(Phrase("Shear across the wall, sideways"), bands.across, shear, "kN/m", self._band, thicken),
        ]

    def _band(self, band: int) -> Phrase:
        x, z = self.bands.x[band] - self.panel.x[0], self.bands.z[band] - self.panel.z[0]
        return Phrase("x = {x:.0f} mm, {z:.0f} mm above the foot", x=x, z=z)

    def strut_checks(self) -> list[Check]:
        panel, basis, (z, cot) = self.panel, self.panel.basis, self._truss
        rules, advice = basis.code.shear, Phrase("Lengthen or thicken the wall.")
        whole, name = rules.strut(basis.concrete, panel.t, z, cot), Phrase("Strut in the wall's plane")
        checks = [resisted(name, self.pier_shears, whole, "kN", lambda k: panel.place(panel.piers[k]), advice)]
        if len(self.bands.x):
            local, name = rules.strut(basis.concrete, panel.t, 1.0, 1.0), Phrase("Diagonal compression")
            checks.append(resisted(name, self.bands.shear, local, "kN/m", self._band, advice))
        return checks

    @cached_property
    def webs(self) -> list[Web]:
        panel, forces, shell, found = self.panel, self.panel.task.forces, self.panel.cuts.shell, []
        for x in panel.zones:
            if length(x) < panel.t or any(overlap(pier, x) > 1 for pier in panel.piers):
                continue
            windows = windows_in(x, max(WINDOW, 4 * panel.t))
            _, n_z, shear = np.moveaxis(face_forces(panel, panel.cuts.means(windows), 1), -1, 0)
            foot = forces.foot.mapped(lambda values: covered(forces.edges, windows) / np.diff(windows) @ values)  # noqa: B023
            turned = foot.mapped(lambda values: values @ [[-1, -1], [1 / panel.face_lever, -1 / panel.face_lever]])
            for z in next(one for one in panel.slices if one.x[1] >= middle(x)).chords:
                rows = (centres(shell.z) > z[0]) & (centres(shell.z) < min(z[1], panel.soffit))
                is_beam = any(s.is_beam and overlap(s.x, x) > 1 and overlap(s.z, z) > 1 for s in panel.spans)
                pull = float((n_z + shear / (_FLATTEST if is_beam else 1))[..., rows].max(initial=0))
                tied = z[0] < panel.z[0] + 1 and any(overlap(s, x) > 1 and seat.depth > 0 for s, seat in panel.seats)
                at_foot = max(float(turned.envelope()[1].max()), 0) * tied
                if length(z) >= panel.least_span_depth:
                    found.append(Web(x, z, pull * (pull > UNCRACKED * panel.t), at_foot))
        return found

    def web_checks(self, web: Web, placed: WallSteel) -> list[Check]:
        basis, where, advice = self.panel.basis, self.panel.place(web.x), Phrase("Thicken the wall.")
        upright = placed.stirrups(WallSpan(web.x, web.z))[0]
        found = [(Phrase("Vertical bars at an opening"), web.pull, upright, advice)]
        if web.at_foot > 1:
            advice = Phrase("The foot cannot be anchored: give the wall concrete to stand in, or hold it otherwise.")
            found.append((Phrase("Starters under an opening"), web.at_foot, placed.starters(web.x), advice))
        checks = []
        for name, pull, a_s, advice in found:
            inputs = {"a_s": a_s, "f_yd": basis.steel.f_yd}
            rule = ClauseValue(a_s * basis.steel.f_yd, basis.code.walls.membrane_clause, "a_s · f_yd", inputs)
            checks.append(resisted(name, pull, rule, "kN/m", where, advice))
        return checks


@lru_cache(maxsize=300)
def forces_in(task: WallTask) -> InPlane:
    """A wall is looked at several times: to design it, to try other cages, and once its bars have been pushed."""
    return InPlane(PierForces(panel_of(task)))
