"""A tiny solve that makes numba compile every kernel."""

from museplan.pddl import parse_task
from museplan.planners.lns.kernels import annealing
from museplan.planners.lns.model import model_of
from museplan.planners.lns.workspace import workspace_for

_DOMAIN = """(define (domain d) (:predicates (done))
    (:durative-action work :duration (= ?duration 1) :effect (at end (done))))"""
_PROBLEM = "(define (problem p) (:domain d) (:goal (done)))"


def warm_up() -> None:
    model, _ = model_of(parse_task(_DOMAIN, _PROBLEM))
    annealing.seed(0)
    annealing.anneal(model, workspace_for(model), 0.0, 1, True)
