"""The templates on enumerated traces: in the checker, in the PDDL goal and in the CP model.

A trace has a letter for each tick: a run of `a`, a run of `b`, or `x` for neither.
"""

import re
from itertools import product
from random import Random

import pytest

from museplan import validate
from museplan.families.shops import check
from museplan.families.shops.model import Placement
from museplan.families.shops.pddl.recognition import encoding_of
from museplan.families.shops.rules import BASIC_RELATIONS, Rule, Template
from tests.shops.small import activities, all_runs
from tests.support import own_process

# What each template means, as the traces that it allows. Those that count do so to 2.
MEANINGS = {
    "existence": ".*a.*a.*",
    "absence": "[bx]*a?[bx]*",
    "exactly": "[bx]*a[bx]*a[bx]*",
    "responded-existence": "x*|.*b.*",
    "co-existence": "x*|.*a.*b.*|.*b.*a.*",
    "not-co-existence": "[ax]*|[bx]*",
    "precedence": "x*(a.*)?",
    "response": "(.*b)?x*",
    "succession": "x*(a.*b)?x*",
    "alternate-precedence": "(x*a[ax]*b)*[ax]*",
    "alternate-response": "[bx]*(ax*b[bx]*)*",
    "alternate-succession": "x*(ax*bx*)*",
    "chain-precedence": "(ab|a|x)*",
    "chain-response": "(ab|b|x)*",
    "chain-succession": "(ab|x)*",
    "not-succession": "[bx]*[ax]*",
    "not-alternate-precedence": "[ax]*[bx]*[ax]*",
    "not-alternate-response": "[bx]*[ax]*[bx]*",
    "not-alternate-succession": "[ax]*[bx]*|[bx]*[ax]*",
    "not-chain-succession": "(?!.*ab).*",
}


def traces(letters, longest):
    return ["".join(each) for size in range(longest + 1) for each in product(letters, repeat=size)]


SHORT_TRACES = sorted({*traces("ab", 5), *traces("abx", 3)})


def shop_with(template):
    rule = Rule(template, 0, runs=2) if template.counts_runs else Rule(template, 0, 1)
    return activities([1, 1], [6, 6], [rule])


def schedule_of(shop, trace):
    schedule = {}
    for letter, chain in zip("ab", shop.chains, strict=True):
        starts = [tick for tick, each in enumerate(trace) if each == letter]
        for run, start in zip(chain, starts, strict=False):
            schedule[run] = Placement(shop.operations[run].modes[0], start)
    return schedule


def allowed(template, among):
    return [trace for trace in among if re.fullmatch(MEANINGS[template], trace)]


def test_the_checker_allows_just_the_traces_that_a_template_means():
    every_trace = traces("abx", 6)
    for template in Template:
        shop = shop_with(template)
        passed = [t for t in every_trace if not any(check.faults(shop, schedule_of(shop, t)))]
        assert passed == allowed(template, every_trace), template


def test_the_pddl_goal_allows_just_those_traces():
    for template in Template:
        encoding = encoding_of(shop_with(template))
        task = encoding.task()
        plans = {t: encoding.plan(schedule_of(encoding.shop, t)) for t in SHORT_TRACES}
        passed = [trace for trace, plan in plans.items() if validate(task, plan).valid]
        assert passed == allowed(template, SHORT_TRACES), template


def cp_sat_allows(shop, schedules):
    """For each schedule, whether the template's constraints hold of its fixed runs."""
    from ortools.sat.python import cp_model

    from museplan.families.shops.solvers.cp.templates import Run, add_rule

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    answers = []
    for schedule in schedules:
        model = cp_model.CpModel()
        runs = []
        for index in range(len(shop.operations)):
            each = schedule.get(index)
            values = (1, each.start, each.end) if each else (0, 0, 0)
            runs.append(Run(*map(model.new_constant, values)))
        add_rule(model, shop.rules[0], [runs[chain.start : chain.stop] for chain in shop.chains])
        answers.append(solver.solve(model) == cp_model.OPTIMAL)
    return answers


@pytest.fixture(scope="module")
def cp_sat():
    with own_process() as pool:
        yield pool


def test_the_cp_model_allows_just_those_traces(cp_sat):
    for template in Template:
        shop = shop_with(template)
        schedules = [schedule_of(shop, trace) for trace in SHORT_TRACES]
        answers = cp_sat.submit(cp_sat_allows, shop, schedules).result()
        passed = [trace for trace, answer in zip(SHORT_TRACES, answers, strict=True) if answer]
        assert passed == allowed(template, SHORT_TRACES), template


def test_all_three_agree_where_runs_overlap(cp_sat):
    for template in BASIC_RELATIONS:
        shop = activities([2, 1], [2, 3], [Rule(template, 0, 1)])
        schedules = Random(0).sample(list(all_runs(shop, end=6)), 40)
        encoding = encoding_of(shop)
        task = encoding.task()
        by_checker = [not any(check.faults(shop, each)) for each in schedules]
        assert [validate(task, encoding.plan(each)).valid for each in schedules] == by_checker
        assert cp_sat.submit(cp_sat_allows, shop, schedules).result() == by_checker
