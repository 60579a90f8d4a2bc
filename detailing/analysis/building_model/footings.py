"""A pad, strip or pile cap as a rigid body on springs. A long strip that settles bends as well."""

from collections import defaultdict

import numpy as np
import shapely

from detailing.analysis.building_model.bodies import Body
from detailing.analysis.column_ends import rocking_stiffness
from detailing.analysis.floors.bodies import bedding
from detailing.analysis.pile_springs import pile_springs
from detailing.analysis.stages import LoadedStructure
from detailing.analysis.stiffness import modulus
from detailing.analysis.strip_waves import StripWaves, waves_along
from detailing.fem.assembly import Elements, from_strains
from detailing.fem.motion import Motion, turning
from detailing.structure.ranges import length
from detailing.structure.system import ColumnStack, Foundation, Part, WallPanel
from detailing.structure.tolerances import HEADROOM
from detailing.thresholds import threshold
from detailing.units import KN, Floats

_NEGLIGIBLE = threshold("negligible_uplift") * KN
FIRM_IN_EARTHQUAKE = threshold("firm_soil_in_earthquake")
_ON_A_RAFT = threshold("share_on_a_settling_raft")
_FIRM = 1e4
"""Times the soil's stiffness, where a footing is taken not to move."""


def settles_alike(loaded: LoadedStructure) -> bool:
    """Differences of settlement from a modulus that is only a default would be invented.

    Where a raft carries a good part of the building, the footings must settle with that all the same.
    """
    areas = _borne_areas(loaded)
    on_rafts = sum(area for one, area in areas.items() if one.kind != "footing")
    stated = "bedding_kN_m3" in loaded.building.settings.soil.model_fields_set
    return not stated and on_rafts <= _ON_A_RAFT * sum(areas.values())


def missing_foundations_stiffness(loaded: LoadedStructure) -> float | None:
    """For each mm² of a foot on bare ground: that of the modelled foundations, on average. None where none settles.

    A rigid foot among them would draw the building's weight to itself, and relieve them.
    """
    if settles_alike(loaded) or not (areas := _borne_areas(loaded)):
        return None
    return float(bedding(loaded) * sum(carrier.footprint.area for carrier in areas) / sum(areas.values()))


def _borne_areas(loaded: LoadedStructure) -> dict[Part, float]:
    """Of the columns and walls that stand on each part on the soil."""
    areas = defaultdict[Part, float](float)
    uprights: list[ColumnStack | WallPanel] = [*loaded.structure.columns, *loaded.structure.walls]
    for part in uprights:
        for seat in part.rests_on:
            if (carrier := loaded.parts.get(seat.part)) and carrier.on_ground:
                share = length(seat.x) / np.ptp(part.extent[:, 0]) if seat.x else 1
                areas[carrier] += share * part.footprint.area
    return areas


def tied_footings(loaded: LoadedStructure) -> set[str]:
    """Those that a wall, beam or slab joins to others, on them or on a short stub."""
    stubs = (
        stack.seat.part
        for stack in loaded.structure.columns
        if any(loaded.levels[part.id] < stack.lifts[0].z[0] + HEADROOM for part in loaded.resting_on[stack.id])
    )
    under_walls = (key for wall in loaded.structure.walls for key in wall.carriers)
    return {*stubs, *under_walls, *(key for key in loaded.footings if loaded.resting_on[key])}


class FootingBody(Body):
    def __init__(self, footing: Foundation, first: int, tied: bool, settles: bool, loaded: LoadedStructure) -> None:
        """One that is `tied` to others gives way sideways, so that it shares their horizontal forces."""
        self.footing, self.first = footing, first
        centre, even = shapely.get_coordinates(footing.plan.centroid)[0], bedding(loaded) * footing.plan.area
        along_x, along_y = rocking_stiffness(footing, loaded)
        sliding, sinking, twisting = even, even, along_x + along_y
        if footing.piles:
            piles = pile_springs(footing, loaded.code, loaded.building.settings.soil)
            centre, (sinking, sliding) = (
                np.average(piles[:, :2], axis=0, weights=piles[:, 2]),
                piles[:, 2:4].sum(axis=0),
            )
            twisting = sliding * footing.plan.area / 6
        self.weight, self._sinking = loaded.loads.weights[footing.id][0], sinking
        self.follows = False
        """It moves with the beam that would lift it, and its own weight goes straight into the soil."""
        uprights = (loaded.parts[one.part] for one in footing.standing if one.kind in ("column", "wall"))
        self._may_follow = not (settles or footing.piles or any(part.members[0].is_member for part in uprights))
        firm, sinking = 1 if tied else _FIRM, sinking * (1 if settles else _FIRM)
        self.centre = footing.frame.to_model([[*centre, footing.z[0]]])
        self._soil = np.array([firm * sliding, firm * sliding, sinking, along_y, along_x, firm * twisting])
        soil = modulus(footing.member, loaded.code), bedding(loaded)
        waves = waves_along(footing, *soil) if settles and len(footing.standing) > 1 else 0
        self._waves = StripWaves(footing, first + 6, waves, *soil) if waves else None
        self.count = 6 + 2 * waves

    def elements(self) -> list[Elements]:
        matrix = from_strains(turning(self.footing.frame.axes)[None], self._soil[None])
        return [Elements(self.first + np.arange(6)[None], matrix), *([self._waves.elements()] if self._waves else [])]

    def motion(self, points: Floats) -> Motion:
        rigid = Motion.of_nodes(np.full(len(points), self.first)).offset(points - self.centre)
        return rigid.plus(self._waves.motion(points)) if self._waves else rigid

    def give_way(self, permanent: Floats) -> bool:
        """Taken not to settle, it would hold down a beam whose other footings tilt. Returns whether it let go.

        `permanent` (unknowns, 1) is the solution under the permanent load.
        """
        if self.follows or not self._may_follow or self.on_soil(permanent)[0, 0] > self.weight - _NEGLIGIBLE:
            return False
        self.follows, self._soil[2] = True, self._sinking
        return True

    def on_soil(self, solution: Floats, own_weight: Floats | float = 1.0) -> Floats:
        """(cases, 3): the downward force, and the horizontal ones along the model's x and y.

        `own_weight` (cases,) is the share of its own weight in each case.
        """
        forces = (self._soil[:3, None] * self.own(solution)[:3]).T[:, [2, 0, 1]] * (-1, 1, 1)
        forces[:, 0] += self.follows * self.weight * own_weight
        return np.asarray(forces)
