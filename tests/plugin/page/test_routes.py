import csv
import io
import json
import re
from dataclasses import replace

import pytest
from rdflib import BNode, Graph, Literal, URIRef

import qga
import qga_loaders
from qga.errors import KeywordError, SettingError
from qga.query_graph import Edge, Hop, QueryGraph, Vertex
from qga.results import Answer
from qga_plugin.demo import SAMPLE
from qga_plugin.results.evidence import evidence
from qga_plugin.results.search import Search
from qga_plugin.results.spreadsheet import answers_csv
from qga_plugin.results.suggestions import suggestions
from qga_plugin.results.terms import answer_json
from qga_plugin.results.twins import distinctions
from qga_plugin.server.workers.routes import ROUTES

THING = "http://example.org/thing/"
VOCABULARY = "http://example.org/vocabulary/"


def test_search_has_exactly_the_documented_fields(call):
    body = call("/search", q="capital Canada")
    best = body["interpretations"][0]
    assert list(body) == ["interpretations", "answers", "total", "ignored", "withheld", "silence", "table"]
    assert list(best) == ["rank", "cost", "confidence", "sparql", "sentence", "ignored", "proven"]
    assert (best["rank"], best["sentence"]) == (1, "The capital of Canada")
    assert body["answers"] == [{"type": "uri", "value": f"{THING}Ottawa", "label": "Ottawa"}]
    assert (body["total"], body["ignored"]) == (1, [])


def test_the_sample_answers_the_papers_example(call):
    gold = (
        Graph()
        .parse(SAMPLE)
        .query("SELECT DISTINCT ?x { ?x a/rdfs:subClassOf* v:Scientist ; v:almaMater/v:country :United_States }")
    )
    answers = call("/search", q="scientist graduate from university locate USA")["answers"]
    assert len(answers) > 10
    assert {answer["value"] for answer in answers} == {str(row.x) for row in gold}


def test_pages_are_slices_of_one_list(call):
    whole = call("/search", q="city")
    part = call("/search", q="city", offset="5", limit="7")
    assert part["answers"] == whole["answers"][5:12]
    assert part["total"] == len(whole["answers"]) > 12


def test_rank_chooses_the_reading(call, engine):
    body = call("/search", q="population Paris", rank="2", min_confidence="0")
    expected = engine.backend.select(body["interpretations"][1]["sparql"])
    assert [answer["value"] for answer in body["answers"]] == [str(row["x"]) for row in expected]
    assert body["answers"] != call("/search", q="population Paris")["answers"]
    assert call("/search", q="population Paris", rank="100")["answers"] == []


def test_unknown_words_are_reported_and_are_no_error(call):
    body = call("/search", q="xqzv")
    assert (body["interpretations"], body["answers"], body["total"], body["ignored"]) == ([], [], 0, ["xqzv"])
    assert (body["withheld"], body["table"]) == (False, {"columns": [], "rows": [], "total": 0})
    assert call("/search", q="Canada capital xqzv")["ignored"] == ["xqzv"]


def test_language_chooses_the_labels(call):
    assert call("/search", q=f"<{THING}Germany>", language="de")["answers"][0]["label"] == "Deutschland"
    assert call("/suggest", q="deutschl", language="de")["suggestions"][0]["label"] == "Deutschland"


@pytest.mark.parametrize(
    ("route", "parameters", "cause"),
    [
        ("/search", {}, "parameter q"),
        ("/search", {"q": " "}, "keywords"),
        ("/search", {"q": "city", "limit": "-1"}, "limit must be a whole number"),
        ("/search", {"q": "city", "offset": "x"}, "offset must be a whole number"),
        ("/search", {"q": "city", "rank": "0"}, "rank must be a whole number"),
        ("/search", {"q": "city", "language": "a b"}, "language must be a language tag"),
        ("/suggest", {"q": "a" * 1001}, "1,000"),
        ("/page/download", {"q": "city", "format": "xls"}, "csv or json"),
        ("/page/evidence", {"q": "city", "type": "graph"}, "uri, literal or bnode"),
        ("/page/evidence", {"q": "xqzv", "type": "uri"}, "no reading"),
    ],
)
def test_a_bad_parameter_is_named(call, route, parameters, cause):
    with pytest.raises((KeywordError, SettingError), match=cause):
        call(route, **parameters)


@pytest.mark.parametrize(
    ("term", "fields"),
    [
        (Literal("x", lang="de"), {"type": "literal", "value": "x", "xml:lang": "de"}),
        (Literal(7), {"type": "literal", "value": "7", "datatype": "http://www.w3.org/2001/XMLSchema#integer"}),
        (Literal("x"), {"type": "literal", "value": "x"}),
        (BNode("b"), {"type": "bnode", "value": "b"}),
    ],
)
def test_an_answer_is_a_sparql_json_term_with_a_label(term, fields):
    assert answer_json(Answer(term, "name")) == {**fields, "label": "name"}


@pytest.mark.parametrize(
    ("text", "is_guarded"),
    [(text, True) for text in ("=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "＝1")]
    + [(text, False) for text in ("-12.5", "a=b", 'say "a, b"\nagain')],
)
def test_no_csv_cell_is_a_formula(text, is_guarded):
    rows = list(csv.reader(io.StringIO(answers_csv([Answer(Literal(text), text)]))))
    assert rows == [["label", "value"], ["'" * is_guarded + text] * 2]


def test_a_download_holds_every_answer(engine, call):
    reply = ROUTES["/page/download"](engine, {"q": f"<{VOCABULARY}Person>", "format": "json", "limit": "1"})
    assert reply.headers == {"Content-Disposition": 'attachment; filename="person.json"'}
    assert len(json.loads(reply.body)["answers"]) == call("/search", q=f"<{VOCABULARY}Person>")["total"] > 1


def test_suggest_has_exactly_the_documented_fields(call):
    assert call("/suggest", q="spouse barack ob")["suggestions"][0] == {
        "label": "Barack Obama",
        "iri": f"{THING}Barack_Obama",
        "kind": "entity",
        "description": "politician",
        "keywords": "spouse Barack Obama",
    }


@pytest.mark.parametrize(
    ("typed", "kind", "completed"),
    [
        ("scientist alma m", "relation", "scientist alma mater"),
        ("mathemati", "class", "mathematician"),
        ("birth place einst", "entity", "birth place Albert Einstein"),
        ("population zuri", "entity", "population Zürich"),
        ("spouse marie ", "entity", "spouse Marie Curie"),
        ('director "paris, te', "entity", 'director "Paris, Texas"'),
        (f"<{VOCABULARY}capital> canad", "entity", f"<{VOCABULARY}capital> Canada"),
    ],
)
def test_the_last_term_is_completed_from_the_index_alone(engine, typed, kind, completed):
    assert (kind, completed) in [(each["kind"], each["keywords"]) for each in suggestions(engine.index, typed)]


@pytest.mark.parametrize("typed", ["", " ", "?!", "xqzv", "capital <http://example.org/thing/Can", "Canada,"])
def test_nothing_is_suggested_without_an_unfinished_name(call, typed):
    assert call("/suggest", q=typed) == {"suggestions": []}


def test_namesakes_are_told_apart_and_the_lesser_known_is_pinned(call):
    found = {each["iri"]: each for each in call("/suggest", q="population pari")["suggestions"]}
    french, texan = found[f"{THING}Paris"], found[f"{THING}Paris_Texas"]
    assert (french["description"], french["keywords"]) == ("city", "population Paris")
    assert (texan["description"], texan["keywords"]) == ("city · Paris Texas", f"population <{THING}Paris_Texas>")


def test_each_example_is_wholly_understood_and_has_answers(call):
    examples = call("/page/examples")["examples"]
    assert examples
    for example in examples:
        body = call("/search", q=example["keywords"])
        assert body["answers"] and not body["ignored"]
        assert body["interpretations"][0]["sentence"] == example["sentence"]


def test_marks_cover_the_keywords_and_offer_pins(call):
    marks = call("/page/reading", q='population of "Paris" xqzv')["marks"]
    assert [(mark["text"], mark["role"]) for mark in marks if mark["role"] != "relation"][-2:] == [
        ("Paris", "entity"),
        ("xqzv", "unused"),
    ]
    assert " ".join(mark["text"] for mark in marks) == "population of Paris xqzv"
    assert f"population of <{THING}Paris_Texas> xqzv" in [choice["keywords"] for choice in marks[-2]["choices"]]


def test_one_word_of_a_name_can_be_pinned_alone(call):
    (name,) = call("/page/reading", q="Princeton University")["marks"]
    parts = [(choice["part"], choice["keywords"]) for choice in name["choices"]]
    assert ("University", f"Princeton <{VOCABULARY}University>") in parts


def test_a_pinned_iri_is_shown_by_its_label_and_can_be_unpinned(call):
    pinned = call("/page/reading", q=f"population <{THING}Paris_Texas>")["marks"][-1]
    assert (pinned["text"], pinned["unpinned"]) == ("Paris", "population Paris")
    assert [(choice["iri"], choice["current"]) for choice in pinned["choices"][:2]] == [
        (f"{THING}Paris_Texas", True),
        (f"{THING}Paris", False),
    ]


def test_readings_with_one_sentence_are_told_apart(engine):
    searches = [f"population <{THING}{name}>" for name in ("Paris", "Paris_Texas", "Ulm")]
    readings = [engine.interpret(keywords)[0] for keywords in searches]
    assert distinctions(engine.index, readings) == ["Paris, city", "Paris_Texas, city", ""]


def test_evidence_is_a_chain_from_the_answer(call):
    keywords = f"<{VOCABULARY}population> <{VOCABULARY}capital> <{THING}Canada>"
    (answer,) = call("/search", q=keywords)["answers"]
    chain = call("/page/evidence", q=keywords, **answer)["triples"]
    assert [[term["label"] for term in triple] for triple in chain] == [
        ["Ottawa", "population", "1020000"],
        ["Canada", "capital", "Ottawa"],
    ]


def test_twin_predicates_give_one_line_of_evidence(tmp_path):
    (tmp_path / "a.ttl").write_text("<urn:a/Emma> <urn:a/author> <urn:a/Austen> ; <urn:b/author> <urn:a/Austen> .")
    qga_loaders.load(tmp_path / "a.ttl", tmp_path / "db", model="none", quiet=True)
    edge = Edge(1, 0, ((Hop("urn:a/author"),), (Hop("urn:b/author"),)))
    graph = QueryGraph((Vertex(), Vertex(values=(URIRef("urn:a/Emma"),))), (edge,))
    with qga.open(tmp_path / "db", model="none") as engine:
        search = Search(engine, "Emma author")
        told = evidence(search, replace(search.reading, graph=graph), URIRef("urn:a/Austen"))
    assert [[term["label"] for term in triple] for triple in told["triples"]] == [["Emma", "author", "Austen"]]


def test_the_page_needs_no_file_that_the_package_lacks():
    static = SAMPLE.with_name("page") / "static"
    texts = "".join(path.read_text() for path in static.iterdir())
    named = set(re.findall(r'"(?:page/static/|\./)([\w.]+)"', texts))
    assert named | {"index.html"} == {path.name for path in static.iterdir()}
