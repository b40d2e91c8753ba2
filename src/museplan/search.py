"""Search paths: the path that most probably finds a moving object. See docs/search.md."""

from museplan.api.searches import SearchPath, plan_search

__all__ = ["SearchPath", "plan_search"]
