"""A thing's card."""

import pytest

import qga
import qga_loaders
from qga.backends.endpoint import EndpointBackend
from qga.errors import SettingError
from qga_plugin.demo import SAMPLE
from qga_plugin.results.about import about
from tests.readings import THING, VOCABULARY
from tests.upstreams import Virtuoso

CROWD = 3000
TOWN = """
@prefix : <urn:t/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Politician rdfs:subClassOf :Person . :Animal rdfs:subClassOf :Species .
:ada a :Politician, :Animal ; rdfs:label "Ada" ; :party :greens ; :home :town ; <urn:u/home> "town", "" ;
    rdfs:comment "A mayor."@en, "Eine Bürgermeisterin."@de ; :term [ :office :mayor ; :start 2001 ] .
"""


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    people = "".join(f":p{number} a :Politician ; :party :greens ; :home :town . " for number in range(9))
    animals = "".join(f":a{number} a :Animal ; :den :town . " for number in range(CROWD))
    (folder / "town.ttl").write_text(TOWN + people + animals)
    qga_loaders.load(folder / "town.ttl", folder / "db", model="none", quiet=True)
    with qga.open(folder / "db", model="none") as engine:
        yield engine


def told(facts):
    return {fact["label"]: [value["label"] for value in fact["values"]] for fact in facts}


def test_a_card_has_types_facts_in_and_out_and_namesakes(call):
    card = call("/about", iri=f"{THING}Paris")
    assert (card["label"], card["types"]) == ("Paris", [{"label": "city", "iri": f"{VOCABULARY}City"}])
    assert told(card["outgoing"]) == {"country": ["France"], "population": ["2150000"]}
    assert told(card["incoming"])["capital"] == ["France"]
    assert f"{THING}Paris_Texas" in [each["iri"] for each in card["namesakes"]]


def test_labels_and_the_description_follow_the_language(call, town):
    card = call("/about", iri=f"{THING}Canada", language="de")
    assert card["label"] == "Kanada"
    assert {(label["value"], label["xml:lang"]) for label in card["labels"]} == {("Canada", "en"), ("Kanada", "de")}
    assert about(town, "urn:t/ada")["description"] == "A mayor."
    assert about(town, "urn:t/ada", "de")["description"] == "Eine Bürgermeisterin."


def test_a_type_whose_instances_are_unlike_the_thing_is_left_out(town):
    assert [kind["label"] for kind in about(town, "urn:t/ada")["types"]] == ["politician"]


def test_twins_are_told_once_and_a_mediator_by_what_it_joins(town):
    facts = told(about(town, "urn:t/ada")["outgoing"])
    assert facts == {"party": ["greens"], "home": ["town"], "term": ["mayor, 2001"]}


def test_a_crowd_of_neighbours_is_counted_but_not_read(town):
    class Counting:
        rows = 0

        def select(self, sparql):
            found = town.backend.select(sparql)
            self.rows += len(found)
            return found

    backend = Counting()
    facts = about(town.using(backend), "urn:t/town")["incoming"]
    assert [(fact["label"], fact["count"]) for fact in facts] == [("den", CROWD), ("home", 10)]
    assert backend.rows < CROWD / 20


def test_an_endpoint_gives_the_same_card(engine, tmp_path):
    with Virtuoso(tmp_path, [SAMPLE]) as server:
        remote = engine.using(EndpointBackend(server.url))
        for name in ("Canada", "Marie_Curie"):
            ours, theirs = about(engine, THING + name), about(remote, THING + name)
            assert told(ours["outgoing"] + ours["incoming"]) == told(theirs["outgoing"] + theirs["incoming"]) != {}


def test_a_thing_that_the_graph_lacks_has_an_empty_card(call):
    card = call("/about", iri="urn:nothing")
    assert card["types"] == card["outgoing"] == card["incoming"] == card["labels"] == []


@pytest.mark.parametrize("parameters", [{}, {"iri": "Paris"}, {"iri": "urn:a> ?p ?o"}])
def test_what_is_no_iri_is_refused(call, parameters):
    with pytest.raises(SettingError, match="a whole IRI"):
        call("/about", **parameters)


def test_a_fact_leads_to_the_reading_that_runs_its_way(scripted, call):
    (fact,) = [fact for fact in call("/about", iri=f"{THING}Ottawa")["incoming"] if fact["label"] == "capital"]
    rows = call("/page/answers", q=fact["keywords"], follow="in")["rows"]
    assert [row[0]["label"] for row in rows] == ["Canada"]
    assert call("/page/answers", q=f"<{THING}Ottawa> <{VOCABULARY}capital>", follow="out")["total"] == 0
    assert call("/page/answers", q="Canada capital", follow="in")["rows"][0][0]["label"] == "Ottawa"


def test_a_fact_of_a_class_leads_to_a_table(scripted, call):
    table = call("/page/answers", q=f"<{VOCABULARY}Country> <{VOCABULARY}capital>", follow="out")
    assert [column["label"] for column in table["columns"]] == ["country", "capital"]
    assert [cell["label"] for cell in table["rows"][0]] == ["Austria", "Vienna"]


def test_a_lone_text_stands_for_its_thing_only_if_no_other_has_it(scripted, call):
    assert [call("/page/answers", q=text)["thing"] for text in ("yen", "euro")] == [f"{THING}Japan", None]


def test_the_terminal_shows_a_lone_names_facts(scripted, search):
    lines = [line.split() for line in search("Paris").out.splitlines()]
    assert ["population", "2,150,000"] in lines and ["<-", "capital", "France"] in lines
