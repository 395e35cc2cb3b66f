"""What an operator sees: `/metrics`, and one log line a request."""

import logging
import time
from collections.abc import Callable
from urllib.parse import quote

from flask import Response, g, request
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest

from qga_plugin.server.streams import Stream

request_log = logging.getLogger("qga.requests")

_BUCKET_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)
_LOGGED_CHARACTERS = 200


class Monitor:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        self._requests = Counter("qga_requests", "Requests answered.", ("route", "status"), registry=registry)
        self._seconds = Histogram(
            "qga_request_seconds", "Time to answer.", ("route",), buckets=_BUCKET_SECONDS, registry=registry
        )
        self._broken = Counter("qga_broken_transfers", "Answers that failed after their status.", registry=registry)
        self.replacements = Counter("qga_worker_restarts", "Workers that ended and were replaced.", registry=registry)

    def gauge(self, name: str, help: str, read: Callable[[], float]) -> None:
        Gauge(name, help, registry=self._registry).set_function(read)

    def metrics(self) -> Response:
        return Response(generate_latest(self._registry), content_type="text/plain; version=0.0.4; charset=utf-8")

    def begin(self) -> None:
        g.began = time.perf_counter()

    def end(self, response: Response) -> Response:
        """Logs neither parameters nor headers, which may hold secrets."""
        began, status = g.began, response.status_code
        route = request.url_rule.rule if request.url_rule else "other"
        asked = f"{request.remote_addr} {request.method} {quote(request.path)}"[:_LOGGED_CHARACTERS]

        def record(size: int, note: str = "") -> None:
            seconds = time.perf_counter() - began
            self._requests.labels(route, status).inc()
            self._seconds.labels(route).observe(seconds)
            request_log.info("%s %d %dB %.1fms%s", asked, status, size, 1000 * seconds, note)

        def record_stream(stream: Stream) -> None:
            self._broken.inc(stream.failure is not None)
            record(stream.sent, f" broken: {stream.failure.message}" if stream.failure else "")

        if isinstance(body := response.response, Stream):
            body.at_end(lambda: record_stream(body))
        else:
            record(response.content_length or 0)
        return response
