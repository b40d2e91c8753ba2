"""The family's solvers by name, with the shops and the options that each takes."""

from collections.abc import Sequence

from museplan.base.errors import InputError, UnsupportedError
from museplan.base.prose import listed
from museplan.families.family import Solver
from museplan.families.shops.bounds import largest_sum, suits_cp_sat
from museplan.families.shops.model import Objective, Shop
from museplan.runtime.kernels import Kernels
from museplan.runtime.settings import Settings

_LARGEST_FOR_HIGHS = 10**7
"""Beside a larger time or cost, a difference of 1 drowns in the tolerances of HiGHS."""
_MOST_ARCS = 1_000_000
"""For a model with a variable for each pair of operations on a machine with setups."""
_MOST_FLATTENED = 1000
"""Operations. The network has the distance between each two of their starts and ends."""


class ShopSolver(Solver):
    def check_shop(self, shop: Shop) -> None:
        """Raise UnsupportedError for a shop that the method does not cover."""
        _require(shop.setup_arcs <= _MOST_ARCS, "too many operations share machines with setups")

    def arguments(self, settings: Settings) -> tuple[object, ...]:
        """Return what the solver's function takes after the usual arguments."""
        return ()

    def check_options(self, options: tuple[str, ...]) -> None:
        super().check_options(options)
        self.arguments(Settings(options=options))


class _Default(ShopSolver):
    def check_shop(self, shop: Shop) -> None:
        """It takes every shop."""

    def arguments(self, settings: Settings) -> tuple[object, ...]:
        return (settings.cores,)


class _Mip(ShopSolver):
    def check_shop(self, shop: Shop) -> None:
        _require_no_rules(shop)
        _require(shop.is_unary or not shop.has_setups, "it has no model for setups and capacities")
        _require_small_numbers(shop)


class _Benders(ShopSolver):
    takes_options = True

    def check_shop(self, shop: Shop) -> None:
        super().check_shop(shop)
        _require_no_rules(shop)
        _require(not shop.has_chains, "it needs jobs of one operation")
        if shop.objective is Objective.COST:
            _require(not shop.has_setups, "with the cost as the objective, it knows no setups")
            _require(suits_cp_sat(shop), "its numbers are too large for CP-SAT")
            return
        has_windows = shop.has_deadlines or any(job.release for job in shop.jobs)
        _require(not has_windows, "with the makespan as the objective, it knows no windows")
        _require(shop.is_unary, "with the makespan as the objective, it knows no capacities")
        _require_small_numbers(shop)

    def arguments(self, settings: Settings) -> tuple[object, ...]:
        given = _given(self.name, settings.options, cuts="c2")
        return (_one_of(given, "cuts", ["c1", "c2", "c3"]),)


class _Flattening(ShopSolver):
    takes_options = True
    proves = False

    def check_shop(self, shop: Shop) -> None:
        _require_no_rules(shop)
        _require(shop.objective is Objective.MAKESPAN, "it knows only the makespan")
        _require(shop.is_unary, "it knows no capacities")
        is_small = len(shop.operations) <= _MOST_FLATTENED
        _require(is_small, f"it takes at most {_MOST_FLATTENED:,} operations")

    def arguments(self, settings: Settings) -> tuple[object, ...]:
        given = _given(self.name, settings.options, relax="slack", gamma="0.3")
        try:
            gamma = float(given["gamma"])
        except ValueError:
            gamma = 0
        if not 0 < gamma <= 1:
            raise InputError(f"gamma must be above 0 and at most 1, not '{given['gamma']}'")
        return _one_of(given, "relax", ["slack", "random"]), gamma


def _require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise UnsupportedError(otherwise)


def _require_no_rules(shop: Shop) -> None:
    _require(not shop.rules, "it knows no repeated activities")


def _require_small_numbers(shop: Shop) -> None:
    _require(largest_sum(shop) <= _LARGEST_FOR_HIGHS, "its numbers are too large for HiGHS")


def _given(solver: str, options: Sequence[str], **defaults: str) -> dict[str, str]:
    """Return the value of each key, from options such as `gamma=0.5`. Raises InputError."""
    values = dict(defaults)
    for option in options:
        key, _, value = option.lower().partition("=")
        if key not in defaults:
            known = listed([f"{name}={default}" for name, default in defaults.items()])
            raise InputError(f"{solver} has no option '{option}'; its defaults are {known}")
        values[key] = value
    return values


def _one_of(given: dict[str, str], key: str, values: list[str]) -> str:
    if given[key] not in values:
        raise InputError(f"{key} must be one of {listed(values)}, not '{given[key]}'")
    return given[key]


SOLVERS = (
    _Default(
        "tabu-cp",
        "tabu search beside CP-SAT; proves optima, or gives a bound",
        f"{__package__}.tabu.hybrid:solve",
        kernels=Kernels(f"{__package__}.tabu"),
        package="ortools",
    ),
    _Benders(
        "benders",
        "Tran and Beck's and Heinz and Beck's decompositions, for one-step jobs; proves optima",
        f"{__package__}.benders.loop:solve",
        package="ortools",
    ),
    _Flattening(
        "flattening",
        "Oddi et al.'s iterative flattening, for the makespan; no proofs",
        f"{__package__}.flattening.search:solve",
        kernels=Kernels(f"{__package__}.flattening"),
    ),
    _Mip(
        "mip",
        "a time-indexed program on HiGHS, or with setups a big-M one; proves optima",
        f"{__package__}.mip.solving:solve",
    ),
    ShopSolver(
        "cp",
        "Heinz and Beck's CP model on CP-SAT; proves optima",
        f"{__package__}.cp.solving:solve_by_cp",
        package="ortools",
    ),
    ShopSolver(
        "cip",
        "that model with their area rows in an LP; proves optima",
        f"{__package__}.cp.solving:solve_by_cip",
        package="ortools",
    ),
)
