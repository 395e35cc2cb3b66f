"""Reading a request of the SPARQL 1.1 Protocol."""

from dataclasses import dataclass
from urllib.parse import parse_qsl

from flask import Request

from qga_plugin.server.errors import HttpError
from qga_plugin.server.workers.jobs import Query

FORM = "application/x-www-form-urlencoded"
DIRECT_QUERY = "application/sparql-query"
DIRECT_UPDATE = "application/sparql-update"
_MAX_PARAMETERS = 1000


@dataclass(frozen=True)
class Operation:
    """A request as it came, with its parameters. Bytes that are not UTF-8 stand in them as lone surrogates."""

    method: str
    media_type: str
    charset: str
    body: bytes
    parameters: list[tuple[str, str]]
    """Those of the address and of a form. A query or update that is the whole body counts as one."""

    def values(self, *names: str) -> list[str]:
        return [value for name, value in self.parameters if name in names]

    def query(self) -> Query:
        """The one query of a well-formed query operation."""
        if self.method == "POST" and self.media_type not in (FORM, DIRECT_QUERY):
            raise HttpError(415, f"send the query with the Content-Type {DIRECT_QUERY} or {FORM}")
        if self.charset not in ("utf-8", "utf8", "us-ascii") and self.media_type == DIRECT_QUERY:
            raise HttpError(415, "send the query in UTF-8")
        texts = self.values("query")
        if len(texts) != 1:
            raise HttpError(400, f"send exactly one query parameter, not {len(texts)}")
        query = Query(texts[0].removeprefix("\ufeff"), self._graphs("default"), self._graphs("named"))
        if not query.text.strip():
            raise HttpError(400, "the query is empty; try SELECT * WHERE { ?s ?p ?o } LIMIT 10")
        try:
            "".join((query.text, *query.default_graphs, *query.named_graphs)).encode()
        except UnicodeError:
            raise HttpError(400, "the request is not valid UTF-8") from None
        return query

    def _graphs(self, kind: str) -> tuple[str, ...]:
        # Forms send the field even when it is left blank.
        return tuple(filter(None, self.values(f"{kind}-graph-uri")))


def read_operation(request: Request) -> Operation:
    body = request.get_data()
    media_type = request.mimetype
    parameters = _parameters(request.query_string)
    if media_type == FORM:
        parameters += _parameters(body)
    elif media_type in (DIRECT_QUERY, DIRECT_UPDATE) and request.method not in ("GET", "HEAD"):
        parameters.append(("query" if media_type == DIRECT_QUERY else "update", _text(body)))
    charset = request.mimetype_params.get("charset", "utf-8").lower()
    return Operation(request.method, media_type, charset, body, parameters)


def _text(data: bytes) -> str:
    return data.decode(errors="surrogateescape")


def _parameters(encoded: bytes) -> list[tuple[str, str]]:
    try:
        return parse_qsl(
            _text(encoded), keep_blank_values=True, errors="surrogateescape", max_num_fields=_MAX_PARAMETERS
        )
    except ValueError:
        raise HttpError(400, f"a request may have at most {_MAX_PARAMETERS} parameters") from None
