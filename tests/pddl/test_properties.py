import re
from contextlib import suppress
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from museplan import InputError, UnsupportedError, parse_task, validate
from museplan.pddl import domain_text, problem_text
from museplan.pddl.normaliser import classical, numeric, numeric_with_metric
from museplan.planners.exhaustive import search
from tests.random_tasks import optimum, random_task

seeds = st.integers(0, 10**6)
JUNK = [
    "(",
    ")",
    "()",
    "-",
    "?",
    "?x",
    "and",
    "not",
    "=",
    "either",
    "1e5",
    ":action",
    "é",
    "(and)",
    "",
]


@given(seeds)
def test_a_written_task_reads_back_the_same(seed):
    task = random_task(seed)
    assert parse_task(domain_text(task), problem_text(task)) == task


@settings(max_examples=400)
@given(seeds)
def test_damaged_input_is_read_or_refused_with_its_place(seed):
    task, random = random_task(seed), Random(seed)
    texts = [domain_text(task), problem_text(task)]
    which = random.randrange(2)
    tokens = re.findall(r"\([^()]*\)|[()]|[^\s()]+" if seed % 2 else r"[()]|[^\s()]+", texts[which])
    for _ in range(random.randint(1, 2)):
        tokens[random.randrange(len(tokens))] = random.choice(
            [random.choice(JUNK), random.choice(tokens)]
        )
    texts[which] = " ".join(tokens)
    try:
        damaged = parse_task(*texts)
    except InputError as error:
        assert error.place.line >= 1
    else:
        verdict = validate(damaged, ())
        assert verdict.valid or verdict.reason
        for normalise in (classical, numeric):
            with suppress(UnsupportedError):
                assert domain_text(normalise(damaged).task)


def separated(task):
    return numeric(task, separate_collisions=True)


def best_plan(task):
    plans = []
    assert search(plans.append, task).status.is_proof
    return plans[-1] if plans else None


@settings(max_examples=60)
@given(seeds)
def test_exhaustive_search_finds_the_best_of_all_plans(seed):
    task = random_task(seed)
    plan = best_plan(task)
    assert (None if plan is None else validate(task, plan).value) == optimum(task)


@settings(max_examples=120)
@given(seeds, st.sampled_from([classical, numeric, separated, numeric_with_metric]))
def test_normalising_loses_no_plan_and_keeps_the_optimum(seed, normalise):
    task = random_task(seed, numeric=normalise is not classical)
    normalised = normalise(task)
    written = parse_task(domain_text(normalised.task), problem_text(normalised.task))
    plan, original = best_plan(written), best_plan(task)
    if plan is None:
        assert original is None
    elif normalised.optimises and (verdict := validate(task, normalised.restore(plan))).valid:
        assert verdict.value == validate(task, original).value
