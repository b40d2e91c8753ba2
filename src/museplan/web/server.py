"""Binds the socket and runs the app."""

import ipaddress
import socket
from collections.abc import Callable, Sequence

import uvicorn
from starlette.middleware.trustedhost import TrustedHostMiddleware

from museplan.base.errors import InputError
from museplan.families.museum.model import Museum
from museplan.families.museum.solvers.planners import EXACT
from museplan.families.museum.visitor.others import Other
from museplan.web.app import create_app

_CONNECTIONS = 200


def run_server(
    museum: Museum,
    others: Sequence[Other],
    host: str,
    port: int,
    solves: int,
    time_limit: float,
    say: Callable[[str], None],
) -> None:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise InputError(f"cannot listen on {host}:{port}: {error.strerror}") from None
    app = create_app(museum, others, solves, time_limit)
    address, port = listener.getsockname()[:2]
    if ipaddress.ip_address(address).is_loopback and ":" not in host:
        # Otherwise any web site could reach this server by pointing its own name at loopback.
        app.add_middleware(TrustedHostMiddleware, allowed_hosts=["localhost", host, address])
    EXACT.prepare()
    say(f"serving {museum.name} on http://{f'[{host}]' if ':' in host else host}:{port}")
    config = uvicorn.Config(app, log_level="warning", limit_concurrency=_CONNECTIONS)
    uvicorn.Server(config).run([listener])
