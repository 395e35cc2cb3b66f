"""Proxy mode, against an upstream whose every answer the test chooses."""

import gzip
import http.client
import threading
import time
from urllib.parse import parse_qs, quote

import pytest

from qga_plugin.server.protocol import FORM as FORM_TYPE
from qga_plugin.server.protocol import Operation
from qga_plugin.server.updates import may_update
from tests.plugin.server.running import CAPITAL, FORM, JSON, OTTAWA, Server
from tests.plugin.server.scripted import FUSEKI_TRAILER, ONE_ROW, RESULTS, TIME_LIMITS, Scripted

VENDOR_QUERY = (
    'DEFINE input:inference "x"\r\nSELECT ?s { ?s ?p ?o . ?o bif:contains "keyword:search" OPTION (score ?n) }'
)
TIMEOUT = 3
GZIPPED = [("Content-Type", RESULTS), ("Content-Encoding", "gzip")]


@pytest.fixture(scope="module")
def scripted():
    with Scripted() as running:
        yield running


@pytest.fixture
def upstream(scripted):
    scripted.reset()
    return scripted


@pytest.fixture(scope="module")
def proxy(tmp_path_factory, demo_db, scripted):
    flags = ("--upstream", scripted.url, "--workers", 1)
    environment = {"QGA_ENDPOINT_TOKEN": "the-loader's-token"}
    with Server(tmp_path_factory.mktemp("proxy"), demo_db, *flags, environment=environment) as running:
        yield running


@pytest.fixture(scope="module")
def tuned(tmp_path_factory, demo_db, scripted):
    """A proxy with every switch the other way, set by variables."""
    environment = {
        "QGA_UPSTREAM": f"{scripted.url}?tenant=a",
        "QGA_UPDATE_URL": f"{scripted.url}/update",
        "QGA_ALLOW_UPDATES": "1",
        "QGA_HIDE_LABELS": "1",
        "QGA_CORS": "https://friend.example",
        "QGA_TIMEOUT": str(TIMEOUT),
        "QGA_WORKERS": "1",
        "QGA_QUIET": "1",
    }
    with Server(tmp_path_factory.mktemp("tuned"), demo_db, environment=environment) as running:
        yield running


@pytest.mark.parametrize(
    ("method", "parameters", "body", "headers"),
    [
        ("GET", f"?query={quote(VENDOR_QUERY)}&timeout=5&format=text%2Fhtml&a=1&a=%FF", None, {}),
        ("GET", "", None, {}),
        ("POST", "?default-graph-uri=urn:address", VENDOR_QUERY, {"Content-Type": "application/sparql-query"}),
        ("POST", "", "query=not+SPARQL+at+all+%7B%7b&debug=on", FORM),
    ],
)
def test_a_request_with_no_block_passes_through(proxy, upstream, method, parameters, body, headers):
    answer = [("Content-Type", "text/x-vendor"), ("Set-Cookie", "a=1"), ("Set-Cookie", "b=2"), ("Etag", '"7"')]
    upstream.script = lambda handler: handler.reply(b"\xffshort and stout", 418, answer)
    sent = {**headers, "Authorization": "Basic eDp5", "Accept": "text/html", "X-Forwarded-For": "192.0.2.1"}
    reply = proxy.request(method, f"/sparql{parameters}", body, sent)

    [received] = upstream.received
    assert (received.method, received.target, received.body) == (
        method,
        f"/endpoint{parameters}",
        (body or "").encode(),
    )
    added = {name for name in received.headers if received.headers[name] != sent.get(name)}
    assert added - {"Content-Length"} == {"Host", "Accept-Encoding"}
    assert set(sent) <= set(received.headers)
    assert (reply.status, reply.body) == (418, b"\xffshort and stout")
    assert set(answer) <= set(reply.headers.items())


def test_compression_redirects_and_head_pass_through(proxy, upstream):
    packed = gzip.compress(ONE_ROW)
    upstream.script = lambda h: h.reply(packed, headers=GZIPPED)
    assert proxy.query("ASK {}", {"Accept-Encoding": "gzip"}).body == packed
    assert proxy.request("HEAD", "/sparql?query=ASK{}").headers.get_all("Content-Length") == [str(len(packed))]

    upstream.script = lambda handler: handler.reply(b"", 303, [("Location", "/elsewhere?a=%7b")])
    reply = proxy.query("ASK {}")
    assert (reply.status, reply.headers["Location"], reply.headers["Content-Type"]) == (303, "/elsewhere?a=%7b", None)


def test_each_client_searches_with_its_own_credentials(proxy, upstream, server):
    def guarded(handler):
        if handler.headers["Authorization"] == "Bearer ann":
            handler.relay(server.endpoint)
        else:
            handler.reply(b"who are you?", 401, [("WWW-Authenticate", 'Bearer realm="graph"')])

    upstream.script = guarded
    ann = {**JSON, "Authorization": "Bearer ann", "Cookie": "session=1", "X-Api-Key": "2"}
    assert proxy.query(CAPITAL, ann, timeout="5").values() == [OTTAWA]
    final = parse_qs(upstream.received[-1].body.decode())
    assert final["timeout"] == ["5"]
    assert "qga:" not in final["query"][0]
    assert proxy.get("/search", ann, q="Canada capital").json()["answers"][0]["value"] == OTTAWA
    assert {(each.headers["Cookie"], each.headers["X-Api-Key"]) for each in upstream.received} == {("session=1", "2")}

    upstream.received.clear()
    for reply in (proxy.query(CAPITAL), proxy.get("/search", q="Canada capital")):
        assert (reply.status, reply.headers["WWW-Authenticate"]) == (401, 'Bearer realm="graph"')
    assert {(each.headers["Authorization"], each.headers["Cookie"]) for each in upstream.received} == {(None, None)}
    assert "ann" not in proxy.log.split()


UPDATES = [
    ("POST", "update=CLEAR+ALL", FORM),
    ("POST", "CLEAR ALL", {"Content-Type": "application/sparql-update"}),
    ("POST", "query=PREFIX+e:<urn:e>+insert+data+{e:a+e:b+1}", FORM),
    ("POST", "<urn:a> <urn:b> 1 .", {"Content-Type": "text/turtle"}),
    ("DELETE", None, {}),
]


@pytest.mark.parametrize(("method", "body", "headers"), UPDATES)
def test_updates_pass_only_where_turned_on(proxy, tuned, upstream, method, body, headers):
    assert proxy.request(method, "/sparql", body, headers).status == 403
    assert upstream.received == []
    assert tuned.request(method, "/sparql", body, headers).status == 200
    [received] = upstream.received
    assert (received.method, received.target, received.body) == (method, "/endpoint/update", (body or "").encode())


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ('SELECT ?insert { ?insert e:delete "DROP ALL", <urn:load> } # CLEAR ALL', False),
        ("PREFIX add: <urn:add> SELECT * { ?s add:ress ?o }", False),
        ("SELECT * {} ; DROP ALL", True),
        ("INSERTDATA{<urn:a><urn:b>1}", True),
        ("\\u0044ROP ALL", True),
        ("DEFINE sql:log-enable 3 WITH <urn:g> DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }", True),
    ],
)
def test_an_update_is_told_from_a_query_by_its_words(query, expected):
    assert may_update(Operation("POST", FORM_TYPE, "utf-8", b"", [("query", query)])) == expected


def hang_up(handler):
    handler.close_connection = True


def stop_before_the_length(handler):
    handler.close_connection = True
    handler.begin(200, [("Content-Type", "text/csv"), ("Content-Length", "100")])
    handler.wfile.write(b"x\r\n")


def stop_before_the_last_chunk(handler):
    handler.begin_chunks("text/csv")
    handler.chunk(b"x\r\n")


@pytest.mark.parametrize(
    "script",
    [
        hang_up,
        stop_before_the_length,
        stop_before_the_last_chunk,
        lambda handler: handler.reply(b'{"head":{"vars":["x"]},"results":{"bindings":[The query timed out'),
        lambda handler: handler.reply(b""),
        lambda handler: handler.reply(gzip.compress(ONE_ROW[:-3]), headers=GZIPPED),
    ],
)
def test_an_answer_cut_off_early_is_a_502(proxy, upstream, script):
    upstream.script = script
    assert proxy.query("ASK {}").status == 502
    assert proxy.query(CAPITAL).status == 502
    assert proxy.get("/search", q="Canada capital").status == 502


def test_an_answer_streams_and_a_late_cut_breaks_the_transfer(proxy, upstream):
    has_read = threading.Event()

    def stream(handler):
        handler.begin_chunks("text/csv")
        handler.chunk(b"row\r\n" * 100_000)
        has_read.wait(60)

    upstream.script = stream
    broken = proxy.metric("qga_broken_transfers_total")
    with proxy.open_query("SELECT * {}") as response:
        assert response.read(5) == b"row\r\n"
        has_read.set()
        with pytest.raises(http.client.IncompleteRead):
            response.read()
    assert proxy.metric("qga_broken_transfers_total") == broken + 1
    assert "Traceback" not in proxy.log


def test_a_long_answer_that_ends_in_an_error_breaks_the_transfer(proxy, upstream):
    upstream.script = lambda handler: handler.reply(ONE_ROW[:-3] + b" " * 500_000 + b"The query timed out")
    with pytest.raises(http.client.IncompleteRead):
        proxy.query("SELECT * {}")


def test_jsonp_is_not_taken_for_an_answer_cut_short(proxy, upstream):
    upstream.script = lambda handler: handler.reply(b"show(%s);" % ONE_ROW)
    assert proxy.query("SELECT * {}", callback="show").body == b"show(%s);" % ONE_ROW


def test_a_partial_answer_to_a_search_is_a_504(proxy, upstream):
    upstream.script = lambda handler: handler.reply(headers=[("Content-Type", RESULTS), ("X-SQL-State", "S1TAT")])
    assert proxy.query(CAPITAL).status == 504


@pytest.mark.parametrize("store", TIME_LIMITS)
@pytest.mark.parametrize("stopped", [RESULTS, "text/csv"], ids=["a probe", "the query itself"])
def test_each_stores_time_limit_is_a_504(proxy, upstream, server, store, stopped):
    status, body, media_type = TIME_LIMITS[store]

    def stop_one_kind(handler):
        if handler.headers["Accept"] == stopped:
            handler.reply(body, status, [("Content-Type", media_type)])
        else:
            handler.relay(server.endpoint)

    upstream.script = stop_one_kind
    probed = CAPITAL.replace("Canada capital", "population of capital of Canada")
    assert proxy.query(probed, {"Accept": "text/csv", "User-Agent": "curl"}).status == 504
    assert proxy.get("/search", q="Canada capital").status == (504 if stopped == RESULTS else 200)
    assert {each.headers["User-Agent"].partition("/")[0] for each in upstream.received} == {"qga-sparql"}


def test_a_table_that_ends_in_a_timeout_is_a_504_whatever_the_query(proxy, upstream):
    packed = gzip.compress(b"x\r\nurn:a\r\n" + FUSEKI_TRAILER)
    upstream.script = lambda h: h.reply(packed, headers=[("Content-Type", "text/csv"), ("Content-Encoding", "gzip")])
    assert proxy.query("SELECT * {}").status == 504


@pytest.mark.parametrize("query", ["ASK {}", CAPITAL])
def test_a_slow_upstream_is_a_504(tuned, upstream, query):
    def stall(handler):
        handler.begin_chunks()
        handler.chunk(b'{"head":')
        time.sleep(20 * TIMEOUT)

    upstream.script = stall
    assert tuned.query(query).status == 504


def test_the_upstream_keeps_the_parameters_of_its_address(tuned, upstream):
    tuned.request("GET", "/sparql?query=ASK%7B%7D")
    assert upstream.received[0].target == "/endpoint?tenant=a&query=ASK%7B%7D"
    assert "GET /sparql" not in tuned.log


def test_the_routes_that_show_labels_can_be_turned_off(proxy, tuned):
    for path in ("/", "/suggest"):
        assert (proxy.get(path, q="Ottaw").status, tuned.get(path, q="Ottaw").status) == (200, 404)
    assert tuned.get("/search", q="Ottawa").status == 404
    assert tuned.get("/health").status == 200


def test_cors_is_for_the_listed_origins_unless_the_upstream_has_its_own(tuned, upstream):
    def allowed(origin):
        return tuned.query("ASK {}", {"Origin": origin}).headers.get_all("Access-Control-Allow-Origin")

    assert allowed("https://friend.example") == ["https://friend.example"]
    assert allowed("https://stranger.example") is None
    upstream.script = lambda handler: handler.reply(headers=[("Access-Control-Allow-Origin", "https://own.example")])
    assert allowed("https://friend.example") == ["https://own.example"]
