"""Stairs, ramps and sloping slabs, with their landings."""

from detailing.members.interface import MemberKind, Stage
from detailing.members.stair import fire
from detailing.members.stair.bar_selection import design
from detailing.members.stair.joints import bearings
from detailing.members.stair.limits_of_help import beyond_help
from detailing.members.stair.verification import verify

__all__ = ["KIND", "design", "fire", "verify"]

KIND = MemberKind(
    design,
    verify,
    lambda stair: Stage.STAIRS,
    lambda forces: [forces.moments],
    beyond_help=beyond_help,
    bearings=bearings,
)
