"""A tiny search that makes numba compile every kernel."""

from museplan.families.shops.model import Job, Machine, Mode, Operation, Shop
from museplan.families.shops.solvers.flattening.search import solve


def warm_up() -> None:
    operation = Operation("cut", (Mode(machine=0, time=1),))
    shop = Shop((Job("table", (operation,)),), (Machine("saw"),))
    solve(lambda _: None, shop, seed=0, first_only=True, relax="random", gamma=0.5)
