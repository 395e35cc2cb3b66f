"""Serving a database while it is loaded again, copied, read-only, or made of named graphs."""

import gc
import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import qga
import qga_loaders
import qga_plugin
from tests.plugin.server.running import CAPITAL, OTTAWA, Server, has_ended
from tests.requirements import require
from tests.upstreams import wait_until

PREFIXES = "@prefix : <urn:e:> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
PERU = CAPITAL.replace("Canada", "Peru")
QUICK_START = ("--model", "none")


def capital(country, city):
    return f':{country} rdfs:label "{country}" ; :capital :{city} . :{city} rdfs:label "{city}" .\n'


def load(db, trig):
    file = db.with_name(f"{abs(hash(trig))}.trig")
    file.write_text(PREFIXES + trig)
    qga_loaders.load([file], db, model="none", quiet=True)


def test_a_running_server_moves_to_a_new_generation_without_a_failed_request(tmp_path):
    db = tmp_path / "db"
    load(db, capital("Canada", "Ottawa"))
    [first] = db.glob("generation-*")
    done = threading.Event()

    def keep_asking():
        answers = []
        while not done.wait(0.01):
            answers += server.query(CAPITAL).values() or [None]
        return answers

    with Server(tmp_path, db, *QUICK_START) as server, ThreadPoolExecutor() as clients:
        asking = [clients.submit(keep_asking) for _ in range(3)]
        try:
            assert server.query(PERU).values() != ["urn:e:Lima"]
            load(db, capital("Peru", "Lima"))
            assert server.query(PERU).values() == ["urn:e:Lima"]
        finally:
            done.set()
        assert {answer for client in asking for answer in client.result()} == {"urn:e:Ottawa"}

        def holds_the_first():
            files = [file.path for worker in server.workers() for file in worker.open_files()]
            return any(Path(file).is_relative_to(first) for file in files)

        wait_until(lambda: not holds_the_first(), "the workers to let go of the old generation")
        load(db, capital("Chile", "Santiago"))
        assert not first.exists()
        assert server.query(CAPITAL.replace("Canada", "Chile")).values() == ["urn:e:Santiago"]

        (db / "qga.json").write_text("damaged")
        assert server.query(PERU).values() == ["urn:e:Lima"]
        assert "still serving the last good generation" in server.log


def test_two_servers_on_copies_one_of_them_read_only(tmp_path, demo_db, server):
    copy = shutil.copytree(demo_db, tmp_path / "a copy")
    paths = [copy, *copy.rglob("*")]
    prefix = ()
    if os.geteuid() == 0:
        # Without this capability, root is held to the permissions too.
        require(shutil.which("setpriv"), "setpriv is absent")
        prefix = ("setpriv", "--bounding-set", "-dac_override", "--inh-caps", "-dac_override")
    for path in paths:
        path.chmod(0o555 if path.is_dir() else 0o444)
    before = {path: path.stat().st_mtime_ns for path in paths}
    try:
        with Server(tmp_path, copy, "--workers", 1, prefix=prefix) as second:
            assert second.query(CAPITAL).values() == server.query(CAPITAL).values() == [OTTAWA]
            assert second.get("/suggest", q="Ca").json() == server.get("/suggest", q="Ca").json()
        assert {path: path.stat().st_mtime_ns for path in [copy, *copy.rglob("*")]} == before
    finally:
        for path in paths:
            path.chmod(0o755)


@pytest.fixture(scope="module")
def graphs_db(tmp_path_factory):
    db = tmp_path_factory.mktemp("graphs") / "db"
    load(db, f":then {{ {capital('Brazil', 'Rio')} }} :now {{ {capital('Brazil', 'Brasilia')} }}")
    return db


@pytest.fixture(scope="module")
def app(graphs_db):
    return qga_plugin.create_app(graphs_db, workers=1, model="none", max_requests=2, max_body="1K")


def cities(app, query, **parameters):
    parameters = {f"{kind}-graph-uri": graph for kind, graph in parameters.items()}
    response = app.test_client().get("/sparql", query_string={"query": query, **parameters})
    assert response.status_code == 200, response.text
    return sorted(row["x"]["value"].removeprefix("urn:e:") for row in response.json["results"]["bindings"])


@pytest.mark.parametrize("pattern", ["?c <urn:e:capital> ?x", 'SERVICE <qga:> { ?x keyword:search "Brazil capital" }'])
def test_datasets(app, pattern):
    assert cities(app, f"SELECT ?x {{ {pattern} }} # from") == ["Brasilia", "Rio"]
    assert cities(app, f"SELECT ?x {{ {pattern} }}", default="urn:e:now") == ["Brasilia"]
    assert cities(app, f"SELECT ?x {{ {pattern} }}", named="urn:e:now") == []
    assert cities(app, f"SELECT ?x FROM <urn:e:then> {{ {pattern} }}") == ["Rio"]
    assert cities(app, f"SELECT ?x FROM <urn:e:then> {{ {pattern} }}", default="urn:e:now") == ["Brasilia"]
    assert cities(app, f"SELECT ?x {{ GRAPH ?g {{ {pattern} }} }}", named="urn:e:then") == ["Rio"]


def test_the_app_has_its_own_limit_on_the_body(app):
    response = app.test_client().post("/sparql", data={"query": "ASK {}" + " " * 1024})
    assert (response.status_code, "1024 bytes" in response.text) == (413, True)


def test_the_app_works_on_both_sides_of_a_fork(app):
    query = "SELECT ?x FROM <urn:e:now> { ?c <urn:e:capital> ?x }"
    if (child := os.fork()) == 0:
        status = 1
        try:
            status = int(cities(app, query) != ["Brasilia"] or len(psutil.Process().children()) != 1)
        finally:
            os._exit(status)
    assert cities(app, query) == ["Brasilia"]
    assert os.waitpid(child, 0)[1] == 0


def test_the_workers_end_with_the_app(graphs_db):
    others = set(psutil.Process().children())
    app = qga_plugin.create_app(graphs_db, workers=1, model="none")
    [worker] = set(psutil.Process().children()) - others
    del app
    gc.collect()
    assert has_ended(worker)


def test_a_triple_in_two_graphs_counts_once(tmp_path):
    load(tmp_path / "db", ":g1 { :oak :revenue 10 . :elm :revenue 30 } :g2 { :oak :revenue 10 }")
    load(tmp_path / "db", ":g3 { :ash :revenue 50 }")
    app = qga_plugin.create_app(tmp_path / "db", workers=1, model="none")
    assert cities(app, "SELECT (SUM(?n) AS ?x) { ?s ?p ?n }") == ["90"]
    assert cities(app, "SELECT ?x { GRAPH ?x { <urn:e:oak> ?p ?n } }") == ["g1", "g2"]
    with qga.open(tmp_path / "db", model="none") as engine:
        assert [int(row["n"]) for row in engine.backend.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")] == [3]
