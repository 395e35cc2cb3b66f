"""Alternatives, negations, texts, aggregates and rankings have the right answers on each kind of store."""

import pytest

from qga.query_graph import Average, Column, Comparison, Edge, Order, Ranking
from qga.sparql import evidence_sparql, probe_sparql, to_sparql
from tests.engine.sparql.ships import (
    FERRY,
    FREE,
    SAILOR,
    SHIP,
    TYPES,
    VESSEL,
    E,
    edge,
    graph,
    in_order,
    measure,
    named,
    own,
    rows,
    total,
    valued,
    way,
)

LENGTH, NAME, AGE = measure(0, "length"), measure(0, "name", "text"), measure(0, "age")
CREW, CREW_AGES = (edge(1, "ship", 0),), (edge(1, "ship", 0), edge(1, "age", 2))
VOYAGE = way("voyage")[0] + way("to")[0]
ENGLAND = named("england", within=way("in", "^holds"))


def either(source, name, target, **more):
    return edge(source, name, target, either=1, **more)


def without(source, name, target):
    return edge(source, name, target, negated=True)


CASES = {
    "within": (graph([VESSEL, ENGLAND], [edge(0, "port", 1)]), "a b"),
    "within, against an edge": (graph([SAILOR, ENGLAND], [edge(0, "home", 1)]), "flo"),
    "within itself": (graph([FREE, named("oslo", within=way("in"))], [edge(0, "port", 1)]), "a c"),
    "within either": (graph([FREE, named("norway", "england", within=way("in"))], [edge(0, "port", 1)]), "a b c"),
    "within, as a test": (graph([FREE, named("oslo"), ENGLAND], [edge(0, "port", 1), edge(0, "port", 2)]), "a"),
    "not within": (graph([VESSEL, ENGLAND], [without(0, "port", 1)]), "c d"),
    "either name": (
        graph([FREE, named("hull"), valued("blue")], [either(0, "port", 1), either(0, "colour", 2)]),
        "a b c",
    ),
    "either, in a class": (
        graph([SHIP, named("oslo"), valued("blue")], [either(0, "port", 1), either(0, "colour", 2)]),
        "a",
    ),
    "either, as a test": (
        graph(
            [FREE, named("oslo"), named("hull"), valued("green")],
            [edge(0, "port", 1), either(0, "port", 2), either(0, "colour", 3)],
        ),
        "a",
    ),
    "edge or comparison": (
        graph([VESSEL, valued("blue")], [either(0, "colour", 1)], Comparison(LENGTH, ">", 500.0, either=1)),
        "c d",
    ),
    "edge or comparison, no class": (
        graph([FREE, valued("blue")], [either(0, "colour", 1)], Comparison(LENGTH, ">", 500.0, either=1)),
        "c d",
    ),
    "either end": (
        graph([SAILOR], [], Comparison(AGE, "<", 10.0, either=1), Comparison(AGE, ">", 60.0, either=1)),
        "ed flo",
    ),
    "range or value": (
        graph([SAILOR], [], *(Comparison(AGE, *test, either=1) for test in [(">", 40.0), ("<", 55.0), ("=", 9.0)])),
        "di ed",
    ),
    "either branch": (
        graph(
            [SAILOR, FREE, valued("blue"), named("dover")],
            [either(0, "ship", 1), edge(1, "colour", 2), either(0, "home", 3)],
        ),
        "ed flo",
    ),
    "either or not": (
        graph([VESSEL, valued("blue"), FREE], [either(0, "colour", 1), either(0, "port", 2, negated=True)]),
        "c d",
    ),
    "either, far away": (
        graph(
            [SAILOR, FREE, valued("blue")],
            [edge(0, "ship", 1), either(1, "colour", 2)],
            Comparison(measure(1, "length"), ">", 100.0, either=1),
        ),
        "di ed",
    ),
    "either count": (
        graph(
            [VESSEL, SAILOR],
            CREW,
            Comparison(total(0, 1), ">", 2.0, either=1),
            Comparison(LENGTH, ">", 500.0, either=1),
        ),
        "a d",
    ),
    "either ranked": (
        graph(
            [SAILOR, VESSEL, named("dover")],
            [either(0, "ship", 1), either(0, "home", 2)],
            Ranking(measure(1, "built", "date"), True),
        ),
        "di flo",
    ),
    "negated chain": (graph([SAILOR, FREE, named("hull")], [without(0, "ship", 1), edge(1, "port", 2)]), "ed flo"),
    "negated twice": (graph([VESSEL, SAILOR, valued("cook")], [without(1, "ship", 0), without(1, "rank", 2)]), "b d"),
    "negated, with a test": (
        graph([VESSEL, SAILOR], [without(1, "ship", 0)], Comparison(measure(1, "age"), ">", 40.0)),
        "c d",
    ),
    "negated ranking": (graph([VESSEL, FREE], [without(0, "port", 1)], Ranking(measure(1, "depth"), True)), "b d"),
    "negated count": (
        graph([SAILOR, VESSEL, FREE], [without(0, "ship", 1), edge(1, "port", 2)], Comparison(total(1, 2), ">", 1.0)),
        "di ed flo",
    ),
    "negated comparison": (
        graph([SAILOR], [], Comparison(measure(0, "pay"), ">", 15.0, negated=True)),
        "ann cy ed flo",
    ),
    "negated range": (
        graph([SAILOR], [], Comparison(AGE, ">=", 30.0, negated=True), Comparison(AGE, "<=", 60.0, negated=True)),
        "ed flo",
    ),
    "negated own value": (
        graph([FREE, SAILOR], [edge(1, "age", 0)], Comparison(own(0), ">", 30.0, negated=True)),
        "30 9",
    ),
    "not more than": (graph([VESSEL, SAILOR], CREW, Comparison(total(0, 1), ">", 1.0, negated=True)), "b c d"),
    "contains": (graph([VESSEL], [], Comparison(NAME, "contains", "OR")), "a b"),
    "starts": (graph([VESSEL], [], Comparison(NAME, "starts", "B")), "b"),
    "ends": (graph([FREE], [], Comparison(NAME, "ends", "s ö")), "c"),
    "does not contain": (graph([VESSEL], [], Comparison(NAME, "contains", "or", negated=True)), "c d"),
    "own text": (graph([FREE, VESSEL], [edge(1, "name", 0)], Comparison(own(0, "text"), "starts", "a")), "Aurora"),
    "later text": (graph([VESSEL], [], Comparison(NAME, ">", "B")), "b c"),
    "last text": (graph([VESSEL], [], Ranking(NAME, True)), "c"),
    "equal number": (graph([VESSEL], [], Comparison(LENGTH, "=", 90.0)), "a c"),
    "text among numbers": (graph([FERRY], [], Comparison(LENGTH, ">", 80.0)), "c"),
    "text among dates": (graph([SHIP], [], Comparison(measure(0, "built", "date"), ">", "1900")), "a b"),
    "equal double": (graph([VESSEL], [], Comparison(measure(0, "draught"), "=", 1234567.25)), "b"),
    "negated mediator": (graph([SHIP, named("rome")], [Edge(0, 1, (VOYAGE,), negated=True)]), "b d"),
    "mediator as a test": (
        graph([FREE, named("hull"), named("rome")], [edge(0, "port", 1), Edge(0, 2, (VOYAGE,))]),
        "a",
    ),
    "within, with a test": (graph([FREE, ENGLAND], [edge(0, "port", 1)], Comparison(LENGTH, ">", 100.0)), "b"),
    "all within": (graph([ENGLAND]), "dover england hull yorkshire"),
    "equal fraction": (graph([VESSEL], [], Comparison(measure(0, "draught"), "=", 0.1)), "a"),
    "above average": (graph([SAILOR], [], Comparison(AGE, ">", Average())), "cy di flo"),
    "below average, of the whole class": (
        graph([SAILOR, valued("cook")], [edge(0, "rank", 1)], Comparison(AGE, "<", Average())),
        "bob",
    ),
    "own value above average": (
        graph([SAILOR, FREE], [edge(0, "age", 1)], Comparison(own(1), ">", Average())),
        "cy di flo",
    ),
    "not above average": (graph([SAILOR], [], Comparison(AGE, ">", Average(), negated=True)), "ann bob ed"),
    "count below average": (graph([VESSEL, SAILOR], CREW, Comparison(total(0, 1), "<", Average())), "b c d"),
    "own value above another's": (
        graph([SAILOR, FREE], [edge(0, "age", 1)], Comparison(own(1), ">", named("di"))),
        "cy flo",
    ),
    "count above another's": (graph([VESSEL, SAILOR], CREW, Comparison(total(0, 1), ">", named("b"))), "a"),
    "count of those that fit": (
        graph([VESSEL, SAILOR, valued("cook")], [*CREW, edge(1, "rank", 2)], Comparison(total(0, 1), "<", 2.0)),
        "b c d",
    ),
    "count far away": (
        graph([FREE, FREE, SAILOR], [edge(1, "port", 0), edge(2, "ship", 1)], Comparison(total(0, 2), "=", 4.0)),
        "hull oslo",
    ),
    "count that none reach": (
        graph([VESSEL, SAILOR, named("rome")], [*CREW, edge(1, "home", 2)], Comparison(total(0, 1), ">", 0.0)),
        "",
    ),
    "count of a named vertex": (graph([named("a", "b"), SAILOR], CREW, Comparison(total(0, 1), ">", 1.0)), "a"),
    "measure of a named vertex": (
        graph([SAILOR, named("b")], [edge(0, "ship", 1)], Comparison(measure(1, "length"), ">", 100.0)),
        "di",
    ),
    "sum of equal values": (graph([VESSEL, SAILOR, FREE], CREW_AGES, Comparison(total(0, 2, "sum"), "=", 120.0)), "a"),
    "greatest average": (graph([VESSEL, SAILOR, FREE], CREW_AGES, Ranking(total(0, 2, "average"), True)), "b"),
    "least sum": (graph([VESSEL, SAILOR, FREE], CREW_AGES, Ranking(total(0, 2, "sum"), False)), "c"),
    "count and average": (
        graph(
            [VESSEL, SAILOR, FREE], CREW_AGES, Comparison(total(0, 1), "=", 1.0), Ranking(total(0, 2, "average"), False)
        ),
        "c",
    ),
    "most common": (graph([FREE, VESSEL], [edge(1, "colour", 0)], Ranking(total(0, 1), True)), "red"),
    "least common": (graph([FREE, VESSEL], [edge(1, "colour", 0)], Ranking(total(0, 1), False)), "blue"),
    "fewest, with none": (graph([VESSEL, SAILOR], CREW, Ranking(total(0, 1), False)), "d"),
    "most, of nothing": (
        graph([VESSEL, SAILOR, named("rome")], [*CREW, edge(1, "home", 2)], Ranking(total(0, 1), True)),
        "",
    ),
    "nested groups": (
        graph(
            [FREE, VESSEL, SAILOR],
            [edge(1, "port", 0), edge(2, "ship", 1)],
            Comparison(total(1, 2), "<", 2.0),
            Comparison(total(0, 1), "=", 1.0),
        ),
        "hull oslo",
    ),
    "ranking of the far side": (graph([FREE, VESSEL], [edge(1, "name", 0)], Ranking(measure(1, "length"), True)), ""),
    "ranking overall": (
        graph([FREE, VESSEL], [edge(1, "name", 0)], Ranking(measure(1, "length"), True, overall=True)),
        "borealis",
    ),
    "count overall": (
        graph(
            [FREE, VESSEL, SAILOR],
            [edge(1, "name", 0), edge(2, "ship", 1)],
            Ranking(total(1, 2), False, overall=True, ties=True),
        ),
        "Cygnus Ö borealis",
    ),
    "ranking by own value": (
        graph([SAILOR, FREE, named("a")], [edge(0, "ship", 2), edge(0, "age", 1)], Ranking(own(1), True)),
        "cy",
    ),
    "ties": (graph([VESSEL], [], Ranking(LENGTH, False, ties=True)), "a c"),
    "ties for second": (graph([SAILOR], [], Ranking(AGE, False, offset=1, ties=True)), "ann bob"),
    "maximum": (graph([FREE, SHIP], [edge(1, "length", 0)], Column(0, "", "maximum"), form="maximum"), "1000"),
    "earliest": (
        graph([FREE, VESSEL], [edge(1, "built", 0)], Column(0, "", "minimum", scale="date"), form="minimum"),
        "1949-12-31",
    ),
    "plain or typed string": (graph([VESSEL, valued("NO")], [edge(0, "flag", 1)]), "a b"),
    "string as a test": (graph([FREE, named("hull"), valued("NO")], [edge(0, "port", 1), edge(0, "flag", 2)]), "a b"),
    "negated string": (graph([VESSEL, valued("NO")], [without(0, "flag", 1)]), "c d"),
    "language tag": (graph([VESSEL, valued("Onward", lang="en-gb")], [edge(0, "motto", 1)]), "a"),
    "true": (graph([VESSEL, valued(True)], [edge(0, "afloat", 1)]), "a"),
    "false, as a test": (graph([FREE, named("hull"), valued(False)], [edge(0, "port", 1), edge(0, "afloat", 2)]), "b"),
    "others of the same": (
        graph([SAILOR, FREE, named("ann")], [edge(2, "ship", 1), edge(0, "ship", 1)], distinct=((0, 2),)),
        "bob cy",
    ),
    "with no other": (
        graph([SAILOR, FREE, SAILOR], [edge(0, "ship", 1), without(2, "ship", 1)], distinct=((0, 2),)),
        "di ed",
    ),
}

SORTED = {
    "missing last": (graph([SAILOR], [], Order(measure(0, "pay"), True)), "di bob ann cy ed flo"),
    "missing last, ascending": (graph([SAILOR], [], Order(measure(0, "pay"))), "bob ann di cy ed flo"),
    "by text": (graph([VESSEL], [], Order(NAME, True)), "c b a d"),
    "in turn": (graph([SAILOR], [], Order(measure(0, "rank", "text")), Order(AGE, True)), "cy di bob ann flo ed"),
    "in turn, with a test": (graph([SHIP, named("oslo")], [edge(0, "port", 1)], Order(LENGTH), Order(NAME)), "a"),
    "by own value": (graph([FREE, SAILOR], [edge(1, "age", 0)], Order(own(0))), "9 30 50 60 61"),
    "by a vertex's value": (graph([SAILOR, FREE], [edge(0, "pay", 1)], Order(own(1), True)), "di bob ann cy ed flo"),
    "by count": (graph([VESSEL, SAILOR], CREW, Order(total(0, 1))), "d b c a"),
    "by average": (graph([VESSEL, SAILOR, FREE], CREW_AGES, Order(total(0, 2, "average"))), "c a b d"),
    "by frequency": (graph([FREE, SAILOR], [edge(1, "rank", 0)], Order(total(0, 1))), "mate cook"),
    "by the ranking of the owner": (
        graph([FREE, SAILOR], [edge(1, "age", 0)], Ranking(measure(1, "age"), True, 3)),
        "61 60 50",
    ),
    "a ranking, sorted again": (graph([SAILOR], [], Ranking(AGE, True, 3), Order(AGE)), "di cy flo"),
    "counts of groups": (
        graph(
            [SAILOR, FREE],
            [edge(0, "rank", 1)],
            Column(0, "", "count"),
            Column(1, ""),
            Order(own(1, "text"), True),
            form="count",
        ),
        "1 3 2",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_answers(store, case):
    query, expected = CASES[case]
    assert " ".join(rows(store, to_sparql(query, TYPES), "x")) == expected


@pytest.mark.parametrize("case", SORTED)
def test_order(store, case):
    query, expected = SORTED[case]
    assert in_order(store, to_sparql(query, TYPES), "x") == expected.split()


@pytest.mark.parametrize("start", range(0, len(CASES), 10))
def test_a_probe_finds_the_graphs_that_match_but_for_their_rankings(store, start):
    cases = list(CASES)[start : start + 10]
    found = rows(store, probe_sparql([CASES[case][0] for case in cases], TYPES), "n")
    assert [cases[int(number)] for number in found] == [
        case for case in cases if case not in ("count that none reach", "most, of nothing")
    ]


@pytest.mark.parametrize(
    ("case", "answer", "expected"),
    [
        ("either branch", "ed", ["c colour blue", "ed ship c", "ed type Sailor"]),
        ("either branch", "flo", ["flo home dover", "flo type Sailor"]),
        ("negated chain", "ed", ["ed type Sailor"]),
        ("within", "b", ["b port hull", "b type Ship"]),
        ("fewest, with none", "d", ["d type Ship"]),
        ("greatest average", "b", ["b type Ship", "di age 50", "di ship b", "di type Sailor"]),
    ],
)
def test_evidence_is_what_matched(store, case, answer, expected):
    found = rows(store, evidence_sparql(CASES[case][0], TYPES, E[answer]), "s", "p", "o")
    assert sorted(triple.replace(TYPES[0], "type") for triple in found) == expected
