"""The three silences, in `/search` and in the terminal."""

import json

import pytest

import qga
from qga.errors import SettingError
from qga_plugin.results.search import Search
from tests.readings import THING, VOCABULARY

pytestmark = pytest.mark.usefixtures("scripted")


def test_a_withheld_reading_is_listed_with_no_rows(call):
    body = call("/search", q="Canada seat")
    assert [(each["sentence"], each["confidence"]) for each in body["interpretations"]] == [
        ("The capital of Canada", 0.125)
    ]
    assert (body["withheld"], body["answers"], body["total"], body["table"]["rows"]) == (True, [], 0, [])


def test_a_request_may_set_its_own_threshold(call):
    body = call("/search", q="Canada seat", min_confidence="0")
    assert (body["withheld"], body["silence"], body["answers"][0]["label"]) == (False, None, "Ottawa")
    assert call("/search", q="Canada capital", min_confidence="0.95")["withheld"]
    assert call("/search", q="Canada capital", rank="2")["withheld"]


@pytest.mark.parametrize("threshold", ["2", "-1", "nan", "high"])
def test_a_bad_threshold_is_named(call, threshold):
    with pytest.raises(SettingError, match="min_confidence must be a number from 0 to 1"):
        call("/search", q="Canada seat", min_confidence=threshold)


@pytest.mark.parametrize(
    ("keywords", "kind", "message"),
    [
        ("qzxv", "not_understood", "Nothing in this graph means “qzxv”."),
        ("Canada revenue", "not_understood", "Nothing in this graph means “revenue” for Canada."),
        ("country revenue", "not_understood", "Nothing in this graph means “revenue” for countries."),
        ("Canada seat", "unsure", "This reading is only 12% likely to be right."),
        ("Canada spouse", "empty", "This graph has no spouse for Canada."),
    ],
)
def test_the_silences_are_told_apart(call, keywords, kind, message):
    silence = call("/search", q=keywords)["silence"]
    assert (silence["kind"], silence["message"]) == (kind, message)


def test_a_trusted_reading_answers_though_it_leaves_a_word(call):
    body = call("/search", q="Canada capital soon")
    assert (body["silence"], body["ignored"], body["total"]) == (None, ["soon"], 1)


def test_the_nearest_relation_that_the_thing_has_comes_first(call):
    first = call("/search", q="Canada inhabitants")["silence"]["suggestions"][0]
    keywords = f"<{THING}Canada> <{VOCABULARY}population>"
    assert first == {"label": "population of Canada", "keywords": keywords, "incoming": False}
    assert call("/search", q=keywords)["answers"][0]["value"] == "38000000"


def test_with_no_sentence_model_the_usual_relations_come_first(page_db):
    with qga.open(page_db, model="none") as engine:
        labels = [each.label for each in Search(engine, "country revenue").silence.suggestions]
    nouns = ("area", "capital", "currency", "demonym", "population")
    assert sorted(labels) == [f"{noun} of countries" for noun in nouns]


def test_the_service_form_of_a_guess_gives_its_rows(call):
    assert "keyword:minConfidence 0" in call("/page/reading", q="Canada seat")["service"]
    assert "minConfidence" not in call("/page/reading", q="Canada capital")["service"]


def test_the_terminal_says_what_it_withheld_and_which_flag_shows_it(search):
    out = search("Canada seat").out
    assert "Withheld: “The capital of Canada” (confidence 0.12). --min-confidence 0 shows it." in out
    assert f"'<{THING}Canada> <{VOCABULARY}capital>'" in out and "Ottawa" not in out
    guessed = search("Canada seat", "--min-confidence", "0").out
    assert "Unsure: this is a guess" in guessed and "Ottawa" in guessed


def test_the_terminal_tells_the_silences_apart(search):
    assert "Not understood: Nothing in this graph means “revenue”" in search("Canada revenue").out
    assert "No answers: This graph has no spouse for Canada." in search("Canada spouse").out


def test_a_format_for_programs_keeps_the_cause_out_of_its_data(search):
    out, err = search("Canada seat", "--format", "csv")
    assert out == "label,value\r\n" and err.startswith("Unsure: ")
    assert json.loads(search("Canada seat", "--format", "json").out)["withheld"]
    out, err = search("Canada seat", "--format", "sparql", status=1)
    assert out == "" and "--min-confidence 0" in err
