"""What the reader accepts, what it guesses, and what it refuses."""

from fractions import Fraction

import pytest

from museplan import InputError, UnsupportedError, parse_task, read_task, validate
from museplan.pddl import domain_text
from museplan.pddl.normaliser import numeric
from museplan.pddl.reader.formulas import MAX_VARIABLES
from museplan.pddl.reader.symbols import MAX_SUPERTYPES
from museplan.pddl.reader.syntax import MAX_DEPTH
from tests.support import MUSEUM_DOMAIN, TOY, task_of

CLEAN = parse_task(MUSEUM_DOMAIN, TOY)


def test_the_slips_of_the_printed_domain_are_read_with_warnings():
    printed = MUSEUM_DOMAIN.replace(":fluents", ":numerical-fluents")
    task = parse_task(printed.replace("(>= (remaining-time)", "(>= remaining-time"), TOY)
    assert task == CLEAN
    assert ":numeric-fluents" in task.warnings[0]
    assert "'remaining-time' lacks its brackets" in task.warnings[1]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encoding_line_ends_and_case_do_not_matter(tmp_path, encoding, newline):
    for name, text in (("domain", MUSEUM_DOMAIN), ("problem", TOY)):
        changed = f"; Musée\n{text.upper()}".replace("\n", newline)
        (tmp_path / name).write_bytes(changed.encode(encoding))
    assert read_task(tmp_path / "domain", tmp_path / "problem") == CLEAN


def test_colour_codes_are_spaces():
    coloured = TOY.replace(":goal", "\x1b[1;32m:goal\x1b[0m")
    assert parse_task(MUSEUM_DOMAIN, coloured) == CLEAN


@pytest.mark.parametrize("dash", "\u2010\u2011\u2013\u2014\u2212")
def test_a_typographic_dash_is_a_hyphen_except_inside_a_name(dash):
    domain = """(:types town - place) (:functions (height ?t - town) - number)
        (:action dig :parameters (?t - town) :effect (assign (height ?t) (- (height ?t) 1)))"""
    problem = "(:objects NAME - town) (:init (= (height NAME) -5)) (:goal (< (height NAME) -6))"
    name = f"ash{dash}elm"
    task = task_of(domain.replace("-", dash), problem.replace("-", dash).replace("NAME", name))
    assert task == task_of(domain, problem.replace("NAME", name))
    assert task.values == {"height": {(name,): -5}}


def test_a_message_repeats_no_control_character():
    with pytest.raises(InputError, match="unknown object") as raised:
        parse_task(MUSEUM_DOMAIN, TOY.replace("(visitor-at re)", "(visitor-at \x1b[2J)"))
    assert "\x1b" not in str(raised.value)


def test_one_file_may_hold_domain_and_problem():
    assert parse_task(MUSEUM_DOMAIN + TOY, MUSEUM_DOMAIN + TOY) == CLEAN


def test_sections_may_come_in_any_order():
    sections = [
        "(:types t)",
        "(:constants c - t)",
        "(:predicates (p ?x - t))",
        "(:action a :effect (p c))",
    ]
    forwards = task_of(" ".join(sections), "(:init) (:goal (p c))")
    assert task_of(" ".join(reversed(sections)), "(:goal (p c)) (:init)") == forwards


@pytest.mark.parametrize(
    ("written", "value"),
    [("5e-05", Fraction(1, 20000)), ("-.5", Fraction(-1, 2)), ("(/ 1 3)", Fraction(1, 3))],
)
def test_numbers_are_exact(written, value):
    task = task_of("(:functions (x))", f"(:init (= (x) {written})) (:goal ())")
    assert task.values["x"] == {(): value}


@pytest.mark.parametrize(
    ("domain", "problem", "guess"),
    [
        ("(:action a :effect (increase (total-cost) 1))", "", "(total-cost) is not declared"),
        ("(:functions (total-cost))", "", "starting it at 0"),
        ("", "(:init (= (fuel) 1))", "ignoring 'fuel'"),
        ("(:predicates (p ?x)) (:action a :effect (p o))", "(:objects o)", "'o' is no constant"),
        ("(:types t u)", "(:objects o - t o - u)", "giving it both types"),
        ("(:functions (x)) (:action a :effect (increase (x) 1))", "", "'x' has no value"),
        ("(:derived (p) ())", "", "'p' is not declared"),
    ],
)
def test_a_guess_comes_with_a_warning(domain, problem, guess):
    task = task_of(domain, f"{problem} (:goal ())")
    assert guess in task.warnings[0]


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        (
            "(visitor-at re)",
            "(visitor-ta re)",
            "unknown predicate 'visitor-ta'; did you mean 'visitor-at'?",
        ),
        ("(visitor-at re)", "(visitor-at re r2)", "'visitor-at' takes 1 argument, not 2"),
        ("(visitor-at re)", "(visitor-at a1)", "must be of type room, but 'a1' is of type artwork"),
        ("(visitor-at re)", "(visitor-at r22)", "unknown object 'r22'; did you mean 'r2'?"),
        ("- artwork", "- artwrok", "unknown type 'artwrok'; did you mean 'artwork'?"),
        ("(:goal", "(:gaol", "did you mean ':goal'?"),
        ("(= (utility a1) 5)", "(= (utility a1) 5) (= (utility a1) 6)", "already has the value 5"),
        ("(= (utility a1) 5)", "(= (utility a1) 1,5)", "expected a number"),
        ("(= (utility a1) 5)", "(= (utility a1) 1e999999999)", "limit of 400 digits"),
        ("maximize (", "maximum (", "expected minimize or maximize"),
        ("(:goal (visitor-at rs))", "(:goal (visitor-at rs)", "not closed before the next section"),
        ("(visitor-at re)", "(not (visitor-at r2) (visitor-at re))", "'not' takes 1 argument"),
    ],
)
def test_an_error_names_file_line_and_cause(right, wrong, cause):
    text = TOY.replace(right, wrong)
    with pytest.raises(InputError) as raised:
        parse_task(MUSEUM_DOMAIN, text, "d.pddl", "p.pddl")
    line = TOY[: TOY.index(right)].count("\n") + 1
    assert str(raised.value).startswith(f"p.pddl:{line}:")
    assert cause in str(raised.value)
    assert text.split("\n")[line - 1] in str(raised.value)


def test_the_caret_stands_under_the_wrong_word():
    with pytest.raises(InputError) as raised:
        task_of(
            "(:predicates (p ?x))\n(:action a :parameters (?x) :effect (and (p ?x) (p ?y)))",
            "(:goal ())",
        )
    _, source, caret = str(raised.value).split("\n")
    assert source[caret.index("^") :].startswith("?y")


def test_swapped_files_are_named_as_such():
    with pytest.raises(InputError, match="give the domain first"):
        parse_task(TOY, MUSEUM_DOMAIN)


@pytest.mark.parametrize(
    ("domain", "init", "construct"),
    [
        ("(:event a)", "", "events"),
        ("(:process a)", "", "processes"),
        ("(:functions (f) - thing)", "", "values are objects"),
    ],
)
def test_other_dialects_are_unsupported_with_their_line(domain, init, construct):
    with pytest.raises(UnsupportedError, match=f":2:.*{construct}"):
        task_of(domain, f"(:init {init}) (:goal ())")


def test_a_predicate_that_negates_itself_is_refused():
    with pytest.raises(InputError, match="negates itself"):
        task_of("(:predicates (p) (q)) (:derived (p) (q)) (:derived (q) (not (p)))", "(:goal ())")


def test_a_calculated_value_may_not_grow_without_limit():
    with pytest.raises(InputError, match="limit of 100,000 bits"):
        task_of("(:functions (x))", f"(:init (= (x) (* {'9e399 ' * 80}))) (:goal ())")


def test_a_cycle_of_types_is_refused():
    with pytest.raises(InputError, match="its own supertype"):
        task_of("(:types a - b b - a)", "(:goal ())")


@pytest.mark.parametrize("order", [list, reversed])
def test_a_chain_of_types_has_a_limit(order):
    chain = " ".join(f"t{number + 1} - t{number}" for number in order(range(MAX_SUPERTYPES + 1)))
    with pytest.raises(InputError, match="more supertypes than the limit"):
        task_of(f"(:types {chain})", "(:goal ())")


def test_the_variables_around_a_quantifier_have_a_limit():
    variables = " ".join(f"?x{number}" for number in range(MAX_VARIABLES + 1))
    with pytest.raises(InputError, match="more variables are in scope"):
        task_of("", f"(:goal (exists ({variables}) (forall (?y) ())))")


def test_an_inner_variable_does_not_capture_an_outer_one():
    task = task_of(
        "(:predicates (p ?x) (q ?x)) (:action a :parameters (?x) :effect (when (p ?x) (forall (?x) (q ?x))))",
        "(:objects o u) (:init (p o)) (:goal (q u))",
    )
    assert validate(task, "(a o)").valid


def nested(depth):
    """A task whose goal holds a sum of this depth."""
    expression = "(+ 1 " * depth + "(x)" + ")" * depth
    return task_of("(:functions (x))", f"(:init (= (x) 1)) (:goal (> {expression} 0))")


def test_nesting_up_to_the_limit_passes_every_stage():
    task = nested(MAX_DEPTH - 4)
    assert validate(task, ()).valid
    assert domain_text(numeric(task).task)


def test_nesting_past_the_limit_is_refused():
    with pytest.raises(InputError, match=f"limit of {MAX_DEPTH}"):
        nested(MAX_DEPTH)
