"""An HTTP server on loopback that records what it is sent, and answers as a test tells it to."""

import threading
import urllib.request
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

RESULTS = "application/sparql-results+json"
ONE_ROW = b'{"head":{"vars":["x"]},"results":{"bindings":[{"x":{"type":"uri","value":"urn:outside"}}]}}'


class Received(NamedTuple):
    method: str
    target: str
    headers: object
    body: bytes


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle_any(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.received.append(Received(self.command, self.path, self.headers, self.body))
        with suppress(ConnectionError):
            self.server.script(self)

    do_CONNECT = do_GET = do_HEAD = do_POST = do_PUT = do_DELETE = do_OPTIONS = handle_any

    def begin(self, status, headers):
        self.send_response(status)
        for name, value in headers:
            self.send_header(name, value)
        self.end_headers()

    def reply(self, body=ONE_ROW, status=200, headers=(("Content-Type", RESULTS),)):
        self.begin(status, [*headers, ("Content-Length", str(len(body)))])
        if self.command != "HEAD":
            self.wfile.write(body)

    def begin_chunks(self, media_type=RESULTS):
        self.close_connection = True
        self.begin(200, [("Content-Type", media_type), ("Transfer-Encoding", "chunked"), ("Connection", "close")])

    def chunk(self, data):
        self.wfile.write(b"%x\r\n%s\r\n" % (len(data), data))

    def relay(self, url):
        """Answers as the endpoint at `url` answers the same post."""
        headers = {name: self.headers[name] for name in ("Accept", "Content-Type")}
        with urllib.request.urlopen(urllib.request.Request(url, self.body, headers)) as response:
            self.reply(response.read(), headers=[("Content-Type", response.headers["Content-Type"])])

    def log_message(self, *_):
        pass


class Scripted(ThreadingHTTPServer):
    """`script` is called with the `Handler` of each request."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}/endpoint"
        self.reset()

    def reset(self):
        self.received = []
        self.script = Handler.reply

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


FUSEKI_TRAILER = (
    b"##  Query cancelled due to timeout during execution   ##\n"
    b"##  ****          Incomplete results           ****   ##\n"
)
JAVA_TRACE = b"SPARQL-QUERY: queryStr=SELECT\njava.util.concurrent.%s\n\tat java.lang.Thread.run(Thread.java:750)\n"
TIME_LIMITS = {
    "Fuseki": (503, b"Query timed out\n", "text/plain"),
    "Fuseki, late": (200, ONE_ROW[:-3] + FUSEKI_TRAILER, RESULTS),
    "RDF4J": (503, b"Query evaluation took too long", "text/plain"),
    "QLever": (429, b'{\n "exception": "Operation timed out",\n "status": "ERROR"\n}', "application/json"),
    "Blazegraph": (500, JAVA_TRACE % b"TimeoutException", "text/plain"),
    "Blazegraph, late": (200, ONE_ROW[:-3] + JAVA_TRACE % b"TimeoutException", RESULTS),
}
"""The status, body and type with which each store stops a query."""
