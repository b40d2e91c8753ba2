"""Files that release 0.1.0 wrote or accepted open whole, and mean the same."""

import csv
import hashlib
from pathlib import Path

import pytest

import museplan
from museplan.touring import read_museum, read_visitor, write_museum

STORED = Path(__file__).parent / "stored"


def rows_of(table):
    """The filled cells of each row, so that a new optional column makes no difference."""
    with table.open(encoding="utf-8-sig") as file:
        return [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(file)]


@pytest.mark.parametrize("form", ["tables", "museum.xlsx", "museum.yaml", "museum.dot"])
def test_a_museum_opens_whole_in_each_form(form, tmp_path):
    write_museum(read_museum(STORED / "museums" / form), tmp_path / "copy")
    for table in ("rooms.csv", "links.csv", "artworks.csv"):
        assert rows_of(tmp_path / "copy" / table) == rows_of(STORED / "museums/tables" / table)


@pytest.mark.parametrize("form", ["tables", "museum.yaml", "museum.dot"])
def test_a_museum_keeps_its_name_and_note(form):
    museum = read_museum(STORED / "museums" / form)
    assert museum.name == "The Harbour Museum"
    assert museum.note.startswith("An invented museum.")


def test_a_visitor_opens_whole():
    expected = {
        "minutes": 25,
        "clock": "14:30",
        "type": "family",
        "pace": "brisk",
        "step_free": True,
        "ratings": {"Bronze Anchor": 9},
        "likes": ["portrait", "period: 1600..1700"],
        "dislikes": ["print"],
        "must_see": ["Storm over the Breakwater"],
        "skip": ["Four Winds"],
        "seen": ["Sleeping Seal"],
        "closed": ["glass"],
        "start": "hall",
        "end": "shop",
    }
    visitor = read_visitor(STORED / "visitor.yaml")
    assert {key: getattr(visitor, key) for key in expected} == expected


@pytest.mark.parametrize(
    "recipe", ["museums.yaml", "visits.yaml", "trips.yaml", "searches.yaml", "script.py"]
)
def test_a_recipe_generates_the_same_bytes(recipe, tmp_path):
    museplan.generate(STORED / "recipes" / recipe, tmp_path)
    generated = {
        f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {recipe}/{file.name}"
        for file in tmp_path.iterdir()
    }
    checksums = (STORED / "recipes.sha256").read_text().splitlines()
    assert generated == {line for line in checksums if f"  {recipe}/" in line}
