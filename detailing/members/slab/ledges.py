"""Ledges at a slab's edge, on which precast flights lie. Level hairpins carry each, and U-bars lift its load."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from detailing.bars.sets import BarSet, Cage, Freedom
from detailing.checks.builder import resisted, worst_of_each
from detailing.codes import ClauseValue
from detailing.members.slab import verification
from detailing.members.slab.design import design as design_plates
from detailing.members.slab.plates import SlabTask
from detailing.members.surface.unit_width import UnitWidth
from detailing.members.task import Basis
from detailing.model.nibs import NibShape
from detailing.phrases import Phrase
from detailing.reinforcement.anchorage import bond_of
from detailing.reinforcement.development import end_ramps, grown
from detailing.reinforcement.rounding import rounded_up
from detailing.results.findings import Check, Findings
from detailing.structure.tolerances import TOUCH
from detailing.thresholds import threshold
from detailing.units import Mm

_DRAG, _PLAY = threshold("corbel_horizontal_force"), threshold("bearing_offset")
_PITCHES, _SIZES = (250, 200, 150), (8, 10, 12)
_WIDEST = 120
_NAME = "ledge"


@dataclass(frozen=True, eq=False)
class _Ledge:
    """The shape's frame lies on top of the ledge, in the middle of the slab's edge, with x outward."""

    host: str
    basis: Basis
    shape: NibShape
    slab: Mm
    """Its thickness."""
    load: float
    """The most per mm."""
    arm: Mm
    """From the slab's edge to the load."""

    @property
    def h(self) -> Mm:
        return self.shape.depths[0]

    def checks(self, sets: Sequence[BarSet]) -> list[Check]:
        """Of bars in its frame."""
        basis, f_yd, width = self.basis, self.basis.steel.f_yd, self.shape.width
        hung = np.reshape(list(self._hangers(sets)), (-1, 2))
        lifting, behind = hung[:, 0].sum() / width, hung[:, 1].max(initial=basis.cover)
        tied = np.reshape(list(self._ties(sets, behind)), (-1, 2))
        a_s = max(tied[:, 0].sum() / width, 1e-4)
        d = self.h + tied[:, 1].min(initial=0)
        section, moment = UnitWidth(basis, self.h, a_s, max(d, 1.0)), self.load * (self.arm + behind + _DRAG * self.h)
        bending = section.bending()
        shear = section.shear(moment / bending.value, -_DRAG * self.load)
        hangers = ClauseValue(lifting * f_yd, Phrase("equilibrium"), "a_s · f_yd", {"a_s": lifting, "f_yd": f_yd})
        advice = Phrase("Deepen or widen it, or bring its load nearer.")
        # The slab holds the ledge's moment by a couple, of which the hangers are one side.
        pull = self.load + moment / (self.slab - basis.cover)
        return [
            resisted(Phrase("Bending of a ledge"), moment, bending, "kNm/m", advice=advice),
            resisted(Phrase("Shear of a ledge"), self.load, shear, "kN/m", advice=advice),
            resisted(Phrase("Hangers of a ledge"), pull, hangers, "kN/m", advice=advice),
        ]

    def _within(self, bars: BarSet, corner: int) -> int:
        return int((np.abs(bars.points[corner, 1] + bars.offsets[:, 1]) < self.shape.width / 2).sum())

    def _hangers(self, sets: Sequence[BarSet]) -> Iterator[tuple[float, Mm]]:
        """Upright legs just behind the edge, bent at both ends, from under the ledge's top: area and distance."""
        for bars in (bars for bars in sets if bars.name.startswith(_NAME)):
            for leg in (np.flatnonzero(np.abs(bars.shape.directions[1:-1, 2]) > 0.99) + 1).tolist():
                x, (low, high) = bars.points[leg, 0], np.sort(bars.points[leg : leg + 2, 2])
                if -self.slab < x < 0 and low < -self.basis.cover and high > self.slab / 2 - self.h:
                    yield bars.area * self._within(bars, leg), -x

    def _ties(self, sets: Sequence[BarSet], behind: Mm) -> Iterator[tuple[float, Mm]]:
        """Level legs in the ledge: the area that is anchored on both sides of the hangers, and their level."""
        for bars in (bars for bars in sets if bars.name.startswith(_NAME) and np.ptp(bars.points[:, 2]) < 1):
            bond, z = bond_of(self.basis, bars.diameter), float(bars.points[0, 2])
            for leg in np.flatnonzero(np.abs(bars.shape.directions[:, 0]) > 0.99).tolist() if -self.h < z < 0 else ():
                outward, (back, tip) = bars.shape.directions[leg, 0] > 0, np.sort(bars.points[leg : leg + 2, 0])
                ends = (end_ramps(bond, bars, leg, forward, both_legs=True) for forward in (outward, not outward))
                share = min(
                    float(grown(ramps, np.array(run))) for ramps, run in zip(ends, (tip, -behind - back), strict=True)
                )
                yield bars.area * share * self._within(bars, leg), z

    def bars(self, others: Sequence[BarSet]) -> list[BarSet]:
        """The lightest that hold, or else the strongest."""
        sizes = [size for size in self.basis.diameters if size in _SIZES] or self.basis.diameters[:1]
        trials = [self._laid(size, pitch, others) for size in sizes for pitch in _PITCHES]
        return min(trials, key=lambda sets: max(1.0, *(check.utilisation for check in self.checks(sets))))

    def _laid(self, size: Mm, pitch: Mm, others: Sequence[BarSet]) -> list[BarSet]:
        basis, (cover, bond) = self.basis, (self.basis.cover, bond_of(self.basis, size))
        inset, wide = cover + size / 2, max(min(pitch - 50, _WIDEST), bond.hook_mandrel + size)
        room = self.shape.width - 2 * inset - wide - 2 * size
        places = np.linspace(-room / 2, room / 2, max(ceil(room / pitch), 1) + 1) - size
        tip, back = self.shape.length - inset, -rounded_up(bond.lap.full + 2 * cover, 50)
        hairpin = [(x, side * wide / 2, -inset) for side, xs in ((-1, (back, tip)), (1, (tip, back))) for x in xs]
        bottom, top = self._layers(others, size)
        hanger = [
            (x, wide / 2 + 2 * size, z) for z, xs in ((bottom, (back, -inset)), (top, (-inset, back))) for x in xs
        ]
        # The hairpin has one bend, which anchors the most.
        shapes = {"hairpins": (hairpin, wide - size), "hangers": (hanger, bond.hook_mandrel)}
        push = Freedom(np.array([0, 1.0, 0]), np.minimum(places - places[0], 30), np.minimum(places[-1] - places, 30))
        offsets, spacing = np.outer(places, (0, 1, 0)), round(places[1] - places[0])
        return [
            BarSet(
                self.host,
                f"{_NAME} {name}",
                "edge",
                size,
                np.array(points),
                mandrel,
                offsets,
                basis.steel.name,
                spacing,
                freedom=(push,),
            )
            for name, (points, mandrel) in shapes.items()
        ]

    def _layers(self, others: Sequence[BarSet], size: Mm) -> list[Mm]:
        """Of the hangers' legs: in the slab's own layer that runs that way, or else inside both."""
        levels = []
        for role, face, sign in (("bottom", -self.h, 1), ("top", self.slab - self.h, -1)):
            mesh = [
                b for b in others if b.role == role and b.bounds()[0, 0] < 0 < b.bounds()[1, 0] + 4 * self.basis.cover
            ]
            legs = [(b, int(b.shape.straights.argmax())) for b in mesh]
            depths = [
                (sign * (b.points[k, 2] + b.offsets[0, 2] - face), b.diameter, abs(b.shape.directions[k, 0]))
                for b, k in legs
            ]
            along = [depth + max(size - own, 0) / 2 for depth, own, cosine in depths if cosine > 0.999]
            inside = max((depth + own / 2 for depth, own, _ in depths), default=self.basis.cover) + size / 2
            levels.append(face + sign * min(along, default=inside))
        return levels


def _ledges(task: SlabTask) -> list[_Ledge]:
    found = []
    for slab in {panel.member.id: panel.member for panel in task.part.panels}.values():
        for shape in (shape._replace(frame=shape.frame.to_frame(task.part.frame)) for shape in slab.seats()):
            load, arm = 0.0, shape.length / 2
            for seated in (one for one in task.seated if abs(one.z[0] - shape.frame.origin[2]) < shape.depths[0] / 2):
                near, right, far, left = shape.frame.plan_to_local(seated.plan).bounds
                borne = min(left, shape.width / 2) - max(right, -shape.width / 2)
                if far > 0 and near < shape.length and borne > TOUCH:
                    load, arm = max(load, seated.force / borne), max(arm, (near + far) / 2)
            found.append(_Ledge(slab.id, task.bases[slab.id], shape, slab.thickness_mm, load, arm + _PLAY))
    return found


def design(task: SlabTask, obstacles: tuple[BarSet, ...] = ()) -> Cage:
    cage = design_plates(task, obstacles)
    for number, ledge in enumerate(_ledges(task), 1):
        own = ledge.bars([bars.to_local(ledge.shape.frame) for bars in cage.bars if bars.host == ledge.host])
        sets = (replace(bars, name=f"{bars.name} {number}").to_model(ledge.shape.frame) for bars in own)
        cage = replace(cage, bars=(*cage.bars, *sets))
    return cage


def verify(task: SlabTask, cage: Cage) -> Sequence[Findings]:
    """The bars of its ledges are not counted for the slab."""
    if not (ledges := _ledges(task)):
        return verification.verify(task, cage)
    own = [bars for bars in cage.bars if bars.name.startswith(_NAME)]
    found = {
        one.member: one
        for one in verification.verify(task, replace(cage, bars=tuple(b for b in cage.bars if b not in own)))
    }
    for ledge in (ledge for ledge in ledges if found[ledge.host].checks):
        checks = [*found[ledge.host].checks, *ledge.checks([bars.to_local(ledge.shape.frame) for bars in own])]
        found[ledge.host] = replace(found[ledge.host], checks=worst_of_each(checks))
    return tuple(found.values())
