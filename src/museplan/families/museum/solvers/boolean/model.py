"""Linear constraints over Boolean variables, and their text in the OPB format."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

OnSolution = Callable[[Set[int]], object]
"""A solver calls it with the true variables of each better solution."""


class Constraint(NamedTuple):
    """The weighted sum of the variables is at least `bound`, or is equal to it."""

    variables: Sequence[int]
    weights: Sequence[int]
    bound: int
    is_equality: bool = False


@dataclass
class Model:
    """A pseudo-Boolean problem. Its variables are numbered from 0."""

    variable_count: int = 0
    constraints: list[Constraint] = field(default_factory=list)
    weighted_constraints: list[Constraint] = field(default_factory=list)
    """Those few of the constraints that may have weights other than 1 and -1."""
    objective: dict[int, int] = field(default_factory=dict)
    """The weight of each variable in the sum to maximise. If empty, any solution will do."""

    def new_variables(self, count: int) -> range:
        """Add variables, and return their numbers."""
        first = self.variable_count
        self.variable_count += count
        return range(first, self.variable_count)

    def sum_at_least(self, weights: Mapping[int, int], bound: int) -> None:
        """Require that the weights of the true variables add up to at least `bound`."""
        constraint = Constraint(list(weights), list(weights.values()), bound)
        self.constraints.append(constraint)
        self.weighted_constraints.append(constraint)

    def exactly_one(self, variables: Sequence[int]) -> None:
        """Require that one of the variables is true, and no other."""
        weights = [1] * len(variables)
        self.constraints.append(Constraint(variables, weights, 1, is_equality=True))

    def at_least_one(self, variables: Sequence[int]) -> None:
        """Require that at least one of the variables is true."""
        weights = [1] * len(variables)
        self.constraints.append(Constraint(variables, weights, 1))

    def implies_some(self, premise: int, variables: Sequence[int]) -> None:
        """Require that, if `premise` is true, so is at least one of the variables."""
        weights = [1] * len(variables) + [-1]
        self.constraints.append(Constraint([*variables, premise], weights, 0))

    def equals_sum(self, total: int, variables: Sequence[int]) -> None:
        """Require that one of the variables is true if `total` is, and that none is otherwise."""
        weights = [1] * len(variables) + [-1]
        self.constraints.append(Constraint([*variables, total], weights, 0, is_equality=True))

    def opb_lines(self) -> Iterator[str]:
        """Yield the model in OPB, the format of the pseudo-Boolean competitions."""
        yield f"* #variable= {self.variable_count} #constraint= {len(self.constraints)}\n"

        if self.objective:
            # OPB can only minimise.
            losses = [-weight for weight in self.objective.values()]
            yield f"min: {_opb_sum(list(self.objective), losses)} ;\n"

        for variables, weights, bound, is_equality in self.constraints:
            relation = "=" if is_equality else ">="
            yield f"{_opb_sum(variables, weights)} {relation} {bound} ;\n"


def _opb_sum(variables: Sequence[int], weights: Sequence[int]) -> str:
    if not variables:
        return "+0 x1"  # The format has no empty sum.
    terms = [
        f"{weight:+} x{variable + 1}"  # OPB numbers its variables from 1.
        for variable, weight in zip(variables, weights, strict=True)
    ]
    return " ".join(terms)
