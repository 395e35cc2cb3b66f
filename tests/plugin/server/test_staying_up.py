"""Queries that hang, abort or swell, too many of them, and the end of the server."""

import http.client
import json
import signal
import socket
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from tests.plugin.server.running import CAPITAL, ENDLESS, ENDLESS_ROWS, OTTAWA, Server, has_ended
from tests.plugin.server.scripted import Scripted
from tests.upstreams import wait_until

QUICK_START = ("--workers", 1, "--model", "none")


@pytest.fixture(scope="module")
def outside():
    with Scripted() as running:
        yield running


@pytest.fixture(scope="module")
def small(tmp_path_factory, demo_db, outside):
    flags = ("--worker-memory", "400M", "--max-requests", 2, "--allow-service", outside.url, "--timeout", 120)
    with Server(tmp_path_factory.mktemp("small"), demo_db, *QUICK_START, *flags) as running:
        yield running


def hold(outside):
    """A query that keeps its worker until the returned event is set."""
    release = threading.Event()
    outside.reset()
    outside.script = lambda handler: (release.wait(120), handler.reply())
    return f"SELECT ?x {{ SERVICE <{outside.url}> {{ ?x ?p ?o }} }}", release


def is_refused(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) != 0


def test_a_query_past_the_timeout_is_really_stopped(tmp_path, demo_db):
    with Server(tmp_path, demo_db, *QUICK_START, "--timeout", 2) as server:
        [worker] = server.workers()
        reply = server.query(ENDLESS)
        assert (reply.status, "--timeout" in reply.text) == (504, True)
        wait_until(lambda: has_ended(worker), "the worker to end")
        with server.open_query(ENDLESS_ROWS) as response, pytest.raises(http.client.IncompleteRead):
            assert response.status == 200
            while response.read(1 << 20):
                pass
        assert server.metric("qga_broken_transfers_total") == 1
        assert "Traceback" not in server.log


def test_a_query_that_aborts_oxigraph_costs_that_request_only(small, shared):
    reply = small.query((shared / "awkward/aborts-oxigraph.rq").read_text())
    assert (reply.status, "died" in reply.text) == (500, True)
    assert small.query(CAPITAL).values() == [OTTAWA]


def test_a_query_past_the_memory_cap_costs_that_request_only(small):
    reply = small.query(f"{ENDLESS_ROWS} ORDER BY ?a")
    assert (reply.status, "400 MB" in reply.text) == (500, True)
    assert small.query(CAPITAL).values() == [OTTAWA]


def test_a_worker_killed_mid_query_is_a_500_and_those_waiting_are_served(small, outside):
    query, release = hold(outside)
    with ThreadPoolExecutor() as clients:
        running = clients.submit(small.query, query)
        wait_until(lambda: outside.received, "the query to start")
        waiting = clients.submit(small.query, CAPITAL)
        small.wait_for_metric("qga_requests_waiting", 1)
        restarts = small.metric("qga_worker_restarts_total")
        small.workers()[0].kill()
        assert running.result().status == 500
        assert waiting.result().values() == [OTTAWA]
    release.set()
    assert small.metric("qga_worker_restarts_total") == restarts + 1


def test_a_worker_that_ends_before_it_reads_a_query_costs_none(small):
    small.query("ASK {}")
    [worker] = small.workers()
    worker.suspend()
    with ThreadPoolExecutor() as clients:
        replies = [clients.submit(small.query, CAPITAL) for _ in range(2)]
        small.wait_for_metric("qga_requests_waiting", 1)
        worker.kill()
        assert [reply.result().values() for reply in replies] == [[OTTAWA]] * 2


def test_a_query_whose_client_has_gone_is_stopped(small):
    with socket.create_connection(("127.0.0.1", small.port)) as connection:
        connection.sendall(f"GET /sparql?query={quote(ENDLESS)} HTTP/1.0\r\n\r\n".encode())
    small.wait_for_metric('qga_requests_total{route="/sparql",status="499"}', 1)
    assert small.query(CAPITAL).values() == [OTTAWA]


def test_overload_is_a_503(small, outside):
    query, release = hold(outside)
    with ThreadPoolExecutor() as clients:
        admitted = [clients.submit(small.query, query) for _ in range(2)]
        wait_until(lambda: outside.received, "the first query to start")
        small.wait_for_metric("qga_requests_waiting", 1)
        refused, health = small.query("ASK {}"), small.get("/health")
        release.set()
        assert (refused.status, refused.headers["Retry-After"], health.status) == (503, "1", 200)
        assert [reply.result().values() for reply in admitted] == [["urn:outside"]] * 2
    assert small.query("ASK {}").json()["boolean"]


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <{url}> {{ ?x ?p ?o }}",
        "service silent <{url}> {{ ?x ?p ?o }}",
        "SERVICESILENT<{url}>{{?x ?p ?o}}",
        "SERVICEe:{{?x ?p ?o}}",
        "VALUES ?v {{ <{url}> }} SERVICE ?v {{ ?x ?p ?o }}",
        '?x keyword:search "Canada capital" FILTER EXISTS {{ SERVICE <{url}> {{ ?x ?p ?o }} }}',
    ],
)
def test_the_store_calls_no_service_that_is_not_listed(server, small, outside, pattern):
    outside.reset()
    for client, url in ((server, outside.url), (small, f"{outside.url}/other")):
        reply = client.query(f"PREFIX e: <{url}> SELECT * {{ {pattern.format(url=url)} }}")
        assert (reply.status, "not allowed" in reply.text) == (400, True)
    assert outside.received == []


def test_sigterm_drains(tmp_path, demo_db, outside):
    query, release = hold(outside)
    with (
        Server(tmp_path, demo_db, *QUICK_START, "--allow-service", outside.url) as server,
        ThreadPoolExecutor() as pool,
    ):
        [worker] = server.workers()
        idle = http.client.HTTPConnection("127.0.0.1", server.port)
        idle.connect()
        running = pool.submit(server.query, query)
        wait_until(lambda: outside.received, "the query to start")
        # As a service manager does it.
        for process in (server.process, worker):
            process.send_signal(signal.SIGTERM)
        wait_until(lambda: is_refused(server.port), "the port to close")
        release.set()
        assert running.result().values() == ["urn:outside"]
        assert server.process.wait(60) == 0
        idle.close()
    assert has_ended(worker)
    assert "Traceback" not in server.log


def test_draining_finishes_an_upload_and_a_slow_download_but_takes_nothing_new(tmp_path, demo_db):
    many = "SELECT * { ?a ?b ?c . ?d ?e ?f } LIMIT 20000"
    with Server(tmp_path, demo_db, *QUICK_START) as server:
        uploading, downloading, kept = (http.client.HTTPConnection("127.0.0.1", server.port) for _ in range(3))
        uploading.putrequest("POST", "/sparql")
        uploading.putheader("Content-Type", "application/sparql-query")
        uploading.putheader("Content-Length", len(CAPITAL))
        uploading.endheaders(CAPITAL[:10].encode())
        downloading.request("GET", f"/sparql?query={quote(many)}")
        download = downloading.getresponse()
        kept.request("GET", "/health")
        kept.getresponse().read()
        server.process.send_signal(signal.SIGTERM)
        wait_until(lambda: is_refused(server.port), "the port to close")

        kept.request("GET", "/health")
        with pytest.raises(ConnectionError):
            kept.getresponse()
        uploading.send(CAPITAL[10:].encode())
        assert OTTAWA in uploading.getresponse().read().decode()
        with pytest.raises(subprocess.TimeoutExpired):
            server.process.wait(1.5)
        assert len(json.load(download)["results"]["bindings"]) == 20000
        assert server.process.wait(60) == 0
    assert "Traceback" not in server.log


def test_no_busy_worker_outlives_a_killed_server(tmp_path, demo_db):
    with Server(tmp_path, demo_db, *QUICK_START) as server, ThreadPoolExecutor() as pool:
        [worker] = server.workers()
        resting = worker.cpu_times().user
        running = pool.submit(server.query, ENDLESS)
        wait_until(lambda: worker.cpu_times().user > resting + 0.2, "the query to start")
        server.process.kill()
        wait_until(lambda: has_ended(worker), "the worker to end")
        assert isinstance(running.exception(), ConnectionError)
