"""Failures as a client sees them: a status and one line."""

import logging
from collections.abc import Mapping

from qga.errors import BackendError, DatabaseError, QgaError

log = logging.getLogger("qga.server")


class HttpError(Exception):
    def __init__(self, status: int, message: str, headers: Mapping[str, str] | None = None) -> None:
        self.status = status
        self.message = " ".join(message.split())
        self.headers = dict(headers or {})
        # All three, so that it can be pickled on its way from a worker.
        super().__init__(status, self.message, self.headers)


def unavailable(cause: str) -> HttpError:
    return HttpError(503, f"{cause}; try again shortly", {"Retry-After": "1"})


def timed_out(seconds: float) -> HttpError:
    return HttpError(504, f"the query was stopped after {seconds:g} seconds; narrow it, or raise --timeout")


def client_has_gone() -> HttpError:
    """The status is nginx's, and only the log sees it."""
    return HttpError(499, "the client has gone")


def body_too_large(limit: int) -> HttpError:
    return HttpError(413, f"the request body is past the limit of {limit} bytes; shorten it, or raise --max-body")


def as_http_error(error: Exception) -> HttpError:
    if isinstance(error, HttpError):
        return error
    if isinstance(error, BackendError | DatabaseError):
        return HttpError(500, str(error))
    if isinstance(error, QgaError):
        return HttpError(400, str(error))
    log.error("a request failed unexpectedly", exc_info=error)
    return HttpError(500, "the server failed unexpectedly; its log has the cause")
