"""The real `qga-serve` on a free port, and a plain HTTP client for it."""

import http.client
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

import psutil

from tests.upstreams import wait_until

COMMAND = str(Path(sys.executable).with_name("qga-serve"))
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
JSON = {"Accept": "application/sparql-results+json"}

CAPITAL = 'SELECT ?x WHERE { SERVICE <qga:> { ?x keyword:search "Canada capital" } }'
OTTAWA = "http://example.org/thing/Ottawa"
# It would take years, in little memory and with no row before the end.
ENDLESS = "SELECT (COUNT(*) AS ?n) WHERE { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }"
ENDLESS_ROWS = "SELECT * WHERE { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    def json(self):
        assert self.status == 200, self.text
        return json.loads(self.body)

    def values(self, variable="x"):
        return sorted(row[variable]["value"] for row in self.json()["results"]["bindings"])


class Client:
    def __init__(self, port, path="/sparql"):
        self.port = port
        self.path = path

    def open(self, method, target, body=None, headers=None):
        """The response, with its body still to be read. Closing it closes the connection."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        connection.request(method, target, body, {"Connection": "close", **(headers or {})})
        return connection.getresponse()

    def request(self, method, target, body=None, headers=None):
        with self.open(method, target, body, headers) as response:
            return Reply(response.status, response.headers, response.read())

    def get(self, path, headers=None, **parameters):
        return self.request("GET", f"{path}?{urlencode(parameters, doseq=True)}".rstrip("?"), headers=headers)

    def open_query(self, query, headers=JSON):
        return self.open("POST", self.path, urlencode({"query": query}), {**FORM, **headers})

    def query(self, query, headers=JSON, **parameters):
        form = {"query": query, **{name.replace("_", "-"): value for name, value in parameters.items()}}
        return self.request("POST", self.path, urlencode(form, doseq=True), {**FORM, **headers})


class Server(Client):
    """Writes its log into `folder`. `prefix` is a command to run it under."""

    def __init__(self, folder, db, *flags, environment=None, prefix=(), program=COMMAND):
        self.command = [*prefix, program, *(["--db", str(db)] if db else []), "--port", "0", *map(str, flags)]
        self.environment = {**os.environ, **(environment or {})}
        self.folder = folder

    def __enter__(self):
        with tempfile.NamedTemporaryFile(dir=self.folder, suffix=".log", delete=False) as log:
            self.log_path = Path(log.name)
            self.process = subprocess.Popen(self.command, env=self.environment, cwd=self.folder, stderr=log)

        def address():
            assert self.process.poll() is None, self.log
            return re.search(r"SPARQL endpoint +http://[^:]+:(\d+)/sparql\n", self.log)

        try:
            super().__init__(int(wait_until(address, "the server")[1]))
        except BaseException:
            self.__exit__()
            raise
        self.url = f"http://127.0.0.1:{self.port}"
        self.endpoint = f"{self.url}/sparql"
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    @property
    def log(self):
        return self.log_path.read_text()

    def workers(self):
        return psutil.Process(self.process.pid).children()

    def metric(self, name):
        found = re.search(rf"^{re.escape(name)} (\S+)$", self.get("/metrics").text, re.MULTILINE)
        return float(found[1]) if found else 0

    def wait_for_metric(self, name, value):
        wait_until(lambda: self.metric(name) == value, f"{name} to be {value}")


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
