import gc
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pyparsing
import pytest
import rdflib
from rdflib import Literal, Variable
from rdflib.plugins.sparql import CUSTOM_EVALS, prepareQuery
from rdflib.plugins.stores.sparqlstore import SPARQLStore

import qga_plugin
from qga.errors import DatabaseError, SettingError
from qga_plugin.demo import SAMPLE
from qga_plugin.rewriting import RewriteError
from tests.plugin.server.scripted import Scripted
from tests.upstreams import Oxigraph

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")

THING = "http://example.org/thing/"
CAPITAL = 'SERVICE <qga:> { ?x keyword:search "Canada capital" }'
RDFS = f"PREFIX rdfs: <{rdflib.RDFS}>"
BOOKS = """@prefix : <http://example.org/thing/> .
:Emma a :Book ; :author :Jane_Austen . :Persuasion a :Book ; :author :Jane_Austen .
:Dracula a :Book ; :author :Bram_Stoker .
"""
AUTHOR = 'SELECT * { SERVICE <qga:> { ?x keyword:search "Dracula author" } }'


def names(result):
    return sorted(str(row[0]).removeprefix(THING) for row in result)


def test_an_index_is_built_on_the_spot_quietly_and_goes_with_its_graph(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    books = rdflib.Graph().parse(data=BOOKS)
    qga_plugin.register(books)
    assert names(books.query(AUTHOR)) == ["Bram_Stoker"]
    assert len(books) == 6
    assert capsys.readouterr().out == ""
    assert len(list(tmp_path.glob("qga-*"))) == 1
    del books
    # Matplotlib turns on pyparsing's cache, whose exceptions hold the frames of the last query.
    pyparsing.ParserElement.reset_cache()
    gc.collect()
    assert not list(tmp_path.glob("qga-*"))


def test_an_empty_graph_can_be_registered_and_again_once_filled():
    books = rdflib.Graph()
    qga_plugin.register(books, model="none")
    assert names(books.query(AUTHOR)) == []
    books.parse(data=BOOKS)
    qga_plugin.register(books, model="none")
    assert names(books.query(AUTHOR)) == ["Bram_Stoker"]


def test_a_dataset_is_indexed_whole_and_searched_by_its_active_graph():
    dataset = rdflib.Dataset()
    dataset.graph(rdflib.URIRef("urn:books")).parse(data=BOOKS)
    qga_plugin.register(dataset, model="none")
    assert names(dataset.query(AUTHOR)) == []
    for graph in ("<urn:books>", "?g"):
        query = f'SELECT ?x {{ GRAPH {graph} {{ ?x keyword:search "Dracula author" }} }}'
        assert names(dataset.query(query)) == ["Bram_Stoker"]


def test_no_other_graph_is_affected(graph):
    query = 'SELECT * { ?x <keyword:search> "Canada capital" }'
    assert names(graph.query(query)) == ["Ottawa"]
    assert names(rdflib.Graph(graph.store, graph.identifier).query(query)) == []
    assert "keyword" not in dict(rdflib.Graph().namespaces())
    assert not [function for function in CUSTOM_EVALS.values() if "qga" in function.__module__]


def test_answers_come_from_the_graph_as_it_is_now(graph):
    graph.update(f"INSERT DATA {{ <{THING}Canada> v:capital <{THING}Kingston> }}")
    assert names(graph.query(f"SELECT * {{ {CAPITAL} }}")) == ["Kingston", "Ottawa"]


def test_all_four_forms(graph):
    assert graph.query(f"SELECT * {{ {CAPITAL} }}").vars == [Variable("x")]
    assert graph.query(f"ASK {{ {CAPITAL} }}").askAnswer
    assert not graph.query('ASK { ?x keyword:search "qzxv" }').askAnswer
    assert names(graph.query(f"CONSTRUCT {{ ?x a v:Capital }} {{ {CAPITAL} }}")) == ["Ottawa"]
    assert set(names(graph.query(f"DESCRIBE ?x {{ {CAPITAL} }}"))) == {"Ottawa"}


@pytest.mark.parametrize("prepare", [str, lambda text: prepareQuery(text, {"keyword": "keyword:"})])
def test_two_blocks_on_the_line_of_an_iri_with_a_hash(graph, prepare):
    other = 'SERVICE <qga:> { ?y keyword:search "Italy capital" }'
    query = prepare(
        f"{RDFS} SELECT ?l ?m {{ {CAPITAL} {other} ?x rdfs:label ?l . ?y rdfs:label ?m FILTER(lang(?m)='en') }}"
    )
    assert [tuple(map(str, row)) for row in graph.query(query)] == [("Ottawa", "Rome")]


def test_keywords_and_answers_can_be_given_as_bindings(graph):
    query = prepareQuery("SELECT ?x { SERVICE <qga:> { ?x k:search ?words } }", initNs={"k": "keyword:"})
    for words, capital in (("Canada capital", "Ottawa"), ("Italy capital", "Rome")):
        assert names(graph.query(query, initBindings={"words": Literal(words)})) == [capital]
    for city, is_capital in (("Ottawa", True), ("Toronto", False)):
        given = {Variable("x"): rdflib.URIRef(THING + city)}
        assert graph.query(f"ASK {{ {CAPITAL} }}", initBindings=given).askAnswer == is_capital


def test_prefixes_and_a_base_can_be_given_beside_the_query(graph):
    query = 'ASK { <Ottawa> keyword:search "Canada capital" . t:Ottawa a ?class }'
    assert graph.query(query, initNs={"t": THING}, base=THING).askAnswer


def test_another_service_in_the_query_is_still_called(graph):
    with Scripted() as other:
        block = 'SERVICE <qga:> { ?y keyword:search "Canada population" }'
        assert names(graph.query(f"SELECT ?x {{ {block} SERVICE <{other.url}> {{ ?x ?p ?o }} }}")) == ["urn:outside"]
    assert "keyword%3Asearch" not in other.received[0].target


def test_a_store_that_runs_sparql_itself_is_sent_text(demo_db, tmp_path):
    with Oxigraph(tmp_path, [SAMPLE]) as server:
        remote = rdflib.Dataset(SPARQLStore(server.url, method="POST"), default_union=True)
        qga_plugin.register(remote, demo_db)
        assert names(remote.query(f"{RDFS} SELECT ?l {{ {CAPITAL} ?x rdfs:label ?l }}")) == ["Ottawa"]


def test_many_threads_at_once(graph):
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: names(graph.query(f"SELECT * {{ {CAPITAL} }}")), range(8)))
    assert found == [["Ottawa"]] * 8


def test_mistakes_are_named(graph, tmp_path):
    with pytest.raises(RewriteError, match="line 1: keyword:limt"):
        graph.query('ASK { ?x keyword:search "a" ; keyword:limt 1 }')
    with pytest.raises(DatabaseError, match="no database at"):
        qga_plugin.register(graph, tmp_path / "none")
    with pytest.raises(SettingError, match="method must be"):
        qga_plugin.register(graph, method="best")
    with pytest.raises(TypeError, match="Graph or Dataset"):
        qga_plugin.register("data.ttl")
