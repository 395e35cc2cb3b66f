"""What all three back ends must do alike."""

import logging
import subprocess
import sys

import pyoxigraph
import pytest
import rdflib
from rdflib import BNode, Literal, URIRef

from qga.backends.endpoint import EndpointBackend, RowCapError
from qga.backends.graph import GraphBackend
from qga.backends.oxigraph import OxigraphBackend
from qga.backends.terms import literal
from qga.errors import BackendError, DatabaseError
from tests.upstreams import VIRTUOSO_GRAPH, Oxigraph, Virtuoso

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

TRIPLES = r"""
<urn:s> <urn:iri> <http://example.org/é%2F#x> .
<urn:s> <urn:text> "a \"b\"\n\\U0001F600 😀" .
<urn:s> <urn:tagged> "chat"@fr .
<urn:s> <urn:number> "42"^^<http://www.w3.org/2001/XMLSchema#integer> .
<urn:s> <urn:blank> _:b .
"""
QUADS = "".join(f'<urn:in> <urn:graph> "{name}" <urn:{name}> .\n' for name in "abc")
TERMS = {
    "iri": URIRef("http://example.org/é%2F#x"),
    "text": Literal('a "b"\n\\U0001F600 😀'),
    "tagged": Literal("chat", lang="fr"),
    "number": Literal(42),
}


def write_store(folder):
    pyoxigraph.Store(str(folder)).load(TRIPLES + QUADS, pyoxigraph.RdfFormat.N_QUADS)
    return folder


@pytest.fixture(scope="module", params=["oxigraph", "rdflib", "endpoint"])
def backend(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("backend")
    if request.param == "oxigraph":
        yield OxigraphBackend(write_store(folder))
    elif request.param == "rdflib":
        dataset = rdflib.Dataset(default_union=True)
        dataset.parse(data=TRIPLES + QUADS, format="nquads")
        yield GraphBackend(dataset)
    else:
        (folder / "data.nq").write_text(TRIPLES + QUADS)
        with Oxigraph(folder, [folder / "data.nq"]) as server:
            yield EndpointBackend(server.url)


def graphs_seen(backend):
    return sorted(str(row["o"]) for row in backend.select("SELECT ?o { ?s <urn:graph> ?o }"))


def assert_terms_arrive(backend):
    for name, term in TERMS.items():
        assert backend.select(f"SELECT ?o {{ <urn:s> <urn:{name}> ?o }}") == [{"o": term}]
    assert isinstance(backend.select("SELECT ?o { <urn:s> <urn:blank> ?o }")[0]["o"], BNode)


def test_terms_arrive_as_rdflibs(backend):
    assert_terms_arrive(backend)


def test_unbound_variables_are_left_out(backend):
    rows = backend.select("SELECT ?o ?none { <urn:s> <urn:number> ?o OPTIONAL { ?o <urn:none> ?none } }")
    assert rows == [{"o": Literal(42)}]
    assert backend.select("SELECT ?o { <urn:none> ?p ?o }") == []


def test_a_view_sees_only_its_graphs_and_leaves_its_source_alone(backend):
    assert graphs_seen(backend.within(["urn:a"])) == ["a"]
    assert graphs_seen(backend.within(["urn:a", "urn:c"])) == ["a", "c"]
    assert graphs_seen(backend.within(["urn:none"])) == []
    assert graphs_seen(backend) == ["a", "b", "c"]


@pytest.mark.parametrize("query", ["SELECT {", "ASK { }"])
def test_what_is_not_a_select_is_an_error_of_one_line(backend, query):
    with pytest.raises(BackendError) as caught:
        backend.select(query)
    assert "\n" not in str(caught.value)


def test_virtuosos_dialect_of_results_and_its_silent_cap(tmp_path):
    (tmp_path / "data.nt").write_text(TRIPLES)
    with Virtuoso(tmp_path, [tmp_path / "data.nt"], max_rows=3) as server:
        backend = EndpointBackend(server.url).within([VIRTUOSO_GRAPH])
        assert_terms_arrive(backend)
        with pytest.raises(RowCapError, match="3 rows") as caught:
            backend.select_once("SELECT * { ?s ?p ?o }")
        assert len(caught.value.rows) == 3
        in_order = backend.select("SELECT DISTINCT ?p { <urn:s> ?p ?o } ORDER BY DESC(STR(?p)) LIMIT 4 # of 5")
    assert [str(row["p"]) for row in in_order] == ["urn:text", "urn:tagged", "urn:number", "urn:iri"]


def test_a_triple_term_reads_the_same_from_the_store_and_from_an_endpoint(tmp_path):
    query = 'SELECT ?t { BIND(<<( <urn:s> <urn:p> <<( <urn:a> <urn:b> "x\\n"@en )>> )>> AS ?t) }'
    with Oxigraph(tmp_path) as server:
        rows = EndpointBackend(server.url).select(query)
    assert rows == OxigraphBackend(write_store(tmp_path / "store")).select(query)
    assert str(rows[0]["t"]) == '<<( <urn:s> <urn:p> <<( <urn:a> <urn:b> "x\\n"@en )>> )>>'


def test_a_missing_store_and_a_closed_one_are_named(tmp_path):
    with pytest.raises(DatabaseError, match="qga-load"):
        OxigraphBackend(tmp_path / "none")
    backend = OxigraphBackend(write_store(tmp_path / "store"))
    backend.close()
    with pytest.raises(BackendError, match="closed"):
        graphs_seen(backend)


def test_literals_keep_their_spelling_and_bad_ones_log_nothing(caplog):
    with caplog.at_level(logging.WARNING):
        assert str(literal("01", None, str(rdflib.XSD.int))) == "01"
        assert str(literal("1999-13-45", None, str(rdflib.XSD.date))) == "1999-13-45"
    assert not caplog.records
    assert literal("a", None, str(rdflib.XSD.string)) == Literal("a")


FIRST_QUERIES_AT_ONCE = """
import sys
from concurrent.futures import ThreadPoolExecutor
import rdflib
from qga.backends.graph import GraphBackend
sys.setswitchinterval(1e-6)
query = "SELECT ?x { VALUES ?x { 1 2.0 'a' } FILTER(?x IN (1, 'a')) }"
with ThreadPoolExecutor(8) as pool:
    print(*pool.map(lambda _: len(GraphBackend(rdflib.Graph()).select(query)), range(8)))
"""


def test_rdflibs_parser_survives_first_queries_from_many_threads():
    done = subprocess.run([sys.executable, "-c", FIRST_QUERIES_AT_ONCE], capture_output=True, text=True)
    assert done.stdout.split() == ["2"] * 8, done.stderr
