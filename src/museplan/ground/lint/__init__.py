"""Finds likely mistakes in a task that reads without errors.

`review.py` runs all the checks, and `caveats.py` the quick ones that bear on a planner's answer.
"""
