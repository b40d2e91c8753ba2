"""`museplan serve` on a free port of this machine, for the example museum with one picture."""

import json
import subprocess
from base64 import b64decode
from contextlib import contextmanager
from dataclasses import replace
from http.client import HTTPConnection
from typing import NamedTuple

import psutil

from museplan.touring import write_museum
from tests.museum.museums import EXAMPLE
from tests.support import COMMAND

QUEUE = 18
PICTURE = b64decode("R0lGODlhAQABAIAAAP8AAAAAACH5BAAAAAAALAAAAAABAAEAAAICRAEAOw==")  # One pixel.


class Server(NamedTuple):
    address: str
    pid: int
    folder: object


class Reply(NamedTuple):
    status: int
    headers: object
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


@contextmanager
def serving(folder):
    storm = EXAMPLE.artworks["14"]._replace(attributes={"image": "storm.gif"})
    write_museum(replace(EXAMPLE, artworks={**EXAMPLE.artworks, "14": storm}), folder)
    (folder / "storm.gif").write_bytes(PICTURE)

    options = ["--port", "0", "--queue", str(QUEUE), "--time-limit", "100"]
    command = [*COMMAND, "serve", folder, *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            announcement = server.stderr.readline().strip()
            yield Server(announcement.rpartition("http://")[2], server.pid, folder)
        finally:
            server.terminate()
        assert server.stderr.read() == ""


def start(address, method, path, body, headers):
    """Send a request, and return the response as soon as its headers have come."""
    connection = HTTPConnection(address, timeout=60)
    connection.request(method, path, body, {"Connection": "close", **headers})
    return connection.getresponse()


def send(address, method, path, body, headers):
    with start(address, method, path, body, headers) as response:
        return Reply(response.status, response.headers, response.read())


def get(address, path, **headers):
    return send(address, "GET", path, None, headers)


def post(address, path, body, content_type="application/json"):
    return send(address, "POST", path, body, {"Content-Type": content_type})


@contextmanager
def paused_solvers(server):
    """Hold every tour that is being planned, so that the queue fills at the test's own pace."""
    get(server.address, "/api/museum")  # The workers start with the first answer at the latest.
    processes = psutil.Process(server.pid).children()
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            process.resume()


def join(address, **visitor):
    """Ask for a tour with news of the wait. Return the response and its first line."""
    headers = {"Content-Type": "application/json", "Accept": "application/x-ndjson"}
    response = start(address, "POST", "/api/tour", json.dumps(visitor), headers)
    return response, json.loads(response.readline())


def answer(response):
    with response:
        return json.loads(response.readlines()[-1])
