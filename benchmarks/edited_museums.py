"""How `auto` does on museums whose domain has been edited, so that no family recognises them.

    python benchmarks/edited_museums.py [--size large] [--edits ticket closing] [--export DIR]

Each edit is made to one generated visit for each profile. A row gives the plan's value, the bound,
their ratio, the time of the solve, and that of grounding alone.
"""

import argparse
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import networkx as nx

from museplan import parse_task, problem_text, solve, write_task
from museplan.api.generation import tasks_of
from museplan.ground.grounder import ground

VISITS = ("t060-unif", "t120-fibo", "t180-luby")

# An edit adds conditions and effects to `move` and `look-artwork`, or further actions.
DOMAIN = """
(define (domain edited) (:requirements :adl :fluents) (:types room artwork)
  (:predicates (connected ?from ?to - room) (inroom ?work - artwork ?room - room)
    (visitor-at ?room - room) (unseen ?work - artwork)
    (wing ?room - room) (desk ?room - room) (ticket) (visited ?room - room))
  (:functions (time-move ?from ?to - room) (time-look ?work - artwork) (utility ?work - artwork)
    (remaining-time) (total-utility) (half-time) (energy))
  (:action move :parameters (?from ?to - room)
    :precondition (and (connected ?from ?to) (visitor-at ?from)
      (>= (remaining-time) (time-move ?from ?to)) {move_if})
    :effect (and (decrease (remaining-time) (time-move ?from ?to))
      (not (visitor-at ?from)) (visitor-at ?to) {move_then}))
  (:action look-artwork :parameters (?work - artwork ?room - room)
    :precondition (and (unseen ?work) (inroom ?work ?room) (visitor-at ?room)
      (>= (remaining-time) (time-look ?work)) {look_if})
    :effect (and (decrease (remaining-time) (time-look ?work))
      (increase (total-utility) (utility ?work)) (not (unseen ?work)) {look_then}))
  {actions})
"""
EDITS = {
    "closing": {
        "move_if": "(imply (wing ?to) (>= (remaining-time) (half-time)))",
        "look_if": "(imply (wing ?room) (>= (remaining-time) (half-time)))",
    },
    "opening": {"move_if": "(imply (wing ?to) (<= (remaining-time) (half-time)))"},
    "ticket": {
        "move_if": "(imply (wing ?to) (ticket))",
        "actions": """(:action buy-ticket :parameters (?room - room)
          :precondition (and (visitor-at ?room) (desk ?room) (>= (remaining-time) 2))
          :effect (and (ticket) (decrease (remaining-time) 2)))""",
    },
    "rests": {
        "look_if": "(>= (energy) 1)",
        "look_then": "(decrease (energy) 1)",
        "actions": """(:action rest :precondition (>= (remaining-time) 5)
          :effect (and (assign (energy) 8) (decrease (remaining-time) 5)))""",
    },
    "new-rooms": {
        "move_then": "(when (not (visited ?to)) (and (visited ?to) (increase (total-utility) 20)))"
    },
}


def edited(task, edit):
    """Return the visit under an edited domain.

    The wing is the third of the rooms around the richest one. The desk is outside it, in the
    fifth nearest room to the start.
    """
    parts = dict.fromkeys(("move_if", "move_then", "look_if", "look_then", "actions"), "")
    domain = DOMAIN.format(**parts | EDITS[edit])
    problem = problem_text(task).replace(f"(:domain {task.domain_name})", "(:domain edited)")
    task = parse_task(domain, problem)

    ((start,),) = task.facts["visitor-at"]
    building = nx.Graph(sorted(task.facts["connected"]))
    worth = Counter()
    for work, room in sorted(task.facts["inroom"]):
        worth[room] += task.values["utility"][work,]
    richest = max(worth, key=worth.get)
    doors = nx.DiGraph(sorted(task.facts["connected"]))
    way_out = nx.shortest_path(doors, start, task.goal.args[0])
    around = [room for room in nx.bfs_tree(building, richest) if room not in way_out]
    wing = around[: len(building) // 3]
    doors.remove_nodes_from(wing)
    desk = list(nx.bfs_tree(doors, start))[:6][-1]

    facts = {**task.facts, "wing": {(room,) for room in wing}, "desk": {(desk,)}}
    half_time = task.values["remaining-time"][()] // 2
    values = {**task.values, "half-time": {(): half_time}, "energy": {(): 8}}
    return replace(task, facts=facts, values=values)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", choices=["small", "large"], default="small")
    parser.add_argument("--edits", nargs="+", choices=EDITS, default=EDITS)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--export", type=Path, help="write the tasks here, and solve none")
    options = parser.parse_args()

    settings = ["null_share=10", "master_share=10", "rhythm=1"]
    names = tuple(f"{options.size}-{visit}" for visit in VISITS)
    visits = [task for task in tasks_of("paper", settings=settings) if task.name.startswith(names)]
    for edit in options.edits:
        for name, visit in zip(names, visits, strict=True):
            task = edited(visit, edit)
            if options.export:
                folder = options.export / f"{edit}-{name}"
                folder.mkdir(parents=True, exist_ok=True)
                write_task(task, folder / "domain.pddl", folder / "problem.pddl")
                continue
            started = time.monotonic()
            ground(task)
            grounding = time.monotonic() - started
            result = solve(task, time_limit=options.time_limit)
            share = float(result.value / result.bound) if result.value and result.bound else 0
            figures = f"{result.value} of {result.bound}"
            times = f"{result.seconds:5.1f} s {grounding:5.2f} s"
            print(f"{edit:10} {name:16} {figures:20} {share:7.2%} {times}", flush=True)


if __name__ == "__main__":
    main()
