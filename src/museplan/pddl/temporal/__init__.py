"""The semantics of temporal plans, after Fox and Long (2003).

1. `events` splits each step into its start and its end, and gathers simultaneous ones into
   *happenings*.
2. `replay` applies the happenings in turn to a `state`. It checks the `footprints` of
   simultaneous events for `interference`.
3. Between happenings, `flows` change numbers continuously. `invariants` keeps the conditions over
   all, and `crossings` says when continuous change makes one due for a test.
"""
