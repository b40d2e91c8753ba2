"""A user's program, written against release 0.1.0. It must keep working without a change.

It uses every public name with its keywords and attributes, and the import paths that the
release's documentation named. Run it in an empty folder.
"""

import csv
import importlib.util
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import museplan
from museplan import InputError, Mode, Status, Step, UnsupportedError, up_engine
from museplan.museum import FloorPlan, Visit, Work, floor_plan, random_visit, visit_task
from museplan.touring import (
    Guide,
    Museum,
    Visitor,
    as_html,
    as_text,
    plan_tour,
    read_museum,
    read_others,
    read_visitor,
    write_museum,
)

DOMAIN = """
(define (domain lamps)
  (:requirements :typing :fluents :negative-preconditions)
  (:types lamp)
  (:predicates (lit ?lamp - lamp))
  (:functions (spent) (price ?lamp - lamp))
  (:action light
    :parameters (?lamp - lamp)
    :precondition (not (lit ?lamp))
    :effect (and (lit ?lamp) (increase (spent) (price ?lamp)))))
"""
PROBLEM = """
(define (problem evening)
  (:domain lamps)
  (:objects desk hall attic - lamp)
  (:init (= (spent) 0) (= (price desk) 1.5) (= (price hall) 2) (= (price attic) 9))
  (:goal (and (lit desk) (lit hall)))
  (:metric minimize (spent)))
"""
PLAN = (Step("light", ("desk",)), Step(action="light", args=("hall",)))
COST = Fraction(7, 2)


def written(name, text):
    path = Path(name)
    path.write_text(text)
    return path


def raised(function, *args, **keywords):
    """Return the InputError that the call raises."""
    try:
        function(*args, **keywords)
    except InputError as error:
        return error
    raise AssertionError(f"{function.__name__} raised nothing")


def lamps():
    return museplan.parse_task(DOMAIN, PROBLEM)


def read_a_task():
    task = museplan.read_task(domain=written("d.pddl", DOMAIN), problem=written("p.pddl", PROBLEM))
    assert isinstance(task, museplan.Task)
    assert task == lamps()
    assert (task.domain_name, task.name) == ("lamps", "evening")
    assert list(task.types) == ["lamp"]
    assert task.objects["desk"] == ("lamp",)
    assert task.predicates["lit"] == (("lamp",),)
    assert set(task.functions) == {"spent", "price"}
    assert not task.facts.get("lit")
    assert task.values["price"][("desk",)] == Fraction(3, 2)
    assert not task.metric.maximise and not task.maximises
    assert (task.strata, task.preferences, task.warnings, task.rules) == ((), (), (), [])
    assert task.changed_predicates == {"lit"}
    assert task.changed_functions == {"spent"}
    assert set(task.objects_of(type_=("lamp",))) == {"desk", "hall", "attic"}

    (light,) = task.actions
    assert light.name == "light"
    assert len(list(task.bindings(variables=light.parameters))) == 3
    assert task.goal in task.conditions()
    assert task.metric.expression in task.formulas()
    assert task.map_conditions(change=lambda condition: condition) == task
    assert task.rewritten(change=lambda formula: formula) == task


def meet_bad_input():
    misspelt = PROBLEM.replace("(lit hall)", "(lid hall)")
    error = raised(museplan.parse_task, DOMAIN, misspelt, domain_file="d", problem_file="mine")
    assert isinstance(error, ValueError)
    assert (error.place.file, error.place.line) == ("mine", 6)
    assert "lid" in error.cause
    assert error.cause in str(error)
    assert str(InputError(cause="wrong", place=None)) == "wrong"
    assert issubclass(UnsupportedError, InputError)
    assert "nonesuch" in str(raised(museplan.solve, lamps(), planner="nonesuch"))


def validate_a_plan():
    plan = museplan.read_plan(path=written("good.plan", "(LIGHT desk)\n(light hall) ; last\n"))
    assert plan == PLAN
    assert (plan[0].action, plan[0].args, str(plan[0])) == ("light", ("desk",), "(light desk)")

    good = museplan.validate(task=lamps(), plan=plan)
    assert good == museplan.Verdict(value=COST, reason="", step=None)
    assert good.valid

    bad = museplan.validate(lamps(), plan + plan)
    assert (bad.valid, bad.value, bad.step) == (False, None, 3)
    assert "lit desk" in bad.reason


def solve_a_task():
    seen = []
    result = museplan.solve(
        domain=written("d.pddl", DOMAIN),
        problem=written("p.pddl", PROBLEM),
        planner="exhaustive",
        mode=Mode.OPTIMAL,
        time_limit=100,
        memory_limit=2048,
        seed=1,
        as_written=True,
        shorten=False,
        options=(),
        keep="kept",
        on_progress=seen.append,
    )
    assert isinstance(result, museplan.Result)
    assert result.status is Status.OPTIMAL
    assert result.status.has_plan and result.status.is_proof
    assert set(result.plan) == set(PLAN)
    assert (result.value, result.raw_value, result.bound) == (COST, COST, COST)
    assert (result.planner, result.message, result.log) == ("exhaustive", "", "")
    assert (result.warnings, result.horizon) == ((), None)
    assert result.nodes is None or result.nodes > 0
    assert result.improvements[-1].value == COST
    assert 0 < result.improvements[-1].seconds <= result.seconds
    assert result.to_json()["value"] == 3.5
    assert any(Path("kept").iterdir())

    last = seen[-1]
    assert isinstance(last, museplan.Progress)
    assert (last.planner, last.value) == ("exhaustive", COST)
    assert last.seconds > 0
    assert last.bound is None or last.bound <= COST


def relax_a_plan():
    relaxed = museplan.relax(
        task=lamps(),
        plan=PLAN,
        mode="deorder",
        planner="relaxer",
        time_limit=100,
        memory_limit=2048,
        seed=1,
    )
    assert isinstance(relaxed, museplan.Relaxation)
    assert relaxed.status.has_plan
    assert (relaxed.plan, relaxed.value, relaxed.places) == (PLAN, COST, (0, 1))
    assert (relaxed.edges, relaxed.orderings, relaxed.planner) == ((), 0, "relaxer")
    assert relaxed.bound in (None, 0)
    assert relaxed.seconds >= 0
    assert relaxed.to_json()["message"] == relaxed.message
    assert relaxed.to_json()["actions"] == 2


def generate_problems():
    settings = ["rooms=5", "minutes=20,30"]
    problems = museplan.generate(recipe="any-size", out="generated", seed=2, settings=settings)
    tasks = [museplan.read_task("generated/domain.pddl", problem) for problem in problems]
    assert [task.values["remaining-time"][()] for task in tasks] == [20, 30]


def build_a_visit():
    works = [
        Work("a1", "r2", 5, 3),
        Work(name="a2", room="r2", utility=15, time=8, required=False),
        Work("a3", "r3", 11, 3),
    ]
    arcs = {("r2", "r3"): 5}
    visit = Visit.between(entrances=["r2"], exits=["r3"], arcs=arcs, works=works, budget=15)
    assert (visit.start, visit.end, visit.budget) == ("re", "rs", 15)
    assert visit.rooms == ["re", "rs", "r2", "r3"]
    assert visit == Visit(arcs=visit.arcs, works=tuple(works), budget=15, start="re", end="rs")
    assert visit_task(visit=visit, name="mine").name == "mine"

    # Seeing a2 leaves no time for the other two.
    only_a2 = replace(visit, works=(works[0], works[1]._replace(required=True), works[2]))
    assert museplan.solve(visit_task(only_a2), planner="exhaustive", mode="anytime").value == 15


def draw_a_random_visit():
    plan = floor_plan(rooms=8, arcs=18, works=20, entrances=2, exits=1, floors=2, seed=3)
    assert isinstance(plan, FloorPlan)
    assert (len(plan.cells), len(plan.arcs), len(plan.works)) == (8, 18, 20)
    assert (len(plan.entrances), len(plan.exits)) == (2, 1)

    visit = random_visit(
        plan=plan, minutes=20, profile="fibo", null_share=10, master_share=20, rhythm=2, seed=4
    )
    assert sum(work.utility for work in visit.works) == 66446
    assert sum(work.time for work in visit.works) == 52


def read_and_write_a_museum():
    museum = read_museum(name="example")
    assert museum.name == "The Harbour Museum"
    assert museum.note.startswith("An invented museum")
    assert (len(museum.rooms), len(museum.links), len(museum.artworks)) == (13, 15, 24)
    assert museum == Museum(rooms=museum.rooms, links=museum.links, artworks=museum.artworks)

    hall = museum.rooms["hall"]
    assert (hall.label, hall.floor, hall.area, hall.entrance) == ("Entrance Hall", "0", 160, True)
    door = museum.links[0]
    assert (door.origin, door.target, door.metres, door.one_way) == ("hall", "finds", 18, False)
    anchor = museum.artworks["1"]
    assert (anchor.title, anchor.room, anchor.popularity) == ("Bronze Anchor", "finds", 55)
    assert anchor.attributes["material"] == "bronze"

    write_museum(museum=museum, name="copy")
    assert read_museum("copy") == museum
    with Path("copy/rooms.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["name"] == "Entrance Hall"


def describe_a_visitor():
    visitor = read_visitor(path=written("me.yaml", "minutes: 30\nlikes: portrait\n"))
    assert visitor == Visitor(minutes=30, likes=["portrait"])
    assert not visitor.avoids_stairs

    changed = visitor.changed(changes={"type": "wheelchair", "likes": ["map"]})
    assert (changed.minutes, changed.likes) == (30, ["portrait", "map"])
    assert changed.avoids_stairs
    assert "minutes" in str(raised(Visitor.checked, data={"minutes": -1}))


def plan_a_tour():
    # Estimated utilities may improve from release to release. A curator's own must give one tour.
    example = read_museum("example")
    artworks = {
        key: work._replace(utility=Fraction(work.popularity, 10))
        for key, work in example.artworks.items()
    }
    museum = replace(example, artworks=artworks)
    ratings = written("others.csv", "visitor,artwork,rating\nv1,7,9\nv1,1,8\nv2,7,7\n")
    visitor = Visitor(
        version=1,
        minutes=20,
        type="family",
        pace="brisk",
        step_free=True,
        ratings={"Bronze Anchor": 9},
        likes=["portrait"],
        dislikes=["print"],
        must_see=["Storm over the Breakwater"],
        skip=["Four Winds"],
        seen=["Sleeping Seal"],
        closed=["glass"],
        start="hall",
        end="hall",
        clock="14:30",
    )
    guide = plan_tour(
        museum=museum,
        visitor=visitor,
        others=read_others(path=ratings, museum=museum),
        planner="exact",
        optimal=True,
        time_limit=100,
        seed=1,
    )
    assert isinstance(guide, Guide)
    assert (guide.result.status, guide.result.value) == ("optimal", Fraction(398, 5))
    assert (guide.wishes.museum, guide.wishes.visitor) == (museum, visitor)
    assert set(guide.artworks) == {"14", "15", "17", "18", "19"}
    assert (guide.walking, guide.looking) == (220, 932)
    assert guide.summary.startswith("5 works in 2 rooms")
    assert guide.verdict.startswith("Proven best")
    assert guide.to_json()["artworks"] == guide.artworks

    first = guide.passages[0]
    assert (first.room.id, first.place, first.clock) == ("hall", "Entrance Hall", "14:30")
    assert (first.works, first.stop) == ((), 0)
    assert guide.legs[0] == ([], first)

    assert "Storm over the Breakwater" in as_text(guide=guide)
    assert "<html" in as_html(guide=guide)
    assert "<html" not in as_html(guide, whole_page=False)


def use_the_unified_planning_engine():
    from unified_planning.engines import AnytimeGuarantee, OptimalityGuarantee
    from unified_planning.io import PDDLReader
    from unified_planning.shortcuts import OneshotPlanner, get_environment

    (toy,) = museplan.generate("toy", "toy")
    problem = PDDLReader().parse_problem("toy/domain.pddl", str(toy))
    assert up_engine.NAME == "museplan-exact"
    assert up_engine.ExactEngine.supports(problem_kind=problem.kind)
    assert problem.kind <= up_engine.ExactEngine.supported_kind()
    assert up_engine.ExactEngine.satisfies(OptimalityGuarantee.SOLVED_OPTIMALLY)
    assert up_engine.ExactEngine.ensures(AnytimeGuarantee.INCREASING_QUALITY)

    up_engine.register(environment=get_environment())
    with OneshotPlanner(name=up_engine.NAME, params={"seed": 1, "memory_limit": 2048}) as engine:
        assert engine.name == up_engine.NAME
        result = engine.solve(problem, timeout=100)
    assert result.status.name == "SOLVED_OPTIMALLY"
    assert "look-artwork(a3, r3)" in map(str, result.plan.actions)


# The modules that the release's documentation named, and what a planner or family took from them.
DOCUMENTED_MODULES = {
    "families": "FAMILIES recognise",
    "family": "Answer Family Recognised Request Solver",
    "files.documents": "Document Section",
    "files.library": "find_named find_task",
    "files.spelling": "",
    "files.tables": "read_table",
    "files.terminal": "printable",
    "files.writing": "write_text",
    "generation": "generate",
    "pddl": "Plan Task domain_text parse_plan plan_text problem_text",
    "pddl.errors": "InputError Place UnsupportedError",
    "pddl.numbers": "Number show",
    "pddl.text": "read_text",
    "pipeline": "relax solve",
    "planners.auto": "preference",
    "planners.encoded": "EncodedRun",
    "planners.engine": "Engine",
    "planners.exhaustive": "Exhaustive",
    "planners.kernels": "Kernels",
    "planners.planner": "Planner",
    "planners.process": "Exit",
    "planners.registry": "PLANNERS",
    "planners.result": "Ending Result Status",
    "planners.run": "Run",
    "planners.settings": "Mode Settings",
    "planners.symk": "SymK",
    "planners.worker": "run_solver",
    # These load solver libraries that cannot share a process, so they are only looked for.
    "planners.cp_sat": None,
    "planners.highs": None,
    "planners.rc2": None,
}


def import_the_documented_modules():
    for path, names in DOCUMENTED_MODULES.items():
        if names is None:
            assert importlib.util.find_spec(f"museplan.{path}"), path
            continue
        module = importlib.import_module(f"museplan.{path}")
        for name in names.split():
            assert hasattr(module, name), f"museplan.{path} has lost {name}"


def look_into_the_registries():
    from museplan.families import FAMILIES, recognise
    from museplan.pipeline import solve
    from museplan.planners.exhaustive import Exhaustive
    from museplan.planners.registry import PLANNERS
    from museplan.planners.symk import SymK

    assert solve is museplan.solve
    assert {"museum", "trip", "search"} <= {family.name for family in FAMILIES}
    assert recognise(lamps()) is None
    assert recognise(visit_task(random_visit(floor_plan(3), 10))) is not None

    planners = {planner.name: planner for planner in PLANNERS}
    assert {"enhsp", "fast-downward", "lpg", "maxsat"} <= planners.keys()
    assert isinstance(planners["symk"], SymK)
    assert isinstance(planners["exhaustive"], Exhaustive)


def write_a_planner():
    from museplan.planners.planner import Planner
    from museplan.planners.result import Ending
    from museplan.planners.run import Run
    from museplan.planners.settings import Settings

    class LightsEverything(Planner):
        name = "lights-everything"
        abilities = "lamps"

        def solve(self, run):
            run.offer(tuple(Step("light", (lamp,)) for lamp in run.task.objects))
            return Ending(Status.SOLVED)

    with Run(lamps(), Settings()) as run:
        result = run.result(LightsEverything().solve(run))
    assert (result.status, result.value) == (Status.SOLVED, COST + 9)


if __name__ == "__main__":
    read_a_task()
    meet_bad_input()
    validate_a_plan()
    solve_a_task()
    relax_a_plan()
    generate_problems()
    build_a_visit()
    draw_a_random_visit()
    read_and_write_a_museum()
    describe_a_visitor()
    plan_a_tour()
    use_the_unified_planning_engine()
    import_the_documented_modules()
    look_into_the_registries()
    write_a_planner()
    print("all done")
