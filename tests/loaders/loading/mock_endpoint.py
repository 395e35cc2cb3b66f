"""An endpoint on loopback that answers from a real store, and misbehaves as a test tells it to."""

import json
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pyoxigraph as ox


@dataclass
class Mock:
    store: ox.Store
    url: str = ""
    queries: list = field(default_factory=list)
    authorizations: set = field(default_factory=set)
    forms: list = field(default_factory=list)
    refusal: object = lambda query: None  # (status, headers, body) in place of an answer
    rewrite: object = lambda query: query
    union: bool = True
    rows: object = lambda rows: rows

    def reply(self, query):
        self.queries.append(query)
        if refusal := self.refusal(query):
            return refusal
        solutions = self.store.query(self.rewrite(query), use_default_graph_as_union=self.union)
        answer = json.loads(solutions.serialize(format=ox.QueryResultsFormat.JSON))
        answer["results"]["bindings"] = self.rows(answer["results"]["bindings"])
        return 200, {"Content-Type": "application/sparql-results+json"}, json.dumps(answer)


@contextmanager
def mock_endpoint(nquads):
    mock = Mock(ox.Store())
    mock.store.load(nquads, ox.RdfFormat.N_QUADS, lenient=True)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            mock.forms.append(form)
            mock.authorizations.add(self.headers["Authorization"])
            status, headers, body = mock.reply(form["query"][0])
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body.encode())

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        mock.url = f"http://127.0.0.1:{server.server_port}/sparql"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield mock
        finally:
            server.shutdown()
