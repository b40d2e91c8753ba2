"""The inner loops of `exact`, compiled by numba."""
