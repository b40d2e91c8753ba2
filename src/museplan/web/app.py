"""The routes. docs/serve.md describes them."""

import json
import threading
from collections.abc import Sequence
from importlib import resources
from itertools import islice
from typing import Annotated, Any

from fastapi import FastAPI, Query, Request
from fastapi.responses import HTMLResponse, JSONResponse, Response
from starlette.concurrency import run_in_threadpool

from museplan.base.errors import InputError
from museplan.families.museum.model import Museum, folded
from museplan.families.museum.views.page import as_html, templates
from museplan.families.museum.visitor.others import Other
from museplan.touring import Visitor, plan_tour

MAX_BODY_BYTES = 16_384
MAX_NAMES = 100

_FOUND = 20
_POLICY = "default-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'none'"


def create_app(museum: Museum, others: Sequence[Other], solves: int, time_limit: float) -> FastAPI:
    app = FastAPI(title="museplan", docs_url=None, redoc_url=None, openapi_url=None)
    slots, files = threading.BoundedSemaphore(solves), resources.files(str(__package__))
    page = (
        templates()
        .from_string(files.joinpath("index.html").read_text("utf-8"))
        .render(museum=museum)
    )
    script = files.joinpath("index.js").read_text("utf-8")
    on_show = sorted(
        (w for w in museum.artworks.values() if w.room), key=lambda w: -(w.popularity or 0)
    )
    index = [(folded(f"{work.id} {work.title} {work.artist}"), work) for work in on_show]

    @app.get("/")
    async def home() -> Response:
        return HTMLResponse(page, headers={"Content-Security-Policy": _POLICY})

    @app.get("/index.js")
    async def code() -> Response:
        return Response(script, media_type="text/javascript")

    @app.get("/api/museum")
    async def about() -> dict[str, Any]:
        return {
            "name": museum.name,
            "note": museum.note,
            "rooms": len(museum.rooms),
            "artworks": len(on_show),
        }

    @app.get("/api/works")
    def works(q: Annotated[str, Query(max_length=200)] = "") -> list[dict[str, str]]:
        words = folded(q).split()
        found = islice(
            (work for text, work in index if all(word in text for word in words)), _FOUND
        )
        return [{"id": w.id, "title": w.label, "artist": w.artist, "room": w.room} for w in found]

    def plan(visitor: Visitor) -> dict[str, Any]:
        guide = plan_tour(museum, visitor, others, time_limit=time_limit)
        return guide.to_json() | {
            "html": as_html(guide, whole_page=False) if guide.passages else None
        }

    @app.post("/api/tour")
    async def tour(request: Request) -> Response:
        # Another site's page cannot send this type without the browser asking first.
        if not request.headers.get("content-type", "").startswith("application/json"):
            return _refusal(415, "send the visitor as application/json")
        body = b""
        async for chunk in request.stream():
            body += chunk
            if len(body) > MAX_BODY_BYTES:
                return _refusal(413, f"the request is larger than {MAX_BODY_BYTES:,} bytes")
        try:
            visitor = _visitor(body)
            if not slots.acquire(blocking=False):
                return _refusal(503, "busy: other tours are being planned; try again in a moment")
            try:
                return Response(
                    json.dumps(await run_in_threadpool(plan, visitor)),
                    media_type="application/json",
                )
            finally:
                slots.release()
        except InputError as error:
            return _refusal(400, str(error))

    return app


def _visitor(body: bytes) -> Visitor:
    try:
        data = json.loads(body)
    except (ValueError, RecursionError):
        raise InputError("the request is not valid JSON") from None
    visitor = Visitor.checked(data)
    named = (visitor.must_see, visitor.skip, visitor.seen, visitor.closed, visitor.ratings)
    if sum(map(len, named)) > MAX_NAMES or len(visitor.likes) + len(visitor.dislikes) > 10:
        raise InputError(f"name at most {MAX_NAMES} works and rooms, and 10 likes and dislikes")
    return visitor


def _refusal(code: int, message: str) -> Response:
    message = message.encode(errors="replace").decode()
    return JSONResponse({"error": message}, code, {"Retry-After": "3"} if code == 503 else None)
