"""A remote SPARQL endpoint."""

import copy
import json
import re
import time
from collections.abc import Mapping, Sequence
from urllib.parse import urlencode, urlsplit

import urllib3
from rdflib import BNode
from rdflib.term import Identifier

from qga.backends import Row
from qga.backends.terms import iri, literal
from qga.errors import BackendError, SettingError

_KEPT_CONNECTIONS = 8
_CHUNK_BYTES = 1 << 16
_QUOTED_CHARACTERS = 200
_GATEWAY_TIMEOUT = 504
# Matches an escaped backslash too, so that the text `\\U0001F600` is not taken for an escape.
_LONG_ESCAPE = re.compile(r"\\\\|\\U([0-9A-Fa-f]{8})")


class UpstreamError(BackendError):
    """The endpoint is down, refused the query, or gave less than a whole answer."""

    def __init__(self, message: str, status: int | None = None, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(message)
        self.status = status
        """The endpoint's HTTP status, if that is what failed."""
        self.headers = urllib3.HTTPHeaderDict(headers)
        """Those that came with the status, such as `Retry-After` and `WWW-Authenticate`."""


class UpstreamTimeoutError(UpstreamError):
    """The endpoint did not finish in time."""


class RowCapError(UpstreamError):
    """The endpoint cut the answer at its limit of rows."""

    def __init__(self, message: str, rows: list[Row]) -> None:
        super().__init__(message)
        self.rows = rows
        """Those that it did send, for a caller that pages."""


class EndpointBackend:
    """Posts queries as forms, which every endpoint takes, over connections that it keeps open."""

    def __init__(self, url: str, *, headers: Mapping[str, str] | None = None, timeout: float = 30) -> None:
        self._url = url
        self._name = _public_name(url)
        self._headers = dict(headers or {})
        self._timeout = timeout
        self._graphs: tuple[str, ...] = ()
        self._pool = urllib3.PoolManager(maxsize=_KEPT_CONNECTIONS, retries=False)

    def with_headers(self, headers: Mapping[str, str]) -> "EndpointBackend":
        """A view that sends these headers instead, such as one client's credentials. It needs no closing."""
        view = copy.copy(self)
        view._headers = dict(headers)
        return view

    def within(self, graphs: Sequence[str]) -> "EndpointBackend":
        view = copy.copy(self)
        view._graphs = tuple(graphs)
        return view

    def select(self, sparql: str) -> list[Row]:
        response, body = self._exchange(sparql)
        self._check_status(response, body)
        try:
            rows = _rows(body)
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            kind = response.headers.get("Content-Type", "no stated type")
            raise UpstreamError(f"{self._name} sent an answer that is cut short or not SPARQL JSON ({kind})") from error
        cap = response.headers.get("X-SPARQL-MaxRows", "")
        if cap.isdecimal() and len(rows) >= int(cap):
            raise RowCapError(f"{self._name} cut the answer at its limit of {cap} rows", rows)
        return rows

    def close(self) -> None:
        self._pool.clear()

    def _exchange(self, sparql: str) -> tuple[urllib3.BaseHTTPResponse, bytes]:
        deadline = time.monotonic() + self._timeout
        try:
            try:
                response = self._post(sparql, deadline)
            except urllib3.exceptions.ProtocolError:
                # The endpoint may have closed an idle connection just as it was taken up again.
                response = self._post(sparql, deadline)
            return response, _read(response, deadline)
        except urllib3.exceptions.NewConnectionError as error:  # urllib3 counts this among its timeouts
            raise UpstreamError(f"cannot reach {self._name}: {error.__cause__ or error}") from error
        except (urllib3.exceptions.TimeoutError, TimeoutError) as error:
            raise UpstreamTimeoutError(f"{self._name} did not answer within {self._timeout:g} seconds") from error
        except (urllib3.exceptions.HTTPError, OSError) as error:
            raise UpstreamError(f"the connection to {self._name} broke: {error.args[0]}") from error

    def _post(self, sparql: str, deadline: float) -> urllib3.BaseHTTPResponse:
        headers = urllib3.HTTPHeaderDict(self._headers)
        headers["Accept"] = "application/sparql-results+json"
        headers["Content-Type"] = "application/x-www-form-urlencoded"
        form = urlencode([("query", sparql), *(("default-graph-uri", graph) for graph in self._graphs)])
        # Redirects are not followed: they would take the credentials elsewhere, or drop the form.
        return self._pool.request(
            "POST",
            self._url,
            body=form.encode(),
            headers=headers,
            timeout=urllib3.Timeout(total=_time_left(deadline)),
            redirect=False,
            preload_content=False,
        )

    def _check_status(self, response: urllib3.BaseHTTPResponse, body: bytes) -> None:
        status, headers = response.status, response.headers
        # Virtuoso answers 200 with the rows found so far when its time is up, and 500 when it gives up at once.
        out_of_time = headers.get("X-SQL-State") == "S1TAT" or (status != 200 and body.startswith(b"Virtuoso S1T"))
        if out_of_time or status == _GATEWAY_TIMEOUT:
            raise UpstreamTimeoutError(f"{self._name} stopped the query at its own time limit", status, headers)
        if location := response.get_redirect_location():
            raise UpstreamError(f"{self._name} has moved to {location}; use that address", status, headers)
        if status != 200:
            first_line = body.decode(errors="replace").strip().partition("\n")[0][:_QUOTED_CHARACTERS]
            detail = "" if first_line.startswith("<") else "".join(filter(str.isprintable, first_line))
            raise UpstreamError(f"{self._name} answered {status}: {detail or response.reason}", status, headers)


def _public_name(url: str) -> str:
    """Leaves out the parts of the address that may hold a secret."""
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise SettingError("an endpoint's address must look like http://HOST:PORT/PATH or https://HOST/PATH")
    return f"the endpoint {parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


def _time_left(deadline: float) -> float:
    left = deadline - time.monotonic()
    if left <= 0:
        raise TimeoutError
    return left


def _read(response: urllib3.BaseHTTPResponse, deadline: float) -> bytes:
    """The whole body. A socket's timeout alone would let an endpoint drip bytes for ever."""
    body = bytearray()
    try:
        while chunk := response.read1(_CHUNK_BYTES, decode_content=True):
            body += chunk
            left = _time_left(deadline)
            if sock := getattr(response.connection, "sock", None):
                sock.settimeout(left)
    except BaseException:
        response.close()
        raise
    finally:
        response.release_conn()
    return bytes(body)


def _rows(body: bytes) -> list[Row]:
    text = body.decode("utf-8-sig")
    if "\\U" in text:
        # Virtuoso writes characters past U+FFFF with an escape that JSON lacks.
        text = _LONG_ESCAPE.sub(lambda match: chr(int(match[1], 16)) if match[1] else match[0], text)
    bindings = json.loads(text, strict=False)["results"]["bindings"]
    return [{name: json_term(term) for name, term in binding.items()} for binding in bindings]


def json_term(term: Mapping[str, str]) -> Identifier:
    """A term of the SPARQL JSON results format, or of its draft, whose `typed-literal` Virtuoso still writes."""
    if term["type"] == "uri":
        return iri(term["value"])
    if term["type"] == "bnode":
        return BNode(term["value"])
    return literal(str(term["value"]), term.get("xml:lang"), term.get("datatype"))
