from datetime import date

import pytest
from rdflib import XSD, Literal, URIRef

import qga
from qga.query_graph import Column
from qga.results import Answer
from qga.table import Table, headers


@pytest.fixture
def engine(scripted, demo_db):
    with qga.open(demo_db) as opened:
        yield opened


def test_rows_are_plain_values_and_a_missing_one_keeps_its_row(engine):
    table = engine.table("country capital population borders")
    assert table.columns == ["country", "capital", "population", "borders"]
    assert table.rows[0] == ("Austria", "Vienna", 8_900_000, "Germany")
    assert ("Japan", "Tokyo", 126_000_000, None) in table.rows


def test_the_first_column_holds_the_answers(engine):
    for keywords in ("country capital population borders", "countries by population", "3 largest countries"):
        assert engine.table(keywords).answers == engine.search(keywords) != []


def test_a_ranked_or_sorted_answer_keeps_its_order_and_shows_its_value(engine):
    largest = engine.table("3 largest countries")
    assert largest.columns == ["country", "population"]
    assert largest.rows == [("United States", 331_000_000), ("Japan", 126_000_000), ("Germany", 83_000_000)]
    assert [answer.label for answer in engine.search("countries by population")[:2]] == ["Denmark", "Switzerland"]


def test_an_aggregate_is_named_in_its_header(engine):
    table = engine.table("cities per country")
    assert table.columns == ["country", "city count"]
    assert ("Poland", 1) in table.rows


def test_a_withheld_reading_has_a_table_only_on_request(engine):
    assert engine.table("Canada seat") == engine.table("qzxv") == Table([], [])
    assert engine.table("Canada seat", min_confidence=0).rows == [("Ottawa",)]
    assert engine.table(engine.interpret("Canada seat")[0]).rows == [("Ottawa",)]


def test_pandas_takes_a_table_as_it_is(engine):
    pandas = pytest.importorskip("pandas")
    table = engine.table("3 largest countries")
    assert pandas.DataFrame(table.rows, columns=table.columns)["population"].sum() == 540_000_000


def test_no_two_headers_are_the_same():
    columns = [Column(0, "name"), Column(1, "name"), Column(2, "age", "average")]
    assert headers(columns) == ["name", "name (2)", "average age"]


def cell(text, datatype=None):
    return Answer(Literal(text, datatype=datatype, normalize=False), text)


@pytest.mark.parametrize(
    ("text", "datatype", "value"),
    [
        ("007", None, "007"),
        ("9007199254740993", XSD.long, 9007199254740993),
        ("2", XSD.decimal, 2.0),
        ("1.5E9", URIRef("urn:dollar"), 1.5e9),
        ("1990", XSD.gYear, 1990),
        ("1", XSD.boolean, True),
        ("1990-05-17", XSD.date, date(1990, 5, 17)),
        ("many", XSD.integer, "many"),
    ],
)
def test_a_literal_is_pythons_own_value(text, datatype, value):
    [(found,)] = Table(["a"], [(cell(text, datatype),)]).rows
    assert (found, type(found)) == (value, type(value))


def test_sorting_goes_by_size_and_leaves_what_is_missing_last():
    table = Table(["a"], [(None,), (cell("10"),), (cell("a10"),), (cell("9.5"),), (cell("A2"),)])
    assert table.sorted_by(0).rows == [("9.5",), ("10",), ("A2",), ("a10",), (None,)]
    assert table.sorted_by(0, descending=True).rows == [("a10",), ("A2",), ("10",), ("9.5",), (None,)]
