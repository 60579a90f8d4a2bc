"""Turns the solution of a model into the forces of its parts."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import shapely

from detailing.analysis.combinations import PRESTRESS, combinations, denoised
from detailing.analysis.envelopes import Effects
from detailing.analysis.floors.assembly import Assembly, Rest
from detailing.analysis.floors.mesh import COARSEST
from detailing.analysis.floors.model import Joint, Plate, Rib
from detailing.analysis.floors.plate import PlateResult
from detailing.analysis.floors.rib import RibResult
from detailing.analysis.floors.solver import Solution
from detailing.analysis.floors.uplift import check_rolling, check_soil_pull, holding_down, report_uplift
from detailing.analysis.forces import BeamForces, Outcome, PartForces, SlabForces
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import cosine, is_long
from detailing.phrases import Phrase
from detailing.structure.system import BeamLine, Contact, SlabField
from detailing.units import Floats


def mechanism() -> Phrase:
    return Phrase("It is a mechanism, or rests on one: it can turn freely on its supports. Add a support, or fix one.")


class FloorResults:
    def __init__(self, assembly: Assembly, solution: Solution, loaded: LoadedStructure) -> None:
        self.assembly, self.solution, self.loaded = assembly, solution, loaded
        self.cases = combinations(solution.cases, loaded.code)
        self.under: defaultdict[str, list[tuple[Rest, Joint, Floats]]] = defaultdict(list)
        self.on: defaultdict[str, list[tuple[Rest, Joint, Floats]]] = defaultdict(list)
        """What each carries, which is then the `part` of the `Rest`."""
        for (rest, joint), forces in zip(assembly.pairs(), solution.joints, strict=True):
            if rest.foot:
                self.on[rest.part].append((rest._replace(part=rest.carrier), joint, -forces))
            else:
                self.under[rest.part].append((rest, joint, forces))
                self.on[rest.carrier].append((rest, joint, forces))

    def outcome(self) -> Outcome:
        forces, unsolved = dict[str, PartForces](), dict[str, str]()
        for number, part in enumerate(self.assembly.group.parts):
            result, body = self.solution.bodies[number], self.assembly.bodies[number]
            if isinstance(part, BeamLine) and isinstance(result, RibResult):
                forces[part.id] = self._beam(part, result)
            elif isinstance(part, SlabField) and isinstance(result, PlateResult) and isinstance(body, Plate):
                forces[part.id] = slab = self._slab(part, body, result)
                check_soil_pull(part, slab, result.lifts_off, self.loaded)
                if body.size > COARSEST:
                    unsolved[part.id] = Phrase("The slab is too large for one model. Divide it at its joints.")
            if number in self.solution.mechanisms:
                unsolved[part.id] = mechanism()
        return Outcome(forces, unsolved)

    def _effects(self, values: Floats) -> Effects:
        return Effects(self.cases, values)

    def _beam(self, line: BeamLine, result: RibResult) -> BeamForces:
        count = len(self.solution.cases)
        reactions, carried = np.zeros((count, len(line.supports))), np.zeros((count, len(line.crossings)))
        place = self.assembly.bodies[self.assembly.numbers[line.id]].place
        for rest, _, forces in self.under[line.id]:
            if rest.support is not None:
                reactions[:, rest.support] = forces[:, :, 0].sum(axis=1)
                if result.torsion.any():
                    actions = np.column_stack(
                        [reactions[:, rest.support], forces[:, :, 1:].sum(axis=1) @ place.axes[1]]
                    )
                    check_rolling(line, line.supports[rest.support], self._effects(actions), self.loaded)
        for rest, joint, forces in self.on[line.id]:
            x = place.to_own(joint.points)[:, 0].mean()
            if mine := [(abs(sum(c.x) / 2 - x), k) for k, c in enumerate(line.crossings) if c.part == rest.part]:
                carried[:, min(mine)[1]] += forces[:, :, 0].sum(axis=1)
        if self.assembly.numbers[line.id] not in self.solution.mechanisms:
            held = holding_down(line, place, self.under, self.solution.cases, self.loaded)
            report_uplift(line, self._effects(reactions), self.loaded, held)
        share = self.loaded.stiffness[line.id].share
        # Over a support the plate hands its share to the rib, so the rib's own shear at the axis is the whole.
        within = np.zeros(len(result.x))
        for s in line.supports:
            if not is_long(line, s.x):
                within += np.interp(result.x, [min(s.x[0], s.axis - 1), s.axis, max(s.x[1], s.axis + 1)], [0, 1, 0])
        shear = result.shear * (share - (share - 1) * np.minimum(within, 1))
        moment, rib = result.moment * share, self.assembly.bodies[self.assembly.numbers[line.id]]
        if isinstance(rib, Rib) and rib.prestress is not None and PRESTRESS in self.solution.cases:
            # The plate bends with the tendons' own moment too, which the rib's statics do not hold.
            row, (x, primary) = self.solution.cases.index(PRESTRESS), rib.prestress
            moment[row] += (share - 1) * np.interp(result.x, x, primary)
            shear[row] += (share - 1) * np.interp(result.x, x, np.gradient(primary, x))
        moment, shear = moment * cosine(line), shear * cosine(line)
        found = BeamForces(result.x, *map(self._effects, (moment, shear, result.torsion, reactions, carried)))
        return replace(found, deflection=self._effects(result.deflection))

    def _slab(self, field: SlabField, plate: Plate, result: PlateResult) -> SlabForces:
        count, loaded = len(self.solution.cases), self.loaded
        reactions = np.zeros((count, len(field.supports), 3))
        bearing, bearing_at = [np.empty((count, 0))], [np.empty((0, 2, 2))]
        for rest, joint, forces in self.under[field.id]:
            assert rest.support is not None
            points = plate.place.to_own(joint.points)
            reactions[:, rest.support] = _resultant(plate, joint, forces, field.supports[rest.support])
            if rest.kind != "beam":
                reach = 0 * points if joint.reach is None else joint.reach @ plate.place.gradients
                bearing.append(forces[:, :, 0])
                bearing_at.append(np.stack([points - reach, points + reach], axis=1))
        if self.assembly.numbers[field.id] not in self.solution.mechanisms:
            report_uplift(field, self._effects(reactions[..., 0]), loaded)
        return SlabForces(
            result.nodes,
            result.triangles,
            result.panel,
            moments=self._effects(result.moments),
            shears=self._effects(result.shears),
            deflection=self._effects(result.deflection),
            reactions=self._effects(denoised(reactions)),
            standing=self._effects(denoised(self._standing(field, plate))),
            pressure=self._effects(result.pressure),
            soil=self._effects(result.soil) if plate.bedding else None,
            bearing=self._effects(np.hstack(bearing)),
            bearing_at=np.concatenate(bearing_at).round(2),
        )

    def _standing(self, field: SlabField, plate: Plate) -> Floats:
        """(cases, standing, 3): the force of each, and its moments about the centroid of its plan."""
        actions = np.zeros((len(self.solution.cases), len(field.standing), 3))
        for rest, joint, forces in self.on[field.id]:
            for number, contact in enumerate(field.standing):
                if contact.carried and contact.part == rest.part:
                    actions[:, number] += _resultant(plate, joint, forces, contact)
        return actions


def _resultant(plate: Plate, joint: Joint, forces: Floats, contact: Contact) -> Floats:
    """(cases, 3), about the centroid of the contact."""
    arms = plate.place.to_own(joint.points) - shapely.get_coordinates(contact.plan.centroid)
    moments = forces[:, :, 1:].sum(axis=1) @ plate.place.gradients + forces[:, :, 0] @ arms
    return np.column_stack([forces[:, :, 0].sum(axis=1), moments])
