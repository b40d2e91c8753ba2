"""The causes that relaxed reachability shows, with no search for a plan."""

from museplan.ground.diagnosis.flaws import flaws_to_goal, flaws_to_step
from museplan.ground.diagnosis.plausibility import Plausibility
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.diagnosis.schemas import Schema
from museplan.ground.diagnosis.suspects import likeliest_flaw, ranked_flaws
from museplan.ground.diagnosis.wording import Remark, Wording, joined, subgoal_text
from museplan.ground.reachability import OUT_OF_REACH
from museplan.pddl.findings import Finding, Severity
from museplan.pddl.formula import Atom
from museplan.pddl.places import Places

# These take a few tenths of a second in all.
_EFFORT_FOR_THE_GOAL = 100_000
_EFFORT_FOR_AN_ACTION = 10_000


def why_no_plan(reach: Reach, places: Places) -> Finding:
    """Explain a goal that is out of relaxed reach. Further lines give the way from the goal."""
    flaws = flaws_to_goal(reach, _EFFORT_FOR_THE_GOAL)
    if not flaws:
        return Finding(Severity.UNSOLVABLE, "no-plan", OUT_OF_REACH, places.section(":goal"))

    ranked = ranked_flaws(flaws, Plausibility(reach.original))
    flaw = likeliest_flaw(reach.original, ranked)
    cause, *way = Wording(reach, places).explanation(flaw)
    message = joined([Remark(cause.text), *way])
    return Finding(Severity.UNSOLVABLE, "no-plan", message, cause.place)


def why_never_applicable(reach: Reach, places: Places, action_name: str) -> str:
    """Say what one of `reach.never_applicable` lacks, by the example of a step."""
    schema = Schema(reach.task, reach.task.actions_by_name[action_name])
    flaws = flaws_to_step(reach, schema, _EFFORT_FOR_AN_ACTION)
    if not flaws:
        return "no choice of objects meets its conditions and gives its effects a value"
    flaw = ranked_flaws(flaws, Plausibility(reach.original))[0]
    assert flaw.blocked is not None
    cause = Wording(reach, places).cause(flaw.subgoal)
    if isinstance(flaw.subgoal, Atom):  # The cause may speak only of its predicate.
        return f"{flaw.blocked.step} needs {subgoal_text(flaw.subgoal)}, but {cause.text}"
    return f"for {flaw.blocked.step}, {cause.text}"
