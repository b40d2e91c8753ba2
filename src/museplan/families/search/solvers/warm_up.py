"""A tiny solve that makes numba compile every kernel."""

from museplan.families.search.model import Search
from museplan.families.search.solvers.exact import solve


def warm_up() -> None:
    solve(lambda _: None, Search(("a",), ((),), 0, 2, (1,), (1,), ({0: 1},)), 0, first_only=False)
