import pytest

from tests.loaders.indexing.graphs import Graph, iri

DBPEDIA = """
dbr:United_States rdfs:label "United States"@en ; a dbo:Country, schema:Country ; foaf:name "The States"@en ;
    dbo:abstract "A country."@en ; dbo:wikiPageWikiLink dbr:Linked ; dbo:capital dbr:Washington .
dbr:USA dbo:wikiPageRedirects dbr:United_States ; rdfs:label "U.S.A."@en .
dbr:Murica dbo:wikiPageRedirects dbr:USA .
dbr:Ada dbo:birthPlace dbr:USA ; dbp:birthPlace dbr:Washington ; dbo:careerStation dbr:Ada__1 .
dbr:Ada__1 dbo:team dbr:1860_Munich . dbr:1860_Munich dbo:ground dbr:Munich .
<http://dbpedia.org/resource/America_(disambiguation)> dbo:wikiPageDisambiguates dbr:USA, dbr:Americas .
dbr:Egg dbo:wikiPageRedirects dbr:Hen . dbr:Hen dbo:wikiPageRedirects dbr:Egg .
"""

FREEBASE = """
ns:m.01 ns:type.object.name "Tom Hanks"@en ; rdfs:label "Tom Hanks"@en ; ns:common.topic.alias "Hanx"@en ;
    ns:type.object.type ns:film.actor, ns:common.topic, ns:base.fans.topic ; a ns:film.actor ;
    ns:film.actor.film ns:m.02 ; ns:user.joe.likes.pet ns:m.03 ; ns:type.object.key "/en/tom" ;
    ns:people.person.place_of_birth ns:m.04 .
ns:m.02 ns:film.performance.film ns:m.03 ; ns:film.performance.actor ns:m.01 .
ns:m.03 ns:type.object.name "Big"@en . ns:m.04 ns:type.object.name "Concord"@en .
ns:film.actor.film ns:type.object.type ns:type.property ; ns:type.object.name "Film performances"@en ;
    ns:type.property.reverse_property ns:film.performance.actor ; ns:type.property.schema ns:film.actor .
"""

WIKIDATA = """
wd:Q42 rdfs:label "Douglas Adams"@en ; skos:prefLabel "Douglas Adams"@en ; skos:altLabel "DNA"@en ;
    schema:description "author"@en ; a <http://wikiba.se/ontology#Item> ; wdt:P31 wd:Q5 ; wdt:P19 wd:Q350 ;
    wdt:P921 wd:Q5 ; <http://www.wikidata.org/prop/P19> <http://www.wikidata.org/entity/statement/Q42-1> .
<http://www.wikidata.org/entity/statement/Q42-1> a <http://wikiba.se/ontology#Statement> ;
    <http://www.wikidata.org/prop/statement/P19> wd:Q350 ; <http://www.wikidata.org/prop/qualifier/P580> "1952" ;
    <http://www.w3.org/ns/prov#wasDerivedFrom> <http://www.wikidata.org/reference/a1> .
<http://www.wikidata.org/reference/a1> <http://www.wikidata.org/prop/reference/P248> wd:Q36578 .
wd:Q5 rdfs:label "human"@en ; wdt:P279 wd:Q215627 . wd:Q215627 rdfs:label "person"@en .
wd:Q1 owl:sameAs wd:Q42 .
wd:P19 rdfs:label "place of birth"@en, "Geburtsort"@de ; skos:altLabel "born in"@en ;
    schema:description "where born"@en ; wdt:P31 wd:Q18608756 .
"""


@pytest.fixture(scope="module")
def dbpedia(tmp_path_factory):
    return Graph(tmp_path_factory.mktemp("dbpedia"), DBPEDIA)


def test_redirects_name_their_target_and_add_to_its_popularity(dbpedia):
    assert dbpedia.index.profile == "dbpedia"
    assert dbpedia.named("usa") == dbpedia.named("murica") == [("dbr:United_States", "redirect")]
    assert not {"dbr:USA", "dbr:Murica"} & set(dbpedia.nodes)
    # Two triples of its own, two redirects, and one triple that points to a redirect.
    assert dbpedia.index.degree(dbpedia.nodes.index("dbr:United_States")) == 5


def test_a_cycle_of_redirects_leads_nowhere(dbpedia):
    assert "redirect" not in dict(dbpedia.named("egg")).values()


def test_a_disambiguation_page_names_all_its_targets(dbpedia):
    assert dbpedia.named("america") == [("dbr:United_States", "disambiguation"), ("dbr:Americas", "disambiguation")]


def test_page_links_and_abstracts_stay_out(dbpedia):
    assert "dbr:Linked" not in dbpedia.nodes
    assert not {"dbo:abstract", "dbo:wikiPageWikiLink", "dbo:wikiPageRedirects"} & set(dbpedia.predicates)


def test_dbpedias_names_twins_and_mediators(dbpedia):
    assert dbpedia.named("the states") == [("dbr:United_States", "alias")]
    assert dbpedia.predicates["dbo:birthPlace"].equivalents == (dbpedia.index.predicate_ids[iri("dbp:birthPlace")],)
    assert (dbpedia.predicates["dbo:careerStation"].to_mediator, dbpedia.predicates["dbo:team"].to_mediator) == (1, 0)
    assert {name: kind.noise for name, kind in dbpedia.classes.items()} == {"dbo:Country": 0, "schema:Country": 1}


def test_freebase(tmp_path):
    graph = Graph(tmp_path, FREEBASE)
    assert (graph.index.profile, graph.index.type_predicates) == ("freebase", (iri("ns:type.object.type"),))
    assert (graph.named("tom hanks"), graph.named("hanx")) == ([("ns:m.01", "label")], [("ns:m.01", "alias")])
    assert len(graph.index.names) == 4
    film, birth = graph.predicates["ns:film.actor.film"], graph.predicates["ns:people.person.place_of_birth"]
    assert (film.label, film.to_mediator, film.inverse_names) == ("Film performances", 1, ("actor",))
    assert graph.index.predicates[film.inverse].iri == iri("ns:film.performance.actor")
    assert graph.index.classes[film.domain].label == "actor"
    assert (birth.label, birth.context, birth.to_entity) == ("place of birth", "person", 1)
    entries = graph.predicates | graph.classes
    assert {name for name, entry in entries.items() if entry.noise} == {"ns:user.joe.likes.pet", "ns:base.fans.topic"}
    assert not {"ns:common.topic", "ns:type.object.key"} & set(entries)
    assert not graph.index.predicate_vectors[graph.index.predicate_ids[iri("ns:user.joe.likes.pet")]].any()


def test_wikidata(tmp_path):
    graph = Graph(tmp_path, WIKIDATA)
    assert (graph.index.profile, graph.index.type_predicates) == ("wikidata", (iri("wdt:P31"),))
    assert graph.traits("wd:Q42") == {"wdt:P19": 1, "wdt:P921": 1, "wd:Q5": 1, "wd:Q215627": 1}
    birth = graph.predicates["wdt:P19"]
    assert birth.names == (("place of birth", "en"), ("Geburtsort", "de"), ("born in", "en"))
    assert birth.comment == "where born"
    assert graph.classes["wd:Q215627"].spelled == (iri("wd:Q215627"), iri("wd:Q5"))
    assert graph.nodes == ["wd:Q42", "wd:Q350", "wd:Q5", "wd:P19"]  # and no statement or reference
    assert (graph.index.ordinary_nodes, graph.index.identified("q350")) == (3, [1])
    assert graph.named("q350") == graph.named("q1") == []


def test_a_name_for_all_languages_is_shown_before_a_foreign_one(tmp_path):
    graph = Graph(tmp_path, 'wd:Q7 rdfs:label "Mailand"@de, "Milano"@mul ; wdt:P17 wd:Q38 .')
    node = graph.nodes.index("wd:Q7")
    assert (graph.index.label(node), graph.index.label(node, "de")) == ("Milano", "Mailand")
