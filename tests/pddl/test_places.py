from dataclasses import replace

from museplan.pddl.formula import Fluent
from museplan.pddl.places import Places
from tests.support import task_of

TASK = task_of(
    """(:types van
               town)
    (:predicates (at ?v - van ?t - town))
    (:functions (fuel ?v - van))
    (:action drive :parameters (?v - van ?a ?b - town)
      :precondition (at ?v ?a)
      :effect (AT ?v ?b))""",
    """(:objects v1 v2 - van ash - town)
    (:init (= (fuel v1) 1)
           (= (fuel v2) 2))
    (:goal (at v1 ash))""",
)


def test_each_part_is_found_on_its_line():
    places = Places(TASK)
    assert str(places.declaration(":types", "town")) == "<domain>:3:16"
    assert places.declaration(":functions", "fuel").line == 5
    assert places.action("drive").line == 6
    assert places.in_action("drive", "at", ("?v", "?b")).line == 8
    assert str(places.value(Fluent("fuel", ("v2",)))) == "<problem>:4:15"
    assert places.in_section(":goal", "at").line == 5


def test_a_part_that_is_absent_gets_the_place_of_what_should_hold_it():
    places = Places(TASK)
    assert places.in_section(":init", "at").line == 3
    assert places.in_action("drive", "fuel").line == 6


def test_a_task_without_files_has_no_places():
    places = Places(replace(TASK, domain_file=None, problem_file=None))
    assert places.action("drive") is None
    assert places.section(":goal") is None
