"""What needs more than the operas have: two places of one class, nested places, ties, flags and tables."""

import pytest

import qga
import qga_loaders
from qga.text.sentence_model import sentence_model
from tests.requirements import require

DATA = """
@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:Norway a :Country . :Italy a :Country .
:Oslo a :Town ; :locatedIn :Norway . :Bergen a :Town ; :locatedIn :Norway . :Rome a :Town ; :locatedIn :Italy .
:Heron a :Coach ; :origin :Oslo ; :destination :Rome ; :fare 90 ; :seats 50 ; :electric true ; :driver :Ada, :Bo .
:Swift a :Coach ; :origin :Rome ; :destination :Oslo ; :fare 90 ; :seats 40 ; :electric false ; :driver :Ada .
:Wren a :Coach ; :origin :Oslo ; :destination :Bergen ; :fare 30 ; :electric false ; :driver :Bo, :Cy .
:Ada a :Person ; :birthPlace :Oslo . :Bo a :Person ; :birthPlace :Norway . :Cy a :Person ; :birthPlace :Rome .
:Heron :launchDate "2019-03-01"^^xsd:date . :Swift :launchDate "2019-11-20"^^xsd:date .
:Wren :launchDate "2021-01-05"^^xsd:date .
:Di a :Person ; :birthPlace :Bergen .
"""
CASES = {
    "coaches origin Oslo destination Rome": ["Heron"],
    "coaches from Rome to Oslo": ["Swift"],
    "people born in Norway": ["Ada", "Bo", "Di"],
    "coach with the highest fare": ["Heron", "Swift"],
    "coaches with both driver Ada and Bo": ["Heron"],
    "electric coaches": ["Heron"],
    "coaches with more seats than Swift": ["Heron"],
}
TABLES = {
    "fare and seats of coaches": [("30", None), ("90", "40"), ("90", "50")],
    "how many coaches per origin": [("Oslo", "2"), ("Rome", "1")],
    "how many coaches launched per year": [("2019", "2"), ("2021", "1")],
    "average fare by origin": [("Oslo", "60"), ("Rome", "90")],
}


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    require(sentence_model(None), "the sentence model could not be fetched")
    folder = tmp_path_factory.mktemp("coaches")
    (folder / "coaches.ttl").write_text(DATA)
    qga_loaders.load([folder / "coaches.ttl"], folder / "db", quiet=True)
    with qga.open(folder / "db") as opened:
        yield opened


@pytest.mark.parametrize("keywords", CASES)
def test_answers(engine, keywords):
    assert [answer.label for answer in engine.search(keywords)] == CASES[keywords]


@pytest.mark.parametrize("keywords", TABLES)
def test_tables(engine, keywords):
    assert [tuple(cell and cell.label for cell in row) for row in engine.table(keywords).cells] == TABLES[keywords]


@pytest.mark.parametrize("keywords", ["Heron colour", "Ada salary", "luxury coaches", "weather in Oslo tomorrow"])
def test_what_the_graph_cannot_say_gets_no_rows(engine, keywords):
    assert engine.search(keywords) == []
