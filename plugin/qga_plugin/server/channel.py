"""A client's connection to waitress, with quicker short answers, refusals that arrive, and word of its end."""

import socket
import time
from contextlib import suppress
from typing import Any

from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.task import ErrorTask, WSGITask

from qga_plugin.server.errors import body_too_large
from qga_plugin.server.streams import IS_ABANDONED

_HALF_CLOSED_SECONDS = 3
_LINGER_SECONDS = 10
_DISCARDED_BYTES = 1 << 18


class Exchange(WSGITask):
    def get_environment(self) -> dict[str, Any]:
        environment = super().get_environment()
        environment[IS_ABANDONED] = self._is_abandoned
        return environment

    def _is_abandoned(self) -> bool:
        """Never at first, as some clients close their sending side and still wait for the answer."""
        if time.time() < self.start_time + _HALF_CLOSED_SECONDS:
            return False
        connection = self.channel.socket
        try:
            return connection is None or not connection.recv(1, socket.MSG_PEEK)
        except OSError as error:
            return not isinstance(error, BlockingIOError)

    def write(self, data: bytes) -> None:
        """Sends a whole body with its headers, which spares both sides a system call and a wake-up."""
        if self.wrote_header or not self.has_body or self.content_length != len(data):
            super().write(data)
            return
        self.channel.write_soon(self.build_response_header() + data)
        self.wrote_header = True
        self.content_bytes_written = len(data)


class Refusal(ErrorTask):
    def execute(self) -> None:
        channel: Any = self.channel
        channel.has_refused = True
        error = channel.requests[0].error
        if error.code == 413:
            error.body = body_too_large(channel.adj.max_request_body_size - 1).message
        super().execute()


class Lingering(wasyncore.dispatcher):
    """Discards what a refused client still sends. Closing on it would reset the connection, and lose the refusal."""

    def __init__(self, connection: socket.socket, channels: Any) -> None:
        super().__init__(connection, channels)
        self._deadline = time.monotonic() + _LINGER_SECONDS

    def readable(self) -> bool:
        if time.monotonic() > self._deadline:
            self.close()
        return self.socket is not None

    def writable(self) -> bool:
        return False

    def handle_read(self) -> None:
        self.recv(_DISCARDED_BYTES)

    def handle_close(self) -> None:
        self.close()


class Channel(HTTPChannel):
    task_class = Exchange
    error_task_class = Refusal
    has_refused = False
    _map: Any

    def handle_close(self) -> None:
        if self.has_refused and self.socket:
            with suppress(OSError):
                self.socket.shutdown(socket.SHUT_WR)
                Lingering(self.socket.dup(), self._map)
        super().handle_close()
