"""Museum visits as pseudo-Boolean problems: linear constraints over variables that are 0 or 1.

The encodings, the move bounds K1 and K2 and the solver PMV are those of Le Berre, Marquis and
Roussel, "Planning Personalised Museum Visits", ICAPS 2013. See docs/paper.md.

`planners` is the entry point. It chooses a bound on the moves (`move_bounds`) and starts `worker`
in a process of its own, which builds the `encoding` and hands it to a solver.
"""
