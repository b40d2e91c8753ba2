"""A museum as one YAML file, and the about.yaml of a folder, which is the same without tables."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import yaml

from museplan.base.documents import Document, plain_key
from museplan.base.errors import suggestion
from museplan.families.museum.model import Museum
from museplan.families.museum.stored.rows import (
    FORMAT_VERSION,
    REQUIRED_COLUMNS,
    Tables,
    museum_to_rows,
)
from museplan.families.museum.stored.yaml_rows import YamlRows

_LINE_WIDTH = 10**6  # So that no long text is folded onto a second line.


class About(NamedTuple):
    """What a file says of the museum as a whole. Either text may be empty."""

    name: str
    note: str


def read_yaml(path: Path) -> Tables:
    """Read a whole museum. Without a `name`, it gets the file's."""
    document = Document(path)
    about = _about(document, other_keys=REQUIRED_COLUMNS)
    rows = YamlRows(document)
    rooms, links, artworks = map(rows.of_table, REQUIRED_COLUMNS)
    name = about.name or path.stem
    return Tables(rooms, links, artworks, str(path), name, about.note, rows.faults)


def read_about(path: Path) -> About:
    """Read a folder's about.yaml."""
    return _about(Document(path), other_keys=())


def yaml_text(museum: Museum) -> str:
    """Return the whole museum as YAML."""
    return _dump({**_heading(museum), **museum_to_rows(museum)})


def about_text(museum: Museum) -> str:
    """Return the text of the museum's about.yaml."""
    return _dump(_heading(museum))


def _about(document: Document, other_keys: Iterable[str]) -> About:
    """Check the document's version and its top-level keys, and return its name and note."""
    document.check_version(FORMAT_VERSION)
    allowed = ("version", "name", "note", *other_keys)
    for key in document.data:
        if plain_key(key) not in allowed:
            hint = suggestion(key, allowed)
            document.fail(f"unknown key '{key}'{hint}", key)

    name = document.get("name") or ""
    note = document.get("note") or ""
    return About(str(name), str(note))


def _heading(museum: Museum) -> dict[str, object]:
    return {"version": FORMAT_VERSION, "name": museum.name, "note": museum.note}


def _dump(data: Mapping[str, object]) -> str:
    # The dumper in C is faster, but not every build of PyYAML has it.
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    text = yaml.dump(
        data,
        Dumper=dumper,
        allow_unicode=True,
        sort_keys=False,
        width=_LINE_WIDTH,
    )
    return str(text)
