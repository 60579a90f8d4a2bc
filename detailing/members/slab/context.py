"""All that follows from a slab's concrete and forces, worked out once for its design and each verification."""

from functools import cached_property
from threading import Lock

from detailing.members.slab.bar_plan import BarPlan, first_plan
from detailing.members.slab.design_grid import DesignGrid
from detailing.members.slab.narrow_ribs import NarrowRib, find_ribs
from detailing.members.slab.plates import SlabTask
from detailing.members.slab.punching.find import find_sites
from detailing.members.slab.punching.locations import PunchingSite
from detailing.members.slab.serviceability import Serviceability
from detailing.members.slab.shear_forces import ShearForces

_KEPT_CELLS, _MOST_KEPT = 250_000, 24  # a cell takes nearly a kilobyte


class SlabContext:
    def __init__(self, task: SlabTask) -> None:
        self.slab = DesignGrid(task)
        self.service = Serviceability(self.slab)

    @cached_property
    def sites(self) -> tuple[PunchingSite, ...]:
        return find_sites(self.slab)

    @cached_property
    def ribs(self) -> tuple[NarrowRib, ...]:
        return find_ribs(self.slab)

    @cached_property
    def shear(self) -> ShearForces:
        """With no punching links."""
        return ShearForces(self.slab, self.sites, [()] * len(self.sites))

    @cached_property
    def first_plan(self) -> BarPlan:
        return first_plan(self.slab, self.service, self.sites)

    def serves(self, task: SlabTask) -> bool:
        """A task that has only been given its ties since is the same slab."""
        own = self.slab.task
        return all(getattr(own, key) is getattr(task, key) for key in ("part", "forces", "basis", "bases", "concrete"))


_kept, _lock = list[SlabContext](), Lock()


def context_of(task: SlabTask) -> SlabContext:
    """The latest are kept."""
    with _lock:
        context = next((one for one in _kept if one.serves(task)), None) or SlabContext(task)
        _kept[:] = [context, *(one for one in _kept if one is not context)][:_MOST_KEPT]
        while len(_kept) > 1 and sum(one.slab.h.size for one in _kept) > _KEPT_CELLS:
            _kept.pop()
    return context
