"""A remote SPARQL endpoint."""

import copy
import re
import time
from collections.abc import Mapping, Sequence
from urllib.parse import urlencode, urlsplit

import urllib3
from rdflib import XSD

from qga.backends import Row
from qga.backends.connections import pool_for, proxy_fault, user_agent
from qga.backends.digest import DigestLogin
from qga.backends.errors import TRAILER_BYTES, cause_in, is_time_limit, late_failure
from qga.backends.json_results import json_rows
from qga.errors import BackendError, SettingError

Parameters = Sequence[tuple[str, str]]

_KEPT_CONNECTIONS = 8
_CHUNK_BYTES = 1 << 16
_SELECT = re.compile(r"\s*SELECT\b\s*(DISTINCT\b)?", re.IGNORECASE)
_ORDER_OR_SLICE = re.compile(r"\b(ORDER|LIMIT|OFFSET)\s", re.IGNORECASE)
_ROUNDED = (XSD.double, XSD.float)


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

    def __init__(
        self, url: str, *, headers: Mapping[str, str] | None = None, timeout: float = 30, graphs: Sequence[str] = ()
    ) -> None:
        """`graphs` make up the dataset of a store whose own default graph is empty."""
        self._url = url
        self._name = _public_name(url)
        self._headers = dict(headers or {})
        self._user_agent = user_agent()
        authorization = self._headers.get("Authorization", "")
        self._login = DigestLogin(authorization) if authorization.startswith("Basic ") else None
        self._timeout = timeout
        self.dataset: Parameters = [(f"{role}-graph-uri", graph) for role in ("default", "named") for graph in graphs]
        """The protocol's parameters that go with each query."""
        self._pool = pool_for(url, _KEPT_CONNECTIONS)

    def with_headers(self, headers: Mapping[str, str]) -> "EndpointBackend":
        """A view that sends these headers instead, such as one client's credentials. It needs no closing."""
        view = copy.copy(self)
        view._headers, view._login = dict(headers), None
        return view

    def within(self, graphs: Sequence[str]) -> "EndpointBackend":
        view = copy.copy(self)
        view.dataset = [("default-graph-uri", graph) for graph in graphs]
        return view

    def select(self, sparql: str) -> list[Row]:
        """All the rows: those past the endpoint's cap are fetched in pages, within the one timeout."""
        deadline = time.monotonic() + self._timeout
        try:
            return self._ask(sparql, (), deadline)
        except RowCapError as cut:
            return self._in_pages(sparql, cut, deadline)

    def select_once(self, sparql: str, parameters: Parameters = ()) -> list[Row]:
        """For a caller that pages for itself. Raises `RowCapError` at the endpoint's cap."""
        return self._ask(sparql, parameters, time.monotonic() + self._timeout)

    def close(self) -> None:
        self._pool.clear()

    def _in_pages(self, sparql: str, cut: RowCapError, deadline: float) -> list[Row]:
        if not ((form := _SELECT.match(sparql)) and cut.rows):
            raise cut
        # Virtuoso sorts past 10,000 rows only in a subquery, but ignores an OFFSET over one that is merely DISTINCT.
        if _ORDER_OR_SLICE.search(sparql.rpartition("}")[2]):
            sparql = f"SELECT * WHERE {{ {{ {sparql}\n}} }}"
        size = len(cut.rows)
        rows: list[Row] = []
        while True:
            try:
                page = self._ask(f"{sparql}\nLIMIT {size} OFFSET {len(rows)}", (), deadline)
            except RowCapError as error:
                page = error.rows
            is_stuck = bool(form[1]) and page == rows[:size]
            rows += page
            if len(page) < size or is_stuck:
                break
        if len(rows) < size or is_stuck or (form[1] and _has_repeats(rows)):
            raise RowCapError(f"{cut}, and its pages leave gaps; narrow the search, or raise that limit", cut.rows)
        return rows

    def _ask(self, sparql: str, parameters: Parameters, deadline: float) -> list[Row]:
        form = urlencode([("query", sparql), *self.dataset, *parameters]).encode()
        response, body = self._signed_exchange(form, deadline)
        self._check_status(response, body)
        try:
            rows = json_rows(body)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            if late_failure(body[-TRAILER_BYTES:]) == "timeout":
                raise self._time_limit(response) from error
            kind = response.headers.get("Content-Type", "no stated type")
            raise UpstreamError(f"{self._name} sent an answer that is cut short or not SPARQL JSON ({kind})") from error
        cap = response.headers.get("X-SPARQL-MaxRows", "")
        if cap.isdecimal() and len(rows) >= int(cap):
            raise RowCapError(f"{self._name} cut the answer at its limit of {cap} rows", rows)
        return rows

    def _signed_exchange(self, form: bytes, deadline: float) -> tuple[urllib3.BaseHTTPResponse, bytes]:
        """A user and password go as Basic authentication until the endpoint asks for Digest."""
        response, body = self._exchange(form, self._request_headers(), deadline)
        if response.status != 401 or self._login is None:
            return response, body
        challenge = response.headers
        if "WWW-Authenticate" not in challenge:  # Virtuoso names its scheme only to a client that offers none.
            anonymous = self._request_headers()
            del anonymous["Authorization"]
            challenge = self._exchange(form, anonymous, deadline)[0].headers
        if self._login.accept(challenge):
            return self._exchange(form, self._request_headers(), deadline)
        return response, body

    def _request_headers(self) -> urllib3.HTTPHeaderDict:
        headers = urllib3.HTTPHeaderDict(self._headers)
        headers["Accept"] = "application/sparql-results+json"
        headers["Content-Type"] = "application/x-www-form-urlencoded"
        headers["User-Agent"] = self._user_agent
        if self._login and (digest := self._login.authorization(urllib3.util.parse_url(self._url).request_uri)):
            headers["Authorization"] = digest
        return headers

    def _exchange(
        self, form: bytes, headers: Mapping[str, str], deadline: float
    ) -> tuple[urllib3.BaseHTTPResponse, bytes]:
        try:
            try:
                response = self._post(form, headers, deadline)
            except (urllib3.exceptions.ProtocolError, urllib3.exceptions.ProxyError):
                # The other end may have closed an idle connection just as it was taken up again.
                response = self._post(form, headers, deadline)
            return response, _read(response, deadline)
        except urllib3.exceptions.ProxyError as error:
            raise UpstreamError(f"cannot reach {self._name}: {proxy_fault(error)}") from error
        except urllib3.exceptions.NewConnectionError as error:  # urllib3 counts this among its timeouts
            raise UpstreamError(f"cannot reach {self._name}: {error.__cause__ or error}") from error
        except (urllib3.exceptions.TimeoutError, TimeoutError) as error:
            raise UpstreamTimeoutError(f"{self._name} did not answer within {self._timeout:g} seconds") from error
        except (urllib3.exceptions.HTTPError, OSError) as error:
            raise UpstreamError(f"the connection to {self._name} broke: {error.args[0]}") from error

    def _post(self, form: bytes, headers: Mapping[str, str], deadline: float) -> urllib3.BaseHTTPResponse:
        # Redirects are not followed: they would take the credentials elsewhere, or drop the form.
        return self._pool.urlopen(
            "POST",
            self._url,
            body=form,
            headers=headers,
            timeout=urllib3.Timeout(total=_time_left(deadline)),
            retries=False,
            redirect=False,
            preload_content=False,
        )

    def _check_status(self, response: urllib3.BaseHTTPResponse, body: bytes) -> None:
        status, headers = response.status, response.headers
        if is_time_limit(status, headers, body):
            raise self._time_limit(response)
        if location := response.get_redirect_location():
            raise UpstreamError(f"{self._name} has moved to {location}; use that address", status, headers)
        if status != 200:
            raise UpstreamError(f"{self._name} answered {status}: {cause_in(body) or response.reason}", status, headers)

    def _time_limit(self, response: urllib3.BaseHTTPResponse) -> UpstreamTimeoutError:
        message = f"{self._name} stopped the query at its own time limit"
        return UpstreamTimeoutError(message, response.status, response.headers)


def _has_repeats(rows: list[Row]) -> bool:
    """Virtuoso rounds floats as it writes them, so two that look alike may differ."""
    exact = [row for row in rows if not any(getattr(term, "datatype", None) in _ROUNDED for term in row.values())]
    return len({frozenset(row.items()) for row in exact}) < len(exact)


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
