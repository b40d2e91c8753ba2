"""The hot loops of `exact`, compiled by numba."""
