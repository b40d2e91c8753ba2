"""`patterns`: symbolic pattern planning on Z3.

`ordering` puts the actions that `relevance` keeps into a pattern, and `encoding` turns that into
a formula. `search` finds a plan with such formulas, subgoal by subgoal, and `tightening` improves
it. `solver` joins the two.
"""
