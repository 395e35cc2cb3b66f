"""Classes and properties as things, and the names that thesauri and ontologies give."""

import pytest

import qga
import qga_loaders
from qga.derived import Derived
from qga.linking.item_mapping import ItemMapping
from qga.text.phrase import parse
from qga_loaders.indexing.deriving import PARENT
from tests.loaders.indexing.graphs import Graph, iri, ntriples, short

INSECTS = """
obo:BFO_0000050 a owl:ObjectProperty ; rdfs:label "part of" ; owl:inverseOf obo:BFO_0000051 .
obo:BFO_0000051 a owl:ObjectProperty ; rdfs:label "has part" .
obo:IN_01 a owl:Class ; rdfs:label "organ" ; rdfs:subClassOf owl:Thing .
obo:IN_02 a owl:Class ; rdfs:label "thorax" ; rdfs:subClassOf obo:IN_01 ; obo:IAO_0000115 "The middle." .
obo:IN_03 a owl:Class ; rdfs:label "wing" ; oio:hasExactSynonym "ala" ; oio:hasRelatedSynonym "flapper" ;
    rdfs:subClassOf obo:IN_01, [ a owl:Restriction ; owl:onProperty obo:BFO_0000050 ; owl:someValuesFrom obo:IN_02 ] .
:HardWing a owl:Class ; rdfs:label "élitro"@pt ; rdfs:subClassOf obo:IN_03 .
obo:IN_00 a owl:Class ; rdfs:label "ala" ; owl:deprecated true ; rdfs:subClassOf obo:IN_01, obo:IN_02, obo:IN_03 .
:specimen a obo:IN_03 .
"""
TOWNS = """
:Place a owl:Class . :City a owl:Class ; rdfs:label "city" ; rdfs:subClassOf :Place ; rdfs:comment "A large town." .
:Spaceport a owl:Class ; rdfs:subClassOf :City .
:twin a owl:ObjectProperty ; rdfs:label "twin town" ; rdfs:range :City ; rdfs:domain :City .
:oslo a :City ; :twin :kiel ; :range 4 . :kiel a :City . :bonn a :City . :graz a :City . :linz a :City .
"""
HALTERE = """
:Haltere a owl:Class ; rdfs:label "haltere" ; owl:equivalentClass [ owl:intersectionOf (
    obo:IN_03 [ a owl:Restriction ; owl:onProperty obo:BFO_0000050 ; owl:someValuesFrom obo:IN_02 ] ) ] .
"""
THESAURUS = """
:c1 xl:prefLabel :l1 . :c2 xl:prefLabel [ xl:literalForm "maize"@en ] ; xl:altLabel :l3 ; skos:broader :c1 .
:l1 a xl:Label ; xl:literalForm "cereals"@en . :l3 a xl:Label ; xl:literalForm "corn"@en .
:taxon rdfs:subPropertyOf :term . :term rdfs:subPropertyOf rdfs:label .
:c2 :taxon "Zea mays" . :c3 :taxon "Avena" ; skos:broader :c1 .
:c4 skos:prefLabel "Frühe Töpferei"@de . :c5 skos:prefLabel "Delft <Fayence>"@de ; skos:notation "K11" .
:c1 :authorList ( :ida :omar "Anon" ) .
"""


@pytest.fixture(scope="module")
def graphs(tmp_path_factory):
    turtles = {"insects": INSECTS, "towns": TOWNS, "thesaurus": THESAURUS}
    return {name: Graph(tmp_path_factory.mktemp(name), turtle) for name, turtle in turtles.items()}


def linked(graph, keywords):
    """For each stretch of the keywords, the nodes that it names in full."""
    phrase = parse(keywords)
    found = {
        phrase.words(*span): [short(graph.index.term(m.node)) for m in matches if m.way in ("exact", "inflected")]
        for span, matches in ItemMapping(graph.index, "none").names(phrase, 5).items()
    }
    return {words: " ".join(nodes) for words, nodes in found.items() if nodes}


@pytest.mark.parametrize(
    ("graph", "keywords", "named"),
    [
        ("insects", "thorax", {"thorax": "obo:IN_02"}),
        ("insects", "wing", {"wing": "obo:IN_03"}),
        ("insects", "wings", {}),  # its instances
        ("insects", "parent of flapper", {"flapper": "obo:IN_03"}),
        ("insects", "parts of thorax", {"thorax": "obo:IN_02"}),
        ("insects", "part of", {"part of": "obo:BFO_0000050"}),
        ("insects", "hard wing", {"hard wing": ":HardWing"}),
        ("insects", "IN:02", {"IN:02": "obo:IN_02"}),
        ("insects", "in_02 definition", {"in_02": "obo:IN_02"}),
        ("insects", "obo:IN_03", {"obo:IN_03": "obo:IN_03"}),
        ("insects", "XX:02", {}),
        ("insects", f"{iri('obo:IN_02')}, parent", {iri("obo:IN_02"): "obo:IN_02"}),
        ("towns", "cities", {}),
        ("towns", "city", {}),
        ("towns", "city range", {}),
        ("towns", "twin town of Oslo", {"Oslo": ":oslo"}),
        ("towns", "children of city", {}),
        ("towns", "subclasses of cities", {"cities": ":City"}),
        ("towns", "definition of city", {"city": ":City"}),
        ("towns", "spaceport", {"spaceport": ":Spaceport"}),
        ("towns", "twin town", {}),
        ("towns", "domain of twin town", {"twin": ":twin", "twin town": ":twin"}),
        ("towns", f"<{iri(':City')}>", {}),
        ("towns", "ex:City", {"ex:City": ":City"}),
        ("thesaurus", "maize", {"maize": ":c2"}),
        ("thesaurus", "corn", {"corn": ":c2"}),
        ("thesaurus", "cereals", {"cereals": ":c1"}),
        ("thesaurus", "Zea mays", {"Zea mays": ":c2"}),
        ("thesaurus", "Fruehe Toepferei", {"Fruehe Toepferei": ":c4"}),
        ("thesaurus", "Fruhe Topferei", {"Fruhe Topferei": ":c4"}),
        ("thesaurus", "Delft <Fayence>", {"Delft": ":c5", "Delft <Fayence": ":c5"}),
        ("thesaurus", "K11", {"K11": ":c5"}),
        ("thesaurus", "c3", {"c3": ":c3"}),
    ],
)
def test_what_words_name(graphs, graph, keywords, named):
    assert linked(graphs[graph], keywords) == named


def test_a_deprecated_term_ranks_below_a_live_one(tmp_path):
    graph = Graph(tmp_path, INSECTS.replace(":specimen a obo:IN_03 .", ""))
    assert graph.named("ala") == [("obo:IN_03", "alias"), ("obo:IN_00", "deprecated")]
    assert linked(graph, "ala") == {"ala": "obo:IN_03 obo:IN_00"}


def test_the_relations_of_a_class(graphs):
    insects = graphs["insects"]
    part_of = Derived("restriction", (iri("obo:BFO_0000050"),)).iri
    ancestors = Derived("closure", (iri("rdfs:subClassOf"),)).iri
    assert insects.traits("obo:IN_02") == {
        "rdfs:subClassOf": 1,
        "^rdfs:subClassOf": 1,
        ancestors: 1,
        f"^{ancestors}": 1,
        f"^{part_of}": 1,
        "obo:IAO_0000115": 1,
        "owl:Class": 1,
    }
    assert insects.traits(":HardWing")[ancestors] == 2
    assert (insects.predicates[part_of].label, insects.predicates[part_of].inverse_names) == ("part of", ("has part",))
    assert "synonym" in [predicate.label for predicate in insects.index.predicates]


def test_only_an_ontology_calls_a_superclass_a_parent(graphs):
    in_ontology, in_data = (graphs[name].predicates["rdfs:subClassOf"] for name in ("insects", "towns"))
    assert (("parent", None) in in_ontology.names, "child" in in_ontology.inverse_names) == (True, True)
    assert (("parent", None) in in_data.names, in_data.noise, in_ontology.noise) == (False, True, False)


def test_a_named_class_in_an_intersection_is_a_parent(tmp_path):
    (tmp_path / "insects.nt").write_bytes(ntriples(f"{INSECTS} {HALTERE} :knob a :Haltere ."))
    qga_loaders.load(tmp_path / "insects.nt", tmp_path / "db", model="none", quiet=True)
    expected = {
        "haltere parent": {"wing"},
        "subclasses of wing": {"ala", "haltere", "élitro"},
        "wings": {"knob", "specimen"},
    }
    with qga.open(tmp_path / "db", model="none") as engine:
        assert {words: {answer.label for answer in engine.search(words)} for words in expected} == expected


@pytest.mark.parametrize(
    ("stated", "predicate", "parents"), [("obo:IN_01", PARENT, 2), ("obo:IN_03", "rdfs:subClassOf", 1)]
)
def test_one_predicate_gives_all_parents(tmp_path, stated, predicate, parents):
    graph = Graph(tmp_path, f"{INSECTS} {HALTERE} :Haltere rdfs:subClassOf {stated} .")
    assert [name for name, each in graph.predicates.items() if each.label == "superclass"] == [predicate]
    assert graph.traits(":Haltere")[predicate] == parents


def test_labels_and_lists_are_no_things(graphs):
    thesaurus = graphs["thesaurus"]
    assert (thesaurus.label(":c2"), thesaurus.label(":c3")) == ("maize", "Avena")
    assert not {":l1", ":l3"} & set(thesaurus.nodes)
    authors = thesaurus.predicates[Derived("members", (iri(":authorList"),)).iri]
    assert (authors.triples, ("author", None) in authors.names, ":authorList" in thesaurus.predicates) == (3, 1, 0)


def test_brackets_around_a_word_are_no_comparison():
    assert [token.text for token in parse("Meyer <1900-1950>").tokens] == ["Meyer", "1900", "1950"]
    assert [token.text for token in parse("age <30 size>7").tokens] == ["age", "<", "30", "size", ">", "7"]
