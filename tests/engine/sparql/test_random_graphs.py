"""Random trees, in which the parts nest as no written case has them, mean the same in SPARQL as on sets."""

import random

import pytest

from qga.query_graph import Average, Comparison, Ranking
from qga.sparql import evidence_sparql, probe_sparql, table_sparql, to_sparql
from tests.engine.sparql.reference import answers
from tests.engine.sparql.ships import (
    FREE,
    SAILOR,
    SHIP,
    TYPES,
    VESSEL,
    edge,
    graph,
    measure,
    named,
    rows,
    short,
    total,
    valued,
    way,
)

CLASSES = {"sailor": [SAILOR], "vessel": [SHIP, VESSEL]}
NAMES = {
    "sailor": [named("ann"), named("di", "ed")],
    "vessel": [named("a"), named("b", "c")],
    "port": [named("hull"), named("oslo", "hull"), named("england", within=way("in"))],
    "rank": [valued("cook")],
    "colour": [valued("red"), valued("blue")],
}
RELATIONS = [
    ("sailor", "ship", "vessel"),
    ("vessel", "port", "port"),
    ("sailor", "rank", "rank"),
    ("vessel", "colour", "colour"),
]
NUMBERS = {"sailor": ("age", [30.0, 50.0]), "vessel": ("length", [90.0, 200.0]), "port": ("depth", [8.0])}


def random_graph(seed):
    pick, vertices, edges, parts = random.Random(seed), [], [], []

    def manner():
        return {"negated": pick.random() < 0.25, "either": int(pick.random() < 0.35)}

    def grow(sort, vertex, depth):
        number = len(vertices)
        vertices.append(vertex)
        may_rank = bool(vertex.kinds)
        relations = [each for each in RELATIONS if sort in (each[0], each[2])]
        for source, name, target in pick.choices(
            relations, k=pick.randint(depth == 0, 2) if depth < 2 and sort in NUMBERS else 0
        ):
            child, far = len(vertices), target if source == sort else source
            is_counted = bool(vertex.kinds) and pick.random() < 0.3
            ends = (number, name, child) if source == sort else (child, name, number)
            edges.append(edge(*ends, **({} if is_counted else manner())))
            if is_counted and may_rank and pick.random() < 0.4:
                may_rank = False
                parts.append(Ranking(total(number, child), pick.random() < 0.5, ties=pick.random() < 0.5))
            elif is_counted:
                parts.append(Comparison(total(number, child), pick.choice("<=>"), pick.choice([1.0, 2.0]), **manner()))
            grow(far, pick.choice([FREE, pick.choice(NAMES[far]), *CLASSES.get(far, [])]), depth + 1)
        if sort in NUMBERS and pick.random() < 0.3:
            name, bounds = NUMBERS[sort]
            bound = Average() if vertex.kinds and pick.random() < 0.3 else pick.choice(bounds)
            parts.append(Comparison(measure(number, name), pick.choice("<=>"), bound, **manner()))
        if may_rank and pick.random() < 0.2:
            parts.append(Ranking(measure(number, NUMBERS[sort][0]), pick.random() < 0.5, pick.randint(1, 2)))

    sort = pick.choice(list(CLASSES))
    grow(sort, pick.choice(CLASSES[sort]), 0)
    return graph(vertices, edges, *parts)


@pytest.mark.parametrize("seed", range(30))
def test_every_query_agrees_with_the_meaning(store, seed):
    query = random_graph(seed)
    expected = sorted(answers(query))
    assert rows(store, to_sparql(query, TYPES), "x") == sorted(map(short, expected))
    assert set(rows(store, table_sparql(query, TYPES), "c0")) == set(map(short, expected))
    if not query.rankings:
        assert bool(store.select(probe_sparql([query], TYPES))) == bool(expected)
    if expected:
        assert expected[0] in {row["s"] for row in store.select(evidence_sparql(query, TYPES, expected[0]))}
