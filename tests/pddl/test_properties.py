"""Claims that must hold for all tasks, tried on random ones."""

import re
from contextlib import suppress
from functools import partial
from random import Random

import pytest

from museplan import InputError, UnsupportedError, parse_task, validate
from museplan.pddl import domain_text, problem_text
from museplan.pddl.normaliser import classical, numeric, numeric_with_metric
from museplan.planners.exhaustive import search
from tests.random_tasks import optimum, random_task

JUNK = ["(", ")", "()", "-", "?", "?x", "and", "not", "=", "either", "1e5", ":action", "é", "(and)", ""]  # fmt: skip
SINGLE_TOKENS = r"[()]|[^\s()]+"
TOKENS_OR_INNERMOST_LISTS = rf"\([^()]*\)|{SINGLE_TOKENS}"

NORMALISERS = {
    "classical": classical,
    "numeric": numeric,
    "separated": partial(numeric, separate_collisions=True),
    "with metric": numeric_with_metric,
}


def written_and_read(task):
    return parse_task(domain_text(task), problem_text(task))


def best_plan(task):
    """The plan that exhaustive search proves best, or None if it proves that there is none."""
    plans = []
    assert search(plans.append, task).status.is_proof
    return plans[-1] if plans else None


def damaged_texts(task, random):
    """The task's two files, with one or two tokens of one of them replaced."""
    texts = [domain_text(task), problem_text(task)]
    which = random.randrange(2)
    pattern = random.choice([SINGLE_TOKENS, TOKENS_OR_INNERMOST_LISTS])
    tokens = re.findall(pattern, texts[which])
    for _ in range(random.randint(1, 2)):
        replacements = random.choice([JUNK, tokens])
        tokens[random.randrange(len(tokens))] = random.choice(replacements)
    texts[which] = " ".join(tokens)
    return texts


@pytest.mark.parametrize("soft", [False, True])
def test_a_written_task_reads_back_the_same(soft):
    for seed in range(25):
        task = random_task(seed, soft=soft)
        assert written_and_read(task) == task, seed


def test_damaged_input_is_refused_with_its_place_or_passes_every_stage():
    random = Random(0)
    still_readable = 0
    for attempt in range(400):
        texts = damaged_texts(random_task(attempt % 40), random)
        try:
            task = parse_task(*texts)
        except InputError as error:
            assert error.place.line >= 1
            continue

        still_readable += 1
        verdict = validate(task, ())
        assert verdict.valid or verdict.reason
        for normalise in (classical, numeric):
            with suppress(UnsupportedError):
                assert domain_text(normalise(task).task)
    assert 10 <= still_readable <= 200


def test_exhaustive_search_finds_the_best_of_all_plans():
    for seed in range(40):
        task = random_task(seed)
        assert validate(task, best_plan(task)).value == optimum(task), seed


@pytest.mark.parametrize("name", NORMALISERS)
def test_normalising_loses_no_plan_and_keeps_the_optimum(name):
    compared = 0
    for seed in range(20):
        task = random_task(seed, numeric=name != "classical")
        original_plan = best_plan(task)
        normalised = NORMALISERS[name](task)
        plan = best_plan(written_and_read(normalised.task))
        assert plan is not None, seed

        # Where a value is missing, the normalised task may have plans that the original has not.
        verdict = validate(task, normalised.restore(plan))
        if not verdict.valid:
            continue
        compared += 1
        if normalised.optimises:
            assert verdict.value == validate(task, original_plan).value, seed
    assert compared >= 18
