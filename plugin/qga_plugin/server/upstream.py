"""Forwarding a request to the upstream endpoint, and relaying its answer."""

import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import NamedTuple

import urllib3
from urllib3.util import SKIP_HEADER

from qga.backends.connections import pool_for, proxy_fault
from qga_plugin.server.errors import HttpError
from qga_plugin.server.streams import Stream
from qga_plugin.server.wholeness import Inspector

_HOP_BY_HOP = {
    *("connection", "keep-alive", "proxy-authenticate", "proxy-authorization", "proxy-connection"),
    *("te", "trailer", "trailers", "transfer-encoding", "upgrade"),
}
_CHUNK_BYTES = 1 << 16
_HOLD_SECONDS = 0.2


class Relayed(NamedTuple):
    status: int
    headers: list[tuple[str, str]]
    body: bytes | Stream
    reports_time_limit: bool


def end_to_end(headers: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Without the headers that concern one connection alone."""
    pairs = list(headers)
    named = ",".join(value.lower() for name, value in pairs if name.lower() == "connection")
    dropped = _HOP_BY_HOP.union(named.replace(",", " ").split())
    return [(name, value) for name, value in pairs if name.lower() not in dropped]


class Upstream:
    """An endpoint's address, and open connections to it."""

    def __init__(self, url: str, *, timeout: float, connections: int) -> None:
        self._address = urllib3.util.parse_url(url)
        self._timeout = timeout
        self._pool = pool_for(url, connections)

    def send(
        self, method: str, query_string: str, headers: Mapping[str, str], body: bytes, *, may_repeat: bool
    ) -> Relayed:
        """Holds back the start of the answer, so that most failures get a status rather than a broken transfer."""
        deadline = time.monotonic() + self._timeout
        parameters = "&".join(filter(None, (self._address.query, query_string)))
        target = self._address._replace(path=self._address.path or "/", query=parameters or None, fragment=None).url
        with self._gateway_errors():
            try:
                response = self._open(method, target, headers, body, deadline)
            except (urllib3.exceptions.ProtocolError, urllib3.exceptions.ProxyError):
                # The upstream may have closed an idle connection just as it was taken up again.
                if not may_repeat:
                    raise
                response = self._open(method, target, headers, body, deadline)
        relayed = [(name, " ".join(value.splitlines())) for name, value in end_to_end(response.headers.items())]
        with ExitStack() as release:
            release.callback(response.release_conn)
            release.callback(response.close)
            inspector = Inspector(response.status, response.headers)
            chunks = self._chunks(response, deadline, None if method == "HEAD" else inspector)
            held, is_whole = _hold(chunks)
            content = held if is_whole else Stream(chain([held], chunks), release.pop_all().close)
            return Relayed(response.status, relayed, content, inspector.reports_time_limit)

    def _open(
        self, method: str, target: str, headers: Mapping[str, str], body: bytes, deadline: float
    ) -> urllib3.BaseHTTPResponse:
        return self._pool.urlopen(
            method,
            target,
            body=body or None,
            headers={"Accept-Encoding": SKIP_HEADER, "User-Agent": SKIP_HEADER, **headers},
            timeout=urllib3.Timeout(total=_time_left(deadline)),
            retries=False,
            redirect=False,
            preload_content=False,
            decode_content=False,
        )

    def _chunks(
        self, response: urllib3.BaseHTTPResponse, deadline: float, inspector: Inspector | None
    ) -> Iterator[bytes]:
        """Withholds the last chunk of a known length until it is checked, as with it the transfer would be whole."""
        final = b""
        with self._gateway_errors():
            while chunk := response.read1(_CHUNK_BYTES, decode_content=False):
                if inspector:
                    inspector.read(chunk)
                if response.length_remaining == 0:
                    final = chunk
                    continue
                yield chunk
                if sock := getattr(response.connection, "sock", None):
                    sock.settimeout(_time_left(deadline))
        if inspector:
            inspector.check()
        yield final

    @contextmanager
    def _gateway_errors(self) -> Iterator[None]:
        try:
            yield
        except urllib3.exceptions.ProxyError as error:
            raise HttpError(502, f"cannot reach the upstream endpoint: {proxy_fault(error)}") from None
        except urllib3.exceptions.NewConnectionError as error:  # urllib3 counts this among its timeouts
            raise HttpError(502, f"cannot reach the upstream endpoint: {error.__cause__ or error}") from None
        except (urllib3.exceptions.TimeoutError, TimeoutError):
            raise HttpError(504, f"the upstream endpoint did not answer within {self._timeout:g} seconds") from None
        except (urllib3.exceptions.HTTPError, OSError) as error:
            raise HttpError(502, f"the connection to the upstream endpoint broke: {error.args[0]}") from None


def _hold(chunks: Iterator[bytes]) -> tuple[bytes, bool]:
    """The start of a body, and whether that is all of it."""
    held = bytearray()
    began = None
    for chunk in chunks:
        held += chunk
        began = began or time.monotonic()
        if len(held) >= _CHUNK_BYTES or time.monotonic() - began > _HOLD_SECONDS:
            return bytes(held), False
    return bytes(held), True


def _time_left(deadline: float) -> float:
    if (left := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return left
