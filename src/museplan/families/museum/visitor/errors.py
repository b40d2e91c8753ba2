"""The error for a Visitor with a wrong value, which is both pydantic's and museplan's.

pydantic lets its ValidationError be subclassed from version 2.10. The class is written in Rust
and keeps its list of faults there, so the only way to make one is `from_exception_data`. Its
validators always raise the plain class, so a caught error has to be copied into ours.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from museplan.base.documents import fault
from museplan.base.errors import InputError, Place

_TITLE = "Visitor"


class VisitorError(InputError, ValidationError):
    """A wrong key or value of a Visitor. `except` catches it as either of its base classes.

    The message and `cause` describe the first fault, and `errors()` lists them all. `place` is
    the position in a visitor's file, or None if the value came from no file.
    """

    def __init__(self, *_: object) -> None:
        # The arguments were for ValidationError's `__new__`, which has stored them by now.
        super().__init__(_describe(self.errors()[0]))

    @property
    def key(self) -> tuple[str | int, ...]:
        """The path to the first wrong value, such as `("likes", 2)`."""
        first = self.errors()[0]
        below = first.get("ctx", {}).get("key", ())  # What a validator passed to `fault`.
        return (*first["loc"], *below)

    def __reduce__(self) -> tuple[Any, ...]:
        """Let it be pickled with its place, so that it can leave a worker process."""
        return _rebuild, (self.errors(), self.place)


@contextmanager
def raising_visitor_error() -> Iterator[None]:
    """Turn pydantic's error from inside the block into a VisitorError with the same faults."""
    try:
        try:
            yield
        except ValidationError as error:
            raise _rebuild(error.errors()) from None
    except UnicodeEncodeError:
        # pydantic cannot quote half of a surrogate pair, which JSON or a shell may hand us.
        details = InitErrorDetails(type=fault("a text is not valid Unicode"), input=None)
        raise VisitorError.from_exception_data(_TITLE, [details]) from None


def _rebuild(faults: list[ErrorDetails], place: Place | None = None) -> VisitorError:
    error = VisitorError.from_exception_data(_TITLE, [_as_input(each) for each in faults])
    error.place = place
    return error


def _as_input(details: ErrorDetails) -> InitErrorDetails:
    """Convert an item of `errors()` into the form that `from_exception_data` takes."""
    context = details.get("ctx")
    kind: str | PydanticCustomError = details["type"]
    if "url" not in details:
        # pydantic finds its own kinds of fault by name, and links to their docs. This is not one.
        kind = PydanticCustomError(details["type"], details["msg"], context)

    converted = InitErrorDetails(type=kind, loc=details["loc"], input=details["input"])
    if context is not None:
        converted["ctx"] = context
    return converted


def _describe(details: ErrorDetails) -> str:
    """Return a fault as `FIELD: CAUSE`, or for a rating as `ratings: WORK: CAUSE`."""
    message = details["msg"]
    if details["loc"] == ("clock",):  # pydantic would quote the regular expression.
        message = f"expected a time such as '9:30', '14:05' or '2:30 PM', not {details['input']!r}"
    cause = message[0].lower() + message[1:]
    names = [part for part in details["loc"] if isinstance(part, str)]
    return ": ".join([*names, cause])
