"""Slabs: suspended, on the ground, and one-way strips."""

from detailing.members.interface import MemberKind, Stage
from detailing.members.slab.design import top_layers_depths
from detailing.members.slab.ledges import design, verify
from detailing.members.slab.limits_of_help import DEEPENING, beyond_help
from detailing.structure.system import SlabField

__all__ = ["KIND", "design", "top_layers_depths", "verify"]


def _stage(field: SlabField) -> Stage:
    alone = field.on_ground and not any(support.kind == "beam" for support in field.supports)
    return Stage.GROUND_SLABS if alone else Stage.SLABS


KIND = MemberKind(design, verify, _stage, lambda forces: [forces.moments], beyond_help=beyond_help, deepening=DEEPENING)
