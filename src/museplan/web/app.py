"""The server's routes. docs/serve.md describes them."""

from collections.abc import AsyncIterator, Sequence
from contextlib import ExitStack, asynccontextmanager, closing
from http import HTTPStatus
from importlib import resources
from typing import Annotated, Any

from fastapi import APIRouter, FastAPI, Query, Request
from fastapi.responses import FileResponse, HTMLResponse, Response

from museplan.api.tour_workers import TourWorker
from museplan.api.tours import (
    MEDIA_TYPES,
    Artwork,
    Museum,
    OtherVisitor,
    RoomNames,
    WorkSearch,
    image_file,
    render_page,
    walking_script,
)
from museplan.base.errors import InputError
from museplan.web.queue import TourQueue
from museplan.web.replies import IMAGE_ROUTE, error_response, respond
from museplan.web.requests import RefusalError, read_replay_question, read_tour_question

MAX_QUERY_LENGTH = 200

_MAX_WORKS_FOUND = 20
# The page may load only from this server, apart from pictures, and no other page may frame it.
_SECURITY_POLICY = (
    "default-src 'self'; style-src 'unsafe-inline'; img-src * data:; frame-ancestors 'none'"
)


def create_app(
    museum: Museum,
    others: Sequence[OtherVisitor],
    solves: int,
    time_limit: float,
    queue_length: int,
) -> FastAPI:
    """Return the app for one museum.

    It plans at most `solves` tours at once, each for at most `time_limit` seconds. Up to
    `queue_length` more wait their turn.
    """

    @asynccontextmanager
    async def with_queue(_: FastAPI) -> AsyncIterator[dict[str, TourQueue]]:
        with ExitStack() as stack:
            workers = [
                stack.enter_context(TourWorker(museum, others, time_limit)) for _ in range(solves)
            ]
            with closing(TourQueue(workers, queue_length)) as queue:
                yield {"queue": queue}  # Each request finds it in its `state`.

    # FastAPI's pages of documentation would load scripts from elsewhere.
    app = FastAPI(
        title="museplan", docs_url=None, redoc_url=None, openapi_url=None, lifespan=with_queue
    )
    app.include_router(_page_routes(museum))
    app.include_router(_museum_routes(museum))

    @app.post("/api/tour")
    async def post_tour(request: Request) -> Response:
        question = await read_tour_question(request, museum.artworks)
        return await respond(request, question, request.state.queue)

    @app.post("/api/replay")
    async def post_replay(request: Request) -> Response:
        question = await read_replay_question(request, museum.artworks)
        return await respond(request, question, request.state.queue)

    @app.exception_handler(InputError)
    async def on_bad_input(_: Request, error: InputError) -> Response:
        return error_response(HTTPStatus.BAD_REQUEST, str(error))

    @app.exception_handler(RefusalError)
    async def on_refusal(_: Request, refusal: RefusalError) -> Response:
        return error_response(refusal.status, str(refusal))

    return app


def _page_routes(museum: Museum) -> APIRouter:
    routes = APIRouter()
    page = render_page(_read_resource("index.html"), museum)
    script = f"{walking_script()}\n{_read_resource('index.js')}"

    @routes.get("/")
    async def get_page() -> Response:
        return HTMLResponse(page, headers={"Content-Security-Policy": _SECURITY_POLICY})

    @routes.get("/index.js")
    async def get_script() -> Response:
        return Response(script, media_type="text/javascript")

    return routes


def _museum_routes(museum: Museum) -> APIRouter:
    routes = APIRouter()
    search = WorkSearch(museum)
    names = RoomNames(museum)

    @routes.get("/api/museum")
    async def get_museum() -> dict[str, Any]:
        return {
            "name": museum.name,
            "note": museum.note,
            "rooms": len(museum.rooms),
            "artworks": len(search),
        }

    # Not async, so that FastAPI runs a long search in a thread.
    @routes.get("/api/works")
    def get_works(
        query: Annotated[str, Query(alias="q", max_length=MAX_QUERY_LENGTH)] = "",
    ) -> list[dict[str, str]]:
        works = search.find(query, _MAX_WORKS_FOUND)
        return [_work_json(work, names.full(museum.rooms[work.room])) for work in works]

    @routes.get(IMAGE_ROUTE)
    def get_image(work: str) -> Response:
        try:
            file = image_file(museum, museum.artworks[work].image)
        except (KeyError, ValueError):
            return error_response(HTTPStatus.NOT_FOUND, "this work has no image file")
        return FileResponse(file, media_type=MEDIA_TYPES[file.suffix.lower()])

    return routes


def _read_resource(name: str) -> str:
    return resources.files(str(__package__)).joinpath(name).read_text("utf-8")


def _work_json(work: Artwork, place: str) -> dict[str, str]:
    return {
        "id": work.id,
        "title": work.label,
        "artist": work.artist,
        "room": work.room,
        "place": place,
    }
