"""A company's graph, in a vocabulary of its own and with nothing configured."""

import numpy as np
import pytest
from rdflib import BNode, Literal, URIRef

from tests.loaders.indexing.graphs import Graph, iri

COMPANY = """
:Person a owl:Class . :Unused a owl:Class ; rdfs:label "unused" .
:Employee rdfs:subClassOf :Person, [ a owl:Restriction ; owl:onProperty :worksIn ] .
:Manager rdfs:subClassOf :Employee ; rdfs:label "boss"@en, "Chef"@de ; rdfs:comment "Leads a  team." .
:worksIn a owl:ObjectProperty ; rdfs:domain :Employee ; rdfs:range :Department ; owl:inverseOf :employs ;
    owl:equivalentProperty :memberOf .
:neverUsed a owl:ObjectProperty .

:e1 a :Manager, owl:NamedIndividual ; :firstName "Ada" ; :lastName "Okafor" ; :title "Engineer" ; :badge "B-17" ;
    :worksIn :d1 ; :salary "90000" ; :hired "2015-03-01" ; :remote true ; :holds :contract_7 ;
    :address [ :city :Lagos ; :zip "01234" ] .
:e2 a :Employee ; :firstName "Bo" ; :lastName "Li" ; :title "Engineer" ; :badge "B-18" ; :worksIn :d1 ;
    :salary "50000.5" ; :hired "2019" ; :memberOf :d2 ; :mentor [ :name "Old Sage" ] .
:e3 a :Employee, :Person ; :firstName "Cy" ; :lastName "Li" ; :title "Clerk" ; :badge "B-19" ; :worksIn :d1, :d2 ;
    :salary 70000 ; :nickname "Cyborg" ; <http://other.org/works_in> :d2 .
:d1 a :Department ; :name "Research and Development"@en, "Forschung"@de ; :located :Lagos ; :budget 1 .
:d2 a :Department ; :name "Sales (Europe)" ; :located :NewYork .
:contract_7 :with :d1 ; :since "2015"^^xsd:gYear .
:c1 a :Country ; :countryName "France" ; :capitalName "Paris" .
:b1 a :Book ; :hasTitle "Paris, Texas" .
:Spain :mayorName "Ana" .
"""


@pytest.fixture(scope="module")
def graph(tmp_path_factory):
    return Graph(tmp_path_factory.mktemp("company"), COMPANY)


@pytest.mark.parametrize(
    ("key", "named"),
    [
        ("research and development", [(":d1", "label")]),
        ("forschung", [(":d1", "label")]),
        ("ada okafor", [(":e1", "label")]),
        ("france", [(":c1", "label")]),
        ("cyborg", [(":e3", "alias")]),
        ("sales", [(":d2", "short")]),
        ("paris", [("Paris", "literal"), (":b1", "short")]),
        ("b 17", [(":e1", "code")]),
        ("new york", [(":NewYork", "iri")]),
        ("contract 7", [(":contract_7", "iri")]),
        ("spain", [(":Spain", "iri")]),
        ("ana", [("Ana", "literal")]),
        ("rd", [(":d1", "acronym")]),
        ("engineer", [("Engineer", "literal")]),
        ("old sage", [("Old Sage", "literal")]),
        ("01234", [("01234", "literal")]),
        ("90000", []),
        ("unused", []),
        ("boss", []),
    ],
)
def test_names(graph, key, named):
    assert graph.named(key) == named


def test_labels_follow_the_language(graph):
    assert graph.label(":d1") == "Research and Development"
    assert graph.label(":d1", "de-AT") == "Forschung"
    terms = [URIRef(iri(name)) for name in (":e2", ":Manager", ":worksIn", ":notInGraph")] + [Literal(3), BNode("x")]
    assert graph.index.labels(terms, "de") == ["Bo Li", "Chef", "works in", "not In Graph", "3", "_:x"]


def test_nodes_are_numbered_by_popularity(graph):
    degrees = [graph.index.degree(node) for node in range(graph.index.ordinary_nodes)]
    assert degrees == sorted(degrees, reverse=True)
    assert (graph.nodes[0], degrees[0]) == (":e1", 10)
    assert graph.index.node(iri(":d1")) == graph.nodes.index(":d1")
    assert graph.index.node("Engineer") is None


def test_schema_and_labels_are_not_relations(graph):
    assert {name.partition(":")[0] for name, each in graph.predicates.items() if not each.noise} == {"", "http"}
    assert not {":neverUsed", ":employs", ":countryName", ":hasTitle"} & set(graph.predicates)
    assert not {":Person", ":Unused", ":worksIn", ":neverUsed", ":Book"} & set(
        graph.nodes[: graph.index.ordinary_nodes]
    )
    assert set(graph.classes) == {":Person", ":Employee", ":Manager", ":Department", ":Country", ":Book"}


def test_classes_inherit_instances(graph):
    person, manager = graph.classes[":Person"], graph.classes[":Manager"]
    assert person.instances == 3
    assert person.spelled == (iri(":Person"), iri(":Employee"), iri(":Manager"))
    assert [graph.index.classes[parent].iri for parent in manager.parents] == [iri(":Employee")]
    assert (manager.label, manager.comment) == ("boss", "Leads a team.")
    assert manager.names == (("boss", "en"), ("Chef", "de"), ("manager", None))
    assert {":Manager", ":Employee", ":Person", ":salary"} <= set(graph.traits(":e1"))


def test_declarations_and_twins(graph):
    works_in = graph.predicates[":worksIn"]
    assert (works_in.triples, works_in.subjects, works_in.objects) == (4, 3, 2)
    assert (works_in.inverse, works_in.inverse_names) == (None, ("employs",))
    assert [graph.index.classes[kind].label for kind in (works_in.domain, works_in.range)] == ["employee", "department"]
    same = {graph.index.predicates[other].iri for other in works_in.equivalents}
    assert same == {iri(":memberOf"), "http://other.org/works_in"}


@pytest.mark.parametrize(
    ("name", "shares"),
    [
        (":salary", {"to_number": 1}),
        (":hired", {"to_date": 1, "to_number": 0.5}),
        (":since", {"to_date": 1, "from_mediator": 1}),
        (":remote", {"to_boolean": 1}),
        (":title", {"to_text": 1}),
        (":holds", {"to_mediator": 1}),
        (":address", {"to_mediator": 1}),
        (":city", {"to_entity": 1, "from_mediator": 1}),
        (":located", {"to_entity": 1}),
    ],
)
def test_shares(graph, name, shares):
    predicate = graph.predicates[name]
    found = {field: getattr(predicate, field) for field in predicate.__slots__ if field.startswith(("to_", "from_"))}
    assert {field: share for field, share in found.items() if share} == shares


def test_numbers_in_strings_have_a_median(graph):
    salary = graph.predicates[":salary"]
    assert (salary.median, salary.objects) == (70000, 3)
    assert salary.datatypes == {iri("xsd:integer"): 1, iri("xsd:string"): 2}


def test_blank_nodes_count_in_cooccurrence(graph):
    assert graph.beside("^:address") == {"^:address": 1, ":city": 1, ":zip": 1}
    assert graph.beside(":Department")["^:worksIn"] == 2
    assert graph.traits("Engineer") == {"^:title": 2}


def test_vectors(graph):
    index = graph.index
    departments = [index.vector(graph.nodes.index(name)) for name in (":d1", ":d2")]
    centroid = index.centroids[2 * len(index.predicates) + index.class_ids[iri(":Department")]]
    assert np.linalg.norm(centroid) > 0.05
    assert centroid == pytest.approx(np.mean(departments, axis=0), abs=1e-3)
    assert index.predicate_vectors[index.predicate_ids[iri(":worksIn")]].any()
    assert not index.predicate_vectors[index.predicate_ids[iri(":salary")]].any()


def test_a_numbered_predicate_is_known_by_its_label(tmp_path):
    graph = Graph(tmp_path, ':P1 rdfs:label "name" . :P2 rdfs:label "owner" . :x1 :P1 "Acme" ; :P2 :x2 .')
    assert graph.named("acme") == [(":x1", "label")]
    assert graph.predicates[":P2"].names == (("owner", None),)


def test_numbered_and_opaque_iris_get_the_best_name_at_hand(tmp_path):
    uuid = "urn:uuid:6fa459ea-ee8a-3ca4-894e-db77e160355e"
    graph = Graph(tmp_path, f'<{iri(":order/1042")}> :item <{uuid}> . <{uuid}> :sku "AB-1" .')
    assert (graph.named("order 1042"), graph.named("1042")) == ([(":order/1042", "iri")], [(":order/1042", "short")])
    assert (graph.label(uuid), graph.index.names.frequency("ee8a")) == ("AB-1", 0)


def test_a_foreign_label_tagged_as_english_is_not_shown(tmp_path):
    graph = Graph(tmp_path, ':homeCountry rdfs:label "państwo"@en . :a :homeCountry :b .')
    assert graph.predicates[":homeCountry"].label == "home country"


def test_without_labels_numbered_iris_are_not_mediators(tmp_path):
    graph = Graph(tmp_path, ":room1 :nextTo :room2 . :room2 :nextTo :room3 .")
    assert graph.predicates[":nextTo"].to_entity == 1


def test_an_iri_made_of_its_objects_is_a_mediator(tmp_path):
    graph = Graph(
        tmp_path,
        """:EU rdfs:label "European Union" . :France rdfs:label "France" .
        :seat-EU-France :body :EU ; :member :France . :Marie_Curie :citizenOf :France ; :honouredBy :EU .""",
    )
    shares = {name: predicate.from_mediator for name, predicate in graph.predicates.items()}
    assert shares == {":body": 1, ":member": 1, ":citizenOf": 0, ":honouredBy": 0}


def test_a_class_with_facts_and_no_instances_is_an_entity(tmp_path):
    graph = Graph(
        tmp_path,
        """:Chiller a owl:Class ; :uses :water . :Room a owl:Class ; :reviewedBy :ann . :hall a :Room .
        :ann :knows :bo . :bo :knows :ann .""",
    )
    assert list(graph.predicates) == [":knows", ":uses"]
