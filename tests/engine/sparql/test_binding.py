"""`keyword:bind` reaches the columns of a reading."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
from rdflib import Literal

from qga.query_graph import Column, Ranking
from qga_plugin.rewriting.blocks import Block
from qga_plugin.rewriting.subquery import Branch, Subquery
from tests.engine.sparql.ships import FREE, SAILOR, SHIP, TYPES, VESSEL, edge, graph, measure, rows

MEASURES = graph(
    [FREE, SHIP, FREE, FREE],
    [edge(1, "name", 0), edge(1, "length", 2), edge(1, "depth", 3)],
    Column(0, "name", words="names"),
    Column(2, "length", words="how long"),
    Column(3, "depth", words="depth"),
)
CREWS = graph(
    [VESSEL, SAILOR, FREE],
    [edge(1, "ship", 0), edge(1, "age", 2)],
    Column(0, "vessel", words="vessels"),
    Column(1, "sailor", "count", "number of sailors"),
    Column(2, "age", "minimum", "least age"),
    Column(2, "age", "maximum", "greatest age"),
)
COUNT_FIRST = replace(CREWS, columns=CREWS.columns[1::-1], edges=CREWS.edges[:1], answer=1, form="count")
OLDEST = graph([SAILOR], [], Ranking(measure(0, "age"), True, 2, "oldest"))


def bound(store, query, terms, limit=None):
    binds = {f"b{number}": term for number, term in enumerate(terms)}
    reading = SimpleNamespace(graph=query, rank=1, cost=0.0, confidence=1.0, sparql="", ignored=())
    block = Block(None, answer="x", binds=binds, limit=limit)
    return rows(store, Subquery(block, None, TYPES, "q").select([Branch(Literal("words"), reading)]), "x", *binds)


@pytest.mark.parametrize(
    ("query", "terms", "expected"),
    [
        (MEASURES, ["long", "name", "depth"], ["Aurora 90 Aurora -", "borealis 120.5 borealis -"]),
        (MEASURES, ["length", "ship"], ["Aurora 90 a", "borealis 120.5 b"]),
        (CREWS, ["sailor", "greatest", "least age", "river"], ["a 3 60 30 -", "b 1 50 50 -", "c 1 9 9 -"]),
        (COUNT_FIRST, ["vessel"], ["1 b", "1 c", "3 a"]),
        (OLDEST, ["oldest", "age"], ["cy 60 60", "flo 61 61"]),
    ],
)
def test_a_term_reaches_its_column(store, query, terms, expected):
    assert bound(store, query, terms) == expected


def test_the_limit_keeps_the_first_answers(store):
    assert bound(store, OLDEST, ["age"], limit=1) == ["flo 61"]
