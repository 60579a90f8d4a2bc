"""Which members the analysis marks as not checked."""


def unchecked(result):
    return {m.id for part in result.structure.parts if part.id in result.forces.unchecked for m in part.members}


def failing(result):
    """At their supports, whatever their bars."""
    keys = {key for check in result.forces.at_supports if check.criterion.utilisation > 1 for key in check.parts}
    return {m.id for part in result.structure.parts if part.id in keys for m in part.members}
