"""The SPARQL 1.1 Protocol on the embedded store."""

import http.client
import io
import socket
from urllib.parse import quote, urlencode

import pytest
from rdflib import Graph, Literal, URIRef
from rdflib.query import Result

from tests.plugin.server.running import CAPITAL, ENDLESS_ROWS, FORM, OTTAWA
from tests.upstreams import wait_until

DIRECT = {"Content-Type": "application/sparql-query"}
CONSTRUCT = 'CONSTRUCT { ?x <urn:says> "é" } WHERE { SERVICE <qga:> { ?x keyword:search "Canada capital" } }'
MANY_ROWS = "SELECT ?s ?x WHERE { ?s ?p ?o . ?x ?q ?r } LIMIT 5000"


def test_get_and_both_posts_agree(server):
    assert server.get("/sparql", query=CAPITAL).values() == [OTTAWA]
    assert server.query(CAPITAL).values() == [OTTAWA]
    assert server.request("POST", "/sparql", CAPITAL, DIRECT).values() == [OTTAWA]


def test_a_block_joins_with_ordinary_patterns(server):
    query = """SELECT ?name WHERE {
        SERVICE <qga:> { ?x keyword:search "Canada capital" }
        ?x <http://www.w3.org/2000/01/rdf-schema#label> ?name }"""
    assert server.query(query).values("name") == ["Ottawa"]


def test_nonsense_has_no_rows(server):
    assert server.query(CAPITAL.replace("Canada capital", "zzqx vvkj")).values() == []


def test_text_is_decoded_once_as_utf8(server):
    query = 'SELECT ?x { BIND("a%2Fb + é 😀" AS ?x) }'
    assert server.query(query).values() == ["a%2Fb + é 😀"]
    assert server.request("POST", "/sparql", query.encode(), DIRECT).values() == ["a%2Fb + é 😀"]


@pytest.mark.parametrize(
    ("media_type", "parser"),
    [
        ("application/sparql-results+json", "json"),
        ("application/sparql-results+xml", "xml"),
        ("text/csv", "csv"),
        ("text/tab-separated-values", "tsv"),
    ],
)
def test_solutions_come_in_each_format(server, media_type, parser):
    reply = server.query(CAPITAL, {"Accept": media_type})
    assert reply.headers.get_content_type() == media_type
    assert reply.headers["Vary"] == "Accept"
    assert [row[0] for row in Result.parse(io.BytesIO(reply.body), format=parser)] == [URIRef(OTTAWA)]


@pytest.mark.parametrize(
    "media_type", ["text/turtle", "application/n-triples", "application/rdf+xml", "application/ld+json"]
)
@pytest.mark.filterwarnings("ignore:ConjunctiveGraph")
def test_graphs_come_in_each_format(server, media_type):
    reply = server.query(CONSTRUCT, {"Accept": media_type})
    assert reply.headers.get_content_type() == media_type
    triples = list(Graph().parse(data=reply.body, format=media_type))
    assert triples == [(URIRef(OTTAWA), URIRef("urn:says"), Literal("é"))]


@pytest.mark.parametrize("parameter", ["format", "output"])
def test_a_parameter_overrides_the_accept_header(server, parameter):
    assert server.query(CAPITAL, **{parameter: "csv"}).text == f"x\r\n{OTTAWA}\r\n"


@pytest.mark.parametrize(
    ("method", "target", "body", "headers", "status", "words"),
    [
        ("POST", "/sparql", "SELECT ?x {\n ?x", DIRECT, 400, "malformed SPARQL at line 2"),
        ("POST", "/sparql", "ASK { ?x dbo:a 1 }", DIRECT, 400, "add a PREFIX line"),
        ("POST", "/sparql", "SELECT ?x { ?x a ?y } GROUP BY ?y", DIRECT, 400, ": The SELECT contains a variable"),
        ("POST", "/sparql", "CLEAR ALL", DIRECT, 400, "expected a SELECT, ASK"),
        ("POST", "/sparql", f"{CAPITAL}\nLIMIT x", DIRECT, 400, "malformed SPARQL at line 2: "),
        ("POST", "/sparql", " ", DIRECT, 400, "the query is empty"),
        ("POST", "/sparql", "other=1", FORM, 400, "exactly one query"),
        ("GET", "/sparql?query=ASK{}&query=ASK{}", None, {}, 400, "exactly one query"),
        ("POST", "/sparql", b'ASK { ?s ?p "\xe9" }', DIRECT, 400, "not valid UTF-8"),
        ("GET", "/sparql?query=ASK{}&default-graph-uri=no%20iri", None, {}, 400, "absolute IRIs"),
        ("GET", "/sparql?query=ASK{}&format=xls", None, {}, 400, "unknown format 'xls'"),
        ("POST", "/sparql", 'ASK { ?x keyword:search "a" ;\n keyword:limt 1 }', DIRECT, 400, "line 2"),
        ("POST", "/sparql", 'ASK { ?x keyword:search "" }', DIRECT, 400, "keywords"),
        ("POST", "/sparql", "ASK " + "{" * 9000 + "}" * 9000, DIRECT, 400, "nesting"),
        ("GET", "/sparql", None, {"X-Forwarded-Host": "a b"}, 400, "no valid address"),
        ("POST", "/sparql", "ASK { FILTER(<urn:f>(1)) }", DIRECT, 400, "<urn:f> is not supported"),
        ("POST", "/sparql", "&a=1" * 2000, FORM, 400, "at most 1000 parameters"),
        ("POST", "/sparql", "update=CLEAR+ALL", FORM, 403, "read-only"),
        ("POST", "/sparql", "CLEAR ALL", {"Content-Type": "application/sparql-update"}, 403, "read-only"),
        ("PUT", "/sparql?query=ASK{}", None, {}, 405, "GET or POST"),
        ("GET", "/sparql?query=ASK{}", None, {"Accept": "image/png"}, 406, "text/csv"),
        ("POST", "/sparql", "ASK {}", {"Content-Type": "text/plain"}, 415, "Content-Type"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_bad_request_gets_its_status_and_one_line(server, method, target, body, headers, status, words):
    reply = server.request(method, target, body, headers)
    assert (reply.status, reply.headers.get_content_type()) == (status, "text/plain")
    assert words in reply.text
    assert reply.text.count("\n") == 1


def test_a_body_past_the_limit_is_refused_before_it_is_sent(server):
    reply = server.request("POST", "/sparql", None, {**DIRECT, "Content-Length": str(1 << 30)})
    assert reply.status == 413
    assert "--max-body" in reply.text


def test_a_client_that_sends_all_of_a_long_body_first_still_reads_the_refusal(server):
    assert server.request("POST", "/sparql", b" " * (32 << 20), DIRECT).status == 413


def test_no_query_gets_the_service_description(server):
    reply = server.get("/sparql", {"Accept": "application/rdf+xml"})
    endpoint = URIRef("http://www.w3.org/ns/sparql-service-description#endpoint")
    assert list(Graph().parse(data=reply.body, format="xml").objects(None, endpoint)) == [URIRef(server.endpoint)]


def test_relative_iris_resolve_against_the_endpoint(server):
    assert server.query("SELECT ?x { BIND(<a> AS ?x) }").values() == [f"{server.url}/a"]
    forwarded = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "example.org", "X-Forwarded-Prefix": "/graph/"}
    assert server.query("SELECT ?x { BIND(<a> AS ?x) }", forwarded).values() == ["https://example.org/graph/a"]


def test_cors(server):
    origin = {"Origin": "https://editor.example"}
    asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "content-type"}
    preflight = server.request("OPTIONS", "/sparql", None, {**origin, **asked})
    assert preflight.status == 204
    assert preflight.headers["Access-Control-Allow-Headers"] == "content-type"
    for reply in (preflight, server.query("ASK {}", origin), server.query("malformed", origin)):
        assert reply.headers["Access-Control-Allow-Origin"] == "*"


def test_a_long_answer_arrives_whole(server):
    reply = server.query(MANY_ROWS)
    assert reply.headers["Transfer-Encoding"] == "chunked"
    assert len(reply.values()) == 5000


def test_rows_stream_and_a_client_that_leaves_frees_its_worker(server):
    workers = server.workers()
    for _ in range(len(workers) + 1):
        with server.open_query(ENDLESS_ROWS) as response:
            assert b'"bindings":[{' in response.read(1 << 20)
    assert server.request("HEAD", f"/sparql?query={quote(ENDLESS_ROWS)}").status == 200
    assert server.query(CAPITAL).values() == [OTTAWA]
    assert server.workers() == workers


def test_http_1_0_gets_a_length_to_check_the_answer_by(server):
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        connection.sendall(f"GET /sparql?{urlencode({'query': MANY_ROWS})} HTTP/1.0\r\n\r\n".encode())
        with http.client.HTTPResponse(connection) as response:
            response.begin()
            assert int(response.headers["Content-Length"]) == len(response.read()) > 100_000


def test_the_page_and_its_routes(server):
    assert server.get("/").headers.get_content_type() == "text/html"
    assert [answer["value"] for answer in server.get("/search", q="Canada capital").json()["answers"]] == [OTTAWA]
    assert OTTAWA in [suggestion["iri"] for suggestion in server.get("/suggest", q="Ottaw").json()["suggestions"]]


@pytest.mark.parametrize(("target", "status"), [("/search?q=", 400), ("/search?q=a&limit=x", 400), ("/nothing", 404)])
def test_other_routes_fail_in_json(server, target, status):
    reply = server.request("GET", target)
    assert (reply.status, reply.headers.get_content_type()) == (status, "application/json")
    assert reply.text.startswith('{"error": "')


def test_health_metrics_and_the_log(server):
    assert server.get("/health").json() == {"status": "ok", "workers": 2}
    name = 'qga_requests_total{route="/sparql",status="405"}'
    before = server.metric(name), server.log.count("DELETE /sparql 405")
    server.request("DELETE", "/sparql?key=hush", None, {"Authorization": "Bearer hush"})
    server.request("GET", "/line%0Abreak")
    wait_until(lambda: "GET /line%0Abreak 404" in server.log, "the log line")
    assert (server.metric(name), server.log.count("DELETE /sparql 405")) == (before[0] + 1, before[1] + 1)
    assert "hush" not in server.log
