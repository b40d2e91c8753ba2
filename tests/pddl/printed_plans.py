"""One plan, as planners, people and language models write it. The logs are abridged."""

from museplan import Step

PLAN = (
    Step("load", ("box", "v1", "ash")),
    Step("honk"),
    Step("drive", ("v1", "ash", "elm")),
    Step("unload", ("box", "v1", "elm")),
)
DETOUR = (Step("honk"), *PLAN)
"""The first plan of the anytime planners."""


def listed(line, plan=PLAN, start=0):
    """A line for each step, in a format with `n`, `words`, `WORDS` and `call`."""
    lines = []
    for number, (action, args) in enumerate(plan, start):
        words = " ".join((action, *args))
        call = f"{action}({', '.join(args)})" if args else action
        lines.append(line.format(n=number, words=words, WORDS=words.upper(), call=call))
    return "\n".join(lines)


FF_STEPS = "step" + listed("     {n:4}: {WORDS}")[4:]

LISTS = {
    "Fast Downward's console": listed("{words} (1)"),
    "FF": FF_STEPS,
    "FF with its times": f"{FF_STEPS}\n\ntime spent: 0.00 seconds searching\n 0.00 seconds total time",
    "among lines of the log": listed("{words} (1)\n[t=0.1s, 9 KB] Expanded 24 state(s)."),
    "calls": listed("{call}"),
    "numbered brackets": listed("{n}. ({words})", start=1),
    "numbered words": listed("{n}) {words}", start=1),
    "numbered calls": listed("({n}) {call}", start=1),
    "two columns": listed("{n}\t({words})", start=1),
    "numbered from 0": listed("{n}: {words}"),
    "all numbered 1": listed("1. ({words})"),
    "labels": listed("Step {n}: ({words})", start=1),
    "bold labels": listed("- **Step {n}:** `{words}`", start=1),
    "headings": listed("# Step {n}: do it\n({words})\n", start=1),
    "a fence for each step": listed("```\n{n}. ({words})\n```", start=1),
    "bullets": listed("- ({words})"),
    "bullets and back-ticks": listed("* `{call}`"),
    "remarks": listed("{n}. `({words})` - as it must be", start=1),
    "comments": listed("({words})  # and then (on a b) holds"),
    "fence": f"```pddl\n{listed('({words})')}\n```",
    "answer": f"Sure! Here is the plan:\n\n{listed('{n}. ({words})', start=1)}\n\n"
    "Explanation:\n1. The box goes into the van.\n2. The van takes it to elm.\n",
    "answer with a fence": f"## Idea\n1. Load box\n2. Drive van\n\n```\n{listed('({words})')}\n```\n"
    "Then (lies box elm) holds, and so\n- (lies box ash)\nno longer does.",
    "museplan": f"   0.5 s  kairos: value 4\nwarning: no value for (toll ash)\n{listed('({words})')}\n"
    "; optimal: value 4, 4 steps, by kairos in 0.8 s",
}


def _search_of_fast_downward(plan):
    return f"""[t=0.003580s, 10412 KB] Solution found!
[t=0.003596s, 10412 KB] Actual search time: 0.000186s
{listed("{words} (1)", plan)}
[t=0.003613s, 10412 KB] Plan length: {len(plan)} step(s).
[t=0.003613s, 10412 KB] Plan cost: {len(plan)}
[t=0.003613s, 10412 KB] Expanded 24 state(s).
"""


def _search_of_enhsp(plan):
    return f"""h(I):7.0
 g(n)= 1.0 h(n)=6.0
Problem Solved

Found Plan:
{listed("{n}.0: ({words})", plan)}

Plan-Length:{len(plan)}
Metric (Search):{len(plan)}.0
"""


_TRANSLATOR = (
    "INFO     Running translator.\nParsing...\n39 relevant atoms\ntranslate exit code: 0\n"
)
_TIMED = "{n}.000: ({words})  [1.000]"

LOGS = {
    "Fast Downward": f"{_TRANSLATOR}{_search_of_fast_downward(PLAN)}Solution found.\n",
    "LAMA": f"{_TRANSLATOR}{_search_of_fast_downward(DETOUR)}{_search_of_fast_downward(PLAN)}"
    "[t=0.004486s, 10544 KB] No solution found - keep searching\nSolution found.\n",
    "SymK": _TRANSLATOR + _search_of_fast_downward(PLAN).replace("Solution found!", "Best plan:"),
    "ENHSP": f"Domain parsed\n{_search_of_enhsp(DETOUR)}{_search_of_enhsp(PLAN)}Problem unsolvable\n",
    "Metric-FF": f"""ff: parsing domain file
domain 'POST' defined
 ... done.
Cueing down from goal distance:    2 into depth [1]
                                   1            [1][2]
                                   0

ff: found legal plan as follows

{FF_STEPS}
        4: REACH-GOAL
plan cost: 4.000000

time spent:    0.00 seconds instantiating 10 easy, 0 hard action templates
""",
    "LPG": f"""Parsing domain file:  domain 'POST' defined ... done.
Number of actions             :      10
Searching ('.' = every 50 search steps):
 solution found:

Plan computed:
   Time: (ACTION) [action Duration; action Cost]
{listed(" {n}.0000: ({WORDS}) [D:1.00; C:1.00]")}


Solution number: 1
Actions:         4
""",
    "Kairos": f"""[   0.021s] [search] plan 0 with 5 actions, cost 5
; cost = 5
{listed("({words})", DETOUR)}
; better plan 2
; cost = 4
{listed("({words})")}
[   0.024s] [orchestrator] solved (proven optimal) in 14.0 ms
kairos: solved (proven optimal), cost 4
""",
    "OPTIC": f"""Number of literals: 8
\x1b[01;34mNo analytic limits found\x1b[00m
b (2.000 | 1.000)b (1.000 | 3.000)
(G)
; Plan found with metric 5.000
; Time 0.00
{listed(_TIMED, DETOUR)}

 * All goal deadlines now no later than 5.000

Problem Unsolvable
b (1.000 | 3.000);;;; Solution Found
; Cost: 4.000
{listed(_TIMED)}
""",
    "TFD": f"""Found new plan:
{listed(_TIMED, start=7)}
Rescheduled Plan:
{listed(_TIMED)}
Solution with original makespan 11 found (ignoring no-moving-targets-rule).
Plan length: 4 step(s).
Makespan   : 4
""",
    "Madagascar": """Madagascar 0.99999 25/02/2015 09:46:27 amd64 1-core (no VSIDS)
Actions: STRIPS
0 UNSAT (0 decisions 0 conflicts)
PLAN FOUND: 5 steps
STEP 0: load(box,v1,ash)
STEP 2.0: honk() drive(v1,ash,elm)
STEP 2.1: unload(box,v1,elm)
4 actions in the plan.
total time 0.01 preprocess 0.00
""",
    "unified-planning": f"status: SOLVED_SATISFICING\nplan: SequentialPlan:\n{listed('    {call}')}\n",
    "unified-planning with times": f"TimeTriggeredPlan:\n{listed('    {n}.0: {call} [1.0]')}\n",
}
