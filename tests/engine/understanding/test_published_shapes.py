"""The shapes of published graphs: catalogues, museum records, data cubes, thesauri and ontologies."""

import json

import pytest
import rdflib

import qga
import qga_loaders
import qga_plugin
from qga.linking import passages
from qga.text.sentence_model import sentence_model
from qga_plugin.commands.search import main
from qga_plugin.server.workers.routes import ROUTES
from qga_plugin.verbalise.sentence import sentence
from tests.loaders.indexing.graphs import PREFIXES
from tests.requirements import require

MORE_PREFIXES = {
    "crm": "http://www.cidoc-crm.org/cidoc-crm/",
    "dct": "http://purl.org/dc/terms/",
    "qb": "http://purl.org/linked-data/cube#",
}
HEADER = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in (PREFIXES | MORE_PREFIXES).items())

CATALOGUE = """
:r1 a :Report ; dct:title "Tidal range and storm surges along the northern coast" ; dct:publisher :Marine_Agency ;
    :pages 120 ; :retracted false ; dct:description "Forty years of readings, with notes on <b>lighthouses</b>." .
:r2 a :Report ; dct:title "Nesting seabirds of the outer islands in a warm decade" ; dct:publisher :Wildlife_Trust ;
    :pages 48 ; :retracted true ; dct:description "Counts of puffins, made from the old lighthouse every spring." .
:r3 a :Report ; dct:title "Freight carried by rail and canal between the inland towns" ; dct:publisher :Trade_Board ;
    :pages 310 ; :retracted false .
:m1 a :Map ; dct:title "Every lighthouse and beacon that stood in the year 1900" ; dct:publisher :Marine_Agency .
"""
MUSEUM = "".join(
    f""":{thing} a crm:E22_Human-Made_Object ; rdfs:label "{thing.replace("_", " ")}" .
    [] a crm:E12_Production ; crm:P108_has_produced :{thing} ; crm:P14_carried_out_by :{maker} ;
        crm:P4_has_time-span [ crm:P82a_begin_of_the_begin "{made}-01-01"^^xsd:date ] .
    :{maker} a crm:E21_Person ; crm:P100i_died_in :death{died} .
    :death{died} a crm:E69_Death ; rdfs:label "the end of {died}" ; crm:P4_has_time-span :span{died} .
    :span{died} crm:P82a_begin_of_the_begin "{died}-05-02"^^xsd:date .
    """
    for thing, maker, made, died in [
        ("Blue_Jug", "Nella_Voss", 1802, 1841),
        ("Oak_Cradle", "Piet_Haak", 1750, 1766),
        ("Salt_Box", "Runa_Falk", 1890, 1930),
    ]
)
CUBE = "".join(
    f'[] a qb:Observation ; :refArea :{area} ; :refPeriod "{year}"^^xsd:gYear ; :lifeExpectancy {age} ; :births {n} .\n'
    f":{area} a :Region .\n"
    for area, base in [("Dorset", 80), ("Fife", 70), ("Gwent", 60)]
    for year, age, n in [(2019, base + 1, base * 10), (2020, base + 2, base * 20), (2021, base + 3, base * 30)]
)
THESAURUS = """
:c1 a skos:Concept ; skos:prefLabel "Boats"@en ; skos:notation "V20" .
:c2 a skos:Concept ; skos:prefLabel "Canoes"@en ; skos:notation "V21" ; skos:broader :c1 .
:c3 a skos:Concept ; skos:prefLabel "Kayaks"@en ; skos:notation "V22" ; skos:broader :c2 .
:c4 a skos:Concept ; skos:prefLabel "Ferries"@en ; skos:notation "V23" ; skos:broader :c1 .
"""
ONTOLOGY = """
:partOf a owl:ObjectProperty ; rdfs:label "part of" .
:T1 a owl:Class ; rdfs:label "plant organ" .
:T2 a owl:Class ; rdfs:label "leaf" ; rdfs:subClassOf :T1 ; obo:IAO_0000115 "A flat organ that catches the light." .
:T3 a owl:Class ; rdfs:label "needle" ; rdfs:subClassOf :T2 .
:T4 a owl:Class ; rdfs:label "flower" ; rdfs:subClassOf :T1 .
:T5 a owl:Class ; rdfs:label "petal" ;
    rdfs:subClassOf :T1, [ a owl:Restriction ; owl:onProperty :partOf ; owl:someValuesFrom :T4 ] .
"""
GRAPHS = {"catalogue": CATALOGUE, "museum": MUSEUM, "cube": CUBE, "thesaurus": THESAURUS, "ontology": ONTOLOGY}


@pytest.fixture(scope="module")
def dbs(tmp_path_factory):
    require(sentence_model(None), "the sentence model could not be fetched")
    folder = tmp_path_factory.mktemp("shapes")
    for name, turtle in GRAPHS.items():
        (folder / f"{name}.ttl").write_text(HEADER + turtle)
        qga_loaders.load([folder / f"{name}.ttl"], folder / name, quiet=True)
    return folder


def answers(db, keywords):
    with qga.open(db) as engine:
        return sorted(str(answer.term).removeprefix(PREFIXES[""]) for answer in engine.search(keywords))


@pytest.mark.parametrize(
    ("graph", "keywords", "expected"),
    [
        ("catalogue", "storm surge", "r1"),
        ("catalogue", "lighthouses", "m1 r1 r2"),
        ("catalogue", "reports about lighthouses", "r1 r2"),
        ("catalogue", "how many reports about lighthouses", "2"),
        ("catalogue", "reports about lighthouses with more than 100 pages", "r1"),
        ("catalogue", "nesting seabirds publisher", "Wildlife_Trust"),
        ("catalogue", "reports about volcanoes", ""),
        ("catalogue", "retracted reports", "r2"),
        ("catalogue", "reports not retracted", "r1 r3"),
        ("museum", "when did Piet Haak die", "1766-05-02"),
        ("museum", "persons died after 1800", "Nella_Voss Runa_Falk"),
        ("museum", "Blue Jug production date", "1802-01-01"),
        ("museum", "objects produced before 1800", "Oak_Cradle"),
        ("cube", "life expectancy Fife 2020", "72"),
        ("cube", "2021 births Gwent", "1800"),
        ("cube", "total births 2019", "2100"),
        ("cube", "region with highest life expectancy 2019", "Dorset"),
        ("thesaurus", "V22", "c3"),
        ("thesaurus", "concept with notation V21", "c2"),
        ("thesaurus", "ferries notation", "V23"),
        ("thesaurus", "narrower concepts of boats", "c2 c4"),
        ("thesaurus", "ancestors of kayaks", "c1 c2"),
        ("ontology", "leaf", "T2"),
        ("ontology", "subclasses of leaf", "T3"),
        ("ontology", "superclass of leaf", "T1"),
        ("ontology", "descendants of plant organ", "T2 T3 T4 T5"),
        ("ontology", "parts of flower", "T5"),
        ("ontology", "petal part of", "T4"),
    ],
)
def test_answers(dbs, graph, keywords, expected):
    assert answers(dbs / graph, keywords) == expected.split()


def test_a_reading_says_that_it_searched_the_text_and_shows_where(dbs, capsys):
    with qga.open(dbs / "catalogue") as engine:
        assert sentence(engine.interpret("reports about puffins")[0].graph) == (
            "Reports whose description contains “puffins”"
        )
        page = json.loads(ROUTES["/page/answers"](engine, {"q": "reports about puffins"}).body)
    snippet = "Counts of puffins, made from the old lighthouse every spring."
    assert [cell["snippet"] for (cell,) in page["rows"]] == [snippet]
    assert main(["--db", str(dbs / "catalogue"), "reports about puffins"]) == 0
    assert f"\n    {snippet}\n" in capsys.readouterr().out


def test_words_that_too_many_texts_hold_stand_for_nothing(dbs, monkeypatch):
    monkeypatch.setattr(passages, "MAX_HOLDERS", 2)
    with qga.open(dbs / "catalogue") as engine:
        readings = engine.interpret("reports about lighthouses")
    assert readings[0].ignored == ("lighthouses",)


def test_an_events_date_is_reached_in_rdflib_too(dbs):
    graph = rdflib.Graph().parse(dbs / "museum.ttl")
    qga_plugin.register(graph)
    rows = graph.query('SELECT ?x { SERVICE <qga:> { ?x keyword:search "Salt Box production date" } }')
    assert [str(row.x) for row in rows] == ["1890-01-01"]
