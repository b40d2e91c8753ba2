"""The semantics of temporal plans, after Fox and Long (2003).

1. `events` splits each step into its start and its end, and gathers simultaneous ones into
   *happenings*.
2. `replay` applies the happenings in turn to a `state`. It asks `footprints` whether simultaneous
   events interfere, and `invariants` whether the conditions over all hold while `flows` change
   numbers continuously.
"""
