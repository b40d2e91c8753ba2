"""Rules between repeated activities: the templates of Barba and Del Valle's ConDec-R.

A rule is a template with its activities, A and perhaps B. Most templates are one of a few *basic*
ones, or two together. So the checker, the PDDL goal and the constraint model know only those.
"""

from enum import StrEnum
from typing import NamedTuple


class Template(StrEnum):
    # The basic templates.
    EXISTENCE = "existence"
    """A runs at least `runs` times."""
    ABSENCE = "absence"
    """A runs fewer than `runs` times."""
    RESPONDED_EXISTENCE = "responded-existence"
    """If A runs, so does B."""
    NOT_CO_EXISTENCE = "not-co-existence"
    """A and B do not both run."""
    PRECEDENCE = "precedence"
    """Before each B, an A has ended."""
    RESPONSE = "response"
    """After each A, a B starts."""
    ALTERNATE_PRECEDENCE = "alternate-precedence"
    """Before each B, and after any earlier B, lies a whole A."""
    ALTERNATE_RESPONSE = "alternate-response"
    """After each A, and before any later A, lies a whole B."""
    CHAIN_PRECEDENCE = "chain-precedence"
    """Each B starts just as an A ends."""
    CHAIN_RESPONSE = "chain-response"
    """Each A ends just as a B starts."""
    NOT_SUCCESSION = "not-succession"
    """Every B has ended when the first A starts."""
    NOT_ALTERNATE_PRECEDENCE = "not-alternate-precedence"
    """If B runs twice or more, each A lies wholly before the first B or after the last."""
    NOT_CHAIN_SUCCESSION = "not-chain-succession"
    """No B starts just as an A ends."""

    # Those that `Rule.parts` takes apart.
    EXACTLY = "exactly"
    CO_EXISTENCE = "co-existence"
    SUCCESSION = "succession"
    ALTERNATE_SUCCESSION = "alternate-succession"
    CHAIN_SUCCESSION = "chain-succession"
    NOT_ALTERNATE_RESPONSE = "not-alternate-response"
    NOT_ALTERNATE_SUCCESSION = "not-alternate-succession"

    @property
    def counts_runs(self) -> bool:
        """Whether it takes a number of runs, and no second activity."""
        return self in (Template.EXISTENCE, Template.ABSENCE, Template.EXACTLY)


class _Part(NamedTuple):
    template: Template
    is_swapped: bool = False
    """Whether it holds for B and A, and not for A and B."""


_PARTS = {
    Template.CO_EXISTENCE: (
        _Part(Template.RESPONDED_EXISTENCE),
        _Part(Template.RESPONDED_EXISTENCE, is_swapped=True),
    ),
    Template.SUCCESSION: (
        _Part(Template.PRECEDENCE),
        _Part(Template.RESPONSE),
    ),
    Template.ALTERNATE_SUCCESSION: (
        _Part(Template.ALTERNATE_PRECEDENCE),
        _Part(Template.ALTERNATE_RESPONSE),
    ),
    Template.CHAIN_SUCCESSION: (
        _Part(Template.CHAIN_PRECEDENCE),
        _Part(Template.CHAIN_RESPONSE),
    ),
    Template.NOT_ALTERNATE_RESPONSE: (_Part(Template.NOT_ALTERNATE_PRECEDENCE, is_swapped=True),),
    Template.NOT_ALTERNATE_SUCCESSION: (
        _Part(Template.NOT_ALTERNATE_PRECEDENCE),
        _Part(Template.NOT_ALTERNATE_PRECEDENCE, is_swapped=True),
    ),
}

BASIC_RELATIONS = tuple(each for each in Template if not each.counts_runs and each not in _PARTS)
"""The basic templates over two activities."""


class Rule(NamedTuple):
    template: Template
    first: int
    """The activity A, as a job of the shop."""
    second: int = -1
    """The activity B, which is not A. A template that counts runs has none."""
    runs: int = 0

    @property
    def parts(self) -> list["Rule"]:
        """The rules with basic templates that together mean the same."""
        if self.template is Template.EXACTLY:
            return [
                Rule(Template.EXISTENCE, self.first, runs=self.runs),
                Rule(Template.ABSENCE, self.first, runs=self.runs + 1),
            ]
        if self.template not in _PARTS:
            return [self]
        parts = []
        for template, is_swapped in _PARTS[self.template]:
            if is_swapped:
                parts.append(Rule(template, self.second, self.first))
            else:
                parts.append(Rule(template, self.first, self.second))
        return parts

    def text(self, activities: list[str]) -> str:
        """Return the rule as in `precedence(cut, sew)`, given the names of all activities."""
        last = self.runs if self.template.counts_runs else activities[self.second]
        return f"{self.template}({activities[self.first]}, {last})"
