"""A visitor's preferences, and how they turn a museum into a visit that a planner can solve.

`personal_visit` joins the steps. `lookup` finds the works and rooms that the visitor names.
`walking` and `lifts` time the ways. `utilities` values the works, with the help of `estimates`,
`padding` and `variety`. `feasibility` explains a visit that is impossible.
"""
