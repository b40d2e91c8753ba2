"""Reads and checks what a client asks for."""

import json
from collections.abc import Container
from http import HTTPStatus
from typing import NamedTuple

from fastapi import Request

from museplan.api.tours import Visitor
from museplan.base.errors import InputError

# Limits on one request. Each name and each like is compared with all the museum's works.
MAX_BODY_BYTES = 16_384
MAX_NAMES = 100
MAX_PREFERENCES = 10
# A tour code has a few letters for each step, and a visit may last a week.
MAX_REPLAY_BYTES = 4 * MAX_BODY_BYTES


class RefusalError(Exception):
    """A request that is turned down for another reason than what the visitor says in it."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


class Question(NamedTuple):
    """A request for a new tour, or with a `code` for that one again."""

    visitor: Visitor
    code: str = ""

    @property
    def key(self) -> tuple[str, str]:
        """The same for equal questions, however their JSON was written."""
        return self.visitor.model_dump_json(), self.code


async def read_tour_question(request: Request, work_ids: Container[str]) -> Question:
    """Read a body that is a visitor. Raises InputError or RefusalError."""
    return Question(_visitor(await _json_body(request, MAX_BODY_BYTES), work_ids))


async def read_replay_question(request: Request, work_ids: Container[str]) -> Question:
    """Read a body with a `visitor` and a `code`. Raises InputError or RefusalError."""
    match await _json_body(request, MAX_REPLAY_BYTES):
        case {"visitor": visitor, "code": str(code)} if code:
            return Question(_visitor(visitor, work_ids), code)
    raise InputError("send an object with the keys 'visitor' and 'code'")


async def _json_body(request: Request, max_bytes: int) -> object:
    # Another site's page cannot send this type without the browser asking us first.
    content_type = request.headers.get("content-type", "")
    if not content_type.startswith("application/json"):
        message = "send the visitor as application/json"
        raise RefusalError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, message)

    # Count the bytes as they arrive, since a request need not state its length.
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > max_bytes:
            message = f"the request is larger than {max_bytes:,} bytes"
            raise RefusalError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)

    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        raise InputError("the request is not valid JSON") from None


def _visitor(data: object, work_ids: Container[str]) -> Visitor:
    """Check a visitor, under the server's tighter limits. Raises InputError."""
    visitor = Visitor.checked(data)
    # A long visit ticks off many works. Their ids take no search.
    seen = [name for name in visitor.seen if name not in work_ids]
    names = [*visitor.must_see, *visitor.skip, *seen, *visitor.closed, *visitor.ratings]
    preferences = visitor.likes + visitor.dislikes
    if len(names) > MAX_NAMES or len(preferences) > MAX_PREFERENCES:
        raise InputError(
            f"name at most {MAX_NAMES} works and rooms, and {MAX_PREFERENCES} likes and dislikes"
        )
    return visitor
