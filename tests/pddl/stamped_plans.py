"""Random sequential plans with random time stamps, and how VAL's verdicts compare with ours."""

from dataclasses import replace
from random import Random

from museplan import Step, validate
from museplan.pddl import TimedStep
from museplan.pddl.replay import Replay, bind_step
from museplan.pddl.step import simultaneous_groups, without_stamps
from museplan.pddl.temporal.footprints import Reads, Use, find_interference, footprint_of
from tests.random_tasks import random_walk
from tests.support import task_of, write_task
from tests.temporal.val import ask_val

FACTS = ["(p)", "(q)", "(r)", "(s)", "(t)", "(u)"]
FLUENTS = ["(fx)", "(fy)", "(fz)"]


def random_task(random):
    """A task without a goal, whose metric shows every fluent and the total time."""

    def literal(facts=FACTS):
        fact = random.choice(facts)
        return random.choice([fact, fact, f"(not {fact})"])

    def condition():
        # VAL's tolerance cannot matter, since the fluents are whole numbers.
        comparison = f"({random.choice('<>')} {random.choice(FLUENTS)} {random.randint(0, 6)}.5)"
        either = f"(or {literal()} {literal()})"
        return random.choice(["(and)", "(and)", literal(), literal(), comparison, either, "(both)"])

    def effects():
        # Each changes something else, for VAL refuses some pairs of effects on one thing.
        for target in random.sample(FACTS + FLUENTS, random.randint(1, 2)):
            change = literal([target])
            if target in FLUENTS:
                operator = random.choice(["increase", "increase", "decrease", "assign", "scale-up"])
                change = f"({operator} {target} {random.choice(['1', '2', '2', *FLUENTS[:1]])})"
            yield f"(when {condition()} (and {change}))" if random.random() < 0.2 else change

    actions = [
        f"(:action a{n} :parameters () :precondition {condition()} :effect (and {' '.join(effects())}))"
        for n in range(6)
    ]
    return task_of(
        f"""(:predicates {" ".join(FACTS)} (both)) (:functions {" ".join(FLUENTS)})
        (:derived (both) (and (p) (q))) {" ".join(actions)}""",
        f"""(:init {" ".join(random.sample(FACTS, 4))} (= (fx) 1) (= (fy) 2) (= (fz) 3)) (:goal (and))
        (:metric minimize (+ (+ (fx) (* 7 (fy))) (+ (* 31 (fz)) (* 0.5 (total-time)))))""",
    )


def random_stamping(task, random):
    """A walk, perhaps with one more step, in which about every third step joins the one before."""
    walk, _ = random_walk(task, random, random.randint(2, 5))
    steps = list(walk)
    if not steps or random.random() < 0.2:
        steps.insert(random.randint(0, len(steps)), Step(random.choice(task.actions).name))
    time = 0
    for step in steps:
        time += random.choice([0, 1, 2])
        yield TimedStep(step.action, step.args, time)


def comparisons(seed, count, folder):
    """Yield, for so many plans of one random task, how the two verdicts compare."""
    random = Random(seed)
    task = random_task(random)
    files = write_task(task, folder)
    for _ in range(count):
        plan = tuple(random_stamping(task, random))
        yield _compare(task, plan, ask_val(*files, plan, folder))


def _compare(task, plan, opinion):
    verdict = validate(task, plan)
    if opinion.agrees_with(task, plan):
        if verdict.valid:
            has_group = any(len(group) > 1 for group in simultaneous_groups(plan))
            return "valid, with simultaneous steps" if has_group else "valid"
        return "invalid by the stamps" if validate(task, without_stamps(plan)).valid else "invalid"
    if opinion.valid and not verdict.valid:
        return _overlooked_interference(task, plan, verdict.step)
    return "unexplained"


def _overlooked_interference(task, plan, failing_step):
    """Name the documented kind of interference at which the plan fails."""
    replay = Replay(task)
    for group in simultaneous_groups(plan):
        if replay.steps_applied + len(group) >= failing_step:
            break
        for step in group:
            replay.apply(step)

    def footprints(change):
        bound = [bind_step(task, step) for step in group]
        return [footprint_of(change(a), binding, replay.state, Reads(task)) for a, binding in bound]

    def without_idle_effects(action):
        effects = [each for each in action.effects if replay.state.holds(each.condition, {})]
        return replace(action, effects=tuple(effects))

    if find_interference(footprints(lambda action: action)) is None:
        return "unexplained"
    active = footprints(without_idle_effects)
    found = find_interference(active)
    if found is None:
        return "condition of an effect that does not happen"
    shared = active[found.first].uses[found.key] & active[found.second].uses[found.key]
    return "two uses by one step" if shared - {Use.READ, Use.ASSIGN} else "unexplained"
