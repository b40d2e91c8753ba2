"""The search's inner loops, which numba compiles."""
