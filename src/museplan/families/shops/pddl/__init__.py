"""Shops as temporal PDDL tasks, and such tasks as shops again.

A task's plans are the shop's schedules, with the same values. A plan may start operations between
ticks, but that gains nothing: every constraint compares two times and a whole number of ticks, so
rounding all starts down keeps a schedule valid. A proof about whole ticks thus holds for the task.
"""
