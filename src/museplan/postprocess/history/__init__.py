"""What each step of a plan changes, and why its conditions hold or fail.

1. `recording` replays a plan into the plain data of `model`, with `temporal` for a plan with times.
   It keeps the changes that a `ledger` finds, and never a whole state.
2. On the way, `reasons` explains the steps' conditions, and `goals` follows the parts of the goal.
   Of a derived fact, they show a derivation from `derivations`.
3. `text` prints the changes. `timeline` has the page that steps through them.
"""
