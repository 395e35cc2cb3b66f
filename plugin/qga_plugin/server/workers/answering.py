"""What a worker does for each kind of job."""

from collections.abc import Mapping
from urllib.parse import urlencode

from qga.backends.endpoint import EndpointBackend, UpstreamError, UpstreamTimeoutError
from qga.backends.oxigraph import OxigraphBackend
from qga.database import INDEX, Generation
from qga.engine import Engine, open_backend
from qga.index import Index
from qga_plugin.rewriting import Dataset, check_nesting, check_services, rewrite
from qga_plugin.server.errors import HttpError, as_http_error, unavailable
from qga_plugin.server.settings import ServerSettings
from qga_plugin.server.workers.jobs import CallRoute, Job, Query, RewriteQuery, RunQuery
from qga_plugin.server.workers.output import Output
from qga_plugin.server.workers.routes import ROUTES
from qga_plugin.server.workers.store import dataset_of, run_query

# The upstream's verdicts on this client, which are of no use to it as a 502.
_RELAYED_STATUSES = (401, 403, 429)
_RELAYED_HEADERS = ("WWW-Authenticate", "Retry-After")
# A probe gives up before the worker would be killed for it, which spares a restart when the upstream is slow.
_PROBE_SHARE_OF_TIMEOUT = 0.9


class Answerer:
    def __init__(self, generation: Generation, settings: ServerSettings) -> None:
        self._settings = settings
        backend = open_backend(generation, settings.upstream, settings.timeout * _PROBE_SHARE_OF_TIMEOUT)
        self._engine = Engine(Index(generation.folder / INDEX), backend, settings.engine, generation)
        self._engine.warm()

    def answer(self, job: Job, output: Output) -> None:
        """Raises `HttpError` alone."""
        try:
            match job:
                case RunQuery():
                    self._run(job, output)
                case RewriteQuery():
                    output.write(_form(job.query, self._engine_for(job.credentials)))
                case CallRoute():
                    reply = ROUTES[job.path](self._engine_for(job.credentials), job.parameters)
                    output.headers = {"Content-Type": reply.content_type, **reply.headers}
                    output.write(reply.body)
        except UpstreamError as error:
            raise _gateway_error(error) from None
        except Exception as error:
            raise as_http_error(error) from None

    def _run(self, job: RunQuery, output: Output) -> None:
        backend = self._engine.backend
        if not isinstance(backend, OxigraphBackend):
            raise unavailable("the database has just become an index of an endpoint")
        check_nesting(job.query.text)
        dataset = dataset_of(job.query, needs_union=backend.needs_union)
        text = _rewritten(job.query, self._engine)
        check_services(text, self._settings.allow_service)
        run_query(backend.store, text, dataset, job, output)

    def _engine_for(self, credentials: Mapping[str, str]) -> Engine:
        backend = self._engine.backend
        if isinstance(backend, EndpointBackend):
            return self._engine.using(backend.with_headers(credentials))
        return self._engine


def _rewritten(query: Query, engine: Engine) -> str:
    dataset = Dataset(default=query.default_graphs, named=query.named_graphs) if query.names_graphs else None
    return rewrite(query.text, engine, dataset=dataset)


def _form(query: Query, engine: Engine) -> bytes:
    """A query that names no graphs runs on those that its keywords were looked up in."""
    fields = [("query", _rewritten(query, engine))]
    if isinstance(engine.backend, EndpointBackend) and not (query.names_graphs or query.has_from_clause):
        fields += engine.backend.dataset
    return urlencode(fields).encode()


def _gateway_error(error: UpstreamError) -> HttpError:
    if isinstance(error, UpstreamTimeoutError):
        return HttpError(504, str(error))
    if error.status is not None and error.status in _RELAYED_STATUSES:
        headers = {name: error.headers[name] for name in _RELAYED_HEADERS if name in error.headers}
        return HttpError(error.status, str(error), headers)
    return HttpError(502, str(error))
