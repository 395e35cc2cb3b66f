"""From `qga-load --endpoint` to an answer, on real stores that each keep terms and graphs in their own way."""

import pytest
import rdflib

import qga
import qga_loaders
import qga_plugin
from qga.query_graph import Edge, Hop, QueryGraph, Vertex
from qga.sparql import to_sparql
from tests.plugin.server.running import Server
from tests.upstreams import Jena, Oxigraph, Virtuoso

EX = "http://example.org/"
PREFIXES = f"@prefix : <{EX}> . @prefix rdfs: <{rdflib.RDFS}> . @prefix xsd: <{rdflib.XSD}> .\n"
CAP = 20
SHIPS = "".join(f':ship{n} a :Ship ; rdfs:label "Vessel {n}" .\n' for n in range(2 * CAP + 5))
PEOPLE = """
:ada rdfs:label "Ada" ; :trade "engineer"^^xsd:string ; :retired true ; :motto "onward"^^xsd:string .
:bo rdfs:label "Bo" ; :trade "engineer" ; :retired false ; :colour "grey"@en-GB .
:cy rdfs:label "Cy" ; :trade "clerk", "clerk"^^xsd:string ; :colour "mauve"@en-GB, "mauve"@en-gb .
"""
SEARCHES = {
    "trade engineer": [f"{EX}ada", f"{EX}bo"],
    "colour grey": [f"{EX}bo"],
    "Ada retired": ["true"],
    "ships": sorted(f"{EX}ship{n}" for n in range(2 * CAP + 5)),
}


@pytest.fixture(scope="module", params=["Virtuoso", "Jena"])
def db(request, tmp_path_factory):
    """Virtuoso caps its rows, and Jena has everything in named graphs."""
    folder = tmp_path_factory.mktemp("habits")
    (folder / "a.ttl").write_text(PREFIXES + SHIPS + PEOPLE)
    (folder / "a.trig").write_text(f"{PREFIXES} :fleet {{ {SHIPS} }} :crew {{ {PEOPLE} }}")
    is_jena = request.param == "Jena"
    with Jena(folder, [folder / "a.trig"]) if is_jena else Virtuoso(folder, [folder / "a.ttl"], CAP) as store:
        qga_loaders.load(db=folder / "db", endpoint=store.url, quiet=True)
        yield folder / "db"


@pytest.fixture(scope="module")
def proxy(tmp_path_factory, db):
    with Server(tmp_path_factory.mktemp("proxy"), db, "--workers", 1) as running:
        yield running


@pytest.mark.parametrize("keywords", SEARCHES)
def test_a_search_finds_all_its_answers(db, proxy, keywords):
    with qga.open(db) as engine:
        assert sorted(str(answer.term) for answer in engine.search(keywords)) == SEARCHES[keywords]
    answers = proxy.get("/search", q=keywords, limit=100).json()["answers"]
    assert sorted(answer["value"] for answer in answers) == SEARCHES[keywords]


def test_a_typed_string_among_the_answers_joins_with_the_clients_patterns(proxy):
    query = f'SELECT ?x {{ SERVICE <qga:> {{ ?motto keyword:search "Ada motto" }} ?x <{EX}motto> ?motto }}'
    assert proxy.query(query).values() == [f"{EX}ada"]


def test_a_clients_own_graphs_still_count(proxy):
    block = 'SERVICE <qga:> { ?x keyword:search "colour grey" }'
    assert proxy.query(f"SELECT ?x {{ {block} GRAPH ?g {{ ?x <{EX}retired> ?r }} }}").values() == [f"{EX}bo"]
    assert proxy.query(f"SELECT ?x FROM <{EX}fleet> {{ {block} }}").values() == []
    assert proxy.query(f"SELECT ?x {{ {block} }}", default_graph_uri=f"{EX}fleet").values() == []


def test_rdflib_finds_both_forms_of_a_string():
    graph = rdflib.Graph().parse(data=PREFIXES + PEOPLE)
    qga_plugin.register(graph)
    rows = graph.query('SELECT ?x { SERVICE <qga:> { ?x keyword:search "trade engineer" } }')
    assert sorted(str(row.x) for row in rows) == SEARCHES["trade engineer"]


def test_oxigraphs_time_limit_does_not_pass_for_a_table(tmp_path, demo_db):
    (tmp_path / "a.ttl").write_text("".join(f"<urn:n{n}> <urn:p> {n} .\n" for n in range(3000)))
    with (
        Oxigraph(tmp_path, [tmp_path / "a.ttl"], flags=["--timeout-s", "1"]) as store,
        Server(tmp_path, demo_db, "--upstream", store.url, "--workers", 1, "--model", "none") as proxy,
    ):
        reply = proxy.query("SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }", {"Accept": "text/csv"})
    assert (reply.status, reply.text) == (504, "the upstream endpoint stopped the query at its own time limit\n")


@pytest.mark.parametrize(("truth", "who"), [(True, "ada"), (False, "bo")])
def test_a_truth_that_a_reading_names_comes_back_as_a_truth(db, truth, who):
    retired = Edge(0, 1, ((Hop(f"{EX}retired"),),), "retired")
    vertices = (Vertex(), Vertex((rdflib.Literal(truth),)))
    graph = QueryGraph(vertices, (retired,))
    with qga.open(db) as engine:
        rows = engine.backend.select(to_sparql(graph, engine.index.type_predicates, expose={1: "truth"}))
    assert rows == [{"x": rdflib.URIRef(EX + who), "truth": rdflib.Literal(truth)}]
