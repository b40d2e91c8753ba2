"""Tries the forms of a plan in turn, the strictest first."""

from museplan.base.errors import InputError, Place
from museplan.pddl.plan_forms import phrases
from museplan.pddl.plan_forms.data import plan_in_data
from museplan.pddl.plan_forms.extraction import NO_PLAN, extract_plan
from museplan.pddl.plan_forms.standard import parse_standard
from museplan.pddl.step import Plan


def parse_any_form(text: str, file: str) -> Plan:
    """Return the plan in a text. Raises InputError if it is damaged, or if there is none."""
    try:
        steps = parse_standard(text, file)
    except InputError as error:
        not_standard = error
    else:
        return _heeding_comments(steps, text, file)

    plan = plan_in_data(text, file)
    if plan is None:
        plan = extract_plan(text, file)
    if plan is None:
        raise InputError(f"{not_standard.cause}; the text has no plan", not_standard.place)
    return plan


def _heeding_comments(steps: Plan, text: str, file: str) -> Plan:
    """Return the plan of a standard file, whose comments may say that it has several, or none."""
    if not steps:
        report = phrases.NO_PLAN_COMMENT.search(text)
        if report:
            line_number = text.count("\n", 0, report.start()) + 1
            raise InputError(NO_PLAN, Place(file, line_number, 1, report[0]))
        return steps

    parts = phrases.NEXT_PLAN.split(text)
    if len(parts) == 1:
        return steps
    plans = (parse_standard(part, file) for part in reversed(parts))
    return next(plan for plan in plans if plan)
