"""Columns and piers: `design` places the bars of a stack, and `verify` checks them."""

from detailing.members.column.cells import plan_shape, sides
from detailing.members.column.corbels import corbels_of
from detailing.members.column.knees import knee_forces
from detailing.members.column.layout import design
from detailing.members.column.limits_of_help import beyond_help
from detailing.members.column.loading import soffit
from detailing.members.column.verification import OPEN_FOOT, OPEN_HEAD, verify
from detailing.members.interface import MemberKind, Stage

__all__ = [
    "KIND",
    "OPEN_FOOT",
    "OPEN_HEAD",
    "corbels_of",
    "design",
    "knee_forces",
    "plan_shape",
    "sides",
    "soffit",
    "verify",
]

KIND = MemberKind(
    design,
    verify,
    lambda stack: Stage.COLUMNS,
    lambda forces: [lift.actions.component(0) for lift in forces.lifts],
    beyond_help=beyond_help,
)
