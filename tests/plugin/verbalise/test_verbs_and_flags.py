"""Predicates that are named by a verb phrase, or that hold true or false."""

from dataclasses import replace

import pytest
from rdflib import Literal

import qga
import qga_loaders
from qga.query_graph import Kind, Vertex
from qga.sparql import table_columns
from qga.table import headers
from qga_plugin.commands.search import main
from qga_plugin.results.search import Search
from qga_plugin.verbalise.sentence import sentence
from tests.plugin.verbalise.graphs import FREE, edge, graph, named, some
from tests.readings import READINGS

TRUE, FALSE = (Vertex((Literal(truth),), label=str(truth).lower()) for truth in (True, False))
SHIP, ARGO, GREEK = some("ship"), named("Argo"), named("Greek")


def one(source, label, target, *, negated=False, **rest):
    return graph([source, target], edge(0, label, 1, negated=negated), **rest)


SENTENCES = {
    "Ships that are armed": one(SHIP, "is armed", TRUE),
    "Ships that are not armed": one(SHIP, "is armed", FALSE),
    "Ships that are not retired": one(SHIP, "retired", TRUE, negated=True),
    "Ships that are not marked false for “retired”": one(SHIP, "retired", FALSE, negated=True),
    "Ships that have a mast": one(SHIP, "has mast", TRUE),
    "Ships that have no mast": one(SHIP, "has mast", FALSE),
    "Ships that are in service": one(SHIP, "in service", TRUE),
    "Ships that do not require pilots": one(SHIP, "requires pilots", FALSE),
    "Ships that are marked “ocean going”": one(SHIP, "ocean going", TRUE),
    "Whether Argo is armed": one(ARGO, "is armed", TRUE, form="boolean"),
    "Whether Argo is retired": one(ARGO, "retired", TRUE, answer=1),
    "The “is armed” value of Argo": one(ARGO, "is armed", FREE, answer=1),
    "Ships that have a fleet": one(SHIP, "belongs to fleet", FREE),
    "Ships that have no fleet": one(SHIP, "belongs to fleet", some("fleet"), negated=True),
    "Ships whose fleet is Greek": one(SHIP, "belongs to fleet", GREEK),
    "Fleets of Argo": one(ARGO, "belongs to fleet", some("fleet"), answer=1),
    "The cargo of Argo": one(ARGO, "contains cargo", FREE, answer=1),
    "The part of Argo": one(ARGO, "has part list includes part", FREE, answer=1),
    "Whether Argo has a cargo": one(ARGO, "contains cargo", FREE, form="boolean"),
    "Ships that serve Greek (as route)": one(SHIP, "serves route", GREEK),
    "Ships that do not serve any route": one(SHIP, "serves route", FREE, negated=True),
    "Routes that Argo serves": one(ARGO, "serves route", FREE, answer=1),
    "Seas that Argo operates in": one(ARGO, "operates in sea", FREE, answer=1),
    "The causes of loss of Argo": one(ARGO, "causes of loss", FREE, answer=1),
    "The uses of timber of Argo": one(ARGO, "uses of timber", FREE, answer=1),
    "The lives lost of Argo": one(ARGO, "lives lost", FREE, answer=1),
}


@pytest.mark.parametrize("expected", SENTENCES)
def test_sentence(expected):
    assert sentence(SENTENCES[expected]) == expected


@pytest.mark.parametrize(
    ("reading", "header"),
    [
        (one(ARGO, "is armed", TRUE, form="boolean"), "yes or no"),
        (one(FREE, "escorts", ARGO), "name"),
        (one(FREE, "escorts", ARGO, form="count"), "count"),
        (one(ARGO, "contains cargo", FREE, answer=1), "cargo"),
    ],
)
def test_header(reading, header):
    assert headers(table_columns(reading)) == [header]


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("verbs")
    facts = "a :Ship ; :isArmed true ; :servesRoute :north ; :containsCargo :tea ; :builtBy :yard"
    (folder / "a.ttl").write_text(f"@prefix : <urn:x:> . :hind {facts} . :swan {facts} .")
    qga_loaders.load([folder / "a.ttl"], folder / "db", quiet=True)
    return folder / "db"


@pytest.mark.parametrize(
    ("label", "target", "message"),
    [
        ("contains cargo", FREE, "This graph has no cargo for Argo."),
        ("serves route", FREE, "This graph has no route that Argo serves."),
        ("built by", FREE, "This graph has nothing that Argo is built by."),
        ("is armed", TRUE, "This graph does not say that Argo is armed."),
    ],
)
def test_a_missing_fact(db, scripted, monkeypatch, label, target, message):
    monkeypatch.setitem(READINGS, "fact", [(one(ARGO, label, target, answer=1), 0.9)])
    with qga.open(db) as engine:
        assert Search(engine, "fact").silence.message == message


def test_suggestions_for_a_class(db, scripted, monkeypatch):
    ships = replace(SHIP, kinds=(Kind(("urn:x:Ship",), "ship"),))
    monkeypatch.setitem(READINGS, "ship revenue", [(graph([ships]), 0.02, "revenue")])
    with qga.open(db) as engine:
        labels = {each.label for each in Search(engine, "ship revenue").silence.suggestions}
    assert labels == {"whether ships are armed", "what route ships serve", "cargo of ships", "what ships are built by"}


def test_a_withheld_reading_never_shows_the_threshold(db, scripted, monkeypatch, capsys):
    monkeypatch.setitem(READINGS, "ships", [(graph([SHIP]), 0.3987)])
    assert main(["--db", str(db), "--min-confidence", "0.4", "ships"]) == 0
    out = capsys.readouterr().out
    assert "only 39% likely" in out and "(confidence 0.39)" in out
