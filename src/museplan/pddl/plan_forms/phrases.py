"""What planners print around their plans. Only these patterns know one planner from another."""

import re


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE | re.MULTILINE)


NEXT_PLAN = re.compile(
    r"\n;(?: better plan \d++| Plan found with metric \S++|;;; Solution Found)\r?$", re.MULTILINE
)
"""With these comments, Kairos, OPTIC and POPF separate plans in what looks like one plan file."""

BETTER_PLAN = _any_of(r"^; better plan \d")
"""The header of a plan that follows one without a header."""

HEADER = _any_of(
    BETTER_PLAN.pattern,
    r"; plan found with metric",  # OPTIC and POPF
    r";;;; solution found",
    r"solution found!",  # Fast Downward and LAMA
    r"\b(?:best|new) plan(?: \d++)?:",  # SymK and TFD
    r"^rescheduled plan:",  # TFD
    r"^solution with original makespan",
    r"^(?:found plan\b|problem solved$)",  # ENHSP, and the editor of planning.domains
    r"found legal plan as follows",  # FF and Metric-FF
    r"plan computed:",  # LPG
    r"^time: \(action\)",
    r"^plan found: \d++ steps",  # Madagascar
    r"\b(?:sequential|timetriggered)plan:$",  # unified-planning
)
"""A line that announces a plan. The patterns for single lines expect them without indentation."""

OPENING = _any_of(
    r"^info +running (?:translator|search)",  # Fast Downward and SymK
    r"^domain parsed",  # ENHSP
    r"^(?:ff: )?parsing domain file",  # FF and LPG
    r"^madagascar \d",
)
"""An early line in the log of a planner that always prints more after a plan."""

LOG_PREFIX = re.compile(
    r"\[(?:t=)? *+\d[\d.e+-]*+s[,\]]"  # Fast Downward's "[t=0.1s, 9 KB]", and Kairos's "[ 0.1s]"
    r"|\d++\.\d s  "  # museplan's progress
    r"|INFO |(?i:warning|note):"
)
"""The start of a line that is surely no step."""

PLAN_LENGTH = _any_of(
    r"\bplan[- ]length: *+(\d{1,9})\b",  # ENHSP, Fast Downward, pyperplan, SymK and TFD
    r"^actions: ++(\d{1,9})$",  # LPG
    r"^(\d{1,9}) actions in the plan",  # Madagascar
    r"^; (?:optimal|solved): .{0,200}?\b(\d[\d,]{0,11}) steps?, by ",  # museplan
)

EMPTY_PLAN = _any_of(
    r"the empty plan solves it",  # FF and Metric-FF
    r"found legal plan as follows\s++step\s++(?:time spent|plan cost)",
    r"no action in solution",  # LPG
    r"^; cost: 0\.000\s++; time [\d.]++\s*+\Z",  # OPTIC and POPF
    r"^; cost = 0\s++(?:\[ *+[\d.]++s\]|kairos: solved)",  # Kairos
    r"\b(?:sequential|timetriggered)plan:\s*+\Z",  # unified-planning
    r"\bsequentialplan\(\[\]\)",
)
"""The report of a plan without steps, other than by a length of 0. It may span lines."""

NO_PLAN = _any_of(
    r"\bunsolvable",
    r"\bno (?:valid )?(?:solution|plan)\b",
    r"\bplan(?: not found|: none)",
    r"without finding a solution",
    r"goal can be simplified to false",
    r"goals of the planning problem can not be reached",
)

NO_PLAN_COMMENT = _any_of(r"^;++ *+(?:problem unsolvable!|no solution)\r?$")
"""What OPTIC and POPF print in place of a plan, and what scripts write for other planners."""
