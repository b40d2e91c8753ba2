"""`patterns`: symbolic pattern planning on Z3.

`relevance` or `sampling` picks actions, `layers` and `ordering` put them into a pattern, and
`encoding` turns that into a formula. With such formulas `search` finds a plan, subgoal by subgoal,
and `tightening` improves it. `solver` joins the two.
"""
