"""One design for like parts.

The heaviest is designed around the bars in the way of them all, a beam also for the forces of them all.
 Each other part takes that cage if it passes every
check under its own loads, meets no bar that cannot be pushed aside, and wastes little steel.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from detailing.bars.clashes import find_clashes
from detailing.bars.sets import BarSet, Cage
from detailing.bars.shifting import nudge
from detailing.geometry import Frame
from detailing.pipeline.common_forces import for_all
from detailing.pipeline.designers import Declined, Verified, design_part, verify_part
from detailing.pipeline.member_groups import forces_digest, handed_on, kin_of, load_of, overlay, places_of
from detailing.pipeline.parallel import Mapper
from detailing.pipeline.tasks import AnyTask
from detailing.structure.system import BeamLine

Job = tuple[AnyTask, tuple[BarSet, ...]]
"""A task, and the bars in its way in the model's axes."""

_ROUNDS = 2  # then each part that is left gets a design of its own
_HALVING = 0.7  # of a round
_LIGHTEST = 0.4  # of the load that a cage was made for; below it the cage is not even tried
_WASTE = 0.25  # of a cage's mass, at `simplicity` 1
_PLACED_PER_REQUIRED = 1.5  # steel that the forces ask for comes with anchorages, and in whole bars


@dataclass(eq=False)
class _Part:
    task: AnyTask
    obstacles: tuple[BarSet, ...]
    outcome: Cage | Declined | None = None
    alone: bool = False
    turns: float = 0
    halves: tuple[bool, ...] = ()
    """Of each band that no cage could serve as a whole: whether it lay in the upper half."""
    required: float | None = None
    """The steel that its forces need, in kg, once a cage has been tried on it."""
    spare: float = 0
    """How much more than that a cage may have been made for."""

    @cached_property
    def kin(self) -> str:
        return kin_of(self.task)

    @cached_property
    def load(self) -> float:
        return load_of(self.task)

    @cached_property
    def places(self) -> dict[bytes, BarSet]:
        return dict(zip(places_of(self.obstacles, self.task.part), self.obstacles, strict=True))

    def is_near(self, heavier: "_Part") -> bool:
        if heavier.required is None or self.required is None:
            return self.load >= _LIGHTEST * heavier.load
        return heavier.required - self.required <= self.spare


@dataclass(frozen=True, eq=False)
class _Offer:
    maker: _Part
    cage: Cage
    met: frozenset[bytes]
    """The places of the bars that it was laid out around, and still runs into."""


@dataclass(frozen=True)
class SharedVerdict:
    sound: Verified | None
    """If the cage holds."""
    required: float


class Sharing:
    """Keeps the cages that were made for several parts, for like parts in later waves."""

    def __init__(self, spread: Mapper, verified: dict[Cage, Verified]) -> None:
        """`verified` gains the verdicts of the cages that are handed on."""
        self._spread, self._verified = spread, verified
        self._offers: list[_Offer] = []
        self.passed: dict[str, tuple[BarSet, ...]] = {}
        """By the id of each part that got a design of its own, the bars that were in its way."""

    def cages_for(self, jobs: Sequence[Job]) -> list[Cage | Declined]:
        """For parts that are not neighbours."""
        parts = [_Part(*job) for job in jobs]
        self._offer_earlier_cages(parts)
        while waiting := [part for part in parts if part.outcome is None]:
            self._design(_bands(waiting))
        return [part.outcome for part in parts if part.outcome is not None]

    def _offer_earlier_cages(self, parts: Sequence[_Part]) -> None:
        """They were laid out around other bars, so they are pushed into place on trial."""
        pairs = []
        for part in parts:
            strong = [offer for offer in self._offers if offer.maker.kin == part.kin and offer.maker.load >= part.load]
            if strong and part.is_near((offer := min(strong, key=lambda offer: offer.maker.load)).maker):
                pairs.append((part, offer))
        cages = self._sound(pairs)
        jobs = [(part.task.part.frame, cage, part.obstacles) for part, cage in cages.items()]
        for (part, cage), fitting in zip(cages.items(), self._spread(can_be_pushed_clear, jobs), strict=True):
            part.outcome = cage if fitting else None

    def _design(self, bands: Sequence[list[_Part]]) -> None:
        shared = [(band, _obstacles_of_all(band)) for band in bands if len(band) > 1]
        single = [band[0] for band in bands if len(band) == 1]
        jobs = [_job_for_all(band, every) for band, every in shared]
        designs = self._spread(design_for_many, jobs)
        for part, outcome in zip(
            single, self._spread(design_part, [(p.task, p.obstacles) for p in single]), strict=True
        ):
            part.outcome, self.passed[part.task.part.id] = outcome, part.obstacles
        pairs = []
        for (band, every), (task, _), (outcome, met) in zip(shared, jobs, designs, strict=True):
            maker, places = band[0], list(every)
            if outcome is None:
                _halve(band)
                continue
            maker.alone = True
            for part in band:
                part.turns += 1
            if task is maker.task and len(every) == len(maker.places):
                maker.outcome, self.passed[maker.task.part.id] = outcome, maker.obstacles
            if isinstance(outcome, Cage):
                self._offers.append(offer := _Offer(maker, outcome, frozenset(places[index] for index in met)))
                # A part that meets just the bars that the cage was made for would get no clearer one.
                pairs += [(p, offer) for p in band if len(p.places) == len(every) or offer.met.isdisjoint(p.places)]
        for part, cage in self._sound(pairs).items():
            part.outcome = cage

    def _sound(self, pairs: Sequence[tuple[_Part, _Offer]]) -> dict[_Part, Cage]:
        """The offers that hold and waste little, as each part's own cage."""
        cages = {part: handed_on(offer.cage, offer.maker.task.part, part.task.part) for part, offer in pairs}
        keys = {part: (offer, forces_digest(part.task)) for part, offer in pairs}
        distinct = {key: (part.task, cages[part]) for part, key in keys.items()}
        trials = dict(zip(distinct, self._spread(try_cage, list(distinct.values())), strict=True))
        self._verified.update((distinct[key][1], trial.sound) for key, trial in trials.items() if trial.sound)
        for part, cage in cages.items():
            waste = _WASTE * part.task.basis.options.bars.simplicity * sum(bars.mass for bars in cage.bars)
            part.required, part.spare = trials[keys[part]].required, waste / _PLACED_PER_REQUIRED + 1e-3
        return {part: cages[part] for part, offer in pairs if trials[keys[part]].sound and part.is_near(offer.maker)}


def _bands(parts: Sequence[_Part]) -> list[list[_Part]]:
    """The parts that might share a cage, the heaviest first."""
    if len(parts) < 2:
        return [[part] for part in parts]
    bands: dict[object, list[list[_Part]]] = {}
    for part in sorted(parts, key=lambda part: -part.load):
        own = bands.setdefault(part if part.alone or part.turns >= _ROUNDS else (part.kin, part.halves), [])
        if own and part.is_near(own[-1][0]):
            own[-1].append(part)
        else:
            own.append([part])
    return [band for own in bands.values() for band in own]


def _halve(band: Sequence[_Part]) -> None:
    """By height, since storeys next to each other have the most alike forces and bars in their way."""
    for place, part in enumerate(sorted(band, key=lambda part: round(part.task.part.frame.origin[2]))):
        part.halves, part.turns = (*part.halves, 2 * place >= len(band)), part.turns + _HALVING


def _obstacles_of_all(band: Sequence[_Part]) -> dict[bytes, BarSet]:
    """By their places, as the first part would meet them."""
    found, target = dict(band[0].places), overlay(band[0].task.part)
    for part in band[1:]:
        source = overlay(part.task.part)
        found |= {
            place: bars.to_local(source).to_model(target) for place, bars in part.places.items() if place not in found
        }
    return found


def _job_for_all(band: Sequence[_Part], every: dict[bytes, BarSet]) -> Job:
    task = band[0].task
    if isinstance(task.part, BeamLine):
        task = for_all([part.task for part in band])
        if task is not band[0].task or len(every) > len(band[0].places):
            task = replace(task, layers=replace(task.layers, last_resorts=False))
    return task, tuple(every.values())


def design_for_many(job: Job) -> tuple[Cage | Declined | None, set[int]]:
    """With the obstacles that the cage runs into, where neither bar can be pushed. None if no beam is to try it."""
    (task, obstacles), outcome = job, design_part(job)
    if isinstance(outcome, Declined):
        return outcome, set()
    if not task.layers.last_resorts and not try_cage((task, outcome)).sound:
        return None, set()
    own = [bars for bars in outcome.bars if not bars.freedom]
    along = task.part.frame.axes[0] * isinstance(task.part, BeamLine)
    firm = [index for index, bars in enumerate(obstacles) if bars.stays_across(along)]
    clashes = find_clashes([*own, *(obstacles[index].to_local(task.part.frame) for index in firm)]) if own else []
    return outcome, {firm[max(c.sets) - len(own)] for c in clashes if min(c.sets) < len(own) <= max(c.sets)}


def try_cage(job: tuple[AnyTask, Cage]) -> SharedVerdict:
    verdict = verify_part(job, lambda own: own.faults)
    if not isinstance(verdict, Verified):
        return SharedVerdict(None, 0)
    required = sum(found.required_kg for found in verdict.findings)
    return SharedVerdict(None if verdict.faults or verdict.exposed else verdict, required)


def can_be_pushed_clear(job: tuple[Frame, Cage, tuple[BarSet, ...]]) -> bool:
    frame, cage, obstacles = job
    _, clashes = nudge([*cage.bars, *(bars.to_local(frame) for bars in obstacles)])
    return all(min(clash.sets) >= len(cage.bars) for clash in clashes)
