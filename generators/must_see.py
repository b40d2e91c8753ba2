"""An example script: visits to one museum, in which one to three random works are a must.

Run it with `museplan generate must_see --out DIR`.
"""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from museplan import Task
from museplan.museum import floor_plan, random_visit, visit_task


def generate(seed: int) -> Iterator[Task]:
    """museplan calls this function, and writes a problem file for each task that it yields."""
    museum = floor_plan(rooms=20, works=120, seed=seed)
    visit = random_visit(museum, minutes=60, seed=seed)

    for count in (1, 2, 3):
        must_sees = Random(seed).sample(visit.works, count)

        # Works and visits are immutable, so a change makes a copy.
        works = [work._replace(required=work in must_sees) for work in visit.works]
        demanding_visit = replace(visit, works=tuple(works))
        yield visit_task(demanding_visit, name=f"must-see-{count}")
