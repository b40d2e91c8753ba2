"""What is done with a valid plan: shortening it, and relaxing it to a partial order.

`shortening` stands alone. Relaxing starts in `relaxation`, and has three stages:

1. `causal_links` reduces the plan to what its steps require of each other, with the help of
   `explanations` for conditions and of `numeric_orderings` for numbers.
2. `relaxer` quickly finds a `partial_order` that meets those requirements.
3. `minimising` finds the least such order, by solving the MaxSAT formula of `encoding`.

For a temporal plan, `schedules` does the work of both.

Of any plan, valid or not, `history` records what each step changes, and `timeline` draws it.
"""
