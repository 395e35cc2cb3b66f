"""Every form of query graph has the right answers on each kind of store."""

import random

import pyoxigraph
import pytest
from rdflib import Graph, Literal, URIRef

from qga.query_graph import Comparison, Edge, Measure, QueryGraph, Ranking, Vertex
from qga.sparql import evidence_sparql, probe_sparql, term_text, to_sparql
from tests.engine.sparql.ships import FREE, SHIP, TOWN, TYPES, VESSEL, E, named, rows, way

XSD_DATE = "http://www.w3.org/2001/XMLSchema#date"
LENGTH, BUILT = Measure(0, way("length"), "number", ""), Measure(0, way("built"), "date", "")
PORTS = Measure(0, way("port"), "count", "")
TO_PORT, BOTH_PORTS = (Edge(0, 1, way("port")),), (Edge(0, 1, way("port")), Edge(0, 2, way("port")))


def compared(measure, *tests, things=VESSEL):
    return QueryGraph((things,), comparisons=tuple(Comparison(measure, *test) for test in tests))


CASES = {
    "entity": (QueryGraph((named("a"),)), "a"),
    "subclasses": (QueryGraph((VESSEL,)), "a b c d"),
    "class and edge": (QueryGraph((SHIP, named("oslo")), TO_PORT), "a"),
    "any of several": (QueryGraph((VESSEL, named("oslo", "hull")), TO_PORT), "a b c"),
    "star": (QueryGraph((FREE, named("oslo"), named("hull")), BOTH_PORTS), "a"),
    "star with a choice": (QueryGraph((FREE, named("oslo"), named("hull", "rome")), BOTH_PORTS), "a"),
    "union": (QueryGraph((FREE, named("oslo")), (Edge(0, 1, way("port", "^harbours")),)), "a b c"),
    "mediator": (QueryGraph((FREE, named("rome")), (Edge(0, 1, (way("voyage")[0] + way("to")[0],)),)), "a"),
    "sharing": (QueryGraph((FREE, FREE, named("b")), (Edge(2, 1, way("port")), *TO_PORT), distinct=((0, 2),)), "a"),
    "negated name": (QueryGraph((VESSEL, named("hull")), (Edge(0, 1, way("port"), negated=True),)), "c d"),
    "negated relation": (QueryGraph((SHIP, FREE), (Edge(0, 1, way("port"), negated=True),)), "d"),
    "datatype": (QueryGraph((named("a"), Vertex(datatype=XSD_DATE)), (Edge(0, 1, way("built")),), 1), "1950-06-01"),
    "predicates": (QueryGraph((named("b"), named("oslo")), (Edge(0, 1, ()),), form="predicates"), "harbours"),
    "count": (QueryGraph((VESSEL, FREE), TO_PORT, form="count"), "3"),
    "count of none": (QueryGraph((VESSEL, named("rome")), TO_PORT, form="count"), "0"),
    "yes": (QueryGraph((named("a"), named("oslo")), TO_PORT, form="boolean"), "true"),
    "no": (QueryGraph((named("b"), named("oslo")), TO_PORT, form="boolean"), "false"),
    "sum": (QueryGraph((FREE, named("oslo"), FREE), (*TO_PORT, Edge(0, 2, way("length"))), 2, "sum"), "180"),
    "greatest": (QueryGraph((VESSEL,), rankings=(Ranking(LENGTH, True),)), "d"),
    "second greatest": (QueryGraph((VESSEL,), rankings=(Ranking(LENGTH, True, offset=1),)), "b"),
    "earliest two": (QueryGraph((VESSEL,), rankings=(Ranking(BUILT, False, 2),)), "a c"),
    "most": (QueryGraph((VESSEL,), rankings=(Ranking(PORTS, True),)), "a"),
    "fewest": (QueryGraph((VESSEL,), rankings=(Ranking(PORTS, False),)), "d"),
    "beyond a ranking": (QueryGraph((VESSEL, FREE), TO_PORT, 1, rankings=(Ranking(BUILT, True),)), "hull"),
    "range": (compared(LENGTH, (">", 90.0), ("<=", 500.0)), "b"),
    "than an entity": (compared(LENGTH, (">", named("b"))), "d"),
    "than either of two": (compared(LENGTH, (">", named("b", "a"))), "b d"),
    "after a year": (compared(BUILT, (">", "1950")), "b"),
    "in a year": (compared(BUILT, ("=", "1950")), "a"),
    "before a day": (compared(BUILT, ("<", "1950-06-01")), "c"),
    "before a year BC": (compared(BUILT, ("<", "-500"), things=TOWN), "rome"),
    "after a year BC": (compared(BUILT, (">", "-753"), things=TOWN), "bath york"),
    "in a year BC": (compared(BUILT, ("=", "-753"), things=TOWN), "rome"),
    "more things": (compared(PORTS, (">", 1.0)), "a"),
    "fewer things": (compared(PORTS, ("<", 1.0)), "d"),
}


@pytest.mark.parametrize("case", CASES)
def test_answers(store, case):
    graph, expected = CASES[case]
    found = rows(store, f"SELECT ?x WHERE {{ {{ {to_sparql(graph, TYPES)} }} }}", "x")
    if graph.form == "boolean":  # Virtuoso has no booleans, and answers 1 or 0.
        found = [{"1": "true", "0": "false"}.get(value, value) for value in found]
    assert found == expected.split()


def test_a_probe_tells_which_graphs_match(store):
    graphs = [CASES[case][0] for case in ("no", "star", "count of none", "beyond a ranking", "yes")]
    assert rows(store, probe_sparql(graphs, TYPES), "n") == ["1", "3", "4"]


def test_a_limit_counts_answers_rather_than_rows(store):
    graph = QueryGraph((VESSEL, FREE), TO_PORT, rankings=(Ranking(PORTS, True, 3),))
    assert rows(store, to_sparql(graph, TYPES, expose={1: "port"}, limit=1), "x", "port") == ["a hull", "a oslo"]


def test_a_vertex_behind_a_ranking_can_be_returned(store):
    assert rows(store, to_sparql(CASES["beyond a ranking"][0], TYPES, expose={0: "ship"}), "ship", "x") == ["b hull"]


def test_evidence_is_the_triples_of_one_answer(store):
    assert rows(store, evidence_sparql(CASES["union"][0], TYPES, E.b), "s", "p", "o") == ["oslo harbours b"]
    found = rows(store, evidence_sparql(CASES["greatest"][0], TYPES, E.d), "s", "p", "o")
    assert found == [f"d {TYPES[0]} Ship", "d length 1000"]


def test_any_text_stays_one_literal():
    generator, empty = random.Random(0), pyoxigraph.Store()
    pieces = ['"', "'", "\\", "\\u0022", "\\U00000022", "\n", "\r", "\t", "}", "#", "é", "u", " ", "<a>"]
    for _ in range(60):
        text = "".join(generator.choices(pieces, k=generator.randint(0, 6)))
        query = f"SELECT ?x WHERE {{ BIND({term_text(Literal(text))} AS ?x) }}"
        assert [row["x"].value for row in empty.query(query)] == [text]
        assert [str(row.x) for row in Graph().query(query)] == [text]


def test_an_iri_cannot_close_its_brackets():
    assert term_text(str.__new__(URIRef, "http://a/b> } x")) == "<http://a/b%3E%20%7D%20x>"
