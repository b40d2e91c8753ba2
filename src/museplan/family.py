"""How a problem family plugs into the pipeline and the command line."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from museplan.pddl import Plan, Task, UnsupportedError
from museplan.pddl.numbers import Number
from museplan.planners.kernels import Kernels
from museplan.planners.planner import Planner
from museplan.planners.result import Ending, Result
from museplan.planners.run import Run
from museplan.planners.settings import Mode, Settings
from museplan.planners.worker import run_solver

if TYPE_CHECKING:
    from museplan.files.documents import Document


@dataclass
class Solver(Planner):
    """A planner for one family's tasks. Solvers of different families may share a name."""

    name: str
    abilities: str
    function: str = ""
    """`module:name` of a function `(send, model, seed, first_only) -> Ending`."""
    _: KW_ONLY
    kernels: Kernels | None = None
    package: str = "museplan"
    extra: str = ""

    def solve(self, run: Run) -> Ending:
        """Its own family's tasks come through `Recognised.solve`."""
        raise UnsupportedError("it needs a task of its own family, and no --as-written")

    def prepare(self) -> None:
        if self.kernels:
            self.kernels.prepare()

    def work(
        self, run: Run, model: object, receive: Callable[[Any], object], *more: object
    ) -> Ending:
        """Call the function in a worker, with `more` after its usual arguments."""
        args = (model, run.settings.seed, run.settings.mode is Mode.SATISFICING, *more)
        return (self.kernels.run if self.kernels else run_solver)(run, self.function, args, receive)


class Recognised(ABC):
    """A task that a family has found to be one of its own."""

    solvers: tuple[Solver, ...]
    """The family's."""
    preferred: tuple[str, ...]
    """The planners that `auto` tries, in order."""

    @abstractmethod
    def obstacle(self) -> str:
        """Why the task plainly has no plan, or nothing. This must be a proof."""

    @abstractmethod
    def solve(self, planner: Planner, run: Run) -> Ending:
        """Let the planner work, on an encoding that suits it if the family has one."""

    @abstractmethod
    def describe(self, plan: Plan) -> str:
        """A valid plan in the family's own terms."""

    def objection(self, plan: Plan, value: Number) -> str:
        """What a check that knows no PDDL finds wrong with a validated plan, or nothing."""
        return ""


class Answer(NamedTuple):
    text: str
    """For a person. Without it, the command prints the result's summary."""
    fields: Mapping[str, object] = {}
    """What `--json` prints besides the result."""
    files: Mapping[Path, str] = {}


class Request(ABC):
    """What a user asked for on the command line: a task, and how to answer it."""

    task: Task
    recognised: Recognised | None
    legend: Mapping[str, str] = {}
    """What the task's objects stand for."""

    def settings(self, given: Settings) -> Settings:
        return given

    @abstractmethod
    def answer(self, result: Result) -> Answer: ...


class Family(ABC):
    name: str
    solvers: tuple[Solver, ...]
    """The first is the one that `auto` prefers."""
    command: Callable[..., Request]
    """A function with typer's annotations. It gets the options that all solving commands share."""

    @abstractmethod
    def recognise(self, task: Task) -> Recognised | None:
        """Decide by the task's actions, facts and goal, never by the domain's name."""

    @abstractmethod
    def generate(self, recipe: "Document", seed: int | None) -> Iterator[Task]:
        """The recipe's tasks. Without a seed, the recipe's own is used."""
