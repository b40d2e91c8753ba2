"""Hot loops, compiled by numba. They also run interpreted, until the first compilation ends."""
