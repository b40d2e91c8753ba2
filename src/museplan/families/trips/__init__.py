"""The Traveller's Problem: the cheapest flights from home through all destinations and back.

The problem is defined in Babukova (2016), The Traveller's Problem. `model` holds an instance.
`timetable` and `query` build one from a user's input, `pddl` writes it as a task, and
`recognition` finds it in one. `solvers` solve it, and `check` verifies their answers.
"""
