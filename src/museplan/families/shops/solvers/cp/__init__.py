"""Shops on CP-SAT. Import this only in a worker, and in none that uses HiGHS."""
