"""Alternatives, texts, aggregates, columns and orders, in the sentence and in the picture."""

from dataclasses import replace

import pytest

from qga.query_graph import Average, Column, Comparison, Order, Ranking
from qga_plugin.page.diagram import diagram
from qga_plugin.verbalise.sentence import sentence
from tests.engine.sparql.ships import graph, own, total, way
from tests.engine.sparql.test_random_graphs import random_graph
from tests.plugin.verbalise.graphs import FREE, edge, measure, named, some

SINGER, STADIUM, CONCERT, FRANCE = some("singer"), some("stadium"), some("concert"), named("France")
AGE, NAME = measure(0, "age"), measure(0, "name", "text")
HELD, NAME_AND_AGE = [edge(1, "stadium", 0)], [edge(1, "name", 0), edge(1, "age", 2)]
FRENCH_OR_OLD = graph([SINGER, FRANCE], [edge(0, "country", 1, either=1)], Comparison(AGE, ">", 40.0, either=1))
BY_COUNTRY = graph(
    [FREE, SINGER, FREE],
    [edge(1, "country", 0), edge(1, "age", 2)],
    Column(0, "country"),
    Column(1, "singer", "count"),
    Column(2, "age", "maximum"),
)

SENTENCES = {
    "Singers whose birth place is France (or a place within it)": graph(
        [SINGER, replace(FRANCE, within=way("in"))], [edge(0, "birth place", 1)]
    ),
    "Singers whose age is more than 40 or whose country is France": FRENCH_OR_OLD,
    "Singers whose name starts with “j” and (whose age is more than 40 or whose country is France)": replace(
        FRENCH_OR_OLD, comparisons=(*FRENCH_OR_OLD.comparisons, Comparison(NAME, "starts", "j"))
    ),
    "Whether either Piaf’s age is more than 40 or the country of Piaf is France": replace(
        FRENCH_OR_OLD, vertices=(named("Piaf"), FRANCE), form="boolean"
    ),
    "Stadiums that are not the stadium of a Concert whose year is in 2014": graph(
        [STADIUM, CONCERT], [edge(1, "stadium", 0, negated=True)], Comparison(measure(1, "year", "date"), "=", "2014")
    ),
    "Singers whose name does not contain “hey”": graph([SINGER], [], Comparison(NAME, "contains", "hey", negated=True)),
    "Singers whose age is between 20 and 30": graph(
        [SINGER], [], Comparison(AGE, ">=", 20.0), Comparison(AGE, "<=", 30.0)
    ),
    "Singers whose age is more than the average": graph(
        [SINGER, FREE], [edge(0, "age", 1)], Comparison(own(1), ">", Average())
    ),
    "The 3 highest ages of Singers": graph([FREE, SINGER], [edge(1, "age", 0)], Ranking(own(0), True, 3)),
    "The Singer with the alphabetically first name": graph([SINGER], [], Ranking(NAME, False)),
    "The Singer with the lowest age": graph([SINGER], [], Ranking(AGE, False, ties=True)),
    "The Stadium with the most Concerts (whose country is France)": graph(
        [STADIUM, CONCERT, FRANCE], [*HELD, edge(1, "country", 2)], Ranking(total(0, 1), True)
    ),
    "People whose number of Films (by “director”) is at least 2": graph(
        [some("person"), some("film")], [edge(1, "director", 0)], Comparison(total(0, 1), ">=", 2.0)
    ),
    "Stadiums whose number of Concerts (whose number of Singers is more than 2) is exactly 1": graph(
        [STADIUM, CONCERT, SINGER],
        [*HELD, edge(1, "singer", 2)],
        Comparison(total(0, 1), "=", 1.0),
        Comparison(total(1, 2), ">", 2.0),
    ),
    "The country with the most Singers": graph([FREE, SINGER], [edge(1, "country", 0)], Ranking(total(0, 1), True)),
    "The Stadium with the highest average price of Concerts": graph(
        [STADIUM, CONCERT, FREE], [*HELD, edge(1, "price", 2)], Ranking(total(0, 2, "average"), True)
    ),
    "The earliest date of Concerts": graph(
        [FREE, CONCERT], [edge(1, "date", 0)], Column(0, "date", "minimum", scale="date"), form="minimum"
    ),
    "The name and age of Singers, sorted by age (highest first), then by name (A to Z)": graph(
        [FREE, SINGER, FREE],
        NAME_AND_AGE,
        Column(0, "name"),
        Column(2, "age"),
        Order(own(2), True),
        Order(own(0, "text")),
    ),
    "Concerts, with their year and stadium’s name": graph(
        [CONCERT, FREE, FREE, FREE],
        [edge(0, "year", 1), edge(0, "stadium", 2), edge(2, "name", 3)],
        Column(0, "concert"),
        Column(1, "year"),
        Column(3, "name"),
    ),
    "The number and highest age of Singers, for each country": BY_COUNTRY,
    "For each Stadium, its name and the number and average price of Concerts": graph(
        [FREE, STADIUM, CONCERT, FREE],
        [edge(1, "name", 0), edge(2, "stadium", 1), edge(2, "price", 3)],
        Column(0, "name"),
        Column(2, "concert", "count"),
        Column(3, "price", "average"),
    ),
    "For each of the 2 Stadiums with the highest total price of Concerts, the total price of Concerts": graph(
        [STADIUM, CONCERT, FREE],
        [*HELD, edge(1, "price", 2)],
        Column(0, "stadium"),
        Column(2, "price", "sum"),
        Ranking(total(0, 2, "sum"), True, 2),
    ),
    "Stadiums, sorted by number of Concerts (most first)": graph([STADIUM, CONCERT], HELD, Order(total(0, 1), True)),
}


@pytest.mark.parametrize("expected", SENTENCES)
def test_sentence(expected):
    assert sentence(SENTENCES[expected]) == expected


def boxes(box):
    return [box, *(far for child in box["children"] for far in boxes(child))]


def test_the_diagram_marks_alternatives():
    singer, france = boxes(diagram(FRENCH_OR_OLD))
    assert (singer["notes"], france["arrows"][0]["label"]) == (["either age is more than 40"], "or country")


def test_the_diagram_marks_each_column():
    assert [(box["answer"], box["notes"]) for box in boxes(diagram(BY_COUNTRY))] == [
        (True, ["a row for each"]),
        (True, ["their count"]),
        (True, ["the highest"]),
    ]


def test_the_diagram_notes_an_order_by_an_aggregate():
    stadium = diagram(SENTENCES["Stadiums, sorted by number of Concerts (most first)"])
    assert stadium["notes"] == ["sorted by number of Concerts (most first)"]


def test_no_name_or_test_of_a_random_tree_goes_untold_or_undrawn():
    for query in map(random_graph, range(300)):
        words = [str(vertex.values[0]) for vertex in query.vertices if vertex.values]
        words += [each.measure.label for each in (*query.comparisons, *query.rankings) if each.measure.paths]
        for telling in (sentence(query), str(diagram(query))):
            assert [word for word in words if word not in telling] == []
