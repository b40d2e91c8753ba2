"""The hot loops of `exact`, compiled by numba. `solvers.exact` explains the search.

numba cannot assign to a field of a named tuple, so a field that holds one changing number is an
array of length 1.
"""
