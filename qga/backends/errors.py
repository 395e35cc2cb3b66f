"""How each store says that a query failed or ran out of time. No two say it alike."""

import json
import re
from collections.abc import Mapping
from typing import Literal

TRAILER_BYTES = 1 << 15
"""How much of an answer's end a store's last words may take."""

_QUOTED_CHARACTERS = 200
_TIME_LIMIT = re.compile(rb"timed? ?out|took too long|been cancelled", re.IGNORECASE)
_JAVA_EXCEPTION = re.compile(r"^(?:Caused by: )?((?:\w+\.)+\w*(?:Exception|Error)\b.*)", re.MULTILINE)
# What stores append to an answer whose status has already gone. Each is unlike the end of a row that holds the words.
_TRAILERS = (
    re.compile(rb"## +Query cancelled due to timeout[\w\s#*]*\Z"),  # Fuseki
    re.compile(rb"Query cancelled due to timeout[a-z .]*\n?\Z"),
    re.compile(rb"The SPARQL operation has been cancelled\Z"),  # Oxigraph
    re.compile(rb"\n ?!!!!>># An error has occurred.*", re.DOTALL),  # QLever
)
_STACK_FRAME_AT_END = re.compile(rb"\n\t(?:at [\w.$/<>]+\([\w .:]*\)|\.\.\. \d+ more)\s*\Z")  # Blazegraph


def is_time_limit(status: int, headers: Mapping[str, str], body: bytes) -> bool:
    """Whether the status and headers, with the words of an error, mean that the store's own time ran out."""
    # Virtuoso answers 200 with the rows found so far when its time is up, and 500 when it gives up at once.
    if status == 504 or headers.get("X-SQL-State") == "S1TAT":
        return True
    if status == 500:  # Virtuoso, Blazegraph, Oxigraph
        return body.startswith(b"Virtuoso S1T") or b"TimeoutException" in body or b"has been cancelled" in body
    if status == 503:  # Fuseki, RDF4J
        return bool(_TIME_LIMIT.search(body))
    return status == 429 and _json_field(body, "exception") is not None  # QLever


def late_failure(end: bytes) -> Literal["timeout", "error"] | None:
    """The failure that the end of an answer with the status 200 reports, if any."""
    for trailer in _TRAILERS:
        if found := trailer.search(end):
            return "timeout" if _TIME_LIMIT.search(found[0]) else "error"
    if _STACK_FRAME_AT_END.search(end):
        return "timeout" if b"TimeoutException" in end else "error"
    return None


def cause_in(body: bytes) -> str:
    """One printable line from the body of an error; none from a web page."""
    text = _json_field(body, "exception", "message", "error") or body.decode(errors="replace")
    if text.startswith("SPARQL-QUERY:"):  # Blazegraph repeats the query, and ends with the first cause.
        text = [text, *_JAVA_EXCEPTION.findall(text)][-1]
    line = text.strip().partition("\n")[0][:_QUOTED_CHARACTERS]
    return "" if line.startswith(("<", "{")) else "".join(filter(str.isprintable, line))


def _json_field(body: bytes, *names: str) -> str | None:
    try:
        fields = json.loads(body)
        return next(str(fields[name]) for name in names if isinstance(fields.get(name), str))
    except (ValueError, AttributeError, StopIteration, RecursionError):
        return None
