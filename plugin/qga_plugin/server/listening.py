"""Running the app under waitress until a signal, and then draining."""

import errno
import logging
import signal
import socket
import threading
import time
from collections.abc import Callable
from functools import partial

import waitress
from flask import Flask

from qga.errors import QgaError
from qga_plugin.server.errors import HttpError, body_too_large, log
from qga_plugin.server.settings import ServerSettings
from qga_plugin.server.sockets import Listener

# For /health, /metrics and refusals, while every place for a query is taken.
_SPARE_THREADS = 8
_MAX_CONNECTIONS = 900
_BACKLOG = 1024
_STALLED_CLIENT_SECONDS = 60
_DRAIN_GRACE_SECONDS = 15
_TICK_SECONDS = 0.2


def listen(host: str, port: int) -> socket.socket:
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        listener = socket.create_server(address[:2], family=family, backlog=_BACKLOG)
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise QgaError(f"port {port} on {host} is already in use; choose another with --port") from None
        cause = getattr(error, "strerror", "not a host name").partition(" (while")[0]
        raise QgaError(f"cannot listen on {host} port {port}: {cause}; check --host and --port") from None
    if hasattr(socket, "TCP_USER_TIMEOUT"):
        # Otherwise a client that stops reading would keep its place for ever.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, 1000 * _STALLED_CLIENT_SECONDS)
    return listener


def serve(app: Flask, listening: socket.socket, settings: ServerSettings, on_ready: Callable[[], None]) -> None:
    """SIGTERM or SIGINT stops new requests and lets the others finish. A second signal ends those too."""
    # A broken transfer has its line in the request log already.
    logging.getLogger("waitress").addFilter(lambda record: not isinstance((record.exc_info or (0, 0))[1], HttpError))
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    listener = Listener(listening, body_too_large(settings.max_body))
    run = partial(
        waitress.serve,
        listener.watching(app),
        sockets=[listener],
        ident="qga",
        threads=settings.max_requests + _SPARE_THREADS,
        connection_limit=_MAX_CONNECTIONS,
        backlog=_BACKLOG,
        asyncore_use_poll=True,
        max_request_body_size=settings.max_body + 1,
        log_socket_errors=False,
        # They are the upstream's to trust or not.
        clear_untrusted_proxy_headers=False,
    )
    signals: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda number, _: signals.append(number))
    loop = threading.Thread(target=run, daemon=True)
    loop.start()
    on_ready()
    while not signals:
        loop.join(_TICK_SECONDS)
        if not loop.is_alive():
            raise QgaError("the server has stopped listening; its log has the cause")
    log.info("finishing the requests in hand")
    listener.drain()
    deadline = time.monotonic() + settings.timeout + _DRAIN_GRACE_SECONDS
    while len(signals) == 1 and time.monotonic() < deadline and listener.is_busy():
        time.sleep(_TICK_SECONDS)
