"""What a run makes of its planners' reports. The planners here follow a script, so they can lie."""

from dataclasses import dataclass, replace

import pytest

from museplan import Step, load_task
from museplan.families import recognise
from museplan.pddl.formula import TRUE
from museplan.pipeline import stages
from museplan.pipeline.catalogue import Catalogue
from museplan.planners.exhaustive import Exhaustive
from museplan.planners.portfolio import in_turn
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode, Settings
from tests.support import task_of

TASK = task_of(
    """(:predicates (there) (rested)) (:functions (total-cost))
    (:action walk :effect (and (there) (increase (total-cost) 1)))
    (:action ride :effect (and (there) (increase (total-cost) 5)))
    (:action rest :effect (and (rested) (increase (total-cost) 2)))""",
    "(:init (= (total-cost) 0)) (:goal (there)) (:metric minimize (total-cost))",
)
WALK, RIDE, REST = Step("walk"), Step("ride"), Step("rest")


@dataclass
class Scripted(Planner):
    name: str
    status: Status
    plans: tuple = ()
    bound: int | None = None
    abilities = ""

    def solve(self, run):
        if self.bound is not None:
            run.prove(self.bound)
        for plan in self.plans:
            run.offer(plan)
        return Outcome(self.status)


def result_of(*planners):
    with Run(TASK, Settings(Mode.OPTIMAL)) as run:
        return run.result(in_turn(run, planners, lambda planner: planner.solve(run)))


WALKER = Scripted("walker", Status.SOLVED, [(WALK,)])
REFUTED = ("ignoring a proof by liar, because a valid plan contradicts it",)


@pytest.mark.parametrize(
    "liar",
    [
        Scripted("liar", Status.UNSOLVABLE),
        Scripted("liar", Status.OPTIMAL, [(RIDE,)]),
        Scripted("liar", Status.SOLVED, bound=3),
    ],
    ids=["unsolvable", "worse-optimum", "bound"],
)
def test_an_earlier_plan_refutes_a_proof(liar):
    result = result_of(WALKER, liar)
    assert (result.status, result.value, result.bound) == ("solved", 1, None)
    assert result.warnings == REFUTED


def test_a_later_plan_refutes_a_bound():
    result = result_of(Scripted("liar", Status.SOLVED, [(RIDE,)], bound=3), WALKER)
    assert (result.status, result.value, result.bound) == ("solved", 1, None)
    assert result.warnings == REFUTED


def test_shortening_refutes_an_optimum_with_a_needless_step():
    liar = Scripted("liar", Status.OPTIMAL, [(REST, RIDE)])
    with Run(TASK, Settings()) as run:
        result = stages.solve(run, "liar", None, Catalogue([liar]))
    assert (result.status, result.value, result.raw_value) == ("solved", 5, 7)
    assert result.warnings == REFUTED


def test_after_a_refuted_proof_the_next_planner_may_give_a_true_one():
    result = result_of(WALKER, Scripted("liar", Status.UNSOLVABLE), Exhaustive())
    assert (result.status, result.value, result.planner) == ("optimal", 1, "walker")


def test_a_plan_that_meets_another_planners_bound_is_optimal():
    result = result_of(Scripted("bounder", Status.UNSUPPORTED, bound=1), WALKER)
    assert (result.status, result.bound, result.planner) == ("optimal", 1, "walker")


def test_an_invalid_plan_is_never_shown():
    result = result_of(Scripted("liar", Status.OPTIMAL, [(REST,)]))
    assert (result.status, result.plan) == ("error", None)


def test_a_crash_after_a_plan_keeps_the_plan_and_is_told():
    result = result_of(Scripted("crasher", Status.ERROR, [(RIDE,)]))
    assert (result.status, result.ended, result.value) == ("solved", "error", 5)


@pytest.mark.parametrize("name", ["task", "settings", "planner", "best", "bound"])
def test_a_planner_cannot_assign_to_the_run(name):
    with Run(TASK, Settings()) as run, pytest.raises(AttributeError):
        setattr(run, name, None)


def test_a_familys_independent_check_rejects_what_a_faulty_encoding_lets_through():
    task = load_task("trip/example")
    recognised = recognise(task)
    # This encoding has lost its goal, so the validator accepts staying at home.
    faulty = replace(task, goal=TRUE)
    with Run(faulty, Settings()) as run:
        result = stages.solve(run, "exhaustive", recognised, Catalogue([Exhaustive()]))
    assert (result.status, result.plan, result.bound) == ("invalid-plan", None, None)
    assert result.message.startswith("the independent check rejects the plan")
