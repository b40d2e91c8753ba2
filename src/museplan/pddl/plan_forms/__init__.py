"""Reads a plan from a text in any of the forms that docs/plans.md lists.

`any_form` tries these in turn:

1. `standard` reads a plan file, in which all is a step or a comment.
2. `data` reads JSON, and lists as Python prints them.
3. `extraction` finds the plan in any other text. `lines` says which lines are steps, `runs` checks
   that no step among them is lost, and `phrases` knows what planners print around a plan.
"""
