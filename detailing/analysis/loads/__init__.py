"""The load take-down's first stage: every load is put on the part that carries it."""
