"""Tiny temporal tasks over two facts, (p) and (q), and two fluents, (f) and (g)."""

from tests.support import task_of

DECLARATIONS = "(:predicates (p) (q)) (:functions (f) (g))"


def action(name="a", condition="", effect="", duration="(= ?duration 2)"):
    return f"""(:durative-action {name} :parameters () :duration {duration}
        :condition (and {condition}) :effect (and {effect}))"""


def task_with(*actions, init="(= (f) 0)", goal="(and)", metric="(f)"):
    """A task in which, by default, every plan that can be executed has the final (f) for value."""
    metric_section = f"(:metric minimize {metric})" if metric else ""
    return task_of(
        " ".join((DECLARATIONS, *actions)), f"(:init {init}) (:goal {goal}) {metric_section}"
    )
