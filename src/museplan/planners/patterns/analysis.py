"""What is worked out once for a task, and serves every formula."""

from collections.abc import Iterable
from random import Random

from museplan.ground.conditions import Condition
from museplan.ground.task import GroundState, GroundTask
from museplan.planners.patterns.bounds import bounds_of
from museplan.planners.patterns.encoding import Encoding, Rolling
from museplan.planners.patterns.layers import Layering, Layers
from museplan.planners.patterns.operators import Change, Operator
from museplan.planners.patterns.ordering import pattern_of
from museplan.planners.patterns.relevance import Relevance
from museplan.planners.patterns.sampling import Sample


class Analysis:
    """A task without derived facts, and those of its actions that help to cause some changes."""

    def __init__(
        self, task: GroundTask, relevance: Relevance, aims: Iterable[Change], seed: int
    ) -> None:
        self.task = task
        self.random = Random(seed)
        self.relevance = relevance
        self.operators, self._wanted = relevance.of(aims)
        self._layering = Layering(self.operators)
        self._bounds = bounds_of(task)

    def layers(self, state: GroundState) -> Layers:
        return self._layering.layers(state)

    def sample(
        self, layers: Layers, width: int, conditions: list[Condition], given: list[Operator]
    ) -> list[Operator]:
        """Return the given actions, and a few that help with them and with the conditions."""
        return Sample(layers, self.relevance.causers, width, self.random).draw(conditions, given)

    def pattern(self, layers: Layers, operators: Iterable[Operator]) -> list[Operator]:
        return pattern_of(operators, layers, self.random)

    def encoding(self, state: GroundState, rolling: Rolling) -> Encoding:
        """Return the formula for the empty pattern, with a new seed for the solver."""
        return Encoding(state, self._wanted, self._bounds, rolling, self.random.getrandbits(30))
