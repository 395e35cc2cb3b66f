"""The Flask app: its routes, and how they fail."""

import json
import threading
import weakref
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from qga.database import Generation, default_db
from qga.errors import SettingError
from qga_plugin.page.blueprint import static_routes
from qga_plugin.server.cors import allow_origins
from qga_plugin.server.embedded import Embedded, worker_response
from qga_plugin.server.errors import HttpError, as_http_error, body_too_large, unavailable
from qga_plugin.server.monitoring import Monitor
from qga_plugin.server.protocol import read_operation
from qga_plugin.server.proxy import Proxy, client_credentials
from qga_plugin.server.settings import ServerSettings, server_settings
from qga_plugin.server.streams import Stream
from qga_plugin.server.workers.following import Follower
from qga_plugin.server.workers.jobs import CallRoute, Setup
from qga_plugin.server.workers.pool import Pool

# In front of an upstream, any of them may mean something there.
_METHODS = ("GET", "POST", "OPTIONS", "PUT", "PATCH", "DELETE")


def create_app(db: str | Path | None = None, **settings: Any) -> Flask:
    """A WSGI app that serves the database. Settings are named as the flags of `qga-serve` are.

    It returns once its worker processes are ready. They end with the app, or with the process.
    """
    return build_app(Path(db or default_db()), server_settings(settings))


def build_app(db: Path, settings: ServerSettings) -> Flask:
    monitor = Monitor()
    service = Service(db.absolute(), settings, monitor)
    app = Flask(__name__, static_folder=None)
    weakref.finalize(app, service.close)
    app.config["MAX_CONTENT_LENGTH"] = settings.max_body

    app.add_url_rule("/sparql", "sparql", service.sparql, methods=_METHODS, strict_slashes=False)
    app.add_url_rule("/health", "health", service.health)
    app.add_url_rule("/metrics", "metrics", monitor.metrics)
    if not settings.hide_labels:
        app.register_blueprint(static_routes)
        for path in service.page_routes:
            app.add_url_rule(path, path, partial(service.page_route, path))

    app.register_error_handler(Exception, partial(_error_response, settings))
    app.before_request(monitor.begin)
    # Flask calls these in reverse.
    app.after_request(monitor.end)
    app.after_request(partial(allow_origins, origins=settings.cors))
    return app


class Service:
    """The routes that need the database."""

    def __init__(self, db: Path, settings: ServerSettings, monitor: Monitor) -> None:
        self._settings = settings
        self._places = threading.Semaphore(settings.max_requests)
        self._upstreams = Follower(db, self._upstream_of)
        if not self._upstreams.current() and (settings.allow_updates or settings.update_url):
            raise SettingError("updates can pass only to an upstream; the embedded store is read-only over HTTP")
        self._pool = Pool(Setup(db, settings), monitor.replacements.inc)
        self.page_routes = self._pool.routes
        self._endpoints: dict[str | None, Embedded | Proxy] = {None: Embedded(self._pool)}
        monitor.gauge("qga_workers_ready", "Workers that have started.", self._pool.count_ready)
        monitor.gauge("qga_requests_waiting", "Requests that wait for a worker.", self._pool.count_waiting)

    def close(self) -> None:
        self._pool.close()

    def sparql(self) -> Response:
        url = self._upstreams.current()
        if url and url not in self._endpoints:
            self._endpoints[url] = Proxy(url, self._pool, self._settings)
        return self._admitted(lambda: self._endpoints[url].answer(read_operation(request)))

    def page_route(self, path: str) -> Response:
        job = CallRoute(path, request.args.to_dict(), client_credentials())
        response = self._admitted(lambda: worker_response(self._pool, job))
        if self._upstreams.current():
            # The answer may depend on who asks, which a cache between us and the client cannot tell.
            response.headers["Cache-Control"] = "private"
        return response

    def health(self) -> Response:
        if not (workers := self._pool.count_ready()):
            raise unavailable("no worker is ready")
        return _json_response({"status": "ok", "workers": workers})

    def _upstream_of(self, generation: Generation) -> str | None:
        return self._settings.upstream or generation.endpoint

    def _admitted(self, answer: Callable[[], Response]) -> Response:
        """A request keeps its place until its body has been sent."""
        if not self._places.acquire(blocking=False):
            raise unavailable(f"the server is busy with {self._settings.max_requests} requests")
        with ExitStack() as place:
            place.callback(self._places.release)
            response = answer()
            if isinstance(response.response, Stream):
                response.response.at_end(place.pop_all().close)
            return response


def _json_response(value: dict[str, Any], status: int = 200, headers: dict[str, str] | None = None) -> Response:
    return Response(json.dumps(value) + "\n", status, headers, content_type="application/json")


def _error_response(settings: ServerSettings, error: Exception) -> Response:
    if isinstance(error, RequestEntityTooLarge):
        error = body_too_large(settings.max_body)
    elif isinstance(error, HTTPException):
        headers = {name: value for name, value in error.get_headers() if name != "Content-Type"}
        error = HttpError(error.code or 500, f"{error.name.lower()}; SPARQL queries go to /sparql", headers)
    failure = as_http_error(error)
    headers = {**failure.headers, "X-Content-Type-Options": "nosniff"}
    if request.endpoint == "sparql":
        return Response(f"{failure.message}\n".encode(errors="replace"), failure.status, headers, "text/plain")
    return _json_response({"error": failure.message}, failure.status, headers)
