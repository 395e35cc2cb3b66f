"""`/sparql` on the embedded store."""

from urllib.parse import quote

import pyoxigraph
from flask import Response, request

from qga_plugin.server.description import service_description
from qga_plugin.server.errors import HttpError
from qga_plugin.server.formats import FORMAT_PARAMETERS, content_type, negotiate
from qga_plugin.server.protocol import Operation
from qga_plugin.server.streams import IS_ABANDONED, Stream, respond
from qga_plugin.server.workers.jobs import Job, RunQuery
from qga_plugin.server.workers.pool import Pool

_ALLOW = {"Allow": "GET, HEAD, OPTIONS, POST"}


def worker_response(pool: Pool, job: Job) -> Response:
    answer = pool.run(job, request.environ.get(IS_ABANDONED))
    body = answer.first.body if answer.first.is_last else Stream(answer, answer.close)
    return respond(body, 200, [*answer.first.headers.items(), ("X-Content-Type-Options", "nosniff")])


def _public_address() -> str:
    """Where the client sent this request. Forging the headers changes nothing but the forger's own answer."""
    scheme, host, prefix = (
        request.environ.get(f"HTTP_X_FORWARDED_{part}", "").partition(",")[0].strip()
        for part in ("PROTO", "HOST", "PREFIX")
    )
    path = (prefix.rstrip("/") or request.root_path) + request.path
    address = f"{scheme or request.scheme}://{host or request.host}{quote(path)}"
    try:
        return pyoxigraph.NamedNode(address).value
    except ValueError:
        raise HttpError(400, "the Host or X-Forwarded-* headers make no valid address") from None


class Embedded:
    def __init__(self, pool: Pool) -> None:
        self._pool = pool

    def answer(self, operation: Operation) -> Response:
        if operation.method == "OPTIONS":
            return respond(b"", 204, _ALLOW.items())
        if operation.method not in ("GET", "HEAD", "POST"):
            raise HttpError(405, "send a query with GET or POST", _ALLOW)
        if operation.values("update"):
            raise HttpError(403, "the store is read-only over HTTP; add data with qga-load")
        names = list(filter(None, operation.values(*FORMAT_PARAMETERS)))
        solutions_type, graph_type = negotiate(request.headers.get("Accept", ""), names)
        address = _public_address()
        if operation.method == "POST" or operation.values("query"):
            response = worker_response(self._pool, RunQuery(operation.query(), address, solutions_type, graph_type))
        else:
            graph_type = graph_type or "text/turtle"
            headers = {"Content-Type": content_type(graph_type)}
            response = respond(service_description(address, graph_type), 200, headers.items())
        response.headers["Vary"] = "Accept"
        return response
