"""Response bodies that are sent as they are made."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing

from flask import Response, request
from werkzeug.wsgi import wrap_file

from qga_plugin.server.errors import HttpError

IS_ABANDONED = "qga.is_abandoned"
"""The WSGI variable of a function that tells whether the client has given up. Only `qga-serve` sets it."""


class Stream:
    """A failure in `chunks` goes up to the WSGI server, which then breaks the transfer."""

    def __init__(self, chunks: Iterable[bytes], release: Callable[[], None]) -> None:
        self.sent = 0
        self.failure: HttpError | None = None
        self._chunks = chunks
        self._endings = ExitStack()
        self.at_end(release)

    def at_end(self, callback: Callable[[], object]) -> None:
        """It is called once, whether the body was read whole, in part or not at all."""
        self._endings.callback(callback)

    def __iter__(self) -> Iterator[bytes]:
        try:
            for chunk in self._chunks:
                self.sent += len(chunk)
                yield chunk
        except HttpError as error:
            self.failure = error
            raise
        finally:
            self.close()

    def close(self) -> None:
        self._endings.close()


class VerbatimResponse(Response):
    """Has no Content-Type but the one that it is given."""

    default_mimetype = None


def respond(body: bytes | Stream, status: int | str, headers: Iterable[tuple[str, str]]) -> Response:
    if isinstance(body, bytes) or request.environ["SERVER_PROTOCOL"] != "HTTP/1.0":
        return VerbatimResponse(body, status, list(headers))
    # HTTP/1.0, which nginx speaks to its back ends, can tell a broken transfer only by a length known beforehand.
    with closing(body), ExitStack() as on_failure:
        file = on_failure.enter_context(tempfile.TemporaryFile())
        file.writelines(body)
        on_failure.pop_all()
    file.seek(0)
    response = VerbatimResponse(wrap_file(request.environ, file), status, list(headers), direct_passthrough=True)
    response.content_length = body.sent
    return response
