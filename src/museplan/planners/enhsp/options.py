"""Checks the user's options for ENHSP, which takes a mistyped one for its default in silence.

The names are those that the jar of up-enhsp 0.1 compares with, in its classes ENHSP,
PDDLHeuristic, PDDLPlanner and PDDLProblem. Its help text differs: it omits many heuristics, and
lists the search `wa_star_4`, which does not exist.
"""

from collections.abc import Sequence

from museplan.base.errors import InputError, suggestion

_HEURISTICS = (
    *("aibr", "hadd", "hradd", "hmax", "hrmax", "hgen", "gc", "mgc", "ngc"),
    *("hmrp", "hmrp_fix", "hmrp_easy_fix", "hmrp_fix_tran"),
    *("h1res", "h1res2", "h1res3", "h1res4", "hlm-count", "hlm-lp", "hlm-lp-gurobi"),
    *("blind", "01blind", "blcost"),  # The last is the very heuristic that it falls back to.
)
_PLANNERS = (
    *("sat-hmrp", "sat-hmrph", "sat-hmrphj", "sat-hmrpff", "sat-hadd", "sat-aibr", "sat-hradd"),
    *("opt-hmax", "opt-hrmax", "opt-hlm", "opt-hlmrd", "opt-blind"),
)

# The options whose value is one of a few words, each with what that value is.
_CHOICES = {
    "h": ("heuristic", _HEURISTICS),
    "s": ("search", ("wastar", "gbfs", "ehs", "ida", "lazygbfs", "lazywastar")),
    "planner": ("configuration", _PLANNERS),
    "ties": ("way to break ties", ("arbitrary", "larger_g", "smaller_g")),
    "gro": ("grounder", ("internal", "naive", "metricff", "fd", "fdi")),
    "red": ("kind of redundant constraints", ("no", "brute", "smart")),
    "ha": ("value for -ha", ("true", "false")),
    "ht": ("value for -ht", ("true", "false")),
}
_WITH_ANY_VALUE = (
    *("d", "de", "dh", "dl", "dp", "dv", "epsilon", "f", "inputplan", "k", "o", "sp"),
    *("timeout", "tolerance", "wh"),
)
_SWITCHES = (
    *("anytime", "autoanytime", "dap", "ival", "npm", "onlyplan", "pai", "pe", "print_actions"),
    *("pt", "sdac", "silent", "sjr", "stopgro", "uch"),
)
_SHORT_NAMES = {
    "delta": "d",
    "delta_execution": "de",
    "delta_heuristic": "dh",
    "delta_planning": "dp",
    "delta_validation": "dv",
    "domain": "o",
    "grounding": "gro",
    "helpful-actions": "ha",
    "helpful-transitions": "ht",
    "print-events-plan": "pe",
    "problem": "f",
    "redundant_constraints": "red",
}


def check(options: Sequence[str]) -> None:
    """Raise InputError for an option or a value that ENHSP does not have."""
    given = set()
    words = iter(options)
    for word in words:
        name, value = _name_and_value(word)
        if name in _SWITCHES:
            continue
        value = value or next(words, "")
        if not value:
            raise InputError(f"ENHSP's option -{name} needs a value")
        if name in _CHOICES:
            _check_choice(name, value)
        if name in given:
            raise InputError(f"-{name} is given twice, and ENHSP would ignore the second")
        given.add(name)


def _name_and_value(word: str) -> tuple[str, str]:
    """Return an option's short name, and its value if that is part of the same word."""
    name, _, value = word.lstrip("-").partition("=")
    name = _SHORT_NAMES.get(name, name)
    known = [*_CHOICES, *_WITH_ANY_VALUE, *_SWITCHES]
    if word.startswith("-") and name in known:
        return name, value
    if word.startswith("-h") and word[2:] in _HEURISTICS:
        return "h", word[2:]
    hint = suggestion(word, [f"-{each}" for each in known])
    raise InputError(f"ENHSP has no option '{word}'{hint}")


def _check_choice(name: str, value: str) -> None:
    meaning, choices = _CHOICES[name]
    if name == "s":  # Only here does it ignore the letter case.
        value = value.lower()
    if value not in choices:
        hint = suggestion(value, choices) or f"; it has {', '.join(choices)}"
        raise InputError(f"ENHSP has no {meaning} '{value}'{hint}")
