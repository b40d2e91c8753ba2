"""Answers a question through the queue: at once when it is done, or with news of the wait."""

import json
from collections.abc import AsyncIterator
from contextlib import aclosing
from functools import partial
from http import HTTPStatus

from fastapi import Request
from fastapi.responses import Response, StreamingResponse

from museplan.api.tour_workers import TourWorker
from museplan.api.tours import served_html
from museplan.base.errors import InputError
from museplan.web.queue import Job, QueueFullError, Reply, TourQueue
from museplan.web.requests import Question

IMAGE_ROUTE = "/api/image"

_JSON_LINES = "application/x-ndjson"


async def respond(request: Request, question: Question, queue: TourQueue) -> Response:
    """Return the response to a valid question."""
    try:
        job = queue.submit(question.key, partial(_reply, question))
    except QueueFullError as error:
        response = error_response(HTTPStatus.SERVICE_UNAVAILABLE, str(error))
        response.headers["Retry-After"] = str(error.retry_after)
        return response

    if _JSON_LINES in request.headers.get("accept", ""):
        return StreamingResponse(_lines(job, queue), media_type=_JSON_LINES)

    async with aclosing(queue.follow(job)) as waits:
        async for _ in waits:
            if await request.is_disconnected():
                return Response()  # Nobody is left to read it.
    return _response(job.future.result())


def error_response(status: HTTPStatus, message: str) -> Response:
    return _response(_error(status, message))


async def _lines(job: Job, queue: TourQueue) -> AsyncIterator[bytes]:
    async with aclosing(queue.follow(job)) as waits:
        async for wait in waits:
            yield json.dumps({"wait": wait._asdict()}).encode() + b"\n"
    yield job.future.result().body + b"\n"


def _reply(question: Question, worker: TourWorker) -> Reply:
    """Return the object of `tour --json`, with the tour's HTML under `html`."""
    try:
        if question.code:
            guide = worker.replay(question.visitor, question.code)
        else:
            guide = worker.plan(question.visitor)
    except InputError as error:
        return _error(HTTPStatus.BAD_REQUEST, str(error))

    html = None
    keys = [question.key] if guide.result.status.is_proof else []
    if guide.passages:
        html = served_html(guide, f"{IMAGE_ROUTE}?work=")
        # The page puts the code into its address, so a reload asks for this very tour.
        keys = [question.key, Question(question.visitor, guide.code).key]
    return Reply(HTTPStatus.OK, json.dumps({**guide.to_json(), "html": html}).encode(), keys)


def _error(status: HTTPStatus, message: str) -> Reply:
    # The message may quote the request, and JSON can hold texts that UTF-8 cannot.
    text = json.dumps({"error": message}, ensure_ascii=False, separators=(",", ":"))
    return Reply(status, text.encode(errors="replace"))


def _response(reply: Reply) -> Response:
    return Response(reply.body, reply.status, media_type="application/json")
