"""A Wikibase in a namespace of its own."""

import pytest

import qga
import qga_loaders
from tests.loaders.indexing.graphs import Graph, build, contents, iri, ntriples
from tests.loaders.indexing.test_built_in_profiles import WIKIDATA
from tests.loaders.indexing.test_generic_graph import COMPANY
from tests.upstreams import Oxigraph

HEADER = """
PREFIX wikibase: <http://wikiba.se/ontology#> PREFIX prov: <http://www.w3.org/ns/prov#>
PREFIX e: <http://example.org/entity/> PREFIX t: <http://example.org/prop/direct/> PREFIX p: <http://example.org/prop/>
PREFIX ps: <http://example.org/prop/statement/> PREFIX pq: <http://example.org/prop/qualifier/>
PREFIX pr: <http://example.org/prop/reference/> PREFIX s: <http://example.org/entity/statement/>
"""
# Its P31 is not Wikidata's.
POTTERY = f"""{HEADER}
wikibase:Dump a schema:Dataset ; <http://creativecommons.org/ns#license> :cc0 .
e:P2 a wikibase:Property ; rdfs:label "Instance of"@en ; wikibase:directClaim t:P2 .
e:P3 a wikibase:Property ; rdfs:label "subclass of"@en-gb ; wikibase:directClaim t:P3 .
e:P31 a wikibase:Property ; rdfs:label "potter"@en ; skos:altLabel "thrown by"@en ; schema:description "its maker"@en ;
    wikibase:directClaim t:P31 ; wikibase:claim p:P31 ; wikibase:statementProperty ps:P31 .
e:Q1 rdfs:label "vessel"@en . e:Q2 rdfs:label "jug"@en ; t:P3 e:Q1 . e:Q3 rdfs:label "Ida Brandt"@en .
e:Q4 a wikibase:Item ; rdfs:label "Blue Heron"@en ; skos:prefLabel "Blue Heron"@en ; wikibase:statements 2 ;
    t:P2 e:Q2 ; t:P31 e:Q3 ; p:P31 s:Q4-1 .
e:Q5 rdfs:label "Red Fox"@en ; t:P2 e:Q2 ; t:P31 e:Q6 .
s:Q4-1 a wikibase:Statement ; wikibase:rank wikibase:NormalRank ; ps:P31 e:Q3 ; pq:P8 "probably" ;
    prov:wasDerivedFrom :reference1 .
:reference1 a wikibase:Reference ; pr:P9 "a ledger" .
"""


def test_only_direct_claims_are_indexed_under_the_names_of_their_properties(tmp_path):
    graph = Graph(tmp_path, POTTERY)
    assert (graph.index.profile, graph.index.type_predicates) == ("wikibase", (iri(":prop/direct/P2"),))
    assert graph.traits(":entity/Q4") == {":prop/direct/P31": 1, ":entity/Q2": 1, ":entity/Q1": 1}
    potter = graph.predicates[":prop/direct/P31"]
    assert (potter.names, potter.comment) == ((("potter", "en"), ("thrown by", "en")), "its maker")
    assert sorted(graph.nodes[: graph.index.ordinary_nodes]) == [f":entity/Q{number}" for number in (3, 4, 5, 6)]
    assert graph.named("q6") == []
    texts = (tmp_path / "index").glob("text.literal*")
    assert {word for file in texts for word in (b"Heron", b"probably", b"ledger") if word in file.read_bytes()} == {
        b"Heron"
    }


@pytest.mark.parametrize(
    ("declaration", "is_type"),
    [
        ("e:P2 owl:equivalentProperty wd:P31", True),
        ("wdt:P31 owl:equivalentProperty t:P2", True),
        ("t:P2 skos:exactMatch <http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", True),
        ('e:P7 rdfs:label "equivalent property"@en . e:P2 t:P7 <https://www.wikidata.org/wiki/Property:P31>', True),
        ('e:P7 rdfs:label "Wikidata property ID"@en . e:P2 t:P7 "P31"', True),
        ('e:P7 rdfs:label "see also"@en . e:P2 t:P7 wd:P31', False),
        ("e:P2 owl:equivalentProperty wd:P310", False),
        ('e:P2 rdfs:label "is a"@de', False),
    ],
)
def test_a_declared_equivalence_finds_instance_of(tmp_path, declaration, is_type):
    turtle = POTTERY.replace('"Instance of"@en', '"nature"@fr')
    graph = Graph(tmp_path, f"{turtle} e:P7 wikibase:directClaim t:P7 . {declaration} .")
    assert set(graph.classes) == ({":entity/Q1", ":entity/Q2"} if is_type else set())


def test_the_declarations_hold_in_any_layout(tmp_path):
    graph = Graph(
        tmp_path,
        f"""{HEADER} :P1 rdfs:label "potter"@en ; wikibase:directClaim :by ; wikibase:claim :said .
        :P2 rdfs:label "kiln"@en ; wikibase:directClaim :byFire .
        :Q1 :by :Q2 ; :byFire :Q3 ; :said :statement .""",
    )
    assert {name: each.label for name, each in graph.predicates.items()} == {":by": "potter", ":byFire": "kiln"}


def test_a_profile_file_adds_to_what_was_found(tmp_path):
    (tmp_path / "own.toml").write_text(f'types = ["{iri(":prop/direct/P2")}"]')
    graph = Graph(tmp_path, POTTERY.replace("Instance of", "form"), tmp_path / "own.toml")
    assert (graph.index.profile, graph.classes[":entity/Q1"].instances) == ("wikibase + own.toml", 2)
    assert graph.predicates[":prop/direct/P31"].label == "potter"


@pytest.mark.parametrize(
    ("turtle", "profile"),
    [
        (f"{HEADER} {WIKIDATA} wd:P19 wikibase:directClaim wdt:P19 .", "wikidata"),
        (f"{HEADER} {COMPANY} e:P1 wikibase:directClaim t:P1 . e:Q1 t:P1 e:Q2 .", "generic"),
    ],
    ids=["wikidata", "a few claims among other data"],
)
def test_other_graphs_keep_their_index(tmp_path, turtle, profile):
    lines = ntriples(turtle)
    build(tmp_path / "detected", lines)
    build(tmp_path / "named", lines, profile)
    assert contents(tmp_path / "detected" / "index") == contents(tmp_path / "named" / "index")


def test_an_endpoint_is_searched_with_no_flags(tmp_path):
    (tmp_path / "dump.nt").write_bytes(ntriples(POTTERY))
    with Oxigraph(tmp_path, [tmp_path / "dump.nt"]) as endpoint:
        qga_loaders.load(db=tmp_path / "db", endpoint=endpoint.url, model="none", quiet=True)
        with qga.open(tmp_path / "db", model="none") as engine:
            assert [answer.label for answer in engine.search("vessels thrown by Ida Brandt")] == ["Blue Heron"]
