"""Asking an endpoint patiently: with retries, back-off and respect for `Retry-After`."""

import time
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from urllib.parse import parse_qs, urlsplit

from qga import credentials
from qga.backends import Row
from qga.backends.endpoint import EndpointBackend, Parameters, RowCapError, UpstreamError, UpstreamTimeoutError
from qga.errors import SettingError
from qga_loaders.errors import LoadError
from qga_loaders.reporting.progress import Progress

FIRST_WAIT = 0.5
LONGEST_WAIT = 3600
TIMEOUT = 300
ATTEMPTS = 7
# An endpoint that has never answered most likely has a wrong address.
ATTEMPTS_AT_FIRST_CONTACT = 3

_PASSING = {HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.INTERNAL_SERVER_ERROR, 502, 503, 504}
_HOW_TO_SIGN_IN = f"set {credentials.USER} and {credentials.PASSWORD}, or {credentials.TOKEN}"


class EndpointError(LoadError):
    """The endpoint did not answer, in spite of retries."""


class TooSlowError(EndpointError):
    """The query ran out of time, and a smaller one may not."""


class PatientClient:
    def __init__(self, url: str, progress: Progress) -> None:
        self._headers = credentials.environment_headers()
        self._backend = EndpointBackend(url, headers=self._headers, timeout=TIMEOUT)
        if "@" in urlsplit(url).netloc:
            raise SettingError(f"an endpoint's address is stored, so it must hold no password; {_HOW_TO_SIGN_IN}")
        self._progress = progress
        self._has_answered = False
        # RDF4J and GraphDB would add inferred triples, which no dump holds and which drown the stated ones.
        self._no_inference: Parameters = [] if "infer" in parse_qs(urlsplit(url).query) else [("infer", "false")]

    def select(self, sparql: str, *, can_shrink: bool = False, parameters: Parameters = ()) -> list[Row]:
        """The rows, perhaps cut at a cap. If the caller `can_shrink` the query, a timeout is not retried."""
        attempt, was_singled_out = 0, False
        while True:
            attempt += 1
            try:
                rows = self._backend.select_once(sparql, [*self._no_inference, *parameters])
            except RowCapError as error:
                rows = error.rows
            except UpstreamError as error:
                if error.status == HTTPStatus.BAD_REQUEST and self._no_inference and not self._has_answered:
                    self._no_inference = []  # a strict endpoint refuses a parameter that it does not know
                    continue
                if can_shrink and was_singled_out and _is_bare_503(error):
                    raise TooSlowError(self._without_secrets(error)) from None
                # Not chained, as the endpoint's words may hold the credentials.
                wait = self._seconds_to_wait(error, attempt, can_shrink)
                if isinstance(wait, EndpointError):
                    raise wait from None
                self._progress.warn(f"{self._without_secrets(error)}; trying again in {wait:.1f} s")
                time.sleep(wait)
                # Fuseki's timeout is a 503, whose words a gateway may drop. Unlike an outage, it spares a small query.
                was_singled_out = can_shrink and _is_bare_503(error) and self._is_up()
                continue
            self._has_answered = True
            return rows

    def count(self, pattern: str) -> int:
        rows = self.select(f"SELECT (COUNT(*) AS ?n) WHERE {{ {pattern} }}")
        return number_in(rows[0]) if rows else 0

    def close(self) -> None:
        self._backend.close()

    def _seconds_to_wait(self, error: UpstreamError, attempt: int, can_shrink: bool) -> float | EndpointError:
        fault = self._without_secrets(error)
        is_slow = isinstance(error, UpstreamTimeoutError)
        if is_slow and can_shrink:
            return TooSlowError(fault)
        if error.status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
            advice = "check the credentials in the environment" if self._headers else _HOW_TO_SIGN_IN
            return EndpointError(f"{fault}; {advice}")
        if not (is_slow or error.status is None or error.status in _PASSING):
            return EndpointError(fault)
        if attempt >= (ATTEMPTS if self._has_answered or error.status else ATTEMPTS_AT_FIRST_CONTACT):
            advice = "; give its dumps as files instead" if is_slow else ""
            return EndpointError(f"{fault}; gave up after {attempt} attempts{advice}")
        asked = _retry_after(error.headers.get("Retry-After", ""))
        if asked > LONGEST_WAIT:
            return EndpointError(f"{fault}, and asks to be left alone for {asked / 60:.0f} minutes; try again then")
        return max(asked, FIRST_WAIT * 2.0 ** (attempt - 1))

    def _is_up(self) -> bool:
        try:
            self._backend.select_once("SELECT ?s WHERE { ?s ?p ?o } LIMIT 1")
        except UpstreamError:
            return False
        return True

    def _without_secrets(self, error: UpstreamError) -> str:
        text = str(error)
        for secret in credentials.secrets():
            text = text.replace(secret, "***")
        return text


def number_in(row: Row) -> int:
    try:
        return int(str(row["n"]))
    except (KeyError, ValueError):
        raise EndpointError("the endpoint answered a count with something other than a number") from None


def _is_bare_503(error: UpstreamError) -> bool:
    return error.status == HTTPStatus.SERVICE_UNAVAILABLE and "Retry-After" not in error.headers


def _retry_after(header: str) -> float:
    """The seconds that the header asks for, whether by number or by date."""
    if header.strip().isdecimal():
        return float(header)
    try:
        moment = parsedate_to_datetime(header)
    except ValueError:
        return 0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
