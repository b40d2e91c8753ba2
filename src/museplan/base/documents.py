"""YAML documents, checked against a model, with errors that name the line.

Every scalar is read as text and converted by the model, so an id such as `no`, `007` or `1.10`
stays what the user typed.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, NoReturn, Self, TypeVar

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.numbers import Number, parse_number
from museplan.base.text import read_prose

MAX_BYTES = 32 * 2**20
MAX_NODES = 2_000_000
MAX_DEPTH = 50

Key = tuple[str | int, ...]
M = TypeVar("M", bound=BaseModel)
T = TypeVar("T")


def plain_key(key: str) -> str:
    return key.strip().lower().replace("-", "_").replace(" ", "_")


def fault(cause: str, *key: str | int) -> PydanticCustomError:
    """An error for a model's validator to raise about the value at `key`, below the model."""
    return PydanticCustomError("document", "{cause}", {"cause": cause, "key": key})


def _amount(value: object) -> Number:
    try:
        number = parse_number(str(value).strip().lower())
    except OverflowError as error:
        raise fault(str(error)) from None
    if number is None or number < 0:
        raise fault(f"expected a number of at least 0, such as 2 or 1.5, not '{value}'")
    return number


Amount = Annotated[Any, BeforeValidator(_amount)]
"""An exact number that is not negative."""
ANY_CASE = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)
"""Reads a text in lower case."""
OneOrMore = Annotated[list[T], BeforeValidator(lambda v: v if isinstance(v, list) else [v])]


class Section(BaseModel):
    """A mapping with fixed keys. Letter case, hyphens and spaces in the keys do not matter."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @classmethod
    def checked(cls, data: object) -> Self:
        """From data that comes from no file. Raises InputError."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise InputError(_first_fault(error)[0]) from None

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: object) -> object:
        if not isinstance(data, dict):
            raise fault("expected 'key: value' lines")
        known = [field.alias or name for name, field in cls.model_fields.items()]
        seen = set()
        for key in data:
            if plain_key(key) not in known:
                hint = suggestion(plain_key(key), known) or f"; the keys are {', '.join(known)}"
                raise fault(f"unknown key '{key}'{hint}", key)
            if plain_key(key) in seen:
                raise fault(f"the key '{key}' is given twice", key)
            seen.add(plain_key(key))
        return {plain_key(key): value for key, value in data.items() if value is not None}


def _first_fault(error: ValidationError) -> tuple[str, Key]:
    first = error.errors()[0]
    key = (*first["loc"], *first.get("ctx", {}).get("key", ()))
    name = next((part for part in reversed(first["loc"]) if isinstance(part, str)), "")
    if first["type"] == "missing":
        return f"the key '{name}' is missing", key
    cause = first["msg"][0].lower() + first["msg"][1:]
    return f"{name}: {cause}" if name else cause, key


class Document:
    """A YAML file whose top level is a mapping."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._text = read_prose(path, MAX_BYTES)
        self._marks: dict[Key, tuple[int, int]] = {}
        self._nodes = 0
        try:
            self._check_depth()
            roots = yaml.compose_all(self._text, Loader=_LOADER)
            found = [self._value(root, ()) for root in roots]
        except yaml.MarkedYAMLError as error:
            mark = error.problem_mark
            place = self._place(mark.line, mark.column) if mark else Place(str(path))
            hint = "; indent with spaces, not tabs" * ("\t" in place.text)
            raise InputError(f"not valid YAML: {error.problem}{hint}", place) from None
        except yaml.YAMLError as error:
            raise InputError(f"not valid YAML: {error}", Place(str(path))) from None
        found = [data for data in found if data is not None]
        if len(found) != 1 or not isinstance(found[0], dict):
            raise InputError("expected one document of 'key: value' lines", self._place(0, 0))
        self.data: dict[str, Any] = found[0]

    def get(self, key: str) -> object:
        return next((value for name, value in self.data.items() if plain_key(name) == key), None)

    def check_version(self, newest: int) -> None:
        """A document without a version has the first."""
        version = self.get("version") or "1"
        if version not in [str(number) for number in range(1, newest + 1)]:
            self.fail(
                f"version {version} is unknown; this museplan reads up to {newest}", "version"
            )

    def parse(self, model: type[M]) -> M:
        try:
            return model.model_validate(self.data)
        except ValidationError as error:
            cause, key = _first_fault(error)
        self.fail(cause, *key)

    def line(self, *key: str | int) -> int:
        return self._marks[key][0] + 1

    def place(self, *key: str | int) -> Place:
        """Where the value at `key` stands, or else the nearest thing around it."""
        key = tuple(plain_key(part) if isinstance(part, str) else part for part in key)
        while key and key not in self._marks:
            key = key[:-1]
        return self._place(*self._marks.get(key, (0, 0)))

    def fail(self, cause: str, *key: str | int) -> NoReturn:
        raise InputError(cause, self.place(*key))

    def override(self, settings: Sequence[str]) -> None:
        """Apply each `KEY=VALUE` to every key of that name, at any depth."""
        for setting in settings:
            name, equals, value = setting.partition("=")
            holders = _holders(self.data, plain_key(name))
            if not equals or not holders:
                raise InputError(f"cannot set '{setting}': give KEY=VALUE for a key of {self.path}")
            for holder, key in holders:
                holder[key] = value.split(",") if "," in value else value

    def _place(self, line: int, column: int) -> Place:
        lines = self._text.split("\n")
        return Place(str(self.path), line + 1, column + 1, lines[min(line, len(lines) - 1)])

    def _check_depth(self) -> None:
        depth = 0
        for event in yaml.parse(self._text, Loader=_LOADER):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > MAX_DEPTH and (mark := event.start_mark):
                place = self._place(mark.line, mark.column)
                raise InputError(f"nested deeper than the limit of {MAX_DEPTH}", place)

    def _value(self, node: yaml.Node, key: Key) -> object:
        self._nodes += 1
        if self._nodes > MAX_NODES or len(key) > MAX_DEPTH:
            self.fail(
                f"its aliases expand past {MAX_NODES:,} values or {MAX_DEPTH} levels", *key[:1]
            )
        self._marks.setdefault(key, (node.start_mark.line, node.start_mark.column))
        if isinstance(node, yaml.SequenceNode):
            return [self._value(item, (*key, i)) for i, item in enumerate(node.value)]
        if not isinstance(node, yaml.MappingNode):
            return (
                None
                if node.value in ("", "~", "null") and not getattr(node, "style", None)
                else node.value
            )
        mapping: dict[str, object] = {}
        merged: dict[str, object] = {}
        for name, item in node.value:
            position = name.start_mark.line, name.start_mark.column
            if not isinstance(name, yaml.ScalarNode):
                raise InputError("a key must be plain text", self._place(*position))
            if name.value in mapping:
                raise InputError(f"the key '{name.value}' is given twice", self._place(*position))
            self._marks[*key, plain_key(name.value)] = position
            value = self._value(item, (*key, plain_key(name.value)))
            if name.value == "<<" and isinstance(value, dict):
                merged.update(value)
            else:
                mapping[name.value] = value
        return merged | mapping


_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def _holders(data: object, name: str) -> list[tuple[dict[str, Any], str]]:
    if not isinstance(data, dict):
        return []
    own = [(data, key) for key in data if plain_key(key) == name]
    return own or [holder for value in data.values() for holder in _holders(value, name)]
