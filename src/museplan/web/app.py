"""The server's routes. docs/serve.md describes them."""

import json
import threading
from collections.abc import Sequence
from http import HTTPStatus
from importlib import resources
from typing import Annotated, Any

from fastapi import FastAPI, Query, Request
from fastapi.responses import HTMLResponse, JSONResponse, Response
from starlette.concurrency import run_in_threadpool

from museplan.api.tours import (
    Artwork,
    Museum,
    OtherVisitor,
    Visitor,
    WorkSearch,
    as_html,
    plan_tour,
    render_page,
)
from museplan.base.errors import InputError

# Limits on one request. Each name and each like is compared with all the museum's works.
MAX_BODY_BYTES = 16_384
MAX_NAMES = 100
MAX_PREFERENCES = 10
MAX_QUERY_LENGTH = 200

_MAX_WORKS_FOUND = 20
_RETRY_AFTER_SECONDS = 3
# The page may load only from this server, and no other page may frame it.
_SECURITY_POLICY = "default-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'none'"


def create_app(
    museum: Museum,
    others: Sequence[OtherVisitor],
    solves: int,
    time_limit: float,
) -> FastAPI:
    """Return the app for one museum.

    It plans at most `solves` tours at once, each for at most `time_limit` seconds.
    """
    # FastAPI's pages of documentation would load scripts from elsewhere.
    app = FastAPI(title="museplan", docs_url=None, redoc_url=None, openapi_url=None)
    page = render_page(_read_resource("index.html"), museum)
    script = _read_resource("index.js")
    search = WorkSearch(museum)
    planner = _TourPlanner(museum, others, solves, time_limit)

    @app.get("/")
    async def get_page() -> Response:
        return HTMLResponse(page, headers={"Content-Security-Policy": _SECURITY_POLICY})

    @app.get("/index.js")
    async def get_script() -> Response:
        return Response(script, media_type="text/javascript")

    @app.get("/api/museum")
    async def get_museum() -> dict[str, Any]:
        return {
            "name": museum.name,
            "note": museum.note,
            "rooms": len(museum.rooms),
            "artworks": len(search),
        }

    # Not async, so that FastAPI runs a long search in a thread.
    @app.get("/api/works")
    def get_works(
        query: Annotated[str, Query(alias="q", max_length=MAX_QUERY_LENGTH)] = "",
    ) -> list[dict[str, str]]:
        return [_work_json(work) for work in search.find(query, _MAX_WORKS_FOUND)]

    @app.post("/api/tour")
    async def post_tour(request: Request) -> Response:
        try:
            visitor = _parse_visitor(await _read_json_body(request))
            tour = await planner.plan(visitor)
        except _RefusalError as refusal:
            return _error_response(refusal.status, str(refusal))
        except InputError as error:
            return _error_response(HTTPStatus.BAD_REQUEST, str(error))
        return Response(json.dumps(tour), media_type="application/json")

    return app


class _RefusalError(Exception):
    """A request that is turned down for another reason than what the visitor says in it."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


class _TourPlanner:
    """Plans tours in threads, and refuses a request while all its slots are taken."""

    def __init__(
        self,
        museum: Museum,
        others: Sequence[OtherVisitor],
        solves: int,
        time_limit: float,
    ) -> None:
        self._museum = museum
        self._others = others
        self._slots = threading.BoundedSemaphore(solves)
        self._time_limit = time_limit

    async def plan(self, visitor: Visitor) -> dict[str, Any]:
        """Return the object of `tour --json`, with the tour's HTML under `html`."""
        # Requests do not queue: in a queue, a visitor could wait for many time limits.
        if not self._slots.acquire(blocking=False):
            message = "busy: other tours are being planned; try again in a moment"
            raise _RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, message)
        try:
            return await run_in_threadpool(self._plan_blocking, visitor)
        finally:
            self._slots.release()

    def _plan_blocking(self, visitor: Visitor) -> dict[str, Any]:
        guide = plan_tour(self._museum, visitor, self._others, time_limit=self._time_limit)
        html = as_html(guide, whole_page=False) if guide.passages else None
        return {**guide.to_json(), "html": html}


def _read_resource(name: str) -> str:
    return resources.files(str(__package__)).joinpath(name).read_text("utf-8")


def _work_json(work: Artwork) -> dict[str, str]:
    return {
        "id": work.id,
        "title": work.label,
        "artist": work.artist,
        "room": work.room,
    }


async def _read_json_body(request: Request) -> object:
    # Another site's page cannot send this type without the browser asking us first.
    content_type = request.headers.get("content-type", "")
    if not content_type.startswith("application/json"):
        message = "send the visitor as application/json"
        raise _RefusalError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, message)

    # Count the bytes as they arrive, since a request need not state its length.
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_BODY_BYTES:
            message = f"the request is larger than {MAX_BODY_BYTES:,} bytes"
            raise _RefusalError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)

    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        raise InputError("the request is not valid JSON") from None


def _parse_visitor(data: object) -> Visitor:
    """Check a visitor, under the server's tighter limits. Raises InputError."""
    visitor = Visitor.checked(data)
    names = [*visitor.must_see, *visitor.skip, *visitor.seen, *visitor.closed, *visitor.ratings]
    preferences = visitor.likes + visitor.dislikes
    if len(names) > MAX_NAMES or len(preferences) > MAX_PREFERENCES:
        raise InputError(
            f"name at most {MAX_NAMES} works and rooms, and {MAX_PREFERENCES} likes and dislikes"
        )
    return visitor


def _error_response(status: HTTPStatus, message: str) -> Response:
    # The message may quote the request, and JSON can hold texts that UTF-8 cannot.
    message = message.encode(errors="replace").decode()
    headers = {}
    if status is HTTPStatus.SERVICE_UNAVAILABLE:
        headers["Retry-After"] = str(_RETRY_AFTER_SECONDS)
    return JSONResponse({"error": message}, status.value, headers)
