"""The search family's solvers.

Each has the signature that `Solver.function` describes. It passes ever better walks to `send`,
as tuples, and `exact` also sends upper bounds, as floats.
"""
