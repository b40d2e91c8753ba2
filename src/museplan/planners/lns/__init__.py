"""Large neighbourhood search for temporal tasks whose steps need not overlap.

A plan is a sequence of whole steps, each of which starts as early as those before it allow. A
*move* damages the sequence: it drops, moves, replaces or inserts steps. The sequence is then
replayed, and wherever a step no longer applies, a relaxed plan repairs it. Needless steps go, and
simulated annealing decides whether the result replaces the plan.

So one move can hand a parcel to another van: it replaces the step that loads it, and the repairs
bring the van there, and on to its other stops. The idea of ruining and recreating is Schrimpf and
others' (2000), and that of following a relaxed plan is Vidal's (2004).

`model` turns a task into `arrays`, with the help of `numbering`, `timing`, `timetables` and
`relaxation`. The `kernels/` search in a `workspace`, and `solver` drives them. The search computes
in floats and is incomplete, so it proves nothing.
"""
