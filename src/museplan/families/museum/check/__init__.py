"""The check of a museum, which tells its curator what is probably wrong with it.

`report` joins the steps: `columns`, `floors`, `ways` and `contents` each look at one matter, and
return `findings`. `warnings` picks the few that every tour repeats.
"""
