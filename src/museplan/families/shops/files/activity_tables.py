"""Reads repeated activities from the tables `activities`, `rules` and perhaps `machines`."""

import re
from collections import defaultdict

from museplan.base.errors import suggestion
from museplan.base.spelling import name_key
from museplan.base.tables import Row
from museplan.families.shops.files.cells import Register, Scale, count
from museplan.families.shops.files.soundness import check_size
from museplan.families.shops.files.tables import Tables
from museplan.families.shops.model import MAX_RUNS, Job, Machine, Mode, Operation, Shop
from museplan.families.shops.rules import Rule, Template

_NOT_A_LETTER = re.compile(r"[^a-z]")

# The paper has several names for some templates, and writes `Negation` for `not`.
_TEMPLATES = {
    **{template.value.replace("-", ""): template for template in Template},
    "respondedabsence": Template.NOT_CO_EXISTENCE,
    "notresponse": Template.NOT_SUCCESSION,
    "notprecedence": Template.NOT_SUCCESSION,
}


def read_activity_tables(tables: Tables) -> Shop:
    """Return the activities as a shop with rules. Raises InputError."""
    tables.refuse(["operations", "jobs", "setups"], "does not go with 'activities'")
    rows = tables.required_rows("activities")
    times = Scale([(rows, "time")])
    machines = Register("resource")
    holders = _holders_of_roles(tables.rows("machines"), rows, machines)

    activities = Register("activity")
    jobs: list[Job] = []
    run_count = mode_count = 0
    for row in rows:
        name = row.required("activity")
        if activities.add(name) < len(jobs):
            row.fail(f"the activity '{name}' stands twice")
        modes = _modes(row, times, holders)
        most_runs = count(row, "most_runs", most=MAX_RUNS) or 1
        run_count += most_runs
        mode_count += most_runs * len(modes)
        check_size(run_count, mode_count, row.place)
        runs = tuple(Operation(str(run + 1), modes) for run in range(most_runs))
        jobs.append(Job(name, runs))

    rule_rows = tables.required_rows("rules")
    rules = tuple(_rule(row, activities, jobs) for row in rule_rows)
    if not any(_asks_for_a_run(rule) for rule in rules):
        rule_rows[0].fail("no activity needs to run; add a rule 'existence' or 'exactly'")
    return Shop(tuple(jobs), tuple(map(Machine, machines.names)), rules=rules, tick=times.unit)


def _holders_of_roles(
    resource_rows: list[Row], activity_rows: list[Row], machines: Register
) -> dict[str, set[int]]:
    """Return the resources that have each role. Without a table of them, each role is one."""
    holders = defaultdict(set)
    for row in resource_rows:
        if (count(row, "capacity") or 1) > 1:
            row.fail("a resource does one activity at a time; give a row to each of several")
        holders[name_key(row.required("role"))].add(machines.add(row.required("machine")))
    if not resource_rows:
        for row in activity_rows:
            holders[name_key(row.required("role"))].add(machines.add(row.text("role")))
    return dict(holders)


def _modes(row: Row, times: Scale, holders: dict[str, set[int]]) -> tuple[Mode, ...]:
    role = row.required("role")
    if name_key(role) not in holders:
        row.fail(f"no resource has the role '{role}'{suggestion(name_key(role), holders)}")
    time = times.required(row, "time")
    if not time:
        row.fail("an activity must take time")
    return tuple(Mode(machine, time) for machine in sorted(holders[name_key(role)]))


def _rule(row: Row, activities: Register, jobs: list[Job]) -> Rule:
    template = _template(row)
    first = activities.find(row, "activity")
    unused = "other" if template.counts_runs else "count"
    if row.text(unused):
        row.fail(f"'{template}' takes no '{unused}'")
    if not template.counts_runs:
        second = activities.find(row, "other")
        if first == second:
            row.fail(f"'{template}' needs two different activities")
        return Rule(template, first, second)

    runs = count(row, "count", least=0 if template is Template.EXACTLY else 1)
    rule = Rule(template, first, runs=1 if runs is None else runs)
    most_runs = len(jobs[first].operations)
    if _asks_for_a_run(rule) and rule.runs > most_runs:
        row.fail(f"'most runs' of {jobs[first].name} is {most_runs}; raise it to {rule.runs}")
    return rule


def _template(row: Row) -> Template:
    written = row.required("template")
    key = _NOT_A_LETTER.sub("", written.lower()).replace("negation", "not")
    if key not in _TEMPLATES:
        row.fail(f"unknown template '{written}'{suggestion(written.lower(), list(Template))}")
    return _TEMPLATES[key]


def _asks_for_a_run(rule: Rule) -> bool:
    return rule.template in (Template.EXISTENCE, Template.EXACTLY) and rule.runs > 0
