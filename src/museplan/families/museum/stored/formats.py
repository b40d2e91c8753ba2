"""Reads and writes a museum in the form that its path names."""

from pathlib import Path

import yaml

from museplan.base.documents import Document, plain_key
from museplan.base.errors import InputError, Place, suggestion
from museplan.base.library import entries
from museplan.base.tables import Row, column_name, read_table, write_table, write_workbook
from museplan.base.text import read_prose
from museplan.base.writing import write_text
from museplan.families.museum.model import Museum
from museplan.families.museum.stored.dot import DotReader, dot_text
from museplan.families.museum.stored.rows import REQUIRED, VERSION, Tables, cells_of, museum_of

_ABOUT = "about.yaml"
_YAML, _DOT = (".yaml", ".yml"), (".dot", ".gv")
_TABLES = (".csv", ".tsv", ".xlsx")


def read_museum(name: str | Path) -> Museum:
    """Read a folder of tables, a workbook, a YAML or dot file, or a museum in museums/."""
    path, known = Path(name), {entry.stem: entry for entry in reversed(entries("museums"))}
    if not path.exists():
        short_name = str(name).removeprefix("museums/").rstrip("/")
        if short_name not in known:
            raise InputError(
                f"no such file, folder or museum{suggestion(str(name), known)}", Place(str(name))
            )
        path = known[short_name]
    suffix = path.suffix.lower()
    if path.is_dir():
        tables = Tables(
            *(read_table(_table_file(path, table), REQUIRED[table], table) for table in REQUIRED)
        )
        about = _about(Document(path / _ABOUT), ()) if (path / _ABOUT).exists() else ("", "")
        return museum_of(tables, str(path), about[0] or path.resolve().name, about[1])
    if suffix == ".xlsx":
        return museum_of(
            Tables(*(read_table(path, REQUIRED[t], t) for t in REQUIRED)), str(path), path.stem
        )
    if suffix in _YAML:
        document = Document(path)
        title, note = _about(document, tuple(REQUIRED))
        return museum_of(
            Tables(*(_yaml_rows(document, t) for t in REQUIRED)),
            str(path),
            title or path.stem,
            note,
        )
    if suffix in _DOT:
        reader = DotReader(read_prose(path), str(path))
        if reader.graph.get("version", "1") != str(VERSION):
            raise InputError(
                f"its version is unknown; this museplan reads {VERSION}", Place(str(path))
            )
        return museum_of(
            reader.tables(),
            str(path),
            reader.graph["label"] or path.stem,
            reader.graph.get("note", ""),
        )
    raise InputError(
        "a museum is a folder of tables, or an xlsx, YAML or dot file", Place(str(path))
    )


def write_museum(museum: Museum, name: str | Path) -> None:
    """Write an xlsx, YAML or dot file, or for any other name a folder of CSV tables."""
    path, tables = Path(name), cells_of(museum)
    if path.exists() and (path.is_file() or any(path.iterdir())):
        raise InputError("it exists already; remove it or choose another name", Place(str(path)))
    about, suffix = (
        {"version": VERSION, "name": museum.name, "note": museum.note},
        path.suffix.lower(),
    )
    columns = {
        t: list(dict.fromkeys((*REQUIRED[t], *(c for row in rows for c in row))))
        for t, rows in tables.items()
    }
    if suffix in _YAML:
        write_text(path, _yaml_text(about | tables))
    elif suffix in _DOT:
        write_text(path, dot_text(museum))
    elif suffix == ".xlsx":
        write_workbook(
            path,
            {
                t: [cs, *([row.get(c, "") for c in cs] for row in tables[t])]
                for t, cs in columns.items()
            },
        )
    else:
        write_text(path / _ABOUT, _yaml_text(about))
        for table, rows in tables.items():
            write_table(path / f"{table}.csv", rows, columns[table])


def _yaml_text(data: object) -> str:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return str(yaml.dump(data, Dumper=dumper, allow_unicode=True, sort_keys=False, width=10**6))


def _table_file(folder: Path, table: str) -> Path:
    found = [
        f
        for f in sorted(folder.iterdir())
        if f.stem.lower() == table and f.suffix.lower() in _TABLES
    ]
    if len(found) != 1:
        cause = (
            f"both {found[0].name} and {found[1].name} are here; keep one"
            if found
            else f"there is no {table}.csv or {table}.xlsx"
        )
        raise InputError(cause, Place(str(folder)))
    return found[0]


def _about(document: Document, tables: tuple[str, ...]) -> tuple[str, str]:
    document.check_version(VERSION)
    keys = ("version", "name", "note", *tables)
    for key in document.data:
        if plain_key(key) not in keys:
            document.fail(f"unknown key '{key}'{suggestion(key, keys)}", key)
    return str(document.get("name") or ""), str(document.get("note") or "")


def _yaml_rows(document: Document, table: str) -> list[Row]:
    items, rows = document.get(table) or [], []
    if not isinstance(items, list):
        document.fail(f"'{table}' must be a list", table)
    for number, item in enumerate(items):
        if not isinstance(item, dict) or any(
            isinstance(value, list | dict) for value in item.values()
        ):
            document.fail("expected 'column: value' pairs", table, number)
        cells = {
            column_name(key): value.strip()
            for key, value in item.items()
            if value and value.strip()
        }
        rows.append(Row(cells, str(document.path), document.line(table, number)))
    return rows
