"""A tiny solve that makes numba compile every kernel."""

from museplan.families.search.model import Search
from museplan.families.search.solvers.exact import solve


def warm_up() -> None:
    one_cell = Search(
        cells=("a",),
        neighbours=((),),
        start=0,
        steps=2,
        prior=(1,),
        pod=(1,),
        motion=({0: 1},),
    )
    solve(lambda _: None, one_cell, seed=0, first_only=False)
