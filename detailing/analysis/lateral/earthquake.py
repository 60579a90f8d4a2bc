"""Earthquake as forces on the levels that give each storey its combined peak shears and torque."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from detailing.analysis.building_model.footings import FIRM_IN_EARTHQUAKE
from detailing.analysis.building_model.stability import Stability
from detailing.analysis.combinations import OUT_OF_PHASE
from detailing.analysis.lateral.levels import Levels
from detailing.analysis.lateral.modes import Modes, independent_parts, modes_of
from detailing.analysis.stages import LoadedStructure
from detailing.codes.interface.earthquake import Spectrum
from detailing.errors import InputError
from detailing.fem.assembly import assembled
from detailing.fem.cholesky import Factors
from detailing.fem.motion import TRANSLATIONS, as_matrix
from detailing.phrases import Phrase
from detailing.thresholds import threshold
from detailing.units import GRAVITY, METRE, Floats, Ints

_PLINTH, _STIFF_BASEMENT = threshold("basement_above_terrain"), threshold("stiff_basement_sway")
_STEADY, _NEGLIGIBLE = threshold("regular_storey_ratio"), threshold("negligible_cross_shear")
KINDS = "", f" across {OUT_OF_PHASE}", f" twist {OUT_OF_PHASE}", " torsion"
"""The peak shear with what acts at that instant; the rest of the shear across and of the torque; the accidental one."""
_CLAMP = 1e11
"""N/mm."""


def site_spectrum(loaded: LoadedStructure) -> Spectrum | None:
    settings, code = loaded.building.settings.earthquake, loaded.code
    site = settings.zone or settings.acceleration_m_s2
    if not (site or settings.ground):
        return None
    if not (site and settings.ground):
        raise InputError("An earthquake needs earthquake.ground, and earthquake.zone or earthquake.acceleration_m_s2.")
    grades = {element.steel for element in loaded.building.elements if element.is_member and element.steel}
    steel = min((code.materials.steel(grade).ductility for grade in grades), default="B")
    steel = "A" if any(element.is_member and element.has_mats for element in loaded.building.elements) else steel
    return code.earthquake.spectrum(site, settings.ground, settings.importance, settings.q, steel)


def _on_rigid_ground(stability: Stability) -> Factors:
    """The soil's static springs are far too soft for a vibration, and would lengthen the periods."""
    model, held = stability.model, []
    for link in model.joints.links:
        if link.foot and (not link.carrier or model.loaded.parts[link.carrier].on_ground):
            footing = link.carrier in model.loaded.footings
            held.append((model.bodies[link.carrier if footing else link.source].motion(link.at), TRANSLATIONS))
    held += [(body.motion(body.centre), METRE * np.eye(6)[3:]) for body in model.footings]
    rows = as_matrix(held, model.count)
    return model.factorise(sparse.csc_array(stability.added_stiffness() + _CLAMP * rows.T @ rows))


def on_firm_soil(stability: Stability) -> Factors | None:
    """Walls that rock on soft soil hand their moment to the floors. On firm soil they keep it."""
    model = stability.model
    soil = assembled((block for body in model.footings for block in body.elements()), model.count)
    added = sparse.csc_array(stability.added_stiffness() + (FIRM_IN_EARTHQUAKE - 1) * soil)
    return model.factorise(added) if model.footings else None


class EarthquakeLoads:
    """`pushes` is (axes, 4, levels, 3): the cases of `KINDS` along each axis."""

    def __init__(self, spectrum: Spectrum, levels: Levels, stability: Stability) -> None:
        self.spectrum, self._levels, self._loaded = spectrum, levels, stability.model.loaded
        self._rules, self._settings = self._loaded.code.earthquake, self._loaded.building.settings.earthquake
        count = 3 * levels.count
        solution = _on_rigid_ground(stability).solve(levels.loads(np.eye(count).reshape(count, -1, 3)))
        self._flexibility = levels.motions(solution).reshape(count, count) / self._settings.stiffness
        self._summing, self.pushes = levels.summing(), np.zeros((2, len(KINDS), levels.count, 3))
        self.sensitivities = np.zeros((2, levels.count))
        self.vibrating: list[tuple[Ints, Modes]] = []
        """The levels of each block that are above its fixing, and their modes."""
        for rows in self._above_fixing():
            own = (3 * rows[:, None] + np.arange(3)).ravel()
            masses = levels.weights[rows, None] / GRAVITY * levels.radii[rows, None] ** [0, 0, 2]
            self.vibrating.append((rows, modes := modes_of(self._flexibility[np.ix_(own, own)], masses.ravel())))
            for axis in (0, 1):
                self.pushes[axis][:, rows] = self._along(axis, rows, modes, self._summing[np.ix_(own, own)])
                self._add_second_order(axis, rows)
        self._note_basis()

    def motions(self, pushes: Floats) -> Floats:
        """(..., levels, 3), elastic and cracked."""
        return np.asarray((pushes.reshape(*pushes.shape[:-2], -1) @ self._flexibility).reshape(pushes.shape))

    def _above_fixing(self) -> Iterator[Ints]:
        """A stiff basement moves with the ground."""
        levels, terrain = self._levels, self._loaded.building.settings.soil.terrain_mm
        sways = np.abs(self.motions(np.eye(2, 3)[:, None] * levels.weights[:, None])[[0, 1], :, [0, 1]])
        for block in np.unique(levels.block):
            own = levels.block == block
            stiff = (sways <= _STIFF_BASEMENT * sways[:, own].max(axis=1, keepdims=True)).all(axis=0)
            buried = own & stiff & (terrain is not None and levels.z <= terrain + _PLINTH)
            if buried.any():
                text = Phrase(
                    "For earthquake it is fixed in its basement, at {z:.2f} m.", z=levels.z[buried][-1] / METRE
                )
                self._loaded.notes.assume(text)
            yield np.flatnonzero(own & ~buried)

    def _along(self, axis: int, rows: Ints, modes: Modes, summing: Floats) -> Floats:
        levels, ground = self._levels, np.tile(np.eye(3)[axis], len(rows))
        effects = (summing @ modes.forces(ground, self.spectrum.at(modes.periods))).reshape(len(rows), 3, -1)
        order, scale = [axis, 1 - axis, 2], levels.radii[rows, None] ** [0, 0, 1]
        parts = independent_parts((effects / scale[..., None])[:, order], modes.correlation(self._rules.damping))
        if (parts[1, :, 1] <= _NEGLIGIBLE * parts[0, :, 0]).all():
            parts[2, :, 2], parts[1] = np.hypot(*parts[1:, :, 2]), 0
        # A slight twist joins the accidental torsion, which spares a case.
        slight = (parts[2, :, 2] <= _NEGLIGIBLE * parts[0, :, 0]).all()
        parts = np.insert(parts, 2 if slight else 3, 0, axis=0)
        storeys = (parts[..., order] * scale).reshape(len(KINDS), -1)
        pushes = np.linalg.solve(summing, storeys.T).T.reshape(len(KINDS), -1, 3)
        arms = self._rules.accidental_eccentricity * levels.sizes[rows, 1 - axis]
        if self._settings.method == "lateral-force":
            period = main_period(modes, axis)
            forces = lateral_forces(self.spectrum, period, levels.weights[rows], self._heights(rows))
            forces *= self._rules.correction(self.spectrum, period, len(rows))
            regular, offsets = self._regularity(axis, rows, forces)
            if regular and self._rules.allows_lateral_forces(self.spectrum, period):
                pushes[:] = 0
                pushes[0, :, axis], arms = forces, arms + self._rules.eccentricity_spread * offsets
            else:
                pushes *= max(forces.sum() / pushes[0, :, axis].sum(), 1)
                text = Phrase(
                    "The building is too irregular or flexible for lateral forces alone. "
                    "The response spectrum is used, with no less than their base shear."
                )
                self._loaded.notes.assume(text)
        pushes[3, :, 2] += arms * np.abs(pushes[0, :, axis])
        return np.asarray(pushes)

    def _heights(self, rows: Ints) -> Floats:
        return np.asarray(self._levels.heights[rows] @ self._levels.carries[np.ix_(rows, rows)])

    def _storey_drifts(self, pushes: Floats, rows: Ints, axis: int) -> Floats:
        motions, levels = self.motions(pushes[None]), self._levels
        return np.abs([levels.drifts(motions, k, levels.centres[k, None])[0, 0, axis] for k in rows])

    def _regularity(self, axis: int, rows: Ints, forces: Floats) -> tuple[bool, Floats]:
        """Whether it is regular; and each level's eccentricity."""
        levels, loaded, (pushes, torques) = self._levels, self._loaded, np.zeros((2, self._levels.count, 3))
        pushes[rows, axis] = torques[rows, 2] = forces
        twisted = self.motions(torques)
        offsets = np.abs(levels.centres_of_twist(twisted) - levels.centres)[rows, 1 - axis]
        radii = np.sqrt(np.abs(self.motions(pushes)[rows, axis] / twisted[rows, 2]))
        stiffness = (levels.carries @ pushes)[rows, axis] / self._storey_drifts(pushes, rows, axis)
        rising = np.array([stiffness, levels.weights[rows], *(1 / levels.sizes[rows].T), *levels.sizes[rows].T])
        floors = {part.id for k in rows for part in levels.floors[k]}
        regular = (
            np.array_equal(levels.below[rows[1:]], rows[:-1])
            and (rising[:, 1:] <= _STEADY * rising[:, :-1]).all()
            and not any(wall.member.is_member and floors.issuperset(wall.carriers) for wall in loaded.walls.values())
            and (not self._rules.needs_regular_plan or (offsets <= 0.3 * radii).all())
        )
        return bool(regular), offsets

    def _add_second_order(self, axis: int, rows: Ints) -> None:
        """The whole block gets the factor of its most sensitive storey."""
        levels, main = self._levels, self.pushes[axis, 0]
        drifts, shears = self.spectrum.q * self._storey_drifts(main, rows, axis), (levels.carries @ main)[rows, axis]
        theta = (levels.carries @ levels.weights)[rows] * drifts / (shears * levels.heights[rows])
        self.sensitivities[axis, rows] = theta
        if theta.max() > self._rules.negligible_sensitivity:
            self.pushes[axis][:, rows] /= 1 - min(theta.max(), self._rules.sensitivity_limit().value)

    def _note_basis(self) -> None:
        spectrum, settings = self.spectrum, self._settings
        text = Phrase(
            "Earthquake by {clause}, without ductile design: {acceleration:.3g} m/s² for importance {importance}, "
            "ground {ground}, q = {q:g}, and {stiffness:.0%} of the elastic stiffness on rigid soil.",
            clause=spectrum.clause,
            acceleration=spectrum.a_g / METRE,
            importance=spectrum.importance,
            ground=settings.ground,
            q=spectrum.q,
            stiffness=settings.stiffness,
        )
        self._loaded.notes.assume(text)
        text = Phrase(
            "An earthquake acts on soil of {bedding:g} kN/m³, and again with the footings on firm soil.",
            bedding=self._loaded.building.settings.soil.bedding_kN_m3,
        )
        if any(part.on_ground for part in self._loaded.parts.values()):
            self._loaded.notes.assume(text)
        if self._rules.advises_ductility(spectrum):
            self._loaded.notes.assume(Phrase("At this site the code advises ductile design, which is not done."))


def main_period(modes: Modes, axis: int) -> float:
    """Of the mode that moves the most mass along an axis."""
    ground = np.tile(np.eye(3)[axis], len(modes.periods) // 3)
    return float(modes.periods[np.abs(modes.participation(ground)).argmax()])


def lateral_forces(spectrum: Spectrum, period: float, weights: Floats, heights: Floats) -> Floats:
    """Before the factor λ. A period below the plateau earns nothing, since cracking may lengthen it."""
    base_shear = spectrum.at(np.array([period, max(period, spectrum.T_B)])).max() / GRAVITY * weights.sum()
    return np.asarray(base_shear * weights * heights / (weights @ heights))
