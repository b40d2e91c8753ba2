"""Finds out why a task has no plan, and what would give it one.

`causes` needs no planner. `explanation` joins all the stages, and asks planners through `trials`:

1. `reach` says what may ever hold. If the goal may not, `flaws` follows it back through
   `achievers` of its `subgoals`. If it may, `conflicts` finds the goals that exclude each other.
2. `suspects` ranks what is lacking by its `plausibility`.
3. `repairs` tries `amendments` for the suspects, and `budgets` larger `allowances`.
4. `wording` writes the remarks.
"""
