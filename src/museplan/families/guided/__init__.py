"""Guided tours of a museum: temporal tasks of the domain `guided-museum`, made from a recipe.

There is only a generator here. The general planners solve its tasks. See docs/guided-museum.md.
"""
