"""Thin wrappers of the solver libraries HiGHS, CP-SAT and RC2."""
