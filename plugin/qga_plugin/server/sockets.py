"""The sockets that waitress is given. They add what it has no setting for: draining, and refusals that arrive."""

import errno
import os
import socket
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wsgi import ClosingIterator

from qga_plugin.server.errors import HttpError
from qga_plugin.server.streams import IS_ABANDONED

_HALF_CLOSED_SECONDS = 3
# The end of a response is written just after the app has returned.
_QUIET_SECONDS = 0.2
_LINGER_SECONDS = 10
_DISCARDED_BYTES = 1 << 18
_lingering_places = threading.Semaphore(64)


class Listener(socket.socket):
    """Keeps track of the connections that it has accepted."""

    def __init__(self, listening: socket.socket, too_large: HttpError) -> None:
        super().__init__(fileno=listening.detach())
        self.too_large = too_large
        self.is_draining = False
        self.connections: dict[tuple[str, str], Connection] = {}

    def accept(self) -> tuple[socket.socket, Any]:
        if self.is_draining:
            raise BlockingIOError(errno.EAGAIN, "draining")
        accepted, address = super().accept()
        client = address[0], str(address[1])
        self.connections[client] = Connection(accepted, self, client)
        return self.connections[client], address

    def watching(self, app: WSGIApplication) -> WSGIApplication:
        def watched(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            connection = self.connections.get((environ["REMOTE_ADDR"], environ["REMOTE_PORT"]))
            if connection is None:
                environ[IS_ABANDONED] = lambda: True
                return app(environ, start_response)
            environ[IS_ABANDONED] = connection.is_abandoned
            connection.begin_answer()
            return ClosingIterator(app(environ, start_response), connection.end_answer)

        return watched

    def drain(self) -> None:
        """Frees the port and takes no further request."""
        self.is_draining = True
        # waitress ends when its listener does, so the descriptor lives on as a socket on which nothing happens.
        with socket.socket(self.family, socket.SOCK_DGRAM) as idle, socket.socket(fileno=os.dup(self.fileno())) as old:
            os.dup2(idle.fileno(), self.fileno(), inheritable=False)
            with suppress(OSError):
                old.shutdown(socket.SHUT_RDWR)

    def is_busy(self) -> bool:
        return any(connection.is_busy() for connection in self.connections.copy().values())


class Connection(socket.socket):
    def __init__(self, accepted: socket.socket, listener: Listener, client: tuple[str, str]) -> None:
        super().__init__(fileno=accepted.detach())
        self._listener, self._client = listener, client
        self._is_receiving = self._is_answering = self._has_unsent = self._has_refused = self._is_finished = False
        self._began = self._last_active = 0.0

    def begin_answer(self) -> None:
        self._is_answering, self._is_receiving, self._began = True, False, time.monotonic()

    def end_answer(self) -> None:
        self._last_active, self._is_answering = time.monotonic(), False

    def is_busy(self) -> bool:
        is_quiet = time.monotonic() > self._last_active + _QUIET_SECONDS
        return self._is_receiving or self._is_answering or self._has_unsent or not is_quiet

    def is_abandoned(self) -> bool:
        """Never at first, as some clients close their sending side and still wait for the answer."""
        if time.monotonic() < self._began + _HALF_CLOSED_SECONDS:
            return False
        try:
            return not super().recv(1, socket.MSG_PEEK)
        except OSError as error:
            return not isinstance(error, BlockingIOError)

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        if self._listener.is_draining and not self._is_receiving:
            return b""
        self._is_receiving = True
        return super().recv(size, flags)

    def send(self, data: Any, flags: int = 0, /) -> int:
        if self._is_finished:
            return len(data)
        # What is sent before the app has the request is waitress's own word: a refusal, or leave to go on.
        if self._is_receiving and data[9:12] != b"100":
            self._has_refused = True
            if data[9:12] == b"413":
                super().send(_response(self._listener.too_large))
                self._is_finished = True
                return len(data)
        self._has_unsent = True
        sent = super().send(data, flags)
        self._last_active, self._has_unsent = time.monotonic(), sent < len(data)
        return sent

    def close(self) -> None:
        if self._listener.connections.get(self._client) is self:
            del self._listener.connections[self._client]
        if self._has_refused and self.fileno() >= 0 and _lingering_places.acquire(blocking=False):
            threading.Thread(target=_linger, args=[socket.socket(fileno=self.detach())], daemon=True).start()
        super().close()


def _response(error: HttpError) -> bytes:
    body = f"{error.message}\n"
    headers = f"Connection: close\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Length: {len(body)}\r\n"
    return f"HTTP/1.1 {error.status} Request Entity Too Large\r\nServer: qga\r\n{headers}\r\n{body}".encode()


def _linger(connection: socket.socket) -> None:
    """Discards what a refused client still sends. Closing on it would reset the connection, and lose the refusal."""
    deadline = time.monotonic() + _LINGER_SECONDS
    with connection, suppress(OSError):
        connection.shutdown(socket.SHUT_WR)
        while (left := deadline - time.monotonic()) > 0:
            connection.settimeout(left)
            if not connection.recv(_DISCARDED_BYTES):
                break
    _lingering_places.release()
