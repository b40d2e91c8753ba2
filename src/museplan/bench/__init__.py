"""Experiments: suites of runs, their records, and reports on them."""
