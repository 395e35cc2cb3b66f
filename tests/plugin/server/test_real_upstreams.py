"""A real Oxigraph, Virtuoso and Jena behind the proxy answer as the embedded store does."""

import pytest

from tests.plugin.server.running import CAPITAL, OTTAWA, Client, Server
from tests.upstreams import Jena, Oxigraph, Virtuoso

BLOCKS = [
    '?x keyword:search "Canada capital"',
    '?x keyword:search "scientist graduate from university locate USA"',
    '?x keyword:search "how many films"',
    '?x keyword:search "country largest population"',
    '?x keyword:search "university"',
    '?y keyword:search "Canada capital" ; keyword:label ?x',
    '?y keyword:search "Canada capital" ; keyword:rank ?x',
    '?x keyword:search "born Ottawa" ; keyword:interpretations 3',
]


@pytest.fixture(scope="module", params=[Oxigraph, Virtuoso, Jena])
def upstream(request, tmp_path_factory, sample):
    with request.param(tmp_path_factory.mktemp("upstream"), [sample]) as running:
        yield running


@pytest.fixture(scope="module")
def proxy(tmp_path_factory, upstream, demo_db):
    """It starts while its upstream is down."""
    upstream.stop()
    with Server(tmp_path_factory.mktemp("proxy"), demo_db, "--upstream", upstream.url, "--workers", 1) as running:
        running.while_down = [running.get("/health").status, *(running.query(q).status for q in ("ASK {}", CAPITAL))]
        upstream.start()
        yield running


def test_it_starts_without_the_upstream_and_recovers(proxy):
    assert proxy.while_down == [200, 502, 502]
    assert proxy.query(CAPITAL).values() == [OTTAWA]


@pytest.mark.parametrize("block", BLOCKS)
def test_searches_have_the_same_answers(proxy, server, block):
    query = f"SELECT ?x WHERE {{ SERVICE <qga:> {{ {block} }} }}"
    assert proxy.query(query).values() == server.query(query).values() != []


def test_a_block_posted_directly_joins_with_other_patterns(proxy):
    query = CAPITAL.replace("} }", "} ?x <http://www.w3.org/2000/01/rdf-schema#label> ?name }").replace("?x", "*", 1)
    headers = {"Content-Type": "application/sparql-query", "Accept": "application/sparql-results+json"}
    assert proxy.request("POST", "/sparql", query, headers).values("name") == ["Ottawa"]


def test_the_page_has_the_same_answers(proxy, server):
    first, second = (each.get("/search", q="Canada capital").json()["answers"] for each in (proxy, server))
    assert first == second != []


@pytest.mark.parametrize("query", [f"SELECT * {{ <{OTTAWA}> ?p ?o }} ORDER BY ?p ?o", "SELECT nothing"])
def test_other_queries_get_the_upstreams_own_answer(proxy, upstream, query):
    through, direct = (
        client.query(query, {"Accept": "text/csv"}) for client in (proxy, Client(upstream.port, upstream.path))
    )
    assert through.status == direct.status
    assert through.headers["Content-Type"] == direct.headers["Content-Type"]
    assert through.body == direct.body
