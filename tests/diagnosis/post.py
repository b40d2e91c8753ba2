"""A van that delivers parcels, with parts that a test can exchange."""

from tests.support import task_of

DOMAIN = """(:types van town parcel driver)
(:predicates (van-at ?v - van ?t - town) (road ?a ?b - town) (closed ?t - town)
  (lies ?p - parcel ?t - town) (aboard ?p - parcel ?v - van) (signed ?p - parcel))
(:functions (fuel ?v - van) (km ?a ?b - town) (driven))
(:action drive :parameters (?v - van ?a ?b - town ?d - driver)
  :precondition (and (van-at ?v ?a) (road ?a ?b) (not (closed ?b))
                     (>= (fuel ?v) (km ?a ?b)))
  :effect (and (not (van-at ?v ?a)) (van-at ?v ?b) (decrease (fuel ?v) (km ?a ?b)) (increase (driven) (km ?a ?b))))
(:action load :parameters (?p - parcel ?v - van ?t - town)
  :precondition (and (van-at ?v ?t) (lies ?p ?t))
  :effect (and (not (lies ?p ?t)) (aboard ?p ?v)))
(:action unload :parameters (?p - parcel ?v - van ?t - town)
  :precondition (and (van-at ?v ?t) (aboard ?p ?v))
  :effect (and (not (aboard ?p ?v)) (lies ?p ?t)))"""

PROBLEM = """(:objects v1 - van ash elm oak - town box - parcel kim - driver)
(:init (van-at v1 ash) (lies box ash) (= (driven) 0)
  (road ash elm) (road elm ash) (road elm oak) (road oak elm)
  (= (km ash elm) 4) (= (km elm ash) 4) (= (km elm oak) 3) (= (km oak elm) 3)
  (= (fuel v1) 14))
(:goal (lies box oak))"""


def post(*changes):
    """The task after each (old, new) has been replaced in its problem."""
    problem = PROBLEM
    for old, new in changes:
        assert old in problem
        problem = problem.replace(old, new)
    return task_of(DOMAIN, problem)


def goal(text):
    return "(lies box oak))", f"(and {text}))"


def without(text):
    return text, ""
