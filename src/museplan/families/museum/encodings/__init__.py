"""An encoding of a visit that general planners solve well: the sweep.

`rounds` is the entry point. Each round chooses a few `stays` for the most promising rooms, puts
those rooms in an order (`numbering`), builds a `sweep` over them, and writes it in PDDL (`tasks`).
docs/encodings.md explains the whole.
"""
