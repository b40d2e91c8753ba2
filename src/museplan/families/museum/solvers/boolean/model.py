"""Linear constraints over Boolean variables, and their OPB form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Constraint(NamedTuple):
    """The weighted sum is at least `bound`, or equal to it."""

    variables: Sequence[int]
    weights: Sequence[int]
    bound: int
    equal: bool = False


@dataclass
class Model:
    """Variables are numbered from 0. The objective is maximised."""

    variables: int = 0
    constraints: list[Constraint] = field(default_factory=list)
    objective: dict[int, int] = field(default_factory=dict)

    def new(self, count: int) -> range:
        self.variables += count
        return range(self.variables - count, self.variables)

    def exactly_one(self, variables: Sequence[int]) -> None:
        self.constraints.append(Constraint(variables, [1] * len(variables), 1, equal=True))

    def at_least_one(self, variables: Sequence[int]) -> None:
        self.constraints.append(Constraint(variables, [1] * len(variables), 1))

    def implies_one(self, variable: int, others: Sequence[int]) -> None:
        self.constraints.append(Constraint([*others, variable], [1] * len(others) + [-1], 0))

    def opb(self) -> Iterator[str]:
        """The lines of the competition's format, which minimises and counts from x1."""
        yield f"* #variable= {self.variables} #constraint= {len(self.constraints)}\n"
        if self.objective:
            yield f"min: {' '.join(f'{-w:+} x{v + 1}' for v, w in self.objective.items())} ;\n"
        for variables, weights, bound, equal in self.constraints:
            terms = " ".join([f"{w:+} x{v + 1}" for v, w in zip(variables, weights, strict=True)])
            yield f"{terms or '+0 x1'} {'=' if equal else '>='} {bound} ;\n"
