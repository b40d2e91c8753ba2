"""A small delivery task, and ways to review variants of it."""

from functools import partial

from museplan.ground.limits import Budget
from museplan.ground.lint.review import review_domain, review_task
from museplan.pddl.reader import examine
from museplan.pddl.task import SourceFile
from tests.support import task_of

DOMAIN = """(define (domain roads)
  (:types town)
  (:predicates (at ?t - town) (road ?a ?b - town))
  (:functions (distance ?a ?b - town) (driven))
  (:action drive
    :parameters (?a ?b - town)
    :precondition (and (at ?a) (road ?a ?b))
    :effect (and (not (at ?a)) (at ?b) (increase (driven) (distance ?a ?b)))))
"""
PROBLEM = """(define (problem trip) (:domain roads)
  (:objects ash elm oak - town)
  (:init (at ash) (road ash elm) (road elm oak) (road ash oak) (= (driven) 0)
    (= (distance ash elm) 4) (= (distance elm oak) 5) (= (distance ash oak) 6))
  (:goal (at oak))
  (:metric minimize (driven)))
"""
WITHOUT_A_DISTANCE = PROBLEM.replace("(= (distance ash oak) 6)", "")

NO_GROUNDING = partial(Budget, actions=1, bindings=1)


def messages(kind, domain, problem=None, budget=Budget):
    """The messages of one kind about a task, or a domain, that is given by its sections."""
    if problem is None:
        reading = examine(SourceFile("d", f"(define (domain d) {domain})"))
        review = review_domain(reading.task)
    else:
        review = review_task(task_of(domain, problem), budget)
    return [each.message for each in review.findings if each.kind.startswith(kind)]


def write_files(folder, domain=DOMAIN, problem=PROBLEM):
    files = folder / "domain.pddl", folder / "problem.pddl"
    for file, text in zip(files, (domain, problem), strict=True):
        file.write_text(text)
    return files
