"""Relaxing plans to partial orders, against a search over every order of small plans."""

import json
from itertools import pairwise
from random import Random
from xml.etree import ElementTree

import pytest

from museplan import InputError, relax, solve
from museplan.api.postprocessing import relaxation_answer
from museplan.api.solving import load_task
from museplan.museum import floor_plan, random_visit, visit_task
from museplan.pddl import parse_plan
from museplan.postprocess.causal_links import requirements_of
from museplan.postprocess.minimising import minimise
from museplan.postprocess.partial_order import PartialOrder, Size
from museplan.postprocess.relaxer import deorder
from tests.postprocess.walks import (
    budget_plan,
    is_no_worse,
    least_size,
    rich_plan,
    strips_plan,
    valid_plans,
)
from tests.support import museplan, task_of, write_task

MODES = ["deorder", "reorder", "least-commitment"]


class Search:
    """What the Relaxer and then MaxSAT find for a plan, without a worker process."""

    def __init__(self, task, plan, mode):
        requirements = requirements_of(task, plan)
        may_drop = mode == "least-commitment"
        first = deorder(requirements, range(len(plan)))
        sent = [first]
        minimise(sent.append, requirements, first, mode == "deorder", may_drop, seed=0)
        self.orders = [message for message in sent if isinstance(message, PartialOrder)]
        self.bounds = [message for message in sent if isinstance(message, Size)]
        self.is_proof = requirements.is_exact_for_subsets if may_drop else requirements.is_exact


def assert_sound(task, plan, order, random):
    for _ in range(6):
        sequence = tuple(plan[step] for step in order.linearisation(random))
        assert is_no_worse(task, plan, sequence)


# Random plans.


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("make", [rich_plan, strips_plan, budget_plan])
def test_sampled_linearisations_of_every_order_are_valid_and_no_worse(make, mode):
    random = Random(0)
    for task, plan in valid_plans(make, 10, count=30):
        for order in Search(task, plan, mode).orders:
            assert_sound(task, plan, order, random)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    ("make", "length", "count"), [(rich_plan, 4, 40), (strips_plan, 5, 50), (budget_plan, 4, 120)]
)
def test_an_order_that_is_claimed_to_be_least_is_least(make, length, count, mode):
    proofs = 0
    for task, plan in valid_plans(make, length, count):
        search = Search(task, plan, mode)
        if search.is_proof:
            least = least_size(task, plan, mode)
            assert search.orders[-1].size == least
            assert max(search.bounds) <= least
            proofs += 1
    assert proofs >= 3


def test_on_strips_every_order_of_all_the_steps_is_proven():
    for task, plan in valid_plans(strips_plan, 5, 50):
        assert requirements_of(task, plan).is_exact


# Causal links.


@pytest.fixture(scope="module")
def two_achievers():
    """`early` adds (p) first, but `use` has to wait for `late` anyway."""
    return task_of(
        """(:predicates (p) (q) (r) (done))
        (:action early :effect (and (p) (r)))
        (:action late :effect (and (p) (q)))
        (:action use :precondition (and (p) (q)) :effect (done))""",
        "(:init) (:goal (and (r) (done)))",
    )


def test_the_relaxer_takes_the_earliest_achiever_and_proves_nothing(two_achievers):
    relaxed = relax(two_achievers, "(early) (late) (use)", planner="relaxer")
    assert (relaxed.status, relaxed.edges, relaxed.bound) == ("solved", ((0, 2), (1, 2)), None)


def test_maxsat_takes_the_best_achiever_and_proves_it(two_achievers):
    relaxed = relax(two_achievers, "(early) (late) (use)")
    assert (relaxed.status, relaxed.edges, relaxed.bound) == ("optimal", ((1, 2),), 1)


def test_each_deleter_may_be_made_up_for_by_an_adder_of_its_own():
    task = task_of(
        """(:predicates (clean) (made ?x) (washed ?x) (served))
        (:action cook :parameters (?x) :effect (and (made ?x) (not (clean))))
        (:action wash :parameters (?x) :precondition (made ?x) :effect (and (washed ?x) (clean)))
        (:action serve :precondition (and (clean) (washed a) (washed b)) :effect (served))""",
        "(:objects a b) (:init) (:goal (served))",
    )
    relaxed = relax(task, "(cook a) (wash a) (cook b) (wash b) (serve)")
    assert (relaxed.status, relaxed.edges) == ("optimal", ((0, 1), (1, 4), (2, 3), (3, 4)))


def test_reordering_may_go_against_the_plan():
    # `use` gets (p) from `slow`, at the end of a chain. The later `quick` needs nothing.
    task = task_of(
        """(:predicates (ready) (p) (done))
        (:action prepare :effect (ready))
        (:action slow :precondition (ready) :effect (p))
        (:action use :precondition (p) :effect (done))
        (:action quick :effect (p))""",
        "(:init) (:goal (done))",
    )
    plan = parse_plan("(prepare) (slow) (use) (quick)")
    sizes = [Search(task, plan, mode).orders[-1].size for mode in MODES]
    assert sizes == [(4, 3), (4, 2), (2, 1)]


# Beyond STRIPS.


def test_a_choice_between_the_parts_of_an_or_gives_no_proof_and_no_bound():
    task = task_of(
        """(:predicates (p) (q) (done))
        (:action make-p :effect (p))
        (:action make-q :effect (q))
        (:action use :precondition (or (p) (q)) :effect (done))""",
        "(:init) (:goal (done))",
    )
    relaxed = relax(task, "(make-p) (make-q) (use)")
    assert (relaxed.status, relaxed.orderings, relaxed.bound) == ("solved", 1, None)


def test_dropping_steps_gives_no_proof_where_a_gain_and_a_loss_cancel():
    # The empty plan is as good, but each step that gains is kept.
    task = task_of(
        """(:functions (cash))
        (:action earn :effect (increase (cash) 1))
        (:action spend :effect (decrease (cash) 1))""",
        "(:init (= (cash) 0)) (:goal (and)) (:metric maximize (cash))",
    )
    relaxed = relax(task, "(earn) (spend)", mode="least-commitment")
    assert (relaxed.status, relaxed.places, relaxed.bound) == ("solved", (0,), None)


@pytest.fixture(scope="module")
def museum_tour():
    task = visit_task(random_visit(floor_plan(6, works=30), 30))
    return task, solve(task)


@pytest.mark.parametrize("mode", ["deorder", "least-commitment"])
def test_the_works_of_one_stay_are_seen_in_any_order_and_none_is_dropped(museum_tour, mode):
    task, tour = museum_tour
    relaxed = relax(task, tour.plan, mode=mode)
    assert (relaxed.status, relaxed.value) == ("optimal", tour.value)
    assert len(relaxed.plan) == len(tour.plan)

    is_look = [step.action.startswith("look") for step in relaxed.plan]
    assert any(map(all, pairwise(is_look)))
    assert not any(is_look[first] and is_look[second] for first, second in relaxed.edges)


def test_spending_is_unordered_between_two_refills():
    task = task_of(
        """(:predicates (did ?x)) (:functions (fuel))
        (:action fill :effect (assign (fuel) 2))
        (:action burn :parameters (?x) :precondition (>= (fuel) 1)
            :effect (and (did ?x) (assign (fuel) (- (fuel) 1))))""",
        "(:objects a b c d) (:init (= (fuel) 2)) (:goal (forall (?x) (did ?x)))",
    )
    relaxed = relax(task, "(burn a) (burn b) (fill) (burn c) (burn d)")
    assert (relaxed.status, relaxed.edges) == ("solved", ((0, 2), (1, 2), (2, 3), (2, 4)))


def test_a_step_stays_if_two_assignments_agree_only_thanks_to_it():
    task = task_of(
        """(:predicates (done)) (:functions (level))
        (:action raise :effect (increase (level) 1))
        (:action go :effect (and (done) (assign (level) 2) (assign (level) (+ (level) 1))))""",
        "(:init (= (level) 0)) (:goal (done))",
    )
    search = Search(task, parse_plan("(raise) (go)"), "least-commitment")
    assert search.orders[-1].edges() == [(0, 1)]


def test_without_a_metric_a_function_called_total_time_keeps_no_step():
    task = task_of(
        """(:predicates (done)) (:functions (total-time))
        (:action idle :effect (decrease (total-time) 1))
        (:action go :effect (done))""",
        "(:init (= (total-time) 0)) (:goal (done))",
    )
    search = Search(task, parse_plan("(idle) (go)"), "least-commitment")
    assert list(search.orders[-1].steps) == [1]


def test_a_recursive_predicate_keeps_what_it_rests_on():
    task = task_of(
        """(:predicates (wire ?a ?b) (source ?a) (live ?a) (tested ?a) (dusted ?a))
        (:derived (live ?a) (or (source ?a) (exists (?b) (and (wire ?b ?a) (live ?b)))))
        (:action join :parameters (?a ?b) :effect (wire ?a ?b))
        (:action dust :parameters (?a) :effect (dusted ?a))
        (:action test :parameters (?a) :precondition (live ?a) :effect (tested ?a))""",
        "(:objects a b c) (:init (source a)) (:goal (tested c))",
    )
    relaxed = relax(task, "(join a b) (join b c) (dust a) (test c)", planner="relaxer")
    assert relaxed.edges == ((0, 3), (1, 3))


# Limits and bad input.


def test_at_the_time_limit_the_best_order_is_returned_unproven():
    task, plan = strips_plan(3, 150)
    relaxed = relax(task, plan, mode="reorder", time_limit=0.01)  # No solver starts so soon.
    assert (relaxed.status, len(relaxed.plan)) == ("solved", 150)
    assert "not proven minimal: reached the time limit" in relaxed.message


def test_an_invalid_plan_is_reported_with_the_reason():
    relaxed = relax(load_task("errands"), ())
    assert (relaxed.status, relaxed.plan) == ("invalid-plan", None)
    assert "(lies bread home) does not hold" in relaxed.message


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"mode": "reorder", "planner": "relaxer"}, "the relaxer only deorders"),
        ({"mode": "shuffle"}, "unknown mode 'shuffle'"),
        ({"planner": "maxsar"}, "did you mean 'maxsat'"),
    ],
)
def test_a_wrong_request_is_refused(two_achievers, keywords, cause):
    with pytest.raises(InputError, match=cause):
        relax(two_achievers, "(early) (late) (use)", **keywords)


# Output.


def test_the_plan_of_a_json_result_can_be_relaxed_again(two_achievers):
    first = relax(two_achievers, "(early) (late) (use)", planner="relaxer")
    again = relax(two_achievers, first.to_json()["plan"], planner="relaxer")
    assert again.plan == parse_plan("(early) (late) (use)")


def test_the_listing_says_what_each_step_waits_for(two_achievers):
    relaxed = relax(two_achievers, "(early) (late) (use)", planner="relaxer")
    listing = relaxation_answer(relaxed, None, None).text
    assert listing == "1: (early)\n2: (late)\n3: (use)  ; after 1, 2\n"


@pytest.fixture(scope="module")
def command_output(tmp_path_factory):
    """What the command prints and draws for a plan with a name that needs escaping."""
    folder = tmp_path_factory.mktemp("relax")
    task = task_of(
        """(:predicates (p ?x) (q))
        (:action make :parameters (?x) :effect (p ?x))
        (:action use :parameters (?x) :precondition (p ?x) :effect (q))""",
        '(:objects a<b>&"c other) (:init) (:goal (q))',
    )
    (folder / "plan").write_text('(make other) (make a<b>&"c) (use a<b>&"c)')
    inputs = [*write_task(task, folder), folder / "plan"]
    drawings = ["--dot", folder / "order.dot", "--picture", folder / "order.svg"]
    done = museplan("relax", *inputs, "--mode", "least-commitment", *drawings, "--json")
    return done.stdout, folder


def test_the_command_prints_json(command_output):
    stdout, _ = command_output
    expected = {
        "status": "optimal",
        "actions": 2,
        "orderings": 1,
        "edges": [[0, 1]],
        "places": [1, 2],
    }
    assert json.loads(stdout).items() >= expected.items()


def test_names_stay_text_in_the_picture(command_output):
    _, folder = command_output
    assert '2 (use a<b>&"c)' in ElementTree.parse(folder / "order.svg").getroot().itertext()


def test_names_stay_text_in_the_dot_file(command_output):
    _, folder = command_output
    assert '[label="2 (use a<b>&amp;\\"c)"];\n  1 -> 2;' in (folder / "order.dot").read_text()
