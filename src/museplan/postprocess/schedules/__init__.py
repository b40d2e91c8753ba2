"""What is done with a temporal plan: tightening it, dropping steps, and finding its slack.

1. `execution` replays the plan's events in their order, and records what each reads and changes.
2. `orderings` turns that record into constraints between the times of the events.
3. `network` finds the earliest and the latest times that meet such constraints.

`tightening` joins the three. `elimination` drops needless steps, and `critical_path` describes a
plan for `relax`.
"""
