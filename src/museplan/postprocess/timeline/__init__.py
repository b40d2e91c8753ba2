"""A plan on a time axis, as a Gantt chart.

1. `recording` turns a plan into the plain data of `model`, which knows nothing of drawing.
2. `terminal` draws that as text. `page` draws it as HTML, with the `rows` of the objects and the
   `plots` of the fluents' `curves`. Both take their ticks from `axis`.
3. The page also steps through the plan's `history`, which `stepping` hands to its scripts.
"""
