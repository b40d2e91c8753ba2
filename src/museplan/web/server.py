"""Binds the socket and runs the app."""

import ipaddress
import socket
from collections.abc import Callable, Sequence

import uvicorn
from starlette.middleware.trustedhost import TrustedHostMiddleware

from museplan.api.tours import Museum, OtherVisitor, prepare_solver
from museplan.base.errors import InputError
from museplan.web.app import create_app

# Besides one for each place in the queue. Equal requests share a place, but not a connection.
_MAX_OTHER_CONNECTIONS = 500
_SECONDS_TO_SHUT_DOWN = 2


def run_server(
    museum: Museum,
    others: Sequence[OtherVisitor],
    *,
    host: str,
    port: int,
    solves: int,
    time_limit: float,
    queue_length: int,
    announce: Callable[[str], None],
) -> None:
    """Serve until the process is stopped. Raises InputError if the address cannot be used.

    `solves`, `time_limit` and `queue_length` are as for `create_app`. `announce` gets a line with
    the server's address once it is ready.
    """
    is_ipv6 = ":" in host
    # Binding here, rather than in uvicorn, tells us which port 0 stands for.
    listener = _listen(host, port, is_ipv6)
    address, port = listener.getsockname()[:2]

    app = create_app(museum, others, solves, time_limit, queue_length)
    if ipaddress.ip_address(address).is_loopback and not is_ipv6:
        # Otherwise any web site could reach this server by pointing its own name at loopback.
        app.add_middleware(TrustedHostMiddleware, allowed_hosts=["localhost", host, address])

    prepare_solver()
    host_in_url = f"[{host}]" if is_ipv6 else host
    announce(f"serving {museum.name} on http://{host_in_url}:{port}")

    config = uvicorn.Config(
        app,
        log_level="warning",
        limit_concurrency=queue_length + _MAX_OTHER_CONNECTIONS,
        timeout_graceful_shutdown=_SECONDS_TO_SHUT_DOWN,
    )
    uvicorn.Server(config).run([listener])


def _listen(host: str, port: int, is_ipv6: bool) -> socket.socket:
    family = socket.AF_INET6 if is_ipv6 else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        raise InputError(f"cannot listen on {host}:{port}: {error.strerror}") from None
