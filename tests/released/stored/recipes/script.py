"""Visits to one museum, in which one to three random works are a must."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from museplan import Task
from museplan.museum import floor_plan, random_visit, visit_task


def generate(seed: int) -> Iterator[Task]:
    visit = random_visit(floor_plan(rooms=20, works=120, seed=seed), minutes=60, seed=seed)
    for count in (1, 2, 3):
        musts = Random(seed).sample(visit.works, count)
        works = tuple(work._replace(required=work in musts) for work in visit.works)
        yield visit_task(replace(visit, works=works), name=f"must-see-{count}")
