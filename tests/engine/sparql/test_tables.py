"""Tables have the right rows on each kind of store."""

import pytest

from qga.query_graph import Column, Comparison, Order, Ranking, Vertex
from qga.sparql import probe_sparql, table_columns, table_sparql, to_sparql
from tests.engine.sparql.ships import (
    FREE,
    SAILOR,
    SHIP,
    TYPES,
    VESSEL,
    edge,
    graph,
    in_order,
    measure,
    named,
    own,
    rows,
    total,
    way,
)

AGE = measure(0, "age")
CREW = [edge(1, "ship", 0), edge(1, "age", 2), edge(1, "pay", 3)]
BUILT_AND_AGE = [edge(1, "built", 0), edge(2, "ship", 1), edge(2, "age", 3)]
NAME_AND_LENGTH = [edge(1, "name", 0), edge(1, "length", 2)]


def columns(*specifications):
    return [Column(each, "") if isinstance(each, int) else Column(each[0], "", each[1]) for each in specifications]


CASES = {
    "the answer alone": (graph([SHIP]), "a, b, d"),
    "a missing cell": (graph([SHIP, FREE], [edge(0, "colour", 1)], *columns(0, 1)), "a red, b red, d -"),
    "a count for each year": (
        graph([Vertex(is_year=True), VESSEL], [edge(1, "built", 0)], *columns(0, (1, "count"))),
        "- 1, 1949 1, 1950 1, 1951 1",
    ),
    "a sum for each year": (
        graph([Vertex(is_year=True), VESSEL, SAILOR, FREE], BUILT_AND_AGE, *columns(0, (3, "sum"))),
        "1949 9, 1950 120, 1951 50",
    ),
    "a maximum for each year": (
        graph([Vertex(is_year=True), VESSEL, SAILOR, FREE], BUILT_AND_AGE, *columns(0, (3, "maximum"))),
        "1949 9, 1950 60, 1951 50",
    ),
    "a missing first cell": (
        graph([FREE, SHIP, FREE], NAME_AND_LENGTH, *columns(0, 2)),
        "- 1000, Aurora 90, borealis 120.5",
    ),
    "no empty row": (
        graph([FREE, SHIP, FREE], [edge(1, "name", 0), edge(1, "colour", 2)], *columns(0, 2)),
        "Aurora red, borealis red",
    ),
    "no class": (
        graph([FREE, FREE, FREE], [edge(1, "depth", 0), edge(1, "in", 2)], *columns(0, 2)),
        "- england, 11 norway, 7 yorkshire",
    ),
    "a cell two edges away": (
        graph([SAILOR, FREE, FREE], [edge(0, "ship", 1), edge(1, "colour", 2)], *columns(0, 2)),
        "ann red, bob red, cy red, di red, ed blue, flo -",
    ),
    "of a name": (graph([FREE, named("a"), FREE], NAME_AND_LENGTH, *columns(0, 2)), "Aurora 90"),
    "count of each": (graph([VESSEL, SAILOR], CREW[:1], *columns(0, (1, "count"))), "a 3, b 1, c 1"),
    "count of each, with none": (graph([VESSEL, FREE], CREW[:1], *columns(0, (1, "count"))), "a 3, b 1, c 1, d 0"),
    "count first": (
        graph([SAILOR, FREE], [edge(0, "rank", 1)], *columns((0, "count"), 1), form="count"),
        "1 mate, 2 -, 3 cook",
    ),
    "aggregates do not multiply": (
        graph([VESSEL, SAILOR, FREE, FREE], CREW, *columns(0, (1, "count"), (2, "sum"), (3, "sum"), (2, "average"))),
        "a 3 120 35 40, b 1 50 40 50, c 1 9 - 9",
    ),
    "extremes of groups": (
        graph(
            [FREE, SAILOR, FREE], [edge(1, "rank", 0), edge(1, "age", 2)], *columns(0, (2, "minimum"), (2, "maximum"))
        ),
        "- 9 61, cook 30 60, mate 30 30",
    ),
    "a sum with a test far away": (
        graph(
            [FREE, SAILOR, SHIP, named("oslo")], [edge(2, "port", 3), edge(1, "ship", 2), edge(1, "age", 0)], form="sum"
        ),
        "120",
    ),
    "sums of groups with a test far away": (
        graph(
            [FREE, SAILOR, SHIP, named("oslo"), FREE],
            [edge(2, "port", 3), edge(1, "ship", 2), edge(1, "rank", 0), edge(1, "age", 4)],
            *columns(0, (4, "sum"), (1, "count")),
        ),
        "cook 90 2, mate 30 1",
    ),
    "cells with a test far away": (
        graph(
            [FREE, SAILOR, SHIP, named("oslo"), FREE],
            [edge(2, "port", 3), edge(1, "ship", 2), edge(1, "age", 0), edge(1, "rank", 4)],
            *columns(0, 4),
        ),
        "30 cook, 30 mate, 60 cook",
    ),
    "extremes of a class": (
        graph([FREE, SHIP, FREE, named("oslo")], [edge(1, "port", 3), *NAME_AND_LENGTH], *columns(0, (2, "maximum"))),
        "Aurora 90",
    ),
    "the average of nothing": (
        graph([SHIP, FREE], [edge(0, "age", 1)], *columns((0, "count"), (1, "average")), form="count"),
        "3 -",
    ),
    "cells of what lies within": (
        graph(
            [VESSEL, named("england", within=way("in")), FREE], [edge(0, "port", 1), edge(0, "name", 2)], *columns(0, 2)
        ),
        "a Aurora, b borealis",
    ),
    "aggregates of all": (
        graph(
            [FREE, SAILOR, FREE],
            [edge(1, "age", 0), edge(1, "pay", 2)],
            *columns((0, "average"), (0, "minimum"), (2, "maximum"), (1, "count")),
            form="average",
        ),
        "40 9 40 6",
    ),
    "a condition on groups": (
        graph([VESSEL, SAILOR, FREE], CREW[:2], *columns(0, (2, "average")), Comparison(total(0, 1), ">", 1.0)),
        "a 40 3",
    ),
    "what it was filtered by": (graph([SAILOR], [], Comparison(measure(0, "pay"), "<", 15.0)), "ann 10, bob 5"),
    "a count that it was filtered by": (
        graph([VESSEL, SAILOR], CREW[:1], Comparison(total(0, 1), "<", 2.0)),
        "b 1, c 1, d 0",
    ),
    "a filter that is shown already": (
        graph([SAILOR, FREE], [edge(0, "age", 1)], *columns(0, 1), Comparison(AGE, ">", 60.0)),
        "flo 61",
    ),
    "a count has no reason": (graph([SAILOR], [], Comparison(AGE, ">", 40.0), form="count"), "3"),
    "the greatest, with no name": (
        graph([FREE, SHIP, FREE], NAME_AND_LENGTH, *columns(0, 2), Ranking(measure(1, "length"), True)),
        "- 1000",
    ),
}

SORTED = {
    "what it was ranked by": (graph([SAILOR], [], Ranking(AGE, True, 3)), "flo 61, cy 60, di 50"),
    "only values that are numbers": (
        graph([VESSEL], [], Ranking(measure(0, "length"), True, 4)),
        "d 1000, b 120.5, a 90, c 90",
    ),
    "what it was sorted by": (
        graph([SAILOR], [], Order(measure(0, "pay"), True)),
        "di 40, bob 20, ann 10, cy -, ed -, flo -",
    ),
    "by a cell": (
        graph([SHIP, FREE], [edge(0, "name", 1)], *columns(0, 1), Order(own(1, "text"), True)),
        "b borealis, a Aurora, d -",
    ),
    "groups by their count": (
        graph([FREE, SAILOR], [edge(1, "rank", 0)], *columns(0, (1, "count")), Order(total(0, 1))),
        "mate 1, cook 3",
    ),
    "the first groups": (
        graph([VESSEL, SAILOR, FREE], CREW[:2], *columns(0, (2, "sum")), Ranking(total(0, 2, "sum"), True, 2)),
        "a 120, b 50",
    ),
}


def table(store, query, **more):
    names = [f"c{number}" for number in range(len(table_columns(query)))]
    return in_order(store, table_sparql(query, TYPES, **more), *names)


@pytest.mark.parametrize("case", CASES)
def test_rows(store, case):
    query, expected = CASES[case]
    assert ", ".join(sorted(table(store, query))) == expected
    first = {row.split()[0] for row in expected.split(", ")} - {"-"}
    assert rows(store, to_sparql(query, TYPES), "x") == sorted(first)


@pytest.mark.parametrize("case", SORTED)
def test_sorted_rows(store, case):
    query, expected = SORTED[case]
    assert ", ".join(table(store, query)) == expected
    assert in_order(store, to_sparql(query, TYPES), "x") == [row.split()[0] for row in expected.split(", ")]


def test_a_limit_keeps_the_first_rows(store):
    assert table(store, SORTED["what it was sorted by"][0], limit=2) == ["di 40", "bob 20"]


def test_a_probe_asks_for_no_optional_cell(store):
    query = graph([SHIP, FREE], [edge(0, "unheard", 1)], *columns(0, 1), Order(measure(0, "unseen")))
    assert rows(store, probe_sparql([query], TYPES), "n") == ["0"]


def test_the_columns_say_what_was_measured():
    query = graph([VESSEL, SAILOR], CREW[:1], Ranking(measure(0, "length"), True), Comparison(total(0, 1), ">", 1.0))
    found = [(column.label, column.aggregate) for column in table_columns(query)]
    assert found == [("vessel", None), ("length", None), ("total", "count")]
