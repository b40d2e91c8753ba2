import json
from itertools import pairwise
from random import Random
from xml.etree import ElementTree

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from museplan import InputError, relax, solve, validate
from museplan.api.solving import load_task
from museplan.museum import floor_plan, random_visit, visit_task
from museplan.pddl import parse_plan
from museplan.postprocess.minimising import minimise
from museplan.postprocess.needs import needs_of
from museplan.postprocess.orders import Order
from museplan.postprocess.relaxer import relaxer
from tests.postprocess.walks import is_no_worse, least_size, rich_plan, strips_plan
from tests.support import museplan, task_of, write_task

seeds, modes = st.integers(0, 10**6), st.sampled_from(["deorder", "reorder", "least-commitment"])


def orders_of(task, plan, mode):
    """The Relaxer's order and each better one, and whether the last is claimed to be least."""
    needs, dropping = needs_of(task, plan), mode == "least-commitment"
    sent = [relaxer(needs, range(len(plan)))]
    minimise(sent.append, needs, sent[0], mode == "deorder", dropping, 0)
    orders = [each for each in sent if isinstance(each, Order)]
    assert all(each <= orders[-1].size for each in sent if isinstance(each, tuple))
    return orders, needs.exact_for_subsets if dropping else needs.exact


@settings(max_examples=200)
@example(4300, "reorder", strips_plan)
@given(seeds, modes, st.sampled_from([rich_plan, strips_plan]))
def test_sampled_linearisations_are_valid_and_no_worse(seed, mode, make):
    task, plan = make(seed, 12)
    assume(validate(task, plan).valid)
    random = Random(seed)
    for order in orders_of(task, plan, mode)[0]:
        for _ in range(8):
            assert is_no_worse(task, plan, tuple(plan[i] for i in order.linearisation(random)))


@settings(max_examples=200)
@given(seeds, modes)
def test_on_strips_the_least_order_is_that_of_exhaustive_search(seed, mode):
    task, plan = strips_plan(seed, 5)
    orders, proven = orders_of(task, plan, mode)
    assert proven or (mode == "least-commitment" and task.metric)
    assert not proven or orders[-1].size == least_size(task, plan, mode)


@settings(max_examples=150)
@given(seeds, modes)
def test_on_any_task_an_order_claimed_to_be_least_is_least(seed, mode):
    task, plan = rich_plan(seed, 4)
    assume(validate(task, plan).valid)
    orders, proven = orders_of(task, plan, mode)
    assert not proven or orders[-1].size == least_size(task, plan, mode)


def test_maxsat_beats_the_relaxer_where_the_earliest_achiever_is_the_wrong_one():
    task = task_of(
        """(:predicates (p) (q) (r) (done)) (:action early :effect (and (p) (r))) (:action late :effect (and (p) (q)))
        (:action use :precondition (and (p) (q)) :effect (done))""",
        "(:init) (:goal (and (r) (done)))",
    )
    plan = parse_plan("(early) (late) (use)")
    quick, least = relax(task, plan, planner="relaxer"), relax(task, plan)
    assert (quick.status, quick.orderings) == ("solved", 2)
    assert (least.status, least.edges, least.bound) == ("optimal", ((1, 2),), 1)


@pytest.mark.parametrize("mode", ["deorder", "least-commitment"])
def test_the_works_of_one_stay_are_seen_in_any_order_and_none_is_dropped(mode):
    task = visit_task(random_visit(floor_plan(6, works=30), 30))
    tour = solve(task)
    plan = tour.plan
    relaxed = relax(task, plan, mode=mode)
    looks = [step.action.startswith("look") for step in relaxed.plan]
    assert (relaxed.status, relaxed.value, len(relaxed.plan)) == ("optimal", tour.value, len(plan))
    assert any(map(all, pairwise(looks)))
    assert not any(looks[a] and looks[b] for a, b in relaxed.edges)


def test_spending_is_unordered_between_two_refills():
    task = task_of(
        """(:predicates (did ?x)) (:functions (fuel)) (:action fill :effect (assign (fuel) 2))
        (:action burn :parameters (?x) :precondition (>= (fuel) 1) :effect (and (did ?x) (assign (fuel) (- (fuel) 1))))""",
        "(:objects a b c d) (:init (= (fuel) 2)) (:goal (forall (?x) (did ?x)))",
    )
    relaxed = relax(task, parse_plan("(burn a) (burn b) (fill) (burn c) (burn d)"))
    assert (relaxed.status, relaxed.edges) == ("solved", ((0, 2), (1, 2), (2, 3), (2, 4)))


def test_a_recursive_predicate_keeps_what_it_rests_on():
    task = task_of(
        """(:predicates (wire ?a ?b) (source ?a) (live ?a) (tested ?a) (dusted ?a))
        (:derived (live ?a) (or (source ?a) (exists (?b) (and (wire ?b ?a) (live ?b)))))
        (:action join :parameters (?a ?b) :effect (wire ?a ?b)) (:action dust :parameters (?a) :effect (dusted ?a))
        (:action test :parameters (?a) :precondition (live ?a) :effect (tested ?a))""",
        "(:objects a b c) (:init (source a)) (:goal (tested c))",
    )
    assert relax(task, parse_plan("(join a b) (join b c) (dust a) (test c)")).edges == (
        (0, 3),
        (1, 3),
    )


def test_at_the_time_limit_the_best_order_is_returned_unproven():
    task, plan = strips_plan(3, 150)
    relaxed = relax(task, plan, mode="reorder", time_limit=0.5)
    assert (relaxed.status, len(relaxed.plan)) == ("solved", 150)
    assert "not proven minimal: reached the time limit" in relaxed.message


def test_a_wrong_plan_or_request_is_refused():
    task = load_task("errands")
    assert relax(task, ()).status == "invalid-plan"
    with pytest.raises(InputError, match="only deorders"):
        relax(task, (), mode="reorder", planner="relaxer")


def test_the_command_writes_json_dot_and_a_picture_in_which_names_stay_text(tmp_path):
    task = task_of(
        "(:predicates (p ?x) (q)) (:action make :parameters (?x) :effect (p ?x)) (:action use :parameters (?x) :precondition (p ?x) :effect (q))",
        '(:objects a<b>&"c other) (:init) (:goal (q))',
    )
    (tmp_path / "plan").write_text('(make other) (make a<b>&"c) (use a<b>&"c)')
    files = ["--dot", tmp_path / "o.dot", "--picture", tmp_path / "o.svg"]
    done = museplan(
        "relax",
        *write_task(task, tmp_path),
        tmp_path / "plan",
        "--mode",
        "least-commitment",
        *files,
        "--json",
    )
    expected = {
        "status": "optimal",
        "actions": 2,
        "orderings": 1,
        "edges": [[0, 1]],
        "places": [1, 2],
    }
    assert json.loads(done.stdout).items() >= expected.items()
    assert '2 (use a<b>&"c)' in ElementTree.parse(tmp_path / "o.svg").getroot().itertext()
    assert '[label="2 (use a<b>&amp;\\"c)"];\n  1 -> 2;' in (tmp_path / "o.dot").read_text()
