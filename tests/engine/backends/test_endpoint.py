"""An endpoint that misbehaves never passes for one that answered."""

import gzip
import json
import time
from itertools import repeat
from urllib.parse import parse_qs

import pytest
from rdflib import URIRef

from qga.backends.endpoint import EndpointBackend, RowCapError, UpstreamError, UpstreamTimeoutError
from qga.errors import SettingError
from tests.plugin.server.scripted import JAVA_TRACE, ONE_ROW, TIME_LIMITS, Scripted

QUERY = "SELECT * { ?x ?p 'é & +' }"
ROWS = [{"x": URIRef("urn:outside")}]


@pytest.fixture
def server():
    with Scripted() as server:
        yield server


def test_a_query_is_posted_as_a_form_with_its_graphs(server):
    assert EndpointBackend(server.url).within(["urn:a", "urn:b"]).select(QUERY) == ROWS
    assert parse_qs(server.received[0].body.decode()) == {"query": [QUERY], "default-graph-uri": ["urn:a", "urn:b"]}


def test_credentials_stay_with_their_view_on_one_kept_connection(server):
    ports = set()
    server.script = lambda request: (ports.add(request.client_address[1]), request.reply())
    backend = EndpointBackend(server.url)
    backend.with_headers({"Authorization": "Bearer one"}).select(QUERY)
    backend.select(QUERY)
    assert [request.headers["Authorization"] for request in server.received] == ["Bearer one", None]
    assert len(ports) == 1


def test_a_compressed_answer_is_read(server):
    server.script = lambda request: request.reply(gzip.compress(ONE_ROW), headers=[("Content-Encoding", "gzip")])
    assert EndpointBackend(server.url).select(QUERY) == ROWS


def test_a_dropped_connection_is_tried_once_more(server):
    def drop_the_first(request):
        request.close_connection = True
        if len(server.received) > 1:
            request.reply()

    server.script = drop_the_first
    assert EndpointBackend(server.url).select(QUERY) == ROWS


@pytest.mark.parametrize("body", [ONE_ROW[:-3], b"", b"<html>Log in</html>", b"[]", b'{"results":{"bindings":[1]}}'])
def test_a_body_that_is_not_whole_results_is_an_error(server, body):
    server.script = lambda request: request.reply(body)
    with pytest.raises(UpstreamError, match="cut short or not SPARQL JSON"):
        EndpointBackend(server.url).select(QUERY)


def test_a_transfer_that_breaks_off_is_an_error(server):
    server.script = lambda request: (request.begin_chunks(), request.chunk(ONE_ROW))
    with pytest.raises(UpstreamError, match="broke"):
        EndpointBackend(server.url).select(QUERY)


def test_a_refusal_keeps_its_status_and_headers_and_cannot_drive_a_terminal(server):
    server.script = lambda request: request.reply(b"slow\x1b down\nmore", 429, [("Retry-After", "7")])
    with pytest.raises(UpstreamError, match=r"answered 429: slow down$") as caught:
        EndpointBackend(server.url).select(QUERY)
    assert (caught.value.status, caught.value.headers["retry-after"]) == (429, "7")


def test_a_redirect_is_reported_and_not_followed(server):
    server.script = lambda request: request.reply(b"", 307, [("Location", f"{server.url}/new")])
    with pytest.raises(UpstreamError, match=r"has moved to .*/new"):
        EndpointBackend(server.url).select(QUERY)
    assert len(server.received) == 1


@pytest.mark.parametrize(("status", "headers"), [(200, [("X-SQL-State", "S1TAT")]), (504, [])])
def test_the_endpoints_own_time_limit_is_a_timeout(server, status, headers):
    server.script = lambda request: request.reply(ONE_ROW, status, headers)
    with pytest.raises(UpstreamTimeoutError, match="its own time limit"):
        EndpointBackend(server.url).select(QUERY)


@pytest.mark.parametrize("store", TIME_LIMITS)
def test_each_stores_way_to_run_out_of_time_is_a_timeout(server, store):
    status, body, _ = TIME_LIMITS[store]
    server.script = lambda request: request.reply(body, status)
    with pytest.raises(UpstreamTimeoutError, match="its own time limit"):
        EndpointBackend(server.url).select(QUERY)


@pytest.mark.parametrize(
    ("status", "body", "cause"),
    [
        (400, b'{\n "exception": "Not supported: sameTerm\\nat 1", "query": "x"\n}', "Not supported: sameTerm"),
        (400, b'{\n "other": 1}', "Bad Request"),
        (500, JAVA_TRACE % b"ExecutionException: no room", "java.util.concurrent.ExecutionException: no room"),
        (503, b"down for repairs", "down for repairs"),
    ],
)
def test_another_failure_is_quoted_by_its_cause(server, status, body, cause):
    server.script = lambda request: request.reply(body, status)
    with pytest.raises(UpstreamError, match=f"answered {status}: {cause}$"):
        EndpointBackend(server.url).select(QUERY)


@pytest.mark.parametrize("pages", [repeat("ab"), iter(["ab", "ab", "cb", "d"])], ids=["no offset", "shifting order"])
def test_pages_that_repeat_a_row_are_not_taken_for_the_whole_answer(server, pages):
    def next_page(request):
        bindings = [{"x": {"type": "uri", "value": name}} for name in next(pages)]
        request.reply(json.dumps({"results": {"bindings": bindings}}).encode(), headers=[("X-SPARQL-MaxRows", "2")])

    server.script = next_page
    with pytest.raises(RowCapError, match="its pages leave gaps"):
        EndpointBackend(server.url).select("SELECT DISTINCT ?x { ?x ?p ?o }")


def test_an_endpoint_that_drips_bytes_times_out(server):
    def drip(request):
        request.begin_chunks()
        while True:
            request.chunk(b" ")
            time.sleep(0.02)

    server.script = drip
    with pytest.raises(UpstreamTimeoutError, match=r"0\.3 seconds"):
        EndpointBackend(server.url, timeout=0.3).select(QUERY)


def test_an_endpoint_that_is_down_is_named_without_its_secrets():
    with Scripted() as server:
        address = server.url.replace("//", "//user:secret@") + "?key=secret"
    with pytest.raises(UpstreamError, match=f"cannot reach the endpoint {server.url}:") as caught:
        EndpointBackend(address).select(QUERY)
    assert "secret" not in str(caught.value)
    assert not isinstance(caught.value, UpstreamTimeoutError)


@pytest.mark.parametrize("address", ["localhost/sparql", "ftp://localhost/", "http://", "http://localhost:port/"])
def test_a_bad_address_is_refused(address):
    with pytest.raises(SettingError, match="must look like"):
        EndpointBackend(address)
