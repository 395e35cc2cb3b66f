"""Blank and nameless answers, on each kind of store. Jena numbers its blank nodes afresh in each result."""

import json
from contextlib import ExitStack

import pytest
import rdflib
from rdflib import BNode, URIRef

import qga
import qga_loaders
import qga_plugin
from qga.backends.endpoint import EndpointBackend
from qga.backends.graph import GraphBackend
from qga.errors import BackendError
from qga.query_graph import Column, Edge, Hop, Kind, Measure, Order, QueryGraph, Ranking, Vertex
from qga_plugin.commands.search import main
from qga_plugin.rewriting import rewrite
from qga_plugin.server.workers.routes import ROUTES
from tests.readings import READINGS
from tests.upstreams import Jena, Virtuoso

EX = "http://example.org/"
DATA = f"""@prefix : <{EX}> . @prefix s: <https://schema.org/> . @prefix rdfs: <{rdflib.RDFS}> .
[] a :Book ; s:name "Dune", "Der Wüstenplanet"@de ; :pages 412 ; :author [ s:name "Frank Herbert" ] .
[] a :Book ; rdfs:label "Emma" ; s:name "A Novel" ; :pages 300 ; :author _:jane .
[] a :Book ; s:name "Beloved"@en-US, "Aimée"@fr ; :pages 324 .
:ulysses a :Book ; s:name "Ulysses" ; :pages 730 .
_:jane s:name "Jane Austen" .
:shop s:name "Shop" ; :owner _:jane ; :offer [ a :Offer ; :price 49 ; :seller :shop ; :signer _:jane ; :used true ] .
:stew s:name "Stew" ; :usage :u103, :u104 .
:u103 :ingredient :rice ; :grams 320 . :u104 :ingredient :salt ; :grams 5 .
:rice s:name "Rice" . :salt s:name "Salt" .
"""
BOOK = Vertex(kinds=(Kind((f"{EX}Book",), "book"),), label="book")
PAGES = Measure(0, ((Hop(f"{EX}pages"),),), "number", "pages")


def edge(source, name, target):
    return Edge(source, target, ((Hop(EX + name),),), name, name)


def fact(thing, name):
    return QueryGraph((Vertex(), Vertex((URIRef(EX + thing),), label=thing)), (edge(1, name, 0),))


GRAPHS = {
    "books": QueryGraph((BOOK,)),
    "books by pages": QueryGraph((BOOK,), orders=(Order(PAGES, descending=True),)),
    "shortest books": QueryGraph((BOOK,), rankings=(Ranking(PAGES, False, 2),)),
    "book author": QueryGraph((BOOK, Vertex()), (edge(0, "author", 1),), columns=(Column(0, "book"), Column(1, "by"))),
    "shop offer": fact("shop", "offer"),
    "stew usage": fact("stew", "usage"),
}
TITLES = ["Beloved", "Dune", "Emma", "Ulysses"]


@pytest.fixture(autouse=True)
def readings(scripted, monkeypatch):
    for keywords, graph in GRAPHS.items():
        monkeypatch.setitem(READINGS, keywords, [(graph, 0.9)])


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("blank")
    (folder / "a.ttl").write_text(DATA)
    qga_loaders.load([folder / "a.ttl"], folder / "db", quiet=True)
    return folder / "db"


@pytest.fixture(scope="module", params=["embedded", "rdflib", Virtuoso, Jena])
def engine(request, db):
    with ExitStack() as stack:
        opened = stack.enter_context(qga.open(db))
        if request.param == "embedded":
            yield opened
        elif request.param == "rdflib":
            yield opened.using(GraphBackend(rdflib.Graph().parse(data=DATA)))
        else:
            store = stack.enter_context(request.param(db.parent, [db.parent / "a.ttl"]))
            yield opened.using(EndpointBackend(store.url))


class Counting:
    def __init__(self, backend, most=None):
        self.backend, self.most, self.queries = backend, most, 0

    def select(self, sparql):
        self.queries += 1
        if self.most and self.queries > self.most:
            raise BackendError("too heavy")
        return self.backend.select(sparql)


def call(engine, route, **parameters):
    return json.loads(ROUTES[route](engine, parameters).body)


@pytest.mark.parametrize(
    ("keywords", "language", "labels"),
    [
        ("books", None, TITLES),
        ("books", "de", ["Beloved", "Der Wüstenplanet", "Emma", "Ulysses"]),
        ("books by pages", None, ["Ulysses", "Dune", "Beloved", "Emma"]),
        ("shortest books", None, ["Emma", "Beloved"]),
        ("book author", None, TITLES),
    ],
)
def test_a_blank_answer_has_its_own_label_and_its_place(engine, keywords, language, labels):
    answers = engine.search(keywords, language=language)
    assert [answer.label for answer in answers] == labels
    assert all(isinstance(answer.term, BNode) == (answer.label != "Ulysses") for answer in answers)
    assert [answer.label for answer in engine.table(keywords, language=language).answers] == labels


def test_each_column_is_labelled_and_a_missing_cell_stays_missing(engine):
    rows = [("Beloved", None), ("Dune", "Frank Herbert"), ("Emma", "Jane Austen"), ("Ulysses", None)]
    assert engine.table("book author").rows == rows
    csv = ROUTES["/page/download"](engine, {"q": "book author", "format": "csv"}).body.decode("utf-8-sig")
    assert csv.splitlines()[2] == "Dune,Frank Herbert"


@pytest.mark.parametrize(("keywords", "queries"), [("stew usage", 1), ("books", 2), ("book author", 2)])
def test_only_blank_answers_cost_a_query(engine, keywords, queries):
    for method in ("search", "table"):
        view = engine.using(Counting(engine.backend))
        getattr(view, method)(keywords)
        assert view.backend.queries == queries


def test_the_answers_stand_if_the_store_cannot_name_them(engine):
    labels = [answer.label[:2] for answer in engine.using(Counting(engine.backend, most=1)).search("books")]
    assert labels == ["_:", "_:", "_:", "Ul"]


@pytest.mark.parametrize(
    ("keywords", "texts"),
    [("shop offer", ["Jane Austen, 49, used: yes"]), ("stew usage", ["Rice, 320", "Salt, 5"]), ("books", TITLES)],
)
def test_the_page_shows_a_nameless_node_by_its_values(engine, keywords, texts):
    view = engine.using(Counting(engine.backend))
    assert [cell["text"] for (cell,) in call(view, "/page/answers", q=keywords)["rows"]] == texts
    assert view.backend.queries == 2


def test_programs_get_no_summary_for_a_label(engine):
    assert [answer["label"] for answer in call(engine, "/search", q="stew usage")["answers"]] == ["u103", "u104"]
    [offer] = call(engine, "/search", q="shop offer")["answers"]
    assert (offer["type"], offer["label"]) == ("bnode", f"_:{offer['value']}")


def test_a_card_names_its_blank_values(engine):
    facts = {fact["label"]: fact["values"][0]["text"] for fact in call(engine, "/about", iri=f"{EX}shop")["outgoing"]}
    assert facts["owner"] == "Jane Austen"
    assert facts["offer"] in ("Jane Austen, 49, true", "Jane Austen, true, 49")


def test_the_terminal_shows_names_and_values(db, capsys):
    for keywords in ("books", "stew usage", "shop offer"):
        assert main(["--db", str(db), keywords]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert {"Dune", f"Rice, 320 {EX}u103", "Jane Austen, 49, used: yes"} <= set(lines)


LABELLED = {
    '?x keyword:search "books" ; keyword:label ?l': TITLES,
    '[ keyword:search "books" ; keyword:label ?l ]': TITLES,
    '?x keyword:search "books"@de-AT ; keyword:label ?l': ["Beloved", "Der Wüstenplanet", "Emma", "Ulysses"],
    '?x keyword:search "shop offer" ; keyword:label ?l': ["-"],
    f'?x keyword:search "books" ; keyword:label ?l ; keyword:rank ?r . ?x <{EX}pages> 412': ["Dune"],
    '?x keyword:search "shortest books" ; keyword:label ?l': ["Beloved", "Emma"],
    '?x keyword:search "book author" ; keyword:label ?l ; keyword:bind [ keyword:term "by" ; keyword:to ?a ]': TITLES,
    'VALUES ?k { "shortest books" "shortest books"@fr } ?x keyword:search ?k ; keyword:label ?l': [
        "Aimée",
        "Beloved",
        "Emma",
        "Emma",
    ],
}


@pytest.mark.parametrize("pattern", LABELLED)
def test_keyword_label_is_a_blank_answers_own(engine, pattern):
    rows = engine.backend.select(rewrite(f"SELECT * {{ {pattern} }}", engine))
    assert sorted(str(row.get("l", "-")) for row in rows) == LABELLED[pattern]


@pytest.mark.parametrize("pattern", LABELLED)
def test_keyword_label_within_rdflib(db, pattern):
    graph = rdflib.Graph().parse(data=DATA)
    qga_plugin.register(graph, db)
    rows = graph.query(f"SELECT * {{ {pattern} }}").bindings
    assert sorted(str(row.get(rdflib.Variable("l"), "-")) for row in rows) == LABELLED[pattern]
